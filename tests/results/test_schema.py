import json

import jsonschema
import pytest

import exactsym
from tests.published import SCHEMAS, published
from tests.support import EXAMPLES, ROOT

SAMPLES = sorted((ROOT / "tests" / "samples").rglob("*.cert.json"))
VALIDATORS = {
    name: jsonschema.Draft202012Validator(schema)
    for schema in (make() for make in SCHEMAS.values())
    for name in schema["properties"]["format"]["enum"]
}


def test_the_published_schemas_and_tables_are_those_of_the_code():
    stale = [path.name for path, text in published().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run python -m tests.published"


@pytest.mark.parametrize("name", SCHEMAS)
def test_each_schema_is_one(name):
    jsonschema.Draft202012Validator.check_schema(SCHEMAS[name]())


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_sample_fits(path):
    data = json.loads(path.read_text())
    VALIDATORS[data["format"]].validate(data)


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [
        ("assumption", "T", "3"),
        ("assumption", "delta", 0.5),
        ("action", "rate", ["0.5"]),
        ("proof", "digest", ""),
    ],
)
def test_a_figure_of_the_wrong_type_does_not(section, key, value):
    data = exactsym.certify(EXAMPLES / "vehicles.toml").to_dict()
    VALIDATORS[data["format"]].validate(data)
    data[section][key] = value
    assert not VALIDATORS[data["format"]].is_valid(data)
