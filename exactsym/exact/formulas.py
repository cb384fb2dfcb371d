"""Numbers as users write them: `+ - * / ^ ( )` over decimals and names. Text is parsed, never evaluated."""

import numbers
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from exactsym.core.errors import InputError, LimitError, quoted
from exactsym.core.limits import MAX_DIGITS, MAX_FORMULA_TOKENS, MAX_NESTING, within
from exactsym.exact.rationals import DECIMAL, exact_text, from_decimal, from_exact_text

Number = TypeVar("Number")
NAME = r"[^\W\d]\w*"
FUNCTIONS = ("sqrt", "zeta")
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_TOKEN = re.compile(rf"{DECIMAL}|{NAME}|\*\*|\S")
_NOT_FINITE = ("nan", "inf", "infinity")


@dataclass(frozen=True)
class Operation:
    """An operator or one of `FUNCTIONS`, applied to its operands."""

    symbol: str
    operands: tuple["Formula", ...]


# A bare string is a name.
Formula = Fraction | str | Operation


def combine(symbol: str, left: Formula, right: Formula) -> Formula:
    """`left symbol right`, worked out if both are numbers."""
    if symbol == "/" and right == 0:
        raise InputError("division by zero; mend the denominator")
    if not (isinstance(left, Fraction) and isinstance(right, Fraction)):
        return Operation(symbol, (left, right))
    return _bounded(OPERATORS[symbol](left, right))


def total(terms: Sequence[Formula]) -> Formula:
    """A balanced sum of one or more terms, so that a long one is not nested deeply."""
    return terms[0] if len(terms) == 1 else combine("+", total(terms[::2]), total(terms[1::2]))


def power(base: Formula, exponent: int) -> Formula:
    """A whole power, written out as a product, so that no arithmetic needs a fifth operator."""
    if exponent < 0:
        return combine("/", Fraction(1), power(base, -exponent))
    if isinstance(base, Fraction):
        bits = max(base.numerator.bit_length(), base.denominator.bit_length()) - 1
        within(exponent * bits * 3 // 10, 2 * MAX_DIGITS, "digits in a computed number")
        return _bounded(base**exponent)
    if exponent == 0:  # The base stays, as it may still divide by zero or hold an unknown name.
        return combine("+", combine("*", Fraction(0), base), Fraction(1))
    within(exponent * (_size(base) + 1), MAX_FORMULA_TOKENS, "symbols in a power, once it is written out")
    if exponent == 1:
        return base
    return combine("*", power(base, exponent - exponent // 2), power(base, exponent // 2))


def _size(formula: Formula) -> int:
    return 1 + sum(map(_size, formula.operands)) if isinstance(formula, Operation) else 1


def _as_power(formula: Formula) -> tuple[Formula, int]:
    if isinstance(formula, Operation) and formula.symbol == "*":
        (base, exponent), (other, more) = map(_as_power, formula.operands)
        if base == other:
            return base, exponent + more
    return formula, 1


def _bounded(value: Fraction) -> Fraction:
    bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    within(bits * 3 // 10, 2 * MAX_DIGITS, "digits in a computed number")
    return value


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        within(len(text), 10 * MAX_DIGITS, "characters in a number")
        self.tokens = _TOKEN.findall(text.replace("\N{MINUS SIGN}", "-"))[::-1]
        within(len(self.tokens), MAX_FORMULA_TOKENS, "symbols in a formula")

    def fault(self, problem: str) -> InputError:
        mend = 'write a number such as 0.25, "1/4" or "1 - 2*alpha"'
        if re.fullmatch(r"\s*-?[0-9]+,[0-9]+\s*", self.text):
            mend = "use a decimal point, not a comma"
        return InputError(f"{quoted(self.text)} is not a number: {problem}; {mend}")

    def take(self, *wanted: str) -> str | None:
        return str(self.tokens.pop()) if self.tokens and self.tokens[-1] in wanted else None

    def whole(self) -> Formula:
        formula = self.sum(0)
        if self.tokens:
            raise self.fault(f"unexpected {quoted(self.tokens[-1])}")
        return formula

    def sum(self, depth: int) -> Formula:
        formula = self.product(depth)
        while symbol := self.take("+", "-"):
            formula = combine(symbol, formula, self.product(depth))
        return formula

    def product(self, depth: int) -> Formula:
        formula = self.signed(depth)
        while symbol := self.take("*", "/"):
            formula = combine(symbol, formula, self.signed(depth))
        return formula

    def signed(self, depth: int) -> Formula:
        """As in mathematics, `-a^2` is `-(a^2)`, and `a^b^c` is `a^(b^c)`."""
        if depth > MAX_NESTING:
            raise LimitError(f"a formula is nested past the limit of {MAX_NESTING} levels")
        if sign := self.take("+", "-"):
            return combine(sign, Fraction(0), self.signed(depth + 1))
        base = self.atom(depth)
        if not self.take("^", "**"):
            return base
        exponent = self.signed(depth + 1)
        if not isinstance(exponent, Fraction) or exponent.denominator != 1:
            raise InputError(
                f"{quoted(self.text)} has the exponent {quoted(formula_text(exponent))}; "
                'an exponent must be a whole number, as in "1/(t + 2)^2"'
            )
        return power(base, exponent.numerator)

    def atom(self, depth: int) -> Formula:
        if not self.tokens:
            raise self.fault("it ends too soon")
        token: str = self.tokens.pop()
        if token == "(" or (token in FUNCTIONS and self.take("(")):
            inner = self.sum(depth + 1)
            if not self.take(")"):
                raise self.fault('a "(" is not closed')
            return inner if token == "(" else Operation(token, (inner,))
        if re.fullmatch(DECIMAL, token):
            return from_decimal(token)
        if token.lower() in _NOT_FINITE:
            raise self.fault("it is not finite")
        if re.fullmatch(NAME, token):
            return token
        raise self.fault(f"unexpected {quoted(token)}")


def read_formula(value: Any) -> Formula:
    """Text, or a number of any exact type. A float is read as it prints: 0.45 is 9/20."""
    if isinstance(value, Operation):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return _bounded(Fraction(int(value.numerator), int(value.denominator)))
    from_library = type(value).__module__.partition(".")[0] in ("sympy", "flint")
    if not isinstance(value, bool) and (from_library or isinstance(value, str | numbers.Real | Decimal)):
        return _Parser(str(value)).whole()
    raise InputError(f'expected a number such as 0.25 or "1/4", found {quoted(value)}')


def names_in(formula: Formula) -> set[str]:
    if isinstance(formula, Operation):
        return set().union(*map(names_in, formula.operands))
    return {formula} if isinstance(formula, str) else set()


def substitute(formula: Formula, values: Mapping[str, Fraction]) -> Formula:
    """Put in the values that are known, and work out what can be."""
    if isinstance(formula, str):
        return values.get(formula, formula)
    if isinstance(formula, Fraction):
        return formula
    operands = tuple(substitute(operand, values) for operand in formula.operands)
    if formula.symbol in OPERATORS:
        return combine(formula.symbol, *operands)
    return Operation(formula.symbol, operands)


def uses_functions(formula: Formula) -> bool:
    if not isinstance(formula, Operation):
        return False
    return formula.symbol in FUNCTIONS or any(map(uses_functions, formula.operands))


def evaluate(formula: Formula, constant: Callable[[Fraction], Number], names: Mapping[str, Number]) -> Number:
    """The value of a formula without functions, in any arithmetic: intervals, polynomials, sympy."""
    if isinstance(formula, Fraction):
        return constant(formula)
    if isinstance(formula, str):
        return names[formula]
    value: Number = OPERATORS[formula.symbol](*(evaluate(part, constant, names) for part in formula.operands))
    return value


def read_rational(value: Any) -> Fraction:
    """A number with no names in it."""
    formula = read_formula(value)
    if not isinstance(formula, Fraction):
        raise InputError(f'expected a rational number such as 0.25 or "1/4", found {quoted(value)}')
    return formula


def formula_to_json(formula: Formula) -> Any:
    """`"1/2"`, `["name", "alpha"]` or `["-", "1", ["name", "alpha"]]`."""
    if isinstance(formula, Fraction):
        return exact_text(formula)
    if isinstance(formula, str):
        return ["name", formula]
    return [formula.symbol, *map(formula_to_json, formula.operands)]


def formula_from_json(data: Any) -> Formula:
    if isinstance(data, str):
        return from_exact_text(data)
    return str(data[1]) if data[0] == "name" else Operation(data[0], tuple(map(formula_from_json, data[1:])))


def formula_text(formula: Formula) -> str:
    """The formula as a user would write it."""
    if not isinstance(formula, Operation):
        return formula if isinstance(formula, str) else exact_text(formula)
    if formula.symbol in FUNCTIONS:
        return f"{formula.symbol}({formula_text(formula.operands[0])})"
    base, exponent = _as_power(formula)
    if exponent > 1:
        return f"{_operand_text(base)}^{exponent}"
    left, right = map(_operand_text, formula.operands)
    return f"{left} {formula.symbol} {right}"


def _operand_text(formula: Formula) -> str:
    text = formula_text(formula)
    return text if re.fullmatch(r"\w+", text) or _as_power(formula)[1] > 1 else f"({text})"
