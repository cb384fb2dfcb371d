"""Stim's circuits, from their text. Stim's own parser keeps no line numbers, and need not be installed."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.events import Circuit, Fence, Gate
from exactsym.analyses.decoupling.circuits.lengths import Lengths
from exactsym.analyses.decoupling.rotations import read_pulse
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, located, quoted
from exactsym.core.limits import MAX_NESTING, MAX_POINTS, within
from exactsym.formats.pulses.moments import Moment, slotted

# Each Clifford gate on one qubit, as pulses in time order.
PULSES = {
    **{name: name for name in ("X", "Y", "Z")},
    **dict.fromkeys(("H", "H_XZ"), "H"),
    **dict.fromkeys(("S", "SQRT_Z"), "Z90"),
    **dict.fromkeys(("S_DAG", "SQRT_Z_DAG"), "-Z90"),
    "SQRT_X": "X90",
    "SQRT_X_DAG": "-X90",
    "SQRT_Y": "Y90",
    "SQRT_Y_DAG": "-Y90",
    "H_XY": "R(180,45)",
    "H_NXY": "R(180,135)",
    "H_YZ": "Z -X90",
    "H_NYZ": "Z X90",
    "H_NXZ": "Z -Y90",
    "C_XYZ": "Z90 Y90",
    "C_NXYZ": "-Z90 -Y90",
    "C_XNYZ": "-Z90 Y90",
    "C_XYNZ": "Z90 -Y90",
    "C_ZYX": "-Z90 -X90",
    "C_NZYX": "-Z90 X90",
    "C_ZNYX": "Z90 X90",
    "C_ZYNX": "Z90 -X90",
}
_MEASURES = re.compile(r"MR?[XYZ]?|MXX|MYY|MZZ|MPP")
_RESETS = re.compile(r"R[XYZ]?")
_ON_PAIRS = re.compile(r"CNOT|[XYZ]?C[XYZ]|C[XZ]SWAP|SWAP(C[XZ])?|(ISWAP|SQRT_(XX|YY|ZZ))(_DAG)?|MXX|MYY|MZZ")
_ON_PRODUCTS = ("MPP", "SPP", "SPP_DAG")
_ANNOTATIONS = ("DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS", "MPAD")
_NOISE = re.compile(r"E|\w+_ERROR|DEPOLARIZE[12]|(HERALDED_)?PAULI_CHANNEL_[12]|HERALDED_ERASE")
_LINE = re.compile(r"(\w+)(?:\[([^\]]*)\])?(?:\(([^)]*)\))?(\s[^#]*)?(?:#.*)?")
_TARGET = re.compile(r"!?([XYZ]?)([0-9]{1,9})|REC\[-[0-9]+\]|SWEEP\[[0-9]+\]")


class _Line(NamedTuple):
    number: int
    name: str
    targets: str
    body: "list[_Line] | None" = None


def is_stim_circuit(source: object) -> bool:
    return type(source).__module__.startswith("stim") and type(source).__name__ == "Circuit"


def looks_like_stim(text: str) -> bool:
    return bool(re.search(r"^[ \t]*TICK[ \t]*(?:#.*)?$", text[:100_000], re.MULTILINE))


def read_stim(text: str, lengths: Lengths, budget: Budget) -> Circuit:
    """Each `TICK` ends a moment, and so does the end, if some operation comes after the last."""
    unused: dict[str, None] = {}
    moments: list[Moment] = []
    operations: list[Gate | Fence] = []
    qubits: set[int] = set()
    place = None
    for line in _unrolled(_blocks(text, unused), budget):
        here = f"line {line.number}"
        if line.name == "TICK":
            moments.append(Moment(place or here, operations))
            operations, place = [], None
        elif _NOISE.fullmatch(line.name):
            unused["noise channels"] = None
        elif line.name not in _ANNOTATIONS:
            with located(here):
                operations += _operations(line, here, qubits)
            place = place or here
    if not moments:
        raise InputError("the circuit has no timing: no TICK parts its moments; put one after each")
    if place:
        moments.append(Moment(place, operations))
    notes = [f"Left unused: the circuit's {' and '.join(unused)}."] if unused else []
    return slotted(moments, sorted(qubits), "Stim", notes, lengths, budget)


def _blocks(text: str, unused: dict[str, None]) -> list[_Line]:
    open_blocks: list[list[_Line]] = [[]]
    for number, written in enumerate(text.split("\n"), 1):
        code = written.strip().upper()
        if not code or code.startswith("#"):
            continue
        if code.partition("#")[0].strip() == "}" and len(open_blocks) > 1:
            open_blocks.pop()
            continue
        match = _LINE.fullmatch(code)
        targets = (match[4] or "").strip() if match else ""
        if not match or (match[1] == "REPEAT" and not re.fullmatch(r"[0-9]{1,18}\s*\{", targets)):
            raise InputError(f"line {number}: {quoted(written.strip())} is not valid Stim; mend it")
        if match[2]:
            unused["tags"] = None
        body: list[_Line] | None = [] if match[1] == "REPEAT" else None
        open_blocks[-1].append(_Line(number, match[1], targets, body))
        if body is not None:
            open_blocks.append(body)
            within(len(open_blocks), MAX_NESTING, "levels of REPEAT")
    if len(open_blocks) > 1:
        raise InputError(f"line {open_blocks[-2][-1].number}: this REPEAT is not closed; add a line with }}")
    return open_blocks[0]


def _unrolled(lines: list[_Line], budget: Budget) -> Iterator[_Line]:
    for line in lines:
        budget.spend(10 + 5 * len(line.targets))
        if line.body is None:
            yield line
            continue
        rounds = int(line.targets.rstrip("{"))
        budget.spend(20 * rounds * (1 + len(line.body)))
        for _ in range(rounds):
            yield from _unrolled(line.body, budget)


def _operations(line: _Line, place: str, used: set[int]) -> Iterator[Gate | Fence]:
    name, words = line.name, re.sub(r"\s*\*\s*", "*", line.targets).split()
    if _ON_PAIRS.fullmatch(name):
        if len(words) % 2:
            raise InputError(f"{name} takes its qubits in pairs; mend it")
        groups = [words[k : k + 2] for k in range(0, len(words), 2)]
    elif name in (*PULSES, "I", "II", *_ON_PRODUCTS) or _MEASURES.fullmatch(name) or _RESETS.fullmatch(name):
        groups = [word.split("*") if name in _ON_PRODUCTS else [word] for word in words]
    else:
        raise InputError(f"unknown instruction {quoted(name)}; mend it")
    for group in groups:
        targets = [_TARGET.fullmatch(word) for word in group]
        qubits = tuple(dict.fromkeys(int(each[2]) for each in targets if each and each[2]))
        if not all(targets) or (name in PULSES and not group[0].isdecimal()):
            raise InputError(f"{quoted(' '.join(group))} is no target for {name}; mend it")
        within(max(qubits, default=0), MAX_POINTS, "as the number of a qubit")
        used.update(qubits)
        if name in PULSES:
            rotations = tuple(turn for pulse in PULSES[name].split() for turn in read_pulse(pulse))
            yield Gate(qubits[0], place, name.lower(), rotations)
        elif qubits and name not in ("I", "II"):
            kind = "measure" if _MEASURES.fullmatch(name) else name.lower()
            yield Fence(qubits, place, kind, detail=f"{name} {' '.join(group)}")
