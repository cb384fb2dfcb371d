import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsym
from exactsym.analyses.decoupling.reals import ZERO, cosine, real_text
from exactsym.checker.audit import Allowance
from exactsym.checker.pulses.cosines import Arithmetic
from tests.decoupling.support import decoupled, qasm3
from tests.support import EXAMPLES, changed, fields, resealed

ECHO = "delay[1dt] q[{0}]; x q[{0}]; delay[{1}dt] q[{0}]; x q[{0}]; delay[1dt] q[{0}];"
SOURCES = {
    "certified": (EXAMPLES / "xy4.toml", {}),
    "irrational": ("UR6", {"drift": "X0"}),
    "not cyclic": ([1, "X90", 2], {}),
    "unknown": (qasm3(ECHO.format(0, 2)), {"drift": "Z0,Z0 Z1"}),
    "two windows": (qasm3(ECHO.format(0, 2) + "barrier q;" + ECHO.format(0, 3)), {}),
    "levels": (EXAMPLES / "concatenated.toml", {}),
    "group": (EXAMPLES / "collective.toml", {}),
    "euler": ({"group": "Pauli1", "sequence": "Euler"}, {}),
}


def falsified(value):
    if value is None:
        return [True, {}, [], "1"]
    if isinstance(value, bool):
        return [not value, int(value), None]
    if isinstance(value, dict | list):
        return [{"Z0": "1/7"}, {"Z0": "0"}, None, [{}]]
    return (
        [value + 1] if isinstance(value, int) else ["1/7", "Z0 Z9", None, "certified", "refuted", "unknown"]
    )


@pytest.mark.parametrize("name", SOURCES)
def test_no_stated_field_can_be_changed(name):
    source, options = SOURCES[name]
    data = decoupled(source, **options).to_dict()
    stated = {key: data[key] for key in data.keys() - {"notes", "sequence", "proof", "tolerance", "unjudged"}}
    empty = [(("average", term), {}) for term, average in data["average"].items() if average == {}]
    for path, value in [*fields(stated, into_lists=True), *empty]:
        for false in falsified(value) if path != ("witness", "text") else []:
            if false != value or type(false) is not type(value):
                assert not exactsym.verify(resealed(changed(data, path, false))), (path, false)


def forged(data, *changes):
    for path, value in changes:
        data = changed(data, path, value)
    return exactsym.verify(resealed(data))


def test_forged_certifications_are_rejected():
    certified = [("verdict", "certified"), ("witness", None)]
    for name in ("irrational", "not cyclic", "unknown", "two windows", "levels", "group"):
        source, options = SOURCES[name]
        assert not forged(exactsym.decouple(source, **options).to_dict(), *certified).valid
    unknown = exactsym.decouple(SOURCES["unknown"][0], drift="Z0 Z1").to_dict()
    assert not forged(unknown, *certified, ("unjudged", {}), (("average", "Z0 Z1"), {})).valid
    worst = exactsym.decouple(SOURCES["two windows"][0]).to_dict()
    assert not forged(worst, *certified, ("average.Z0", {})).valid
    empty = exactsym.decouple(qasm3("delay[1dt] q;")).to_dict()
    assert not forged(empty, *certified).valid
    assert not forged(exactsym.decouple("XY4").to_dict(), ("drift", [])).valid


def test_a_negative_wait_cannot_balance_a_sum():
    # Waits of 3, 2 and -1 would cancel Z.
    times = ("sequence", "windows", 0, "pulses")
    data = exactsym.decouple([1, "X", 2, "X", 1]).to_dict()
    assert "end" in forged(data, (times, [["3", ["X"]], ["5", ["X"]]])).reason
    assert "negative" in forged(data, (times, [["-1", ["X"]], ["1", ["X"]]])).reason


COSINES = st.lists(
    st.tuples(st.integers(-3, 3), st.sampled_from([0, 12, 15, 30, 36, 45, 60, 72, 108, 120])), max_size=5
)


@given(COSINES, COSINES)
def test_the_checkers_numbers_agree_with_the_provers(first, second):
    numbers = Arithmetic(Allowance(10**9))
    a, b = (sum((c * cosine(Fraction(angle)) for c, angle in parts), ZERO) for parts in (first, second))
    left, right = numbers.read(real_text(a)), numbers.read(real_text(b))
    assert numbers.times(left, right) == numbers.read(real_text(a * b))
    value = sum(c * math.cos(math.radians(angle)) for c, angle in first)
    assert numbers.sign(left) == (value > 1e-9) - (value < -1e-9)
