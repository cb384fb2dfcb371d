"""Whether a padded circuit computes what its original does."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ..audit import Allowance, TooCostly
from ..reading import array, integer, rational, record, require
from .cosines import near_cosine
from .frames import Rotation, read_rotation
from .lanes import ACTING, Lane

# Up to phase the Pauli gates multiply as their places here do, under exclusive or.
_PAULIS = "IXZY"
_BITS = 160
# A list of rotations, or the label of any other operation.
Operation = list[str] | str


class Original:
    def __init__(self, stated: Any, work: Allowance) -> None:
        stated, self.work = record(stated, ("within", "lanes", "cliffords")), work
        self.within = rational(stated["within"])
        require(Fraction(1, 10**15) <= self.within < 1, "the original's precision is out of range")
        lanes = [record(lane, ("qubit", "operations")) for lane in array(stated["lanes"])]
        self.lanes = {integer(lane["qubit"]): array(lane["operations"]) for lane in lanes}
        require(len(self.lanes) == len(lanes), "a qubit has two lanes")
        self.cliffords = {k: record(v, ("qubits", "images")) for k, v in stated["cliffords"].items()}
        self._pauli = cache(self._find_pauli)

    def changed_qubits(self, lanes: Mapping[int, Lane]) -> set[int]:
        """Between the same labels, the gates must multiply to the same, up to phase and a Pauli gate.

        That gate must be the identity, unless a listed Clifford gate comes next and carries it on.
        """
        qubits = sorted({*lanes, *self.lanes})
        ours = {q: [s.operation for s in lane.steps if s.doing in ACTING] for q, lane in lanes.items()}
        parts = {q: zip(_parts(ours.get(q, [])), _parts(self.lanes.get(q, [])), strict=False) for q in qubits}
        arrived: dict[str, dict[int, int]] = defaultdict(dict)
        changed, ready = set(), [(qubit, 0) for qubit in reversed(qubits)]
        while ready:
            qubit, carried = ready.pop()
            for (padded, label), (plain, expected) in parts[qubit]:
                if label != expected:
                    changed.add(qubit)
                    break
                left = self._pauli(plain, carried, padded) if carried or padded != plain else 0
                gate, carried = self.cliffords.get(label or ""), 0
                if left is None or (left and not gate):
                    changed.add(qubit)
                if label and gate:
                    require(qubit in gate["qubits"], "a Clifford gate is on the wrong qubits")
                    arrived[label][qubit] = left or 0
                    if len(arrived[label]) == len(gate["qubits"]):
                        ready += _carried_through(gate["qubits"], gate["images"], arrived.pop(label))
                    break
        require(changed or not arrived, "a Clifford gate lacks one of its qubits")
        return changed

    def _find_pauli(self, plain: tuple[str, ...], carried: int, padded: tuple[str, ...]) -> int | None:
        """The Pauli gate that is within the precision of padded * carried * plain^-1, if one is.

        Gates are unit quaternions, in units of 2^-160. Each rotation adds under 2^40 of these to the error.
        """
        undone = [Rotation(-angle, phase) for angle, phase in map(read_rotation, reversed(plain))]
        rotations = [*undone, *map(read_rotation, (*([_PAULIS[carried]] if carried else ()), *padded))]
        self.work.spend(5000 * len(rotations))
        w, x, y, z = 1 << _BITS, 0, 0, 0
        for angle, phase in rotations:
            a, sin = _cos(angle / 2), _cos((1 - angle) / 2)
            b, c, d = 0, 0, sin
            if phase is not None:
                b, c, d = sin * _cos(phase) >> _BITS, sin * _cos(Fraction(1, 2) - phase) >> _BITS, 0
            w, x, y, z = (
                a * w - b * x - c * y - d * z >> _BITS,
                a * x + b * w + c * z - d * y >> _BITS,
                a * y - b * z + c * w + d * x >> _BITS,
                a * z + b * y - c * x + d * w >> _BITS,
            )
        most, error = self.within * (1 << _BITS) / 2, len(rotations) << 40
        for letter, part in zip("IXYZ", (w, x, y, z), strict=True):
            rest = w * w + x * x + y * y + z * z - part * part
            if rest < (most - error) ** 2:
                return _PAULIS.index(letter)
            if rest < (most + error) ** 2:
                raise TooCostly
        return None

    def has_gates(self, qubit: int) -> bool:
        return not all(isinstance(operation, str) for operation in self.lanes.get(qubit, ()))

    def is_pulsed_after_measurement(self, lane: Lane) -> bool:
        doings = [step.doing for step in lane.steps if step.doing in ACTING]
        fences = [doing for doing in doings if doing != "gate"]
        last = self.lanes.get(lane.qubit, [])[-1:]
        return fences[-1:] == ["measure"] and doings[-1] == "gate" and any(isinstance(x, str) for x in last)


def _cos(half_turns: Fraction) -> int:
    return int(near_cosine(half_turns / 2 % 1, _BITS) * (1 << _BITS))


def _parts(operations: Sequence[Operation]) -> Iterator[tuple[tuple[str, ...], str | None]]:
    """Each label, with the rotations before it; then the last rotations, with None."""
    rotations: list[str] = []
    for operation in operations:
        if isinstance(operation, str):
            yield tuple(rotations), operation
            rotations = []
        else:
            rotations += array(operation)
    yield tuple(rotations), None


def _carried_through(qubits: list[int], images: list[str], paulis: dict[int, int]) -> list[tuple[int, int]]:
    """`images` are those of X and of Z, on each qubit in turn."""
    after = dict.fromkeys(qubits, 0)
    for k, image in enumerate(array(images, 2 * len(qubits))):
        if paulis[qubits[k // 2]] >> k % 2 & 1:
            for qubit, letter in zip(qubits, image, strict=True):
                after[qubit] ^= _PAULIS.index(letter)
    return list(after.items())
