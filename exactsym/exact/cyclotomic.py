"""Cyclotomic numbers: rational combinations of roots of unity, where equality is exact."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from exactsym.core.errors import InputError
from exactsym.core.limits import within
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, from_flint, to_flint

MAX_FIELD_ORDER = 10_000


@lru_cache(maxsize=256)
def _modulus(order: int) -> Any:
    within(order, MAX_FIELD_ORDER, "as the order of a root of unity")
    return fmpq_poly(fmpz_poly.cyclotomic(order))


class Cyclotomic:
    """A polynomial in `zeta(order)`, reduced modulo the cyclotomic polynomial.

    >>> half_root = Cyclotomic.sqrt(Fraction(1, 2))
    >>> half_root * (1 + Cyclotomic.zeta(4)) == Cyclotomic.zeta(8)
    True
    """

    __slots__ = ("_poly", "order")

    def __init__(self, order: int, poly: Any) -> None:
        self._poly = poly % _modulus(order)
        self.order = order if self._poly.degree() > 0 else 1

    @classmethod
    def of(cls, value: "Cyclotomic | Fraction | int") -> "Cyclotomic":
        return value if isinstance(value, Cyclotomic) else cls(1, fmpq_poly([to_flint(value)]))

    @classmethod
    def from_powers(cls, order: int, coefficients: Mapping[int, Fraction | int]) -> "Cyclotomic":
        """The sum of `coefficient * zeta(order)^power`."""
        _modulus(order)  # Refuses an order past the limit before a list of that length is made.
        dense = [fmpq(0)] * order
        for power, coefficient in coefficients.items():
            dense[power % order] += to_flint(coefficient)
        return cls(order, fmpq_poly(dense))

    @classmethod
    def zeta(cls, order: int, power: int = 1) -> "Cyclotomic":
        """exp(2 pi i power / order)."""
        turn = Fraction(power, order)
        return cls.from_powers(turn.denominator, {turn.numerator: 1})

    @classmethod
    def sqrt(cls, value: Fraction) -> "Cyclotomic":
        """The principal square root, by Gauss sums."""
        radicand = abs(value.numerator) * value.denominator
        within(radicand, 10**24, "under a square root")
        root = cls.of(Fraction(1 if value else 0, value.denominator)) * (cls.zeta(4) if value < 0 else 1)
        for prime, exponent in fmpz(radicand or 1).factor():
            root *= int(prime) ** (exponent // 2)
            if exponent % 2:
                root *= cls._prime_root(int(prime))
        return root

    @classmethod
    def _prime_root(cls, prime: int) -> "Cyclotomic":
        if prime == 2:
            return cls.from_powers(8, {1: 1, 7: 1})
        _modulus(prime)
        gauss_sum = cls.from_powers(prime, {k * k % prime: 2 for k in range(1, prime)} | {0: 1})
        return gauss_sum if prime % 4 == 1 else gauss_sum * cls.zeta(4, 3)

    def _in_field(self, order: int) -> Any:
        if self.order in (1, order):
            return self._poly
        modulus = _modulus(order)
        return fmpq_poly(self._poly.numer().inflate(order // self.order)) / self._poly.denom() % modulus

    def _with(self, other: "Cyclotomic | Fraction | int") -> tuple[int, Any, Any]:
        other = Cyclotomic.of(other)
        order = math.lcm(self.order, other.order)
        return order, self._in_field(order), other._in_field(order)

    def __add__(self, other: "Cyclotomic | Fraction | int") -> "Cyclotomic":
        order, left, right = self._with(other)
        return Cyclotomic(order, left + right)

    def __mul__(self, other: "Cyclotomic | Fraction | int") -> "Cyclotomic":
        order, left, right = self._with(other)
        return Cyclotomic(order, left * right)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Cyclotomic":
        return Cyclotomic(self.order, -self._poly)

    def __sub__(self, other: "Cyclotomic | Fraction | int") -> "Cyclotomic":
        return self + -other

    def __rsub__(self, other: Fraction | int) -> "Cyclotomic":
        return -self + other

    def __truediv__(self, other: "Cyclotomic | Fraction | int") -> "Cyclotomic":
        other = Cyclotomic.of(other)
        if not other:
            raise InputError("division by zero; mend the denominator")
        divisor, inverse, _ = other._poly.xgcd(_modulus(other.order))
        return self * Cyclotomic(other.order, inverse / divisor[0])

    def __bool__(self) -> bool:
        return bool(self._poly.degree() >= 0)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cyclotomic | Fraction | int):
            return NotImplemented
        _, left, right = self._with(other)
        return bool(left == right)

    def __hash__(self) -> int:
        return hash(self.mean_conjugate())

    def mean_conjugate(self) -> Fraction:
        """The mean of the Galois conjugates, which is the same in every field that holds the number."""
        mean = Fraction(0)
        for power, coefficient in self.powers().items():
            order = fmpz(self.order // math.gcd(power, self.order))
            mean += coefficient * Fraction(int(order.moebius_mu()), int(order.euler_phi()))
        return mean

    def __reduce__(self) -> tuple[Any, ...]:
        return Cyclotomic.from_powers, (self.order, self.powers())

    def __repr__(self) -> str:
        return f"Cyclotomic({self.to_json()})"

    def powers(self, order: int | None = None) -> dict[int, Fraction]:
        """The non-zero coordinates in the power basis of `zeta(order)`, a multiple of `self.order`."""
        coefficients = self._in_field(order or self.order).coeffs()
        return {power: from_flint(value) for power, value in enumerate(coefficients) if value != 0}

    def rational(self) -> Fraction | None:
        return from_flint(self._poly[0]) if self.order == 1 else None

    def conjugate(self) -> "Cyclotomic":
        return Cyclotomic.from_powers(self.order, {-power: value for power, value in self.powers().items()})

    def real_enclosure(self, bits: int = 128) -> Enclosure:
        """Encloses the real part."""
        if (value := self.rational()) is not None:
            return Enclosure(value, value)
        with ctx.workprec(bits):
            root = acb(arb(fmpq(2, self.order))).exp_pi_i()
            return Enclosure.of_ball((self._poly.numer()(root) / self._poly.denom()).real)

    def to_sympy(self) -> Any:
        import sympy

        turn = 2 * sympy.pi * sympy.I / self.order
        return sympy.Add(*(sympy.Rational(c) * sympy.exp(turn * k) for k, c in self.powers().items()))

    def to_json(self) -> Any:
        """`"1/2"` if rational, else `{"zeta": 8, "powers": [[1, "1/2"], [3, "-1/2"]]}`."""
        if (value := self.rational()) is not None:
            return exact_text(value)
        return {"zeta": self.order, "powers": [[k, exact_text(c)] for k, c in self.powers().items()]}


# Rationals stay `Fraction`s, which are much faster.
Number = Fraction | Cyclotomic


def plain(value: Number) -> Number:
    """The number as a `Fraction`, if it is rational."""
    rational = value.rational() if isinstance(value, Cyclotomic) else value
    return value if rational is None else rational
