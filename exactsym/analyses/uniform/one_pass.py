"""One pass, the prefix and then the period once, as a product of independent draws from the group."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.core.limits import MAX_RESULT_DIGITS, within
from exactsym.engines.convolution.means import mean_factor
from exactsym.groups.group import Group
from exactsym.groups.perm import Perm, RunningProduct
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step

# Whole-number weights on the places that some points are sent to.
Law = dict[tuple[int, ...], int]


@dataclass(frozen=True)
class Finding:
    """An answer. `hint` helps the checker; `text` and `facts` make the witness of a refutation."""

    holds: bool
    method: str
    text: str = ""
    facts: JsonObject = field(default_factory=dict)
    hint: JsonObject | None = None


class Draw:
    """A random element, with whole-number weights that add up to `total`."""

    def __init__(self, terms: list[tuple[Perm, int]]) -> None:
        self.terms = terms
        self.total = sum(weight for _, weight in terms)

    @cached_property
    def movers(self) -> dict[int, list[int]]:
        """For each point that some term moves, the numbers of those terms."""
        movers: defaultdict[int, list[int]] = defaultdict(list)
        for number, (element, _) in enumerate(self.terms):
            for point in element.moves:
                movers[point].append(number)
        return dict(movers)

    @cached_property
    def inverse(self) -> "Draw":
        return Draw([(element.inverse(), weight) for element, weight in self.terms])

    def push(self, law: Law, budget: Budget, most: int) -> Law | None:
        """The law after this draw has moved the points; None if it has more than `most` outcomes."""
        pushed: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for points, chance in law.items():
            moving = {number for point in points for number in self.movers.get(point, ())}
            budget.spend((len(moving) + 1) * (len(points) + 4 + chance.bit_length() // 1000))
            staying = self.total
            for number in moving:
                element, weight = self.terms[number]
                pushed[tuple(map(element.moves.get, points, points))] += chance * weight
                staying -= weight
            if staying:
                pushed[points] += chance * staying
            if len(pushed) > most:
                return None
        return pushed


class OnePass:
    """`factors` are in time order. One whose weights are not known is None, and `gap` then says why.

    A random step counts as one factor, its average. `skipped` numbers those that could not be averaged.
    """

    def __init__(self, schedule: Schedule) -> None:
        self.group: Group = schedule.group
        budget = budgets.AVERAGED_DRAW.start("averaging a random step")
        self.gap: str | None = None
        self.factors: list[Factor | None] = []
        self.skipped: list[int] = []
        for number, step in enumerate(schedule.prefix + schedule.steps):
            self.factors += self._factors_of(step, budget)
            if step.choices and self.factors[-1] is None:
                self.skipped.append(number)
        self.known = [factor for factor in self.factors if factor is not None]
        self.draws = [Draw(factor.scaled[0]) for factor in self.known]
        self.bits = sum((draw.total - 1).bit_length() for draw in self.draws)
        within(self.bits * 3 // 10, MAX_RESULT_DIGITS, "digits in the weights of one pass")

    def _factors_of(self, step: Step, budget: Budget) -> Sequence[Factor | None]:
        if step.unknown:
            self.gap = "a step is unknown"
            return [None]
        names = {name for _, each in step.outcomes for factor in each.factors for name in factor.names}
        if names:
            self.gap = f"the weights depend on {min(names)} (give it one value, as in --set {min(names)}=1/2)"
            return [None] if step.choices else [None if factor.names else factor for factor in step.factors]
        if not step.choices:
            return step.factors
        try:
            return [mean_factor(step, budget)]
        except LimitError as error:
            self.gap = str(error)
            return [None]

    @cached_property
    def centred(self) -> list[Draw | None]:
        """Draws that each may be the identity, and whose product is the pass up to one fixed element."""
        product, draws = RunningProduct(), list[Draw | None]()
        for factor in self.factors:
            if factor is None:
                draws.append(None)
                continue
            first = factor.support[0]
            undo = first.inverse()
            draws.append(Draw([(product.conjugate(undo * g), weight) for g, weight in factor.scaled[0]]))
            product.prepend(first)
        return draws

    def budget(self, units: int) -> Budget:
        """So many units of work, beyond what a few readings of the pass take."""
        size = sum(len(element.moves) + 1 for draw in self.draws for element, _ in draw.terms)
        return Budget(units + 20 * size, "the search for a short proof")
