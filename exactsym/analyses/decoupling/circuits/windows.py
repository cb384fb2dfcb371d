"""Tells a qubit's pulses from the algorithm's gates, and so finds its windows."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from exactsym.analyses.decoupling.angles import MAX_DENOMINATOR, Angles
from exactsym.analyses.decoupling.circuits.events import (
    FIXED_GATES,
    VIRTUAL_GATES,
    Circuit,
    Fence,
    Gate,
    Unreadable,
)
from exactsym.analyses.decoupling.circuits.layout import FENCED, Doing, Step
from exactsym.analyses.decoupling.circuits.spins import Products, rotations_of
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError

# How many gates on either side may close a cycle, and how many barriers or cuts ahead it may be sought.
MAX_CLOSING, MAX_LOOKAHEAD = 16, 32
_ORIGINAL = "give the circuit before padding with --original"
_FOLDED = (
    f"its pulses do not close a cycle, but one may have been folded into a neighbouring gate; {_ORIGINAL}"
)
_MIXED = f"its gates do not close a cycle, but some may be the algorithm's; {_ORIGINAL}"
_INTRICATE = (
    "its gates do not close a cycle, and their angles are no simple multiples of pi; raise --precision if "
    f"they were rounded, or {_ORIGINAL}"
)
# Beside an original, a cycle that does not close is refuted without its averages, so they may cost less.
_SMALL_DENOMINATOR = 360


class Span(NamedTuple):
    """The steps from `first` up to but not `last`. `doubt` says why it cannot be judged."""

    first: int
    last: int
    doubt: str | None = None


class _Section(NamedTuple):
    """The steps between two barriers, and within them its core: those from the first wait to the last."""

    start: int
    first: int
    last: int
    stop: int


def ranges_between(stops: Sequence[int], start: int, stop: int) -> Iterator[tuple[int, int]]:
    return ((before + 1, after) for before, after in pairwise((start - 1, *stops, stop)))


class WindowFinder:
    """Works on one lane. `cuts` are the steps at which it cut a stretch that did not close."""

    def __init__(self, steps: Sequence[Step], circuit: Circuit, angles: Angles, budget: Budget) -> None:
        self.steps, self.circuit, self.angles, self.budget = steps, circuit, angles, budget
        self.products = Products(steps, float(angles.precision))
        self.first_used = next((k for k, s in enumerate(steps) if s.doing in (Doing.GATE, *FENCED)), 0)
        self.cuts: list[int] = []

    def by_cycles(self) -> list[Span]:
        fences = [k for k, step in enumerate(self.steps) if step.doing in FENCED]
        return [span for ends in ranges_between(fences, 0, len(self.steps)) for span in self.between(*ends)]

    def by_original(self, algorithm: set[int]) -> list[Span]:
        """Every gate but the algorithm's is a pulse, so what is not a cycle is all one window."""
        stops = [k for k, step in enumerate(self.steps) if step.doing in FENCED or k in algorithm]
        found = []
        for start, stop in ranges_between(stops, 0, len(self.steps)):
            if pulses := self.products.gates(start, stop):
                spans = self.between(start, stop, may_cut=False)
                if sum(self.products.gates(first, last) for first, last, _ in spans) < pulses:
                    gates = [k for k in range(start, stop) if self.steps[k].doing == Doing.GATE]
                    spans = [Span(gates[0], gates[-1] + 1)]
                for first, last, _ in spans:
                    is_plain = self.products.closes(first, last) or self.are_simple(
                        first, last, _SMALL_DENOMINATOR
                    )
                    found.append(Span(first, last, None if is_plain else _INTRICATE))
        return found

    def between(self, start: int, stop: int, may_cut: bool = True) -> list[Span]:
        """The windows between two fences."""
        sections, k = self.sections(start, stop), 0
        found: list[Span] = []
        while k < len(sections):
            section, free = sections[k], found[-1].last if found else start
            section = self.after_preparation(section) if may_cut else section
            own, after = self.alone(section, free), k + 1
            spans = [own] if own else self.cut(section, free) if may_cut and self.is_pulsed(section) else []
            if not spans:
                spans, after = self.through(sections, k, free, stop)
            if not spans and self.is_pulsed(section):
                spans = [Span(section.first, section.last, self.doubt(section, free, stop))]
            found, k = found + spans, after
        return found

    def sections(self, start: int, stop: int) -> list[_Section]:
        barriers = [k for k in range(start, stop) if self.steps[k].doing == Doing.BARRIER]
        sections = []
        for low, high in ranges_between(barriers, start, stop):
            waits = [k for k in range(low, high) if self.steps[k].doing == Doing.WAIT]
            core = (waits[0], waits[-1] + 1) if waits else None
            if self.circuit.has_slots:
                core = self.with_pulse_trains(core, low, high)
            if core:
                sections.append(_Section(low, *core, high))
        return sections

    def with_pulse_trains(self, core: tuple[int, int] | None, low: int, high: int) -> tuple[int, int] | None:
        """Half turns in successive moments have idle time between them, though no wait says so."""
        flips = [k for k in range(low, high) if self.products.flips(k, k + 1)]
        trains = [k for k, following in pairwise(flips) if following == k + 1]
        is_bare = core is None or not self.products.gates(*core)
        if not trains and not (core and is_bare and {core[0] - 1, core[1]} <= set(flips)):
            return core
        first, last = core or (trains[0], trains[0])
        for _ in range(2):
            while first > low and self.products.flips(first - 1, first):
                first -= 1
            while last < high and self.products.flips(last, last + 1):
                last += 1
            if trains:
                first, last = min(first, trains[0]), max(last, trains[-1] + 2)
        # An odd one out at either end may be the algorithm's.
        return (first, last) if is_bare or self.products.closes(first, last) else core

    def after_preparation(self, section: _Section) -> _Section:
        """A qubit's first gates, between its rest and a closed cycle of half turns, prepare its state."""
        if not section.first < self.first_used < section.last:
            return section
        waits = [k for k in range(self.first_used, section.last) if self.steps[k].doing == Doing.WAIT]
        runs = [(a + 1, b) for a, b in pairwise(waits) if self.products.gates(a + 1, b)]
        if not runs or not self.may_be_the_algorithms(self.first_used, waits[0]):
            return section
        rest = section._replace(start=waits[0], first=waits[0])
        if all(self.products.is_half_turn(*run) for run in runs) and self.alone(rest, rest.start):
            self.cuts.append(self.first_used)
            return rest
        return section

    def is_pulsed(self, section: _Section) -> bool:
        return self.products.gates(section.first, section.last) > 0

    def alone(self, section: _Section, free: int) -> Span | None:
        if not self.is_pulsed(section):
            return None
        return self.closed(section.first, section.last, max(section.start, free), section.stop)

    def gates_beside(self, indices: range) -> Iterator[int]:
        """The gates that are met before any wait."""
        for k in indices[: 4 * MAX_CLOSING]:
            if self.steps[k].doing == Doing.WAIT:
                return
            if self.steps[k].doing == Doing.GATE:
                yield k

    def closed(self, first: int, last: int, start: int, stop: int) -> Span | None:
        """The range with the fewest gates on either side that close its cycle; later ones are tried first."""
        if self.products.closes(first, last):
            return Span(first, last)
        starts = [first, *self.gates_beside(range(first - 1, start - 1, -1))][: MAX_CLOSING + 1]
        ends = [last, *(k + 1 for k in self.gates_beside(range(last, stop)))][: MAX_CLOSING + 1]
        self.budget.spend(5 * len(starts) * len(ends))
        choices = sorted((a + b, a, b) for a in range(len(starts)) for b in range(len(ends)))
        spans = (Span(starts[a], ends[b]) for _, a, b in choices)
        return next((span for span in spans if self.products.closes(span.first, span.last)), None)

    def through(self, sections: list[_Section], k: int, free: int, stop: int) -> tuple[list[Span], int]:
        """A window that runs through barriers, and the next section to look at."""
        first, j = sections[k].first, k
        for _ in range(MAX_LOOKAHEAD):
            while j + 1 < len(sections) and self.is_split_at_a_pulse(sections[j], sections[j + 1]):
                self.budget.spend(5)
                j += 1
            last = sections[j].last
            if self.products.gates(first, last) and (span := self.closed(first, last, free, stop)):
                return [span], j + 1
            if not self.is_pulsed(sections[k]):
                return [], next((i for i in range(k + 1, j + 1) if self.is_pulsed(sections[i])), j + 1)
            if (j := j + 1) == len(sections):
                break
        return [], k + 1

    def is_split_at_a_pulse(self, before: _Section, after: _Section) -> bool:
        return self.products.flips(before.last, after.first) and not self.alone(after, after.start)

    def cut(self, section: _Section, free: int, beside_waits: bool = False) -> list[Span]:
        """Closed cycles, each as long as it can be, with gates between them that are no half turn."""
        waits = [k for k in range(section.first, section.last) if self.steps[k].doing == Doing.WAIT]
        runs = [(a + 1, b) for a, b in pairwise(waits) if self.may_be_the_algorithms(a + 1, b)]
        runs.append((section.last, section.stop))
        found: list[Span] = []
        cuts: list[int] = []
        first, free, k = section.first, max(free, section.start), 0
        while k < len(runs):
            for j in (len(runs) - 1, *reversed(range(k, min(k + MAX_LOOKAHEAD, len(runs) - 1)))):
                last, following = runs[j]
                if self.products.gates(first, last):
                    # At least one gate of the run is left, to cut at.
                    span = self.closed(first, last, free, following - (j < len(runs) - 1))
                    if span and not (found and self.products.is_half_turn(found[-1].last, span.first)):
                        found, free = [*found, span], span.last
                        break
                elif beside_waits or last <= self.first_used:  # Before its first gate a qubit is at rest.
                    break
            else:
                return []
            first, k = following, j + 1
            cuts.append(max(last, free))
        if not beside_waits:
            self.cuts += cuts[:-1]
        return found

    def may_be_the_algorithms(self, first: int, last: int) -> bool:
        rotations = [rotations_of(step) for step in self.steps[first:last]]
        if any(isinstance(each, Unreadable) and not each.is_open for each in rotations):
            return False
        return not (self.products.is_half_turn(first, last) or self.products.closes(first, last))

    def doubt(self, section: _Section, free: int, stop: int) -> str | None:
        """Why a cycle that does not close may be no fault."""
        first, last = section.first, section.last
        if any(isinstance(rotations_of(step), Unreadable) for step in self.steps[first:last]):
            return None
        if self.circuit.carries_pulses and self.products.is_half_turn(first, last):
            fences = [self.steps[k].event for k in (free - 1, stop) if 0 <= k < len(self.steps)]
            if any(isinstance(event, Fence) and event.images for event in fences):
                return _FOLDED
        turning = (k for k in range(first, last) if not self.is_about_z(k))
        is_one_pulse = len(list(turning)) == 1
        for side in (range(first - 1, free - 1, -1), range(last, stop)):
            gates = list(self.gates_beside(side))
            turns = not all(self.is_about_z(k) for k in gates)
            if turns and (self.are_general(gates) or (is_one_pulse and self.products.flips(first, last))):
                return _FOLDED
        if self.are_general(range(first, last)) and self.cut(section, free, beside_waits=True):
            return _MIXED
        return None if self.are_simple(first, last, MAX_DENOMINATOR) else _INTRICATE

    def is_about_z(self, k: int) -> bool:
        event = self.steps[k].event
        return self.products.is_about_z(k, k + 1) or (isinstance(event, Gate) and event.name in VIRTUAL_GATES)

    def are_general(self, indices: Sequence[int]) -> bool:
        """Whether some gate takes angles or is defined, so that a compiler could have made it."""
        events = (self.steps[k].event for k in indices)
        return any(isinstance(event, Gate) and event.name not in FIXED_GATES for event in events)

    def are_simple(self, first: int, last: int, denominator: int) -> bool:
        """Whether the angles lie in a field small enough to work in."""
        trial, order = Angles(self.angles.precision), 1
        for rotations in map(rotations_of, self.steps[first:last]):
            try:
                turns = () if isinstance(rotations, Unreadable) else trial.exact(rotations)
            except LimitError:
                return False
            order = math.lcm(order, *((x / 180).denominator for turn in turns for x in turn if x))
        return order <= denominator
