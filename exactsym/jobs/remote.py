"""What a Dask worker runs.

Each job gets a child process. A worker's threads would share one interpreter lock and FLINT's one setting
of precision, and a thread cannot be stopped when its client goes away.
"""

from threading import Timer

from exactsym import __version__
from exactsym.core.errors import InputError
from exactsym.jobs.local import Workers

IDLE_SECONDS = 3

_workers = Workers()
_timers: list[Timer] = []


def run_on_worker(version: str, message: bytes) -> bytes | None:
    from distributed import get_worker

    if version != __version__:
        raise InputError(
            f"a worker of the cluster has exactsym {__version__}, not {version}; install one version on all"
        )
    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    try:
        return _workers.run(message, lambda: state is None or state.state != "cancelled")
    finally:
        _stop_idle_later()


def _stop_idle_later() -> None:
    """Keep the processes while jobs keep coming."""
    timer = Timer(IDLE_SECONDS, _workers.stop_idle)
    timer.daemon = True
    timer.start()
    earlier, _timers[:] = list(_timers), [timer]
    for each in earlier:
        each.cancel()
