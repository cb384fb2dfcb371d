from fractions import Fraction
from math import pi, sin

import pytest

import exactsym
from exactsym.analyses.decoupling.reals import from_real_text, nearby
from tests.decoupling.support import decoupled

DIPOLAR = "2 Z0 Z1 - X0 X1 - Y0 Y1"


def pulses_of(name):
    return exactsym.decouple(name)["sequence"]["windows"][0]["pulses"]


def spelling(name):
    return " ".join("".join(pulse) for _, pulse in pulses_of(name))


@pytest.mark.parametrize("name", ["XY4", "XY8", "xy-16", "KDD", "CDD1", "CDD3", "Euler(X, Y)", "Euler(H, S)"])
def test_universal_sequences_cancel_every_axis(name):
    assert decoupled(name, drift="X0,Y0,Z0").verdict == "certified"


@pytest.mark.parametrize(
    "name", ["Hahn", "CPMG", "CPMG5", "UDD1", "UDD6", "UDD7", "UDD14", "Walsh1", "Walsh13", "UR4"]
)
def test_pulses_about_x_cancel_z_and_leave_x(name):
    result = decoupled(name)
    assert (result.verdict, result.average["X0"]) == ("certified", {"X0": 1})


@pytest.mark.parametrize("count", range(4, 22, 2))
def test_universally_robust_sequences_are_cyclic(count):
    assert decoupled(f"UR{count}").verdict == "certified"


def test_the_pulses_are_the_published_ones():
    assert spelling("XY16") == "X Y X Y Y X Y X -X -Y -X -Y -Y -X -Y -X"
    assert spelling("UR6") == "X R(180, 120) X X R(180, 120) X"
    assert spelling("UR8") == "X Y -Y -X -X -Y Y X"
    assert spelling("KDD") == " ".join(["R(180, 30) X Y X R(180, 30) R(180, 120) Y -X Y R(180, 120)"] * 2)
    assert spelling("CDD2") == "X Y X YX X Y X YY X Y X YX X Y X YY"
    times = [float(nearby(from_real_text(time))) for time, _ in pulses_of("UDD8")]
    assert times == pytest.approx([sin(pi * j / 18) ** 2 for j in range(1, 9)])


@pytest.mark.parametrize("order", range(1, 20))
def test_walsh_sequences_switch_with_a_product_of_rademacher_functions(order):
    times = [Fraction(time) for time, _ in pulses_of(f"Walsh{order}")]
    for x in (Fraction(2 * k + 1, 64) for k in range(32)):
        negative = sum(sin(2**j * pi * x) < 0 for j in range(1, 6) if order >> (j - 1) & 1)
        assert sum(time < x for time in times) % 2 == negative % 2


def test_an_eulerian_cycle_uses_each_edge_of_the_cayley_graph_once():
    element, edges = 0, []
    for pulse in spelling("Euler(X, Y)").split():
        edges.append((element, pulse))
        element ^= {"X": 1, "Y": 2}[pulse]
    assert (element, len(edges), len(set(edges))) == (0, 8, 8)
    with pytest.raises(exactsym.LimitError, match="infinite"):
        exactsym.decouple("Euler(H, T)")


@pytest.mark.parametrize(("name", "squared"), [("WAHUHA", Fraction(1, 3)), ("MREV-8", Fraction(2, 9))])
def test_solid_echoes_cancel_the_dipolar_term_and_scale_the_chemical_shift(name, squared):
    result = decoupled({"sequence": {"0-1": name}, "drift": [DIPOLAR]})
    assert result.verdict == "certified"
    assert sum(coefficient**2 for coefficient in result.average["Z0"].values()) == squared


def test_a_name_is_stretched_to_the_other_timelines():
    result = decoupled({"sequence": {"0": "UDD4", "1": ["sqrt(2)", "X", "sqrt(2)", "X"]}}, drift="Z0 Z1,Z1")
    assert result.verdict == "certified"
    assert result["windows"][0]["duration"] == "2*sqrt(2)"
