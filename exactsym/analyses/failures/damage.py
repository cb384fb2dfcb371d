"""A schedule's links, and what is left of it when some fail."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from fractions import Fraction

from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.matrix_step import matrix_step
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step

# Two points, the lesser first.
Link = tuple[int, int]
# For each link that fails, the first step that lacks it, counted from 0.
Timing = Mapping[Link, int]


def link_between(first: int, second: int) -> Link:
    return (first, second) if first < second else (second, first)


def links_of(step: Step) -> Iterator[Link]:
    """The pairs between which the step can send a value. A matrix has its own, whatever its lift."""
    for _, outcome in step.outcomes:
        if outcome.matrix is not None:
            pairs = ((x, y) for x, row in enumerate(outcome.matrix) for y, _ in row if x != y)
        else:
            pairs = (pair for factor in outcome.factors for g in factor.support for pair in g.moves.items())
        yield from (link_between(*pair) for pair in pairs)


def _element_without(element: Perm, failed: Set[Link], group: Group) -> Perm:
    """A cycle that needs a failed link does not happen; nor does the rest, if it is not in the group."""
    cycles = element.cycles()
    kept = [cycle for cycle in cycles if all(link_between(x, element(x)) not in failed for x in cycle)]
    rest = Perm.from_cycles(kept)
    return rest if len(kept) == len(cycles) or rest in group else IDENTITY


def _rows_without(rows: Rows, failed: Set[Link]) -> Rows:
    """A node uses its own value in place of one that does not arrive."""
    changed = list(rows)
    for point in {point for link in failed for point in link}:
        row = {y: entry for y, entry in rows[point] if link_between(point, y) not in failed}
        row[point] = sum((entry for y, entry in rows[point] if y not in row), row.get(point, Fraction(0)))
        changed[point] = tuple(sorted(pair for pair in row.items() if pair[1]))
    return tuple(changed)


def is_symmetric(rows: Rows) -> bool:
    entries = {(x, y): entry for x, row in enumerate(rows) for y, entry in row}
    return all(entries.get((y, x)) == entry for (x, y), entry in entries.items())


def _has_standard_lift(step: Step, exactly: bool) -> bool:
    """Whether the matrix dictates its lift; or, unless `exactly`, all that convergence depends on."""
    rows = step.matrix or ()
    if not step.factors or all(len(row) == 1 for row in rows):
        return True
    if not is_symmetric(rows):
        return False
    above = {Perm.swap(x, y): entry for x, row in enumerate(rows) for y, entry in row if x < y}
    weights = step.factors[0].weights
    if sum(above.values()) <= 1:
        return {g: weight for g, weight in weights.items() if not g.is_identity} == above
    return not exactly and {IDENTITY, *above} <= weights.keys()


class Damage:
    """Builds what is left of a schedule, and gathers the new lift of each matrix that changes."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._lifted: dict[Rows, Step] = {}
        self._chosen: set[str] = set()

    def chose_a_lift(self, prefix_matters: bool) -> bool:
        """Whether a lift that the answer may depend on was one of several."""
        return "period" in self._chosen or (prefix_matters and "prefix" in self._chosen)

    @property
    def lifts(self) -> list[list[object]]:
        return [[each.to_json() for each in step.factors] for step in self._lifted.values() if step.factors]

    def schedule(self, timing: Timing) -> Schedule:
        """The prefix grows by whole periods, until the last link has failed."""
        schedule = self._schedule
        lead, period = len(schedule.prefix), len(schedule.steps)
        if schedule.claim == "uniform":
            steps = self.first_steps(timing, lead + period)
            return schedule.replace(prefix=steps[:lead], steps=steps[lead:])
        last = max(lead, *timing.values())
        prefix = self.first_steps(timing, last + (lead - last) % period)
        steps = [self._without(step, timing.keys(), in_period=True) for step in schedule.steps]
        return schedule.replace(prefix=prefix, steps=steps)

    def first_steps(self, timing: Timing, count: int) -> list[Step]:
        return [
            self._without(step_at(self._schedule, now), {link for link in timing if timing[link] <= now})
            for now in range(count)
        ]

    def _without(self, step: Step, failed: Set[Link], in_period: bool = False) -> Step:
        group = self._schedule.group
        if failed.isdisjoint(links_of(step)):
            return step
        if step.choices:
            choices = tuple((p, self._without(each, failed, in_period)) for p, each in step.choices)
            return replace(step, choices=choices)
        if step.matrix is None:
            terms = ([(_element_without(g, failed, group), w) for g, w in f.terms] for f in step.factors)
            return replace(step, factors=tuple(map(Factor.of, terms)))
        rows = _rows_without(step.matrix, failed)
        if rows not in self._lifted:
            self._lifted[rows] = matrix_step(rows, group, [])
        if not _has_standard_lift(self._lifted[rows], exactly=not in_period):
            self._chosen.add("period" if in_period else "prefix")
        return replace(self._lifted[rows], duration=step.duration)


def step_at(schedule: Schedule, time: int) -> Step:
    late = time - len(schedule.prefix)
    return schedule.prefix[time] if late < 0 else schedule.steps[late % len(schedule.steps)]
