"""A finite group, as permutations of numbered points."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property, partial
from typing import Any

from exactsym.core.errors import InputError, LimitError, listed, located, quoted
from exactsym.exact.names import Expression
from exactsym.groups.chain import Chain
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm, distinct
from exactsym.groups.points import Points
from exactsym.groups.subgroup import Subgroup


def is_sympy_permutation(value: object) -> bool:
    return hasattr(value, "array_form")


def read_permutation(value: Any, points: Points) -> Perm:
    """Text, a list of images, or a sympy permutation (which always counts from 0) or its matrix."""
    if isinstance(value, str):
        return points.parse(value)
    if type(value).__name__ == "PermutationMatrix":
        value = value.args[0]
    if is_sympy_permutation(value):
        value = Perm.from_images(value.array_form)
    if not isinstance(value, Perm):
        return points.from_images(listed(value, '[2, 3, 1], or text such as "(1 2 3)"'))
    if max(value.moves, default=0) >= points.count:
        raise InputError(f"it moves more than the group's {points.count} points; use a larger group")
    return value


def element_place(value: object) -> str:
    """For an error only: sympy takes longer to print a permutation than we take to read it."""
    return f"element {quoted(value)}"


class Group(ABC):
    """A finite permutation group. `to_sympy` gives it as sympy's `PermutationGroup`."""

    default_action = "permutation"

    def __init__(self, name: str, points: Points, generators: Iterable[Perm]) -> None:
        self.name = name
        self.points = points
        self.degree = points.count
        self.generators = tuple(distinct(generators))

    def __repr__(self) -> str:
        return f"<Group {self.name}>"

    @property
    @abstractmethod
    def order(self) -> int:
        """The number of elements."""

    @abstractmethod
    def __contains__(self, element: Perm) -> bool: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """The group's normal form, for a certificate."""

    def hint(self) -> dict[str, Any] | None:
        """What the checker needs to find the order."""
        return None

    @cached_property
    def chain(self) -> Chain:
        """A stabiliser chain of the whole group: for groups small enough to list."""
        chain = Chain(point for generator in self.generators for point in generator.moves)
        for generator in self.generators:
            chain.add(generator)
        return chain

    @property
    def base(self) -> list[int]:
        """Points whose images tell the elements apart."""
        return self.chain.base

    @property
    def short_base(self) -> list[int] | None:
        """A base to list subgroups by, where a chain would be too large."""
        return None

    @cached_property
    def orbits(self) -> list[list[int]]:
        return orbits(self.degree, self.generators)

    def subgroup(self, seeds: Iterable[Perm], conjugators: Iterable[Perm] = ()) -> Subgroup:
        return Subgroup(self.degree, seeds, conjugators, short_base=self.short_base)

    def parse(self, value: Any) -> Perm:
        """The permutation that a user's notation names, member or not."""
        return read_permutation(value, self.points)

    def element(self, value: Any) -> Perm:
        """The member that a user names."""
        with located(partial(element_place, value)):
            element = self.parse(value)
            if element not in self:
                raise InputError(f"it is not in the group {self.name}; mend it, or use a larger group")
        return element

    def spell(self, element: Perm) -> str:
        return self.points.spell(element)

    def to_sympy(self) -> Expression:
        from sympy.combinatorics import PermutationGroup

        generators = self.generators or (Perm({}),)
        return PermutationGroup([generator.to_sympy(self.degree) for generator in generators])


class GeneratedGroup(Group):
    """The group that some permutations generate."""

    def __init__(self, points: Points, generators: Iterable[Perm], name: str | None = None) -> None:
        super().__init__(name or f"generated on {points.count} points", points, generators)

    @cached_property
    def _structure(self) -> Subgroup:
        return Subgroup(self.degree, self.generators)

    @property
    def order(self) -> int:
        if self._structure.order is None:
            raise LimitError(
                f"the order of the group {self.name} is past the limit on work; "
                "give it by name, or on fewer points"
            )
        return self._structure.order

    def __contains__(self, element: Perm) -> bool:
        # Membership is exact only once the order is known.
        return self.order > 0 and not self._structure.excludes(element)

    def hint(self) -> dict[str, Any] | None:
        return self._structure.hint()

    def to_json(self) -> dict[str, Any]:
        return {"degree": self.degree, "generators": [generator.to_json() for generator in self.generators]}
