"""Files saved by each format version must open, whole, for ever. Add samples; never change one."""

import json

import pytest

import exactsym
from tests.support import ROOT

SAVED = sorted((ROOT / "tests" / "samples").glob("*/*.cert.json"))


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_saved_certificate_verifies_and_is_about_its_saved_source(saved):
    text, source = saved.read_text(), saved.with_name(saved.name.removesuffix(".cert.json"))
    data = json.loads(text)
    original = source.with_suffix(f".original{source.suffix}")
    result = exactsym.verify(saved, schedule=source, original=original if original.exists() else None)
    assert (result.valid, result.verdict, result.unchecked) == (True, data["verdict"], []), result.reason
    if "subject" in data:  # A certificate of an action has no class of its own.
        return
    kind = exactsym.Certificate if "schedule" in data else exactsym.Decoupling
    opened = kind.from_json(text)
    assert opened.to_json() == text.strip()
    if kind is exactsym.Certificate:
        assert opened.schedule == exactsym.load(source)


def test_each_format_has_samples():
    formats = {json.loads(path.read_text())["format"] for path in SAVED}
    assert formats == {
        "exactsym-certificate/1",
        "exactsym-action/1",
        "exactsym-decoupling/1",
        "exactsym-decoupling/2",
    }
