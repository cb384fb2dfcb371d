"""Prefixes that are random or uncertain. The state symmetrizes only if it does after each that can occur."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any, NamedTuple

from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.families.cases import proof_of_symmetry
from exactsym.kinds.families.family import Family, Setting, default_setting, names_of
from exactsym.results.draft import Draft
from exactsym.schedules.steps import Step

MOST_CASES = 200
# A proof nests one list for each random step, and JSON readers limit the depth.
MOST_DEPTH = 40
MOST_STRETCHES = 8


class Pick(NamedTuple):
    """What one step of the prefix turns out to be."""

    draw: int
    setting: Setting


def is_plain(step: Step) -> bool:
    return not (step.choices or step.unknown or names_of(step))


def picked(family: Family, picks: list[Pick]) -> list[Step]:
    pairs = zip(family.schedule.prefix, picks, strict=True)
    return [family.fixed(step.outcomes[pick.draw][1], pick.setting) for step, pick in pairs]


def samples(family: Family) -> Iterator[list[Pick]]:
    """A few of the prefixes that can occur, to try as counterexamples."""
    prefix = family.schedule.prefix
    yield [Pick(0, default_setting(step)) for step in prefix]
    for end in (0, -1):
        for element in family.group.generators[:4]:
            ends = ({name: family.box.grid[name][end] for name in names_of(step)} for step in prefix)
            pairs = zip(prefix, ends, strict=True)
            yield [Pick(end % len(step.outcomes), element if step.unknown else at) for step, at in pairs]
            if not any(step.unknown for step in prefix):
                break


class Counterexample(Exception):
    def __init__(self, draws: list[int]) -> None:
        self.draws = draws


def prove_every_prefix(draft: Draft, subgroup: Subgroup) -> Any:
    """A tree that branches on the draws from the last step back, until what came before cannot matter.

    Raises `Counterexample` with draws for which no proof is found.
    """
    prefix = draft.schedule.prefix
    budget = Budget(MOST_CASES * effort(), "following every draw of the prefix")

    def grow(count: int, later: list[Step], draws: list[int], depth: int) -> Any:
        while count and is_plain(prefix[count - 1]):
            count, later, draws = count - 1, [prefix[count - 1], *later], [0, *draws]
        budget.spend(1)
        if proof := proof_of_symmetry(draft, later, subgroup):
            return proof
        if not count:
            raise Counterexample(draws)
        step = prefix[count - 1]
        if step.unknown or names_of(step) or depth == MOST_DEPTH:
            raise LimitError(f"it depends on what step {count} of the prefix does, in too many ways to list")
        branches = enumerate(step.choices)
        return [grow(count - 1, [each, *later], [k, *draws], depth + 1) for k, (_, each) in branches]

    return grow(len(prefix), [], [], 0)


def prove_prefix_exact(draft: Draft) -> dict[str, object] | None:
    """A plain stretch of the prefix that reaches the average by itself, so that nothing else matters."""
    prefix = draft.schedule.prefix
    stretches = groupby(range(len(prefix)), key=lambda time: is_plain(prefix[time]))
    for times in islice((list(times) for plain, times in stretches if plain), MOST_STRETCHES):
        steps = prefix[times[0] : times[-1] + 1]
        if proof := proof_of_symmetry(draft, steps, draft.schedule.group.subgroup([])):
            return {"by": "prefix", "first": times[0], "count": len(times), "case": proof}
    return None
