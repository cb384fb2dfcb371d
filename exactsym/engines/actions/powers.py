"""Tensor powers of an action, and its homogeneous polynomials, on which `a(g, f)(x) = f(a(g^-1, x))`."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property

from exactsym.core import budgets
from exactsym.engines.actions.characters import mean_character
from exactsym.engines.actions.linear import ONE, ZERO, LinearAction
from exactsym.engines.actions.matrices import MatrixAction
from exactsym.engines.actions.monomial import MonomialAction, Mover
from exactsym.engines.actions.points import PermutationAction
from exactsym.exact.cyclotomic import Number, plain
from exactsym.exact.field_matrices import FieldMatrix, field_degree
from exactsym.exact.rationals import factorial
from exactsym.groups.perm import IDENTITY, Perm

# A coordinate of the inner action for each factor.
Word = tuple[int, ...]
# Up to this dimension, the kernel of a few matrices is found sooner than a character's mean.
FEW_ROWS = 30


class Tensors:
    """The coordinates are all words of `length` letters, in dictionary order."""

    def __init__(self, inner: LinearAction, length: int) -> None:
        self.inner, self.length, self.letters = inner, length, inner.dimension

    @property
    def count(self) -> int:
        return int(self.letters**self.length)

    def coordinate(self, word: Iterable[int]) -> int:
        number = 0
        for letter in word:
            number = number * self.letters + letter
        return number

    def word(self, coordinate: int) -> Word:
        return tuple(coordinate // self.letters**k % self.letters for k in reversed(range(self.length)))

    def joined(self, word: Word, letter: int) -> Word:
        return (*word, letter)

    def character(self, element: Perm) -> Number:
        return plain(math.prod([self.inner.character(element)] * self.length, start=ONE))

    @property
    def character_cost(self) -> int:
        return self.inner.character_cost + self.length

    def name(self, coordinate: int) -> str:
        names = map(self.inner.name, self.word(coordinate))
        return f"T[{','.join(name.removeprefix('x').removeprefix('H').strip('[]') for name in names)}]"


class Monomials(Tensors):
    """Only the words whose letters are in order: `x1^2`, `x1*x2`, and so on."""

    @property
    def count(self) -> int:
        return self._from(0, self.length)

    def _from(self, letter: int, length: int) -> int:
        """How many words of this length have no earlier letter."""
        return math.comb(self.letters - letter + length - 1, length)

    def coordinate(self, word: Iterable[int]) -> int:
        later = (self._from(letter + 1, self.length - k) for k, letter in enumerate(sorted(word)))
        return self.count - 1 - sum(later)

    def word(self, coordinate: int) -> Word:
        later, word = self.count - 1 - coordinate, []
        for length in range(self.length, 0, -1):
            letter = bisect_right(range(self.letters), -later - 1, key=lambda x: -self._from(x + 1, length))
            later -= self._from(letter + 1, length)
            word.append(letter)
        return tuple(word)

    def joined(self, word: Word, letter: int) -> Word:
        return tuple(sorted((*word, letter)))

    def character(self, element: Perm) -> Number:
        """Newton's identities, from the traces of the powers of the inverse."""
        undo, power, traces, sums = element.inverse(), IDENTITY, list[Number](), list[Number]([ONE])
        for degree in range(1, self.length + 1):
            power = power * undo
            traces.append(self.inner.character(power))
            terms = (trace * earlier for trace, earlier in zip(traces, reversed(sums), strict=True) if trace)
            sums.append(plain(sum(terms, ZERO) / degree))
        return sums[-1]

    @property
    def character_cost(self) -> int:
        each = self.inner.character_cost + self.inner.group.degree // 4
        return self.length * (each + self.length * field_degree(self.inner.field))

    def name(self, coordinate: int) -> str:
        powers = Counter(map(self.inner.name, self.word(coordinate))).items()
        return f"c[{'*'.join(name if count == 1 else f'{name}^{count}' for name, count in powers)}]"


class _Power(LinearAction):
    _basis: Tensors

    def character(self, element: Perm) -> Number:
        return self._basis.character(element)

    @property
    def character_cost(self) -> int:
        return self._basis.character_cost

    def name(self, coordinate: int) -> str:
        return self._basis.name(coordinate)


class MonomialPower(_Power, MonomialAction):
    """Of an action by signed permutations. It is orthogonal, so polynomials move as symmetric tensors do."""

    def __init__(self, inner: MonomialAction, basis: Tensors) -> None:
        super().__init__(inner.group, basis.count)
        self.field, self._inner, self._basis = inner.field, inner, basis
        self.move_cost = self.visit_cost = 2 + basis.length * (1 + basis.count.bit_length() // 100)

    def mover(self, element: Perm) -> Mover:
        move_letter, basis = cache(self._inner.mover(element)), self._basis

        def move(place: int) -> tuple[int, int]:
            letters, powers = zip(*map(move_letter, basis.word(place)), strict=True)
            return basis.coordinate(letters), sum(powers) % self.field

        return move

    def cost(self, element: Perm) -> int:
        return self.dimension * self.move_cost

    def principal(self) -> Iterable[int]:
        """Under S_n, every word is an image of one whose letters differ as far as they can."""
        basis, on_points = self._basis, isinstance(self._inner, PermutationAction)
        if isinstance(basis, Monomials) or not on_points or self.group.order != factorial(basis.letters):
            return super().principal()
        return [basis.coordinate(place % basis.letters for place in range(basis.length))]

    def suspects(self, seeds: Sequence[Perm]) -> Iterable[int]:
        """The first letter alone, and then with one other: words whose orbits are the smallest."""
        return range(min(2, self.dimension))

    def known_fixed_dimension(self) -> int | None:
        visits = self.dimension * self.move_cost * len(self.group.generators)
        return mean_character(self, isinstance(self._inner, PermutationAction), visits)


class MatrixPower(_Power, MatrixAction):
    def __init__(self, inner: MatrixAction, basis: Tensors) -> None:
        super().__init__(inner.group, basis.count, inner.field, self._power)
        self._inner, self._basis = inner, basis
        self._budget = self.budget("the matrices of this power")

    @cached_property
    def _words(self) -> list[Word]:
        # The checker takes the mean over the group by a product of matrices for each coset of a chain.
        cosets = sum(map(len, self.group.chain.transversals()))
        size = self.dimension * field_degree(self.field)
        budgets.POWER_MATRICES.require(cosets * size**2 * (size + 50), "the work on this power's matrices")
        return list(map(self._basis.word, range(self.dimension)))

    def _power(self, element: Perm) -> FieldMatrix:
        words = self._words
        if isinstance(self._basis, Monomials):
            # Column m holds the coefficients of the monomial m, taken at a(g^-1, x).
            columns = self._expanded(element.inverse(), words)
            return FieldMatrix.of([[each.get(word, ZERO) for each in columns] for word in words], self.field)
        rows = self._expanded(element, words)
        return FieldMatrix.of([[row.get(word, ZERO) for word in words] for row in rows], self.field)

    def _expanded(self, element: Perm, words: list[Word]) -> list[dict[Word, Number]]:
        """For each word, the product of the inner matrix's rows at its letters."""
        rows, known = self._inner.rows(element), dict[Word, dict[Word, Number]]({(): {(): ONE}})
        each = 2 if self.is_rational else 10 + field_degree(self.field)
        for start in (word[:end] for word in words for end in range(1, len(word) + 1)):
            if start not in known:
                earlier, row = known[start[:-1]], rows[start[-1]]
                self._budget.spend(len(earlier) * len(row) * each)
                terms = known[start] = defaultdict(Fraction)
                for word, coefficient in earlier.items():
                    for letter, entry in row.items():
                        terms[self._basis.joined(word, letter)] += coefficient * entry
        return [{word: plain(entry) for word, entry in known[full].items()} for full in words]

    def known_fixed_dimension(self) -> int | None:
        return mean_character(self, False, None) if self.dimension > FEW_ROWS else None


def power_of_action(inner: LinearAction, length: int, polynomial: bool) -> LinearAction:
    basis = (Monomials if polynomial else Tensors)(inner, length)
    if isinstance(inner, MatrixAction):
        return MatrixPower(inner, basis)
    assert isinstance(inner, MonomialAction)
    return MonomialPower(inner, basis)
