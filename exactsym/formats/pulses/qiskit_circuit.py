"""A Qiskit circuit, as a list of waits, gates and fences. Qiskit itself is never imported."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.circuit import (
    STANDARD_GATES,
    Event,
    Fence,
    Gate,
    Wait,
    as_one_gate,
    fenced,
    standard_gate,
)
from exactsym.analyses.decoupling.times import UNITS, time_of
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, LimitError
from exactsym.core.limits import MAX_NESTING
from exactsym.exact.formulas import read_rational

_FENCES = ("barrier", "measure", "reset", "initialize")
_LIBRARY = "qiskit.circuit.library.standard_gates"


def is_qiskit_circuit(source: Any) -> bool:
    return hasattr(source, "data") and hasattr(source, "qubits")


def read_qiskit(circuit: Any, budget: Budget) -> list[Event]:
    """Qubits are numbered as in `circuit.qubits`, and instructions as in `circuit.data`: both from 0."""
    return _events(circuit, range(len(circuit.qubits)), None, budget, 0)


def _events(circuit: Any, wires: Sequence[int], place: str | None, budget: Budget, depth: int) -> list[Event]:
    if depth > MAX_NESTING:
        raise LimitError(f"{place}: it is nested past the limit of {MAX_NESTING} levels")
    number_of = dict(zip(circuit.qubits, wires, strict=True))
    events: list[Event] = []
    for index, instruction in enumerate(circuit.data):
        budget.spend(30)
        operation, qubits = instruction.operation, tuple(number_of[qubit] for qubit in instruction.qubits)
        here = place or f"instruction {index}"
        if blocks := getattr(operation, "blocks", None):
            bodies = [_events(block, qubits, here, budget, depth + 1) for block in blocks]
            events += _control_flow(operation, bodies, qubits, budget)
        elif operation.name in ("break_loop", "continue_loop"):
            raise InputError(f"{here}: a jump out of a loop cannot be followed; write the gates out")
        elif getattr(operation, "_condition", None) is not None:  # Before Qiskit 2, c_if set this.
            events += fenced([], qubits)
        elif qubits:
            events += _operation(operation, qubits, here, budget, depth)
    return events


def _control_flow(
    operation: Any, bodies: list[list[Event]], qubits: tuple[int, ...], budget: Budget
) -> list[Event]:
    if operation.name != "for_loop" or not hasattr(operation.params[0], "__len__"):
        return fenced(bodies, qubits)
    rounds = len(operation.params[0])
    budget.spend(30 * rounds * len(bodies[0]))
    return bodies[0] * rounds


def _operation(
    operation: Any, qubits: tuple[int, ...], place: str, budget: Budget, depth: int
) -> list[Event]:
    name = str(operation.name)
    if name == "delay":
        amount, unit = _number(operation.params[0]), getattr(operation, "unit", "dt")
        return [Wait(qubits, place, time_of(amount, unit) if amount is not None and unit in UNITS else None)]
    if name in _FENCES:
        return [Fence(qubits, name)]
    # A user's own gate may share a standard gate's name.
    is_standard = getattr(operation, "base_class", type(operation)).__module__.startswith(_LIBRARY)
    if not (is_standard and (len(qubits) > 1 or name in STANDARD_GATES or name == "id")):
        definition = getattr(operation, "definition", None)
        if definition is not None:
            return as_one_gate(name, qubits, place, _events(definition, qubits, place, budget, depth + 1))
    if len(qubits) > 1 or name.startswith(_FENCES):
        return [Fence(qubits, name)]
    if name == "id":
        return [Wait(qubits, place, None, is_slot=True)]
    # An operation that is not an instruction, such as a Clifford, has no parameters.
    angles = [_number(value) for value in getattr(operation, "params", ())]
    return [Gate(qubits[0], place, name, standard_gate(name, angles))]


def _number(value: Any) -> Fraction | None:
    """None for a parameter that is not bound."""
    try:
        return read_rational(value if isinstance(value, int | Fraction) else float(value))
    except (TypeError, ValueError, RuntimeError):
        return None
