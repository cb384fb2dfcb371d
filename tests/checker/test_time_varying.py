"""Forged certificates about weights that change with time."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.checker.audit import Allowance
from exactsym.checker.changing.sequences import Sequence
from exactsym.exact.formulas import formula_to_json, read_formula, substitute
from exactsym.exact.sequences import sequence_of, turning_points
from tests.kinds.test_time_varying import path
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

EARLY = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/(2 + 9*(t - 2)^2)"}])


def rejection(data):
    result = exactsym.verify(resealed(data))
    assert not result.valid
    return result.reason


def with_weights(certificate, alpha, rest=None, step=1):
    """The same claims, about a step that exchanges with another weight."""
    place = ("schedule", "steps", step, "factors", 0)
    data = certificate.to_dict()
    for term, text in enumerate((rest or f"1 - ({alpha})", alpha)):
        data = changed(data, (*place, term, 1), formula_to_json(read_formula(text)))
    return data


@pytest.mark.parametrize("claim", ["assumption", "symmetrizes"])
@pytest.mark.parametrize(
    "schedule",
    [path("1/(t+3)"), path("(t+1)/(3*t+4)"), path("1/(t+2)^2"), path("1/(t+2)^2", action="regular"), EARLY],
)
def test_every_field_is_checked(schedule, claim):
    assert_every_claim_is_checked(checked(schedule, claim=claim))


@pytest.mark.parametrize("window", [2, 3])
def test_every_field_of_a_horizon_is_checked(window):
    assert_every_claim_is_checked(checked(path("1/(t+3)"), horizon=6, window=window))


@pytest.mark.parametrize(
    ("alpha", "rest", "reason"),
    [
        ("1/3 + t/10^9", None, "negative at some time"),
        ("((t - 777)^2 - 1/4)/(3*t^2 + 10^6)", None, "negative at some time"),
        ("(t - 5001)/(3*t - 15003)", None, "divides by zero"),
        ("1/3 + 0/(1/(t - 91))", None, "divides by zero"),
        ("1/3", "2/3 + 1/(t + 10^9)", "sum to 1"),
        ("1/(t + 3)", None, "mixing_subgroup|assumption|program|order|hint"),
        ("1/3 + 0*u", None, "list|malformed"),
    ],
)
def test_a_step_that_fails_late_is_rejected(alpha, rest, reason):
    found = rejection(with_weights(checked(path("(t+1)/(3*t+4)")), alpha, rest))
    assert any(word in found for word in reason.split("|")), found


def test_a_weight_with_a_finite_sum_is_not_persistent():
    assert rejection(with_weights(checked(path("1/(t+3)"), claim="symmetrizes"), "1/(t+3)^2"))


def test_a_tail_must_be_small():
    certificate = checked(path("1/(t+2)^2"), claim="symmetrizes")
    assert "may still" in rejection(with_weights(certificate, "10^4/(t+1000)^2"))
    assert "whole periods" in rejection(changed(certificate.to_dict(), "proof.fading.steps", 3))


def test_a_step_that_averages_once_is_not_invertible():
    certificate = checked(path("1/(t+2)^2", action="regular"))
    assert "invertible" in rejection(with_weights(certificate, "1/(2 + (t - 4001)^2)"))


@pytest.mark.parametrize("method", ["persistent", "confined", "early"])
def test_no_method_proves_that_a_stuck_schedule_symmetrizes(method):
    data = checked(path("1/(t+2)^2")).to_dict()
    whole = checked(path("1/(t+2)"))["proof"]["fading"]["subgroup"]
    data["action"] |= {"symmetrizes": True, "classes": None}
    del data["proof"]["state"]
    data["proof"]["fading"] |= {"method": method} | ({"subgroup": whole} if method == "confined" else {})
    assert "symmetrizes is wrong" in rejection(data) or "undo the average" in rejection(data)


def test_a_horizon_cannot_be_stretched_or_dropped():
    data = checked(path("1/(t+3)"), horizon=6, window=3).to_dict()
    longer = changed(changed(data, "schedule.horizon.starts", 7), "window.horizon", 7)
    assert "do not end" in rejection(longer)
    assert rejection(changed(changed(data, "claim", "assumption"), "schedule.claim", "assumption"))
    for key in ("horizon", "changes"):
        assert rejection(changed(data, "schedule", {k: x for k, x in data["schedule"].items() if k != key}))
    assert rejection(changed(data, "window.horizon", None))


def test_formulas_are_not_read_as_another_kind():
    data = checked(path("(t+1)/(3*t+4)")).to_dict()
    for key, value in [("time", "continuous"), ("changes", "function"), ("intervals", {"t": ["0", "1"]})]:
        assert rejection(changed(data, f"schedule.{key}", value))


@settings(max_examples=25)
@given(st.lists(st.fractions(-5, 40, max_denominator=3), min_size=1, max_size=5), st.integers(-3, 3))
def test_both_arithmetics_find_every_change_of_sign(roots, lift):
    formula = read_formula("*".join(f"(t - ({root}))" for root in roots) + f" + {lift}")
    signs = [(x > 0) - (x < 0) for x in (substitute(formula, {"t": Fraction(k)}) for k in range(60))]
    for marks in (
        Sequence.of(formula_to_json(formula), Allowance(10**9)).marks(),
        turning_points(formula, "t"),
    ):
        assert all(signs[k] == signs[k + 1] != 0 or {k, k + 1} & marks for k in range(59))


@pytest.mark.parametrize("text", ["1/(t+2)^2", "(t+9)/((t-3)^2+1)/(t+1)", "7/(t^4+1)"])
def test_both_tails_agree_and_bound_the_sum(text):
    formula = read_formula(text)
    bound = sequence_of(formula, "t").tail(16, 3)
    assert bound == Sequence.of(formula_to_json(formula), Allowance(10**9)).tail(16, 3)
    assert bound > sum(float(substitute(formula, {"t": Fraction(k)})) for k in range(16, 3000, 3))
