"""Exact weights on a listed group."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from operator import add, methodcaller, mul
from typing import Any

from .aids import aids
from .audit import MOST_LISTED, Allowance
from .groups import Group
from .model import Factor
from .permutations import Perm, inverse, key

# Listing an element takes time and memory out of proportion to one addition.
LISTING_COST = 100
# A fast `dots` multiplies weights longer than this several times sooner than Python.
_LONG_BITS = 2000


class Listed:
    """An element `g` is listed as the images of the base under `g^-1`; so `h^-1 g` is `h` of those."""

    def __init__(self, group: Group, work: Allowance) -> None:
        work.hold(group.order)
        work.spend(group.order * LISTING_COST // 10 * max(10, len(group.generators)))
        self._work, self._in_bytes = work, group.degree <= 256
        self._tables: dict[Any, list[int]] = {}
        queue: list[Sequence[int]] = [(bytes if self._in_bytes else tuple)(group.base(work))]
        self._position = {queue[0]: 0}
        moves = list(map(self._move, group.generators))
        for points in queue:
            for move in moves:
                if self._position.setdefault(moved := move(points), len(queue)) == len(queue):
                    queue.append(moved)
        self.at_identity = [1] + [0] * (len(queue) - 1)

    def _move(self, element: Perm) -> Callable[[Sequence[int]], Sequence[int]]:
        if self._in_bytes:
            return methodcaller("translate", bytes(map(element.get, range(256), range(256))))
        return lambda points: tuple(map(element.get, points, points))

    def table(self, element: Perm) -> list[int]:
        """For each `g`, the position of `element^-1 * g`."""
        if key(element) in self._tables:
            return self._tables[key(element)]
        self._work.spend(10 * len(self._position))
        table = list(map(self._position.__getitem__, map(self._move(element), self._position)))
        if len(self._tables) * len(table) < 32 * MOST_LISTED:
            self._tables[key(element)] = table
        return table

    def convolve(self, numerators: list[int], factors: Iterable[Factor]) -> tuple[list[int], int]:
        """The numerators after the factors, and what the denominator is multiplied by."""
        scale = 1
        for factor in factors:
            denominator = denominator_of(factor)
            scale *= denominator
            numerators = self._mixed(numerators, [(g, int(weight * denominator)) for g, weight in factor])
        return numerators, scale

    def _mixed(self, numerators: list[int], terms: list[tuple[Perm, int]]) -> list[int]:
        if not any(islice(numerators, 1, None)):
            # From the identity, each term lands on its own element, and needs no table.
            total, base = [0] * len(numerators), next(iter(self._position))
            for element, multiple in terms:
                total[self._position[self._move(inverse(element))(base)]] += multiple * numerators[0]
            return total
        moved = (map(numerators.__getitem__, self.table(g)) if g else iter(numerators) for g, _ in terms)
        multiples = [multiple for _, multiple in terms]
        if max(multiples).bit_length() > _LONG_BITS:
            return aids().dots([multiples], list(zip(*moved, strict=True)), 0)[0]
        total = []
        for multiple, term in zip(multiples, moved, strict=True):
            scaled = term if multiple == 1 else map(multiple.__mul__, term)
            total = list(map(add, total, scaled) if total else scaled)
        return total


def denominator_of(factor: Factor) -> int:
    return math.lcm(*(weight.denominator for _, weight in factor))


def convolution_cost(order: int, factors: list[Factor], bits: int | None = None) -> int:
    """With numerators of so many bits; by default, as many as these factors give them."""
    lengths = [denominator_of(factor).bit_length() for factor in factors]
    bits = sum(lengths) if bits is None else bits
    each = (1 + bits * (30 + length) // 100_000 for length in lengths)
    return (order + 30) * sum(map(mul, map(len, factors), each))
