"""The JSON Schema of a certificate. Its figures come from their table."""

from collections import defaultdict

from exactsym.core.json_data import Json, JsonObject
from exactsym.results.certificate import FORMAT, Certificate
from exactsym.results.codecs import (
    ANSWER,
    COUNT,
    ELEMENT,
    ORDER,
    RATIONAL,
    STRING,
    array_of,
    or_null,
    record_of,
    text_like,
)
from exactsym.results.sealed import VERDICTS, Sealed
from exactsym.schedules.schedule import CLAIMS

_OBJECT: JsonObject = {"type": "object"}
_STEP: JsonObject = {"$ref": "#/$defs/step"}


def schema_of(table: type[Sealed] | None, formats: list[str], **fields: Json) -> JsonObject:
    """What every kind of certificate has, any table's figures, and these further required fields."""
    sections: defaultdict[str, JsonObject] = defaultdict(dict)
    for figure in table.figures().values() if table else ():
        section, _, key = figure.path.rpartition(".")
        sections[section][key] = {"description": figure.meaning, **or_null(figure.codec.schema)}
    shared: JsonObject = {
        "format": {"enum": formats},
        "verdict": {"enum": list(VERDICTS.values())},
        "witness": or_null(record_of(kind=STRING, text=STRING)),
        "notes": array_of(STRING),
        "proof": record_of(digest=text_like("[0-9a-f]{64}")),
    }
    # An earlier release did not know every figure, so none is required.
    figures = sections.pop("", {}) | {name: record_of(*keys, **keys) for name, keys in sections.items()}
    whole = record_of(*figures, **shared, **fields, **figures)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": formats[-1], **whole}


def pairs_of(first: Json, second: Json) -> JsonObject:
    return array_of({"type": "array", "prefixItems": [first, second], "minItems": 2, "maxItems": 2})


def certificate_schema() -> JsonObject:
    # A weight that varies is a formula, written as a list.
    weight: JsonObject = {"anyOf": [RATIONAL.schema, {"type": "array"}]}
    step: JsonObject = {
        "factors": array_of(pairs_of(ELEMENT, weight)),
        "matrix": array_of(pairs_of(COUNT.schema, RATIONAL.schema)),
        "random": pairs_of(RATIONAL.schema, _STEP),
        "unknown": {"const": True},
        "duration": RATIONAL.schema,
    }
    whole = schema_of(
        Certificate,
        [FORMAT],
        claim={"enum": list(CLAIMS)},
        group=record_of(name=STRING, order=or_null(ORDER.schema)),
        request=record_of(
            "verdict_only",
            window=or_null(COUNT.schema),
            exhaustive=ANSWER.schema,
            tolerance=RATIONAL.schema,
            confidence=RATIONAL.schema,
            failures=or_null(COUNT.schema),
            effort=COUNT.schema,
            verdict_only={"const": True},
        ),
        schedule=record_of(
            *(
                "network",
                "changes",
                "horizon",
                "design",
                "push_sum",
                "initial",
                "target",
                "loss",
                "matchings",
            ),
            **dict.fromkeys(("group", "points", "intervals", "read_with"), _OBJECT),
            title=or_null(STRING),
            claim={"enum": list(CLAIMS)},
            action=record_of(kind=STRING),
            state=or_null({"type": "array"}),
            order={"enum": ["cyclic", "fair"]},
            window=or_null(COUNT.schema),
            time={"enum": ["discrete", "continuous"]},
            gain=RATIONAL.schema,
            push_sum={"const": True},
            initial=array_of(RATIONAL.schema),
            target=array_of(RATIONAL.schema),
            loss=RATIONAL.schema,
            matchings=pairs_of(RATIONAL.schema, pairs_of(COUNT.schema, COUNT.schema)),
            changes={"enum": ["formulas", "function"]},
            design=COUNT.schema,
            horizon=record_of(starts=COUNT.schema, window=COUNT.schema),
            prefix=array_of(_STEP),
            steps=array_of(_STEP),
            network=record_of(protocol=STRING, alpha=or_null(RATIONAL.schema), ends=array_of(COUNT.schema)),
        ),
    )
    return {**whole, "$defs": {"step": record_of(*step, **step)}}
