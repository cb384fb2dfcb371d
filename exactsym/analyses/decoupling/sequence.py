"""A pulse sequence in normal form: windows of timed pulses, each on one qubit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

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


@dataclass(frozen=True)
class Window:
    """`start` is a number of `unit`s, or a sum of times in several units. `place` is in the source."""

    qubit: int
    duration: Real
    pulses: Pulses
    start: str = "0"
    unit: str | None = None
    place: str | None = None

    @property
    def span(self) -> tuple[str, str, str | None]:
        """Equal for two windows exactly when they are known to start together and to last equally long."""
        return self.start, real_text(self.duration), self.unit

    def to_json(self) -> dict[str, Any]:
        names = {pulse: list(map(str, pulse)) for pulse in {pulse for _, pulse in self.pulses}}
        return {
            "qubit": self.qubit,
            "start": self.start,
            "duration": real_text(self.duration),
            "unit": self.unit,
            "place": self.place,
            "pulses": [[real_text(time), names[pulse]] for time, pulse in self.pulses],
        }


@dataclass(frozen=True)
class PulseSequence:
    """`drift` is the source's own, if it states one.

    In a circuit, nothing is known of a qubit outside its windows. In a table, a qubit with no timeline idles.
    """

    windows: tuple[Window, ...]
    is_circuit: bool = False
    drift: list[str] | None = None
    title: str | None = None
    notes: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        kind = "circuit" if self.is_circuit else "table"
        return {"kind": kind, "title": self.title, "windows": [window.to_json() for window in self.windows]}
