"""Jobs run in any order; their results and errors come back in the items' order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from contextlib import closing, nullcontext
from typing import Any, TypeVar

from exactsym.core.errors import ExactsymError
from exactsym.core.progress import task
from exactsym.jobs.setting import Runner, Ticket, setting

Item = TypeVar("Item")
Result = TypeVar("Result")

# Jobs handed out past the one that is awaited: enough that one slow job does not leave the others idle.
AHEAD_PER_SLOT = 16
POLL_SECONDS = 0.2


def run_jobs(work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """Like `map`, in the place that `using` set. The work, items and results must all pickle.

    An error is raised when its item's turn comes. Closing the generator stops the jobs that are left.
    """
    with closing(try_jobs(work, items)) as outcomes:
        for outcome in outcomes:
            if isinstance(outcome, ExactsymError):
                raise outcome
            yield outcome


def try_jobs(
    work: Callable[[Any], Result],
    items: Iterable[Item],
    prepare: Callable[[Item], Any] = lambda item: item,
    description: str | None = None,
) -> Generator[Result | ExactsymError, None, None]:
    """`work(prepare(item))` for each item, or the user's error that it raised; the rest go on.

    `prepare` runs here, so it may read files. With a `description`, a wait is shown as progress.
    """
    place, count = setting(), len(items) if isinstance(items, Sized) else None
    if place.runner is None or (count == 1 and place.scheduler is None):
        for item in items:
            try:
                yield work(prepare(item))
            except ExactsymError as error:
                yield error
        return
    from exactsym.jobs.messages import job_message

    runner = place.runner
    threads = 1 if place.scheduler else max(1, runner.slots // (count or runner.slots))
    with closing(_Queue(runner, items, lambda item: job_message(work, prepare(item), threads))) as queue:
        while queue.fill():
            with task(description, count) if description else nullcontext(lambda done: None) as advance:
                advance(queue.taken)
                while not queue.ready(POLL_SECONDS):
                    advance(0)
            yield queue.take()


class _Queue:
    """The jobs that are handed out, oldest first. Each is a ticket, its reply, or an error."""

    def __init__(self, runner: Runner, items: Iterable[Item], message_for: Callable[[Item], bytes]) -> None:
        self._runner = runner
        self._jobs: deque[Ticket | bytes | Exception] = deque()
        self._source = self._submitted(items, message_for)
        self.taken = 0

    def _submitted(
        self, items: Iterable[Item], message_for: Callable[[Item], bytes]
    ) -> Iterator[Ticket | Exception]:
        # Reading ahead must not bring an error forward, so errors wait in the queue too.
        try:
            for item in items:
                try:
                    yield self._runner.submit(message_for(item))
                except ExactsymError as error:
                    yield error
        except Exception as error:
            yield error

    def fill(self) -> bool:
        """Hand out more jobs, unless that would hold up a result. Returns whether any are left."""
        slots = self._runner.slots
        while len(self._jobs) < AHEAD_PER_SLOT * slots and not (len(self._jobs) > slots and self.ready(0)):
            job = next(self._source, None)
            if job is None:
                break
            self._jobs.append(job)
        return bool(self._jobs)

    def ready(self, seconds: float) -> bool:
        """Whether the oldest job ends within this time."""
        oldest = self._jobs[0]
        if not isinstance(oldest, bytes | Exception):
            try:
                self._jobs[0] = oldest.wait(seconds) or oldest
            except ExactsymError as error:
                self._jobs[0] = error
        return isinstance(self._jobs[0], bytes | Exception)

    def take(self) -> Any:
        """The oldest job's result or user's error. Any other error is raised."""
        from exactsym.jobs.messages import read_reply

        oldest = self._jobs.popleft()
        self.taken += 1
        outcome = read_reply(oldest) if isinstance(oldest, bytes) else oldest
        if isinstance(outcome, Exception) and not isinstance(outcome, ExactsymError):
            raise outcome
        return outcome

    def close(self) -> None:
        # The newest first, so that none starts in the place of one that was just stopped.
        for job in reversed(self._jobs):
            if not isinstance(job, bytes | Exception):
                job.cancel()
