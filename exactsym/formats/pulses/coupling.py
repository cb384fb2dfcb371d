"""A device's coupling graph, as ZZ terms."""

from collections.abc import Mapping
from typing import Any

from exactsym.errors import InputError, quoted
from exactsym.formats.bare import networks_in
from exactsym.formats.contents import read_content
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions
from exactsym.formats.sources import place_of, read_graph


def _pairs_in(content: object) -> list[list[int]]:
    """Two edges look like a 2x2 matrix. That of two coupled qubits, [[0, 1], [1, 0]], reads the same."""
    if not isinstance(content, Matrices) or content.size != 2 or content.names or len(content.stack) != 1:
        return []
    rows = [[row.get(column, 0) for column in range(2)] for row in content.stack[0].rows]
    return [[int(x) for x in row] for row in rows] if all(x == int(x) for row in rows for x in row) else []


def coupling_terms(graph: Any) -> list[str]:
    """ZZ on each edge of any graph that `certify` reads, or of a Qiskit `CouplingMap`."""
    graph = list(graph.get_edges()) if hasattr(graph, "get_edges") else graph
    if isinstance(graph, list | tuple) and all(hasattr(pair, "__len__") and len(pair) == 2 for pair in graph):
        edges = read_graph([list(pair) for pair in graph]).labelled_edges
    else:
        with place_of(graph):
            content = read_content(graph, ReadOptions())
            if pairs := _pairs_in(content):
                return coupling_terms(pairs)
            networks = [] if isinstance(content, Mapping) else networks_in(content, ReadOptions())
            if len(networks) != 1:
                raise InputError("it is not one graph; give a list of edges, or one adjacency matrix")
        (network,) = networks
        # Elsewhere a matrix's rows count from 1, but qubits always count from 0.
        edges = (
            list(network.edges)
            if isinstance(content, Matrices) and not content.names
            else network.labelled_edges
        )
    for node in (node for edge in edges for node in edge):
        if not isinstance(node, int) or node < 0:
            raise InputError(
                f"the node {quoted(node)} is not a qubit; number the nodes as the qubits, from 0"
            )
    if not edges:
        raise InputError("the graph has no edges; list the coupled pairs, such as 0 1")
    return [f"Z{min(edge)} Z{max(edge)}" for edge in edges]
