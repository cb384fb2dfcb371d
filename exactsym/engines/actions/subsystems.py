"""Joint distributions (section 6.2) and operators on quantum subsystems (section 6.3).

Both permute the letters of words: a joint outcome, or the row and the column of a matrix entry.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations

from exactsym.engines.actions.characters import mean_character
from exactsym.engines.actions.monomial import MonomialAction, Mover
from exactsym.engines.actions.points import is_symmetric_product
from exactsym.exact.cyclotomic import Number
from exactsym.exact.rationals import factorial
from exactsym.groups.group import Group
from exactsym.groups.perm import Perm


class _WordAction(MonomialAction):
    """A coordinate is `copies` words of one digit for each point, with the first point's digit first."""

    def __init__(self, group: Group, radix: int, copies: int) -> None:
        self._radix, self._copies = radix, copies
        self._words: int = radix**group.degree
        self._letters: int = radix**copies
        super().__init__(group, self._words**copies)
        # Long words are too many for the tables to help, and each of their digits takes a long division.
        bits = self._words.bit_length()
        self.move_cost = 3 if bits <= 32 else group.degree * (1 + (bits // 500) ** 2) // 4 + 3

    def _word_mover(self, element: Perm) -> Callable[[int], int]:
        radix, last = self._radix, self.group.degree - 1
        places = [(radix ** (last - x), radix ** (last - y)) for x, y in element.moves.items()]

        @cache
        def image(word: int) -> int:
            return word + sum(word // old % radix * (new - old) for old, new in places)

        # The image is additive over digits, so two small tables serve for every word.
        half: int = radix ** (self.group.degree // 2)
        return lambda word: image(word % half) + image(word - word % half)

    def _coordinate(self, letters: Sequence[int]) -> int:
        coordinate = 0
        for copy in reversed(range(self._copies)):
            for letter in letters:
                coordinate = coordinate * self._radix + letter // self._radix**copy % self._radix
        return coordinate

    @cached_property
    def _word(self) -> Callable[[int], str]:
        return cache(self._spelt)

    def _spelt(self, word: int) -> str:
        digits = []
        for _ in range(self.group.degree):
            word, digit = divmod(word, self._radix)
            digits.append(str(digit))
        return ("" if self._radix <= 10 else " ").join(reversed(digits))

    def principal(self) -> Iterable[int]:
        """For S_m, the word with the most even spread of letters is enough (Young's rule)."""
        if self.group.order != factorial(self.group.degree):
            return super().principal()
        return [self._coordinate([point % self._letters for point in range(self.group.degree)])]

    def suspects(self, seeds: Sequence[Perm]) -> Iterable[int]:
        size, letters = self.group.degree, self._letters
        starts = ([1], [1, 1], [1, 2], [1, 1, 1], [1, 1, 2], [1, 2, 3])
        fitting = (word for word in starts if len(word) <= size and max(word) < letters)
        return (self._coordinate(word + [0] * (size - len(word))) for word in fitting)

    def character(self, element: Perm) -> Number:
        return Fraction(self._letters ** (self.group.degree - len(element.moves) + len(element.cycles())))

    def known_fixed_dimension(self) -> int | None:
        if not is_symmetric_product(self.group):
            return mean_character(self, True, self.dimension * len(self.group.generators))
        return math.prod(math.comb(len(orbit) + self._letters - 1, len(orbit)) for orbit in self.group.orbits)

    def known_rank(self) -> int | None:
        """By Schur and Weyl, the parts present are the partitions with no more rows than letters."""
        if self._letters >= max(map(len, self.group.orbits)):
            return self.group.order
        if not is_symmetric_product(self.group):
            return None
        budget, rank = self.budget("the sum over partitions"), 1
        for size in map(len, self.group.orbits):
            squares = 0
            for shape in _partitions(size, min(self._letters, size), size):
                budget.spend(len(shape) ** 2 + size + size**2 // 100)
                squares += _tableaux(shape) ** 2
            rank *= squares
        return rank

    def alternating_points(self) -> int:
        return self._letters + 1


def _partitions(total: int, rows: int, longest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
        return
    for first in range(min(total, longest), (total - 1) // rows, -1):
        for rest in _partitions(total - first, rows - 1, first):
            yield first, *rest


def _tableaux(shape: tuple[int, ...]) -> int:
    """The degree of the irreducible representation, by Frobenius's form of the hook formula."""
    hooks = [length + len(shape) - 1 - row for row, length in enumerate(shape)]
    gaps = math.prod(first - second for first, second in combinations(hooks, 2))
    return factorial(sum(shape)) * gaps // math.prod(map(factorial, hooks))


class DistributionAction(_WordAction):
    """Variable `i` takes over the value of variable `g(i)`, with all its correlations."""

    def __init__(self, group: Group, outcomes: int) -> None:
        super().__init__(group, outcomes, 1)

    def mover(self, element: Perm) -> Mover:
        image = self._word_mover(element)
        return lambda place: (image(place), 0)

    def name(self, coordinate: int) -> str:
        return f"P[{self._word(coordinate)}]"


class QuantumAction(_WordAction):
    """Factor `i` of a product operator becomes factor `g(i)`. The Schrodinger picture uses the inverse."""

    def __init__(self, group: Group, levels: int, picture: str) -> None:
        super().__init__(group, levels, 2)
        self.reversed = picture == "schrodinger"

    def mover(self, element: Perm) -> Mover:
        image, size = cache(self._word_mover(element)), self._words
        return lambda place: (image(place // size) * size + image(place % size), 0)

    def name(self, coordinate: int) -> str:
        row, column = map(self._word, divmod(coordinate, self._words))
        return f"{'rho' if self.reversed else 'X'}[{row},{column}]"
