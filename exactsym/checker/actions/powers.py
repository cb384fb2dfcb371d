"""Tensor powers of an action, and its homogeneous polynomials. A coordinate is a word in the action's own."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..audit import Allowance
from ..permutations import Perm
from .cyclotomics import Rows
from .images import Images, transposed_blocks

Word = tuple[int, ...]


class Words(NamedTuple):
    """In dictionary order. Those of a `polynomial` have their own letters in order."""

    letters: int
    length: int
    polynomial: bool

    def total(self) -> int:
        return self._before(self.letters, 0, self.length)

    def _before(self, letter: int, previous: int, length: int) -> int:
        """The endings of this length that may follow `previous`, and that start below `letter`."""
        if not self.polynomial:
            return int(letter * self.letters ** (length - 1))
        top = self.letters + length - 1
        return math.comb(top - previous, length) - math.comb(top - letter, length)

    def tidy(self, word: Iterable[int]) -> Word:
        return tuple(sorted(word) if self.polynomial else word)

    def number(self, word: Iterable[int]) -> int:
        letters = self.tidy(word)
        return sum(map(self._before, letters, (0, *letters), range(self.length, 0, -1)))

    def word(self, number: int) -> Word:
        found = [0]
        for length in range(self.length, 0, -1):
            letter = bisect_right(
                range(self.letters), number, key=lambda x: self._before(x, found[-1], length)
            )
            number -= self._before(letter - 1, found[-1], length)
            found.append(letter - 1)
        return tuple(found[1:])

    def mover(self, move: Callable[[int], tuple[int, int]]) -> Callable[[int], tuple[int, int]]:
        def on_words(number: int) -> tuple[int, int]:
            letters, signs = zip(*map(move, self.word(number)), strict=True)
            return self.number(letters), math.prod(signs)

        return on_words


class PowerImages(Images):
    """A power of an action is an action, so the chain of the small matrices proves it for the large."""

    def __init__(self, degree: int, given: list[tuple[Perm, Rows]], work: Allowance, words: Words) -> None:
        super().__init__(degree, given, work)
        self._words, self._width = words, self.size // words.letters
        self.size = words.total() * self._width

    @cached_property
    def _numbers(self) -> dict[Word, int]:
        self.work.spend(self.size**2 + 50 * self.size * self._words.length**2)
        return {self._words.word(number): number for number in range(self._words.total())}

    def full(self, rows: Rows, undo: Callable[[], Rows]) -> Rows:
        """A polynomial is taken at `a(g^-1, x)`, so the expansion of each monomial is a column."""
        if self._words.polynomial:
            return transposed_blocks(self._expanded(undo()), self._width)
        return self._expanded(rows)

    def _expanded(self, rows: Rows) -> Rows:
        """Row `(word, k)` is `zeta^k` times the product of the rows at the word's letters."""
        width, numbers, expanded = self._width, self._numbers, []
        for shift in range(width):
            known: dict[Word, dict[tuple[Word, int], Fraction]] = {(): {((), shift): Fraction(1)}}
            for start in (word[:end] for word in numbers for end in range(1, len(word) + 1)):
                if start not in known:
                    terms = known[start] = {}
                    for (word, power), coefficient in known[start[:-1]].items():
                        row = rows[start[-1] * width + power]
                        self.work.spend((40 + len(word)) * len(row))
                        for column, entry in row.items():
                            place = self._words.tidy((*word, column // width)), column % width
                            terms[place] = terms.get(place, 0) + coefficient * entry
            finished = (known[word].items() for word in numbers)
            expanded.append([{numbers[w] * width + k: x for (w, k), x in row if x} for row in finished])
        return [row for block in zip(*expanded, strict=True) for row in block]
