import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import exactsym
from tests import naive_matrices as naive
from tests.naive_matrices import average, exact, schedule_of
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

STALE = exact([["2/3", "1/3"], ["1/2", "1/2"]])
FLIP = exact([[0, 1, 0], ["1/2", 0, "1/2"], [0, 1, 0]])
LEADERS = exact([[1, 0, 0], ["1/3", "1/3", "1/3"], [0, 0, 1]])
OVERSHOOT = exact([["-1/4", "5/4"], ["5/4", "-1/4"]])
# Its radius is 1/2, and it first enlarges some errors several times over.
TRANSIENT = (
    average(3)
    + np.outer([1, -1, 0], [1, 1, -2]) * 3
    + (exact(np.eye(3, dtype=int).tolist()) - average(3)) / 2
)


def random_matrix(rng, size):
    kind = rng.choice(
        [naive.doubly_stochastic, naive.row_stochastic, naive.row_stochastic, naive.signed, naive.signed]
    )
    return kind(rng, size).T if rng.random() < 0.05 else kind(rng, size)


def late_maps(period, prefix):
    """The maps to each time of a very late period, exactly but for rounding to 2^-400."""
    power = naive.over_period(period)
    for _ in range(20):
        power = power @ power
        if np.abs(power).max() > 10**40:
            break
        power = np.vectorize(lambda x: Fraction(round(x * 2**400), 2**400), otypes=[object])(power)
    start = power @ naive.over_period(prefix) if prefix else power
    return [total @ start for total in naive.maps(period, [], len(period) + 1)]


@pytest.mark.parametrize("seed", range(2))
def test_random_matrices_against_iteration(seed):
    rng, seen = random.Random(seed), Counter()
    for _ in range(120):
        size = rng.randint(2, 4)
        period = [random_matrix(rng, size) for _ in range(rng.choice((1, 1, 2, 3)))]
        prefix = [random_matrix(rng, size) for _ in range(rng.choice((0, 0, 0, 1, 2)))]
        certificate, late = checked(schedule_of(period, prefix)), late_maps(period, prefix)
        assert certificate.symmetrizes == all(np.abs(total - average(size)).max() < 1e-9 for total in late)
        witness = certificate.witness or {"kind": None}
        if witness["kind"] == "biased":
            assert np.abs(late[0] - exact([witness["limit"]] * size)).max() < 1e-9
        if "state" in witness:
            state = exact([witness["state"]])[0]
            assert np.abs(late[0] @ state - state.mean()).max() > 1e-3
        naive.assert_figures(certificate, period, prefix, average(size))
        seen[witness["kind"]] += 1
    assert set(seen) == {None, "sums", "biased", "classes", "unstable"}


@pytest.mark.parametrize(
    ("period", "prefix", "kind", "words"),
    [
        ([STALE], [], "biased", "3/5, 2/5"),
        ([STALE.T], [], "sums", "transposed"),
        ([STALE * Fraction(9, 10)], [], "sums", "9/10"),
        ([exact([[1, 0], ["1/2", "1/2"]])], [], "biased", "node 2 is lost"),
        ([FLIP], [], "classes", "oscillate"),
        ([LEADERS], [], "classes", "never hears"),
        ([OVERSHOOT], [], "unstable", "gain"),
        ([average(2)], [STALE], "biased", "prefix"),
        ([FLIP], [LEADERS], "classes", "oscillate"),
        ([OVERSHOOT], [STALE], "unstable", "gain"),
        ([{"gossip": [[1, 2]]}, LEADERS], [], "biased", "node 3 counts for 1,"),
        ([TRANSIENT], [], None, ""),
        ([STALE], [average(2)], None, ""),
        ([OVERSHOOT], [{"gossip": [[1, 2]]}], None, ""),
        ([STALE], [exact([["5/6", 0], [0, "5/4"]])], None, ""),
        ([average(2)], [STALE.T], None, ""),
        ([STALE, average(2)], [], "biased", "7/12"),
        ([average(2), OVERSHOOT], [], None, ""),
        ([OVERSHOOT / 3 + average(2) * 2 / 3], [exact([[1, 1], [0, 0]]), STALE.T], None, ""),
    ],
)
def test_each_fault_is_named_and_checked(period, prefix, kind, words):
    certificate = checked(schedule_of(period, prefix))
    witness = certificate.witness or {"kind": None, "text": ""}
    assert witness["kind"] == kind and words in witness["text"]
    assert certificate.assumption_holds is None
    # A count with room to spare stays true when it is halved.
    assert_every_claim_is_checked(certificate, ignore=["action.steps_to_tolerance"] * (kind is None))


def test_a_transient_is_accounted_for():
    certificate = checked(schedule_of([TRANSIENT]))
    errors = naive.assert_figures(certificate, [TRANSIENT], [], average(3))
    assert certificate.rate == (0.5, 0.5) and errors.max() > 5 and errors[21] > 1e-6
    data = certificate.to_dict()
    for path, value in [("action.steps_to_tolerance", 21), ("proof.steps.growth.squares", [])]:
        assert not exactsym.verify(resealed(changed(data, path, value))).valid


@pytest.mark.parametrize("size", [4, 20])
@pytest.mark.parametrize(("nudge", "verdict"), [(-1, "certified"), (0, "refuted"), (1, "refuted")])
def test_the_edge_of_stability(size, nudge, verdict):
    alpha = Fraction(2, size) + Fraction(nudge, 10**30)
    assert checked(nx.star_graph(size - 1), protocol="laplacian", alpha=alpha).verdict == verdict


def test_a_rotation_by_an_irrational_angle_never_settles():
    # The eigenvalues are 1 and (1 +- 4 sqrt(-3))/7, of modulus 1.
    first = [Fraction(3, 7), Fraction(6, 7), Fraction(-2, 7)]
    certificate = checked(schedule_of([exact([first[-k:] + first[:-k] for k in range(3)])]))
    assert certificate.witness["kind"] == "unstable" and certificate.rate.lo == 1


def test_large_networks_are_decided_by_their_graphs():
    size = 1500
    limit = checked(nx.star_graph(size - 1), protocol="neighbours").witness["limit"]
    assert limit[:2] == [str(Fraction(size, 3 * size - 2)), str(Fraction(2, 3 * size - 2))]
    assert checked(nx.path_graph(size), protocol="laplacian", alpha="0.6").witness["kind"] == "unstable"
    one_way = nx.cycle_graph(size, nx.DiGraph)
    one_way.add_edge(0, 700)
    certificate = checked(one_way, protocol="neighbours")
    assert (certificate.witness["kind"], certificate.witness["limit"]) == ("biased", None)


def test_the_claim_assumption():
    assert checked(schedule_of([STALE], claim="assumption")).verdict == "refuted"
    certificate = checked(schedule_of([TRANSIENT], claim="assumption"))
    assert certificate.verdict == "unknown" and any(
        'claim="symmetrizes"' in note for note in certificate.notes
    )


@pytest.mark.parametrize(
    "settings",
    [{"order": "fair", "window": 2}, {"time": "continuous"}, {"action": "regular"}, {"group": "S1 x S1"}],
)
def test_what_is_not_decided_says_why(settings):
    certificate = checked(schedule_of([STALE], **settings))
    assert certificate.verdict == "unknown" and any("no lift" in note for note in certificate.notes)
    data = changed(changed(certificate.to_dict(), "verdict", "certified"), "action.symmetrizes", True)
    assert not exactsym.verify(resealed(changed(data, "proof.roots", [0]))).valid


def test_bad_sums_are_refuted_among_random_steps():
    choices = [{"matrix": STALE.T.tolist()}, {"gossip": [[1, 2]]}]
    assert (
        checked(exactsym.Schedule("S2", [{"random": choices}], claim="symmetrizes")).witness["kind"] == "sums"
    )


@pytest.mark.parametrize("matrix", [STALE, FLIP, LEADERS, OVERSHOOT])
def test_no_choice_of_hints_certifies_a_faulty_matrix(matrix):
    data = checked(schedule_of([matrix])).to_dict()
    data |= {"verdict": "certified", "witness": None}
    data["action"] |= {"symmetrizes": True, "rate": None, "classes": None}
    stable = {"method": "norm", "radius": ["0", "9/10"]}
    for roots in ([], [0], [1], [0, 1], [0, 0]):
        for hints in ({}, {"rate": stable}, {"after_prefix": stable}, {"agreed": ["1/2", "1/2"]}):
            forged = {**data, "proof": {"group": None, "roots": roots, **hints}}
            assert not exactsym.verify(resealed(forged)).valid
