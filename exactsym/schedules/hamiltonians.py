"""An operator on qubits, as the coefficient of each Pauli string."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactsym.core.errors import InputError, located, quoted
from exactsym.core.limits import within
from exactsym.exact.cyclotomic import Cyclotomic, Number, plain
from exactsym.exact.entries import read_number
from exactsym.exact.field_matrices import read_square
from exactsym.groups.gates import LETTERS, PAULI_GATES, read_gates, single

MAX_QUBITS = 9


def pauli_coefficients(value: Any, qubits: int) -> list[Number] | None:
    """From a table of terms, such as `{ "Z0 Z1" = 2 }`, or from a matrix by rows. None for anything else."""
    is_matrix = isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple)
    if not is_matrix and not isinstance(value, Mapping):
        return None
    within(qubits, MAX_QUBITS, "qubits in a state")
    if is_matrix:
        if len(value) != 2**qubits:
            raise InputError(
                f"it has {len(value)} rows, and an operator here has {2**qubits}; mend its shape"
            )
        return _expanded([list(row) for row in read_square(value)])
    coefficients: list[Number] = [Fraction(0)] * 4**qubits
    for term, coefficient in value.items():
        with located(f"term {quoted(term)}"):
            gates = [] if term == "I" else read_gates(str(term), qubits, PAULI_GATES)
            if len({gate.qubits for gate in gates}) < len(gates):
                raise InputError("it names a qubit twice; give each qubit one letter")
            string = sum(single(LETTERS.index(gate.name), gate.qubits[0], qubits) for gate in gates)
            coefficients[string] += read_number(coefficient)
    return coefficients


def _expanded(matrix: list[list[Number]]) -> list[Number]:
    """Split off the first qubit: the matrix is the sum of I, X, Y and Z, each times a smaller one."""
    half = len(matrix) // 2
    if not half:
        return [plain(matrix[0][0])]
    one, i = Fraction(1, 2), Cyclotomic.zeta(4) / 2
    recipes: tuple[tuple[int, Number, Number], ...] = (
        (0, one, one),
        (half, one, one),
        (half, i, -i),
        (0, one, -one),
    )
    return [
        coefficient
        for shift, upper, lower in recipes
        for coefficient in _expanded(
            [
                [
                    upper * matrix[r][c + shift] + lower * matrix[r + half][c + half - shift]
                    for c in range(half)
                ]
                for r in range(half)
            ]
        )
    ]
