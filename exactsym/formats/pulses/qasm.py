"""OpenQASM 2 and 3, as a list of events: its statements, blocks and subroutines."""

from dataclasses import replace
from typing import Any

from exactsym.analyses.decoupling.circuits.events import (
    NOT_FIXED,
    Barrier,
    Box,
    Branches,
    Circuit,
    Event,
    Fence,
    Wait,
    flattened,
)
from exactsym.analyses.decoupling.circuits.layout import duration_of
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.analyses.decoupling.circuits.times import STRETCH, Time, time_of
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, LimitError, located, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.core.notes import Note, Topic
from exactsym.formats.pulses.qasm_directives import CIRQ_WAIT
from exactsym.formats.pulses.qasm_gates import Definition, Gates
from exactsym.formats.pulses.qasm_numbers import Value
from exactsym.formats.pulses.qasm_text import read_statements
from exactsym.formats.pulses.qasm_values import Scope, calls_in, is_quantum, kind_of

_UNITLESS = "OpenQASM 2 does not record the unit of a delay, so every delay was read in dt."
_WHOSE_WAIT = (
    "Cirq's export does not say which qubits wait; give the circuit itself, or save it with cirq.to_json"
)
_NESTED_CALL = (
    "a subroutine on qubits cannot be followed inside an expression; call it in a statement of its own"
)


def read_qasm(text: str, lengths: Lengths, budget: Budget) -> Circuit:
    version, statements, notes = read_statements(text, budget)
    reader = _Reader(lengths, budget)
    scope = Scope([], reader.duration_of, has_integers=version == 3)
    events: list[Event] = []
    for node, scope.numbers, reader.first_line in statements:
        try:
            events += reader.statement(node, scope)
        except RecursionError:
            raise LimitError(f"line {reader.first_line}: it is nested past the limit; flatten it") from None
    lengths_read = (event.length for event in flattened(events) if isinstance(event, Wait))
    if version == 2 and any(isinstance(length, dict) and "dt" in length for length in lengths_read):
        notes.append(Note(_UNITLESS, Topic.SOURCE))
    return Circuit(events, f"OpenQASM {version}", notes)


class _Reader:
    def __init__(self, lengths: Lengths, budget: Budget) -> None:
        self.lengths, self.budget = lengths, budget
        self.gates = Gates(self.block, budget)
        self.subroutines: dict[str, Definition] = {}
        self.first_line = 1
        self.declared = 0
        self.physical = False
        self.stretches = 0

    def block(self, nodes: list[Any], scope: Scope, place: str | None) -> list[Event]:
        return [event for node in nodes for event in self.statement(node, scope, place)]

    def duration_of(self, nodes: list[Any], scope: Scope) -> Time:
        return duration_of(
            self.block(nodes, scope.inner(), f"line {self.first_line}"), self.lengths, self.budget
        )

    def statement(self, node: Any, scope: Scope, place: str | None = None) -> list[Event]:
        """`place` is given inside a definition: it is where the gate or subroutine is used."""
        if isinstance(node, str):
            with located(f"line {self.first_line}"):
                return self.gates.define(node, None)
        self.budget.spend(30)
        here = place or f"line {self.first_line + node.span.start_line - 1}"
        if kind_of(node) in _COMPOUND:
            return self.compound(node, scope, here, place)
        if place:
            return self.simple(node, scope, here)
        with located(here):
            return self.simple(node, scope, here)

    def compound(self, node: Any, scope: Scope, here: str, place: str | None) -> list[Event]:
        """A `for` loop is unrolled."""
        kind = kind_of(node)
        head = getattr(node, _COMPOUND[kind], None)
        with located(here):
            self.refuse_calls(head)
            values = scope.loop_values(node) if kind == "ForInLoop" else []
            length = self.fixed_length(head, scope) if kind == "Box" and head else None
        if kind == "ForInLoop":
            self.budget.spend(5 * len(values))
            name = node.identifier.name
            rounds = (replace(scope.inner(), values=scope.values | {name: value}) for value in values)
            return [event for inner in rounds for event in self.block(node.block, inner, place)]
        if kind == "CompoundStatement":
            return self.block(node.statements, scope.inner(), place)
        if kind == "Box":
            return [Box((), here, self.block(node.body, scope.inner(), place), length)]
        if kind == "SwitchStatement":
            head = [head, *(labels for labels, _ in node.cases)]
            blocks = [each.statements for each in (*(case for _, case in node.cases), node.default) if each]
        else:
            blocks = [node.block] if kind == "WhileLoop" else [node.if_block, node.else_block]
        bodies = [self.block(block, scope.inner(), place) for block in blocks]
        return [Branches((), here, bodies, f"{kind} {scope.spelling(head)}")]

    def fixed_length(self, node: Any, scope: Scope) -> Time:
        length = scope.value(node)
        if length is None or "" in length.amount:
            raise InputError("the length of this box is not known; give it one such as box[160dt]")
        return length.amount

    def refuse_calls(self, node: Any) -> None:
        if self.subroutines and not calls_in(node).isdisjoint(self.subroutines):
            raise InputError(_NESTED_CALL)

    def simple(self, node: Any, scope: Scope, place: str) -> list[Event]:
        kind = kind_of(node)
        if kind == "QuantumMeasurementStatement":
            return self.assign(node.target, node.measure, scope, place)
        if kind == "ClassicalAssignment":
            return self.assign(node.lvalue, node.rvalue, scope, place)
        if kind == "ExpressionStatement":
            return self.evaluate(node.expression, None, scope, place)
        if kind in ("ClassicalDeclaration", "ConstantDeclaration"):
            scope.values[node.identifier.name] = self.initial_value(node, scope)
            return self.evaluate(node.init_expression, node.identifier, scope, place)
        if kind == "QuantumGateDefinition":
            return self.gates.define(node.name.name, Definition(node, replace(scope.inner(), registers={})))
        if kind == "SubroutineDefinition":
            if is_quantum(node.body) or not calls_in(node.body).isdisjoint(self.subroutines):
                self.subroutines[node.name.name] = Definition(node, replace(scope.inner(), registers={}))
            return []
        self.refuse_calls(node)
        if kind == "QuantumGate" and node.name.name == CIRQ_WAIT:
            nanoseconds = scope.value(node.arguments[0])
            length = time_of(nanoseconds.amount.get("", 0), "ns") if nanoseconds else NOT_FIXED
            return [Wait(tuple(range(self.declared)), place, length if self.declared == 1 else _WHOSE_WAIT)]
        if kind == "QuantumGate":
            self.physical |= not self.declared
            return self.gates.call(node, scope, place)
        if kind == "DelayInstruction":
            return [self.delay(node, scope, place)]
        if kind == "QuantumBarrier":
            return [Barrier(self.operands(node.qubits, scope), place)]
        if kind == "QuantumReset":
            return [Fence((qubit,), place, "reset") for qubit in self.operands([node.qubits], scope)]
        if kind == "QuantumNop":  # It only counts its qubits in a box.
            return [Box((qubit,), place, []) for qubit in self.operands(node.operands, scope)]
        if kind == "QuantumPhase":
            return self.gates.phase(node, self.operands(node.qubits, scope), scope, place)
        self.declaration(node, scope)
        return []

    def declaration(self, node: Any, scope: Scope) -> None:
        kind = kind_of(node)
        if kind == "QubitDeclaration":
            self.declare(node.qubit.name, 1 if node.size is None else scope.integer(node.size), scope)
        elif kind == "IODeclaration":
            name, is_duration = node.identifier.name, kind_of(node.type) == "DurationType"
            scope.values[name] = Value(time_of(1, f"input-{name}"), "duration") if is_duration else None
        elif kind == "AliasStatement":
            scope.registers[node.target.name] = scope.qubits(node.value)
        elif kind != "ExternDeclaration":
            raise InputError(f"this kind of statement ({kind}) cannot be followed; write the gates out")

    def delay(self, node: Any, scope: Scope, place: str) -> Wait:
        length = scope.value(node.duration)
        if length and "" in length.amount:
            raise InputError("a delay needs a unit; write it as in delay[160dt] or delay[35ns]")
        qubits = self.operands(node.qubits, scope) or tuple(range(self.declared))
        if not qubits:
            raise InputError("the delay names no qubit; name them")
        return Wait(qubits, place, length.amount if length else NOT_FIXED)

    def initial_value(self, node: Any, scope: Scope) -> Value | None:
        if kind_of(node.type) == "StretchType" and node.init_expression is None:
            # Two declarations are two stretches, whatever their names.
            self.stretches += 1
            suffix = f"-{self.stretches}" if self.stretches > 1 else ""
            return Value(time_of(1, f"{STRETCH}{node.identifier.name}{suffix}"), "duration")
        return scope.typed(scope.value(node.init_expression), node.type)

    def operands(self, nodes: list[Any], scope: Scope) -> tuple[int, ...]:
        self.physical |= not self.declared and bool(nodes)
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
        scope.declared.append(name)
        self.declared += size

    def assign(self, target: Any, value: Any, scope: Scope, place: str) -> list[Event]:
        name = target
        while name is not None and not isinstance(name, str):
            name = name.name
        if name and scope.values.get(name) is not None:
            raise InputError(f"{quoted(name)} changes its value, which cannot be followed; use constants")
        return self.evaluate(value, target, scope, place)

    def evaluate(self, value: Any, target: Any, scope: Scope, place: str) -> list[Event]:
        """What it takes to work out a value: a measurement, a subroutine's body, or nothing."""
        if kind_of(value) == "QuantumMeasurement":
            qubits, bits = (
                self.operands([value.qubit], scope),
                "" if target is None else scope.spelling(target),
            )
            is_register = kind_of(target) == "Identifier"
            return [
                Fence((qubit,), place, "measure", detail=f"{bits}[{k}]" if is_register or k else bits)
                for k, qubit in enumerate(qubits)
            ]
        if kind_of(value) == "FunctionCall" and value.name.name in self.subroutines:
            self.refuse_calls(value.arguments)
            return self.inlined(value, target, scope, place)
        self.refuse_calls(value)
        return []

    def inlined(self, call: Any, target: Any, scope: Scope, place: str) -> list[Event]:
        node, outer = self.subroutines[call.name.name]
        if len(call.arguments) != len(node.arguments):
            raise InputError(f"{quoted(call.name.name)} takes {len(node.arguments)} arguments; mend the call")
        inner = outer.inner()
        for formal, actual in zip(node.arguments, call.arguments, strict=True):
            name = formal.name.name
            if kind_of(formal) == "QuantumArgument":
                inner.registers[name] = scope.qubits(actual)
                if len(inner.registers[name]) != (1 if formal.size is None else outer.integer(formal.size)):
                    raise InputError(f"{quoted(name)} is given the wrong number of qubits; mend the call")
            else:
                inner.values[name] = outer.typed(scope.value(actual), formal.type)
        # A return anywhere else is refused, as a statement that cannot be followed.
        returns = bool(node.body) and kind_of(node.body[-1]) == "ReturnStatement"
        events = self.block(node.body[:-1] if returns else node.body, inner, place)
        result = self.evaluate(node.body[-1].expression, None, inner, place) if returns else []
        bits = "" if target is None else scope.spelling(target)
        return events + [
            e._replace(detail=bits) if isinstance(e, Fence) and not e.detail else e for e in result
        ]


# Each statement that holds others, with its part that is an expression.
_COMPOUND = {
    "ForInLoop": "set_declaration",
    "BranchingStatement": "condition",
    "WhileLoop": "while_condition",
    "SwitchStatement": "target",
    "Box": "duration",
    "CompoundStatement": "",
}
