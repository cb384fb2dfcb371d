"""Pauli strings, and what Clifford gates do to them.

A string on n qubits is a number of n base-4 digits (I, X, Y, Z), with qubit 0 first.
"""

import re
from typing import NamedTuple

from exactsym.core.errors import InputError, quoted, suggestion

LETTERS = "IXYZ"
I, X, Y, Z = range(4)  # noqa: E741
PAULI_GATES = ("I", "X", "Y", "Z")
# Every other gate in terms of H, S and CX, in time order; the digits say which of its qubits.
_MADE_OF = {
    "I": "",
    "X": "H0 S0 S0 H0",
    "Y": "S0 S0 H0 S0 S0 H0",
    "Z": "S0 S0",
    "H": "H0",
    "S": "S0",
    "SDG": "S0 S0 S0",
    "SX": "H0 S0 H0",
    "SXDG": "H0 S0 S0 S0 H0",
    "SY": "S0 S0 H0",
    "SYDG": "H0 S0 S0",
    "CX": "CX01",
    "CNOT": "CX01",
    "CY": "S1 S1 S1 CX01 S1",
    "CZ": "H1 CX01 H1",
    "SWAP": "CX01 CX10 CX01",
}
CLIFFORD_GATES = tuple(_MADE_OF)
# For each letter P, the sign and the letter of U^-1 P U.
_ONE_QUBIT = {"H": ((1, I), (1, Z), (-1, Y), (1, X)), "S": ((1, I), (-1, Y), (1, X), (1, Z))}


class Gate(NamedTuple):
    name: str
    qubits: tuple[int, ...]

    def __str__(self) -> str:
        return self.name + ",".join(map(str, self.qubits))


def read_gates(text: str, qubits: int, known: tuple[str, ...]) -> list[Gate]:
    """`H0 S0 CX0,1`, in time order; `e` is no gate at all."""
    gates = []
    words = re.sub(r"\s*,\s*", ",", text).split()
    for word in [] if words == ["e"] else words or [""]:
        match = re.fullmatch(r"([A-Za-z]+)([0-9]{1,9}(?:,[0-9]{1,9})?)", word)
        if not match:
            raise InputError(
                'not an element; write e, or gates with their qubits in time order, such as "X0 Z1"'
            )
        name, targets = match[1].upper(), tuple(map(int, match[2].split(",")))
        if name in ("T", "TDG"):
            raise InputError(
                "T is not a Clifford gate, and with H it generates an infinite group; leave it out"
            )
        if name not in known:
            mend = f"use the group Clifford{qubits}" if name in _MADE_OF else suggestion(name, known)
            raise InputError(f"this group has no gate {quoted(match[1])}; {mend}")
        needed = 2 if "CX" in _MADE_OF[name] else 1
        if len(targets) != needed or len(set(targets)) != needed:
            shape = f"two different qubits, as in {name}0,1" if needed == 2 else f"one qubit, as in {name}0"
            raise InputError(f"{name} takes {shape}")
        if max(targets) >= qubits:
            raise InputError(
                f"qubit {max(targets)} is outside 0 to {qubits - 1}; qubits count from 0, so mend it, "
                "or use a larger group"
            )
        gates.append(Gate(name, targets))
    return gates


def letter(string: int, qubit: int, qubits: int) -> int:
    return string >> 2 * (qubits - 1 - qubit) & 3


def single(kind: int, qubit: int, qubits: int) -> int:
    """The string with one letter, on this qubit."""
    return kind << 2 * (qubits - 1 - qubit)


def string_text(string: int, qubits: int) -> str:
    """`XIZ`."""
    return "".join(LETTERS[letter(string, qubit, qubits)] for qubit in range(qubits))


def term_text(string: int, qubits: int) -> str:
    """`X0 Z2`, or `I`."""
    return " ".join(f"{name}{q}" for q, name in enumerate(string_text(string, qubits)) if name != "I") or "I"


def string_number(letters: str) -> int:
    return int(letters.translate(str.maketrans(LETTERS, "0123")), 4)


def pulled_through(gate: Gate, sign: int, string: int, qubits: int) -> tuple[int, int]:
    """`U^-1 (sign * string) U` for the gate `U`."""
    for part in reversed(_MADE_OF[gate.name].split()):
        name = part.rstrip("01")
        targets = [gate.qubits[int(digit)] for digit in part[len(name) :]]
        first, last = (letter(string, targets[k], qubits) for k in (0, -1))
        if name == "CX":
            flip = -1 if (first, last) in ((X, Z), (Y, Y)) else 1
            string ^= single(X * (first in (X, Y)), targets[1], qubits)
            string ^= single(Z * (last in (Y, Z)), targets[0], qubits)
        else:
            flip, image = _ONE_QUBIT[name][first]
            string ^= single(first ^ image, targets[0], qubits)
        sign *= flip
    return sign, string


def circuit_for(images: list[tuple[int, int]], qubits: int) -> list[Gate]:
    """Gates for the `U` whose `U^-1 P U` are these, for P = X0, Z0, X1, Z1 and so on.

    Each qubit's pair is reduced to X and Z in turn (Aaronson and Gottesman, 2004).
    """
    undone: list[Gate] = []

    def apply(name: str, *targets: int) -> None:
        images[:] = [pulled_through(Gate(name, targets), *image, qubits) for image in images]
        undone.append(Gate({"S": "SDG", "SX": "SXDG"}.get(name, name), targets))

    def turn_into(kind: int, row: int, places: range) -> list[int]:
        """Make each of the row's letters in these places `kind`, and say where they are."""
        used = [place for place in places if letter(images[row][1], place, qubits)]
        for place in used:
            if letter(images[row][1], place, qubits) == Y:
                apply("S", place)
            if letter(images[row][1], place, qubits) != kind:
                apply("H", place)
        return used

    images = list(images)
    for qubit in range(qubits):
        used = turn_into(X, 2 * qubit, range(qubit, qubits))
        if qubit not in used:
            apply("CX", used[0], qubit)
        for place in used:
            if place != qubit:
                apply("CX", qubit, place)
        for place in turn_into(Z, 2 * qubit + 1, range(qubit + 1, qubits)):
            apply("CX", place, qubit)
        if letter(images[2 * qubit + 1][1], qubit, qubits) == Y:
            apply("SX", qubit)
        for row, name in ((2 * qubit, "Z"), (2 * qubit + 1, "X")):
            if images[row][0] < 0:
                apply(name, qubit)
    return undone
