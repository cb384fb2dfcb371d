"""A certificate as a headline and labelled lines, for any medium."""

from collections.abc import Iterator
from typing import Any

from exactsym.decisions.certificate import NOT_APPLICABLE, NOT_COMPUTED, Certificate
from exactsym.exact.rationals import counted
from exactsym.views import continuous_lines, robustness_lines, uniform_lines
from exactsym.views.words import enclosed, number, power, shortened

Line = tuple[str, str]

_HEADLINES = {
    "assumption": (
        "Assumption 5.1 holds: every action of the group symmetrizes",
        "Assumption 5.1 fails",
        "Assumption 5.1 could not be decided",
    ),
    "symmetrizes": (
        "every initial state converges to its average",
        "some initial state does not converge to its average",
        "convergence to the average could not be decided",
    ),
    "uniform": (
        "one pass is exactly uniform",
        "one pass is not exactly uniform",
        "uniformity could not be decided",
    ),
    "failures": (
        "the schedule survives the failure of any {links}",
        "the schedule does not survive every failure of {links}",
        "survival of the failure of {links} could not be decided",
    ),
}
_INTACT_ONLY = {
    "symmetrizes",
    "classes",
    "exact after",
    "rate",
    "mean-square rate",
    "rounds",
    "time to tolerance",
    "Assumption 5.1",
    "Theorem 5.2's hypothesis",
    "window T",
    "delta",
    "epsilon",
    "proven bound",
    "rate of the lift",
}
_ANSWERS = {True: "yes", False: "no", None: "not decided"}
_FIELD_WORDS = {
    "assumption.T, assumption.delta, assumption.contraction, assumption.factor": "the exact T and delta",
    "assumption.rate": "the rate of the lift",
    "assumption.holds": "whether the assumption holds",
    "action.symmetrizes": "whether it symmetrizes",
    "action.rate": "the rate",
    "action.mean_square_rate": "the mean-square rate",
    "action.steps_to_tolerance": "the rounds",
    "action.exact_after": "when it is exact",
    "action.classes": "the classes",
    "mixing_subgroup.order": "the mixing subgroup's order",
}


def headline(certificate: Certificate) -> str:
    """What the verdict means."""
    failures = certificate["request"]["failures"]
    sentences = _HEADLINES[certificate.claim if failures is None else "failures"]
    sentence = sentences[("certified", "refuted", "unknown").index(certificate.verdict)]
    sentence = sentence.format(links=counted(failures or 0, "link"))
    if not _is_random(certificate) or failures is not None or certificate.claim == "uniform":
        return sentence
    surely = ", almost surely" if certificate.verdict == "certified" else ""
    return sentence.replace("Assumption 5.1", "Theorem 5.2's hypothesis") + surely


def lines(certificate: Certificate) -> list[Line]:
    witness = certificate.witness
    unit = "unit of time" if certificate["schedule"]["time"] == "continuous" else "step"
    found = [
        *([("why", witness["text"])] if witness else []),
        *uniform_lines.lines(certificate),
        ("group", f"{certificate['group']['name']}, order {number(certificate['group']['order'])}"),
        *_action_lines(certificate, unit),
        *continuous_lines.lines(certificate),
        *_assumption_lines(certificate, unit),
        *robustness_lines.lines(certificate),
        *_note_lines(certificate),
    ]
    if not certificate["request"]["failures"]:
        return found
    # Under a verdict on failures, a bare figure would read as a promise about them.
    return [(label, f"{text}, with all links" if label in _INTACT_ONLY else text) for label, text in found]


def _steps(certificate: Certificate) -> list[dict[str, Any]]:
    return [*certificate["schedule"]["prefix"], *certificate["schedule"]["steps"]]


def _is_random(certificate: Certificate) -> bool:
    return any("random" in step for step in _steps(certificate))


def _note_lines(certificate: Certificate) -> Iterator[Line]:
    # One pass of a shuffle has no use for a window, so the lack of one is not worth a line.
    hidden = (NOT_APPLICABLE, *[f"{NOT_COMPUTED}assumption."] * (certificate.claim == "uniform"))
    for note in (note for note in certificate.notes if not note.startswith(hidden)):
        if note.startswith(NOT_COMPUTED):
            for field, words in _FIELD_WORDS.items():
                note = note.replace(field, words)
        yield "note", note


def _action_lines(certificate: Certificate, unit: str) -> Iterator[Line]:
    action, request = certificate["action"], certificate["request"]
    yield "symmetrizes", f"{_ANSWERS[action['symmetrizes']]} ({action['kind']} action)"
    if action["classes"] and len(action["classes"]) > 1:
        yield "classes", shortened([f"{{{shortened(points, 8)}}}" for points in action["classes"]], 6)
    if action["exact_after"] is not None:
        yield "exact after", counted(action["exact_after"], "step")
    if action["rate"]:
        yield "rate", f"{enclosed(action['rate'])} per {unit}"
    if action["mean_square_rate"]:
        yield "mean-square rate", f"{enclosed(action['mean_square_rate'])} per step"
    if action["steps_to_tolerance"] not in (None, action["exact_after"]):
        chance = f", with probability {number(request['confidence'])}" if action["mean_square_rate"] else ""
        steps = number(action["steps_to_tolerance"])
        yield "rounds", f"{steps} steps shrink the error by {number(request['tolerance'])}{chance}"


def _assumption_lines(certificate: Certificate, unit: str) -> Iterator[Line]:
    assumption: dict[str, Any] = certificate["assumption"]
    order = certificate["mixing_subgroup"]["order"]
    trapped = f"; the mixing subgroup has order {number(order)}" if order and not assumption["holds"] else ""
    unlifted = any("matrix" in step and "factors" not in step for step in _steps(certificate))
    answers = {True: "holds", False: "fails", None: "does not apply" if unlifted else "not decided"}
    name = "Theorem 5.2's hypothesis" if _is_random(certificate) else "Assumption 5.1"
    yield name, answers[assumption["holds"]] + trapped
    if assumption["T"] is not None:
        yield "window T", number(assumption["T"])
    for name in ("delta", "epsilon"):
        if assumption[name] is not None:
            yield name, number(assumption[name])
    if assumption["bound"] and certificate.claim != "uniform":
        yield (
            "proven bound",
            ", ".join(f"{name} = {power(value)}" for name, value in assumption["bound"].items()),
        )
    if assumption["factor"]:
        contraction, factor = number(assumption["contraction"]), enclosed(assumption["factor"])
        yield "Theorem 5.1", f"the envelopes close by {contraction} every T steps: {factor} per step"
    if assumption["rate"]:
        yield "rate of the lift", f"{enclosed(assumption['rate'])} per {unit}"


def row(certificate: Certificate) -> list[str]:
    """The verdict, the rate and the rounds, for a table that compares schedules."""
    action = certificate["action"]
    rate = enclosed(action["rate"]) if action["rate"] else "-"
    if not action["rate"] and action["mean_square_rate"]:
        rate = f"{enclosed(action['mean_square_rate'])} (mean square)"
    rounds = "-" if action["steps_to_tolerance"] is None else number(action["steps_to_tolerance"])
    if action["exact_after"] is not None:
        rounds = f"{number(action['exact_after'])} (exact)"
    return [certificate.verdict, rate, rounds]
