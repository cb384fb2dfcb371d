"""The plain back end: a NumPy array of integer numerators over one denominator. It needs no compiler."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz

from exactsym.core.progress import Advance
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.tally import PythonIntegers
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor

# FLINT multiplies weights longer than this sooner than Python, or the compiled kernel.
LONG_BITS = 2000


class PlainVector(PythonIntegers):
    """Machine words while the numerators fit them, and then Python's integers."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.restart()

    def restart(self) -> None:
        self.values: Any = np.zeros(self._listing.order, dtype=np.int64)
        self.values[0] = self.denominator = self._total = 1

    def apply(self, factors: Iterable[Factor], advance: Advance = lambda done: None) -> None:
        for factor in factors:
            terms, scale = factor.scaled
            self.denominator *= scale
            if self.values.dtype != object:
                self._total *= sum(weight for _, weight in terms)
                if self._total >= 2**63:
                    self.values = self.values.astype(object)
            parts = (self._term(element, weight) for element, weight in terms)
            self.values = sum(parts, start=next(parts))
            advance(1)

    def _term(self, element: Perm, weight: int) -> Any:
        moved = self.values.take(self._listing.sources(element)) if element.moves else self.values
        if weight.bit_length() > LONG_BITS:
            long = fmpz(weight)
            return np.array([int(long * numerator) for numerator in moved.tolist()], dtype=object)
        return moved if weight == 1 else moved * weight

    def numerators(self) -> Sequence[int]:
        return list(self.values.tolist())

    def entries(self, only: int | None = None) -> Iterator[tuple[Perm, int]]:
        numbers = np.flatnonzero(self.values if only is None else self.values == only)
        return zip(self._listing.elements(numbers), self.values[numbers].tolist(), strict=True)


def convolve(listing: Listing, factors: Iterable[Factor]) -> tuple[Any, int]:
    """The numerators of the factors' product, in time order, and its denominator."""
    vector = PlainVector(listing)
    vector.apply(factors)
    return vector.values.astype(object), vector.denominator


def spread(listing: Listing, reached: Any, factors: Iterable[Factor]) -> Any:
    """The support after the factors. An entry is a boolean, or a bit for each of several supports."""
    for factor in factors:
        before, reached = reached, np.zeros_like(reached)
        for element in factor.support:
            reached |= before.take(listing.sources(element)) if element.moves else before
    return reached
