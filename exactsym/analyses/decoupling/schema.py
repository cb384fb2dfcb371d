"""The JSON Schema of a decoupling certificate, of either version."""

from exactsym.analyses.decoupling.certificate import FORMATS, Decoupling
from exactsym.analyses.decoupling.circuits.layout import Doing
from exactsym.analyses.decoupling.figures import SUM_SCHEMA, SUMS_SCHEMA
from exactsym.core.json_data import Json, JsonObject
from exactsym.results.codecs import ANSWER, COUNT, RATIONAL, STRING, array_of, or_null, record_of
from exactsym.results.schema import schema_of

_SINCE_VERSION_2 = ("whole", "robust", "overlaps")


def _row(*items: Json) -> JsonObject:
    return {"type": "array", "prefixItems": list(items), "minItems": len(items), "maxItems": len(items)}


def _table_of(values: Json) -> JsonObject:
    return {"type": "object", "additionalProperties": values}


def _sequence() -> JsonObject:
    qubit, words = COUNT.schema, array_of(STRING)
    operation: JsonObject = {"anyOf": [STRING, words]}
    step = _row({"enum": [doing.value for doing in Doing]}, _table_of(RATIONAL.schema), or_null(operation))
    stretch = record_of(steps=_row(COUNT.schema, COUNT.schema), place=STRING, doubt=or_null(STRING))
    by_kind: JsonObject = {
        "windows": array_of(
            record_of(
                qubit=qubit,
                start=STRING,
                duration=STRING,
                unit=or_null(STRING),
                place=or_null(STRING),
                pulses=array_of(_row(STRING, words)),
            )
        ),
        "lanes": array_of(record_of(qubit=qubit, steps=array_of(step), stretches=array_of(stretch))),
        "untimed": words,
        "original": or_null(
            record_of(
                within=RATIONAL.schema,
                lanes=array_of(record_of(qubit=qubit, operations=array_of(operation))),
                cliffords=_table_of(record_of(qubits=array_of(qubit), images=words)),
            )
        ),
        "group": STRING,
        "generators": or_null(words),
        "steps": or_null(array_of(array_of(_row(STRING, RATIONAL.schema)))),
        "euler": ANSWER.schema,
    }
    kind: JsonObject = {"enum": ["table", "circuit", "group"]}
    return record_of(*by_kind, kind=kind, title=or_null(STRING), read_with=_table_of(STRING), **by_kind)


def decoupling_schema() -> JsonObject:
    span: JsonObject = {"start": STRING, "duration": STRING, "unit": or_null(STRING), "average": SUMS_SCHEMA}
    window = record_of(
        "flip_error", qubit=COUNT.schema, cyclic=ANSWER.schema, flip_error=or_null(SUM_SCHEMA), **span
    )
    whole = schema_of(
        Decoupling,
        list(FORMATS),
        drift=array_of(STRING),
        tolerance=RATIONAL.schema,
        whole=ANSWER.schema,
        robust=array_of({"enum": ["flip", "width"]}),
        average=_table_of(or_null(SUM_SCHEMA)),
        unjudged=_table_of(STRING),
        windows=array_of(window),
        overlaps=array_of(record_of(qubits=array_of(COUNT.schema), places=array_of(or_null(STRING)), **span)),
        pulses=or_null(array_of(_row(RATIONAL.schema, STRING))),
        sequence=_sequence(),
    )
    required = whole["required"]
    assert isinstance(required, list)
    return {**whole, "required": [name for name in required if name not in _SINCE_VERSION_2]}
