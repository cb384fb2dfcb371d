"""Interval weights, against every sequence of corners."""

import random
from fractions import Fraction

import pytest

from exactsym import Schedule, certify
from exactsym.core.errors import InputError, LimitError
from tests import every_run, oracle
from tests.support import assert_every_claim_is_checked, checked


def between(low, high):
    return {"min": low, "max": high}


def ring(size, low, high):
    steps = [{"gossip": [[k, k % size + 1]], "alpha": "a"} for k in range(1, size + 1)]
    return Schedule(f"S{size}", steps, parameters={"a": between(low, high)})


def on_two(swap, low=0, high=1, rest=None):
    weights = {"e": rest or f"1 - ({swap})", "(1 2)": swap}
    return Schedule("S2", [{"weights": weights}], parameters={"a": between(low, high), "b": between(0, 1)})


@pytest.mark.parametrize("seed", range(45))
def test_against_all_corners(seed):
    rng = random.Random(seed)
    name = rng.choice(["S3", "S3", "C6", "D4", "C2 x C2"])
    elements, steps, written, parameters = oracle.elements_of(name), [], [], {}
    for number in range(rng.randint(1, 3)):
        ends = Fraction(rng.choice([0, 1, 1, 1]), 4), Fraction(rng.choice([2, 3, 3, 4]), 4)
        low, high = (oracle.random_step(rng, elements, 2) for _ in ends)
        mixes = [{g: (1 - a) * low.get(g, 0) + a * high.get(g, 0) for g in low | high} for a in ends]
        steps.append([{g: weight for g, weight in mix.items() if weight} for mix in mixes])
        formulas = {
            g: f"(1 - a{number}) * {low.get(g, 0)} + a{number} * {high.get(g, 0)}" for g in low | high
        }
        written.append(oracle.table(formulas))
        parameters[f"a{number}"] = between(*ends)
    window = len(steps) + 1 if seed % 5 == 0 else None
    order = every_run.fair_moves(len(steps), window) if window else every_run.cyclic_moves(len(steps))
    settings = {"order": "fair" if window else "cyclic", "window": window}
    claim = rng.choice(["assumption", "symmetrizes"])
    certificate = checked(Schedule(name, written, base=0, parameters=parameters, claim=claim, **settings))

    wait = every_run.worst_window(elements, steps, order)
    assert certificate.assumption_holds is (wait is not None)
    assert certificate.symmetrizes is every_run.always_symmetrizes(elements, steps, order)
    assert certificate.T in (wait, None)
    if wait and wait <= 4:
        assert certificate.delta == every_run.worst_delta(elements, steps, order, wait)


def test_remark_2():
    certificate = checked(ring(3, "1/4", "3/4"))
    assert (certificate.T, certificate.delta) == (3, Fraction(1, 64))
    assert_every_claim_is_checked(certificate)


@pytest.mark.parametrize("size", [3, 14])
@pytest.mark.parametrize(("low", "high", "end"), [("1/4", "1", "upper"), ("0", "1/2", "lower")])
def test_the_end_that_breaks_it_is_named(size, low, high, end):
    certificate = checked(ring(size, low, high))
    assert f"a is at its {end} end" in certificate.witness["text"]
    assert certificate.witness["values"] == [{"a": {"upper": high, "lower": low}[end]}] * size
    assert_every_claim_is_checked(certificate)


def test_an_end_that_breaks_it_only_when_the_value_varies():
    steps = [{"weights": {"e": "1/2", "(1 2)": "a/2", "(2 3)": "(1-a)/2"}}]
    steps.append({"weights": {"e": "1/2", "(2 3)": "a/2", "(1 2)": "(1-a)/2"}})
    schedule = Schedule("S3", steps, parameters={"a": between(0, 1)})
    assert all(certify(schedule.with_parameters(a=end)) for end in (0, 1))
    assert sorted(each["a"] for each in checked(schedule).witness["values"]) == ["0", "1"]


def test_one_alpha_in_two_pairs_gets_the_bound_from_the_lower_ends():
    steps = [{"gossip": [[1, 2], [3, 4]], "alpha": "a"}, {"gossip": [[2, 3]], "alpha": "a"}]
    schedule = Schedule("S4", steps, parameters={"a": between("1/4", "2/3")})
    certificate = checked(schedule)
    bound = certificate["assumption"]["bound"]
    assert certificate.delta is None and int(bound["T"]) == certificate.T
    for value in ("1/4", "1/2", "2/3"):
        plain = certify(schedule.with_parameters(a=value))
        assert plain.T == certificate.T and 0 < Fraction(bound["delta"]) <= plain.delta
    assert_every_claim_is_checked(certificate)


@pytest.mark.parametrize(
    ("swap", "low", "high", "values"),
    [
        ("a*a", "1/4", "3/4", None),
        ("a/(1+a)", "1/4", 9, None),
        ("a*a - a + 3/10", 0, 1, None),
        ("1/4 + a*b/2", 0, 1, None),
        ("(3*a-1)*(3*a-1)/5", 0, 1, {"a": "1/3"}),
        ("4*a*(1-a)", "1/4", "4/5", {"a": "1/2"}),
    ],
)
def test_curved_weights(swap, low, high, values):
    certificate = checked(on_two(swap, low, high))
    assert (certificate.witness and certificate.witness["values"][0]) == values
    assert_every_claim_is_checked(certificate)


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        (on_two("2*a"), "step 1: the weight .* is -1 at a = 1"),
        (on_two("a*a - a + 1/5"), "no weight may be negative"),
        (on_two("a", rest="1/2"), "do not sum to 1"),
        (on_two("a", rest="1 - a*a"), "do not sum to 1"),
        (on_two("a/a/2"), "divides by zero at a = 0"),
        (on_two("1/2 + 0*a/(3*a - 1)"), "divides by zero"),
        (on_two("a").with_parameters(a=None), 'parameters={"a": "1/2"}'),
    ],
)
def test_weights_must_be_convex_all_over_the_box(schedule, message):
    with pytest.raises(InputError, match=message):
        certify(schedule)


def test_a_weight_that_touches_zero_at_an_irrational_point_is_past_the_limit():
    with pytest.raises(LimitError, match="ever negative"):
        certify(on_two("(2*a*a - 1) * (2*a*a - 1) / 2"))


def test_one_step_with_many_parameters():
    names = [f"w{k}" for k in range(1, 30)]
    weights = {"e": f"1 - {' - '.join(names)}", **{f"({k} {k + 1})": f"w{k}" for k in range(1, 30)}}
    parameters = dict.fromkeys(names, between("1/100", "1/30"))
    assert checked(Schedule("S30", [{"weights": weights}], parameters=parameters)).verdict == "certified"


@pytest.mark.parametrize(("high", "verdict"), [("3/4", "certified"), ("1", "refuted")])
def test_random_steps_with_intervals(high, verdict):
    steps = [{"random": [{"gossip": [[1, 2]], "alpha": "a"}, {"gossip": [[2, 3]], "alpha": "a"}]}]
    certificate = checked(Schedule("S3", steps, parameters={"a": between("1/4", high)}))
    assert certificate.verdict == verdict
    assert certificate.epsilon == (Fraction(1, 4) if certificate else None)
    assert_every_claim_is_checked(certificate)
