"""Rounding hides no fault, and `verify` holds a certificate to what its caller asks."""

import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.api.comparison import keywords
from exactsym.cli.main import main
from exactsym.schedules.matrix_step import matrix_step
from tests.support import changed, resealed

# How a matrix is kept, and the default precision for that.
STORAGES = {"f8": 1e-12, "f4": 1e-6, "f2": 1e-3, "%.6f": 1e-6, "%g": 1e-6, "%.8f": 1e-6}
storages, seeds = st.sampled_from(list(STORAGES)), st.integers(0, 10**6)
few = settings(max_examples=40)
WEAK_LINK = [["0.999997", "0.000003"], ["0.0000011", "0.9999989"]]
ECHO = {"sequence": {"0": ["1/10", "X", "1/10", "X", "8/10"]}}


def kept(matrix, storage):
    if matrix.ndim == 3:
        return [kept(each, storage) for each in matrix]
    return [[storage % x for x in row] for row in matrix] if "%" in storage else matrix.astype(storage)


def load(matrix, **options):
    stack = matrix if np.ndim(matrix) == 3 else [matrix]
    return exactsym.load({"step": [{"matrix": each} for each in stack]}, **options)


def dense(step):
    return np.array([[dict(row).get(j, Fraction(0)) for j in range(len(step.matrix))] for row in step.matrix])


def is_fair(schedule):
    return all({*dense(step).sum(0), *dense(step).sum(1)} == {1} for step in schedule.steps)


def ring(size, weight=1 / 3):
    shift = np.roll(np.eye(size), 1, axis=0)
    return (1 - 2 * weight) * np.eye(size) + weight * (shift + shift.T)


def sound(size, chance):
    """A mixture of permutations, with a cycle through all the nodes."""
    orders = [np.arange(size), np.roll(np.arange(size), 1), *(chance.permutation(size) for _ in range(3))]
    return sum(w * np.eye(size)[order] for w, order in zip(chance.dirichlet([9] * 5), orders, strict=True))


def bias(stack):
    """The naive way: the left eigenvector of the stored period, with each row's rest on its diagonal."""
    period = np.eye(len(stack[0]))
    for matrix in (np.array(each, dtype=float) for each in stack):
        period = (matrix + np.diag(1 - matrix.sum(1))) @ period
    links = period - np.diag(np.diag(period))
    flow = (links - np.diag(links.sum(1))).T
    weights = np.linalg.solve([*flow[:-1], np.ones(len(period))], np.eye(len(period))[-1])
    return abs(weights * len(period) - 1).max()


@few
@given(st.integers(1, 4), storages, seeds, st.booleans())
def test_an_uneven_weak_link_is_never_certified(half, storage, seed, as_period):
    chance = np.random.default_rng(seed)
    matrix = np.kron(np.eye(2), sound(half, chance))
    forth = STORAGES[storage] * chance.uniform(1, 6)
    link = np.eye(2 * half)
    for (i, j), weight in (((0, half), forth), ((half, 0), forth * chance.uniform(0.3, 0.9))):
        link[i, j], link[i, i] = weight, 1 - weight
    stack = kept(np.array([matrix, link] if as_period else [matrix + link - np.eye(2 * half)]), storage)
    if bias(stack) > 0.02:
        assert exactsym.certify(load(stack)).verdict != "certified"


@few
@given(st.integers(10, 20), storages, st.sampled_from([-0.9, 0.9]))
def test_a_leak_past_the_last_digits_is_never_mended(size, storage, share):
    """Each entry is off by less than the precision, and each sum by more than rounding explains."""
    matrix = kept(np.full((size, size), 1 / size + share * STORAGES[storage]), storage)
    entry = matrix[0][0]
    unit = 10.0 ** -max(6, len(entry) - 2) if "%" in storage else float(np.spacing(entry))
    if abs(size * float(entry) - 1) > 1.001 * (STORAGES[storage] + size * unit / 2):
        assert not is_fair(load(matrix))


@few
@given(st.integers(2, 12), storages, seeds, st.integers(1, 3), st.booleans())
def test_sound_matrices_pass_however_they_were_rounded(size, storage, seed, period, symmetric):
    chance = np.random.default_rng(seed)
    stack = np.array([sound(size, chance) for _ in range(period)])
    stack = (stack + stack.transpose(0, 2, 1)) / 2 if symmetric else stack
    assert is_fair(load(kept(stack, storage)))


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("size, weight", [(300, 1 / 3), (150, 0.2718281828), (7, 0.51)])
def test_slow_rings_and_negative_weights_pass(storage, size, weight):
    assert is_fair(load(kept(ring(size, weight), storage)))


def test_small_weights_in_float16_are_no_dust():
    matrix = np.random.default_rng(0).random((30, 30)) ** 3
    for _ in range(200):
        matrix /= matrix.sum(0)
        matrix /= matrix.sum(1, keepdims=True)
    schedule = load(matrix.astype("f2"))
    assert is_fair(schedule) and schedule.rounding.dust < (matrix < 1e-3).sum() / 4


def test_the_noise_of_a_solver_passes():
    noisy = ring(12, 0.3) + np.random.default_rng(1).normal(0, 2e-8, (12, 12))
    schedule = load(kept(noisy, "%.12f"))
    assert is_fair(schedule) and schedule.rounding.dust == 108


def test_a_fair_order_of_one_way_matrices_passes():
    chance = np.random.default_rng(2)
    table = {"order": "fair", "window": 4, "step": [{"matrix": sound(5, chance)} for _ in range(2)]}
    assert is_fair(exactsym.load(table))


def test_a_weak_link_is_judged_as_written_unless_the_user_says_otherwise():
    certificate = exactsym.certify(load(WEAK_LINK))
    assert (certificate.witness["limit"], certificate.rounding) == (["11/41", "30/41"], None)
    assert any('precision="1e-6"' in note for note in certificate.notes)
    assert exactsym.certify(load(WEAK_LINK, precision="1e-6")).verdict == "certified"


def test_a_link_below_the_precision_is_no_dust_if_the_sums_count_it():
    matrix = [["0.9999995", "0.0000005"], ["0.0000002", "0.9999998"]]
    assert exactsym.certify(load(matrix)).witness["limit"] == ["2/7", "5/7"]


def test_an_off_by_one_in_float16():
    schedule = load(np.full((33, 33), 1 / 32, "f2"))
    assert schedule.rounding is None and any('precision="1e-3"' in note for note in schedule.notes)


@pytest.mark.parametrize("weight", [0.5, 0.6, 2 / 3])
def test_rounding_keeps_the_real_fault_of_a_ring_that_overshoots(weight):
    assert is_fair(load(ring(6, weight))) and exactsym.certify(ring(6, weight)).verdict == "refuted"


def test_rounding_does_not_tame_an_eigenvalue_past_minus_one():
    matrix = [["-0.0000004", "1.0000003"], ["1.0000003", "0.0000001"]]
    assert exactsym.certify(load(matrix)).verdict != "certified"


def test_rounding_is_a_field_that_the_gate_recomputes():
    matrix = [["0.3333333", "0.6666667"], ["0.6666667", "0.3333334"]]
    certificate = exactsym.certify(load(matrix))
    stated = {"entries": 4, "dust": 0, "largest_change": "1/15000000", "step": "1", "row": 2, "column": 2}
    assert certificate["rounding"] == stated and certificate.rounding.largest_change == Fraction(1, 15000000)
    forged = resealed({**certificate.to_dict(), "rounding": None, "notes": []})
    assert exactsym.verify(forged, schedule=load(matrix)).to_dict()["rounding"] == stated
    report = exactsym.report(forged).to_markdown()
    assert "cannot show how its source was rounded" in report and "Nothing was rounded" not in report
    for name, false in (("dust", 5), ("row", 3), ("largest_change", "0"), ("entries", "4")):
        assert not exactsym.verify(resealed(changed(certificate.to_dict(), f"rounding.{name}", false))).valid


@settings(max_examples=15)
@given(st.integers(2, 5), st.sampled_from(["f8", "f4"]), seeds)
def test_the_gate_survives_the_last_bit_and_sees_a_real_change(size, storage, seed):
    chance = np.random.default_rng(seed)
    matrix = sound(size, chance).astype(storage)
    certificate = exactsym.certify(matrix)
    again = np.where(matrix > 0, np.nextafter(matrix, chance.choice([0, 1], matrix.shape).astype(storage)), 0)
    assert exactsym.verify(certificate, schedule=again, strict=True)
    share = 100 * STORAGES[storage]
    other = ((1 - share) * matrix + share * np.eye(size)).astype(storage)
    assert "step 1 differs, by" in exactsym.verify(certificate, schedule=other).reason


def test_a_certificate_cannot_choose_its_rounding():
    evened = exactsym.certify(load(WEAK_LINK, precision="1e-6"))
    source = {"step": [{"matrix": WEAK_LINK}]}
    assert 'precision="1/1000000"' in exactsym.verify(evened, schedule=source).reason
    assert exactsym.verify(evened, schedule=source, precision="1e-6", strict=True)
    unmarked = resealed(changed(evened.to_dict(), "schedule.read_with", {}))
    assert not exactsym.verify(unmarked, schedule=source).valid


def test_a_certificate_cannot_add_a_link_or_move_a_fraction():
    swap = exactsym.certify(load([["1e-7", "0.9999999"], ["0.9999999", "1e-7"]]))
    assert swap and not exactsym.verify(swap, schedule=load([["0.0", "1.0"], ["1.0", "0.0"]])).valid
    halves = exactsym.certify(load([["0.5000001", "0.4999999"], ["0.4999999", "0.5000001"]]))
    assert not exactsym.verify(halves, schedule=load([["1/2", "1/2"], ["1/2", "1/2"]])).valid


def test_a_certificate_cannot_choose_its_lift():
    source = load(np.full((3, 3), 1 / 3), claim="assumption")
    cycle = exactsym.Schedule("S3", [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}]).steps[0]
    own = matrix_step(source.steps[0].matrix, source.group, [])
    assert cycle.factors != own.factors
    other = source.replace(steps=[type(own)(cycle.factors, own.matrix)])
    nudged = np.nextafter(np.full((3, 3), 1 / 3), 1)
    for schedule in (source, load(nudged, claim="assumption")):
        assert not exactsym.verify(exactsym.certify(other), schedule=schedule).valid


def test_a_strict_gate_repeats_no_flag():
    graph = nx.cycle_graph(5)
    certificate = exactsym.certify(graph, protocol="laplacian", alpha="1/4")
    assert exactsym.verify(certificate, schedule=graph).read_with == {"protocol": "laplacian", "alpha": "1/4"}
    assert exactsym.verify(certificate, schedule=graph, alpha="1/4").read_with == {"protocol": "laplacian"}
    refused = exactsym.verify(certificate, schedule=graph, strict=True, alpha="1/4")
    assert not refused.valid and "laplacian" in refused.reason
    assert exactsym.verify(certificate, schedule=graph, strict=True, protocol="laplacian", alpha="1/4")


def test_a_new_option_needs_no_code_in_the_gate():
    def reader(source, *, push_sum: bool = False, registers: int | None = None, loss=None):
        return source, push_sum, registers, loss

    recorded = {"push_sum": "true", "registers": "2", "loss": "1/10"}
    values = {name: read(recorded[name]) for name, read in keywords(reader).items()}
    assert values == {"push_sum": True, "registers": 2, "loss": "1/10"}


def test_a_strict_gate_repeats_no_drift_or_tolerance():
    certificate = exactsym.decouple(ECHO, drift="X0", tolerance=1)
    assert exactsym.verify(certificate, schedule=ECHO).read_with == {"drift": "X0", "tolerance": "1"}
    assert "Z0" in exactsym.verify(certificate, schedule=ECHO, strict=True, tolerance=1).reason
    assert "tolerance" in exactsym.verify(certificate, schedule=ECHO, strict=True, drift="X0").reason
    assert not exactsym.verify(certificate, schedule=ECHO, tolerance="1/2").valid
    assert exactsym.verify(certificate, schedule=ECHO, strict=True, drift="X0", tolerance=1)


def test_a_gate_demands_failures():
    graph = nx.cycle_graph(4)
    plain, one, two = (exactsym.certify(graph, failures=count) for count in (None, 1, 2))
    assert [exactsym.verify(each, failures=1).exit_status for each in (plain, one, two)] == [2, 0, 2]
    assert [exactsym.verify(each, failures=2).exit_status for each in (plain, one, two)] == [2, 2, 1]
    assert exactsym.verify(exactsym.certify(nx.complete_graph(4), failures=2), failures=1)


def test_the_command_prints_what_it_repeats(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    circuit = "OPENQASM 3; qubit q; delay[1us] q; x q; delay[2us] q; x q; delay[1us] q;"
    (tmp_path / "echo.qasm").write_text(circuit)
    main(["decouple", "echo.qasm", "--duration", "x=0ns", "-o", "c.json"])
    gate = ["verify", "c.json", "--schedule", "echo.qasm"]
    capsys.readouterr()
    assert main([*gate, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["read_with"].keys() == {"durations", "drift"}
    assert main(gate) == 0 and "--duration x=0" in capsys.readouterr().out
    assert main([*gate, "--strict", "--duration", "x=0ns"]) == 0
    assert main(["verify", "c.json", "--strict"]) == 2
