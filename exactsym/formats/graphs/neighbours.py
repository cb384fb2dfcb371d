"""Lists of each node's neighbours, and lists of matchings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_LISTED_EDGES, MAX_STEPS, within
from exactsym.formats.cells import Sheet, plain_typography
from exactsym.formats.graphs.declarations import as_declared
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Graph, Link, Matchings, Reading, Unused
from exactsym.formats.remarks import Said

Lists = Sequence[tuple[str, Sequence[str]]]
_COLON = re.compile(r'\s*("[^"]*"|[^\s:",;{(\[][^:",;{(\[]*?)\s*:(?:\s+|$|(?=[\[{]))(.*)')
_QUOTED = r""""[^"]*"|'[^']*'"""


def read_neighbours(lists: Lists, how: str, *, halved: bool = False) -> Reading:
    """With `halved`, an undirected graph may list each edge at just one end, as NetworkX's text does."""
    nodes = [node for node, _ in lists]
    # A lone neighbour with a space in its name may have been taken for several.
    spaced = {node for node in nodes if " " in node}
    lists = [
        (node, [" ".join(each)] if spaced and " ".join(each) in spaced else each) for node, each in lists
    ]
    within(sum(len(others) for _, others in lists), MAX_LISTED_EDGES, "listed edges")
    links = [(node, other) for node, others in lists for other in others]
    arcs = {link for link in links if link[0] != link[1]}
    once = sum((second, first) not in arcs for first, second in arcs)
    how = f"lists of neighbours ({how})"
    if halved and once == len(arcs):
        return Reading(Graph(nodes, links), how)
    if once:
        return Reading(Graph(nodes, links, True), how, [Said.LISTS_RECEIVERS()])
    place = {node: k for k, node in enumerate(nodes)}
    return Reading(Graph(nodes, [link for link in links if place[link[0]] <= place[link[1]]], False), how)


def read_neighbour_rows(sheet: Sheet) -> Reading:
    seen = set()
    for row in sheet.rows:
        if row.attributes or row.cells[0] in seen:
            raise InputError(
                f"line {row.line}: {quoted(row.cells[0])} has attributes, or a second line; "
                "give each node one line, with only its neighbours after it"
            )
        seen.add(row.cells[0])
    lists = [(row.cells[0], list(filter(None, row.cells[1:]))) for row in sheet.rows]
    reading = read_neighbours(lists, sheet.layout, halved=True)
    assert isinstance(reading.content, Graph)
    above = [line for line in sheet.comments if line.number < sheet.rows[0].line]
    # Edges are counted in many ways here, so only the direction and the nodes are taken.
    return as_declared(
        reading, reading.content, [line._replace(text=re.sub("(?i)edges", "", line.text)) for line in above]
    )


def could_be_neighbours(sheet: Sheet) -> bool:
    """Whether each node has one line, and lists only others that have one."""
    rows = [row.cells for row in sheet.rows]
    nodes = {cells[0] for cells in rows}
    return (
        len(nodes) == len(rows)
        and max(map(len, rows)) > 2
        and all(len(set(cells)) == len(cells) and nodes.issuperset(cells) for cells in rows)
    )


def heads_neighbours(header: Sequence[str]) -> bool:
    return len(header) == 2 and header[1].lower() in ("neighbours", "neighbors", "peers", "adjacent")


def names_in(text: str) -> list[str]:
    """Names between commas or semicolons, or else between spaces, perhaps in quotes and brackets."""
    text = text.strip().strip("[]{}")
    bare = r"[^\s,;][^,;]*" if "," in text or ";" in text else r"\S+"
    return [word.strip().strip("\"'") for word in re.findall(f"{_QUOTED}|{bare}", text)]


def read_colon_lists(text: str) -> Reading | None:
    """Lines such as `a: b, c`. None unless every line is one."""
    lists = []
    for line in re.finditer(r"^[ \t]*[^\s#%].*", text, re.M):
        found = _COLON.fullmatch(plain_typography(re.sub(r"\s#\s.*", "", line[0])))
        if not found or re.search(r"[:\[{(]", others := found[2].strip().strip("[]{}")):
            return None
        lists.append((found[1].strip("\"'"), names_in(others)))
    return read_neighbours(lists, "after colons") if lists[1:] else None


def read_sif(text: str, _options: ReadOptions) -> Reading:
    """Cytoscape's lines: a node, a relation, and the nodes that it joins to the first."""
    nodes, links, relations = [], [], []
    separator = "\t" if "\t" in text else None
    for number, line in enumerate(plain_typography(text).split("\n"), 1):
        words = [word.strip() for word in line.split(separator) if word.strip()]
        if len(words) == 2:
            raise InputError(f"line {number}: expected a node, a relation and a node, as in 1 pp 2")
        nodes += words[:1]
        relations += words[1:2]
        links += [(words[0], other) for other in words[2:]]
    reading = Reading(Graph(nodes, links), "a SIF file")
    return replace(reading, unused=[Unused("edge attribute", relations)])


def read_matchings(steps: Sequence[Sequence[Link]], how: str) -> Reading:
    within(sum(len(step) or 1 for step in steps), MAX_STEPS, "pairs")
    for number, step in enumerate(steps, 1):
        seen = set()
        for node in (node for pair in step for node in pair):
            if node in seen:
                raise InputError(
                    f"step {number} has node {quoted(node)} twice, so it is no matching; "
                    "move one of its pairs to another step"
                )
            seen.add(node)
    return Reading(Matchings(steps), how)


def read_matching_rows(text: str) -> Reading:
    """A step on each line, as in `0-1 2-3` or `(0, 1), (2, 3)`."""
    steps = []
    for number, line in enumerate(plain_typography(text).split("\n"), 1):
        if line.strip() and line.lstrip()[0] not in "#%":
            words = re.findall(r"[^\s,;|()\[\]{}'\"-]+", line.partition(" #")[0])
            if len(words) % 2:
                raise InputError(f"line {number}: a node has no partner; list pairs, as in 0-1 2-3")
            steps.append(list(zip(words[::2], words[1::2], strict=True)))
    return read_matchings(steps, "text")
