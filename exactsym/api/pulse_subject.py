"""Whether a decoupling certificate is about a given pulse sequence or circuit, and claims what is asked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.concatenation import GroupSequence
from exactsym.analyses.decoupling.decide import with_idle_qubits
from exactsym.analyses.decoupling.frames import decoupling_budget
from exactsym.analyses.decoupling.sequence import PulseSequence
from exactsym.analyses.decoupling.terms import read_drift
from exactsym.api.comparison import (
    Comparison,
    Flags,
    flag_of,
    keywords,
    missing_flags,
    naming_flags,
    repeated,
    spelled,
)
from exactsym.api.decouple import decouple, pulse_options
from exactsym.core.errors import InputError, located, quoted
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import from_exact_text
from exactsym.formats.pulses.coupling import coupling_terms
from exactsym.formats.pulses.sources import place_of_pulses, read_pulses

# A certificate that claims more than these ask for will do. Any other demand must be met just as it is.
_ORDERED = ("drift", "coupling", "tolerance")


def compare_pulses(
    certificate: Decoupling, source: object, given: Mapping[str, Any], strict: bool, effort: int
) -> Comparison:
    """The pulses must be the same, and the certificate must hold the drift that the caller or file asks."""
    stated, known, reading = certificate["sequence"], keywords(decouple), keywords(pulse_options)
    for name in given.keys() - known.keys():
        raise InputError(f"{flag_of(name)} is not for a decoupling certificate; leave it out")
    recorded: Flags = {}
    if isinstance(stated["read_with"], dict):
        recorded = {name: str(text) for name, text in stated["read_with"].items()}
    if stated.get("steps") is not None:
        recorded["levels"] = str(len(stated["steps"]))
    if certificate["tolerance"] != "0":
        recorded["tolerance"] = certificate["tolerance"]
    again = {} if strict else repeated(recorded, given, known)
    missing = missing_flags(recorded, {*given, *again})
    options = {name: known[name](text) for name, text in again.items()} | dict(given)
    with naming_flags(missing), place_of_pulses(source):
        read_as = pulse_options(**{name: value for name, value in options.items() if name in reading})
        sequence = read_pulses(source, replace(read_as, replayed=bool(again)), decoupling_budget(effort))
    if isinstance(sequence, GroupSequence) and len(sequence.to_json().get("steps") or ()) == len(
        stated.get("steps") or ()
    ):
        missing.pop("levels", None)

    with located("--drift"):
        drift = read_drift(given["drift"]) if "drift" in given else sequence.drift or []
    if not drift and strict:
        drift = _default_drift(sequence)
        missing["drift"] = ",".join(certificate.drift)
    elif not drift:
        again["drift"] = ",".join(certificate.drift)
    with located("--coupling"):
        drift = [*drift, *(coupling_terms(given["coupling"]) if "coupling" in given else ())]
    if lacking := sorted(set(drift) - set(certificate.drift)):
        return Comparison(f"its drift lacks {quoted(lacking[0])}", again, missing)
    missing.pop("drift", None)

    if isinstance(sequence, PulseSequence):
        sequence = with_idle_qubits(sequence, certificate["drift"])
    demands = [name for name in known if name not in reading and name not in _ORDERED]
    problem = (
        _tolerance_difference(certificate, options)
        or _demand_difference(recorded, options, demands)
        or _sequence_difference(stated, sequence.to_json())
    )
    return Comparison(problem, again, missing)


def _default_drift(sequence: PulseSequence | GroupSequence) -> list[str]:
    if isinstance(sequence, GroupSequence):
        return [f"Z{qubit}" for qubit in range(sequence.group.qubits)]
    return [f"Z{window.qubit}" for window in sequence.windows]


def _tolerance_difference(certificate: Decoupling, options: Mapping[str, object]) -> str | None:
    with located("--tolerance"):
        allowed = read_rational(options.get("tolerance", 0))
    if from_exact_text(certificate["tolerance"]) > allowed:
        return f"it accepts coefficients of up to {quoted(certificate['tolerance'])}"
    return None


def _demand_difference(recorded: Flags, options: Mapping[str, object], names: list[str]) -> str | None:
    for name in names:
        if _words(options.get(name)) != _words(recorded.get(name)):
            made = (
                f"with {spelled({name: recorded[name]})}" if name in recorded else f"without {flag_of(name)}"
            )
            return f"it was made {made}"
    return None


def _words(value: object) -> set[str]:
    """A switch, or a list of words in any order."""
    text = ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value or "")
    return set(text.lower().replace(",", " ").split())


def _sequence_difference(stated: Mapping[str, Any], actual: Mapping[str, Any]) -> str | None:
    for key in ("kind", "group", "generators", "steps", "euler"):
        if stated.get(key) != actual.get(key):
            return f"it has {quoted(stated.get(key))} for its {key}, not {quoted(actual.get(key))}"
    ours, theirs = stated.get("windows", []), actual.get("windows", [])
    if len(ours) != len(theirs):
        return f"it has {len(ours)} windows, not {len(theirs)}"
    for first, second in zip(ours, theirs, strict=True):
        # A comment that is added moves the lines, and changes nothing else.
        if {**first, "place": None} != {**second, "place": None}:
            place = f" ({second['place']})" if second["place"] else ""
            return f"the pulses or waits of qubit {second['qubit']}{place} differ"
    return None
