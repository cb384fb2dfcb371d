"""A weighted graph as a mixing matrix, and a matrix as a graph."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactsym.core.errors import InputError, located, quoted
from exactsym.exact.balancing import Sparse
from exactsym.formats.cells import rough_value
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.reading import Graph, Reading
from exactsym.formats.remarks import Doubt, Question, Remark, Said
from exactsym.schedules.network import nodes_in_order
from exactsym.schedules.written_matrix import PRECISIONS, Entries

_NAMES = ("weight", "weights", "w", "value", "val", "data", "x", "probability", "prob", "3")
# Floats only choose the reading, which a note states; two decimals on a few entries are off by this much.
_ABOUT = 0.05


def _named(graph: Graph) -> str | None:
    return next((name for usual in _NAMES for name in graph.attributes if name.lower() == usual), None)


def mixing_attribute(graph: Graph, asked: bool) -> str | None:
    """The attribute that holds the mixing weights. Unless the user `asked`, they must look the part."""
    named = _named(graph)
    if named and (asked or _looks_like_mixing(graph, named)):
        return named
    found = [name for name in graph.attributes if name != named and _looks_like_mixing(graph, name)]
    found = found or (list(graph.attributes) if asked else [])
    if len(found) > 1 or (found and named):
        raise InputError(
            f"it is ambiguous: the {graph.part} {quoted(found[-1])} may hold the mixing weights; give "
            "the one that does the name weight, or use only the edges, as with --protocol cyclic"
        )
    if asked and not found:
        raise InputError("the edges have no weights; give each one, or use another --protocol")
    return found[0] if found else None


def _as_arcs(graph: Graph) -> Graph:
    """If an undirected graph lists a link from both ends, the two weights are one."""
    listed = set(graph.links) if graph.directed is False else set()
    if not any(a != b and (b, a) in listed for a, b in listed):
        return graph
    return replace(
        graph, directed=True, two_way={k for k, (a, b) in enumerate(graph.links) if (b, a) not in listed}
    )


def _rough(values: Sequence[object]) -> list[float]:
    return [0.0 if math.isnan(value) else value for value in map(rough_value, values)]


def _looks_like_mixing(graph: Graph, name: str) -> bool:
    weights = _rough(graph.attributes[name])
    if graph.is_matrix and any(weight != 1 for weight in weights):
        return True
    looped = {a for (a, b), weight in zip(graph.links, weights, strict=True) if a == b and weight < 1}
    # Weights of 1 are how many programs write a graph that has none.
    if all(weight.is_integer() for weight in weights):
        return False
    graph = _as_arcs(graph)
    count = len(set(graph.nodes).union(*graph.links))
    if len(looped) == count:
        return True
    if graph.directed is not False and 2 * _balanced(graph, weights, mirrored=False) > count:
        return True
    # With 1/2 on each edge, every node of degree 2 sums to 1 by chance, so a bare majority says little.
    most = count / 2 if looped else 2 * count / 3
    return not graph.directed and _balanced(graph, weights, mirrored=True) > most


def _balanced(graph: Graph, weights: Sequence[float], mirrored: bool) -> int:
    """At how many nodes the weights sum to about 1, inward or else outward."""
    inward: dict[str, float] = defaultdict(float)
    outward: dict[str, float] = defaultdict(float)
    for place, ((sender, receiver), weight) in enumerate(zip(graph.links, weights, strict=True)):
        inward[receiver] += weight
        outward[sender] += weight
        if sender != receiver and (mirrored or place in graph.two_way):
            inward[sender] += weight
            outward[receiver] += weight
    return max(sum(abs(total - 1) <= _ABOUT for total in sums.values()) for sums in (inward, outward))


def zero_weights(graph: Graph) -> list[Remark]:
    name = _named(graph)
    for link, value in zip(graph.links, graph.attributes[name] if name else (), strict=False):
        if rough_value(value) == 0 and link[0] != link[1]:
            return [Doubt.ZERO_WEIGHT(*link)]
    return []


def as_matrix(reading: Reading, graph: Graph, name: str, undirected: bool) -> tuple[Reading, Matrices]:
    """An edge from a to b is the entry in row b and column a."""
    says_undirected, graph = graph.directed is False, _as_arcs(graph)
    values, listed = graph.attributes[name], set(graph.links)
    mirrored = graph.directed is False
    once = [(a, b) for a, b in listed if (b, a) not in listed]
    if graph.directed is None and not undirected and len(once) == sum(a != b for a, b in listed) > 0:
        both, one = (_balanced(graph, _rough(values), mirrored=each) for each in (True, False))
        mirrored = both > one
        if both == one:
            reading = reading.adding(others=[Question.ONE_WAY()])
    nodes = nodes_in_order(graph.nodes, graph.links)
    point = {node: k for k, node in enumerate(nodes)}
    rows: Sparse = [{} for _ in nodes]
    entries, repeats = Entries(), 0
    for place, ((a, b), value) in enumerate(zip(graph.links, values, strict=True)):
        try:
            weight = entries.read(value)
        except InputError:
            with located(f"the weight of the edge from {quoted(a)} to {quoted(b)}"):
                raise
        i, j = point[b], point[a]
        repeats += j in rows[i]
        rows[i][j] = rows[i][j] + weight if j in rows[i] else weight
        if i != j and (mirrored or place in graph.two_way or (undirected and (b, a) not in listed)):
            rows[j][i] = rows[j][i] + weight if i in rows[j] else weight

    for a, b in graph.links if says_undirected else ():
        if rows[point[a]][point[b]] != rows[point[b]][point[a]]:
            raise InputError(
                f"it says that it is undirected, and gives {quoted(a)} and {quoted(b)} two weights; "
                "keep one, or mark it as directed"
            )
    remarks = [Said.ENTRIES(name) if graph.is_matrix else Said.WEIGHTS(graph.part, name)]
    if mirrored or says_undirected:
        remarks.append(Said.MIRRORED())
    elif undirected and once:
        remarks.append(Said.MADE_UNDIRECTED(len(once)))
    if repeats:
        remarks.append(Said.ADDED_UP(repeats))
    if not any(i in row for i, row in enumerate(rows)):
        remarks.append(Said.NO_LOOPS())
    matrix = entries.matrix([{j: x for j, x in row.items() if x} for row in rows])
    return reading.adding(remarks), Matrices([matrix], nodes, graph.labels)


def as_adjacency(
    reading: Reading, matrices: Matrices, precision: Fraction | None
) -> Iterator[tuple[Reading, Graph]]:
    """Each matrix as a graph: an entry that is not 0 is a link from its column to its row."""
    nodes = [str(matrices.points.label(point)) for point in range(matrices.size)]
    reading = replace(reading, how=f"an adjacency matrix in {reading.how}")
    for matrix in matrices.stack:
        least = PRECISIONS[matrix.storage] if precision is None or matrix.storage == "exact" else precision
        entries = [(i, j, x) for i, row in enumerate(matrix.rows) for j, x in row.items()]
        kept = sorted(entry for entry in entries if abs(entry[2]) > least)
        for i, j, x in kept:
            if x < 0:
                raise InputError(
                    f"row {i + 1}, column {j + 1} is negative, so this is not an adjacency matrix; "
                    "leave out --protocol to judge it as it is"
                )
        remarks = [Said.DUST(len(entries) - len(kept))] if len(kept) < len(entries) else []
        if any(x != 1 for _, _, x in kept):
            remarks.append(Said.SIZES_UNUSED())
        pairs = {(i, j) for i, j, _ in kept}
        if directed := any((j, i) not in pairs for i, j in pairs):
            remarks.append(Said.ROW_RECEIVES())
            links = [(nodes[j], nodes[i]) for i, j, _ in kept]
        else:
            links = [(nodes[i], nodes[j]) for i, j, _ in kept if i <= j]
        yield reading.adding(remarks), Graph(nodes, links, directed)
