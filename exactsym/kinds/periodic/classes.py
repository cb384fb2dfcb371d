"""Whether a permutation action symmetrizes, and which points get averaged together."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.groups.group import Group
from exactsym.groups.partition import block_numbers, orbits
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.steps import Factor, elements_of, factors_of


def split_class(group: Group, classes: list[list[int]]) -> list[int] | None:
    """The smallest class that is only part of an orbit of the group."""
    return min(_split_classes(group, classes), key=len, default=None)


def _split_classes(group: Group, classes: list[list[int]]) -> list[list[int]]:
    whole = {orbit[0]: len(orbit) for orbit in group.orbits}
    return [points for points in classes if whole.get(points[0]) != len(points)]


def decide_classes(draft: Draft, classes: list[list[int]]) -> None:
    """`classes` are the orbits of the mixing subgroup. The prefix must be plain weights."""
    schedule, group = draft.schedule, draft.schedule.group
    draft.classes = [list(map(group.points.label, points)) for points in classes]
    prefix, orbit_of = factors_of(schedule.prefix), block_numbers(group.orbits)
    budget = budgets.PREFIX_SHARES.start("following the prefix")
    for points in sorted(_split_classes(group, classes), key=len):
        try:
            shares = shares_after(points, prefix, budget)
        except LimitError as error:
            draft.skip([Figures.symmetrizes], str(error))
            return
        orbit = group.orbits[orbit_of[points[0]]]
        excess = [point for point, share in shares.items() if share > Fraction(1, len(orbit))]
        if excess:
            draft.answer("symmetrizes", False, _witness(draft, points, excess, len(classes)))
            return
    draft.answer("symmetrizes", True)


def shares_after(points: list[int], prefix: Sequence[Factor], budget: Budget) -> dict[int, Fraction]:
    """How much of each initial value is in this class's mean once the prefix has run."""
    shares = defaultdict(Fraction, dict.fromkeys(points, Fraction(1, len(points))))
    for factor in reversed(prefix):
        flows = [(x, y, w) for element, w in factor.weights.items() for x, y in element.moves.items()]
        budget.spend(len(flows))
        for source, target, amount in [(x, y, w * shares[x]) for x, y, w in flows if x in shares]:
            shares[source] -= amount
            shares[target] += amount
    return shares


def _witness(draft: Draft, points: list[int], ones: list[int], count: int) -> Witness:
    schedule, group = draft.schedule, draft.schedule.group
    names = group.points.phrase(points)
    if points in orbits(group.degree, elements_of(schedule.steps)):
        verb, when = (
            "exchanges" if len(points) == 1 else "exchange",
            (" after the prefix" if schedule.prefix else ""),
        )
        text = (
            f"N{names[1:]} never {verb} with the rest{when}, so the values settle in {count:,} separate "
            "classes. Add a link that joins them to the rest."
        )
    else:
        text = (
            f"What starts at {names} moves around but is never averaged with the rest; {count:,} classes "
            "stay apart. Let the steps hold some weight on e (alpha below 1)."
        )
    marked = set(ones)
    state = [str(int(x in marked)) for x in range(group.degree) for _ in range(schedule.action.components)]
    return Witness("classes", text, {"state": state})
