"""Lays a circuit out on one timeline. Each operation starts as soon as all its qubits are free."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.events import (
    VIRTUAL_GATES,
    Barrier,
    Box,
    Branches,
    Event,
    Fence,
    Gate,
    Wait,
    flattened,
    qubits_in,
)
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.analyses.decoupling.circuits.times import (
    MISSING,
    SLOT,
    STRETCH,
    UNKNOWN,
    Time,
    add,
    replaced,
    without,
)
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError

# A pulse with no given length is instant. Its symbol stays in the clocks only, where it tells whether a
# qubit's own pulses might explain a wait.
_PULSE = "pulse-"
_SYMBOLS = (_PULSE, MISSING, UNKNOWN)
# A clock forgets its history past this many symbols, so that the work stays linear.
_MAX_SYMBOLS = 24
_ONE = Fraction(1)


class Doing(StrEnum):
    WAIT = "wait"  # As the circuit says.
    IMPLIED = "implied"  # A wait for other qubits.
    UNSURE = "unsure"  # The same, of a length that hangs on what is not known. It may be none.
    GATE = "gate"
    BARRIER = "barrier"
    MEASURE = "measure"
    BUSY = "busy"


WAITING = (Doing.WAIT, Doing.IMPLIED, Doing.UNSURE)
FENCED = (Doing.MEASURE, Doing.BUSY)


class Step(NamedTuple):
    """What one qubit does from `start` on. An implied wait has the event that it waits at."""

    doing: Doing
    start: Time
    length: Time
    event: Event

    @property
    def end(self) -> Time:
        return add(self.start, self.length)


@dataclass(frozen=True)
class Layout:
    """`untimed` are the gates with no given length. `causes` says why each unknown length is so."""

    lanes: dict[int, list[Step]]
    untimed: set[str]
    causes: dict[str, str]

    def why_unknown(self, times: Iterable[Time]) -> str:
        """What to give, so that these times can be compared."""
        units = sorted({unit for time in times for unit in time})
        if cause := next((self.causes[unit] for unit in units if unit in self.causes), None):
            return cause
        names = sorted(self.untimed.difference(VIRTUAL_GATES))
        if names and (len(units) <= 1 or any(unit.startswith(MISSING) for unit in units)):
            mend = f"give them, as in --duration {names[0]}=160dt"
            return f"that hangs on the lengths of gates ({', '.join(names[:6])}); {mend}"
        return unit_advice(units)


def unit_advice(units: Sequence[str]) -> str:
    if any(unit.startswith(STRETCH) for unit in units):
        return "it hangs on the value of a stretch; give its box a length, or give fixed delays"
    if SLOT in units:
        mend = "say how long an id or a moment lasts, as in --duration id=160dt"
    elif "dt" in units and "ns" in units:
        mend = "say how long dt is, as in --duration dt=0.222ns"
    else:
        mend = "give every length with --duration, and in one unit"
    return f"it mixes times in {' and in '.join(units[:3])}; {mend}"


def lay_out(
    events: Sequence[Event], lengths: Lengths, budget: Budget, pulses: Iterable[tuple[int, str]] = ()
) -> Layout:
    """`pulses` are the qubits and names of gates that are known to be pulses.

    A stretch is solved where its qubit next meets others, and the circuit is then laid out again.
    """
    delays = [event.length for event in flattened(events) if isinstance(event, Wait | Box)]
    lengths.units |= {unit for time in delays if isinstance(time, dict) for unit in time} - {""}
    solved: dict[str, Time] = {}
    while True:
        count, scheduler = len(solved), _Scheduler(events, lengths, solved, budget)
        scheduler.pulses.update(pulses)
        scheduler.run(events)
        if len(solved) == count:
            lanes = {
                qubit: steps
                for qubit, steps in sorted(scheduler.lanes.items())
                if any(step.doing != Doing.BARRIER for step in steps)
            }
            return Layout(lanes, scheduler.untimed, scheduler.causes)


def duration_of(events: Sequence[Event], lengths: Lengths, budget: Budget) -> Time:
    """OpenQASM's `durationof`."""
    closed = [*events, Barrier(tuple(qubits_in(events)), "")]
    lanes = lay_out(closed, lengths, budget).lanes
    time = next((steps[-1].end for steps in lanes.values()), {})
    # A symbol that was numbered here would be taken for another of the whole circuit.
    mark = f" in durationof at {events[0].place}" if events else ""
    return {unit + mark if "#" in unit else unit: amount for unit, amount in time.items()}


def _pulses(events: Sequence[Event]) -> set[tuple[int, str]]:
    """The qubits and names of the gates that stand between two waits."""
    found: set[tuple[int, str]] = set()
    since_wait: dict[int, set[str]] = {}
    for event in flattened(events):
        if isinstance(event, Gate):
            since_wait.get(event.qubit, set()).add(event.name)
        elif isinstance(event, Wait):
            for qubit in event.qubits:
                found.update((qubit, name) for name in since_wait.get(qubit, ()))
                since_wait[qubit] = set()
        elif isinstance(event, Fence):
            for qubit in event.qubits:
                since_wait.pop(qubit, None)
    return found


def _stretches(time: Time) -> list[str]:
    return [unit for unit in time if unit.startswith(STRETCH)]


def _lateness(time: Time) -> tuple[Fraction, ...]:
    """Orders times by what is known of them first."""
    sums = [Fraction(0)] * 3
    for unit, amount in time.items():
        sums[2 if unit.startswith(_PULSE) else 1 if unit.startswith(_SYMBOLS) else 0] += amount
    return tuple(sums)


class _Scheduler:
    def __init__(
        self, events: Sequence[Event], lengths: Lengths, solved: dict[str, Time], budget: Budget
    ) -> None:
        self.lengths, self.solved, self.budget = lengths, solved, budget
        self.qubits, self.pulses = qubits_in(events), _pulses(events)
        self.clock: dict[int, Time] = defaultdict(dict)
        self.lanes: dict[int, list[Step]] = defaultdict(list)
        self.untimed: set[str] = set()
        self.causes: dict[str, str] = {}
        self.symbols = 0
        # For each qubit, its delays that stretch, since it last met others.
        self.elastic: dict[int, list[Time]] = {}
        # A stretch that some other meeting bears on cannot be fixed by this one.
        self.settled: set[str] = set()
        self.uses_ahead = Counter(
            unit
            for event in flattened(events)
            if isinstance(event, Wait | Gate | Fence) and isinstance(event.length, dict)
            for unit in _stretches(self.known(event.length))
        )

    def symbol(self, prefix: str, cause: str | None = None) -> Time:
        self.symbols += 1
        name = f"{prefix}#{self.symbols}"
        if cause:
            self.causes[name] = cause
        return {name: _ONE}

    def known(self, length: Time) -> Time:
        for unit, value in self.solved.items():
            length = replaced(length, unit, value)
        return self.lengths.converted(length)

    def run(self, events: Sequence[Event]) -> None:
        for event in events:
            self.budget.spend(20)
            match event:
                case Wait():
                    self.operate(Doing.WAIT, event.qubits, event, self.wait_length(event))
                case Gate():
                    self.operate(Doing.GATE, (event.qubit,), event, self.length(event, (event.qubit,)))
                case Fence():
                    doing = Doing.MEASURE if event.name == "measure" else Doing.BUSY
                    self.operate(doing, event.qubits, event, self.length(event, event.qubits))
                case Barrier():
                    self.operate(Doing.BARRIER, event.qubits or self.qubits, event, {})
                case Box():
                    self.box(event)
                case Branches():
                    self.branches(event)

    def wait_length(self, wait: Wait) -> Time:
        if isinstance(wait.length, str):
            return self.symbol(UNKNOWN, f"at {wait.place}, {wait.length}")
        if wait.length is None:
            length = self.lengths.of("id", wait.qubits)
            return {SLOT: _ONE} if length is None else length
        return self.stated(wait.length)

    def stated(self, length: Time) -> Time:
        if SLOT in length and (slot := self.lengths.of("id", ())) is not None:
            length = replaced(length, SLOT, slot)
        length = self.known(length)
        for unit in length:
            if unit.startswith(MISSING) and "#" not in unit:
                self.untimed.add(unit.removeprefix(MISSING))
        return length

    def length(self, event: Gate | Fence, qubits: tuple[int, ...]) -> Time:
        if event.length is not None:
            return self.stated(event.length)
        length = self.lengths.of(event.name, qubits)
        if length is None:
            self.untimed.add(event.name)
            is_pulse = isinstance(event, Gate) and (event.qubit, event.name) in self.pulses
            length = (
                {} if event.name in VIRTUAL_GATES else {(_PULSE if is_pulse else MISSING) + event.name: _ONE}
            )
        return length if event.repeats == 1 else add({}, length, event.repeats)

    def operate(self, doing: Doing, qubits: Sequence[int], event: Event, length: Time) -> None:
        if length and max(length.values()) < 0:
            raise InputError(
                f"{event.place}: qubit {qubits[0]} has a negative wait; a length of time is 0 or more"
            )
        stretches = _stretches(length)
        if len(qubits) > 1:
            self.meet(qubits, event)
        self.uses_ahead.subtract(stretches)
        for qubit in qubits:
            self.record(doing, qubit, event, length)
            if stretches:
                self.elastic.setdefault(qubit, []).append(length)

    def record(self, doing: Doing, qubit: int, event: Event, length: Time) -> None:
        now = self.clock[qubit]
        self.budget.spend(10 + 3 * len(now))
        self.lanes[qubit].append(Step(doing, without(now, _PULSE), without(length, _PULSE), event))
        self.clock[qubit] = add(now, length)

    def meet(self, qubits: Sequence[int], event: Event, deadline: Time | None = None) -> None:
        """Each qubit waits for the last, or until the deadline."""
        end = self.fill(qubits, deadline) if self.elastic else deadline
        if end is None:
            end = self.latest([self.clock[qubit] for qubit in qubits], event)
        for qubit in qubits:
            wait = add(end, self.clock[qubit], -1)
            if visible := without(wait, _PULSE):
                if deadline is not None and max(visible.values()) < 0:
                    raise InputError(f"{event.place}: qubit {qubit} needs longer than its box lasts; mend it")
                is_sure = min(wait.values()) > 0 and not any(unit.startswith(_SYMBOLS) for unit in visible)
                self.record(Doing.IMPLIED if is_sure else Doing.UNSURE, qubit, event, wait)
            self.clock[qubit] = end

    def latest(self, clocks: list[Time], event: Event) -> Time:
        """The clock that looks latest, plus a new symbol if another may be later still."""
        if all(clock == clocks[0] for clock in clocks):
            return clocks[0]
        top = max(clocks, key=_lateness)
        ahead = sorted({unit for clock in clocks for unit, n in clock.items() if n > top.get(unit, 0)})
        ahead += [unit for unit, n in top.items() if n < 0 and any(unit not in clock for clock in clocks)]
        if not ahead:
            return top
        if all(unit.startswith(_PULSE) for unit in ahead):
            return add(self.shortened(top, _PULSE), self.symbol(_PULSE))
        if all(unit.startswith((_PULSE, MISSING)) for unit in ahead):
            return add(self.shortened(top, _PULSE, MISSING), self.symbol(MISSING))
        units = sorted({unit for clock in clocks for unit in without(clock, *_SYMBOLS)})
        cause = next((self.causes[unit] for unit in ahead if unit in self.causes), None)
        cause = cause or f"at {event.place}, {unit_advice(units)}"
        return add(self.shortened(top, *_SYMBOLS), self.symbol(UNKNOWN, cause))

    def shortened(self, time: Time, *prefixes: str) -> Time:
        return without(time, *prefixes) if len(time) > _MAX_SYMBOLS and min(time.values()) > 0 else time

    def fill(self, qubits: Sequence[int], deadline: Time | None) -> Time | None:
        """Qubits whose delays stretch all end together, and no sooner than the others. Returns that time.

        A stretch that nothing fixes stays a symbol: what is then proven holds for each of its values.
        """
        delays = {qubit: self.elastic.pop(qubit) for qubit in qubits if qubit in self.elastic}
        if not delays:
            return deadline
        leader = max(delays, key=lambda q: sum(self.clock[q][unit] for unit in _stretches(self.clock[q])))
        for qubit in delays:
            self.solve(self.clock[qubit], self.clock[leader])
        rigid = [without(self.clock[qubit], _PULSE) for qubit in qubits if qubit not in delays]
        latest = max(rigid, key=_lateness, default={})
        if deadline is not None:
            self.solve(add(self.clock[leader], deadline, -1), {})
        elif latest and all(len(time) <= 1 and time.keys() <= latest.keys() for time in rigid):
            own = [delay for each in delays.values() for delay in each]
            self.solve(self.clock[leader], latest, own)
        self.settled.update(_stretches(self.clock[leader]))
        if deadline is not None:
            return self.known(deadline)
        # Two stretchy qubits may still differ, if both have the same stretch.
        ends = [self.clock[qubit] for qubit in delays]
        is_last = all(
            min(without(add(self.clock[leader], end, -1), _PULSE).values(), default=0) >= 0 for end in ends
        )
        return self.clock[leader] if is_last and _stretches(self.clock[leader]) else None

    def solve(self, clock: Time, end: Time, delays: Sequence[Time] | None = None) -> None:
        """Gives one stretch of `clock` the value that makes it `end`. With `delays`, only if forced."""
        gap = without(add(end, clock, -1), _PULSE)
        unit = next((unit for unit in _stretches(gap) if unit not in end and gap[unit] < 0), None)
        if unit is None:
            return
        value = add({}, replaced(gap, unit, {}), -1 / gap[unit])
        if delays is not None:
            elsewhere = any(unit in self.known(each) for lane in self.elastic.values() for each in lane)
            if elsewhere or self.uses_ahead[unit] > 0 or unit in self.settled:
                return
            lengths = [value, *(replaced(self.known(delay), unit, value) for delay in delays)]
            if not value or any(n < 0 or u.startswith(_SYMBOLS) for each in lengths for u, n in each.items()):
                return
        self.budget.spend(10 * (len(self.clock) + len(self.solved)))
        self.solved[unit] = value
        for other in _stretches(value):
            self.uses_ahead[other] += self.uses_ahead[unit]
        for qubit, time in self.clock.items():
            self.clock[qubit] = replaced(time, unit, value)

    def enclosed(self, event: Box | Branches) -> list[int]:
        inner = list(flattened([event]))
        self.budget.spend(len(inner))
        is_global = any(isinstance(each, Barrier) and not each.qubits for each in inner)
        return self.qubits if is_global else qubits_in([event])

    def box(self, box: Box) -> None:
        if qubits := self.enclosed(box):
            self.operate(Doing.BARRIER, qubits, box, {})
            start = self.clock[qubits[0]]
            self.run(box.body)
            self.meet(qubits, box, None if box.length is None else add(start, self.stated(box.length)))
            self.operate(Doing.BARRIER, qubits, box, {})

    def branches(self, event: Branches) -> None:
        if not (qubits := self.enclosed(event)):
            return
        self.meet(qubits, event)
        entry = self.shortened(self.clock[qubits[0]], *_SYMBOLS)
        cause = f"the time that the branch or loop at {event.place} takes is not known"
        # Only one body may run, so each is timed from the entry, and so is what follows.
        for body in (*event.bodies, ()):
            start = add(entry, self.symbol(UNKNOWN, cause))
            for qubit in qubits:
                self.record(Doing.BUSY, qubit, event, add(start, self.clock[qubit], -1))
            self.run(body)
            self.meet(qubits, event)
