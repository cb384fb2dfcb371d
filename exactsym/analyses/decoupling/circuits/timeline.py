"""A circuit on one timeline: each qubit's steps, its idle stretches, and the windows among them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.events import Rotations, joined_places
from exactsym.analyses.decoupling.circuits.layout import FENCED, WAITING, Doing, Layout, Step
from exactsym.analyses.decoupling.circuits.lengths import Durations
from exactsym.analyses.decoupling.circuits.original import Operation, Original, operation_of
from exactsym.analyses.decoupling.circuits.times import MISSING, Time, add, ratio, total, without
from exactsym.analyses.decoupling.circuits.windows import Span
from exactsym.analyses.decoupling.fields import LaneJson, OriginalJson, SequenceJson, StepJson
from exactsym.analyses.decoupling.sequence import Window
from exactsym.exact.rationals import exact_text


class Stretch(NamedTuple):
    """The steps from `first` up to but not `last`, in which a qubit only waits, or waits and is pulsed.

    `window` is its number among the windows, if it is judged, and `doubt` says why it cannot be. If it has
    waits of unsure length, which its window leaves out, `opening` says what they hang on.
    """

    first: int
    last: int
    place: str
    is_pulsed: bool
    doubt: str | None = None
    window: int | None = None
    opening: str | None = None


@dataclass(frozen=True)
class Lane:
    """`pulses` has the exact rotations of each step that is a pulse in a window."""

    qubit: int
    steps: Sequence[Step]
    stretches: Sequence[Stretch] = ()
    pulses: dict[int, Rotations] = field(default_factory=dict)

    @cached_property
    def instants(self) -> list[Time]:
        """When each step starts, and when the last ends."""
        return [step.start for step in self.steps] + [self.steps[-1].end if self.steps else {}]

    @cached_property
    def first_used(self) -> int:
        used = (k for k, step in enumerate(self.steps) if step.doing in (Doing.GATE, *FENCED))
        return next(used, len(self.steps))

    def is_idle_time(self, stretch: Stretch) -> bool:
        """Until its first gate a qubit holds nothing to protect."""
        return stretch.last > self.first_used

    def length(self, stretch: Stretch) -> Time:
        return add(self.instants[stretch.last], self.instants[stretch.first], -1)

    def operations(self) -> Iterator[tuple[int, Operation]]:
        for k, step in enumerate(self.steps):
            if step.doing in (Doing.GATE, *FENCED):
                yield k, self.pulses[k] if k in self.pulses else operation_of(step)

    def to_json(self, with_algorithm: bool) -> LaneJson:
        operations = dict(self.operations()) if with_algorithm else self.pulses
        steps: list[StepJson] = [
            [
                step.doing.value,
                {unit: exact_text(amount) for unit, amount in sorted(step.length.items())},
                _operation_json(operations[k]) if k in operations else None,
            ]
            for k, step in enumerate(self.steps)
        ]
        return {
            "qubit": self.qubit,
            "steps": steps,
            "stretches": [
                {"steps": [each.first, each.last], "place": each.place, "doubt": each.doubt}
                for each in self.stretches
            ],
        }


def _operation_json(operation: Operation) -> str | list[str]:
    return operation if isinstance(operation, str) else list(map(str, operation))


def place_of(steps: Sequence[Step]) -> str:
    return joined_places(steps[0].event.place, steps[-1].event.place)


def stretches_of(steps: Sequence[Step], spans: Sequence[Span]) -> list[Stretch]:
    """Each span, with the waits that touch it, and between them the waits that have no pulses."""
    found: list[Stretch] = []
    done = 0
    for span, following in pairwise((*spans, Span(len(steps), len(steps)))):
        first, last = span.first, span.last
        while first > done and steps[first - 1].doing in WAITING:
            first -= 1
        while last < following.first and steps[last].doing in WAITING:
            last += 1
        found += _unpulsed(steps, done, first)
        found.append(Stretch(first, last, place_of(steps[first:last]), True, span.doubt))
        done = last
    return found + list(_unpulsed(steps, done, len(steps)))


def _unpulsed(steps: Sequence[Step], start: int, stop: int) -> Iterator[Stretch]:
    for _, run in groupby(range(start, stop), lambda k: steps[k].doing in (*WAITING, Doing.BARRIER)):
        if waits := [k for k in run if steps[k].doing in WAITING]:
            yield Stretch(waits[0], waits[-1] + 1, place_of([steps[k] for k in waits]), False)


@dataclass(frozen=True)
class Timeline:
    """`untimed` names the gates that were taken to last no time, and `lengths` are those that were used."""

    lanes: dict[int, Lane]
    windows: tuple[Window, ...]
    layout: Layout
    untimed: list[str]
    lengths: Durations
    grid: Time | None
    original: Original | None
    notes: list[str]
    drift: None = None

    def stretches(self) -> Iterator[tuple[Lane, Stretch]]:
        return ((lane, stretch) for lane in self.lanes.values() for stretch in lane.stretches)

    @property
    def qubits(self) -> list[int]:
        """Those that have something to judge."""
        judged = (lane.qubit for lane, each in self.stretches() if each.window is not None or each.doubt)
        return list(dict.fromkeys(judged))

    @property
    def coverage(self) -> Fraction | None:
        """The share of idle time that is pulsed. None if there is none, or if it hangs on unknown lengths."""
        idle = [
            (without(lane.length(each), MISSING), each.is_pulsed)
            for lane, each in self.stretches()
            if lane.is_idle_time(each)
        ]
        share = ratio(total(time for time, is_pulsed in idle if is_pulsed), total(time for time, _ in idle))
        return share if share is not None and 0 <= share <= 1 else None

    def to_json(self) -> SequenceJson:
        return {
            "kind": "circuit",
            "title": None,
            "windows": [window.to_json() for window in self.windows],
            "lanes": [lane.to_json(self.original is not None) for lane in self.lanes.values()],
            "untimed": self.untimed,
            "original": _original_json(self.original) if self.original else None,
        }


def _original_json(original: Original) -> OriginalJson:
    return {
        "within": exact_text(original.within),
        "lanes": [
            {"qubit": qubit, "operations": list(map(_operation_json, operations))}
            for qubit, operations in original.lanes.items()
        ],
        "cliffords": {
            label: {"qubits": list(gate.qubits), "images": list(gate.images)}
            for label, gate in original.cliffords.items()
        },
    }
