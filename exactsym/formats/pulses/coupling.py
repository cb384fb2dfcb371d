"""A device's coupling graph, as ZZ terms."""

from exactsym.core.errors import InputError, quoted
from exactsym.formats.pulses.qiskit_device import is_device, read_device
from exactsym.formats.sources import read_graph


def coupling_terms(graph: object) -> list[str]:
    """ZZ on each edge of any graph that `certify` reads, or of a Qiskit `CouplingMap` or `Target`."""
    graph = read_device(graph).couplings or [] if is_device(graph) else graph
    graph = list(graph.get_edges()) if hasattr(graph, "get_edges") else graph
    if isinstance(graph, list | tuple) and all(hasattr(pair, "__len__") and len(pair) == 2 for pair in graph):
        graph = [list(pair) for pair in graph]
    edges = read_graph(graph, first=0).labelled_edges
    for node in (node for edge in edges for node in edge):
        if not isinstance(node, int) or node < 0:
            raise InputError(
                f"the node {quoted(node)} is not a qubit; number the nodes as the qubits, from 0"
            )
    if not edges:
        raise InputError("the graph has no edges; list the coupled pairs, such as 0 1")
    return [f"Z{min(edge)} Z{max(edge)}" for edge in edges]
