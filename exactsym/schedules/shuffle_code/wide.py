"""A draw from a wide range, such as `getrandbits(32)`. It is drawn only as far as asked.

A remainder, a quotient or a comparison splits its values into a few classes, each of a known size.
Any other use takes the values one by one.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction

from exactsym.schedules.shuffle_code.constants import constant
from exactsym.schedules.shuffle_code.paths import Path

REMARK = "A wide draw that is scaled by a fraction is scaled exactly: the rounding of floats is not modelled."
Rational = Fraction | int


def size_of(values: range) -> int:
    """`len` stops at 2^63."""
    return max(0, -((values.start - values.stop) // values.step))


class Source:
    """The values that the draw may still have, all equally likely."""

    def __init__(self, values: range, path: Path) -> None:
        self.values, self.path = values, path

    def narrow(self, classes: Sequence[range]) -> None:
        classes = list(filter(None, classes))
        self.values = classes[self.path.choose(len(classes), list(map(size_of, classes)))]


class Wide:
    """`offset + scale * draw`. It stands for an `int` if both are, and otherwise for a float."""

    def __init__(self, source: Source, offset: Rational = 0, scale: Rational = 1) -> None:
        self._source, self._offset, self._scale = source, offset, scale
        self._is_whole = type(offset) is int and type(scale) is int
        if not self._is_whole:
            source.path.remarks[REMARK] = None

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that a function that asks `isinstance` takes the branch that it takes with a plain number."""
        return int if self._is_whole else float

    def _least(self) -> tuple[range, Rational, Rational]:
        """The source's values in the order in which this number rises; its least value; and its step."""
        values = self._source.values
        values = values if values.step * self._scale > 0 else values[::-1]
        return values, self._offset + self._scale * values.start, self._scale * values.step

    def _plain(self) -> int | float:
        source = self._source
        value = source.values[source.path.choose(size_of(source.values))]
        source.values = range(value, value + 1)
        exact = self._offset + self._scale * value
        return int(exact) if self._is_whole else float(exact)

    def _operand(self, other: object) -> Rational | None:
        if type(other) is int:
            return other
        number = constant(other, self._source.path) if type(other) in (float, Fraction) else None
        return None if number is None else Fraction(number)

    def __add__(self, other: object) -> object:
        if (number := self._operand(other)) is None:
            return operator.add(self._plain(), other)
        return Wide(self._source, self._offset + number, self._scale)

    def __mul__(self, other: object) -> object:
        if not (number := self._operand(other)):
            return operator.mul(self._plain(), other)
        return Wide(self._source, self._offset * number, self._scale * number)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Wide":
        return Wide(self._source, -self._offset, -self._scale)

    def __sub__(self, other: object) -> object:
        number = self._operand(other)
        return operator.sub(self._plain(), other) if number is None else self + -number

    def __rsub__(self, other: object) -> object:
        return -self + other

    def __truediv__(self, other: object) -> object:
        number = self._operand(other)
        return self * Fraction(1, number) if number else operator.truediv(self._plain(), other)

    def _quotient(self, divisor: int) -> int:
        """By a divisor above 0, rounded down."""
        values, least, step = self._least()
        first, last = least // divisor, (least + step * (size_of(values) - 1)) // divisor
        if step >= divisor:
            self._plain()
        else:
            self._source.path.require_few(last - first + 1)
            ends = [-((least - k * divisor) // step) for k in range(first + 1, last + 1)]
            self._source.narrow([values[a:b] for a, b in zip([0, *ends], [*ends, None], strict=True)])
        return self._least()[1] // divisor

    def __floordiv__(self, other: object) -> object:
        if self._is_whole and type(other) is int and other > 0:
            return self._quotient(other)
        return operator.floordiv(self._plain(), other)

    def __rshift__(self, other: object) -> object:
        if self._is_whole and type(other) is int and other >= 0:
            return self._quotient(1 << other)
        return operator.rshift(self._plain(), other)

    def __floor__(self) -> int:
        return self._quotient(1)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        whole = math.floor(self)
        return whole if whole >= 0 else math.ceil(self)

    __trunc__ = __int__

    def __mod__(self, other: object) -> object:
        if not (self._is_whole and type(other) is int and other > 0):
            return operator.mod(self._plain(), other)
        values, _, step = self._least()
        period = other // math.gcd(int(step), other)
        count = min(period, size_of(values))
        self._source.path.require_few(count)
        self._source.narrow([values[k::period] for k in range(count)])
        return self._least()[1] % other

    def __and__(self, other: object) -> object:
        if self._is_whole and type(other) is int and other >= 0:
            return operator.and_(self % (1 << other.bit_length()), other)
        return operator.and_(self._plain(), other)

    def __lt__(self, other: object) -> bool:
        if type(other) is float and math.isinf(other):
            return other > 0
        if (number := self._operand(other)) is None:
            return bool(operator.lt(self._plain(), other))  # type: ignore[arg-type]
        values, least, step = self._least()
        below = max(0, -((least - number) // step))
        self._source.narrow([values[:below], values[below:]])
        return self._least()[1] < number

    def __gt__(self, other: object) -> bool:
        return bool(-self < -other)  # type: ignore[operator]

    def __le__(self, other: object) -> bool:
        return not self > other

    def __ge__(self, other: object) -> bool:
        return not self < other

    def __eq__(self, other: object) -> bool:
        if type(other) in (int, float, Fraction):
            return self >= other and self <= other
        return other is self or self._plain() == other

    def __bool__(self) -> bool:
        return self != 0

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._plain(), name)


def _on_plain(function: Callable[..., object], reflected: bool = False) -> Callable[..., object]:
    if reflected:
        return lambda self, other: function(other, self._plain())
    return lambda self, *others: function(self._plain(), *others)


for _each in (abs, float, format, hash, repr, round, operator.index, operator.invert, operator.pos):
    setattr(Wide, f"__{_each.__name__}__", _on_plain(_each))
for _name in ("and", "divmod", "floordiv", "lshift", "mod", "or", "pow", "rshift", "truediv", "xor"):
    _function = divmod if _name == "divmod" else getattr(operator, f"__{_name}__")
    setattr(Wide, f"__r{_name}__", _on_plain(_function, reflected=True))
    if f"__{_name}__" not in vars(Wide):
        setattr(Wide, f"__{_name}__", _on_plain(_function))
