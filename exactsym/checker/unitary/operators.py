"""The share of a Pauli operator's squared norm that one pass leaves, and that the Haar measure leaves.

A string is a number with a base-4 digit for each qubit, over I, X, Y, Z, and qubit 0 leads.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from ..actions.action import Action
from ..audit import Allowance
from ..convolution import denominator_of
from ..groups import Group
from ..model import Factor
from ..permutations import inverse
from ..reading import integer, require

Strings = tuple[int, ...]


def read_string(text: str, qubits: int) -> int:
    """`X0 Z2`."""
    letters = {integer(int(word[1:]), 0, qubits): "XYZ".index(word[0]) + 1 for word in text.split(" ")}
    require(
        text == " ".join(f"{'IXYZ'[letters[q]]}{q}" for q in sorted(letters)), "a Pauli string is misspelt"
    )
    return sum(letter << 2 * (qubits - 1 - qubit) for qubit, letter in letters.items())


def haar_share(strings: Strings, qubits: int) -> Fraction:
    """For one to three strings, none the identity: 0, or 1 over the size of their orbit under Cliffords."""
    product, others = 0, 4**qubits - 1
    for string in strings:
        product ^= string
    if product:
        return Fraction(0)
    if len(strings) == 2:
        return Fraction(1, others)
    letters = ({string >> 2 * qubit & 3 for string in strings} for qubit in range(qubits))
    commute = sum(each == {1, 2, 3} for each in letters) % 2 == 0
    return Fraction(1, others * ((others - 3) // 2 if commute else (others + 1) // 2))


def shares(
    group: Group, draws: list[Factor], forward: bool, work: Allowance
) -> Callable[[Strings], Fraction]:
    """For the mean of `U P U^-1` if `forward`, and else of `U^-1 P U`."""
    mover, steps = Action(group, {"kind": "conjugation"}, None, work).mover, []
    for draw in draws if forward else draws[::-1]:
        scale = denominator_of(draw)
        steps.append(([(cache(mover(inverse(g) if forward else g)), int(w * scale)) for g, w in draw], scale))

    def share(strings: Strings) -> Fraction:
        mean, denominator = {strings: 1}, 1
        for terms, scale in steps:
            work.spend(
                20 * (len(mean) + 1) * len(terms) * (len(strings) + 1 + denominator.bit_length() // 2000)
            )
            sums: defaultdict[Strings, int] = defaultdict(int)
            for operator, coefficient in mean.items():
                for move, weight in terms:
                    images, signs = zip(*map(move, operator), strict=True)
                    sums[images] += (-1) ** signs.count(-1) * weight * coefficient
            mean, denominator = {operator: x for operator, x in sums.items() if x}, denominator * scale
            if not mean:
                break
        return Fraction(sum(x * x for x in mean.values()), denominator**2)

    return share
