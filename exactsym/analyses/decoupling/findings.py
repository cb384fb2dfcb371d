"""What each window and each overlap leaves of each term."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.layout import Doing
from exactsym.analyses.decoupling.circuits.overlaps import overlaps_of
from exactsym.analyses.decoupling.circuits.timeline import Timeline
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.frames import REST, Averager, Frames
from exactsym.analyses.decoupling.reals import ZERO, Coefficient, by_value, sign, size
from exactsym.analyses.decoupling.robustness import MAX_OVERLAP_DENOMINATOR, SquareAverager, TooFine
from exactsym.analyses.decoupling.sequence import Overlap, Part, PulseSequence
from exactsym.analyses.decoupling.terms import (
    Average,
    Hamiltonian,
    Pauli,
    by_support,
    qubits_of,
    read_term,
    residue,
)

_TOO_FINE = (
    "its qubits' pulses overlap in part at {}, at angles whose denominator is past the limit of "
    f"{MAX_OVERLAP_DENOMINATOR}; judge this term without --robust width"
)


class Finding(NamedTuple):
    """It is not `binding` if a wait of unsure length could change what it says of the claim."""

    term: Hamiltonian
    overlap: Overlap
    average: Average
    binding: bool


@dataclass
class Judgement:
    """One term's findings, for each set of qubits on which it acts. `gap` says why they may not be all."""

    findings: list[list[Finding]] = field(default_factory=list)
    gap: str | None = None

    def binding(self) -> list[Finding]:
        return [finding for part in self.findings for finding in part if finding.binding]

    @property
    def average(self) -> Average:
        return merged_worst([finding for finding in part if finding.binding] for part in self.findings)


def worst(findings: Iterable[Finding]) -> Finding | None:
    return max(findings, key=lambda finding: by_value(residue(finding.average)), default=None)


def merged_worst(parts: Iterable[Iterable[Finding]]) -> Average:
    """Pulses on single qubits keep each Pauli string on its qubits, so the parts have no string in common."""
    merged: dict[Pauli, Coefficient] = {}
    for finding in filter(None, map(worst, parts)):
        merged.update(finding.average)
    return merged


class Judge:
    def __init__(self, sequence: PulseSequence | Timeline, claim: Claim, frames: Frames) -> None:
        self._sequence, self._claim, self._frames = sequence, claim, frames
        self.instant = Averager(sequence.windows, frames)
        self._averager = SquareAverager(sequence.windows, frames) if "width" in claim.robust else self.instant
        self._overlaps = cache(self._find_overlaps)
        self._window_of = {window.qubit: number for number, window in enumerate(sequence.windows)}
        self._open = _open_windows(sequence, frames) if isinstance(sequence, Timeline) else {}

    def _find_overlaps(self, qubits: tuple[int, ...]) -> tuple[list[Overlap], str | None]:
        if isinstance(self._sequence, Timeline):
            return overlaps_of(self._sequence, qubits, self._frames.budget)
        duration = self._sequence.windows[0].duration
        parts = tuple(Part(qubit, self._window_of[qubit], ZERO, duration, None) for qubit in qubits)
        return [Overlap(parts, "0", duration, None)], None

    def judge(self, text: str) -> Judgement:
        term, judgement = read_term(text), Judgement()
        # In a circuit, strings on different qubits are idle at different times.
        for part in by_support(term) if isinstance(self._sequence, Timeline) else [term]:
            overlaps, gap = self._overlaps(tuple(qubits_of(part)))
            found = []
            for overlap in overlaps:
                try:
                    average = self._averager.average(part, overlap)
                except TooFine:
                    gap = gap or _TOO_FINE.format(overlap.parts[0].place)
                else:
                    found.append(Finding(part, overlap, average, self._binds(part, overlap, average)))
            judgement.findings.append(found)
            judgement.gap = judgement.gap or gap
        return judgement

    def _binds(self, term: Hamiltonian, overlap: Overlap, average: Average) -> bool:
        """A longer wait at rest moves the average towards the term. A failure on that side stays one."""
        if overlap.window not in self._open:
            return True
        tolerance = self._claim.tolerance
        return self._open[overlap.window] and any(
            sign(size(value) - tolerance) > 0 and sign(term.get(pauli, ZERO) * sign(value) - tolerance) >= 0
            for pauli, value in average.items()
        )


def _open_windows(timeline: Timeline, frames: Frames) -> dict[int, bool]:
    """For each window that has unsure waits, whether its frame is at rest during all of them."""
    found: dict[int, bool] = defaultdict(lambda: True)
    for lane, stretch in timeline.stretches():
        if stretch.opening and stretch.window is not None:
            frame = REST
            for k in range(stretch.first, stretch.last):
                frame = frames.after(frame, lane.pulses.get(k, ()))
                found[stretch.window] &= frame == REST or lane.steps[k].doing != Doing.UNSURE
    return dict(found)
