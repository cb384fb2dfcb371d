"""Start times whose windows differ only by a renaming of the points.

A renaming that takes each step of the period to the one `d` later takes q(t,T) to q(t+d,T), weight for
weight. Both lie on the group, so both have the same size of support and the same least weight, whether or
not the renaming belongs to the group. A search finds it and a direct comparison proves it.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step, elements_of

SEARCH_POINTS = 64
# Below this order, computing a window costs less than the search.
SEARCH_ORDER = 500

# For each pair of points: the steps and weights of the elements that take the first to the second.
Links = dict[tuple[int, int], Hashable]


def distinct_starts(schedule: Schedule) -> list[int]:
    """Start times that stand for all of them."""
    prefix, period = list(schedule.prefix), schedule.steps
    # A prefix that ends as the period does has already begun to repeat.
    repeated = 0
    while prefix and prefix[-1] == period[(-1 - repeated) % len(period)]:
        prefix.pop()
        repeated += 1
    return list(range(len(prefix) + least_shift(period, search=schedule.group.order >= SEARCH_ORDER)))


def least_shift(period: Sequence[Step], search: bool = True) -> int:
    """The least `d` for which a renaming is found. Such shifts form a group, so it divides the period."""
    budget, forms = budgets.EQUAL_PHASES.start("the search"), [_form(step, IDENTITY) for step in period]
    for shift in (d for d in range(1, len(period)) if len(period) % d == 0):
        wanted = forms[shift:] + forms[:shift]
        if forms == wanted:
            return shift
        try:
            for renaming in _renamings(period, shift, budget) if search else ():
                if all(_form(step, renaming) == form for step, form in zip(period, wanted, strict=True)):
                    return shift
        except LimitError:
            search = False
    return len(period)


def _form(step: Step, renaming: Perm) -> Hashable:
    """The step with its points renamed. Factors on points apart commute, so their order does not count."""
    factors = [frozenset((h.conjugated(renaming), weight) for h, weight in f.terms) for f in step.factors]
    return frozenset(factors) if _commutes(step) else tuple(factors)


def _commutes(step: Step) -> bool:
    moved = [{point for element in factor.support for point in element.moves} for factor in step.factors]
    return sum(map(len, moved)) == len(set().union(*moved))


def _links(period: Sequence[Step], shift: int, budget: Budget) -> Links:
    found: defaultdict[tuple[int, int], Counter[Hashable]] = defaultdict(Counter)
    for time in range(len(period)):
        step = period[(time + shift) % len(period)]
        ordered = not _commutes(step)
        for place, factor in enumerate(step.factors):
            for element, weight in factor.terms:
                budget.spend(1 + len(element.moves))
                for link in element.moves.items():
                    found[link][time, place * ordered, weight, len(element.moves)] += 1
    return {link: frozenset(counts.items()) for link, counts in found.items()}


def _renamings(period: Sequence[Step], shift: int, budget: Budget) -> Iterator[Perm]:
    """The renamings that keep every link, by backtracking."""
    before, after = _links(period, 0, budget), _links(period, shift, budget)
    points = list(dict.fromkeys(point for link in before for point in link))
    if len(points) > SEARCH_POINTS or Counter(before.values()) != Counter(after.values()):
        return

    comparison = sum(1 + len(element.moves) for element in elements_of(period))

    def extend(images: dict[int, int]) -> Iterator[Perm]:
        if len(images) == len(points):
            budget.spend(comparison)
            yield Perm({x: y for x, y in images.items() if x != y})
            return
        x = points[len(images)]
        for y in (point for point in points if point not in images.values()):
            budget.spend(1 + len(images))
            if all(
                before.get((x, u)) == after.get((y, v)) and before.get((u, x)) == after.get((v, y))
                for u, v in images.items()
            ):
                yield from extend({**images, x: y})

    yield from extend({})
