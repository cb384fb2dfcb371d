"""Push-sum, and links that drop, on 1,000 nodes. NumPy checks each rate."""

import json

import networkx as nx
import numpy as np

from benchmarks.harness import Row, exactsym

NODES = 1000


def _laplacian(edges):
    matrix = np.zeros((NODES, NODES))
    for a, b in edges:
        matrix[[a, b, a, b], [a, b, b, a]] += 1, 1, -1, -1
    return matrix


def _mean_square(parts, on):
    """Of the step `I - sum b A`, where each part is a weight and its edges, and is on with that chance."""
    mean, variance = np.eye(NODES), np.zeros((NODES, NODES))
    for weight, edges in parts:
        nodes = sorted({node for edge in edges for node in edge})
        corner = np.ix_(nodes, nodes)
        block = weight * _laplacian(edges)[corner]
        mean[corner] -= on * block
        variance[corner] += on * (1 - on) * block @ block
    return np.linalg.eigvalsh(mean @ mean + variance - 1 / NODES)[-1]


def _matchings(graph):
    colours = nx.greedy_color(nx.line_graph(graph))
    return [[edge for edge, c in colours.items() if c == colour] for colour in set(colours.values())]


def _row(work, folder, figure, truth, *arguments):
    saved = folder / "certificate.json"
    measured = exactsym("certify", *arguments, "-o", saved, repeats=1)
    low, high = map(float, json.loads(saved.read_text())["action"][figure])
    assert low - 1e-9 <= truth <= high + 1e-9
    checked = exactsym("verify", saved, repeats=1)
    return Row(work, measured, 60, 2000, f"`verify`: {checked.seconds:.2f} s, {checked.megabytes:,.0f} MB")


def run(folder):
    graph = nx.connected_watts_strogatz_graph(NODES, 6, 0.2, seed=1)
    nx.write_edgelist(graph, edges := folder / "world.edges", data=False)
    links = [(1 / (1 + max(graph.degree[a], graph.degree[b])), [(a, b)]) for a, b in graph.edges]
    flags = "--protocol", "metropolis", "--loss", "0.1"
    yield _row("`--loss 0.1`", folder, "mean_square_rate", _mean_square(links, 0.9), edges, *flags)

    matchings = _matchings(graph)
    network = {"protocol": "laplacian", "alpha": "1/5", "matchings": matchings, "activation": "1/2"}
    (path := folder / "matcha.json").write_text(json.dumps({"network": network}))
    truth = _mean_square([(0.2, pairs) for pairs in matchings], 0.5)
    yield _row(f"{len(matchings)} matchings, with negative entries", folder, "mean_square_rate", truth, path)

    shares = nx.to_numpy_array(graph, nodelist=range(NODES)) + np.eye(NODES)
    truth = np.sort(np.abs(np.linalg.eigvals(shares / shares.sum(0))))[-2]
    flags = "--protocol", "push-sum", "--undirected", "--effort", 10
    yield _row("`--protocol push-sum --effort 10`", folder, "rate", truth, edges, *flags)
