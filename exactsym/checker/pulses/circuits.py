"""A circuit's certificate. Its windows, overlaps, coverage and averages all follow from its timeline."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from ..audit import Audit
from ..reading import array, identical, rational, record, require
from .cosines import constant
from .frames import Frames
from .hamiltonians import Claim, Sum, Term, read_sum, read_term
from .lanes import Lane, coverage
from .original import Original
from .overlaps import Overlap, overlaps_of
from .tables import COPIED
from .windows import Window, average, dwell

Qubits = tuple[int, ...]
_SPAN = ("qubits", "places", "start", "duration", "unit")


class _Finding(NamedTuple):
    qubits: Qubits
    overlap: Overlap
    average: Sum

    def span(self) -> list[Any]:
        parts, window, start, duration = self.overlap
        return [list(self.qubits), [part.place for part in parts], start, str(duration), window.unit]


def check(audit: Audit, claim: Claim) -> None:
    names = ("kind", "title", "windows", "lanes", "untimed", "original", "read_with")
    sequence = record(audit.take("sequence"), names)
    require(all(isinstance(name, str) for name in array(sequence["untimed"])), "a label is not text")
    original = None if sequence["original"] is None else Original(sequence["original"], audit.work)
    circuit = _Circuit(sequence["lanes"], original, claim)
    lanes, windows = circuit.lanes, list(circuit.windows.values())
    require(
        identical(sequence["windows"], [each.to_json() for each in windows]), "a window is not the timeline's"
    )
    share = coverage(lanes.values())
    require(audit.take("coverage") == (None if share is None else str(share)), "coverage is wrong")

    changed = original.changed_qubits(lanes) if original else set()
    unchanged = not changed if original else None
    require(audit.take("unchanged") is unchanged, "unchanged is wrong")
    cyclic = [window.is_cyclic or bool(unchanged) for window in windows]
    has_doubts = any(stretch.has_doubt for lane in lanes.values() for stretch in lane.stretches)
    require(
        audit.take("cyclic") is (all(cyclic) and (None if has_doubts or not windows else True)),
        "cyclic is wrong",
    )
    reports = array(audit.take("windows"), len(windows))
    for report, window, closes in zip(reports, sequence["windows"], cyclic, strict=True):
        derived = {key: window[key] for key in COPIED} | {
            key: report[key] for key in ("average", "flip_error")
        }
        require(identical(report, derived | {"cyclic": closes}), "a window's report is wrong")
    flips = claim.flips(reports, (circuit.frames.flip_error(w.lane.qubit, w.turns) for w in windows))

    worst, findings, is_complete = circuit.settle_terms(dict(zip(windows, reports, strict=True)))
    late = [[q] for q, lane in lanes.items() if original and original.is_pulsed_after_measurement(lane)]
    if changed:
        claim.blames("changed", qubits=[[qubit] for qubit in changed])
    elif late:
        claim.blames("measured", qubits=late)
    else:
        claim.conclude(worst, cyclic, is_complete and not has_doubts, flips)
    if audit.stated("witness.kind") == "residue":
        span = [audit.take(f"witness.{name}") for name in _SPAN]
        own = findings[audit.stated("witness.term")]
        require(
            any(identical(f.span(), span) and claim.fails(f.average) for f in own), "the witness is wrong"
        )
        if (enough := audit.take("witness.passes_with")) is not None:
            left = map(claim.residue, (*(worst[term] for term in claim.drift), *flips))
            passes = all(claim.numbers.compare(x, constant(rational(enough))) <= 0 for x in left)
            require(passes and is_complete and not has_doubts, "that tolerance does not pass")


class _Circuit:
    def __init__(self, stated: Any, original: Original | None, claim: Claim) -> None:
        self.claim, self.audit, self.frames = claim, claim.audit, Frames(claim.numbers)
        lanes = [Lane(each, self.audit.work) for each in array(stated)]
        self.lanes = {lane.qubit: lane for lane in lanes}
        require(len(self.lanes) == len(lanes), "a qubit has two lanes")
        self.windows = {(w.lane.qubit, w.stretch.first): w for lane in lanes for w in self._windows(lane)}
        for lane in lanes:
            # A gate between two waits is a pulse, unless the original has it or it parts two windows.
            for before, after in lane.loose_gates():
                is_cut = after.is_pulsed and (before.is_pulsed or not before.is_idle_time)
                is_label = all(isinstance(s.operation, str) for s in lane.steps[before.last : after.first])
                is_original = original and (is_label or original.has_gates(lane.qubit))
                require(is_cut or is_original, "a pulse is in no window")
        self.overlaps = cache(self._overlaps)
        self.dwell = cache(lambda parts: dwell(parts, self.frames))

    def _windows(self, lane: Lane) -> Iterator[Window]:
        for stretch in lane.stretches:
            is_judged = stretch.is_pulsed or (self.claim.whole and stretch.is_idle_time)
            takes_time = lane.sure_times(stretch)[-1] or "unsure" in lane.doings(stretch.first, stretch.last)
            if is_judged and takes_time and not stretch.has_doubt:
                yield Window(lane, stretch, self.frames, "width" in self.claim.robust)

    def _overlaps(self, qubits: Qubits) -> tuple[list[Overlap], bool]:
        work = self.audit.work
        lanes = [self.lanes.get(q) or Lane({"qubit": q, "steps": [], "stretches": []}, work) for q in qubits]
        return overlaps_of(lanes, self.windows, work)

    def settle_terms(
        self, reports: dict[Window, Any]
    ) -> tuple[dict[str, Sum], dict[str, list[_Finding]], bool]:
        """Each term's worst average, the findings that bind, and whether the drift was judged everywhere."""
        audit, claim, n = self.audit, self.claim, self.claim.numbers
        judged = {qubit for qubit, _ in self.windows}
        judged |= {q for q, lane in self.lanes.items() if any(each.has_doubt for each in lane.stretches)}
        texts = dict.fromkeys([*claim.drift, *(f"{letter}{qubit}" for qubit in judged for letter in "XYZ")])
        stated, unjudged = record(audit.take("average"), texts), audit.take("unjudged")
        listed = [record(each, (*_SPAN, "average")) for each in array(audit.take("overlaps"))]
        unread = {
            (repr([each[key] for key in _SPAN]), text): x
            for each in listed
            for text, x in each["average"].items()
        }
        sizes = [len(each["average"]) for each in listed]
        require(all(sizes) and len(unread) == sum(sizes), "an overlap is empty, or is repeated")
        worst, binding, gaps, unmet, reported = {}, {}, set(), [], 0
        for text in texts:
            findings, is_whole = self._findings(text, unread)
            binding[text] = [finding for finding in findings if self._binds(text, finding)]
            worst[text] = {} if stated[text] is None else read_sum(stated[text], n)
            hides = not is_whole and not any(claim.fails(finding.average) for finding in binding[text])
            is_right = (
                stated[text] is None
                if hides
                else stated[text] is not None and self._is_worst(worst[text], binding[text])
            )
            require(is_right, f"the average of {text[:60]} is wrong")
            by_window = defaultdict(list)
            for finding in findings:
                by_window[finding.overlap.window].append(finding)
            for window, own in by_window.items():
                shown = read_sum(reports[window]["average"][text], n)
                require(self._is_worst(shown, own), f"the average of {text[:60]} in a window is wrong")
            reported += len(by_window)
            if not is_whole:
                gaps.add(text)
            elif not findings:
                unmet.append(text)
        require(not unread, "an overlap is not the timeline's")
        require(
            reported == sum(len(each["average"].keys()) for each in reports.values()), "an average is stray"
        )
        require(all(isinstance(why, str) for why in record(unjudged, gaps).values()), "unjudged is wrong")
        require(audit.take("no_overlap") == unmet, "no_overlap is wrong")
        return worst, binding, gaps.isdisjoint(claim.drift) and not set(claim.drift) <= set(unmet)

    def _findings(self, text: str, unread: dict[tuple[str, str], Any]) -> tuple[list[_Finding], bool]:
        """An overlap that the certificate leaves out is a gap. One that it lists must be right."""
        findings, is_whole = [], True
        for qubits, term in _by_support(text).items():
            overlaps, is_complete = self.overlaps(qubits)
            is_whole &= is_complete
            for overlap in overlaps:
                key = (repr(_Finding(qubits, overlap, {}).span()), text)
                if len(qubits) > 1 and key not in unread:
                    is_whole = False
                    continue
                findings.append(
                    _Finding(qubits, overlap, average(term, self.dwell(overlap.parts), self.frames))
                )
                if len(qubits) > 1:
                    shown = read_sum(unread.pop(key), self.claim.numbers)
                    require(
                        shown == findings[-1].average, f"the average of {text[:60]} in an overlap is wrong"
                    )
        return findings, is_whole

    def _binds(self, text: str, finding: _Finding) -> bool:
        """A longer wait at rest moves an average towards its term. A failure on that side stays one."""
        openings, n = finding.overlap.window.openings, self.claim.numbers
        if not openings:
            return True
        term = read_term(text)
        return all(openings) and any(
            self.claim.fails({pauli: value}) and term.get(pauli, 0) * n.sign(value) >= self.claim.tolerance
            for pauli, value in finding.average.items()
        )

    def _is_worst(self, stated: Sum, findings: list[_Finding]) -> bool:
        """On each set of qubits, it is the worst that was found there."""
        found: dict[Qubits, list[Sum]] = defaultdict(list)
        shown: dict[Qubits, Sum] = defaultdict(dict)
        for finding in findings:
            found[finding.qubits].append(finding.average)
        for pauli, value in stated.items():
            shown[tuple(qubit for qubit, _ in pauli)][pauli] = value
        return all(self.claim.is_worst(shown[qubits], found[qubits]) for qubits in {*found, *shown})


def _by_support(text: str) -> dict[Qubits, Term]:
    parts: dict[Qubits, Term] = defaultdict(dict)
    for pauli, coefficient in read_term(text).items():
        parts[tuple(qubit for qubit, _ in pauli)][pauli] = coefficient
    return parts
