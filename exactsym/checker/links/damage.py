"""What is left of a schedule when links fail. Each end of such a link keeps its own value."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..audit import Allowance
from ..families.family import variant
from ..model import Factor, Matrix, Schedule, Step, matrix_of
from ..permutations import Perm, cycles_of, key
from ..reading import array, rational, require
from .exchanges import Link, is_symmetric_with_unit_sums, links_of

# For each link that fails, the first step that lacks it, counted from 0.
Timing = Mapping[Link, int]
Lifts = dict[frozenset[tuple[int, int, Fraction]], list[Factor]]


def read_lifts(schedule: Schedule, hints: Iterable[Any], work: Allowance) -> Lifts:
    """Each lift, by the entries of the matrix that it gives."""
    lifts: Lifts = {}
    for hint in filter(None, map(array, hints)):
        lift = [[(schedule.group.element(g), rational(w)) for g, w in terms] for terms in hint]
        for factor in lift:
            require(sum(w for _, w in factor) == 1 and min(w for _, w in factor) > 0, "a lift is not convex")
            require(len({key(g) for g, _ in factor}) == len(factor), "a factor repeats an element")
        lifts[_entries(matrix_of(lift, schedule.group.degree, work))] = lift
    return lifts


def _entries(rows: Matrix) -> frozenset[tuple[int, int, Fraction]]:
    return frozenset((x, y, entry) for x, row in enumerate(rows) for y, entry in row.items())


def _is_standard(lift: list[Factor], rows: Matrix, exactly: bool) -> bool:
    """Whether the matrix dictates this lift; or, unless `exactly`, all that convergence depends on."""
    if not lift or all(len(row) == 1 for row in rows):
        return True
    if len(lift) > 1 or not is_symmetric_with_unit_sums(rows):
        return False
    above = {key({x: y, y: x}): entry for x, row in enumerate(rows) for y, entry in row.items() if x < y}
    weights = {key(g): weight for g, weight in lift[0]}
    if sum(above.values()) <= 1:
        return {moves: weight for moves, weight in weights.items() if moves} == above
    # With e and each link's swap, any lift generates all permutations of each connected component.
    return not exactly and {key({}), *above} <= weights.keys()


class Damage:
    def __init__(self, schedule: Schedule, lifts: Lifts, work: Allowance) -> None:
        self._schedule, self._lifts, self._work = schedule, lifts, work
        self._chosen: set[str] = set()

    def chose_a_lift(self, prefix_matters: bool) -> bool:
        """Whether a lift that the answer may depend on was one of several."""
        return "period" in self._chosen or (prefix_matters and "prefix" in self._chosen)

    def schedule(self, timing: Timing) -> Schedule:
        """The prefix grows by whole periods, until the last link has failed."""
        schedule = self._schedule
        lead, period = len(schedule.prefix), len(schedule.steps)
        if schedule.claim == "uniform":
            steps = self.first_steps(timing, lead + period)
            return variant(schedule, prefix=steps[:lead], steps=steps[lead:])
        last = max(lead, *timing.values())
        require(last == lead or schedule.order == "cyclic", "a fair order has no numbered steps")
        self._work.spend(100 * period)
        prefix = self.first_steps(timing, last + (lead - last) % period)
        steps = [self._without(step, timing.keys(), in_period=True) for step in schedule.steps]
        return variant(schedule, prefix=prefix, steps=steps)

    def first_steps(self, timing: Timing, count: int) -> list[Step]:
        self._work.spend(100 * count + 20 * self._schedule.group.degree * (1 + count))
        return [
            self._without(self._schedule.step_at(now), {link for link in timing if timing[link] <= now})
            for now in range(count)
        ]

    def _without(self, step: Step, failed: Set[Link], in_period: bool = False) -> Step:
        if failed.isdisjoint(links_of(step)):
            return step
        if step.choices:
            return replace(step, choices=[(p, self._without(s, failed, in_period)) for p, s in step.choices])
        if not step.matrix:
            return replace(step, factors=[_factor_without(self._schedule, f, failed) for f in step.factors])
        rows = list(map(dict, step.matrix))
        for x, y in (pair for link in failed for pair in (link, link[::-1])):
            rows[x][x] = rows[x].get(x, 0) + rows[x].pop(y, Fraction(0))
        rows = [{y: entry for y, entry in row.items() if entry} for row in rows]
        lift = self._lifts.get(_entries(rows), [])
        if not _is_standard(lift, rows, exactly=not in_period):
            self._chosen.add("period" if in_period else "prefix")
        return replace(step, matrix=rows, factors=lift)


def _factor_without(schedule: Schedule, factor: Factor, failed: Set[Link]) -> Factor:
    """A cycle over a failed link does not happen; nor does the rest, if that is not in the group."""
    merged: dict[Any, tuple[Perm, Any]] = {}
    for g, weight in factor:
        whole = (c for c in cycles_of(g) if all((min(x, g[x]), max(x, g[x])) not in failed for x in c))
        rest = {x: g[x] for cycle in whole for x in cycle}
        rest = rest if rest == g or schedule.group.holds(rest) else {}
        if key(rest) in merged:
            earlier = merged[key(rest)][1]
            weight = ["+", earlier, weight] if list in (type(earlier), type(weight)) else earlier + weight
        merged[key(rest)] = (rest, weight)
    return sorted(merged.values(), key=lambda term: cycles_of(term[0]))
