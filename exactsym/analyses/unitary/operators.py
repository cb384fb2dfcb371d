"""Tensor products of Pauli strings, followed through one pass.

The Haar mean is an orthogonal projection that every unitary commutes with. So the pass gives an operator
its Haar mean exactly when it leaves no more of its squared norm than the Haar mean does.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import chain, combinations_with_replacement
from typing import NamedTuple

from exactsym.core.budgets import Budget
from exactsym.engines.actions.paulis import PauliAction
from exactsym.groups.gates import X, Y, Z, letter, single
from exactsym.groups.qubits import QubitGroup
from exactsym.schedules.steps import Factor

Strings = tuple[int, ...]
# With more qubits, the strings are too many to try them all.
MOST_QUBITS = 10


class Survivor(NamedTuple):
    """An operator of which the pass leaves too large a share."""

    strings: Strings
    share: Fraction
    haar: Fraction


def haar_share(strings: Strings, qubits: int) -> Fraction:
    """For up to three strings, none the identity. Their mean is spread evenly over their Clifford orbit."""
    count, (first, *others) = 4**qubits, strings
    if others == [first]:
        return Fraction(1, count - 1)
    if len(others) != 2 or first != others[0] ^ others[1]:
        return Fraction(0)
    pairs = ((letter(first, k, qubits), letter(others[0], k, qubits)) for k in range(qubits))
    anticommute = sum(0 != a != b != 0 for a, b in pairs) % 2
    return Fraction(1, (count - 1) * (count // 2 - (0 if anticommute else 2)))


def every_operator(qubits: int, order: int) -> Iterator[Strings]:
    """The order of the factors does not matter, and one that is the identity can be left out."""
    for length in range(1, order + 1):
        yield from combinations_with_replacement(range(1, 4**qubits), length)


def likely_operators(group: QubitGroup, factors: list[Factor]) -> Iterator[Strings]:
    """For a Pauli group. A draw with a weight above 1/2 cancels no string."""
    even = (factor.support for factor in factors if max(factor.weights.values()) <= Fraction(1, 2))
    untouched = PauliAction(group).suspects([first * other for first, *others in even for other in others])
    singles = (single(kind, qubit, group.qubits) for qubit in range(group.qubits) for kind in (X, Y, Z))
    return ((string,) for string in chain(untouched, singles))


def first_survivor(
    group: QubitGroup, factors: list[Factor], operators: Iterable[Strings], forward: bool, budget: Budget
) -> Survivor | None:
    """Of `U P U^-1` if `forward`, and else of `U^-1 P U`. Either tells a design, and one may be quicker."""
    draws: list[list[tuple[Callable[[int], tuple[int, int]], int]]] = [
        [(cache(partial(group.pulled_back, g.inverse() if forward else g)), w) for g, w in factor.scaled[0]]
        for factor in (factors if forward else reversed(factors))
    ]
    for strings in operators:
        mean, scale = {strings: 1}, 1
        for draw in draws:
            budget.spend((len(mean) + 1) * len(draw) * (len(strings) + 1 + scale.bit_length() // 2000))
            mean, scale = _averaged(mean, draw), scale * sum(weight for _, weight in draw)
            if not mean:
                break
        share, haar = Fraction(sum(x * x for x in mean.values()), scale**2), haar_share(strings, group.qubits)
        if share != haar:
            return Survivor(strings, share, haar)
    return None


def _averaged(
    mean: dict[Strings, int], draw: list[tuple[Callable[[int], tuple[int, int]], int]]
) -> dict[Strings, int]:
    sums: defaultdict[Strings, int] = defaultdict(int)
    for move, weight in draw:
        for strings, coefficient in mean.items():
            signs, images = zip(*map(move, strings), strict=True)
            sums[images] += coefficient * (-weight if signs.count(-1) % 2 else weight)
    return {strings: coefficient for strings, coefficient in sums.items() if coefficient}
