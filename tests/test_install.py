"""The package works away from the checkout, with only what the wheel holds."""

import os
import subprocess
import sys

from tests.support import ROOT

USE = """
import exactsym, pathlib
assert pathlib.Path(exactsym.__file__).parent.parent.name == "site"
pathlib.Path("v.toml").write_text(exactsym.example("vehicles"))
assert exactsym.verify(exactsym.certify("v.toml")).verdict == "certified"
assert "Lemma supp_conv" in exactsym.export(exactsym.certify("v.toml"))
for suffix in ("html", "md", "tex"):
    exactsym.report("v.toml", output=f"v.{suffix}")
"""


def test_a_wheel_runs_outside_the_checkout(tmp_path):
    def run(*arguments, **environment):
        command, environment = [sys.executable, *map(str, arguments)], os.environ | environment
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)

    # With no --wheel, the wheel is built from the source archive, so both are tested.
    run("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    run("-m", "zipfile", "--extract", *tmp_path.glob("*.whl"), "site")
    run("-c", USE, PYTHONPATH=str(tmp_path / "site"))
    assert "243/4000" in (tmp_path / "v.md").read_text()
