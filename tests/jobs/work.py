"""Jobs for the tests. Other processes import them from here."""

import os
import signal
import time
from pathlib import Path

import psutil

from exactsym import jobs
from exactsym.api.certify import decide_job
from exactsym.core.errors import InputError


def nap(seconds):
    time.sleep(seconds)
    return seconds, os.getpid()


def halve(number):
    print("this must not reach the reply")
    if number % 2:
        raise InputError(f"{number} is odd")
    return number // 2


def nested(_):
    with jobs.using(4):
        inner = {pid for _, pid in jobs.run_jobs(nap, [0, 0])}
        return inner == {os.getpid()}, jobs.processors(), jobs.on_cluster()


def hang(marker):
    """Leaves its process number in the marker, and never ends."""
    if marker is not None:
        Path(f"{marker}.part").write_text(str(os.getpid()))
        os.replace(f"{marker}.part", marker)
        time.sleep(600)


def die_once(marker):
    if marker is not None and not os.path.exists(marker):
        Path(marker).touch()
        os._exit(1)
    return "done"


def die_if(fatal):
    return os._exit(1) if fatal else "done"


def decide_or_kill_worker(item):
    """The first time that it meets a marker, it kills the Dask worker that it runs under."""
    job, marker = item
    if marker is not None and not os.path.exists(marker):
        Path(marker).touch()
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(600)
    return decide_job(job)


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)


def ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
