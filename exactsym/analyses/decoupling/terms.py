"""Drift terms: real combinations of Pauli strings."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from exactsym.analyses.decoupling.reals import ZERO, Coefficient, Real, by_value, real_text, size
from exactsym.core.errors import InputError, listed, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.exact.formulas import read_rational

# Each qubit on which the string is not the identity, in order, with its letter.
Pauli = tuple[tuple[int, str], ...]
Hamiltonian = Mapping[Pauli, Real]
Average = Mapping[Pauli, Coefficient]

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[+-]?[0-9]{1,3})?(?:/[0-9]+)?"
_SUMMAND = re.compile(rf" *([+-]?) *(?:({_NUMBER}) *\*? *)?((?:[IXYZ][0-9]{{1,9}}(?![0-9]) *\*? *)+)")
MAX_TERM_LENGTH = 100_000


def read_drift(value: object, apart: bool = True) -> list[str]:
    """The terms of a list, or of text with commas between them, each once and as written.

    A Qiskit `SparsePauliOp` is one term; or, `apart`, one for each set of qubits that it acts on.
    """
    is_one = isinstance(value, str) or hasattr(value, "to_sparse_list")
    items = [
        text
        for item in ([value] if is_one else listed(value, '["Z0", "Z0 Z1"]'))
        for text in (
            _operator_terms(item.to_sparse_list(), apart) if hasattr(item, "to_sparse_list") else [item]
        )
    ]
    terms = []
    for item in items:
        if not isinstance(item, str):
            raise InputError(f'expected a term in quotes, such as "Z0 Z1", found {quoted(item)}')
        if re.search(r"(?:^|[ ,+-])[0-9]+,[0-9]", item):
            raise InputError(f"{quoted(item)} has a comma inside a number; use a decimal point")
        terms += [" ".join(term.replace("\N{MINUS SIGN}", "-").split()) for term in item.split(",")]
    terms = list(dict.fromkeys(filter(None, terms)))
    if not terms:
        raise InputError('it has no terms; name some, as in "Z0, Z0 Z1", or leave it out')
    for term in terms:
        read_term(term)
    return terms


def _operator_terms(strings: Iterable[tuple[str, list[int], complex]], apart: bool) -> list[str]:
    term: dict[Pauli, Real] = {}
    for letters, qubits, coefficient in strings:
        pauli = tuple(sorted(zip(qubits, letters, strict=True)))
        if not isinstance(coefficient, complex | float | int) or coefficient.imag or letters.strip("XYZ"):
            raise InputError(f"the coefficient of {pauli_text(pauli)} is not a real number; make it one")
        term[pauli] = term.get(pauli, ZERO) + read_rational(float(coefficient.real))
    term = {pauli: value for pauli, value in term.items() if pauli and value}
    sums = (
        " + ".join(f"{real_text(value)} {pauli_text(pauli)}" for pauli, value in part.items())
        for part in (by_support(term) if apart else [term])
    )
    return [re.sub(r"(^|[ -])1 ", r"\1", text.replace("+ -", "- ")) for text in sums]


def read_term(text: str) -> dict[Pauli, Fraction]:
    """`2 Z0 Z1 - X0 X1`. A multiple of the identity has no effect, and is dropped."""
    within(len(text), MAX_TERM_LENGTH, "characters in a term")
    term: dict[Pauli, Fraction] = {}
    position, upper = 0, text.upper() if text.isascii() else "?"
    while position < len(upper):
        match = _SUMMAND.match(upper, position)
        if not match or (position and not match[1]):
            raise InputError(
                f"{quoted(text)} is not a term; give each of X, Y and Z its qubit, counted from 0, "
                'as in "Z0" or "2 Z0 Z1 - 1/2 X0 X1"'
            )
        letters = sorted((int(qubit), letter) for letter, qubit in re.findall(r"(\w)([0-9]+)", match[3]))
        within(letters[-1][0], MAX_POINTS, "as the number of a qubit")
        if len(dict(letters)) < len(letters):
            raise InputError(f"{quoted(text)} has two factors on one qubit; put + between them, or drop one")
        pauli = tuple(pair for pair in letters if pair[1] != "I")
        term[pauli] = term.get(pauli, ZERO) + read_rational(match[1] + (match[2] or "1"))
        position = match.end()
    term = {pauli: coefficient for pauli, coefficient in term.items() if pauli and coefficient}
    if not term:
        raise InputError(f"{quoted(text)} is a multiple of the identity, so there is nothing to cancel")
    return term


def qubits_of(term: Hamiltonian) -> list[int]:
    return sorted({qubit for pauli in term for qubit, _ in pauli})


def by_support(term: Hamiltonian) -> list[Hamiltonian]:
    """The term's parts, one for each set of qubits on which some string acts."""
    parts: dict[tuple[int, ...], dict[Pauli, Real]] = {}
    for pauli, coefficient in term.items():
        parts.setdefault(tuple(qubit for qubit, _ in pauli), {})[pauli] = coefficient
    return list(parts.values())


def single_qubit_terms(qubits: Iterable[int]) -> list[str]:
    return [f"{letter}{qubit}" for qubit in qubits for letter in "XYZ"]


def residue(average: Average) -> Coefficient:
    """The largest coefficient, in absolute value."""
    return max(map(size, average.values()), key=by_value, default=ZERO)


def pauli_text(pauli: Pauli) -> str:
    return " ".join(f"{letter}{qubit}" for qubit, letter in pauli)


def hamiltonian_to_json(average: Average) -> dict[str, str]:
    return {pauli_text(pauli): real_text(average[pauli]) for pauli in sorted(average)}
