"""Rates and rounds by the methods for large networks, against floats, and what is said past the limits."""

import math
import random
import re
from contextlib import nullcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.core import progress
from exactsym.engines.rates import period_radius
from exactsym.exact import cholesky, lanczos
from exactsym.exact.sparse_spectra import symmetric_radius
from exactsym.schedules import birkhoff
from exactsym.views import summary
from tests.kinds.test_rates import rejected, ring, shifts
from tests.naive_matrices import exact, schedule_of
from tests.support import allow, assert_every_claim_is_checked, checked

EXPANDER = nx.random_regular_graph(4, 260, seed=1)


@pytest.fixture
def large(monkeypatch):
    """A dozen nodes count as a large network."""
    monkeypatch.setattr(period_radius, "GENERAL_NODES", 2)


def step_matrix(step, size):
    matrix = np.eye(size)
    if step.matrix:
        return np.array([[float(dict(row).get(y, 0)) for y in range(size)] for row in step.matrix])
    for factor in step.factors:
        matrix = sum(float(weight) * matrix[list(g.images(size))] for g, weight in factor.weights.items())
    return matrix


def assert_near_the_truth(certificate, slack):
    """The gap is known to 1%, and the rounds are enough and at most `slack` too many."""
    schedule, size = certificate.schedule, certificate.schedule.group.degree
    prefix, steps = ([step_matrix(step, size) for step in part] for part in (schedule.prefix, schedule.steps))
    period = np.linalg.multi_dot([*steps[::-1], np.eye(size)])

    def error(time):
        periods, extra = divmod(time - len(prefix), len(steps))
        maps = [*steps[:extra][::-1], np.linalg.matrix_power(period, periods), *prefix[::-1], np.eye(size)]
        return np.linalg.norm(np.linalg.multi_dot(maps) - 1 / size, 2)

    rate, (lo, hi) = np.abs(np.linalg.eigvals(period - 1 / size)).max() ** (1 / len(steps)), certificate.rate
    assert lo - 1e-13 <= rate <= hi + 1e-13 and hi - lo <= (1 - rate) / 100
    count = certificate.steps_to_tolerance
    assert error(count) <= 1e-6 < error(min(count - 2, math.floor(count / (1 + slack))))


@pytest.mark.parametrize(
    "graph",
    [EXPANDER, nx.lollipop_graph(8, 200), nx.grid_2d_graph(15, 15), nx.complete_bipartite_graph(2, 200)],
    ids=["expander", "lollipop", "grid", "bipartite"],
)
@pytest.mark.parametrize("quick_steps", [400, 20], ids=["plain", "inverted"])
def test_symmetric_steps(graph, quick_steps, monkeypatch):
    monkeypatch.setattr(lanczos, "_QUICK_STEPS", quick_steps)
    assert_near_the_truth(checked(nx.convert_node_labels_to_integers(graph), protocol="metropolis"), 0.02)


def test_a_coarse_factor_serves_a_wide_enclosure(monkeypatch):
    monkeypatch.setattr(cholesky, "FINE_ROWS", 10)
    allow(monkeypatch, "ELIMINATION", 7_000_000)
    certificate = checked(EXPANDER, protocol="metropolis")
    assert certificate.rate.hi - certificate.rate.lo > 1e-8
    assert_near_the_truth(certificate, 0.02)


@settings(max_examples=25)
@given(st.integers(2, 90), st.integers(0, 1000), st.sampled_from([Fraction(1, 10**6), Fraction(1, 9), 5]))
def test_any_symmetric_matrix_with_rows_that_sum_to_1(size, seed, scale):
    rng, matrix = random.Random(seed), np.eye(size, dtype=object)
    for x, y in [(x, rng.randrange(x)) for x in range(1, size) for _ in range(3)]:
        matrix[np.ix_([x, y], [x, y])] += (
            np.array([[-1, 1], [1, -1]]) * scale * Fraction(rng.randint(1, 9), 9)
        )
    rows = [[(y, Fraction(entry)) for y, entry in enumerate(row) if entry] for row in matrix]
    (lo, hi), _ = symmetric_radius(rows, [list(range(size))])
    truth = np.abs(np.linalg.eigvalsh(matrix.astype(float) - 1 / size)).max()
    assert lo <= truth <= hi and hi - lo <= min(abs(1 - truth) / 100, 1e-9 * max(1, truth))


def overshooting_pairs():
    first, second = np.eye(14, dtype=object), np.eye(14, dtype=object)
    for x in range(14):
        pair, share = [x, (x + 1) % 14], Fraction(11 if x == 0 else 5, 10)
        (first, second)[x % 2][np.ix_(pair, pair)] += np.array([[-1, 1], [1, -1]]) * share
    return schedule_of([exact(first), exact(second)])


@pytest.mark.parametrize(
    "schedule",
    [
        ring(40),
        ring(14, Fraction(10**900 // 3, 10**900)),
        exactsym.load(nx.random_regular_graph(8, 20, seed=1)),
        ring(14).replace(prefix=ring(14, "1/2").steps),
        overshooting_pairs(),
    ],
    ids=["slow", "long weights", "few periods", "prefix", "negative"],
)
def test_other_periods(schedule, large):
    certificate = checked(schedule)
    assert certificate["proof"]["rate"]["squarings"] < 20
    assert_near_the_truth(certificate, 0.1)
    lo, hi = map(Fraction, certificate["proof"]["rate"]["radius"])
    for radius in ([0, lo], [hi, 1]):
        assert rejected(certificate, proof__rate__radius=list(map(str, radius)), action__rate=["0", "1"])
    assert rejected(certificate, action__steps_to_tolerance=certificate.steps_to_tolerance * 8 // 10)


def test_circulants_need_no_dense_algebra(monkeypatch):
    monkeypatch.setattr("exactsym.checker.audit.FIGURE_WORK", 10**6)
    certificate = checked(shifts(1500, (0, 1), (0, 7, 40), (0, 300)))
    assert certificate["proof"]["rate"]["method"] == "circulant" and certificate.steps_to_tolerance
    lo, hi = map(Fraction, certificate["proof"]["rate"]["radius"])
    for radius in ([0, lo], [hi, 1]):
        forged = {"action__rate": ["0", "1"], "action__steps_to_tolerance": None, "proof__steps": None}
        assert rejected(certificate, proof__rate__radius=list(map(str, radius)), **forged)


def test_only_a_circulant_has_that_proof():
    certificate = checked(ring(14))
    assert rejected(
        certificate, proof__rate={"method": "circulant", "radius": ["0", "1"]}, action__rate=["0", "1"]
    )


def needed_effort(certificate):
    (effort,) = {found for note in certificate.notes for found in re.findall(r"needs effort=(\d+)", note)}
    return int(effort)


def test_past_the_limit_a_symmetric_step_has_its_lower_end(monkeypatch):
    truth = checked(EXPANDER, protocol="metropolis")
    allow(monkeypatch, "ELIMINATION", 1_000_000)
    partial = checked(EXPANDER, protocol="metropolis")
    assert partial.rate.hi == 1 and 0 <= truth.rate.hi - partial.rate.lo < 1e-5
    assert (partial.steps_to_tolerance, partial.steps_at_least) == (None, truth.steps_to_tolerance)
    assert dict(summary.lines(partial))["rounds"].startswith(f"at least {truth.steps_to_tolerance} steps")
    assert rejected(partial, action__steps_at_least=partial.steps_at_least + 1)
    assert rejected(partial, action__steps_to_tolerance=10**15, proof__steps={"method": "norm"})
    assert exactsym.certify(EXPANDER, protocol="metropolis", effort=needed_effort(partial)).steps_to_tolerance


def test_a_prefix_may_finish_sooner_than_the_rate_says():
    certificate = checked(ring(4).replace(prefix=ring(4, "1/2").steps * 9))
    assert rejected(certificate, action__steps_at_least=certificate.steps_to_tolerance + 1)
    assert rejected(certificate, action__steps_at_least=5)


def test_a_note_gives_the_effort_that_a_period_needs(monkeypatch, large):
    allow(monkeypatch, "POWERS", 2_500_000)
    loose = checked(ring(30))
    assert loose.rate.lo == 0 and "a loose bound" in dict(summary.lines(loose))["rounds"]
    assert summary.row(loose)[2].endswith("(loose)")
    assert_near_the_truth(checked(ring(30), effort=needed_effort(loose)), 0.1)


def test_every_figure_of_a_large_network_is_checked(large):
    assert_every_claim_is_checked(checked(nx.petersen_graph(), protocol="metropolis"))


def test_both_sides_show_progress(large):
    seen = set()
    token = progress.listener.set(lambda description, total: nullcontext(lambda done: seen.add(description)))
    try:
        checked(ring(14))
        checked(EXPANDER, protocol="metropolis")
    finally:
        progress.listener.reset(token)
    assert {"Squaring the matrix", "Checking the powers of the period", "Checking the factor"} <= seen


def test_a_hopeless_lift_is_not_searched_for(monkeypatch):
    monkeypatch.setattr(birkhoff, "_MANY_NODES", 100)
    monkeypatch.setattr(birkhoff, "_permutations", lambda *_: pytest.fail("the search began"))
    allow(monkeypatch, "BIRKHOFF", 10**6)
    certificate = checked(nx.random_geometric_graph(210, 0.15, seed=1), protocol="metropolis")
    assert not certificate.schedule.steps[0].factors and certificate.steps_to_tolerance
