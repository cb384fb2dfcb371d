"""Dense exact products, and quadratic forms that every period shrinks."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..aids import dots
from ..audit import Allowance, Audit
from ..rates.ball_matrices import dots_cost, power_at_most
from ..rates.definite import eigenvalues_from, fixed_point, is_symmetric, sparse
from ..reading import array, integer, rational, record, require
from .model import System

Dense = list[list[Fraction]]


class Form(NamedTuple):
    """`k` periods multiply the squared error by at most `spread * factor^k`."""

    spread: Fraction
    factor: Fraction


def transposed(matrix: Sequence[Sequence[Fraction]]) -> Dense:
    return list(map(list, zip(*matrix, strict=True)))


def identity(size: int) -> Dense:
    return [[Fraction(x == y) for y in range(size)] for x in range(size)]


def times(left: Dense, right: Dense, work: Allowance) -> Dense:
    """Neither may be empty. Each row and column goes over one denominator, so integers do the work."""
    sides = []
    for lines in (left, transposed(right)):
        scales = [math.lcm(*(x.denominator for x in line)) for line in lines]
        whole = [
            [x.numerator * (s // x.denominator) for x in line] for line, s in zip(lines, scales, strict=True)
        ]
        sides.append((whole, scales))
    (rows, row_scales), (columns, column_scales) = sides
    require(len(rows[0]) == len(right), "two matrices do not fit")
    bits = max(abs(x) for line in rows + columns for x in line).bit_length()
    work.spend(len(rows) * len(columns) * (50 + dots_cost(len(right), bits)))
    return [
        [Fraction(x, a * b) for x, b in zip(line, column_scales, strict=True)]
        for line, a in zip(dots(rows, columns), row_scales, strict=True)
    ]


def congruent(form: Dense, matrix: Dense, work: Allowance) -> Dense:
    return times(transposed(matrix), times(form, matrix, work), work)


def _exceeds(scale: Fraction, first: Dense, second: Dense, work: Allowance) -> bool:
    """Whether `scale * first - second` is proven positive definite."""
    work.spend(100 * len(first) ** 2)
    gap = sparse(
        [[scale * x - y for x, y in zip(*rows, strict=True)] for rows in zip(first, second, strict=True)]
    )
    return is_symmetric(gap) and not eigenvalues_from(fixed_point(gap, Fraction(0), work)[0], -1, 0, work)


def check_form(
    proof: Any, seen: Dense, after: Callable[[Dense], Dense], start: Dense, work: Allowance
) -> Form:
    """`seen` is the squared error as a form in the state, and `after` takes a form one period back."""
    record(proof, ("form", "floor", "factor", "ceiling"))
    floor, factor, ceiling = (rational(proof[name]) for name in ("floor", "factor", "ceiling"))
    require(floor > 0 and 0 < factor < 1, "a form does not shrink")
    size = len(seen)
    half = [
        [integer(x, -(2**62), 2**62) for x in array(row, k + 1)]
        for k, row in enumerate(array(proof["form"], size))
    ]
    form = [[Fraction(half[max(x, y)][min(x, y)]) for y in range(size)] for x in range(size)]
    require(_exceeds(1 / floor, form, seen, work), "a form does not bound the error")
    require(_exceeds(factor, form, after(form), work), "a form does not shrink")
    require(
        _exceeds(ceiling, identity(len(start[0])), congruent(form, start, work), work),
        "a form starts too high",
    )
    return Form(ceiling / floor, factor)


def check_count(audit: Audit, system: System, form: Form, slack: Fraction) -> None:
    """The squared error, which is at most `slack` times what the form bounds, is within the tolerance."""
    lead = len(system.prefix)
    periods = (integer(audit.stated("action.steps_to_tolerance"), lead) - lead) // len(system.period)
    target = rational(audit.stated("request.tolerance")) ** 2 / (slack * form.spread)
    require(power_at_most(form.factor, periods, target), "action.steps_to_tolerance is too small")


def check_linear_count(
    audit: Audit, system: System, maps: tuple[Dense, Dense, Dense], slack: Fraction, work: Allowance
) -> None:
    """`maps` are the period, the start and the readout of the error, which must be 0 for equal values."""
    period, start, readout = maps
    require(not any(map(sum, start)), "action.steps_to_tolerance is wrong for values that start equal")
    seen = times(transposed(readout), readout, work)
    form = check_form(audit.stated("proof.steps"), seen, lambda q: congruent(q, period, work), start, work)
    check_count(audit, system, form, slack)
