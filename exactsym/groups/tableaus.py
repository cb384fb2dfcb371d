"""Qiskit's and Stim's Paulis and Cliffords, as gates. Neither library is imported."""

from typing import Any

from exactsym.core.errors import InputError
from exactsym.groups.gates import Gate, circuit_for, string_number

# The sign and the letters of a Pauli string, with qubit 0 first.
Signed = tuple[int, str]
_NAMES = {"qiskit": ("Clifford", "Pauli"), "stim": ("Tableau", "PauliString")}


def is_tableau(value: object) -> bool:
    return type(value).__name__ in _NAMES.get(type(value).__module__.partition(".")[0], ())


def gates_of(value: Any, qubits: int) -> list[Gate]:
    """In time order. An operator on fewer qubits acts on the first ones."""
    kind = type(value).__name__
    count = value.num_qubits if kind in _NAMES["qiskit"] else len(value)
    if count > qubits:
        raise InputError(f"it acts on {count:,} qubits, and the group on {qubits:,}; use a larger group")
    if kind in ("Pauli", "PauliString"):
        return _paulis(_signed(value if kind == "PauliString" else value.to_label())[1])
    images = _images(value)
    if all(letters == _single("XZ"[k % 2], k // 2, count) for k, (_, letters) in enumerate(images)):
        # Z negates X, and X negates Z.
        signs = zip(images[::2], images[1::2], strict=True)
        return _paulis("".join("IXZY"[2 * (x < 0) + (z < 0)] for (x, _), (z, _) in signs))
    return circuit_for([(sign, string_number(letters)) for sign, letters in images], count)


def _images(value: Any) -> list[Signed]:
    """`U^-1 P U`, for P = X0, Z0, X1, Z1 and so on."""
    if hasattr(value, "x_output"):
        undone = value.inverse()
        return [_signed(image(k)) for k in range(len(value)) for image in (undone.x_output, undone.z_output)]
    pairs = zip(*(value.adjoint().to_labels(mode=mode) for mode in "DS"), strict=True)
    return [_signed(label) for pair in pairs for label in pair]


def _signed(string: object) -> Signed:
    """Of one of Stim's strings, or of one of Qiskit's labels, which put qubit 0 last."""
    letters = str(string).lstrip("+-i").replace("_", "I")
    return -1 if str(string).startswith("-") else 1, letters[::-1] if isinstance(string, str) else letters


def _single(letter: str, qubit: int, count: int) -> str:
    return "I" * qubit + letter + "I" * (count - qubit - 1)


def _paulis(letters: str) -> list[Gate]:
    return [Gate(letter, (qubit,)) for qubit, letter in enumerate(letters) if letter != "I"]
