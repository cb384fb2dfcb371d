"""A table of text is a list of edges, lists of neighbours or a matrix. This tells which, if it can."""

import re

from exactsym.core.errors import InputError
from exactsym.formats.cells import Sheet, is_fractional, is_number, read_sheet, with_tuples_quoted
from exactsym.formats.graphs.columns import is_row_label, named_ends, twin_ends
from exactsym.formats.graphs.declarations import announce_edges
from exactsym.formats.graphs.edge_list import read_edge_list
from exactsym.formats.graphs.neighbours import (
    could_be_neighbours,
    heads_neighbours,
    names_in,
    read_colon_lists,
    read_matching_rows,
    read_neighbour_rows,
    read_neighbours,
)
from exactsym.formats.graphs.plain_pairs import read_plain_pairs
from exactsym.formats.matrices.common import (
    Matrices,
    is_nearly_stochastic,
    is_symmetric_and_hollow,
    is_zero_one,
)
from exactsym.formats.matrices.matrix_text import read_matrix_text
from exactsym.formats.matrices.printed import is_printed, read_printed
from exactsym.formats.options import EDGES, ReadOptions
from exactsym.formats.reading import Reading
from exactsym.formats.remarks import Question, Said

_R_MARGIN = re.compile(r"\[,([0-9]+)\]|^ *\[([0-9]+),\]", re.M)


def read_plain_text(text: str, options: ReadOptions) -> Reading:
    read_as = options.read_as
    if read_as in (None, *EDGES) and (reading := read_plain_pairs(text)):
        return reading
    if read_as == "matchings" and not re.search(r"\[\s*\[", text):
        return read_matching_rows(text)
    if read_as != "matrix" and (reading := read_colon_lists(text)):
        return reading
    text = _R_MARGIN.sub(r"\1\2", text) if "[,1]" in text else with_tuples_quoted(text)
    return read_printed(text, options) if is_printed(text) else read_table(read_sheet(text), read_as)


def read_table(sheet: Sheet, read_as: str | None) -> Reading:
    """For text, and for a sheet of a workbook."""
    return _read_table(sheet, read_as).adding(unused=sheet.unused, others=sheet.others)


def _read_table(sheet: Sheet, read_as: str | None) -> Reading:
    if read_as == "matchings":
        return read_matching_rows("\n".join(" ".join(row.cells) for row in sheet.rows))
    header, *body = sheet.rows
    if read_as in (None, "neighbours") and heads_neighbours(header.cells):
        lists = [(row.cells[0], names_in(",".join(row.cells[1:]))) for row in body]
        return read_neighbours(lists, sheet.layout, halved=True).adding([Said.HEADER(header.line)])
    if read_as == "neighbours":
        return read_neighbour_rows(sheet)
    if read_as in (None, "directed") and could_be_neighbours(sheet):
        widths = {len(row.cells) for row in sheet.rows}
        others = []
        if read_as is None and all(is_number(row.cells[0]) for row in sheet.rows):
            if widths == {3}:
                others = [Question.NEIGHBOURS("an edge and its weight", "edges")]
            elif widths == {len(sheet.rows)}:
                others = [Question.NEIGHBOURS("a row of a matrix", "matrix")]
        if read_as is None or widths != {3}:
            return read_neighbour_rows(sheet).adding(others=others)
    if read_as in EDGES or _has_named_ends(sheet, read_as) or any(row.attributes for row in sheet.rows[:10]):
        return read_edge_list(sheet)
    if read_as is None and announce_edges(sheet.comments, len(sheet.rows[-1].cells)):
        return read_edge_list(sheet)
    if read_as == "matrix" or not _could_be_edges(sheet):
        return read_matrix_text(sheet)
    try:
        reading = read_matrix_text(sheet) if len(sheet.rows) < 1000 else None
    except InputError:
        if _is_damaged_zero_one(sheet):
            raise
        reading = None
    if reading and isinstance(matrices := reading.content, Matrices):
        rather = _is_rather_matrix(sheet, matrices)
        if rather is not False:
            return reading if rather else reading.adding(others=[Question.MATRIX(matrices.size)])
    return read_edge_list(sheet)


def _has_named_ends(sheet: Sheet, read_as: str | None) -> bool:
    """A matrix may have nodes called start and end, but then they label rows too, or stand over weights."""
    for place, row in enumerate(sheet.rows[:10]):
        has_label = bool(row.cells[0]) and is_row_label(row.cells[0])
        is_weighted = row.cells[-1].lower() == "weight" or row.cells == ["i", "j", "x"]  # The last is R's.
        is_record = len(row.cells) > 2 and (has_label or is_weighted)
        if ends := named_ends(row.cells) or (twin_ends(row.cells) if is_record else None):
            later = [other.cells for other in sheet.rows[place + 1 : place + 1000]]
            shift = int(bool(later) and len(later[0]) > len(row.cells))
            under = (cell for cells in later for k in ends[:2] for cell in cells[k + shift : k + shift + 1])
            is_square = len(later) in (len(row.cells), len(row.cells) - 1)
            labels_rows = {row.cells[k] for k in ends[:2]} <= {cells[0] for cells in later}
            is_matrix = is_square and (labels_rows or any(map(is_fractional, under)))
            return ends.is_entry if read_as == "matrix" else not is_matrix
    return False


def _could_be_edges(sheet: Sheet) -> bool:
    if any(is_fractional(cell) for row in sheet.rows[:1000] for cell in row.cells[:2]):
        return False
    last = next((row.cells for row in reversed(sheet.rows) if len(row.cells) > 1), None)
    if last is None:
        return len(sheet.rows) > 1 or not is_number(sheet.rows[0].cells[0])
    # Under a header, far more rows than columns are records; without one, they may be a period of matrices.
    is_long = len(sheet.rows) > len(last) + 1 and len(last) <= 5 and not is_number(sheet.rows[0].cells[-1])
    if _is_unnamed_frame(sheet):
        return not any(is_fractional(cell) for row in sheet.rows[:1000] for cell in row.cells[1:3])
    return len(last) <= 3 or not is_number(last[1] or "0") or is_long


def _is_unnamed_frame(sheet: Sheet) -> bool:
    """As pandas saves or prints two or three columns that have no names, after its index."""
    header = sheet.rows[0]
    cells = ["", *header.cells] if header.indented and not sheet.separator.strip() else header.cells
    return cells in (["", "0", "1"], ["", "0", "1", "2"]) and len(sheet.rows[-1].cells) == len(cells)


def _is_damaged_zero_one(sheet: Sheet) -> bool:
    cells = [row.cells for row in sheet.rows]
    starts = {cell for row in cells for cell in row[:2]}
    has_weights = any(is_fractional(row[-1]) for row in cells)
    return max(map(len, cells)) > 2 and len(cells) > 1 and starts <= {"0", "1"} and not has_weights


def _is_rather_matrix(sheet: Sheet, matrices: Matrices) -> bool | None:
    """For a narrow table that reads either way. None if neither is the usual reading."""
    if matrices.size == 1:
        return False
    rows = [row.cells for row in sheet.rows if len(row.cells) > 1 and all(map(is_number, row.cells[:2]))]
    has_loop = not rows or any(float(cells[0]) == float(cells[1]) for cells in rows)
    stack = matrices.stack
    is_frame = _is_unnamed_frame(sheet)
    if is_frame and matrices.size != len(sheet.rows[-1].cells) - 1:
        return False
    if all(is_zero_one(matrix) or is_nearly_stochastic(matrix) for matrix in stack):
        return True if has_loop or is_frame or matrices.size > 3 else None
    if matrices.names and all(map(is_symmetric_and_hollow, stack)):
        return True
    if is_frame or matrices.size > 3:
        return None
    if len(stack) > 1 or (matrices.size == 2 and len({float(c) for cells in rows for c in cells[:2]}) > 2):
        return False
    if matrices.names and not has_loop:
        return False
    has_fraction = any(is_fractional(row.cells[-1]) for row in sheet.rows)
    return True if has_loop and not matrices.names and not has_fraction else None
