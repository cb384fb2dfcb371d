"""Tables of pulses: every frame and every average is worked out afresh.

The format's first version holds a circuit as such a table too, with several windows to a qubit.
"""

from functools import cache, cmp_to_key
from itertools import product
from typing import Any

from ..audit import Audit
from ..reading import array, identical, integer, record, require
from .cosines import ZERO, Arithmetic, Number, constant
from .frames import REST, Frame, Frames
from .hamiltonians import Claim, Sum, Term, read_sum, read_term

COPIED = ("qubit", "start", "duration", "unit")


class _Timelines:
    def __init__(self, windows: list[Any], numbers: Arithmetic) -> None:
        self.numbers = numbers
        self.frames = Frames(numbers)
        self.dwell = cache(self._dwell)
        self.durations = [numbers.read(window["duration"]) for window in windows]
        self.changes = [self._walk(window, end) for window, end in zip(windows, self.durations, strict=True)]

    def _walk(self, window: Any, duration: Number) -> list[tuple[Number, Frame]]:
        """The frame from time 0, and from each pulse on."""
        changes = [(ZERO, REST)]
        for text, pulses in (array(pair, 2) for pair in array(window["pulses"])):
            time, frame = self.numbers.read(text), changes[-1][1]
            require(self.numbers.compare(time, changes[-1][0]) >= 0, "a wait is negative")
            for pulse in array(pulses):
                frame = self.frames.after(frame, pulse)
            changes.append((time, frame))
        require(self.numbers.compare(duration, changes[-1][0]) >= 0, "a pulse is after its window's end")
        require(duration, "a window takes no time")
        return changes

    def _dwell(self, windows: tuple[int, ...]) -> dict[tuple[Frame, ...], Number]:
        """How long these windows, side by side, spend in each combination of frames."""
        n, order = self.numbers, cmp_to_key(self.numbers.compare)
        changes = [(time, lane, frame) for lane, k in enumerate(windows) for time, frame in self.changes[k]]
        if len(windows) > 1:
            changes.sort(key=lambda change: order(change[0]))
        spent: dict[tuple[Frame, ...], Number] = {}
        now, frames = ZERO, [REST] * len(windows)
        for time, lane, frame in [*changes, (self.durations[windows[0]], 0, REST)]:
            if time != now:
                n.work.spend(10 * len(frames))
                spent[tuple(frames)] = n.plus(spent.get(tuple(frames), ZERO), n.minus(time, now))
            now, frames[lane] = time, frame
        return spent

    def integral(self, term: Term, window_of: dict[int, int]) -> Sum:
        """The sum, over the waits, of the wait times U† term U."""
        n = self.numbers
        total: Sum = {}
        for pauli, coefficient in term.items():
            for frames, time in self.dwell(tuple(window_of[qubit] for qubit, _ in pauli)).items():
                rows = [
                    [
                        ((qubit, axis), x)
                        for axis, x in zip("XYZ", frame["XYZ".index(letter)], strict=True)
                        if x
                    ]
                    for (qubit, letter), frame in zip(pauli, frames, strict=True)
                ]
                for choice in product(*rows):
                    value, image = n.times(time, constant(coefficient)), tuple(factor for factor, _ in choice)
                    for _, entry in choice:
                        value = n.times(value, entry)
                    total[image] = n.plus(total.get(image, ZERO), value)
        return {pauli: value for pauli, value in total.items() if value}


def check(audit: Audit, claim: Claim) -> None:
    sequence, n = record(audit.take("sequence"), ("kind", "title", "windows", "read_with")), claim.numbers
    windows = [record(window, (*COPIED, "place", "pulses")) for window in array(sequence["windows"])]
    timelines = _Timelines(windows, n)
    cyclic = [changes[-1][1] == REST for changes in timelines.changes]
    require(audit.take("cyclic") is (all(cyclic) if windows else None), "cyclic is wrong")
    reports = array(audit.take("windows"), len(windows))
    spans: dict[int, dict[Any, int]] = {}
    for k, (window, report) in enumerate(zip(windows, reports, strict=True)):
        derived = {key: window[key] for key in COPIED} | {"cyclic": cyclic[k], "average": report["average"]}
        if "whole" in audit.data:
            derived["flip_error"] = report["flip_error"]
        require(identical(report, derived), f"window {k} is wrong")
        span = (window["start"], timelines.durations[k], window["unit"])
        require(
            spans.setdefault(integer(window["qubit"]), {}).setdefault(span, k) == k, "a window is repeated"
        )
    texts = dict.fromkeys([*claim.drift, *(f"{letter}{qubit}" for qubit in spans for letter in "XYZ")])
    stated, unjudged = record(audit.take("average"), texts), audit.take("unjudged")
    worst: dict[str, Sum] = {}
    judged, incomplete = 0, set()
    for text in texts:
        term = read_term(text)
        qubits = sorted({qubit for pauli in term for qubit, _ in pauli})
        covered = [spans.get(qubit, {}) for qubit in qubits]
        audit.work.spend(10 * sum(map(len, covered)))
        found = []
        for span, k in covered[0].items():
            if all(span in each for each in covered):
                found.append(read_sum(reports[k]["average"][text], n))
                scaled = {pauli: n.times(value, timelines.durations[k]) for pauli, value in found[-1].items()}
                exact = timelines.integral(term, {qubit: spans[qubit][span] for qubit in qubits})
                require(scaled == exact, f"the average of {text[:60]} in window {k} is wrong")
        judged += len(found)
        worst[text] = max(found, key=lambda each: cmp_to_key(n.compare)(claim.residue(each)), default={})
        if not found or any(len(each) > len(found) for each in covered):
            incomplete.add(text)
        expected = None if text in incomplete and not claim.fails(worst[text]) else worst[text]
        shown = None if stated[text] is None else read_sum(stated[text], n)
        require(shown == expected, f"the average of {text[:60]} is wrong")
    require(
        judged == sum(len(report["average"].keys()) for report in reports), "a window has a stray average"
    )
    require(all(isinstance(why, str) for why in record(unjudged, incomplete).values()), "unjudged is wrong")
    require("width" not in claim.robust, "the pulses of a table have no width")
    errors = (
        timelines.frames.flip_error(
            window["qubit"], [(name, True) for _, names in window["pulses"] for name in names]
        )
        for window in windows
    )
    claim.conclude(worst, cyclic, not incomplete, claim.flips(reports, errors))
