"""Decoupling by a Pauli or Clifford group: its average, a concatenation's levels, and the pulses."""

import re
from fractions import Fraction
from functools import cache
from typing import Any

from ..actions.gates import clifford_gate, strings
from ..audit import Allowance, Audit
from ..reading import array, boolean, integer, rational, record, require
from .cosines import constant
from .hamiltonians import Claim, Pauli, Sum, Term, read_sum, read_term

Gates = tuple[tuple[str, tuple[int, ...]], ...]


@cache
def _table(name: str, width: int, toggled: bool) -> dict[str, tuple[int, str]]:
    """For one gate U, the sign and letters of U†PU if `toggled`, and else of UPU†."""
    moves, names = clifford_gate(name + ",".join("01"[:width]), width), strings(width)
    moves = moves if toggled else {image: point for point, image in moves.items()}
    images = [moves.get(2 * k, 2 * k) for k in range(len(names))]
    return {name: ((-1) ** (image % 2), names[image // 2]) for name, image in zip(names, images, strict=True)}


class _Action:
    def __init__(self, family: str, qubits: int, work: Allowance) -> None:
        self.family, self.qubits, self.work = family, qubits, work
        self.image = cache(self._image)

    def gates(self, word: str) -> Gates:
        """`e`, or gates in time order, such as `H0 CX0,1`."""
        gates = []
        for gate in word.split(" ") if word != "e" else []:
            name, places = re.split("(?=[0-9])", gate, maxsplit=1)
            qubits = [integer(int(place), 0, self.qubits) for place in places.split(",")]
            require(len(set(qubits)) == len(qubits) == 1 + (name == "CX"), "a gate's qubits are wrong")
            require(_table(name, len(qubits), True), "a gate is unknown")
            require(self.family == "Clifford" or name in ("X", "Y", "Z"), "a gate is outside the group")
            gates.append((name, tuple(qubits)))
        return tuple(gates)

    def _image(self, gates: Gates, pauli: Pauli, toggled: bool = False) -> tuple[int, Pauli]:
        self.work.spend(15 * (1 + len(gates) + len(pauli)))
        sign, letters = 1, dict(pauli)
        for name, qubits in gates[::-1] if toggled else gates:
            before = "".join(letters.get(qubit, "I") for qubit in qubits)
            flip, after = _table(name, len(qubits), toggled).get(before, (1, before))
            sign *= flip
            letters.update(zip(qubits, after, strict=True))
        return sign, tuple(sorted(pair for pair in letters.items() if pair[1] != "I"))

    def combine(self, parts: list[tuple[Fraction, Gates, Term]], toggled: bool = False) -> Term:
        """The sum of each weight times its term, conjugated by its gates."""
        total: Term = {}
        for weight, gates, term in parts:
            for pauli, coefficient in term.items():
                sign, image = self.image(gates, pauli, toggled)
                total[image] = total.get(image, 0) + sign * weight * coefficient
                self.work.spend(100 + total[image].denominator.bit_length())
        return {pauli: value for pauli, value in total.items() if value}

    def symmetrized(self, generators: list[Gates], term: Term) -> Term:
        """Over a finite group, the average of a signed string is the mean of its orbit."""
        parts: list[tuple[Fraction, Gates, Term]] = []
        for start, coefficient in term.items():
            orbit, seen = [(1, start)], {(1, start)}
            for sign, pauli in orbit:
                self.work.spend(20 * len(generators))
                for gates in generators:
                    flip, image = self.image(gates, pauli)
                    if (sign * flip, image) not in seen:
                        seen.add((sign * flip, image))
                        orbit.append((sign * flip, image))
            parts += [(Fraction(sign, len(orbit)), (), {pauli: coefficient}) for sign, pauli in orbit]
        return self.combine(parts)

    def toggled_average(self, pulses: list[tuple[Fraction, Gates]], term: Term) -> Term:
        """The sum of wait * U† term U over a time of 1, by Horner's rule from the last pulse back."""
        total: Term = {}
        end = Fraction(1)
        for time, gates in [*reversed(pulses), (Fraction(0), ())]:
            require(time <= end, "a wait is negative")
            total, end = self.combine([(Fraction(1), gates, total), (end - time, gates, term)], True), time
        return total

    def check_pulses(self, listed: Any, terms: dict[str, Term], averages: dict[str, Term]) -> None:
        pulses = [(rational(time), self.gates(word)) for time, word in array(listed)]
        everything = tuple(gate for _, gates in pulses for gate in gates)
        for pauli in (((qubit, letter),) for qubit in range(self.qubits) for letter in "XZ"):
            require(self._image(everything, pauli) == (1, pauli), "the pulses are not cyclic")
        for text, term in terms.items():
            require(self.toggled_average(pulses, term) == averages[text], "the pulses have another average")


def check(audit: Audit, claim: Claim) -> None:
    names = ("kind", "title", "group", "generators", "steps", "euler", "read_with")
    sequence = record(audit.take("sequence"), names)
    _, family, count = re.split("^(Pauli|Clifford)", sequence["group"])
    action = _Action(family, integer(int(count), 1, 1001), audit.work)
    singles = [f"{letter}{qubit}" for qubit in range(action.qubits) for letter in "XYZ"]
    terms = {text: read_term(text) for text in (*claim.drift, *singles)}
    require(
        all(pauli[-1][0] < action.qubits for term in terms.values() for pauli in term), "a term is too wide"
    )

    def confirm(stated: Any, derived: dict[str, Term], name: str) -> dict[str, Sum]:
        sums = {text: {pauli: constant(x) for pauli, x in term.items()} for text, term in derived.items()}
        require({t: read_sum(s, claim.numbers) for t, s in stated.items()} == sums, f"{name} is wrong")
        return sums

    # Both whole groups hold every Pauli string, and each string anticommutes with half of those.
    averages: dict[str, Term] = {text: {} for text in terms}
    if sequence["generators"] is not None:
        generators = [action.gates(word) for word in array(sequence["generators"])]
        averages = {text: action.symmetrized(generators, term) for text, term in terms.items()}
    confirm(audit.take("group_average"), averages, "group_average")
    if sequence["steps"] is not None:
        steps, averages = array(sequence["steps"]), terms
        levels = array(audit.take("levels"), len(steps) + 1)
        confirm(levels[0], terms, "level 0")
        for level, step in enumerate(steps, 1):
            split = [(rational(share), action.gates(word)) for word, share in array(step)]
            require(sum(w for w, _ in split) == 1 and min(w for w, _ in split) > 0, "a step is not convex")
            averages = {text: action.combine([(w, g, h) for w, g in split]) for text, h in averages.items()}
            confirm(levels[level], averages, f"level {level}")
    has_pulses = boolean(sequence["euler"]) or sequence["steps"] is not None

    def check_pulses(work: Allowance) -> None:
        _Action(family, action.qubits, work).check_pulses(audit.take("pulses"), terms, averages)

    if sequence["euler"]:
        check_pulses(audit.work)
    elif has_pulses:
        audit.figures(["pulses"], check_pulses)
    require(audit.take("cyclic") is (has_pulses or None), "cyclic is wrong")
    require([audit.take("windows"), audit.take("unjudged")] == [[], {}], "a group has no windows")
    require(not claim.robust, "a group has no pulse errors")
    claim.conclude(confirm(audit.take("average"), averages, "average"), [], complete=True)
