"""Advice for whoever is asking: flags on the command line, keywords in Python.

Every error and note is written once, with flags and TOML, and certificates hold it so. It is respelt only
as a Python caller reads it. The commands, and all work that can put an error into a note, run `as_written`.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar, cast

_NUMBER = r"[0-9][0-9/.e-]*(?<![.-])"
_SETTING = r"\w+=(?:\.\.\.|[\w/.-]*\w)"
_NAME = r"[^\W\d]\w*"
# Each flag, with the values that advice gives it. A switch has None.
FLAGS: dict[str, str | None] = {
    **dict.fromkeys(
        ("exhaustive", "nonnegative", "push-sum", "strict", "summary", "transpose", "undirected"), None
    ),
    **dict.fromkeys(("verbose", "verdict-only", "whole"), None),
    **dict.fromkeys(
        (
            "alpha",
            "confidence",
            "drift-tolerance",
            "effort",
            "epsilon",
            "failures",
            "horizon",
            "jobs",
            "levels",
        ),
        _NUMBER,
    ),
    **dict.fromkeys(
        ("design", "precision", "size", "start", "steps", "time", "tolerance", "window"), _NUMBER
    ),
    **dict.fromkeys(("certificate", "certificates"), "(?!)"),
    **dict.fromkeys(("coupling", "csv", "drift", "key", "original", "output"), "(?!)"),
    **dict.fromkeys(("plot", "save", "schedule", "scheduler", "title"), "(?!)"),
    "action": "permutation|regular|fourier|conjugation|distribution|quantum|orbit|tensor|polynomial",
    "claim": "assumption|symmetrizes|uniform",
    "duration": _SETTING,
    "grid": r"[0-9]+dt",
    **dict.fromkeys(("initial", "target"), r"[0-9]+(?:,[0-9]+)+"),
    **dict.fromkeys(("loss", "registers"), _NUMBER),
    "max-memory": r"[0-9]+[kMGT]B",
    "parameter": _NAME,
    "protocol": "cyclic|random|fair|metropolis|laplacian|neighbours|weights|push-sum",
    "read-as": "edges|directed|matrix|neighbours|matchings",
    "robust": "flip,width|flip|width",
    "set": _SETTING,
    "symbolic": _NAME,
}
# What stands in double quotes is the user's own text or a value, and in backticks a command.
_QUOTED = r'"[^"\n]*"|`[^`\n]*`'
_FLAG = "|".join(
    rf"--{flag}(?![\w/-]|\.\w)" + ("" if values is None else rf"(?: (?:{values}|[A-Z]+)(?![\w/=]))?")
    for flag, values in FLAGS.items()
)
_TOML_WORDS = {
    "[[step]]": "step",
    "under [parameters]": "in `parameters=`",
    " at the top": "",
    " = true": " = True",
}
_TOML_TABLE = r'\{ (?:\w+|"[^"\n]*") = [^{}]* \}'
_TOML_ENTRY = r'\b(?:gossip|uniform|unknown|kind|images|products) = (?:\[[^a-df-z;]*\]|"[^"\n]*"|true)'

_as_written = ContextVar("as_written", default=False)


@contextmanager
def as_written() -> Iterator[None]:
    """Inside, errors and notes keep their flags. It also serves as a decorator."""
    token = _as_written.set(True)
    try:
        yield
    finally:
        _as_written.reset(token)


def advised(text: str, places: Iterable[str] = (), toml: bool = False) -> str:
    """The text as its reader needs it. `places` are left alone, and with `toml` tables become dicts.

    >>> advised('"--effort" is past the limit; use --effort 10, --set a=1/2 or --undirected')
    '"--effort" is past the limit; use effort=10, parameters={"a": "1/2"} or undirected=True'
    """
    if _as_written.get() or not (toml or "--" in text):
        return text
    kept = [re.escape(f"{place}: ") for place in places if place.split(" ")[0][2:] not in FLAGS]
    kinds = {"kept": "|".join([*kept, _QUOTED]), "flag": rf"(?<![^\s(])(?:{_FLAG})"}
    if toml:
        kinds |= {"table": _TOML_TABLE, "entry": _TOML_ENTRY, "word": "|".join(map(re.escape, _TOML_WORDS))}
    return re.sub("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()), _respelt, text)


def _respelt(found: re.Match[str]) -> str:
    match found.lastgroup:
        case "flag":
            return _keyword(*found[0][2:].split(" "))
        case "table":
            return _dict(found[0][2:-2])
        case "entry":
            return _dict(found[0])
        case "word":
            return _TOML_WORDS[found[0]]
    return found[0]


def _keyword(flag: str, value: str | None = None) -> str:
    name = "parameters" if flag == "set" else flag.replace("-", "_")
    if value is None:
        return f"{name}=True" if FLAGS[flag] is None else f"`{name}=`"
    key, equals, setting = value.partition("=")
    if equals:
        return f"{name}={json.dumps({key: setting}, ensure_ascii=False)}"
    return f"{name}={value}" if value.isdigit() or value.isupper() else f'{name}="{value}"'


def _dict(entries: str) -> str:
    entries = re.sub(r'(?:(\w+)|"([^"]*)") = ', lambda key: f'"{key[1] or key[2]}": ', entries)
    return "{" + entries.replace(": true", ": True") + "}"


_Texts = TypeVar("_Texts", list[str], tuple[str, ...])


class Notes(Generic[_Texts]):
    """An attribute that holds notes as written, and gives them `advised`."""

    def __get__(self, owner: object, _: type | None = None) -> _Texts:
        if owner is None:
            raise AttributeError("notes belong to an instance")
        notes = vars(owner)["notes"]
        return cast(_Texts, type(notes)(map(advised, notes)))

    def __set__(self, owner: object, notes: _Texts) -> None:
        vars(owner)["notes"] = notes
