"""Pauli and Clifford groups acting on Hamiltonians: weighted averages, and the average over a whole group."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactsym.analyses.decoupling.reals import ZERO, Real, cost
from exactsym.analyses.decoupling.terms import Hamiltonian, Pauli
from exactsym.core.budgets import Budget
from exactsym.groups.perm import Perm
from exactsym.groups.qubits import QubitGroup


def qubits_in(word: str) -> set[int]:
    """The qubits that a word of gates names."""
    return set(map(int, re.findall("[0-9]+", word)))


class Conjugation:
    """The action a(g, H) = g H g†."""

    def __init__(self, group: QubitGroup, budget: Budget) -> None:
        self.group, self.budget = group, budget
        self._images: dict[tuple[Perm, Pauli], tuple[int, Pauli]] = {}

    def image(self, element: Perm, pauli: Pauli) -> tuple[int, Pauli]:
        """The sign and the string of g P g†."""
        if (element, pauli) not in self._images:
            self.budget.spend(20 + self.group.qubits + len(element.moves))
            letters = dict(pauli)
            dense = "".join(letters.get(qubit, "I") for qubit in range(self.group.qubits))
            sign, dense = self.group.conjugated(element.inverse(), dense)
            self._images[element, pauli] = sign, tuple(pair for pair in enumerate(dense) if pair[1] != "I")
        return self._images[element, pauli]

    def weighted(self, weights: Iterable[tuple[Perm, Fraction]], term: Hamiltonian) -> dict[Pauli, Real]:
        total: dict[Pauli, Real] = {}
        for element, weight in weights:
            for pauli, coefficient in term.items():
                sign, image = self.image(element, pauli)
                total[image] = total.get(image, ZERO) + sign * weight * coefficient
                self.budget.spend(10 * cost(total[image]))
        return {pauli: value for pauli, value in total.items() if value}


class GroupAverage:
    """A group spreads a string evenly over its orbit. If the orbit holds its negative too, it cancels."""

    def __init__(self, action: Conjugation, generators: Sequence[Perm]) -> None:
        self._action = action
        self._acting_on: dict[int, list[Perm]] = defaultdict(list)
        for generator in generators:
            for qubit in qubits_in(action.group.spell(generator)):
                self._acting_on[qubit].append(generator)

    def of(self, term: Hamiltonian) -> dict[Pauli, Real]:
        total: dict[Pauli, Real] = {}
        for pauli, coefficient in term.items():
            orbit = self._orbit(pauli)
            for image, sign in orbit.items():
                total[image] = total.get(image, ZERO) + coefficient * Fraction(sign, len(orbit))
        return {pauli: value for pauli, value in total.items() if value}

    def _orbit(self, start: Pauli) -> dict[Pauli, int]:
        """Each string with its sign; nothing, if some string comes with both."""
        signs, queue = {start: 1}, [start]
        for pauli in queue:
            for generator in (each for qubit, _ in pauli for each in self._acting_on[qubit]):
                self._action.budget.spend(2)
                sign, image = self._action.image(generator, pauli)
                if image not in signs:
                    queue.append(image)
                if signs.setdefault(image, sign * signs[pauli]) != sign * signs[pauli]:
                    return {}
        return signs
