"""Every part of the paper has a claim, every claim has a control, and the manual agrees with them."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
ITEMS = [
    "Section 2",
    "Proposition 2.1",
    "Section 3.1",
    "Definition 3.1",
    "Proposition 3.1",
    *(f"Lemma 3.{k}" for k in (1, 2, 3)),
    *(f"Section {k}" for k in ("3.4", "4", "4.1", "4.2")),
    "Assumption 5.1",
    "Theorem 5.1",
    "Corollary 5.1",
    *(f"Section 5.2, item {k}" for k in range(1, 6)),
    "Theorem 5.2",
    "Section 5.3, examples",
    *(f"Remark {k}" for k in range(1, 5)),
    *(f"Section 6.{k}" for k in range(1, 7)),
    "Appendix",
]


@pytest.fixture(scope="module")
def claims():
    """Each claim's name, strength and test."""
    modules = [import_module(f"proofs.{path.stem}") for path in sorted(FOLDER.glob("test_*.py"))]
    tests = [
        test
        for module in modules
        if module.__name__ != __name__
        for name, test in vars(module).items()
        if name.startswith("test_")
    ]
    # One marker each: no test goes unreported, and none is skipped or expected to fail.
    assert all([mark.name for mark in test.pytestmark] == ["claim"] for test in tests)
    return [(test.pytestmark[0].args[0], test.pytestmark[0].kwargs["strength"], test) for test in tests]


def test_every_item_has_a_claim(claims):
    assert set(ITEMS) - {name for name, _, _ in claims} == set()


def test_every_claim_has_a_statement_a_scope_and_a_control(claims):
    for _, _, test in claims:
        assert test.__doc__ and test.pytestmark[0].kwargs["scope"], test.__name__
        assert "with must_fail(" in inspect.getsource(test), test.__name__


def test_the_manual_lists_these_results(claims):
    page = (FOLDER.parent / "docs" / "proofs" / "paper.md").read_text(encoding="utf-8")
    holding, false = (
        re.findall(r"^\| ([^|]+) \| (.*) \|$", page.split(f"## {title}")[1].split("\n## ")[0], re.M)[1:]
        for title in ("What holds", "What is false as printed")
    )
    assert sorted(name for name, _ in false) == sorted(name for name, kind, _ in claims if kind == "false")
    listed = {(name, kind) for name, rest in holding for kind in rest.split(" | ")[-1].split(", ")}
    assert listed == {(name, kind) for name, kind, _ in claims if kind != "false"}
