"""OpenQASM 2 and 3, as a list of waits, gates and fences."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.circuit import Event, Fence, Gate, Wait, as_one_gate, fenced, inverted
from exactsym.analyses.decoupling.times import time_of
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, LimitError, located, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.formats.pulses.qasm_numbers import Value, scalar
from exactsym.formats.pulses.qasm_text import DELAY, read_statements
from exactsym.formats.pulses.qasm_values import Scope, applied, calls_in, is_quantum, kind_of

_NO_EFFECT = ("ExternDeclaration", "QuantumNop")
_UNITLESS = "OpenQASM 2 does not record the unit of a delay, so every delay was read in dt."


def read_qasm(text: str, budget: Budget) -> tuple[list[Event], list[str]]:
    """The events, and notes on how they were read."""
    version, statements, notes = read_statements(text, budget)
    reader, scope = _Reader(budget), Scope([], has_integers=version == 3)
    events: list[Event] = []
    for node, scope.numbers, reader.first_line in statements:
        try:
            events += reader.statement(node, scope)
        except RecursionError:
            raise LimitError(f"line {reader.first_line}: it is nested past the limit; flatten it") from None
    delays = any(isinstance(event, Wait) and not event.is_slot for event in events)
    return events, [*notes, _UNITLESS] if version == 2 and delays else notes


class _Reader:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.first_line = 1
        self.declared = 0
        self.physical = False
        # Each gate that the file defines, with the names that its body sees. An opaque gate has None.
        self.definitions: dict[str, tuple[Any, Scope] | None] = {}
        self.quantum_subroutines: set[str] = set()
        self.stretches = 0

    def statement(self, node: Any, scope: Scope, place: str | None = None) -> list[Event]:
        """`place` is given inside a gate's definition: it is where the gate is used."""
        if isinstance(node, str):
            with located(f"line {self.first_line}"):
                return self.define(node, None)
        self.budget.spend(30)
        here = place or f"line {self.first_line + node.span.start_line - 1}"
        if self.quantum_subroutines and calls_in(node) & self.quantum_subroutines:
            raise InputError(f"{here}: a subroutine on qubits cannot be followed; write its gates out")
        bodies = self.bodies(node, scope, here)
        if bodies is None:
            if place:
                return self.simple(node, scope, here)
            with located(here):
                return self.simple(node, scope, here)
        read = [
            [event for each in body for event in self.statement(each, inner, place)] for body, inner in bodies
        ]
        if kind_of(node) in ("ForInLoop", "CompoundStatement"):
            return [event for body in read for event in body]
        return fenced(read)

    def bodies(self, node: Any, scope: Scope, place: str) -> Iterable[tuple[list[Any], Scope]] | None:
        """The blocks of a compound statement. A `for` loop is unrolled."""
        kind = kind_of(node)
        if kind == "ForInLoop":
            with located(place):
                values = scope.loop_values(node)
            self.budget.spend(5 * len(values))
            name = node.identifier.name
            return ((node.block, replace(scope.inner(), values=scope.values | {name: v})) for v in values)
        if kind == "BranchingStatement":
            blocks = [node.if_block, node.else_block]
        elif kind == "SwitchStatement":
            blocks = [
                block.statements for block in (*(case for _, case in node.cases), node.default) if block
            ]
        elif attribute := {"WhileLoop": "block", "Box": "body", "CompoundStatement": "statements"}.get(kind):
            blocks = [getattr(node, attribute)]
        else:
            return None
        return [(block, scope.inner()) for block in blocks]

    def simple(self, node: Any, scope: Scope, place: str) -> list[Event]:
        kind = kind_of(node)
        if kind == "QuantumGate":
            return self.call(node, scope, place)
        if kind == "DelayInstruction":
            length = scope.value(node.duration)
            if length and "" in length.amount:
                raise InputError("a delay needs a unit; write it as in delay[160dt] or delay[35ns]")
            qubits = self.operands(node.qubits, scope) or tuple(range(self.declared))
            if not qubits:
                raise InputError("the delay names no qubit; name them")
            return [Wait(qubits, place, length and length.amount)]
        if kind == "QuantumBarrier":
            return [Fence(self.operands(node.qubits, scope) or None, "barrier")]
        if kind == "QuantumReset":
            return [Fence((qubit,), "reset") for qubit in scope.qubits(node.qubits)]
        if kind == "QuantumMeasurementStatement":
            return self.assign(node.target, node.measure, scope)
        if kind == "ClassicalAssignment":
            return self.assign(node.lvalue, node.rvalue, scope)
        if kind in ("ClassicalDeclaration", "ConstantDeclaration"):
            scope.values[node.identifier.name] = self.initial_value(node, scope)
            return self.assign(None, node.init_expression, scope)
        if kind == "QuantumGateDefinition":
            return self.define(node.name.name, (node, replace(scope.inner(), registers={})))
        if kind == "QubitDeclaration":
            self.declare(node.qubit.name, 1 if node.size is None else scope.integer(node.size), scope)
        elif kind == "IODeclaration":
            scope.values[node.identifier.name] = None
        elif kind == "SubroutineDefinition":
            if is_quantum(node):
                self.quantum_subroutines.add(node.name.name)
        elif kind == "AliasStatement":
            scope.registers[node.target.name] = scope.qubits(node.value)
        elif kind == "QuantumPhase":
            # With a control, a global phase is a gate.
            if any("ctrl" in modifier.modifier.name for modifier in node.modifiers):
                return applied("gphase", self.operands(node.qubits, scope), place, [])
        elif kind not in _NO_EFFECT:
            raise InputError(f"this kind of statement ({kind}) cannot be followed; write the gates out")
        return []

    def initial_value(self, node: Any, scope: Scope) -> Value | None:
        if kind_of(node.type) == "StretchType" and node.init_expression is None:
            # Two declarations are two stretches, whatever their names.
            self.stretches += 1
            suffix = f"-{self.stretches}" if self.stretches > 1 else ""
            return Value(time_of(Fraction(1), f"stretch-{node.identifier.name}{suffix}"), "duration")
        return scope.typed(scope.value(node.init_expression), node.type)

    def operands(self, nodes: list[Any], scope: Scope) -> tuple[int, ...]:
        self.physical |= not scope.registers and bool(nodes)
        qubits = tuple(dict.fromkeys(qubit for node in nodes for qubit in scope.qubits(node)))
        self.budget.spend(10 * len(qubits))
        return qubits

    def declare(self, name: str, size: int, scope: Scope) -> None:
        if self.physical:
            raise InputError("physical qubits ($0) and registers are both in use; keep to one kind")
        if name in scope.registers or size < 1:
            raise InputError(f"the register {quoted(name)} is empty, or is declared twice; mend it")
        within(self.declared + size, MAX_POINTS, "qubits")
        scope.registers[name] = list(range(self.declared, self.declared + size))
        self.declared += size

    def define(self, name: str, definition: tuple[Any, Scope] | None) -> list[Event]:
        if self.definitions.setdefault(name, definition) is not definition:
            raise InputError(f"the gate {quoted(name)} is defined twice; keep one definition")
        return []

    def assign(self, target: Any, value: Any, scope: Scope) -> list[Event]:
        name = target
        while name is not None and not isinstance(name, str):
            name = name.name
        if name and scope.values.get(name) is not None:
            raise InputError(f"{quoted(name)} changes its value, which cannot be followed; use constants")
        if kind_of(value) == "QuantumMeasurement":
            return [Fence((qubit,), "measure") for qubit in self.operands([value.qubit], scope)]
        return []

    def call(self, node: Any, scope: Scope, place: str) -> list[Event]:
        self.physical |= not scope.registers
        name, values = node.name.name, [scope.value(argument) for argument in node.arguments]
        registers = [scope.qubits(operand) for operand in node.qubits]
        width = max(map(len, registers))
        if any(len(register) not in (1, width) for register in registers):
            raise InputError("its registers are of different sizes; mend it")
        modifiers = [modifier.modifier.name for modifier in node.modifiers]
        events: list[Event] = []
        for k in range(width):
            self.budget.spend(10)
            qubits = tuple(register[k % len(register)] for register in registers)
            if len(set(qubits)) < len(qubits):
                raise InputError("it names one qubit twice; mend it")
            if set(modifiers) - {"inv"}:
                events += applied(f"{modifiers[0]} @ {name}", qubits, place, values)
            else:
                body = self.gate(name, values, qubits, place)
                events += map(inverted, reversed(body)) if len(modifiers) % 2 else body
        if node.duration is not None:
            given = scope.value(node.duration)
            length = given and given.amount
            if length is None or "" in length or len(events) != width or min(length.values(), default=0) < 0:
                raise InputError("this gate cannot take that duration; give a plain gate one such as [160dt]")
            events = [event._replace(length=length) for event in events]
        return events

    def gate(self, name: str, values: list[Value | None], qubits: tuple[int, ...], place: str) -> list[Event]:
        definition = self.definitions.get(name)
        if name == DELAY and definition is None and len(values) == 1:
            amount = scalar(values[0])
            return [Wait(qubits, place, None if amount is None else time_of(amount, "dt"))]
        if definition is None:
            if name == "id":
                return [Wait((qubit,), place, None, is_slot=True) for qubit in qubits]
            return applied(f"{name} (opaque)" if name in self.definitions else name, qubits, place, values)
        node, outer = definition
        if (len(values), len(qubits)) != (len(node.arguments), len(node.qubits)):
            raise InputError(
                f"{quoted(name)} takes {len(node.arguments)} angles and {len(node.qubits)} qubits"
            )
        # A gate's parameters are never integers, whatever is passed.
        angles = (value and Value(value.amount) for value in values)
        inner = replace(
            outer,
            values=outer.values | {each.name: x for each, x in zip(node.arguments, angles, strict=True)},
            registers={each.name: [qubit] for each, qubit in zip(node.qubits, qubits, strict=True)},
        )
        body = [event for each in node.body for event in self.statement(each, inner, place)]
        if name == "id" and all(isinstance(event, Gate) and event.rotations == () for event in body):
            return [Wait(qubits, place, None, is_slot=True)]
        return as_one_gate(name, qubits, place, body)
