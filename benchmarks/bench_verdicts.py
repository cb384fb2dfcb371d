"""`--verdict-only` and its gate on large networks, beside a float solve. Seconds are processor time."""

import sys
from dataclasses import replace
from pathlib import Path

import networkx as nx

from benchmarks.harness import Row, measure

PEER = Path(__file__).parent / "peers" / "float_rate.py"
OTHERS = (["cyclic"], ["random"], ["laplacian", "--alpha", "1/10"], ["neighbours"])


def side_by_side(path, protocol, status=0, repeats=5):
    """The median runs of the peer, `certify` and `verify`. They take turns, to meet the same load."""
    saved, command = path.with_suffix(".json"), [sys.executable, "-m", "exactsym"]
    turns = [
        ([sys.executable, PEER, path], 0),
        ([*command, "certify", path, "--protocol", *protocol, "--verdict-only", "-o", saved], status),
        ([*command, "verify", saved, "--schedule", path], status),
    ]
    rounds = [[measure(*turn, repeats=1) for turn in turns] for _ in range(repeats)]
    medians = (
        sorted(runs, key=lambda run: run.cpu_seconds)[repeats // 2] for runs in zip(*rounds, strict=True)
    )
    return [replace(run, seconds=run.cpu_seconds) for run in medians]


def rows(work, peer, certified, verified, timed=True):
    for name, run, most in (("certify", certified, 2), ("verify", verified, 3)):
        beside = f"{run.seconds / peer.seconds:.2f} x eigsh ({peer.seconds:.2f} s, {peer.megabytes:,.0f} MB)"
        yield Row(
            f"{work}: {name}",
            run,
            seconds=most * peer.seconds if timed else None,
            megabytes=6000,
            beside=beside,
        )


def run(folder):
    path, graph = folder / "world.edges", nx.connected_watts_strogatz_graph(50_000, 4, 0.1, seed=1)
    nx.write_edgelist(graph, path, data=False)
    for protocol in (["metropolis"], *OTHERS):
        status = int(protocol == ["neighbours"])
        yield from rows(f"50,000 nodes, {' '.join(protocol)}", *side_by_side(path, protocol, status))
    graph.add_edge(50_000, 50_001)
    nx.write_edgelist(graph, path, data=False)
    yield from rows("the same and an island, metropolis", *side_by_side(path, ["metropolis"], 1))
    # These show that the time is linear. Only their memory has a target.
    for size in (100_000, 1_000_000):
        nx.write_edgelist(nx.watts_strogatz_graph(size, 10, 0.1, seed=1), path, data=False)
        work = f"{size:,} nodes, {5 * size:,} edges, metropolis"
        yield from rows(work, *side_by_side(path, ["metropolis"], repeats=1), timed=False)
