import json
import os
import subprocess
import sys

import pytest

import exactsym
from exactsym.cli.main import COMMANDS
from tests.support import EXAMPLES

VEHICLES, ISLANDS = EXAMPLES / "vehicles.toml", EXAMPLES / "islands.toml"
COMMAND = [sys.executable, "-m", "exactsym"]


def test_a_verdict_reads_at_a_glance(cli):
    run = cli("certify", VEHICLES)
    assert (run.status, run.err) == (0, "")
    assert run.out.startswith("CERTIFIED")
    assert "243/4000 (0.06075)" in run.out


def test_a_refutation_names_the_cause_and_what_still_holds(cli):
    run = cli("certify", VEHICLES, "--set", "alpha=1/2")
    text = " ".join(run.out.split())
    assert run.status == 1
    assert "even and odd alternate for ever" in text
    assert "--claim symmetrizes" in text


def test_a_failing_input_does_not_stop_the_rest(cli):
    run = cli("certify", VEHICLES, "absent.toml", ISLANDS, "--json")
    lines = [json.loads(line) for line in run.out.splitlines()]
    assert [line.get("verdict") for line in lines] == ["certified", None, "refuted"]
    assert "absent.toml" in lines[1]["error"]
    assert run.status == 2


def test_several_files_end_with_one_table(cli):
    run = cli("certify", VEHICLES, ISLANDS)
    assert run.status == 1
    assert run.out.splitlines()[-3].split() == ["file", "verdict", "rate", "rounds"]


def test_verify_exits_with_the_verdict_and_knows_its_schedule(cli, tmp_path):
    saved = tmp_path / "cert.json"
    cli("certify", VEHICLES, "--set", "alpha=1/2", "-o", saved)
    assert cli("verify", saved).status == 1
    assert cli("verify", saved, "--schedule", VEHICLES, "--set", "alpha=1/2").status == 1
    other = cli("verify", saved, "--schedule", VEHICLES)
    assert other.status == 2
    assert "step 1 differs" in other.err


def test_verify_takes_one_certificate_a_line(cli, tmp_path):
    saved = tmp_path / "all.jsonl"
    saved.write_text(cli("certify", VEHICLES, ISLANDS, "--json").out)
    run = cli("verify", saved, "--json")
    assert [json.loads(line)["verdict"] for line in run.out.splitlines()] == ["certified", "refuted"]
    assert run.status == 1
    assert "symmetrizes, on S5" in cli("verify", saved).out
    saved.write_text(cli("certify", VEHICLES, "absent.toml", "--json").out)
    assert cli("verify", saved).status == 2
    saved.write_text("")
    assert cli("verify", saved).status == 2


def test_an_output_never_replaces_an_input(cli, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(VEHICLES.read_text())
    assert cli("certify", path, "-o", path).status == 2
    assert path.read_text() == VEHICLES.read_text()


def test_a_title_cannot_drive_the_terminal(cli, tmp_path):
    path = tmp_path / "title.json"
    path.write_text(
        json.dumps({"title": "\x1b[2J[red]x[/red]", "group": "S2", "step": [{"gossip": [[1, 2]]}]})
    )
    assert "\\x1b[2J[red]x[/red]" in cli("certify", path).out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["certfy"], 'did you mean "certify"'),
        (["certify"], "FILE"),
        (["certify", VEHICLES, "--set", "alpha"], "--set alpha=1/2"),
        (["certify", VEHICLES, "--set", "alfa=1/3"], 'did you mean "alpha"'),
        (["certify", VEHICLES, "--window", "0"], "1 or more"),
        (["certify", VEHICLES, "--tolerance", "2"], "between 0 and 1"),
        (["certify", VEHICLES, "--max-memory", "lots"], "2GB"),
        (["weights", VEHICLES, "--start", "-1"], "0 or more"),
        (["example", "vehicle"], 'did you mean "vehicles"'),
        (["verify", VEHICLES], "not JSON"),
    ],
)
def test_a_wrong_flag_names_the_mend(cli, arguments, words):
    run = cli(*arguments)
    assert run.status == 2
    assert words in run.err


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (MemoryError, 3), (KeyError, 70)])
def test_no_failure_looks_like_a_verdict(cli, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("exactsym.kinds.periodic.verdict.decide", fail)
    run = cli("certify", VEHICLES)
    assert (run.status, run.out) == (status, "")
    assert ("Traceback" in run.err) == (status == 70)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_ends_quietly(flags):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, "certify", VEHICLES, *flags], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_another_process_gives_the_same_bytes():
    environment = {**os.environ, "PYTHONHASHSEED": "7"}
    run = subprocess.run([*COMMAND, "certify", ISLANDS, "--json"], env=environment, capture_output=True)
    assert run.stdout.decode() == exactsym.certify(ISLANDS).to_json() + "\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_imports_nothing_heavy(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "exactsym", command, "--help"]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numpy", "sympy", "flint", "numba", "matplotlib", "networkx"}
