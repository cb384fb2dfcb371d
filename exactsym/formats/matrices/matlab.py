"""MATLAB files up to version 7.

SciPy's reader of versions 5 to 7 unpacks without a limit, and can crash the process on a damaged file,
so those are read here.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from exactsym.core.errors import ExactsymError, InputError, located, quoted
from exactsym.core.limits import MAX_FILE_BYTES, MAX_POINTS, within
from exactsym.formats.matrices.arrays import read_array, read_lists
from exactsym.formats.matrices.common import choose_key
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading, Unused
from exactsym.formats.remarks import Said

_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _SPARSE, _LAST_NUMERIC = 1, 5, 15
_COMPLEX = 0x800
_MOST_ELEMENTS = 100_000


class _Variable(NamedTuple):
    name: str
    flags: int
    shape: tuple[int, ...]
    parts: list[tuple[int, memoryview]]

    @property
    def kind(self) -> int:
        return self.flags & 0xFF

    @property
    def could_be_matrix(self) -> bool:
        return self.kind == _CELL or (_SPARSE <= self.kind <= _LAST_NUMERIC and min(self.shape) > 1)


def read_mat(data: bytes, options: ReadOptions) -> Reading:
    key = options.key
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("it is a version 7.3 (HDF5) MATLAB file; save it with save(name, 'W', '-v7')")
    try:
        name, value, names = _version_5(data, key) if data.startswith(b"MATLAB") else _version_4(data, key)
    except ExactsymError:
        raise
    except (ValueError, KeyError, IndexError, TypeError, OverflowError, struct.error, zlib.error):
        raise InputError("it is damaged or cut short, or is not a MATLAB file; save it again") from None
    unused = [Unused("array", [each for each in names if each != name])]
    how, remarks = f"the variable {quoted(name)} of a MATLAB file", []
    with located(f"variable {quoted(name)}"):
        if isinstance(value, list):
            return read_lists(value, how, "matrix").adding(unused=unused)
        if value.ndim == 3 and value.shape[0] == value.shape[1] and _is_paged(value):
            value = value.transpose(2, 0, 1)
            remarks.append(Said.LAST_AXIS())
        elif value.ndim == 3:
            remarks.append(Said.FIRST_AXIS())
        return read_array(value, how, options.read_as).adding(remarks, unused)


def _is_paged(array: Any) -> bool:
    """Whether the shape is n by n by P, as is MATLAB's habit. In a cube, the columns' sums may tell."""
    if array.shape[2] != array.shape[0]:
        return True
    import numpy as np

    with np.errstate(all="ignore"):
        return bool(np.allclose(array.sum(0), 1, atol=0.01) and not np.allclose(array.sum(2), 1, atol=0.01))


def _version_4(data: bytes, key: str | None) -> tuple[str, Any, list[str]]:
    from scipy.io.matlab import MatReadError, loadmat, matfile_version

    try:
        if matfile_version(io.BytesIO(data))[0] != 0:
            raise ValueError("not version 4")
        with warnings.catch_warnings(action="ignore"):
            arrays = loadmat(io.BytesIO(data))
    except (MatReadError, MemoryError, OSError) as error:
        raise ValueError from error
    name = choose_key([name for name, array in arrays.items() if min(array.shape) > 1], arrays, key)
    return name, arrays[name], list(arrays)


def _version_5(data: bytes, key: str | None) -> tuple[str, Any, list[str]]:
    order = {b"IM": "<", b"MI": ">"}[data[126:128]]
    variables, unpacked = {}, 0
    for kind, body in _elements(memoryview(data)[128:], order):
        if kind == _COMPRESSED:
            plain = zlib.decompressobj().decompress(body, MAX_FILE_BYTES + 1 - unpacked)
            unpacked += len(plain)
            within(unpacked, MAX_FILE_BYTES, "or more bytes in unpacked arrays")
            [(kind, body)] = _elements(memoryview(plain), order)
        if kind == _MATRIX and (variable := _variable(body, order)).name:
            variables[variable.name] = variable
    name = choose_key([name for name, each in variables.items() if each.could_be_matrix], variables, key)
    chosen = variables[name]
    with located(f"variable {quoted(name)}"):
        if chosen.kind == _CELL:
            return name, [_value(_variable(body, order), order) for _, body in chosen.parts], list(variables)
        return name, _value(chosen, order), list(variables)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each element's type and bytes."""
    place = count = 0
    while place < len(data):
        count += 1
        within(count, _MOST_ELEMENTS, "parts of a MATLAB file")
        kind, size = struct.unpack_from(order + "II", data, place)
        if kind >> 16:  # A small element has its size and its bytes in the tag.
            yield kind & 0xFFFF, data[place + 4 : place + 4 + min(kind >> 16, 4)]
            place += 8
            continue
        if place + 8 + size > len(data):
            raise ValueError("cut short")
        yield kind, data[place + 8 : place + 8 + size]
        place += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _variable(body: memoryview, order: str) -> _Variable:
    (_, flags), *rest = _elements(body, order)
    [bits] = struct.unpack_from(order + "I", flags)
    if bits & 0xFF > _LAST_NUMERIC:  # Objects have no shape.
        return _Variable("", bits, (), [])
    (_, sides), (_, name), *parts = rest
    shape = struct.unpack(f"{order}{min(len(sides) // 4, 64)}I", sides)
    return _Variable(bytes(name).decode("latin-1"), bits, shape, parts)


def _value(variable: _Variable, order: str) -> Any:
    import numpy as np

    if not _SPARSE <= variable.kind <= _LAST_NUMERIC:
        raise InputError("it is not an array of numbers; save the matrix as a variable of its own")
    within(max(variable.shape), 10 * MAX_POINTS, "rows")
    parts = [np.frombuffer(body, order + _NUMBERS[kind]) for kind, body in variable.parts]
    within(parts[-1].size * 8, MAX_FILE_BYTES, "bytes in an array")
    # MATLAB stores whole numbers in the smallest type that holds them, which loses nothing.
    values = parts[-2] + 1j * parts[-1] if variable.flags & _COMPLEX else parts[-1]
    if variable.kind != _SPARSE:
        if values.size != math.prod(variable.shape):
            raise ValueError("the size is wrong")
        return values.reshape(variable.shape, order="F")
    from scipy.sparse import coo_array

    starts = parts[1].astype(np.int64)
    if len(starts) != variable.shape[1] + 1 or starts[0] or starts[-1] > len(values):
        raise ValueError("the columns are wrong")
    if starts.max() > starts[-1]:
        raise ValueError("the columns are out of order")
    columns = np.arange(variable.shape[1]).repeat(np.diff(starts))
    native = values[: len(columns)].astype(values.dtype.newbyteorder("="))
    return coo_array((native, (parts[0][: len(columns)].astype(np.int64), columns)), shape=variable.shape)
