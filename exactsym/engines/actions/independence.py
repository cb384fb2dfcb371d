"""Whether the matrices of the group's elements are linearly independent (section 4.2), and what follows."""

import math
import random
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, reduce
from itertools import permutations
from operator import mul

from flint import fmpz

from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.actions.abelian_components import AbelianDecomposition
from exactsym.engines.actions.class_algebra import ClassDecomposition
from exactsym.engines.actions.isotypic import MAX_ORDER, Decomposition, Isotype
from exactsym.engines.actions.linear import ONE, LinearAction, dense
from exactsym.engines.actions.paulis import PauliAction
from exactsym.engines.actions.points import is_symmetric_product
from exactsym.exact.cyclotomic import Number
from exactsym.exact.field_matrices import FieldMatrix, field_degree
from exactsym.groups.abelian import clashing_pair
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.qubits import CliffordGroup

Relation = dict[Perm, Number]
# Where no formula gives the rank, larger groups are worth listing than for their components alone.
MAX_LISTED = 50_000
MAX_ALTERNATING_POINTS = 7
SUBGROUPS_TRIED = 36


class Independence:
    """Ranks are over the complex numbers. Each answer raises `LimitError` if it costs too much."""

    def __init__(self, action: LinearAction) -> None:
        self._action, self._group = action, action.group

    @cached_property
    def decomposition(self) -> Decomposition:
        most = MAX_LISTED * effort()
        if self._group.order > most:
            raise LimitError(f"the group has more than {most:,} elements (--effort raises the limit)")
        self._action.budget("listing the group").spend(self._group.order * 5 * len(self._group.generators))
        numbering = Numbering(self._group)
        if clashing_pair(self._group):
            return ClassDecomposition(numbering)
        return AbelianDecomposition(numbering)

    @cached_property
    def dimensions(self) -> list[int]:
        """Of each rational component, in this action."""
        return self.decomposition.dimensions(self._action)

    @property
    def _absent(self) -> list[tuple[int, Isotype]]:
        isotypes = enumerate(self.decomposition.isotypes)
        return [(index, isotype) for index, isotype in isotypes if not self.dimensions[index]]

    @cached_property
    def rank(self) -> int:
        with suppress(LimitError):
            if (known := self._action.known_rank()) is not None:
                return known
        with suppress(LimitError):
            present = [
                each for each, size in zip(self.decomposition.isotypes, self.dimensions, strict=True) if size
            ]
            # An irrational action may hold some conjugates of a representation and not others.
            if self._action.is_rational or all(isotype.conjugates == 1 for isotype in present):
                return sum(isotype.rank for isotype in present)
        return self._span[0]

    @property
    def independent(self) -> bool:
        if self._group.order > self._action.dimension**2 or self._alternating:
            return False
        return self.rank == self._group.order

    @cached_property
    def _alternating(self) -> list[int] | None:
        """Points whose permutations are all in the group, and have signed sum 0."""
        count, orbit = self._action.alternating_points(), max(self._group.orbits, key=len)
        return orbit[:count] if count and count <= len(orbit) and is_symmetric_product(self._group) else None

    @cached_property
    def relation(self) -> Relation | None:
        """Coefficients `c` with `sum c_g a(g) = 0`, or None if there are none."""
        if self.independent:
            return None
        if (points := self._alternating) and len(points) <= MAX_ALTERNATING_POINTS:
            pairs = (zip(points, images, strict=True) for images in permutations(points))
            elements = (Perm({x: y for x, y in moves if x != y}) for moves in pairs)
            return {element: -ONE if element.is_odd else ONE for element in elements}
        with suppress(LimitError):
            if self._group.order <= MAX_ORDER * effort() and self._absent:
                # The projector on a component that the action lacks is 0.
                values = self.decomposition.on_elements(self._absent[0][0])
                element, common = self.decomposition.numbering.element, math.gcd(*values)
                self._action.budget("the relation").spend(len(values) * self._group.degree * 5)
                return {element(k): Fraction(value, common) for k, value in enumerate(values) if value}
        return self._span[1]

    @cached_property
    def _span(self) -> tuple[int, Relation | None]:
        """Multiply a basis by the generators until nothing new is in the span."""
        action, size = self._action, self._action.dimension
        budget, degree = action.budget("the span of the action's matrices"), field_degree(action.field)
        # A first round is the least that it can cost.
        action.budget(budget.purpose).spend(size**2 * min(size, self._group.order) * degree**2)
        basis, columns, tried = list[Perm](), list[list[Number]](), {IDENTITY}
        fresh, relation = [IDENTITY], None
        while fresh:
            count = len(basis) + len(fresh)
            budget.spend(size**2 * count * degree**2 * (1 + count * degree // 500))
            columns += [[x for row in action.rows(element) for x in dense(row, size)] for element in fresh]
            reduced = FieldMatrix.of(list(zip(*columns, strict=True)), action.field).echelon()
            pivots, elements, known = reduced.pivots(), basis + fresh, len(basis)
            if relation is None and len(pivots) < count:
                spare = min(set(range(count)) - set(pivots))
                terms = (
                    (elements[pivot], row[spare]) for pivot, row in zip(pivots, reduced.rows, strict=True)
                )
                relation = {**{g: -c for g, c in terms if c}, elements[spare]: ONE}
            basis, columns = [elements[k] for k in pivots], [columns[k] for k in pivots]
            products = dict.fromkeys(
                g * generator for g in basis[known:] for generator in self._group.generators
            )
            fresh = [element for element in products if element not in tried]
            tried.update(fresh)
        return len(basis), relation

    @cached_property
    def necessary(self) -> bool:
        """Whether every schedule with no prefix needs Assumption 5.1 to symmetrize this action.

        It does exactly when each proper subgroup fixes more than the group.
        """
        # A Clifford group's Pauli strings alone leave nothing but the identity.
        if isinstance(self._action, PauliAction) and isinstance(self._group, CliffordGroup):
            return False
        with suppress(LimitError):
            if self.independent:
                return True
        # Without the sign, the even permutations fix no more than all do.
        if self._alternating:
            return False
        with suppress(LimitError):
            if not self._absent:
                return True
            # The same for the kernel of any other character of prime order.
            values = self.decomposition.on_classes
            if any(each.degree == 1 and set(values(k)) == {each.conjugates, -1} for k, each in self._absent):
                return False
            # In an abelian group, or one of prime power order, every maximal subgroup is such a kernel.
            if not clashing_pair(self._group) or len(fmpz(self._group.order).factor()) == 1:
                return True
        if self._has_sufficient_subgroup():
            return False
        raise LimitError("no smaller subgroup with the same fixed space was found, and none is ruled out")

    def _has_sufficient_subgroup(self) -> bool:
        action, group, chooser = self._action, self._group, random.Random(0)
        budget = action.budget("the search for a smaller subgroup with the same fixed space")
        for attempt in range(SUBGROUPS_TRIED):
            budget.spend(10 * action.character_cost + 10 * action.dimension + group.degree**3)
            words = (chooser.choices(group.generators, k=chooser.randint(1, 20)) for _ in range(attempt % 4))
            members = [reduce(mul, word) for word in words]
            if action.invariants_of(members).fixed_dimension == action.invariants.fixed_dimension:
                subgroup = group.subgroup(members)
                if any(map(subgroup.excludes, group.generators)):
                    return True
        return False
