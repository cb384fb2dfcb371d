"""Drift terms, and stated averages, as sums of Pauli strings."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

from ..audit import Audit
from ..reading import array, boolean, identical, rational, require
from .cosines import ZERO, Arithmetic, Number, constant

# (qubit, letter) in order of the qubits, leaving out the identity.
Pauli = tuple[tuple[int, str], ...]
Sum = dict[Pauli, Number]
Term = dict[Pauli, Fraction]
_COEFFICIENT = r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[+-]?[0-9]{1,3})?)(?:/([0-9]+))?"


def read_term(text: str) -> dict[Pauli, Fraction]:
    """`2 Z0 Z1 - 0.5*X0 X1`, without its multiple of the identity."""
    term: dict[Pauli, Fraction] = {}
    require(text.isascii(), "a term is malformed")
    for part in re.split(r"(?<!E)(?!^)(?=[+-])", text.upper()):
        match = re.fullmatch(rf"([+-]?) ?(?:{_COEFFICIENT})?((?:[ *]*[IXYZ][0-9]+)+)[ *]*", part)
        require(match, "a term is malformed")
        assert match
        factors = sorted((int(qubit), letter) for letter, qubit in re.findall(r"([IXYZ])([0-9]+)", match[4]))
        require(len({qubit for qubit, _ in factors}) == len(factors), "a term has two factors on one qubit")
        pauli = tuple(factor for factor in factors if factor[1] != "I")
        term[pauli] = term.get(pauli, 0) + Fraction(match[1] + (match[2] or "1")) / int(match[3] or 1)
    term = {pauli: value for pauli, value in term.items() if pauli and value}
    require(term, "a term is a multiple of the identity")
    return term


def read_sum(stated: Any, numbers: Arithmetic) -> Sum:
    """`{"X0 Z1": "1/3"}`: each string once, in its plain spelling, and none with the coefficient 0."""
    result: Sum = {}
    for name, value in stated.items():
        (pauli,) = read_term(name)
        result[pauli] = numbers.read(value)
        plain = " ".join(f"{letter}{qubit}" for qubit, letter in pauli)
        require(name == plain and result[pauli], "an average is malformed")
    return result


class Claim:
    """Every coefficient in the average of each drift term is at most the tolerance, in absolute value."""

    def __init__(self, audit: Audit) -> None:
        self.audit, self.numbers = audit, Arithmetic(audit.work)
        self.drift: list[str] = array(audit.take("drift"))
        self.tolerance = rational(audit.take("tolerance"))
        require(self.tolerance >= 0, "the tolerance is negative")
        # The first version of the format has neither.
        self.whole = audit.stated("whole") is not None and boolean(audit.take("whole"))
        self.robust = [] if audit.stated("robust") is None else array(audit.take("robust"))
        require(self.robust in ([], ["flip"], ["width"], ["flip", "width"]), "robust is wrong")

    def residue(self, average: Sum) -> Number:
        sizes = [size for value in average.values() for size in (value, self.numbers.minus(ZERO, value))]
        return max(sizes, key=cmp_to_key(self.numbers.compare), default=ZERO)

    def fails(self, average: Sum) -> bool:
        return self.numbers.compare(self.residue(average), constant(self.tolerance)) > 0

    def is_worst(self, stated: Sum, found: Iterable[Sum]) -> bool:
        """Whether it is one of them, and none has a larger coefficient. Of none, the worst is zero."""
        others = list(found) or [{}]
        most = self.residue(stated)
        return stated in others and all(self.numbers.compare(self.residue(x), most) <= 0 for x in others)

    def flips(self, reports: Sequence[Any], errors: Iterable[Sum]) -> list[Sum]:
        """Settle each window's error from over-rotation, and the worst. They are stated only if asked for."""
        found = list(errors) if "flip" in self.robust else []
        stated = [read_sum(r["flip_error"], self.numbers) for r in reports if r.get("flip_error") is not None]
        require(stated == found, "a window's flip_error is wrong")
        worst = self.audit.take("flip_error")
        is_right = worst is not None and self.is_worst(read_sum(worst, self.numbers), found)
        require(is_right if found else worst is None, "flip_error is wrong")
        return found

    def blames(self, kind: str, **fields: Iterable[Any]) -> None:
        """The witness is of this kind, and each of these fields of it has one of the values given."""
        self.audit.witness(kind)
        for name, allowed in fields.items():
            stated = self.audit.take(f"witness.{name}")
            require(any(identical(stated, each) for each in allowed), "the witness is wrong")
        self.audit.answers[self.audit.question] = False

    def conclude(
        self, averages: dict[str, Sum], cyclic: list[bool], complete: bool, flips: Sequence[Sum] = ()
    ) -> None:
        """Settle the verdict and its witness. `complete` says that every term was judged everywhere."""
        if not all(cyclic):
            self.blames("cycle", window=[cyclic.index(False)])
        elif failing := [term for term in self.drift if self.fails(averages[term])]:
            self.blames("residue", term=failing)
        elif too_far := [k for k, error in enumerate(flips) if self.fails(error)]:
            self.blames("flip", window=too_far)
        else:
            self.audit.answers[self.audit.question] = True if complete and self.drift else None
