"""Standard streams that are closed, full or gone. None of these may pass for a verdict, or for a bug."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast


class OutputLost(Exception):
    """Not an `OSError`, which argparse and Rich would swallow or turn into an exit status of their own."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"cannot write to standard output ({cause.strerror}); send it somewhere else")
        self.pipe_closed = isinstance(cause, BrokenPipeError)


class _Guarded:
    """A stream whose failures go to `on_failure`. Python has None for one that was closed at the start."""

    def __init__(self, stream: TextIO | None, on_failure: Callable[[OSError], None]) -> None:
        self._closed, self._stream, self._on_failure = stream is None, stream or io.StringIO(), on_failure
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._watched():
            if self._closed:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._watched():
            self._stream.flush()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes once more at exit, and would change the exit status if that failed too.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            self._on_failure(error)


def _stop(error: OSError) -> None:
    raise OutputLost(error) from None


@contextmanager
def guarded_streams() -> Iterator[None]:
    """A lost result raises `OutputLost`. A lost message changes nothing, and a closed input is empty."""
    with ExitStack() as stack:
        if sys.stdin is None:
            sys.stdin = stack.enter_context(open(os.devnull))
            stack.callback(setattr, sys, "stdin", None)
        stack.enter_context(redirect_stdout(cast(TextIO, _Guarded(sys.stdout, _stop))))
        stack.enter_context(redirect_stderr(cast(TextIO, _Guarded(sys.stderr, lambda _: None))))
        yield
