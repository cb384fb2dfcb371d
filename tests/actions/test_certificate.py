"""The certificate of an action: the checker agrees with the prover, and rejects each forgery."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix

import exactsym
from exactsym.api import action_certificate
from exactsym.checker import audit
from exactsym.results.sealed import with_digest
from tests.support import ROOT

QUATERNIONS = {"matrices": {"a": [["i", 0], [0, "-i"]], "b": [[0, 1], [-1, 0]]}}
# Over zeta(3), with one of two conjugate characters, and a projector that is not orthogonal.
OBLIQUE = {"matrices": {"a": [[1, "i"], [0, "zeta(3)"]]}}
TRIANGLE = {"matrices": {"r": [["-1/2", "-sqrt(3)/2"], ["sqrt(3)/2", "-1/2"]], "s": [[1, 0], [0, -1]]}}
SOURCES = {
    "points": {"group": "S4", "action": {"kind": "permutation", "components": 2}},
    "even": {"group": "A3"},
    "orbits": {"group": "C2 x D4"},
    "two groups": {"group": "S2 x S3"},
    "two words": {"group": "S3 x S3", "action": "distribution"},
    "long necklaces": {"group": "C7", "action": "distribution"},
    "regular": {"group": "D3", "action": "regular"},
    "fourier": {"group": "C2 x C4", "action": "fourier"},
    "dependent": {
        "group": {"degree": 6, "generators": ["(1 2 3 4 5 6)", "(1 3 5)(2 4 6)"]},
        "action": "fourier",
    },
    "bits": {"group": "S5", "action": "distribution"},
    "necklaces": {"group": "C4", "action": "distribution"},
    "qubits": {"group": "S3", "action": {"kind": "quantum", "picture": "schrodinger"}},
    "pairs": {"group": "A4", "action": "conjugation"},
    "pauli": {"group": "Pauli2"},
    "clifford": {"group": "Clifford1"},
    "orbit": {"group": "S4", "action": "orbit", "state": [1, 1, 0, 0]},
    "oblique": {"group": OBLIQUE},
    "quaternions": {"group": QUATERNIONS, "action": "conjugation"},
    "tensor": {"group": "S3", "action": {"kind": "tensor", "power": 2}},
    "signed": {"group": "Clifford1", "action": {"kind": "tensor", "power": 2}},
    "polynomial": {"group": TRIANGLE, "action": {"kind": "polynomial", "degree": 3}},
    "monomials": {"group": "D4", "action": {"kind": "polynomial", "degree": 2}},
}
PARTS = ("fixed", "conserved", "projector", "rank", "independent")


def certificate(source, folder, **options):
    exactsym.action(source, certificate=folder / "c.json", **options)
    return json.loads((folder / "c.json").read_text())


def verified(data, **changes):
    """With a fresh digest, so that only the mathematics can reject it."""
    return exactsym.verify(with_digest(data | changes | {"proof": {"group": data["proof"]["group"]}}))


def forgeries(data):
    for key in ("dimension", "fixed_dimension", "rank"):
        yield {key: str(int(data[key]) + 1)}
        yield {key: str(int(data[key]) - 1)}
    yield {"independent": not data["independent"]}
    fewer = {key: data[key][:-1] for key in ("fixed", "conserved")}
    yield fewer | {"fixed_dimension": str(len(data["fixed"]) - 1), "projector": None}
    for key in ("fixed", "conserved", "projector"):
        first, *rest = data[key]
        yield {key: rest}
        yield {key: [[*first[:-1], [first[-1][0], "7"]], *rest]}
        yield {key: [first[:-1], *rest]}
        if rest and key != "projector":
            yield {key: [first, first, *rest[1:]]}


@pytest.mark.parametrize("name", SOURCES)
def test_each_action_is_confirmed_and_no_forgery_is(name, tmp_path):
    data = certificate(SOURCES[name], tmp_path)
    assert None not in [data[key] for key in PARTS]
    assert verified(data) and exactsym.verify(data, schedule=SOURCES[name])
    for changes in forgeries(data):
        assert verified(data, **changes).exit_status == 2, changes


@pytest.mark.parametrize("name", ["oblique", "fourier"])
def test_fixed_vectors_are_not_conserved_quantities(name, tmp_path):
    data = certificate(SOURCES[name], tmp_path)
    assert not verified(data, fixed=data["conserved"]) and not verified(data, conserved=data["fixed"])


def test_the_fourier_coordinates_need_independent_generators(tmp_path):
    data = certificate({"group": "C2 x C2", "action": "fourier"}, tmp_path)
    assert (
        "fourier_generators" in verified(data, fourier_generators=data["fourier_generators"][:1] * 2).reason
    )


@settings(max_examples=15)
@given(
    st.lists(st.permutations(range(1, 5)), min_size=1, max_size=2),
    st.sampled_from(["permutation", "distribution"]),
)
def test_the_rank_is_that_of_the_listed_matrices(tmp_path_factory, generators, kind):
    source = {"group": {"degree": 4, "generators": list(map(str, generators))}, "action": kind}
    result = exactsym.action(source)
    units = Matrix.eye(result.dimension).tolist()
    elements = result.schedule.group.to_sympy().elements
    rows = [[x for unit in units for x in result.action.apply(g, unit)] for g in elements]
    assert int(certificate(source, tmp_path_factory.mktemp("rank"))["rank"]) == Matrix(rows).to_DM().rank()


def test_large_actions_keep_their_counts(tmp_path):
    qubits = certificate({"group": "S30", "action": "quantum"}, tmp_path)
    assert (qubits["fixed_dimension"], qubits["fixed"], qubits["independent"]) == ("5456", None, False)
    assert verified(qubits) and "Not computed: fixed" in qubits["notes"][0]
    assert certificate({"group": "S5", "action": "quantum"}, tmp_path)["rank"] == "119"
    assert certificate({"group": "C24", "action": "distribution"}, tmp_path)["fixed_dimension"] == "699252"
    assert certificate({"group": "S100"}, tmp_path)["rank"] == "9802"


def test_what_the_checker_cannot_afford_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(audit, "FIGURE_WORK", 10_000)
    data = certificate({"group": "C2 x D4"}, tmp_path)
    assert data["rank"] is None and data["fixed"] and "Left out: rank" in data["notes"][0] and verified(data)
    monkeypatch.setattr(action_certificate, "MAX_ENTRIES", 10)
    assert certificate({"group": "S4"}, tmp_path)["projector"] is None


def test_the_commands(cli, tmp_path):
    source, saved = ROOT / "examples" / "qubits.toml", tmp_path / "c.json"
    assert cli("action", source, "--certificate", saved).status == 0
    run = cli("verify", saved, "--schedule", source)
    assert run.status == 0 and "for the quantum action" in run.out and "proven in Coq" in run.out
    other = cli("verify", saved, "--schedule", ROOT / "examples" / "vehicles.toml")
    assert other.status == 2 and "its group is" in other.err
    assert cli("verify", saved, "--failures", 1).status == 2
    assert cli("export", saved).status == 3
    assert "has no report" in cli("report", saved, "-o", tmp_path / "r.md").err


def test_mixing_and_sweep_mark_what_no_checker_saw(cli):
    source = ROOT / "examples" / "vehicles.toml"
    for command, figure in (("mixing", "mixing_time"), ("sweep", "best")):
        assert "no independent checker saw" in cli(command, source).out
        assert figure in json.loads(cli(command, source, "--json").out)["unchecked"]
