"""The rate of the lift on groups that need their components, against `action` and against forgeries."""

import random
from fractions import Fraction

import pytest
from flint import fmpz_poly

import exactsym
from exactsym.core import budgets
from exactsym.groups.catalog import read_group
from exactsym.groups.numbering import Numbering
from exactsym.kinds.periodic import lift_rate
from tests.support import checked, verify_forged


def lazy_walk(name, seed):
    """Each generator in turn, and one more element."""
    group, chooser = read_group(name), random.Random(seed)
    elements = [*group.generators, chooser.choice(Numbering(group).elements[1:])]
    shares = [Fraction(chooser.randint(1, 6), 7) for _ in elements]
    steps = [{"weights": {"e": 1 - x, group.spell(g): x}} for g, x in zip(elements, shares, strict=True)]
    return {"group": name, "step": steps}


def is_valid(data, **changes):
    return verify_forged(data, **changes).valid


@pytest.mark.parametrize("name", ["A6", "C6 x S4", "D64", "C12 x C15", "C2 x C4 x C4 x C6", "Pauli4"])
def test_it_is_that_of_the_slowest_component(name):
    source = lazy_walk(name, 1)
    rate, (_, *components) = checked(source).lift_rate, exactsym.action(source).components
    slowest = max(component.rate.lo for component in components)
    assert abs(rate.lo - slowest) < 1e-9 and rate.hi - rate.lo < 1e-9


def test_a_rational_rate_is_exact():
    flips = [f"({k} {k + 1})" for k in range(1, 14, 2)]
    found = checked({"group": " x ".join(["C2"] * 7), "step": [{"uniform": ["e", *flips]}]}).lift_rate
    assert (found.lo, found.hi) == (Fraction(3, 4), Fraction(3, 4))
    at_once = [
        {"uniform": ["e", f"({k} {k + 1} {k + 2})", f"({k} {k + 2} {k + 1})"]} for k in range(1, 15, 3)
    ]
    assert checked({"group": " x ".join(["C3"] * 5), "step": at_once}).lift_rate.hi == 0


def test_a_polynomial_may_neither_gain_nor_lose_a_root():
    data = checked(
        {"group": "S3", "step": [{"weights": {"e": "1/10", "(1 2)": "9/20", "(2 3)": "9/20"}}]}
    ).to_dict()
    honest = fmpz_poly(list(map(int, data["proof"]["lift_rate"]["polynomial"])))

    def passes(polynomial):
        factored = lift_rate._irreducible_factors([polynomial])
        radius, proof = lift_rate._by_roots(factored, budgets.SPECTRUM.start("roots"))
        return is_valid(data, proof__lift_rate=proof, assumption__rate=radius.to_json())

    slowest, other = fmpz_poly([4, 5]), fmpz_poly([-9, 10])
    assert passes(honest) and passes(honest * slowest)
    assert not any(map(passes, (honest // slowest, honest * other, honest * slowest * other)))


def test_forged_characters():
    data = checked(lazy_walk("C12 x C15", 1)).to_dict()
    proof, period = data["proof"]["lift_rate"], 3
    assert proof["method"] == "characters" and is_valid(data)
    for factor in (Fraction(999, 1000), Fraction(1001, 1000)):
        radius = [str(Fraction(end) * factor**period) for end in proof["radius"]]
        assert not is_valid(data, proof__lift_rate__radius=radius, assumption__rate=None)
    first, second = proof["generators"]
    for generators in ([first], [first, first], [second, first, second]):
        assert not is_valid(data, proof__lift_rate__generators=generators)
    for slowest in ([0, 0], [6, 0], [1]):
        assert not is_valid(data, proof__lift_rate__slowest=slowest)
