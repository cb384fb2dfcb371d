"""What is known of a schedule's steps, whatever is drawn or chosen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from exactsym.exact.formulas import Formula, names_in
from exactsym.exact.rationals import exact_text
from exactsym.groups.perm import IDENTITY, Perm, RunningProduct
from exactsym.kinds.families.box import Box
from exactsym.kinds.periodic.mixing_subgroup import support_differences
from exactsym.schedules.schedule import Schedule, is_random
from exactsym.schedules.steps import Factor, Step

# For each outcome of a step, for each of its factors, some elements that have weight.
Supports = list[list[list[Perm]]]
# What is chosen at one step: values of parameters, or the element that an unknown step applies.
Setting = Mapping[str, Fraction] | Perm


class Family:
    """Building one validates the interval weights."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.group = schedule, schedule.group
        self.box = Box(schedule)
        self.cyclic = schedule.window is None or len(schedule.steps) == 1
        # Every step of the period occurs in any so many steps.
        self.span = len(schedule.steps) if self.cyclic else schedule.window or 0
        self.random = is_random(schedule)

    @cached_property
    def cores(self) -> list[Supports]:
        """For each step of the period, the elements whose weights are steady."""
        return [
            [
                [[g for g, weight in factor.terms if self.box[weight].steady] for factor in outcome.factors]
                for _, outcome in step.outcomes
            ]
            for step in self.schedule.steps
        ]

    @cached_property
    def opaque(self) -> list[bool]:
        """For each step of the period, whether it or a factor of it has no element that is sure of weight."""
        pairs = zip(self.schedule.steps, self.cores, strict=True)
        return [step.unknown or not all(map(all, core)) for step, core in pairs]

    @cached_property
    def lazy(self) -> bool:
        """Whether every factor of the period is sure to hold weight on e."""
        factors = (factor for core in self.cores for outcome in core for factor in outcome)
        return not any(self.opaque) and all(factor[0].is_identity for factor in factors)

    @cached_property
    def abelian(self) -> bool:
        # Generators that share no point commute, and a product of many parts has mostly such pairs.
        movers = defaultdict(list)
        for generator in self.group.generators:
            for point in generator.moves:
                movers[point].append(generator)
        sharing = {tuple(generators) for generators in movers.values()}
        return all(a * b == b * a for generators in sharing for a, b in combinations(generators, 2))

    @cached_property
    def has_core(self) -> bool:
        """Whether the cores have one mixing subgroup, which that of every run contains."""
        return self.lazy or (self.cyclic and not any(self.opaque)) or self.abelian

    @cached_property
    def rigid(self) -> bool:
        """Whether one subgroup decides every run."""
        return self.has_core and not (self.box.grid and any(map(self.unsteady_names, self.schedule.steps)))

    def unsteady_names(self, step: Step) -> set[str]:
        """The parameters that can take an element out of this step's support."""
        unsteady = (weight for weight in weights_of(step) if not self.box[weight].steady)
        return {name for weight in unsteady for name in names_in(weight)}

    def settings(self, step: Step) -> Iterator[dict[str, Fraction]]:
        """Values that give a known step each of its smallest supports."""
        return self.box.points(self.unsteady_names(step))

    def fixed(self, step: Step, setting: Setting) -> Step:
        """The step with plain weights. It stays random if it was."""
        if isinstance(setting, Perm):
            return Step((Factor(((setting, Fraction(1)),)),))
        if not self.box.grid:
            return step
        choices = tuple((chance, self.fixed(choice, setting)) for chance, choice in step.choices)
        return replace(step, factors=tuple(self.box.at(f, setting) for f in step.factors), choices=choices)


def weights_of(step: Step) -> Iterator[Formula]:
    return (w for _, outcome in step.outcomes for factor in outcome.factors for _, w in factor.terms)


def names_of(step: Step) -> set[str]:
    return {name for weight in weights_of(step) for name in names_in(weight)}


def default_setting(step: Step) -> Setting:
    return IDENTITY if step.unknown else {}


def setting_to_json(setting: Setting) -> Any:
    if isinstance(setting, Perm):
        return setting.to_json()
    return {name: exact_text(value) for name, value in sorted(setting.items())}


def supports_of(step: Step) -> Supports:
    return [[factor.support for factor in outcome.factors] for _, outcome in step.outcomes]


def differences(steps: Iterable[Supports]) -> tuple[list[Perm], list[Perm]]:
    """The mixing subgroup's seeds, and generators of all the products of first elements over the steps.

    Differences between two outcomes are no seeds: only one of the two happens. The last conjugator is the
    product along the first outcomes.
    """
    product, seeds, conjugators = RunningProduct(), [], []
    for outcomes in steps:
        parts = [support_differences(outcome) for outcome in outcomes]
        first = parts[0][1]
        for own, other in parts:
            seeds += [product.conjugate(seed) for seed in own]
            if other != first:
                conjugators.append(product.conjugate(first.inverse() * other))
        product.prepend(first)
    return seeds, [*conjugators, product.value()]
