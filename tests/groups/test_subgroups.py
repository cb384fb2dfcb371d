"""The prover's and the checker's subgroups, against sympy's deterministic algorithms."""

import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.combinatorics import Permutation, PermutationGroup

import exactsym
from exactsym.checker.audit import Allowance
from exactsym.checker.subgroups import Subgroup as CheckedSubgroup
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.subgroup import Subgroup
from tests.support import allow, checked


def random_element(rng, degree):
    """Short cycles and block moves: the shapes that the recognition treats specially."""
    shape = rng.randrange(4)
    if shape == 0:
        return Perm.from_cycles([rng.sample(range(degree), min(degree, rng.choice((2, 3, 3, 4))))])
    if shape == 1:
        return Perm.from_images(rng.sample(range(degree), degree))
    size = rng.choice([size for size in range(1, degree + 1) if degree % size == 0])
    blocks = rng.sample(range(degree // size), degree // size)
    inner = (lambda: range(size)) if shape == 2 else (lambda: rng.sample(range(size), size))
    return Perm.from_images([block * size + offset for block in blocks for offset in inner()])


def naive_closure(degree, seeds, conjugators):
    generators = [IDENTITY.to_sympy(degree), *(seed.to_sympy(degree) for seed in seeds)]
    group = PermutationGroup(generators)
    for generator in generators:
        for by in conjugators:
            if not group.contains(generator ^ by.to_sympy(degree)):
                generators.append(generator ^ by.to_sympy(degree))
                group = PermutationGroup(generators)
    return group


@settings(max_examples=250)
@given(st.integers(0, 10**9), st.sampled_from([2, 4, 6, 6, 8, 9, 9, 12, 15, 16]))
def test_order_orbits_and_members(seed, degree):
    rng = random.Random(seed)
    seeds = [random_element(rng, degree) for _ in range(rng.randint(1, 3))]
    conjugators = [random_element(rng, degree) for _ in range(rng.randint(0, 1))]
    naive, fast = naive_closure(degree, seeds, conjugators), Subgroup(degree, seeds, conjugators)
    moves = [[element.moves for element in elements] for elements in (seeds, conjugators)]
    second = CheckedSubgroup(degree, *moves, fast.hint(), Allowance(10**9))
    assert fast.order == second.order == naive.order()
    assert fast.orbits == second.orbits == sorted(map(sorted, naive.orbits()))
    for element in [seeds[0] * seeds[-1], *(random_element(rng, degree) for _ in range(10))]:
        outside = not naive.contains(element.to_sympy(degree))
        assert fast.excludes(element) == second.excludes(element.moves) == outside


@given(st.permutations(range(6)), st.permutations(range(6)))
def test_products_are_sympys(first, second):
    product = Perm.from_images(first) * Perm.from_images(second)
    assert product.to_sympy(6) == Permutation(first) * Permutation(second)
    assert product.is_odd == (Permutation(first) * Permutation(second)).is_odd


@pytest.mark.parametrize("name", ["S1", "S5", "A1", "A2", "A3", "A6", "C1", "C9", "D3", "D9", "C2 x A4 x D4"])
def test_named_groups_are_what_their_generators_generate(name):
    group, rng = read_group(name), random.Random(0)
    naive = group.to_sympy()
    assert group.order == naive.order()
    members = [Perm.from_images(images) for images in naive.generate(af=True)]
    assert all(member in group for member in members)
    for element in (random_element(rng, group.degree) for _ in range(50)):
        assert (element in group) == (element in members)
    steps = [{"uniform": [IDENTITY, *group.generators]}]
    assert checked(exactsym.Schedule(group, steps)).group_order == group.order


def test_two_random_elements_of_a_large_group_need_no_chain():
    rng = random.Random(1)
    elements = [Perm.from_images(rng.sample(range(300), 300)) for _ in range(2)]
    certificate = exactsym.certify(exactsym.Schedule("S300", [{"uniform": ["e", *elements]}]))
    halves = 1 if any(element.is_odd for element in elements) else 2
    assert certificate.mixing_order == math.factorial(300) // halves
    assert exactsym.verify(certificate, verdict_only=True)


@pytest.mark.parametrize(
    ("elements", "verdict"),
    [
        (["(1 2 3 4 5 6 7 8)", "(1 5)(3 7)"], "refuted"),  # Keeps a block system.
        (["(1 2 3 4)", "(5 6 7 8)"], "refuted"),  # Keeps an orbit.
        (["(1 2 3 4 5 6 7)", "(1 8)(2 4)"], "refuted"),  # Keeps the sign.
        (["(1 2 3 4 5 6 7)", "(1 8 2 4)"], "unknown"),
    ],
)
def test_without_a_chain_only_an_invariant_decides(monkeypatch, elements, verdict):
    allow(monkeypatch, "STABILISER_CHAIN", 0)
    certificate = exactsym.certify(exactsym.Schedule("S8", [{"uniform": ["e", *elements]}]))
    assert (certificate.verdict, certificate.mixing_order) == (verdict, None)
    assert exactsym.verify(certificate, verdict_only=True).verdict == verdict
    assert any("effort=" in note for note in certificate.notes)
