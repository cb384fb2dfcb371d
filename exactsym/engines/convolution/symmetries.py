"""Renamings of points that keep every step, found from the steps and proven by counting.

The points fall into `blocks`, which the renamings permute freely. An element's orbit is then told by a
multiset of parts: the lengths of its cycles, or the shifts of its coordinates.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, combinations, combinations_with_replacement, islice, pairwise
from typing import NamedTuple

from exactsym.core.budgets import Budget
from exactsym.engines.convolution.blocks import shapes
from exactsym.groups.group import Group
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor, Step

# In increasing order, and without the parts 0, which stand for blocks that stay still.
Parts = tuple[int, ...]
# For the parts of `g` that an element `h` touches: what stands in their place in `h^-1 g`, and for how
# many `h`. Here the parts 0 are listed too.
Rewrites = dict[Parts, Counter[Parts]]
# The work of one entry of `Rewrites`, in nanoseconds.
REWRITE_WORK = 5000


class OrbitLaw(NamedTuple):
    """A factor, by the whole-number weight of one element in each orbit."""

    weights: tuple[tuple[Parts, int], ...]
    scale: int


class IndependentShifts(NamedTuple):
    """A factor for each coordinate, all with these whole-number weights on the shifts."""

    weights: tuple[int, ...]
    scale: int


Move = OrbitLaw | IndependentShifts


class Asymmetric(Exception):
    """Some renaming changes some step."""


class Symmetry(ABC):
    """Part `k` fills `widths[k]` blocks, and lies `depths[k]` from the identity.

    A product is no deeper than its terms together, so a short window reaches only shallow orbits.
    """

    widths: Sequence[int]
    depths: Sequence[int]

    def __init__(self, blocks: list[list[int]]) -> None:
        self.blocks = blocks
        self._places = {point: (b, k) for b, block in enumerate(blocks) for k, point in enumerate(block)}
        # By identity, as a long factor is slow to hash. It is kept, so that no other gets its address.
        self._laws: dict[int, tuple[OrbitLaw | None, Factor]] = {}
        self._members: dict[Parts, list[Perm]] = {}

    @abstractmethod
    def parts(self, element: Perm) -> Parts | None:
        """None if no product of the steps can be this element."""

    @abstractmethod
    def representative(self, parts: Parts) -> Perm: ...

    @abstractmethod
    def rewrites(self, parts: Parts, largest: int, budget: Budget) -> Rewrites:
        """By the elements of an orbit that some step uses. No part of `g` is above `largest`."""

    def _independent(self, factors: Sequence[Factor]) -> IndependentShifts:
        raise Asymmetric

    def size(self, parts: Parts) -> int:
        moved = sum(self.widths[part] for part in parts)
        return math.perm(len(self.blocks), moved) // _rearrangements(parts, self.widths)

    def depth(self, move: Move) -> int:
        if isinstance(move, IndependentShifts):
            return len(self.blocks)
        return max(sum(self.depths[part] for part in parts) for parts, _ in move.weights)

    def members(self, parts: Parts) -> Iterator[Perm]:
        """A swap of two blocks and a rotation of all generate the renamings."""
        rings = (self.blocks[:2], self.blocks)
        renamings = [Perm.from_cycles(zip(*ring, strict=True)) for ring in rings]
        queue = [self.representative(parts)]
        seen = set(queue)
        for element in queue:
            yield element
            for image in map(element.conjugated, renamings):
                if image not in seen:
                    seen.add(image)
                    queue.append(image)

    def moves(self, factors: Iterable[Factor]) -> Iterator[tuple[Move, int]]:
        """The same product, as moves that the renamings keep. Each stands for so many factors."""
        left = iter(factors)
        for factor in left:
            if id(factor) not in self._laws:
                self._laws[id(factor)] = self._law(factor), factor
            if law := self._laws[id(factor)][0]:
                yield law, 1
            else:
                yield self._independent([factor, *islice(left, len(self.blocks) - 1)]), len(self.blocks)

    def _law(self, factor: Factor) -> OrbitLaw | None:
        """A factor repeats no element. So if it has as many of an orbit as there are, it has them all."""
        terms, scale = factor.scaled
        members: defaultdict[Parts, list[Perm]] = defaultdict(list)
        weights: dict[Parts, int] = {}
        for element, weight in terms:
            parts = self.parts(element)
            if parts is None or weights.setdefault(parts, weight) != weight:
                return None
            members[parts].append(element)
        if any(len(found) != self.size(parts) for parts, found in members.items()):
            return None
        self._members |= members
        return OrbitLaw(tuple(weights.items()), scale)

    def _on_first_blocks(self, parts: Parts) -> list[Perm]:
        """The elements of an orbit that move as many of the first blocks as they move at all."""
        count = sum(self.widths[part] for part in parts)
        points = set(chain.from_iterable(self.blocks[:count]))
        return [element for element in self._members[parts] if element.moves.keys() == points]


def _rearrangements(parts: Iterable[int], turns: Sequence[int]) -> int:
    """The ways to swap equal parts, and to give each one of its turns."""
    return math.prod(math.factorial(count) * turns[part] ** count for part, count in Counter(parts).items())


class CycleTypes(Symmetry):
    """Every renaming of some points. Part `k` is a cycle of length `k + 1`."""

    def __init__(self, points: Iterable[int]) -> None:
        super().__init__([[point] for point in sorted(points)])
        self.widths, self.depths = range(1, len(self.blocks) + 1), range(len(self.blocks))

    def parts(self, element: Perm) -> Parts | None:
        if not element.moves.keys() <= self._places.keys():
            return None
        return tuple(sorted(len(cycle) - 1 for cycle in element.cycles()))

    def representative(self, parts: Parts) -> Perm:
        points = chain.from_iterable(self.blocks)
        return Perm.from_cycles([list(islice(points, part + 1)) for part in parts])

    def rewrites(self, parts: Parts, largest: int, budget: Budget) -> Rewrites:
        """The points that `h` moves cut the cycles of `g` into arcs, which `h` joins up in another way."""
        count, total = sum(parts) + len(parts), len(self.blocks)
        number = {point: place for point, (place, _) in self._places.items()}
        patterns = [{number[x]: number[y] for x, y in h.moves.items()} for h in self._on_first_blocks(parts)]
        # `shares` says how many of those points lie on each cycle that is touched.
        every_share = list(shapes(count, count))
        budget.spend(REWRITE_WORK * len(every_share) * self.size(parts))
        found: defaultdict[Parts, Counter[Parts]] = defaultdict(Counter)
        for shares in every_share:
            spans = list(pairwise(accumulate(shares, initial=0)))
            next_arc = Perm.from_cycles(range(*span) for span in spans)
            joins = Counter(_cycle_sets([h[next_arc(arc)] for arc in range(count)]) for h in patterns)
            # A set of points is met once for each way to number it; `count!` keeps the tally whole.
            share = math.factorial(count) // _rearrangements(shares, range(count + 1))
            for cuts in combinations(range(1, total + 1), count):
                arcs = [end - start for start, end in pairwise((0, *cuts))]
                lengths = sorted(sum(arcs[start:end]) for start, end in spans)
                if lengths[-1] <= largest + 1:
                    ways = share * _rearrangements(lengths, range(total + 1))
                    results = found[tuple(length - 1 for length in lengths)]
                    for cycles, times in joins.items():
                        joined = sorted(sum(arcs[arc] for arc in cycle) - 1 for cycle in cycles)
                        results[tuple(joined)] += ways * times
        for results in found.values():
            for result in results:
                results[result] //= math.factorial(count)
        return found


def _cycle_sets(images: list[int]) -> frozenset[frozenset[int]]:
    fixed = ((point,) for point, image in enumerate(images) if point == image)
    return frozenset(map(frozenset, chain(fixed, Perm.from_images(images).cycles())))


class Coordinates(Symmetry):
    """Every renaming of the coordinates of `C_k^n`. A block is one cycle, and part `s` shifts it by `s`."""

    def __init__(self, blocks: list[list[int]]) -> None:
        super().__init__(blocks)
        self._length = len(blocks[0])
        self.widths, self.depths = [1] * self._length, [0] + [1] * (self._length - 1)

    @classmethod
    def of(cls, group: Group, elements: Sequence[Perm]) -> "Coordinates":
        """The group's own generators say first which way a coordinate counts."""
        blocks = [block for block in orbits(group.degree, elements) if len(block) > 1]
        if len(blocks) < 2 or len(set(map(len, blocks))) > 1:
            raise Asymmetric
        cycles: dict[int, list[int]] = {}
        wanted = set(map(frozenset, blocks))
        for cycle in (cycle for element in chain(group.generators, elements) for cycle in element.cycles()):
            if frozenset(cycle) in wanted:
                cycles.setdefault(cycle[0], list(cycle))
            if len(cycles) == len(blocks):
                return cls(sorted(cycles.values()))
        raise Asymmetric

    def _shifts(self, element: Perm) -> dict[int, int] | None:
        """By coordinate, those that are not 0."""
        shifts: dict[int, int] = {}
        for point, image in element.moves.items():
            if point not in self._places or image not in self._places:
                return None
            (block, start), (other, end) = self._places[point], self._places[image]
            shift = (end - start) % self._length
            if block != other or shifts.setdefault(block, shift) != shift:
                return None
        return shifts if len(shifts) * self._length == len(element.moves) else None

    def parts(self, element: Perm) -> Parts | None:
        shifts = self._shifts(element)
        return None if shifts is None else tuple(sorted(shifts.values()))

    def representative(self, parts: Parts) -> Perm:
        shifted = zip(self.blocks, parts, strict=False)
        return Perm({x: block[(k + by) % self._length] for block, by in shifted for k, x in enumerate(block)})

    def rewrites(self, parts: Parts, largest: int, budget: Budget) -> Rewrites:
        count, length = len(parts), self._length
        firsts = [block[0] for block in self.blocks[:count]]
        patterns = [[self._places[h(point)][1] for point in firsts] for h in self._on_first_blocks(parts)]
        budget.spend((REWRITE_WORK + 200 * count) * len(patterns) * math.comb(count + length - 1, count))
        return {
            touched: Counter(
                tuple(sorted((digit - shift) % length for digit, shift in zip(touched, shifts, strict=True)))
                for shifts in patterns
            )
            for touched in combinations_with_replacement(range(length), count)
        }

    def _independent(self, factors: Sequence[Factor]) -> IndependentShifts:
        laws, moved = set[IndependentShifts](), set[int]()
        for terms, scale in (factor.scaled for factor in factors):
            weights, coordinates = [0] * self._length, set[int]()
            for element, weight in terms:
                if (shifts := self._shifts(element)) is None:
                    raise Asymmetric
                weights[max(shifts.values(), default=0)] = weight
                coordinates.update(shifts)
            if len(coordinates) != 1:
                raise Asymmetric
            laws.add(IndependentShifts(tuple(weights), scale))
            moved |= coordinates
        if len(laws) > 1 or len(moved) < len(self.blocks):
            raise Asymmetric
        return laws.pop()


def find_symmetry(group: Group, steps: Iterable[Step]) -> Symmetry | None:
    """One that keeps each of these steps, if either kind does."""
    distinct = list({id(step): step for step in steps}.values())
    elements = list(dict.fromkeys(g for step in distinct for factor in step.factors for g in factor.support))
    points = {point for element in elements for point in element.moves}
    for guess in (lambda: CycleTypes(points), lambda: Coordinates.of(group, elements)) if points else ():
        try:
            symmetry: Symmetry = guess()
            for step in distinct:
                list(symmetry.moves(step.factors))
        except Asymmetric:
            continue
        return symmetry
    return None
