"""The effort and the memory that the user allows. They are ambient, so no function need pass them on."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction

from exactsym.core.errors import InputError, MemoryLimitError, quoted, whole_number

_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_BINARY_UNITS = {"k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


@dataclass(frozen=True)
class Resources:
    """`effort` multiplies every budget. `max_memory` is bytes or text such as `2GB`."""

    effort: int = 1
    max_memory: int | str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "effort", whole_number(self.effort, "effort", 1))
        if self.max_memory is not None:
            self.memory_limit()

    def memory_limit(self) -> int:
        """The bytes that a computation may use: as set, or 60% of what is free."""
        if self.max_memory is None:
            import psutil

            return int(psutil.virtual_memory().available) * 3 // 5
        amount = r"([0-9]{1,18}(?:\.[0-9]{1,9})?) *(?:([kmgt])(i?))?b?"
        match = re.fullmatch(amount, str(self.max_memory).strip().lower())
        if not match:
            shown = quoted(self.max_memory)
            raise InputError(f"{shown} is not an amount of memory; write it as 500MB or 2GB")
        return int(Fraction(match[1]) * (_BINARY_UNITS if match[3] else _UNITS)[match[2] or ""])

    @contextmanager
    def applied(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Resources | None] = ContextVar("resources", default=None)
_DEFAULT = Resources()


def resources() -> Resources:
    return _current.get() or _DEFAULT


def effort() -> int:
    return resources().effort


def show_bytes(count: int) -> str:
    """An amount of memory, for a message."""
    if count >= 10**18:
        return "more than a million TB"
    unit, size = next(((u, s) for u, s in reversed(_UNITS.items()) if s <= count), ("", 1))
    return f"{count / size:,.1f} {unit.upper()}B"


def require_memory(needed: int, purpose: str) -> None:
    """Refuse work whose estimate is past the memory limit, before any of it is spent."""
    if resources().max_memory is None and needed < 50 * 2**20:
        return
    allowed = resources().memory_limit()
    if needed > allowed:
        raise MemoryLimitError(
            f"{purpose} needs about {show_bytes(needed)} of memory, past the limit of "
            f"{show_bytes(allowed)} (--max-memory sets it)"
        )
