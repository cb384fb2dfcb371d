"""The distances of p(t) from uniform, for t from 0."""

from collections.abc import Sequence
from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.engines.convolution import backends
from exactsym.engines.convolution.distances import Distances, measure
from exactsym.engines.convolution.estimate import Plan
from exactsym.engines.convolution.product import factors_from, steps_from, window_load
from exactsym.engines.convolution.tally import Vector
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of

FIRST_HORIZON = 32


def distances(
    schedule: Schedule, steps: int, known: Sequence[Distances] = (), until: Fraction | None = None
) -> list[Distances]:
    """A row for each `t` up to `steps`, or up to the first with a total variation of at most `until`.

    `known` are the first rows, if they have been measured before.
    """
    load, order = window_load(schedule, 0, steps), schedule.group.order
    # Each row's fractions are reduced, kept and printed, whatever the back end.
    bits, count = load.bits + order.bit_length(), steps + 1
    table = Plan(False, count * (300_000 + bits**2 / 40), count * (3000 + 5 * bits))
    table.require(budgets.LISTED_WEIGHTS.operations, f"a table of {steps:,} steps")
    window = steps_from(schedule, 0, steps)
    factors = factors_of(window)

    def work(vector: Vector) -> list[Distances]:
        rows = list(known) or [measure(vector, order)]
        with backends.progress("Measuring", factors) as advance:
            vector.apply(factors_from(schedule, 0, len(rows) - 1), advance)
            while len(rows) <= steps and (until is None or rows[-1].total_variation > until):
                vector.apply(schedule.step_at(len(rows) - 1).factors, advance)
                rows.append(measure(vector, order))
        return rows

    return backends.run(work, schedule.group, window, load, scans=count - len(known))


def distances_until(schedule: Schedule, epsilon: Fraction) -> list[Distances]:
    """The rows up to the mixing time. The horizon doubles, so that each run can be estimated first."""
    rows: list[Distances] = []
    horizon = FIRST_HORIZON
    while not rows or rows[-1].total_variation > epsilon:
        try:
            rows = distances(schedule, horizon, rows, epsilon)
        except LimitError as error:
            so_far = f"it has not mixed after {len(rows) - 1:,} steps, and " if rows else ""
            error.args = (f"{so_far}{error}; --steps N gives the first N steps",)
            raise
        horizon *= 2
    return rows
