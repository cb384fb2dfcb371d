import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import InputError, LimitError, Schedule, t
from tests.support import checked

ELEMENTS = ["e", "(1 2)", "(2 3)", "(1 3)", "(1 2 3)", "(1 3 2)"]
# Each with its limit.
WEIGHTS = {
    "1/2": "1/2",
    "(t+1)/(3*t+4)": "1/3",
    "4/(t+8)": "0",
    "t/(t^2+9)*3": "0",
    "1/(t+2)^2": "0",
    "2/(t+1)^3/4": "0",
}
FACTORS = st.tuples(st.permutations(ELEMENTS), st.sampled_from(sorted(WEIGHTS)))


def path(first, second=None, **settings):
    steps = [{"gossip": [[1, 2]], "alpha": first}, {"gossip": [[2, 3]], "alpha": second or first}]
    return Schedule("S3", steps, **settings)


def step(elements, weight):
    return {elements[0]: f"1 - {weight}", elements[1]: weight}


def errors_in_floats(schedule, prefix, factors):
    """The distance of the map from the average, after 600 steps and after 1,200."""
    maps = {name: np.eye(3)[schedule.group.element(name).images(3)] for name in ELEMENTS}
    values = {w: sympy.lambdify(sympy.Symbol("t"), sympy.sympify(w)) for _, w in prefix + factors}
    whole, found = np.eye(3), []
    for time, ((first, second, *_), weight) in enumerate(prefix + factors * 1201):
        if time in (600, 1200):
            found.append(np.linalg.norm(whole - 1 / 3))
        share = values[weight](time)
        whole = ((1 - share) * maps[first] + share * maps[second]) @ whole
        if time == 1200:
            break
    return found


@settings(max_examples=25)
@given(st.lists(FACTORS, max_size=1), st.lists(FACTORS, min_size=1, max_size=3))
def test_against_the_limit_and_a_long_run(prefix, factors):
    schedule = Schedule("S3", [step(*each) for each in factors], prefix=[step(*each) for each in prefix])
    certificate = checked(schedule, claim="symmetrizes")
    limit = Schedule("S3", [step(elements, WEIGHTS[weight]) for elements, weight in factors])
    assert certificate.assumption_holds == exactsym.certify(limit, verdict_only=True).assumption_holds
    early, late = errors_in_floats(schedule, prefix, factors)
    assert certificate.symmetrizes == bool(late < 1e-9 or late < 0.95 * early)


@pytest.mark.parametrize(
    ("schedule", "holds", "symmetrizes", "method"),
    [
        (path(1 / (t + 3)), False, True, "persistent"),
        (path((t + 1) / (3 * t + 4)), True, True, "persistent"),
        (path(1 - 1 / (t + 3)), False, True, "persistent"),
        (path("1/3", "(t - 50)^2/(t^3 + 9999)"), False, True, "persistent"),
        (path((t + 2) ** -2), False, False, "tail"),
        (path("1/2", "1/(t+2)^2"), False, False, "tail"),
        (path("100/(t+10)^2"), False, False, "tail"),
        (path("1/(t+3)", "t - t"), False, False, "confined"),
        (path("1/(t+3)", "0", prefix=[{"uniform": ELEMENTS}]), False, True, "confined"),
        (path("1/(t+2)^2", action="quantum"), False, False, "invertible"),
        (path("1/(t+2)", action="regular"), False, True, "persistent"),
        (path("1/2", "1/(t+2)^2", action="regular"), False, None, None),
        (Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/(2 + 99*(t - 40)^2)"}]), False, True, "early"),
    ],
)
def test_each_rule(schedule, holds, symmetrizes, method):
    for claim in ("assumption", "symmetrizes"):
        certificate = checked(schedule, claim=claim)
        assert (certificate.assumption_holds, certificate.symmetrizes) == (holds, symmetrizes)
        assert certificate["proof"].get("fading", {}).get("method") == method
        assert certificate.schedule == exactsym.load(schedule, claim=claim)
        assert exactsym.verify(certificate, schedule=schedule, claim=claim)


def test_a_large_ring():
    steps = [
        {"gossip": [[k, k % 200 + 1]], "alpha": "1/(t+2)" if k % 100 else "1/(t+2)^2"} for k in range(1, 201)
    ]
    assert checked(Schedule("S200", steps), claim="symmetrizes").classes[0] == list(range(1, 101))


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ("t/1000", None, "step 2: at t = 1001: "),
        ("t/10^30", "1/2", f"step 1: at t = {10**30 + 2}: "),
        ("1/2", "((t - 777)^2 - 1/4)/(t^2 + 10^6)", "step 2: at t = 777: .* between 0 and 1"),
        ("1/2", "(t - 5001)/(2*t - 10002)", "at t = 5001: .* divides by zero"),
        ("1/(2 + 1/(t - 90)^2)", "1/2", "at t = 90: .* divides by zero"),
        ("1/t", None, "at t = 0: .* divides by zero"),
        ("1/2", "1/(t - t)", "at t = 1: .* divides by zero"),
    ],
)
def test_the_first_bad_step_is_named(first, second, said):
    with pytest.raises(InputError, match=said):
        path(first, second)


def test_weights_that_stop_summing_to_one():
    with pytest.raises(InputError, match="at t = 2: the weights sum to"):
        Schedule("S2", [{"e": "1/2", "(1 2)": "1/2 - t*(t - 1)/(9*t^2 + 9)"}])


def test_only_the_times_of_a_step_count():
    """The first step is taken at even times, and the second at odd ones."""
    assert checked(path("(t - 5001)/(2*t - 10002)", "1/t")).symmetrizes


def test_the_prefix_takes_the_first_times():
    late = path("1/t", prefix=[{"gossip": [[1, 3]], "alpha": "(t + 1)/5"}])
    assert [exactsym.weights(late, time, 1).max for time in (0, 4)] == [Fraction(4, 5), Fraction(3, 4)]
    assert path("1/3", prefix=[{"gossip": [[1, 3]], "alpha": "t"}]).kind == "periodic"


def test_a_parameter_named_t_is_no_time():
    assert path("t", parameters={"t": "1/3"}).steps == path("1/3").steps
    assert checked(path("1/(t + 2)", parameters={"t": {"min": 0, "max": 1}})).verdict == "certified"
    assert path("1/(t + c)", parameters={"c": 2}).with_parameters(c=3) == path("1/(t + 3)")


def test_weights_mixing_and_states_are_those_of_the_steps_written_out():
    fading = path(1 / (t + 3), state=[6, 0, 0])
    tables = [{"gossip": [[1 + k % 2, 2 + k % 2]], "alpha": Fraction(1, k + 3)} for k in range(12)]
    plain = Schedule("S3", tables, state=[6, 0, 0])
    for changing in (
        fading,
        pickle.loads(pickle.dumps(fading)),
        Schedule("S3", tables.__getitem__, state=[6, 0, 0]),
    ):
        assert exactsym.weights(changing, 5, 4).by_name() == exactsym.weights(plain, 5, 4).by_name()
        ours, theirs = (exactsym.mixing(each, 12).rows for each in (changing, plain))
        assert [row.total_variation for row in ours] == [row.total_variation for row in theirs]
        assert exactsym.action(changing).state_at(7) == exactsym.action(plain).state_at(7)
    assert exactsym.mixing(fading).mixing_time == exactsym.mixing(plain).mixing_time
    assert exactsym.weights(fading, 10**30, 1).max == 1 - Fraction(1, 10**30 + 3)


FADING = {"gossip": [[1, 2]], "alpha": "1/(t+3)"}


@pytest.mark.parametrize("steps", [[FADING], lambda time: FADING])
@pytest.mark.parametrize(
    "settings",
    [
        {"order": "fair", "window": 4},
        {"time": "continuous"},
        {"prefix": [{"unknown": True}]},
        {"prefix": [{"random": [FADING, FADING]}]},
        {"prefix": [{"matrix": [[1, 0], [1, 0]]}]},
        {"prefix": [FADING | {"alpha": "a"}], "parameters": {"a": {"min": 0, "max": 1}}},
        {"prefix": [FADING | {"alpha": sympy.Symbol("a") / (t + 1)}]},
        {"prefix": [{"matrix": [["t", "1 - t"], ["1 - t", "t"]]}]},
        {"push_sum": True},
    ],
)
def test_other_kinds_of_step_are_refused(steps, settings):
    with pytest.raises(InputError, match="change with t"):
        Schedule("S2", steps, **settings)


@pytest.mark.parametrize("steps", [[FADING], lambda time: FADING])
@pytest.mark.parametrize(
    "call",
    [
        lambda schedule: exactsym.certify(schedule, claim="uniform"),
        lambda schedule: exactsym.certify(schedule, claim="window"),
        lambda schedule: exactsym.certify(schedule, failures=1),
        lambda schedule: exactsym.certify(schedule, window=3),
        lambda schedule: exactsym.mixing(schedule, window=3),
        lambda schedule: exactsym.sweep(schedule),
        lambda schedule: exactsym.weights(schedule, 0, 2, symbolic=t),
    ],
)
def test_questions_about_a_period_are_refused(steps, call):
    with pytest.raises(InputError):
        call(Schedule("S2", steps))


def test_t_in_a_file_cannot_become_one_symbol():
    with pytest.raises(InputError, match="step's number"):
        exactsym.weights({"group": "S2", "step": [FADING]}, symbolic="t")


def test_a_degree_past_the_limit_is_refused():
    with pytest.raises(LimitError, match="degree"):
        path("1/(t + 2)^41")
