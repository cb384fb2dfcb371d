"""Which kind of input a report was given, and which of the options are meant for it."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from inspect import signature
from typing import Any, Literal

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.api.certify import certify
from exactsym.api.comparison import flag_of
from exactsym.api.load import load
from exactsym.core.errors import ExactsymError, InputError, one_of
from exactsym.formats.pulses.sources import is_pulse_source
from exactsym.formats.text import decode, read_bytes
from exactsym.groups.qubits import QubitGroup
from exactsym.results.certificate import Certificate

Kind = Literal["schedule", "pulses", "certificate"]

RESOURCES = ("effort", "max_memory", "jobs", "scheduler")
READING = tuple(signature(load).parameters)[1:]
_DECIDING = tuple(
    name for name in tuple(signature(certify).parameters)[1:-1] if name not in (*RESOURCES, "output")
)
_FOR_CIRCUITS = ("durations", "grid", "original", "whole")
_PULSES_ONLY = ("drift", "coupling", "levels", "drift_tolerance", "robust", *_FOR_CIRCUITS)
OPTIONS: dict[Kind, tuple[str, ...]] = {
    "schedule": (*READING, *_DECIDING, "parameter", *RESOURCES),
    "pulses": (*_PULSES_ONLY, "target", "precision", "alpha", "parameters", "effort"),
    "certificate": ("parameter", "effort"),
}
# Loose on purpose: a damaged certificate must reach the checker, which says what is wrong with it.
_CERTIFICATE = re.compile(r'\s*\{(?:.*"format"\s*:\s*"exactsym-|(?=.*"verdict"\s*:).*"proof"\s*:)', re.DOTALL)


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that say something."""
    known = dict.fromkeys(name for names in OPTIONS.values() for name in names)
    options = dict(options)
    if duration := options.pop("duration", None):
        if options.get("durations"):
            raise InputError("duration and durations are one option; give one of them")
        options["durations"] = ",".join(duration) if isinstance(duration, list | tuple) else duration
    return {
        one_of(name, known, "option"): value
        for name, value in options.items()
        if not (value is None or value is False or (isinstance(value, Mapping) and not value))
    }


def kind_of(source: Any, options: Mapping[str, Any]) -> Kind:
    if _is_certificate(source):
        return "certificate"
    if is_pulse_source(source) or _is_flat_list(source):
        return "pulses"
    if options.keys() & set(_PULSES_ONLY) and not _is_pipe(source):
        with suppress(ExactsymError):
            if isinstance(load(source, parameters=options.get("parameters")).group, QubitGroup):
                return "pulses"
    return "schedule"


def require_used(options: Mapping[str, Any], kinds: Sequence[Kind]) -> None:
    """An option that applies to no input would silently do nothing."""
    for name in options:
        if name not in RESOURCES and not any(name in OPTIONS[kind] for kind in kinds):
            meant = (
                "a schedule, graph or matrix"
                if name in OPTIONS["schedule"]
                else "a pulse sequence or circuit"
            )
            mend = "use --drift-tolerance" if name == "tolerance" and "pulses" in kinds else "leave it out"
            raise InputError(f"{flag_of(name)} is for {meant}, and no input is one; {mend}")


def is_path(source: Any) -> bool:
    """Whether a command line could name it. Other text is a circuit or a certificate."""
    if isinstance(source, str):
        return os.path.exists(source) or not re.search(r"^\s*\{|[;\n]", source)
    return isinstance(source, os.PathLike)


def _is_flat_list(source: Any) -> bool:
    """Waits and pulses. A list of rows or of edges has no bare text in it."""
    return isinstance(source, list | tuple) and any(isinstance(item, str) for item in source)


def _is_pipe(source: Any) -> bool:
    """It can be read only once."""
    return is_path(source) and not os.path.isfile(source)


def _is_certificate(source: Any) -> bool:
    if isinstance(source, Certificate | Decoupling | bytes):
        return True
    if isinstance(source, Mapping):
        return str(source.get("format")).startswith("exactsym-") or {"verdict", "proof"} <= source.keys()
    if not is_path(source):
        return isinstance(source, str) and source.lstrip().startswith("{")
    with suppress(ExactsymError):
        return not _is_pipe(source) and bool(_CERTIFICATE.match(decode(read_bytes(source)).text))
    return False
