"""Edge lists: two nodes a line, perhaps under a title, a node count or a header."""

import ast
import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_POINTS
from exactsym.formats.cells import Line, Row, Sheet, is_fractional, is_number, without_wrappers
from exactsym.formats.graphs.columns import Ends, is_row_label, named_ends, read_columns, twin_ends
from exactsym.formats.graphs.declarations import as_declared
from exactsym.formats.reading import Graph, Link, Reading, Unused, by_name, directions
from exactsym.formats.remarks import Doubt, Question, Remark, Said
from exactsym.groups.partition import Partition

_WHOLE = re.compile(r"-?[0-9]{1,15}")
_ARROW = re.compile(r"(<[-=]+>?|[-=]+>|--+|[\u2190\u2192\u2194])")
_DASH = re.compile(r"(?<=[0-9])([-\u2013])(?=[0-9]+$)")
_NEARBY = 2000


def read_edge_list(sheet: Sheet) -> Reading:
    rows, one_way = _without_arrows(sheet.rows, sheet.separator)
    above = rows[: 1 if _is_underlined(rows, sheet.comments) else _preamble(rows)]
    # Files that were joined repeat their header.
    repeated = above[-1].cells if above and named_ends(above[-1].cells) else None
    body = [row for row in rows[len(above) :] if row.cells != repeated]
    lone = [row for row in body if len(row.cells) == 1]
    rows = [row for row in body if len(row.cells) > 1]
    if lone[1:] and not rows:
        raise InputError(
            f"line {lone[0].line}: no line has two nodes; separate the ends of an edge by a space or a comma"
        )
    width = max((len(row.cells) for row in rows), default=2)
    comments = [line for line in sheet.comments if not body or line.number < body[0].line]
    header = None
    if above and _is_header(above[-1], width):
        header = above.pop()
    elif comments and header_in(comments[-1], width):
        header = Row(comments[-1].number, _words(comments[-1]))
    names, ends, doubts = _layout(header, rows, width, sheet)

    columns = [[row.cells[k] if k < len(row.cells) else "" for row in rows] for k in range(len(names))]
    how = f"an edge list ({sheet.layout})"
    reading = read_columns(names, columns, ends, how, lambda k: f"line {rows[k].line}")
    graph = reading.content
    assert isinstance(graph, Graph)
    graph = replace(graph, nodes=_lone_nodes(lone, graph.links))
    if any(row.attributes for row in rows):
        attributes = by_name([_attributes(row) for row in rows])
        graph = replace(graph, attributes={**graph.attributes, **attributes}, part="edge attribute")
    if one_way:
        directed, two_way = directions([one_way.get(row.line, False) for row in rows])
        graph = replace(graph, directed=directed, two_way=two_way)

    titles = [Line(row.line, " ".join(row.cells).strip()) for row in above]
    if header:
        reading = replace(reading, remarks=[Said.HEADER(header.line), *reading.remarks])
    elif rows and not any(_WHOLE.fullmatch(title.text) for title in titles):
        doubts += first_edge_doubts(rows[0], graph.links, is_table=sheet.separator != " ")
    unused = Unused("title", [title.text for title in titles if not _WHOLE.fullmatch(title.text)])
    return as_declared(reading.adding(unused=[unused], others=doubts), graph, sorted(comments + titles))


def _is_underlined(rows: list[Row], comments: Sequence[Line]) -> bool:
    """Markdown, tabulate and SQL shells draw a rule under each name of the header."""
    rule = next((line.text for line in comments if line.number == rows[0].line + 1), "")
    names = sum(map(bool, rows[0].cells))
    return names > 1 and not rule.strip("-=:|+ ") and len(re.findall("[-=]+", rule)) >= names


def _words(comment: Line) -> list[str]:
    return re.findall(r'[^\s,;|#%"]+', comment.text)


def header_in(comment: Line, width: int) -> Ends | None:
    """NumPy writes a header as a comment."""
    return named_ends(_words(comment)) if len(_words(comment)) == width else None


def _is_header(row: Row, width: int) -> bool:
    return len(row.cells) > 1 and (bool(named_ends(row.cells)) or len(row.cells) in (width, width - 1))


def _layout(
    header: Row | None, rows: list[Row], width: int, sheet: Sheet
) -> tuple[list[str], Ends, list[Remark]]:
    """The name of each column, and which hold the ends."""
    first = [row.cells[0] for row in rows]
    counts_up = any(first == [str(base + k) for k in range(len(rows))] for base in (0, 1))
    # A number for each row stands before two nodes, and a weight after them.
    could_shift = width > 2 and not any(is_fractional(cell) for row in rows for cell in row.cells[2:3])
    if header is None:
        _require_one_edge_a_line(rows)
        doubts = [Doubt.ROW_NUMBERS()] if counts_up and could_shift and len(rows) > 2 else []
        return [""] * width, Ends(0, 1), doubts
    names, doubts = header.cells, []
    # pandas prints, and R writes, no name over the row labels.
    if len(names) == width - 1 and could_shift and all(len(row.cells) == width for row in rows):
        if header.indented or counts_up:
            names = ["", *names]
        elif len(set(first)) == len(first):
            doubts = [Question.COLUMNS()]
    if sheet.separator == " ":
        for row in rows:
            extra = row.cells[len(names) :]
            if len(row.cells) != width or not all(map(is_number, extra)):
                raise InputError(
                    f"line {row.line} has {len(row.cells)} words, which do not fit the header; put a name "
                    "with spaces in quotes, or save the table as .csv"
                )
    skipped = int(len(names) > 2 and is_row_label(names[0]) and (could_shift or not names[0]))
    ends = named_ends(names) or twin_ends(names)
    if ends is None and not skipped and counts_up and could_shift and len(rows) > 1:
        doubts = [Question.COLUMNS()] if names[2].lower() not in ("weight", "w", "value") else doubts
    return [*names, *[""] * (width - len(names))], ends or Ends(skipped, skipped + 1), doubts


def _preamble(rows: list[Row]) -> int:
    """How many rows come before the first edge. A row that names a node used later is never one of them."""
    head, counted = rows[:10], False
    numbered = all(is_number(cell) for row in rows[len(head) :] + head[-1:] for cell in row.cells[:2])
    for index, row in enumerate(head):
        if len(row.cells) == 1 and _WHOLE.fullmatch(row.cells[0]) and not counted:
            counted = True
            continue
        later = rows[index + 1 :]
        if named_ends(row.cells):
            later = [other for other in later if other.cells != row.cells]
        names = {cell for other in later for cell in other.cells if cell and not is_number(cell)}
        if ends := named_ends(row.cells):
            return index + names.isdisjoint(row.cells[column] for column in ends[:2])
        if _is_frame_header(row, later) if index == 0 else _heads_numbers(row, later):
            return index + 1
        if not later or names.intersection(row.cells) or not _is_heading(row, later, numbered):
            return index
    return len(head)


def _is_frame_header(row: Row, later: list[Row]) -> bool:
    """pandas leaves the corner empty, and numbers the columns that have no name."""
    cells = row.cells
    if _heads_numbers(row, later) or (len(cells) > 2 and not cells[0] and cells[1]):
        return True
    if row.indented and later and all(len(other.cells) == len(cells) + 1 for other in later):
        return len(cells) > 1
    weights = [other.cells[-1] for other in later]
    return cells == ["0", "1", "2"] and bool(weights) and all("." in weight for weight in weights)


def _heads_numbers(row: Row, later: list[Row]) -> bool:
    """Whether a word stands over a column of weights or of row numbers."""
    cells = row.cells
    if len(cells) < 3 or not later or any(len(other.cells) != len(cells) for other in later):
        return False
    columns = [*([0] if is_row_label(cells[0]) else []), *range(2, len(cells))]
    return any(not is_number(cells[k]) and all(is_number(other.cells[k]) for other in later) for k in columns)


def _is_heading(row: Row, later: list[Row], numbered: bool) -> bool:
    cells = row.cells
    if all(map(is_number, cells[:2])) or row.attributes:
        return False
    if named_ends(later[0].cells):
        return True
    if len(cells) > 2 and not is_number(cells[2]):
        last = later[-1].cells
        return numbered or len(last) != len(cells) or is_number(last[2]) or is_row_label(cells[0])
    if numbered and any(map(is_number, cells[:2])):
        raise InputError(
            f"line {row.line}: {quoted(' '.join(cells))} may be a title or an edge; "
            "put # before a title, or the header source,target above the edges"
        )
    if numbered or (len(cells) == 1 and (later[0].after_gap or " " in cells[0])):
        return True
    if len(cells) == 1:
        raise InputError(
            f"line {row.line}: {quoted(cells[0])} may be a title or an isolated node; "
            "put # before a title, or move an isolated node to the end"
        )
    if all(len(other.cells) == 3 for other in later) and len(cells) == 2 and twin_ends(cells):
        return True
    # These head columns in some files, and name nodes in others.
    stems = {cell[:-1] for other in later for cell in other.cells[:2]}
    usual = re.fullmatch(r"(node|vertex|id|v|x)[ _.]?[1aiu] \1[ _.]?[2bjv]|u v|i j", " ".join(cells).lower())
    return usual is not None and cells[0][:-1] not in stems


def _without_arrows(rows: list[Row], separator: str) -> tuple[list[Row], dict[int, bool]]:
    """`a -- b` and `a -> b` as plain rows, and whether each line that has an arrow goes one way."""
    one_way, plain = {}, []
    for row in rows:
        cells = row.cells
        if len(cells) == 1 or "->" in cells[0]:
            parts = _ARROW.split(cells[0], 1) if _ARROW.search(cells[0]) else _DASH.split(cells[0], 1)
            if len(parts) == 3 and parts[0] and parts[2] and not named_ends(cells):
                cells = [*(part.strip() for part in parts), *cells[1:]]
        arrows = (
            [k for k, cell in enumerate(cells) if _ARROW.fullmatch(cell)]
            if cells[3:] and separator == " "
            else []
        )
        if len(arrows) == 1 and not any(map(is_number, cells[arrows[0] + 2 :])):  # Names with spaces.
            cells = [" ".join(cells[: arrows[0]]), cells[arrows[0]], " ".join(cells[arrows[0] + 1 :])]
        if len(cells) > 2 and (cells[1] in ("-", "\u2013", "\u2014") or _ARROW.fullmatch(cells[1])):
            back, forth = cells[1][0] in "<\u2190", cells[1][-1] in ">\u2192"
            ends = [cells[2], cells[0]] if back and not forth else [cells[0], cells[2]]
            one_way[row.line] = back != forth
            row = row._replace(cells=[*ends, *cells[3:]])
        plain.append(row)
    return plain, one_way


def _attributes(row: Row) -> dict[str, object]:
    try:
        return _parsed(row.attributes) if row.attributes else {}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"line {row.line}: {quoted(row.attributes)} is not a list of attributes; "
            "write it as {'weight': 0.5}"
        ) from None


@lru_cache(1000)
def _parsed(text: str) -> dict[str, object]:
    """A dictionary as NetworkX prints it. It is parsed, never evaluated, and each value stays text."""
    text = without_wrappers(text)
    with warnings.catch_warnings(action="ignore"):
        table = ast.parse(text, mode="eval").body
    if not isinstance(table, ast.Dict):
        raise ValueError("not a dictionary")
    data = text.encode()
    return {
        str(getattr(key, "value", "")): data[value.col_offset : value.end_col_offset].decode().strip("'\"")
        for key, value in zip(table.keys, table.values, strict=True)
    }


def _lone_nodes(rows: list[Row], links: Sequence[Link]) -> list[str]:
    linked = set().union(*links) if rows else set()
    for row in rows:
        if row.cells[0] in linked:
            raise InputError(
                f"line {row.line}: an end of the edge is missing; name two nodes on each line, "
                "or pass --read-as neighbours if each line lists a node's neighbours"
            )
    return [row.cells[0] for row in rows]


def _require_one_edge_a_line(rows: list[Row]) -> None:
    lists = "or pass --read-as neighbours if each line lists a node's neighbours"
    for row in rows:
        if len(row.cells) > 2 and not is_number(row.cells[2]):
            raise InputError(
                f"line {row.line}: {quoted(row.cells[2])} follows the two ends of the edge; put a name with "
                f"spaces in quotes, add a header such as source,target,kind, {lists}"
            )
        if len(row.cells) != len(rows[0].cells) and all(map(_WHOLE.fullmatch, row.cells + rows[0].cells)):
            raise InputError(
                f"line {row.line} has {len(row.cells)} numbers, and line {rows[0].line} has "
                f"{len(rows[0].cells)}; give every edge a weight or none, {lists}"
            )
    middle = {row.cells[1] for row in rows if len(row.cells) > 2}
    if len(middle) == 1 and not is_number(word := middle.pop()) and all(is_number(r.cells[0]) for r in rows):
        raise InputError(
            f"line {rows[0].line}: {quoted(word)} may be a node, or may join the two numbers; "
            "add a header with source and target over the ends"
        )


def first_edge_doubts(first: Row, links: Sequence[Link], is_table: bool = False) -> list[Remark]:
    """The first edge could be a header, or counts. Only in a table is a header as usual as none."""
    pair, rest = links[0], links[1:]
    if not rest:
        return []
    if len(first.cells) == 2 and _may_be_counts(pair, rest):
        return [Question.COUNTS(first.line) if _parts(rest, int(pair[0])) > 1 else Doubt.COUNTS(first.line)]
    if first.cells == [str(k) for k in range(len(first.cells))]:
        # pandas' header for columns with no name. It matters if it alone joins the network, or splits it.
        return [Doubt.HEADER(first.line)] if _decides(pair, rest) else []
    if first.cells == [pair[0], pair[0], str(len(rest))] and _may_be_counts((pair[0], first.cells[2]), rest):
        return [Question.SIZES(first.line)]
    if is_number(pair[0]) or not (names := set().union(*rest)).isdisjoint(pair):
        return []
    shapes = {(re.sub(r"[0-9]+|^.$", "", name)) for name in names}
    is_like_others = re.sub(r"[0-9]+|^.$", "", pair[0]) in shapes
    asks = (
        is_table
        and not is_like_others
        and not first.cells[2:]
        and not first.attributes
        and _decides(pair, rest)
    )
    return [Question.HEADER(first.line) if asks else Doubt.HEADER(first.line)]


def _may_be_counts(pair: Link, rest: Sequence[Link]) -> bool:
    if pair[1] != str(len(rest)) or not all(map(_WHOLE.fullmatch, (pair[0], *(names := set().union(*rest))))):
        return False
    count, least, greatest = int(pair[0]), min(map(int, names)), max(map(int, names))
    return count == len(names) or (least >= 0 and greatest - min(least, 1) < count <= MAX_POINTS)


def _decides(pair: Link, rest: Sequence[Link]) -> bool:
    """Whether the network is connected with `pair` and not without it, or the other way round."""
    # Most first edges lie on a short cycle, and the lines near them show it.
    return (len(rest) <= _NEARBY or _sides(pair, rest[:_NEARBY]) is not None) and bool(_sides(pair, rest))


def _sides(pair: Link, rest: Sequence[Link]) -> bool | None:
    """None if `rest` joins the ends of `pair`. Otherwise, what `_decides` tells."""
    near: dict[str, list[str]] = defaultdict(list)
    for first, second in rest:
        near[first].append(second)
        near[second].append(first)
    known = [end for end in pair if end in near]
    if len(known) == 1:
        return False
    queue = known or [rest[0][0]]
    side = {node: node for node in queue}
    for node in queue:
        for other in near[node]:
            if other not in side:
                side[other] = side[node]
                queue.append(other)
            elif side[other] != side[node]:
                return None
    return len(side) == len(near)


def _parts(links: Sequence[Link], count: int) -> int:
    number = {name: k for k, name in enumerate(set().union(*links))}
    partition = Partition(max(count, len(number)))
    partition.join((number[first], number[second]) for first, second in links)
    return partition.count
