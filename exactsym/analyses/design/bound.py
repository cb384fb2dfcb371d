"""A rate that no symmetric weights on the graph can beat, from the program's dual."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import numpy as np

from exactsym.analyses.design.solver import Guess
from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import exact_text
from exactsym.schedules.network import Edge

PLACES = 9
_SCALE = 2**36


class Dual(NamedTuple):
    """`Y` is the sum of `u u^T` over `plus`, less that over `minus`. Any integers give a valid bound."""

    plus: list[list[int]]
    minus: list[list[int]]
    prices: list[int]

    @classmethod
    def near(cls, guess: Guess) -> "Dual":
        values, vectors = np.linalg.eigh((guess.dual + guess.dual.T) / 2)
        rows = np.rint(vectors.T * np.sqrt(np.abs(values))[:, None] * _SCALE).astype(np.int64).tolist()
        plus, minus = (
            [row for row, x in zip(rows, values, strict=True) if sign * x > 1e-12] for sign in (1, -1)
        )
        return cls(plus, minus, [round(price * _SCALE**2) for price in guess.prices.tolist()])

    @classmethod
    def of_part(cls, size: int, part: Sequence[int]) -> "Dual":
        """For a graph with a part that no edge leaves. The bound is then 1."""
        vector = [-len(part)] * size
        for node in part:
            vector[node] += size
        return cls([vector], [], [entry**2 for entry in vector])

    def to_json(self) -> JsonObject:
        plus, minus = ([list(map(exact_text, row)) for row in rows] for rows in (self.plus, self.minus))
        return {"plus": plus, "minus": minus, "prices": list(map(exact_text, self.prices))}

    def bound(self, edges: Sequence[Edge], nonnegative: bool) -> Fraction:
        """Rounded down to a decimal."""
        size, vectors = len(self.prices), self.plus + self.minus
        if not vectors:
            return Fraction(0)
        columns = list(zip(*vectors, strict=True))
        signed = [(*column[: len(self.plus)], *(-x for x in column[len(self.plus) :])) for column in columns]
        pairs = [(node, node) for node in range(size)] + list(edges)
        loss = 0
        for first, second in pairs:
            entry = sum(map(mul, signed[first], columns[second]))
            slack = 2 * entry - self.prices[first] - self.prices[second]
            loss += (max(0, -slack) if nonnegative else abs(slack)) // (2 if first == second else 1)
        totals = [sum(vector) ** 2 for vector in vectors]
        mean = Fraction(sum(totals[: len(self.plus)]) - sum(totals[len(self.plus) :]), size)
        bound = (sum(self.prices) - mean - loss) / sum(x * x for vector in vectors for x in vector)
        return Fraction(math.floor(min(max(bound, Fraction(0)), Fraction(1)) * 10**PLACES), 10**PLACES)
