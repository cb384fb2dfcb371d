"""The least change to a matrix's non-zero entries that makes its sums exactly 1.

Floats only propose the change. It is rounded to decimals, and what is left over is placed exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

# A square matrix by rows, each from column to non-zero entry.
Sparse = list[dict[int, Fraction]]

_MOST_ENTRIES_FOR_MINIMAX = 50_000
# Just under a half, so that noise in the solver does not decide a change that falls between two decimals.
_ROUNDING = 0.4937
_ZERO = Fraction(0)


def total(values: Iterable[Fraction]) -> Fraction:
    """Their sum, reduced once and not at every addition."""
    by_denominator: dict[int, int] = defaultdict(int)
    for top, bottom in map(Fraction.as_integer_ratio, values):
        by_denominator[bottom] += top
    common = math.lcm(*by_denominator)
    return Fraction(sum(top * (common // bottom) for bottom, top in by_denominator.items()), common)


def transposed(rows: Sparse) -> Sparse:
    columns: Sparse = [{} for _ in rows]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            columns[j][i] = entry
    return columns


def sums_to_one(rows: Iterable[dict[int, Fraction]]) -> bool:
    return all(total(row.values()) == 1 for row in rows)


def largest_change(old: Sparse, new: Sparse) -> tuple[Fraction, int, int]:
    """The largest difference, with its row and column. `new` has no entry that `old` lacks."""
    top, bottom, place = 0, 1, (0, 0)
    for i, (before, after) in enumerate(zip(old, new, strict=True)):
        for j, entry in before.items() if before is not after else ():
            (a, b), (c, d) = entry.as_integer_ratio(), after.get(j, _ZERO).as_integer_ratio()
            if abs(a * d - b * c) * bottom > top * b * d:
                top, bottom, place = abs(a * d - b * c), b * d, (i, j)
    return Fraction(top, bottom), *place


def balance_rows(rows: Sparse, precision: Fraction) -> Sparse | None:
    """Each row's defect shared among its entries, if that moves none by more than `precision`."""
    balanced = []
    for i, row in enumerate(rows):
        defect = 1 - total(row.values())
        if abs(defect) > precision * len(row):
            return None
        if defect:
            unit = _power_of_ten_below(abs(defect) / len(row))
            unit = Fraction(1, math.lcm(unit.denominator, defect.denominator))
            each, extra = divmod(defect / unit, len(row))
            # Counting from the diagonal keeps a circulant matrix circulant.
            order = sorted(row, key=lambda j: (j - i) % len(rows))
            shares = [(each + (k < extra)) * unit for k in range(len(row))]
            if max(abs(shares[0]), abs(shares[-1])) > precision:
                shares = [defect / len(row)] * len(row)
            row = {j: row[j] + share for j, share in zip(order, shares, strict=True)}
        balanced.append(row)
    return balanced


def balance(rows: Sparse, precision: Fraction, in_proportion: bool = False) -> Sparse | None:
    """Rows and columns that all sum to 1, with no entry moved by more than `precision`, if there are any.

    The change is the least in the sum of squares, or else the one whose largest part is least.
    `in_proportion` divides each square by its entry's size, which spares the small ones.
    """
    lines = rows + transposed(rows)
    defects = [1 - total(line.values()) for line in lines]
    if any(abs(defect) > precision * len(line) for defect, line in zip(defects, lines, strict=True)):
        return None
    by_rows = balance_rows(rows, precision)
    if by_rows is not None and sums_to_one(transposed(by_rows)):
        return _symmetric_if_near(rows, by_rows, precision)

    places = [(i, j) for i, row in enumerate(rows) for j in row]
    scale = max(map(abs, defects))
    unit = _power_of_ten_below(scale / (100 * math.isqrt(len(places))))
    system, wanted = _incidence(places, len(rows)), [float(defect / scale) for defect in defects]
    ease = [math.sqrt(abs(rows[i][j])) for i, j in places] if in_proportion else 1
    for solve in (_least_squares, _least_largest):
        changes = solve(system.multiply(ease).tocsr() if in_proportion else system, wanted)
        if changes is None:
            return None
        changes = changes * ease
        moved = [dict(row) for row in rows]
        for (i, j), change in zip(places, (changes * float(scale / unit)).tolist(), strict=True):
            moved[i][j] += math.floor(change + _ROUNDING) * unit
        if not _settle(moved):
            return None
        if largest_change(rows, moved)[0] <= precision:
            return _symmetric_if_near(rows, moved, precision)
    return None


def _power_of_ten_below(value: Fraction) -> Fraction:
    return Fraction(10) ** min(0, math.floor(math.log10(value.numerator) - math.log10(value.denominator)))


def _incidence(places: list[tuple[int, int]], size: int) -> Any:
    """The map from the entries' changes to those of the row sums, and then the column sums."""
    import numpy as np
    from scipy.sparse import csr_array

    lines = (np.array(places) + np.array([0, size])).ravel()
    entries = np.arange(len(places)).repeat(2)
    return csr_array((np.ones(len(lines)), (lines, entries)), shape=(2 * size, len(places)))


def _least_squares(system: Any, wanted: list[float]) -> Any:
    from scipy.sparse.linalg import lsqr

    rounds = min(20 * len(wanted), 100 + 10**9 // system.shape[1])
    return lsqr(system, wanted, atol=1e-13, btol=1e-13, conlim=0, iter_lim=rounds)[0]


def _least_largest(system: Any, wanted: list[float]) -> Any:
    """Find the greatest multiple of the defects that changes of at most 1 can make up."""
    count = system.shape[1]
    if count > _MOST_ENTRIES_FOR_MINIMAX:
        return None
    from scipy.optimize import linprog
    from scipy.sparse import csr_array, hstack

    found = linprog(
        [0] * count + [-1],
        A_eq=hstack([system, csr_array([[-defect] for defect in wanted])]),
        b_eq=[0] * len(wanted),
        bounds=[(-1, 1)] * count + [(0, None)],
    )
    return found.x[:-1] / found.x[-1] if found.success and found.x[-1] > 1e-9 else None


def _settle(rows: Sparse) -> bool:
    """Make the sums exact in place, by passing each defect up a forest that joins rows to columns."""
    size, lines = len(rows), rows + transposed(rows)
    defects = [1 - total(line.values()) for line in lines]
    parents: dict[int, int] = {}
    for root in range(2 * size):
        if root in parents:
            continue
        parents[root], tree = root, [root]
        for line in tree:
            for other in (k + size * (line < size) for k in lines[line]):
                if other not in parents:
                    parents[other] = line
                    tree.append(other)
        for line in reversed(tree[1:]):
            i, j = sorted((line, parents[line]))
            rows[i][j - size] += defects[line]
            defects[parents[line]] -= defects[line]
        if defects[root]:  # This part has more rows than columns, or fewer.
            return False
    return True


def _symmetric_if_near(old: Sparse, new: Sparse, precision: Fraction) -> Sparse:
    """Symmetry is worth keeping: it is what makes a tight rate cheap."""
    pairs = list(zip(new, transposed(new), strict=True))
    if any(row.keys() != column.keys() for row, column in pairs):
        return new
    if any(abs(entry - column[j]) > 2 * precision for row, column in pairs for j, entry in row.items()):
        return new
    mean = [{j: (entry + column[j]) / 2 for j, entry in row.items()} for row, column in pairs]
    allowed = min(precision, max(2 * largest_change(old, new)[0], Fraction(1, 10**15)))
    return mean if largest_change(old, mean)[0] <= allowed else new
