import json
from fractions import Fraction
from types import SimpleNamespace

import networkx
import numpy as np
import pytest
import sympy

import exactsym
from exactsym.formats.pulses.sources import is_pulse_source
from exactsym.views.timeline_lanes import lanes_of
from tests.decoupling.support import decoupled
from tests.support import EXAMPLES

STAGGERED = EXAMPLES / "staggered.qasm"


def test_irrational_coefficients_come_back_as_sympy_numbers():
    result = decoupled([1, "Z30", 1, "-Z30"], drift="X0")
    assert result.average["X0"] == {"X0": sympy.S.Half + sympy.sqrt(3) / 4, "Y0": Fraction(-1, 4)}
    assert result["average"]["X0"]["X0"] == "1/2 + 1/4*sqrt(3)"
    assert decoupled([1, "Z30", 1, "-Z30"], drift="X0", tolerance="0.93301270189221932339")
    assert not decoupled([1, "Z30", 1, "-Z30"], drift="X0", tolerance="0.93301270189221932338")


@pytest.mark.parametrize("term", ["0.5*Z0", "z0*z1", "-1e-3 Z1Z0 + 2/3 I0 X1", "+ .5 Z0 - Z0 + 7 I1", "Z0 *"])
def test_terms_keep_their_spelling(term):
    assert decoupled({"sequence": {"0": "XY4", "1": "XY8"}}, drift=term).average[term] == {}


def test_a_qubit_with_no_timeline_idles():
    result = decoupled("XY4", drift="Z0 Z3,Z3")
    assert (result.average["Z0 Z3"], result.average["Z3"]) == ({}, {"Z3": 1})


@pytest.mark.parametrize(
    "graph",
    [
        EXAMPLES / "qubit_line.edges",
        [(0, 1), (1, 0), (2, 1)],
        networkx.path_graph(3),
        np.eye(3, k=1) + np.eye(3, k=-1),
    ],
)
def test_a_coupling_graph_adds_zz_on_each_edge(graph):
    result = decoupled(STAGGERED, coupling=graph)
    assert (result.verdict, result.drift) == ("certified", ["Z0", "Z1", "Z2", "Z0 Z1", "Z1 Z2"])


def test_arrays_of_offsets_and_angles():
    offsets, angles = np.array([1, 3, 5, 7]) / 8 * 3e-6, np.full(4, np.pi)
    phases = np.array([0, 1, 0, 1]) * np.pi / 2
    library = SimpleNamespace(duration=3e-6, offsets=offsets, rabi_rotations=angles, azimuthal_angles=phases)
    single = {"duration": 3e-6, "offsets": offsets, "angles": angles.astype("float32"), "phases": phases}
    exact = {
        "offsets": ["1/4", Fraction(1, 2), "3/4", 1],
        "angles": [sympy.pi, 0, "pi", 0],
        "detunings": [0, "pi"] * 2,
    }
    for source in (library, single, exact):
        assert decoupled(source, drift="X0,Y0,Z0").verdict == "certified"


def test_float_offsets_at_uhrigs_times_are_read_as_those():
    offsets = np.sin(np.pi * np.arange(1, 7) / 14) ** 2
    result = decoupled({"offsets": offsets, "angles": [np.pi] * 6})
    assert result and "Uhrig" in result.notes[-1]
    assert not decoupled({"offsets": offsets + np.eye(6)[0] * 1e-9, "angles": [np.pi] * 6})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"sequence": {"3": [1, "X", "-1/2"]}}, "qubit 3: item 3.*negative"),
        ({"sequence": {"0": [1, "X", 1], "1": [3]}}, "unequal length: qubit 0 lasts 2 and qubit 1 lasts 3"),
        ({"sequence": {"0": [1, "Q", 1]}}, "qubit 0: item 2: unknown pulse"),
        ({"sequence": {"0": [1, True]}}, "item 2"),
        ({"sequence": {"0": ["0,5"]}}, "decimal point"),
        ({"sequence": {"0": ["sqrt(-1)"]}}, "not a real number"),
        ({"sequence": {"0": ["X", "X"]}}, "no time"),
        ({"sequence": {"0": "XY9"}}, "did you mean"),
        ({"sequence": {"0": "UR5"}}, "even"),
        ({"sequence": {"0-2": "XY4", "1": "XY4"}}, "qubit 1 has two"),
        ({"sequence": {"a": "XY4"}}, "does not name qubits"),
        ({"sequence": {"0": "XY4", "drift": ["X0"]}}, "move it above"),
        ({"sequence": "XY4", "drfit": []}, '"drift"'),
        ({"sequence": "XY4", "drift": []}, "no terms"),
        ({"sequence": "XY4", "drift": ["ZZ"]}, "not a term"),
        ({"sequence": "XY4", "drift": ["Z0 2 Z1"]}, "not a term"),
        ({"sequence": "XY4", "drift": ["X0 Z0"]}, "two factors"),
        ({"sequence": "XY4", "drift": ["Z0 - Z0"]}, "identity"),
        ({"offsets": [0.5, 0.25], "angles": ["pi", "pi"], "duration": 1}, "pulse 2.*negative"),
        ({"offsets": [2], "angles": [1]}, "after the end"),
        ({"offsets": [0.5], "angles": []}, "one for each"),
        ({"offsets": [0.5], "angles": [1], "detunings": [1]}, "two pulses"),
        ({"group": "S3"}, "Pauli2"),
        ({"group": "Pauli1", "drift": ["Z1"]}, "outside"),
        ({"group": "Pauli1", "step": [{"random": [{"uniform": ["e", "X0"]}, {"uniform": ["e"]}]}]}, "fixed"),
    ],
)
def test_bad_tables_name_the_place(table, words):
    with pytest.raises(exactsym.InputError, match=words):
        exactsym.decouple(table)


@pytest.mark.parametrize("name", ["CDD10", "CDD999999999999", "UDD501", "Walsh99999999", "CPMG2000000"])
def test_huge_sequences_are_refused(name):
    with pytest.raises(exactsym.LimitError):
        exactsym.decouple(name)


def test_a_concatenation_at_any_split():
    path = EXAMPLES / "concatenated.toml"
    assert [level["Z0"] for level in decoupled(path, levels=3).levels] == [
        {"Z0": Fraction(1, 5**n)} for n in range(4)
    ]
    halves = decoupled(path, alpha="1/2", drift="X0,Y0,Z0")
    assert halves and halves["pulses"] == [["1/4", "Y0"], ["1/2", "Z0"], ["3/4", "Y0"], ["1", "Z0"]]
    assert decoupled(path, parameters={"alpha": "1/2"}, drift="X0,Y0,Z0").average == halves.average
    deep = decoupled(path, levels=200)
    assert (deep["pulses"], deep.average["Z0"]) == (None, {"Z0": Fraction(1, 5**200)})


def test_an_eulerian_cycle_on_several_qubits_has_the_groups_average():
    table = {"group": "Clifford2", "generators": ["H0 H1", "CX0,1"], "drift": ["Z0", "X0 Y1"]}
    cycle = decoupled({**table, "sequence": "Euler"})
    assert cycle.cyclic and cycle.average == decoupled(table).average
    assert decoupled({"group": "Clifford3", "drift": ["X0 Y1 Z2"]}).verdict == "certified"


def test_the_command_saves_draws_and_is_verified(cli, tmp_path):
    saved, picture = tmp_path / "c.json", tmp_path / "p.svg"
    run = cli(
        "decouple", STAGGERED, "--duration", "x=10dt", "--drift", "Z0 Z1", "-o", saved, "--plot", picture
    )
    assert run.status == 1 and "first order" in run.out and "1/81 Z0 Z1" in run.out
    assert picture.read_text().count("<path") > 20
    assert cli("verify", saved, "--schedule", STAGGERED).status == 1
    assert cli("verify", saved, "--schedule", STAGGERED, "--drift", "X0").status == 2
    edited = tmp_path / "edited.qasm"
    edited.write_text(STAGGERED.read_text().replace("delay[400dt] q[2]", "delay[416dt] q[2]"))
    assert "qubit 0 (lines" in cli("verify", saved, "--schedule", edited).err
    assert json.loads(cli("decouple", STAGGERED, "--json").out) == exactsym.decouple(STAGGERED).to_dict()


def test_a_certificate_for_less_than_the_files_drift_is_not_about_it():
    path = EXAMPLES / "crosstalk.toml"
    narrow = exactsym.decouple(path, drift="Z0")
    assert narrow and "lacks" in exactsym.verify(narrow, schedule=path).reason
    assert exactsym.verify(narrow, schedule=path, drift="Z0")
    levels = exactsym.decouple(EXAMPLES / "concatenated.toml", levels=5, alpha="1/3")
    assert exactsym.verify(levels, schedule=EXAMPLES / "concatenated.toml")
    assert not exactsym.verify(levels, schedule=path)


def test_flags_that_would_do_nothing_are_refused(cli, tmp_path):
    for flags in (
        ("--levels", "2"),
        ("--duration", "x=1dt"),
        ("--tolerance=-1",),
        ("--plot", tmp_path / "p.gif"),
    ):
        assert cli("decouple", EXAMPLES / "xy4.toml", *flags).status == 2
    assert cli("decouple", EXAMPLES / "collective.toml", "--plot", tmp_path / "p.png").status == 2
    assert not list(tmp_path.iterdir())


def test_the_picture_shows_the_frames_that_give_the_average():
    for certificate in (
        exactsym.decouple("WAHUHA"),
        exactsym.decouple(EXAMPLES / "concatenated.toml", levels=3),
    ):
        ((lane,), _) = lanes_of(type(certificate).from_json(certificate.to_json()), 1)
        drawn = dict.fromkeys(("X0", "Y0", "Z0"), 0.0)
        for (start, frame), (end, _) in zip(lane.strips[2], [*lane.strips[2][1:], (1, "")], strict=True):
            drawn[frame[1] + "0"] += float(frame[0] + "1") * (end - start)
        assert drawn == pytest.approx({key: float(certificate.average["Z0"].get(key, 0)) for key in drawn})


def test_pulse_sources_are_told_from_the_rest(tmp_path):
    exactsym.decouple("XY4").save(tmp_path / "saved.json")
    assert all(is_pulse_source(EXAMPLES / name) for name in ("xy4.toml", "staggered.qasm", "collective.toml"))
    others = (
        EXAMPLES / "vehicles.toml",
        EXAMPLES / "qubit_line.edges",
        tmp_path / "saved.json",
        tmp_path / "no",
    )
    assert not any(map(is_pulse_source, others))
