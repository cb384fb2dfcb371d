"""Why a decoupling claim fails, in the user's terms: the qubits, the lines and the times."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from exactsym.analyses.decoupling.circuits.events import Fence
from exactsym.analyses.decoupling.circuits.layout import Doing
from exactsym.analyses.decoupling.circuits.lengths import length_text
from exactsym.analyses.decoupling.circuits.original import Change, acting
from exactsym.analyses.decoupling.circuits.timeline import Lane, Timeline
from exactsym.analyses.decoupling.circuits.times import SLOT
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.findings import Finding, Judgement, worst
from exactsym.analyses.decoupling.reals import Coefficient, WithPi, by_value, nearby, real_text, sign
from exactsym.analyses.decoupling.sequence import Overlap, Window
from exactsym.analyses.decoupling.terms import Average, residue
from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import approximate, exact_text, readable
from exactsym.results.witness import Witness


def _shown(value: Coefficient) -> str:
    if isinstance(value, Fraction):
        return readable(value)
    return real_text(value) if len(real_text(value)) <= 40 else f"about {approximate(nearby(value))}"


def _named(window: Window) -> str:
    return f"qubit {window.qubit}" + (f" ({window.place})" if window.place else "")


def surviving_term(claim: Claim, averages: Mapping[str, Average], where: str = "") -> Witness | None:
    """Names the drift term of which most is left, if that is more than is allowed."""
    left = {term: residue(averages[term]) for term in claim.drift if not claim.allows(averages[term])}
    if not left:
        return None
    term = max(left, key=lambda term: by_value(left[term]))
    text = f"{term} does not average to zero: a coefficient of size {_shown(left[term])} is left{where}"
    if claim.tolerance:
        text += f", and the tolerance is {approximate(claim.tolerance)}"
    if len(left) > 1:
        text += f"; {len(left):,} of the {len(claim.drift):,} terms survive"
    return Witness("residue", f"{text}.", {"term": term})


def surviving_in_circuit(
    claim: Claim, judgements: Mapping[str, Judgement], timeline: Timeline, is_only_fault: bool
) -> Witness | None:
    averages = {term: judgements[term].average for term in claim.drift}
    if not (witness := surviving_term(claim, averages)):
        return None
    finding = worst(judgements[str(witness.facts["term"])].binding())
    assert finding
    overlap, grid = finding.overlap, timeline.grid or {"dt": Fraction(1)}
    text = (surviving_term(claim, averages, _where(overlap)) or witness).text
    facts: JsonObject = {
        **witness.facts,
        "qubits": [part.qubit for part in overlap.parts],
        "places": [part.place for part in overlap.parts],
        "start": overlap.start,
        "duration": real_text(overlap.duration),
        "unit": overlap.unit,
    }
    failing = (f for term in claim.drift for f in judgements[term].binding() if not claim.allows(f.average))
    if is_only_fault and all(_is_rounding(each, timeline.windows, grid) for each in failing):
        enough = _rounded_up(residue(finding.average))
        facts["passes_with"] = exact_text(Fraction(enough))
        text += f" All that is left is within rounding to the grid of {length_text(grid)}:"
        text += f" --tolerance {enough:f} passes."
    return Witness("residue", text, facts)


def _where(overlap: Overlap) -> str:
    qubits = (f"qubit {part.qubit} ({part.place or 'at rest'})" for part in overlap.parts[:4])
    start = overlap.start if " " in overlap.start else _with_unit(overlap.start, overlap.unit)
    length = _with_unit(real_text(overlap.duration), overlap.unit)
    return f" on {' and '.join(qubits)}, in the {length} from {start} on"


def _with_unit(amount: str, unit: str | None) -> str:
    return "1 slot" if (amount, unit) == ("1", SLOT) else f"{amount} {unit}"


def _is_rounding(finding: Finding, windows: Sequence[Window], grid: Mapping[str, Fraction]) -> bool:
    """Moving a pulse by one step of the grid changes the integral of a term by at most twice that step."""
    overlap, left = finding.overlap, residue(finding.average)
    if any(isinstance(value, WithPi) for value in finding.average.values()):
        return False  # That is the pulses' width.
    if any(p.window is not None and p.end - p.start != windows[p.window].duration for p in overlap.parts):
        return False  # Only a whole window is meant to balance.
    strength = sum((abs(nearby(value)) for value in finding.term.values()), Fraction(0))
    pulses = sum(len(windows[part.window].pulses) for part in overlap.parts if part.window is not None)
    most = 2 * pulses * grid.get(overlap.unit or "", Fraction(0)) * strength / nearby(overlap.duration)
    # In a short window that bound is no bound, and a term that the pulses leave alone is not their rounding.
    return sign(left - min(most, strength / 4)) <= 0


def _rounded_up(value: Coefficient) -> Decimal:
    """To two digits."""
    exponent = Decimal(approximate(nearby(value))).adjusted() - 1
    digits = math.floor(nearby(value) / Fraction(10) ** exponent)
    while sign(value - digits * Fraction(10) ** exponent) > 0:
        digits += 1
    return Decimal(digits).scaleb(exponent).normalize()


def open_cycle(windows: Sequence[Window], cyclic: Sequence[bool], may_be_algorithm: bool) -> Witness | None:
    if all(cyclic):
        return None
    number = cyclic.index(False)
    text = (
        f"The pulses of {_named(windows[number])} do not multiply to the identity, so they leave it turned; "
        "look for a missing pulse, or one of the wrong sign."
    )
    if may_be_algorithm:
        text += (
            " If some of these gates are the algorithm's, give the circuit before padding with --original."
        )
    return Witness("cycle", text, {"window": number})


def over_rotation(claim: Claim, windows: Sequence[Window], errors: Sequence[Average]) -> Witness | None:
    number = max(range(len(errors)), key=lambda k: by_value(residue(errors[k])), default=None)
    if number is None or claim.allows(errors[number]):
        return None
    text = (
        f"Errors in the angles of {_named(windows[number])} add up: if each is too large by a share e, the "
        f"qubit ends turned by {_shown(residue(errors[number]))} times e half turns about one axis. "
        "Alternate the pulses' axes or signs, as XY4 does."
    )
    return Witness("flip", text, {"window": number})


def changed_algorithm(timeline: Timeline, change: Change) -> Witness:
    steps = (timeline.lanes.get(change.qubit) or Lane(change.qubit, [])).steps
    events = [steps[k].event for k in acting(steps)]
    where = f"at {events[change.position].place}" if change.position < len(events) else "at its end"
    if change.is_product:
        text = (
            f"Padding changed what qubit {change.qubit} computes: its gates that end {where} do not multiply "
            "to the original's. Look there for a pulse too many, or one too few."
        )
    else:
        text = (
            f"Qubit {change.qubit} does not have the original's operations: they first differ {where}. "
            "Give --original the circuit just before padding, after all other transpiling."
        )
    return Witness("changed", text, {"qubits": [change.qubit]})


def pulsed_after_measurement(timeline: Timeline) -> Witness | None:
    """The first qubit that the original measures last of all, and that has gates after that."""
    assert timeline.original
    for qubit, lane in timeline.lanes.items():
        done = [lane.steps[k] for k in acting(lane.steps)]
        fence = next((step for step in reversed(done) if step.doing != Doing.GATE), None)
        last = timeline.original.lanes.get(qubit, [()])[-1]
        if fence and fence is not done[-1] and fence.doing == Doing.MEASURE and isinstance(last, str):
            assert isinstance(fence.event, Fence)
            text = (
                f"Qubit {qubit} gets pulses ({done[-1].event.place}) after its last measurement "
                f"({fence.event.place}), when it has nothing left to protect. Schedule as late as possible, "
                "or take them out."
            )
            return Witness("measured", text, {"qubits": [qubit]})
    return None
