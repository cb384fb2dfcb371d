"""The types of a figure: how each is written in JSON, read back, and shown to a person."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from exactsym.core.json_data import Json, JsonObject
from exactsym.exact.enclosures import PLACES, Enclosure
from exactsym.exact.rationals import exact_text, from_exact_text, readable
from exactsym.results.words import enclosed, power, shortened

Value = TypeVar("Value")
Labels = list[list[int | str]]
# A rate nearer to 1 than this many places is written as if it might be 1.
MOST_PLACES = 310


def _unchanged(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Codec(Generic[Value]):
    """`schema` is JSON Schema. `brief` may shorten a long value."""

    schema: JsonObject
    brief: Callable[[Value], str]
    encode: Callable[[Value], object] = _unchanged
    decode: Callable[[Any], Value] = _unchanged


def text_like(pattern: str) -> JsonObject:
    return {"type": "string", "pattern": f"^{pattern}$"}


def array_of(items: Json) -> JsonObject:
    return {"type": "array", "items": items}


def record_of(*optional: str, **fields: Json) -> JsonObject:
    """Further keys are allowed, since a later release may add some."""
    return {
        "type": "object",
        "properties": fields,
        "required": [key for key in fields if key not in optional],
    }


def or_null(schema: Json) -> JsonObject:
    return {"anyOf": [schema, {"type": "null"}]}


def _ends(value: Enclosure) -> list[str]:
    """With enough places to tell the upper end from 1."""
    gap = 1 - value.hi
    zeros = math.ceil(math.log10(gap.denominator) - math.log10(gap.numerator)) if gap > 0 else 0
    return value.to_json(min(MOST_PLACES, max(PLACES, 4 + zeros)))


def _decimal(value: Fraction) -> str:
    """Of a number whose decimals end."""
    places = next(count for count in range(1, MOST_PLACES) if 10**count % value.denominator == 0)
    return Enclosure(value, value).to_json(places)[0]


def _digits(value: Enclosure) -> list[str]:
    size = value.hi or Fraction(1)
    return value.to_json(
        PLACES + max(0, math.floor(math.log10(size.denominator) - math.log10(size.numerator)))
    )


def _classes(classes: Labels) -> str:
    if len(classes) == 1:
        return f"one, of all {len(classes[0]):,} nodes"
    return shortened([f"{{{shortened(points, 8)}}}" for points in classes], 6)


STRING: JsonObject = {"type": "string"}
LABEL: JsonObject = {"type": ["integer", "string"]}

ELEMENT = array_of(array_of({"type": "integer", "minimum": 0}))

ANSWER = Codec[bool]({"type": "boolean"}, lambda holds: "yes" if holds else "no")
WORD = Codec[str](STRING, str)
COUNT = Codec[int]({"type": "integer", "minimum": 0}, readable)
# As text, since it may have thousands of digits.
ORDER = Codec[int](text_like("[1-9][0-9]*"), readable, exact_text, lambda text: int(from_exact_text(text)))
RATIONAL = Codec[Fraction](text_like("-?[0-9]+(/[1-9][0-9]*)?"), readable, exact_text, from_exact_text)
DECIMAL = Codec[Fraction](text_like(r"-?[0-9]+(\.[0-9]+)?"), _decimal, _decimal, from_exact_text)
ENCLOSURE = Codec[Enclosure](
    {**array_of(DECIMAL.schema), "minItems": 2, "maxItems": 2},
    lambda value: enclosed(_ends(value)),
    _ends,
    Enclosure.from_json,
)
# An enclosure that may be tiny, with as many digits as any other.
SMALL = Codec[Enclosure](
    ENCLOSURE.schema, lambda value: enclosed(_digits(value)), _digits, Enclosure.from_json
)
CLASSES = Codec[Labels](array_of(array_of(LABEL)), _classes)
EDGES = Codec[list[list[int]]](ELEMENT, lambda edges: readable(len(edges)))
BOUND = Codec[dict[str, str]](
    record_of("epsilon", T=STRING, delta=STRING, epsilon=STRING),
    lambda bound: ", ".join(f"{name} = {power(value)}" for name, value in bound.items()),
)
