"""What every back end tells about its weights, as integers over the one denominator."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import countOf
from typing import NamedTuple, Protocol

from exactsym.core.progress import Advance
from exactsym.engines.convolution.entropy import entropy_of_counts
from exactsym.exact.enclosures import Enclosure
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor


class Extremes(NamedTuple):
    """`least` is over the elements that the back end holds, which may be fewer than the group's."""

    support: int
    least: int
    greatest: int


class Moments(NamedTuple):
    """The count and the sum of the numerators above a threshold, and the sum of all the squares."""

    count_above: int
    sum_above: int
    squares: int


class Vector(Protocol):
    """Weights on a group. They start at the identity."""

    denominator: int

    def restart(self) -> None:
        """Put all the weight back on the identity."""

    def apply(self, factors: Sequence[Factor], advance: Advance = ...) -> None:
        """Convolve with each factor in turn, on the left. `advance` is told how many more are done."""

    def extremes(self) -> Extremes: ...

    def moments(self, threshold: int) -> Moments:
        """The threshold must not be above the greatest numerator."""

    def entropy(self) -> Enclosure:
        """Encloses the sum of `-p ln p`."""

    def entries(self, only: int | None = None) -> Iterable[tuple[Perm, int]]:
        """The non-zero numerators, or `only` those of one value."""


class PythonIntegers:
    """The tallies of a back end whose numerators are Python's own integers."""

    denominator: int

    def numerators(self) -> Collection[int]:
        raise NotImplementedError

    def counts(self) -> Mapping[int, int]:
        """How many elements have each numerator."""
        return Counter(self.numerators())

    def extremes(self) -> Extremes:
        numerators = self.numerators()
        return Extremes(len(numerators) - countOf(numerators, 0), min(numerators), max(numerators))

    def moments(self, threshold: int) -> Moments:
        counts = self.counts().items()
        above = [(value, count) for value, count in counts if value > threshold]
        squares = sum(value * value * count for value, count in counts)
        return Moments(sum(n for _, n in above), sum(value * n for value, n in above), squares)

    def entropy(self) -> Enclosure:
        return entropy_of_counts(self.counts(), self.denominator)
