"""Numbering a group's elements by a stabiliser chain, many elements at a time.

Here a permutation is an array of images, and `u[v]` is "v, then u". Each member is one composition
`u_0[u_1[...]]` with a transversal element from each level, and those choices are the digits of its rank.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from exactsym.groups.group import Group
from exactsym.groups.perm import Perm

# A block of this many elements, at a few limbs each, stays in the processor's first cache.
LARGEST_BLOCK, SMALLEST_BLOCK = 2048, 32
# Entries in the temporary arrays of one batch.
BATCH = 2**19


class _Level(NamedTuple):
    point: int
    forward: Any
    backward: Any
    # For each point of the orbit, the transversal element that takes `point` there.
    digit_of: Any


class Ranking:
    """Ranks members of the group that these levels span, or its cosets if later levels are left out."""

    def __init__(self, levels: Sequence[_Level], degree: int) -> None:
        self.levels, self._degree = levels, degree
        self.base = np.array([level.point for level in levels], dtype=np.intp)
        self.size = math.prod(len(level.forward) for level in levels)

    def members(self) -> Any:
        """One row of images for each rank."""
        rows = np.arange(self._degree, dtype=np.int32)[None]
        for level in reversed(self.levels):
            rows = level.forward[:, rows].reshape(-1, self._degree)
        return rows

    def rank(self, keys: Any) -> Any:
        """The ranks of members whose images of the base lie along the first axis."""
        ranks = np.zeros(keys.shape[1:], dtype=np.int32)
        for level in self.levels:
            digits = level.digit_of.take(keys[0])
            ranks = ranks * len(level.forward) + digits
            keys = level.backward.take(keys[1:] + digits * self._degree)
        return ranks


def _split(orbit_sizes: list[int]) -> int:
    """The first level of the chain whose group is a block."""
    split, size = len(orbit_sizes), 1
    while split and (size < SMALLEST_BLOCK or size * orbit_sizes[split - 1] <= LARGEST_BLOCK):
        split -= 1
        size *= orbit_sizes[split]
    return split


@lru_cache(maxsize=4)
def block_size(group: Group) -> int:
    sizes = list(map(len, group.chain.transversals()))
    return math.prod(sizes[_split(sizes) :])


class ChainNumbering:
    """Splits the group into the cosets `u[k]` of a small stabiliser. Each coset is a block."""

    def __init__(self, group: Group) -> None:
        self._points = sorted({point for generator in group.generators for point in generator.moves})
        self._number = {point: number for number, point in enumerate(self._points)}
        levels = list(map(self._level, group.chain.base, group.chain.transversals()))
        split, degree = _split([len(level.forward) for level in levels]), len(self._points)
        self._outer, self._inner = Ranking(levels[:split], degree), Ranking(levels[split:], degree)
        self.blocks, self.size = self._outer.size, self._inner.size
        self._members = self._inner.members()
        self._leaders = self._least(self._outer.members())
        self._undo = np.argsort(self._leaders, axis=1).astype(np.int32)
        self._outer_keys = np.ascontiguousarray(self._leaders[:, self._outer.base].T)
        self._inner_keys = np.ascontiguousarray(self._leaders[:, self._inner.base].T)
        self._member_keys = np.ascontiguousarray(self._members[:, self._inner.base].T)

    def _arrays(self, elements: Sequence[Perm]) -> Any:
        rows = np.tile(np.arange(len(self._points), dtype=np.int32), (len(elements), 1))
        for row, element in zip(rows, elements, strict=True):
            row[[self._number[x] for x in element.moves]] = [self._number[y] for y in element.moves.values()]
        return rows

    def _level(self, point: int, transversal: list[Perm]) -> _Level:
        forward, digit_of = self._arrays(transversal), np.zeros(len(self._points), dtype=np.int32)
        digit_of[forward[:, self._number[point]]] = np.arange(len(forward))
        return _Level(self._number[point], forward, np.argsort(forward, axis=1).astype(np.int32), digit_of)

    def _least(self, leaders: Any) -> Any:
        """Each coset's member with the least images of the base.

        With these for leaders, an element that moves few points carries most blocks across unshuffled.
        """
        for level in self._inner.levels:
            digits = leaders[:, level.forward[:, level.point]].argmin(axis=1)
            leaders = np.take_along_axis(leaders, level.forward[digits], axis=1)
        # The identity must stay first, whatever the order of the base.
        leaders[0] = np.arange(leaders.shape[1])
        return leaders

    def moves(self, elements: Sequence[Perm]) -> tuple[Any, Any]:
        """For each element `h` and leader `u`: the ranks of `v` and `k` such that `h[u] = v[k]`."""
        sources = np.empty((len(elements), self.blocks), dtype=np.int32)
        twists = np.empty_like(sources)
        degree = len(self._points)
        for batch in _batches(len(elements), max(degree, self._inner_keys.size + self._outer_keys.size)):
            images = self._arrays(elements[batch])
            sources[batch] = self._outer.rank(images[:, self._outer_keys].swapaxes(0, 1))
            keys = images[:, self._inner_keys].swapaxes(0, 1)
            twists[batch] = self._inner.rank(self._undo.take(keys + sources[batch] * np.intp(degree)))
        return sources, twists

    def shuffles(self, twists: Any) -> Any:
        """For each of these members `k` of the stabiliser, the rank of `k[m]` for every member `m`."""
        rows = np.empty((len(twists), self.size), dtype=np.uint32)
        for batch in _batches(len(twists), self._member_keys.size):
            rows[batch] = self._inner.rank(self._members[twists[batch]][:, self._member_keys].swapaxes(0, 1))
        return rows

    def inverses(self, numbers: Any) -> list[Perm]:
        """The inverses of the members with these ranks."""
        points, found = self._points, []
        for batch in _batches(len(numbers), len(points)):
            blocks, places = np.divmod(numbers[batch], self.size)
            rows = np.array(points)[self._leaders[blocks[:, None], self._members[places]]].tolist()
            found += [Perm({y: x for x, y in zip(points, row, strict=True) if x != y}) for row in rows]
        return found


def _batches(count: int, entries_each: int) -> list[slice]:
    step = max(1, BATCH // max(1, entries_each))
    return [slice(first, first + step) for first in range(0, count, step)]
