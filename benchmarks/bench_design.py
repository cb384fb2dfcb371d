"""`design` on graphs of 50 nodes. NumPy checks the rate of the weights."""

from fractions import Fraction

import networkx as nx
import numpy as np

from benchmarks.harness import Row, exactsym


def run(folder):
    graphs = {
        "a small world": nx.connected_watts_strogatz_graph(50, 4, 0.2, seed=1),
        "a dense random graph": nx.gnp_random_graph(50, 0.5, seed=1),
    }
    for name, graph in graphs.items():
        nx.write_edgelist(graph, folder / "design.edges", data=False)
        measured = exactsym("design", folder / "design.edges", "--json")
        found = measured.json()
        weights = np.array([[float(Fraction(entry)) for entry in row] for row in found["weights"]])
        gap = np.abs(np.linalg.eigvalsh(weights - 1 / 50)).max() - float(found["best_possible"])
        assert 0 <= gap <= 1e-5
        rounds = "{} rounds, and Metropolis {}".format(
            *(x["steps_to_tolerance"] for x in (found, found["metropolis"]))
        )
        yield Row(
            f"design for {name} of 50 nodes", measured, 30, None, f"{rounds}; within {gap:.0e} of the bound"
        )
