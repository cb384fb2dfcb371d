import re
import sys
from fractions import Fraction
from math import pi
from types import SimpleNamespace

import pytest

import exactsym
from exactsym.core.budgets import Allowance
from tests.decoupling.support import decoupled, echo, qasm3, spans
from tests.support import EXAMPLES


def test_gates_that_take_time_act_at_their_centres():
    result = decoupled(EXAMPLES / "staggered.qasm", drift="Z0 Z1", durations={"x": "100dt"})
    assert [time for time, _ in result["sequence"]["windows"][1]["pulses"]] == ["850", "1750"]
    assert result.average["Z0 Z1"] == {"Z0 Z1": Fraction(1, 9)}


@pytest.mark.parametrize("fence", ["barrier q;", "cx q[0], q[1];", "c[0] = measure q[0];", "reset q[0];"])
def test_the_average_is_that_of_the_worst_window(fence):
    result = decoupled(qasm3(fence.join([echo(0), echo(0, waits=(1, 1, 1)), echo(0, waits=(2, 5, 2))])))
    assert [window["average"]["Z0"] for window in result.windows] == [
        {},
        {"Z0": Fraction(1, 3)},
        {"Z0": Fraction(-1, 9)},
    ]
    assert (result.verdict, result.average["Z0"]) == ("refuted", {"Z0": Fraction(1, 3)})


def test_a_circuit_with_no_window_is_never_certified():
    for drift in (None, "Z0"):
        result = decoupled(qasm3("x q[0]; delay[5dt] q[0]; x q[0]; reset q; delay[5dt] q[0];"), drift=drift)
        assert (result.verdict, result.cyclic, result.windows) == ("unknown", None, [])


def test_units_of_time():
    mixed = "delay[0.1us] q[0]; x q[0]; delay[2e-7s] q[0]; x q[0]; delay[{}] q[0];"
    assert spans(decoupled(qasm3(mixed.format("100ns")))) == [(0, "0", "400", "ns")]
    assert decoupled(qasm3(mixed.format("200dt")), durations="dt=0.5ns").verdict == "certified"
    assert (
        decoupled(qasm3("id q[0]; x q[0]; delay[2dt] q[0]; x q[0]; id q[0];"), durations="id=1").verdict
        == "certified"
    )
    assert decoupled(qasm3("stretch s;" + echo(0, " * s"))).verdict == "certified"


def test_no_digit_of_a_delay_is_lost():
    result = decoupled(qasm3(echo(0, waits=(10**20, 2 * 10**20 + 1, 10**20))))
    assert result.average["Z0"] == {"Z0": Fraction(-1, 4 * 10**20 + 1)}
    assert decoupled(qasm3(echo(0, waits=(12, 25, 12))), tolerance="1/49").verdict == "certified"
    assert decoupled(qasm3(echo(0, waits=(12, 25, 12))), tolerance="1/50").verdict == "refuted"


def test_version_2_with_renamed_delays_reserved_words_and_two_registers():
    program = """OPENQASM 2.0; include "qelib1.inc"; // a comment; with { in it
    opaque delay(param0) q0; opaque delay_14011(param0) q0;
    gate flip(a) in { u3(2*a^1, 0, pi) in; }
    qreg input[2]; qreg b[1]; creg c[1];
    delay(1.e2) b[0]; flip(pi/2) b[0]; delay_14011(200.0) b; x b[0]; delay(100) b[0];
    measure b[0] -> c[0]; if(c==1) x input[1];"""
    result = decoupled(program)
    assert (result.verdict, spans(result)) == ("certified", [(2, "0", "400", "dt")])


def test_version_3_with_loops_constants_aliases_and_physical_qubits():
    body = "const duration t = 4ns; let a = q[1:1]; for int k in [1:2] { delay[t/2] a; y a; delay[t/2] a; }"
    assert spans(decoupled(qasm3(body))) == [(1, "0", "8", "ns")]
    physical = "OPENQASM 3;\n" + echo(17).replace("q[17]", "$17")
    assert decoupled(physical).drift == ["Z17"]
    assert (
        decoupled(qasm3(f"if (c[0]) {{ {echo(0)} }} else {{ {echo(0, waits=(1, 1, 1))} }}")).verdict
        == "refuted"
    )


@pytest.mark.parametrize(
    ("setup", "length"),
    [
        ("int n = 3;", "n / 2 * 2dt"),
        ("", "-3 / 2 * -2dt"),
        ("uint[1] n = 3;", "n * 1dt"),
        ("int[2] n = 3;", "n * 1dt"),
    ],
)
def test_integers_that_truncate_or_wrap_are_not_read_as_fractions(setup, length):
    result = decoupled(qasm3(f"{setup} delay[{length}] q[0]; x q[0]; delay[3dt] q[0]; x q[0];"))
    assert result.verdict == "unknown"
    assert re.search(r"line 4.*not known.*1\.0/2", result["unjudged"]["Z0"])


@pytest.mark.parametrize(
    ("version", "setup", "gate", "pulse"),
    [
        (2, "", "rx(1/2*pi)", "X90"),
        (3, "rz(1/2) q[0];", "rx(1.0/2*pi)", "X90"),
        (3, "float a = 1; int[3] b = -4;", "rx(a/b*pi)", "-X45"),
        (3, "gate g(a) r { rx(a/2*pi) r; }", "g(1)", "X90"),
        (3, "angle a = 3*pi;", "rx(a/3)", "X60"),
        (3, "angle a = 3*pi/2; angle b = pi;", "rx((a + b)/2)", "X45"),
        (3, "angle a = pi/2;", "rx(-a/3)", "X90"),
        (3, "angle a = 3*pi/2;", "rx(2*a/4)", "X45"),
        (3, "angle a = 3*pi/2;", "rx((a + pi)/2)", "X45"),
        (3, "angle[4] a = 7*pi/8;", "rx(a/2)", "X135/2"),
        (3, "angle[2] a = 0.4*pi;", "rx(a)", "X90"),
        (3, "", "rx(angle(-pi)/2)", "X90"),
        (3, "", "rx(pi/0x0_2 + 7 % 2 * pi/4)", "X135"),
        (3, "const float t = pi/2; gate f r { rx(t) r; } gate g(t) r { f r; }", "g(pi)", "X90"),
        (3, "const int k = 2; gate f r { rx(pi/k) r; }", "for int k in {4} f", "X90"),
        (3, "", "for float k in {1} rx(k/2*pi)", "X90"),
    ],
)
def test_numbers_have_their_types(version, setup, gate, pulse):
    result = decoupled(f"OPENQASM {version}.0; qreg q[1]; {setup} id q[0]; {gate} q[0]; id q[0];")
    assert result["sequence"]["windows"][0]["pulses"] == [["1", [pulse]]]


def test_a_narrow_float_is_rounded_as_its_type_rounds():
    result = decoupled(qasm3("float[16] n = 2049; delay[n * 1dt] q[0]; x q[0]; delay[2048dt] q[0]; x q[0];"))
    assert result.average["Z0"] == {}


@pytest.mark.parametrize("aside", ["pragma braket verbatim", "@reversible /*", 'include "mine.inc";'])
def test_what_cannot_act_on_a_qubit_is_named_as_unused(aside):
    result = decoupled(f'include "stdgates.inc";\n{aside}\nqubit[1] q;\n{echo(0)}')
    assert result.verdict == "certified"
    assert any(note.startswith("Left unused") and "line 2" in note for note in result.notes)


@pytest.mark.parametrize("text", ["[[0, 1], [1, 2]]", "[[1, 2], [1, 0]]", "0 1\n1 2\n", "0,1\n2,1\n"])
@pytest.mark.parametrize("suffix", [".json", ".txt", ".csv"])
def test_a_coupling_map_of_two_edges_is_no_matrix(tmp_path, text, suffix):
    path = tmp_path / f"map{suffix if text[0] == '[' or suffix != '.json' else ''}"
    path.write_text(text)
    assert sorted(decoupled("XY4", coupling=path).drift) == ["Z0", "Z0 Z1", "Z1 Z2"]


def test_a_definition_overrides_a_standard_name():
    assert decoupled(qasm3("gate x a { U(0, 0, pi) a; }" + echo(0))).average["Z0"] == {"Z0": 1}


def test_float_angles_are_read_within_the_precision_with_a_note():
    program = qasm3(echo(0).replace("x q", "rx(3.1415927) q"))
    assert any("largest change is 4.6e-08" in note for note in decoupled(program).notes)
    assert re.search("line 4.*--precision", decoupled(program, precision="1e-9")["unjudged"]["Z0"])


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("x q[0];\nx q[0];", "no timing.*qubit 0"),
        ("delay[1dt] q[1];\nmystery q[1];\ndelay[1dt] q[1];", 'line 5.*qubit 1.*unknown gate "mystery"'),
        ("delay[1dt] q[1];\npow(0.5) @ h q[1];\ndelay[1dt] q[1];", "line 5.*unknown gate"),
        ("input float a;\ndelay[1dt] q[1]; rz(a) q[1]; delay[1dt] q[1];", "line 5.*no fixed value"),
        ("\n\ndelay[-1dt] q[0];", "line 6.*negative"),
        ("delay[1] q[0];", "line 4.*unit"),
        ("delay[1dt] q[2];", "line 4.*outside"),
        ("delay[1dt] r;", 'line 4.*"r"'),
        ("delay[1dt] $0;", "line 4.*physical"),
        ("x q[0]\nx q[0];", "line 5.*not valid"),
        ("box {\nx q[0];\n?\n}", "line 6.*not valid"),
        ("/* one\ntwo */ rz(1/0) q[0];", "line 5.*zero"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "line 4.*may act on a qubit"),
        ("x q[0]; pragma flip q", "line 4.*may act on a qubit"),
        ('\ninclude "more.inc";', "line 5.*more.inc"),
        ("cal { play(drive, wave); }", "line 4.*cal block"),
        ("def f() -> bit { return measure $0; }\nif (f()) {}", "line 5.*subroutine"),
        ("gate f r { rx(t) r; } gate g(t) r { f r; }\nid q; g(pi) q; id q;", "line 5.*no fixed value"),
        ("input float tau;\nid q; rx(tau) q; id q;", "line 5.*no fixed value"),
        ("uint n = 1;\nid q; rx((n - 2) * pi) q; id q;", "line 5.*no fixed value"),
        ("x q[0], q[1];", "line 4.*one qubit"),
        ("cx q[0], q[0];", "line 4.*twice"),
        ("float a = 1; a = 2;", "line 4.*changes"),
        ("def f(qubit a) -> bit { x a; return measure a; }\nc[0] = !f(q[0]);", "line 5.*subroutine"),
        ("def f(qubit a) { if (true) { return; } x a; }\nf(q[0]);", "line 5.*ReturnStatement"),
        ("def f(qubit a) { x a; }\nf(q);", "line 5.*wrong number of qubits"),
        ("\nbox[3dt] { delay[4dt] q[0]; }", "line 5.*longer than its box"),
        ("stretch s;\nbox[4dt] { delay[s - 8dt] q[0]; delay[s] q[0]; }", "line 5.*negative"),
    ],
)
def test_bad_circuits_name_the_line_or_the_qubit(body, words, capsys):
    with pytest.raises(exactsym.InputError, match=words):
        exactsym.decouple(qasm3(body))
    assert capsys.readouterr().err == ""


def test_programs_that_unfold_without_end_are_refused(monkeypatch):
    monkeypatch.setattr("exactsym.analyses.decoupling.frames.AVERAGE_HAMILTONIAN", Allowance(0.2, 1000))
    doubling = "gate g0 a { x a; }" + "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(40))
    for body in (doubling + "g40 q[0];", "gate g a { g a; } g q[0];", "for int i in [0:99999999] { x q; }"):
        with pytest.raises(exactsym.LimitError):
            exactsym.decouple(qasm3(body))


def test_a_missing_parser_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "openqasm3.parser", None)
    with pytest.raises(exactsym.InputError, match=r"exactsym\[quantum\]"):
        exactsym.decouple(EXAMPLES / "staggered.qasm")


def circuit(wires, *instructions):
    data = [SimpleNamespace(operation=SimpleNamespace(**op), qubits=on) for op, on in instructions]
    return SimpleNamespace(qubits=wires, data=data)


def test_an_object_shaped_like_a_qiskit_circuit():
    def wait(length):
        return {"name": "delay", "params": [length], "unit": "us"}, "b"

    flip = {"name": "flip", "definition": circuit("z", ({"name": "r", "params": [pi, pi / 6]}, "z"))}, "b"
    steps = [({"name": "cx"}, "ab"), wait(0.1), flip, wait(0.2), flip, wait(0.1), ({"name": "measure"}, "b")]
    result = decoupled(circuit("ab", *steps))
    assert (result.verdict, spans(result)) == ("certified", [(1, "0", "400", "ns")])
    with pytest.raises(exactsym.InputError, match=r"instruction 1.*qubit 1.*unknown gate"):
        exactsym.decouple(circuit("ab", wait(1), ({"name": "mystery"}, "b"), wait(1)))
