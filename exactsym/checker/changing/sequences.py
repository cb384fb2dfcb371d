"""Weights that are rational functions of the time: their values, and their signs at all whole times."""

import math
from fractions import Fraction
from itertools import pairwise, zip_longest

from ..audit import Allowance
from ..reading import array, rational, require

# The coefficients, from the constant up to one that is not 0.
Polynomial = list[Fraction]
_ONE = [Fraction(1)]


def value(polynomial: Polynomial, time: int) -> Fraction:
    total = Fraction(0)
    for coefficient in reversed(polynomial):
        total = total * time + coefficient
    return total


class Sequence:
    """`top / bottom` in lowest terms, with a monic bottom. It is undefined at the roots of its `divisors`."""

    def __init__(
        self, top: Polynomial, bottom: Polynomial, divisors: list[Polynomial], work: Allowance
    ) -> None:
        require(bottom, "a weight divides by zero")
        common, rest = bottom, top
        while rest:
            work.spend(_cost(common, rest))
            common, rest = rest, _divided(common, [x / rest[-1] for x in rest])[1]
        common = [x * bottom[-1] / common[-1] for x in common]
        self.top, self.bottom = _divided(top, common)[0], _divided(bottom, common)[0]
        self.divisors, self._work = list(map(list, dict.fromkeys(map(tuple, divisors)))), work

    @classmethod
    def of(cls, formula: object, work: Allowance) -> "Sequence":
        if not isinstance(formula, list):
            constant = formula if isinstance(formula, Fraction) else rational(formula)
            return cls([constant] if constant else [], _ONE, [], work)
        if formula == ["name", "t"]:
            return cls([Fraction(0), Fraction(1)], _ONE, [], work)
        symbol, left, right = array(formula, 3)
        return cls.of(left, work).combined(symbol, cls.of(right, work))

    def combined(self, symbol: object, other: "Sequence") -> "Sequence":
        require(symbol in ("+", "-", "*", "/"), "a formula has an unknown operator")
        (a, b), (c, d) = (self.top, self.bottom), (other.top, other.bottom)
        self._work.spend(3 * _cost(a + b, c + d))
        divisors = self.divisors + other.divisors
        if symbol == "*":
            return Sequence(_times(a, c), _times(b, d), divisors, self._work)
        if symbol == "/":
            return Sequence(_times(a, d), _times(b, c), [*divisors, c], self._work)
        top = _sum(_times(a, d), _times(c, b), 1 if symbol == "+" else -1)
        return Sequence(top, _times(b, d), divisors, self._work)

    def at(self, time: int) -> Fraction:
        self._work.spend(sum(_cost(part, _ONE) for part in (self.top, self.bottom, *self.divisors)))
        require(
            all(value(divisor, time) for divisor in self.divisors), "a weight divides by zero at some time"
        )
        return value(self.top, time) / value(self.bottom, time)

    @property
    def decay(self) -> float:
        """It goes as `t^-decay`."""
        return len(self.bottom) - len(self.top) if self.top else math.inf

    def marks(self) -> set[int]:
        """Between and beyond these it is defined and keeps its sign. Each root of `bottom` is a divisor's."""
        return {mark for part in (self.top, *self.divisors) for mark in _marks(part, self._work)}

    def tail(self, start: int, stride: int) -> Fraction:
        """With a decay of 2 or more: a bound on its sum over times from `start` on, `stride` apart."""
        unit = Fraction(start) ** (len(self.bottom) - 1)
        least = 1 + value([min(x, Fraction(0)) for x in self.bottom], start) / unit
        require(least > 0, "the tail of a weight is not bounded from so early a time")
        # From the start on, the weight is at most `most / least / t^2`.
        most = value([max(x, Fraction(0)) for x in self.top], start) * start**2 / unit
        return most / least * (Fraction(1, start**2) + Fraction(1, start * stride))


def _marks(polynomial: Polynomial, work: Allowance) -> list[int]:
    """Times from 0 up to past every root. No root lies between neighbours that are more than 1 apart.

    That holds for the highest derivative. Each lower one is then monotone there, so bisection finds its root.
    """
    if len(polynomial) < 2:
        return []
    scale = math.lcm(*(x.denominator for x in polynomial))
    derivatives = [[int(x * scale) for x in polynomial]]
    while len(derivatives[-1]) > 2:
        derivatives.append([power * x for power, x in enumerate(derivatives[-1])][1:])
    # Cauchy's bound, which by Gauss and Lucas holds for the derivatives too.
    marks = [0, 2 + math.ceil(max(abs(x / polynomial[-1]) for x in polynomial))]
    bits = marks[-1].bit_length()

    def sign(coefficients: list[int], time: int) -> int:
        work.spend(len(coefficients) * (3 + len(coefficients) * bits // 1000))
        total = 0
        for coefficient in reversed(coefficients):
            total = total * time + coefficient
        return (total > 0) - (total < 0)

    for each in reversed(derivatives):
        for low, high in list(pairwise(marks)):
            if (side := sign(each, low)) * sign(each, high) < 0:
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if sign(each, middle) == side else (low, middle)
                marks += [low, high]
        marks = sorted(set(marks))
    return marks


def _cost(first: Polynomial, second: Polynomial) -> int:
    bits = max((x.numerator.bit_length() + x.denominator.bit_length() for x in first + second), default=0)
    return (len(first) + 1) * (len(second) + 1) * (25 + (bits // 500) ** 2)


def _trimmed(coefficients: Polynomial) -> Polynomial:
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return coefficients


def _sum(first: Polynomial, second: Polynomial, sign: int) -> Polynomial:
    return _trimmed([x + sign * y for x, y in zip_longest(first, second, fillvalue=Fraction(0))])


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    product = [Fraction(0)] * (len(first) + len(second))
    for i, x in enumerate(first):
        for j, y in enumerate(second):
            product[i + j] += x * y
    return _trimmed(product)


def _divided(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder."""
    rest, quotient = list(top), []
    for shift in reversed(range(len(top) - len(bottom) + 1)):
        quotient.append(rest[shift + len(bottom) - 1] / bottom[-1])
        for power, x in enumerate(bottom):
            rest[shift + power] -= quotient[-1] * x
    return quotient[::-1], _trimmed(rest)
