"""The least group that holds some seeds and that some conjugators normalise."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.groups.chain import BaseOrbit, Chain
from exactsym.groups.giants import Giants, Quotient
from exactsym.groups.partition import Partition, block_numbers, orbits
from exactsym.groups.perm import Perm, distinct


class Subgroup:
    """Its `order` is None if the chain ran past its budget. `excludes` can still prove non-membership.

    `short_base` is a base of a group that holds every element passed in, if a very short one is known.
    """

    def __init__(
        self,
        degree: int,
        seeds: Iterable[Perm],
        conjugators: Iterable[Perm] = (),
        *,
        short_base: Sequence[int] | None = None,
    ) -> None:
        self.degree = degree
        self.seeds, self.conjugators = distinct(seeds), distinct(conjugators)
        swaps = [seed for seed in self.seeds if len(seed.moves) == 2]
        # Swaps that link every point generate every permutation, so nothing else needs a look.
        needed = (swaps, []) if len(orbits(degree, swaps)) == 1 else (self.seeds, self.conjugators)
        self.orbits = orbits(degree, *needed)
        giants = Giants(degree, *needed)
        if short_base is None:
            giants.search(self.orbits)
        self._program = giants.program
        self._quotient = Quotient(giants)
        try:
            self._chain: Chain | BaseOrbit | None = self._close(*needed, short_base)
        except LimitError:
            self._chain = None
        self.order = None if self._chain is None else self._quotient.kernel_order * self._chain.order

    def _close(
        self, seeds: list[Perm], conjugators: list[Perm], short_base: Sequence[int] | None
    ) -> Chain | BaseOrbit:
        pending, conjugators = self._images(seeds), self._images(conjugators)
        moved = {point for element in pending + conjugators for point in element.moves}
        chain = Chain(moved) if short_base is None else BaseOrbit(short_base)
        for element in pending:
            if chain.add(element):
                pending.extend(element.conjugated(conjugator) for conjugator in conjugators)
        return chain

    def _images(self, elements: list[Perm]) -> list[Perm]:
        # These elements preserve the blocks, so each has an image.
        return distinct(filter(None, map(self._quotient.image, elements)))

    @cached_property
    def all_even(self) -> bool:
        return not any(seed.is_odd for seed in self.seeds)

    @cached_property
    def orbit_of(self) -> dict[int, int]:
        return block_numbers(self.orbits)

    def excludes(self, element: Perm) -> bool:
        """Whether the element is proven to lie outside. Exact whenever `order` is known."""
        if self._chain is not None:
            image = self._quotient.image(element)
            return image is None or image not in self._chain
        if any(self.orbit_of[point] != self.orbit_of[image] for point, image in element.moves.items()):
            return True
        if self.all_even and element.is_odd:
            return True
        if self._block_system is None:
            return False
        blocks = self._block_system[1]
        return len({(blocks.find(x), blocks.find(element(x))) for x in range(self.degree)}) > blocks.count

    @cached_property
    def _block_system(self) -> tuple[list[int], Partition] | None:
        """A pair whose images do not link up its whole orbit, and the blocks that they do link up."""
        movers = self.seeds + self.conjugators
        orbit = max(self.orbits, key=len)
        cost = self.degree + sum(len(mover.moves) for mover in movers)
        # The usual systems pair a point with a near one, or with one a fixed fraction of the way round.
        likely = [orbit[len(orbit) // parts] for parts in range(2, 9) if parts <= len(orbit)]
        for partner in (likely + orbit[1:])[: budgets.BLOCK_SEARCH.operations // cost]:
            partition = Partition(self.degree, movers)
            partition.join([(orbit[0], partner)])
            if any(partition.find(point) != orbit[0] for point in orbit):
                return [orbit[0], partner], partition
        return None

    def hint(self) -> JsonObject:
        """What the checker needs to repeat this without a search."""
        system = self._block_system if self.order is None else None
        return {"program": self._program, "chain": self.order is not None, "pair": system and system[0]}
