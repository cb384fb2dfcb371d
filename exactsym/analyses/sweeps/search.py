"""Enclosures of the best value by branch and bound, where its exact form is out of reach."""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from exactsym.analyses.sweeps.best import Optimum
from exactsym.analyses.sweeps.radius import slice_at
from exactsym.analyses.sweeps.spectrum import Spectrum, columns_of
from exactsym.core.budgets import Budget
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import to_flint
from exactsym.exact.spans import Span

NARROW = Fraction(1, 2**40)
_BITS = 128
_ORDERS = 3

# A lower bound on the radius, the interval that it holds on, and the factor that gave it.
_Box = tuple[Fraction, Fraction, Fraction, int]


def searched_optimum(spectrum: Spectrum, domain: list[Span], budget: Budget) -> Optimum:
    """The domain must be closed and bounded. The search stops at the budget, with wider enclosures."""
    search = _Search(spectrum, domain)
    budget.spend(20 * search.round_cost)
    boxes = [(Fraction(0), *_outer(span), 0) for span in domain]
    done: list[_Box] = []
    # The widest first, so that a search that is cut short has narrowed everywhere alike.
    pending = [(box[1] - box[2], box) for box in boxes]
    heapq.heapify(pending)
    while pending and search.spent < budget.left:
        _, box = heapq.heappop(pending)
        if box[0] <= search.ceiling:
            box = search.bounded(box)
            floor, lo, hi, leader = box
            if hi - lo <= NARROW:
                done.append(box)
            else:
                for ends in ((lo, (lo + hi) / 2), ((lo + hi) / 2, hi)):
                    heapq.heappush(pending, ((lo - hi) / 2, (floor, *ends, leader)))
    left = [box for box in done + [box for _, box in pending] if box[0] <= search.ceiling]
    value = Enclosure(min(box[1] for box in left), max(box[2] for box in left))
    return Optimum(value, Enclosure(min(box[0] for box in left), search.ceiling))


def _outer(span: Span) -> tuple[Fraction, Fraction]:
    assert span.low is not None and span.high is not None
    return span.low.enclosure(48).lo, span.high.enclosure(48).hi


class _Search:
    """`ceiling` is a radius that some value of the domain is proven not to exceed."""

    def __init__(self, spectrum: Spectrum, domain: list[Span]) -> None:
        self.domain = domain
        self.columns = [columns_of(factor) for factor in spectrum.factors]
        self.costs = [
            len(each) ** 2 * (len(each) * 60 + max(map(len, each)) * 60) + 20_000 for each in self.columns
        ]
        self.round_cost, self.spent = sum(self.costs), 0
        self.ceiling = Fraction(1)

    def top_root(self, number: int, value: Fraction) -> tuple[Enclosure, Any]:
        """The greatest modulus of a factor's roots, and a root that has about that modulus."""
        self.spent += self.costs[number]
        roots = [root for root, _ in slice_at(self.columns[number], value).numer().complex_roots()]
        moduli = [(Enclosure.of_ball(abs(root)), root) for root in roots or [acb(0)]]
        return max(moduli, key=lambda pair: pair[0].hi)

    def bounded(self, box: _Box) -> _Box:
        """The box with a better lower bound. Its centre may lower the ceiling."""
        floor, lo, hi, leader = box
        centre = (lo + hi) / 2
        with ctx.workprec(_BITS):
            modulus, root = self.top_root(leader, centre)
            floor = max(floor, self.floor(leader, root, lo, hi))
            if floor <= self.ceiling and modulus.lo <= self.ceiling:
                tops = [self.top_root(number, centre) for number in range(len(self.columns))]
                leader = max(range(len(tops)), key=lambda number: tops[number][0].hi)
                floor = max(floor, self.floor(leader, tops[leader][1], lo, hi))
                if any(Algebraic.of(centre) in span for span in self.domain):
                    self.ceiling = min(self.ceiling, tops[leader][0].hi)
        return floor, lo, hi, leader

    def floor(self, number: int, root: Any, lo: Fraction, hi: Fraction) -> Fraction:
        """A lower bound on the radius from `lo` to `hi`.

        With `f(z + w) = sum f_k w^k` of degree `n`, some root is within `(C(n,k) |f_0/f_k|)^(1/k)` of `z`.
        Here `z` follows the root's tangent, so the error is of second order in the width.
        """
        shift = fmpq_poly([to_flint((lo + hi) / 2), to_flint((hi - lo) / 2)])
        columns = [acb_poly(column(shift).coeffs()) for column in self.columns[number]]
        start = root.mid()
        at_start = list(_taylor([column.truncate(2) for column in columns], acb_poly([start]), 1))
        slope = -at_start[0][1] / at_start[1][0]
        slope = slope.mid() if slope.is_finite() else acb(0)
        unit, best = arb(0, 1), Fraction(0)
        value, *derivatives = _taylor(columns, acb_poly([start, slope]), _ORDERS)
        # The last order has the leading coefficient, which serves where all the roots crowd together.
        for k, derivative in [*enumerate(derivatives, 1), (len(columns) - 1, columns[-1])]:
            ratio = math.comb(len(columns) - 1, k) * value(unit).abs_upper() / derivative(unit).abs_lower()
            if ratio.is_finite() and start != 0:
                along = abs(start) - abs((slope * start.conjugate()).real) / abs(start)
                bound = along - (ratio.upper().root(k) if ratio.upper() > 0 else 0)
                best = max(best, Enclosure.of_ball(bound).lo)
        return best


def _taylor(columns: list[Any], path: Any, order: int) -> Iterator[Any]:
    """The coefficients of `w^0` to `w^order` in `f(path + w)`, by repeated synthetic division."""
    descending = columns[::-1]
    for _ in range(min(order + 1, len(columns))):
        for k in range(1, len(descending)):
            descending[k] = descending[k] + descending[k - 1] * path
        yield descending.pop()
