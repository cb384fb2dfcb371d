"""Polynomials and their quotients over the rationals, and their text, which sympy can read."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from flint import fmpq_mpoly_ctx, fmpq_poly

from exactsym.core.errors import InputError
from exactsym.exact import pickling
from exactsym.exact.formulas import Formula, evaluate
from exactsym.exact.names import symbol_of
from exactsym.exact.rationals import exact_text, from_flint, to_flint

Term = tuple[Sequence[int], Any]
pickling.register()


def ring_of(count: int) -> Any:
    """Polynomials in so many variables. Users' names stay out of FLINT, which takes only ASCII."""
    return fmpq_mpoly_ctx.get(("x", count), "lex")


def terms_text(terms: Iterable[Term], names: Sequence[str]) -> str:
    """`1 - 2*alpha + alpha**2/3`, from exponents and coefficients: the lowest degree first."""
    text = ""
    for exponents, coefficient in sorted(terms, key=lambda term: (sum(term[0]), tuple(term[0])[::-1])):
        if size := abs(from_flint(coefficient)):
            powers = [
                name + (f"**{k}" if k > 1 else "")
                for name, k in zip(names, map(int, exponents), strict=True)
                if k
            ]
            number = [] if size.numerator == 1 and powers else [exact_text(size.numerator)]
            text += (" + " if coefficient > 0 else " - ") + "*".join(number + powers)
            text += f"/{exact_text(size.denominator)}" if size.denominator > 1 else ""
    return f"-{text[3:]}" if text.startswith(" - ") else text[3:] or "0"


def univariate_text(polynomial: Any, name: str) -> str:
    return terms_text((((power,), x) for power, x in enumerate(polynomial.coeffs())), [name])


def grouped(text: str) -> str:
    """The text, safe to use as an operand of any operator."""
    return text if text.isidentifier() or text.isdigit() else f"({text})"


def terms_to_sympy(terms: Iterable[Term], names: Sequence[str]) -> Any:
    import sympy

    symbols = list(map(symbol_of, names))
    return sympy.Add(
        *(
            sympy.Mul(sympy.Rational(from_flint(x)), *map(pow, symbols, map(int, exponents)))
            for exponents, x in terms
        )
    )


def univariate(polynomial: Any, variable: int = 0) -> Any:
    """A polynomial that has only this variable, as an `fmpq_poly`."""
    coefficients = [0] * (int(polynomial.degrees()[variable]) + 1)
    for exponents, coefficient in polynomial.terms():
        coefficients[exponents[variable]] = coefficient
    return fmpq_poly(coefficients)


@dataclass(frozen=True)
class Quotient(ABC):
    """The arithmetic of quotients of polynomials."""

    top: Any
    bottom: Any

    @classmethod
    @abstractmethod
    def of(cls, top: Any, bottom: Any) -> Self:
        """In lowest terms."""

    def __add__(self, other: Self) -> Self:
        return self.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: Self) -> Self:
        return self + type(other)(-other.top, other.bottom)

    def __mul__(self, other: Self) -> Self:
        return self.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Self) -> Self:
        return self.of(self.top * other.bottom, self.bottom * other.top)


@dataclass(frozen=True)
class Ratio(Quotient):
    """A quotient of two polynomials of one `ring_of`, in lowest terms."""

    @classmethod
    def of(cls, top: Any, bottom: Any) -> "Ratio":
        if bottom.is_zero():
            raise InputError("a weight divides by something that is always 0; mend the denominator")
        common = top.gcd(bottom)
        scale = (bottom / common).coeffs()[-1]
        return cls(top / common / scale, bottom / common / scale)

    @classmethod
    def of_formula(cls, formula: Formula, names: Sequence[str]) -> "Ratio":
        ring = ring_of(len(names))
        one = ring.constant(1)
        variables = {name: cls(variable, one) for name, variable in zip(names, ring.gens(), strict=True)}
        return evaluate(formula, lambda value: cls(one * to_flint(value), one), variables)

    def at(self, *values: Fraction) -> Fraction:
        point = list(map(to_flint, values))
        return from_flint(self.top(*point) / self.bottom(*point))

    def text(self, names: Sequence[str]) -> str:
        top, bottom = terms_text(self.top.terms(), names), terms_text(self.bottom.terms(), names)
        return top if bottom == "1" else f"{grouped(top)}/{grouped(bottom)}"

    def to_sympy(self, names: Sequence[str]) -> Any:
        return terms_to_sympy(self.top.terms(), names) / terms_to_sympy(self.bottom.terms(), names)


def common_multiple(polynomials: Iterable[Any]) -> Any:
    """The least common multiple of one or more polynomials."""
    multiple, *others = polynomials
    for other in others:
        multiple *= other / multiple.gcd(other)
    return multiple
