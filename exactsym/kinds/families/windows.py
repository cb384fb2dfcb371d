"""Every window of a family on a small group: its exact T, delta and epsilon."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from operator import add
from typing import NamedTuple

from exactsym.core.budgets import Budget
from exactsym.core.resources import require_memory
from exactsym.kinds.families.elements import Elements
from exactsym.kinds.families.family import Family, Setting, names_of
from exactsym.kinds.families.lassos import Deadlines, after
from exactsym.schedules.steps import Step

# A time, within the prefix and the first period; or, in a fair order, the deadlines.
Moment = int | Deadlines
# A moment, and which elements have weight.
State = tuple[Moment, bytes]


class Outcome(NamedTuple):
    """For each term of each factor, an index table and a numerator."""

    chance: Fraction
    factors: list[list[tuple[list[int], int]]]


class Windows:
    """Either chance or an adversary picks the supports, never both. Weights are listed by their inverses."""

    def __init__(self, family: Family, budget: Budget) -> None:
        self._family, self._budget = family, budget
        self._steps = family.schedule.prefix + family.schedule.steps
        self._lead, self._order = len(family.schedule.prefix), family.group.order
        self._held = 0
        budget.spend(self._order * family.group.degree)
        self._hold(self._order * (400 + 100 * family.group.degree))
        self._elements = Elements(family.group, budget)
        self._outcomes = cache(self._outcomes_of)
        self._spread = cache(self._spread_of)
        self._fresh: Moment = self._lead if family.cyclic else (family.span,) * len(family.schedule.steps)
        self._starts = list(range(len(self._steps))) if family.cyclic else [*range(self._lead), self._fresh]
        self._point = b"\1".ljust(self._order, b"\0")

    def _hold(self, size: int) -> None:
        self._held += size
        if (self._held - size) >> 26 != self._held >> 26:
            require_memory(self._held, "listing every window")

    def _turns(self, moment: Moment) -> Iterator[tuple[int, Moment]]:
        if isinstance(moment, int):
            yield moment, self._fresh if moment + 1 in (self._lead, len(self._steps)) else moment + 1
            return
        self._budget.spend(len(moment) ** 2)
        for step in range(len(moment)):
            if later := after(moment, step, self._family.span):
                yield self._lead + step, later

    def _outcomes_of(self, index: int, corners: bool) -> list[Outcome]:
        """With `corners`, at every corner of the step's parameters; else once for each smallest support."""
        family, step = self._family, self._steps[index]
        settings: Iterator[Setting] = family.box.points(names_of(step)) if corners else family.settings(step)
        fixed = (family.fixed(step, x) for x in (self._elements.elements if step.unknown else settings))
        return [self._outcome(chance, outcome) for each in fixed for chance, outcome in each.outcomes]

    def _outcome(self, chance: Fraction, step: Step) -> Outcome:
        self._budget.spend(200 * len(step.factors))
        scaled = (factor.scaled[0] for factor in step.factors)
        return Outcome(chance, [[(self._elements.times(g), w) for g, w in terms] for terms in scaled])

    def _spread_of(self, support: bytes, index: int) -> list[tuple[Fraction, bytes]]:
        results = []
        for chance, factors in self._outcomes(index, False):
            current = support
            for terms in factors:
                self._budget.spend(len(terms) * (self._order // 4 + 4))
                union = 0
                for table, _ in terms:
                    union |= int.from_bytes(bytes(map(current.__getitem__, table)))
                current = union.to_bytes(self._order)
            results.append((chance, current))
        self._hold(len(results) * (self._order + 150))
        return results

    def _next(self, state: State) -> Iterator[tuple[Fraction, State]]:
        for index, later in self._turns(state[0]):
            results = self._spread(state[1], index)
            self._budget.spend(len(results) * (12 + self._order // 100))
            yield from ((chance, (later, support)) for chance, support in results)

    def _layers(self, start: Moment) -> Iterator[dict[State, Fraction]]:
        """After each step, the states that have not covered the group, each with its chance."""
        layer = {(start, self._point): Fraction(1)}
        while True:
            grown: defaultdict[State, Fraction] = defaultdict(Fraction)
            for state, before in layer.items():
                for chance, later in self._next(state):
                    if 0 in later[1]:
                        grown[later] += before * chance if self._family.random else 0
            self._budget.spend(4 + sum(p.denominator.bit_length() // 100 for p in grown.values()))
            self._hold(300 * len(grown))
            yield (layer := grown)

    def _covered(self, layer: dict[State, Fraction]) -> Fraction:
        """The chance that the group is covered; against an adversary, 0 or 1."""
        return 1 - sum(layer.values(), Fraction(0)) if self._family.random else Fraction(not layer)

    def least(self) -> int:
        """T. Assumption 5.1 must hold."""
        runs = map(self._layers, self._starts)
        return max(next(k for k, layer in enumerate(run, 1) if self._covered(layer)) for run in runs)

    def _history(self, start: Moment, window: int) -> list[dict[State, Fraction]]:
        return [layer for _, layer in zip(range(window), self._layers(start), strict=False)]

    def chance(self, window: int) -> Fraction:
        """Epsilon: the least chance, over start times, that such a window covers the group."""
        return min(self._covered(self._history(start, window)[-1]) for start in self._starts)

    def floor(self, window: int) -> Fraction:
        """Delta: the least weight of any window that covers the group, at the corners of the intervals."""
        return min(self._floor_from(start, window) for start in self._starts)

    def _floor_from(self, start: Moment, window: int) -> Fraction:
        # Backwards, to find the states from which the group can no longer be covered in time.
        hopeless: list[set[State]] = []
        for layer in reversed(self._history(start, window)) if self._family.random else [{}] * window:
            lost = (s for s in layer if not hopeless or all(x in hopeless[-1] for _, x in self._next(s)))
            hopeless.append(set(lost))
        runs = {(start, tuple(self._point))}
        counts = [len(self._outcomes(index, True)) for index in range(len(self._steps))]
        branches = max(counts) if self._family.cyclic else sum(counts)
        for lost_now in reversed(hopeless):
            entry = 50 + sum(next(iter(runs))[1]).bit_length() // 7
            needed = self._held + len(runs) * (branches + 1) * (self._order + 4) * entry
            if needed >> 26:
                require_memory(needed, "listing every window")
            runs = {
                (later, numerators)
                for moment, before in runs
                for index, later in self._turns(moment)
                for numerators in (self._convolved(before, each) for each in self._outcomes(index, True))
                if (later, bytes(map(bool, numerators))) not in lost_now
            }
        return min(Fraction(min(numerators), sum(numerators)) for _, numerators in runs)

    def _convolved(self, numerators: tuple[int, ...], outcome: Outcome) -> tuple[int, ...]:
        """In lowest terms, so that equal weights are followed only once."""
        lengths = (max(weight for _, weight in terms).bit_length() for terms in outcome.factors)
        bits = sum(numerators).bit_length() + sum(lengths)
        # Long products and divisors take quadratic time.
        words = 1 + bits // 500 + (bits // 1500) ** 2
        for terms in outcome.factors:
            self._budget.spend(len(terms) * (self._order // 2 + 6) * words)
            total = [0] * self._order
            for table, weight in terms:
                total = list(map(add, total, [weight * numerators[source] for source in table]))
            numerators = tuple(total)
        divisor = math.gcd(*numerators)
        return tuple(numerator // divisor for numerator in numerators)
