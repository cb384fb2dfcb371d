"""Errors and notes advise keywords in Python, and flags on the command line."""

import pickle

import pytest

import exactsym
from exactsym.core.advice import advised
from tests.support import EXAMPLES


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("(--effort 10 allows more)", "(effort=10 allows more)"),
        ("(see --effort, --exhaustive)", "(see `effort=`, exhaustive=True)"),
        ("use --claim symmetrizes.", 'use claim="symmetrizes".'),
        ("pass --protocol to say", "pass `protocol=` to say"),
        ("--read-as edges or --read-as matrix", 'read_as="edges" or read_as="matrix"'),
        ("as in --set a=1/2, or", 'as in parameters={"a": "1/2"}, or'),
        ("as in --duration dt=0.222ns", 'as in duration={"dt": "0.222ns"}'),
        ("--precision 1e-3 makes; --time 3/2.", 'precision="1e-3" makes; time="3/2".'),
        ("with --key NAME; --drift-tolerance", "with key=NAME; `drift_tolerance=`"),
    ],
)
def test_flags_become_keywords(written, read):
    assert advised(written) == read


@pytest.mark.parametrize("text", ['found "a --set b=1"', "a--effort", "--effort.csv", "`x --save`", "--mine"])
def test_other_text_is_left_alone(text):
    assert advised(text) == text


def test_an_error_advises_whoever_asks(cli, tmp_path):
    path = tmp_path / "my --effort 2 [[step]].toml"
    path.write_text('group = "S2"\n[[step]]\ngossip = [[1, 2]]\nalpha = "a"\n')
    with pytest.raises(exactsym.InputError) as caught:
        exactsym.certify(path)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert str(error).startswith(f"{path}: ")
        assert str(error).endswith('under [parameters], or pass parameters={"a": "1/2"}')
    assert cli("certify", path).err.strip().endswith("under [parameters], or pass --set a=1/2")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"steps": []}, 'add a step, such as {"gossip": [[1, 2]]}'),
        ({"steps": [{"unknown": 1}]}, 'write {"unknown": True} for'),
        ({"steps": [{"weights": 1}]}, 'such as {"e": 0.5, "(1 2)": 0.5}, found'),
        ({"steps": [{"uniform": ["e"]}], "action": {}}, '{"kind": "quantum", "levels": 2}'),
    ],
)
def test_without_a_file_the_advice_is_not_toml(arguments, advice):
    with pytest.raises(exactsym.InputError) as caught:
        exactsym.Schedule("S2", **arguments)
    assert advice in str(caught.value)


def test_notes_advise_python_and_the_certificate_stays_the_same(cli):
    path = EXAMPLES / "abilene.edges"
    certificate = exactsym.certify(path)
    assert certificate.to_json() == cli("certify", path, "--json").out.strip()
    assert "--exhaustive" in " ".join(certificate["notes"])
    assert "exhaustive=True" in " ".join(certificate.notes) and "--" not in " ".join(certificate.notes)


def test_a_loaded_schedule_advises_python_and_certifies_alike():
    source = [[0.332, 0.667], [0.667, 0.333]]
    options = {"precision": "1e-2"}
    schedule = exactsym.load(source, **options)
    assert "`precision=`" in " ".join(schedule.notes)
    assert exactsym.certify(schedule.replace(title=None)) == exactsym.certify(source, **options)
