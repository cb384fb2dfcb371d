"""Decoupling: a device-sized circuit, deep concatenation, and how the time grows with the pulses."""

import random

from benchmarks.harness import Row, exactsym

QUBITS, COUPLINGS = 127, 144


def couplings():
    """A line with 18 rungs. Each edge joins an even qubit to an odd one."""
    return [(k, k + 1) for k in range(QUBITS - 1)] + [(6 * k, 6 * k + 15) for k in range(18)]


def device_circuit(folder, repeats):
    """XY8 on every qubit, with Y as rz, x, rz. Odd qubits are half a gap late, which cancels each ZZ."""
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', f"qubit[{QUBITS}] q;", "barrier q;"]
    for qubit in range(QUBITS):
        on = f"q[{qubit}];"
        pulses = {"X": [f"x {on}"], "Y": [f"rz(-pi/2) {on}", f"x {on}", f"rz(pi/2) {on}"]}
        for k, axis in enumerate("XYXYYXYX" * repeats):
            lines += [f"delay[{160 if k == qubit % 2 == 0 else 320}dt] {on}", *pulses[axis]]
        lines += [f"delay[160dt] {on}"] * (qubit % 2 == 0)
    path = folder / f"device{repeats}.qasm"
    path.write_text("\n".join(lines))
    return path


def padded_algorithm(folder, instructions):
    """Layers of CZ gates on a device whose gates all differ in length, with XY4 in each wait that has room.

    Returns the padded circuit, its original, and the lengths.
    """
    chance, edges = random.Random(1), couplings()
    pulse = [chance.randrange(120, 260, 8) for _ in range(QUBITS)]
    joint = {edge: chance.randrange(1200, 3000, 8) for edge in edges}
    padded, plain, clock = [], [], [0] * QUBITS

    def wait(qubit, until):
        slack = until - clock[qubit] - 4 * pulse[qubit]
        if slack > 0 and clock[qubit]:
            gaps = [slack // 8, slack // 4, slack - 2 * (slack // 8 + slack // 4), slack // 4, slack // 8]
            for gap, gate in zip(gaps, [*"xyxy", None], strict=True):
                padded.extend([f"delay[{gap}dt] q[{qubit}];", *([f"{gate} q[{qubit}];"] if gate else [])])
        elif until > clock[qubit]:
            padded.append(f"delay[{until - clock[qubit]}dt] q[{qubit}];")

    while len(padded) < instructions:
        edge = chance.choice(edges)
        start = max(clock[qubit] for qubit in edge)
        for qubit in edge:
            wait(qubit, start)
            clock[qubit] = start + joint[edge]
        gates = [f"cz q[{edge[0]}], q[{edge[1]}];"]
        for qubit in edge:
            gates += [f"rz({chance.uniform(-3, 3)}) q[{qubit}];", f"sx q[{qubit}];"]
            clock[qubit] += pulse[qubit]
        padded += gates
        plain += gates
    paths = [folder / "padded.qasm", folder / "plain.qasm"]
    for path, lines in zip(paths, (padded, plain), strict=True):
        path.write_text(
            "\n".join(["OPENQASM 3.0;", 'include "stdgates.inc";', f"qubit[{QUBITS}] q;", *lines])
        )
    lengths = [f"{gate} {qubit}={pulse[qubit]}dt" for qubit in range(QUBITS) for gate in ("x", "y", "sx")]
    return *paths, ",".join([*lengths, *(f"cz {a} {b}={dt}dt" for (a, b), dt in joint.items())])


def run(folder):
    graph = folder / "device.edges"
    graph.write_text("".join(f"{a} {b}\n" for a, b in couplings()))
    saved = folder / "device.json"
    for repeats, targets in ((4, ()), (16, ()), (1, (5, 500))):
        circuit = device_circuit(folder, repeats)
        measured = exactsym("decouple", circuit, "--coupling", graph, "--json", "-o", saved)
        answer = measured.json()
        assert (len(answer["windows"]), len(answer["drift"])) == (QUBITS, QUBITS + COUPLINGS)
        assert not any(answer["average"].values())
        work = f"decouple: 127 qubits, XY8 x {repeats} ({QUBITS * 8 * repeats:,} pulses), ZZ on 144 couplings"
        yield Row(work, measured, *targets)
    yield Row("verify: its certificate", exactsym("verify", saved))
    padded, plain, lengths = padded_algorithm(folder, 10_000)
    flags = ["--coupling", graph, "--duration", lengths, "--original", plain]
    measured = exactsym("decouple", padded, *flags, "--json", "-o", saved, status=1)
    answer = measured.json()
    assert answer["unchanged"] and answer["cyclic"] and not answer["unjudged"]
    shape = f"{len(answer['windows']):,} windows, {len(answer['overlaps']):,} overlaps"
    yield Row(f"decouple: 127 qubits, 10,000 instructions ({shape}), against the original", measured, 10, 500)
    yield Row("verify: its certificate", exactsym("verify", saved, status=1))
    for level, targets in ((6, (3, 500)), (7, ()), (8, ())):
        measured = exactsym("decouple", f"CDD{level}", "--drift", "X0,Y0,Z0", "--json")
        assert len(measured.json()["sequence"]["windows"][0]["pulses"]) == 4**level
        yield Row(f"decouple: CDD{level} ({4**level:,} pulses)", measured, *targets)
