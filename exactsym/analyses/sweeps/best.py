"""The value at which the rate is least, as an exact algebraic number."""

from dataclasses import dataclass
from typing import Any

from exactsym.analyses.sweeps.curves import Curve, turning
from exactsym.analyses.sweeps.pieces import Piece
from exactsym.analyses.sweeps.radius import Radius, least
from exactsym.analyses.sweeps.spectrum import PLANE
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.spans import Span


@dataclass(frozen=True)
class Optimum:
    """`radius` is per period. The exact forms are None where they were past the limit on work.

    If the least rate is only approached, `value` is where, or None for infinity.
    """

    value: Enclosure | None
    radius: Enclosure
    exact_value: Algebraic | None = None
    exact_radius: Algebraic | None = None
    attained: bool = True
    unique: bool = True


def optimum_of(pieces: list[Piece], budget: Budget) -> Optimum:
    """The least is at the end of a piece, or where a curve's derivative in the parameter is 0."""
    # Each candidate, with a second polynomial that is 0 there if it is the winner.
    partners: dict[Radius, Any] = {}
    limits, flat = [], []
    for k, piece in enumerate(pieces):
        span, curve = piece.span, piece.curve
        slope = curve.polynomial.derivative(0)
        if slope.is_zero() and not span.is_point:
            flat.append(Radius(curve, span.sample))
        elif not span.is_point:
            for point in Span(span.low, span.high).roots([turning(curve.polynomial, budget)]):
                partners[Radius(curve, point)] = slope
        for end, neighbours in ((span.low, pieces[max(k - 1, 0) : k]), (span.high, pieces[k + 1 : k + 2])):
            if end is None:
                limits.append(
                    Radius(Curve(_inverted(curve.polynomial), _inverted(curve.factor)), Algebraic.of(0))
                )
            elif end in span:
                shared = [p.curve for p in neighbours if p.span.low == end and p.curve is not curve]
                partners[Radius(curve, end)] = shared[0].polynomial if shared else None
            elif not any(end in neighbour.span for neighbour in neighbours):
                limits.append(Radius(curve, end))
    winners = least([*partners, *flat, *limits], budget)
    attained = [radius for radius in winners if radius not in limits]
    winner = min(attained or winners, key=lambda radius: radius.point)
    try:
        exact = winner.exactly(budget, partners.get(winner))
    except LimitError:
        exact = None
    radius = winner.enclosure() if exact is None else exact.enclosure()
    if not any(winner.curve is piece.curve for piece in pieces):
        return Optimum(None, radius, None, exact, attained=False)
    unique = len(attained) == 1 and winner not in flat
    return Optimum(winner.point.enclosure(), radius, winner.point, exact, bool(attained), unique)


def _inverted(polynomial: Any) -> Any:
    """The same curve over the reciprocal of the parameter, which brings infinity to 0."""
    width = polynomial.degrees()[0]
    return PLANE.from_dict({(width - j, k): x for (j, k), x in polynomial.terms()})
