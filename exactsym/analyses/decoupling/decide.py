"""Decides a sequence of pulses on single qubits: is it cyclic, and what does it leave of each term?"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from exactsym.analyses.decoupling.certificate import FIRST_ORDER, Decoupling, sealed
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.frames import Averager
from exactsym.analyses.decoupling.reals import by_value
from exactsym.analyses.decoupling.sequence import PulseSequence, Window
from exactsym.analyses.decoupling.terms import (
    Hamiltonian,
    hamiltonian_to_json,
    qubits_of,
    read_term,
    residue,
    single_qubit_terms,
)
from exactsym.core.budgets import Budget

_NO_WINDOW = "No window was found: no qubit has a pulse between two delays, so nothing can be certified."


def decide_sequence(sequence: PulseSequence, claim: Claim, budget: Budget) -> Decoupling:
    sequence = with_idle_qubits(sequence, claim.drift)
    windows = sequence.windows
    averager = Averager(windows, budget)
    # For each qubit, its windows by the time that they cover.
    spans: dict[int, dict[Any, int]] = defaultdict(dict)
    for number, window in enumerate(windows):
        spans[window.qubit][window.span] = number
    reported: list[dict[str, Any]] = [{} for _ in windows]
    averages: dict[str, Hamiltonian | None] = {}
    unjudged = {}
    for text in dict.fromkeys((*claim.drift, *single_qubit_terms(spans))):
        term = read_term(text)
        qubits = qubits_of(term)
        found = []
        for span, number in spans[qubits[0]].items():
            if all(span in spans[qubit] for qubit in qubits):
                found.append(averager.average(term, {qubit: spans[qubit][span] for qubit in qubits}))
                reported[number][text] = hamiltonian_to_json(found[-1])
        averages[text] = max(found, key=lambda average: by_value(residue(average)), default=None)
        if reason := _obstacle(qubits, spans, windows):
            unjudged[text] = reason
            # What the other windows leave is not the worst, unless it already fails.
            averages[text] = None if claim.allows(averages[text] or {}) else averages[text]
    cyclic = [averager.is_cyclic(number) for number in range(len(windows))]
    witness = _open_cycle(windows, cyclic) or claim.witness(averages)
    form = sequence.to_json()
    return sealed(
        verdict="refuted" if witness else "unknown" if unjudged or not windows else "certified",
        cyclic=all(cyclic) if windows else None,
        **claim.fields(),
        average={
            text: None if each is None else hamiltonian_to_json(each) for text, each in averages.items()
        },
        unjudged=unjudged,
        windows=[
            {key: window[key] for key in ("qubit", "start", "duration", "unit")}
            | {"cyclic": closed, "average": left}
            for window, closed, left in zip(form["windows"], cyclic, reported, strict=True)
        ],
        witness=witness,
        notes=[FIRST_ORDER, *[_NO_WINDOW] * (not windows), *sequence.notes],
        sequence={**form, "read_with": claim.read_with},
    )


def with_idle_qubits(sequence: PulseSequence, drift: list[str]) -> PulseSequence:
    """In a table, a qubit that only the drift names gets a timeline with no pulses."""
    named = {qubit for text in drift for qubit in qubits_of(read_term(text))}
    idle = sorted(named - {window.qubit for window in sequence.windows})
    if sequence.is_circuit or not idle:
        return sequence
    windows = (*sequence.windows, *(Window(qubit, sequence.windows[0].duration, ()) for qubit in idle))
    shown = ", ".join(map(str, idle[:12])) + ", ..." * (len(idle) > 12)
    return replace(
        sequence,
        windows=tuple(sorted(windows, key=lambda window: window.qubit)),
        notes=[
            *sequence.notes,
            f"A qubit of the drift that has no timeline gets no pulses (qubits: {shown}).",
        ],
    )


def _describe(window: Window) -> str:
    start, duration, unit = window.span
    start += "" if " " in start else f" {unit}"
    return f"qubit {window.qubit} ({window.place}) starts at {start} and lasts {duration} {unit}"


def _obstacle(qubits: list[int], spans: dict[int, dict[Any, int]], windows: tuple[Window, ...]) -> str | None:
    """Why a term on these qubits cannot be judged in all of their windows, if it cannot."""
    for qubit in qubits:
        if not spans[qubit]:
            return f"qubit {qubit} has no window: it has no pulse between two delays"
    first = spans[qubits[0]]
    for other in (spans[qubit] for qubit in qubits[1:]):
        unmatched = [
            next((windows[number] for span, number in own.items() if span not in rest), None)
            for own, rest in ((first, other), (other, first))
        ]
        described = [_describe(window) for window in unmatched if window]
        if described:
            return (
                "its qubits' windows do not start together and last equally long: that of "
                + ", but that of ".join(described)
                + ", and the other qubit has none like it" * (len(described) == 1)
                + "; put barriers round them, or give the gates' lengths with --duration"
            )
    return None


def _open_cycle(windows: tuple[Window, ...], cyclic: list[bool]) -> dict[str, Any] | None:
    if all(cyclic):
        return None
    number = cyclic.index(False)
    window = windows[number]
    text = (
        f"The pulses of qubit {window.qubit}{f' ({window.place})' if window.place else ''} do not multiply "
        "to the identity, so they leave it turned; look for a missing pulse, or one of the wrong sign."
    )
    return {"kind": "cycle", "text": text, "window": number}
