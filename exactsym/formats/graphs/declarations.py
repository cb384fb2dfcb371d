"""What the comments and titles above a list of edges say of the graph."""

import re
from collections.abc import Iterable
from dataclasses import replace

from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_POINTS, within
from exactsym.formats.cells import Line
from exactsym.formats.reading import Graph, Reading
from exactsym.formats.remarks import Said

_UNDIRECTED = re.compile(r"^%\s*sym\b|\b(?:un|non|not )-?directed\b|\bdirected\s*[:=]\s*(?:false|no|0)", re.I)
_DIRECTED = re.compile(r"^%\s*asym\b|\bdirected\b|\bdigraph\b", re.I)
_NODES = re.compile(
    r"\b(?:nodes|vertices)\s*[:=]\s*([0-9]{1,15})(?![0-9]|[-,. ]+[0-9]+(?![0-9]| edges))"
    r"|^\W*([0-9]{1,15}) (?:nodes|vertices)\b|^([0-9]{1,15})$",
    re.I,
)
_EDGES = re.compile(r"\bedges\s*[:=]\s*([0-9]{1,15})\b", re.I)
_KONECT_KIND = re.compile(r"%\s*(a?sym|bip)\b")
_KONECT_SIZES = re.compile(r"%\s*([0-9]{1,15})\s+([0-9]{1,15})\s+\2\s*")


def announce_edges(lines: Iterable[Line], width: int) -> bool:
    """Whether the lines are the heading that a collection of graphs puts over its lists of edges."""
    return any(_KONECT_KIND.match(text) or (width == 2 and _EDGES.search(text)) for _, text in lines)


def as_declared(reading: Reading, graph: Graph, lines: Iterable[Line]) -> Reading:
    """The reading of `graph`, with the direction and the nodes that `lines` give it."""
    konect = counted = False
    for number, text in lines:
        if kind := _KONECT_KIND.match(text):
            konect = True
            if kind[1] == "bip":
                raise InputError(
                    f"line {number}: the graph is bipartite, so one number names a node on each side; "
                    "give every node a name of its own, and remove that line"
                )
        if graph.directed is None and (_UNDIRECTED.search(text) or _DIRECTED.search(text)):
            graph = replace(graph, directed=not _UNDIRECTED.search(text))
            reading = reading.adding([Said.DIRECTION(number, "directed" if graph.directed else "undirected")])
        sizes = _KONECT_SIZES.fullmatch(text) if konect else None
        if (edges := sizes or _EDGES.search(text)) and _is_cut_short(graph, int(edges[1])):
            raise InputError(
                f"line {number} announces {int(edges[1]):,} edges, and {len(graph.links):,} follow; "
                "save the file again, or mend that line"
            )
        if not counted and (found := sizes or _NODES.search(text)):
            counted, count = True, int(found[found.lastindex or 0])
            graph = replace(graph, nodes=[*graph.nodes, *_counted_nodes(graph, count, number)])
            reading = reading.adding([Said.COUNT(number, count)])
    return replace(reading, content=graph)


def _is_cut_short(graph: Graph, announced: int) -> bool:
    """Some collections count an undirected edge twice."""
    return announced > len(graph.links) and (bool(graph.directed) or announced != 2 * len(graph.links))


def _counted_nodes(graph: Graph, count: int, line: int) -> list[str]:
    """The nodes that a count adds to those that the edges name."""
    within(count, MAX_POINTS, "nodes")
    names = set(graph.nodes).union(*graph.links)
    if len(names) == count:
        return []
    for base in (0, 1) if "0" in names else (1, 0):
        numbers = [str(base + k) for k in range(count)]
        if names.issubset(numbers):
            return numbers
    raise InputError(
        f"line {line} gives {count:,} as the number of nodes, and the edges name {len(names):,} that "
        f"are not all in 0 to {count - 1} or 1 to {count}; mend the count, or remove that line"
    )
