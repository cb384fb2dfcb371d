"""Conjugation of a Hamiltonian by Pauli or Clifford gates (section 6.6), on its Pauli coefficients."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import nmod_mat

from exactsym.engines.actions.monomial import MonomialAction, Mover
from exactsym.exact.cyclotomic import Number
from exactsym.groups.gates import X, Z, single, term_text
from exactsym.groups.perm import Perm
from exactsym.groups.qubits import PauliGroup, QubitGroup


class PauliAction(MonomialAction):
    """`a(U, H) = U H U^-1`, so the new coefficient of `P` is the old one of `U^-1 P U`."""

    field = 2
    group: QubitGroup

    def __init__(self, group: QubitGroup) -> None:
        super().__init__(group, 4**group.qubits)
        self.move_cost = 2 + group.qubits // 50

    def mover(self, element: Perm) -> Mover:
        def move(string: int) -> tuple[int, int]:
            sign, image = self.group.pulled_back(element, string) if string else (1, 0)
            return image, int(sign < 0)

        return move

    def character(self, element: Perm) -> Number:
        if isinstance(self.group, PauliGroup):
            return Fraction(self.dimension if element.is_identity else 0)
        return super().character(element)

    def suspects(self, seeds: Sequence[Perm]) -> Iterable[int]:
        """The strings that commute with every seed, by elimination over GF(2)."""
        group = self.group
        if not isinstance(group, PauliGroup):
            return ()
        # Point 4q moves if the element flips Z on qubit q, and point 4q + 2 if it flips X.
        letters = [single(kind, qubit, group.qubits) for qubit in range(group.qubits) for kind in (Z, X)]
        flips = [[int(2 * k in seed.moves) for k in range(len(letters))] for seed in seeds]
        kernel, count = nmod_mat(flips or [[0] * len(letters)], 2).nullspace()
        strings = [0] * count
        for column in range(count):
            for k, letter in enumerate(letters):
                strings[column] ^= letter * int(kernel[k, column])
        return sorted(strings, key=lambda string: (term_text(string, group.qubits).count(" "), -string))

    def name(self, coordinate: int) -> str:
        return f"H[{term_text(coordinate, self.group.qubits)}]"

    def known_fixed_dimension(self) -> int:
        return 1

    def known_rank(self) -> int:
        """Each string is its own character of a Pauli group. A Clifford group has two irreducible parts."""
        return self.dimension if isinstance(self.group, PauliGroup) else 1 + (self.dimension - 1) ** 2
