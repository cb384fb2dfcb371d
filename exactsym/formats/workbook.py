"""Excel workbooks, through openpyxl. A sheet is then read as a table of text is."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from exactsym.core.errors import ExactsymError, InputError, located, quoted
from exactsym.core.limits import MAX_FILE_BYTES, within
from exactsym.formats.cells import MAX_CELLS, Row, Sheet, plain_typography, trimmed, with_decimal_points
from exactsym.formats.matrices.common import choose_key
from exactsym.formats.options import ReadOptions
from exactsym.formats.plain_text import read_table
from exactsym.formats.reading import Reading, Unused


def read_workbook(data: bytes, options: ReadOptions) -> Reading:
    try:
        with warnings.catch_warnings(action="ignore"):
            name, others, rows = _chosen_sheet(data, options.key)
    except ExactsymError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            f"it is damaged, or is not an Excel workbook ({quoted(str(error))}); save it again as .xlsx"
        ) from None
    with located(f"sheet {quoted(name)}"):
        layout = with_decimal_points(rows, f"the sheet {quoted(name)} of a workbook")
        reading = read_table(Sheet(trimmed(rows), layout), options.read_as)
    return reading.adding(unused=[Unused("sheet", others)])


def _chosen_sheet(data: bytes, key: str | None) -> tuple[str, list[str], list[Row]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        within(
            sum(item.file_size for item in archive.infolist()), MAX_FILE_BYTES, "bytes in an unpacked file"
        )
    written, computed = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=each) for each in (False, True)
    )
    filled = [
        sheet.title
        for sheet in written.worksheets
        if any(x is not None for row in _values(sheet) for x in row)
    ]
    if not filled:
        raise InputError("it holds no data; it should be a list of edges or a matrix")
    # A sheet of notes has one column.
    tables = [
        name for name in filled if any(len(row) - row.count(None) > 1 for row in _values(written[name]))
    ]
    name, rows = choose_key(tables, filled, key, "sheet"), []
    for line, (formulas, values) in enumerate(
        zip(_values(written[name]), _values(computed[name]), strict=True), 1
    ):
        for column, (formula, value) in enumerate(zip(formulas, values, strict=True), 1):
            if value is None and formula is not None and formula != "":
                raise InputError(
                    f"cell {openpyxl.utils.get_column_letter(column)}{line} has a formula and no value; "
                    "open the workbook in a spreadsheet program, and save it"
                )
        rows.append(Row(line, ["" if x is None else plain_typography(str(x)).strip() for x in values]))
    width = max(len(row.cells) for row in rows)
    within(width * len(rows), MAX_CELLS, "cells in a sheet")
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return name, [each for each in filled if each != name], rows


def _values(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # Some programs state the wrong size, and openpyxl would stop there.
    count = 0
    for row in sheet.iter_rows(values_only=True):
        count += len(row) or 1
        within(count, MAX_CELLS, "cells in a sheet")
        yield row
