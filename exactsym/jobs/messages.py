"""A job and its reply as bytes. Only the process that does the work opens the job."""

import pickle
import traceback
from collections.abc import Callable
from typing import Any

from exactsym.core.advice import as_written
from exactsym.core.errors import ExactsymError
from exactsym.core.resources import resources
from exactsym.jobs.setting import Setting, applied


def job_message(work: Callable[[Any], Any], item: Any, threads: int) -> bytes:
    return pickle.dumps((work, item, threads, resources()))


def reply_to(message: bytes) -> bytes:
    """Do the job. The reply holds its result, or the error that it raised."""
    try:
        work, item, threads, allowed = pickle.loads(message)
        with applied(Setting(threads, inside_job=True)), allowed.applied(), as_written():
            return pickle.dumps(work(item))
    except (ExactsymError, MemoryError) as error:
        return pickle.dumps(error)
    except Exception:
        # A bug. Not every exception pickles, and none keeps its traceback.
        return pickle.dumps(RuntimeError(f"a job failed:\n{traceback.format_exc()}"))


def read_reply(reply: bytes) -> Any:
    return pickle.loads(reply)
