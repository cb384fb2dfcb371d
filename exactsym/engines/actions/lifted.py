"""The regular action (section 4) and the Fourier action (section 6.4), indexed by the group's elements."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

from exactsym.engines.actions.linear import State
from exactsym.engines.actions.monomial import MonomialAction, Mover
from exactsym.exact.cyclotomic import Number
from exactsym.groups.abelian import CyclicFactors
from exactsym.groups.group import Group
from exactsym.groups.numbering import Numbering
from exactsym.groups.perm import Perm


class _FreeAction(MonomialAction):
    """Some copies of the regular representation."""

    @cached_property
    def numbering(self) -> Numbering:
        cost = self.group.order * 5 * (len(self.group.generators) + 2)
        self.budget(f"listing {self.group.name}").spend(cost)
        return Numbering(self.group)

    def character(self, element: Perm) -> Number:
        return Fraction(self.dimension if element.is_identity else 0)

    def known_fixed_dimension(self) -> int:
        return self.dimension // self.group.order

    def known_rank(self) -> int:
        return self.group.order


class RegularAction(_FreeAction):
    """The weights themselves: `a(h, p)_g = p_(h^-1 g)`."""

    def __init__(self, group: Group) -> None:
        super().__init__(group, group.order)

    def mover(self, element: Perm) -> Mover:
        sources = self.numbering.after(self.numbering.number(element.inverse()))
        return lambda place: (sources[place], 0)

    def principal(self) -> Iterable[int]:
        return [0]

    def name(self, coordinate: int) -> str:
        return f"p[{self.group.spell(self.numbering.element(coordinate)) if coordinate else 'e'}]"


class FourierAction(_FreeAction):
    """`a(g, X)[m, n] = X[m + g, n] / chi_n(g)`. The first row of the average of `x 1^T` is the DFT of `x`."""

    def __init__(self, group: Group) -> None:
        super().__init__(group, group.order**2)

    @cached_property
    def factors(self) -> CyclicFactors:
        return CyclicFactors(self.numbering)

    @property
    def field(self) -> int:  # type: ignore[override]
        return self.factors.exponent

    def mover(self, element: Perm) -> Mover:
        factors, size = self.factors, self.group.order
        shift = factors.digits_of(element)
        rows = [factors.position[factors.sum(digits, shift)] * size for digits in factors.digits]
        powers = [-factors.pairing(digits, shift) % factors.exponent for digits in factors.digits]
        return lambda place: (rows[place // size] + place % size, powers[place % size])

    def cost(self, element: Perm) -> int:
        return self.dimension * (5 + self.field // 4)

    def name(self, coordinate: int) -> str:
        return "X[{},{}]".format(*divmod(coordinate, self.group.order))

    def initial(self, state: State) -> State:
        self.budget("the matrix of the signal").spend(self.dimension)
        return [entry for entry in state for _ in state]
