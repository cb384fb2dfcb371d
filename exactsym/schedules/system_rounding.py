"""The exact matrix that floats stand for in a system, whose sums are not those of plain averaging."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactsym.exact.balancing import Sparse, balance, sums_to_one, total, transposed
from exactsym.exact.simplest import simplest_within
from exactsym.schedules.rounding import (
    Reading,
    best_reading,
    is_allowed,
    simplest_readings,
    with_unit_columns,
)
from exactsym.schedules.system import System
from exactsym.schedules.written_matrix import PRECISIONS, WrittenMatrix

_ZERO = Fraction(0)


def system_reading(matrix: WrittenMatrix, given: Fraction | None, system: System) -> Reading:
    """The first allowed reading that has the sums which the system needs. Failing that, the plain one."""
    if system.push_sum:
        found = None if system.target else with_unit_columns(matrix, given)
        return found or best_reading(matrix, given)
    precision = PRECISIONS[matrix.storage] if given is None else given
    if system.is_stacked:
        candidates = _with_even_blocks(matrix, precision, system.initial)
    elif system.target or system.drops_links:
        candidates = _keeping(matrix, given, system.wanted(len(matrix.rows)), system.drops_links)
    else:
        candidates = iter(())
    allowed = (
        each for each in candidates if each.rows == matrix.rows or is_allowed(matrix, each.rows, given)
    )
    return next(allowed, None) or best_reading(matrix, given)


def _flows(rows: Sparse, target: Sequence[Fraction]) -> Sparse:
    return [{j: share * x for j, x in row.items() if share} for share, row in zip(target, rows, strict=True)]


def _keeping(
    matrix: WrittenMatrix, given: Fraction | None, target: list[Fraction], link_by_link: bool
) -> Iterator[Reading]:
    """Rows that sum to 1 and keep the target. Where links drop, each link must keep it alone."""
    best = best_reading(matrix, given)
    flows = _flows(best.rows, target)
    back = transposed(flows)
    kept = flows == back if link_by_link else [total(column.values()) for column in back] == target
    if sums_to_one(best.rows) and kept:
        yield best
    if not all(target):
        return
    flows = _flows(matrix.rows, target)
    back = transposed(flows)
    even = [{j: (x + back[i].get(j, _ZERO)) / 2 for j, x in row.items()} for i, row in enumerate(flows)]
    if even == transposed(even):
        yield _from_flows(even, target)
    if not link_by_link:
        # With the rest of 1 on the diagonal, the flows have rows and columns that sum to 1.
        padded = [{**row, i: row.get(i, _ZERO) + 1 - target[i]} for i, row in enumerate(flows)]
        if balanced := balance(padded, PRECISIONS[matrix.storage] if given is None else given):
            yield _from_flows(balanced, target)


def _from_flows(flows: Sparse, target: Sequence[Fraction]) -> Reading:
    rows = []
    for i, (share, line) in enumerate(zip(target, flows, strict=True)):
        row = {j: x / share for j, x in line.items() if j != i}
        rows.append({j: x for j, x in {**row, i: 1 - total(row.values())}.items() if x})
    return Reading(rows, "moved so that every row sums to exactly 1, and the wanted average is kept")


def _blocks(rows: Sparse, count: int) -> list[list[Sparse]]:
    nodes = len(rows) // count
    blocks: list[list[Sparse]] = [[[{} for _ in range(nodes)] for _ in range(count)] for _ in range(count)]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            blocks[i // nodes][j // nodes][i % nodes][j % nodes] = entry
    return blocks


def _with_even_blocks(
    matrix: WrittenMatrix, precision: Fraction, initial: Sequence[Fraction]
) -> Iterator[Reading]:
    """Each block's rows and columns have one sum, so the registers' means move among themselves alone."""
    count, nodes = len(initial), len(matrix.rows) // len(initial)
    for reading in simplest_readings(matrix, precision):
        blocks = _blocks(reading.rows, count)
        sums = [[{total(line.values()) for line in b + transposed(b)} for b in band] for band in blocks]
        if all(len(each) == 1 for band in sums for each in band):
            bands = [list(map(min, band)) for band in sums]
            if all(_settled(band, k, initial, precision) == band for k, band in enumerate(bands)):
                yield reading
    rows: Sparse = [{} for _ in matrix.rows]
    # The best momentum has a double root, whose rate moves by the square root of any change.
    near = min(precision / 8, Fraction(1, 2**52) if matrix.storage == "float64" else precision)
    for k, band in enumerate(_blocks(matrix.rows, count)):
        means = [total(x for row in block for x in row.values()) / nodes for block in band]
        wanted = _settled([simplest_within(mean, near) for mean in means], k, initial, precision)
        for place, (block, each) in enumerate(zip(band, wanted, strict=True)):
            if (even := _with_sums(block, each, precision)) is None:
                return
            for i, row in enumerate(even):
                rows[k * nodes + i] |= {place * nodes + j: x for j, x in row.items() if x}
    yield Reading(rows, "moved so that, in each pair of registers, all rows and columns have one sum")


def _settled(
    sums: list[Fraction], register: int, initial: Sequence[Fraction], near: Fraction
) -> list[Fraction]:
    """The sums of one register's blocks. If they nearly keep equal values or the start, now they do."""
    for state in ([Fraction(1)] * len(sums), initial):
        terms = [each * value for each, value in zip(sums, state, strict=True)]
        place, defect = max(range(len(sums)), key=lambda k: abs(terms[k])), state[register] - sum(terms)
        if terms[place] and abs(defect) <= 4 * len(sums) * near:
            return [x + defect / state[k] if k == place else x for k, x in enumerate(sums)]
    return sums


def _with_sums(block: Sparse, wanted: Fraction, precision: Fraction) -> Sparse | None:
    if all(total(line.values()) == wanted for line in block + transposed(block)):
        return block
    if wanted:
        even = balance([{j: x / wanted for j, x in row.items()} for row in block], precision / abs(wanted))
        return even and [{j: x * wanted for j, x in row.items()} for row in even]
    even = balance([{**row, i: row.get(i, _ZERO) + 1} for i, row in enumerate(block)], precision)
    return even and [{**row, i: row.get(i, _ZERO) - 1} for i, row in enumerate(even)]
