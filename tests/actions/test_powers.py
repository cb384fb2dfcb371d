"""Fixed vectors by characters, and tensor powers and polynomials. `naive.CASES` has small ones of each."""

import math

import pytest

import exactsym
from exactsym.core.errors import InputError, LimitError
from exactsym.engines.actions.catalog import build_action
from exactsym.engines.actions.characters import mean_character
from tests.actions.naive import OCTAGON, QUATERNIONS, SKEW_THIRDS
from tests.support import assert_every_claim_is_checked, checked

PRISM = {"degree": 6, "generators": ["(1 2 3)(4 5 6)", "(1 4)(2 6)(3 5)"]}
TETRAHEDRON = {
    "matrices": {"a": [["i", 0], [0, "-i"]], "w": [["(1+i)/2", "(1+i)/2"], ["(i-1)/2", "(1-i)/2"]]},
}


def tensor(power):
    return {"kind": "tensor", "power": power}


def polynomial(degree):
    return {"kind": "polynomial", "degree": degree}


@pytest.mark.parametrize(
    "group", ["C1", "C6", "D4", "D5", "A2", "A4", "A5", "S4", "C2 x S3", "A3 x D3", PRISM]
)
@pytest.mark.parametrize("kind", ["distribution", "conjugation", tensor(3), polynomial(4)])
def test_the_mean_character_counts_the_orbits(group, kind):
    action = build_action(exactsym.Schedule(group, [{"uniform": ["e"]}], action=kind))
    counts = [mean_character(action, by_cycles, None) for by_cycles in (True, False)]
    assert counts == [action.invariants.fixed_dimension] * 2


@pytest.mark.parametrize("group", [OCTAGON, QUATERNIONS, SKEW_THIRDS, "Pauli1", "Clifford1"])
@pytest.mark.parametrize("kind", [tensor(4), polynomial(4)])
def test_the_mean_character_is_the_dimension_of_the_kernel(group, kind):
    action = build_action(exactsym.Schedule(group, [{"uniform": ["e"]}], action=kind))
    assert mean_character(action, False, None) == action.invariants.fixed_dimension


@pytest.mark.parametrize(
    ("group", "kind", "count"),
    [
        ("C101", "distribution", (2**101 + 100 * 2) // 101),
        ("D29", "distribution", ((2**29 + 28 * 2) // 29 + 2**15) // 2),
        ("S12", tensor(10), 115_975),  # Bell's number.
        ("S12", polynomial(12), 77),  # The partitions of 12.
        (QUATERNIONS, tensor(40), 2**38),
        # Molien's series of the binary tetrahedral group: (1 + t^12) / ((1 - t^6)(1 - t^8)).
        (TETRAHEDRON, polynomial(48), 5),
    ],
)
def test_known_counts(group, kind, count):
    assert exactsym.action({"group": group, "action": kind}).fixed_dimension == count


def test_a_power_sees_what_the_action_itself_does_not():
    turn = {"group": "S5", "step": [{"uniform": ["e", "(1 2 3 4 5)"]}]}
    assert checked(turn, action=tensor(1)).verdict == "certified"
    assert_every_claim_is_checked(refuted := checked(turn, action=polynomial(2)))
    assert refuted.verdict == "refuted" and "c[x1*x2] = 1" in refuted.witness["text"]
    # A_n moves any n - 2 points anywhere.
    even = {"group": "S5", "step": [{"uniform": ["e", "(1 2 3)", "(1 2 3 4 5)"]}]}
    assert [checked(even, action=tensor(k)).verdict for k in (3, 4)] == ["certified", "refuted"]


def test_a_power_too_large_for_matrices_keeps_its_verdict():
    source = {"group": TETRAHEDRON, "step": [{"uniform": ["e", "a", "w"]}]}
    small, large = (checked(source, action=tensor(power)) for power in (4, 40))
    assert small.verdict == large.verdict == "certified" and small.rate and large.rate is None
    assert checked({**source, "step": [{"uniform": ["e", "a"]}]}, action=tensor(40)).verdict == "unknown"
    stuck = checked({"group": "S30", "step": [{"gossip": [[1, 2]]}]}, action=polynomial(10))
    assert stuck.verdict == "refuted" and int(stuck.witness["coordinate"]) < math.comb(39, 10)


def test_bad_settings():
    with pytest.raises(InputError, match="power"):
        exactsym.action({"group": "S3", "action": tensor(0)})
    with pytest.raises(InputError, match="degree"):
        exactsym.action({"group": "S3", "action": {"kind": "polynomial", "power": 2}})
    with pytest.raises(InputError, match="needs 6"):
        exactsym.action({"group": "S3", "action": "polynomial", "state": [1, 2, 3]})
    with pytest.raises(LimitError, match="1,000"):
        exactsym.action({"group": "S3", "action": tensor(10**4)})
