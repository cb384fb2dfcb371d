"""The symmetric back end: one numerator for each orbit, which all its elements share."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from operator import add

import numpy as np
from flint import fmpz_mpoly_ctx

from exactsym.core import budgets
from exactsym.core.progress import Advance
from exactsym.engines.convolution.estimate import Plan
from exactsym.engines.convolution.orbit_table import ENTRY_BYTES, ORBIT_BYTES, OrbitTable
from exactsym.engines.convolution.symmetries import IndependentShifts, Move, OrbitLaw, Parts, Symmetry
from exactsym.engines.convolution.tally import Extremes, PythonIntegers
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor

PURPOSE = "following the weights by their symmetry"


class OrbitVector(PythonIntegers):
    """For these factors, each once. If it is to be `whole`, then for any number of them."""

    def __init__(self, symmetry: Symmetry, factors: Sequence[Factor], whole: bool = False) -> None:
        self._symmetry = symmetry
        moves = Counter(move for move, _ in symmetry.moves(factors))
        reach = sum(symmetry.depth(move) * times for move, times in moves.items())
        depth = len(symmetry.blocks) if whole else reach
        self._table = OrbitTable(symmetry, depth, budgets.ORBIT_TABLES.start(PURPOSE))
        used = {parts for move in moves if isinstance(move, OrbitLaw) for parts, _ in move.weights if parts}
        self._matrices = {parts: self._table.matrix(parts) for parts in sorted(used)}
        self.restart()

    def plan(self, factors: Sequence[Factor], scans: int = 0) -> Plan:
        """What it takes to apply the factors, and to measure every distance so many times."""
        count, bits, work = len(self._table), 0, 0
        for move, length in self._symmetry.moves(factors):
            bits += length * move.scale.bit_length()
            work += self._work(move, bits)
        work += scans * count * (1600 + bits // 2 + bits**2 // 3000)
        entries = sum(matrix.nnz for matrix in self._matrices.values())
        return Plan(False, work, count * (ORBIT_BYTES + 3 * bits // 2) + ENTRY_BYTES * entries // 4)

    def _work(self, move: Move, bits: int) -> int:
        count = len(self._table)
        if isinstance(move, IndependentShifts):
            return 100_000 + count**2 * len(move.weights) * (20 + bits // 30)
        entries = sum(self._matrices[parts].nnz for parts, _ in move.weights if parts)
        each = 300 + bits * (1 + move.scale.bit_length() // 250) // 2
        return entries * (2 + bits // 70) + len(move.weights) * (30_000 + count * each)

    def restart(self) -> None:
        identity = self._table.number(())
        self._values = [int(number == identity) for number in range(len(self._table))]
        self._counts: Counter[int] | None = None
        self.denominator = 1

    def apply(self, factors: Sequence[Factor], advance: Advance = lambda done: None) -> None:
        for move, length in self._symmetry.moves(factors):
            self._values = self._by_orbits(move) if isinstance(move, OrbitLaw) else self._by_shifts(move)
            self._counts = None
            self.denominator *= move.scale**length
            advance(length)

    def _by_orbits(self, law: OrbitLaw) -> list[int]:
        total = [0] * len(self._values)
        for parts, weight in law.weights:
            total = list(map(add, total, map(weight.__mul__, self._sums(parts) if parts else self._values)))
        return total

    def _sums(self, parts: Parts) -> list[int]:
        """In limbs of 32 bits. A row adds up to the length of a list in memory, so no sum overflows."""
        width = 4 * (max(self._values).bit_length() // 32 + 1)
        packed = b"".join([value.to_bytes(width, "little") for value in self._values])
        sums = self._matrices[parts] @ np.frombuffer(packed, dtype="<u4").reshape(len(self._values), -1)
        low, high = (half.astype("<u4").tobytes() for half in (sums, sums >> 32))
        read = int.from_bytes
        return [
            read(low[k : k + width], "little") + (read(high[k : k + width], "little") << 32)
            for k in range(0, len(low), width)
        ]

    def _by_shifts(self, law: IndependentShifts) -> list[int]:
        """The orbits' weights are the coefficients of a polynomial, with a variable for each shift."""
        length, sizes = len(law.weights), self._table.sizes
        ring = fmpz_mpoly_ctx.get(("x", length), "lex")
        exponents, x = list(map(tuple, self._table.counts.T.tolist())), ring.gens()
        before = ring.from_dict({e: v * n for e, v, n in zip(exponents, self._values, sizes, strict=True)})
        means = (sum(w * x[(k + by) % length] for by, w in enumerate(law.weights)) for k in range(length))
        after = before.compose(*means).to_dict()
        return [int(after.get(e, 0)) // size for e, size in zip(exponents, sizes, strict=True)]

    def counts(self) -> Mapping[int, int]:
        if self._counts is None:
            self._counts = Counter()
            for value, size in zip(self._values, self._table.sizes, strict=True):
                if value:
                    self._counts[value] = self._counts.get(value, 0) + size
        return self._counts

    def extremes(self) -> Extremes:
        counts = self.counts()
        return Extremes(sum(counts.values()), min(counts), max(counts))

    def weight(self, element: Perm) -> Fraction:
        parts = self._symmetry.parts(element)
        number = None if parts is None else self._table.number(parts)
        return Fraction(0 if number is None else self._values[number], self.denominator)

    def entries(self, only: int | None = None) -> Iterator[tuple[Perm, int]]:
        for number, value in enumerate(self._values):
            if value and only in (None, value):
                yield from ((element, value) for element in self._symmetry.members(self._table.parts(number)))
