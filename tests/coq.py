"""Runs coqc against the library in proofs/coq, which is compiled once for all workers."""

import fcntl
import os
import re
import subprocess

from exactsym.views.coq.library import folder, sources
from tests.views.report.tools import tool

CLOSED = "Closed under the global context"
MODULES = sources(sorted(path.stem for path in folder().glob("*.v")))


def declared(keyword):
    """Each theorem or example of the library, with its statement."""
    pattern = rf"^{keyword} (\w+)(.*?)\.\s+Proof\."
    return {name: rest for text in MODULES.values() for name, rest in re.findall(pattern, text, re.M | re.S)}


def coqc(path, library=None):
    flags = ["-Q", library, "Exactsym"] if library else []
    command = [tool("coqc"), "-noglob", *flags, path.name]
    return subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=600)


def compiled_library(tmp_path_factory):
    tool("coqc")
    base = tmp_path_factory.getbasetemp()
    library = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "coq"
    library.mkdir(exist_ok=True)
    with (library / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for name in MODULES:
            if not (library / f"{name}.vo").exists():
                (library / f"{name}.v").write_bytes((folder() / f"{name}.v").read_bytes())
                run = coqc(library / f"{name}.v", library)
                assert (run.returncode, run.stderr) == (0, "")
    return library
