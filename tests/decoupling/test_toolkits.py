"""Circuits that Qiskit, Cirq and Stim really make, against averages worked out with NumPy."""

from fractions import Fraction
from functools import cache
from itertools import pairwise

import cirq
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit import Duration, Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import QFTGate, RXGate, RYGate, XGate, efficient_su2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford, Operator, Pauli, SparsePauliOp, random_clifford
from qiskit.transpiler import InstructionDurations, InstructionProperties, PassManager, passes

import exactsym
from exactsym.formats.pulses.stim_circuit import PULSES
from exactsym.groups.catalog import read_group
from tests.decoupling.floats import PAULI, gates, on, operator, toggled
from tests.decoupling.support import decoupled

EDGES = [(0, 1), (1, 2), (2, 3)]


@cache
def device():
    target = GenericBackendV2(4, coupling_map=[*EDGES, *(edge[::-1] for edge in EDGES)], seed=5).target
    lengths = {on: InstructionProperties(duration=each.duration) for on, each in target["x"].items()}
    target.add_instruction(RYGate(np.pi), lengths, name="ry")
    return target


@cache
def transpiled(name):
    circuit = QuantumCircuit(4)
    if name == "ghz":
        circuit.h(0)
        for edge in EDGES:
            circuit.cx(*edge)
    elif name == "qft":
        circuit.h(range(4))
        circuit.append(QFTGate(4), range(4))
    else:
        ansatz = efficient_su2(4, reps=2)
        circuit = ansatz.assign_parameters(np.random.default_rng(1).uniform(0, 6, ansatz.num_parameters))
    circuit.measure_all()
    return transpile(
        circuit, basis_gates=["rz", "sx", "x", "cx"], coupling_map=[[*e] for e in EDGES], seed_transpiler=3
    )


def padded_by(name, padding):
    pad = {
        "xx": lambda: passes.PadDynamicalDecoupling(target=device(), dd_sequence=[XGate()] * 2),
        "xy4": lambda: passes.PadDynamicalDecoupling(
            target=device(), dd_sequence=[XGate(), RYGate(np.pi)] * 2
        ),
        "context": lambda: passes.ContextAwareDynamicalDecoupling(target=device()),
    }[padding]()
    return PassManager([passes.ALAPScheduleAnalysis(target=device()), pad]).run(transpiled(name))


def scheduled(circuit):
    """Each qubit's operations, with their starts and ends."""
    lengths, clock, lanes = device().durations(), [0] * 4, [[] for _ in range(4)]
    for each in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in each.qubits]
        start = max(clock[qubit] for qubit in qubits)
        length = each.params[0] if each.name == "delay" else lengths.get(each.name, qubits)
        for qubit in qubits:
            lanes[qubit].append((start, start + length, each.operation))
            clock[qubit] = start + length
    return lanes


def idle_stretches(name, padded):
    """The gaps between the original's operations, each with the pulses that padding put there."""
    plain = PassManager([passes.ALAPScheduleAnalysis(target=device()), passes.PadDelay(target=device())])
    for ours, theirs in zip(scheduled(padded), scheduled(plain.run(transpiled(name))), strict=True):
        found = []
        for start, end, _ in (each for each in theirs if each[2].name == "delay"):
            inside = [(a, b, op) for a, b, op in ours if start <= a < b <= end and op.name != "delay"]
            pulses = [((a + b) / 2, Operator(op).data) for a, b, op in inside]
            if found and found[-1][1] == start and not (pulses or found[-1][2]):
                start = found.pop()[0]
            found.append((start, end, pulses))
        yield found


def worst(stretches, term, qubits):
    """The largest coefficient, over the overlaps that have a pulsed stretch."""
    combinations = [(a,) for a in stretches[qubits[0]]]
    if qubits[1:]:
        combinations = [(a, b) for (a,) in combinations for b in stretches[qubits[1]]]
    most, count = 0, len(qubits)
    for parts in combinations:
        start, end = max(part[0] for part in parts), min(part[1] for part in parts)
        if start < end and any(part[2] for part in parts):
            pulses = [
                (max(t - start, 0), on(k, u, count)) for k, p in enumerate(parts) for t, u in p[2] if t < end
            ]
            most = max(most, np.abs(toggled(pulses, end - start, operator({term: 1}, count))[0]).max())
    return most


@pytest.mark.parametrize("padding", ["xx", "xy4", "context"])
@pytest.mark.parametrize("name", ["ghz", "qft", "vqe"])
def test_qiskits_padding_on_its_own_device(name, padding):
    padded = padded_by(name, padding)
    result = decoupled(padded, target=device(), original=transpiled(name))
    stretches = list(idle_stretches(name, padded))
    assert (result.unchanged, result.cyclic, result["unjudged"]) == (True, True, {})
    assert {f"Z{a} Z{b}" for a, b in EDGES} < set(result.drift)
    for term in result.drift:
        qubits = [int(factor[1:]) for factor in term.split()]
        expected = worst(stretches, "Z0 Z1" if qubits[1:] else "Z0", qubits)
        assert float(max(map(abs, result.average[term].values()), default=0)) == pytest.approx(expected)
    idle = [(end - start, bool(pulses)) for lane in stretches for start, end, pulses in lane if start]
    assert result.coverage == Fraction(sum(t for t, is_pulsed in idle if is_pulsed), sum(t for t, _ in idle))

    # Its export says the same, with the recorded lengths and without the original.
    lengths = result["sequence"]["read_with"]["durations"]
    exported = exactsym.decouple(qasm3.dumps(padded), duration=lengths, coupling=EDGES)
    assert (exported["average"], exported.coverage) == (result["average"], result.coverage)


def test_without_its_lengths_a_padded_circuit_is_not_judged_wrongly():
    padded = padded_by("qft", "xx")
    assert decoupled(padded, coupling=EDGES, tolerance="0.01").verdict != "certified"
    result = decoupled(padded, tolerance="0.01")
    assert result.verdict == "unknown"
    assert all("--duration" in reason for reason in result["unjudged"].values())


def test_qiskits_rounding_comes_with_the_tolerance_that_passes():
    padded, drift = padded_by("qft", "xx"), ["Z0", "Z1", "Z2", "Z3"]
    enough = decoupled(padded, target=device(), drift=drift).witness["passes_with"]
    result = decoupled(padded, target=device(), drift=drift, tolerance=enough)
    assert result.verdict == "certified"
    assert exactsym.verify(result, schedule=qasm3.dumps(padded))
    assert exactsym.verify(
        result, schedule=padded, strict=True, target=device(), drift=drift, tolerance=enough
    )
    assert (
        "lacks"
        in exactsym.verify(result, schedule=padded, strict=True, target=device(), tolerance=enough).reason
    )


def test_qiskits_hahn_echo_is_closed_by_the_gate_that_absorbs_it():
    plain = QuantumCircuit(3)
    plain.cx(0, 1)
    plain.cx(1, 2)
    plain.u(0.3, 0.2, 0.1, 0)
    plain.cx(0, 1)
    lengths = InstructionDurations([("cx", None, 800), ("u", None, 40), ("x", None, 40)], dt=1e-9)
    pad = passes.PadDynamicalDecoupling(lengths, [XGate()])
    padded = PassManager([passes.ALAPScheduleAnalysis(lengths), pad]).run(plain.copy())
    assert decoupled(padded, target=lengths).verdict == "unknown"
    assert decoupled(padded, target=lengths, original=plain).verdict == "certified"


def test_qiskits_boxes_stretches_loops_and_parameters():
    circuit, angle = QuantumCircuit(2, 1), Parameter("angle")
    stretch = circuit.add_stretch("s")
    circuit.rz(angle, 0)
    with circuit.box(duration=400, unit="dt"):
        circuit.noop(1)
        with circuit.for_loop(range(2)):
            circuit.delay(expr.sub(expr.mul(stretch, 2), Duration.dt(5)), 0)
            circuit.append(RXGate(np.pi), [0])
            circuit.delay(expr.sub(expr.div(stretch, 0.5), Duration.dt(5)), 0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    result = decoupled(circuit, duration="rx=10dt", drift=SparsePauliOp(["IZ", "ZZ"], [1, -0.5]))
    assert (result.verdict, result.drift) == ("certified", ["Z0", "-1/2 Z0 Z1"])
    assert result["sequence"]["windows"][0]["pulses"] == [["100", ["X"]], ["300", ["X"]]]


def test_an_operator_keeps_the_terms_on_the_same_qubits_together():
    dipolar = SparsePauliOp(["ZZ", "XX", "YY", "II"], [2, -1, -1, 7])
    assert decoupled({"sequence": {"0-1": "WAHUHA"}}, drift=dipolar).verdict == "certified"
    with pytest.raises(exactsym.InputError, match="not a real number"):
        exactsym.decouple("XY4", drift=SparsePauliOp("Z", 1j))


def cirq_algorithm(seed):
    rng, qubits = np.random.default_rng(seed), cirq.LineQubit.range(3)
    moments = [cirq.Moment(cirq.H.on_each(*qubits))]
    for _ in range(5):
        pair = qubits[rng.integers(2) :][:2]
        moments.append(cirq.Moment(rng.choice([cirq.CZ, cirq.CNOT, cirq.ISWAP])(*pair)))
        moments += [
            cirq.Moment(rng.choice([cirq.T, cirq.H, cirq.S])(pair[0])) for _ in range(rng.integers(4))
        ]
    return cirq.Circuit(*moments, cirq.Moment(cirq.H.on_each(*qubits)), cirq.Moment(cirq.measure(*qubits)))


@pytest.mark.parametrize(("seed", "schema"), list(enumerate(["XX_PAIR", "X_XINV", "DEFAULT", "YY_PAIR"])))
def test_cirqs_padding(seed, schema):
    plain = cirq_algorithm(seed)
    padded = cirq.add_dynamical_decoupling(plain, schema=schema, single_qubit_gate_moments_only=seed % 2)
    result = decoupled(padded, original=plain)
    assert (result.unchanged, result["unjudged"]) == (True, {})
    expected = []
    for qubit in sorted(plain.all_qubits()):
        busy = [k for k, moment in enumerate(plain) if moment.operates_on([qubit])]
        for before, after in pairwise(busy):
            added = [(k - before - 0.5, padded[k].operation_at(qubit)) for k in range(before + 1, after)]
            pulses = [(time, cirq.unitary(op)) for time, op in added if op and op.gate != cirq.I]
            expected += [toggled(pulses, after - before - 1, PAULI["Z"])[0]] if pulses else []
    found = [
        operator({"Z0": w["average"][f"Z{w['qubit']}"].get(f"Z{w['qubit']}", 0)}, 1) for w in result.windows
    ]
    assert expected
    assert np.allclose(found, expected)

    spoilt = padded[:3] + cirq.Circuit(cirq.Moment(cirq.X(cirq.LineQubit(1)))) + padded[3:]
    assert decoupled(spoilt, original=plain).witness["kind"] == "changed"


def test_cirqs_waits_and_files(tmp_path):
    a, b = cirq.GridQubit(0, 1), cirq.GridQubit(0, 0)
    flip = cirq.PhasedXPowGate(phase_exponent=0.25)(a)
    moments = [cirq.wait(a, nanos=25), flip, cirq.wait(b, micros=0.05), flip, cirq.wait(a, nanos=50)]
    circuit = cirq.Circuit(map(cirq.Moment, moments))
    cirq.to_json(circuit, tmp_path / "echo.json")
    for source in (circuit, circuit.with_noise(cirq.depolarize(0.1)), tmp_path / "echo.json"):
        result = decoupled(source)
        assert (result.average["Z1"], result["sequence"]["untimed"]) == ({"Z1": Fraction(1, 5)}, ["r"])
    assert decoupled(circuit, duration="id=25ns").average["Z1"] == {"Z1": Fraction(1, 7)}


@pytest.mark.parametrize(
    "gate",
    [
        cirq.Y**-0.5,
        cirq.rx(np.pi / 3),
        cirq.H**0.0,
        cirq.PhasedXZGate(x_exponent=0.5, z_exponent=0.25, axis_phase_exponent=1 / 3),
        cirq.SingleQubitCliffordGate.all_single_qubit_cliffords[17],
        cirq.MatrixGate(cirq.unitary(cirq.H) @ cirq.unitary(cirq.T)),
    ],
)
def test_cirqs_gates(gate):
    qubit = cirq.LineQubit(0)
    result = decoupled(cirq.Circuit(cirq.I(qubit), gate(qubit), cirq.I(qubit)))
    for letter in "XYZ":
        expected = toggled([(1.5, cirq.unitary(gate))], 3, PAULI[letter])[0]
        assert np.allclose(operator(result.average[f"{letter}0"], 1), expected)


def test_each_of_stims_instructions():
    for name, data in ((alias, each) for each in stim.gate_data().values() for alias in each.aliases):
        if name in PULSES:
            result = exactsym.decouple(stim.Circuit(f"I 0\nTICK\n{name} 0\nTICK\nI 0"))
            for letter in "XYZ":
                expected = toggled([(1.5, data.unitary_matrix)], 3, PAULI[letter])[0]
                assert np.allclose(operator(result.average[f"{letter}0"], 1), expected, atol=1e-6), name
        elif name not in ("REPEAT", "TICK"):
            targets = "X0*Z1" if data.takes_pauli_targets else "0 1"
            lanes = exactsym.decouple(f"H 0 1\nTICK\n{name} {targets}\nTICK\n")["sequence"]["lanes"]
            acts = data.is_unitary or data.is_reset or (data.produces_measurements and name.startswith("M"))
            assert (lanes[0]["steps"][1][0] != "wait") == (acts and name not in ("I", "II", "MPAD")), name


def test_stims_repeats_and_idle_neighbours(tmp_path):
    circuit = stim.Circuit(
        "H 0 1\nTICK\nREPEAT 4 {\nX 0\nDEPOLARIZE1(0.1) 0\nTICK\n}\nM 0 1\nDETECTOR rec[-1]"
    )
    circuit.to_file(tmp_path / "train.stim")
    for source in (circuit, tmp_path / "train.stim"):
        result = decoupled(source, drift="Z0, Z0 Z1")
        assert (result.verdict, result.coverage) == ("certified", Fraction(1, 2))
        assert any("noise" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("TICK\nFLIP 0", "line 2.*unknown instruction"),
        ("TICK\nCX 0", "line 2.*pairs"),
        ("TICK\nX rec[-1]", "line 2.*no target"),
        ("TICK\nREPEAT 2 {\nX 0", "line 2.*not closed"),
        ("TICK\n}", "line 2.*not valid"),
    ],
)
def test_bad_stim_names_the_line(text, words):
    with pytest.raises(exactsym.InputError, match=words):
        exactsym.decouple(text)


@pytest.mark.parametrize("seed", range(4))
def test_cliffords_are_group_elements(seed):
    group, clifford = read_group("Clifford2"), random_clifford(2, seed=seed)
    # Qiskit's qubit 0 is the last factor, and exactsym's the first.
    unitary = Operator(clifford).reverse_qargs().data
    for value in (clifford, stim.Tableau.from_unitary_matrix(unitary, endian="big")):
        spelt = gates(group.spell(group.element(value)), 2)
        assert np.isclose(abs(np.trace(spelt.conj().T @ unitary)), 4)


def test_paulis_are_group_elements():
    group = read_group("Pauli3")
    for value in (
        Pauli("ZIY"),
        stim.PauliString("Y_Z"),
        Clifford.from_label("ZIY"),
        stim.PauliString("Y_Z").to_tableau(),
    ):
        assert group.spell(group.element(value)) == "Y0 Z2"
    for value, words in ((stim.Tableau.from_named_gate("H"), "not a Pauli"), (Pauli("XXXX"), "4 qubits")):
        with pytest.raises(exactsym.InputError, match=words):
            group.element(value)
    steps = [{"uniform": ["e", stim.Tableau.from_named_gate(name)]} for name in "XZ"]
    assert decoupled(exactsym.Schedule("Pauli1", steps), drift="X0, Y0, Z0").verdict == "certified"
