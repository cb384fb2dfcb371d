"""Whether a decoupling certificate is about a given pulse sequence or circuit, and claims what is asked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.circuits.lengths import Timed
from exactsym.analyses.decoupling.circuits.timeline import Timeline
from exactsym.analyses.decoupling.circuits.times import STRETCH
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.concatenation import GroupSequence
from exactsym.analyses.decoupling.decide import decide_sequence, with_idle_qubits
from exactsym.analyses.decoupling.fields import LaneJson, SequenceJson, WindowJson
from exactsym.analyses.decoupling.frames import decoupling_budget
from exactsym.analyses.decoupling.reals import reciprocal
from exactsym.analyses.decoupling.sequence import PulseSequence, Window
from exactsym.api.comparison import (
    Comparison,
    Flags,
    flag_of,
    keywords,
    missing_flags,
    naming_flags,
    repeated,
)
from exactsym.api.decouple import pulse_options, wanted_drift
from exactsym.core.errors import InputError, located, quoted
from exactsym.core.resources import Resources
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import from_exact_text
from exactsym.formats.pulses.coupling import coupling_terms
from exactsym.formats.pulses.sources import PulseOptions, Pulses, place_of_pulses, read_pulses

# A certificate that claims more than these ask for will do. Any other demand must be met just as it is.
_ORDERED = ("drift", "coupling", "tolerance")


def compare_pulses(
    certificate: Decoupling, source: object, given: Mapping[str, Any], strict: bool, effort: int
) -> Comparison:
    """The pulses must be the same, and the certificate must hold the drift that the caller or file asks."""
    stated, reading = certificate["sequence"], keywords(pulse_options)
    for name in given.keys() - {*reading, *_ORDERED}:
        raise InputError(f"{flag_of(name)} is not for a decoupling certificate; leave it out")
    recorded = _recorded(certificate)
    # A certificate may name no file, and the caller's own target comes before the lengths that it records.
    supplied = {*given, *(("durations", "grid") if "target" in given else ())}
    again = {} if strict else repeated(recorded, supplied, {*reading, "tolerance"} - {"original", "target"})
    missing = missing_flags(recorded, {*supplied, *again, "grid"})
    options = {**given, **{name: reading.get(name, str)(text) for name, text in again.items()}}
    if problem := _original_difference(stated, "original" in given):
        return Comparison(problem, again)
    with naming_flags(missing):
        read_as = pulse_options(**{name: value for name, value in options.items() if name in reading})
        read_as = replace(read_as, replayed=not strict)
        sequence = _read(source, read_as, effort)
    if isinstance(sequence, GroupSequence) and len(sequence.steps or ()) == len(stated.get("steps") or ()):
        missing.pop("levels", None)

    if strict or "drift" in given or sequence.drift:
        drift = wanted_drift(sequence, read_as, given.get("drift"), given.get("coupling"))
    else:
        again["drift"] = ",".join(certificate.drift)
        with located("--coupling"):
            drift = coupling_terms(given["coupling"]) if "coupling" in given else []
    if lacking := sorted(set(drift) - set(certificate.drift)):
        if "drift" not in given and not sequence.drift and strict:
            missing["drift"] = ",".join(certificate.drift)
        return Comparison(f"its drift lacks {quoted(lacking[0])}", again, missing)

    problem = _claim_difference(certificate, read_as, options.get("tolerance", 0))
    if isinstance(sequence, Timeline) and stated["kind"] == "circuit" and "lanes" not in stated:
        problem = problem or _first_version_difference(certificate, sequence, source, read_as, effort)
    else:
        if isinstance(sequence, PulseSequence):
            sequence = with_idle_qubits(sequence, certificate.drift)
        problem = problem or _sequence_difference(stated, sequence.to_json())
    return Comparison(problem, again, missing)


def _read(source: object, options: PulseOptions, effort: int) -> Pulses:
    with place_of_pulses(source), Resources(effort).applied():
        return read_pulses(source, options, decoupling_budget())


def _recorded(certificate: Decoupling) -> Flags:
    """What the checker has confirmed comes before what the certificate merely says that it was made with."""
    stated = certificate["sequence"]
    said = stated["read_with"] if isinstance(stated["read_with"], dict) else {}
    confirmed = {
        "levels": "" if stated.get("steps") is None else str(len(stated["steps"])),
        "tolerance": "" if certificate["tolerance"] == "0" else certificate["tolerance"],
        "robust": ",".join(certificate.robust),
        "whole": "true" if certificate.whole else "",
    }
    return {name: str(text) for name, text in (said | confirmed).items() if text}


def _original_difference(stated: SequenceJson, is_given: bool) -> str | None:
    if is_given == (stated.get("original") is not None):
        return None
    return "it was made without --original" if is_given else "it was made with --original, so give that too"


def _claim_difference(certificate: Decoupling, asked: PulseOptions, tolerance: object) -> str | None:
    with located("--tolerance"):
        allowed = read_rational(tolerance)
    if from_exact_text(certificate["tolerance"]) > allowed:
        return f"it accepts coefficients of up to {quoted(certificate['tolerance'])}"
    if certificate.whole != bool(asked.whole):
        return f"it was made {'with' if certificate.whole else 'without'} --whole"
    if certificate.robust != list(asked.robust or ()):
        robust = ",".join(certificate.robust)
        return f"it was made with --robust {robust}" if robust else "it was made without --robust"
    return None


def _sequence_difference(stated: SequenceJson, actual: SequenceJson) -> str | None:
    for key in ("kind", "group", "generators", "steps", "euler"):
        if stated.get(key) != actual.get(key):
            return f"it has {quoted(stated.get(key))} for its {key}, not {quoted(actual.get(key))}"
    if problem := _window_difference(stated.get("windows", []), actual.get("windows", []), ("place",)):
        return problem
    ours, theirs = (_timelines(each.get("lanes", [])) for each in (stated, actual))
    for qubit in sorted({*ours, *theirs}):
        if ours.get(qubit) != theirs.get(qubit):
            return f"the timeline of qubit {qubit} differs"
    if stated.get("untimed") != actual.get("untimed"):
        return "other gates were taken to last no time"
    return None if stated.get("original") == actual.get("original") else "its original differs"


def _timelines(lanes: Sequence[LaneJson]) -> dict[int, object]:
    """A comment that is added moves the lines, and changes nothing else."""
    return {
        lane["qubit"]: (lane["steps"], [(each["steps"], each["doubt"] is None) for each in lane["stretches"]])
        for lane in lanes
    }


def _window_difference(
    ours: list[WindowJson], theirs: list[WindowJson], ignored: Sequence[str]
) -> str | None:
    if len(ours) != len(theirs):
        return f"it has {len(ours)} windows, not {len(theirs)}"
    for first, second in zip(ours, theirs, strict=True):
        if {**first, **dict.fromkeys(ignored)} != {**second, **dict.fromkeys(ignored)}:
            place = f" ({second['place']})" if second["place"] else ""
            return f"the pulses or waits of qubit {second['qubit']}{place} differ"
    return None


def _as_stretched(window: Window, stated: WindowJson) -> Window:
    """The first version solved no stretch, and its verdict held for each value of one."""
    if not (stated["unit"] or "").startswith(STRETCH):
        return window
    duration = from_exact_text(stated["duration"])
    scale = duration * reciprocal(window.duration)
    pulses = tuple((time * scale, pulse) for time, pulse in window.pulses)
    return replace(window, duration=duration, unit=stated["unit"], pulses=pulses)


def _first_version_difference(
    certificate: Decoupling, timeline: Timeline, source: object, options: PulseOptions, effort: int
) -> str | None:
    """That version has no timeline, so the circuit is judged afresh, for the same windows and verdict.

    Where lengths are missing they may agree on that version's own assumption, that such gates take no time.
    """
    claim = Claim(certificate.drift, from_exact_text(certificate["tolerance"]), {})

    def difference(timeline: Timeline) -> str | None:
        stated = certificate["sequence"]["windows"]
        windows = [*map(_as_stretched, timeline.windows, stated), *timeline.windows[len(stated) :]]
        problem = _window_difference(stated, [each.to_json() for each in windows], ("place", "start"))
        if problem or certificate.verdict == "unknown":
            return problem
        with Resources(effort).applied():
            verdict = decide_sequence(timeline, claim, decoupling_budget()).verdict
        return None if verdict == certificate.verdict else f"on its whole timeline the verdict is {verdict}"

    if (problem := difference(timeline)) and timeline.untimed:
        lengths = {**{Timed(name.lower()): {} for name in timeline.untimed}, **(options.durations or {})}
        instant = _read(source, replace(options, durations=lengths), effort)
        assert isinstance(instant, Timeline)
        return difference(instant) and problem
    return problem
