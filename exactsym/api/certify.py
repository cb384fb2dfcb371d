"""`certify`: decide a schedule's claim."""

import os
from dataclasses import fields
from typing import Any, NamedTuple, Unpack

from exactsym.analyses.decide import decide
from exactsym.api.load import load
from exactsym.api.options import FilePath, Numeric, Reading
from exactsym.core.advice import as_written
from exactsym.core.files import require_safe_outputs
from exactsym.formats.sources import place_of
from exactsym.jobs import using
from exactsym.results.certificate import Certificate
from exactsym.results.request import CONFIDENCE, TOLERANCE, Request
from exactsym.schedules.schedule import Schedule


@as_written()
def certify(
    schedule: object,
    *,
    output: FilePath | None = None,
    verbose: bool = False,
    verdict_only: bool = False,
    exhaustive: bool = False,
    tolerance: Numeric = TOLERANCE,
    confidence: Numeric = CONFIDENCE,
    failures: int | None = None,
    effort: int = 1,
    max_memory: int | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **reading: Unpack[Reading],
) -> Certificate:
    """Decide the claim of a `Schedule`, or of anything that `load` takes, with `load`'s options.

    The other options are the flags of `exactsym certify`. `verbose` prints every figure and note.

    >>> swaps_only = {"group": "S3", "step": [{"uniform": ["(1 2)", "(1 3)"]}]}
    >>> certify(swaps_only).verdict, certify(swaps_only, claim="symmetrizes").verdict
    ('refuted', 'certified')
    """
    require_safe_outputs([output], [schedule])
    job = read_job(
        schedule,
        verdict_only=verdict_only,
        exhaustive=exhaustive,
        tolerance=tolerance,
        confidence=confidence,
        failures=failures,
        effort=effort,
        max_memory=max_memory,
        jobs=jobs,
        scheduler=scheduler,
        **reading,
    )
    certificate = decide_job(job)
    if output is not None:
        certificate.save(output)
    if verbose:
        from exactsym.views import summary

        summary.show(certificate, job.path or "the schedule", verbose)
    return certificate


class Job(NamedTuple):
    """All that a decision needs, so that it can run where the file cannot be read."""

    schedule: Schedule
    request: Request
    path: str | None


def read_job(source: Any, *, window: int | None = None, **options: Any) -> Job:
    """The half of `certify` that reads files. It takes the same options."""
    asked = {field.name: options.pop(field.name) for field in fields(Request) if field.name in options}
    schedule = load(source, window=window, **options)
    # With a fair order, the window has gone into the schedule.
    request = Request(window=None if schedule.order == "fair" else window, **asked)
    return Job(schedule, request, os.fspath(source) if isinstance(source, str | os.PathLike) else None)


def decide_job(job: Job) -> Certificate:
    with using(job.request.jobs, job.request.scheduler), job.request.resources.applied(), place_of(job.path):
        return decide(job.schedule, job.request)
