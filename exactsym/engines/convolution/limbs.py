"""The compiled back end: numerators as rows of machine words, only as many rows as they need."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from exactsym.core.progress import Advance
from exactsym.engines.convolution.entropy import entropy_of_sums, log_table
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.passes import Orbits, Passes
from exactsym.engines.convolution.radix import BITS, join, limbs_for, split
from exactsym.engines.convolution.tally import Extremes, Moments
from exactsym.engines.convolution.threads import in_threads
from exactsym.exact.enclosures import Enclosure
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.steps import Factor

ENTRIES_AT_ONCE = 2**14
HOLD = Factor(((IDENTITY, Fraction(1)),))


def _words(count: int) -> Any:
    return np.zeros(count, dtype=np.int64)


def _aligned(rows: int, columns: int) -> Any:
    """Unset words that start at a cache line, where vector loads are quickest."""
    words = np.empty(rows * columns + 8, dtype=np.int64)
    first = -words.ctypes.data % 64 // 8
    return words[first : first + rows * columns].reshape(rows, columns)


class LimbVector:
    """`bits` is room for the numerators. Rows that are never used are never touched, and cost no memory."""

    def __init__(self, listing: Listing, bits: int) -> None:
        self._listing, self._passes = listing, Passes(listing, limbs_for(bits))
        self._values = _aligned(limbs_for(bits), listing.order)
        self._spare: Any = None
        self.restart()

    def restart(self) -> None:
        self._values[0] = 0
        self._values[0, 0] = self.denominator = self._limbs = 1
        # No numerator is above this.
        self._ceiling = 1
        # Blocks that may hold some weight.
        self._live: Any = np.arange(self._listing.blocks) == 0

    def apply(self, factors: Sequence[Factor], advance: Advance = lambda done: None) -> None:
        for run, orbits in self._passes.split(factors):
            # In place, the last factor must write to `values`.
            self._pass([*run, HOLD] if orbits.in_place and len(run) % 2 else run, orbits)
            advance(len(run))

    def _pass(self, factors: Sequence[Factor], orbits: Orbits) -> None:
        listing, terms = self._listing, [term for factor in factors for term in factor.scaled[0]]
        limbs = self._make_room([sum(weight for _, weight in factor.scaled[0]) for factor in factors])
        digits = limbs_for(max(weight for _, weight in terms).bit_length())
        weights = np.array([split(weight, digits) for _, weight in terms], dtype=np.int64)
        moves = listing.moves([element for element, _ in terms])
        starts, live = [0, *accumulate(len(factor.terms) for factor in factors)], [self._live]
        for first, last in pairwise(starts):
            live.append(live[-1] if live[-1].all() else live[-1][moves.blocks[first:last]].any(axis=0))
        if not orbits.in_place and self._spare is None:
            self._spare = _aligned(*self._values.shape)
        shared = (
            *(listing.blocks, listing.size, listing.shuffles, orbits.starts, orbits.members, orbits.slots),
            *(len(factors), np.array(starts, dtype=np.int64), *moves, weights, digits),
            *(np.array(limbs, dtype=np.int64), np.array(live, dtype=np.uint8), self._values),
        )

        def arguments() -> tuple[Any, ...]:
            spare = _aligned(limbs[-1], orbits.widest * listing.size) if orbits.in_place else self._spare
            return *shared, spare, orbits.widest, _aligned(3, listing.size)

        in_threads("convolve", len(orbits.starts) - 1, listing.order * weights.size * limbs[-1], arguments)
        if not orbits.in_place:
            self._values, self._spare = self._spare, self._values
        self._limbs, self._live = limbs[-1], live[-1]
        self.denominator *= math.prod(factor.scaled[1] for factor in factors)

    def _make_room(self, growths: list[int]) -> list[int]:
        """The limbs that the numerators have now, and need after growing by each of these in turn."""
        if limbs_for((self._ceiling * math.prod(growths)).bit_length()) > self._limbs:
            # Weights spread out, so the true greatest falls far below the ceiling.
            top = int(self._values[self._limbs - 1].max())
            self._ceiling = min(self._ceiling, (top + 1 << (self._limbs - 1) * BITS) - 1)
        limbs = [self._limbs]
        for growth in growths:
            self._ceiling *= growth
            limbs.append(max(limbs[-1], limbs_for(self._ceiling.bit_length())))
        if limbs[-1] > len(self._values):
            raise OverflowError("the numerators outgrew the room that was set aside")
        return limbs

    def _scan(self, kernel: str, cost: int, *shared: Any, results: tuple[int, ...]) -> list[Any]:
        """For each thread, the kernel's arrays of results, which have these lengths."""
        order, size = self._listing.order, self._listing.size
        fixed = (order, size, self._values, self._limbs, *shared)
        pieces = in_threads(kernel, order // size, order * cost, lambda: (*fixed, *map(_words, results)))
        return [piece[len(fixed) :] for piece in pieces]

    def _at(self, number: int) -> int:
        return join(self._values[: self._limbs, number].tolist())

    def extremes(self) -> Extremes:
        supports, least, greatest = np.concatenate(self._scan("extremes", 2, results=(3,))).T.tolist()
        return Extremes(sum(supports), min(map(self._at, least)), max(map(self._at, greatest)))

    def moments(self, threshold: int) -> Moments:
        limbs = self._limbs
        lengths = (self._listing.size, 1, limbs + 2, 2 * limbs + 2)
        cut = np.array(split(threshold, limbs), dtype=np.int64)
        pieces = self._scan("moments", 4 * limbs**2, cut, results=lengths)
        return Moments(*(sum(join(piece[k].tolist()) for piece in pieces) for k in (1, 2, 3)))

    def entropy(self) -> Enclosure:
        table = (np.array(column, dtype=np.int64) for column in log_table())
        sums = []
        for (words,) in self._scan("logarithms", 10, *table, results=(4 * (self._limbs * BITS + 1),)):
            rows = words.reshape(-1, 4)
            sums += [(length, rows[length].tolist()) for length in np.flatnonzero(rows.any(axis=1)).tolist()]
        return entropy_of_sums(sums, self.denominator)

    def entries(self, only: int | None = None) -> Iterator[tuple[Perm, int]]:
        values = self._values[: self._limbs]
        if only is None:
            chosen = np.flatnonzero(values.any(axis=0))
        else:
            chosen = np.flatnonzero((values == np.array(split(only, self._limbs))[:, None]).all(axis=0))
        for first in range(0, len(chosen), ENTRIES_AT_ONCE):
            numbers = chosen[first : first + ENTRIES_AT_ONCE]
            numerators: Any = join(values[:, numbers].astype(object))
            yield from zip(self._listing.elements(numbers), numerators.tolist(), strict=True)
