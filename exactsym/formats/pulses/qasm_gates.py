"""OpenQASM's gates: those that a file defines, their modifiers, and how they spread over registers."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactsym.analyses.decoupling.circuits.events import (
    NOT_FIXED,
    STANDARD_GATES,
    Angle,
    Event,
    Fence,
    Gate,
    Unreadable,
    Wait,
    as_one_gate,
    fence,
    inverted,
    standard_gate,
)
from exactsym.analyses.decoupling.circuits.times import time_of
from exactsym.analyses.decoupling.rotations import Rotation
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, quoted
from exactsym.formats.pulses.qasm_numbers import Value, scalar
from exactsym.formats.pulses.qasm_text import DELAY
from exactsym.formats.pulses.qasm_values import Scope

# With one of these the phase is known, and with it the principal value of a root.
_HAVE_ROOTS = ("x", "y", "z", "s", "sdg", "t", "tdg", "sx", "sxdg", "rx", "ry", "rz", "p", "phase")


class Definition(NamedTuple):
    """A gate or a subroutine, with the names that its body sees."""

    node: Any
    scope: Scope


class Gates:
    def __init__(self, read_block: Callable[[list[Any], Scope, str], list[Event]], budget: Budget) -> None:
        self._read_block, self._budget = read_block, budget
        # An opaque gate has None.
        self._definitions: dict[str, Definition | None] = {}

    def define(self, name: str, definition: Definition | None) -> list[Event]:
        if self._definitions.setdefault(name, definition) is not definition:
            raise InputError(f"the gate {quoted(name)} is defined twice; keep one definition")
        return []

    def phase(self, node: Any, qubits: tuple[int, ...], scope: Scope, place: str) -> list[Event]:
        """With a control, a global phase is a gate."""
        if not any("ctrl" in each.modifier.name for each in node.modifiers):
            return []
        return self._applied("gphase", [scope.spelling([node.modifiers, node.argument])], qubits, place)

    def call(self, node: Any, scope: Scope, place: str) -> list[Event]:
        registers = [scope.qubits(operand) for operand in node.qubits]
        width = max(map(len, registers))
        if any(len(register) not in (1, width) for register in registers):
            raise InputError("its registers are of different sizes; mend it")
        events: list[Event] = []
        for k in range(width):
            self._budget.spend(10)
            qubits = tuple(register[k % len(register)] for register in registers)
            if len(set(qubits)) < len(qubits):
                raise InputError("it names one qubit twice; mend it")
            events += self._modified(node, qubits, scope, place)
        if node.duration is None:
            return events
        length = scope.value(node.duration)
        plain = [event for event in events if isinstance(event, Gate | Fence | Wait)]
        if length is None or "" in length.amount or not len(plain) == len(events) == width:
            raise InputError("this gate cannot take that duration; give a plain gate one such as [160dt]")
        return [event._replace(length=length.amount) for event in plain]

    def _modified(self, node: Any, qubits: tuple[int, ...], scope: Scope, place: str) -> list[Event]:
        name, kinds = node.name.name, [each.modifier.name for each in node.modifiers]
        if "ctrl" in kinds or "negctrl" in kinds:
            detail = (
                "" if kinds == ["ctrl"] and name not in self._definitions else scope.spelling(node.modifiers)
            )
            controlled = fence(qubits, place, f"c{name}", list(map(scope.angle, node.arguments)))
            return [controlled._replace(detail=controlled.detail + detail)]
        events = self._gate(node, qubits, scope, place)
        has_root = name in _HAVE_ROOTS and name not in self._definitions
        for modifier in reversed(node.modifiers):
            exponent = Fraction(-1) if modifier.argument is None else scope.angle(modifier.argument)
            if isinstance(exponent, Fraction) and exponent.denominator == 1:
                events = self._power(events, int(exponent))
            else:
                events = [_root(event, exponent, has_root) for event in events]
            has_root = False
        return events

    def _power(self, events: list[Event], exponent: int) -> list[Event]:
        """A power of one gate is one gate, as long as that many of it."""
        count = abs(exponent)
        events = events if exponent >= 0 else [inverted(event) for event in reversed(events)]
        first = events[0] if len(events) == 1 else None
        self._budget.spend(10 * count * (len(first.rotations) if isinstance(first, Gate) else len(events)))
        if isinstance(first, Gate) and first.length is None and not isinstance(first.rotations, Unreadable):
            return [first._replace(rotations=first.rotations * count, repeats=first.repeats * count)]
        return events * count

    def _gate(self, call: Any, qubits: tuple[int, ...], scope: Scope, place: str) -> list[Event]:
        name = call.name.name
        definition = self._definitions.get(name)
        if name == DELAY and definition is None and len(call.arguments) == 1:
            amount = scalar(scope.value(call.arguments[0]))
            return [Wait(qubits, place, NOT_FIXED if amount is None else time_of(amount, "dt"))]
        if definition is None:
            if name == "id":
                return [Wait((qubit,), place, None) for qubit in qubits]
            return self._applied(name, list(map(scope.angle, call.arguments)), qubits, place)
        node, outer = definition
        if (len(call.arguments), len(qubits)) != (len(node.arguments), len(node.qubits)):
            raise InputError(
                f"{quoted(name)} takes {len(node.arguments)} angles and {len(node.qubits)} qubits"
            )
        inner = replace(outer.inner(), spellings={})
        inner.registers = {formal.name: [qubit] for formal, qubit in zip(node.qubits, qubits, strict=True)}
        for formal, actual in zip(node.arguments, call.arguments, strict=True):
            value = scope.value(actual)
            # A gate's parameters are real numbers, whatever is passed.
            inner.values[formal.name] = value and Value(value.amount)
            if value is None:
                inner.spellings[formal.name] = scope.spelling(actual)
        body = self._read_block(node.body, inner, place)
        if name == "id" and all(isinstance(event, Gate) and event.rotations == () for event in body):
            return [Wait(qubits, place, None)]
        return as_one_gate(name, qubits, place, body)

    def _applied(self, name: str, angles: list[Angle], qubits: tuple[int, ...], place: str) -> list[Event]:
        """A gate with no body in the file."""
        is_opaque = name in self._definitions
        if len(qubits) == 1:
            return [
                Gate(qubits[0], place, name, standard_gate(f"{name} (opaque)" if is_opaque else name, angles))
            ]
        if name in STANDARD_GATES and not is_opaque:
            raise InputError(f"{quoted(name)} acts on one qubit; write it once for each")
        return [fence(qubits, place, name, angles)]


def _root(event: Event, exponent: Angle, has_root: bool) -> Event:
    """A power that is not whole. It scales the angle of a turn of over -180 degrees and at most 180."""
    if isinstance(event, Fence):
        return event._replace(name="pow", detail=f"{event.name} {event.detail} ** {exponent}")
    if not isinstance(event, Gate):
        raise InputError("a gate that waits can only be raised to a whole power; mend it")
    if has_root and isinstance(exponent, Fraction) and not isinstance(event.rotations, Unreadable):
        ((angle, phase),) = event.rotations
        if -180 < angle <= 180:
            return event._replace(name="pow", rotations=(Rotation(angle * exponent, phase),))
    reason = f'this power of "{event.name[:60]}" is an unknown gate; write it with rx, ry or rz'
    return event._replace(name="pow", rotations=Unreadable(reason, f"{event.rotations} ** {exponent}"))
