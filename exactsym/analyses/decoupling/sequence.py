"""A pulse sequence in normal form: windows of timed pulses, each on one qubit."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from exactsym.analyses.decoupling.fields import SequenceJson, WindowJson
from exactsym.analyses.decoupling.reals import Real, plain, real_text
from exactsym.analyses.decoupling.rotations import Rotation

MAX_PULSES = 1_000_000
# Each time, counted from the window's start and increasing, with the rotations that act then.
Pulses = tuple[tuple[Real, tuple[Rotation, ...]], ...]


def timed(rotations: Iterable[tuple[Real, Iterable[Rotation]]]) -> Pulses:
    """Joins the rotations that act at one instant into one pulse. The times must not decrease."""
    pulses: list[tuple[Real, list[Rotation]]] = []
    for time, more in rotations:
        if not pulses or pulses[-1][0] != time:
            pulses.append((plain(time), []))
        pulses[-1][1].extend(more)
    return tuple((time, tuple(pulse)) for time, pulse in pulses if pulse)


class Turn(NamedTuple):
    """One rotation of a pulse, and the time that it takes. One that is not driven has no error."""

    start: Real
    end: Real
    rotation: Rotation
    is_driven: bool = True


@dataclass(frozen=True)
class Window:
    """`start` is a number of `unit`s, or a sum of times in several units. `place` is in the source."""

    qubit: int
    duration: Real
    pulses: Pulses
    start: str = "0"
    unit: str | None = None
    place: str | None = None
    turns: tuple[Turn, ...] | None = None

    def all_turns(self) -> Iterator[Turn]:
        """A circuit gives its own. In a table each is instant and driven."""
        if self.turns is not None:
            return iter(self.turns)
        return (Turn(time, time, rotation) for time, pulse in self.pulses for rotation in pulse)

    def to_json(self) -> WindowJson:
        names = {pulse: list(map(str, pulse)) for pulse in {pulse for _, pulse in self.pulses}}
        return {
            "qubit": self.qubit,
            "start": self.start,
            "duration": real_text(self.duration),
            "unit": self.unit,
            "place": self.place,
            "pulses": [[real_text(time), names[pulse]] for time, pulse in self.pulses],
        }


class Part(NamedTuple):
    """One qubit's share of an overlap: its window from `start` to `end`, or else a wait with no pulses."""

    qubit: int
    window: int | None
    start: Real
    end: Real
    place: str | None


class Overlap(NamedTuple):
    """A span of time in which some qubits are all idle. For one qubit, it is a whole window."""

    parts: tuple[Part, ...]
    start: str
    duration: Real
    unit: str | None

    @property
    def window(self) -> int:
        """That of the first qubit that has one."""
        return next(part.window for part in self.parts if part.window is not None)

    def part_of(self, qubit: int) -> Part:
        """The parts are in the order of their qubits."""
        return self.parts[bisect_left(self.parts, qubit, key=lambda part: part.qubit)]


@dataclass(frozen=True)
class PulseSequence:
    """A table: one window for each qubit, all equally long. `drift` is its own, if it states one."""

    windows: tuple[Window, ...]
    drift: list[str] | None = None
    title: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def qubits(self) -> list[int]:
        return [window.qubit for window in self.windows]

    def to_json(self) -> SequenceJson:
        return {"kind": "table", "title": self.title, "windows": [each.to_json() for each in self.windows]}
