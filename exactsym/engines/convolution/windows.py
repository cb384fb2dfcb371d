"""The least window T, and delta, over every start time."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.limits import MAX_STEPS, within
from exactsym.core.progress import task
from exactsym.core.resources import effort, require_memory
from exactsym.engines.convolution.backends import SYMMETRY_ORDER, listed_vector, progress
from exactsym.engines.convolution.cover import least_window
from exactsym.engines.convolution.estimate import LARGEST_ORDER, Plan, Timeline, plan, require_digits
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.orbit_vector import OrbitVector
from exactsym.engines.convolution.phases import distinct_starts
from exactsym.engines.convolution.product import MAX_FACTORS, factors_from
from exactsym.engines.convolution.symmetries import find_symmetry
from exactsym.jobs import on_cluster, run_jobs
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of

# Computed by default up to this order, with T times the period up to this many steps.
CHEAP_ORDER, CHEAP_STEPS = 40_320, 2_000
# Above so many entries in the tables of whole elements, the search for T is compiled.
PLAIN_SEARCH = 4_000_000


class _Limits:
    """Says whether windows of a length are affordable. Only the memory depends on the machine."""

    def __init__(self, schedule: Schedule, allowance: float) -> None:
        self._schedule, self._allowance = schedule, allowance
        self.timeline, self.starts = Timeline(schedule), distinct_starts(schedule)
        self._checked = 64 if schedule.group.order <= 200 else 0

    def require(self, length: int, purpose: str) -> tuple[Plan, int]:
        """The plan, and the bits of a numerator."""
        within(length, MAX_STEPS, "steps in a window")
        load = self.timeline.workload(self.starts, length)
        require_digits(load)
        within(int(load.factors) // len(self.starts), MAX_FACTORS, "factors in a window")
        chosen, cheap = plan(self._schedule.group, load), self._is_cheap(length)
        if not self._allowance and not (cheap and chosen.work <= budgets.PROMISED_WINDOWS.operations):
            raise LimitError(f"windows of {length:,} steps or more are too much work to compute by default")
        most = max(self._allowance, budgets.PROMISED_WINDOWS.operations if cheap else 0)
        chosen.require(most, purpose)
        return chosen, load.bits

    def _is_cheap(self, length: int) -> bool:
        schedule, order = self._schedule, self._schedule.group.order
        if order > CHEAP_ORDER * effort():
            return False
        if length * len(schedule.steps) <= CHEAP_STEPS:
            return True
        load = self.timeline.workload(range(len(schedule.prefix + schedule.steps)), length)
        return (order + 30) * load.terms * (1 + load.bits // 1500) <= budgets.WINDOWS_TO_CHECK.operations

    def searching(self, length: int) -> None:
        """Estimating takes time too, so look only each time that the length has grown by a quarter."""
        if length > self._checked:
            self._checked = length + length // 4
            group = self._schedule.group.name
            self.require(
                length, f"delta on {group} at T = {length:,} (the true T may be larger, and need more)"
            )


def window_and_delta(
    schedule: Schedule, window: int | None, exhaustive: bool, allowance: float = 0
) -> tuple[int, Fraction]:
    """`window`, or else the least one, and the least entry there. Assumption 5.1 must hold if none is given.

    Unless `exhaustive`, raises `LimitError` for work that is neither cheap nor within `allowance`.
    """
    group = schedule.group
    if not exhaustive and not allowance and group.order > CHEAP_ORDER * effort():
        raise LimitError("the group is too large to list cheaply")
    if group.order > LARGEST_ORDER:
        if exhaustive:
            require_memory(8 * group.order, f"listing {group.name}")
        raise LimitError(f"{group.name} is past the limit of {LARGEST_ORDER:,} elements for a listing")
    limits = _Limits(schedule, math.inf if exhaustive else allowance)
    starts = limits.starts
    if window is None:
        limits.searching(1)
        compiled = group.order * limits.timeline.workload(starts, 1).elements > PLAIN_SEARCH
        window = least_window(Listing(group), schedule, starts, compiled, limits.searching)
    chosen, bits = limits.require(window, f"delta for a window of {window:,} steps on {group.name}")
    least_weights = partial(_least_weights, schedule, window, chosen.compiled, bits)
    if not on_cluster() or len(starts) == 1:
        # On one machine the threads share one array, where processes would each need their own.
        return window, min(least_weights(starts))
    with task("Finding delta", len(starts)) as advance:
        found = []
        for weight in run_jobs(partial(_job, least_weights, chosen), starts):
            found.append(weight)
            advance(1)
    return window, min(found)


def window_by_symmetry(
    schedule: Schedule, window: int | None, allowance: float
) -> tuple[int, Fraction] | None:
    """As `window_and_delta`, if a symmetry keeps every step. The checker cannot repeat this."""
    group, steps = schedule.group, schedule.prefix + schedule.steps
    if group.order <= SYMMETRY_ORDER or not (symmetry := find_symmetry(group, steps)):
        return None
    vector, starts = OrbitVector(symmetry, factors_of(steps), whole=True), distinct_starts(schedule)

    def afford(length: int) -> None:
        within(length, MAX_STEPS, "steps in a window")
        one = vector.plan(factors_from(schedule, 0, length))
        one._replace(work=2 * len(starts) * one.work).require(allowance, f"delta on {group.name}")

    def cover_time(start: int) -> int:
        vector.restart()
        length = 0
        while vector.extremes().support < group.order:
            if length & (length + 1) == 0:
                afford(2 * length + 1)
            vector.apply(schedule.step_at(start + length).factors)
            length += 1
        return length

    def least_weight(start: int, length: int) -> Fraction:
        vector.restart()
        vector.apply(factors_from(schedule, start, length))
        support, least, _ = vector.extremes()
        return Fraction(least if support == group.order else 0, vector.denominator)

    window = window or max(map(cover_time, starts))
    afford(window)
    return window, min(least_weight(start, window) for start in starts)


def _least_weights(
    schedule: Schedule, window: int, compiled: bool, bits: int, starts: Sequence[int]
) -> Iterator[Fraction]:
    vector = listed_vector(schedule.group, compiled, bits)
    with task("Finding delta", len(starts)) as advance_starts:
        for start in starts:
            factors = factors_from(schedule, start, window)
            with progress(f"Convolving from time {start:,}", factors) as advance:
                vector.apply(factors, advance)
            yield Fraction(vector.extremes().least, vector.denominator)
            advance_starts(1)
            if start != starts[-1]:
                vector.restart()


def _job(least_weights: "partial[Iterator[Fraction]]", chosen: Plan, start: int) -> Fraction:
    chosen.require(math.inf, "a start time, on a worker of the cluster,")
    return min(least_weights([start]))
