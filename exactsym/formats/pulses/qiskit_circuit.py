"""A Qiskit circuit, as a list of events. Qiskit itself is never imported."""

from collections.abc import Mapping
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from exactsym.analyses.decoupling.circuits.events import (
    NOT_FIXED,
    STANDARD_GATES,
    Angle,
    Barrier,
    Box,
    Branches,
    Circuit,
    Event,
    Fence,
    Gate,
    Wait,
    as_one_gate,
    fence,
    standard_gate,
)
from exactsym.analyses.decoupling.circuits.times import STRETCH, UNITS, Time, add, time_of
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, LimitError
from exactsym.core.limits import MAX_NESTING
from exactsym.exact.formulas import read_rational

_FENCES = ("measure", "reset", "initialize")
_LIBRARY = "qiskit.circuit.library.standard_gates"


def is_qiskit_circuit(source: object) -> bool:
    return hasattr(source, "data") and hasattr(source, "qubits")


def read_qiskit(circuit: Any, budget: Budget) -> Circuit:
    """Qubits are numbered as in `circuit.qubits`, and instructions as in `circuit.data`: both from 0."""
    bits = {bit: f"bit {k}" for k, bit in enumerate(getattr(circuit, "clbits", ()))}
    for register in getattr(circuit, "cregs", ()):
        bits.update({bit: f"{register.name}[{k}]" for k, bit in enumerate(register)})
    reader = _Reader(budget)
    events = reader.events(circuit, _Wires({q: k for k, q in enumerate(circuit.qubits)}, bits), None)
    return Circuit(
        events, "Qiskit", ["Left unused: the annotations of its boxes."] if reader.annotated else []
    )


class _Wires(NamedTuple):
    """The outermost circuit's number for each qubit, and its name for each classical bit."""

    qubits: Mapping[object, int]
    bits: Mapping[object, str]
    depth: int = 0

    def inside(self, block: Any, instruction: Any) -> "_Wires":
        bits = zip(getattr(block, "clbits", ()), getattr(instruction, "clbits", ()), strict=False)
        return _Wires(
            {own: self.qubits[outer] for own, outer in zip(block.qubits, instruction.qubits, strict=True)},
            {**self.bits, **{own: self.bits[outer] for own, outer in bits}},
            self.depth + 1,
        )


class _Reader:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.stretches: dict[object, str] = {}
        self.annotated = False

    def events(self, circuit: Any, wires: _Wires, place: str | None) -> list[Event]:
        if wires.depth > MAX_NESTING:
            raise LimitError(f"{place}: it is nested past the limit of {MAX_NESTING} levels")
        events: list[Event] = []
        for index, instruction in enumerate(circuit.data):
            self.budget.spend(30)
            events += self.instruction(instruction, wires, place or f"instruction {index}")
        return events

    def instruction(self, instruction: Any, wires: _Wires, place: str) -> list[Event]:
        operation, qubits = instruction.operation, tuple(wires.qubits[qubit] for qubit in instruction.qubits)
        if operation.name in ("break_loop", "continue_loop"):
            raise InputError(f"{place}: a jump out of a loop cannot be followed; write the gates out")
        if not qubits:
            return []
        if operation.name == "for_loop" and hasattr(operation.params[0], "__len__"):
            return self.unrolled(instruction, wires, place)
        if blocks := getattr(operation, "blocks", None):
            bodies = [self.events(block, wires.inside(block, instruction), place) for block in blocks]
            if operation.name != "box":
                return [Branches(qubits, place, bodies, _condition(operation, wires))]
            self.annotated |= bool(getattr(operation, "annotations", None))
            length = None if operation.duration is None else self.time(operation.duration, operation.unit)
            if isinstance(length, str):
                raise InputError(f"{place}: the length of this box is not known; give it a fixed one")
            return [Box(qubits, place, bodies[0], length)]
        events = self.operation(instruction, qubits, wires, place)
        if getattr(operation, "_condition", None) is not None:  # Before Qiskit 2, c_if set this.
            return [Branches(qubits, place, [events], _condition(operation, wires))]
        return events

    def unrolled(self, instruction: Any, wires: _Wires, place: str) -> list[Event]:
        values, parameter, block = instruction.operation.params
        self.budget.spend(30 * len(values) * (1 + len(block.data)))
        inner = wires.inside(block, instruction)
        if parameter is None or parameter not in block.parameters:
            return self.events(block, inner, place) * len(values)
        rounds = (block.assign_parameters({parameter: value}) for value in values)
        return [event for each in rounds for event in self.events(each, inner, place)]

    def operation(self, instruction: Any, qubits: tuple[int, ...], wires: _Wires, place: str) -> list[Event]:
        operation = instruction.operation
        name = str(operation.name)
        if name == "delay":
            return [Wait(qubits, place, self.time(operation.params[0], getattr(operation, "unit", "dt")))]
        if name == "barrier":
            return [Barrier(qubits, place)]
        # An operation that is not an instruction, such as a Clifford, has no parameters.
        angles = list(map(_angle, getattr(operation, "params", ())))
        if name.startswith("measure"):
            return [
                Fence(
                    qubits,
                    place,
                    name,
                    detail=" ".join(wires.bits[b] for b in getattr(instruction, "clbits", ())),
                )
            ]
        # A user's own gate may share a standard gate's name.
        is_standard = getattr(operation, "base_class", type(operation)).__module__.startswith(_LIBRARY)
        if name not in _FENCES and not (is_standard and (len(qubits) > 1 or name in (*STANDARD_GATES, "id"))):
            definition = getattr(operation, "definition", None)
            if definition is not None:
                body = self.events(definition, wires.inside(definition, instruction), place)
                return as_one_gate(name, qubits, place, body)
            if hasattr(operation, "tableau"):
                angles = [_angle(operation.tableau)]
        if len(qubits) > 1 or name.startswith(_FENCES):
            return [fence(qubits, place, name, angles)]
        if name == "id":
            return [Wait(qubits, place, None)]
        return [Gate(qubits[0], place, name, standard_gate(name, angles))]

    def time(self, value: Any, unit: str) -> Time | str:
        amount = self.expression(value) if unit == "expr" else None
        if unit in UNITS and isinstance(number := _angle(value), Fraction):
            amount = time_of(number, unit)
        return NOT_FIXED if amount is None or "" in amount else amount

    def expression(self, node: Any) -> Time | None:
        """A sum of multiples of durations and stretches. A plain number has the unit ""."""
        kind = type(node).__name__
        if kind == "Stretch":
            name = self.stretches.setdefault(node.var, f"{STRETCH}{node.name}-{len(self.stretches) + 1}")
            return time_of(1, name)
        if kind == "Value" and hasattr(node.value, "unit"):
            return time_of(read_rational(node.value.value()), node.value.unit())
        if kind == "Value":
            return time_of(read_rational(node.value), "")
        if kind != "Binary" or type(node.type).__name__ == "Uint":
            return None
        left, right, symbol = self.expression(node.left), self.expression(node.right), node.op.name
        if left is None or right is None:
            return None
        if symbol in ("ADD", "SUB"):
            return add(left, right, 1 if symbol == "ADD" else -1)
        if symbol == "MUL" and left.keys() <= {""}:
            left, right = right, left
        if symbol == "MUL" and right.keys() <= {""}:
            return add({}, left, right.get("", 0))
        return add({}, left, 1 / right[""]) if symbol == "DIV" and right.keys() == {""} else None


def _angle(value: Any) -> Angle:
    """A parameter that is not bound, or is no number, is spelt."""
    if getattr(value, "ndim", 0):
        return sha256(value.tobytes()).hexdigest()[:32]
    try:
        return read_rational(value if isinstance(value, int | Fraction) else float(value))
    except (TypeError, ValueError, RuntimeError):
        return str(value)


def _condition(operation: Any, wires: _Wires) -> str:
    def spelt(node: Any) -> str:
        if isinstance(node, list | tuple):
            return f"({', '.join(map(spelt, node))})"
        if type(node).__name__ == "Clbit":
            return wires.bits.get(node, "a bit")
        parts = [
            getattr(node, key) for key in _EXPRESSION_PARTS if hasattr(node, key) and hasattr(node, "type")
        ]
        return getattr(node, "name", None) or (spelt(parts) if parts else str(node))

    if operation.name == "switch_case":
        return f"switch {spelt([operation.target, [values for values, _ in operation.cases_specifier()]])}"
    return f"{operation.name} {spelt(getattr(operation, '_condition', None))}"


_EXPRESSION_PARTS = ("op", "left", "right", "operand", "target", "index", "var", "value")
