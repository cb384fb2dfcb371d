import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsym
from exactsym.analyses.decoupling.reals import ZERO, cosine, real_text
from exactsym.checker.audit import Allowance
from exactsym.checker.pulses.cosines import Arithmetic
from tests.decoupling.support import decoupled, program, qasm3
from tests.support import EXAMPLES, changed, fields, resealed

ECHO = "delay[1dt] q[{0}]; x q[{0}]; delay[{1}dt] q[{0}]; x q[{0}]; delay[1dt] q[{0}];"
SOURCES = {
    "certified": (EXAMPLES / "xy4.toml", {}),
    "irrational": ("UR6", {"drift": "X0"}),
    "not cyclic": ([1, "X90", 2], {}),
    "unknown": (qasm3(f"h q[1]; {ECHO.format(0, 2)} {ECHO.format(1, 2)}"), {"drift": "Z0,Z0 Z1"}),
    "overlaps": (program("1 x 2 x 1 | 3", "h 1 x 2 x 1 |"), {"drift": "Z0 Z1", "duration": "x=0,h=2"}),
    "open": (program("1 x 2 x 1 |", "h |"), {}),
    "doubt": (program("4 x 4 u(1,2,3)"), {}),
    "flip": ("CPMG", {"robust": "flip"}),
    "width": (program("4 rx(pi) 8 rx(-pi) 4"), {"robust": "flip,width", "duration": "rx=2"}),
    "changed": (program("1 x 2 x 1 x"), {"original": program("4")}),
    "measured": (program("measure 1 x 2 x 1"), {"original": program("measure")}),
    "whole": (program("1 x 2 x 1 | 3"), {"whole": True}),
    "two windows": (qasm3(ECHO.format(0, 2) + "barrier q;" + ECHO.format(0, 9)), {}),
    "levels": (EXAMPLES / "concatenated.toml", {}),
    "group": (EXAMPLES / "collective.toml", {}),
    "euler": ({"group": "Pauli1", "sequence": "Euler"}, {}),
}


# The input, the claim, and prose.
NOT_FIGURES = {"notes", "sequence", "proof", "tolerance", "whole", "robust", "unjudged"}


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
    stated = {key: data[key] for key in data.keys() - NOT_FIGURES}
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
    for name in SOURCES.keys() - {"certified", "euler"}:
        source, options = SOURCES[name]
        assert not forged(exactsym.decouple(source, **options).to_dict(), *certified).valid
    unknown = exactsym.decouple(SOURCES["unknown"][0], drift="Z0 Z1").to_dict()
    assert not forged(unknown, *certified, ("unjudged", {}), (("average", "Z0 Z1"), {})).valid
    worst = exactsym.decouple(SOURCES["two windows"][0]).to_dict()
    assert not forged(worst, *certified, ("average.Z0", {})).valid
    empty = exactsym.decouple(qasm3("delay[1dt] q;")).to_dict()
    assert not forged(empty, *certified).valid
    assert not forged(exactsym.decouple("XY4").to_dict(), ("drift", [])).valid


def made(name):
    source, options = SOURCES[name]
    return exactsym.decouple(source, **options).to_dict()


CERTIFIED = [("verdict", "certified"), ("witness", None), ("unjudged", {})]
LANE = ("sequence", "lanes", 0)


def test_a_failing_overlap_cannot_be_left_out():
    data = made("overlaps")
    reports = [
        {**w, "average": {t: x for t, x in w["average"].items() if " " not in t}} for w in data["windows"]
    ]
    hidden = [*CERTIFIED, ("overlaps", []), ("windows", reports), (("average", "Z0 Z1"), {})]
    assert not forged(data, *hidden).valid
    assert not forged(data, *hidden, ("no_overlap", ["Z0 Z1"])).valid


def test_a_window_cannot_be_left_out_or_cut_short():
    data = made("two windows")
    good, bad = data["sequence"]["lanes"][0]["stretches"]
    first_only = [("windows", data["windows"][:1]), ("sequence.windows", data["sequence"]["windows"][:1])]
    waits = [{**bad, "steps": [k, k + 1]} for k in range(*bad["steps"], 2)]
    for stretches, problem in (([good], "in no stretch"), ([good, *waits], "in no window")):
        result = forged(data, *CERTIFIED, *first_only, ("average.Z0", {}), ((*LANE, "stretches"), stretches))
        assert problem in result.reason
    late = exactsym.decouple(program("1 x 2 x 1 |", "40 |"), duration="x=0").to_dict()
    (window,) = late["sequence"]["lanes"][0]["stretches"]
    parted = [{**window, "steps": [0, 5]}, {**window, "steps": [5, 6]}]
    assert "leaves out a wait" in forged(late, ((*LANE, "stretches"), parted)).reason


def test_an_unsure_wait_neither_certifies_nor_refutes():
    assert not forged(made("open"), *CERTIFIED, ("average.Z0", {})).valid
    data = exactsym.decouple(program("1 x 9 x 1 |", "h |")).to_dict()
    witness = {**made("two windows")["witness"], "places": ["lines 4 to 9"], "start": "0"}
    left = data["windows"][0]["average"]["Z0"]
    assert (
        "average" in forged(data, ("verdict", "refuted"), ("witness", witness), ("average.Z0", left)).reason
    )


def test_a_stronger_claim_cannot_be_stated_over_a_weaker_proof():
    wide = exactsym.decouple(SOURCES["width"][0], duration="rx=2").to_dict()
    bare = exactsym.decouple(SOURCES["whole"][0]).to_dict()
    assert [data["verdict"] for data in (wide, bare)] == ["certified"] * 2
    assert not forged(wide, ("robust", ["width"])).valid
    assert not forged(bare, ("whole", True)).valid
    assert not forged(bare, ("coverage", "1")).valid
    assert not forged(exactsym.decouple("CPMG").to_dict(), ("robust", ["flip"])).valid
    assert not forged(exactsym.decouple("CPMG").to_dict(), ("robust", ["width"])).valid


def test_a_change_to_the_algorithm_cannot_be_hidden():
    data = made("changed")
    kept = [*CERTIFIED, ("unchanged", True), ("cyclic", True), (("windows", 0, "cyclic"), True)]
    assert "unchanged is wrong" in forged(data, *kept).reason
    assert "precision" in forged(data, *kept, ("sequence.original.within", "4")).reason


def test_the_tolerance_that_passes_must_pass():
    data = exactsym.decouple(program("160 x 336 x 160"), grid=16).to_dict()
    assert forged(data, ("witness.passes_with", "1/41")).valid
    assert "does not pass" in forged(data, ("witness.passes_with", "1/42")).reason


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
