from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import Certificate, Decoupling, InputError, Schedule
from exactsym.results.sealed import with_digest
from exactsym.testing import (
    assert_certified,
    assert_conserved,
    assert_decouples,
    assert_exact_after,
    assert_independent,
    assert_rate_below,
    assert_refuted,
    must_fail,
)
from exactsym.testing.strategies import schedules
from tests.support import EXAMPLES

VEHICLES = EXAMPLES / "vehicles.toml"
BUTTERFLY = Schedule("S4", [{"gossip": [[1, 2], [3, 4]]}, {"gossip": [[1, 3], [2, 4]]}])
BIASED = [["1/2", "1/2"], ["1/4", "3/4"]]


def forged(source, **figures):
    data = exactsym.certify(source).to_dict()
    data["action"].update(figures)
    del data["proof"]["digest"]
    return exactsym.Certificate(with_digest(data))


def fails(message):
    return pytest.raises(AssertionError, match=message)


def test_a_rate_must_be_strictly_below():
    assert isinstance(assert_rate_below(VEHICLES, "0.5501"), Certificate)
    assert_rate_below(VEHICLES, "0.81", of="lift")
    with fails("but it is 0.55"):
        assert_rate_below(VEHICLES, Fraction(11, 20))
    with fails("but it is 0.8"):
        assert_rate_below(VEHICLES, "0.6", of="lift")


def test_a_rate_needs_convergence_and_the_right_kind():
    with fails("(?s)convergence is not proven.*why: "):
        assert_rate_below(Schedule("S2", [{"matrix": BIASED}], claim="symmetrizes"), "0.9")
    with fails('of="mean_square"'):
        assert_rate_below(EXAMPLES / "random-gossip.toml", 1)
    assert_rate_below(EXAMPLES / "random-gossip.toml", "0.91", of="mean_square")


def test_an_enclosure_across_the_bound_proves_nothing():
    with fails(r"only \[0.5, 0.6\] is proven"):
        assert_rate_below(forged(VEHICLES, rate=["0.5", "0.6"]), "0.58")


def test_a_forged_figure_does_not_pass():
    with fails("checker does not confirm"):
        assert_rate_below(forged(VEHICLES, rate=["0.1", "0.1"]), "0.2")
    with fails("checker does not confirm"):
        assert_exact_after(forged(BUTTERFLY, exact_after=1), 1)


def test_a_figure_that_the_checker_cannot_afford_does_not_pass(monkeypatch):
    monkeypatch.setattr("exactsym.checker.audit.FIGURE_WORK", 0)
    with fails("larger effort"):
        assert_rate_below(VEHICLES, "0.6")


def test_exact_after_is_an_upper_limit():
    assert assert_exact_after(BUTTERFLY, 3).exact_after == 2
    with fails("it takes 2"):
        assert_exact_after(BUTTERFLY, 1)
    with fails("no step is proven"):
        assert_exact_after(VEHICLES, 1000)


def test_decoupling():
    echo = ["1/2", "X", "1/2", "X"]
    assert_certified(assert_decouples(echo))
    assert_refuted(exactsym.decouple(echo, drift="X0"))
    with fails("why: X0"):
        assert_decouples(echo, drift="X0")
    lie = exactsym.decouple(echo, drift="X0").to_dict() | {"verdict": "certified", "witness": None}
    with fails("checker does not confirm"):
        assert_certified(Decoupling(lie))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assert_certified(exactsym.certify(VEHICLES), failures=2), "already made"),
        (lambda: assert_decouples(exactsym.decouple("XY4"), drift="X0"), "already made"),
        (lambda: assert_independent(exactsym.action(VEHICLES), action="regular"), "already made"),
        (lambda: assert_rate_below(EXAMPLES / "abilene.edges", 1, failures=1), "all its links"),
        (lambda: assert_rate_below(exactsym.decouple("XY4"), 1), "no rate"),
        (lambda: assert_rate_below(VEHICLES, "fast"), "bound"),
        (lambda: assert_conserved(VEHICLES, [1, 1]), "3 coordinates"),
    ],
)
def test_a_question_that_would_be_ignored_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_dependence_shows_the_relation():
    assert assert_independent(VEHICLES, action="regular").rank == 6
    with fails(r"(?s)rank 5 of 6.*a\(e\).*= 0"):
        assert_independent(VEHICLES)


@pytest.mark.parametrize(
    ("steps", "kept", "lost", "cause"),
    [
        (
            [{"gossip": [[1, 2]]}],
            [1, 1, 5],
            [1, 0, 0],
            "x1 is 1 and the rest is 0, step 1 takes it from 1 to 1/2",
        ),
        (
            [{"random": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}],
            [1, 1, 1],
            [1, 1, 0],
            "choice 2 of step 1",
        ),
        ([{"gossip": [[1, 2]]}, {"unknown": True}], [1, 1, 1], [1, 1, 0], "which step 2 may apply"),
        ([{"gossip": [[1, 2]], "alpha": "a"}], [1, 1, 0], [0, 1, 1], "which step 1 may apply"),
        ([{"matrix": [[*BIASED[0], 0], [*BIASED[1], 0], [0, 0, 1]]}], [1, 2, 0], [1, 1, 1], "from 1 to 3/4"),
    ],
)
def test_conservation_in_every_kind_of_step(steps, kept, lost, cause):
    parameters = {"a": {"min": 0, "max": 1}} if "alpha" in steps[0] else None
    schedule = Schedule("S3", steps, parameters=parameters)
    assert_conserved(schedule, kept)
    with fails(cause):
        assert_conserved(schedule, lost)


def test_a_prefix_can_break_conservation():
    with fails("prefix step 1"):
        assert_conserved(Schedule("S3", [{"gossip": [[1, 2]]}], prefix=[{"gossip": [[2, 3]]}]), [1, 1, 0])


@settings(max_examples=40)
@given(schedules(max_period=2, max_support=2), st.data())
def test_conservation_agrees_with_running_each_step(schedule, data):
    size = schedule.group.degree
    quantity = data.draw(st.lists(st.integers(0, 1), min_size=size, max_size=size))
    runs = [exactsym.action(schedule.replace(steps=[step])) for step in schedule.steps]
    basis = [[int(j == k) for j in range(size)] for k in range(size)]
    after = [[sum(map(Fraction.__mul__, run.state_at(1, x), quantity)) for x in basis] for run in runs]
    if all(row == quantity for row in after):
        assert_conserved(schedule, quantity)
    else:
        with fails("to be conserved"):
            assert_conserved(schedule, quantity)


def test_a_control_needs_an_assertion_to_fail():
    with fails("still passes"), must_fail("nothing is broken"):
        pass
    with pytest.raises(InputError), must_fail("a typing slip is no evidence"):
        assert_certified({"group": "S3"})
