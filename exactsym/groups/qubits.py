"""The Pauli and Clifford groups modulo phase, as permutations of signed Pauli strings.

The gate `U` is the permutation `P -> U^-1 P U`. With sympy's order of products, `V * U` is then the
matrix product: `U` first, and `V` after it.
"""

from abc import abstractmethod
from functools import cached_property
from itertools import permutations
from typing import Any

from exactsym.core.errors import InputError
from exactsym.core.limits import within
from exactsym.groups import gates
from exactsym.groups.gates import Gate, X, Y, Z, letter, single
from exactsym.groups.group import GeneratedGroup, Group
from exactsym.groups.named import NamedGroup, Part
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.points import Points
from exactsym.groups.tableaus import gates_of, is_tableau
from exactsym.groups.words import ShortWords

MAX_PAULI_QUBITS = 1000
MAX_CLIFFORD_QUBITS = 4
# Enough for all of Clifford2.
SHORT_WORDS = 12_000


class QubitGroup(Group):
    """Elements are written as gates in time order, such as `H0 CX0,1`, or are Qiskit's or Stim's."""

    default_action = "conjugation"
    qubits: int
    gate_names: tuple[str, ...]

    @abstractmethod
    def gate(self, gate: Gate) -> Perm: ...

    @abstractmethod
    def pulled_back(self, element: Perm, string: int) -> tuple[int, int]:
        """The sign and the string of `U^-1 P U`, with strings as numbers."""

    def conjugated(self, element: Perm, letters: str) -> tuple[int, str]:
        """The sign and the letters of `U^-1 P U`, where `P` is written as `XIZ`."""
        sign, string = self.pulled_back(element, gates.string_number(letters))
        return sign, gates.string_text(string, self.qubits)

    def parse(self, value: Any) -> Perm:
        if is_tableau(value):
            word = gates_of(value, self.qubits)
            if any(gate.name not in self.gate_names for gate in word):
                raise InputError(f"it is not a Pauli gate; use the group Clifford{self.qubits}")
        elif isinstance(value, str) and value.lstrip()[:1] not in ("(", "["):
            word = gates.read_gates(value, self.qubits, self.gate_names)
        else:
            return super().parse(value)
        element = IDENTITY
        for gate in word:
            element = self.gate(gate) * element
        return element


class PauliGroup(QubitGroup, NamedGroup):
    """Its points are +Z, -Z, +X and -X on each qubit in turn."""

    gate_names = gates.PAULI_GATES

    def __init__(self, qubits: int) -> None:
        self.qubits = _counted(qubits, MAX_PAULI_QUBITS, "Pauli")
        labels = tuple(f"{name}{qubit}" for qubit in range(qubits) for name in ("+Z", "-Z", "+X", "-X"))
        NamedGroup.__init__(self, [Part("C", 2)] * (2 * qubits), Points(len(labels), 0, labels))
        self.name = f"Pauli{qubits}"

    def gate(self, gate: Gate) -> Perm:
        first = 4 * gate.qubits[0]
        starts = {"I": (), "X": (first,), "Y": (first, first + 2), "Z": (first + 2,)}[gate.name]
        return Perm.from_cycles((start, start + 1) for start in starts)

    def string(self, element: Perm) -> int:
        """The element as a Pauli string."""
        string = 0
        for point in element.moves:
            if point % 2:
                string ^= single(X if point % 4 == 1 else Z, point // 4, self.qubits)
        return string

    def pulled_back(self, element: Perm, string: int) -> tuple[int, int]:
        flipped = (point for point in element.moves if point % 2)
        clashes = sum(letter(string, k // 4, self.qubits) in (Y, Z if k % 4 == 1 else X) for k in flipped)
        return -1 if clashes % 2 else 1, string

    def spell(self, element: Perm) -> str:
        return "e" if element.is_identity else gates.term_text(self.string(element), self.qubits)

    def to_json(self) -> dict[str, Any]:
        return {"pauli": self.qubits}


class CliffordGroup(QubitGroup, GeneratedGroup):
    """Its points are +P and -P for each string but the identity, in the order of the strings."""

    gate_names = gates.CLIFFORD_GATES

    def __init__(self, qubits: int) -> None:
        self.qubits = _counted(qubits, MAX_CLIFFORD_QUBITS, "Clifford")
        self._gates: dict[Gate, Perm] = {}
        labels = tuple(sign + gates.string_text(k, qubits) for k in range(1, 4**qubits) for sign in "+-")
        generators = [Gate(name, (qubit,)) for qubit in range(qubits) for name in "HS"]
        generators += [Gate("CX", (qubit - 1, qubit)) for qubit in range(1, qubits)]
        points = Points(len(labels), 0, labels)
        GeneratedGroup.__init__(self, points, map(self.gate, generators), f"Clifford{qubits}")

    def gate(self, gate: Gate) -> Perm:
        if gate not in self._gates:
            signed = ((sign, string) for string in range(1, 4**self.qubits) for sign in (1, -1))
            images = (gates.pulled_through(gate, sign, string, self.qubits) for sign, string in signed)
            self._gates[gate] = Perm.from_images(2 * string - 2 + (sign < 0) for sign, string in images)
        return self._gates[gate]

    @property
    def base(self) -> list[int]:
        return [2 * single(kind, qubit, self.qubits) - 2 for qubit in range(self.qubits) for kind in (X, Z)]

    def pulled_back(self, element: Perm, string: int) -> tuple[int, int]:
        image, negative = divmod(element(2 * string - 2) + 2, 2)
        return -1 if negative else 1, image

    @cached_property
    def _short_words(self) -> ShortWords:
        letters = [Gate(name, (q,)) for q in range(self.qubits) for name in ("X", "Y", "Z", "H", "S", "SDG")]
        letters += [Gate("CX", pair) for pair in permutations(range(self.qubits), 2)]
        return ShortWords({str(gate): self.gate(gate) for gate in letters}, self.base, SHORT_WORDS)

    def spell(self, element: Perm) -> str:
        """A shortest word, unless the group has three qubits or more and the word is long."""
        product = self._short_words.word(element)
        if product is not None:
            return " ".join(reversed(product)) or "e"
        images = [self.pulled_back(element, point // 2 + 1) for point in self.base]
        return " ".join(map(str, gates.circuit_for(images, self.qubits)))

    def to_json(self) -> dict[str, Any]:
        return {"clifford": self.qubits}


def _counted(qubits: int, most: int, family: str) -> int:
    if qubits < 1:
        raise InputError(f"{family}0 has no qubits; the smallest is {family}1")
    within(qubits, most, f"qubits in a {family} group")
    return qubits
