"""Results as a notebook shows them, and a claim's mathematics in the report of a test run."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from sympy import Eq, Matrix, Rational, Symbol, sqrt

import exactsym
from exactsym.results.prose import Math
from exactsym.testing.claims import Check, Claim
from exactsym.testing.exhibits import exhibit
from exactsym.testing.report import proof_document
from exactsym.views.mathematics import sympy_math, with_formulas
from exactsym.views.report.html import to_html
from exactsym.views.report.latex import to_latex
from tests.support import EXAMPLES

NOTEBOOK = Path(__file__).parents[2] / "docs" / "notebook.ipynb"
MARKUP = "<b>$x$</b>"


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    # A display that raises leaves an error among the outputs, and the run goes on.
    assert [output for output in outputs if output.output_type == "error"] == []
    pages = [output.data["text/html"] for output in outputs if "text/html" in output.get("data", {})]
    assert len(pages) == 7 and all("<table" in page for page in pages)
    assert sum("<img" in page for page in pages) == 6
    assert outputs[-1].data["text/plain"] == "(3, False)"


def test_a_users_text_stays_text():
    table = {"title": MARKUP, "nodes": [MARKUP, "b"], "step": [{"gossip": [[MARKUP, "b"]]}]}
    symbol = Symbol(MARKUP)
    symbolic = exactsym.Schedule("S2", [{"e": 1 - symbol, "(1 2)": symbol}])
    calls = (exactsym.load, exactsym.certify, exactsym.weights, exactsym.action, exactsym.mixing)
    for result in (*(call(table) for call in calls), exactsym.weights(symbolic)):
        page = result._repr_html_()
        assert "<b>" not in page and "&lt;" in page and "mathjax_ignore" in page


def test_the_styles_reach_nothing_else_on_the_page():
    styles = re.search("<style>(.*)</style>", exactsym.decouple("XY4")._repr_html_(), re.DOTALL)[1]
    assert all(rule.startswith("div.exactsym") for rule in styles.strip().splitlines())


@pytest.mark.parametrize("name", ["flow", "overshoot", "uncertain-weights", "modulo-bias"])
def test_each_kind_is_shown_with_its_verdict(name):
    certificate = exactsym.certify(EXAMPLES / f"{name}.toml")
    assert f">{certificate.verdict}</span>" in certificate._repr_html_()
    assert certificate.verdict in repr(certificate)
    assert "<table" in certificate.schedule._repr_html_()


def test_a_repr_has_the_main_figures_at_any_length():
    pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/1000000007"}])
    certificate, table = exactsym.certify(pair), exactsym.mixing(pair, 500)
    assert "T = 1; delta = 1/1000000007" in repr(certificate)
    assert "max about" in repr(exactsym.weights(pair, 0, 500))
    assert "fixed_dimension 1" in repr(exactsym.action(pair))
    assert all(len(repr(each)) < 600 for each in (table, table.rows[-1], certificate.envelope(500)))


@pytest.mark.parametrize(
    ("source", "formula"),
    [
        (r"q_g(t,T) \geq \delta", "q_{g}(t,T) ≥ δ"),
        (r"\frac{1}{2}x = \frac{a+b}{c}", "(1/2)x = (a+b)/c"),
        (r"\sqrt{2}x", "√(2)x"),
        (r"x^{a^b}", None),
        (r"\input{notes}", None),
        (r"\frac{1", None),
    ],
)
def test_latex_is_translated_or_left_as_written(source, formula):
    assert with_formulas(f"${source}$")[1] == (Math(formula) if formula else f"${source}$")


def test_the_report_of_claims_sets_their_mathematics():
    delta = Symbol("delta")
    assert sympy_math(Matrix([[Symbol("x_1") ** 2, sqrt(1 + delta)]])).text == "[[x_{1}^{2}, √(δ + 1)]]"
    claim = Claim("Lemma", r"For $5, $\delta^2 \le 1$ and $\def\x$.", "instances", "", "")
    shown = [exhibit("value", "floor", Eq(delta**3, Rational(1, 8)))]
    check = Check([claim], [("call", "passed"), ("teardown", "passed")], exhibits=shown)
    document = proof_document("Claims", {"test": check}, {}, 0)
    page, source = to_html(document), to_latex(document)
    assert "For $5, " in page and "<i>δ</i><sup>2</sup> ≤ 1" in page and "<sup>3</sup> = 1/8" in page
    assert r"\delta ^{2}" in source and r"\def\x" not in source
