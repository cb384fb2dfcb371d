"""Every window of a family on a listed group. Chance or an adversary picks the supports, never both."""

import math
from fractions import Fraction
from typing import Any

from ..audit import Allowance
from ..convolution import Listed, denominator_of
from ..model import Step
from .family import Family, applying, elements_of, names_of, weights_in


class Walk:
    """A state is a moment (a time, or the deadlines of a fair order) with a support or with numerators."""

    def __init__(self, family: Family, work: Allowance) -> None:
        self.family, self.work, self.listed = family, work, Listed(family.group, work)
        self.lead = len(family.schedule.prefix)
        self.fresh: Any = self.lead if family.cyclic else (family.span,) * len(family.cores)
        self.starts = list(range(len(family.steps))) if family.cyclic else [*range(self.lead), self.fresh]
        self._outcomes: dict[tuple[int, bool], list[tuple[Fraction, Step]]] = {}
        self._moves: dict[Any, list[tuple[Fraction, Any]]] = {}

    def affine(self, step: Step) -> bool:
        names = ([x for f in each.factors for x in names_of(w for _, w in f)] for _, each in step.outcomes)
        unshared = all(len(each) == len(set(each)) for each in names)
        return unshared and all(self.family.box[weight].affine for weight in weights_in(step))

    def outcomes(self, index: int, corners: bool) -> list[tuple[Fraction, Step]]:
        family, step = self.family, self.family.steps[index]
        if (index, corners) not in self._outcomes:
            names = names_of(weights_in(step)) if corners else family.unsteady_names(step)
            options = [family.fixed(step, point) for point in family.box.points(names)]
            if step.unknown:
                options = [applying(element, step) for element in elements_of(family.group, self.work)]
            self._outcomes[index, corners] = [pair for option in options for pair in option.outcomes]
        return self._outcomes[index, corners]

    def after(self, moment: Any, numerators: Any, corners: bool) -> list[tuple[Fraction, Any]]:
        """With `corners` the numerators, in lowest terms; without, only which of them are positive."""
        if isinstance(moment, int):
            turns = [
                (moment, self.fresh if moment + 1 in (self.lead, len(self.family.steps)) else moment + 1)
            ]
        else:
            self.work.spend(5 * len(moment) ** 2)
            turns = [(self.lead + step, later) for step, later in self.family.turns(moment)]
        states = []
        for index, later in turns:
            if (index, numerators, corners) not in self._moves:
                self._moves[index, numerators, corners] = [
                    (chance, self._convolved(numerators, outcome, corners))
                    for chance, outcome in self.outcomes(index, corners)
                ]
            states += [(p, (later, each)) for p, each in self._moves[index, numerators, corners]]
        self.work.spend(len(states) * (40 + len(numerators) // 10))
        return states

    def _convolved(self, numerators: Any, outcome: Step, exact: bool) -> Any:
        bits = sum(numerators).bit_length() + sum(denominator_of(f).bit_length() for f in outcome.factors)
        words = 1 + bits // 500 + (bits // 3000) ** 2
        self.work.spend(2 * (len(numerators) + 30) * len(weights_in(outcome)) * words)
        result = self.listed.convolve(list(numerators), outcome.factors)[0]
        divisor = math.gcd(*result)
        return tuple(x // divisor for x in result) if exact else bytes(map(bool, result))

    def supports(self, start: Any, window: int) -> list[dict[Any, Fraction]]:
        """The start, and after each step the states that do not cover the group, with their chances."""
        self.work.spend(10 * window)
        layers = [{(start, bytes(self.listed.at_identity)): Fraction(1)}]
        for _ in range(window):
            layers.append({})
            for state, before in layers[-2].items():
                self.work.spend(before.denominator.bit_length() // 10)
                for chance, later in self.after(state[0], state[1], False):
                    if 0 in later[1]:
                        layers[-1][later] = layers[-1].get(later, 0) + before * chance * self.family.random
        return layers

    def covered(self, layer: dict[Any, Fraction]) -> Fraction:
        return Fraction(1 - sum(layer.values()) if self.family.random else not layer)

    def least_weight(self, layers: list[dict[Any, Fraction]]) -> Fraction:
        """Over the windows that cover the group. A run is dropped once it is too late for that."""
        lost = [set(layers[-1])]
        for layer in layers[-2:0:-1]:
            lost.append({s for s in layer if all(x in lost[-1] for _, x in self.after(s[0], s[1], False))})
        runs = {(moment, tuple(support)) for moment, support in layers[0]}
        for too_late in lost[::-1]:
            states = (state for moment, before in runs for _, state in self.after(moment, before, True))
            runs = {state for state in states if (state[0], bytes(map(bool, state[1]))) not in too_late}
        return min(Fraction(min(numerators), sum(numerators)) for _, numerators in runs)
