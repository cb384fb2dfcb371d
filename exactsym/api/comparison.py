"""What comparing a certificate with its source finds, and which of its flags are repeated to do so.

Nothing here lists the options: they are the keywords of the function that reads the source.
"""

import shlex
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from inspect import signature
from typing import get_args

from exactsym.core.errors import InputError, quoted
from exactsym.schedules.rounded_steps import Rounding

# By keyword, as a certificate records them: as text, and "true" for a switch.
Flags = dict[str, str]

# A certificate may not choose how loosely it is compared.
_NEVER_REPEATED = ("precision",)


@dataclass(frozen=True)
class Comparison:
    """`problem` is what differs, if anything. `missing` are the certificate's flags that nobody gave."""

    problem: str | None
    read_with: Flags
    missing: Flags = field(default_factory=dict)
    rounding: Rounding | None = None
    has_floats: bool = False


def keywords(function: Callable[..., object]) -> dict[str, Callable[[str], object]]:
    """Each option of the function, with the way from its recorded text to its value."""
    found: dict[str, Callable[[str], object]] = {}
    for name, option in signature(function).parameters.items():
        kinds = {option.annotation, *get_args(option.annotation)}
        if option.default is not option.empty:
            found[name] = "true".__eq__ if bool in kinds else _whole if int in kinds else str
    return found


def _whole(text: str) -> int | str:
    """Other text is left for the reader to refuse."""
    return int(text) if text.isdecimal() and len(text) < 100 else text


def repeated(recorded: Flags, given: Collection[str], known: Collection[str]) -> Flags:
    return {
        name: text
        for name, text in recorded.items()
        if name in known and name not in given and name not in _NEVER_REPEATED
    }


def missing_flags(recorded: Flags, used: Collection[str]) -> Flags:
    return {name: text for name, text in recorded.items() if name not in used}


def spelled(flags: Mapping[str, str]) -> str:
    """As they are typed."""
    words = []
    for name, text in flags.items():
        value = quoted(text, 200) if len(text) > 200 else shlex.quote(text)
        words.append(flag_of(name) if text == "true" else f"{flag_of(name)} {value}")
    return " ".join(words)


def made_with(missing: Flags) -> str:
    return f"give {spelled(missing)}, which the certificate was made with, if you mean it"


@contextmanager
def naming_flags(missing: Flags) -> Iterator[None]:
    """A source that cannot be read may only lack a flag."""
    try:
        yield
    except InputError as error:
        if missing:
            error.args = (f"{error}; or {made_with(missing)}",)
        raise


def flag_of(keyword: str) -> str:
    return "--" + {"parameters": "set", "durations": "duration"}.get(keyword, keyword).replace("_", "-")
