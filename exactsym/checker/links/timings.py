"""The times at which links may fail: when they cannot matter, and which of them stand for all."""

from collections.abc import Iterator
from itertools import product

from ..audit import Allowance
from ..families.rigid import is_plain
from ..model import Schedule
from ..rates.rounds import keeps_the_sum
from ..reading import require
from .damage import Timing
from .exchanges import Link, links_of


def keeps_the_average(schedule: Schedule, failed: list[Link], work: Allowance) -> bool:
    """Whether each step does, whichever of these links are gone. Weights on the group always do."""
    return all(
        keeps_the_sum([each], len(rows), work) and all(rows[x].get(y) == rows[y].get(x) for x, y in failed)
        for step in schedule.prefix + schedule.steps
        for _, each in step.outcomes
        if (rows := each.matrix)
    )


def timings_in(schedule: Schedule, failed: list[Link], count: int) -> Iterator[Timing]:
    """All that the first `count` steps can tell apart. The time `count` stands for any later one."""
    uses = ([now for now in range(count) if link in links_of(schedule.step_at(now))] for link in failed)
    return (dict(zip(failed, times, strict=True)) for times in product(*([*each, count] for each in uses)))


def timings(schedule: Schedule, failed: list[Link], work: Allowance) -> Iterator[Timing]:
    """Each link fails at a step that uses it, less than `dimension` periods after the one before.

    A longer wait is an affine combination of the shorter ones, by Cayley and Hamilton's theorem.
    """
    lead, period = len(schedule.prefix), len(schedule.steps)
    if schedule.claim == "uniform":
        # A link that outlasts the pass makes the case of a smaller set.
        return (
            each for each in timings_in(schedule, failed, lead + period) if lead + period not in each.values()
        )
    repeated = {link for step in schedule.steps for link in links_of(step)}
    require(
        repeated.isdisjoint(failed) or (schedule.order == "cyclic" and all(map(is_plain, schedule.steps))),
        "it is not proven to survive links that fail after the start",
    )
    dimension = schedule.group.degree if schedule.action["kind"] == "permutation" else schedule.group.order

    def extend(timing: dict[Link, int], now: int, last: Link) -> Iterator[Timing]:
        if len(timing) == len(failed):
            yield timing
        for link in (link for link in failed if link not in timing):
            # Links that fail together are taken in sorted order.
            for time in range(
                now + (link < last), max(now, lead) + dimension * period if link in repeated else lead
            ):
                work.spend(100)
                if link in links_of(schedule.step_at(time)):
                    yield from extend({**timing, link: time}, time, link)

    return extend({}, 0, (0, 0))
