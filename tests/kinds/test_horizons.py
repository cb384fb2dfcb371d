import itertools
from fractions import Fraction

import numpy as np
import pytest

import exactsym
from exactsym import InputError, Schedule
from exactsym.testing import assert_certified, assert_refuted
from exactsym.views import summary
from exactsym.views.report.claims import claim_part
from tests.support import EXAMPLES, allow, checked


def exchange(time):
    return {"gossip": [[1 + time % 2, 2 + time % 2]], "alpha": Fraction(1, 2 + (time - 6) ** 2 % 7)}


def stops(time):
    return exchange(time) if time < 20 else {"e": 1}


FUNCTION = Schedule("S3", exchange)


def test_a_function_is_never_decided_for_all_time():
    for claim in ("assumption", "symmetrizes"):
        certificate = checked(FUNCTION, claim=claim)
        assert (certificate.verdict, certificate.assumption_holds, certificate.symmetrizes) == (
            "unknown",
            None,
            None,
        )
    assert Schedule("S3", exchange) == FUNCTION != Schedule("S3", stops)


def test_delta_is_the_least_entry_of_the_windows():
    certificate = checked(FUNCTION, horizon=15, window=4)
    least = [exactsym.weights(FUNCTION, start, 4).min for start in range(15)]
    assert (certificate.delta, certificate.least_at) == (min(least), least.index(min(least)))
    assert (certificate.assumption_holds, certificate.symmetrizes) == (None, None)
    assert exactsym.certify(certificate.schedule).delta == certificate.delta
    with pytest.raises(InputError, match="not recorded"):
        exactsym.weights(certificate.schedule, 15, 4)


def test_the_horizon_is_sharp():
    assert checked(Schedule("S3", stops), horizon=18, window=3).verdict == "certified"
    refuted = assert_refuted(Schedule("S3", stops), horizon=19, window=3)
    assert (refuted.delta, refuted.least_at) == (0, 18)


def test_a_period_has_the_delta_of_all_time():
    path = EXAMPLES / "vehicles.toml"
    assert checked(path, horizon=5, window=3).delta == exactsym.certify(path).delta


def test_no_view_passes_it_off_as_more():
    certificate = exactsym.certify(FUNCTION, horizon=17, window=3)
    for text in repr(certificate), summary.headline(certificate), summary.row(certificate)[0]:
        assert "t < 17" in text
    assert "the claim ends there" in str(claim_part(certificate, certificate.schedule))
    assert exactsym.verify(certificate).to_dict()["horizon"] == 17
    with pytest.raises(InputError, match="all time"):
        certificate.envelope(5)


def test_a_gate_and_a_test_must_name_the_horizon():
    certificate = assert_certified(FUNCTION, horizon=30, window=3)
    assert_certified(certificate, horizon=30)
    for bounded in certificate, certificate.schedule:
        with pytest.raises(AssertionError, match="only for the windows"):
            assert_certified(bounded)
    with pytest.raises(InputError):
        assert_certified(certificate, horizon=31)
    assert exactsym.verify(certificate, schedule=FUNCTION, horizon=30, window=3)
    assert "before t = 30" in exactsym.verify(certificate, schedule=FUNCTION).reason
    assert not exactsym.verify(certificate, schedule=FUNCTION, horizon=31, window=3)
    assert not exactsym.verify(certificate, schedule=Schedule("S3", stops), horizon=30, window=3)


def test_a_function_is_asked_once_for_each_time():
    calls = itertools.count()
    drifting = Schedule("S3", lambda time: exchange(next(calls)))
    assert exactsym.weights(drifting, 9, 3).by_name() == exactsym.weights(drifting, 9, 3).by_name()


def test_a_function_may_give_matrices_and_use_parameters():
    halves = Schedule("S2", lambda time: {"matrix": np.full((2, 2), 0.5)})
    assert checked(halves, horizon=2, window=1).delta == Fraction(1, 2)
    named = Schedule("S2", lambda time: {"gossip": [[1, 2]], "alpha": "c/(t + 2)"}, parameters={"c": 1})
    assert exactsym.weights(named.with_parameters(c="1/2"), 3, 1).min == Fraction(1, 10)


@pytest.mark.parametrize(
    ("late", "said"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: None, "expected a table"),
        (lambda: {"e": 2}, "sum to 2"),
        (lambda: {"random": [{"e": 1}]}, "no random"),
        (lambda: {"matrix": np.full((3, 3), 1 / 3)}, "rounded"),
    ],
)
def test_a_bad_step_of_a_function_is_named(late, said):
    schedule = Schedule("S3", lambda time: late() if time == 7 else {"e": 1})
    with pytest.raises(InputError, match=f"at t = 7: .*{said}"):
        exactsym.weights(schedule, 5, 5)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (FUNCTION, {"horizon": 5}),
        (FUNCTION, {"horizon": 0, "window": 3}),
        (FUNCTION, {"horizon": 5, "window": 3, "claim": "symmetrizes"}),
        (FUNCTION, {"horizon": 5, "window": 3, "failures": 1}),
        *(
            (EXAMPLES / f"{name}.toml", {"horizon": 5, "window": 9})
            for name in ("random-gossip", "fair-order", "flow")
        ),
    ],
)
def test_a_horizon_that_would_mean_something_else_is_refused(source, options):
    with pytest.raises(InputError):
        exactsym.certify(source, **options)


def test_too_much_work_is_unknown(monkeypatch):
    assert checked(exactsym.topologies.ring(30, protocol="cyclic"), horizon=2, window=3).verdict == "unknown"
    allow(monkeypatch, "HORIZON", 10)
    assert checked(FUNCTION, horizon=5, window=3).verdict == "unknown"
