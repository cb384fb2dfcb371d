"""A circuit as a list of events, whichever toolkit it came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import sha256
from typing import NamedTuple

from exactsym.analyses.decoupling.angles import degrees
from exactsym.analyses.decoupling.circuits.times import Time
from exactsym.analyses.decoupling.rotations import Rotation, inverse, read_pulse

_X, _Y = Fraction(0), Fraction(90)
Rotations = tuple[Rotation, ...]
AS_DECIMAL = "in OpenQASM 3 write 1/2 as 1.0/2"
NOT_FIXED = f"the length of this delay is not known; give it a fixed one, and {AS_DECIMAL}"


class Wait(NamedTuple):
    """A delay, which starts at one time on all its qubits. `length` is text if it is not known, to say why.

    It is None for an `id`, which lasts one slot unless its length is given.
    """

    qubits: tuple[int, ...]
    place: str
    length: Time | str | None


class Unreadable(NamedTuple):
    """Stands for a gate's rotations. `is_open` if all that it lacks is a value for some angle."""

    reason: str
    spelling: str
    is_open: bool = False


class Gate(NamedTuple):
    """On one qubit. It lasts `length`, or else `repeats` times as long as a gate of its name.

    A gate that `is_held` acts at the centre of that time, and does not say how much of it it takes.
    """

    qubit: int
    place: str
    name: str
    rotations: Rotations | Unreadable
    length: Time | None = None
    repeats: int = 1
    is_held: bool = False


class Fence(NamedTuple):
    """An operation that no window can hold: a gate on several qubits, a measurement or a reset.

    `angles` and `detail` tell it from others of its name. A Clifford gate may give its `images` of X and Z on
    each qubit in turn, such as `XZ`.
    """

    qubits: tuple[int, ...]
    place: str
    name: str
    angles: tuple[Fraction, ...] = ()
    detail: str = ""
    length: Time | None = None
    repeats: int = 1
    images: tuple[str, ...] = ()


class Barrier(NamedTuple):
    """On all qubits, if it names none."""

    qubits: tuple[int, ...]
    place: str


class Box(NamedTuple):
    """Its qubits, those named and those of its body, enter together and leave together."""

    qubits: tuple[int, ...]
    place: str
    body: Sequence["Event"]
    length: Time | None = None


class Branches(NamedTuple):
    """An `if`, a `switch` or a `while`. Each body is laid out apart, and the whole takes an unknown time."""

    qubits: tuple[int, ...]
    place: str
    bodies: Sequence[Sequence["Event"]]
    condition: str


Event = Wait | Gate | Fence | Barrier | Box | Branches


@dataclass(frozen=True)
class Circuit:
    """A circuit that `has_slots` is a list of moments, in which even a gate leaves its qubit mostly idle.

    In one that `carries_pulses`, a pulse may be undone beyond a Clifford gate on several qubits.
    `instant` names what its reader took to last no time.
    """

    events: Sequence[Event]
    toolkit: str
    notes: Sequence[str] = ()
    has_slots: bool = False
    carries_pulses: bool = False
    instant: frozenset[str] = field(default_factory=frozenset)


def joined_places(first: str, last: str) -> str:
    """`lines 4 to 9`, from `line 4` and `line 9`. Either may be such a range itself."""
    (noun, start, *_), end = first.split(), last.split()[-1]
    noun = noun.removesuffix("s")
    return f"{noun} {start}" if start == end else f"{noun}s {start} to {end}"


def flattened(events: Sequence[Event]) -> Iterator[Event]:
    for event in events:
        yield event
        if isinstance(event, Box):
            yield from flattened(event.body)
        elif isinstance(event, Branches):
            for body in event.bodies:
                yield from flattened(body)


def qubits_in(events: Sequence[Event]) -> list[int]:
    return sorted({q for e in flattened(events) for q in ((e.qubit,) if isinstance(e, Gate) else e.qubits)})


def _euler(theta: Fraction, phi: Fraction, lam: Fraction) -> Rotations:
    turns = (Rotation(lam, None), Rotation(theta, _Y), Rotation(phi, None))
    return tuple(turn for turn in turns if turn.angle)


_FIXED = {name: read_pulse(name) for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg")} | {
    "sx": read_pulse("X90"),
    "sxdg": read_pulse("-X90"),
}
# Each name, with its number of angles.
_TURNED: dict[str, tuple[int, Callable[..., Rotations]]] = {
    "rx": (1, lambda angle: (Rotation(angle, _X),)),
    "ry": (1, lambda angle: (Rotation(angle, _Y),)),
    "rz": (1, lambda angle: (Rotation(angle, None),)),
    "r": (2, lambda angle, phase: (Rotation(angle, phase),)),
    "u2": (2, lambda phi, lam: _euler(Fraction(90), phi, lam)),
    "u": (3, _euler),
}
# Devices do these by a change of frame, in no time.
VIRTUAL_GATES = ("rz", "p", "phase", "u1")
_TURNED |= dict.fromkeys(VIRTUAL_GATES, _TURNED["rz"]) | dict.fromkeys(("U", "u3"), _TURNED["u"])
FIXED_GATES = frozenset(_FIXED)
STANDARD_GATES = FIXED_GATES | frozenset(_TURNED)
# An angle in radians, or its spelling if it has no value.
Angle = Fraction | str


def standard_gate(name: str, angles: Sequence[Angle]) -> Rotations | Unreadable:
    """The rotations of a gate of the standard libraries, or why there are none."""
    count, build = _TURNED.get(name) or (0, lambda: _FIXED[name])
    known = [degrees(angle) for angle in angles if not isinstance(angle, str)]
    if name in STANDARD_GATES and len(angles) == len(known) == count:
        return build(*known)
    spelling = f"{name}({', '.join(a if isinstance(a, str) else f'{float(a):.12g}' for a in angles)})"
    if name not in STANDARD_GATES:
        reason = (
            f'unknown gate "{name[:60]}"; define it, or write it with standard gates such as rz, sx and x'
        )
        return Unreadable(reason, spelling)
    if len(angles) != count:
        return Unreadable(f'the gate "{name}" takes {count} angles, not {len(angles)}; mend it', spelling)
    reason = f'the gate "{name}" has an angle with no fixed value; bind its parameters, and {AS_DECIMAL}'
    return Unreadable(reason, spelling, is_open=True)


def fence(qubits: tuple[int, ...], place: str, name: str, angles: Sequence[Angle]) -> Fence:
    known = tuple(angle for angle in angles if not isinstance(angle, str))
    spelt = [f"{k}: {angle}" for k, angle in enumerate(angles) if isinstance(angle, str)]
    return Fence(qubits, place, name, known, ", ".join(spelt))


def inverted(event: Event) -> Event:
    if isinstance(event, Fence):
        return event._replace(detail=f"inv @ {event.detail}")
    if not isinstance(event, Gate):
        return event._replace(body=[*map(inverted, event.body[::-1])]) if isinstance(event, Box) else event
    if isinstance(event.rotations, Unreadable):
        spelling = f"inv @ {event.rotations.spelling}"
        return event._replace(rotations=event.rotations._replace(spelling=spelling))
    return event._replace(rotations=inverse(event.rotations))


def fingerprint(body: Sequence[Event]) -> str:
    """Tells two definitions of a gate apart, wherever in their files they stand."""
    parts = [event._replace(place="") for event in flattened(body) if not isinstance(event, Box | Branches)]
    return sha256(repr(parts).encode()).hexdigest()[:32]


def as_one_gate(name: str, qubits: Sequence[int], place: str, body: Sequence[Event]) -> list[Event]:
    """A gate that a circuit defines. It is one operation, unless its body waits."""
    if any(isinstance(event, Wait) for event in flattened(body)):
        return list(body)
    if len(qubits) != 1:
        return [Fence(tuple(qubits), place, name, detail=fingerprint(body))]
    gates = [event for event in body if isinstance(event, Gate)]
    if len(gates) < len(body):
        return list(body)
    rotations: list[Rotation] = []
    for gate in gates:
        if isinstance(gate.rotations, Unreadable):
            spelling = f"{name} {fingerprint(body)}"
            return [Gate(qubits[0], place, name, gate.rotations._replace(spelling=spelling))]
        rotations += gate.rotations
    return [Gate(qubits[0], place, name, tuple(rotations))]
