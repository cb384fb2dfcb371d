"""The orbits of a symmetry, numbered, with their sizes and the walk's steps between them."""

import math
from collections import Counter
from itertools import count, islice
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from exactsym.core.budgets import Budget
from exactsym.core.resources import require_memory
from exactsym.engines.convolution.symmetries import Parts, Symmetry

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# In nanoseconds and bytes: an orbit that is listed, and an entry of a matrix that is built.
ORBIT_WORK, ORBIT_BYTES = 10_000, 400
ENTRY_WORK, ENTRY_BYTES = 300, 60


class OrbitTable:
    """Those within `depth` of the identity. `counts[k][i]` is how often orbit `i` has part `k`.

    An orbit's key is the product of a prime for each part, so changing a few parts is one multiplication.
    """

    def __init__(self, symmetry: Symmetry, depth: int, budget: Budget) -> None:
        self.symmetry, self._budget = symmetry, budget
        total, widths = len(symmetry.blocks), symmetry.widths
        self._primes = list(islice((k for k in count(2) if fmpz(k).is_prime()), len(widths)))
        bits = max(
            total / width * math.log2(prime) for width, prime in zip(widths, self._primes, strict=True)
        )
        # Keys beyond a machine word are Python's integers, and slower.
        self._slowness = 1 if bits <= 62 else 4 + int(bits) // 1000
        counts = self._list(depth)
        keys = np.ones(counts.shape[1], dtype=np.int64 if bits <= 62 else object)
        rearrangements = np.ones(len(keys), dtype=object)
        for row, prime, width in zip(counts, self._primes, widths, strict=False):
            having = np.flatnonzero(row)
            times, which = np.unique(row[having], return_inverse=True)
            keys[having] *= np.array([prime**k for k in times.tolist()], dtype=keys.dtype)[which]
            ways = [math.factorial(k) * width**k for k in times.tolist()]
            rearrangements[having] *= np.array(ways, dtype=object)[which]
        order = np.argsort(keys)
        self._keys, self.counts = keys[order], np.ascontiguousarray(counts[:, order])
        self.sizes: list[int] = (math.factorial(total) // rearrangements[order]).tolist()

    def __len__(self) -> int:
        return len(self._keys)

    def _list(self, depth: int) -> NDArray[np.int32]:
        """The largest parts are chosen first, and part 0 fills the blocks that are left."""
        symmetry, total = self.symmetry, len(self.symmetry.blocks)
        parts = [part for part in range(1, len(symmetry.widths)) if symmetry.depths[part] <= depth]
        room, left, tree = np.array([total]), np.array([depth]), []
        for part in reversed(parts):
            choices = np.minimum(room // symmetry.widths[part], left // symmetry.depths[part]) + 1
            size = int(choices.sum())
            self._budget.spend((size - len(room)) * (ORBIT_WORK + 100 * len(parts) + total**2 // 10))
            parents = np.repeat(np.arange(len(room)), choices)
            times = np.arange(size) - (np.cumsum(choices) - choices)[parents]
            room = room[parents] - times * symmetry.widths[part]
            left = left[parents] - times * symmetry.depths[part]
            tree.append((parents, times))
        require_memory(len(room) * (ORBIT_BYTES + 12 * len(parts) + 4 * total), self._budget.purpose)
        counts, ancestors = np.empty((len(parts) + 1, len(room)), dtype=np.int32), np.arange(len(room))
        counts[0] = room
        for row, (parents, times) in zip(counts[1:], reversed(tree), strict=True):
            row[:], ancestors = times[ancestors], parents[ancestors]
        return counts

    def _key(self, parts: Parts) -> int:
        return math.prod(self._primes[part] for part in parts)

    def number(self, parts: Parts) -> int | None:
        """None for an orbit that is too deep."""
        still = len(self.symmetry.blocks) - sum(self.symmetry.widths[part] for part in parts)
        key = self._key(parts) * self._primes[0] ** still
        place = int(np.searchsorted(self._keys, key))
        return place if place < len(self) and self._keys[place] == key else None

    def parts(self, number: int) -> Parts:
        return tuple(np.repeat(np.arange(1, len(self.counts)), self.counts[1:, number]).tolist())

    def matrix(self, step: Parts) -> "csr_array":
        """For a `g` in the row's orbit, how many `h` of the step's orbit put `h^-1 g` in the column's."""
        from scipy.sparse import csr_array

        pieces, entries = [], 0
        holders = [np.flatnonzero(row).astype(np.int32) for row in self.counts]
        for touched, results in self.symmetry.rewrites(step, len(self.counts) - 1, self._budget).items():
            rows, needed = holders[touched[-1]], Counter(touched).items()
            self._budget.spend(len(needed) * (20_000 + 10 * len(rows)))
            for part, times in needed:
                rows = rows[self.counts[part, rows] >= times]
            if not len(rows):
                continue
            entries += len(rows) * len(results)
            self._budget.spend(ENTRY_WORK * (self._slowness * len(rows) + 50) * len(results))
            require_memory(ENTRY_BYTES * entries, self._budget.purpose)
            ways, rests = np.ones(len(rows), dtype=np.int64), self._keys[rows] // self._key(touched)
            for part, times in needed:
                held = self.counts[part, rows]
                ways *= np.array([math.comb(k, times) for k in range(held.max() + 1)])[held]
            for result, times in results.items():
                keys = rests * self._key(result)
                columns = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
                # An orbit that is too deep has no weight.
                listed = self._keys[columns] == keys
                pieces.append((ways[listed] * times, rows[listed], columns[listed].astype(np.int32)))
        values, *places = map(np.concatenate, zip(*pieces, strict=True))
        return csr_array((values, tuple(places)), shape=(len(self), len(self)))
