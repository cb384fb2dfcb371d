"""Measures a whole process: its wall time, its processor time and its peak memory."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
# A child's peak memory starts at its parent's, so a small parent starts the command.
_STOPWATCH = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
seconds = time.perf_counter() - began
used = usage.ru_utime + usage.ru_stime
with open(sys.argv[1], "w") as figures:
    print(os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss, used, file=figures)
"""


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float

    def json(self):
        return json.loads(self.output)


@dataclass(frozen=True)
class Row:
    work: str
    measured: Measurement
    seconds: float | None = None
    megabytes: float | None = None
    beside: str = ""

    @property
    def met(self):
        pairs = ((self.measured.seconds, self.seconds), (self.measured.megabytes, self.megabytes))
        return all(target is None or value <= target for value, target in pairs)

    def markdown(self):
        targets = [
            f"{value:,.4g} {unit}" for value, unit in ((self.seconds, "s"), (self.megabytes, "MB")) if value
        ]
        target = ", ".join(targets) + ("" if self.met else " (missed)")
        figures = f"{self.measured.seconds:.2f} | {self.measured.megabytes:,.0f}"
        return f"| {self.work} | {figures} | {target} | {self.beside} |"


def measure(command, status=0, repeats=3):
    """The run with the median time."""
    runs = sorted((_once(command, status) for _ in range(repeats)), key=lambda run: run.seconds)
    return runs[len(runs) // 2]


def exactsym(*arguments, status=0, repeats=3):
    return measure([sys.executable, "-m", "exactsym", *arguments], status, repeats)


def _once(command, status):
    with tempfile.NamedTemporaryFile("r") as figures:
        timed = [sys.executable, "-S", "-c", _STOPWATCH, figures.name, *map(str, command)]
        run = subprocess.run(timed, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, check=True)
        actual, seconds, peak, cpu_seconds = figures.read().split()
    if int(actual) != status:
        raise RuntimeError(f"{command} exited with {actual}, not {status}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Measurement(float(seconds), int(peak) * bytes_per_unit / 1e6, run.stdout, float(cpu_seconds))


def ring_file(folder, size, alpha="1/3"):
    """Cyclic gossip on a ring, as a schedule file."""
    path = folder / f"ring{size}.json"
    steps = [{"gossip": [[k, k % size + 1]], "alpha": alpha} for k in range(1, size + 1)]
    path.write_text(json.dumps({"group": f"S{size}", "step": steps}))
    return path
