"""A circuit's windows, worked out from its lanes, and the averages over any parts of them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..reading import array, require
from .cosines import ZERO, constant
from .frames import REST, Frame, Frames, Motion, Rotation, read_rotation
from .hamiltonians import Sum, Term
from .lanes import Lane, Stretch, measured, plus, ratio, start_text

_ZERO, _ONE = Fraction(0), Fraction(1)


class Window:
    """Its times run from 0 to 1. From each of `times` on, the qubit has that leg's frame and rotation."""

    def __init__(self, lane: Lane, stretch: Stretch, frames: Frames, square: bool) -> None:
        self.lane, self.stretch = lane, stretch
        *starts, length = lane.sure_times(stretch)
        self.duration, self.unit = measured(length)
        require(self.duration > 0, "a window takes no time")
        self.times = [_ZERO]
        self.legs: list[tuple[Frame, Rotation | None]] = [(REST, None)]
        self.pulses: dict[Fraction, list[str]] = {}
        self.turns: list[tuple[str, bool]] = []
        # For each wait of unsure length, whether the frame is at rest in it.
        self.openings: list[bool] = []
        for step, start in zip(lane.steps[stretch.first : stretch.last], starts, strict=True):
            if step.doing == "unsure":
                self.openings.append(self.legs[-1][0] == REST)
            elif step.doing == "gate":
                centre = ratio(plus(start, step.length, Fraction(1, 2)), length)
                width = ratio(step.length, length) if square else _ZERO
                require(centre is not None and width is not None, "a pulse's time is not known")
                assert centre is not None and width is not None
                self._add(array(step.operation), centre, width, bool(step.length), frames)
        require(all(a <= b for a, b in pairwise((*self.times, _ONE))), "a wait is negative")
        self.is_cyclic = self.legs[-1][0] == REST

    def _add(self, names: list[str], centre: Fraction, width: Fraction, lasts: bool, frames: Frames) -> None:
        """A gate is driven at one rate. Turns about Z are not, unless a gate that lasts has no others."""
        rotations, now = list(map(read_rotation, names)), centre - width / 2
        only_z = lasts and all(phase is None for _, phase in rotations)
        sizes = [abs(angle) if only_z or phase is not None else 0 for angle, phase in rotations]
        for name, rotation, size in zip(names, rotations, sizes, strict=True):
            frames.numbers.work.spend(300)
            frame, end = self.legs[-1][0], now + (width * size / sum(sizes) if width and size else 0)
            self.times += [now, end]
            self.legs += [(frame, rotation), (frames.after(frame, name), None)]
            self.turns.append((name, size > 0))
            self.pulses.setdefault(centre, []).append(name)
            now = end

    def to_json(self) -> dict[str, object]:
        return {
            "qubit": self.lane.qubit,
            "start": start_text(self.lane.instants[self.stretch.first], self.unit),
            "duration": str(self.duration),
            "unit": self.unit,
            "place": self.stretch.place,
            "pulses": [[str(time * self.duration), names] for time, names in self.pulses.items()],
        }


class Part(NamedTuple):
    """One qubit's share of a span of time: its window from `start` to `end`, or else no pulses."""

    window: Window | None
    place: str | None
    start: Fraction = _ZERO
    end: Fraction = _ONE

    def changes(self) -> list[Fraction]:
        times = self.window.times if self.window else []
        inside = times[bisect_right(times, self.start) : bisect_right(times, self.end)]
        return (
            inside
            if (self.start, self.end) == (_ZERO, _ONE)
            else [(t - self.start) / (self.end - self.start) for t in inside]
        )

    def motion(self, low: Fraction, high: Fraction) -> Motion:
        if self.window is None:
            return Motion(REST)
        times, span = self.window.times, self.end - self.start
        k = bisect_right(times, self.start + low * span) - 1
        frame, rotation = self.window.legs[k]
        if rotation is None:
            return Motion(frame)
        rate = rotation.angle / (times[k + 1] - times[k])
        return Motion(
            frame, rotation.phase, *(rate * (self.start + x * span - times[k]) for x in (low, high))
        )


def dwell(parts: tuple[Part, ...], frames: Frames) -> dict[tuple[Motion, ...], Fraction]:
    """The share of the time that the qubits, side by side, spend in each combination of motions."""
    shares: dict[tuple[Motion, ...], Fraction] = defaultdict(Fraction)
    for low, high in pairwise(sorted({_ZERO, _ONE, *(time for part in parts for time in part.changes())})):
        frames.numbers.work.spend(400 * len(parts))
        shares[tuple(part.motion(low, high) for part in parts)] += high - low
    return shares


def average(term: Term, shares: Mapping[tuple[Motion, ...], Fraction], frames: Frames) -> Sum:
    """Every string of the term acts on the same qubits, whose motions these are."""
    n = frames.numbers
    total: Sum = {}
    for pauli, coefficient in term.items():
        for motions, share in shares.items():
            for letters, mean in frames.mean("".join(letter for _, letter in pauli), motions).items():
                image = tuple(zip((qubit for qubit, _ in pauli), letters, strict=True))
                total[image] = n.plus(total.get(image, ZERO), n.times(mean, constant(share * coefficient)))
    return {pauli: value for pauli, value in total.items() if value}
