"""Matrices as rows of text, perhaps with a title, a header row and an index column."""

import re

from exactsym.core.errors import InputError
from exactsym.formats.cells import Row, Sheet, is_fractional, is_number, rough_value
from exactsym.formats.matrices.arrays import read_stack
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.reading import Reading, Unused
from exactsym.formats.remarks import Remark, Said
from exactsym.schedules.written_matrix import WrittenMatrix, from_lists

_TOTAL = re.compile(r"(?:row|col|column|grand)?[ _.]?(?:totals?|sums?|summe|all|\u03a3|\u2211):?", re.I)
_TRUTH = {"true": "1", "false": "0"}


def read_matrix_text(sheet: Sheet) -> Reading:
    """One matrix, or several with an empty line or a comment between them."""
    how = f"text ({sheet.layout})" if sheet.separator else sheet.layout
    rows = sheet.rows
    if rows[-1].cells[-1].lower() in _TRUTH:
        rows = [row._replace(cells=[_TRUTH.get(cell.lower(), cell) for cell in row.cells]) for row in rows]
    rows, blanks = _with_zeros(rows)
    blocks = [_Block(part) for part in _parts(rows)]
    if len(blocks) < 2 or not all(block.is_square for block in blocks):
        blocks = [_Block(rows)]
    if any(block.names != blocks[0].names for block in blocks[1:] if block.names):
        raise InputError("the matrices name their nodes differently; give them all the same header")
    matrices = Matrices(read_stack(blocks, _Block.matrix), blocks[0].names)
    remarks = [*blocks[0].remarks, *([Said.BLANKS(blanks)] if blanks else [])]
    return Reading(matrices, how, remarks, [each for block in blocks for each in block.unused])


def _with_zeros(rows: list[Row]) -> tuple[list[Row], int]:
    """Blank cells among numbers as zeros, and how many there were. A line that stops short has none."""
    width = max(len(row.cells) for row in rows)
    filled, blanks, started = [], 0, False
    for place, row in enumerate(rows):
        cells = row.cells + [""] * min(row.blanks, width - len(row.cells))
        started = started and not row.after_gap
        if len(cells) == width and (not started or "" in cells):
            is_data = all(is_number(cell or "0") for cell in cells[1:]) or any(map(is_fractional, cells))
            labels = [other.cells[0] for other in rows[place + 1 : place + width]]
            is_header = not cells[0] and all(cells[1:]) and sorted(cells[1:-1]) == sorted(labels[:-1])
            is_header = is_header or (not cells[0] and sorted(cells[1:]) == sorted(labels))
            is_named = any(cells[0] in other.cells[1:] for other in rows[max(0, place - 1) : place])
            started = (
                is_data
                and not (is_header and not started and len(labels) == width - 1)
                and (started or is_named or any(map(is_number, cells)))
            )
            if started:
                blanks += cells.count("")
                row = row._replace(cells=[cell or "0" for cell in cells])
        filled.append(row)
    return filled, blanks


def _without_totals(rows: list[Row]) -> tuple[list[Row], list[Unused]]:
    """A last row or column goes if its name says that it holds sums, and it does."""

    def adds_up(cells: list[str]) -> bool:
        *parts, whole = map(rough_value, cells)
        return abs(sum(parts) - whole) <= 0.005 * len(cells)

    unused = []
    width, name = len(rows[-1].cells), rows[-1].cells[0]
    start = next((k for k, row in enumerate(rows[:10]) if _TOTAL.fullmatch(row.cells[-1])), None)
    if start is not None and (body := rows[start + 1 :]):
        count = len(body) - bool(_TOTAL.fullmatch(name))
        if all(len(row.cells) > count and adds_up(row.cells[-count - 1 :]) for row in body[:count]):
            unused.append(Unused("column", [rows[start].cells[-1]]))
            width = len(body[0].cells) - 1
            header = rows[start]._replace(cells=rows[start].cells[:-1])
            rows = [*rows[:start], header, *(row._replace(cells=row.cells[:width]) for row in body)]
    body = rows[-width:]
    is_block = len(body) == width > 1 and all(len(row.cells) == width for row in body)
    columns = ([row.cells[k] for row in body] for k in range(1, width))
    if _TOTAL.fullmatch(name) and is_block and all(map(adds_up, columns)):
        return rows[:-1], [*unused, Unused("row", [name])]
    if _TOTAL.fullmatch(name) and rough_value(rows[-1].cells[-1]) > 1:
        raise InputError(
            f"line {rows[-1].line} seems to hold totals, and the entries do not add up to them; "
            "mend the entries, or remove the totals"
        )
    return rows, unused


def _parts(rows: list[Row]) -> list[list[Row]]:
    """The rows, cut at each gap that follows data."""
    parts: list[list[Row]] = [[]]
    for row in rows:
        if row.after_gap and len(parts[-1]) > 1 and is_number(parts[-1][-1].cells[-1]):
            parts.append([])
        parts[-1].append(row)
    return parts


class _Block:
    """One matrix's rows, parted from what surrounds them."""

    def __init__(self, rows: list[Row]) -> None:
        rows, self.unused = _without_totals(rows)
        start = next((k for k, row in enumerate(rows[:-1]) if not _is_heading(row, rows[-1])), len(rows) - 1)
        headings, body = rows[:start], rows[start:]
        for row in rows[:3]:
            if row.cells[1:] == ["*"] and is_number(row.cells[0]):
                raise InputError(f"line {row.line} scales entries that MATLAB cut short; use writematrix")
        width = len(body[-1].cells)
        if body[1:] and _is_numbered_header(body):
            headings, body = [*headings, body[0]], body[1:]
        header = headings[-1].cells[-len(body) :] if headings else []
        index = [row.cells[0] for row in body]
        has_index = width == len(body) + 1 and (
            not any(map(is_number, index)) or _is_count_up(index) or sorted(index) == sorted(header)
        )
        self.rows = [row._replace(cells=row.cells[1:]) for row in body] if has_index else body
        self.remarks: list[Remark] = []
        self.names: list[str] = []
        if has_index and _are_names(index, len(index)):
            self.names = index
            self.remarks.append(Said.NAMES_IN_COLUMN())
            if sorted(header) == sorted(index):
                headings, self.remarks = headings[:-1], [Said.NAMES_IN_BOTH()]
                self._order_columns(header)
        elif has_index:
            self.unused.append(Unused("column", ["labels that repeat"]))
        elif headings and _are_names(headings[-1].cells, len(body)) and not body[0].after_gap:
            self.names, self.remarks = header, [Said.NAMES_IN_HEADER(headings.pop().line)]
        self.unused.append(Unused("title", [" ".join(row.cells).strip() for row in headings]))

    def _order_columns(self, header: list[str]) -> None:
        if header != self.names and self.is_square:
            place = {name: column for column, name in enumerate(header)}
            self.rows = [
                row._replace(cells=[row.cells[place[name]] for name in self.names]) for row in self.rows
            ]
            self.remarks.append(Said.REORDERED())

    @property
    def is_square(self) -> bool:
        return all(len(row.cells) == len(self.rows) for row in self.rows)

    def matrix(self) -> WrittenMatrix:
        widths = [len(row.cells) for row in self.rows]
        usual = len(widths) if len(widths) in widths else max(set(widths), key=widths.count)
        for row in self.rows:
            if len(row.cells) != usual:
                raise InputError(
                    f"line {row.line} has {len(row.cells):,} entries, and other rows have {usual:,}; "
                    "give each row one entry for each node, with 0 where there is no link"
                )
        if usual != len(widths):
            raise InputError(
                f"from line {self.rows[0].line} there are {len(widths):,} rows of {usual:,} entries, and a "
                "mixing matrix is square; put an empty line between the matrices of a period, "
                "or pass --read-as edges, neighbours or matchings"
            )
        return from_lists([row.cells for row in self.rows], lines=[row.line for row in self.rows])


def _is_heading(row: Row, last: Row) -> bool:
    cells, full = row.cells, len(row.cells) == len(last.cells)
    if len(cells) == 1 and len(last.cells) > 1 and cells[0] == str(len(last.cells)):
        return True
    if all(map(is_number, cells)) or (full and any(map(is_fractional, cells))):
        return False
    named_row = full and cells[0] and not is_number(last.cells[0]) and all(map(is_number, cells[1:]))
    return not named_row


def _is_numbered_header(body: list[Row]) -> bool:
    first, width = body[0].cells, len(body[-1].cells)
    if len(body) == width + 1:
        return len(first) == width and _is_count_up(first)
    if len(body) != width:
        return False
    if len(first) == width:
        return not is_number(first[0]) and _is_count_up(first[1:]) and len(first) > 2
    return sorted(first) == sorted(row.cells[0] for row in body[1:]) and _are_names(first, width - 1)


def _is_count_up(cells: list[str]) -> bool:
    if not all(map(is_number, cells)) or any(map(is_fractional, cells)):
        return False
    return any([float(cell) for cell in cells] == list(range(base, base + len(cells))) for base in (0, 1))


def _are_names(cells: list[str], count: int) -> bool:
    return len(cells) == len(set(cells)) == count and all(cells)
