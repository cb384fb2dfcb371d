"""Link failures, against every set of links."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from exactsym import Schedule, certify, verify
from exactsym.analyses.failures.cuts import small_cut
from exactsym.core.budgets import Budget
from tests import every_run, oracle
from tests.support import allow, assert_every_claim_is_checked, changed, checked, resealed


def exchange(size, pair, alpha):
    swap = list(range(size))
    swap[pair[0]], swap[pair[1]] = pair[1], pair[0]
    return {g: w for g, w in ((tuple(range(size)), 1 - alpha), (tuple(swap), alpha)) if w}


def subsets(links, most):
    return (set(each) for size in range(most + 1) for each in combinations(sorted(links), size))


def agrees(certificate, links, most, works):
    assert bool(certificate) is all(map(works, subsets(links, most)))
    if not certificate:
        named = set(map(tuple, certificate.witness["links"]))
        assert certificate.verdict == "refuted" and len(named) <= most and not works(named)


def matching(rng, size):
    points = rng.sample(range(size), size)
    return [tuple(sorted(points[k : k + 2])) for k in range(0, size - 1, 2)]


@pytest.mark.parametrize("seed", range(60))
def test_matchings_with_outright_swaps(seed):
    rng = random.Random(seed)
    size, most = rng.randint(3, 6), rng.randint(1, 2)
    rounds = [(matching(rng, size), Fraction(rng.choice([1, 1, 2]), 2)) for _ in range(rng.randint(2, 6))]

    def matrix(pairs, alpha, failed=()):
        result = np.eye(size, dtype=int) * Fraction(1)
        for pair in set(pairs) - set(failed):
            result = np.array(oracle.matrix(exchange(size, pair, alpha))) @ result
        return result

    def works(failed):
        period = np.linalg.multi_dot([matrix(*each, failed).astype(float) for each in reversed(rounds)])
        return np.allclose(np.linalg.matrix_power(period, 2**16), 1 / size)

    steps = [
        [
            {"gossip": pairs, "alpha": alpha},
            {"matrix": matrix(pairs, alpha).tolist()},
            {"weights": {"e": 1 - alpha, "".join(map(str, pairs)): alpha}},
        ][seed % 3]
        for pairs, alpha in rounds
    ]
    claim = "assumption" if seed % 6 == 0 else "symmetrizes"
    certificate = checked(Schedule(f"S{size}", steps, base=0, claim=claim), failures=most)
    agrees(certificate, {pair for pairs, _ in rounds for pair in pairs}, most, works)


@pytest.mark.parametrize("seed", range(40))
def test_random_gossip_with_outright_swaps(seed):
    rng = random.Random(seed)
    pairs, most = list(combinations(range(4), 2)), rng.randint(1, 2)
    draws = [
        [(rng.choice(pairs), Fraction(rng.choice([1, 1, 2]), 2)) for _ in range(rng.randint(1, 4))]
        for _ in range(rng.randint(1, 3))
    ]

    def works(failed):
        steps = [[(1, exchange(4, pair, alpha * (pair not in failed))) for pair, alpha in s] for s in draws]
        return all(every_run.can_spread(steps, x, frozenset(range(4)), tuple.index) for x in range(4))

    steps = [{"random": [{"gossip": [pair], "alpha": alpha} for pair, alpha in step]} for step in draws]
    certificate = checked(Schedule("S4", steps, base=0, claim="symmetrizes"), failures=most)
    agrees(certificate, {pair for step in draws for pair, _ in step}, most, works)


@pytest.mark.parametrize("seed", range(30))
def test_any_weights(seed):
    rng = random.Random(seed)
    elements = oracle.elements_of("S4")
    steps = [oracle.random_step(rng, elements, 4) for _ in range(3)]

    def cycle_of(g, x):
        points = [x]
        while g[points[-1]] != x:
            points.append(g[points[-1]])
        return {tuple(sorted((point, g[point]))) for point in points}

    def works(failed):
        left = [{} for _ in steps]
        for old, new in zip(steps, left, strict=True):
            for g, weight in old.items():
                rest = tuple(x if cycle_of(g, x) & failed else g[x] for x in range(4))
                new[rest] = new.get(rest, 0) + weight
        return oracle.least_window(elements, [], left) is not None

    certificate = checked(Schedule("S4", map(oracle.table, steps), base=0), failures=1)
    agrees(certificate, set(combinations(range(4), 2)), 1, works)


@pytest.mark.parametrize("seed", range(40))
def test_the_cut_is_a_least_one(seed):
    graph = nx.gnm_random_graph(12, 20 + seed, seed)
    edges, least = list(graph.edges), nx.edge_connectivity(graph)
    cut = small_cut([list(graph)], edges, 4, Budget(10**6, ""))
    assert (None if cut is None else len(cut)) == (least if least <= 4 else None)
    graph.remove_edges_from(edges[number] for number in cut or ())
    assert nx.is_connected(graph) is (cut is None)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"protocol": "random"},
        {"protocol": "fair", "window": 20},
        {"protocol": "metropolis"},
        {"protocol": "laplacian", "alpha": "7/20"},
    ],
)
def test_the_petersen_graph_survives_two_and_not_three(options):
    two, three = (checked(nx.petersen_graph(), failures=most, **options) for most in (2, 3))
    assert (two.verdict, len(three.witness["links"])) == ("certified", 3)


def test_a_failure_can_break_a_graph_that_stays_connected():
    steps = [{"gossip": [[1, 2]]}, {"gossip": [[2, 3], [1, 3]], "alpha": 1}, {"gossip": [[1, 2]]}]
    certificate = checked(Schedule("S3", steps), failures=1)
    assert certificate.assumption_holds and certificate.verdict == "refuted"
    assert_every_claim_is_checked(certificate)


RING = [["1/2" if x == y else "1/4" if (x - y) % 2 else 0 for y in range(4)] for x in range(4)]
COMPLETE = [["2/5" if x == y else "1/5" for y in range(4)] for x in range(4)]
PATH, TWICE = ({"gossip": [[1, 2], second], "alpha": 1} for second in ([2, 3], [1, 2]))


@pytest.mark.parametrize(
    ("source", "link"),
    [
        # What is left is lifted to swaps alone, so the parity alternates.
        ({"group": "S4", "step": [{"matrix": RING}, {"gossip": [[1, 3]]}]}, [1, 3]),
        ({"group": "S4", "step": [{"matrix": COMPLETE}]}, [1, 2]),
        # The flow jumps by a 3-cycle, or by e, and not by the two swaps.
        ({"group": "S3", "time": "continuous", "step": [PATH, {"gossip": [[1, 3]]}]}, [1, 3]),
        (
            {
                "group": "S3",
                "time": "continuous",
                "claim": "symmetrizes",
                "step": [TWICE, {"gossip": [[1, 3], [2, 3]]}],
            },
            [1, 3],
        ),
    ],
)
def test_connected_links_are_not_enough_unless_each_gives_its_swap(source, link):
    certificate = checked(source, failures=1)
    assert (certificate.verdict, certificate.witness["links"]) == ("refuted", [link])
    forged = certificate.to_dict() | {"verdict": "certified", "witness": None}
    forged = changed(changed(forged, "failures.holds", True), "proof.failures", {"cases": []})
    assert verify(resealed(forged)).reason == "a set of links has no proof"


def test_a_lift_that_keeps_weight_on_e_needs_only_connectivity():
    certificate = checked(nx.petersen_graph(), protocol="metropolis", claim="assumption", failures=2)
    assert certificate.verdict == "certified" and certificate["proof"]["failures"] == {"cases": []}


def test_one_way_weights_are_biased_by_any_failure():
    rows = [["1/2", "1/2", 0], [0, "1/2", "1/2"], ["1/2", 0, "1/2"]]
    certificate = checked(Schedule("S3", [{"matrix": rows}], claim="symmetrizes"), failures=1)
    assert certificate.symmetrizes and len(certificate.witness["links"]) == 1


def test_a_schedule_that_fails_intact_names_no_links():
    certificate = checked(Schedule("S4", [{"gossip": [[1, 2], [3, 4]]}]), failures=2)
    assert certificate.witness["links"] == [] and "even when no link does" in certificate.witness["text"]
    assert_every_claim_is_checked(certificate)


def test_too_many_sets_is_unknown_and_names_the_flag(monkeypatch):
    allow(monkeypatch, "LINK_FAILURES", 10_000)
    schedule = Schedule("S4", [{"uniform": [list(g) for g in oracle.elements_of("S4")]}], base=0)
    certificate = checked(schedule, failures=2)
    assert certificate.verdict == "unknown" and any("effort=" in note for note in certificate.notes)
    assert certify(schedule, failures=2, effort=100).verdict == "certified"


def test_jobs_do_not_change_the_certificate():
    schedule = Schedule("S4", [{"uniform": [list(g) for g in oracle.elements_of("S4")]}], base=0)
    assert certify(schedule, failures=2, jobs=2) == checked(schedule, failures=2)
