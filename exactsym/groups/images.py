"""Matrices for some elements, proven to extend to an action of the whole group.

A stabiliser chain is built on pairs of a permutation and its matrix. The matrices are an action exactly
when no pair has the identity beside another matrix.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from exactsym.core import budgets
from exactsym.core.errors import InputError, LimitError
from exactsym.exact.cyclotomic import Number
from exactsym.exact.field_matrices import FieldMatrix, in_one_field
from exactsym.exact.rationals import readable
from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm

Square = Sequence[Sequence[Number]]
SHORT_RELATIONS = 1000


class _Pair(NamedTuple):
    element: Perm
    matrix: FieldMatrix


class Images:
    """`matrix(g)` is the image of any element."""

    def __init__(self, group: Group, given: Sequence[tuple[Perm, Square]]) -> None:
        self.group, self.given = group, tuple(given)
        matrices = in_one_field({group.spell(element): rows for element, rows in given})
        self._pairs = [_Pair(element, matrix) for (element, _), matrix in zip(given, matrices, strict=True)]
        self.size, self.field = matrices[0].height, matrices[0].order
        self._one = _Pair(IDENTITY, FieldMatrix.identity(self.size, self.field))
        rows = matrices[0].rational.nrows()
        self._cost = 100 + rows**2 * (1 + rows // 30) + group.degree
        self._most_products = budgets.GENERATOR_IMAGES.operations // self._cost
        self._products_left: int | None = self._most_products
        # For each base point: generators, and for each image a pair that takes it there, with its inverse.
        self._levels: list[tuple[int, list[_Pair], dict[int, tuple[_Pair, _Pair]]]] = []
        for pair in self._pairs:
            self._add(pair)
        self._products_left = None
        reached = math.prod(len(cosets) for _, _, cosets in self._levels)
        if reached != group.order:
            missing = next(
                g for g in group.generators if self._sifted(_Pair(g, self._one.matrix), 0).element.moves
            )
            raise InputError(
                f"these elements generate only {readable(reached)} of the {readable(group.order)} in "
                f"{group.name}; add an image for {group.spell(missing)}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return Images, (self.group, self.given)

    def matrix(self, element: Perm) -> FieldMatrix:
        return self._sifted(_Pair(element.inverse(), self._one.matrix), 0).matrix

    def commute(self) -> bool:
        generators = [pair.matrix for _, pairs, _ in self._levels[:1] for pair in pairs]
        return all(first @ second == second @ first for first, second in combinations(generators, 2))

    def _times(self, first: _Pair, second: _Pair) -> _Pair:
        if self._products_left is not None:
            self._products_left -= 1
            if self._products_left < 0:
                raise LimitError(
                    f"proving that these matrices are an action takes more than {self._most_products:,} "
                    "products, which is the limit at their size; use a built-in action, or a smaller group"
                )
        return _Pair(first.element * second.element, first.matrix @ second.matrix)

    def _sifted(self, pair: _Pair, depth: int) -> _Pair:
        for point, _, cosets in self._levels[depth:]:
            image = pair.element(point)
            if image not in cosets:
                break
            if image != point:
                pair = self._times(pair, cosets[image][1])
        return pair

    def _add(self, new: _Pair) -> None:
        pending: list[tuple[int, _Pair | None, _Pair]] = [(0, None, new)]
        while pending:
            depth, coset, pair = pending.pop()
            if coset is not None:
                point, generators, cosets = self._levels[depth]
                pair = self._times(coset, pair)
                image = pair.element(point)
                if image in cosets:
                    pending.append((depth + 1, None, self._times(pair, cosets[image][1])))
                else:
                    cosets[image] = (pair, _Pair(pair.element.inverse(), pair.matrix.inverse()))
                    pending += [(depth, pair, generator) for generator in generators]
            elif (residue := self._sifted(pair, depth)).element.moves:
                if depth == len(self._levels):
                    point = min(pair.element.moves)
                    self._levels.append((point, [], {point: (self._one, self._one)}))
                _, generators, cosets = self._levels[depth]
                generators.append(pair)
                pending += [(depth, known, pair) for known, _ in cosets.values()]
            elif residue.matrix != self._one.matrix:
                raise InputError(
                    f"these matrices are not an action: {self._broken_relation()}. Mend a matrix. "
                    "In a product h * g the matrix of g acts first, and by default (h * g)(i) = g(h(i))"
                )

    def _broken_relation(self) -> str:
        names = [self.group.spell(pair.element) for pair in self._pairs]
        words = [[k] for k in range(len(names))] + [[j, k] for k in range(len(names))[:30] for j in range(k)]
        for word in words:
            element, matrix = IDENTITY, self._one.matrix
            for k in word:
                element, matrix = element * self._pairs[k].element, matrix @ self._pairs[k].matrix
            order = math.lcm(*map(len, element.cycles()))
            if order <= SHORT_RELATIONS and matrix.rational**order != self._one.matrix.rational:
                product = " * ".join(names[k] for k in word)
                return (
                    f"{product} to the power {order} is e, and its matrix to that power is not the identity"
                )
        known, queue = {IDENTITY: ("e", self._one.matrix)}, [IDENTITY]
        for element in queue:
            text, matrix = known[element]
            for name, pair in zip(names, self._pairs, strict=True):
                longer, image = element * pair.element, matrix @ pair.matrix
                spelt = f"{text} * {name}".removeprefix("e * ")
                if longer in known and known[longer][1] != image:
                    return f"{spelt} = {known[longer][0]} in the group, and the matrices' products differ"
                if longer not in known and len(queue) < min(
                    SHORT_RELATIONS, self._most_products // len(names)
                ):
                    known[longer] = (spelt, image)
                    queue.append(longer)
        return f"a long product of {', '.join(names)} is e, and that of their matrices is not the identity"
