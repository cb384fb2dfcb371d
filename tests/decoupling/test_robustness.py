"""Imperfect pulses, against unitaries in floating point."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.decoupling.floats import PAULI, equatorial, on, operator
from tests.decoupling.support import decoupled, program

PULSES = st.tuples(st.sampled_from([180, -180, 90, 60]), st.sampled_from([0, 90, 30]))


@pytest.mark.parametrize(
    ("name", "error"),
    [("CPMG", {"X0": 2}), ("XY4", {}), ("XY8", {}), ("KDD", {}), ("UR6", {}), ("UDD4", {"X0": 4})],
)
def test_flip_errors_of_named_sequences(name, error):
    result = decoupled(name, robust="flip")
    assert (result.flip_error, result.verdict) == (error, "refuted" if error else "certified")


@settings(max_examples=15)
@given(st.lists(PULSES, min_size=1, max_size=5))
def test_the_flip_error_is_the_derivative_of_the_product(pulses):
    def product(excess):
        turns = [equatorial(np.radians(angle) * (1 + excess), np.radians(phase)) for angle, phase in pulses]
        return np.linalg.multi_dot([PAULI["I"], *reversed(turns)])

    derivative = product(0).conj().T @ (product(1e-6) - product(-1e-6)) / 2e-6
    result = decoupled(
        [1, *(x for angle, phase in pulses for x in (f"R({angle}, {phase})", 1))], robust="flip"
    )
    assert np.allclose(-0.5j * np.pi * operator(result.flip_error, 1), derivative, atol=1e-6)


def test_turns_about_z_that_take_no_time_have_no_error():
    y = "rz(-pi/2) x rz(pi/2)"
    assert decoupled(program(f"1 x 2 {y} 2 x 2 {y} 1"), robust="flip").verdict == "certified"
    assert decoupled(program("1 z 2 z 1"), robust="flip", duration="z=1dt").flip_error == {"Z0": 2}


def test_square_pulses_leave_terms_over_pi():
    result = decoupled(program("4 rx(pi) 8 rx(-pi) 4"), robust="width", duration="rx=2dt")
    assert result.average["Z0"] == {"Y0": sympy.Rational(2, 5) / sympy.pi}
    assert result["average"]["Z0"] == {"Y0": "2/5/pi"}
    for tolerance, verdict in (("0.1273", "refuted"), ("0.1274", "certified")):
        options = {"robust": "width", "duration": "rx=2dt", "tolerance": tolerance}
        assert decoupled(program("4 rx(pi) 8 rx(-pi) 4"), **options).verdict == verdict


def test_square_pulses_need_their_lengths():
    result = decoupled(program("4 x 8 x 4"), robust="flip,width", drift="Z0")
    assert (result.verdict, "--duration x=" in result["unjudged"]["Z0"]) == ("unknown", True)
    assert decoupled(program("4 x 8 x 4"), robust="width", duration="x=0dt").verdict == "certified"


def test_pulses_that_overlap_at_very_fine_angles_are_unknown():
    result = decoupled(
        program("400 x 800 x 400", "401 x 800 x 399"),
        drift="Z0 Z1",
        robust="width",
        duration="x 0=211,x 1=223",
    )
    assert (result.verdict, "overlap in part" in result["unjudged"]["Z0 Z1"]) == ("unknown", True)


LANE = st.lists(st.tuples(st.integers(0, 3), PULSES), min_size=1, max_size=2)


@settings(max_examples=10)
@given(LANE, LANE, st.sampled_from(["Z0", "X1", "Z0 Z1", "X0 Y1"]))
def test_square_pulses_agree_with_small_steps(first, second, term):
    widths, end, texts, drives = (2, 3), 14, [], []
    for width, lane in zip(widths, (first, second), strict=True):
        now, words = 0, []
        for wait, (angle, phase) in lane:
            words += [str(wait), f"r({angle}*pi/180,{phase}*pi/180)"]
            drives.append((len(texts), now + wait, width, angle, phase))
            now += wait + width
        texts.append(" ".join([*words, str(end - now)]))
    result = decoupled(program(*texts), drift=term, robust="width", duration="r 0=2dt,r 1=3dt")

    nodes, weights = np.polynomial.legendre.leggauss(6)
    total = 0
    for time, weight in (
        (t + (x + 1) / 2, w / 2) for t in range(end) for x, w in zip(nodes, weights, strict=True)
    ):
        frame = np.eye(4)
        for qubit, start, width, angle, phase in drives:
            done = np.clip((time - start) / width, 0, 1)
            frame = on(qubit, equatorial(np.radians(angle) * done, np.radians(phase)), 2) @ frame
        total = total + weight / end * frame.conj().T @ operator({term: Fraction(1)}, 2) @ frame
    assert np.allclose(operator(result.average[term], 2), total, atol=1e-7)
