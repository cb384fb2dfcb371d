"""The families S, A, C and D, and their products on points side by side."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from exactsym.core.errors import InputError
from exactsym.exact.names import Expression
from exactsym.exact.rationals import factorial
from exactsym.groups.group import Group
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm, distinct
from exactsym.groups.points import Points


class Part(NamedTuple):
    """One named group on the points 0 to `size - 1`."""

    family: str
    size: int

    def order(self) -> int:
        if self.family in "SA":
            return max(1, factorial(self.size) // (2 if self.family == "A" else 1))
        return self.size * (2 if self.family == "D" else 1)

    def generators(self) -> list[Perm]:
        size = self.size
        rotation = Perm.from_cycles([range(size)])
        if self.family == "S":
            return [Perm.swap(0, 1), rotation] if size > 1 else []
        if self.family == "A":
            long_cycle = Perm.from_cycles([range(1 - size % 2, size)])
            return [Perm.from_cycles([(0, 1, 2)]), long_cycle] if size > 2 else []
        return [rotation] if self.family == "C" else [rotation, Perm.from_images(range(size)[::-1])]

    def base(self) -> range:
        return range({"S": self.size - 1, "A": self.size - 2, "C": 1, "D": 2}[self.family])

    def holds(self, element: Perm) -> bool:
        if self.family in "SA":
            return self.family == "S" or not element.is_odd
        shift, size = element(0), self.size
        directions = (1,) if self.family == "C" else (1, -1)
        return any(all(element(k) == (shift + way * k) % size for k in range(size)) for way in directions)


class NamedGroup(Group):
    """`S4`, `A5`, `C8`, `D6` or a product such as `C2 x S3`. Its order and members need no search."""

    def __init__(self, parts: Sequence[Part], points: Points) -> None:
        for family, size in parts:
            if size < 1:
                raise InputError(f"{family}{size} has no points; the smallest is {family}1")
            if family == "D" and size < 3:
                mend = "C2" if size == 1 else "C2 x C2"
                raise InputError(f"D{size} is not a group of order {2 * size} on {size} points; write {mend}")
        self.parts = tuple(parts)
        self._offsets = [0, *accumulate(part.size for part in parts)][:-1]
        generators = (
            Perm({point + offset: image + offset for point, image in generator.moves.items()})
            for part, offset in zip(parts, self._offsets, strict=True)
            for generator in part.generators()
        )
        super().__init__(" x ".join(f"{family}{size}" for family, size in parts), points, generators)

    @cached_property
    def order(self) -> int:
        return math.prod(part.order() for part in self.parts)

    @property
    def base(self) -> list[int]:
        return [
            k + offset for part, offset in zip(self.parts, self._offsets, strict=True) for k in part.base()
        ]

    @property
    def short_base(self) -> list[int] | None:
        large_polygon = len(self.parts) == 1 and self.parts[0].family in "CD" and self.degree > 8
        return self.base if large_polygon else None

    def __contains__(self, element: Perm) -> bool:
        pieces: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for point, image in element.moves.items():
            number = bisect_right(self._offsets, point) - 1
            offset = self._offsets[number]
            if not 0 <= image - offset < self.parts[number].size:
                return False
            pieces[number][point - offset] = image - offset
        return all(self.parts[number].holds(Perm(moves)) for number, moves in pieces.items())

    def to_json(self) -> dict[str, Any]:
        return {"parts": [list(part) for part in self.parts]}

    def to_sympy(self) -> Expression:
        """By sympy's own constructors where they agree, since those groups know their order at once."""
        from sympy.combinatorics import AlternatingGroup, CyclicGroup, DihedralGroup, SymmetricGroup

        (family, size), *others = self.parts
        if others or size < 3:
            return super().to_sympy()
        return {"S": SymmetricGroup, "A": AlternatingGroup, "C": CyclicGroup, "D": DihedralGroup}[family](
            size
        )


def parts_generated_by(generators: Sequence[Perm], degree: int, families: str = "CSAD") -> list[Part] | None:
    """The named groups, side by side, whose usual generators are exactly these. sympy uses the same ones.

    S2 is also C2, and A3 is C3: the first of `families` that fits gives the name.
    """
    blocks = sorted(map(sorted, orbits(degree, generators)))
    if any(block[-1] - block[0] >= len(block) for block in blocks):
        return None
    if len(blocks) > 1 and min(map(len, blocks)) == 1:  # Nobody calls a fixed point C1.
        return None
    starts = [block[0] for block in blocks]
    own: defaultdict[int, set[Perm]] = defaultdict(set)
    for generator in distinct(generators):
        start = starts[bisect_right(starts, min(generator.moves)) - 1]
        if start < max(own, default=0):  # Their order numbers the frequencies of a Fourier transform.
            return None
        own[start].add(Perm({point - start: image - start for point, image in generator.moves.items()}))
    parts = []
    for start, size in zip(starts, map(len, blocks), strict=True):
        candidates = (Part(family, size) for family in families if family != "D" or size > 2)
        if not (fits := [part for part in candidates if set(distinct(part.generators())) == own[start]]):
            return None
        parts.append(fits[0])
    return parts


def symmetric_group(points: Points) -> NamedGroup:
    return NamedGroup([Part("S", points.count)], points)
