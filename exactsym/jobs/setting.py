"""Where jobs run. The setting is ambient, so the code between a command and its jobs need not carry it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol

from exactsym.core.errors import ExactsymError


class LostJob(ExactsymError):
    """A job will never reply: its process died, or the cluster is gone.

    It is no `LimitError`, since a decision would fall back on that, and write a different certificate.
    """

    exit_status = 3


class Ticket(Protocol):
    """A job that has been handed to a runner."""

    def wait(self, seconds: float) -> bytes | None:
        """The job's reply, or None if it has none yet. Raises `LostJob` if it never will."""

    def cancel(self) -> None:
        """Stop the job, if it has not ended."""


class Runner(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs run at once."""

    def submit(self, message: bytes) -> Ticket: ...

    def close(self) -> None:
        """Stop every job."""


@dataclass(frozen=True)
class Setting:
    jobs: int | None = None
    scheduler: str | None = None
    runner: Runner | None = None
    inside_job: bool = False


current: ContextVar[Setting | None] = ContextVar("jobs", default=None)


def setting() -> Setting:
    return current.get() or Setting()


@contextmanager
def applied(new: Setting) -> Iterator[None]:
    token = current.set(new)
    try:
        yield
    finally:
        current.reset(token)


def processors() -> int:
    """The threads that a computation may use here: `--jobs`, a job's share of it, or the whole machine."""
    available = machine_processors()
    return min(setting().jobs or available, available)


def processes() -> int:
    """How many jobs `run_jobs` would run at once, each with memory of its own."""
    runner = setting().runner
    return 1 if runner is None else runner.slots


def on_cluster() -> bool:
    """Whether `run_jobs` would send its jobs to other machines."""
    return setting().scheduler is not None


def machine_processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
