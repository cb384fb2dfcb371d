"""Symmetric and alternating groups inside a subgroup, recognised without a stabiliser chain.

Swaps and 3-cycles that link up a set of points generate at least its alternating group. Dividing by
those groups leaves a small quotient. docs/proofs/periodic.md has the proof.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from exactsym.core import budgets
from exactsym.core.resources import effort
from exactsym.exact.rationals import factorial
from exactsym.groups.partition import Partition, block_numbers
from exactsym.groups.perm import IDENTITY, Perm

REGISTERS = 8
# A chain on so few points is quicker than a search.
FEW_POINTS = 12


def short_cycles(element: Perm) -> list[tuple[int, ...]]:
    """The swap and the 3-cycle that are powers of this element, if they are."""
    cycles = element.cycles()
    found = []
    for prime in (2, 3):
        divisible = [cycle for cycle in cycles if len(cycle) % prime == 0]
        if len(divisible) == 1 and len(divisible[0]) == prime:
            found.append(divisible[0])
    return found


class Giants:
    """Blocks of points on each of which the subgroup holds every even permutation."""

    def __init__(self, degree: int, seeds: Sequence[Perm], conjugators: Sequence[Perm]) -> None:
        self._seeds, self._conjugators = seeds, conjugators
        # A swap lies inside a block, so it preserves the partition anyway.
        movers = [seed for seed in seeds if len(seed.moves) > 2] + list(conjugators)
        self.linked = Partition(degree, movers)
        self.swapped = Partition(degree, movers)
        self.program: list[list[Any]] = []
        for seed in seeds:
            self._use(seed)

    def _use(self, member: Perm) -> bool:
        changed = False
        for cycle in short_cycles(member):
            changed |= self.linked.join((cycle[0], point) for point in cycle[1:])
            if len(cycle) == 2:
                self.swapped.join([(cycle[0], cycle[1])])
        return changed

    def search(self, orbits: list[list[int]]) -> None:
        """Look for short cycles among random members, and record how to make the useful ones."""
        size = sum(len(orbit) for orbit in orbits if len(orbit) > 1)
        if self._unlinked(orbits) <= FEW_POINTS:
            return
        choose = random.Random(0).randrange
        registers = [IDENTITY] * REGISTERS
        lines: list[list[Any]] = []
        # About one member in 4 * size^(1/3) has a 3-cycle for a power.
        patience = left = 40 * effort() * math.ceil(size ** (1 / 3)) + 4 * REGISTERS
        for _ in range(budgets.GIANT_SEARCH.operations // size):
            target, source, seed = choose(REGISTERS), choose(REGISTERS), choose(len(self._seeds))
            lines += [["times", target, source], ["seed", target, seed]]
            registers[target] = self._seeds[seed] * (registers[source] * registers[target])
            if self._conjugators and choose(2):
                conjugator = choose(len(self._conjugators))
                lines.append(["conjugate", target, conjugator])
                registers[target] = registers[target].conjugated(self._conjugators[conjugator])
            left -= 1
            if self._use(registers[target]):
                self.program += [*lines, ["use", target, 0]]
                lines, left = [], patience
                if self._unlinked(orbits) <= FEW_POINTS:
                    return
            if not left:
                return

    def _unlinked(self, orbits: list[list[int]]) -> int:
        counts = (len({self.linked.find(point) for point in orbit}) for orbit in orbits if len(orbit) > 2)
        return sum(count for count in counts if count > 1)


class Quotient:
    """The action on the blocks. A block without a swap keeps two points, for its two orientations."""

    def __init__(self, giants: Giants) -> None:
        self._blocks = giants.linked.blocks()
        self._number = block_numbers(self._blocks)
        self._position = {point: k for block in self._blocks for k, point in enumerate(block)}
        swapped = {self._number[block[0]] for block in giants.swapped.blocks() if len(block) > 1}
        self._oriented = {k for k, block in enumerate(self._blocks) if len(block) > 1} - swapped
        sizes = Counter(map(len, self._blocks))
        full = math.prod(factorial(size) ** count for size, count in sizes.items())
        self.kernel_order: int = full >> len(self._oriented)

    def image(self, element: Perm) -> Perm | None:
        """What the element does to the blocks; None if it breaks one."""
        moved: defaultdict[int, list[int]] = defaultdict(list)
        for point in element.moves:
            moved[self._number[point]].append(point)
        moves: dict[int, int] = {}
        for number, points in moved.items():
            target, *others = {self._number[element(point)] for point in points}
            source_block, target_block = self._blocks[number], self._blocks[target]
            whole = len(points) == len(source_block) == len(target_block)
            alike = (number in self._oriented) == (target in self._oriented)
            if others or not alike or (target != number and not whole):
                return None
            if number in self._oriented:
                places = ((self._position[point], self._position[element(point)]) for point in points)
                flip = int(Perm({old: new for old, new in places if old != new}).is_odd)
                moves[source_block[0]], moves[source_block[1]] = target_block[flip], target_block[1 - flip]
            else:
                moves[source_block[0]] = target_block[0]
        return Perm({point: image for point, image in moves.items() if point != image})
