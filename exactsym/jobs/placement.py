"""Starting the processes, or reaching the cluster, on which a block's jobs run."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from exactsym.core.errors import InputError, quoted
from exactsym.jobs.setting import Runner, Setting, applied, machine_processors, setting

# More processes than this would only take memory.
MOST_PER_PROCESSOR = 4


@contextmanager
def using(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Run the block's jobs in `jobs` processes, or on a Dask cluster. None keeps the outer setting.

    Inside a job it changes nothing, so pools never nest. No job outlives the block.
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs must be a whole number, 1 or more, not {quoted(jobs)}")
    outer = setting()
    if outer.inside_job or (jobs in (None, outer.jobs) and scheduler in (None, outer.scheduler)):
        yield
    elif scheduler is None and jobs == 1:
        with applied(Setting(jobs)):
            yield
    else:
        with closing(_runner(jobs, scheduler)) as runner, applied(Setting(jobs, scheduler, runner)):
            yield


def _runner(jobs: int | None, scheduler: str | None) -> Runner:
    if scheduler is not None:
        from exactsym.jobs.cluster import Cluster

        return Cluster(scheduler)
    from exactsym.jobs.local import LocalPool

    return LocalPool(min(jobs or 1, MOST_PER_PROCESSOR * machine_processors()))
