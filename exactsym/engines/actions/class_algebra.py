"""The components of any small group, from the algebra that its rational classes span.

That algebra is a product of copies of the rationals, whose idempotents are the components. They are found
modulo a prime, as in Dixon's method (1967), and are exact because `|G| e` has small whole values.
"""

import math
import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from operator import add, mul

import numpy as np
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.actions.isotypic import Decomposition, Isotype, Spectrum
from exactsym.engines.convolution.dense import LONG_BITS
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_flint
from exactsym.exact.roots import largest_root
from exactsym.groups.numbering import Numbering, powers_in
from exactsym.groups.partition import Partition, block_numbers
from exactsym.schedules.steps import Factor

PRIME = 2**61 - 1
MAX_CLASSES = 1600
# The most eigenvalues of a component whose rate is computed.
MAX_EIGENVALUES = 100


class ClassDecomposition(Decomposition):
    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self._find_classes(budgets.CONJUGACY_CLASSES.start("finding the group's classes"))
        if len(self.classes) > MAX_CLASSES * effort():
            raise LimitError(f"the group has more than {MAX_CLASSES * effort():,} components (see --effort)")
        generators = [self._class_of[numbering.number(generator)] for generator in numbering.group.generators]
        found = []
        for values in self._idempotents():
            # The trace of the idempotent on the centre counts its irreducible representations.
            conjugates = (
                sum(values[place] * count for place, count in self._quotients.items()) // numbering.order
            )
            degree = math.isqrt(values[0] // conjugates)
            found.append(
                (Isotype(degree, conjugates, tuple(values[k] // degree for k in generators)), values)
            )
        found.sort(key=lambda pair: (pair[0].degree, pair[0].conjugates, [-value for value in pair[1]]))
        self.isotypes, self._values = [isotype for isotype, _ in found], [values for _, values in found]

    def _find_classes(self, budget: Budget) -> None:
        numbering, partition = self.numbering, Partition(self.numbering.order)
        for generator, right in zip(numbering.group.generators, numbering.by_generators, strict=True):
            partition.join(zip(right, numbering.after(numbering.number(generator)), strict=True))
        ordinary = partition.blocks()
        ordinary_of, quotients = block_numbers(ordinary), Counter[int]()
        for members in ordinary:
            if partition.find(members[0]) == members[0]:
                budget.spend(numbering.order)
                powers = powers_in(numbering.after(members[0]))
                coprime = [power for k, power in enumerate(powers) if math.gcd(k, len(powers)) == 1]
                partition.join((members[0], power) for power in coprime)
                undo, copies = numbering.after(powers[-1]), len({ordinary_of[power] for power in coprime})
                for member in members:
                    quotients[undo[member]] += copies
        blocks = partition.blocks()
        self.classes = [(members[0], len(members)) for members in blocks]
        class_of = block_numbers(blocks)
        self._class_of = [class_of[number] for number in range(numbering.order)]
        # How often `c^-1 c'` lies in each class, where `c'` runs over the conjugates of one `c` in each.
        self._quotients = Counter[int]()
        for number, count in quotients.items():
            self._quotients[class_of[number]] += count

    def _idempotents(self) -> list[list[int]]:
        """An element `z` with distinct eigenvalues is `sum value_i e_i`, so its powers give the `e_i`."""
        count, order, chooser = len(self.classes), self.numbering.order, random.Random(0)
        class_of = np.array(self._class_of)
        products = [class_of[self.numbering.after(number)] for number, _ in self.classes]
        roots: list[tuple[int, int]] = []
        while len(roots) < count:
            z, table = np.array(chooser.sample(range(2**40), count)), np.zeros((count, count), dtype=np.int64)
            for row, classes in zip(table, products, strict=True):
                np.add.at(row, class_of, z[classes])
            matrix = nmod_mat(table.tolist(), PRIME)
            roots = matrix.charpoly().roots()
        power, powers = nmod_mat([[int(k == 0)] for k in range(count)], PRIME), []
        for _ in range(count):
            powers.append(power.entries())
            power = matrix * power
        vandermonde = nmod_mat([[root**k for root, _ in roots] for k in range(count)], PRIME)
        solved = vandermonde.solve(nmod_mat(powers, PRIME)) * order
        return [[(int(value) + order) % PRIME - order for value in row] for row in solved.tolist()]

    def on_classes(self, index: int) -> Sequence[int]:
        return self._values[index]

    def on_elements(self, index: int) -> Sequence[int]:
        return [self._values[index][place] for place in self._class_of]

    def spectra(self, factors: Sequence[Factor]) -> list[Spectrum | None]:
        spectra = list[Spectrum | None]()
        for polynomial in self.polynomials(factors):
            spectra.append(None)
            if polynomial is not None:
                with suppress(LimitError):
                    spectra[-1] = _spectrum(polynomial)
        return spectra

    def polynomials(self, factors: Sequence[Factor]) -> list[fmpz_poly | None]:
        """The period's on each component. The characters of its powers are the power sums of the roots."""
        counts = [isotype.degree * isotype.conjugates for isotype in self.isotypes]
        most = max(count for count in counts if count <= MAX_EIGENVALUES * effort())
        scale, terms = math.prod(factor.scaled[1] for factor in factors), sum(len(f.terms) for f in factors)
        work = most * terms * self.numbering.order * (4 + most * scale.bit_length() // 500) // 20
        longest = max(factor.scaled[1].bit_length() for factor in factors)
        budgets.COORDINATES.start("the rates on the components").spend(work * (1 + longest // 20_000))
        sums, found = self._class_sums(factors, most), list[fmpz_poly | None]()
        for isotype, count, values in zip(self.isotypes, counts, self._values, strict=True):
            traces = (sum(map(mul, values, row)) // isotype.degree for row in sums[:count])
            powers = [fmpq(trace, scale**k) for k, trace in enumerate(traces, 1)]
            found.append(_with_power_sums(powers) if count <= most else None)
        return found

    def _class_sums(self, factors: Sequence[Factor], most: int) -> list[list[int]]:
        """For each power of the period, its whole-number weight on each class."""
        numbering = self.numbering
        elements = {element for factor in factors for element in factor.support}
        sources = {g: np.array(numbering.after(numbering.number(g.inverse()))) for g in elements}
        whole = fmpz if any(factor.scaled[1].bit_length() > LONG_BITS for factor in factors) else int
        weights, sums = np.array([whole(1)] + [whole(0)] * (numbering.order - 1), dtype=object), []
        class_of = np.array(self._class_of)
        members = [np.flatnonzero(class_of == place) for place in range(len(self.classes))]
        for _ in range(most):
            for factor in factors:
                terms = factor.scaled[0]
                # Long products cost the most, and terms often share a weight.
                scaled = {
                    count: weights if count == 1 else weights * count for count in {n for _, n in terms}
                }
                weights = reduce(add, (scaled[count][sources[g]] for g, count in terms))
            sums.append([int(weights[each].sum()) for each in members])
        return sums


def _with_power_sums(power_sums: list[fmpq]) -> fmpz_poly:
    """Newton's identities give the characteristic polynomial."""
    coefficients = [fmpq(1)]
    for k in range(1, len(power_sums) + 1):
        coefficients.append(-sum(map(mul, reversed(coefficients), power_sums), fmpq(0)) / k)
    return fmpq_poly(coefficients[::-1]).numer()


def _spectrum(polynomial: fmpz_poly) -> Spectrum:
    factors = [factor for factor, _ in polynomial.factor()[1]]
    eigenvalues = None
    if all(factor.degree() == 1 for factor in factors):
        eigenvalues = sorted((from_flint(fmpq(-factor[0], factor[1])) for factor in factors), reverse=True)
    if any(factor.is_cyclotomic() for factor in factors):
        return Spectrum(Enclosure(Fraction(1), Fraction(1)), eigenvalues)
    radius = largest_root(polynomial, 44, budgets.COMPONENT_ROOTS.start("isolating the eigenvalues"))[0]
    return Spectrum(radius, eigenvalues)
