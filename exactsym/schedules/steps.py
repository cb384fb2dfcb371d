"""One time step: a product of convex combinations, a matrix, a random choice, or unknown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactsym.core.errors import InputError
from exactsym.exact.formulas import Formula, combine, formula_from_json, formula_to_json, names_in
from exactsym.exact.rationals import common_denominator, exact_text, from_exact_text, readable
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.written_matrix import Origin

# A square matrix by rows, each a tuple of (column, non-zero entry) in column order.
Rows = tuple[tuple[tuple[int, Fraction], ...], ...]


@dataclass(frozen=True)
class Factor:
    """Convex weights on group elements, in order of their cycles, so the identity comes first.

    A weight is a formula only if it depends on an interval or symbolic parameter.
    """

    terms: tuple[tuple[Perm, Formula], ...]

    @classmethod
    def of(cls, terms: Iterable[tuple[Perm, Formula]]) -> "Factor":
        """Adds up repeated elements, drops zeros, and checks that plain weights sum to 1."""
        merged: dict[Perm, Formula] = {}
        for element, weight in terms:
            merged[element] = combine("+", merged[element], weight) if element in merged else weight
        kept = [(element, weight) for element, weight in merged.items() if weight != 0]
        factor = cls(tuple(sorted(kept, key=lambda term: term[0].cycles())))
        if not factor.names:
            require_unit_sum(factor.weights.values(), "weights")
        return factor

    @classmethod
    def exchange(cls, first: int, second: int, alpha: Formula) -> "Factor":
        """Gossip between two points. A plain `alpha` must lie in [0, 1]."""
        terms = ((IDENTITY, combine("-", Fraction(1), alpha)), (Perm.swap(first, second), alpha))
        return cls(tuple(term for term in terms if term[1] != 0))

    @property
    def support(self) -> list[Perm]:
        return [element for element, _ in self.terms]

    @property
    def holds_still(self) -> bool:
        """Whether the identity has weight."""
        return self.terms[0][0].is_identity

    @property
    def names(self) -> set[str]:
        """The parameters that the weights still depend on."""
        return {name for _, weight in self.terms for name in names_in(weight)}

    @cached_property
    def weights(self) -> Mapping[Perm, Fraction]:
        weights = {element: weight for element, weight in self.terms if isinstance(weight, Fraction)}
        if len(weights) != len(self.terms):
            name = min(self.names)
            raise InputError(f"this needs one value of {name}; give it, as in --set {name}=1/2")
        return weights

    @cached_property
    def scaled(self) -> tuple[list[tuple[Perm, int]], int]:
        """The weights as integers, and their common denominator."""
        denominator = common_denominator(self.weights.values())
        return [(element, int(weight * denominator)) for element, weight in self.weights.items()], denominator

    def to_json(self) -> list[Any]:
        return [[element.to_json(), formula_to_json(weight)] for element, weight in self.terms]


def require_unit_sum(values: Iterable[Fraction], what: str) -> None:
    total = sum(values, Fraction(0))
    if total != 1:
        hint = ' (write a third as "1/3", in quotes)' if abs(total - 1) < Fraction(1, 50) else ""
        change = f"add {readable(1 - total)}" if total < 1 else f"take off {readable(total - 1)}"
        raise InputError(f"the {what} sum to {readable(total)}, not 1; {change}{hint}")


@dataclass(frozen=True)
class Step:
    """One time step.

    `factors` act in the order listed. A `matrix` step has its lift there, or nothing if it has no lift.
    A random step has only `choices`, each with its chance. Of an `unknown` step, all that is known
    is that it is some convex combination. `origin` has the floats that a matrix was read from, if any.
    """

    factors: tuple[Factor, ...] = ()
    matrix: Rows | None = None
    choices: tuple[tuple[Fraction, "Step"], ...] = ()
    unknown: bool = False
    duration: Fraction = Fraction(1)
    origin: Origin | None = field(default=None, compare=False, repr=False)

    def of_inverses(self) -> "Step":
        """The step with each element replaced by its inverse."""
        if self.matrix is not None:  # Nobody wrote the elements of a lift.
            return self
        factors = tuple(Factor.of((g.inverse(), weight) for g, weight in f.terms) for f in self.factors)
        choices = tuple((chance, step.of_inverses()) for chance, step in self.choices)
        return replace(self, factors=factors, choices=choices)

    @property
    def outcomes(self) -> tuple[tuple[Fraction, "Step"], ...]:
        """The steps that this one may turn out to be, with their chances."""
        return self.choices or ((Fraction(1), self),)

    def to_json(self) -> dict[str, Any]:
        form: dict[str, Any] = {}
        if self.factors:
            form["factors"] = [factor.to_json() for factor in self.factors]
        if self.matrix is not None:
            form["matrix"] = [[[column, exact_text(entry)] for column, entry in row] for row in self.matrix]
        if self.choices:
            form["random"] = [[exact_text(chance), step.to_json()] for chance, step in self.choices]
        if self.unknown:
            form["unknown"] = True
        if self.duration != 1:
            form["duration"] = exact_text(self.duration)
        return form

    @classmethod
    def from_json(cls, form: Mapping[str, Any]) -> "Step":
        """The inverse of `to_json`, for a certificate that the checker accepts."""
        factors = tuple(
            Factor(tuple((Perm.from_cycles(cycles), formula_from_json(weight)) for cycles, weight in terms))
            for terms in form.get("factors", ())
        )
        rows = tuple(tuple((k, from_exact_text(entry)) for k, entry in row) for row in form.get("matrix", ()))
        choices = tuple((from_exact_text(p), cls.from_json(step)) for p, step in form.get("random", ()))
        duration = from_exact_text(form.get("duration", "1"))
        return cls(factors, rows or None, choices, "unknown" in form, duration)


def factors_of(steps: Iterable[Step]) -> list[Factor]:
    """The factors of deterministic steps, in time order."""
    return [factor for step in steps for factor in step.factors]


def elements_of(steps: Iterable[Step]) -> list[Perm]:
    """Every element that the steps may apply, in time order."""
    outcomes = (outcome for step in steps for _, outcome in step.outcomes)
    return [element for factor in factors_of(outcomes) for element in factor.support]
