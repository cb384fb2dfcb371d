import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from tests.decoupling.floats import FIXED, PAULI, turn
from tests.decoupling.support import decoupled, echo, program, qasm3, spans


def against(padded, plain, **options):
    return decoupled(program(padded), original=program(plain), **options)


@pytest.mark.parametrize(
    ("padded", "plain", "pulses"),
    [
        ("x 1 x 2 x 1 x", "x x", [2]),
        ("2 x 2 x x", "x", [2]),
        ("1 x 2 x 1 x 2 x 4 x 2", "4 x 8", [2, 2]),
        ("1 x 2 x 1 | rz(0.3) 2 y 4 y 2", "| rz(0.3)", [2, 2]),
        ("4 x 4 u(pi-0.3,0.2-pi,-0.1)", "u(0.3,0.2,0.1)", [1]),
        ("1 x 2 x 1 mystery 1 x 2 x 1", "mystery", [2, 2]),
    ],
)
def test_what_was_added_is_the_pulses(padded, plain, pulses):
    result = against(padded, plain)
    assert (result.verdict, result.unchanged, result.cyclic) == ("certified", True, True)
    assert [len(window["pulses"]) for window in result["sequence"]["windows"]] == pulses


def test_the_algorithms_own_gates_are_no_pulses():
    result = against("1 x 2 x 1", "1 x 2 x 1")
    assert (result.verdict, spans(result), result.coverage) == ("unknown", [], 0)
    assert against("x 4 x", "").average["Z0"] == {"Z0": -1}


@pytest.mark.parametrize(
    ("padded", "plain"),
    [
        ("1 x 2 x 1 x", "4"),
        ("4 x 4 u(0.3,0.2,0.1)", "u(0.3,0.2,0.1)"),
        ("1 x 2 x 1 rz(0.30001)", "rz(0.3)"),
        ("1 x 2 reset x 1", "reset"),
        ("1 x 2 x 1", "reset"),
        ("1 x 2 x 1 mystery(1)", "mystery(2)"),
    ],
)
def test_a_changed_algorithm_is_refuted(padded, plain):
    result = against(padded, plain)
    assert (result.witness["kind"], result.unchanged) == ("changed", False)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("cx q[0], q[1];", "cx q[1], q[0];"),
        ("crz(0.5) q[0], q[1];", "crz(0.6) q[0], q[1];"),
        ("ctrl @ x q[0], q[1];", "negctrl @ x q[0], q[1];"),
        ("inv @ cs q[0], q[1];", "cs q[0], q[1];"),
        ("c[0] = measure q[0];", "c[1] = measure q[0];"),
        ("if (c[0]) x q[1];", "if (!c[0]) x q[1];"),
        ("if (c[0]) x q[1];", "if (c[0]) y q[1];"),
        ("gate g a, b { cx a, b; } g q[0], q[1];", "gate g a, b { cz a, b; } g q[0], q[1];"),
        ("input float s; input float t; rz(s) q[1];", "input float s; input float t; rz(t) q[1];"),
        (
            "input float s; gate g(a) r { rz(a) r; } g(s) q;",
            "input float s; gate g(a) r { rz(a) r; } g(-s) q;",
        ),
    ],
)
def test_every_operation_is_compared(ours, theirs):
    padded = qasm3(f"delay[1dt] q[0]; x q[0]; delay[1dt] q[0]; x q[0]; {ours}")
    assert decoupled(padded, original=qasm3(f"\n{ours}")).unchanged is True
    assert decoupled(padded, original=qasm3(theirs)).unchanged is False


def test_padding_may_bring_an_idle_qubit_into_a_branch():
    padded = qasm3(f"if (c[0]) {{ h q[0]; {echo(1)} }}")
    assert (
        decoupled(padded, original=qasm3("if (c[0]) { h q[0]; }"), duration="h=4dt,x=0dt").verdict
        == "certified"
    )


def test_pulses_after_the_last_measurement_are_caught():
    assert against("4 measure 1 x 2 x 1", "4 measure").witness["kind"] == "measured"
    assert against("measure 1 x 2 x 1 measure", "measure measure").verdict == "certified"


GATES = {"x": PAULI["X"], "y": PAULI["Y"], "h": FIXED["H"], "s": FIXED["S"], "rx(0.4)": turn(0.4, PAULI["X"])}
WORDS = st.lists(st.sampled_from(list(GATES)), max_size=3)


@settings(max_examples=25)
@given(WORDS, WORDS, WORDS, st.lists(st.sampled_from("xy"), min_size=1, max_size=4))
def test_unchanged_agrees_with_unitaries(before, after, other, pulses):
    def product(names):
        return np.linalg.multi_dot([PAULI["I"], PAULI["I"], *(GATES[name] for name in reversed(names))])

    for plain in (before + after, other):
        is_same = np.isclose(abs(np.trace(product(plain).conj().T @ product(before + pulses + after))), 2)
        padded = " ".join([*before, "1", " 2 ".join(pulses), "1", *after])
        assert against(padded, " ".join(plain)).unchanged == is_same


def test_a_gate_needs_the_original_and_the_same_one(tmp_path):
    padded, plain = program("1 x 2 x 1 h"), program("h")
    result = exactsym.decouple(padded, original=plain)
    assert exactsym.verify(result, schedule=padded, original=plain, strict=True)
    assert "original" in exactsym.verify(result, schedule=padded).reason
    assert not exactsym.verify(result, schedule=padded, original=program("x h"))
    assert not exactsym.verify(result, schedule=program("1 x 2 x 1 s"), original=plain)
    assert not exactsym.verify(exactsym.decouple(padded), schedule=padded, original=plain)
    with pytest.raises(exactsym.InputError, match="not a circuit"):
        exactsym.decouple(padded, original="XY4")
