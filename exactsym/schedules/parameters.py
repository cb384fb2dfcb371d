"""A schedule's named parameters: fixed, anywhere in an interval, or symbolic."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from exactsym.core.errors import InputError, located, quoted, suggestion, table_with
from exactsym.exact.formulas import (
    NAME,
    Formula,
    names_in,
    read_formula,
    read_rational,
    substitute,
    uses_functions,
)
from exactsym.exact.names import by_name, name_of, symbols_in
from exactsym.exact.rationals import readable

# In a weight, the step's number, unless a parameter has this name.
TIME = "t"


class Interval(NamedTuple):
    """A parameter that may take any value from `min` to `max`, afresh at every step."""

    min: Fraction
    max: Fraction


# None leaves the parameter symbolic.
Parameter = Fraction | Interval | None


def _ends_of_set(value: Any) -> dict[str, object]:
    """An open end is refused: closing it could refute a claim that holds without it."""
    if value.is_Interval and not (value.left_open or value.right_open):
        return {"min": value.start, "max": value.end}
    if value.is_FiniteSet and len(value) == 1:  # sympy makes this of an interval with equal ends.
        return dict.fromkeys(("min", "max"), value.args[0])
    raise InputError(
        f"{quoted(value)} is not a closed interval with finite ends; give one, such as Interval(0.25, 0.75). "
        "`sweep` decides each fixed value, in any range"
    )


def _read_parameter(value: Any) -> Parameter:
    if hasattr(value, "is_Interval"):
        value = _ends_of_set(value)
    if isinstance(value, Interval):
        value = value._asdict()
    if isinstance(value, list | tuple) and len(value) == 2:
        raise InputError('a pair could be two values; write an interval as { min = "1/4", max = "3/4" }')
    if not isinstance(value, Mapping):
        return None if value is None else read_rational(value)
    if len(table_with(value, ("min", "max"))) != 2:
        raise InputError('an interval needs both ends, as in { min = "1/4", max = "3/4" }')
    low, high = read_rational(value["min"]), read_rational(value["max"])
    if low > high:
        raise InputError(
            f"the interval is empty: min {readable(low)} is above max {readable(high)}; swap them"
        )
    return low if low == high else Interval(low, high)


class Parameters:
    """Reads numbers that may mention the parameters, and records which ones they do."""

    def __init__(self, table: Any) -> None:
        if not isinstance(table, Mapping):
            raise InputError(f"parameters: expected a table such as alpha = 0.45, found {quoted(table)}")
        self.values: dict[str, Parameter] = {}
        for name, value in by_name(table).items():
            with located(f"parameter {quoted(name)}"):
                if not re.fullmatch(NAME, name):
                    raise InputError("a name starts with a letter, and has only letters, digits and _")
                self.values[name] = _read_parameter(value)
        self.fixed = {name: value for name, value in self.values.items() if isinstance(value, Fraction)}
        self.used: set[str] = set()

    def declared(self, value: Any) -> Any:
        """A sympy expression or matrix, with each symbol spelt by its name. A new one is left symbolic."""
        if not (symbols := symbols_in(value)):
            return value
        from sympy import Symbol

        names = {symbol: name_of(symbol) for symbol in symbols}
        for name in names.values():
            if name != TIME or name in self.values:
                self.values = by_name(self.values, {name: self.values.get(name)})
        return value.xreplace({symbol: Symbol(str(name)) for symbol, name in names.items()})

    def formula(self, value: Any) -> Formula:
        """A weight, with the fixed parameters put in."""
        formula = read_formula(self.declared(value))
        if uses_functions(formula):
            raise InputError(f"{quoted(value)} must be rational here; write a fraction or a decimal")
        names = names_in(formula) - ({TIME} - self.values.keys())
        for name in sorted(names - self.values.keys()):
            near = f" ({suggestion(name, self.values)})" if self.values else ""
            raise InputError(
                f"{quoted(name)} is neither a number nor a parameter{near}; "
                f"define it under [parameters], or pass --set {name[:40]}=1/2"
            )
        self.used |= names
        return substitute(formula, self.fixed)

    def number(self, value: Any) -> Fraction:
        """A number that must not vary."""
        formula = self.formula(value)
        if not isinstance(formula, Fraction):
            name = min(names_in(formula))
            if name not in self.values:
                raise InputError("only weights and alpha may change with t; write the step with those")
            raise InputError(f"only weights and alpha may vary; fix {name} here, as in --set {name}=1/2")
        return formula
