"""Every element of a group, numbered, with a two-level table for each left multiplication.

The numbers fall into blocks of one size. Multiplying on the left takes each block to a block, and
shuffles it in one of a few ways. So a table has one entry for each block, not one for each element.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from exactsym.engines.convolution.ranking import ChainNumbering
from exactsym.engines.convolution.walk import WalkNumbering
from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm

# Up to this order a walk is done before a chain has started. A chain takes the square of the degree.
WALK_ORDER, CHAIN_DEGREE = 200, 1000
LONGEST_WALK = 4_000_000


class Moves(NamedTuple):
    """By element `h` and block of `g`: the block of `h^-1 * g`, and the row of `shuffles` with its place."""

    blocks: Any
    rows: Any


def moved_points(group: Group) -> int:
    return len({point for generator in group.generators for point in generator.moves})


def is_walked(group: Group) -> bool:
    return group.order <= WALK_ORDER or (group.order <= LONGEST_WALK and moved_points(group) > CHAIN_DEGREE)


class Listing:
    """Element 0 is the identity. An element has the number that the numbering gives to its inverse."""

    def __init__(self, group: Group) -> None:
        self._numbering = WalkNumbering(group) if is_walked(group) else ChainNumbering(group)
        self.blocks, self.size = self._numbering.blocks, self._numbering.size
        self.order = self.blocks * self.size
        # Row 0 leaves a block as it is. The other rows are made when they are first needed.
        self.shuffles = np.arange(self.size, dtype=np.uint32)[None]
        self._row_of = np.full(self.size, -1, dtype=np.int32)
        self._row_of[0], self._rows_made = 0, 1
        self._moves: dict[Perm, Moves] = {
            IDENTITY: Moves(np.arange(self.blocks, dtype=np.int32), np.zeros(self.blocks, dtype=np.int32))
        }
        self._sources: dict[Perm, Any] = {}

    def moves(self, elements: Sequence[Perm]) -> Moves:
        if new := [element for element in dict.fromkeys(elements) if element not in self._moves]:
            blocks, twists = self._numbering.moves(new)
            needed = np.zeros(self.size, dtype=bool)
            needed[twists] = True
            self._make_rows(np.flatnonzero(needed & (self._row_of < 0)))
            self._moves.update(zip(new, map(Moves, blocks, self._row_of.take(twists)), strict=True))
        return Moves(*map(np.array, zip(*map(self._moves.__getitem__, elements), strict=True)))

    def _make_rows(self, twists: Any) -> None:
        first, last = self._rows_made, self._rows_made + len(twists)
        if last > len(self.shuffles):
            made = self.shuffles[:first]
            self.shuffles = np.empty((min(2 * last, self.size), self.size), dtype=np.uint32)
            self.shuffles[:first] = made
        self.shuffles[first:last] = self._numbering.shuffles(twists)
        self._row_of[twists], self._rows_made = np.arange(first, last), last

    def sources(self, element: Perm) -> Any:
        """For each `g`, the number of `element^-1 * g`."""
        if element not in self._sources:
            blocks, rows = self.moves([element])
            table = self.shuffles[rows[0]] + blocks[0, :, None] * np.int64(self.size)
            self._sources[element] = table.ravel().astype(np.int32 if self.order < 2**31 else np.int64)
        return self._sources[element]

    def elements(self, numbers: Any = None) -> list[Perm]:
        """The elements with these numbers, or all of them in order."""
        return self._numbering.inverses(np.arange(self.order) if numbers is None else numbers)
