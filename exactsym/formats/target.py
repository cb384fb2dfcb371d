"""A target's weights, where a file holds them."""

import io
import os
import re
from collections.abc import Mapping
from pathlib import Path

from exactsym.core.errors import InputError, located, quoted
from exactsym.formats.tables import parse_json
from exactsym.formats.text import decode, read_bytes

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?:/[0-9]+)?"
_SEPARATOR = r"\s*[,;]\s*|\s+"
# NumPy writes a float64 with so many digits, of which the last are noise.
_FLOAT_DIGITS = 16


def resolved_target(value: object, folder: Path, notes: list[str]) -> object:
    """The weights in order, or by node. Text that is no list of numbers names a file."""
    if not isinstance(value, str | os.PathLike):
        return value
    path = folder / value
    if isinstance(value, str) and not os.path.isfile(path) and re.search(rf"[,;\s]|^{_NUMBER}$", value):
        return value
    with located(f"target {os.fspath(value)}"):
        data = read_bytes(path)
        if data.startswith(b"\x93NUMPY"):
            return _array(data)
        text = decode(data).text.strip()
        return parse_json(text) if text[:1] in ("[", "{") else _table(text, notes)


def _array(data: bytes) -> object:
    import numpy as np

    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"it is no array of numbers ({error}); save the weights as float64") from None
    if array.size != max(array.shape, default=1):
        raise InputError(f"the array has shape {array.shape}; give one weight for each node")
    return list(array.ravel())


def _table(text: str, notes: list[str]) -> list[object] | Mapping[str, object]:
    """One row, one column, or a node and its weight on each line."""
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    rows = [re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", line) else _SEPARATOR, line) for line in lines]
    if rows[1:] and not re.fullmatch(_NUMBER, rows[0][-1]):
        if len(rows) == 2 and len(rows[0]) == len(rows[1]) and all(re.fullmatch(_NUMBER, x) for x in rows[1]):
            by_column = len(rows[0]) > 1
            rows = list(map(list, zip(*rows, strict=True))) if by_column else rows[1:]
        else:
            notes.append(f"The target's first line, {quoted(lines[0])}, is a header.")
            rows = rows[1:]
    if len(rows) == 1 or all(len(row) == 1 for row in rows):
        return [_weight(cell) for row in rows for cell in row]
    by_node = {row[0].strip('"'): _weight(row[-1]) for row in rows}
    if any(len(row) != 2 for row in rows) or len(by_node) < len(rows):
        raise InputError("write the weights in one row or column, or each node once, with its weight")
    return by_node


def _weight(cell: str) -> object:
    digits = re.fullmatch(r"([0-9]*\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?", cell)
    return float(cell) if digits and len(digits[1].lstrip("0.")) >= _FLOAT_DIGITS else cell
