"""A swept rate as users get it: sympy objects, enclosures and JSON."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpz

from exactsym.analyses.sweeps.best import Optimum
from exactsym.analyses.sweeps.rate import Rate
from exactsym.analyses.sweeps.spectrum import PLANE, columns_of, from_columns
from exactsym.core.errors import InputError
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.formulas import read_rational
from exactsym.exact.names import Expression, symbol_of
from exactsym.exact.polynomials import Ratio, grouped, terms_text, terms_to_sympy
from exactsym.exact.rationals import exact_text, readable
from exactsym.exact.spans import union_text


class ClosedForm(NamedTuple):
    """`(centre + sqrt(radicand))^(1/root)`."""

    centre: Ratio
    radicand: Ratio
    root: int

    @classmethod
    def of(cls, curve: Any, period: int) -> "ClosedForm | None":
        """The greatest real root to the power `1/period`, if the curve is at most quadratic in r or r^2."""
        columns = columns_of(curve)
        if all(column.is_zero() for column in columns[1::2]):
            columns, period = columns[::2], 2 * period
        *lower, leading = (from_columns([column]) for column in columns)
        if len(lower) == 1:
            return cls(Ratio.of(-lower[0], leading), Ratio.of(PLANE.constant(0), leading), period)
        if len(lower) == 2:
            discriminant = lower[1] ** 2 - 4 * leading * lower[0]
            return cls(Ratio.of(-lower[1], 2 * leading), Ratio.of(discriminant, 4 * leading**2), period)
        return None

    def text(self, names: list[str]) -> str:
        parts = [self.centre.text(names), f"sqrt({self.radicand.text(names)})"]
        return rooted(" + ".join(part for part in parts if part not in ("0", "sqrt(0)")) or "0", self.root)

    def to_sympy(self, names: list[str]) -> Any:
        import sympy

        return sympy.root(self.centre.to_sympy(names) + sympy.sqrt(self.radicand.to_sympy(names)), self.root)


def rooted(text: str, index: int) -> str:
    if index == 1 or text in ("0", "1"):
        return text
    return f"sqrt({text})" if index == 2 else f"{grouped(text)}**(1/{index})"


def root_text(radius: Algebraic, period: int) -> str:
    """The radius to the power `1/period`, as a fraction if it is one."""
    if radius.rational is not None:
        root = Fraction(*(int(fmpz(part).root(period)) for part in radius.rational.as_integer_ratio()))
        if root**period == radius.rational:
            return exact_text(root)
    return rooted(radius.text(), period)


class RatePiece(NamedTuple):
    """On the set `on`, the rate is the greatest real root `r` of `polynomial`, to the power `1/period`.

    `formula` says the same in radicals, or is None.
    """

    on: Expression
    formula: Expression
    polynomial: Expression


@dataclass(frozen=True)
class Best:
    """The value of the parameter with the least rate. The exact forms are sympy numbers, or None."""

    _optimum: Optimum
    _period: int

    def __repr__(self) -> str:
        return f"<Best {self.text()}>"

    def text(self) -> str:
        return f"at about {self.value:.6g}, with a rate of about {self.rate:.6g}"

    @property
    def value(self) -> Enclosure:
        assert self._optimum.value is not None
        return self._optimum.value

    @property
    def rate(self) -> Enclosure:
        return self._optimum.radius.root(self._period)

    @property
    def exact_value(self) -> Any:
        return self._optimum.exact_value and self._optimum.exact_value.to_sympy()

    @property
    def exact_rate(self) -> Any:
        import sympy

        return self._optimum.exact_radius and sympy.root(self._optimum.exact_radius.to_sympy(), self._period)

    def to_dict(self) -> dict[str, Any]:
        value, radius = self._optimum.exact_value, self._optimum.exact_radius
        return {
            "value": self.value.to_json(),
            "rate": self.rate.to_json(),
            "exact_value": value and value.text(),
            "exact_rate": radius and root_text(radius, self._period),
            "degree": value and value.degree,
            "unique": value and self._optimum.unique,
        }


class RateFunction:
    """A rate as a function of the parameter. Call it with a value for an enclosure of the rate there.

    It is the greatest modulus of a root `r` of the `factors`, to the power `1/period`.
    """

    def __init__(self, rate: Rate, parameter: str) -> None:
        self._rate = rate
        self._names = [parameter, "rho" if parameter == "r" else "r"]
        self.period = rate.spectrum.period
        optimum = rate.optimum
        improves = optimum is not None and optimum.attained and optimum.radius.lo < 1
        self.best = Best(optimum, self.period) if optimum is not None and improves else None

    def __repr__(self) -> str:
        return f"<RateFunction of {self._names[0]}>"

    def __call__(self, value: Any) -> Enclosure:
        number = read_rational(value)
        if not any(Algebraic.of(number) in span for span in self._rate.domain):
            raise InputError(
                f"{readable(number)} is outside {union_text(self._rate.domain)}; give a value there"
            )
        return self._rate.at(Algebraic.of(number))

    @property
    def factors(self) -> list[Any]:
        return [terms_to_sympy(factor.terms(), self._names) for factor in self._rate.spectrum.factors]

    @property
    def pieces(self) -> list[RatePiece] | None:
        if self._rate.pieces is None:
            return None
        curves = [(piece.span, piece.curve.polynomial) for piece in self._rate.pieces]
        return [
            RatePiece(
                span.to_sympy(),
                (form := ClosedForm.of(curve, self.period)) and form.to_sympy(self._names),
                terms_to_sympy(curve.terms(), self._names),
            )
            for span, curve in curves
        ]

    def to_sympy(self) -> Expression:
        """The rate as a `Piecewise` in the parameter. None unless every piece has a formula."""
        import sympy

        pieces, symbol = self.pieces, symbol_of(self._names[0])
        if not pieces or any(piece.formula is None for piece in pieces):
            return None
        return sympy.Piecewise(*((piece.formula, piece.on.as_relational(symbol)) for piece in pieces))

    def to_dict(self) -> dict[str, Any]:
        pieces = [
            {
                "on": piece.span.text(),
                "formula": (form := ClosedForm.of(piece.curve.polynomial, self.period))
                and form.text(self._names),
                "polynomial": terms_text(piece.curve.polynomial.terms(), self._names),
            }
            for piece in self._rate.pieces or []
        ]
        return {
            "variable": self._names[1],
            "period": self.period,
            "factors": [terms_text(factor.terms(), self._names) for factor in self._rate.spectrum.factors],
            "pieces": pieces or None,
            "best": self.best and self.best.to_dict(),
        }
