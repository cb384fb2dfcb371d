"""The rate as a piecewise function: which curve holds the spectral radius, and from where to where."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from exactsym.analyses.sweeps.curves import Curve, curves_of, meeting
from exactsym.analyses.sweeps.radius import Radius, least, radius_at, slice_at
from exactsym.analyses.sweeps.spectrum import Spectrum, columns_of
from exactsym.core.budgets import Budget
from exactsym.exact.algebraic import Algebraic, real_roots
from exactsym.exact.spans import Span, joined


@dataclass(frozen=True)
class Piece:
    """All over the span, the spectral radius is the greatest real root of the curve."""

    span: Span
    curve: Curve


def pieces_of(spectrum: Spectrum, domain: list[Span], budget: Budget) -> list[Piece]:
    curves = curves_of(spectrum, budget)
    walk = _Walk(curves, budget)
    return [piece for span in domain for piece in walk.pieces(span)]


class _Walk:
    """The radius is continuous, so it can leave its curve only where that meets another."""

    def __init__(self, curves: list[Curve], budget: Budget) -> None:
        self.budget = budget
        self.columns = {curve: columns_of(curve.polynomial) for curve in curves}
        self.leaders: dict[Fraction, Curve] = {}
        self.meetings: dict[frozenset[Curve], Any] = {}

    def leader(self, value: Fraction) -> Curve:
        """The first curve with the greatest real root at this value."""
        if value not in self.leaders:
            self.budget.spend(sum(3000 * len(columns) ** 2 for columns in self.columns.values()))
            best = Algebraic.of(-1)
            for curve, columns in self.columns.items():
                roots = real_roots([slice_at(columns, value)], best.lo)
                if roots and roots[-1] > best:
                    best, self.leaders[value] = roots[-1], curve
        return self.leaders[value]

    def meeting(self, first: Curve, second: Curve) -> Any:
        pair = frozenset((first, second))
        if pair not in self.meetings:
            self.meetings[pair] = meeting(first.polynomial, second.polynomial, self.budget)
        return self.meetings[pair]

    def pieces(self, span: Span) -> list[Piece]:
        if span.is_point:
            return [Piece(span, self.at_lone_point(span.sample))]
        points: list[Algebraic] = []
        followed: list[Curve] = []
        while True:
            cells = span.cut(points)
            leaders = [None if cell.is_point else self.leader(cell.sample.lo) for cell in cells]
            fresh = [curve for curve in dict.fromkeys(leaders) if curve is not None and curve not in followed]
            if not fresh:
                break
            followed += fresh
            points += span.roots(self.meeting(x, y) for x in fresh for y in self.columns if x is not y)
        # A single point goes with the interval before it, or else with the one after.
        owners = [curve or leaders[k - 1 if k else 1] for k, curve in enumerate(leaders)]
        runs = groupby(zip(owners, cells, strict=True), key=lambda pair: pair[0])
        return [Piece(joined(cell for _, cell in run)[0], curve) for curve, run in runs if curve]

    def at_lone_point(self, point: Algebraic) -> Curve:
        if point.rational is not None:
            return self.leader(point.rational)
        ends = {curve: radius_at(curve.factor, point) for curve in self.columns}
        floor = max(each.lo for each in ends.values())
        near = [curve for curve, each in ends.items() if each.hi >= floor]
        factors = {str(curve.factor): curve.factor for curve in near}
        # A curve that two factors share is listed under only one, so take the curves of the product.
        product = math.prod(factors.values())
        own = curves_of(Spectrum(list(factors.values()), 1, False), self.budget)
        return Curve(math.prod(curve.polynomial for curve in own), product)


def where_greater(upper: list[Piece], lower: list[Piece], domain: list[Span], budget: Budget) -> list[Span]:
    """Where one rate is strictly above another, over the same domain, that it is never below."""
    points = [end for piece in upper + lower for end in (piece.span.low, piece.span.high) if end is not None]
    above = []
    for stretch in (cell for span in domain for cell in span.cut(points)):
        first, second = (next(p.curve for p in each if stretch.sample in p.span) for each in (upper, lower))
        if first.polynomial != second.polynomial:
            ties = [] if stretch.is_point else [meeting(first.polynomial, second.polynomial, budget)]
            for cell in stretch.cut(stretch.roots(ties)):
                if len(least([Radius(first, cell.sample), Radius(second, cell.sample)], budget)) == 1:
                    above.append(cell)
    return joined(above)
