"""The cache of machine code, the threads, and what small inputs import."""

import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import pytest

from exactsym import Schedule, jobs
from exactsym.engines.convolution import code_cache, native, threads
from exactsym.engines.convolution.limbs import LimbVector
from exactsym.engines.convolution.listing import Listing

IMPORTS = "; import sys; print(*(name for name in ('numba', 'llvmlite') if name in sys.modules))"
SCAN = (
    "import exactsym; from exactsym.engines.convolution import limbs, listing;"
    "group = exactsym.Schedule('S3', [{'gossip': [[1, 2]]}]).group;"
    "assert limbs.LimbVector(listing.Listing(group), 1).extremes() == (1, 0, 1)"
)


def imported_by(code, **environment):
    command, env = [sys.executable, "-c", code + IMPORTS], {**os.environ, **environment}
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.split()


def test_a_ring_of_eight_needs_no_compiler():
    steps = [{"gossip": [[k, k % 8 + 1]], "alpha": "1/3"} for k in range(1, 9)]
    code = (
        f"import exactsym; assert exactsym.certify(exactsym.Schedule('S8', {steps}))['assumption']['T'] == 43"
    )
    assert imported_by(code) == []


def test_cached_code_runs_without_numba(tmp_path):
    assert imported_by(SCAN, EXACTSYM_CACHE_DIR=str(tmp_path / "new")) == ["numba", "llvmlite"]
    assert imported_by(SCAN, EXACTSYM_CACHE_DIR=str(tmp_path / "new")) == ["llvmlite"]


def test_damaged_code_and_code_that_others_could_write_are_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("EXACTSYM_CACHE_DIR", str(tmp_path))
    code_cache.write("kernel", b"code")
    assert code_cache.read("kernel") == b"code"
    (saved,) = tmp_path.glob("*/kernel")
    saved.parent.chmod(0o777)
    assert code_cache.read("kernel") is None
    saved.parent.chmod(0o700)
    saved.write_bytes(saved.read_bytes()[:-1])
    assert code_cache.read("kernel") is None


def test_a_home_that_cannot_be_written_falls_back_to_the_temporary_folder(tmp_path, monkeypatch):
    for name in ("EXACTSYM_CACHE_DIR", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    code_cache.write("kernel", b"code")
    assert code_cache.read("kernel") == b"code" and list(tmp_path.glob("exactsym-*/kernel"))


def test_every_kernel_stands_alone_so_it_can_be_cached(monkeypatch):
    from exactsym.engines.convolution.cover import CompiledMarks

    schedule, owners = Schedule("S3", [{"gossip": [[1, 2]]}]), {}
    load, listed = native._load, Listing(schedule.group)
    monkeypatch.setattr(native, "_load", lambda name, types: owners.setdefault(name, load(name, types)))
    vector = LimbVector(listed, 8)
    for each in (vector, CompiledMarks(listed)):
        each.apply(schedule.steps[0].factors)
    vector.extremes(), vector.moments(0), vector.entropy()
    assert [type(owner).__name__ for _, owner in owners.values()] == ["ExecutionEngine"] * 5


def test_jobs_bounds_the_threads(monkeypatch):
    monkeypatch.setattr(native, "bound", lambda *given: lambda first, last: None)
    with jobs.using(1):
        assert len(threads.in_threads("any", 100, 10**12, list)) == 1
    assert len(threads.in_threads("any", 100, 10**12, list)) == min(100, jobs.processors())


def test_ctrl_c_stops_the_threads_in_the_middle_of_a_step():
    # Together these steps would take minutes.
    schedule = Schedule("S6", [{"gossip": [[1, 2]], "alpha": Fraction(1, 3**20_000)}])
    vector, before = LimbVector(Listing(schedule.group), 3_000_000), set(threading.enumerate())
    vector.apply(schedule.steps[0].factors)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.1, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        vector.apply(schedule.steps[0].factors * 80)
    signal.signal(signal.SIGINT, handler)
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
