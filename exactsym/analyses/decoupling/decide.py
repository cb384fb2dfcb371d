"""Decides a table or a circuit: are its windows cyclic, and what do they leave of each term?"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from exactsym.analyses.decoupling import witnesses
from exactsym.analyses.decoupling.certificate import Decoupling, first_order_note, sealed
from exactsym.analyses.decoupling.circuits.original import changes
from exactsym.analyses.decoupling.circuits.timeline import Timeline
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.fields import AveragesJson, OverlapJson, ReportJson
from exactsym.analyses.decoupling.findings import Finding, Judge, Judgement, merged_worst
from exactsym.analyses.decoupling.frames import Frames
from exactsym.analyses.decoupling.reals import by_value, real_text
from exactsym.analyses.decoupling.robustness import flip_error
from exactsym.analyses.decoupling.sequence import Overlap, PulseSequence, Window
from exactsym.analyses.decoupling.terms import (
    hamiltonian_to_json,
    qubits_of,
    read_term,
    residue,
    single_qubit_terms,
)
from exactsym.core.budgets import Budget
from exactsym.exact.rationals import exact_text
from exactsym.results.witness import Witness


def decide_sequence(sequence: PulseSequence | Timeline, claim: Claim, budget: Budget) -> Decoupling:
    if isinstance(sequence, PulseSequence):
        sequence = with_idle_qubits(sequence, claim.drift)
    timeline = sequence if isinstance(sequence, Timeline) else None
    windows, frames = sequence.windows, Frames(budget)
    judge = Judge(sequence, claim, frames)
    terms = dict.fromkeys((*claim.drift, *single_qubit_terms(sequence.qubits)))
    judgements = {text: judge.judge(text) for text in terms}
    averages = {text: judgement.average for text, judgement in judgements.items()}
    unjudged = {text: judgement.gap for text, judgement in judgements.items() if judgement.gap}
    no_overlap = [text for text in claim.drift if text not in unjudged and not any(judgements[text].findings)]
    has_doubts = timeline is not None and any(stretch.doubt for _, stretch in timeline.stretches())
    is_complete = (
        not has_doubts and len(no_overlap) < len(claim.drift) and unjudged.keys().isdisjoint(claim.drift)
    )

    unchanged, witness = _against_original(timeline, budget)
    # Pulses that leave the algorithm as it was are closed, by themselves or by the gates around them.
    cyclic = [judge.instant.is_cyclic(number) or bool(unchanged) for number in range(len(windows))]
    flips = [flip_error(window, frames) for window in windows] if "flip" in claim.robust else None
    too_far = witnesses.over_rotation(claim, windows, flips or [])
    witness = witness or witnesses.open_cycle(windows, cyclic, timeline is not None and unchanged is None)
    if timeline:
        is_only_fault = is_complete and not too_far
        witness = witness or witnesses.surviving_in_circuit(claim, judgements, timeline, is_only_fault)
    witness = witness or witnesses.surviving_term(claim, averages) or too_far

    coverage = timeline.coverage if timeline else None
    reports: list[ReportJson] = [
        {
            "qubit": window.qubit,
            "start": window.start,
            "duration": real_text(window.duration),
            "unit": window.unit,
            "cyclic": cyclic[number],
            "average": left,
            "flip_error": hamiltonian_to_json(flips[number]) if flips else None,
        }
        for number, (window, left) in enumerate(
            zip(windows, _by_window(judgements, len(windows)), strict=True)
        )
    ]
    return sealed(
        claim,
        sequence.to_json(),
        witness,
        {
            "verdict": "refuted" if witness else "certified" if is_complete else "unknown",
            "cyclic": all(cyclic) and (None if has_doubts or not windows else True),
            # What the other windows leave is not the worst, unless it already fails.
            "average": {
                text: None if text in unjudged and claim.allows(each) else hamiltonian_to_json(each)
                for text, each in averages.items()
            },
            "unjudged": unjudged,
            "no_overlap": no_overlap,
            "coverage": None if coverage is None else exact_text(coverage),
            "flip_error": hamiltonian_to_json(max(flips, key=lambda e: by_value(residue(e))))
            if flips
            else None,
            "unchanged": unchanged,
            "windows": reports,
            "overlaps": _by_overlap(judgements) if timeline else [],
            "notes": [first_order_note(claim), *sequence.notes],
        },
    )


def _against_original(timeline: Timeline | None, budget: Budget) -> tuple[bool | None, Witness | None]:
    """Whether the algorithm is unchanged, and the witness of any fault in the padding."""
    if timeline is None or timeline.original is None:
        return None, None
    padded = {qubit: [each for _, each in lane.operations()] for qubit, lane in timeline.lanes.items()}
    if found := changes(padded, timeline.original, budget):
        return False, witnesses.changed_algorithm(timeline, found[0])
    return True, witnesses.pulsed_after_measurement(timeline)


def _by_window(judgements: Mapping[str, Judgement], count: int) -> list[AveragesJson]:
    """A term on several qubits is reported with the first of them that has a window there."""
    reports: list[AveragesJson] = [{} for _ in range(count)]
    for text, judgement in judgements.items():
        parts: dict[int, dict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
        for number, findings in enumerate(judgement.findings):
            for finding in findings:
                parts[finding.overlap.window][number].append(finding)
        for window, own in parts.items():
            reports[window][text] = hamiltonian_to_json(merged_worst(own.values()))
    return reports


def _by_overlap(judgements: Mapping[str, Judgement]) -> list[OverlapJson]:
    averages: dict[Overlap, AveragesJson] = defaultdict(dict)
    for text, judgement in judgements.items():
        for finding in (each for part in judgement.findings for each in part if len(each.overlap.parts) > 1):
            averages[finding.overlap][text] = hamiltonian_to_json(finding.average)
    return [
        {
            "qubits": [part.qubit for part in overlap.parts],
            "places": [part.place for part in overlap.parts],
            "start": overlap.start,
            "duration": real_text(overlap.duration),
            "unit": overlap.unit,
            "average": average,
        }
        for overlap, average in averages.items()
    ]


def with_idle_qubits(sequence: PulseSequence, drift: list[str]) -> PulseSequence:
    """In a table, a qubit that only the drift names gets a timeline with no pulses."""
    named = {qubit for text in drift for qubit in qubits_of(read_term(text))}
    idle = sorted(named.difference(sequence.qubits))
    if not idle:
        return sequence
    windows = (*sequence.windows, *(Window(qubit, sequence.windows[0].duration, ()) for qubit in idle))
    shown = ", ".join(map(str, idle[:12])) + (", ..." if len(idle) > 12 else "")
    return replace(
        sequence,
        windows=tuple(sorted(windows, key=lambda window: window.qubit)),
        notes=[
            *sequence.notes,
            f"A qubit of the drift that has no timeline gets no pulses (qubits: {shown}).",
        ],
    )
