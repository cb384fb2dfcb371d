"""The checker's answers do not depend on what it is lent, and no guess can make a false bound pass."""

import json
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.api.aids import FAST
from exactsym.checker import check
from exactsym.checker.aids import NO_AIDS, using
from exactsym.checker.audit import Allowance
from exactsym.checker.linear import dense, product, update_of
from exactsym.checker.rates import definite
from exactsym.checker.rates.circulants import _roots_of_unity
from exactsym.checker.rates.period import map_less_average
from exactsym.checker.rates.roots import characteristic_polynomial
from exactsym.checker.rates.sparse_spectra import check_sparse_radius
from exactsym.checker.reading import Rejected
from exactsym.exact.roots import flint_matrix
from exactsym.exact.sparse_spectra import symmetric_radius
from tests.support import changed, resealed

UNIT = 2**70


def work():
    return Allowance(10**9)


@pytest.fixture(autouse=True)
def factors_alone(monkeypatch):
    """Small cores take the way of large ones: in blocks, with no elimination to fall back on."""
    for name, value in (("_SMALL_CORE", 0), ("_MODEST_CORE", 0), ("_BLOCK", 4)):
        monkeypatch.setattr(definite, name, value)


def symmetric(size, seed):
    entries = np.random.RandomState(seed).randint(-9, 10, (size, size))
    return entries + entries.T


def counted(matrix, bound, aids, one_by_one=0):
    rows = [{j: x * UNIT for j, x in enumerate(row) if x} for row in matrix.tolist()]
    with using(aids):
        return definite.eigenvalues_from(rows, 1, math.floor(bound * UNIT), work(), one_by_one)


@pytest.mark.parametrize("aids", [NO_AIDS, FAST], ids=["bare", "fast"])
@settings(max_examples=25)
@given(st.integers(2, 14), st.integers(0, 1000), st.integers(0, 5))
def test_a_count_is_never_too_low_and_is_0_past_the_spectrum(aids, size, seed, one_by_one):
    matrix = symmetric(size, seed)
    values = np.linalg.eigvalsh(matrix)
    assert counted(matrix, values[-1] + 1e-8, aids, min(one_by_one, size - 1)) == 0
    for above, value in enumerate(values[::-1], 1):
        assert counted(matrix, value - 1e-11, aids, min(one_by_one, size - 1)) >= above


FORGERIES = {
    "the factor for a true bound": lambda rows, negative, drop: (rows, negative, drop),
    "no factor": lambda rows, negative, drop: ([[]] * len(rows), 0, 0),
    "everything dropped": lambda rows, negative, drop: (rows, negative, 10**6),
    "a row short": lambda rows, negative, drop: (rows[:-1], negative, drop),
    "a row too many": lambda rows, negative, drop: ([*rows, rows[0]], negative, drop),
    "columns counted from the end": lambda rows, negative, drop: (rows, -1, drop),
    "a negative drop": lambda rows, negative, drop: (rows, negative, -1),
    "not numbers": lambda rows, negative, drop: ([[math.nan] * len(rows)] * len(rows), negative, drop),
    "imaginary": lambda rows, negative, drop: ([[1j * x for x in row] for row in rows], negative, drop),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_no_guess_proves_a_false_bound(forgery):
    matrix = symmetric(12, 3)
    top, honest = np.linalg.eigvalsh(matrix)[-1], []

    def remember(core):
        honest.append(FAST.factor(core))
        return honest[0]

    def forge(core):
        # Nor may it help to change the matrix that is handed over.
        for index, row in enumerate(core):
            row.clear()
            row[index] = 2**60
        return FORGERIES[forgery](*honest[0])

    assert counted(matrix, top + 1e-9, FAST._replace(factor=remember)) == 0
    try:
        count = counted(matrix, top - 1e-9, FAST._replace(factor=forge))
    except (Rejected, TypeError):
        count = 12
    assert count > 0


def test_columns_that_add_to_the_matrix_are_counted():
    """With `U = I`, times a large number, any matrix passes. That proves nothing."""

    def lifted(core):
        return [[2**32 * (i == j) for j in range(len(core))] for i in range(len(core))], len(core), 0

    assert counted(symmetric(6, 0), 0, FAST._replace(factor=lifted)) == 6


def lazy_walk(graph):
    rows = [
        {x: 1 - Fraction(graph.degree(x), 7), **dict.fromkeys(graph[x], Fraction(1, 7))}
        for x in sorted(graph)
    ]
    return rows, [sorted(part) for part in nx.connected_components(graph)]


@pytest.mark.parametrize("aids", [NO_AIDS, FAST], ids=["bare", "fast"])
def test_forged_sparse_proofs(aids):
    graph = nx.disjoint_union(nx.random_regular_graph(4, 50, seed=1), nx.random_regular_graph(6, 40, seed=1))
    matrix, orbits = lazy_walk(graph)
    (lo, hi), proof = symmetric_radius([sorted(row.items()) for row in matrix], orbits)
    nudge, order = Fraction(1, 10**9), proof["order"]
    tilted = [{**matrix[0], 0: matrix[0][0] + nudge}, *matrix[1:]]
    forgeries = [
        (matrix, orbits, {"radius": ["0", str(lo - nudge)]}),
        (matrix, orbits, {"radius": [str(hi + nudge), "1"]}),
        (matrix, orbits, {"radius": ["99/100", "1"], "vector": [1] * 50 + [0] * 40}),
        (matrix, orbits, {"radius": ["0", "1/2"], "order": []}),
        (matrix, orbits, {"order": [0, *order, 0]}),
        (matrix, orbits, {"order": [*order, -1]}),
        (matrix, [list(range(90))], {}),
        (matrix, [orbits[0][:9], orbits[0][9:], orbits[1]], {}),
        (tilted, orbits, {}),
    ]
    with using(aids):
        check_sparse_radius(matrix, orbits, proof, work())
        for rows, parts, forged in forgeries:
            with pytest.raises(Rejected):
                check_sparse_radius(rows, parts, {**proof, **forged}, work())


@pytest.mark.parametrize(("size", "protocol"), [(210, "metropolis"), (30, "cyclic"), (80, "random")])
def test_a_bare_checker_gives_the_same_answers(size, protocol):
    data = exactsym.certify(nx.random_regular_graph(4, size, seed=1), protocol=protocol).to_dict()
    too_few = changed(data, "action.steps_to_tolerance", data["action"]["steps_to_tolerance"] * 9 // 10)
    for each, valid in ((data, True), (resealed(too_few), False)):
        bare = check(json.dumps(each))
        assert bare == check(json.dumps(each), aids=FAST) and bool(bare) is valid


@settings(max_examples=30)
@given(st.integers(2, 30), st.integers(0, 1000), st.sampled_from([8, 70]))
def test_a_period_in_fixed_point_holds_the_exact_one(size, seed, bits):
    rng = random.Random(seed)

    def row(count):
        return {y: Fraction(rng.randint(-30, 30), 7) for y in rng.sample(range(size), count)}

    updates = [{x: row(count) for x in rng.sample(range(size), count)} for count in (2, size, 1, 2)]
    ball = map_less_average(updates, size, [list(range(size))], bits, work())
    exact = np.array(dense(product(updates, size, work()), [list(range(size))], work()))
    left = exact / Fraction(2) ** ball.exponent - np.array(ball.rows, dtype=object)
    assert np.linalg.norm(left.astype(float), 2) <= ball.error
    assert np.linalg.norm(np.array(ball.rows, dtype=float), 2) <= ball.norm * (1 + 1e-12)


def test_a_period_that_is_all_but_the_average_keeps_its_bits():
    tiny = Fraction(1, 10**300)
    update = update_of([({}, Fraction(1, 2) + tiny), ({0: 1, 1: 0}, Fraction(1, 2) - tiny)])
    ball = map_less_average([update], 2, [[0, 1]], 40, work())
    assert abs(ball.rows[0][0] * Fraction(2) ** ball.exponent / tiny - 1) < 2**-38


@given(st.integers(1, 11), st.integers(0, 1000))
def test_the_characteristic_polynomial_is_flints(size, seed):
    rng = random.Random(seed)
    matrix = [[Fraction(rng.randint(-9, 9), rng.randint(1, 4)) for _ in range(size)] for _ in range(size)]
    found, expected = characteristic_polynomial(matrix, work()), flint_matrix(matrix).charpoly().coeffs()
    assert [Fraction(x, found[-1]) for x in found] == [Fraction(int(x.p), int(x.q)) for x in expected]


@pytest.mark.parametrize("size", [2, 3, 8, 1001])
def test_roots_of_unity_are_within_two_units(size):
    with ctx.workprec(300):
        for k, parts in enumerate(zip(*_roots_of_unity(size, 150), strict=True)):
            sine, cosine = (arb(2 * k) / size).sin_cos_pi()
            assert all(abs(true * 2**150 - x) < 2 for true, x in zip((cosine, sine), parts, strict=True))
