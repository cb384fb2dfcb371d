"""A weight's formula as a quotient of polynomials, and its Bernstein coefficients on a box."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from flint import fmpq_mpoly_ctx

from exactsym.core.budgets import Budget
from exactsym.exact.formulas import Formula, evaluate
from exactsym.exact.rationals import from_flint, to_flint

Cell = Sequence[tuple[Fraction, Fraction]]


@dataclass(frozen=True)
class Quotient:
    """Never cancelled, so `bottom` is 0 wherever the formula divides by 0."""

    top: Any
    bottom: Any
    budget: Budget

    def _with(self, top: Any, bottom: Any) -> "Quotient":
        self.budget.spend((len(top) + len(bottom)) ** 2 // 16)
        return Quotient(top, bottom, self.budget)

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.bottom == other.bottom:
            return self._with(self.top + other.top, self.bottom)
        return self._with(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + other._with(-other.top, other.bottom)

    def __mul__(self, other: "Quotient") -> "Quotient":
        return self._with(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return self._with(self.top * other.bottom**2, self.bottom * other.top * other.bottom)

    @property
    def degrees(self) -> list[int]:
        return [
            max(int(a), int(b), 0) for a, b in zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        ]

    def coefficients(self, cell: Cell) -> dict[tuple[int, ...], tuple[Fraction, Fraction]]:
        """The Bernstein coefficients of top and bottom. Those at the corners are their values there."""
        degrees = self.degrees
        self.budget.spend(math.prod(degree + 1 for degree in degrees) * (4 + sum(degrees)))
        top, bottom = (_bernstein(terms_of(part), degrees, cell) for part in (self.top, self.bottom))
        places = product(*(range(degree + 1) for degree in degrees))
        return {place: (top.get(place, Fraction(0)), bottom.get(place, Fraction(0))) for place in places}

    def rational_roots(self) -> list[tuple[int, Fraction]]:
        """Each (variable, value) at which the top or the bottom vanishes whatever the other variables are."""
        roots = []
        for factor, _ in (self.top * self.bottom).factor()[1]:
            degrees = list(map(int, factor.degrees()))
            if sum(degrees) == 1:
                terms = terms_of(factor)
                constant = terms.get((0,) * len(degrees), Fraction(0))
                roots.append((degrees.index(1), -constant / terms[tuple(degrees)]))
        return roots


def quotient_of(formula: Formula, names: Sequence[str], budget: Budget) -> Quotient:
    ring = fmpq_mpoly_ctx.get(("x", len(names)))
    one = ring.constant(1)
    variables: Mapping[str, Quotient] = {
        name: Quotient(variable, one, budget) for name, variable in zip(names, ring.gens(), strict=True)
    }
    return evaluate(formula, lambda value: Quotient(ring.constant(to_flint(value)), one, budget), variables)


def terms_of(polynomial: Any) -> dict[tuple[int, ...], Fraction]:
    return {tuple(map(int, powers)): from_flint(value) for powers, value in polynomial.terms()}


def _bernstein(
    terms: dict[tuple[int, ...], Fraction], degrees: list[int], cell: Cell
) -> dict[tuple[int, ...], Fraction]:
    for axis, (degree, (low, high)) in enumerate(zip(degrees, cell, strict=True)):
        rows = {power: _power_coefficients(power, degree, low, high) for power in {p[axis] for p in terms}}
        changed: dict[tuple[int, ...], Fraction] = {}
        for powers, value in terms.items():
            for index, share in enumerate(rows[powers[axis]]):
                place = (*powers[:axis], index, *powers[axis + 1 :])
                changed[place] = changed.get(place, 0) + value * share
        terms = changed
    return terms


def _power_coefficients(power: int, degree: int, low: Fraction, high: Fraction) -> list[Fraction]:
    """Of x^power: the mean product of `power` out of `index` highs and `degree - index` lows."""
    return [
        sum(
            (
                math.comb(index, highs)
                * math.comb(degree - index, power - highs)
                * high**highs
                * low ** (power - highs)
                for highs in range(power + 1)
            ),
            Fraction(0),
        )
        / math.comb(degree, power)
        for index in range(degree + 1)
    ]
