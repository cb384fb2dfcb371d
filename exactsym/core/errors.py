"""The errors that a user can cause, each with its exit status."""

import difflib
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from exactsym.core.advice import advised, as_written


class ExactsymError(Exception):
    """The base of every error that is the input's doing and not a bug."""

    exit_status = 2
    places: tuple[str, ...] = ()

    def __str__(self) -> str:
        in_toml = any(place.lower().endswith(".toml") for place in self.places)
        return advised(super().__str__(), self.places, toml=not in_toml)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class InputError(ExactsymError, ValueError):
    """The input is wrong. The message names the place and the mend."""


class LimitError(ExactsymError):
    """The input is past a stated limit. The message names the limit."""

    exit_status = 3


class MemoryLimitError(LimitError):
    """Never a reason to fall back: a certificate must not depend on how much memory is free."""


@contextmanager
def located(place: str | Callable[[], str]) -> Iterator[None]:
    """Put `place` in front of the message of any user error raised inside. A costly one is made only then."""
    try:
        yield
    except ExactsymError as error:
        place = place if isinstance(place, str) else place()
        with as_written():
            error.args, error.places = (f"{place}: {error}",), (place, *error.places)
        raise


def quoted(value: object, most: int = 60) -> str:
    """A user's value, short enough for a message."""
    try:
        text = value if isinstance(value, str) else repr(value)
    except (ValueError, RecursionError):  # Python refuses to print huge integers and deep lists.
        text = "..."
    text = text if len(text) <= most else text[: most - 3] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def suggestion(word: object, known: Iterable[str]) -> str:
    """The mend for a word that is not among `known`."""
    by_lower = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word).lower()[:100], by_lower, n=1)
    if nearest:
        return f'did you mean "{by_lower[nearest[0]]}"?'
    return "use one of: " + ", ".join(by_lower.values())


def one_of(word: object, known: Iterable[str], what: str) -> str:
    """`word`, if it is among `known`."""
    known = list(known)
    if not isinstance(word, str) or word not in known:
        raise InputError(f"unknown {what} {quoted(word)}; {suggestion(word, known)}")
    return word


def table_with(value: object, known: Iterable[str]) -> Mapping[str, Any]:
    """`value`, if it is a table whose keys are all among `known`."""
    known = list(known)
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table with keys from {', '.join(known)}, found {quoted(value)}")
    for key in value:
        one_of(key, known, "key")
    return value


def listed(value: object, example: str) -> list[Any]:
    """`value` as a list, if it is a sequence of items."""
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"expected a list such as {example}, found {quoted(value)}")
    try:
        return list(value)
    except TypeError:  # A NumPy array of no dimensions claims to be iterable.
        raise InputError(f"expected a list such as {example}, found {quoted(value)}") from None


def whole_number(value: Any, what: str, least: int = 0) -> int:
    """`value`, if it is an integer of any type and at least `least`."""
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {quoted(value)}")
    return number
