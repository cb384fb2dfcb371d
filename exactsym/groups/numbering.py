"""The elements of a small group, numbered, with tables for its products."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from typing import Literal

from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.words import power_of


class Numbering:
    """The identity is 0. An element is known by its images of the group's base.

    Proofs hold vectors over the elements, so each use keeps its order: by those images, by the cycles, or as
    a walk along the generators meets them.
    """

    def __init__(self, group: Group, by: Literal["images", "cycles", "walk"] = "images") -> None:
        self.group = group
        self._base = tuple(group.base)
        found, queue = {self._base: (self._base, 0)}, [self._base]
        for key in queue:
            for number, generator in enumerate(group.generators):
                if (longer := tuple(map(generator.moves.get, key, key))) not in found:
                    found[longer] = (key, number)
                    queue.append(longer)
        self._keys = [self._base, *sorted(queue[1:])] if by == "images" else list(queue)
        if by == "cycles":
            elements = {self._base: IDENTITY}
            for key in queue[1:]:
                elements[key] = elements[found[key][0]] * group.generators[found[key][1]]
            self._keys.sort(key=lambda key: elements[key].cycles())
        self._index = {key: number for number, key in enumerate(self._keys)}
        self.order = len(queue)
        # Each element but the identity, after the element and the generator whose product it is.
        self._tree = [(self._index[key], self._index[found[key][0]], found[key][1]) for key in queue[1:]]
        self._known = {0: IDENTITY}

    @cached_property
    def by_generators(self) -> list[list[int]]:
        return [self.times(generator) for generator in self.group.generators]

    def number(self, element: Perm) -> int:
        return self._index[tuple(map(element, self._base))]

    def times(self, element: Perm) -> list[int]:
        """For each `g`, the number of `g * element`."""
        image = element.moves.get
        return [self._index[tuple(map(image, key, key))] for key in self._keys]

    def after(self, number: int) -> list[int]:
        """For each `g`, the number of `h * g`, where `h` has this number."""
        table = [number] * self.order
        for child, parent, generator in self._tree:
            table[child] = self.by_generators[generator][table[parent]]
        return table

    @cached_property
    def _parents(self) -> dict[int, tuple[int, int]]:
        return {child: (parent, generator) for child, parent, generator in self._tree}

    def element(self, number: int) -> Perm:
        word, ancestor = [], number
        while ancestor not in self._known:
            ancestor, generator = self._parents[ancestor]
            word.append(generator)
        element = self._known[ancestor]
        # A path in a cyclic group may be thousands of steps long, each on thousands of points.
        for generator, repeats in groupby(reversed(word)):
            element = element * power_of(self.group.generators[generator], len(list(repeats)))
        self._known[number] = element
        return element

    @cached_property
    def elements(self) -> list[Perm]:
        for child, _, _ in self._tree:  # Parents first, so that each takes one product.
            self.element(child)
        return list(map(self.element, range(self.order)))


def powers_in(table: Sequence[int]) -> list[int]:
    """The numbers of e, g, g^2 and so on, from the table of multiplication by `g`."""
    powers = [0]
    while table[powers[-1]]:
        powers.append(table[powers[-1]])
    return powers
