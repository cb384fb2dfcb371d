"""Which toolkit's reader a circuit goes to."""

from fractions import Fraction
from typing import Literal, NamedTuple

from exactsym.analyses.decoupling.angles import FLOAT_PRECISION, TEXT_PRECISION
from exactsym.analyses.decoupling.circuits.events import Circuit
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.core.budgets import Budget
from exactsym.formats.pulses.cirq_circuit import circuit_from_json, is_cirq_circuit, read_cirq
from exactsym.formats.pulses.qasm import read_qasm
from exactsym.formats.pulses.qasm_text import looks_like_qasm
from exactsym.formats.pulses.qiskit_circuit import is_qiskit_circuit, read_qiskit
from exactsym.formats.pulses.stim_circuit import is_stim_circuit, looks_like_stim, read_stim


class CircuitText(NamedTuple):
    language: Literal["qasm", "stim", "cirq"]
    text: str


def circuit_text(text: str, path: str = "") -> CircuitText | None:
    """The text as a circuit, if its file's name or its look says that it is one."""
    if path.lower().endswith(".stim"):
        return CircuitText("stim", text)
    if path.lower().endswith((".qasm", ".qasm2", ".qasm3")) or looks_like_qasm(text):
        return CircuitText("qasm", text)
    if text.lstrip().startswith("{") and '"cirq_type"' in text[:1000]:
        return CircuitText("cirq", text)
    return CircuitText("stim", text) if looks_like_stim(text) else None


def is_circuit(content: object) -> bool:
    tests = (is_qiskit_circuit, is_cirq_circuit, is_stim_circuit)
    return isinstance(content, CircuitText) or any(test(content) for test in tests)


def default_precision(*contents: object) -> Fraction:
    """OpenQASM is often written with few digits. The others hold whole floats."""
    is_text = any(isinstance(each, CircuitText) and each.language == "qasm" for each in contents)
    return TEXT_PRECISION if is_text else FLOAT_PRECISION


def read_circuit(content: object, lengths: Lengths, budget: Budget) -> Circuit:
    match content:
        case CircuitText("qasm", text):
            return read_qasm(text, lengths, budget)
        case CircuitText("stim", text):
            return read_stim(text, lengths, budget)
        case CircuitText("cirq", text):
            return read_cirq(circuit_from_json(text), lengths, budget)
    if is_stim_circuit(content):
        return read_stim(str(content), lengths, budget)
    return read_cirq(content, lengths, budget) if is_cirq_circuit(content) else read_qiskit(content, budget)
