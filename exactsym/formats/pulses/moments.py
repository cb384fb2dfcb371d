"""Circuits that are lists of moments, as Cirq's and Stim's are."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.events import (
    Circuit,
    Event,
    Fence,
    Gate,
    Unreadable,
    Wait,
    joined_places,
)
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.analyses.decoupling.circuits.times import SLOT, Time, add, time_of
from exactsym.core.budgets import Budget


class Moment(NamedTuple):
    """It is one slot of time, unless it holds a `wait`. A qubit with no operation is idle through it."""

    place: str
    operations: list[Gate | Fence]
    wait: Time | None = None


def slotted(
    moments: Sequence[Moment],
    qubits: Sequence[int],
    toolkit: str,
    notes: list[str],
    lengths: Lengths,
    budget: Budget,
) -> Circuit:
    # Beside waits in ns, a moment of gates on single qubits is like any pulse whose length is not given.
    may_be_instant = any(moment.wait for moment in moments) and not lengths.knows_slots
    events: list[Event] = []
    idle: dict[int, int] = {}
    instant: set[str] = set()
    for place, operations, wait in moments:
        budget.spend(5 + 3 * len(qubits) + 20 * len(operations))
        length = time_of(1, SLOT) if wait is None else wait
        if wait is None and may_be_instant and operations and all(isinstance(e, Gate) for e in operations):
            length = {}
            instant.update(operation.name for operation in operations)
        operations = _merged(operations)
        uses = Counter(qubit for operation in operations for qubit in _qubits(operation))
        crowded: dict[int, None] = {}
        for operation in operations:
            # Of several operations on a qubit in one moment, none can be said to last the whole of it.
            is_alone = all(uses[qubit] == 1 for qubit in _qubits(operation))
            crowded.update(dict.fromkeys(() if is_alone else _qubits(operation)))
            operation = operation._replace(length=length if is_alone else {})
            if isinstance(operation, Gate):
                operation = operation._replace(is_held=SLOT not in (operation.length or ()))
            events.append(operation)
        events += [Fence((qubit,), place, "moment", length=length) for qubit in crowded]
        for qubit in qubits:
            if qubit in uses:
                idle.pop(qubit, None)
            elif qubit in idle:
                so_far = events[idle[qubit]]
                assert isinstance(so_far, Wait) and isinstance(so_far.length, dict)
                events[idle[qubit]] = Wait(
                    (qubit,), joined_places(so_far.place, place), add(so_far.length, length)
                )
            elif length:
                idle[qubit] = len(events)
                events.append(Wait((qubit,), place, length))
    carries = any(isinstance(event, Fence) and event.images for event in events)
    return Circuit(events, toolkit, notes, has_slots=True, carries_pulses=carries, instant=frozenset(instant))


def _qubits(operation: Gate | Fence) -> tuple[int, ...]:
    return (operation.qubit,) if isinstance(operation, Gate) else operation.qubits


def _merged(operations: list[Gate | Fence]) -> list[Gate | Fence]:
    """Gates that follow one another on a qubit all act at the moment's centre, as one."""
    merged: list[Gate | Fence] = []
    latest: dict[int, int] = {}
    for operation in operations:
        if isinstance(operation, Gate) and operation.qubit in latest:
            earlier = merged[latest[operation.qubit]]
            first, second = getattr(earlier, "rotations", None), operation.rotations
            if first is not None and not isinstance(first, Unreadable) and not isinstance(second, Unreadable):
                name = operation.name if operation.name == earlier.name else "product"
                merged[latest[operation.qubit]] = operation._replace(name=name, rotations=(*first, *second))
                continue
        latest.update(dict.fromkeys(_qubits(operation), len(merged)))
        merged.append(operation)
    return merged
