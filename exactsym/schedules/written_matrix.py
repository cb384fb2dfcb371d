"""A square matrix as its entries were written, before any of them is moved."""

import math
import numbers
import re
import struct
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.exact.balancing import Sparse, total, transposed
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import DECIMAL, from_decimal

MAX_ENTRIES = 4_000_000
# How the entries were stored, from the finest to the coarsest, and how far one may be moved by default.
PRECISIONS = {
    "exact": Fraction(0),
    "float64": Fraction(1, 10**12),
    "text": Fraction(1, 10**6),
    "float32": Fraction(1, 10**6),
    "float16": Fraction(1, 10**3),
}
# Each binary format's code for `struct`, the bits after its point, and its least exponent.
BINARY = {"float64": ("d", 52, -1022), "float32": ("f", 23, -126), "float16": ("e", 10, -14)}
_DECIMAL = re.compile(rf"([+-]?)({DECIMAL})(%?)")
# Otherwise 0.5 would explain an error of 0.05.
_LEAST_PLACES = 6
_FLOATS = {2: "float16", 4: "float32"}


@dataclass(frozen=True)
class WrittenMatrix:
    """A float is in `rows` as it prints. `fixed` are values that were written as fractions or formulas.

    `places` has the decimal places of each value that was written with more than six.
    """

    rows: Sparse
    storage: str = "exact"
    fixed: frozenset[Fraction] = frozenset()
    places: Mapping[Fraction, int] = field(default_factory=dict)

    @cached_property
    def transposed(self) -> "WrittenMatrix":
        return replace(self, rows=transposed(self.rows))

    @cached_property
    def least_move(self) -> Fraction:
        """How far some entry must move before every row sums to 1; 1 if a row is empty."""
        return max(abs(1 - total(row.values())) / max(len(row), 1) for row in self.rows)

    @cached_property
    def rows_look_rounded(self) -> bool:
        """No row's sum is further from 1 than the default precision and its entries' last digits explain."""
        precision = PRECISIONS[self.storage]
        return all(
            abs(1 - total(row.values())) <= precision
            or abs(1 - total(map(self.stored, row.values())))
            <= precision + total(map(self.last_digit, row.values())) / 2
            for row in self.rows
        )

    def stored(self, value: Fraction) -> Fraction:
        """The float that prints as this value. Text stores just what it shows."""
        if self.storage not in BINARY or value in self.fixed:
            return value
        code = BINARY[self.storage][0]
        try:
            return Fraction(struct.unpack(code, struct.pack(code, float(value)))[0])
        except OverflowError:
            return value

    def last_digit(self, value: Fraction) -> Fraction:
        """One unit in the last place that was stored. A short decimal counts as having six places."""
        if self.storage == "exact" or value in self.fixed:
            return Fraction(0)
        if self.storage not in BINARY:
            return Fraction(1, 10 ** self.places.get(value, _LEAST_PLACES))
        _, bits, least = BINARY[self.storage]
        exponent = math.frexp(min(abs(self.stored(value)), Fraction(2**1000)))[1] - 1
        return Fraction(2) ** (max(exponent, least) - bits)


@dataclass(frozen=True)
class Origin:
    """The floats that a step's matrix comes from.

    `precision` is the user's, if they gave one. `name`, such as "Matrix 2: ", goes before each note.
    While it is `pending`, the step holds the matrix as written, and has no lift.
    """

    written: WrittenMatrix
    precision: Fraction | None
    name: str
    pending: bool = True


class Entries:
    """Reads the entries of one matrix, and keeps track of how they were stored."""

    def __init__(self, number: Callable[[Any], Fraction] = read_rational) -> None:
        self._number = number
        self._known: dict[tuple[type, Any], Fraction] = {}
        self._storages = {"exact"}
        self._fixed: set[Fraction] = set()
        self._places: dict[Fraction, int] = {}

    def read(self, value: Any) -> Fraction:
        if not isinstance(value, str | float | int):
            return self._read(value)
        key = (type(value), value)
        if key not in self._known:
            self._known[key] = self._read(value)
        return self._known[key]

    def _read(self, value: Any) -> Fraction:
        if isinstance(value, bool):
            return Fraction(value)
        if value is None or (isinstance(value, str) and not value):
            raise InputError("the entry is missing; write 0 where there is no link")
        is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
        if is_float or isinstance(value, str | Decimal):
            text = str(value).strip()
            if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
                raise InputError(f"the entry is {text}, which is not a finite number; mend what computed it")
            if match := _DECIMAL.fullmatch(text):
                if is_float:
                    self._storages.add(_FLOATS.get(getattr(value, "itemsize", 8), "float64"))
                elif not match[2].isdigit() or match[3]:
                    self._storages.add("text")
                size = from_decimal(match[2]) / 100 if match[3] else from_decimal(match[2])
                number = -size if match[1] == "-" else size
                if size and (places := _places(match[2]) + 2 * bool(match[3])) > _LEAST_PLACES:
                    self._places[number] = max(places, self._places.get(number, 0))
                return number
        number = self._number(value)
        self._fixed.add(number)
        return number

    def matrix(self, rows: Sparse) -> WrittenMatrix:
        storage = max(self._storages, key=list(PRECISIONS).index)
        return WrittenMatrix(rows, storage, frozenset(self._fixed), self._places)


def _places(decimal: str) -> int:
    digits, _, exponent = decimal.lower().partition("e")
    return len(digits.partition(".")[2]) - int(exponent or 0)


def from_lists(
    value: Any, number: Callable[[Any], Fraction] = read_rational, lines: Iterable[int] = ()
) -> WrittenMatrix:
    """A list of rows. `lines` are their places in a file, for messages."""
    table = listed(value, '[["1/2", "1/2"], ["1/2", "1/2"]]')
    if not table:
        raise InputError("the matrix is empty; give it at least one row")
    within(len(table), MAX_POINTS, "rows")
    places = [f"line {line}" for line in lines] or [f"row {i}" for i in range(1, len(table) + 1)]
    entries, rows, count = Entries(number), [], 0
    for place, cells in zip(places, table, strict=True):
        with located(place):
            cells = listed(cells, "[0.5, 0.5]")
        if len(cells) != len(table):
            raise InputError(
                f"{place} has {len(cells):,} entries, and there are {len(table):,} rows; "
                "a mixing matrix is square, with a row and a column for each node"
            )
        rows.append(_row(cells, entries, place))
        count += len(rows[-1])
        within(count, MAX_ENTRIES, "non-zero entries")
    return entries.matrix(rows)


def _row(cells: list[Any], entries: Entries, place: str) -> dict[int, Fraction]:
    row, column = {}, 0
    try:
        for column, cell in enumerate(cells):
            if entry := entries.read(cell):
                row[column] = entry
    except InputError:
        with located(f"{place}, column {column + 1}"):
            raise
    return row


def from_array(array: Any, number: Callable[[Any], Fraction] = read_rational) -> WrittenMatrix:
    """A square NumPy array or SciPy sparse matrix."""
    import numpy as np

    if len(array.shape) != 2 or array.shape[0] != array.shape[1] or not array.shape[0]:
        raise InputError(f"the array has shape {tuple(array.shape)}; a mixing matrix is square, n by n")
    within(array.shape[0], MAX_POINTS, "rows")
    if array.dtype.kind in "OU":
        return from_lists(array.tolist(), number)
    if array.dtype.kind not in "biufc":
        raise InputError(f"the array holds {quoted(str(array.dtype))}, not numbers; save it as float64")
    places: Any
    if hasattr(array, "tocoo"):
        within(array.nnz, MAX_ENTRIES, "non-zero entries")
        sparse = array.tocoo(copy=True)
        sparse.sum_duplicates()
        places, values = (sparse.row, sparse.col), sparse.data
    else:
        within(int(np.count_nonzero(array)), MAX_ENTRIES, "non-zero entries")
        places = np.nonzero(array)
        values = array[places]

    for faulty, fault in ((~np.isfinite(values), "a finite number"), (values.imag != 0, "real")):
        for k in np.flatnonzero(faulty)[:1]:
            raise InputError(
                f"row {places[0][k] + 1}, column {places[1][k] + 1} (counting from 1): the entry is "
                f"{values[k]}, which is not {fault}; mend what computed it"
            )
    distinct, which = np.unique(values.real, return_inverse=True)
    if distinct.dtype.kind == "f":
        storage, exact = (
            _FLOATS.get(distinct.itemsize, "float64"),
            [Fraction(Decimal(str(x))) for x in distinct],
        )
    else:
        storage, exact = "exact", [Fraction(x) for x in distinct.tolist()]
    rows: Sparse = [{} for _ in range(array.shape[0])]
    for i, j, k in zip(places[0].tolist(), places[1].tolist(), which.tolist(), strict=True):
        if exact[k]:
            rows[i][j] = exact[k]
    return WrittenMatrix(rows, storage)
