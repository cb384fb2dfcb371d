"""An `Action` of the user's own: its matrices, and how far its code was compared with them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, Protocol, Self

from exactsym.core.errors import InputError, located, whole_number
from exactsym.core.limits import within
from exactsym.exact.cyclotomic import Number
from exactsym.exact.entries import read_numbers
from exactsym.exact.field_matrices import MAX_RATIONAL_SIZE
from exactsym.exact.rationals import counted, readable
from exactsym.groups.group import Group
from exactsym.groups.images import Images, Square
from exactsym.groups.perm import IDENTITY, Perm

# Entries of matrices that are asked for in about a second.
WHOLE_GROUP_ENTRIES = 100_000


class Applies(Protocol):
    def apply(self, element: Any, state: Sequence[Any]) -> Sequence[Any]: ...


class OwnAction:
    """`images` come from the generators. `confirm` holds the user's code to them on other elements."""

    def __init__(self, code: Applies, group: Group) -> None:
        self.code: Applies | None = code
        self._group = group
        self._size = whole_number(getattr(code, "dimension", None), "the action's dimension", 1)
        within(self._size, MAX_RATIONAL_SIZE, "as the dimension of an action of your own")
        # Products show a wrong order of composition.
        products = (g * h for g, h in product(group.generators[:3], repeat=2))
        first = dict.fromkeys((*group.generators, IDENTITY, *products))
        self.images = Images(group, [(element, self._matrix(element)) for element in first])
        self._given = frozenset(first)
        self._confirmed = set(first)

    def __getstate__(self) -> dict[str, object]:
        """The user's class need not pickle, and a job needs only the matrices."""
        return {**vars(self), "code": None}

    def __deepcopy__(self, _: object) -> Self:
        return self

    def confirm(self, used: Iterable[Perm], any_element: bool) -> str:
        """Try the elements that the steps use, and say what is left on trust."""
        order = self._group.order
        if any_element and order * self._size * (self._size + 1) <= WHOLE_GROUP_ENTRIES:
            used = self._whole_group()
        tried = dict.fromkeys(used)
        for element in tried:
            if element not in self._confirmed:
                self._compare(element)
                self._confirmed.add(element)
        count = len(self._given.union(tried))
        trusted = "that it is linear, and answers alike at every call"
        if count == order:
            where = f"every element of {self._group.name}"
        else:
            where = f"{counted(count, 'element')}, among them all that the steps name"
            trusted += f", and that it is an action on the other {readable(order - count)} too"
        if count < order and any_element:
            trusted += ", which an unknown step may use"
        return (
            f"Your own action was tried on {where}, with a basis and one more state. "
            f"The proof is about those matrices. Taken on trust: {trusted}."
        )

    def _whole_group(self) -> list[Perm]:
        elements = [IDENTITY]
        for transversal in reversed(self._group.chain.transversals()):
            elements = [g * h for g in elements for h in transversal]
        return elements

    def _compare(self, element: Perm) -> None:
        found, implied = self._matrix(element), self.images.matrix(element).rows
        for i, j in product(range(self._size), repeat=2):
            if found[i][j] != implied[i][j]:
                raise InputError(
                    f"apply is not an action: for {self._group.spell(element)} and basis vector {j + 1}, "
                    f"entry {i + 1} is not what its answers for the generators imply. "
                    "Mend it so that apply(h * g, x) == apply(h, apply(g, x))"
                )

    def _matrix(self, element: Perm) -> Square:
        size = self._size
        basis = [[Fraction(j == k) for j in range(size)] for k in range(size)]
        probe = [Fraction(-k - 2, 3) for k in range(size)]
        with located(f"apply, for {self._group.spell(element)}"):
            *columns, image = (self._apply(element, state) for state in (*basis, probe))
            rows = tuple(zip(*columns, strict=True))
            if image != [sum(entry * x for entry, x in zip(row, probe, strict=True)) for row in rows]:
                raise InputError("it is not linear in the state; an action must be, and in exact arithmetic")
        return rows

    def _apply(self, element: Perm, state: Sequence[Fraction]) -> list[Number]:
        if self.code is None:
            raise InputError("its code was left behind when the schedule was pickled; give the action again")
        result = read_numbers(self.code.apply(element.to_sympy(self._group.degree), list(state)))
        if len(result) != self._size:
            raise InputError(f"it must return {self._size} numbers, as many as the dimension")
        return result
