"""The `rng` that a function is given: a `random.Random` whose every draw is a branch of the path."""

import operator
import random
from collections.abc import Iterable, MutableSequence, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NoReturn, TypeVar

from exactsym.exact.rationals import common_denominator
from exactsym.schedules.shuffle_code import reals
from exactsym.schedules.shuffle_code.constants import constant
from exactsym.schedules.shuffle_code.paths import Path
from exactsym.schedules.shuffle_code.wide import Source, Wide, size_of

Item = TypeVar("Item")


class BranchingRandom(random.Random):
    """`uniform` and the other laws are inherited: they are arithmetic on `random()`."""

    def __init__(self, path: Path, cards: int) -> None:
        # An index into the deck is needed whole, and a far wider draw will be reduced to one.
        self._path, self._narrow = path, 2 * cards + 16
        self.gauss_next = None

    def __new__(cls, *_: object) -> "BranchingRandom":
        return super().__new__(cls)

    def seed(self, *_: object, **__: object) -> NoReturn:
        self._path.refuse("it seeds rng or copies its state, and then no draw is random; leave that out")

    getstate = setstate = seed

    def random(self) -> reals.Real:  # type: ignore[override]
        self._path.remarks[reals.REMARK] = None
        return reals.Real(self._path, reals.ZERO, {reals.Draw(): reals.ONE})

    def _one_of(self, values: range) -> int:
        if not values:
            raise ValueError(f"empty range for randrange({values.start}, {values.stop})")
        if (size := size_of(values)) > self._narrow:
            return Wide(Source(values, self._path))  # type: ignore[return-value]
        return values[self._path.choose(size)]

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        if stop is None and step != 1:
            raise TypeError("randrange() with a step needs a stop")
        return self._one_of(range(start) if stop is None else range(start, stop, step))

    def randint(self, a: int, b: int) -> int:
        return self._one_of(range(a, b + 1))

    def getrandbits(self, k: int, /) -> int:
        return self._one_of(range(1 << operator.index(k)))

    def choice(self, seq: Sequence[Item]) -> Item:  # type: ignore[override]
        if not len(seq):
            raise IndexError("cannot choose from an empty sequence")
        return seq[self._path.choose(len(seq))]

    def shuffle(self, x: MutableSequence[Item]) -> None:
        for i in reversed(range(1, len(x))):
            j = self._path.choose(i + 1)
            x[i], x[j] = x[j], x[i]

    def sample(
        self, population: Sequence[Item], k: int, *, counts: Iterable[int] | None = None
    ) -> list[Item]:
        if not isinstance(population, Sequence):
            raise TypeError("the population must be a sequence")
        self._path.require_few(len(population))
        repeats = [1] * len(population) if counts is None else counts
        pool = [item for item, count in zip(population, repeats, strict=True) for _ in range(count)]
        if not 0 <= k <= len(pool):
            raise ValueError("the sample is larger than the population, or negative")
        return [pool.pop(self._path.choose(len(pool))) for _ in range(k)]

    def choices(  # type: ignore[override]
        self,
        population: Sequence[Item],
        weights: Iterable[float] | None = None,
        *,
        cum_weights: Iterable[float] | None = None,
        k: int = 1,
    ) -> list[Item]:
        given = cum_weights if weights is None else weights
        if given is None:
            return [self.choice(population) for _ in range(k)]
        if weights is not None and cum_weights is not None:
            raise TypeError("give weights or cumulative weights, not both")
        shares = [Fraction(constant(weight, self._path)) for weight in given]  # type: ignore[arg-type]
        if weights is None:
            shares = [after - before for before, after in pairwise([Fraction(0), *shares])]
        if min(shares) < 0 or not any(shares):
            raise ValueError("the weights must be 0 or more, and not all 0")
        items = [item for item, share in zip(population, shares, strict=True) if share]
        scale = common_denominator(shares)
        whole = [int(share * scale) for share in shares if share]
        return [items[self._path.choose(len(items), whole)] for _ in range(k)]
