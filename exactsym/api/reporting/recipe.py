"""The commands that repeat a report's work."""

import os
import shlex
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactsym.api.comparison import flag_of
from exactsym.api.reporting.inputs import READING, Kind, is_path
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text
from exactsym.views.report.evidence import Recipe

# These never change a result.
_IDLE = ("max_memory", "jobs", "scheduler")
_REREAD = {"schedule": READING, "pulses": ("drift", "original", "precision", "parameters")}
_CALLS = {"schedule": "certify", "pulses": "decouple"}


def recipe(source: Any, kind: Kind, options: Mapping[str, Any]) -> Recipe:
    options = {k: v for k, v in sorted(options.items()) if k not in _IDLE and not (k == "effort" and v == 1)}
    decided = {
        ("tolerance" if k == "drift_tolerance" else k): v for k, v in options.items() if k != "parameter"
    }
    if not is_path(source) or not all(map(_has_flag, options.items())):
        return _in_python(source, kind, decided)
    name = os.fspath(source)
    path = shlex.quote(f"./{name}" if name.startswith("-") else name)
    effort = _flags({k: v for k, v in options.items() if k == "effort"})
    again = f"exactsym report {path}{_flags(options)} -o report.html"
    if kind == "certificate":
        return Recipe([f"exactsym verify {path}{effort}", again])
    saved = "checked.json" if os.path.basename(name) == "certificate.json" else "certificate.json"
    reread = _flags({k: v for k, v in options.items() if k in _REREAD[kind]})
    return Recipe(
        [
            f"exactsym {_CALLS[kind]} {path}{_flags(decided)} -o {saved}",
            f"exactsym verify {saved} --schedule {path}{reread}{effort}",
            again,
        ]
    )


def _has_flag(option: tuple[str, Any]) -> bool:
    """Python takes some values that the command line cannot spell."""
    name, value = option
    if name in ("parameters", "durations") and isinstance(value, Mapping):
        return all(map(_is_simple, value.values()))
    if name in ("drift", "robust") and isinstance(value, list | tuple):
        return all(isinstance(term, str) for term in value)
    return is_path(value) if name == "original" else _is_simple(value)


def _is_simple(value: Any) -> bool:
    return isinstance(value, str | int | float | Fraction | os.PathLike)


def _word(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    return exact_text(read_rational(value))


def _flags(options: Mapping[str, Any]) -> str:
    words = []
    for name, value in options.items():
        if value is True:
            words.append(flag_of(name))
            continue
        if isinstance(value, Mapping):
            texts = [f"{key}={_word(each)}" for key, each in value.items()]
        else:
            texts = [",".join(value) if isinstance(value, list | tuple) else _word(value)]
        words += [f"{flag_of(name)}{'=' if text[:1] == '-' else ' '}{shlex.quote(text)}" for text in texts]
    return "".join(f" {word}" for word in words)


def _in_python(source: Any, kind: Kind, options: Mapping[str, Any]) -> Recipe:
    subject = repr(os.fspath(source)) if is_path(source) else "source"
    arguments = "".join(f", {name}={_literal(name, value)}" for name, value in options.items())
    if kind == "certificate":
        return Recipe(["import exactsym", f"exactsym.verify({subject}{arguments})"], True)
    decide = f"certificate = exactsym.{_CALLS[kind]}({subject}{arguments})"
    return Recipe(["import exactsym", decide, "exactsym.verify(certificate)"], True)


def _literal(name: str, value: Any) -> str:
    """An object stands as its option's name: its repr may hold an address, which changes from run to run."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_literal(str(key), each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_literal(name, each) for each in value) + "]"
    if isinstance(value, int | float):
        return str(value)
    return repr(_word(value)) if _is_simple(value) else name
