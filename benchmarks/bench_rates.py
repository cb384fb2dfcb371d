"""Rates and rounds on large networks: `certify`, then the whole of `verify`, beside a float solve.

Each of these long commands runs once.
"""

import json
import random
from fractions import Fraction

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks.bench_networks import float_solve, metropolis
from benchmarks.harness import Row, exactsym, ring_file


def random_gossip(size, edges):
    """`E[W^T W]`, when one link is drawn and its ends average."""
    laplacian = nx.laplacian_matrix(nx.Graph(edges), range(size))
    return (sparse.eye_array(size) - laplacian / (2 * len(edges))).tocsr()


def cyclic(size, edges):
    period = np.eye(size)
    for pair in map(list, edges):
        period[pair] = period[pair].mean(axis=0)
    return sparse.csr_array(period)


def geometric(size, radius):
    graph = nx.random_geometric_graph(size, radius, seed=1)
    return nx.convert_node_labels_to_integers(graph.subgraph(max(nx.connected_components(graph), key=len)))


MATRICES = {"metropolis": metropolis, "random": random_gossip, "cyclic": cyclic}
DEFAULT, PERIODS = {"seconds": 30, "megabytes": 2000}, {"seconds": 60}


def networks():
    """Each with its protocol, its effort and its targets."""
    yield "ring of 200", nx.cycle_graph(200), "cyclic", 1, DEFAULT
    yield "4-regular, 3,000", nx.random_regular_graph(4, 3000, seed=1), "metropolis", 1, DEFAULT
    crowded = nx.random_regular_graph(20, 4000, seed=1)
    world, plane = nx.connected_watts_strogatz_graph(10_000, 4, 0.1, seed=1), geometric(10_000, 0.022)
    for name, graph in (
        ("20-regular, 4,000", crowded),
        ("small world, 10,000", world),
        ("geometric, 10,000", plane),
    ):
        for protocol in ("metropolis", "random"):
            yield name, graph, protocol, 1, DEFAULT
    yield "4-regular, 10,000", nx.random_regular_graph(4, 10_000, seed=1), "metropolis", 1, DEFAULT
    yield "4-regular, 1,000", nx.random_regular_graph(4, 1000, seed=1), "cyclic", 10, PERIODS
    yield "ring of 1,000", nx.cycle_graph(1000), "cyclic", 10, PERIODS


def both_sides(work, arguments, saved, targets, beside=""):
    found = exactsym("certify", *arguments, "-o", saved, repeats=1)
    confirmed = exactsym("verify", saved, "--json", repeats=1)
    assert confirmed.json()["unchecked"] == []
    return [
        Row(f"`{command}`: {work}", run, **targets, beside=f"{run.cpu_seconds:.1f} s of processor; {beside}")
        for command, run in (("certify", found), ("verify", confirmed))
    ]


def run(folder):
    path, saved = folder / "network.edges", folder / "certificate.json"
    for name, graph, protocol, effort, targets in networks():
        nx.write_edgelist(graph, path, data=False)
        estimate, beside = float_solve(folder, MATRICES[protocol](len(graph), list(graph.edges)))
        arguments = path, "--protocol", protocol, "--effort", effort
        yield from both_sides(f"{name}, {protocol}", arguments, saved, targets, beside)
        action = json.loads(saved.read_text())["action"]
        low, high = map(float, action["rate"] or action["mean_square_rate"])
        estimate **= 1 / (graph.number_of_edges() if protocol == "cyclic" else 1)
        assert low - 1e-6 <= estimate <= high + 1e-6 and high - low <= (1 - high) / 100, (low, estimate, high)
        assert action["steps_to_tolerance"]
    alpha = Fraction(random.Random(0).randrange(10**2999, 10**3000), 2 * 10**3000)
    yield from both_sides("5 nodes, 3,000 digits", [ring_file(folder, 5, str(alpha))], saved, {"seconds": 20})
