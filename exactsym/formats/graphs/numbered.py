"""Formats that count their nodes first: Pajek, DIMACS, graph6 and sparse6.

NetworkX's Pajek reader merges nodes that share a label and loses those that have no line, so it is not used.
"""

import re
from collections.abc import Iterator

from exactsym.core.errors import InputError, located, quoted
from exactsym.core.limits import MAX_POINTS, MAX_STEPS, within
from exactsym.formats.cells import rough_value
from exactsym.formats.graphs.described import Described
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Graph, Reading, Unused

_LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def _lines(text: str, comments: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), 1):
        words = [quote or word for quote, word in re.findall(r'"([^"]*)"|(\S+)', line)]
        if words and line.lstrip()[0] not in comments:
            yield number, words


def _count(word: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", word):
        raise InputError(f"expected a count, found {quoted(word)}; mend it")
    return int(word)


def _nodes(found: Described, word: str) -> dict[str, dict[str, object]]:
    within(_count(word), MAX_POINTS, "nodes")
    nodes: dict[str, dict[str, object]] = {str(k + 1): {} for k in range(int(word))}
    found.nodes += nodes.items()
    return nodes


def _link(found: Described, words: list[str], one_way: bool) -> None:
    if len(words) < 2:
        raise InputError("an end of the edge is missing; name two nodes on each line")
    attributes: dict[str, object] = {"weight": words[2]} if words[2:] else {}
    found.link((words[0], words[1]), one_way, attributes | dict.fromkeys(words[3::2]))


def read_pajek(text: str, _options: ReadOptions) -> Reading:
    found, section, row = Described(), "", 0
    nodes: dict[str, dict[str, object]] = {}
    skipped = []
    for number, words in _lines(text, "%#"):
        with located(f"line {number}"):
            if words[0].startswith("*"):
                name = words[0].lower()
                if name == "*vertices" and section in ("", "*network"):
                    if nodes:
                        raise InputError("a second network starts here; save one in each file")
                    nodes = _nodes(found, "".join(words[1:2]))
                elif name == "*vertices":  # Of a partition or a vector.
                    continue
                elif name not in _LINK_SECTIONS:
                    skipped.append(" ".join(words))
                section, row = name, 0
            elif section == "*vertices":
                if words[0] not in nodes:
                    raise InputError(f"{quoted(words[0])} is not a node; they count from 1 to {len(nodes):,}")
                nodes[words[0]].update(zip(("label", "position and shape"), words[1:], strict=False))
            elif section in ("*edges", "*arcs"):
                _link(found, words, section == "*arcs")
            elif section in ("*edgeslist", "*arcslist"):
                for other in words[1:]:
                    _link(found, [words[0], other], section == "*arcslist")
            elif section == "*matrix":
                row += 1
                if len(words) != len(nodes):
                    raise InputError(f"expected {len(nodes):,} entries, found {len(words):,}; mend the row")
                for column, word in enumerate(words, 1):
                    if rough_value(word) != 0:
                        _link(found, [str(row), str(column), word], True)
            elif not section:
                skipped.append(" ".join(words))
    return found.reading("a Pajek file").adding(unused=[Unused("section", skipped)])


def read_dimacs(text: str, _options: ReadOptions) -> Reading:
    found, announced = Described(), None
    for number, (kind, *words) in _lines(text, "c%#"):
        with located(f"line {number}"):
            if kind == "p" and len(words) == 3 and announced is None:
                _nodes(found, words[1])
                announced = _count(words[2])
            elif kind in ("e", "a"):
                _link(found, words, kind == "a")
            else:
                raise InputError("expected one line such as p edge 3 2, and then lines such as e 1 2")
    # Some collections count each edge twice, and some list it twice.
    if announced is not None and len(found.links) not in (announced, announced / 2, announced * 2):
        raise InputError(f"it announces {announced:,} edges, and {len(found.links):,} follow; save it again")
    return found.reading("a DIMACS file")


def read_graph6(text: str, _options: ReadOptions) -> Reading:
    import networkx
    from networkx.readwrite.graph6 import data_to_n

    line, *others = re.sub(">>(?:graph|sparse)6<<", "", text).split() or [""]
    if others:
        raise InputError(f"it holds {len(others) + 1:,} graphs; save one in each file")
    sparse = line.startswith(":")
    try:
        if not re.fullmatch(":?[?-~]+", line):
            raise ValueError("a character is out of range")
        size, _ = data_to_n([ord(letter) - 63 for letter in line.lstrip(":")[:8]])
        within(size, MAX_POINTS, "nodes")
        within(len(line), 4 * MAX_STEPS, "characters in a graph6 file")
        graph = (networkx.from_sparse6_bytes if sparse else networkx.from_graph6_bytes)(line.encode())
    except (ValueError, IndexError, networkx.NetworkXError):
        raise InputError("it is not valid graph6 or sparse6; save it again") from None
    links = [(str(first), str(second)) for first, second in graph.edges()]
    return Reading(Graph(list(map(str, graph)), links, False), "sparse6" if sparse else "graph6")
