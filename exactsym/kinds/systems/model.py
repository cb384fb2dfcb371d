"""A schedule as the matrices that each step may apply. Links that drop stay independent, and unlisted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from exactsym.core import budgets
from exactsym.engines.rates.updates import Update, product, updates_of
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.schedules.network import Edge
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Rows, Step
from exactsym.schedules.system import System

# The rows of a matrix that are not 0, with FLINT rationals for entries.
Sparse = dict[int, dict[int, Any]]


class Drop(NamedTuple):
    """With this chance these links are off, which adds `change` to the matrix."""

    chance: Any
    change: Sparse
    links: Sequence[Edge]


class Draw(NamedTuple):
    """One of a step's choices. `rows` are those that may differ from the identity's, with every link on."""

    chance: Any
    rows: Sparse
    drops: list[Drop]

    @property
    def update(self) -> Update:
        return {node: sorted(row.items()) for node, row in self.rows.items()}

    @property
    def mean(self) -> Sparse:
        return plus(self.rows, ((drop.chance, drop.change) for drop in self.drops))


def plus(rows: Sparse, terms: Iterable[tuple[Any, Sparse]]) -> Sparse:
    """The rows, plus a multiple of each change. No change may have a row that they lack."""
    total = {node: dict(row) for node, row in rows.items()}
    for scale, change in terms:
        for node, row in change.items():
            for column, entry in row.items():
                total[node][column] = total[node].get(column, 0) + scale * entry
    return {node: {column: x for column, x in row.items() if x} for node, row in total.items()}


def _rows_of(step: Step, size: int) -> Sparse:
    updates = updates_of(step)
    merged = {node: dict(row) for update in updates for node, row in update.items()}
    if len(merged) == sum(map(len, updates)):
        return merged
    rows = product(updates, size, budgets.PERIOD_MAP.start("multiplying a step's factors"))
    return {node: {column: to_flint(x) for column, x in rows[node]} for node in merged}


def _drops(rows: Sparse, system: System) -> list[Drop]:
    """A link that is in several matchings has an equal share of its weight in each."""
    groups: list[tuple[Fraction, Sequence[Edge]]] = [(1 - on, links) for on, links in system.matchings]
    if system.loss:
        links = {(min(i, j), max(i, j)) for i, row in rows.items() for j in row if i != j}
        groups = [(system.loss, [link]) for link in sorted(links)]
    shares, drops = Counter(link for _, links in groups for link in links), []
    for chance, group in groups:
        change: Sparse = defaultdict(dict)
        for link in group:
            for node, other in (link, link[::-1]):
                if weight := rows.get(node, {}).get(other, fmpq()) / shares[link]:
                    change[node][other] = -weight
                    change[node][node] = change[node].get(node, 0) + weight
        if change and chance:
            drops.append(Drop(to_flint(chance), dict(change), group))
    return drops


def _draws(step: Step, size: int, system: System) -> list[Draw]:
    draws = []
    for chance, outcome in step.outcomes:
        rows = _rows_of(outcome, size)
        drops = _drops(rows, system)
        rows = plus(rows, ((1, drop.change) for drop in drops if drop.chance == 1))
        draws.append(Draw(to_flint(chance), rows, [drop for drop in drops if drop.chance != 1]))
    return draws


class Model:
    """`size` counts the matrices' rows, and `nodes` those of the first register."""

    def __init__(self, schedule: Schedule, system: System | None = None) -> None:
        self.schedule, self.system = schedule, system or schedule.system
        self.size = schedule.group.degree
        self.target = list(map(to_flint, self.system.wanted(self.size)))
        self.nodes = len(self.target)
        self.prefix, self.period = (
            [_draws(step, self.size, self.system) for step in steps]
            for steps in (schedule.prefix, schedule.steps)
        )

    @property
    def is_random(self) -> bool:
        return any(step[1:] or step[0].drops for step in self.prefix + self.period)

    @cached_property
    def lead(self) -> list[Update]:
        """The prefix, if no step is random."""
        return [step[0].update for step in self.prefix]

    @cached_property
    def cycle(self) -> list[Update]:
        """The period, if no step is random."""
        return [step[0].update for step in self.period]

    @cached_property
    def period_map(self) -> Rows:
        return self.matrix(self.cycle)

    def matrix(self, updates: Sequence[Update]) -> Rows:
        return product(updates, self.size, budgets.PERIOD_MAP.start("multiplying the steps"))

    def plain(self, matrices: Iterable[Rows]) -> Schedule:
        """Plain averaging by these matrices, which the other engines take."""
        return Schedule(self.schedule.group, [Step(matrix=rows) for rows in matrices], claim="symmetrizes")

    def heard(self, steps: list[list[Draw]]) -> list[Update]:
        """Whose value each node may take at each step. A node's registers count as one, which it keeps."""
        updates = []
        for step in steps:
            sources: dict[int, set[int]] = defaultdict(set)
            moved = Counter(row for draw in step for row in draw.rows)
            for draw in step:
                for row, entries in draw.rows.items():
                    sources[row % self.nodes].update(column % self.nodes for column in entries)
                    if self.system.is_stacked or moved[row] < len(step):
                        sources[row % self.nodes].add(row % self.nodes)
                for row in (row for drop in draw.drops for row in drop.change):
                    sources[row].add(row)
            updates.append({node: [(x, 1) for x in sorted(others)] for node, others in sources.items()})
        return updates


def is_nonnegative(steps: list[list[Draw]]) -> bool:
    """A drop only moves weight to the diagonal, so this holds whichever links are off."""
    return all(x > 0 for step in steps for draw in step for row in draw.rows.values() for x in row.values())


def keeps_a_share(steps: list[list[Draw]]) -> bool:
    """No entry is negative, and every node keeps some of its own value, whatever is drawn."""
    held = all(node in row for step in steps for draw in step for node, row in draw.rows.items())
    return held and is_nonnegative(steps)


def has_unit_rows(steps: list[list[Draw]]) -> bool:
    return all(sum(row.values()) == 1 for step in steps for draw in step for row in draw.rows.values())


def as_rows(rows: Sparse, size: int) -> Rows:
    """A row that is absent is the identity's."""
    lines = (sorted(rows.get(node, {node: fmpq(1)}).items()) for node in range(size))
    return tuple(tuple((column, from_flint(x)) for column, x in line if x) for line in lines)


def as_flint(rows: Rows, width: int) -> Any:
    matrix = fmpq_mat(len(rows), width)
    for i, row in enumerate(rows):
        for j, entry in row:
            matrix[i, j] = to_flint(entry)
    return matrix


def as_fractions(matrix: Any) -> list[list[Fraction]]:
    return [list(map(from_flint, row)) for row in matrix.tolist()]


def identity(size: int) -> Any:
    return as_flint(tuple(((k, Fraction(1)),) for k in range(size)), size)
