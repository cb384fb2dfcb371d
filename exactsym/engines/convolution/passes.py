"""Which factors share one pass over memory.

A convolution does so little with each number that it waits on memory. But factors that move few points
split the blocks into small orbits, and an orbit can go through several factors while it sits in the cache.
That also needs no second copy of the weights.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from exactsym.engines.convolution.listing import Listing
from exactsym.groups.perm import Perm, distinct
from exactsym.schedules.steps import Factor

CACHE_BYTES = 2 * 2**20
MOST_FACTORS = 16
# A factor that moves at most four points has orbits of at most 4! blocks, and those always go in place.
FEW_POINTS, FEW_BLOCKS = 4, 24
# Fewer orbits than this would not keep the threads busy.
FEWEST_ORBITS = 16
REMEMBERED = 64


class Orbits(NamedTuple):
    """`members[starts[k]:starts[k + 1]]` are the blocks of orbit `k`. `slots` are their places in it."""

    starts: Any
    members: Any
    slots: Any
    widest: int
    in_place: bool


def goes_in_place(factor: Factor) -> bool:
    """Whether the factor is sure to need no second copy, on a listing of more than a few blocks."""
    return len({point for element in factor.support for point in element.moves}) <= FEW_POINTS


class Passes:
    def __init__(self, listing: Listing, limbs: int) -> None:
        self._listing = listing
        fitting = min(CACHE_BYTES // (8 * limbs * listing.size), listing.blocks // FEWEST_ORBITS)
        self._widest = max(FEW_BLOCKS, fitting) if listing.blocks > 2 * FEW_BLOCKS else 0
        # With a whole second copy, each block can be done by itself.
        each = np.arange(listing.blocks + 1)
        self._apart = Orbits(each, each[:-1], each[:-1], listing.blocks, in_place=False)
        self._known: dict[frozenset[Perm], Orbits | None] = {}

    def split(self, factors: Sequence[Factor]) -> Iterator[tuple[Sequence[Factor], Orbits]]:
        first = 0
        while first < len(factors):
            last, orbits = first + 1, self._orbits(factors[first : first + 1])
            while orbits and last < min(len(factors), first + MOST_FACTORS):
                wider = self._orbits(factors[first : last + 1])
                if wider is None:
                    break
                last, orbits = last + 1, wider
            yield factors[first:last], orbits or self._apart
            first = last

    def _orbits(self, factors: Sequence[Factor]) -> Orbits | None:
        """The orbits of the blocks under these factors, if none is too wide."""
        if not self._widest or len(factors[-1].terms) > FEW_BLOCKS:
            return None
        elements = frozenset(distinct(element for factor in factors for element in factor.support))
        if elements not in self._known:
            if len(self._known) == REMEMBERED:
                self._known.popitem()
            self._known[elements] = self._find(list(elements))
        return self._known[elements]

    def _find(self, elements: list[Perm]) -> Orbits | None:
        tables = self._listing.moves(elements).blocks if elements else ()
        labels, before = np.arange(self._listing.blocks), None
        while before is None or (labels != before).any():
            before = labels
            for table in tables:
                labels = np.minimum(labels, labels.take(table))
            labels = labels.take(labels)
            widths = np.bincount(labels)
            if widths.max() > self._widest:
                return None
        members, slots = np.argsort(labels, kind="stable"), np.empty_like(labels)
        ends = np.cumsum(widths)
        slots[members] = np.arange(len(labels)) - (ends - widths)[labels[members]]
        return Orbits(np.append(0, ends[widths > 0]), members, slots, int(widths.max()), in_place=True)
