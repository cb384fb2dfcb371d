import json
import shutil
import subprocess
import sys

import pytest

import exactsym
from exactsym.checker import check, reading
from tests.support import EXAMPLES, ROOT, changed, resealed


@pytest.fixture(scope="module")
def vehicles():
    return exactsym.certify(EXAMPLES / "vehicles.toml")


@pytest.mark.parametrize(
    "text", ["1_0", "1 2", " 1", "+1", "01", "-0", "2/4", "1/1", "1/0", "1e3", "\u0661", 1]
)
def test_only_plain_fractions_are_numbers(text):
    with pytest.raises(reading.Rejected):
        reading.rational(text)


@pytest.mark.parametrize("text", ["", "[]", "null", "{}", "[" * 100_000, b"\xff\x00", '{"format": NaN}'])
def test_what_is_no_certificate_is_rejected(text):
    assert check(text).exit_status == 2


def test_a_repeated_key_is_rejected(vehicles):
    assert "twice" in check('{"verdict":"refuted",' + vehicles.to_json()[1:]).reason


def test_the_layout_of_the_json_does_not_matter(vehicles):
    assert check(json.dumps(vehicles.to_dict(), indent=2, sort_keys=True)).exit_status == 0


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ([[[], "1/10"], [[[0, 1]], "9/20"]], "sum to 1"),
        ([[[], "-1"], [[[0, 1]], "1"], [[[0, 2]], "1"]], "positive"),
        ([[[], "0"], [[[0, 1]], "1/2"], [[[0, 2]], "1/2"]], "positive"),
        ([[[], "1/2"], [[], "1/2"]], "repeats"),
        ([[[], "1/2"], [[[0, 3]], "1/2"]], "out of range"),
        ([[[[0, 1]], "1/2"], [[[0, 2]], "1/2"]], "wrong"),
        ([[[], "1/5"], [[[0, 1]], "2/5"], [[[0, 2]], "2/5"]], "delta is wrong"),
    ],
)
def test_the_figures_must_follow_from_the_schedule_inside(vehicles, terms, reason):
    forged = changed(vehicles.to_dict(), "schedule.steps", [{"factors": [terms]}])
    assert reason in exactsym.verify(resealed(forged)).reason


def test_a_hint_cannot_stand_in_for_a_proof():
    refuted = exactsym.certify(EXAMPLES / "vehicles.toml", parameters={"alpha": "1/2"}).to_dict()
    for path, value in {"verdict": "certified", "assumption.holds": True, "witness": None}.items():
        refuted = changed(refuted, path, value)
    program = [["seed", 0, 0], ["conjugate", 0, 0], ["use", 0, 0]]
    for chain, order in ((True, "6"), (True, None), (False, None)):
        forged = changed(refuted, "proof.mixing_subgroup", {"program": program, "chain": chain, "pair": None})
        assert not exactsym.verify(resealed(changed(forged, "mixing_subgroup.order", order))).valid


def test_a_figure_too_costly_to_check_is_named():
    ring = exactsym.certify({"group": "S8", "step": [{"gossip": [[k, k % 8 + 1]]} for k in range(1, 9)]})
    quick = exactsym.verify(ring, verdict_only=True)
    assert quick.exit_status == 0
    assert {"assumption.T", "assumption.delta"} <= set(quick.unchecked)
    assert exactsym.Verification(True, "certified", quick.unchecked).exit_status == 3


def test_a_copied_folder_runs_on_a_bare_python(tmp_path, vehicles):
    shutil.copytree(ROOT / "exactsym" / "checker", tmp_path / "my checker")
    command = [sys.executable, "-I", "-S", "my checker", "-"]
    for text, status in ((vehicles.to_json(), 0), (vehicles.to_json().replace("243/4000", "1/6"), 2)):
        run = subprocess.run(command, input=text, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert (run.returncode, json.loads(run.stdout)["valid"]) == (status, status == 0)
