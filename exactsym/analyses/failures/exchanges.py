"""Schedules made of exchanges between pairs. For these, a set of failures is judged without any group."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from exactsym.analyses.failures.cuts import small_cut
from exactsym.analyses.failures.damage import Link, is_symmetric, links_of
from exactsym.core.budgets import Budget
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.kinds.families.box import Box
from exactsym.schedules.kind import Kind
from exactsym.schedules.matrix_step import is_nonnegative, row_sums
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step

# A link, and whether its ends average (True) or swap outright (False).
Exchange = tuple[Link, bool]


@dataclass(frozen=True)
class Exchanges:
    """For each outcome of each step, the exchanges in time order. Certain steps in a row count as one."""

    steps: list[list[list[Exchange]]]
    orbits: list[list[int]]
    # The links that swap outright. Their failure changes who meets whom, for better or for worse.
    moving: list[Link]

    def _meetings(self, failed: Set[Link]) -> tuple[list[tuple[Link, tuple[int, int]]], list[list[int]]]:
        """Each averaging's link, and where its two values were as the period began; and the motions.

        This runs once for every set of links, so it works on plain lists of images.
        """
        origin = list(range(sum(map(len, self.orbits))))
        meetings, motions = [], []
        for outcomes in self.steps:
            ends = []
            for outcome in outcomes:
                own = origin
                for link, averages in outcome:
                    if link not in failed:
                        first, second = link
                        if averages:
                            meetings.append((link, (own[first], own[second])))
                        else:
                            own = list(own) if own is origin else own
                            own[first], own[second] = own[second], own[first]
                ends.append(own)
            origin = ends[0]
            for other in ends[1:]:
                if other is not origin:
                    motions.append([image for _, image in sorted(zip(origin, other, strict=True))])
        return meetings, [*motions, origin]

    def classes(self, failed: Set[Link]) -> tuple[list[list[int]], set[Link] | None]:
        """For each point, its class; and links that are enough to average each orbit, if any are."""
        meetings, motions = self._meetings(failed)
        members = [[point] for point in range(len(motions[0]))]
        missing, needed = len(members) - len(self.orbits), set()
        for link, pair in meetings:
            if not missing:
                break
            pending = [pair]
            for first, second in pending:
                kept, lost = members[first], members[second]
                if kept is not lost:
                    if len(kept) < len(lost):
                        kept, lost = lost, kept
                    kept += lost
                    for point in lost:
                        members[point] = kept
                    missing -= 1
                    needed.add(link)
                    for motion in motions:
                        pending.append((motion[first], motion[second]))
        return members, None if missing else needed

    def cut(self, failed: Set[Link], most: int, budget: Budget) -> list[Link] | None:
        """The fewest links that split the graph with one meeting for each link, if `most` are enough."""
        pairs = dict(self._meetings(failed)[0])
        numbers, links = small_cut(self.orbits, list(pairs.values()), most, budget), list(pairs)
        return None if numbers is None else sorted(links[number] for number in numbers)


def exchanges_of(schedule: Schedule, most: int) -> Exchanges | None:
    """None unless the claim holds whenever the classes are the group's orbits. The schedule must meet it."""
    group, outcomes = schedule.group, [each for step in schedule.steps for _, each in step.outcomes]
    early = (each.matrix for step in schedule.prefix for _, each in step.outcomes if each.matrix is not None)
    links = {link for step in schedule.prefix + schedule.steps for link in links_of(step)}
    if (
        schedule.claim == "uniform"
        or any(step.unknown for step in schedule.steps)
        or not all(is_symmetric(rows) and _is_stochastic(rows) for rows in early)
        or not all(Perm.swap(*link) in group for link in links)
    ):
        return None
    on_points = schedule.claim == "symmetrizes" and schedule.action.kind == "permutation"
    if not on_points and not all(_keeps_its_swaps(each, most) for each in outcomes):
        return None
    # One symmetric step that converges has no eigenvalue at -1, and a failure only raises its eigenvalues.
    alone = on_points and len(outcomes) == 1 and len(outcomes[0].factors) < 2 and not schedule.prefix
    holding = schedule.time == "continuous" or (alone and schedule.kind in (Kind.PERIODIC, Kind.MATRIX))
    box = Box(schedule)
    try:
        steps = [
            [list(_of_outcome(each, box, holding, on_points)) for _, each in step.outcomes]
            for step in schedule.steps
        ]
    except _OtherMotion:
        return None
    moving = sorted({link for step in steps for each in step for link, averages in each if not averages})
    if moving and schedule.order == "fair":
        return None
    joined: list[list[list[Exchange]]] = []
    for certain, run in ((key, list(run)) for key, run in groupby(steps, key=lambda step: len(step) == 1)):
        joined += [[[each for step in run for each in step[0]]]] if certain else run
    return Exchanges(joined, group.orbits, moving)


class _OtherMotion(Exception):
    """A step does something that exchanges cannot stand for."""


def _is_stochastic(rows: Rows) -> bool:
    return is_nonnegative(rows) and set(row_sums(rows)) == {1}


def _keeps_its_swaps(step: Step, most: int) -> bool:
    """Whether a matrix's lift does what its exchanges do, with all its links and without any `most`."""
    if step.matrix is None or all(len(row) == 1 for row in step.matrix):
        return True
    entries = [entry for x, row in enumerate(step.matrix) for y, entry in row if x < y]
    wanted = {IDENTITY, *(Perm.swap(*link) for link in links_of(step))}
    if len(step.factors) != 1 or not wanted <= set(step.factors[0].support):
        return False
    # The fresh lift has no weight on e if the entries that are left sum to exactly 1.
    return not 1 <= sum(entries) <= 1 + most * max(entries, default=0)


def _of_outcome(step: Step, box: Box, holding: bool, on_points: bool) -> Iterator[Exchange]:
    if step.matrix is not None:
        yield from _of_matrix(step.matrix, holding)
        return
    if holding and len(step.factors) > 1 and not all(factor.holds_still for factor in step.factors):
        # A flow jumps by the product of the factors, and never by one outright swap among them.
        raise _OtherMotion
    for factor in step.factors:
        yield from _of_factor(factor, box, holding or factor.holds_still, on_points)


def _of_factor(factor: Factor, box: Box, holding: bool, on_points: bool) -> Iterator[Exchange]:
    for element, weight in factor.terms:
        cycles = element.cycles()
        # Swaps that happen together link the same points as separate ones, but generate fewer elements.
        fits = (on_points or len(cycles) < 2) if holding else len(factor.terms) == 1
        if not fits or not box[weight].steady or any(len(cycle) > 2 for cycle in cycles):
            raise _OtherMotion
        yield from (((first, second), holding) for first, second in cycles)


def _of_matrix(rows: Rows, holding: bool) -> Iterator[Exchange]:
    if not is_symmetric(rows) or set(row_sums(rows)) != {1}:
        raise _OtherMotion
    for point, row in enumerate(rows):
        own = next((entry for y, entry in row if y == point), Fraction(0))
        others = [(y, entry) for y, entry in row if y != point]
        averages = holding or own > 0
        if any(entry < 0 or not (averages or entry == 1) for _, entry in others) or (own < 0 and not holding):
            raise _OtherMotion
        yield from (((point, y), averages) for y, _ in others if point < y)
