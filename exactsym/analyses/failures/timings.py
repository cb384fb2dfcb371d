"""The times at which links may fail: when they cannot matter, and which of them stand for all."""

from collections.abc import Iterator, Sequence
from itertools import product

from exactsym.analyses.failures.damage import Link, Timing, links_of, step_at
from exactsym.kinds.families.prefixes import is_plain
from exactsym.schedules.matrix_step import column_sums
from exactsym.schedules.schedule import Schedule


def keeps_the_average(schedule: Schedule, failed: Sequence[Link]) -> bool:
    """Whether each step does, whichever of these links are gone. Weights on the group always do."""
    outcomes = (each for step in schedule.prefix + schedule.steps for _, each in step.outcomes)
    return all(
        set(column_sums(rows)) == {1} and all(dict(rows[x]).get(y) == dict(rows[y]).get(x) for x, y in failed)
        for rows in (each.matrix for each in outcomes if each.matrix)
    )


def timings_are_complete(schedule: Schedule, failed: Sequence[Link]) -> bool:
    """Whether `timings` stands for all times. It does not if the steps before a failure vary."""
    unused = set(failed).isdisjoint(link for step in schedule.steps for link in links_of(step))
    fixed = schedule.order == "cyclic" and all(map(is_plain, schedule.steps))
    return schedule.claim == "uniform" or unused or fixed


def timings(schedule: Schedule, failed: Sequence[Link]) -> Iterator[Timing]:
    """Each link fails at a step that uses it, soon enough after the last (Cayley and Hamilton)."""
    lead, period = len(schedule.prefix), len(schedule.steps)
    if schedule.claim == "uniform":
        times = product(*(_uses(schedule, link, range(lead + period)) for link in failed))
        return (dict(zip(failed, each, strict=True)) for each in times)
    periods = schedule.group.degree if schedule.action.kind == "permutation" else schedule.group.order
    if not timings_are_complete(schedule, failed):
        periods = int(schedule.order == "cyclic")
    repeated = {link for step in schedule.steps for link in links_of(step)}

    def extend(timing: dict[Link, int], last: tuple[int, Link]) -> Iterator[Timing]:
        if len(timing) == len(failed):
            yield timing
        for link in (link for link in failed if link not in timing):
            end = max(last[0], lead) + periods * period if link in repeated else lead
            for time in _uses(schedule, link, range(last[0] + (link < last[1]), end)):
                yield from extend({**timing, link: time}, (time, link))

    return extend({}, (0, (0, 0)))


def timings_in_prefix(schedule: Schedule, failed: Sequence[Link]) -> Iterator[Timing]:
    """All that the prefix can tell apart."""
    lead = len(schedule.prefix)
    times = product(*([*_uses(schedule, link, range(lead)), lead] for link in failed))
    return (dict(zip(failed, each, strict=True)) for each in times)


def _uses(schedule: Schedule, link: Link, times: range) -> Iterator[int]:
    return (time for time in times if link in links_of(step_at(schedule, time)))
