"""A circuit as a list of waits, gates on one qubit, and fences, whichever toolkit it came from."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactsym.analyses.decoupling.angles import degrees
from exactsym.analyses.decoupling.rotations import Rotation, inverse, read_pulse
from exactsym.analyses.decoupling.times import Time

_X, _Y = Fraction(0), Fraction(90)
Rotations = tuple[Rotation, ...]
AS_DECIMAL = "in OpenQASM 3 write 1/2 as 1.0/2"


class Wait(NamedTuple):
    """A delay (of unknown `length`, if that is None) or an `id`. On several qubits, it starts at one time."""

    qubits: tuple[int, ...]
    place: str
    length: Time | None
    is_slot: bool = False


class Gate(NamedTuple):
    """`rotations` is text if the gate cannot be read: that matters only inside a window."""

    qubit: int
    place: str
    name: str
    rotations: Rotations | str
    length: Time | None = None


class Fence(NamedTuple):
    """Ends any window on its qubits (None is all). After one that is not `timed`, the time is unknown."""

    qubits: tuple[int, ...] | None
    name: str
    timed: bool = True
    length: Time | None = None


Event = Wait | Gate | Fence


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
_TURNED |= dict.fromkeys(("p", "phase", "u1"), _TURNED["rz"]) | dict.fromkeys(("U", "u3"), _TURNED["u"])
STANDARD_GATES = frozenset(_FIXED) | frozenset(_TURNED)


def standard_gate(name: str, radians: Sequence[Fraction | None]) -> Rotations | str:
    """The rotations of a gate of the standard libraries, or why there are none."""
    if name not in STANDARD_GATES:
        return f'unknown gate "{name[:60]}"; define it, or write it with standard gates such as rz, sx and x'
    count, build = _TURNED.get(name) or (0, lambda: _FIXED[name])
    if len(radians) != count:
        return f'the gate "{name}" takes {count} angles, not {len(radians)}; mend it'
    known = [degrees(angle) for angle in radians if angle is not None]
    if len(known) < count:
        return f'the gate "{name}" has an angle with no fixed value; bind its parameters, and {AS_DECIMAL}'
    return build(*known)


def inverted(event: Event) -> Event:
    if isinstance(event, Gate) and not isinstance(event.rotations, str):
        return event._replace(rotations=inverse(event.rotations))
    return event


def as_one_gate(name: str, qubits: Sequence[int], place: str, body: Sequence[Event]) -> list[Event]:
    """A gate that a circuit defines. It is one operation, unless its body waits."""
    if any(isinstance(event, Wait) for event in body):
        return list(body)
    if len(qubits) != 1:
        return [Fence(tuple(qubits), name)]
    if not all(isinstance(event, Gate) for event in body):
        return list(body)
    rotations: list[Rotation] = []
    for event in body:
        assert isinstance(event, Gate)
        if isinstance(event.rotations, str):
            return [event._replace(place=place, name=name)]
        rotations += event.rotations
    return [Gate(qubits[0], place, name, tuple(rotations))]


def fenced(bodies: Sequence[Sequence[Event]], qubits: Sequence[int] = ()) -> list[Event]:
    """Branches, loops and boxes: each body is judged apart, and how long the whole takes is not known."""
    touched: set[int] = set(qubits)
    everything = False
    for event in (event for body in bodies for event in body):
        used = (event.qubit,) if isinstance(event, Gate) else event.qubits
        everything |= used is None
        touched.update(used or ())
    fence = Fence(None if everything else tuple(sorted(touched)), "", timed=False)
    return [fence, *(event for body in bodies for event in (*body, fence))]
