"""The check of a whole certificate. docs/reference/certificate.md describes the format."""

import hashlib
import json
from importlib import import_module
from types import ModuleType
from typing import Any

from .aids import NO_AIDS, Aids, using
from .audit import Audit, TooCostly, Verification
from .model import Schedule
from .reading import Rejected, array, boolean, integer, parse, rational, record, require, whole
from .symmetry import check_action_form
from .theorems import THEOREMS, of_schedule

FORMAT = "exactsym-certificate/1"
ACTION_FORMAT = "exactsym-action/1"
DECOUPLING_FORMATS = ("exactsym-decoupling/1", "exactsym-decoupling/2")
# Each module has `check(audit, schedule)`.
_CHECKS = {
    "periodic": "periodic",
    "matrix": "matrices.verdict",
    "system": "systems.verdict",
    "random": "families.random_steps",
    "fair": "families.fair",
    "interval": "families.fair",  # In both, an adversary chooses at every step.
    "continuous": "flows.verdict",
    "network": "networks",
    "time-varying": "changing.verdict",
    "open-ended": "changing.horizon",
}
_SECTIONS = {
    "group": "name order",
    "mixing_subgroup": "order",
    "assumption": "holds T delta epsilon bound",
    "action": "kind symmetrizes exact_after rate mean_square_rate steps_to_tolerance classes",
}
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def check(
    text: str | bytes, *, verdict_only: bool = False, effort: int = 1, aids: Aids = NO_AIDS
) -> Verification:
    """Valid only if every stated field follows from the schedule inside, or is named as unchecked."""
    with using(aids):
        return _check(text, verdict_only, effort)


def _check(text: str | bytes, verdict_only: bool, effort: int) -> Verification:
    try:
        data = parse(text)
        known = isinstance(data, dict) and data.get("format") in (FORMAT, ACTION_FORMAT, *DECOUPLING_FORMATS)
        require(known, f'its "format" is not {FORMAT}, {ACTION_FORMAT} or {DECOUPLING_FORMATS[-1]}')
        audit = Audit(data, verdict_only, effort)
        audit.take("format")
        require(all(isinstance(note, str) for note in array(audit.take("notes"))), "a note is not text")
        digest = audit.take("proof.digest")
        try:
            if data["format"] == FORMAT:
                _check_schedule(audit)
            elif data["format"] == ACTION_FORMAT:
                _module("actions.invariants").check(audit)
            else:
                _module("pulses.verdict").check(audit)
                audit.theorems.append(THEOREMS["pulses"])
            verdict = audit.close()
        except TooCostly:
            verdict = None
        # Last, so that a false figure is reported as such, and not merely as damage.
        require(digest == _digest(data), "its digest does not match, so it was changed after it was made")
    except Rejected as error:
        return Verification(False, None, [], str(error))
    except _MALFORMED as error:
        return Verification(False, None, [], f"it is malformed ({type(error).__name__}: {str(error)[:80]})")
    if verdict is None:
        return Verification(
            False, "unknown", ["verdict"], "the verdict is past the limit on work; raise --effort"
        )
    rests_on = () if verdict == "unknown" else tuple(audit.theorems)
    return Verification(
        True, verdict, audit.unchecked, None, verdict_only, rests_on, audit.stated("window.horizon")
    )


def _digest(data: dict[str, Any]) -> str:
    proof = {name: value for name, value in data["proof"].items() if name != "digest"}
    canonical = json.dumps(data | {"proof": proof}, separators=(",", ":"), sort_keys=True)
    return hashlib.sha256(canonical.encode("ascii")).hexdigest()


def _check_schedule(audit: Audit) -> None:
    for section, names in _SECTIONS.items():
        require(set(names.split()) <= audit.data[section].keys(), f"{section} lacks a field")
    schedule, failures = Schedule(audit), _check_request(audit)
    require(audit.take("claim") == schedule.claim, "the claim is not the schedule's")
    require(audit.take("group.name") == schedule.group.name, "group.name is wrong")
    if (order := audit.take("group.order")) is not None or schedule.kind != "network":
        require(whole(order) == schedule.group.order, "group.order is wrong")
    check_action_form(audit, schedule)
    _check_rounding(audit, schedule.group.degree)
    audit.question = "failures" if failures else schedule.claim
    kind = _kind(audit, schedule)
    _module(_CHECKS[kind]).check(audit, schedule)
    if kind == "periodic":
        _module("families.conditions").check_conditions(audit, schedule)
    if schedule.claim == "uniform":
        _module("uniform.verdict").check(audit, schedule)
    if schedule.claim == "design":
        _module("unitary.verdict").check(audit, schedule)
    if failures:
        _module("links.verdict").check(audit, schedule)
    audit.theorems += of_schedule(
        kind,
        schedule.claim,
        schedule.action["kind"],
        mixes=bool(audit.answers.get("assumption")),
        on_gates=bool(schedule.group.family),
        failures=failures,
    )
    if audit.stated("design") is not None:
        _module("design").check(audit, schedule)
        audit.theorems.append(THEOREMS["design"])


def _kind(audit: Audit, schedule: Schedule) -> str:
    """Random matrices with no lift are a system, unless a row's sum refutes them, which needs no proof."""
    is_random = any(step.choices for step in schedule.prefix + schedule.steps)
    is_system = schedule.system or (is_random and audit.stated("proof.roots") is not None)
    return "system" if schedule.kind == "matrix" and is_system else schedule.kind


def _module(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)


def _check_rounding(audit: Audit, size: int) -> None:
    """Only its form: it speaks of the source, which `verify --schedule` reads and the checker never sees."""
    if (stated := audit.take("rounding")) is not None:
        form = record(stated, ("entries", "dust", "largest_change", "step", "row", "column"))
        integer(form["dust"], 0, integer(form["entries"], 1) + 1)
        for name in ("row", "column"):
            integer(form[name], 1, size + 1)
        require(rational(form["largest_change"]) > 0 and isinstance(form["step"], str), "rounding is wrong")


def _check_request(audit: Audit) -> bool:
    """The request is well formed. Returns whether it asks about failing links."""
    names = ("window", "exhaustive", "tolerance", "confidence", "failures", "effort")
    request = record(audit.take("request"), names, ["verdict_only"])
    require(request.get("verdict_only", True) is True, "the request is wrong")
    require(
        all(0 < rational(request[name]) < 1 for name in ("tolerance", "confidence")), "the request is wrong"
    )
    boolean(request["exhaustive"])
    integer(request["effort"], 1)
    for name, least in (("window", 1), ("failures", 0)):
        if request[name] is not None:
            integer(request[name], least)
    return request["failures"] is not None
