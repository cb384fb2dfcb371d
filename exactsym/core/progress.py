"""Progress of long work. The command line listens; a library call stays silent."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def task(description: str, total: int | None = None) -> Iterator[Advance]:
    """Announce work of `total` units; call the result with each number of units done."""
    listen = listener.get()
    if listen is None:
        yield lambda done: None
    else:
        with listen(description, total) as advance:
            yield advance
