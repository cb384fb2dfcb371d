"""The rational isotypic components of a group, and a schedule's rate on each.

A component is an irreducible representation together with its Galois conjugates. Its projector is
`sum e(g) a(g)` in every action, for one rational function `e` on the group.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactsym.engines.actions.linear import LinearAction, Sparse
from exactsym.exact.cyclotomic import Cyclotomic, plain
from exactsym.exact.enclosures import Enclosure
from exactsym.groups.numbering import Numbering
from exactsym.schedules.steps import Factor

MAX_ORDER = 5040


@dataclass(frozen=True)
class Isotype:
    """There are `conjugates` irreducible representations of this `degree`.

    `traces` are the sums of their characters at the group's generators.
    """

    degree: int
    conjugates: int
    traces: tuple[int, ...]

    @property
    def rank(self) -> int:
        return self.degree**2 * self.conjugates


class Spectrum(NamedTuple):
    """A period's spectral radius on one component, and its distinct eigenvalues if they are rational."""

    radius: Enclosure
    eigenvalues: list[Fraction] | None


class Decomposition(ABC):
    """`isotypes` starts with the trivial one."""

    numbering: Numbering
    isotypes: list[Isotype]
    # For each class of elements that generate conjugate cyclic subgroups: one of them, and how many.
    classes: list[tuple[int, int]]

    @abstractmethod
    def on_classes(self, index: int) -> Sequence[int]:
        """`|G| e` for this component, on each class."""

    @abstractmethod
    def on_elements(self, index: int) -> Sequence[int]:
        """The same on each element, by its number."""

    @abstractmethod
    def spectra(self, factors: Sequence[Factor]) -> list[Spectrum | None]:
        """For the product of these factors; None for a component that is too large."""

    def dimensions(self, action: LinearAction) -> list[int]:
        """The trace of each projector."""
        budget, sums = action.budget("the character of the action"), []
        for place, (number, size) in enumerate(self.classes):
            budget.spend(action.character_cost + action.group.degree)
            trace = Cyclotomic.of(action.character(self.numbering.element(number)))
            if trace:
                sums.append((place, int(size * trace.mean_conjugate())))
        functions = map(self.on_classes, range(len(self.isotypes)))
        return [sum(e[place] * total for place, total in sums) // self.numbering.order for e in functions]

    def projector(self, index: int, action: LinearAction) -> list[Sparse]:
        order = self.numbering.order
        cost = action.cost(self.numbering.element(order - 1)) + 2 * action.dimension
        action.budget("the projector on a component").spend(order * (cost + action.group.degree))
        rows: list[Sparse] = [{} for _ in range(action.dimension)]
        for number, coefficient in enumerate(self.on_elements(index)):
            if coefficient:
                for total, row in zip(rows, action.rows(self.numbering.element(number)), strict=True):
                    for column, entry in row.items():
                        total[column] = total.get(column, 0) + coefficient * entry
        return [{j: plain(entry / order) for j, entry in sorted(row.items()) if entry} for row in rows]
