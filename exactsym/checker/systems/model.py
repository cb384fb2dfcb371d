"""A system's settings, read strictly, and the matrices that each of its steps may apply."""

import copy
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from ..audit import Allowance
from ..linear import Matrix, Update, product
from ..model import Schedule, Step
from ..rates.permutation import check_period_radius
from ..reading import array, integer, rational, require

Link = tuple[int, int]


class Draw(NamedTuple):
    """A choice, with every link on. Each of `drops` has the chance of adding its rows to these."""

    chance: Fraction
    rows: Update
    drops: list[tuple[Fraction, Update]]


Steps = list[list[Draw]]


class System:
    def __init__(self, schedule: Schedule, work: Allowance) -> None:
        form, self.schedule, self.size = schedule.system, schedule, schedule.group.degree
        steps = schedule.prefix + schedule.steps
        fixed = schedule.time == "discrete" and schedule.order == "cyclic" and not schedule.intervals
        on_nodes = schedule.action["kind"] == "permutation" and len(schedule.group.orbits) == 1
        require(fixed and on_nodes and not any(step.unknown for step in steps), "nothing decides this system")
        require(form.get("push_sum", True) is True and all(form.values()), "a setting of the system is empty")
        self.push_sum = "push_sum" in form
        self.initial = list(map(rational, array(form.get("initial", ["1"]))))
        self.stacked = self.initial != [1]
        self.nodes, rest = divmod(self.size, len(self.initial))
        require(not rest, "the size is no multiple of the registers")
        self.is_weighted = "target" in form
        weights = map(rational, array(form["target"], self.nodes)) if self.is_weighted else ()
        self.target = list(weights) or [Fraction(1, self.nodes)] * self.nodes
        require(sum(self.target) == 1 and min(self.target) >= 0, "the target is no average")
        self._loss = _chance(form.get("loss", "0"))
        self._matchings = [
            (1 - _chance(on), [self._link(pair) for pair in array(pairs)])
            for on, pairs in map(array, array(form.get("matchings", [])))
        ]
        modes = self.push_sum + self.stacked + bool(self._loss) + bool(self._matchings)
        require(modes <= 1, "the settings of the system do not go together")
        self.prefix, self.period = (
            [[self._draw(chance, each, work) for chance, each in step.outcomes] for step in part]
            for part in (schedule.prefix, schedule.steps)
        )
        self.is_random = any(len(step) > 1 or step[0].drops for step in self.prefix + self.period)
        # The steps themselves, if none is random.
        self.lead, self.cycle = ([step[0].rows for step in part] for part in (self.prefix, self.period))

    def _link(self, pair: Any) -> Link:
        first, second = array(pair, 2)
        return integer(first), integer(second, first + 1, self.size)

    def _draw(self, chance: Fraction, step: Step, work: Allowance) -> Draw:
        rows = {x: row for update in step.updates for x, row in update.items()}
        if len(rows) < sum(map(len, step.updates)):
            require(not self._loss and not self._matchings, "a node has two exchanges in a step that drops")
            rows = dict(enumerate(product(step.updates, self.size, work)))
        groups = self._matchings
        if self._loss:
            links = {(min(x, y), max(x, y)) for x, row in rows.items() for y in row if x != y}
            groups = [(self._loss, [link]) for link in sorted(links)]
        work.spend(200 * (len(rows) + sum(len(links) for _, links in groups)))
        holders, drops = Counter(link for _, links in groups for link in links), []
        for off, group in groups:
            change: Update = {}
            for x, y, count in ((*ends, holders[link]) for link in group for ends in (link, link[::-1])):
                if weight := rows.get(x, {}).get(y):
                    row = change.setdefault(x, {x: Fraction(0)})
                    row[x] += weight / count
                    row[y] = row.get(y, 0) - weight / count
            if change and off:
                drops.append((off, change))
        sure = [drop for drop in drops if drop[0] == 1]
        return Draw(chance, added(rows, sure) if sure else rows, [drop for drop in drops if drop[0] != 1])

    def sources(self, steps: Steps) -> list[Update]:
        """For each step, whose value each node may take. A node's registers count as one, which it keeps."""
        updates = []
        for step in steps:
            update: Update = {}
            written = Counter(x for draw in step for x in draw.rows)
            for draw in step:
                held = {x for _, change in draw.drops for x in change}
                for x, row in draw.rows.items():
                    own = [x] if self.stacked or x in held or written[x] < len(step) else []
                    update.setdefault(x % self.nodes, {}).update(
                        {y % self.nodes: Fraction(1) for y in (*row, *own)}
                    )
            updates.append(update)
        return updates

    def check_second_radius(self, matrix: Matrix, proof: Any, work: Allowance) -> None:
        """The proof's enclosure holds the spectral radius of a matrix less `J/n`. Its rows must sum to 1."""
        require(all(sum(row.values()) == 1 for row in matrix), "a matrix does not keep equal values")
        plain = copy.copy(self.schedule)
        plain.prefix, plain.steps = [], [replace(plain.steps[0], factors=[], matrix=matrix, choices=[])]
        check_period_radius(plain, proof, work)


def _chance(text: Any) -> Fraction:
    require(0 <= rational(text) <= 1, "a chance is out of range")
    return rational(text)


def added(rows: Update, terms: list[tuple[Fraction, Update]]) -> Update:
    """The rows, plus a multiple of each change, without zeros."""
    total = {x: dict(row) for x, row in rows.items()}
    for scale, change in terms:
        for x, row in change.items():
            for y, entry in row.items():
                total[x][y] = total[x].get(y, 0) + scale * entry
    return {x: {y: entry for y, entry in row.items() if entry} for x, row in total.items()}


def all_rows(steps: Steps) -> list[tuple[int, dict[int, Fraction]]]:
    return [each for step in steps for draw in step for each in draw.rows.items()]


def is_nonnegative(steps: Steps) -> bool:
    """A drop moves an entry to the diagonal, so this and the next two hold whichever links are off."""
    return all(entry > 0 for _, row in all_rows(steps) for entry in row.values())


def keeps_a_share(steps: Steps) -> bool:
    return is_nonnegative(steps) and all(x in row for x, row in all_rows(steps))


def has_unit_rows(steps: Steps) -> bool:
    return all(sum(row.values()) == 1 for _, row in all_rows(steps))
