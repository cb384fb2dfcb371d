"""The components of an abelian group: one for each cyclic group of characters."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb, ctx, fmpq, fmpz

from exactsym.core import budgets
from exactsym.engines.actions.isotypic import Decomposition, Isotype, Spectrum
from exactsym.engines.actions.monomial import sum_with_phases
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.field_matrices import field_degree
from exactsym.exact.rationals import to_flint
from exactsym.groups.abelian import CyclicFactors, Digits
from exactsym.groups.numbering import Numbering
from exactsym.schedules.steps import Factor


@cache
def _ramanujan_sums(order: int) -> list[int]:
    """For each t, the sum of the t-th powers of the primitive roots of unity of this order."""
    orders = (order // math.gcd(order, power) for power in range(order))
    return [int(fmpz(k).moebius_mu()) * field_degree(order) // field_degree(k) for k in orders]


class AbelianDecomposition(Decomposition):
    def __init__(self, numbering: Numbering) -> None:
        self.numbering, self.factors = numbering, CyclicFactors(numbering)
        sizes, seen = self.factors.sizes, set[Digits]()
        # The generators of each cyclic group of digits: conjugate characters, and also a class of elements.
        self.families: list[list[Digits]] = []
        for digits in sorted(self.factors.digits, key=self._order):
            if digits not in seen:
                order = self._order(digits)
                units = (k for k in range(1, order + 1) if math.gcd(k, order) == 1)
                family = [tuple(k * d % size for d, size in zip(digits, sizes, strict=True)) for k in units]
                seen.update(family)
                self.families.append(family)
        numbers, position = self.factors.numbers, self.factors.position
        self.classes = [(numbers[position[family[0]]], len(family)) for family in self.families]
        self._class_digits = self._array([family[0] for family in self.families])
        generators = self._array(list(map(self.factors.digits_of, numbering.group.generators)))
        self.isotypes = [
            Isotype(1, len(family), tuple(self._values(index, generators)))
            for index, family in enumerate(self.families)
        ]

    def _order(self, digits: Digits) -> int:
        return math.lcm(
            *(size // math.gcd(d, size) for d, size in zip(digits, self.factors.sizes, strict=True))
        )

    def _array(self, digits: list[Digits]) -> np.ndarray:
        return np.array(digits, dtype=np.int64).reshape(len(digits), len(self.factors.sizes))

    def _values(self, index: int, elements: np.ndarray) -> list[int]:
        character = self.families[index][0]
        order = self._order(character)
        weights = [d * order // size for d, size in zip(character, self.factors.sizes, strict=True)]
        return list(
            np.array(_ramanujan_sums(order))[elements @ np.array(weights, dtype=np.int64) % order].tolist()
        )

    def on_classes(self, index: int) -> Sequence[int]:
        return self._values(index, self._class_digits)

    def on_elements(self, index: int) -> Sequence[int]:
        values = self._values(index, self._array(self.factors.digits))
        return [value for _, value in sorted(zip(self.factors.numbers, values, strict=True))]

    def spectra(self, factors: Sequence[Factor]) -> list[Spectrum | None]:
        terms = [[(self.factors.digits_of(g), w) for g, w in factor.weights.items()] for factor in factors]
        budgets.COORDINATES.start("the rates on the components").spend(
            8 * self.numbering.order * sum(map(len, terms))
        )
        return [self._spectrum(family, terms) for family in self.families]

    def _spectrum(self, family: list[Digits], terms: list[list[tuple[Digits, Fraction]]]) -> Spectrum:
        """A character's eigenvalue is the product of its means over the factors."""
        order, pairing = self._order(family[0]), self.factors.pairing
        step = self.factors.exponent // order

        def phases(character: Digits) -> list[list[tuple[int, Fraction]]]:
            return [[(pairing(character, g) // step, weight) for g, weight in factor] for factor in terms]

        first = phases(family[0])
        means = [sum_with_phases(factor, order) for factor in first]
        if not all(means) or all(isinstance(mean, Fraction) for mean in means):
            value = math.prod((mean for mean in means if isinstance(mean, Fraction)), start=Fraction(1))
            return Spectrum(Enclosure(abs(value), abs(value)), [value])
        if all(len({power for power, _ in factor}) == 1 for factor in first):
            return Spectrum(Enclosure(Fraction(1), Fraction(1)), None)
        radii = []
        with ctx.workprec(256):
            for character in family:
                ball = acb(1)
                for factor in phases(character):
                    ball *= sum(acb(arb(fmpq(2 * k, order))).exp_pi_i() * to_flint(w) for k, w in factor)
                radii.append(Enclosure.of_ball(abs(ball)))
        return Spectrum(Enclosure(max(r.lo for r in radii), min(Fraction(1), max(r.hi for r in radii))), None)
