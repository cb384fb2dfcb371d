"""Cirq's circuits, as objects or as the JSON that `cirq.to_json` writes."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from hashlib import sha256
from typing import TYPE_CHECKING, cast

from exactsym.analyses.decoupling.angles import degrees
from exactsym.analyses.decoupling.circuits.events import Circuit, Fence, Gate, Rotations, Unreadable
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.analyses.decoupling.circuits.times import time_of
from exactsym.analyses.decoupling.rotations import Rotation, read_pulse
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.core.notes import Note, Topic
from exactsym.exact.formulas import read_rational
from exactsym.formats.pulses.moments import Moment, slotted

if TYPE_CHECKING:
    import cirq

_X, _Y = Fraction(0), Fraction(90)


def is_cirq_circuit(source: object) -> bool:
    return hasattr(source, "moments") and hasattr(source, "all_qubits")


def circuit_from_json(text: str) -> "cirq.AbstractCircuit":
    try:
        import cirq
    except ImportError:
        raise InputError("reading Cirq's JSON needs Cirq; install it with pip install cirq-core") from None
    try:
        circuit = cirq.read_json(json_text=text)
    except Exception as error:  # Each of Cirq's classes has its own way to fail.
        raise InputError(
            f"Cirq cannot read it ({quoted(str(error), 100)}); save it with cirq.to_json"
        ) from None
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise InputError("it is not a circuit; save one with cirq.to_json")
    return circuit


def read_cirq(source: object, lengths: Lengths, budget: Budget) -> Circuit:
    """Moments are numbered from 0, after any subcircuit is unrolled."""
    import cirq

    circuit, notes = cast("cirq.AbstractCircuit", source), list[str]()
    budget.spend(30 * _size(circuit))
    if any(isinstance(each.untagged, cirq.CircuitOperation) for each in circuit.all_operations()):
        circuit = cirq.unroll_circuit_op(circuit, deep=True, tags_to_check=None)
    qubits = sorted(circuit.all_qubits())
    if any(qubit.dimension != 2 for qubit in qubits):
        raise InputError("it has a qudit; only qubits can be judged")
    numbers = {qubit: qubit.x for qubit in qubits if isinstance(qubit, cirq.LineQubit) and qubit.x >= 0}
    if len(numbers) < len(qubits):
        numbers = {qubit: k for k, qubit in enumerate(qubits)}
        shown = ", ".join(f"{k} is {qubit}" for k, qubit in enumerate(qubits[:4]))
        text = f"Qubits are numbered in Cirq's sorted order: {shown}{', ...' if qubits[4:] else '.'}"
        notes.append(Note(text, Topic.SOURCE))
    within(max(numbers.values(), default=0), MAX_POINTS, "as the number of a qubit")
    moments, has_noise = [], False
    for index, moment in enumerate(circuit.moments):
        place = f"moment {index}"
        # `with_noise` puts in moments that take no time, and marks them so.
        real = [
            each for each in moment.operations if cirq.VirtualTag() not in each.tags or cirq.has_unitary(each)
        ]
        has_noise |= len(real) < len(moment)
        if real or not moment:
            waits = [_nanoseconds(e.gate, place) for e in real if isinstance(e.gate, cirq.WaitGate)]
            operations = [
                _operation(each.untagged, tuple(numbers[q] for q in each.qubits), place)
                for each in real
                if each.qubits and not isinstance(each.gate, cirq.WaitGate | cirq.IdentityGate)
            ]
            moments.append(Moment(place, operations, time_of(max(waits), "ns") if waits else None))
    if has_noise:
        notes.append("Left unused: the circuit's noise channels.")
    return slotted(moments, sorted(numbers.values()), "Cirq", notes, lengths, budget)


def _size(circuit: "cirq.AbstractCircuit") -> int:
    import cirq

    size = 0
    for operation in (each.untagged for each in circuit.all_operations()):
        if not isinstance(operation, cirq.CircuitOperation):
            size += 1
        elif operation.repeat_until is None and not cirq.is_parameterized(operation.repetitions):
            size += abs(int(operation.repetitions)) * (1 + _size(operation.circuit))
        else:
            raise InputError("a subcircuit repeats an unknown number of times; give it a fixed number")
    return size


def _nanoseconds(gate: "cirq.WaitGate", place: str) -> Fraction:
    picoseconds = _number(gate.duration.total_picos())
    if picoseconds is None:
        raise InputError(f"{place}: the length of its wait is a symbol; resolve the circuit's parameters")
    return picoseconds / 1000


def _number(value: object) -> Fraction | None:
    """None for a symbol."""
    try:
        return read_rational(value if isinstance(value, int) else float(value))  # type: ignore[arg-type]
    except TypeError:
        return None


def _operation(operation: "cirq.Operation", qubits: tuple[int, ...], place: str) -> Gate | Fence:
    import cirq

    gate = operation.gate
    if gate is not None and len(qubits) == 1 and (cirq.has_unitary(gate) or cirq.is_parameterized(gate)):
        return Gate(qubits[0], place, *_pulse(gate))
    name = "measure" if cirq.is_measurement(operation) else type(gate or operation).__name__.lower()
    # Only the gate's repr tells all of it, and that of a matrix is long.
    detail = sha256(repr(gate or operation).encode()).hexdigest()[:32]
    images = _images(gate) if gate is not None and len(qubits) == 2 else ()
    return Fence(qubits, place, name, detail=detail, images=images)


def _pulse(gate: "cirq.Gate") -> tuple[str, Rotations | Unreadable]:
    """Exponents count half turns."""
    import cirq

    if cirq.is_parameterized(gate):
        reason = f"the gate {quoted(str(gate))} has an angle with no fixed value; resolve its parameters"
        return "u", Unreadable(reason, repr(gate), is_open=True)
    if gate == cirq.H:
        return "h", read_pulse("H")
    if isinstance(gate, cirq.SingleQubitCliffordGate):
        gate = gate.to_phased_xz_gate()
    for kind, letter, phase in (
        (cirq.XPowGate, "x", _X),
        (cirq.YPowGate, "y", _Y),
        (cirq.ZPowGate, "z", None),
    ):
        if isinstance(gate, kind):
            (angle,) = _half_turns([gate.exponent])
            return letter if angle == 180 else f"r{letter}", (Rotation(angle, phase),)
    if isinstance(gate, cirq.PhasedXPowGate):
        return "r", (Rotation(*_half_turns([gate.exponent, gate.phase_exponent])),)
    if isinstance(gate, cirq.PhasedXZGate):
        angle, axis, about_z = _half_turns([gate.x_exponent, gate.axis_phase_exponent, gate.z_exponent])
        turns = [Rotation(angle, axis), Rotation(about_z, None)]
    else:
        radians = cirq.deconstruct_single_qubit_matrix_into_angles(cirq.unitary(gate))
        turns = [
            Rotation(degrees(Fraction(x)), phase) for x, phase in zip(radians, (None, _Y, None), strict=True)
        ]
    return "u", tuple(turn for turn in turns if turn.angle)


def _half_turns(exponents: Iterable[object]) -> list[Fraction]:
    return [180 * (_number(exponent) or Fraction(0)) for exponent in exponents]


def _images(gate: "cirq.Gate") -> tuple[str, ...]:
    """What a Clifford gate on two qubits makes of X and Z on each. Cirq's padding moves pulses through it."""
    try:
        return _clifford_images(gate)
    except TypeError:  # Not every gate can be hashed.
        return ()


@cache
def _clifford_images(gate: "cirq.Gate") -> tuple[str, ...]:
    import cirq

    if not (cirq.has_unitary(gate) and cirq.has_stabilizer_effect(gate)):
        return ()
    pair = cirq.LineQubit.range(2)
    images = (cirq.PauliString(pauli(q)).after(gate(*pair)) for q in pair for pauli in (cirq.X, cirq.Z))
    return tuple("".join(str(image.get(q, "I")) for q in pair) for image in images)
