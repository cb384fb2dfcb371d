"""The box of interval parameters: the weights must be convex all over it, and each gets a floor."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise, product
from typing import NamedTuple

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, located, quoted
from exactsym.core.resources import effort
from exactsym.exact.formulas import Formula, formula_text, names_in, substitute
from exactsym.exact.rationals import exact_text, readable
from exactsym.kinds.families.quotients import Cell, Quotient, quotient_of, terms_of
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor

CUTS_FOR_EACH = 24
_PURPOSE = "proving that no weight is ever negative"


class Range(NamedTuple):
    """What one weight does over the box.

    A `steady` weight is at least `floor` everywhere. Another is, wherever it is positive at the nearest
    point of the grid. An `affine` one has degree 1 at most in each parameter.
    """

    floor: Fraction
    steady: bool
    affine: bool
    always_zero: bool = False


class Box:
    """`grid` cuts each interval so that no weight has a negative Bernstein coefficient in any cell."""

    def __init__(self, schedule: Schedule) -> None:
        self.grid: dict[str, list[Fraction]] = {}
        for name, ends in schedule.varying.items():
            if ends is None:
                raise InputError(f"{name} has no value; give it one, as in --set {name}=1/2, or an interval")
            self.grid[name] = list(ends)
        self._allowance = partial(Budget, budgets.BERNSTEIN.operations, _PURPOSE)
        self._cuts_left = Budget(CUTS_FOR_EACH * len(self.grid) * effort(), _PURPOSE)
        self._quotients: dict[Formula, tuple[list[str], Quotient]] = {}
        if self.grid:
            self._validate(schedule)
        self._ranges = {weight: self._range(*parts) for weight, parts in self._quotients.items()}

    def __getitem__(self, weight: Formula) -> Range:
        return Range(weight, True, True) if isinstance(weight, Fraction) else self._ranges[weight]

    def middle(self, name: str) -> Fraction:
        return (self.grid[name][0] + self.grid[name][-1]) / 2

    def points(self, names: Iterable[str]) -> Iterator[dict[str, Fraction]]:
        """The grid's points in these parameters."""
        names = sorted(names)
        return (dict(zip(names, values, strict=True)) for values in product(*(self.grid[x] for x in names)))

    def at(self, factor: Factor, values: Mapping[str, Fraction]) -> Factor:
        """The plain factor at these values. A parameter that has none takes the middle of its interval."""
        point = {name: values.get(name, self.middle(name)) for name in factor.names}
        return Factor.of((g, substitute(weight, point)) for g, weight in factor.terms) if point else factor

    def _validate(self, schedule: Schedule) -> None:
        seen: set[tuple[Formula, ...]] = set()
        for label, steps in (("prefix", schedule.prefix), ("step", schedule.steps)):
            for number, step in enumerate(steps, 1):
                for factor in (factor for _, outcome in step.outcomes for factor in outcome.factors):
                    weights = tuple(weight for _, weight in factor.terms)
                    if weights not in seen and factor.names:
                        seen.add(weights)
                        with located(f"{label} {number}"):
                            self._require_convex(factor, sorted(factor.names))

    def _require_convex(self, factor: Factor, names: list[str]) -> None:
        weights = [weight for _, weight in factor.terms]
        for weight in weights:
            if not isinstance(weight, Fraction) and weight not in self._quotients:
                with located(f"the weight {quoted(formula_text(weight))}"):
                    own = sorted(names_in(weight))
                    self._quotients[weight] = own, quotient_of(weight, own, self._allowance())
                    self._refine(*self._quotients[weight])
        budget = self._allowance()
        total = reduce(Quotient.__add__, (quotient_of(weight, names, budget) for weight in weights))
        if total.top != total.bottom:
            raise InputError(
                f"the weights do not sum to 1 for every value of {', '.join(names)}; "
                f'let one weight take up the rest, as in e = "1 - {names[0]}"'
            )

    def _cells(self, names: Sequence[str]) -> Iterator[Cell]:
        return product(*(pairwise(self.grid[name]) for name in names))

    def _refine(self, names: list[str], quotient: Quotient) -> None:
        """Add cuts until the weight is proven not to be negative."""
        linear = self._least_if_linear(names, quotient)
        if linear is not None:
            _require_not_negative(names, *linear)
            return
        while cell := next((cell for cell in self._cells(names) if not _proven(names, quotient, cell)), None):
            roots = [(k, x) for k, x in quotient.rational_roots() if cell[k][0] < x < cell[k][1]]
            halves = [(k, (low + high) / 2) for k, (low, high) in enumerate(cell) if quotient.degrees[k] > 1]
            self._cuts_left.spend(len(roots or halves))
            for axis, value in roots or halves:
                self.grid[names[axis]] = sorted({*self.grid[names[axis]], value})

    def _least_if_linear(
        self, names: list[str], quotient: Quotient
    ) -> tuple[list[Fraction], Fraction] | None:
        """Where a linear weight is least, and its value there: its many corners need no listing."""
        if quotient.top.total_degree() > 1 or quotient.bottom.total_degree() != 0:
            return None
        terms = terms_of(quotient.top / quotient.bottom)
        point, least = [self.grid[name][0] for name in names], terms.pop((0,) * len(names), Fraction(0))
        for powers, slope in terms.items():
            axis = powers.index(1)
            point[axis] = self.grid[names[axis]][0 if slope > 0 else -1]
            least += slope * point[axis]
        return point, least

    def _range(self, names: list[str], quotient: Quotient) -> Range:
        linear = self._least_if_linear(names, quotient)
        if linear is not None and linear[1] > 0:
            return Range(linear[1], True, True)
        quotient = Quotient(quotient.top, quotient.bottom, self._allowance())
        floor, steady, degrees = Fraction(1), True, quotient.degrees
        for cell in self._cells(names):
            table = quotient.coefficients(cell)
            least = min(top / bottom for top, bottom in table.values())
            if not least:
                corners = [abs(table[place][0]) for place in product(*({0, degree} for degree in degrees))]
                steady &= all(corners)
                # The nearest corner's Bernstein polynomial is at least 1/2 for each degree.
                scale = 2 ** sum(degrees) * max(abs(bottom) for _, bottom in table.values())
                least = min((corner / scale for corner in corners if corner), default=floor)
            floor = min(floor, least)
        affine = max(degrees) <= 1 and quotient.bottom.total_degree() == 0
        return Range(floor, steady, affine, quotient.top.is_zero())


def _proven(names: list[str], quotient: Quotient, cell: Cell) -> bool:
    """Whether the coefficients settle this cell. A corner that shows the weight to be wrong is an error."""
    table, degrees = quotient.coefficients(cell), quotient.degrees
    sign = table[(0,) * len(names)][1]
    for place in product(*(sorted({0, degree}) for degree in degrees)):
        top, bottom = table[place]
        point = [ends[index > 0] for ends, index in zip(cell, place, strict=True)]
        if bottom * sign <= 0:
            where = f"at {_spelt(names, point)}" if not bottom else f"for some value of {', '.join(names)}"
            raise InputError(f"it divides by zero {where}; narrow the interval")
        _require_not_negative(names, point, top / bottom)
    return all(top * sign >= 0 and bottom * sign > 0 for top, bottom in table.values())


def _require_not_negative(names: list[str], point: list[Fraction], value: Fraction) -> None:
    if value < 0:
        raise InputError(
            f"it is {readable(value)} at {_spelt(names, point)}, and no weight may be negative; "
            "narrow the interval"
        )


def _spelt(names: list[str], point: list[Fraction]) -> str:
    return ", ".join(f"{name} = {exact_text(value)}" for name, value in zip(names, point, strict=True))
