"""The plugin, as a project that installs exactsym meets it: each run is a fresh pytest."""

import os
import re
import subprocess
import sys
from html import unescape

import pytest

from exactsym.core.errors import InputError
from exactsym.testing.claims import read_claim

CLAIMS = '''
from fractions import Fraction
import pytest
from exactsym.testing import must_fail, record

claim = pytest.mark.claim
PATH = {"group": "S3", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}

@claim("good", strength="exhaustive", scope="three nodes")
def test_good():
    """A path
    mixes."""
    from exactsym.testing import assert_certified
    assert_certified(PATH)
    record("huge", Fraction(10**5000, 3))
    record("<script>", "\\\\input{x} | \\ud800")
    with must_fail("node 3 is cut off"):
        assert_certified({"group": "S3", "step": [{"gossip": [[1, 2]]}]})

@claim("erratum", "2 + 2 = 5", strength="false", scope="count", correction="it is 4")
def test_erratum(): assert 2 + 2 != 5

@claim("failing", "s", strength="symbolic", scope="never shown")
def test_failing(): assert 1 == 2, "one is not two"

@claim("skipped", "s")
@pytest.mark.skip(reason="no time")
def test_skipped(): pass

@claim("xfailed", "s")
@pytest.mark.xfail
def test_xfailed(): assert False

@claim("xpassed", "s")
@pytest.mark.xfail
def test_xpassed(): pass

@claim("partly", "s")
@pytest.mark.parametrize("k", [1, 2])
def test_partly(k): assert k == 1

@claim("selected", "s")
@pytest.mark.parametrize("k", ["kept", "dropped"])
def test_selected(k): pass

@pytest.fixture
def messy():
    yield
    raise OSError

@claim("teardown", "s")
def test_teardown(messy): pass

@claim("toothless", "s")
def test_toothless():
    with must_fail("nothing"): pass

@claim("misspelt", "s", strength="symbolc")
def test_misspelt(): pass

@claim("many", "s")
def test_many():
    for k in range(100): record("k", k)

def test_plain(): record("unclaimed", 1)
'''
EXPECTED = {
    "good": "holds",
    "erratum": "false",
    "failing": "failed",
    "skipped": "skipped",
    "xfailed": "expected to fail",
    "xpassed": "expected to fail",
    "partly": "failed",
    "selected": "not run",
    "teardown": "failed",
    "toothless": "failed",
    "test_claims.py::test_misspelt": "failed",
    "many": "holds",
}


def run_python(folder, *arguments):
    # Other plugins would only slow these runs.
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def run_pytest(folder, source, *arguments):
    (folder / "test_claims.py").write_text(source, encoding="utf-8")
    return run_python(folder, "-m", "pytest", "-p", "exactsym", "--strict-markers", *arguments)


def outcomes(page):
    rows = re.findall(r'<a href="#claim-\d+">(.*?)</a>.*?class="badge \w+">(.*?)<', page, re.S)
    return {unescape(name): outcome for name, outcome in rows}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    run = run_pytest(folder, CLAIMS, "--proof-report=r.html", "-k", "not dropped")
    assert run.returncode == 1 and "proof report:" in run.stdout
    return (folder / "r.html").read_text(encoding="utf-8")


def test_only_a_claim_whose_tests_all_passed_holds(page):
    assert outcomes(page) == EXPECTED
    assert "never shown" not in page


def test_the_evidence_is_shown_as_text(page):
    shown = ["A path mixes.", "three nodes", "it is 4", "checker confirmed", "1/8", "5,003 characters"]
    troubles = ["node 3 is cut off", "one is not two", "no time", "symbolic", "60 more pieces"]
    assert [text for text in shown + troubles if text not in page] == []
    assert "&lt;script&gt;" in page and "<script" not in page and "unclaimed" not in page


def test_workers_give_the_same_report(page, tmp_path):
    run_pytest(tmp_path, CLAIMS, "--proof-report=r.html", "-k", "not dropped", "-p", "xdist", "-n", "2")
    assert (tmp_path / "r.html").read_text(encoding="utf-8") == page


SMALL = """
import os, pytest
@pytest.mark.claim("first", "s")
def test_first(): {first}
@pytest.mark.claim("second", "s")
@pytest.mark.parametrize("k", [1, 2])
def test_second(k): pass
"""


@pytest.mark.parametrize(
    ("first", "arguments", "expected"),
    [
        ("assert False", ["-x"], ["failed", "not run"]),
        ("raise KeyboardInterrupt", [], ["not run", "not run"]),
        ("pass", ["test_claims.py::test_second[1]"], ["not run", "not run"]),
        ("pass", ["--setup-only"], ["not run", "not run"]),
        ("os._exit(1)", ["-p", "xdist", "-n", "1"], ["failed", "holds"]),
    ],
)
def test_a_run_that_is_cut_short(tmp_path, first, arguments, expected):
    run_pytest(tmp_path, SMALL.format(first=first), "--proof-report=r.html", *arguments)
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert list(outcomes(text).values()) == expected and "all checked" not in text


def test_a_file_that_cannot_be_collected_is_named(tmp_path):
    (tmp_path / "test_broken.py").write_text("import nothing_of_this_name")
    run_pytest(tmp_path, SMALL.format(first="pass"), "--proof-report=r.md", "--continue-on-collection-errors")
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "incomplete" in text.lower() and "broken.py (failed)" in text


def test_the_path_is_fixed_before_a_test_changes_folder(tmp_path):
    run = run_pytest(tmp_path, SMALL.format(first="os.chdir('..')"), "--proof-report", "r.tex")
    assert run.returncode == 0 and r"\end{document}" in (tmp_path / "r.tex").read_text(encoding="utf-8")


def test_a_bad_name_is_refused_before_any_test(tmp_path):
    run = run_pytest(tmp_path, SMALL.format(first="pass"), "--proof-report=r.pdf")
    assert run.returncode == 4 and ".html, .md or .tex" in run.stderr and "passed" not in run.stdout


def test_without_the_option_it_loads_nothing_and_leaves_other_markers_alone(tmp_path):
    source = """
import sys, pytest
@pytest.mark.claim(insurer=7)
def test_light():
    ours = {name for name in sys.modules if name.startswith("exactsym")}
    assert ours == {"exactsym", "exactsym.testing", "exactsym.testing.plugin"}
    assert not {"numpy", "sympy", "flint", "jinja2", "hypothesis", "matplotlib", "rich"} & sys.modules.keys()
"""
    run = run_pytest(tmp_path, source)
    assert run.returncode == 0, run.stdout


def test_the_assertions_need_neither_pytest_nor_hypothesis(tmp_path):
    source = """
import sys
sys.modules.update(pytest=None, _pytest=None, hypothesis=None)
from exactsym.testing import *
assert_exact_after({"group": "S2", "step": [{"gossip": [[1, 2]]}]}, 1)
import exactsym.testing.strategies
"""
    assert run_python(tmp_path, "-c", source).stderr.endswith('run pip install "exactsym[testing]"\n')


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([], {}, "name and state it"),
        (["A"], {}, "name and state it"),
        (["A", "s", "symbolic"], {}, "by keyword"),
        (["A"], {"name": "B"}, "once each"),
        ([3, "s"], {}, "must be text"),
        (["A", "s"], {"scop": "S3"}, "scope"),
        (["A", "s"], {"strength": "symbolic"}, "needs scope"),
        (["A", "s"], {"strength": "false", "scope": "x"}, "go together"),
        (["A", "s"], {"correction": "x"}, "go together"),
    ],
)
def test_a_bad_marker_says_how_to_mend_it(arguments, options, message):
    with pytest.raises(InputError, match=message):
        read_claim(arguments, options, None)
