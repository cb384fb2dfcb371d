"""Unitary designs: against the moments themselves in floats, and against forgeries."""

import itertools
import random
from fractions import Fraction
from functools import cache, reduce

import numpy as np
import pytest

import exactsym
from exactsym.cli.main import main
from exactsym.core.errors import InputError, LimitError
from exactsym.groups.catalog import read_group
from exactsym.groups.numbering import Numbering
from tests.actions import naive
from tests.support import allow, assert_every_claim_is_checked, changed, checked, resealed, verify_forged

TWIRL = {"uniform": ["e", "X0", "Y0", "Z0"]}
THIRDS = {"uniform": ["e", "H0 S0", "H0 S0 H0 S0"]}
TWELVE = {"group": "Clifford1", "step": [THIRDS, TWIRL]}
GOLDEN, SMALL = "(1+sqrt(5))/4", "(sqrt(5)-1)/4"
ICOSAHEDRAL = {
    "matrices": {
        "w": [["(1+i)/2", "(1+i)/2"], ["(i-1)/2", "(1-i)/2"]],
        "t": [[f"{GOLDEN}+i*{SMALL}", "1/2"], ["-1/2", f"{GOLDEN}-i*{SMALL}"]],
    }
}


def twirls(qubits):
    return [{"uniform": ["e", f"X{q}", f"Y{q}", f"Z{q}"]} for q in range(qubits)]


def whole(name):
    """The uniform law, as one draw for each level of a stabiliser chain."""
    return [{"uniform": level} for level in read_group(name).chain.transversals()]


def is_valid(certificate, **changes):
    return verify_forged(certificate.to_dict(), **changes).valid


@cache
def haar_moment(size, order):
    """The projection on the permutations of the factors."""
    identity = np.eye(size**order).reshape([size] * order + [-1])
    swaps = [identity.transpose([*g, order]).ravel() for g in itertools.permutations(range(order))]
    return np.linalg.pinv(swaps) @ swaps


def excess(schedule, matrix):
    """The squared distance from the Haar measure's moments."""

    def moment(g):
        power = reduce(np.kron, [matrix(g)] * schedule.design)
        return np.kron(power, power.conj())

    factors = [factor for step in schedule.prefix + schedule.steps for factor in step.factors]
    means = [sum(float(w) * moment(g) for g, w in factor.terms) for factor in reversed(factors)]
    haar = haar_moment(len(matrix(factors[0].support[0])), schedule.design)
    return np.linalg.norm(reduce(np.matmul, means) - haar) ** 2


def random_pass(group, chooser, extras):
    elements, steps = Numbering(group).elements, chooser.sample(extras, chooser.randint(0, len(extras)))
    for _ in range(chooser.randint(1, 2)):
        first, second = chooser.sample(elements, 2)
        steps.insert(chooser.randint(0, len(steps)), {first: Fraction(1, 3), second: Fraction(2, 3)})
    return steps


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(("name", "order"), [("Pauli2", 1), *(("Clifford1", k) for k in (1, 2, 3, 4))])
def test_gates_against_their_moments(name, order, listed, monkeypatch):
    group = read_group(name)
    extras = twirls(2) if name == "Pauli2" else [TWIRL, THIRDS, {"uniform": ["e", "S0"]}]
    if not listed:
        allow(monkeypatch, "FRAME_POTENTIAL", 1)
    for seed in range(8):
        schedule = exactsym.Schedule(group, random_pass(group, random.Random(seed), extras), design=order)
        found = checked(schedule, verdict_only=True)
        distance = excess(schedule, lambda g: naive.unitary(group.spell(g), group.qubits))
        assert found.is_design == (distance < 1e-12)
        assert not listed or float(found.frame_potential - found.least_potential) == pytest.approx(distance)


@pytest.mark.parametrize("table", [naive.QUATERNIONS, naive.OCTAGON])
def test_matrices_against_their_moments(table):
    group = read_group(table)
    given = {group.element(name): naive.floats(rows) for name, rows in table["matrices"].items()}
    matrices = naive.closure(given, np.eye(2))
    for seed, order in itertools.product(range(3), (1, 2)):
        schedule = exactsym.Schedule(
            group, random_pass(group, random.Random(seed), whole(table)), design=order
        )
        found, distance = checked(schedule, verdict_only=True), excess(schedule, matrices.get)
        assert found.is_design == (distance < 1e-12)
        potential = found.frame_potential
        assert potential is None or float(potential - found.least_potential) == pytest.approx(distance)


def test_the_icosahedral_group_is_a_5_design_and_no_more():
    source = {"group": ICOSAHEDRAL, "step": whole(ICOSAHEDRAL)}
    five, six = (checked(source, design=order, verdict_only=True) for order in (5, 6))
    assert five.is_design and (six.is_design, six.frame_potential, six.least_potential) == (False, 133, 132)
    assert "use a larger group" in six.witness["text"]


def test_each_operator_of_two_qubits_gets_its_haar_share():
    from exactsym.analyses.unitary import operators
    from exactsym.checker.unitary.operators import haar_share
    from exactsym.core import budgets

    schedule = exactsym.Schedule("Clifford2", whole("Clifford2"))
    factors = [step.factors[0] for step in schedule.steps]
    every = list(operators.every_operator(2, 3))
    assert [haar_share(each, 2) for each in every] == [operators.haar_share(each, 2) for each in every]
    budget = budgets.DESIGN_PROOF.start("the test")
    assert operators.first_survivor(schedule.group, factors, every[::3], False, budget) is None


def test_large_groups():
    def method(group, steps, order):
        found = checked({"group": group, "step": steps}, design=order, verdict_only=True)
        return found.verdict, found.design_method

    assert method("Pauli30", twirls(30), 1) == ("certified", "uniform")
    assert method("Pauli30", twirls(30), 2) == ("refuted", "group")
    assert method("Pauli30", [*twirls(29), {"uniform": ["e", "X0 Y29"]}], 1) == ("refuted", "operator")
    layers = [{"uniform": ["e", f"H{q}", f"S{q}", f"CX{q},{(q + 1) % 3}"]} for q in range(3)] * 4
    assert method("Clifford3", layers + twirls(3), 1) == ("certified", "operators")
    assert method("Clifford3", layers + twirls(3), 2) == ("refuted", "operator")


def test_steps_that_are_not_known():
    steps = [*whole("Clifford1"), {"unknown": True}]
    assert checked({"group": "Clifford1", "step": steps}, design=3).verdict == "certified"
    assert checked({"group": "Clifford1", "step": steps[1:]}, design=3).verdict == "unknown"
    choice = {"random": [{"probability": "1/4", "uniform": [gate]} for gate in TWIRL["uniform"]]}
    assert checked({"group": "Clifford1", "prefix": [choice], "step": [THIRDS]}, design=2).is_design


@pytest.mark.parametrize("order", [2, 3, 4])
def test_every_claim_is_checked(order):
    assert_every_claim_is_checked(checked(TWELVE, design=order))


def test_forgeries(monkeypatch):
    two, three, four = (checked(TWELVE, design=order) for order in (2, 3, 4))
    blank = {"unitary__frame_potential": None, "unitary__least_potential": None}
    assert is_valid(two, **blank) and not is_valid(two, schedule__design=3, **blank)
    for false in (three, four):
        assert not is_valid(false, schedule__design=2, **blank)
    claimed = {
        "verdict": "certified",
        "witness": None,
        "unitary__holds": True,
        "proof__unitary__hint": {"forward": True},
    }
    for method in ("potential", "operators", "uniform", "group"):
        assert not is_valid(three, unitary__method=method, **claimed)
    # The whole Clifford group gives every Pauli operator its mean, and is no 4-design.
    allow(monkeypatch, "FRAME_POTENTIAL", 1)
    uniform = checked({"group": "Clifford1", "step": whole("Clifford1")}, design=3)
    assert uniform.design_method == "uniform" and not is_valid(uniform, schedule__design=4, **blank)
    assert checked(TWELVE, design=2).design_method == "operators"
    # These have the traces of the quaternions, in a skew basis.
    skew = exactsym.Schedule(
        {"matrices": {"a": [["i", 0], [0, "-i"]], "b": [[0, 2], ["-1/2", 0]]}}, [TWIRL | {"uniform": ["e"]}]
    )
    honest = checked({"group": naive.QUATERNIONS, "step": [{"uniform": ["e"]}]}, design=1, verdict_only=True)
    data = changed(honest.to_dict(), "schedule.group", skew.normal_form()["group"])
    assert not exactsym.verify(resealed(data)).valid


def test_the_flag_the_key_and_the_gate(tmp_path, capsys):
    source, saved = tmp_path / "twelve.toml", tmp_path / "twelve.json"
    source.write_text(exactsym.show(TWELVE, design=2).text)
    assert "design = 2" in source.read_text()
    assert main(["certify", str(source), "-o", str(saved)]) == 0
    assert "is a unitary 2-design" in capsys.readouterr().out
    assert main(["verify", str(saved), "--schedule", str(source), "--strict"]) == 0
    assert main(["verify", str(saved), "--schedule", str(source), "--design", "3"]) == 2
    assert exactsym.certify(source, claim="uniform").verdict == "refuted"
    assert exactsym.certify(source, design=1).schedule.design == 1
    # A certificate of a weaker claim does not pass for the file's own.
    assert not exactsym.verify(exactsym.certify(source, design=1), schedule=source, strict=True)
    by_flag = exactsym.certify(TWELVE, design=2)
    assert exactsym.verify(by_flag, schedule=TWELVE, design=2, strict=True)
    assert "give design=2" in exactsym.verify(by_flag, schedule=TWELVE).reason
    exactsym.report(source, design=3, output=tmp_path / "report.md")
    assert "Follow one Pauli operator" in (tmp_path / "report.md").read_text()


@pytest.mark.parametrize(
    ("source", "options", "says"),
    [
        ({"group": "S3", "step": [{"gossip": [[1, 2]]}]}, {"design": 1}, "unitaries"),
        ({"group": naive.SKEW_HEXAGON, "step": [{"uniform": ["r"]}]}, {"design": 1}, "r is not unitary"),
        (TWELVE, {"design": 0}, "design"),
        (TWELVE, {"design": 21}, "20"),
        (TWELVE, {"claim": "design"}, "order k"),
        (TWELVE, {"design": 2, "claim": "uniform"}, "keep one"),
        (TWELVE, {"design": 2, "failures": 1}, "links"),
        ({**TWELVE, "time": "continuous"}, {"design": 2}, "one pass"),
    ],
)
def test_refusals(source, options, says):
    with pytest.raises((InputError, LimitError), match=says):
        exactsym.certify(source, **options)
