"""Jobs on a Dask cluster. A job carries all of its input, so the workers need no shared disk."""

import asyncio
import logging
import pickle
import re
import time
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from exactsym import __version__
from exactsym.core.errors import InputError, quoted
from exactsym.jobs.remote import run_on_worker
from exactsym.jobs.setting import LostJob

CONNECT_SECONDS = 5
# Long enough for Dask to restart a worker that died.
WORKER_WAIT_SECONDS = 30
CENSUS_SECONDS = 1
POLL_SECONDS = 0.005
_ADDRESS = r"([a-z]+://)?([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\]):(?P<port>[0-9]{1,5})"


class Cluster:
    """A connection to a scheduler. Dask itself moves a job elsewhere when its worker dies."""

    def __init__(self, address: str) -> None:
        match = re.fullmatch(_ADDRESS, address) if isinstance(address, str) else None
        if not match or not 0 < int(match["port"]) < 2**16:
            raise InputError(
                f"{quoted(address)} is not a scheduler's address; write it as tcp://HOST:PORT, "
                "as `dask scheduler` prints it"
            )
        self._address = address
        self._threads = 0
        self._lost = False
        self._counted_at = float("-inf")
        self._staffed_at = time.monotonic()
        self._client = _connect(address)

    @property
    def slots(self) -> int:
        with suppress(LostJob):
            self._count_workers()
        return max(1, self._threads)

    def submit(self, message: bytes) -> "_Ticket":
        with self._connection(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            call, key = pickle.dumps(_Call(message)), f"exactsym-{uuid.uuid4().hex}"
            return _Ticket(self, self._client.submit(pickle.loads, call, key=key))

    def wait(self, future: Any, seconds: float) -> bytes | None:
        # A time limit on `result` would also cut off, each time, the transfer of a large reply.
        deadline = time.monotonic() + seconds
        while not future.done() and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        with self._connection():
            if future.done():
                return _reply(future)
        self._count_workers()
        if not self._threads and time.monotonic() - self._staffed_at > WORKER_WAIT_SECONDS:
            future.cancel()
            raise LostJob(
                f"the cluster has had no workers for {WORKER_WAIT_SECONDS} seconds; "
                f"start one with `dask worker {self._address}`"
            )
        return None

    def _count_workers(self) -> None:
        if time.monotonic() - self._counted_at > CENSUS_SECONDS:
            with self._connection():
                staffed, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
            if staffed or self._threads:
                self._staffed_at = self._counted_at

    @contextmanager
    def _connection(self) -> Iterator[None]:
        if not self._lost and self._client.status == "running":
            with suppress(OSError, CancelledError):
                yield
                return
        self._lost = True
        raise LostJob(f"the connection to the scheduler at {self._address} was lost; run this again")

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=2)


class _Ticket:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def wait(self, seconds: float) -> bytes | None:
        return self._cluster.wait(self._future, seconds)

    def cancel(self) -> None:
        # The scheduler drops a task that no client holds. Unlike `cancel`, this waits for no answer.
        self._future.release()


class _Call:
    """Unpickling this does the job. So a task names nothing but `pickle.loads`: Dask's scheduler opens each
    task, and a worker that cannot open one shuts down, where this gives an error that can be reported.
    """

    def __init__(self, message: bytes) -> None:
        self._message = message

    def __reduce__(self) -> tuple[Any, ...]:
        return run_on_worker, (__version__, self._message)


def _reply(future: Any) -> bytes:
    from distributed import KilledWorker

    try:
        return bytes(future.result())
    except KilledWorker:
        raise LostJob(
            "each worker that took the job died, perhaps for lack of memory; "
            "set --max-memory to what one job may use"
        ) from None
    except ImportError:
        raise InputError(
            f"a worker of the cluster cannot import exactsym; install exactsym {__version__} there"
        ) from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install "exactsym[cluster]"') from None
    logging.getLogger("distributed.client").addFilter(_not_a_lost_connection)
    answers: SimpleQueue[Any] = SimpleQueue()

    def connect() -> None:
        try:
            answers.put(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:  # What listens there may be anything, and so may the error.
            answers.put(error)

    # Dask's own time limit does not cover a port that accepts the connection and then stays silent.
    Thread(target=connect, daemon=True).start()
    with suppress(Empty):
        answer = answers.get(timeout=CONNECT_SECONDS)
        if not isinstance(answer, Exception):
            return answer
        if not isinstance(answer, OSError):
            raise InputError(f"cannot use the scheduler at {address}: {quoted(str(answer), 200)}")
    raise InputError(
        f"no Dask scheduler answers at {address}; start one with `dask scheduler`, or leave out --scheduler"
    )


def _not_a_lost_connection(record: logging.LogRecord) -> bool:
    """Dask logs a traceback, even after closing, for what is reported here in one line."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, OSError | asyncio.CancelledError)
