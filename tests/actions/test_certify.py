"""`certify` for every action, against floats; and the checker, against forgeries."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactsym
from tests.actions import naive
from tests.actions.naive import CASES, floats
from tests.support import assert_every_claim_is_checked, changed, checked, resealed, verify_forged

KLEIN = [{"uniform": ["e", "(1 2)(3 4)"]}, {"uniform": ["e", "(1 3)(2 4)"]}]
FIFTH = {"kind": "matrices", "images": {"(1 2 3 4 5)": [["zeta(5)^2"]]}}
LAZY_TURN = [{"uniform": ["e", "(1 2 3 4 5)"]}]


def rejected(certificate, **changes):
    return not verify_forged(certificate.to_dict(), **changes).valid


@pytest.mark.parametrize(
    "case", [case for case in CASES if CASES[case][1] != "permutation" and case != "plane"]
)
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
@example(seed=188)
def test_the_verdict_and_its_figures(case, seed):
    schedule, average = naive.random_schedule(case, random.Random(seed)), naive.average(case)
    certificate = checked(schedule)

    def error(time):
        return naive.map_at(case, schedule, time) - average

    assert certificate.symmetrizes == np.allclose(error(2**14), 0)
    assert certificate.schedule.normal_form() == schedule.normal_form()
    radius, rate = (
        max(abs(np.linalg.eigvals(naive.evolution(case, schedule.steps) - average))),
        certificate.rate,
    )
    assert rate.lo ** len(schedule.steps) - 1e-3 <= radius <= rate.hi ** len(schedule.steps) + 1e-3
    assert rate.hi - rate.lo <= 1e-9
    if certificate.symmetrizes:
        zero = next((time for time in range(12) if abs(error(time)).max() < 1e-14), None)
        assert certificate.exact_after == zero
        if (count := certificate.steps_to_tolerance) is None:
            assert rate.hi >= 1 and any("Not computed: action.steps" in note for note in certificate.notes)
        else:
            assert all(np.linalg.norm(error(count + k), 2) <= 1.0001e-6 for k in range(3))
    else:
        witness = certificate.witness
        state = (
            np.eye(len(average))[int(witness["coordinate"])] if "orbit" in case else floats(witness["state"])
        )
        state = np.repeat(state, len(state)) if "fourier" in case else state
        assert not np.allclose(error(2**14) @ state, 0)
        forged = {"verdict": "certified", "witness": None, "action__symmetrizes": True, "proof__stuck": None}
        assert rejected(certificate, **forged, action__rate=None)


@pytest.mark.parametrize(
    "schedule",
    [
        exactsym.Schedule("S4", KLEIN, action="quantum"),
        exactsym.Schedule("Pauli1", [{"uniform": ["e", "X0"]}, {"uniform": ["e", "Y0"]}]),
        exactsym.Schedule("Clifford1", [{"uniform": ["H0", "S0"]}]),
        exactsym.Schedule("C5", LAZY_TURN, action=FIFTH),
        exactsym.Schedule("C5", LAZY_TURN, action="fourier"),
        exactsym.Schedule(naive.SKEW_HEXAGON, [{"uniform": ["e", "r", "f"]}], claim="symmetrizes"),
    ],
    ids=lambda schedule: f"{schedule.group.name} {schedule.action.kind}",
)
def test_no_false_field_passes(schedule):
    assert_every_claim_is_checked(checked(schedule))


def test_the_rate_is_that_of_the_matrices_and_not_of_a_galois_conjugate():
    certificate = checked(exactsym.Schedule("C5", LAZY_TURN, action=FIFTH))
    assert certificate.rate.lo < np.cos(2 * np.pi / 5) < certificate.rate.hi < 0.31
    other = checked(
        exactsym.Schedule("C5", LAZY_TURN, action={**FIFTH, "images": {"(1 2 3 4 5)": [["zeta(5)"]]}})
    )
    assert other.rate.lo > 0.8
    # With zeta^2 as its root, the slower action would pass for the faster.
    x, y = map(Fraction, other["proof"]["action_rate"][0]["root"])
    proof = {**certificate["proof"]["action_rate"][0], "root": [str(x * x - y * y), str(2 * x * y)]}
    assert rejected(other, action__rate=certificate["action"]["rate"], proof__action_rate=[proof])


def test_a_state_that_symmetrizes_is_no_witness():
    certificate = checked(exactsym.Schedule("S4", KLEIN, action="quantum"))
    state = ["0", "1"] + ["0"] * 254
    assert rejected(certificate, proof__stuck="1", witness__coordinate="1", witness__state=state)
    assert rejected(certificate, witness__state=state)


def test_the_checker_wants_a_true_action_and_state():
    swap = [{"uniform": ["e", "(1 2)"]}]
    certificate = checked(exactsym.Schedule("S3", swap, action={"kind": "matrices", "images": naive.SKEW_S3}))
    images = certificate["schedule"]["action"]["images"]
    identity = [[str(int(i == j)) for j in range(3)] for i in range(3)]
    assert rejected(certificate, schedule__action__images=images[:1])
    assert rejected(certificate, schedule__action__images=[images[0], [images[1][0], identity]])
    assert rejected(certificate, schedule__state=["1", "2"])
    assert rejected(certificate, schedule__state=["1", "2", "x"])
    regular = checked(exactsym.Schedule("S3", swap, action="regular"))
    assert rejected(regular, schedule__action={"kind": "fourier"}, action__kind="fourier")


def test_signed_actions_cannot_pass_as_consensus():
    certificate = checked(exactsym.Schedule("Clifford1", [{"uniform": ["e", "H0", "S0"]}]))
    assert rejected(certificate, proof__as_consensus=True)


def test_a_prefix_can_finish_what_the_period_cannot():
    sign = {"kind": "matrices", "images": {"(1 2)": [[-1]], "(2 3)": [[-1]]}}
    skew = {"kind": "matrices", "images": naive.SKEW_S3}
    for action, steps in (("regular", 2), ("quantum", 2), (sign, 2), (skew, 1)):
        prefix = [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}]
        certificate = checked(exactsym.Schedule("S3", [{"gossip": [[1, 2]]}], prefix=prefix, action=action))
        assert (certificate.verdict, certificate.assumption_holds, certificate.exact_after) == (
            "certified",
            False,
            steps,
        )


@pytest.mark.parametrize(
    ("group", "action", "step", "says"),
    [
        ("S40", "quantum", {"gossip": [[k, k + 1] for k in range(1, 39)]}, "X[000"),
        ("S40", "regular", {"gossip": [[1, 2]]}, "p[e]"),
        ("Pauli40", "conjugation", {"uniform": ["e", "X0 X39", "Z0 Z39"]}, "H["),
    ],
)
def test_huge_spaces_are_refuted_from_one_small_orbit(group, action, step, says):
    witness = checked(exactsym.Schedule(group, [step], action=action)).witness
    assert witness["state"] is None and says in witness["text"]


def test_other_kinds_of_schedule_take_any_action():
    choices = [{"random": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}]
    assert checked(exactsym.Schedule("S3", choices, action="quantum")).verdict == "certified"
    assert checked(exactsym.Schedule("S4", choices, action="distribution")).verdict == "refuted"
    fair = exactsym.Schedule("S4", KLEIN, action="quantum", order="fair", window=3)
    assert checked(fair).verdict == "refuted"


def test_a_count_that_rests_on_an_unchecked_figure_is_unchecked_too():
    data = checked(exactsym.Schedule("Pauli1", [{"uniform": ["e", "X0", "Y0", "Z0"]}])).to_dict()
    for name in ("exact_after", "steps_to_tolerance"):
        data = changed(data, f"action.{name}", 10**12)
    assert exactsym.verify(resealed(data)).unchecked == ["action.exact_after", "action.steps_to_tolerance"]
