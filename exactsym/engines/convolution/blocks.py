"""Rational matrix representations, small enough for exact linear algebra on dense matrices."""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mat

from exactsym.exact.rationals import to_flint
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import Perm

Shape = tuple[int, ...]


class Block:
    """`matrix(h * g) = matrix(h) * matrix(g)`, and `average` is the mean over the group."""

    def __init__(self, size: int, matrix: Callable[[Perm], Any], average: Any) -> None:
        self.size, self.matrix, self.average = size, cache(matrix), average
        self.identity = sparse_matrix([{k: Fraction(1)} for k in range(size)])

    def combination(self, weights: Iterable[tuple[Perm, Fraction]]) -> Any:
        return sum((self.matrix(g) * to_flint(x) for g, x in weights), fmpq_mat(self.size, self.size))


def sparse_matrix(rows: list[dict[int, Fraction]]) -> Any:
    matrix = fmpq_mat(len(rows), len(rows))
    for number, row in enumerate(rows):
        for column, entry in row.items():
            matrix[number, column] = to_flint(entry)
    return matrix


def _permuting(size: int, images: Callable[[Perm], list[int]], orbits: list[list[int]]) -> Block:
    average: list[dict[int, Fraction]] = [{}] * size
    for orbit in orbits:
        for point in orbit:
            average[point] = dict.fromkeys(orbit, Fraction(1, len(orbit)))
    return Block(size, lambda g: sparse_matrix([{k: Fraction(1)} for k in images(g)]), sparse_matrix(average))


def permutation_block(group: Group) -> Block:
    return _permuting(group.degree, lambda g: g.images(group.degree), group.orbits)


def regular_block(group: Group) -> Block:
    return _permuting(group.order, Numbering(group, "walk").times, [list(range(group.order))])


def shapes(size: int, rows: int, widest: int | None = None) -> Iterator[Shape]:
    """The partitions of `size` into at most so many rows."""
    if size == 0:
        yield ()
    elif rows:
        for first in range(min(size, widest or size), 0, -1):
            yield from ((first, *rest) for rest in shapes(size - first, rows - 1, first))


def shape_dimension(shape: Shape) -> int:
    """By the hook length formula."""
    hooks = (
        width - column + sum(below > column for below in shape[row + 1 :])
        for row, width in enumerate(shape)
        for column in range(width)
    )
    return math.factorial(sum(shape)) // math.prod(hooks)


def _tableaux(shape: Shape) -> Iterator[tuple[int, ...]]:
    """Each standard tableau, as the content (column less row) of each of its entries in turn."""
    if not any(shape):
        yield ()
    for row, width in enumerate(shape):
        if width > (*shape, 0)[row + 1]:
            smaller = (*shape[:row], width - 1, *shape[row + 1 :])
            yield from ((*contents, width - 1 - row) for contents in _tableaux(smaller))


def young_block(shape: Shape) -> Block:
    """The irreducible representation of the symmetric group with this shape, in Young's seminormal form."""
    number = {contents: index for index, contents in enumerate(_tableaux(shape))}
    size, degree = len(number), sum(shape)

    @cache
    def adjacent_swap(k: int) -> Any:
        result = fmpq_mat(size, size)
        for contents, index in number.items():
            distance = contents[k + 1] - contents[k]
            result[index, index] = fmpq(1, distance)
            if abs(distance) > 1:
                other = number[(*contents[:k], contents[k + 1], contents[k], *contents[k + 2 :])]
                result[index, other] = 1 + fmpq(1, distance)
        return result

    def matrix(element: Perm) -> Any:
        images, result = element.images(degree), block.identity
        for end in range(degree - 1, 0, -1):
            for k in range(end):
                if images[k] > images[k + 1]:
                    images[k : k + 2] = images[k + 1], images[k]
                    result = result * adjacent_swap(k)
        return result

    block = Block(size, matrix, fmpq_mat([[1]]) if len(shape) == 1 else fmpq_mat(size, size))
    return block
