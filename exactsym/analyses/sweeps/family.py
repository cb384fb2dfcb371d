"""The schedules that one symbolic parameter gives, and the cells on which their supports stay the same."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactsym.exact.algebraic import Algebraic
from exactsym.exact.formulas import Formula, Operation
from exactsym.exact.polynomials import Ratio, univariate
from exactsym.exact.spans import Span
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step, factors_of


def every_factor(steps: Iterable[Step]) -> list[Factor]:
    return factors_of(outcome for step in steps for _, outcome in step.outcomes)


def with_factors(steps: Iterable[Step], change: Callable[[Factor], Factor]) -> list[Step]:
    """The steps, with each factor changed, those of random choices too."""
    return [
        replace(
            step,
            factors=tuple(map(change, step.factors)),
            choices=tuple((chance, with_factors([choice], change)[0]) for chance, choice in step.choices),
        )
        for step in steps
    ]


def _divisors(formula: Formula) -> Iterator[Formula]:
    if isinstance(formula, Operation):
        if formula.symbol == "/":
            yield formula.operands[1]
        for operand in formula.operands:
            yield from _divisors(operand)


class Family:
    """`cells` are in order. On each, every weight keeps one sign; `valid` lists those with convex weights."""

    cells: list[Span]
    valid: list[Span]

    def __init__(self, schedule: Schedule, name: str) -> None:
        self.schedule, self.name = schedule, name
        self.notes = list(schedule.notes)
        self._ratios: dict[Formula, Ratio] = {}
        self.cells, self.valid = self._cut()

    def ratio(self, weight: Formula) -> Ratio:
        if weight not in self._ratios:
            self._ratios[weight] = Ratio.of_formula(weight, [self.name])
        return self._ratios[weight]

    def excess(self, factor: Factor) -> Ratio:
        """The sum of the weights, less 1."""
        return sum((self.ratio(weight) for _, weight in factor.terms), self.ratio(Fraction(-1)))

    def _sign_polynomial(self, weight: Formula) -> Any:
        return univariate(self.ratio(weight).top * self.ratio(weight).bottom)

    def _cut(self) -> tuple[list[Span], list[Span]]:
        factors = [
            factor for factor in every_factor(self.schedule.prefix + self.schedule.steps) if factor.names
        ]
        distinct = {tuple(weight for _, weight in factor.terms): factor for factor in factors}
        weights = {weight for row in distinct for weight in row}
        signs = [self._sign_polynomial(weight) for weight in weights]
        # A value at which the file's own formula divides by 0 is not valid, even if the zero cancels.
        poles = [univariate(self.ratio(divisor).top) for weight in weights for divisor in _divisors(weight)]
        sums = [univariate(self.excess(factor).top) for factor in distinct.values()]

        def is_valid(point: Algebraic) -> bool:
            if any(map(point.is_root_of, poles)) or not all(map(point.is_root_of, sums)):
                return False
            return all(point.sign_of(sign) >= 0 for sign in signs)

        valid = [cell for cell in Span().cut(Span().roots(signs + poles + sums)) if is_valid(cell.sample)]
        if not all(excess.is_zero() for excess in sums):
            self.notes.append(
                f"Some step's weights sum to 1 only at single values of {self.name}, if at any."
            )
        return valid, valid

    def member(self, point: Algebraic) -> Schedule | None:
        """The schedule at a valid value. At an irrational one, rational weights with the same supports."""

        def fixed(factor: Factor) -> Factor:
            if not factor.names:
                return factor
            if point.rational is not None:
                return Factor.of((g, self.ratio(weight).at(point.lo)) for g, weight in factor.terms)
            support = [g for g, weight in factor.terms if point.sign_of(self._sign_polynomial(weight))]
            return Factor.of((g, Fraction(1, len(support))) for g in support)

        schedule = self.schedule
        return schedule.replace(
            steps=with_factors(schedule.steps, fixed), prefix=with_factors(schedule.prefix, fixed)
        )
