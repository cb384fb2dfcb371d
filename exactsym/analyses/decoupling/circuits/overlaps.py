"""Where the qubits of a term are all idle together, with at least one of them in a window."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.timeline import Lane, Stretch, Timeline
from exactsym.analyses.decoupling.circuits.times import (
    MISSING,
    UNKNOWN,
    Time,
    add,
    measured,
    no_later,
    ratio,
    start_text,
    without,
)
from exactsym.analyses.decoupling.sequence import Overlap, Part
from exactsym.core.budgets import Budget

_ZERO, _ONE = Fraction(0), Fraction(1)


class _Share(NamedTuple):
    """A stretch that runs from `start` to `end`, on a scale on which some window runs from 0 to 1.

    It has no `stretch` if its qubit has nothing more to do.
    """

    start: Fraction
    end: Fraction
    stretch: Stretch | None


class _Untimed(Exception):
    """Its arguments are the times that cannot be compared."""


def overlaps_of(
    timeline: Timeline, qubits: tuple[int, ...], budget: Budget
) -> tuple[list[Overlap], str | None]:
    """The overlaps that can be timed, and why there may be others."""
    lanes = [timeline.lanes.get(qubit) or Lane(qubit, []) for qubit in qubits]
    cursors = [_Cursor(lane, budget) for lane in lanes]
    found: list[Overlap] = []
    reason = None
    for k, lane in enumerate(lanes):
        for stretch in lane.stretches:
            if stretch.doubt:
                reason = reason or f"qubit {lane.qubit} ({stretch.place}): {stretch.doubt}"
            reason = reason or stretch.opening
            if stretch.window is None:
                continue
            if len(qubits) == 1:
                window = timeline.windows[stretch.window]
                part = Part(lane.qubit, stretch.window, _ZERO, window.duration, stretch.place)
                found.append(Overlap((part,), window.start, window.duration, window.unit))
            elif not stretch.opening:
                try:
                    found += list(_within(timeline, cursors, k, stretch))
                except _Untimed as times:
                    reason = reason or (
                        f"how the window of qubit {lane.qubit} ({stretch.place}) lies against its neighbour "
                        f"is not known: {timeline.layout.why_unknown(times.args)}"
                    )
    if len(qubits) == 1 and not found:
        reason = reason or f"qubit {qubits[0]} has no window: it has no pulse between two delays"
    return found, reason


class _Cursor:
    """A place in one lane. Windows come in order of time, so it seldom moves far."""

    def __init__(self, lane: Lane, budget: Budget) -> None:
        self.lane, self._budget, self._index = lane, budget, 0
        self._lasts = [stretch.last for stretch in lane.stretches]

    def shares(self, start: Time, length: Time) -> Iterator[_Share]:
        """The lane's stretches that meet this span of time."""
        instants, end = self.lane.instants, add(start, length)
        before = self._index
        while before and not no_later(instants[before], start):
            before -= 1
        after = before
        while after < len(instants) and not no_later(end, instants[after]):
            before = after if no_later(instants[after], start) else before
            after += 1
        self._budget.spend(5 * (abs(after - self._index) + 1) * (1 + len(end)))
        self._index = before
        if before == len(instants) - 1:
            yield _Share(_ZERO, _ONE, None)
        elif after == len(instants):
            # The lane must surely go on past the start, or its qubit might have nothing more to do.
            lead = add(instants[-1], start, -1)
            if not (no_later({}, lead) and without(lead, MISSING, UNKNOWN)):
                raise _Untimed(lead, length)
        for k in range(bisect_right(self._lasts, before), len(self._lasts)):
            stretch = self.lane.stretches[k]
            if stretch.first >= after:
                break
            if stretch.doubt or stretch.opening:
                continue
            # Of waits with no pulses, all that matters is how much of the span they cover.
            is_bare = stretch.window is None
            first = _ZERO if is_bare and stretch.first <= before else self._at(stretch.first, start, length)
            last = _ONE if is_bare and stretch.last >= after else self._at(stretch.last, start, length)
            yield _Share(first, last, stretch)

    def _at(self, index: int, start: Time, length: Time) -> Fraction:
        offset = add(self.lane.instants[index], start, -1)
        share = ratio(offset, length)
        if share is None:
            raise _Untimed(offset, length)
        return share


def _within(timeline: Timeline, cursors: list[_Cursor], anchor: int, stretch: Stretch) -> Iterator[Overlap]:
    """The overlaps in one window. Those in which an earlier qubit has a window are that window's."""
    lane = cursors[anchor].lane
    start, length = lane.instants[stretch.first], lane.length(stretch)
    pieces: list[tuple[Fraction, Fraction, list[_Share]]] = [(_ZERO, _ONE, [])]
    for k, cursor in enumerate(cursors):
        shares = [_Share(_ZERO, _ONE, stretch)] if k == anchor else list(cursor.shares(start, length))
        pieces = [
            (max(low, share.start), min(high, share.end), [*others, share])
            for low, high, others in pieces
            for share in shares
            if max(low, share.start) < min(high, share.end)
            and not (k < anchor and share.stretch and share.stretch.window is not None)
        ]
    duration, unit = measured(length)
    for low, high, shares in pieces:
        parts = (_part(timeline, c.lane.qubit, s, low, high) for c, s in zip(cursors, shares, strict=True))
        yield Overlap(tuple(parts), start_text(add(start, length, low), unit), (high - low) * duration, unit)


def _part(timeline: Timeline, qubit: int, share: _Share, low: Fraction, high: Fraction) -> Part:
    stretch = share.stretch
    if stretch is None or stretch.window is None:
        return Part(qubit, None, _ZERO, _ONE, stretch and stretch.place)
    scale = timeline.windows[stretch.window].duration * (1 / (share.end - share.start))
    return Part(
        qubit, stretch.window, scale * (low - share.start), scale * (high - share.start), stretch.place
    )
