"""The convolution of two sets of weights that are already listed, term by term."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from exactsym.core import budgets
from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_DIGITS, within
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.polynomials import Ratio, common_multiple, ring_of
from exactsym.exact.rationals import common_denominator
from exactsym.groups.packing import Packed, Packing
from exactsym.groups.perm import Perm

Weight = Fraction | Enclosure | Ratio
Listed = Mapping[Perm, Weight]


def convolved(
    later: Listed,
    later_names: Sequence[str],
    earlier: Listed,
    earlier_names: Sequence[str],
    names: Sequence[str],
) -> Listed:
    """Each side's ratios are in its own parameters, and the result's in `names`."""
    enclosed = any(isinstance(next(iter(side.values())), Enclosure) for side in (later, earlier))
    if enclosed and names:
        raise InputError("enclosures do not multiply with symbolic weights; give each parameter a value")
    if names:
        left, first = _polynomials(later, later_names, names)
        right, second = _polynomials(earlier, earlier_names, names)
        tops = _product(left, right, sum(map(len, left.values())) * sum(map(len, right.values())))
        return {g: Ratio.of(top, first * second) for g, top in tops.items() if not top.is_zero()}
    if not enclosed:
        return _rational(later, earlier)
    # No weight is negative, so the lower ends bound the product from below.
    lows, highs = (_rational(_ends(later, end), _ends(earlier, end)) for end in (0, 1))
    return {g: Enclosure(lows[g], highs[g]) for g in highs}


def _ends(side: Mapping[Perm, Any], end: int) -> dict[Perm, Fraction]:
    return {g: max(x[end], Fraction(0)) if isinstance(x, Enclosure) else x for g, x in side.items()}


def _rational(later: Mapping[Perm, Any], earlier: Mapping[Perm, Any]) -> dict[Perm, Fraction]:
    first, second = common_denominator(later.values()), common_denominator(earlier.values())
    bits = first.bit_length() + second.bit_length()
    within(bits * 3 // 10, 2 * MAX_DIGITS, "digits in a weight")
    left, right = (
        {g: int(x * d) for g, x in side.items()} for side, d in ((later, first), (earlier, second))
    )
    tops = _product(left, right, len(left) * len(right) * (bits // 1000) ** 2)
    return {g: Fraction(top, first * second) for g, top in tops.items()}


def _polynomials(
    side: Mapping[Perm, Any], own: Sequence[str], names: Sequence[str]
) -> tuple[dict[Perm, Any], Any]:
    """Numerators in all the parameters, and their common denominator."""
    ring = ring_of(len(names))
    variables = [ring.gen(names.index(name)) for name in own]
    ratios = {
        g: Ratio(*(part.compose(*variables, ctx=ring) for part in (x.top, x.bottom)))
        if own
        else Ratio.of_formula(x, names)
        for g, x in side.items()
    }
    bottom = common_multiple(x.bottom for x in ratios.values())
    return {g: x.top * bottom / x.bottom for g, x in ratios.items()}, bottom


def _product(later: Mapping[Perm, Any], earlier: Mapping[Perm, Any], arithmetic: int) -> dict[Perm, Any]:
    packing = Packing(point for side in (later, earlier) for g in side for point in g.moves)
    budget = budgets.SYMBOLIC_WEIGHTS.start(
        "multiplying two lists of weights (`weights` is faster on a window)"
    )
    budget.spend(len(later) * len(earlier) * packing.product_cost + arithmetic)
    right = [(packing.pack(h), y) for h, y in earlier.items()]
    total: dict[Packed, Any] = {}
    for g, x in later.items():
        packed = packing.pack(g)
        for h, y in right:
            target = packing.then(packed, h)
            total[target] = total.get(target, 0) + x * y
    return {packing.unpack(g): top for g, top in total.items()}
