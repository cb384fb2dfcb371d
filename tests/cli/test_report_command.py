import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("files", "flags", "status"),
    [
        (["overshoot.toml"], [], 0),
        (["overshoot.toml"], ["--claim", "assumption"], 3),
        (["overshoot.toml", "biased.csv"], ["--claim", "assumption"], 1),
        (["collective.toml", "absent.toml"], [], 2),
    ],
)
def test_exit_status(cli, files, flags, status):
    assert cli("report", *files, *flags, "-o", "out.md").status == status
    assert all(name in Path("out.md").read_text() for name in files)


def test_json_has_one_object_for_each_input(cli):
    cli("decouple", "collective.toml", "-o", "sound.json")
    Path("false.json").write_text(Path("sound.json").read_text().replace('"refuted"', '"certified"'))
    run = cli("report", "biased.csv", "absent.toml", "sound.json", "false.json", "-o", "out.html", "--json")
    matrix, absent, sound, false = map(json.loads, run.out.splitlines())
    assert run.status == 2 and "false.json" in run.err
    assert matrix.pop("rests_on")[0]["proven_in"] == "paper"
    assert matrix == {"input": "biased.csv", "valid": True, "verdict": "refuted", "unchecked": []}
    assert list(absent) == ["error"] and sound["verdict"] == "refuted"
    assert (false["valid"], false["verdict"]) == (False, None) and false["error"]
    assert "4 claims: 2 refuted, 1 invalid, 1 error" in Path("out.html").read_text()


def test_a_certificate_on_standard_input(cli, monkeypatch):
    text = cli("decouple", "collective.toml", "--json").out
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert cli("report", "-", "-o", "out.md").status == 1
    assert "exactsym verify -\n" in Path("out.md").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        ["overshoot.toml", "--set", "alpha=1/2", "--tolerance", "1e-3", "--effort", "2"],
        ["it's a.edges", "--protocol", "fair", "--window", "3", "--failures", "1"],
        ["collective.toml", "--drift", "Z0 Z1", "--drift", "X0", "--drift-tolerance", "1/10"],
        ["staggered.qasm", "--duration", "x=160dt", "--coupling", "qubit_line.edges"],
        ["concatenated.toml", "--levels", "3", "--alpha", "1/2"],
    ],
)
def test_the_commands_in_a_report_repeat_it(cli, arguments):
    shutil.copy("qubit_line.edges", "it's a.edges")
    status = cli("report", *arguments, "-o", "report.md").status
    text = Path("report.md").read_text()
    commands = re.search(r"```text\n(.*?)\n```", text, re.DOTALL)[1].replace("report.html", "report.md")
    Path("report.md").unlink()
    assert [cli(*shlex.split(line)[1:]).status for line in commands.splitlines()] == [status] * 3
    assert json.loads(Path("certificate.json").read_text())["proof"]["digest"] in text
    assert Path("report.md").read_text() == text


def test_the_same_input_gives_the_same_bytes_in_another_process(cli):
    arguments = ["report", "islands.toml", "xy4.toml", "-o"]
    cli(*arguments, "here.html")
    command = [sys.executable, "-m", "exactsym", *arguments, "there.html", "--max-memory", "1GB"]
    subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": "7"}, capture_output=True)
    assert Path("here.html").read_bytes() == Path("there.html").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["xy4.toml"], "required: -o"),
        (["xy4.toml", "-o", "old.pdf"], ".html, .md or .tex"),
        (["xy4.toml", "-o", "nowhere/old.md"], "folder does not exist"),
        (["old.md", "-o", "old.md"], "would be lost"),
        (["absent.toml", "-o", "old.md"], "nothing to report"),
        (["xy4.toml", "--failures", "1", "-o", "old.md"], "--failures is for a schedule"),
    ],
)
def test_bad_input_loses_nothing(cli, arguments, message):
    Path("old.md").write_text("kept")
    run = cli("report", *arguments)
    assert run.status == 2 and message in run.err
    assert Path("old.md").read_text() == "kept"
