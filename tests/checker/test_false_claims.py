"""Claims that look plausible and are false: the prover avoids them, and the checker rejects them."""

from fractions import Fraction
from itertools import combinations

import pytest

from exactsym import Schedule, verify
from tests.support import changed, checked, resealed, verify_forged

COMPLETE = [["2/5" if x == y else "1/5" for y in range(4)] for x in range(4)]
PAIR = {"matrix": [["3/4", "1/4"], ["1/4", "3/4"]]}


def rejection(data, **fields):
    result = verify_forged(data, **fields)
    assert not result.valid
    return result.reason


def test_a_hint_cannot_choose_the_lift_of_a_damaged_matrix():
    honest = checked(Schedule("S4", [{"matrix": COMPLETE}]), failures=1)
    assert honest.verdict == "refuted"
    case = changed(honest["proof"]["failures"]["case"], "assumption.holds", True)
    case = changed(case, "proof.mixing_subgroup", {"program": [], "chain": True, "pair": None})
    cases = []
    for a, b in combinations(range(4), 2):
        c, d = sorted({0, 1, 2, 3} - {a, b})
        # Two of the swaps happen together, which frees some weight for e.
        elements = [[], sorted([sorted([a, c]), sorted([b, d])]), [[a, d]], [[b, c]], [[c, d]]]
        cases.append({"links": [[a, b]], "lifts": [[[[g, "1/5"] for g in elements]]], "case": case})
    reason = rejection(
        honest.to_dict(),
        verdict="certified",
        witness=None,
        failures__holds=True,
        proof__failures={"cases": cases},
    )
    assert "not the standard one" in reason


def test_a_damaged_matrix_with_no_standard_lift_decides_only_the_values():
    steps = [{"matrix": [[0 if x == y else "1/3" for y in range(4)] for x in range(4)]}]
    steps += [{"gossip": [[1, 2], [2, 3], [3, 4], [4, 1]]}]
    on_points = checked(Schedule("S4", steps, claim="symmetrizes"), failures=1)
    assert on_points.verdict == "certified"
    lifted = checked(Schedule("S4", steps), failures=1)
    assert lifted.verdict == "unknown" and any("no standard lift" in note for note in lifted.notes)
    forged = {
        "verdict": "certified",
        "failures__holds": True,
        "proof__failures": on_points["proof"]["failures"],
    }
    assert "not the standard one" in rejection(lifted.to_dict(), **forged)


def test_no_count_of_steps_after_a_prefix_that_parts_equal_values():
    parting = checked(Schedule("S2", [PAIR], prefix=[{"matrix": [[1, 1], [0, 0]]}], claim="symmetrizes"))
    assert parting.verdict == "certified" and parting.steps_to_tolerance is None
    assert any("start equal" in note for note in parting.notes)
    proof = {"method": "powers", "bits": 200, "growth": None}
    assert "start equal" in rejection(parting.to_dict(), action__steps_to_tolerance=40, proof__steps=proof)
    undone = [{"matrix": [[2, 0], [0, 2]]}, {"matrix": [["1/2", 0], [0, "1/2"]]}]
    assert checked(Schedule("S2", [PAIR], prefix=undone, claim="symmetrizes")).steps_to_tolerance == 22


@pytest.mark.parametrize(("gain", "agree"), [(-1, False), (1, False), ("3/4", True)])
def test_nodes_that_part_are_no_class(gain, agree):
    gain = Fraction(gain)
    # The second step only makes sure of a negative entry.
    steps = [[[1 - a, a, 0], [a, 1 - a, 0], [0, 0, 1]] for a in (gain, Fraction(-1, 10))]
    certificate = checked(Schedule("S3", [{"matrix": rows} for rows in steps], claim="symmetrizes"))
    assert certificate.classes == ([[1, 2], [3]] if agree else None)
    unproven = changed(certificate.to_dict(), "action.classes", [[1, 2], [3]])
    unproven["proof"].pop("within_classes", None)
    assert verify(resealed(unproven)).valid is agree


@pytest.mark.parametrize("other", [{"unknown": True}, {"gossip": [[2, 3]], "alpha": "a"}])
def test_a_flow_may_reach_what_an_open_step_allows(other):
    parameters = {"a": {"min": 0, "max": 1}} if "alpha" in other else {}
    schedule = Schedule("S3", [{"uniform": ["(1 2)"]}, other], time="continuous", parameters=parameters)
    certificate = checked(schedule)
    assert certificate.witness["never_reached"] is False
    assert "reached" in rejection(certificate.to_dict(), witness__never_reached=True)


def test_a_witness_gives_the_chance_itself():
    steps = [{"weights": {"e": "5/12", "(1 2)": "7/12"}}]
    text = checked(Schedule("S2", steps, claim="uniform")).witness["text"]
    assert "7/12 (0.583333), which is 1/12 (0.0833333) above the fair 1/2 (0.5)" in text
