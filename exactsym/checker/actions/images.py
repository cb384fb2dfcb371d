"""The matrix of every element, from those of some generators, and the proof that they are an action."""

import math
from collections.abc import Callable
from fractions import Fraction

from ..audit import Allowance
from ..permutations import Perm, cycles_of, inverse
from ..reading import require
from .cyclotomics import Rows, combination, identity, product

# A permutation's images, and its matrix.
Pair = tuple[tuple[int, ...], Rows]


def mixture(terms: list[tuple[Fraction, Rows]], work: Allowance) -> Rows:
    """The sum of the matrices, each times its coefficient."""
    return [combination(((c, rows[k]) for c, rows in terms), work) for k in range(len(terms[0][1]))]


def transposed(rows: Rows) -> Rows:
    columns: Rows = [{} for _ in rows]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            columns[j][i] = entry
    return columns


def transposed_blocks(rows: Rows, width: int) -> Rows:
    """The transpose over the field: its blocks change places, but are not transposed themselves."""
    columns: Rows = [{} for _ in rows]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            columns[j - j % width + i % width][i - i % width + j % width] = entry
    return columns


def inverse_by_order(element: Perm, rows: Rows, work: Allowance) -> Rows:
    """The power of the matrix that undoes the element."""
    power = identity(len(rows))
    for digit in f"{math.lcm(*map(len, cycles_of(element))) - 1:b}":
        power = product(power, power, work)
        power = product(power, rows, work) if digit == "1" else power
    require(product(power, rows, work) == identity(len(rows)), "the images are not an action")
    return power


class Images:
    """Schreier and Sims's chain, on pairs. Whenever a permutation sifts to e, its matrix must sift to I."""

    def __init__(self, degree: int, given: list[tuple[Perm, Rows]], work: Allowance) -> None:
        self.work, self._degree, self.size = work, degree, len(given[0][1])
        self._given, self._one = given, (self._dense({}), identity(self.size))
        self._order: int | None = None
        self._matrices: dict[tuple[int, ...], Rows] = {}
        self._average: Rows | None = None
        # Each level has a point, generators, and a coset for each image of the point; all with inverses.
        self._levels: list[tuple[int, list[tuple[Pair, Pair]], dict[int, tuple[Pair, Pair]]]] = []

    def order(self) -> int:
        """Of the group that the elements generate. The chain is built when it is first needed."""
        if self._order is None:
            self._levels.clear()
            self._build()
            self._order = math.prod(len(cosets) for _, _, cosets in self._levels)
        return self._order

    def _build(self) -> None:
        one, work, tasks = self._one, self.work, []
        for element, rows in self._given:
            undo = self._dense({y: x for x, y in element.items()}), inverse_by_order(element, rows, work)
            tasks.append((0, True, (self._dense(element), rows), undo))
        while tasks:
            depth, is_generator, pair, undo = tasks.pop()
            if is_generator:
                residue = self._sift(pair, depth)
                if residue[0] == one[0]:
                    require(residue == one, "the images are not an action")
                    continue
                if depth == len(self._levels):
                    point = min(x for x, y in enumerate(pair[0]) if x != y)
                    self._levels.append((point, [], {point: (one, one)}))
                _, generators, cosets = self._levels[depth]
                generators.append((pair, undo))
                products = [(known, (pair, undo)) for known in cosets.values()]
            else:
                point, generators, cosets = self._levels[depth]
                if known := cosets.get(pair[0][point]):
                    tasks.append((depth + 1, True, self._times(pair, known[1]), self._times(known[0], undo)))
                    continue
                cosets[pair[0][point]] = pair, undo
                products = [((pair, undo), generator) for generator in generators]
            tasks += [(depth, False, self._times(u, g), self._times(h, v)) for (u, v), (g, h) in products]

    def _dense(self, element: Perm) -> tuple[int, ...]:
        return tuple(element.get(x, x) for x in range(self._degree))

    def _times(self, first: Pair, second: Pair) -> Pair:
        self.work.spend(self._degree)
        return tuple(map(second[0].__getitem__, first[0])), product(first[1], second[1], self.work)

    def _sift(self, pair: Pair, depth: int) -> Pair:
        for point, _, cosets in self._levels[depth:]:
            if pair[0][point] not in cosets:
                break
            if pair[0][point] != point:
                pair = self._times(pair, cosets[pair[0][point]][1])
        return pair

    def full(self, rows: Rows, undo: Callable[[], Rows]) -> Rows:
        """The action's matrix, from the chain's and that of its inverse."""
        return rows

    def _inverse_matrix(self, element: Perm) -> Rows:
        self.order()
        return self._sift((self._dense(element), self._one[1]), 0)[1]

    def matrix(self, element: Perm) -> Rows:
        if (images := self._dense(element)) not in self._matrices:
            rows = self._inverse_matrix(inverse(element))
            self._matrices[images] = self.full(rows, lambda: self._inverse_matrix(element))
        return self._matrices[images]

    def _of(self, pair: Pair) -> Rows:
        return self.matrix({x: y for x, y in enumerate(pair[0]) if x != y})

    def mean(self, apply: Callable[[Rows, Rows, Rows], Rows]) -> Rows:
        """Each element is one product of a coset from each level, so a mean takes one level at a time.

        `apply` gets the mean so far, and a coset's matrix and its inverse.
        """
        self.order()
        self.work.spend(self.size)
        mean = identity(self.size)
        for _, _, cosets in reversed(self._levels):
            share = Fraction(1, len(cosets))
            pairs = ((self._of(u), self._of(v)) for u, v in cosets.values())
            mean = mixture([(share, apply(mean, *pair)) for pair in pairs], self.work)
        return mean

    def average(self) -> Rows:
        """F_G."""
        if self._average is None:
            self._average = self.mean(lambda mean, coset, _: product(mean, coset, self.work))
        return self._average
