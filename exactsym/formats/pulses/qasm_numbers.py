"""OpenQASM's typed arithmetic. Where the language leaves a result open, there is none."""

import struct
from fractions import Fraction
from typing import Literal, NamedTuple

from exactsym.analyses.decoupling.angles import PI
from exactsym.analyses.decoupling.circuits.times import Time, add, time_of
from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_DIGITS, within
from exactsym.exact.formulas import combine

Type = Literal["int", "uint", "float", "angle", "duration"]
TURN = 2 * PI
_WHOLE = ("int", "uint")
_MACHINE_WIDTH = 64
_NARROW_FLOATS = {16: "e", 32: "f"}


class Value(NamedTuple):
    """A plain number has the unit "". `width` is the number of bits, if the program states one."""

    amount: Time
    type: Type = "float"
    width: int | None = None


def number(amount: Fraction | int, type: Type = "float") -> Value:
    return Value(time_of(Fraction(amount), ""), type)


def scalar(value: Value | None) -> Fraction | None:
    if value is None or value.amount.keys() - {""}:
        return None
    return value.amount.get("", Fraction(0))


def converted(value: Value | None, type: Type, width: int | None) -> Value | None:
    """The value as a variable of this type holds it."""
    if type == "duration":
        return None if value is None or "" in value.amount else Value(value.amount, type)
    amount = scalar(value)
    held = None if amount is None else _held(amount, type, width)
    return None if held is None else Value(time_of(held, ""), type, width)


def _held(amount: Fraction, type: Type, width: int | None) -> Fraction | None:
    bits = width or _MACHINE_WIDTH
    within(bits, MAX_DIGITS, "bits in a number")
    if type == "angle":
        step = TURN / 2**bits
        return (amount if width is None else round(amount / step) * step) % TURN
    if type in _WHOLE:
        low = -(2 ** (bits - 1)) if type == "int" else 0
        return amount if amount.denominator == 1 and low <= amount < low + 2**bits else None
    if bits >= _MACHINE_WIDTH:
        return amount
    try:
        code = _NARROW_FLOATS[bits]
        return Fraction(struct.unpack(code, struct.pack(code, float(amount)))[0])
    except (KeyError, OverflowError):
        return None


def operate(symbol: str, left: Value | None, right: Value | None) -> Value | None:
    """A quotient such as 1/2 gets no value: the language makes it 0, and its writer probably meant 0.5."""
    if left is None or right is None:
        return None
    types = {left.type, right.type}
    if "angle" in types:
        return _on_angles(symbol, left, right)
    amount = _exactly(symbol, left, right)
    if amount is None:
        return None
    if "duration" in types:
        return Value(amount, "float" if symbol == "/" and right.type == "duration" else "duration")
    # As in C, the result has the type of the float, or else of the wider operand, or else is unsigned.
    widest = max(left, right, key=lambda v: (v.type == "float", v.width or _MACHINE_WIDTH, v.type == "uint"))
    return converted(Value(amount), widest.type, widest.width)


def _on_angles(symbol: str, left: Value, right: Value) -> Value | None:
    """Angles are fractions of a turn, and their sums and multiples wrap round."""
    angle, other = (left, right) if left.type == "angle" else (right, left)
    if other.type == "angle" and other.width != angle.width:
        return None
    if symbol in ("+", "-"):
        first, second = (converted(each, "angle", angle.width) for each in (left, right))
        total = first and second and _exactly(symbol, first, second)
        return None if total is None else converted(Value(total), "angle", angle.width)
    exact = _exactly(symbol, left, right) if symbol == "*" or (symbol == "/" and angle is left) else None
    result = None if exact is None else scalar(Value(exact))
    if result is None:
        return None
    if other.type == "angle":
        return converted(number(result), "uint", angle.width) if symbol == "/" else None
    # The language multiplies and divides an angle only by whole numbers, so no other may make it wrap.
    if (other.type not in _WHOLE or symbol == "/") and not 0 <= result < TURN:
        return None
    if symbol == "/" and angle.width:
        result -= result % (TURN / 2**angle.width)
    return converted(number(result), "angle", angle.width)


def _exactly(symbol: str, left: Value, right: Value) -> Time | None:
    first, second = scalar(left), scalar(right)
    if symbol in ("+", "-"):
        return add(left.amount, right.amount, 1 if symbol == "+" else -1)
    if symbol in ("/", "%") and second == 0:
        raise InputError("division by zero; mend the denominator")
    if symbol in ("*", "/") and second is not None:
        return _scaled(left.amount, symbol, second)
    if symbol == "*" and first is not None:
        return _scaled(right.amount, symbol, first)
    if symbol == "/" and len(right.amount) == 1 and left.amount.keys() <= right.amount.keys():
        return time_of(sum(left.amount.values(), Fraction(0)) / sum(right.amount.values()), "")
    if first is None or second is None:
        return None
    if symbol == "%" and first >= 0 and second > 0 and left.type in _WHOLE and right.type in _WHOLE:
        return time_of(first % second, "")
    if symbol == "**" and first and second.denominator == 1:
        bits = max(first.numerator.bit_length(), first.denominator.bit_length())
        within(bits * abs(int(second)) // 4, MAX_DIGITS, "digits in a computed number")
        return time_of(first ** int(second), "")
    return None


def _scaled(value: Time, symbol: str, factor: Fraction) -> Time:
    results = {unit: combine(symbol, amount, factor) for unit, amount in value.items()}
    return {unit: amount for unit, amount in results.items() if isinstance(amount, Fraction) and amount}
