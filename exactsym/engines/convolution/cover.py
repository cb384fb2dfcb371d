"""The least window, from the supports alone. Each element holds a bitset of the starts that reach it."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from exactsym.core.progress import task
from exactsym.engines.convolution import dense
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.threads import in_threads
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor

STARTS_AT_ONCE = 8


class PlainMarks:
    def __init__(self, listing: Listing) -> None:
        self._listing, self._marks = listing, np.zeros(listing.order, dtype=np.uint8)

    def mark_identity(self, bit: int) -> None:
        self._marks[0] |= bit

    def apply(self, factors: Sequence[Factor]) -> None:
        self._marks = dense.spread(self._listing, self._marks, factors)

    def everywhere(self) -> int:
        """The bits that every element has."""
        return int(np.bitwise_and.reduce(self._marks))


class CompiledMarks:
    """The same, with each block's union and intersection. A block in which they agree is not stored."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._now, self._next = (
            [np.zeros(count, dtype=np.uint8) for count in (listing.order, listing.blocks, listing.blocks)]
            for _ in range(2)
        )

    def mark_identity(self, bit: int) -> None:
        marks, some, every = self._now
        if some[0] == every[0]:
            marks[: self._listing.size] = every[0]
        marks[0] |= bit
        some[0], every[0] = some[0] | bit, np.bitwise_and.reduce(marks[: self._listing.size])

    def apply(self, factors: Sequence[Factor]) -> None:
        for factor in factors:
            self._spread(len(factor.terms), self._listing.moves(factor.support))
            self._now, self._next = self._next, self._now

    def _spread(self, terms: int, moves: Sequence[Any]) -> None:
        listing = self._listing
        arguments = (listing.blocks, listing.size, terms, *moves, listing.shuffles, *self._now, *self._next)
        in_threads("spread", listing.blocks, listing.order * terms // 4, lambda: arguments)

    def everywhere(self) -> int:
        return int(np.bitwise_and.reduce(self._now[2]))


def least_window(
    listing: Listing, schedule: Schedule, starts: Sequence[int], compiled: bool, allow: Callable[[int], None]
) -> int:
    """The least length at which the window from each start covers the group. `starts` must ascend.

    `allow` hears of each length that is reached, and raises to end the search.
    """
    longest = 0
    with task("Finding T", len(starts)) as advance:
        for first in range(0, len(starts), STARTS_AT_ONCE):
            marks = CompiledMarks(listing) if compiled else PlainMarks(listing)
            waiting = deque((1 << k, start) for k, start in enumerate(starts[first : first + STARTS_AT_ONCE]))
            running: list[tuple[int, int]] = []
            time = 0
            while waiting or running:
                time = time + 1 if running else waiting[0][1]
                if waiting and waiting[0][1] == time:
                    running.append(waiting.popleft())
                    marks.mark_identity(running[-1][0])
                if time + 1 - running[0][1] > longest:
                    longest += 1
                    allow(longest)
                marks.apply(schedule.step_at(time).factors)
                done, before = marks.everywhere(), len(running)
                running = [(bit, start) for bit, start in running if not bit & done]
                advance(before - len(running))
    return longest
