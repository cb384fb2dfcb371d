"""The finest partition that joins given pairs and that given permutations preserve (Atkinson, 1975)."""

from collections import defaultdict
from collections.abc import Iterable

from exactsym.groups.perm import Perm


class Partition:
    """Union-find in which every join is repeated under each of the `movers`."""

    def __init__(self, degree: int, movers: Iterable[Perm] = ()) -> None:
        self._parent = list(range(degree))
        self.count = degree
        self._movers: defaultdict[int, list[Perm]] = defaultdict(list)
        for mover in movers:
            for point in mover.moves:
                self._movers[point].append(mover)

    def find(self, point: int) -> int:
        """The least point of this point's block."""
        parent = self._parent
        while parent[point] != point:
            parent[point] = parent[parent[point]]
            point = parent[point]
        return point

    def join(self, pairs: Iterable[tuple[int, int]]) -> bool:
        """Join each pair, and say whether that changed anything."""
        before, parent, movers = self.count, self._parent, self._movers
        pending = list(pairs)
        for first, second in pending:
            # `find`, written out: on a large network this loop is most of the verdict.
            one, other = first, second
            while (above := parent[one]) != one:
                parent[one] = one = parent[above]
            while (above := parent[other]) != other:
                parent[other] = other = parent[above]
            if one != other:
                if one < other:
                    parent[other] = one
                else:
                    parent[one] = other
                self.count -= 1
                if self.count == 1:
                    break
                for point in (first, second) if movers else ():
                    pending.extend((move(first), move(second)) for move in movers.get(point, ()))
        return self.count < before

    def blocks(self) -> list[list[int]]:
        """Each block in order, and the blocks in order of their least points."""
        if self.count == 1:
            return [list(range(len(self._parent)))]
        blocks: defaultdict[int, list[int]] = defaultdict(list)
        for point in range(len(self._parent)):
            blocks[self.find(point)].append(point)
        return list(blocks.values())


def orbits(degree: int, seeds: Iterable[Perm], conjugators: Iterable[Perm] = ()) -> list[list[int]]:
    """The orbits of the least group that holds the seeds and that the conjugators normalise."""
    partition = Partition(degree, conjugators)
    partition.join(pair for seed in seeds for pair in seed.moves.items())
    return partition.blocks()


def block_numbers(blocks: list[list[int]]) -> dict[int, int]:
    return {point: number for number, block in enumerate(blocks) for point in block}
