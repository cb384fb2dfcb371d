"""Sums of roots of unity, alone or over pi, in one canonical form: equal numbers are equal as data."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from ..audit import Allowance, TooCostly
from ..reading import rational, require

# Triples (t, k, c), each standing for c * exp(2 pi i t) / pi^k. Zero is the empty set. As pi is
# transcendental, parts with different k cannot cancel.
Part = tuple[Fraction | int, int, Fraction]
Number = frozenset[Part]
ZERO: Number = frozenset()
MAX_ORDER = 20_000
_MAX_BITS = 2**14


def constant(value: Fraction | int) -> Number:
    return frozenset([(0, 0, Fraction(value))] if value else [])


@lru_cache(maxsize=2**14)
def _in_basis(turn: Fraction) -> tuple[tuple[Fraction, int], ...]:
    """One root of unity, over the basis.

    Write the turn as a sum of one fraction a / p^e for each prime p. The basis has the turns in which every
    such fraction is below (p - 1) / p. The p roots at turns t + j/p sum to 0, and that removes the others.
    """
    order = rest = turn.denominator
    if order > MAX_ORDER:
        raise TooCostly
    prime = 1
    while rest > 1:
        prime, power = prime + 1 if prime * prime < rest else rest, 1
        while rest % prime == 0:
            rest, power = rest // prime, power * prime
        if (
            power > 1
            and turn.numerator * pow(order // power, -1, power) % power * prime // power == prime - 1
        ):
            others = (_in_basis((turn + Fraction(j, prime)) % 1) for j in range(1, prime))
            return tuple((root, -sign) for other in others for root, sign in other)
    return ((turn, 1),)


class Arithmetic:
    """Each operation is paid for from the allowance."""

    def __init__(self, work: Allowance) -> None:
        self.work = work

    def total(self, parts: Iterable[Part]) -> Number:
        sums: dict[tuple[Fraction | int, int], Fraction] = {}
        for turn, k, coefficient in parts:
            for root, sign in _in_basis(turn) if turn else ((0, 1),):
                key = (root or 0, k)
                value = sums[key] = sums.get(key, 0) + (coefficient if sign > 0 else -coefficient)
                self.work.spend(100 + (value.numerator.bit_length() + value.denominator.bit_length()) // 4)
        return frozenset((turn, k, c) for (turn, k), c in sums.items() if c)

    def plus(self, first: Number, second: Number) -> Number:
        return self.total([*first, *second])

    def minus(self, first: Number, second: Number) -> Number:
        return self.total([*first, *((turn, k, -c) for turn, k, c in second)])

    def times(self, first: Number, second: Number) -> Number:
        return self.total(((s + t) % 1, j + k, b * c) for s, j, b in first for t, k, c in second)

    def wave(self, half_turns: Fraction, size: Fraction = Fraction(1), over_pi: int = 0) -> Number:
        """size * exp(i pi half_turns) / pi^over_pi."""
        return self.total([(half_turns / 2 % 1, over_pi, size)])

    def cosine(self, half_turns: Fraction) -> Number:
        """cos(pi * half_turns)."""
        return self.total((sign * half_turns / 2 % 1, 0, Fraction(1, 2)) for sign in (1, -1))

    def read(self, text: str) -> Number:
        """A sum of parts such as `1/4`, `-1/2*sqrt(3)` and `1/2*cos(2/5*pi)/pi`. It is always real."""
        parts: list[Part] = []
        for part in text.replace(" - ", " + -").split(" + "):
            over_pi, part = int(part.endswith("/pi")), part.removesuffix("/pi")
            match = re.fullmatch(r"([^*]+)(?:\*sqrt\(([23])\)|\*cos\((.+)\*pi\))?", part)
            require(match, "a number is malformed")
            assert match
            size = rational(match[1])
            if match[2] or match[3]:
                # The roots of 2 and 3 are 2 cos(pi/4) and 2 cos(pi/6).
                angle = Fraction(1, 2 * int(match[2])) if match[2] else rational(match[3])
                parts += [(t, over_pi, c * size * (2 if match[2] else 1)) for t, _, c in self.cosine(angle)]
            else:
                parts.append((0, over_pi, size))
        return self.total(parts)

    def sign(self, number: Number) -> int:
        """Of a real number: -1, 0 or 1. It is its own real part, the sum of c * cos(2 pi t) / pi^k."""
        require(all(k <= 1 for _, k, _ in number), "a number is malformed")
        value, error, bits = sum((c for _, _, c in number), Fraction(0)), Fraction(0), 32
        while any(turn or k for turn, k, _ in number) and (not error or abs(value) <= error):
            bits *= 2
            self.work.spend(len(number) * bits * bits // 8 if bits <= _MAX_BITS else self.work.left + 1)
            pi = Fraction(_pi(bits), 1 << bits)
            value = sum((c * near_cosine(turn, bits) / pi**k for turn, k, c in number), Fraction(0))
            error = sum((abs(c) for _, _, c in number), Fraction(0)) / 2 ** (bits - 32)
        return (value > 0) - (value < 0)

    def compare(self, first: Number, second: Number) -> int:
        return self.sign(self.minus(first, second))


@lru_cache(maxsize=16)
def _pi(bits: int) -> int:
    """In units of 2^-bits, Machin's series gives it to within 20 * bits."""
    one = 1 << bits
    return sum(
        (1 - 2 * (k % 2))
        * (
            16 * one // ((2 * k + 1) * int(5 ** (2 * k + 1)))
            - 4 * one // ((2 * k + 1) * int(239 ** (2 * k + 1)))
        )
        for k in range(bits // 4)
    )


@lru_cache(maxsize=2**14)
def near_cosine(turn: Fraction | int, bits: int) -> Fraction:
    """cos(2 pi turn) for a turn in [0, 1), to within 2^(32 - bits).

    In units of 2^-bits: each of the 2 * bits steps of Taylor's series rounds by 1, which later steps magnify
    by under e^7. With the error in pi, and bits <= 2^14, that is under 2^32 in all.
    """
    one, pi = 1 << bits, _pi(bits)
    angle, term, value = 2 * pi * turn.numerator // turn.denominator, one, one
    for k in range(1, 2 * bits):
        term = (term * angle >> bits) // k
        value += (1, 0, -1, 0)[k % 4] * term
    return Fraction(value, one)
