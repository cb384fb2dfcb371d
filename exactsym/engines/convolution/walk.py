"""Numbering a group by walking its Cayley graph: for tiny groups, and those with no small chain."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import IDENTITY, Perm


class WalkNumbering:
    """The interface of `ChainNumbering`, with the whole group as one block."""

    blocks = 1

    def __init__(self, group: Group) -> None:
        self._numbering = Numbering(group, "walk")
        self._asked = {0: IDENTITY}
        self.size = self._numbering.order

    def moves(self, elements: Sequence[Perm]) -> tuple[Any, Any]:
        ranks = list(map(self._numbering.number, elements))
        self._asked.update(zip(ranks, elements, strict=True))
        return np.zeros((len(ranks), 1), dtype=np.int32), np.array(ranks, dtype=np.int32)[:, None]

    def shuffles(self, twists: Any) -> Any:
        rows = np.empty((len(twists), self.size), dtype=np.uint32)
        for row, twist in zip(rows, twists.tolist(), strict=True):
            row[:] = self._numbering.times(self._asked[twist])
        return rows

    def inverses(self, numbers: Any) -> list[Perm]:
        return [self._numbering.element(number).inverse() for number in numbers.tolist()]
