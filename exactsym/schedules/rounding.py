"""The exact matrices that one matrix of floats may stand for. `rounded_steps` chooses among them."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from exactsym.core.errors import InputError, located
from exactsym.exact.balancing import (
    Sparse,
    balance,
    balance_rows,
    largest_change,
    sums_to_one,
    total,
    transposed,
)
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import approximate, counted
from exactsym.exact.simplest import simplest_within
from exactsym.groups.partition import Partition
from exactsym.schedules.written_matrix import BINARY, PRECISIONS, WrittenMatrix

_FINER = (Fraction(1, 10**9), Fraction(1, 10**12), Fraction(1, 10**15))
_MOST_ENTRIES_FOR_A_HINT = 100_000
_BOTH = "row and column"
_ON_DIAGONAL = "moved on the diagonal alone"
_SIMPLEST = "read as the simplest fractions"

# An entry this small is what arithmetic leaves of 0, whatever the sums say.
_NOISE = Fraction(1, 10**12)
# Moving a weak link by a larger share than this would show in the rate.
_GENTLE = 1e-3
# The precision of float16 is as large as many real weights, so only smaller entries go unnoticed as dust.
_FINE_DUST = Fraction(1, 10**6)

Candidate = tuple[Sparse | None, str]


class Reading(NamedTuple):
    """An exact matrix, and the words that say what became of the floats."""

    rows: Sparse
    how: str


def read_precision(value: Any) -> Fraction | None:
    if value is None:
        return None
    with located("--precision"):
        precision = read_rational(value)
        if not 0 <= precision <= Fraction(1, 10):
            raise InputError("it says how far an entry may be moved; give 0 to 0.1, such as 1e-6")
    return precision


def as_written(matrix: WrittenMatrix, _given: Fraction | None) -> Reading:
    return Reading(matrix.rows, "read as written")


def best_reading(matrix: WrittenMatrix, given: Fraction | None) -> Reading:
    """The simplest reading with the most sums exact. `given` is the user's precision, if any."""
    found = _with_exact_sums(matrix, given, _BOTH)
    # Failing that, keep the sums that are right, so that the verdict names the real fault.
    found = found or _with_exact_sums(matrix, given, "row")
    if found := found or with_unit_columns(matrix, given):
        return found
    if given is not None:
        return Reading(_each(matrix, lambda x: simplest_within(x, given)) or [], _SIMPLEST)
    if matrix.storage in BINARY:
        rows = _each(matrix, lambda x: _same_float(matrix, x, PRECISIONS[matrix.storage]))
        if rows and is_allowed(matrix, rows, None):
            return Reading(rows, _SIMPLEST)
    return as_written(matrix, given)


def with_unit_columns(matrix: WrittenMatrix, given: Fraction | None) -> Reading | None:
    found = _with_exact_sums(matrix.transposed, given, "column")
    return found and Reading(transposed(found.rows), found.how)


def simplest_readings(matrix: WrittenMatrix, precision: Fraction) -> Iterator[Reading]:
    """Those that read each entry alone, whatever the sums."""
    if matrix.storage in BINARY and (rows := _each(matrix, lambda x: _same_float(matrix, x, precision))):
        yield Reading(rows, _SIMPLEST)
    yield as_written(matrix, None)
    if matrix.storage != "float64":  # It has so many digits that the simplest fraction would be no simpler.
        yield Reading(_each(matrix, _simplifier(precision, precision)) or [], _SIMPLEST)


def diagonal_reading(matrix: WrittenMatrix, given: Fraction | None) -> Reading:
    """A reading that moves no link, and so cannot move the limit."""
    for side, sums in ((matrix, "row"), (matrix.transposed, "column")):
        rows = _links_as_written(side, PRECISIONS[matrix.storage])
        if rows and is_allowed(side, rows, None):
            how = f"{_ON_DIAGONAL}, so that every {sums} sums to exactly 1"
            return Reading(rows if side is matrix else transposed(rows), how)
    return as_written(matrix, given)


def is_near(matrix: WrittenMatrix, rows: Sparse, given: Fraction | None) -> bool:
    """Each entry is within the precision of the written one, and none is new or has another sign."""
    if len(rows) != len(matrix.rows) or given == 0:
        return False
    for old, new in zip(matrix.rows, rows, strict=True):
        if any(j not in old or (x.numerator < 0) != (old[j].numerator < 0) for j, x in new.items()):
            return False
    return largest_change(matrix.rows, rows)[0] <= _reach(matrix, given)


def is_allowed(matrix: WrittenMatrix, rows: Sparse, given: Fraction | None) -> bool:
    """Whether `rows` is a rounding of the matrix. `bias.is_harmless` then judges the whole period."""
    return is_near(matrix, rows, given) and (given is not None or _hides_nothing(matrix, rows))


def _reach(matrix: WrittenMatrix, given: Fraction | None) -> Fraction:
    """A float's own value is a little way from the one that it prints as."""
    precision = PRECISIONS[matrix.storage] if given is None else given
    return precision + (Fraction(1, 2 ** BINARY[matrix.storage][1]) if matrix.storage in BINARY else 0)


def _hides_nothing(matrix: WrittenMatrix, rows: Sparse) -> bool:
    """No sum is mended that rounding cannot explain, and no weak link is cut."""
    if not matrix.rows_look_rounded and sums_to_one(rows):
        return False
    if not matrix.transposed.rows_look_rounded and sums_to_one(transposed(rows)):
        return False
    return not _cuts_a_weight(matrix.rows, rows)


def _cuts_a_weight(old: Sparse, new: Sparse) -> bool:
    """Small entries are weights, not dust, if they alone join two parts and the sums make room for them."""
    dropped = [
        (i, j) for i, row in enumerate(old) for j in row.keys() - new[i].keys() if abs(row[j]) > _NOISE
    ]
    if not dropped:
        return False
    parts = Partition(len(new))
    parts.join((i, j) for i, row in enumerate(new) for j in row)
    gain = Fraction(0)
    for i in {i for i, j in dropped if parts.find(i) != parts.find(j)}:
        gain += abs(1 - total(old[i][j] for j in new[i])) - abs(1 - total(old[i].values()))
    return gain > 0


def _is_gentle(matrix: WrittenMatrix, rows: Sparse) -> bool:
    """Floats will do: this only ranks readings."""
    lost = (old[j] for old, new in zip(matrix.rows, rows, strict=True) for j in old.keys() - new.keys())
    if any(abs(x) > _FINE_DUST for x in lost):
        return False
    return all(
        x is old[j]
        or abs(float(x) - float(old[j])) <= _GENTLE * abs(float(old[j]))
        or abs(x - old[j]) <= matrix.last_digit(old[j]) / 2
        for i, (old, new) in enumerate(zip(matrix.rows, rows, strict=True))
        for j, x in new.items()
        if j != i and abs(x.numerator) < x.denominator
    )


def _with_exact_sums(matrix: WrittenMatrix, given: Fraction | None, sums: str) -> Reading | None:
    """The first reading in which every row sums to 1, and every column too if `sums` names both."""
    both = sums == _BOTH
    for side in (matrix, matrix.transposed) if both else (matrix,):
        if side.least_move > _reach(matrix, given) or (given is None and not side.rows_look_rounded):
            return None
    precision = PRECISIONS[matrix.storage] if given is None else given
    rough = []
    for rows, how in _candidates(matrix, precision, both):
        if rows is None or not sums_to_one(rows) or (both and not sums_to_one(transposed(rows))):
            continue
        reading = Reading(rows, f"{how}, so that every {sums} sums to exactly 1")
        if given is not None or rows is matrix.rows:
            return reading
        if _hides_nothing(matrix, rows):
            if _is_gentle(matrix, rows):
                return reading
            rough.append(reading)
    return min(rough, key=lambda each: largest_change(matrix.rows, each.rows)[0], default=None)


def _candidates(matrix: WrittenMatrix, precision: Fraction, both: bool) -> Iterator[Candidate]:
    binary = matrix.storage in BINARY
    if binary and precision:
        yield _each(matrix, lambda x: _same_float(matrix, x, precision), stop_early=True), _SIMPLEST
    yield matrix.rows, "read as written"
    if binary:
        yield _each(matrix, lambda x: _short_binary(matrix, x), stop_early=True), "read in binary, as stored"
    if not precision:
        return
    for radius in (precision, *(finer for finer in _FINER if finer < precision)):
        yield _each(matrix, _simplifier(precision, radius), stop_early=True), _SIMPLEST
    yield _with_rest_on_diagonal(matrix, precision), _SIMPLEST
    # If too much would go as dust, the small entries were weights after all.
    for dust in (precision, *(finer for finer in _FINER[1:2] if finer < precision)):
        kept = _without_dust(matrix, dust)
        if dust == precision or any(dust < abs(x) <= precision for row in kept for x in row.values()):
            moved = balance(kept, precision) if both else balance_rows(kept, precision)
            yield _if_signs_hold(kept, moved), "moved by the least change that adds no link"
    yield _links_as_written(matrix, precision), _ON_DIAGONAL
    if both:
        kept = _without_dust(matrix, min(precision, _FINE_DUST))
        moved = balance(kept, precision, in_proportion=True)
        yield _if_signs_hold(kept, moved), "moved in proportion to their size"


def _without_dust(matrix: WrittenMatrix, dust: Fraction) -> Sparse:
    return [{j: x for j, x in row.items() if abs(x) > dust} for row in matrix.rows]


def _if_signs_hold(old: Sparse, new: Sparse | None) -> Sparse | None:
    if new is None or any(x * old[i][j] < 0 for i, row in enumerate(new) for j, x in row.items()):
        return None
    return [{j: x for j, x in row.items() if x} for row in new]


def _each(
    matrix: WrittenMatrix, read: Callable[[Fraction], Fraction | None], stop_early: bool = False
) -> Sparse | None:
    """Every entry through `read`. None if one is refused, or on request at a row that does not sum to 1."""

    @cache
    def remembered(top: int, bottom: int) -> Fraction | None:  # Integers hash far faster than fractions.
        value = Fraction(top, bottom)
        return value if value in matrix.fixed else read(value)

    rows = []
    for row in matrix.rows:
        new = {}
        for j, entry in row.items():
            value = remembered(entry.numerator, entry.denominator)
            if value is None:
                return None
            if value:
                new[j] = value
        if stop_early and total(new.values()) != 1:
            return None
        rows.append(new)
    return rows


def _simplifier(dust: Fraction, radius: Fraction) -> Callable[[Fraction], Fraction]:
    return lambda x: simplest_within(x, radius) if abs(x) > dust else Fraction(0)


def _same_float(matrix: WrittenMatrix, value: Fraction, precision: Fraction) -> Fraction | None:
    """The small fraction that this float is the correct rounding of: 2/9 for 0.2222222222222222."""
    bits = BINARY[matrix.storage][1]
    fraction = simplest_within(value, min(precision, abs(value) / 2**bits))
    small = 4 * fraction.denominator**2 < 2**bits
    return fraction if small and matrix.stored(fraction) == matrix.stored(value) else None


def _short_binary(matrix: WrittenMatrix, value: Fraction) -> Fraction | None:
    """The float's own value, such as 2^-30, unless it fills every bit, which shows that it was rounded."""
    stored = matrix.stored(value)
    return stored if stored.denominator <= 2 ** BINARY[matrix.storage][1] else None


def _with_rest_on_diagonal(matrix: WrittenMatrix, precision: Fraction) -> Sparse | None:
    """Weights such as Metropolis's are small fractions, but what a node keeps need not be."""
    rows = []
    for i, row in enumerate(matrix.rows):
        new = {j: simplest_within(x, precision) for j, x in row.items() if j != i}
        if any(10 * x.denominator**2 * precision > 1 for x in new.values()):
            return None
        rest, kept = 1 - total(new.values()), row.get(i, Fraction(0))
        if abs(rest - kept) > precision or (rest and abs(kept) <= precision):
            return None
        rows.append({j: x for j, x in {**new, i: rest}.items() if x})
    return rows


def _links_as_written(matrix: WrittenMatrix, precision: Fraction) -> Sparse | None:
    """Each row's defect goes to what its node keeps, if it keeps anything."""
    rows = []
    for i, row in enumerate(matrix.rows):
        defect, kept = 1 - total(row.values()), row.get(i, Fraction(0))
        if defect and (abs(defect) > precision or (kept + defect) * kept <= 0):
            return None
        rows.append({**row, i: kept + defect} if defect else row)
    return rows


def disclosure(old: Sparse, reading: Reading, precision: Fraction) -> list[str]:
    """The notes that say what was changed."""
    new, how = reading
    change, i, j = largest_change(old, new)
    if not change:
        return []
    pairs = [(x, after.get(k, 0)) for row, after in zip(old, new, strict=True) for k, x in row.items()]
    moved, dust = sum(x != y for x, y in pairs), sum(not y for _, y in pairs)
    notes = [
        f"Floats made exact: {counted(moved, 'entry', 'entries')} {how}. The largest change is "
        f"{approximate(change, 3)}, in row {i + 1}, column {j + 1} (--precision is {approximate(precision)})."
    ]
    if dust:
        notes.append(
            f"Rounding dust: {counted(dust, 'entry', 'entries')} within the precision of 0 read as 0."
        )
    return notes


def hint(matrix: WrittenMatrix, given: Fraction | None, sums: str = _BOTH) -> list[str]:
    """The flag under which these sums would be exact, if the entries look merely rounded."""
    default = PRECISIONS[matrix.storage]
    small = sum(map(len, matrix.rows)) <= _MOST_ENTRIES_FOR_A_HINT
    for digits in range(15, 1, -1):
        wider = Fraction(1, 10**digits)
        untried = wider >= default if given is None else wider > given
        if untried and (small or wider == default) and (found := _with_exact_sums(matrix, wider, sums)):
            change, i, j = largest_change(matrix.rows, found.rows)
            entry = found.rows[i].get(j, Fraction(0))
            shown = entry if entry.denominator < 1000 else approximate(entry, 12)
            note = (
                f"If the entries were rounded, --precision 1e-{digits} makes all sums exact: "
                f"it reads {approximate(matrix.rows[i][j], 12)} as {shown}."
            )
            return [note] if change else []
    return []
