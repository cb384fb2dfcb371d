"""Random steps, against every sequence of draws."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from exactsym import Schedule
from exactsym.core import budgets
from exactsym.core.errors import InputError
from exactsym.engines.actions.catalog import deciding_model
from exactsym.kinds.families import mean_square
from exactsym.views import summary
from tests import every_run, oracle
from tests.support import assert_every_claim_is_checked, checked

PATH = [{"random": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}]
AVERAGE = {"uniform": ["e", "(1 2 3)", "(1 3 2)"]}


def drawn_step(rng, elements):
    shares = [rng.randint(1, 3) for _ in range(rng.randint(1, 2))]
    return [(Fraction(share, sum(shares)), oracle.random_step(rng, elements, 2)) for share in shares]


def tables(steps):
    return [{"random": [{"probability": p, **oracle.table(each)} for p, each in step]} for step in steps]


def mean_square_map(elements, steps):
    average = np.array(oracle.matrix(dict.fromkeys(elements, 1)), dtype=float) / len(elements)
    maps = ((float(p), np.array(oracle.matrix(q), dtype=float)) for p, q in every_run.draws(steps))
    return sum(p * each.T @ each for p, each in maps) - average


@pytest.mark.parametrize("seed", range(60))
def test_against_all_draws(seed):
    rng = random.Random(seed)
    name = rng.choice(["S3", "S3", "C6", "D4", "A4", "C2 x C2"])
    elements = oracle.elements_of(name)
    prefix, period = ([drawn_step(rng, elements) for _ in range(rng.randint(*n))] for n in ((0, 1), (1, 2)))
    claim = rng.choice(["assumption", "symmetrizes"])
    certificate = checked(Schedule(name, tables(period), prefix=tables(prefix), base=0, claim=claim))

    holds = every_run.can_spread(period, elements[0], frozenset(elements), oracle.times)
    assert certificate.assumption_holds is holds
    orbits = {x: frozenset(g[x] for g in elements) for x in elements[0]}
    if not prefix:
        spreads = (every_run.can_spread(period, x, orbit, tuple.index) for x, orbit in orbits.items())
        assert certificate.symmetrizes is all(spreads)
    if holds and certificate.T is not None and certificate.T <= 7:
        window = certificate.T
        expected = every_run.random_window(elements, prefix, period, window)
        assert (certificate.epsilon, certificate.delta) == expected
        assert window == 1 or every_run.random_window(elements, prefix, period, window - 1) == (0, 0)
    if certificate.symmetrizes:
        top = max(np.linalg.eigvalsh(mean_square_map(elements, period)))
        low, high = (float(end) ** len(period) for end in certificate.mean_square_rate)
        assert low - 1e-12 <= top <= high + 1e-12 and high - low < 1e-8


def second_moment_after(schedule, steps):
    """By floats: the largest mean square of the error after so many steps."""
    size = schedule.group.degree
    moment = np.eye(size) - 1 / size
    for time in reversed(range(steps)):
        total = np.zeros((size, size))
        for chance, outcome in schedule.step_at(time).outcomes:
            step = np.eye(size)
            for factor in outcome.factors:
                step = sum(float(w) * np.eye(size)[g.images(size)] for g, w in factor.weights.items()) @ step
            total += float(chance) * step.T @ moment @ step
        moment = total
    return max(np.linalg.eigvalsh(moment))


@pytest.mark.parametrize(
    ("group", "steps"),
    [
        ("S3", PATH),
        ("S4", [{"random": [{"uniform": ["e", "(1 2)"]}, {"uniform": ["(1 2 3 4)"]}]}]),
        ("S3", [{"random": [{"uniform": ["e"]}, {"gossip": [[1, 2]]}]}, {"uniform": ["(1 2 3)"]}]),
        ("S4", [{"random": [{"gossip": [[1, 2], [2, 3]]}, {"gossip": [[3, 4]]}]}, {"gossip": [[1, 4]]}]),
    ],
)
def test_the_count_of_steps_is_enough_for_markov(group, steps):
    schedule = Schedule(group, steps, prefix=[{"uniform": ["e"]}])
    certificate = checked(schedule, tolerance="1/100", confidence="9/10")
    assert second_moment_after(schedule, certificate.steps_to_tolerance) <= 1e-5
    assert checked(schedule, tolerance="1/100").steps_to_tolerance > certificate.steps_to_tolerance
    if group == "S3":
        assert_every_claim_is_checked(certificate)


@pytest.mark.parametrize(
    ("group", "action", "names"),
    [
        ("S4", "regular", ["(1 2)", "(1 2 3 4)"]),
        ("C4", "fourier", ["(1 2 3 4)", "(1 3)(2 4)"]),
        ("S4", {"kind": "distribution", "outcomes": 2}, ["(1 2)", "(1 2 3 4)"]),
        ("S3", {"kind": "quantum", "levels": 2}, ["(1 2)", "(1 2 3)"]),
        ("Pauli1", "conjugation", ["X0", "Z0"]),
    ],
)
def test_the_rate_of_other_actions_against_their_own_matrices(group, action, names):
    first, second = ({"weights": {"e": "2/3", name: "1/3"}} for name in names)
    schedule = Schedule(group, [{"random": [first, second]}, first, {"uniform": names[1:]}], action=action)
    model = deciding_model(schedule)

    def matrix(step):
        terms = step.factors[0].weights.items()
        dense = [[[row.get(k, 0) for k in range(model.dimension)] for row in model.rows(g)] for g, _ in terms]
        return sum(float(w) * np.array(each, dtype=float) for (_, w), each in zip(terms, dense, strict=True))

    later = matrix(schedule.steps[2]) @ matrix(schedule.steps[1])
    maps = [later @ matrix(choice) for _, choice in schedule.steps[0].choices]
    top = max(value for value in np.linalg.eigvalsh(sum(w.T @ w / 2 for w in maps)) if value < 1 - 1e-9)
    assert float(checked(schedule).mean_square_rate.hi) ** 3 == pytest.approx(top, abs=1e-8)


def ring(size):
    return [{"random": [{"gossip": [[k, k % size + 1]]} for k in range(1, size + 1)]}]


def test_a_large_ring_gets_a_bound_and_its_known_rate():
    certificate = checked(Schedule("S20", ring(20)))
    assert certificate["assumption"]["bound"] == {"T": "190", "delta": "(1/2)^190", "epsilon": "(1/20)^190"}
    low, high = certificate.mean_square_rate
    assert low - 1e-14 <= 1 - (1 - math.cos(math.pi / 10)) / 20 <= high + 1e-14
    assert_every_claim_is_checked(certificate)


def test_paths_bound_the_rate_past_the_limit_on_work(monkeypatch):
    monkeypatch.setattr(mean_square, "_DENSE_ROWS", 10)
    monkeypatch.setattr(budgets, "ELIMINATION", budgets.Allowance(1e-6))
    certificate, truth = checked(Schedule("S20", ring(20))), 1 - (1 - math.cos(math.pi / 10)) / 20
    assert truth - 1e-6 < certificate.mean_square_rate.lo < truth < certificate.mean_square_rate.hi < 1
    assert "a loose bound" in dict(summary.lines(certificate))["rounds"]
    assert_every_claim_is_checked(certificate)


def test_a_mean_that_mixes_proves_nothing():
    steps = [{"random": [{"uniform": [name]} for name in ("e", "(1 2)", "(2 3)")]}]
    certificate = checked(Schedule("S3", steps))
    assert (certificate.verdict, certificate.mixing_order, certificate.symmetrizes) == ("refuted", 1, False)
    assert_every_claim_is_checked(certificate)


def test_a_requested_window():
    short, long = (checked(Schedule("S3", PATH), window=window) for window in (2, 4))
    assert (short.T, short.epsilon, short.delta) == (2, 0, 0)
    assert (long.T, long.epsilon, long.delta) == (4, Fraction(1, 2), Fraction(1, 8))


@pytest.mark.parametrize(
    ("prefix", "symmetrizes"),
    [
        ([{"random": [AVERAGE, {"uniform": ["(1 2)", "(1 3)", "(2 3)"]}]}], True),
        ([{"random": [AVERAGE, {"uniform": ["e"]}, AVERAGE]}], False),
        ([AVERAGE, *PATH * 30], True),
        ([*PATH * 30, {"weights": {"e": "1/3", "(1 3)": "1/3", "(2 3)": "1/3"}}], True),
        (PATH * 30, False),
    ],
)
def test_every_draw_of_a_prefix_must_make_up_for_the_period(prefix, symmetrizes):
    certificate = checked(Schedule("S3", [{"gossip": [[1, 2]]}], prefix=prefix, claim="symmetrizes"))
    assert certificate.symmetrizes is symmetrizes


def test_chances_must_sum_to_one():
    with pytest.raises(InputError, match="probabilities sum to"):
        Schedule("S3", [{"random": [{"probability": "1/3", "gossip": [[1, 2]]}] * 2}])
