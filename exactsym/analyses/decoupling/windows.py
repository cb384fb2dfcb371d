"""Finds a circuit's windows: the stretches in which a qubit waits, with pulses between the waits."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exactsym.analyses.decoupling.angles import Angles
from exactsym.analyses.decoupling.circuit import AS_DECIMAL, Event, Fence, Gate, Rotations, Wait
from exactsym.analyses.decoupling.frames import REST, Frames
from exactsym.analyses.decoupling.reals import ONE, ZERO
from exactsym.analyses.decoupling.sequence import PulseSequence, Window, timed
from exactsym.analyses.decoupling.times import SLOT, Time, add, latest, time_text
from exactsym.core.budgets import Budget
from exactsym.core.errors import ExactsymError, InputError, located

_UNKNOWN = "unknown-"


class _Item(NamedTuple):
    event: Wait | Gate
    start: Time
    length: Time


def circuit_sequence(
    events: Sequence[Event], durations: Mapping[str, Time], angles: Angles, budget: Budget
) -> PulseSequence:
    if not any(isinstance(event, Wait) for event in events):
        first = next((f" (qubit {e.qubit}, from {e.place} on)" for e in events if isinstance(e, Gate)), "")
        raise InputError(
            f"the circuit has no timing: no delay and no id says how long a qubit waits between "
            f"its gates{first}; export it after scheduling, so that it has its delays"
        )
    finder = _Finder(events, durations, angles, budget)
    for event in events:
        finder.take(event)
    return finder.finish()


class _Finder:
    def __init__(
        self, events: Sequence[Event], durations: Mapping[str, Time], angles: Angles, budget: Budget
    ) -> None:
        self.angles, self.frames, self.durations = angles, Frames(budget), durations
        self.qubits = sorted(
            {
                q
                for event in events
                for q in ((event.qubit,) if isinstance(event, Gate) else event.qubits or ())
            }
        )
        waits = [event for event in events if isinstance(event, Wait)]
        self.units = {unit for wait in waits for unit in wait.length or ()} or {SLOT}
        self.clock: dict[int, Time] = defaultdict(dict)
        self.open: dict[int, list[_Item]] = defaultdict(list)
        self.windows: list[Window] = []
        self.idle: set[int] = set()
        self.names = {"dt"}
        self.notes: list[str] = []
        self.unknowns = 0

    def unknown(self) -> Time:
        """A length of time that is equal to no other."""
        self.unknowns += 1
        return {f"{_UNKNOWN}{self.unknowns}": ONE}

    def length(self, name: str, own: Time | None, default: Time) -> Time:
        self.names.add(name.lower())
        length = self.durations.get(name.lower(), default) if own is None else own
        if "" in length:
            if len(self.units) > 1:
                raise InputError(f"--duration {name} needs a unit, as the delays use several; add dt or ns")
            length = {min(self.units): length[""]}
        if "dt" in length and "dt" in self.durations:
            length = add({**length, "dt": ZERO}, self.durations["dt"], length["dt"])
        return length

    def take(self, event: Event) -> None:
        if isinstance(event, Gate):
            self.advance(event.qubit, event, self.length(event.name, event.length, {}))
        elif isinstance(event, Wait):
            self.wait(event)
        else:
            self.fence(event)

    def advance(self, qubit: int, event: Wait | Gate, length: Time) -> None:
        if any(amount < 0 for amount in length.values()):
            raise InputError(
                f"{event.place}: qubit {qubit} has a negative wait; a length of time is 0 or more"
            )
        self.open[qubit].append(_Item(event, self.clock[qubit], length))
        if length:
            self.clock[qubit] = add(self.clock[qubit], length)

    def wait(self, wait: Wait) -> None:
        if wait.is_slot:
            length = self.length("id", wait.length, {SLOT: ONE})
        else:
            length = self.length("", wait.length, self.unknown() if wait.length is None else {})
        if len(wait.qubits) > 1:
            start = latest([self.clock[qubit] for qubit in wait.qubits])
            joined = self.unknown()
            for qubit in wait.qubits:
                # The others' lead is part of a window only if one has begun.
                if any(isinstance(item.event, Wait) for item in self.open[qubit]):
                    lead = self.unknown() if start is None else add(start, self.clock[qubit], -1)
                    self.advance(qubit, wait, lead)
                self.clock[qubit] = joined if start is None else start
        for qubit in wait.qubits:
            self.advance(qubit, wait, length)

    def fence(self, fence: Fence) -> None:
        qubits = self.qubits if fence.qubits is None else fence.qubits
        self.frames.budget.spend(len(qubits))
        start = latest([self.clock[qubit] for qubit in qubits]) if fence.timed else None
        end = add(self.unknown() if start is None else start, self.length(fence.name, fence.length, {}))
        for qubit in qubits:
            self.close(qubit)
            self.clock[qubit] = end

    def close(self, qubit: int) -> None:
        items = self.open.pop(qubit, [])
        waits = [k for k, item in enumerate(items) if isinstance(item.event, Wait)]
        if not any(items[k].length for k in waits):
            return
        inside = items[waits[0] : waits[-1] + 1]
        if len(inside) == len(waits):
            self.idle.add(qubit)
            return
        frame = REST
        for gate in (item.event for item in inside if isinstance(item.event, Gate)):
            with located(f"{gate.place}, inside a window of qubit {qubit}"):
                frame = self.frames.after(frame, self.rotations(gate))
        self.windows.append(self.window(qubit, inside + self.closing(frame, items[waits[-1] + 1 :])))

    def rotations(self, gate: Gate) -> Rotations:
        if isinstance(gate.rotations, str):
            raise InputError(gate.rotations)
        return self.angles.exact(gate.rotations)

    def closing(self, frame: int, after: list[_Item]) -> list[_Item]:
        """The fewest gates after the last wait that bring the frame to rest; none, if no number does."""
        count = 0
        while frame != REST and count < len(after):
            gate = after[count].event
            assert isinstance(gate, Gate)
            try:
                frame, count = self.frames.after(frame, self.rotations(gate)), count + 1
            except ExactsymError as error:
                if self.frames.budget.left < 0:
                    raise
                self.notes.append(f"The gate at {gate.place} was not tried for closing a cycle: {error}.")
                break
        return after[:count] if frame == REST else []

    def window(self, qubit: int, items: list[_Item]) -> Window:
        unit = next(unit for item in items for unit in item.length)
        now, pulses = ZERO, []
        for event, _, length in items:
            for other in length:
                if other != unit or unit.startswith(_UNKNOWN):
                    raise InputError(
                        f"{event.place}, inside a window of qubit {qubit}: {_mismatch(unit, other)}"
                    )
            amount = length.get(unit, ZERO)
            if isinstance(event, Gate):
                pulses.append((now + amount / 2, self.rotations(event)))
            now += amount
        first, last = items[0].event.place, items[-1].event.place
        place = first if first == last else f"{first.replace(' ', 's ')} to {last.split()[1]}"
        return Window(qubit, now, timed(pulses), time_text(items[0].start, unit), unit, place)

    def finish(self) -> PulseSequence:
        for qubit in self.qubits:
            self.close(qubit)
        notes = [*self.angles.notes, *self.notes]
        if self.idle:
            shown = ", ".join(map(str, sorted(self.idle)[:12])) + ", ..." * (len(self.idle) > 12)
            notes.append(
                f"Waits with no pulse between them are not windows, and are not judged (qubits: {shown})."
            )
        if unused := sorted(self.durations.keys() - self.names):
            notes.append(f"--duration has no effect for {', '.join(unused)}: the circuit has no such gate.")
        if not self.durations.keys() - {"dt", "id"}:
            notes.append("Gates take no time; --duration x=160dt gives them some.")
        windows = sorted(self.windows, key=lambda window: window.qubit)
        return PulseSequence(tuple(windows), is_circuit=True, notes=notes)


def _mismatch(unit: str, other: str) -> str:
    if other.startswith(_UNKNOWN):
        return f"the length of this delay is not known; give it a fixed one, and {AS_DECIMAL}"
    mend = "give every wait in one unit"
    if SLOT in (unit, other):
        mend = "say how long an id lasts, as in --duration id=160dt"
    elif {unit, other} == {"dt", "ns"}:
        mend = "say how long dt is, as in --duration dt=0.222ns"
    return f"it mixes times in {unit} and in {other}; {mend}"
