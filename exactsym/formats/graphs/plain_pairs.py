"""The quick way through the usual large file: comments, perhaps a header, then two numbers on each line."""

import re

from exactsym.core.limits import MAX_EDGES, MAX_LISTED_EDGES, MAX_POINTS, within
from exactsym.formats.cells import Line, Row
from exactsym.formats.graphs.columns import Ends, named_ends
from exactsym.formats.graphs.declarations import as_declared
from exactsym.formats.graphs.edge_list import first_edge_doubts, header_in
from exactsym.formats.reading import Graph, Reading
from exactsym.formats.remarks import Said

_COMMENTS = re.compile(r"(?:[#%].*\n|\n)*+")
_HEADER = re.compile(r"([A-Za-z_]++)([ \t,])([A-Za-z_]++)\n")
# NetworkX ends each line with the edge's attributes, even if it has none.
_PAIRS = re.compile(r"(?:[0-9]++([ \t,])[0-9]++((?: \{\})?+)\n){12}")
_SEPARATORS = {" ": "spaces", "\t": "tabs", ",": "commas"}
_CHUNK = 2**23


def read_plain_pairs(text: str) -> Reading | None:
    """What `read_edge_list` would give, or None if the text is not so plain."""
    head = _COMMENTS.match(text)
    start = head.end() if head else 0
    comments = [Line(k, line) for k, line in enumerate(text[:start].split("\n"), 1) if line]
    line, header = text.count("\n", 0, start) + 1, _HEADER.match(text, start)
    start = header.end() if header else start
    first = _PAIRS.match(text, start)
    if first is None or (comments and header_in(comments[-1], 2) not in (None, Ends(0, 1))):
        return None
    separator, tail = first.groups()
    if header and (tail or header[2] != separator or named_ends([header[1], header[3]]) != Ends(0, 1)):
        return None
    body = text[start:].rstrip()
    count = body.count("\n") + 1
    within(count, MAX_LISTED_EDGES, "listed edges")
    pattern = rf"(?:[0-9]++{separator}[0-9]++{re.escape(tail)}(?:\n|\Z))++"
    if (tail and separator != " ") or not re.fullmatch(pattern, body):
        return None
    body = body.replace(",", " ").replace(" {}", "")
    if 2 * count > MAX_POINTS:
        _require_within_limits(body)
    ends = iter(body.split())
    graph = Graph((), list(zip(ends, ends, strict=True)))
    how = f"an edge list (separated by {_SEPARATORS[separator]})"
    if header:
        reading = Reading(graph, how, [Said.HEADER(line), Said.ENDS(header[1], header[3])])
    else:
        reading = Reading(graph, how, others=first_edge_doubts(Row(line, list(graph.links[0])), graph.links))
    return as_declared(reading, graph, comments)


def _require_within_limits(body: str) -> None:
    """Stop at the first stretch that passes a limit. Names that overflow can only make the counts too low."""
    import numpy as np

    nodes, edges, start = np.empty(0, np.int64), np.empty(0, np.int64), 0
    while start < len(body):
        stop = body.find("\n", start + _CHUNK) + 1 or len(body)
        ends = np.fromstring(body[start:stop], np.int64, sep=" ")
        nodes = np.sort(np.concatenate([nodes, ends]))
        nodes = nodes[np.diff(nodes, prepend=-1) != 0]
        within(len(nodes), MAX_POINTS, "or more nodes")
        low, high = np.minimum(ends[::2], ends[1::2]), np.maximum(ends[::2], ends[1::2])
        edges = np.concatenate([edges, (low * 2**32 + high)[low != high]])
        if len(edges) > MAX_EDGES:
            edges.sort()
            within(1 + int(np.count_nonzero(np.diff(edges))), MAX_EDGES, "or more edges")
        start = stop
