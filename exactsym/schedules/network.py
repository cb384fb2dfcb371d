"""A network: nodes with their own names, and the links between them."""

import numbers
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_EDGES, MAX_LISTED_EDGES, MAX_POINTS, within
from exactsym.groups.points import Label, Points

Edge = tuple[int, int]
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


@dataclass(frozen=True)
class Network:
    """`edges` are pairs of points, each link once, in the order first listed, with no loops.

    `one_way` holds the (sender, receiver) links of a directed graph that have no link back.
    `repeats` and `loops` count the listed links that were dropped.
    """

    points: Points
    edges: tuple[Edge, ...]
    one_way: tuple[Edge, ...] = ()
    notes: tuple[str, ...] = ()
    repeats: int = field(default=0, compare=False)
    loops: int = field(default=0, compare=False)

    @property
    def labelled_edges(self) -> list[tuple[Label, Label]]:
        """The edges, by the nodes' own names."""
        label = self.points.label
        return [(label(first), label(second)) for first, second in self.edges]

    @cached_property
    def heard(self) -> list[list[int]]:
        """For each node, the nodes that it receives from."""
        deaf = set(self.one_way)
        heard: list[list[int]] = [[] for _ in range(self.points.count)]
        for first, second in self.edges:
            for listener, speaker in ((first, second), (second, first)):
                if (listener, speaker) not in deaf:
                    heard[listener].append(speaker)
        return heard


def points_named(names: Sequence[str]) -> Points:
    """Points with these names, in this order. Names that are all integers become integers."""
    if all(map(_INTEGER.fullmatch, names)):
        return Points.labelled(list(map(int, names)))
    return Points.labelled(names)


def nodes_in_order(nodes: Iterable[str], links: Iterable[tuple[str, str]]) -> list[str]:
    """`nodes` and the ends of `links`. Numbered nodes go in order; named ones as they first appear."""
    names = list(dict.fromkeys(chain(nodes, chain.from_iterable(links))))
    within(len(names), MAX_POINTS, "nodes")
    if not names:
        raise InputError("the graph has no nodes; list at least one edge, such as 1 2")
    return sorted(names, key=int) if all(map(_INTEGER.fullmatch, names)) else names


def network_of(
    nodes: Iterable[str],
    links: Sequence[tuple[str, str]],
    *,
    directed: bool = False,
    two_way: Collection[int] = (),
) -> Network:
    """The network on `nodes` and the ends of `links`. If directed, the links at `two_way` go both ways."""
    within(len(links), MAX_LISTED_EDGES, "listed edges")
    names = nodes_in_order(nodes, links)
    size, place = len(names), {name: point for point, name in enumerate(names)}
    ends = map(place.__getitem__, chain.from_iterable(links))
    pairs = [pair for pair in zip(ends, ends, strict=True) if pair[0] != pair[1]]
    keys = [x * size + y if x < y else y * size + x for x, y in pairs]
    distinct = len(set(keys))
    within(distinct, MAX_EDGES, "edges")
    first_listed: dict[int, Edge] = {}
    if distinct < len(pairs):
        for key, pair in zip(keys, pairs, strict=True):
            first_listed.setdefault(key, pair)
    edges = tuple(first_listed.values() or pairs)
    listed = set(pairs) if directed else set()
    arcs = listed | {(place[links[k][1]], place[links[k][0]]) for k in two_way}
    one_way = tuple(edge for edge in edges if edge[::-1] not in arcs) if directed else ()
    repeats = len(pairs) - len(listed or edges)
    return Network(points_named(names), edges, one_way, repeats=repeats, loops=len(links) - len(pairs))


def require_declared(nodes: Sequence[Any], links: Iterable[tuple[Any, Any]]) -> None:
    """For formats that list their nodes: each is listed once, and each edge ends at listed ones."""
    known: set[str] = set()
    for name in map(str, nodes):
        if name in known:
            raise InputError(f"two nodes have the id {quoted(name)}; give each its own")
        known.add(name)
    for number, link in enumerate(links, 1):
        for end in map(str, link):
            if end not in known:
                raise InputError(f"edge {number} ends at {quoted(end)}, which is not a node; add that node")


def read_pairs(items: Sequence[Any]) -> list[tuple[Any, Any]]:
    pairs = []
    for number, item in enumerate(items, 1):
        ends = list(item) if isinstance(item, list | tuple) or getattr(item, "ndim", 0) == 1 else []
        if len(ends) != 2 or not all(map(is_node_name, ends)):
            raise InputError(f"edge {number}: {quoted(item)} is not a pair of nodes; write it as [1, 2]")
        pairs.append((ends[0], ends[1]))
    return pairs


def is_node_name(value: Any) -> bool:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return abs(int(value)) < 10**100
    return isinstance(value, str)


def is_networkx(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("is_directed", "nodes", "edges"))
