"""A real scheduler and real workers on the loopback interface, started as docs/guides/clusters.md says."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

import exactsym
from exactsym import jobs, shuffles
from exactsym.api.certify import read_job
from exactsym.jobs import cluster as cluster_module
from tests.jobs import work
from tests.support import EXAMPLES, ROOT

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster(ExitStack):
    """Its processes work in an empty folder, where the client's relative paths mean nothing."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.workers = []

    def start(self):
        card = self.folder / "scheduler.json"
        self.scheduler = self._run("scheduler", "--port", "0", "--scheduler-file", card)
        work.eventually(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]
        return self

    def add_worker(self):
        self.workers.append(self._run("worker", self.address, "--nthreads", "1", "--no-nanny"))

    def _run(self, *arguments):
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with DaskCluster(tmp_path_factory.mktemp("cluster")) as running:
        running.start().add_worker()
        yield running


def test_the_output_is_the_same_byte_for_byte(cluster, cli, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    arguments = ["certify", "ring-gossip.toml", "missing.toml", "islands.toml", "abilene.edges", "--json"]
    alone = cli(*arguments)
    assert [next(iter(json.loads(line))) for line in alone.out.splitlines()].count("format") == 3
    assert cli(*arguments, "--scheduler", cluster.address) == alone


@pytest.mark.parametrize(
    ("source", "options"),
    [(EXAMPLES / "exact-switches.toml", {}), (shuffles.fisher_yates(12), {"failures": 1})],
    ids=["start times", "failure cases"],
)
def test_the_jobs_of_one_schedule(cluster, source, options, monkeypatch):
    sent, submit = [], cluster_module.Cluster.submit
    monkeypatch.setattr(cluster_module.Cluster, "submit", lambda *job: sent.append(job) or submit(*job))
    alone = exactsym.certify(source, **options).to_json()
    assert exactsym.certify(source, scheduler=cluster.address, **options).to_json() == alone
    assert sent

    def lose(*_):
        raise jobs.LostJob("lost")

    # A lost job must end the run, and never become a figure that was skipped.
    monkeypatch.setattr(cluster_module.Cluster, "wait", lose)
    with pytest.raises(jobs.LostJob):
        exactsym.certify(source, scheduler=cluster.address, **options)


def test_jobs_run_under_the_worker_and_do_not_nest(cluster):
    with jobs.using(scheduler=cluster.address):
        assert list(jobs.run_jobs(work.nested, [0])) == [(True, 1, False)]
        [(_, pid)] = jobs.run_jobs(work.nap, [0])
    assert psutil.Process(pid).ppid() in [worker.pid for worker in cluster.workers]


def test_large_jobs_and_replies(cluster, recwarn):
    large = os.urandom(30_000_000)
    with jobs.using(scheduler=cluster.address):
        assert [reply == large for reply in jobs.run_jobs(bytes, [large])] == [True]
    assert not [warning for warning in recwarn if "large graph" in str(warning.message)]


def test_an_interrupt_stops_the_job_on_the_cluster(cluster, tmp_path):
    marker = tmp_path / "pid"
    with pytest.raises(KeyboardInterrupt), jobs.using(scheduler=cluster.address):
        results = jobs.run_jobs(work.hang, [None, marker])
        next(results)
        work.eventually(marker.exists)
        raise KeyboardInterrupt
    work.eventually(lambda: work.ended(int(marker.read_text())))


def test_a_worker_that_dies_part_way_changes_nothing(cluster, tmp_path):
    schedules = [shuffles.swap_with_any(cards) for cards in (3, 4, 5)] * 2
    items = [(read_job(each), tmp_path / "died" if k == 2 else None) for k, each in enumerate(schedules)]
    cluster.add_worker()
    with jobs.using(scheduler=cluster.address):
        found = [each.to_json() for each in jobs.run_jobs(work.decide_or_kill_worker, items)]
    assert found == [exactsym.certify(each).to_json() for each in schedules]
    assert sum(worker.poll() is not None for worker in cluster.workers) == 1


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "0.0.0")
    with jobs.using(scheduler=cluster.address), pytest.raises(exactsym.InputError, match="one version"):
        list(jobs.run_jobs(work.nap, [0]))


def test_a_cluster_without_workers_then_the_package_then_its_scheduler(tmp_path, cli, monkeypatch):
    files = [EXAMPLES / "ring-gossip.toml", EXAMPLES / "vehicles.toml"]
    # It hides the package from the processes that start in this folder.
    (tmp_path / "exactsym.py").write_text("raise ImportError")
    with DaskCluster(tmp_path) as empty:
        empty.start()
        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "WORKER_WAIT_SECONDS", 0)
            run = cli("certify", *files, "--scheduler", empty.address)
        assert run.status == 3
        assert all(f"{path}: the cluster has had no workers" in run.err for path in files)

        empty.add_worker()
        run = cli("certify", *files, "--scheduler", empty.address)
        assert (run.status, run.err.count("cannot import exactsym")) == (2, 2)
        assert empty.workers[0].poll() is None

        def items():
            empty.scheduler.kill()
            empty.scheduler.wait()
            yield 0
            yield 0

        with jobs.using(scheduler=empty.address):
            outcomes = list(jobs.try_jobs(work.nap, items()))
        assert ["was lost" in str(outcome) for outcome in outcomes] == [True, True]


@pytest.fixture
def closed_port():
    """An address of this test's own, on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_a_port_that_accepts_and_stays_silent():
    script = "import sys, exactsym.jobs.cluster as c; c.CONNECT_SECONDS = 0.3; c.Cluster(sys.argv[1])"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        run = subprocess.run([sys.executable, "-c", script, address], capture_output=True, timeout=60)
    assert b"no Dask scheduler answers" in run.stderr


def test_an_unreachable_scheduler(cli, closed_port, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    run = cli("certify", EXAMPLES / "ring-gossip.toml", "--scheduler", closed_port)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert f"no Dask scheduler answers at {closed_port}" in run.err


def test_without_dask(cli, closed_port, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli("certify", EXAMPLES / "ring-gossip.toml", "--scheduler", closed_port)
    assert run.status == 2
    assert "exactsym[cluster]" in run.err


@pytest.mark.parametrize("address", ["", "8786", "tcp://127.0.0.1", "tcp://127.0.0.1:99999", "two words:1"])
def test_a_malformed_address_is_refused_before_connecting(cli, address, monkeypatch):
    monkeypatch.delattr(cluster_module, "_connect")
    run = cli("certify", EXAMPLES / "ring-gossip.toml", "--scheduler", address)
    assert run.status == 2
    assert "tcp://HOST:PORT" in run.err
