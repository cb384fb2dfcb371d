"""The mixing table of a schedule: exact distances, with Theorem 5.1's bound beside them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, repeat
from typing import NamedTuple

from exactsym.core import budgets
from exactsym.core.errors import InputError, LimitError, MemoryLimitError
from exactsym.engines.convolution.means import mean_schedule
from exactsym.engines.convolution.table import MixingRow, MixingTable
from exactsym.engines.convolution.trajectory import distances, distances_until
from exactsym.engines.convolution.windows import window_and_delta, window_by_symmetry
from exactsym.kinds.periodic.mixing_subgroup import differences
from exactsym.results.request import Request
from exactsym.schedules.horizons import stretch
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of

# Shown, after the prefix, of a schedule that is not known to mix.
SAMPLE_STEPS = 20
# Steps that change may mix ever more slowly, so the search for their mixing time ends.
CHANGING_STEPS = (32, 128)

MEAN_NOTE = (
    "The steps are random, so every figure is of the mean of p(t): the law of the random product. "
    "One run may stay much farther from uniform; certify decides whether runs converge."
)


class _Theorem(NamedTuple):
    """What is known of Theorem 5.1's constants. `trivial`: the bound is 1 in every row."""

    window: int | None = None
    delta: Fraction | None = None
    note: str | None = None
    trivial: bool = False

    def bounds(self, order: int) -> Iterator[Fraction | None]:
        """`(1 - order * delta) ^ floor(t / T)`, for each `t`."""
        if self.window is None or self.delta is None:
            return repeat(Fraction(1) if self.trivial else None)
        contraction, window = 1 - order * self.delta, self.window
        return (bound for power in count() for bound in repeat(contraction**power, window))


def mixing_table(schedule: Schedule, steps: int | None, epsilon: Fraction, request: Request) -> MixingTable:
    """With no `steps`, it goes on to the mixing time."""
    if problem := schedule.kind.traits.no_single_law:
        raise InputError(problem)
    if not schedule.kind.traits.repeats:
        return _changing_table(schedule, steps, epsilon, request)
    notes = list(schedule.notes)
    if schedule.kind is Kind.RANDOM:
        schedule = mean_schedule(schedule)
        notes.append(MEAN_NOTE)
    if schedule.varying:
        name = min(schedule.varying)
        raise InputError(f"mixing needs one value of {name}; give it, as in --set {name}=1/2")
    group, holds = schedule.group, _assumption_holds(schedule)
    # What the user asked for may be refused, and that should happen before the table's work.
    asked = request.exhaustive or request.window is not None
    theorem = _theorem(schedule, holds, request, spread=True) if asked else None
    if steps is not None:
        found = distances(schedule, steps)
    elif holds:
        found = distances_until(schedule, epsilon)
    else:
        found = distances(schedule, len(schedule.prefix) + SAMPLE_STEPS)
    theorem = theorem or _theorem(schedule, holds, request, spread=found[-1].support == group.order)
    bounds = theorem.bounds(group.order)
    rows = tuple(MixingRow(t, *row, next(bounds)) for t, row in enumerate(found))
    mixed = next((row.t for row in rows if row.total_variation <= epsilon), None)
    # The weights stay on one coset of a proper subgroup, and so at least 1/2 from uniform.
    never = holds is False and not schedule.prefix and epsilon < Fraction(1, 2)
    if never:
        notes.append("No mixing time: the weights stay on at most half of the group at every step.")
    elif mixed is None:
        further = "take more steps" if holds else "it may never be"
        notes.append(
            f"No mixing time: the total variation is not down to epsilon by the last row; {further}."
        )
    notes += [theorem.note] if theorem.note else []
    constants = (theorem.window, theorem.delta)
    return MixingTable(
        schedule.title, group.name, group.order, rows, epsilon, mixed, *constants, tuple(notes), never
    )


def _changing_table(
    schedule: Schedule, steps: int | None, epsilon: Fraction, request: Request
) -> MixingTable:
    if request.window is not None and schedule.horizon is None:
        raise InputError("the windows differ at every start, so no one delta bounds them; leave out --window")
    for length in CHANGING_STEPS if steps is None else [steps]:
        found = distances(stretch(schedule, 0, length), length, until=epsilon if steps is None else None)
        if found[-1].total_variation <= epsilon:
            break
    rows = tuple(MixingRow(t, *row, None) for t, row in enumerate(found))
    mixed = next((row.t for row in rows if row.total_variation <= epsilon), None)
    notes = [*schedule.notes, "No bound from Theorem 5.1: the steps change with time."]
    if mixed is None:
        notes.append("No mixing time: the total variation is not down to epsilon by the last row.")
    group = schedule.group
    return MixingTable(
        schedule.title, group.name, group.order, rows, epsilon, mixed, None, None, tuple(notes)
    )


def _assumption_holds(schedule: Schedule) -> bool | None:
    seeds, period = differences(factors_of(schedule.steps))
    subgroup = schedule.group.subgroup(seeds, [period])
    if subgroup.order is not None:
        return subgroup.order == schedule.group.order
    return False if any(map(subgroup.excludes, schedule.group.generators)) else None


def _theorem(schedule: Schedule, holds: bool | None, request: Request, spread: bool) -> _Theorem:
    """`spread` is False if the last row misses some element. Then T is past it, and worth little work."""
    if not holds:
        reason = "fails (certify says why)" if holds is False else "is not decided within the limit on work"
        return _Theorem(note=f"No bound from Theorem 5.1: Assumption 5.1 {reason}.")
    allowance = budgets.LISTED_WEIGHTS.operations if spread else 0
    try:
        most = math.inf if request.exhaustive else allowance
        found = window_by_symmetry(schedule, request.window, most) if spread else None
        window, delta = found or window_and_delta(schedule, request.window, request.exhaustive, allowance)
    except LimitError as error:
        if request.exhaustive or request.window is not None or isinstance(error, MemoryLimitError):
            raise
        if spread:
            return _Theorem(note=f"No bound from Theorem 5.1: {error}.")
        note = "T and delta are not computed. T is past the last row, so Theorem 5.1's bound is still 1."
        return _Theorem(note=note, trivial=True)
    short = f"A window of {window} is too short: some weight is still 0, so the bound stays at 1."
    return _Theorem(window, delta, None if delta else short)
