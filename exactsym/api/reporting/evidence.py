"""Deciding one input of a report, and putting the result through the independent checker."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.api.certify import decide_job, read_job
from exactsym.api.decouple import decouple
from exactsym.api.load import load
from exactsym.api.reporting.background import background
from exactsym.api.reporting.inputs import OPTIONS, READING, Kind, is_path
from exactsym.api.reporting.recipe import recipe
from exactsym.api.verify import certificate_text, verify
from exactsym.checker import Verification
from exactsym.core.errors import InputError, located
from exactsym.core.resources import Resources
from exactsym.results.certificate import FORMAT, Certificate
from exactsym.schedules.schedule import Schedule
from exactsym.views.report.evidence import Evidence

_UNNAMED = {"schedule": "a schedule", "pulses": "a pulse sequence", "certificate": "a certificate"}


def gather(source: Any, kind: Kind, options: Mapping[str, Any]) -> Evidence:
    """`options` may hold some that are meant for other kinds of input."""
    name = os.fspath(source) if is_path(source) else _UNNAMED[kind]
    options = {key: value for key, value in options.items() if key in OPTIONS[kind]}
    effort, parameter = options.get("effort", 1), options.get("parameter")
    if kind == "certificate":
        return _saved(source, name, options)
    if kind == "pulses":
        renamed = {key.removeprefix("drift_"): value for key, value in options.items()}
        result = decouple(source, **renamed)
        return Evidence(name, result, _checked(result, effort), recipe=recipe(source, kind, options))
    job = read_job(source, **{key: value for key, value in options.items() if key != "parameter"})
    certificate = decide_job(job)
    check = _checked(certificate, effort)
    with located(name), Resources(effort).applied():
        beside = background(certificate, job.schedule, _swept(source, job.schedule, options), parameter)
    return Evidence(name, certificate, check, recipe=recipe(source, kind, options), background=beside)


def _checked(certificate: Certificate | Decoupling, effort: int) -> Verification:
    check = verify(certificate, effort=effort)
    if not check.valid and not check.unchecked:
        raise AssertionError(f"the checker rejects a fresh certificate: {check.reason}")
    return check


def _swept(source: Any, schedule: Schedule, options: Mapping[str, Any]) -> Schedule:
    """The Laplacian's step size is multiplied out as it is read, so it has to be read again to vary."""
    if schedule.read_with.get("protocol") == "laplacian" and (not is_path(source) or os.path.isfile(source)):
        reading = {key: value for key, value in options.items() if key in READING and key != "alpha"}
        with suppress(InputError):
            return load(source, **{**reading, "parameters": {"alpha": None}})
    return schedule


def _saved(source: Any, name: str, options: Mapping[str, Any]) -> Evidence:
    """Nothing in it is believed, or even read, before the checker has confirmed it."""
    effort, again = options.get("effort", 1), recipe(source, "certificate", options)
    text = certificate_text(Path(source) if is_path(source) else source)
    check = verify(text.encode(errors="surrogatepass"), effort=effort)
    if not check.valid:
        return Evidence(name, None, check, True, again)
    data = json.loads(text)
    if "subject" in data:
        raise InputError(f"{name}: a certificate of an action has no report; report the schedule file itself")
    for path in check.unchecked:
        *sections, key = path.split(".")
        part = data
        for section in sections:
            part = part[section] or {}
        part[key] = None
    if data["format"] != FORMAT:
        return Evidence(name, Decoupling(data), check, True, again)
    certificate = Certificate(data)
    with located(name), Resources(effort).applied():
        schedule = certificate.schedule
        beside = background(certificate, schedule, schedule, options.get("parameter"))
    return Evidence(name, certificate, check, True, again, beside)
