import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import exactsym
from exactsym.engines.rates import updates
from tests import oracle
from tests.naive_matrices import assert_figures, exact, schedule_of
from tests.support import EXAMPLES, assert_every_claim_is_checked, checked, verify_forged

VEHICLES = EXAMPLES / "vehicles.toml"


def ring(size, alpha="1/3"):
    steps = [{"gossip": [[k, k % size + 1]], "alpha": alpha} for k in range(1, size + 1)]
    return exactsym.Schedule(f"S{size}", steps, claim="symmetrizes")


def shifts(size, *periods):
    """Each step is the plain mean over these rotations."""
    steps = [{"uniform": [[(k + hop) % size for k in range(size)] for hop in hops]} for hops in periods]
    return exactsym.Schedule(f"C{size}", steps, base=0)


def rejected(certificate, **changes):
    return not verify_forged(certificate.to_dict(), **changes).valid


def test_the_papers_example():
    certificate = checked(VEHICLES)
    assert certificate["action"]["rate"] == ["0.55", "0.55"]
    assert certificate["assumption"]["rate"] == ["0.8", "0.8"]
    assert (certificate.steps_to_tolerance, certificate.exact_after) == (24, None)
    assert checked(VEHICLES, parameters={"alpha": "1/2"})["assumption"]["rate"] == ["1", "1"]


@pytest.mark.parametrize("seed", range(2))
def test_random_schedules_against_eigenvalues_and_iteration(seed):
    rng, counted = random.Random(seed), 0
    for _ in range(60):
        name = rng.choice(["S2", "S3", "S4", "A4", "C6", "D4", "C2 x C2", "C2 x S3"])
        elements = oracle.elements_of(name)
        prefix = [oracle.random_step(rng, elements) for _ in range(rng.choice((0, 0, 1, 2)))]
        period = [oracle.random_step(rng, elements) for _ in range(rng.randint(1, 3))]
        schedule = exactsym.Schedule(
            name, map(oracle.table, period), prefix=map(oracle.table, prefix), base=0
        )
        certificate = checked(schedule)
        steps = [[exact(oracle.matrix(step)) for step in part] for part in (period, prefix)]
        errors = assert_figures(
            certificate, *steps, exact(oracle.matrix(dict.fromkeys(elements, 1))) / len(elements)
        )
        assert certificate.rate and (certificate.steps_to_tolerance is not None) == certificate.symmetrizes
        if errors is not None:
            counted += 1
            assert errors[certificate.steps_to_tolerance - 1] > 1e-6 * (1 - 1e-6)
        weights = oracle.window([], period, 0, len(period))
        moved = [oracle.convolve(weights, {g: 1}) for g in elements]
        lifted = np.array([[float(row.get(g, 0)) for g in elements] for row in moved]) - 1 / len(elements)
        expected = np.abs(np.linalg.eigvals(lifted)).max()
        assert float(certificate["assumption"]["rate"][0]) ** len(period) == pytest.approx(expected, abs=1e-3)
    assert counted > 15


def test_a_tolerance_that_is_met_exactly():
    pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "0.45"}])
    assert checked(pair).steps_to_tolerance == 6
    assert checked(pair, tolerance="1e-500").steps_to_tolerance == 500


def test_a_tolerance_below_the_range_of_floats():
    certificate = checked(ring(4), tolerance="1e-400")
    assert certificate.steps_to_tolerance == pytest.approx(-400 / math.log10(certificate.rate.hi), abs=8)


def test_a_prefix_that_does_what_the_period_cannot():
    prefix, period = [{"gossip": [[1, 3], [2, 4]]}], [{"gossip": [[1, 2], [3, 4]], "alpha": "1/4"}]
    certificate = checked(exactsym.Schedule("S4", period, prefix=prefix, claim="symmetrizes"))
    assert (certificate.rate, certificate.steps_to_tolerance) == ((1, 1), 21)
    assert any("prefix removes" in note for note in certificate.notes)


def test_a_rate_too_near_1_gets_no_count():
    certificate = checked(exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1e-30"}]))
    assert certificate.symmetrizes and certificate.steps_to_tolerance is None
    assert any(note.startswith("Not computed: action.steps_to_tolerance") for note in certificate.notes)


@pytest.mark.parametrize("action", ["permutation", "regular", "distribution"])
def test_the_trivial_group(action):
    assert checked(exactsym.Schedule("S1", [{"uniform": ["e"]}], action=action))["assumption"]["rate"] == [
        "0",
        "0",
    ]


def test_a_period_that_is_not_normal_is_checked_on_30_nodes():
    certificate = checked(ring(30))
    assert certificate["proof"]["rate"]["method"] == "powers"
    assert rejected(certificate, action__steps_to_tolerance=certificate.steps_to_tolerance - 1)


@pytest.mark.parametrize("size", [15, 700])
def test_circulants(size):
    certificate = exactsym.certify(shifts(size, (0, 1), (0, 2, 5)))
    angles = 2j * np.pi * np.arange(1, size) / size
    expected = np.abs((1 + np.exp(angles)) * (1 + np.exp(2 * angles) + np.exp(5 * angles)) / 6).max() ** 0.5
    assert certificate.rate.lo <= expected <= certificate.rate.hi < expected + 1e-9
    result = exactsym.verify(certificate, verdict_only=size > 50)
    assert result.valid and "action.rate" not in result.unchecked


def test_exact_after_on_a_butterfly():
    steps = [{"gossip": [[k, k ^ bit] for k in range(32) if k < k ^ bit]} for bit in (1, 2, 4, 8, 16)]
    certificate = checked(exactsym.Schedule("S32", steps, base=0))
    assert (certificate.exact_after, certificate.steps_to_tolerance, certificate.rate) == (5, 5, (0, 0))
    for time in (4, 6):
        assert rejected(certificate, action__exact_after=time, action__steps_to_tolerance=time)


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.connected_watts_strogatz_graph(210, 4, 0.1, seed=1), {"protocol": "metropolis"}),
        (nx.star_graph(209), {"protocol": "metropolis"}),
        (nx.path_graph(210), {"protocol": "laplacian", "alpha": "0.50002"}),
    ],
    ids=["small world", "repeated eigenvalue", "slowest at the bottom"],
)
def test_sparse_symmetric_networks(graph, options):
    certificate = checked(graph, **options)
    matrix = np.full((210, 210), -1 / 210)
    for node, row in enumerate(certificate.schedule.steps[0].matrix):
        for column, entry in row:
            matrix[node, column] += float(entry)
    assert certificate["proof"]["rate"]["method"] == "sparse"
    assert certificate.rate.lo <= np.abs(np.linalg.eigvalsh(matrix)).max() <= certificate.rate.hi
    for factor in (1 - Fraction(1, 10**8), 1 + Fraction(1, 10**8)):
        radius = [str(Fraction(end) * factor) for end in certificate["proof"]["rate"]["radius"]]
        assert rejected(
            certificate, proof__rate__radius=radius, action__rate=["0", "1"], action__steps_to_tolerance=10**9
        )


def test_a_rate_does_not_stand_in_for_a_norm():
    certificate = checked(schedule_of([exact([[1, 3, 0], [2, 1, 1], [1, 0, 3]]) / 4]))
    assert rejected(certificate, proof__steps={"method": "norm"}, action__steps_to_tolerance=10**6)


def test_a_false_root_in_the_lifts_polynomial_is_rejected():
    certificate = checked(VEHICLES)
    proof = certificate["proof"]["lift_rate"]
    padded = np.convolve([int(x) for x in proof["polynomial"]], [-9, 10])
    forged = {
        **proof,
        "radius": ["9/10", "9/10"],
        "polynomial": list(map(str, padded)),
        "factors": [*proof["factors"], {"coefficients": ["-9", "10"], "multiplicity": 1}],
    }
    assert rejected(certificate, proof__lift_rate=forged, assumption__rate=["0.9", "0.9"])


@pytest.mark.parametrize("schedule", [ring(4), shifts(4, (0, 1), (0, 2)), shifts(13, (0, 1, 3))])
def test_every_figure_is_checked(schedule):
    assert_every_claim_is_checked(checked(schedule))


def test_a_very_unstable_circulant_has_a_narrow_rate():
    certificate = checked(nx.cycle_graph(14), protocol="laplacian", alpha=300)
    assert 1199 in certificate.rate and certificate.rate.hi - certificate.rate.lo <= Fraction(1, 10**9)


def test_a_prefix_with_no_lift_does_not_spoil_the_count():
    """The prefix levels the two pairs, which the period then keeps apart."""
    prefix = exact([[3, -1, 1, 1], [-1, 3, 1, 1], [1, 1, 1, 1], [1, 1, 1, 1]]) / 4
    certificate = checked(schedule_of([{"gossip": [[1, 2], [3, 4]], "alpha": "1/4"}], [prefix]))
    assert (certificate.rate, certificate.steps_to_tolerance) == ((1, 1), 21)


def test_dense_steps_multiply_exactly():
    rng = random.Random(0)
    dense = [
        exact([[Fraction(rng.randint(-9, 9), k) for _ in range(15)] for k in range(1, 16)]) for _ in "ab"
    ]
    dense[0][3] *= 0
    dynamics = updates.Dynamics(schedule_of(dense))
    assert updates.dense(dynamics.period_map) == (dense[1] @ dense[0]).tolist()
