"""What the built-in actions share, and the shape of their fixed spaces."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError
from exactsym.engines.actions.interface import Action
from exactsym.exact.cyclotomic import Number
from exactsym.exact.entries import number_to_python, read_number
from exactsym.exact.symbolic_states import has_symbols, linearly
from exactsym.groups.group import Group
from exactsym.groups.perm import Perm

State = list[Number]
# A vector by its non-zero entries.
Sparse = dict[int, Number]
ZERO, ONE = Fraction(0), Fraction(1)


def dense(vector: Sparse, length: int) -> State:
    entries: State = [ZERO] * length
    for place, entry in vector.items():
        entries[place] = entry
    return entries


class Invariants(ABC):
    """What some subgroup fixes and conserves. `fixed` and `conserved` are rows in reduced echelon form."""

    dimension: int
    fixed_dimension: int

    @abstractmethod
    def fixed(self) -> list[Sparse]: ...

    @abstractmethod
    def conserved(self) -> list[Sparse]: ...

    @abstractmethod
    def project(self, state: State) -> State:
        """The subgroup's average of the state."""

    @abstractmethod
    def projector_rows(self) -> list[Sparse]: ...

    @abstractmethod
    def sizes(self) -> tuple[int, int]:
        """Bounds on the non-zero entries of `fixed` or `conserved`, and of the projector."""

    def projector(self) -> list[State]:
        return [dense(row, self.dimension) for row in self.projector_rows()]


class LinearAction(Action):
    """A built-in action, which also knows its matrices and what they fix."""

    # The entries lie in the field of this root of unity.
    field = 1
    # Whether `apply` reverses products, as the Schrodinger picture does. `rows` never does.
    reversed = False

    def __init__(self, group: Group, dimension: int) -> None:
        self.group = group
        self.dimension = dimension

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.group.name}>"

    @property
    def is_rational(self) -> bool:
        return self.field <= 2

    def budget(self, purpose: str) -> Budget:
        return budgets.COORDINATES.start(purpose)

    def apply(self, element: Any, state: Sequence[Any]) -> list[Any]:
        member = self.group.element(element)
        if len(state) != self.dimension:
            raise InputError(f"the state has {len(state):,} entries; give one for each coordinate")
        move = partial(self.act, member.inverse() if self.reversed else member)
        if has_symbols(state):
            return linearly(move, state) or []
        return list(map(number_to_python, move(list(map(read_number, state)))))

    def act(self, element: Perm, state: State) -> State:
        moved = list(state)
        for place, entry in self.changes(element, state):
            moved[place] = entry
        return moved

    @abstractmethod
    def changes(self, element: Perm, state: State) -> Iterable[tuple[int, Number]]:
        """The entries of a(element, state), but perhaps not those that the element never changes."""

    @abstractmethod
    def rows(self, element: Perm) -> list[Sparse]:
        """The matrix of the element."""

    @abstractmethod
    def character(self, element: Perm) -> Number:
        """The trace of that matrix."""

    @abstractmethod
    def invariants_of(self, generators: Sequence[Perm]) -> Invariants:
        """For the subgroup that these generate."""

    @cached_property
    def invariants(self) -> Invariants:
        return self.invariants_of(self.group.generators)

    def cost(self, element: Perm) -> int:
        """The work of `changes`."""
        return self.dimension

    @property
    def character_cost(self) -> int:
        """The work of `character`, beyond reading the element."""
        return 1

    def name(self, coordinate: int) -> str:
        """A coordinate, as formulas show it."""
        return f"x{coordinate + 1}"

    def initial(self, state: State) -> State:
        """x(0), from a schedule's `state`."""
        return state

    def known_fixed_dimension(self) -> int | None:
        """By a formula, which serves where the coordinates are too many to visit."""
        return None

    def known_rank(self) -> int | None:
        """The dimension of the span of the matrices, by a formula."""
        return None

    def alternating_points(self) -> int | None:
        """A number of points such that the signed sum of all their permutations acts as 0."""
        return None
