"""What `rng.random()` returns: an ideal real number, uniform on [0, 1), that is drawn only as far as asked.

All that a run has learnt is kept in chains. A chain's members are independent and uniform on one interval,
but for their order, which is known. Different chains are independent. Each question cuts or merges chains,
and so keeps that form. Ties have the chance 0.
"""

import math
from functools import cache, lru_cache
from itertools import combinations
from typing import NoReturn

from exactsym.exact.rationals import FlintRational, to_flint
from exactsym.schedules.shuffle_code.constants import constant, float_meant
from exactsym.schedules.shuffle_code.paths import Path

REMARK = (
    "rng.random() is taken as an ideal real number, uniform from 0 to 1, and arithmetic on it as exact. "
    "The 53 bits of a float, and their rounding, are not modelled."
)
ZERO, ONE, HALF = to_flint(0), to_flint(1), to_flint(1) / 2


class Chain:
    """`members` are in rising order, between `low` and `high`."""

    __slots__ = ("high", "low", "members")

    def __init__(self, low: FlintRational, high: FlintRational, members: list["Draw"]) -> None:
        self.low, self.high, self.members = low, high, members
        for member in members:
            member.chain = self

    def cut(self, point: FlintRational, path: Path) -> None:
        """Decide how many members lie below the point: a binomial draw."""
        share, size = (point - self.low) / (self.high - self.low), len(self.members)
        top, bottom = int(share.p), int(share.q)
        if 0 < top < bottom:
            below = path.choose(size + 1, _binomial(size, top, bottom))
            if below == 0:
                self.low = point
                return
            if below < size:
                Chain(point, self.high, self.members[below:])
                del self.members[below:]
            self.high = point

    def merge(self, other: "Chain", path: Path) -> None:
        """On one interval, every interleaving of two chains is as likely as any other."""
        members, size = self.members, len(self.members) + len(other.members)
        count = math.comb(size, len(members))
        path.require_few(count)
        places = _interleavings(size, len(other.members))[path.choose(count)]
        for place, member in zip(places, other.members, strict=True):
            members.insert(place, member)
            member.chain = self


@lru_cache(maxsize=4096)
def _binomial(size: int, top: int, bottom: int) -> list[int]:
    return [math.comb(size, k) * top**k * (bottom - top) ** (size - k) for k in range(size + 1)]


@cache
def _interleavings(size: int, others: int) -> list[tuple[int, ...]]:
    return list(combinations(range(size), others))


class Draw:
    """One call of `random()`, with the value `U`. What its chain holds is `offset + scale * U`."""

    __slots__ = ("chain", "offset", "scale")
    chain: Chain

    def __init__(self) -> None:
        self.offset, self.scale = ZERO, ONE
        Chain(ZERO, ONE, [self])

    def seen_as(self, offset: FlintRational, scale: FlintRational) -> Chain:
        """Its chain, moved and stretched so that it holds `offset + scale * U`."""
        chain = self.chain
        if offset is self.offset and scale is self.scale:
            return chain
        is_fresh = chain.low is self.offset is ZERO and chain.high is self.scale is ONE
        if is_fresh and len(chain.members) == 1 and (scale is ONE or scale > ZERO):
            chain.low, chain.high, self.offset, self.scale = offset, offset + scale, offset, scale
        elif offset != self.offset or scale != self.scale:
            stretch = scale / self.scale
            shift = offset - stretch * self.offset
            chain.low, chain.high = shift + stretch * chain.low, shift + stretch * chain.high
            for member in chain.members:
                member.offset, member.scale = shift + stretch * member.offset, stretch * member.scale
            if stretch < 0:
                chain.low, chain.high = chain.high, chain.low
                chain.members.reverse()
        return chain


@lru_cache(maxsize=4096, typed=True)
def _known(value: float) -> tuple[FlintRational, str | None]:
    meant, remark = (value, None) if isinstance(value, int) else float_meant(value)
    return to_flint(meant), remark


class Real:
    """`offset` plus each draw times its coefficient, which is not 0."""

    __slots__ = ("offset", "path", "terms")

    def __init__(self, path: Path, offset: FlintRational, terms: dict[Draw, FlintRational]) -> None:
        self.path, self.offset, self.terms = path, offset, terms

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that a function that asks `isinstance` takes the branch that it takes with a float."""
        return float

    def _number(self, value: object) -> FlintRational:
        if type(value) is int or (type(value) is float and math.isfinite(value)):
            known, remark = _known(value)
            if remark:
                self.path.remarks[remark] = None
            return known
        number = None if type(value) is Real else constant(value, self.path)
        return self._unsupported() if number is None else to_flint(number)

    def _unsupported(self, *_: object) -> NoReturn:
        self.path.refuse(
            "it uses rng.random() in a way that cannot be followed exactly; scale it and round it, as in "
            "int(rng.random() * n), or compare it with a number or with one other draw"
        )

    __float__ = __pow__ = __rpow__ = __rtruediv__ = __hash__ = __repr__ = __format__ = _unsupported

    def __add__(self, other: object) -> "Real":
        if type(other) is not Real:
            return Real(self.path, self.offset + self._number(other), self.terms)
        sums = self.terms | {draw: x + self.terms.get(draw, ZERO) for draw, x in other.terms.items()}
        return Real(self.path, self.offset + other.offset, {draw: x for draw, x in sums.items() if x})

    def __sub__(self, other: object) -> "Real":
        if type(other) is Real:
            return self + -other
        return Real(self.path, self.offset - self._number(other), self.terms)

    def __rsub__(self, other: object) -> "Real":
        return -self + other

    def _scaled(self, factor: FlintRational) -> "Real":
        terms = {draw: x * factor for draw, x in self.terms.items()} if factor else {}
        return Real(self.path, self.offset * factor, terms)

    def __mul__(self, other: object) -> "Real":
        return self._scaled(self._number(other))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: object) -> "Real":
        return self._scaled(1 / self._number(other))

    def __floordiv__(self, other: object) -> float:
        return float(math.floor(self / other))

    def __mod__(self, other: object) -> "Real":
        return Real(self.path, self.offset - math.floor(self / other) * self._number(other), self.terms)

    def __neg__(self) -> "Real":
        return self._scaled(-ONE)

    def __pos__(self) -> "Real":
        return self

    def __abs__(self) -> "Real":
        return -self if self < 0 else self

    def __floor__(self) -> int:
        if not self.terms:
            return int(self.offset.floor())
        if len(self.terms) > 1:
            self._unsupported()
        ((draw, scale),) = self.terms.items()
        chain = draw.seen_as(self.offset, scale)
        first, end = int(chain.low.floor()), int(chain.high.ceil())
        if len(chain.members) > 1 or chain.low != first or chain.high != end:
            return self._floor_by_comparing(first, end)
        whole = first + self.path.choose(end - first)
        chain.low = ONE * whole
        chain.high = chain.low + 1
        return whole

    def _floor_by_comparing(self, first: int, end: int) -> int:
        while end - first > 1:
            middle = (first + end) // 2
            first, end = (first, middle) if self < middle else (middle, end)
        return first

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        whole = self.__floor__()
        return whole if whole >= 0 else math.ceil(self)

    __trunc__ = __int__

    def __round__(self, digits: int | None = None) -> float:
        if not self.terms:
            self._unsupported()
        unit = (10 * ONE) ** (digits or 0)
        whole = math.floor(Real(self.path, HALF, {}) + self._scaled(unit))
        return whole if digits is None else float(whole / unit)

    def _sign_against(self, other: object) -> int:
        """The sign of `self - other`."""
        if type(other) is Real:
            if len(self.terms) == 1 == len(other.terms) and self.terms.keys() != other.terms.keys():
                return self._sign_against_draw(other)
            return (self - other)._sign_against(0)
        if type(other) is float and math.isinf(other):
            return -1 if other > 0 else 1
        point, terms = self._number(other), self.terms
        if len(terms) == 1:
            ((draw, scale),) = terms.items()
            draw.seen_as(self.offset, scale).cut(point, self.path)
            chain = draw.chain  # Comparing is slow, and a cut leaves the point itself as an end.
            return -1 if chain.high is point or (chain.low is not point and chain.high <= point) else 1
        if not terms:
            return int(self.offset > point) - int(self.offset < point)
        if len(terms) > 2:
            self._unsupported()
        (first, x), (second, y) = terms.items()
        return Real(self.path, self.offset - point, {first: x})._sign_against_draw(
            Real(self.path, ZERO, {second: -y})
        )

    def _sign_against_draw(self, other: "Real") -> int:
        ((ours, x),), ((theirs, y),), path = self.terms.items(), other.terms.items(), self.path
        ours.seen_as(self.offset, x)
        if ours.chain is not theirs.chain:
            far = theirs.seen_as(other.offset, y)
            if (ours.chain.low, ours.chain.high) != (far.low, far.high):
                for draw, guide in ((ours, theirs), (theirs, ours)):
                    draw.chain.cut(guide.chain.low, path)
                    draw.chain.cut(guide.chain.high, path)
                # The intervals are now the same, or apart.
                if ours.chain.low != theirs.chain.low:
                    return -1 if ours.chain.low < theirs.chain.low else 1
            ours.chain.merge(theirs.chain, path)
        elif (theirs.offset, theirs.scale) != (other.offset, y):
            self._unsupported()  # Their order on one scale does not settle it on another.
        members = ours.chain.members
        return -1 if members.index(ours) < members.index(theirs) else 1

    def __lt__(self, other: object) -> bool:
        return self._sign_against(other) < 0

    def __le__(self, other: object) -> bool:
        return self._sign_against(other) <= 0

    def __gt__(self, other: object) -> bool:
        return self._sign_against(other) > 0

    def __ge__(self, other: object) -> bool:
        return self._sign_against(other) >= 0

    def __eq__(self, other: object) -> bool:
        if type(other) is Real:
            return self.terms == other.terms and bool(self.offset == other.offset)
        return not self.terms and constant(other, self.path) is not None and self._sign_against(other) == 0

    def __bool__(self) -> bool:
        return bool(self.terms or self.offset)
