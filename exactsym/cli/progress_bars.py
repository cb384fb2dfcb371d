"""Progress bars on standard error, for work that lasts, when a person is watching."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from exactsym.core.progress import Advance, listener

QUIET_SECONDS = 0.7


class _Bars:
    def __init__(self) -> None:
        self._display: Any = None

    def _open(self, cleanup: ExitStack) -> Any:
        from rich.console import Console
        from rich.progress import Progress

        if self._display is None:
            self._display = cleanup.enter_context(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            cleanup.callback(setattr, self, "_display", None)
        return self._display

    @contextmanager
    def __call__(self, description: str, total: int | None) -> Iterator[Advance]:
        began, completed = time.monotonic(), 0
        bar: tuple[Any, Any] | None = None
        with ExitStack() as cleanup:

            def advance(done: int) -> None:
                nonlocal completed, bar
                completed += done
                if bar is None and time.monotonic() - began > QUIET_SECONDS:
                    display = self._open(cleanup)
                    bar = display, display.add_task(description, total=total, completed=completed)
                    cleanup.callback(display.remove_task, bar[1])
                if bar is not None:
                    bar[0].update(bar[1], completed=completed)

            yield advance


@contextmanager
def show_progress() -> Iterator[None]:
    token = listener.set(_Bars() if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        listener.reset(token)
