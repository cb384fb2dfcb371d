"""The symmetric back end, against the plain one."""

import math
import pickle
import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations

import pytest

import exactsym
from exactsym.core.errors import LimitError
from exactsym.engines.convolution import backends, windows
from exactsym.engines.convolution.dense import PlainVector
from exactsym.engines.convolution.distances import measure
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.orbit_vector import OrbitVector
from exactsym.engines.convolution.symmetries import find_symmetry
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.steps import Factor, Step, factors_of


def orbits_of(name):
    group, found = read_group(name), defaultdict(list)
    size = group.parts[0].size
    for g in Listing(group).elements():
        shifts = sorted(g(point) - point for point in range(0, group.degree, size))
        found[tuple(shifts if "x" in name else sorted(map(len, g.cycles())))].append(g)
    return group, list(found.values())


def symmetric_step(orbits, chooser):
    terms = [
        (orbit, chooser.choice([1, 2, 10**12])) for orbit in chooser.sample(orbits, chooser.randint(1, 3))
    ]
    total = sum(len(orbit) * weight for orbit, weight in terms)
    return Step((Factor.of((g, Fraction(weight, total)) for orbit, weight in terms for g in orbit),))


def assert_agree(group, steps):
    symmetric, plain = (
        OrbitVector(find_symmetry(group, steps), factors_of(steps)),
        PlainVector(Listing(group)),
    )
    for step in steps:
        symmetric.apply(step.factors)
        plain.apply(step.factors)
        assert measure(symmetric, group.order) == measure(plain, group.order)
    expected = dict(plain.entries())
    assert dict(symmetric.entries()) == expected
    for g in Listing(group).elements():
        assert symmetric.weight(g) == Fraction(expected.get(g, 0), plain.denominator)


def transpositions(cards, **more):
    swaps = {f"({i} {j})": Fraction(2, cards**2) for i, j in combinations(range(1, cards + 1), 2)}
    return {"group": f"S{cards}", "step": [{"weights": {"e": Fraction(1, cards), **swaps, **more}}]}


def cube(size):
    flips = [f"({2 * k + 1} {2 * k + 2})" for k in range(size)]
    return {"group": " x ".join(["C2"] * size), "step": [{"uniform": ["e", *flips]}]}


@pytest.mark.parametrize("name", ["S5", "S6", "A6", "C2xC2xC2xC2xC2", "C3xC3xC3xC3", "C4xC4xC4", "C6xC6"])
@pytest.mark.parametrize("seed", range(4))
def test_any_orbits_give_the_plain_weights(name, seed):
    (group, orbits), chooser = orbits_of(name), random.Random(seed)
    steps = [symmetric_step(orbits, chooser) for _ in range(1 + seed)]
    if "x" in name:
        # The first step may move too few points to show the coordinates.
        steps.append(Step((Factor.of((g, Fraction(1, len(group.generators))) for g in group.generators),)))
    assert_agree(group, steps)


@pytest.mark.parametrize("lengths", [(2,), (3,), (2, 2)])
def test_a_short_window_lists_only_the_orbits_within_reach(lengths):
    group, orbits = orbits_of("S7")
    (orbit,) = (each for each in orbits if tuple(map(len, each[0].cycles())) == lengths)
    assert_agree(group, [Step((Factor.of((g, Fraction(1, len(orbit))) for g in orbit),))] * 2)


@pytest.mark.parametrize("name", ["C2xC2xC2xC2", "C3xC3xC3"])
def test_coordinates_that_move_independently(name):
    group, orbits = orbits_of(name)
    noise = Step(
        tuple(Factor.of([(IDENTITY, Fraction(5, 7)), (g, Fraction(2, 7))]) for g in group.generators)
    )
    assert_agree(group, [noise, symmetric_step(orbits, random.Random(1)), noise])
    other = Factor.of([(IDENTITY, Fraction(4, 7)), (group.generators[0], Fraction(3, 7))])
    for factors in (noise.factors[1:], (other, *noise.factors[1:]), (*noise.factors[1:], noise.factors[1])):
        assert find_symmetry(group, [noise, Step(factors)]) is None
    # Each coordinate in its own step: only their product is symmetric.
    assert find_symmetry(group, [Step((factor,)) for factor in noise.factors]) is None


@pytest.mark.parametrize("source", [transpositions(7), cube(11)])
def test_a_nearly_symmetric_schedule_is_not_taken_for_one(source):
    schedule = exactsym.load(source)
    group, (step,) = schedule.group, schedule.steps
    (still, rest), (first, weight), (second, _), *others = step.factors[0].terms
    tiny = Fraction(1, 10**40)
    variants = [
        [(still, rest), (first, weight + tiny), (second, weight - tiny), *others],
        [(still, rest + weight), (second, weight), *others],
        [(still, rest - tiny), (first, weight), (second, weight), (first * second, tiny), *others],
    ]
    assert find_symmetry(group, [step]) is not None
    for terms in variants:
        assert find_symmetry(group, [step, Step((Factor.of(terms),))]) is None


def test_pairs_that_are_not_coordinates_are_not_taken_for_them():
    turns = [Perm.from_cycles([cycle]) for cycle in ((0, 1, 2), (3, 4, 5))]
    steps = [
        Step((Factor.of((g, Fraction(1, 2)) for g in pair),))
        for pair in (turns, [Perm.swap(0, 1), Perm.swap(3, 4)])
    ]
    assert find_symmetry(read_group("S6"), steps[:1]) is not None
    assert find_symmetry(read_group("S6"), steps) is None


def test_mixing_with_a_prefix_and_random_steps_is_that_of_the_listing(monkeypatch):
    swaps = [f"({i} {j})" for i, j in combinations(range(1, 8), 2)]
    turns = [f"({a} {b} {c})" for a, *rest in combinations(range(1, 8), 3) for b, c in (rest, rest[::-1])]
    gossip = {"random": [{"probability": "1/21", "weights": {"e": "1/3", swap: "2/3"}} for swap in swaps]}
    source = {"group": "S7", "prefix": [{"uniform": swaps}], "step": [{"uniform": turns}, gossip]}
    symmetric = exactsym.mixing(source, 6)
    assert symmetric.delta
    for module in (backends, windows):
        monkeypatch.setattr(module, "find_symmetry", lambda *_: None)
    plain = exactsym.mixing(source, 6)
    assert (symmetric.T, symmetric.delta) == (plain.T, plain.delta)
    assert [row[:5] for row in symmetric.rows] == [row[:5] for row in plain.rows]


def test_one_weight_of_a_large_group():
    cards = 22
    q = exactsym.weights(transpositions(cards), 0, cards - 1, summary=True)
    # Denes: a cycle of n points is a product of n - 1 swaps in n^(n - 2) ways.
    cycle = f"({' '.join(map(str, range(1, cards + 1)))})"
    assert q[cycle] == cards ** (cards - 2) * Fraction(2, cards**2) ** (cards - 1)
    assert q and q.support == math.factorial(cards) and pickle.loads(pickle.dumps(q))["e"] == q.max
    with pytest.raises(LimitError, match="summary"):
        q.by_name()
    with pytest.raises(OverflowError, match="support"):
        len(q)
    early = exactsym.weights(transpositions(70), 0, 3)
    assert early["(1 2 3 4)"] == 16 * Fraction(2, 70**2) ** 3
    assert early["(1 2 3 4 5)"] == 0 and "(1 2 3 4 5)" not in early and "(1 2)" in early


def test_the_cube_against_its_eigenvalues():
    size, steps = 70, 90
    q = exactsym.weights(cube(size), 0, steps)
    returns = sum(math.comb(size, k) * Fraction(size + 1 - 2 * k, size + 1) ** steps for k in range(size + 1))
    assert q["e"] == returns / 2**size
