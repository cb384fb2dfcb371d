"""Streams that are full or closed, and settings meant for other programs."""

import os
import shlex
import subprocess
import sys

import pytest

from tests.support import EXAMPLES

needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")


def shell(arguments, **environment):
    command = f"{shlex.quote(sys.executable)} -m exactsym {arguments}"
    return subprocess.run(
        command, shell=True, cwd=EXAMPLES, env=os.environ | environment, capture_output=True, text=True
    )


@needs_full_device
@pytest.mark.parametrize("redirection", ["> /dev/full", ">&-"])
@pytest.mark.parametrize("arguments", ["certify vehicles.toml", "certify --help", "verify nothing --json"])
def test_lost_output_is_an_error_and_no_verdict(arguments, redirection):
    run = shell(f"{arguments} {redirection}")
    assert run.returncode == 2
    assert "cannot write to standard output" in run.stderr and "Traceback" not in run.stderr


@needs_full_device
@pytest.mark.parametrize("redirection", ["2> /dev/full", "2>&-"])
def test_a_lost_message_keeps_the_exit_status(redirection):
    run = shell(f"verify nothing {redirection}")
    assert (run.returncode, run.stdout) == (2, "")
    assert shell(f"certify vehicles.toml {redirection}").returncode == 0


def test_a_closed_input_is_empty():
    run = shell("verify - <&-")
    assert run.returncode == 2 and "Traceback" not in run.stderr


def test_the_kernels_compile_although_numba_is_told_not_to(tmp_path):
    path = tmp_path / "line.edges"
    path.write_text("".join(f"{k} {k + 1}\n" for k in range(1, 10)))
    run = shell(
        f"weights {path} --steps 40 --summary", NUMBA_DISABLE_JIT="1", EXACTSYM_CACHE_DIR=str(tmp_path)
    )
    assert run.returncode == 0, run.stderr
    assert list((tmp_path / "kernels").iterdir())
