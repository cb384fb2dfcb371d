"""The values of OpenQASM expressions: numbers, lengths of time, and qubits."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from exactsym.analyses.decoupling.angles import PI
from exactsym.analyses.decoupling.circuits.events import Angle
from exactsym.analyses.decoupling.circuits.times import Time, time_of
from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.exact.rationals import from_decimal
from exactsym.formats.pulses.qasm_numbers import TURN, Type, Value, converted, number, operate, scalar

CONSTANTS: dict[str, Value | None] = {
    **dict.fromkeys(("pi", "\N{GREEK SMALL LETTER PI}"), number(PI)),
    **dict.fromkeys(("tau", "\N{GREEK SMALL LETTER TAU}"), number(TURN)),
}
_TYPES: dict[str, Type] = {
    "IntType": "int",
    "UintType": "uint",
    "FloatType": "float",
    "AngleType": "angle",
    "DurationType": "duration",
    "StretchType": "duration",
}


def kind_of(node: Any) -> str:
    """The parser's name for a node. Going by names, no other module needs the parser to be installed."""
    return type(node).__name__


@dataclass
class Scope:
    """The names that a statement sees. A value is None if it is not fixed.

    `spellings` has what was passed for a gate's parameters that have no value. `declared` names the program's
    own registers, whether or not they are in sight.
    """

    numbers: list[str]
    duration_of: Callable[[list[Any], "Scope"], Time]
    values: dict[str, Value | None] = field(default_factory=lambda: dict(CONSTANTS))
    registers: dict[str, list[int]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    declared: list[str] = field(default_factory=list)
    has_integers: bool = True

    def inner(self) -> "Scope":
        return replace(self, values=dict(self.values), registers=dict(self.registers))

    def value(self, node: Any) -> Value | None:
        kind = kind_of(node)
        if kind == "DurationLiteral":
            return Value(time_of(from_decimal(self.numbers[int(node.value)]), node.unit.name), "duration")
        if kind == "IntegerLiteral":
            text = self.numbers[int(node.value)]
            return number(from_decimal(text), "int" if self.has_integers and text.isdecimal() else "float")
        if kind == "Identifier":
            return self.values.get(node.name)
        if kind == "UnaryExpression" and node.op.name == "-":
            value = self.value(node.expression)
            return value and operate("-", value._replace(amount={}), value)
        if kind == "BinaryExpression":
            return operate(node.op.name, self.value(node.lhs), self.value(node.rhs))
        if kind == "Cast":
            return self.typed(self.value(node.argument), node.type)
        if kind == "DurationOf":
            return Value(self.duration_of(node.target, self), "duration")
        return None

    def angle(self, node: Any) -> Angle:
        value = scalar(self.value(node))
        return self.spelling(node) if value is None else value

    def spelling(self, node: Any) -> str:
        """Equal for two expressions only if they mean the same."""
        kind = kind_of(node)
        if isinstance(node, list | tuple):
            return ", ".join(map(self.spelling, node))
        is_number = kind in ("IntegerLiteral", "Identifier", "BinaryExpression", "DurationLiteral")
        if is_number and (value := self.value(node)):
            return " + ".join(f"{amount}{unit}" for unit, amount in value.amount.items()) or "0"
        if kind == "Identifier":
            return str(self.spellings.get(node.name, node.name))
        if kind == "IndexedIdentifier":
            return f"{node.name.name}[{self.spelling(node.indices)}]"
        if not hasattr(node, "span"):
            return node.name if isinstance(node, Enum) else str(node)
        return f"{kind}({self.spelling([part for key, part in vars(node).items() if key != 'span'])})"

    def typed(self, value: Value | None, node: Any) -> Value | None:
        """The value as a variable of the type `node` holds it."""
        size = getattr(node, "size", None)
        width = None if size is None else scalar(self.value(size))
        if kind_of(node) not in _TYPES or (size is not None and (width is None or width < 1)):
            return None
        return converted(value, _TYPES[kind_of(node)], None if width is None else int(width))

    def loop_values(self, node: Any) -> list[Value | None]:
        if kind_of(node.set_declaration) == "DiscreteSet":
            values = list(map(self.value, node.set_declaration.values))
        elif kind_of(node.set_declaration) == "RangeDefinition":
            values = [number(k, "int") for k in self.integers(node.set_declaration)]
        else:
            raise InputError("the values of this loop are not fixed; write a range or a set")
        return [self.typed(value, node.type) for value in values]

    def integer(self, node: Any) -> int:
        whole = scalar(self.value(node))
        if whole is None or whole.denominator != 1:
            raise InputError("a size, an index or a range is not a fixed whole number; write it as one")
        return int(whole)

    def integers(self, node: Any, length: int | None = None) -> list[int]:
        """A set, a range with both ends included, or one number. `length` is that of what is indexed."""
        if kind_of(node) == "DiscreteSet":
            return [self.integer(value) for value in node.values]
        if kind_of(node) != "RangeDefinition":
            return [self.integer(node)]
        step = 1 if node.step is None else self.integer(node.step)
        if not step or (length is None and None in (node.start, node.end)):
            raise InputError("a range needs two ends and a step other than 0; mend it")
        defaults = (0, -1) if step > 0 else (-1, 0)
        ends = [
            d if end is None else self.integer(end)
            for d, end in zip(defaults, (node.start, node.end), strict=True)
        ]
        first, last = (end + length if length is not None and end < 0 else end for end in ends)
        within((last - first) // step, MAX_POINTS, "values in a range")
        return list(range(first, last + (1 if step > 0 else -1), step))

    def qubits(self, node: Any) -> list[int]:
        kind = kind_of(node)
        if kind == "Concatenation":
            return self.qubits(node.lhs) + self.qubits(node.rhs)
        if kind in ("IndexedIdentifier", "IndexExpression"):
            base, indices = (
                (node.name, node.indices) if kind == "IndexedIdentifier" else (node.collection, [node.index])
            )
            qubits = self.qubits(base)
            for index in indices:
                if isinstance(index, list) and len(index) != 1:
                    raise InputError("a register takes one index; mend it")
                places = self.integers(index[0] if isinstance(index, list) else index, len(qubits))
                if not all(-len(qubits) <= place < len(qubits) for place in places):
                    raise InputError(f"an index is outside its register of {len(qubits)} qubits; mend it")
                qubits = [qubits[place] for place in places]
            return qubits
        name = getattr(node, "name", "")
        if name in self.registers:
            return self.registers[name]
        if not str(name).startswith("$"):
            raise InputError(f"no qubit or register is named {quoted(name)}; declare it first")
        if self.declared:
            raise InputError("physical qubits ($0) and registers are both in use; keep to one kind")
        qubit = from_decimal(self.numbers[int(name[1:])])
        within(int(qubit), MAX_POINTS, "as the number of a qubit")
        if qubit.denominator != 1:
            raise InputError("a physical qubit has a whole number, as in $0; mend it")
        return [int(qubit)]


def calls_in(node: Any) -> set[str]:
    """The names of the functions that an expression calls."""
    parts = node if isinstance(node, list | tuple) else vars(node).values() if hasattr(node, "span") else ()
    own = {node.name.name} if kind_of(node) == "FunctionCall" else set()
    return own.union(*map(calls_in, parts))


def is_quantum(node: Any) -> bool:
    """Whether a statement does anything to a qubit, itself."""
    parts = node if isinstance(node, list | tuple) else vars(node).values() if hasattr(node, "span") else ()
    return kind_of(node).startswith(("Quantum", "Delay")) or any(map(is_quantum, parts))
