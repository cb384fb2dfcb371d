"""Random steps replaced by their means. The steps are independent, so the mean of q(t,T) is their product."""

from collections import defaultdict
from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step


def mean_factor(step: Step, budget: Budget) -> Factor:
    """The law of the element that a random step applies."""
    terms: list[tuple[Perm, Fraction]] = []
    for chance, choice in step.choices:
        law = {IDENTITY: chance}
        for factor in choice.factors:
            budget.spend(len(factor.terms) * sum(len(element.moves) + 4 for element in law))
            earlier, law = law, defaultdict(Fraction)
            for element, weight in factor.weights.items():
                for other, share in earlier.items():
                    law[element * other] += weight * share
        terms += law.items()
    return Factor.of(terms)


def mean_schedule(schedule: Schedule) -> Schedule:
    def mean(step: Step) -> Step:
        if not step.choices:
            return step
        return Step((mean_factor(step, budgets.SPARSE_WEIGHTS.start("averaging a random step")),))

    return schedule.replace(prefix=list(map(mean, schedule.prefix)), steps=list(map(mean, schedule.steps)))
