"""Actions on vectors and matrices that are indexed by the group's points (sections 3.4 and 6.1)."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactsym.engines.actions.characters import mean_character
from exactsym.engines.actions.linear import Invariants
from exactsym.engines.actions.monomial import MonomialAction, Mover, OrbitInvariants
from exactsym.exact.cyclotomic import Number
from exactsym.exact.rationals import factorial
from exactsym.groups.group import Group
from exactsym.groups.named import NamedGroup
from exactsym.groups.partition import orbits
from exactsym.groups.perm import Perm


def is_symmetric_product(group: Group) -> bool:
    """Whether the group holds every permutation that keeps its orbits."""
    return group.order == math.prod(factorial(len(orbit)) for orbit in group.orbits)


class PermutationAction(MonomialAction):
    """`a(g, x)_i = x_g(i)`, where each `x_i` has `components` entries."""

    def __init__(self, group: Group, components: int) -> None:
        super().__init__(group, group.degree * components)
        self._width = components

    def mover(self, element: Perm) -> Mover:
        width = self._width
        return lambda place: (element(place // width) * width + place % width, 0)

    def moved(self, element: Perm) -> Iterable[int]:
        return (point * self._width + k for point in element.moves for k in range(self._width))

    def cost(self, element: Perm) -> int:
        return len(element.moves) * self._width + 1

    def character(self, element: Perm) -> Number:
        return Fraction(self.dimension - len(element.moves) * self._width)

    def invariants_of(self, generators: Sequence[Perm]) -> Invariants:
        return self.class_invariants(orbits(self.group.degree, generators))

    def class_invariants(self, classes: list[list[int]]) -> Invariants:
        """For any subgroup with these orbits."""
        width = self._width
        self.budget("visiting every coordinate").spend(2 * self.dimension)
        found = [{point * width + k: 0 for point in points} for points in classes for k in range(width)]
        return OrbitInvariants(self.dimension, found, 1)

    def name(self, coordinate: int) -> str:
        point, component = divmod(coordinate, self._width)
        label = self.group.points.name(point)
        name = f"x{label}" if label.isdecimal() else f"x[{label}]"
        return name if self._width == 1 else f"{name}[{component + 1}]"

    def known_fixed_dimension(self) -> int:
        return len(self.group.orbits) * self._width

    def known_rank(self) -> int | None:
        group, size = self.group, self.group.degree
        if isinstance(group, NamedGroup):
            # The parts share only the constant vectors' representation.
            return 1 + sum(_natural_rank(*part) - 1 for part in group.parts)
        if is_symmetric_product(group):
            return 1 + sum((len(orbit) - 1) ** 2 for orbit in group.orbits)
        # A group that is transitive on pairs has two irreducible parts.
        if size <= 300 and PairAction(group).invariants.fixed_dimension == 2:
            return 1 + (size - 1) ** 2
        return None

    def alternating_points(self) -> int:
        return 3


def _natural_rank(family: str, size: int) -> int:
    if family == "C" or (family, size) == ("A", 3):
        return size
    if family == "D":
        return 2 * size - 2 + size % 2
    return 1 if family == "A" and size < 3 else 1 + (size - 1) ** 2


class PairAction(MonomialAction):
    """Conjugation of a matrix by the permutation's: `a(g, X)[i, j] = X[g(i), g(j)]`."""

    def __init__(self, group: Group) -> None:
        super().__init__(group, group.degree**2)

    def mover(self, element: Perm) -> Mover:
        size, images = self.group.degree, element.images(self.group.degree)
        return lambda place: (images[place // size] * size + images[place % size], 0)

    def character(self, element: Perm) -> Number:
        return Fraction((self.group.degree - len(element.moves)) ** 2)

    def name(self, coordinate: int) -> str:
        return f"H[{','.join(map(self.group.points.name, divmod(coordinate, self.group.degree)))}]"

    def known_fixed_dimension(self) -> int | None:
        if self.group.order == factorial(self.group.degree):
            return min(2, self.group.degree)
        return mean_character(self, True, self.dimension * len(self.group.generators))

    def known_rank(self) -> int | None:
        size = self.group.degree
        if size < 4 or self.group.order != factorial(size):
            return None
        return 1 + (size - 1) ** 2 + (size * (size - 3) // 2) ** 2 + math.comb(size - 1, 2) ** 2

    def alternating_points(self) -> int:
        return 4
