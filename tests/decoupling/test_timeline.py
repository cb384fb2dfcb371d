"""Windows, implicit waits, overlaps and coverage, on circuits small enough to work out by hand."""

import json
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

import exactsym
from exactsym.views.circuit_plot import AT_REST, CROSSTALK, FAILING, PROTECTED, UNJUDGED, UNPROTECTED
from exactsym.views.decoupling_lines import gaps, headline
from exactsym.views.timeline_plot import timeline_figure
from tests.decoupling.support import decoupled, echo, program, qasm3, spans
from tests.support import ROOT, resealed


def left(result, term="Z0"):
    return result.average[term] and result.average[term].get(term)


@pytest.mark.parametrize(
    ("lane", "durations"),
    [
        ("x 4 x 4", ["8"]),
        ("h 4 x 4 x x h", ["8"]),
        ("sx 4 x 4 sx", ["8"]),
        ("1 x 1 | 1 x 1", ["4"]),
        ("1 | x | 2 | x | 2 | x | 2 | x | 1", ["8"]),
        ("1 x 2 | x 2 | x 2 | x 1", ["8"]),
        ("1 x 2 x 1 | x | 2 x 4 x 2", ["4", "8"]),
        ("2 x 2 x | 7", ["4"]),
        ("1 x 2 x 1 h 2 x 4 x 2", ["4", "8"]),
        ("2 x 2 x ry(0.3) x 3 x 3", ["4", "6"]),
        ("9 h 1 x 2 x 1 h", ["4"]),
        ("mystery 4 x 4 rz(pi/2) x rz(pi/2) mystery", ["8"]),
    ],
)
def test_where_the_windows_are(lane, durations):
    result = decoupled(program(lane))
    assert (result.verdict, [span[2] for span in spans(result)]) == ("certified", durations)


def test_a_cut_is_noted_and_spares_cycles_of_quarter_turns():
    wahuha = "1 sxdg 1 ry(pi/2) 2 ry(-pi/2) 1 sx 1"
    result = decoupled(program(f"{wahuha} {wahuha} t {wahuha}"))
    assert [span[2] for span in spans(result)] == ["12", "6"]
    assert any("algorithm's: line 22 (qubit 0)" in note for note in result.notes)


@pytest.mark.parametrize(
    "lane", ["1 x 1", "1 sx 2 sx 1", "h 1 x 2 y 2 x 1 h", "1 x 2 x 1 x 1 x 2 x 1", "1 x 2 x 1 z 1 x 2 x 1"]
)
def test_a_cycle_that_does_not_close_is_refuted(lane):
    assert decoupled(program(lane)).witness["kind"] == "cycle"


@pytest.mark.parametrize(
    "lane",
    [
        "4 x 4 u(1,2,3)",
        "u(1,2,3) 4 x 4",
        "h 4 x 4 h",
        "1 x 2 x 1 rz(1) sx rz(2) 3",
        "h 1 rz(0.123) sx rz(0.77) 3",
    ],
)
def test_gates_that_may_be_the_algorithms_ask_for_the_original(lane):
    result = decoupled(program(lane))
    assert (result.verdict, result.cyclic) == ("unknown", None)
    assert "--original" in gaps(result)[0]


@pytest.mark.parametrize(
    "body",
    [
        f"{echo(0)} delay[40dt] q[1]; barrier q;",
        f"{echo(0)} delay[40dt] q[1]; cx q[1], q[0];",
        f"box {{ {echo(0)} delay[40dt] q[1]; }}",
        f"box[40dt] {{ {echo(0)} }}",
        f"{echo(0)} delay[39dt] q[1]; delay[1dt] q;",
    ],
)
def test_a_wait_for_others_belongs_to_the_window(body):
    assert left(decoupled(qasm3(body), duration="x=0dt")) == Fraction(9, 10)
    assert decoupled(qasm3(body), duration="x=0dt").witness["places"] == ["line 4"]


def test_a_wait_that_its_own_pulses_may_explain_is_unknown():
    circuit = program("10 x 20 x 10 |", "72 |")
    unknown = decoupled(circuit)
    assert (unknown.verdict, unknown.average["Z0"]) == ("unknown", None)
    assert re.search("line 10.*--duration x=", unknown["unjudged"]["Z0"])
    assert decoupled(circuit, duration="x=16").verdict == "certified"
    assert left(decoupled(circuit, duration="x=6")) == Fraction(20, 72)


def test_a_wait_of_unknown_length_refutes_only_what_no_length_can_mend():
    def verdict(lane):
        return decoupled(program(f"{lane} |", "h |")).verdict

    assert [verdict(lane) for lane in ("1 x 2 x 1", "1 x 3 x 1", "2 x 2 x 1")] == [
        "unknown",
        "unknown",
        "refuted",
    ]
    assert decoupled(program("h 1 x 2 x 1 |", "h |")).verdict == "certified"


PIECES = [
    *(echo(qubit, waits=waits) for qubit in (0, 1) for waits in ((1, 2, 1), (2, 2, 0), (2, 2, 1))),
    *("delay[4dt] q[1];", "h q[0];", "h q[1];", "cx q[0], q[1];", "cx q[1], q[2];", "barrier q;"),
]


@settings(max_examples=20)
@given(st.lists(st.sampled_from(PIECES), max_size=5), st.sampled_from([0, 1, 4]), st.sampled_from([0, 2, 50]))
def test_a_verdict_with_no_lengths_holds_for_any(pieces, h, cx):
    circuit = qasm3(" ".join([*pieces[:2], echo(0), *pieces[2:]]), 3)
    verdict = decoupled(circuit, drift="Z0, Z0 Z1").verdict
    assert verdict in (
        "unknown",
        decoupled(circuit, drift="Z0, Z0 Z1", duration=f"x=0,h={h},cx={cx}").verdict,
    )


def test_lengths_go_by_gate_and_qubits():
    body = f"cx q[1], q[2]; cx q[2], q[1]; {echo(0, waits=(10, 20, 10))} barrier q;"
    lengths = ["cx 1 2=30dt, cx=14dt", "x 0=2dt", "x=9dt"]
    assert decoupled(qasm3(body, 3), duration=lengths).verdict == "certified"
    assert left(decoupled(qasm3(body, 3), duration={"cx 1 2": "31dt", "cx": 14, "x": 2})) == Fraction(1, 45)


@pytest.mark.parametrize(
    ("lanes", "overlaps"),
    [
        (("1 x 2 x 1", "4"), [("0", 4, 0)]),
        (("1 x 2 x 1", ""), [("0", 4, 0)]),
        (("2 x 2 x", "2 barrier 2"), [("0", 4, 0)]),
        (("1 x 2 x 1", "2 barrier h 2"), [("0", 2, 0), ("3", 1, 1)]),
        (("1 x 2 x 1", "h 1 x 2 x 1"), [("1", 3, Fraction(-1, 3))]),
        (("2 x 4 x 2", "1 barrier h h h h h 2"), [("0", 1, 1), ("6", 2, 1)]),
    ],
)
def test_a_coupling_is_averaged_over_each_overlap(lanes, overlaps):
    result = decoupled(program(*lanes), drift="Z0 Z1", duration="x=0dt,h=1dt")
    found = [(o["start"], o["duration"], o["average"]["Z0 Z1"].get("Z0 Z1", 0)) for o in result.overlaps]
    assert found == overlaps
    assert abs(left(result, "Z0 Z1") or 0) == max(abs(value) for _, _, value in overlaps)


def test_the_witness_names_the_qubits_the_lines_and_the_times():
    witness = decoupled(program("1 x 2 x 1", "h 1 x 2 x 1"), drift="Z0 Z1", duration="x=0dt,h=1dt").witness
    assert "qubit 0 (lines 4 to 8) and qubit 1 (lines 10 to 14), in the 3 dt from 1 dt on" in witness["text"]


def test_a_coupling_with_no_overlap_proves_nothing_by_itself():
    circuit, lengths = program("1 x 2 x 1", "h"), "x=0dt,h=4dt"
    result = decoupled(circuit, drift="Z0, Z0 Z1", duration=lengths)
    assert (result.verdict, result.no_overlap) == ("certified", ["Z0 Z1"])
    assert decoupled(circuit, drift="Z0 Z1", duration=lengths).verdict == "unknown"


def test_the_parts_of_a_sum_are_judged_where_each_is_idle():
    result = decoupled(program("1 x 1 x 1", "h 1 x 2 x 1"), drift="Z0 + Z1", duration="x=0dt,h=9dt")
    assert result.average["Z0 + Z1"] == {"Z0": Fraction(1, 3)}


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (f"h q[0]; {echo(0)} {echo(1)}", "--duration h="),
        (f"h q[1]; {echo(0)}", "--duration h="),
        (f"if (c[0]) x q[0]; {echo(0)} {echo(1)}", "branch or loop at line 4"),
        (f"if (c[0]) {{ delay[9dt] q[0]; }} else {{ {echo(0)} }} delay[4dt] q[1];", "branch"),
        (echo(0) + echo(1, "ns"), "--duration dt="),
        ("delay[1dt] q[0]; x q[0]; delay[1ns] q[0]; x q[0];", "line 4.*--duration dt="),
        ("delay[1dt] q[0]; x q[0]; id q[0]; x q[0];", "line 4.*--duration id="),
        ("stretch a; stretch b; delay[a] q[0]; x q[0]; delay[b] q[0]; x q[0];", "stretch"),
    ],
)
def test_what_cannot_be_timed_is_unknown_with_the_reason(body, reason):
    result = decoupled(qasm3(body), drift="Z0 Z1")
    assert (result.verdict, result.average["Z0 Z1"]) == ("unknown", None)
    assert re.search(reason, result["unjudged"]["Z0 Z1"])


def stretchy(qubit, name, waits=(1, 2, 1)):
    return echo(qubit, f" * {name}", waits)


@pytest.mark.parametrize(
    ("body", "lasts"),
    [
        (f"box[80dt] {{ {stretchy(0, 'a')} }}", ("80", "dt")),
        (f"{stretchy(0, 'a')} delay[120dt] q[1]; barrier q;", ("120", "dt")),
        (f"{stretchy(0, 'a')} {stretchy(1, 'b', (1, 2, 1))} barrier q;", ("1", "(16 dt + 4 stretch-a)")),
        (f"{stretchy(0, 'a')} delay[120dt] q[1]; barrier q; delay[a] q[1];", ("1", "(16 dt + 4 stretch-a)")),
        (
            "duration w = durationof({x q[0]; x q[1];}); delay[a - w/2] q[0]; x q[0]; delay[2*a - w] q[0];"
            "x q[0]; delay[a - w/2] q[0];",
            ("4", "stretch-a"),
        ),
    ],
)
def test_stretches_fill_their_time(body, lasts):
    result = decoupled(qasm3(f"stretch a; stretch b; {body}"), duration="x=8dt")
    assert (result.verdict, spans(result)[0][2:]) == ("certified", lasts)


def test_a_stretch_that_one_box_fixes_may_leave_a_wait_elsewhere():
    body = f"stretch a; {stretchy(0, 'a')} delay[100dt] q[1]; barrier q; box[10dt] {{ delay[a] q[1]; }}"
    assert left(decoupled(qasm3(body), duration="x=0dt")) == Fraction(3, 5)


@pytest.mark.parametrize(
    ("gate", "pulse"),
    [
        ("pow(2) @ sx", ["X90", "X90"]),
        ("inv @ pow(-1) @ y", ["Y"]),
        ("pow(0.5) @ x", ["X90"]),
        ("inv @ pow(1.0/3) @ rz(-pi/2)", ["Z30"]),
    ],
)
def test_powers(gate, pulse):
    result = decoupled(qasm3(f"id q[0]; {gate} q[0]; id q[0];"))
    assert result["sequence"]["windows"][0]["pulses"] == [["1", pulse]]


def test_subroutines_see_their_own_names():
    body = """const int n = 1;
    def half(qubit a, duration t) { delay[n * t] a; x a; delay[t] a; }
    def both(qubit[2] r, int n) -> bit { half(r[1], n * 1dt); half(r[1], 3dt); return measure r[0]; }
    c[0] = both(q, 2);"""
    result = decoupled(qasm3(body))
    assert (result.verdict, spans(result)) == ("certified", [(1, "0", "10", "dt")])


def test_cirqs_comment_is_a_wait():
    text = "OPENQASM 2.0; qreg q[{}];\nid q[0]; x q[0];\n// Gate: WaitGate(1.5 us)\nx q[0]; id q[0];"
    assert left(decoupled(text.format(1), duration="id=250ns")) == Fraction(-1, 2)
    assert "which qubits wait" in decoupled(text.format(2), duration="id=250ns")["unjudged"]["Z0"]


def test_coverage_counts_from_each_qubits_first_gate():
    circuit = program("50 h 1 x 2 x 1 | 12 |", "54 | h 4 |", "54 | 12 |")
    result = decoupled(circuit, duration="x=0dt,h=0dt")
    assert result.coverage == Fraction(4, 4 + 12 + 12)
    assert headline(result).endswith("pulses cover 14.3% of the idle time")
    assert headline(decoupled(program("1 x 2 x 1"))).endswith("order; gates were taken to last no time (x)")


def test_whole_judges_waits_with_no_pulses():
    circuit = program("9 h 1 x 2 x 1 h | 3")
    assert decoupled(circuit).verdict == "certified"
    whole = decoupled(circuit, whole=True)
    assert (whole.verdict, left(whole), whole.witness["duration"]) == ("refuted", 1, "3")
    assert decoupled(program("9 h 1 x 2 x 1 h"), whole=True).verdict == "certified"


def test_rounding_to_the_grid_is_told_from_a_fault():
    rounded = program("160 x 336 x 160")
    witness = decoupled(rounded, grid="16dt").witness
    assert (witness["passes_with"], "--tolerance 0.025 passes" in witness["text"]) == ("1/40", True)
    assert decoupled(rounded, tolerance="0.025").verdict == "certified"
    for circuit, options in ((rounded, {}), (program("16 x 32 x 16"), {"drift": "X0", "grid": 16})):
        assert "passes_with" not in decoupled(circuit, **options).witness


def test_delays_off_the_grid_get_a_warning():
    notes = decoupled(program("24 x 48 x 24"), grid="16dt").notes
    assert any("2 delays" in note and "line 4 (24 dt)" in note for note in notes)
    assert not any("grid" in note for note in decoupled(program("24 x 48 x 24"), grid=8).notes)


@pytest.mark.parametrize(
    ("source", "options"),
    [("XY4", {"whole": True}), ("XY4", {"robust": "width"}), ({"group": "Pauli1"}, {"robust": "flip"})],
)
def test_an_option_that_would_do_nothing_is_refused(source, options):
    with pytest.raises(exactsym.InputError, match="is for circuits"):
        exactsym.decouple(source, **options)


def test_the_first_screen_is_short_and_holds_back_nothing_in_silence(cli, tmp_path):
    path = tmp_path / "crowded.qasm"
    lanes = ["h 1 rx(3.1415927) 3 x 1 t 1 x 2 x 1 |"] * 20
    path.write_text(program(*lanes).replace("\nqubit", "\npragma note\nqubit"))
    flags = ["--grid", "2dt", "--duration", "cz=4dt", "--robust", "flip", "-o", tmp_path / "c.json"]
    short, whole = (cli("decouple", path, *flags, *more).out for more in ([], ["--verbose"]))
    assert len(short.splitlines()) <= 10 and "more warnings" in short
    assert all(
        words in whole for words in ("pragma", "grid", "algorithm's", "no effect for cz", "flip error")
    )


def test_the_picture_tells_the_stretches_apart():
    lanes = ("h 2 x 4 x 2 |", "h 2 x 4 x 2 |", "h 3 x 3 x 2 |", "h 8 |", "h 4 x 4 u(1,2,3) |", "9 |")
    result = decoupled(program(*lanes), drift="Z0,Z2,Z0 Z1", duration="h=1,x=0,u=0")
    figure = timeline_figure(exactsym.Decoupling.from_json(result.to_json()))
    axes = figure.subfigs[0].axes[0]
    drawn = {
        to_hex(shapes.get_facecolor()[0]): [
            tuple(path.get_extents().intervalx) for path in shapes.get_paths()
        ]
        for shapes in axes.collections
        if isinstance(shapes, PolyCollection)
    }
    for look, count in ((PROTECTED, 2), (FAILING, 1), (UNPROTECTED, 1), (UNJUDGED, 1), (CROSSTALK, 2)):
        assert drawn[look.colour] == [(1, 9)] * count
    assert drawn[AT_REST.colour] == [(0, 9)]


def test_a_report_gives_the_new_figures():
    options = {
        "original": program("h | 4", "|"),
        "robust": "flip,width",
        "duration": "x=2,h=0",
        "drift": "Z0 Z1",
    }
    text = exactsym.report(program("h 1 x 4 x 1 | 10", "|"), **options).to_markdown()
    for words in (
        "Pulses cover 50%",
        "What each overlap leaves",
        "Compare with the original",
        "2 X0",
        "square",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("tail", "holds"),
    [("", True), ("h q[1]; barrier q;", True), ("delay[40dt] q[1]; barrier q;", False)],
)
def test_a_first_version_certificate_passes_a_gate_only_where_it_was_right(tail, holds):
    old = json.loads((ROOT / "tests/samples/1/xy4.toml.cert.json").read_text())
    fresh = exactsym.decouple(qasm3(echo(0))).to_dict()
    data = {key: fresh[key] for key in old} | {"format": old["format"]}
    data["sequence"] = {key: fresh["sequence"][key] for key in old["sequence"]}
    data["windows"] = [{key: window[key] for key in old["windows"][0]} for window in fresh["windows"]]
    assert exactsym.verify(resealed(data))
    assert bool(exactsym.verify(resealed(data), schedule=qasm3(f"{echo(0)} {tail}"))) == holds
