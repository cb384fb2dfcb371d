"""The spans of time in which some qubits are all idle, and at least one is in a window."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..audit import Allowance
from .lanes import Lane, Stretch, Time, no_later, plus, ratio, start_text
from .windows import Part, Window

_ZERO, _ONE = Fraction(0), Fraction(1)
Windows = Mapping[tuple[int, int], Window]


class Overlap(NamedTuple):
    """`window` is that of the first qubit that has one."""

    parts: tuple[Part, ...]
    window: Window
    start: str
    duration: Fraction


class _Untimed(Exception):
    """Two times cannot be compared."""


def overlaps_of(lanes: Sequence[Lane], windows: Windows, work: Allowance) -> tuple[list[Overlap], bool]:
    """Those that can be timed, and whether they are all. `windows` go by their qubit and first step."""
    found: list[Overlap] = []
    is_complete = True
    sweeps = [_Sweep(lane, windows, work) for lane in lanes]
    for k, lane in enumerate(lanes):
        for stretch in lane.stretches:
            work.spend(50)
            window = windows.get((lane.qubit, stretch.first))
            is_complete &= not stretch.has_doubt and not (window and window.openings)
            try:
                if window and (len(lanes) == 1 or not window.openings):
                    found += list(_within(window, k, sweeps))
            except _Untimed:
                is_complete = False
    return found, is_complete and (len(lanes) > 1 or bool(found))


def _within(window: Window, anchor: int, sweeps: list["_Sweep"]) -> Iterator[Overlap]:
    """On the window's own scale, from 0 to 1. An earlier qubit's window has already counted what it meets."""
    start, length = window.lane.instants[window.stretch.first], window.lane.length(window.stretch)
    pieces: list[tuple[Fraction, Fraction, list[Part]]] = [(_ZERO, _ONE, [])]
    for k, sweep in enumerate(sweeps):
        met = [Part(window, window.stretch.place)] if k == anchor else list(sweep.meeting(start, length))
        sweep.work.spend(50 * len(pieces) * len(met))
        pieces = [
            (max(low, each.start), min(high, each.end), [*others, each])
            for low, high, others in pieces
            for each in met
            if max(low, each.start) < min(high, each.end) and (k >= anchor or not each.window)
        ]
    for low, high, met in pieces:
        parts = (
            Part(own, place, (low - first) / (last - first), (high - first) / (last - first))
            for own, place, first, last in met
        )
        begins = start_text(plus(start, length, low), window.unit)
        yield Overlap(tuple(parts), window, begins, (high - low) * window.duration)


class _Sweep:
    def __init__(self, lane: Lane, windows: Windows, work: Allowance) -> None:
        self.lane, self.windows, self.work, self.before = lane, windows, work, 0
        self.lasts = [stretch.last for stretch in lane.stretches]

    def meeting(self, start: Time, length: Time) -> Iterator[Part]:
        """Each stretch that may meet the span, from where to where it runs on the span's scale.

        All steps up to one that surely starts by `start` are over by then; and so on the other side. A qubit
        whose steps are all over is idle, so it must be sure whether they are.
        """
        instants, end, resumed = self.lane.instants, plus(start, length), self.before
        while self.before and not no_later(instants[self.before], start):
            self.before -= 1
        after = self.before
        while after < len(instants) and not no_later(end, instants[after]):
            self.before = after if no_later(instants[after], start) else self.before
            after += 1
        self.work.spend(50 * (abs(after - resumed) + 1) * (1 + len(end)))
        if self.before == len(instants) - 1:
            yield Part(None, None)
        elif after == len(instants):
            lead = plus(instants[-1], start, -1)
            if not no_later({}, lead) or all(unit.startswith(("length-", "unknown-")) for unit in lead):
                raise _Untimed
        for k in range(bisect_right(self.lasts, self.before), len(self.lasts)):
            stretch = self.lane.stretches[k]
            if stretch.first >= after:
                break
            window = self.windows.get((self.lane.qubit, stretch.first))
            if not stretch.has_doubt and not (window and window.openings):
                yield self._placed(stretch, window, after, start, length)

    def _placed(self, stretch: Stretch, window: Window | None, after: int, start: Time, length: Time) -> Part:
        ends = [ratio(plus(self.lane.instants[k], start, -1), length) for k in (stretch.first, stretch.last)]
        first = _ZERO if not window and stretch.first <= self.before else ends[0]
        last = _ONE if not window and stretch.last >= after else ends[1]
        if first is None or last is None:
            raise _Untimed
        return Part(window, stretch.place, first, last)
