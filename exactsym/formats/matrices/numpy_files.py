"""`.npy` and `.npz`. Sizes are checked before anything is unpacked, and pickles are never loaded."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from typing import IO, Any

from exactsym.core.errors import ExactsymError, InputError, located, quoted
from exactsym.core.limits import MAX_FILE_BYTES, MAX_POINTS, within
from exactsym.formats.matrices.arrays import read_array, read_lists
from exactsym.formats.matrices.common import choose_key
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading, Unused

_DAMAGE = (ValueError, EOFError, OSError, SyntaxError, TypeError, tokenize.TokenError, RecursionError)
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, OverflowError, *_DAMAGE)
_MOST_ARRAYS = 10_000


def read_npy(data: bytes, options: ReadOptions) -> Reading:
    return read_array(_array(io.BytesIO(data)), "a NumPy file", options.read_as)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, Any]:
    from numpy.lib import format as npy

    try:
        # NumPy reads as much header as the file announces, so give it no more than a header can be.
        start = io.BytesIO(file.read(10_020))
        read = npy.read_array_header_1_0 if npy.read_magic(start)[0] == 1 else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, dtype = read(start)
        file.seek(start.tell())
    except _DAMAGE:
        raise InputError("its header is damaged, or it is not a NumPy file; save it again") from None
    if min(shape, default=0) < 0:
        raise InputError(f"its header is damaged: the shape is {quoted(shape)}; save it again")
    return shape, by_columns, dtype


def _array(file: IO[bytes]) -> Any:
    import numpy as np

    shape, by_columns, dtype = _header(file)
    if dtype.hasobject:
        raise InputError(
            "it holds pickled Python objects, which are never loaded; "
            "save plain numbers, as numpy.save(name, numpy.array(W, dtype=float)) does"
        )
    size = math.prod(shape) * dtype.itemsize
    within(size, MAX_FILE_BYTES, "bytes in an array")
    data = file.read(size)
    if len(data) < size:
        raise InputError(f"it is cut short: {len(data):,} of {size:,} bytes of data are there; save it again")
    if file.read(1):
        raise InputError("more data follows the array; save one array in it, stacked P by n by n")
    try:
        return np.frombuffer(data, dtype).reshape(shape, order="F" if by_columns else "C")
    except ValueError:
        raise InputError("its header describes no usable array; save it again") from None


def read_npz(data: bytes, options: ReadOptions) -> Reading:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_archive(archive, options.key, options.read_as)
    except ExactsymError:
        raise
    except _ZIP_DAMAGE as error:
        raise InputError(f"the archive is damaged ({quoted(str(error))}); save it again") from None


def _read_archive(archive: zipfile.ZipFile, key: str | None, read_as: str | None) -> Reading:
    members = {item.filename[:-4]: item for item in archive.infolist() if item.filename.endswith(".npy")}
    if not members:
        raise InputError(
            "it is a zip archive with no NumPy arrays, as an OpenDocument or PyTorch file is; "
            "save the matrix as .csv, .xlsx or .npy"
        )
    within(len(members), _MOST_ARRAYS, "arrays in a file")
    if any(item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for item in members.values()):
        raise InputError("it is compressed in a way that NumPy does not use; save it with numpy.savez")

    def load(name: str) -> Any:
        within(members[name].file_size, MAX_FILE_BYTES, "bytes in an unpacked array")
        with located(f"array {quoted(name)}"), archive.open(members[name]) as file:
            return _array(file)

    def could_be_matrix(name: str) -> bool:
        with located(f"array {quoted(name)}"), archive.open(members[name]) as file:
            return len(_header(file)[0]) >= 2

    if key is None and {"format", "shape", "data"} <= members.keys():
        within(sum(item.file_size for item in members.values()), MAX_FILE_BYTES, "bytes in unpacked arrays")
        return read_array(_sparse({name: load(name) for name in members}), "a SciPy sparse file", read_as)
    positional = [f"arr_{k}" for k in range(len(members))]
    if (
        key is None
        and positional[1:]
        and members.keys() == set(positional)
        and all(map(could_be_matrix, members))
    ):
        within(sum(item.file_size for item in members.values()), MAX_FILE_BYTES, "bytes in unpacked arrays")
        how = f"the arrays arr_0 to {positional[-1]} of a NumPy archive"
        return read_lists(list(map(load, positional)), how, read_as or "matrix")
    name = choose_key([] if key else list(filter(could_be_matrix, members)), members, key)
    array = load(name)
    with located(f"array {quoted(name)}"):
        reading = read_array(array, f"the array {quoted(name)} of a NumPy archive", read_as)
    return reading.adding(unused=[Unused("array", [each for each in members if each != name])])


def _sparse(parts: dict[str, Any]) -> Any:
    """What `scipy.sparse.save_npz` wrote, checked in full: SciPy's routines trust their indices."""
    from scipy import sparse

    layout, shape = parts["format"].item(), tuple(parts["shape"].tolist())
    layout = layout.decode() if isinstance(layout, bytes) else layout
    within(max(shape), MAX_POINTS, "rows")
    try:
        if layout == "coo":
            places = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_array((parts["data"], places), shape=shape)
        if layout == "dia":
            return sparse.dia_array((parts["data"], parts["offsets"]), shape=shape)
        build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[layout]
        matrix = build((parts["data"], parts["indices"], parts["indptr"]), shape=shape)
    except KeyError as error:
        raise InputError(f"the sparse matrix lacks or misnames {error}; save it again") from None
    if (matrix.indptr[1:] < matrix.indptr[:-1]).any():
        raise InputError("the sparse matrix is damaged: its rows are out of order; save it again")
    matrix.check_format(full_check=True)
    return matrix
