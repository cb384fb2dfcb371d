"""Networks and mixing matrices, each beside a float eigenvalue solve that proves nothing.

EXACTSYM_TOPOLOGY_ZOO names a folder of GML or GraphML files from the Internet Topology Zoo.
"""

import os
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks.harness import Row, exactsym, measure
from exactsym import example
from exactsym.formats.sources import read_graph

ZOO = "EXACTSYM_TOPOLOGY_ZOO"
# A whole process too, but with the matrix already built. Each prints the second largest modulus.
DENSE = """
import sys, numpy as np
W = np.load(sys.argv[1])
print(max(abs((np.linalg.eigvalsh if (W == W.T).all() else np.linalg.eigvals)(W - 1 / len(W)))))
"""
SPARSE = """
import sys, numpy as np
from scipy.sparse import linalg, load_npz
W = load_npz(sys.argv[1])
start = np.random.default_rng(0).random(W.shape[0])
print(min(abs(linalg.eigsh(W, k=2, v0=start, tol=1e-6, return_eigenvectors=False))))
"""


def metropolis(size, edges):
    first, second = np.array(edges).T
    degrees = np.bincount([*first, *second], minlength=size)
    upper = sparse.coo_array(
        (1 / (1 + np.maximum(degrees[first], degrees[second])), (first, second)), (size, size)
    )
    links = (upper + upper.T).tocsr()
    return (links + sparse.diags_array(1 - links.sum(1))).tocsr()


def float_solve(folder, matrix):
    """The float rate, and the words for the table."""
    if matrix.shape[0] <= 2000:
        np.save(path := folder / "floats.npy", matrix.toarray())
        solver, script = "NumPy, dense", DENSE
    else:
        sparse.save_npz(path := folder / "floats.npz", matrix)
        solver, script = "SciPy eigsh", SPARSE
    # On one thread, as the command is.
    run = measure(["env", "OPENBLAS_NUM_THREADS=1", sys.executable, "-c", script, path])
    return float(run.output), f"float eigenvalues ({solver}): {run.cpu_seconds:.2f} s of processor"


def check_rate(certificate, estimate):
    low, high = map(Fraction, certificate["action"]["rate"])
    assert high - low <= Fraction(1, 10**9), (low, high)
    assert low - 1e-9 <= estimate <= high + 1e-9, (low, estimate, high)


def small_world(folder, size):
    """Twice as many edges as nodes."""
    graph, path = nx.connected_watts_strogatz_graph(size, 4, 0.2, seed=1), folder / f"world{size}.edges"
    nx.write_edgelist(graph, path, data=False)
    return path, metropolis(size, list(graph.edges))


def zoo(folder):
    if not os.environ.get(ZOO):
        print(f"Skipping the Topology Zoo: set {ZOO} to a folder of its files.", file=sys.stderr)
        return
    paths = sorted(path for path in Path(os.environ[ZOO]).iterdir() if path.suffix in (".gml", ".graphml"))
    if not paths:
        raise RuntimeError(f"{ZOO} names a folder with no .gml or .graphml file")
    for path in paths:
        network = read_graph(path)
        matrix = metropolis(network.points.count, network.edges)
        connected = nx.is_connected(nx.from_scipy_sparse_array(matrix))
        estimate, beside = float_solve(folder, matrix)
        run = exactsym("certify", path, "--protocol", "metropolis", "--json", status=0 if connected else 1)
        if connected:
            check_rate(run.json(), estimate)
        work = f"{path.stem}, {network.points.count} nodes: {'Metropolis rate' if connected else 'refuted'}"
        yield Row(work, run, seconds=5, beside=beside)


def butterfly(folder):
    path, nodes, period = folder / "butterfly.toml", np.arange(1024), sparse.eye_array(1024).tocsr()
    path.write_text(example("butterfly", size=1024))
    for level in range(10):
        period = (period + period[nodes ^ 2**level]) / 2
    run = exactsym("certify", path, "--json")
    assert run.json()["action"]["exact_after"] == 10
    return Row(
        "1,024-node butterfly: exact after 10 steps", run, seconds=10, beside=float_solve(folder, period)[1]
    )


def run(folder):
    yield from zoo(folder)
    yield butterfly(folder)

    path, matrix = small_world(folder, 1000)
    estimate, beside = float_solve(folder, matrix)
    rate = exactsym("certify", path, "--protocol", "metropolis", "--json")
    check_rate(rate.json(), estimate)
    yield Row("1,000 nodes: Metropolis rate 1e-9 wide", rate, seconds=30, beside=beside)
