"""A sweep must agree with putting in one rational after another."""

import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactsym
from tests import oracle
from tests.support import allow

A = sympy.Symbol("a")
FAMILIES = [
    ["1 - a", "a"],
    ["1 - 2*a", "a", "a"],
    ["a*a", "1 - a*a"],
    ["1/2", "a", "1/2 - a"],
    ["a/(1 + a)", "1/(1 + a)"],
    ["1/3", "2/3"],
    ["4*a*(1 - a)", "(1 - 2*a)*(1 - 2*a)"],
]
GRID = [Fraction(k, 12) for k in range(-3, 16)]


def random_case(seed):
    rng = random.Random(seed)
    name = rng.choice(["S3", "S3", "S4", "A4", "C6", "D4", "C2 x C2"])
    elements = oracle.elements_of(name)

    def step(families):
        weights = rng.choice(families)
        return dict(zip(rng.sample(elements, len(weights)), weights, strict=True))

    period = [step(FAMILIES[:4])] + [step(FAMILIES) for _ in range(rng.choice([0, 1]))]
    prefix = [step(FAMILIES) for _ in range(rng.choice([0, 1]))]
    tables = {"prefix": list(map(oracle.table, prefix)), "step": list(map(oracle.table, period))}
    return elements, prefix, period, {"group": name, "base": 0, **tables}


def substituted(steps, value):
    """None where a weight is negative or undefined."""
    numbers = [{g: sympy.sympify(w).subs(A, sympy.Rational(value)) for g, w in s.items()} for s in steps]
    if not all(w.is_Rational and w >= 0 for step in numbers for w in step.values()):
        return None
    return [{g: Fraction(w.p, w.q) for g, w in step.items() if w} for step in numbers]


def radii(elements, period):
    """Of the permutation action and of the lift, in floats."""
    weights = oracle.window([], period, 0, len(period))
    average = np.array(oracle.matrix(dict.fromkeys(elements, 1)), dtype=float) / len(elements)
    lifted = np.full((len(elements),) * 2, -1 / len(elements))
    for h, weight in weights.items():
        for column, g in enumerate(elements):
            lifted[elements.index(oracle.times(h, g)), column] += float(weight)
    maps = np.array(oracle.matrix(weights), dtype=float) - average, lifted
    return [max(abs(np.linalg.eigvals(each))) for each in maps]


def from_pieces(function, value):
    (piece,) = [piece for piece in function.pieces if value in piece.on]
    radius = float(max(sympy.Poly(piece.polynomial.subs(A, value)).real_roots()))
    if piece.formula is not None:
        assert float(piece.formula.subs(A, value)) ** function.period == pytest.approx(radius, abs=1e-9)
    return radius


@pytest.mark.parametrize("seed", [*range(12), 107])
def test_every_answer_is_that_of_the_substituted_schedule(seed):
    elements, prefix, period, table = random_case(seed)
    result = exactsym.sweep(table, "a")
    valid, assumption, symmetrizes = result.valid, result.assumption, result.symmetrizes
    assert all(cell.verified for cell in result.cells if cell.sample is not None)
    for value in GRID:
        point, steps = sympy.Rational(value), substituted(prefix + period, value)
        assert (point in valid) == (steps is not None)
        if steps is None:
            assert point not in assumption and point not in symmetrizes
            continue
        early, late = steps[: len(prefix)], steps[len(prefix) :]
        assert (point in assumption) == (oracle.least_window(elements, early, late) is not None)
        assert (point in symmetrizes) == oracle.symmetrizes(elements, early, late)
        if value.denominator > 4:
            continue
        found = {tuple(g.array_form): weight.subs(A, point) for g, weight in result.q.items()}
        assert {g: x for g, x in found.items() if x} == oracle.window(early, late, 0, len(steps))
        expected = radii(elements, late)
        for function, radius in zip((result.rate, result.lift_rate), expected, strict=True):
            # A defective eigenvalue costs the floats half their digits or more.
            assert float(function(value).hi) ** len(period) == pytest.approx(radius, abs=1e-4)
            assert from_pieces(function, point) == pytest.approx(float(function(value).lo) ** len(period))
            assert function.best is None or function.best.rate.lo <= function(value).hi
        assert (point in result.lift_slower) == (result.lift_rate(value).lo > result.rate(value).hi)


@pytest.mark.parametrize("seed", range(16, 22))
def test_the_search_encloses_the_exact_best_value(seed, monkeypatch):
    table = random_case(seed)[3]
    exact = exactsym.sweep(table, "a")
    allow(monkeypatch, "SWEEP_EXACT_FORM", 0)
    allow(monkeypatch, "SWEEP_SEARCH", 15_000_000)
    searched = exactsym.sweep(table, "a")
    assert any("effort=" in note for note in searched.notes) and searched.rate.pieces is None
    for name in ("rate", "lift_rate"):
        best, found = getattr(exact, name).best, getattr(searched, name).best
        if best is not None:
            assert found.exact_value is None
            assert found.value.lo <= best.value.hi and best.value.lo <= found.value.hi
            assert found.rate.lo <= best.rate.hi and best.rate.lo <= found.rate.hi
            assert float(found.rate.hi) == pytest.approx(float(best.rate.hi), abs=1e-2)
