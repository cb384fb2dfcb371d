"""Graphviz's DOT, parsed by pydot."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

from exactsym.core.errors import InputError, LimitError
from exactsym.core.limits import MAX_NESTING, within
from exactsym.formats.graphs.described import Described
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading

# pydot takes about a millisecond for each edge, and twice as long for each level of braces.
MAX_DOT_CHARACTERS = 1_000_000
_MOST_LEVELS = 8
_NAME = re.compile(r'"((?:[^"\\]|\\.)*)"|(<.*>|[^:]*)', re.S)


def read_dot(text: str, _options: ReadOptions) -> Reading:
    within(len(text), MAX_DOT_CHARACTERS, "characters in a DOT file")
    depth = 0
    for brace in re.findall(r'"(?:[^"\\]|\\.)*+"|([{}])', text):
        depth += {"{": 1, "}": -1}.get(brace, 0)
        within(depth, _MOST_LEVELS, "levels of braces in a DOT file")
    with warnings.catch_warnings(action="ignore"):  # It uses names that pyparsing has deprecated.
        from pydot import dot_parser
    from pyparsing import ParseBaseException

    try:
        graphs = list(dot_parser.GraphParser.parser.parse_string(text, parse_all=True))
    except ParseBaseException as error:
        raise InputError(f"line {error.lineno}: not valid DOT; mend it there, or export it again") from None
    except RecursionError:
        raise LimitError(f"it is nested past the limit of {MAX_NESTING} levels") from None
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs; save one in each file")
    walk = _Walk(graphs[0].get_type() == "digraph")
    walk.graph(graphs[0].obj_dict, {})
    for name, attributes in walk.nodes.items():
        walk.found.node(name, attributes)
    if graphs[0].obj_dict["strict"]:  # There a repeated edge is the same edge.
        merged: dict[object, dict[str, object]] = {}
        links, walk.found.links = walk.found.links, []
        for ends, one_way, given in links:
            if (key := ends if one_way else frozenset(ends)) not in merged:
                walk.found.link(ends, one_way, merged.setdefault(key, {}))
            merged[key].update(given)
    return walk.found.reading("DOT")


class _Walk:
    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self.found = Described()
        self.nodes: dict[str, dict[str, object]] = {}

    def graph(self, graph: Mapping[str, Any], defaults: dict[str, object]) -> list[str]:
        """Takes in a graph or a subgraph, and gives its nodes."""
        self.found.graph_attributes += graph["attributes"]
        parts = [
            part for kind in ("nodes", "edges", "subgraphs") for each in graph[kind].values() for part in each
        ]
        members: list[str] = []
        for part in sorted(parts, key=lambda part: part["sequence"]):
            attributes: dict[str, object] = {
                key: _plain(str(value)) for key, value in part["attributes"].items()
            }
            if "points" in part:
                first, second = (self._ends(end, defaults) for end in part["points"])
                self._join(first, second, defaults | attributes)
                members += first + second
            elif "nodes" in part:
                members += self.graph(part, defaults)
            elif part["name"].lower() == "edge":
                defaults = defaults | attributes
            elif part["name"].lower() in ("node", "graph"):
                self.found.graph_attributes += attributes
            else:
                members += self._ends(part["name"], defaults)
                self.nodes[members[-1]].update(attributes)
        return list(dict.fromkeys(members))

    def _ends(self, end: str | Mapping[str, Any], defaults: dict[str, object]) -> list[str]:
        if not isinstance(end, str):
            return self.graph(end, defaults)
        found = _NAME.match(end)  # What follows a colon is a place on the node.
        name = _plain(found[0]) if found else end
        self.nodes.setdefault(name, {})
        return [name]

    def _join(self, senders: list[str], receivers: list[str], attributes: dict[str, object]) -> None:
        way = attributes.pop("dir", "forward" if self.directed else "none")
        for sender in senders:
            for receiver in receivers:
                ends = (receiver, sender) if way == "back" else (sender, receiver)
                self.found.link(ends, way in ("forward", "back"), attributes)


def _plain(word: str) -> str:
    return word[1:-1].replace('\\"', '"') if len(word) > 1 and word[0] == word[-1] == '"' else word
