"""Data frames, in memory or in any of the layouts that pandas and R give them in JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactsym.core.errors import InputError, quoted
from exactsym.formats.cells import is_fractional, is_number
from exactsym.formats.graphs.columns import Ends, is_row_label, named_ends, node_name, read_columns, twin_ends
from exactsym.formats.graphs.neighbours import heads_neighbours, names_in, read_neighbours
from exactsym.formats.matrices.arrays import read_array
from exactsym.formats.matrices.common import (
    Matrices,
    is_nearly_stochastic,
    is_symmetric_and_hollow,
    is_zero_one,
)
from exactsym.formats.options import EDGES
from exactsym.formats.reading import Reading, Unused, by_name
from exactsym.formats.remarks import Question, Said
from exactsym.schedules.written_matrix import from_lists

Column = Sequence[object]


def is_frame(value: object) -> bool:
    """pandas' or another library's, or a NumPy array with named fields."""
    return hasattr(value, "columns") or bool(getattr(getattr(value, "dtype", None), "names", None))


def read_frame(frame: Any, read_as: str | None) -> Reading:
    import numpy as np

    names = list(frame.columns if hasattr(frame, "columns") else frame.dtype.names)
    header = list(map(node_name, names))
    if len(set(header)) < len(header):
        raise InputError("two columns have the same name; rename one")
    index = list(map(node_name, frame.index)) if hasattr(frame, "index") else None
    if index is not None and sorted(index) == sorted(header) and read_as in (None, "matrix"):
        # The whole array at once is quicker, and keeps its dtype.
        place = {name: k for k, name in enumerate(index)}
        reading = read_array(np.asarray(frame)[[place[name] for name in header]], "a data frame", "matrix")
        assert isinstance(reading.content, Matrices)
        return _unless_edges(Reading(Matrices(reading.content.stack, header), reading.how), read_as)
    if getattr(getattr(frame, "index", None), "nlevels", 1) > 1:
        return read_frame(frame.reset_index(), read_as)
    columns = [list(np.asarray(frame[name])) for name in names]
    return _read(header, columns, index, "a data frame", read_as)


def read_records(records: Sequence[Mapping[str, object]], how: str, read_as: str | None) -> Reading:
    columns = by_name(records)
    return _read(list(columns), list(columns.values()), None, f"records in {how}", read_as)


def frame_in(table: Mapping[Any, Any], how: str, read_as: str | None) -> Reading | None:
    """The frame that a mapping lays out, if it lays out one."""
    values, header, how = list(table.values()), list(map(node_name, table)), f"a data frame in {how}"
    if table.keys() == {"schema", "data"} and _are(table["data"], Mapping):
        return read_records(table["data"], how, read_as)
    if {"columns", "data"} <= table.keys() <= {"columns", "data", "index", "index_names", "column_names"}:
        names, rows, index = table["columns"], table["data"], table.get("index")
        if not (isinstance(names, list) and _are(rows, list) and {len(row) for row in rows} == {len(names)}):
            raise InputError("the rows of data do not fit the columns; save the data frame again")
        index = list(map(node_name, index)) if isinstance(index, list) and len(index) == len(rows) else None
        return _read(list(map(node_name, names)), list(zip(*rows, strict=True)), index, how, read_as)
    if _are(values, list) and len(set(map(len, values))) == 1 and not _are(values[0], list):
        is_table = named_ends(header) or twin_ends(header) or len(values) == len(values[0]) > 1
        return _read(header, values, None, how, read_as) if is_table else None
    if not _are(values, Mapping) or not values[0] or any(each.keys() != values[0].keys() for each in values):
        return None
    if any(isinstance(cell, Mapping | list) for each in values for cell in each.values()):
        return None
    index = list(map(node_name, values[0]))
    if sorted(index) != sorted(header) and (named_ends(index) or twin_ends(index)):
        return read_records(values, how, read_as)
    reading = _read(header, [[each[key] for key in values[0]] for each in values], index, how, read_as)
    return reading.adding([Said.OUTER_COLUMNS()]) if isinstance(reading.content, Matrices) else reading


def _are(items: object, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, kind) for item in items)


def _read(
    header: list[str], columns: Sequence[Column], index: list[str] | None, how: str, read_as: str | None
) -> Reading:
    if not columns or not columns[0]:
        raise InputError("the table is empty; it should hold edges or a matrix")
    if heads_neighbours(header) and read_as in (None, "neighbours"):
        others = [
            list(map(node_name, x)) if isinstance(x, list | tuple) else names_in(node_name(x))
            for x in columns[1]
        ]
        return read_neighbours(list(zip(map(node_name, columns[0]), others, strict=True)), how, halved=True)
    if sorted(first := list(map(node_name, columns[0]))) == sorted(header[1:]) and read_as not in EDGES:
        return _matrix(header[1:], columns[1:], first, how)
    is_square = len(columns[0]) == len(header) and all(is_number(str(x)) for x in columns[0])
    if is_square and read_as not in EDGES and (read_as == "matrix" or sorted(index or ()) == sorted(header)):
        return _unless_edges(_matrix(header, columns, index, how), read_as)
    skipped = int(len(header) > 2 and is_row_label(header[0]))
    named = named_ends(header)
    ends = named or twin_ends(header) or Ends(skipped, skipped + 1)
    has_weights = any(
        is_fractional(str(x)) for k in ends[:2] for column in columns[k : k + 1] for x in column
    )
    if is_square and read_as is None and (has_weights or (not named and len(header) > 3)):
        return _matrix(header, columns, index, how)
    if len(header) < 2 or (has_weights and read_as is None) or read_as in ("neighbours", "matchings"):
        raise InputError(
            f"it has {len(columns[0]):,} rows under the columns {quoted(', '.join(header))}; "
            "a matrix is square, and a list of edges has columns such as source and target"
        )
    reading = read_columns(header, columns, ends, f"edges in {how}", lambda row: f"row {row + 1}")
    if is_square and read_as is None and not named:
        return reading.adding(others=[Question.MATRIX(len(header))])
    if not (named or twin_ends(header) or skipped or read_as) and len(header) > 2 and len(first) > 2:
        counts_up = any(first == [str(base + k) for k in range(len(first))] for base in (0, 1))
        if counts_up and not any(is_fractional(str(x)) for x in columns[2]):
            return reading.adding(others=[Question.COLUMNS()])
    return reading


def _unless_edges(reading: Reading, read_as: str | None) -> Reading:
    """With no names of its own, a frame of two or three edges is labelled just as a matrix is."""
    matrices = reading.content
    assert isinstance(matrices, Matrices)
    if read_as or list(matrices.names) not in (["0", "1"], ["0", "1", "2"]):
        return reading
    [matrix] = matrices.stack
    has_ends = all(x >= 0 and x.denominator == 1 for row in matrix.rows for j, x in row.items() if j < 2)
    is_usual = is_zero_one(matrix) or is_nearly_stochastic(matrix) or is_symmetric_and_hollow(matrix)
    return reading.adding(others=[Question.MATRIX(matrices.size)] if has_ends and not is_usual else [])


def _matrix(header: list[str], columns: Sequence[Column], index: list[str] | None, how: str) -> Reading:
    rows = [list(row) for row in zip(*columns, strict=True)]
    unused = []
    if index and sorted(index) == sorted(header):
        place = {name: k for k, name in enumerate(index)}
        rows = [rows[place[name]] for name in header]
    elif index and not all(name.isdigit() for name in index):
        unused = [Unused("column", ["index"])]
    return Reading(Matrices([from_lists(rows)], header), how, unused=unused)
