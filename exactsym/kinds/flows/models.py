"""An action's rational matrices, each stored as its difference from the identity."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from exactsym.exact.rationals import from_flint
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor

# `M - I`, by row and column; entries that are left out are 0.
Change = dict[int, dict[int, Fraction]]
Matrix = list[list[Fraction]]
ZERO, ONE = Fraction(0), Fraction(1)


class Model(NamedTuple):
    """`average` makes `F_G`. The maps of an `orthogonal` model never lengthen a vector."""

    size: int
    change: Callable[[Perm], Change]
    average: Callable[[], Matrix]
    orthogonal: bool

    def step_change(self, factors: Iterable[Factor]) -> Change:
        """With `I + D` applied after `I + C`, the change is `C + D + D C`."""
        total: Change = {}
        for factor in factors:
            own: Change = {}
            for element, weight in factor.weights.items():
                for x, row in self.change(element).items():
                    _add(own.setdefault(x, {}), row, weight)
            added = {x: dict(row) for x, row in own.items()}
            for x, row in own.items():
                for y in row.keys() & total.keys():
                    _add(added[x], total[y], row[y])
            for x, row in added.items():
                _add(total.setdefault(x, {}), row, ONE)
        return total


def _add(row: dict[int, Fraction], other: dict[int, Fraction], multiple: Fraction) -> None:
    for column, entry in other.items():
        row[column] = row.get(column, ZERO) + multiple * entry


def _permuting(size: int, moves: Callable[[Perm], Perm], orbits: list[list[int]]) -> Model:
    def average() -> Matrix:
        rows = [[ZERO] * size for _ in range(size)]
        for orbit in orbits:
            share = Fraction(1, len(orbit))
            for x in orbit:
                for y in orbit:
                    rows[x][y] = share
        return rows

    return Model(size, lambda g: {x: {x: -ONE, y: ONE} for x, y in moves(g).moves.items()}, average, True)


def permutation_model(group: Group) -> Model:
    return _permuting(group.degree, lambda element: element, group.orbits)


def regular_model(group: Group) -> Model:
    images = Numbering(group, "walk").times
    return _permuting(group.order, cache(lambda g: Perm.from_images(images(g))), [list(range(group.order))])


def other_model(schedule: Schedule) -> Model:
    """The invariant parts of any other action, side by side."""
    from exactsym.engines.actions.catalog import deciding_model
    from exactsym.engines.actions.matrices import MatrixAction
    from exactsym.engines.actions.parts import parts_of

    action = deciding_model(schedule)
    parts = list(parts_of(action))
    size = sum(part.size for part in parts)

    def change(element: Perm) -> Change:
        rows = _side_by_side(part.matrix(element) - part.identity for part in parts)
        return {x: row for x, row in enumerate(rows) if row}

    def average() -> Matrix:
        rows = _side_by_side(part.average for part in parts)
        return [[row.get(y, ZERO) for y in range(size)] for row in rows]

    return Model(size, cache(change), average, not isinstance(action, MatrixAction))


def _side_by_side(blocks: Iterable[Any]) -> list[dict[int, Fraction]]:
    rows: list[dict[int, Fraction]] = []
    for block in blocks:
        rows += [{len(rows) + y: from_flint(x) for y, x in enumerate(row) if x} for row in block.tolist()]
    return rows
