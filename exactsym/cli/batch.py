"""Several inputs in one call: one that fails is reported, and the rest go on."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from typing import TypeVar

from exactsym.cli.output import overall_status, report_error
from exactsym.core.errors import ExactsymError
from exactsym.jobs import LostJob, try_jobs, using

Input = TypeVar("Input")
Result = TypeVar("Result")


def run_each(options: Namespace, work: Callable[[str], Result], show: Callable[[str, Result], int]) -> int:
    """Do the work for each of `options.files`, in order. `show` prints a result and gives its exit status.

    The work runs in this process. Any jobs that it starts follow `--jobs` and `--scheduler`.
    """
    statuses = []
    with _place_for_jobs(options):
        for path in options.files:
            try:
                statuses.append(show(path, work(path)))
            except ExactsymError as error:
                statuses.append(report_error(error, options.json))
    return overall_status(statuses)


def run_as_jobs(
    options: Namespace,
    read: Callable[[str], Input],
    work: Callable[[Input], Result],
    show: Callable[[str, Result], int],
) -> int:
    """`run_each`, with each file as a job. It is read here; `work`, its input and its result must pickle."""
    if len(options.files) == 1:
        # Its start times or failure cases can then be the jobs.
        return run_each(options, lambda path: work(read(path)), show)
    with _place_for_jobs(options), closing(try_jobs(work, options.files, read, "Files")) as outcomes:

        def next_result(path: str) -> Result:
            outcome = next(outcomes)
            if isinstance(outcome, LostJob):
                raise LostJob(f"{path}: {outcome}")
            if isinstance(outcome, ExactsymError):
                raise outcome
            return outcome

        return run_each(options, next_result, show)


def _place_for_jobs(options: Namespace) -> AbstractContextManager[None]:
    return using(getattr(options, "jobs", None), getattr(options, "scheduler", None))
