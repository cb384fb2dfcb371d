"""A padded circuit beside its original: which gates were added, and whether they changed what it computes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from exactsym.analyses.decoupling.circuits.events import (
    Box,
    Branches,
    Circuit,
    Event,
    Fence,
    Gate,
    Rotations,
    Unreadable,
    flattened,
    qubits_in,
)
from exactsym.analyses.decoupling.circuits.layout import FENCED, Doing, Step
from exactsym.analyses.decoupling.circuits.spins import NO_SPIN, Products, rotations_of, spin_of, times
from exactsym.analyses.decoupling.circuits.times import add
from exactsym.analyses.decoupling.circuits.windows import ranges_between
from exactsym.analyses.decoupling.rotations import Rotation, inverse, read_pulse
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError
from exactsym.exact.rationals import approximate, exact_text, to_flint

# Two products of floats can agree no better than this.
FINEST = Fraction(1, 10**15)
_DEGREE_STEP = Fraction(1, 10**20)
# Up to phase the Pauli gates multiply as their places here do, under exclusive or.
_PAULIS = "IXZY"
# What an operation is compared by: a gate's rotations, or else a label.
Operation = Rotations | str


class Clifford(NamedTuple):
    qubits: tuple[int, ...]
    images: tuple[str, ...]


class Change(NamedTuple):
    """The padded lane differs from the original in the operations that end at `position`."""

    qubit: int
    position: int
    is_product: bool


@dataclass(frozen=True)
class Original:
    """For each qubit, its operations in order. Products must agree `within` this angle, in radians."""

    lanes: dict[int, list[Operation]]
    within: Fraction
    cliffords: dict[str, Clifford]


def operation_of(step: Step) -> Operation:
    event = step.event
    if isinstance(event, Gate):
        if isinstance(event.rotations, Unreadable):
            return event.rotations.spelling
        return tuple(Rotation(_short(a), None if p is None else _short(p)) for a, p in event.rotations)
    if isinstance(event, Branches):
        return event.condition
    assert isinstance(event, Fence)
    details = [*(approximate(angle, 17) for angle in event.angles), *filter(None, [event.detail])]
    name = f"{event.name}({', '.join(details)})" if details else event.name
    power = f"pow({event.repeats}) @ " if event.repeats != 1 else ""
    return f"{power}{name} on {', '.join(map(exact_text, event.qubits))}"


def _short(angle: Fraction) -> Fraction:
    """An angle that came in radians has sixty digits, and needs few."""
    return angle if angle.denominator * _DEGREE_STEP <= 1 else round(angle / _DEGREE_STEP) * _DEGREE_STEP


def acting(steps: Sequence[Step]) -> list[int]:
    return [k for k, step in enumerate(steps) if step.doing in (Doing.GATE, *FENCED)]


def fences_of(steps: Sequence[Step]) -> list[int]:
    return [k for k, step in enumerate(steps) if step.doing in FENCED]


def require_comparable(padded: Circuit, plain: Circuit) -> None:
    """Each toolkit spells conditions, symbols and defined gates in its own way."""
    if padded.toolkit != plain.toolkit and any(
        isinstance(event, Branches)
        or (isinstance(event, Gate) and isinstance(event.rotations, Unreadable))
        or (isinstance(event, Fence) and event.detail and (event.name != "measure" or circuit.has_slots))
        for circuit in (padded, plain)
        for event in flattened(circuit.events)
    ):
        raise InputError(
            f"it is in {padded.toolkit} and its original in {plain.toolkit}, and some of their operations "
            "cannot be matched across the two; give both in one form"
        )


def with_branches_of(padded: Circuit, plain: Circuit) -> list[Event]:
    """The original's events. Padding may bring idle qubits into a branch, so they join the original's too."""
    wider = (qubits_in([event]) for event in flattened(padded.events) if isinstance(event, Branches))

    def widened(event: Event) -> Event:
        if isinstance(event, Branches):
            qubits = tuple(next(wider, event.qubits))
            return event._replace(qubits=qubits, bodies=[list(map(widened, body)) for body in event.bodies])
        return event._replace(body=list(map(widened, event.body))) if isinstance(event, Box) else event

    return list(map(widened, plain.events))


def read_original(
    padded: Mapping[int, Sequence[Step]], plain: Mapping[int, Sequence[Step]], precision: Fraction
) -> Original:
    """A fence whose angles are within the precision of its counterpart's is read as that one."""
    within, lanes, cliffords = max(precision, FINEST), {}, {}
    for qubit, steps in plain.items():
        steps, theirs = list(steps), padded.get(qubit, ())
        for own, other in zip(fences_of(steps), fences_of(theirs), strict=False):
            first, second = steps[own].event, theirs[other].event
            if isinstance(first, Fence) and isinstance(second, Fence):
                pairs = zip_longest(first.angles, second.angles)
                if all(a is not None and b is not None and abs(a - b) <= within for a, b in pairs):
                    steps[own] = steps[own]._replace(event=first._replace(angles=second.angles))
                if first.images:
                    cliffords[str(operation_of(steps[own]))] = Clifford(first.qubits, first.images)
        if operations := [operation_of(steps[k]) for k in acting(steps)]:
            lanes[qubit] = operations
    return Original(lanes, within, cliffords)


def algorithm_gates(steps: Sequence[Step], plain: Sequence[Step], precision: float) -> set[int] | None:
    """The steps that the original has too, or that took their place. None if the fences do not match."""
    fences, theirs = fences_of(steps), fences_of(plain)
    if len(fences) != len(theirs):
        return None
    products, found = Products(steps, precision), set()
    for own, other in zip(
        ranges_between(fences, 0, len(steps)), ranges_between(theirs, 0, len(plain)), strict=True
    ):
        before = plain[slice(*other)]
        if any(step.doing == Doing.GATE for step in before):
            found.update(
                _by_time(steps, range(*own), before, precision)
                or _by_order(steps, range(*own), before, products, precision)
                or _by_shape(steps, range(*own), products)
            )
    return found


def _is_same(first: Step, second: Step, precision: float) -> bool:
    ours, theirs = rotations_of(first), rotations_of(second)
    if isinstance(ours, Unreadable) or isinstance(theirs, Unreadable) or ours == theirs:
        return ours == theirs
    _, *rest = times(spin_of(ours), spin_of(inverse(theirs)))
    return max(map(abs, rest)) <= precision + 1e-12


def _by_time(steps: Sequence[Step], own: range, plain: Sequence[Step], precision: float) -> list[int]:
    """Where the original is timed too, padding leaves each of its gates in its place."""
    gates, found = (k for k in own if steps[k].doing == Doing.GATE), []
    if not own or add(steps[own[-1]].end, steps[own[0]].start, -1) != add(plain[-1].end, plain[0].start, -1):
        return []
    for step in (step for step in plain if step.doing == Doing.GATE):
        start = add(steps[own[0]].start, add(step.start, plain[0].start, -1))
        for k in gates:
            if steps[k].start == start and (
                _is_same(steps[k], step, precision) or (step.length and steps[k].length == step.length)
            ):
                found.append(k)
                break
        else:
            return []
    return found


def _by_order(
    steps: Sequence[Step], own: range, plain: Sequence[Step], products: Products, precision: float
) -> list[int]:
    """The original's gates in order, with closed cycles between them. Those beside a fence go first."""
    wanted, found = [step for step in plain if step.doing == Doing.GATE], []
    start, stop = own.start, own.stop
    for side in (-1, 0):
        while wanted and start < stop and steps[k := stop - 1 if side else start].doing != Doing.WAIT:
            if steps[k].doing == Doing.GATE:
                if not _is_same(steps[k], wanted[side], precision):
                    break
                found.append(k)
                del wanted[side]
            start, stop = (start, stop - 1) if side else (start + 1, stop)
    remaining = iter(wanted)
    step = next(remaining, None)
    for k in range(start, stop):
        is_gate = steps[k].doing == Doing.GATE
        if step and is_gate and products.closes(start, k) and _is_same(steps[k], step, precision):
            found.append(k)
            start, step = k + 1, next(remaining, None)
    return [] if step else found


def _by_shape(steps: Sequence[Step], own: range, products: Products) -> list[int]:
    """Some gate was changed. Then the pulses are the half turns between two waits."""
    waits = [k for k in own if steps[k].doing == Doing.WAIT]
    return [
        k
        for first, last in ranges_between(waits, own.start, own.stop)
        if first == own.start or last == own.stop or not products.is_half_turn(first, last)
        for k in range(first, last)
        if steps[k].doing == Doing.GATE
    ]


def _parts(operations: Sequence[Operation]) -> Iterator[tuple[Rotations, str | None, int]]:
    """Each label, with the rotations before it and its index. The last has no label."""
    rotations: list[Rotation] = []
    for index, operation in enumerate((*operations, None)):
        if isinstance(operation, tuple):
            rotations += operation
        else:
            yield tuple(rotations), operation, index
            rotations = []


def changes(padded: Mapping[int, Sequence[Operation]], original: Original, budget: Budget) -> list[Change]:
    """Between the same fences, the gates must multiply to the same, up to phase.

    They may differ by a Pauli gate that a listed Clifford gate carries on, to be undone later.
    """
    pauli_of = cache(lambda rotations: _pauli(rotations, original.within, budget))
    qubits = sorted({*padded, *original.lanes})
    parts = {
        q: zip(_parts(padded.get(q, ())), _parts(original.lanes.get(q, ())), strict=False) for q in qubits
    }
    arrived: dict[str, dict[int, int]] = defaultdict(dict)
    found, ready = [], [(qubit, 0) for qubit in reversed(qubits)]
    while ready:
        qubit, carried = ready.pop()
        for (ours, label, index), (theirs, expected, _) in parts[qubit]:
            if label != expected:
                found.append(Change(qubit, index, is_product=False))
                break
            is_plain = not carried and ours == theirs
            left = 0 if is_plain else pauli_of((*inverse(theirs), *read_pulse(_PAULIS[carried]), *ours))
            gate, carried = original.cliffords.get(label or ""), 0
            if left is None or (left and not gate):
                found.append(Change(qubit, index, is_product=True))
            if label and gate:
                arrived[label][qubit] = left or 0
                if len(arrived[label]) == len(gate.qubits):
                    ready += _carried_through(gate, arrived.pop(label))
                break
    return found


def _carried_through(gate: Clifford, paulis: dict[int, int]) -> list[tuple[int, int]]:
    after = dict.fromkeys(gate.qubits, 0)
    for k, image in enumerate(gate.images):
        if paulis[gate.qubits[k // 2]] >> k % 2 & 1:
            for qubit, letter in zip(gate.qubits, image, strict=True):
                after[qubit] ^= _PAULIS.index(letter)
    return list(after.items())


def _pauli(rotations: Rotations, within: Fraction, budget: Budget) -> int | None:
    """The Pauli gate that the product is proven to be, to within that angle, by ball arithmetic."""
    from flint import arb, ctx

    budget.spend(40 * len(rotations))
    # Balls widen with each product, by under a bit.
    with ctx.workprec(128 + len(rotations)):
        spin: Any = tuple(map(arb, NO_SPIN))
        for angle, phase in rotations:
            sin, cos = arb.sin_cos_pi_fmpq(to_flint(angle / 360))
            y, x = arb.sin_cos_pi_fmpq(to_flint((phase or 0) / Fraction(180)))
            spin = times((cos, 0, 0, sin) if phase is None else (cos, x * sin, y * sin, 0), spin)
        squares, most = [part * part for part in spin], arb(to_flint(within * within / 4))
        for k, letter in enumerate("IXYZ"):
            if sum(squares[:k] + squares[k + 1 :]) < most:
                return _PAULIS.index(letter)
    return None
