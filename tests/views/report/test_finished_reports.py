"""A report with every kind of part, in a real browser and through a real LaTeX."""

import base64
import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import networkx
import pytest

import exactsym
from tests.views.report.tools import FOREIGN, HOSTILE, Browser, compile_latex, tool

EXAMPLES = Path(__file__).parents[3] / "examples"
PICTURES = 13
CLIPPED = (
    "[...document.querySelectorAll('main *')].filter(e => e.getBoundingClientRect().right > "
    "innerWidth).length"
)


@cache
def everything():
    names = [HOSTILE, *FOREIGN.split(), "w" * 150]
    islands = exactsym.load(networkx.Graph([names[:2], *pairwise(names[2:])]))
    large = exactsym.load(networkx.disjoint_union(networkx.cycle_graph(120), networkx.path_graph(80)))
    damaged = exactsym.decouple("XY4").to_dict() | {"verdict": "refuted"}
    files = ("vehicles.toml", "staggered.qasm", "biased.csv")
    return exactsym.report(
        islands.replace(title=f"{HOSTILE} {FOREIGN}"),
        *(EXAMPLES / name for name in files),
        {"title": HOSTILE, "sequence": "XY4"},
        large,
        damaged,
    )


def test_the_page_in_chromium(tmp_path):
    tool("chromium")
    page = everything().save(tmp_path / "report.html")[0]
    with Browser(tmp_path / "profile") as browser:
        for width in (1280, 360):
            browser.open(page, width)
            requested = {event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")}
            assert {url for url in requested if not url.startswith("data:")} == {page.as_uri()}
            assert not browser.seen("Log.entryAdded") and not browser.seen("Page.javascriptDialogOpening")
            assert browser.value("innerWidth") == width
            assert browser.value("document.documentElement.scrollWidth") <= width
            assert (
                browser.value("[...document.images].map(each => each.naturalWidth > 100)")
                == [True] * PICTURES
            )
        assert browser.value("document.scripts.length") == 0
        text = browser.value("document.body.innerText")
        assert FOREIGN in text and HOSTILE.partition("\u202e")[0] in text and "\u202e" not in text
        badges = browser.value(
            "[...document.querySelectorAll('.verdict .badge')].map(each => each.textContent)"
        )
        assert badges == ["refuted", "certified", "certified", "refuted", "certified", "refuted", "invalid"]
        targets = (
            "[...document.querySelectorAll('a[href^=\"#\"]')].map(a => !!document.querySelector(a.hash))"
        )
        assert set(browser.value(targets)) == {True}

        # Paper cannot scroll. This is the width of A4 within the margins.
        browser.call("Emulation.setEmulatedMedia", media="print")
        browser.open(page, 657)
        assert browser.value("document.documentElement.scrollWidth") <= 657
        assert browser.value(CLIPPED) == 0
        printed = base64.b64decode(browser.call("Page.printToPDF")["data"])
        assert len(badges) < len(re.findall(rb"/Type /Page\b", printed)) < 60


@pytest.mark.parametrize("in_a_paper", [False, True])
def test_the_latex_compiles(tmp_path, in_a_paper):
    tool("pdflatex")
    (tmp_path / "reports").mkdir()
    main = everything().save(tmp_path / "reports" / ("proofs.tex" if in_a_paper else "my 100% report.tex"))[0]
    if in_a_paper:
        main = tmp_path / "paper.tex"
        main.write_text(
            r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern}"
            r"\usepackage{array,booktabs,graphicx,longtable,xcolor}\begin{document}A paper.\appendix"
            r"\def\exactsymFolder{reports/}\input{reports/proofs}\typeout{AFTER: \thetable}\end{document}"
        )
    else:
        main = main.rename(main.with_name("renamed.tex"))
    log = compile_latex(main)
    assert len(set(re.findall(r"figure-(\d+)\.pdf", log.replace("\n", "")))) == PICTURES
    assert "Missing character" not in log
    assert [width for width in re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log) if float(width) > 5] == []
    assert ("AFTER: 0" in log) == in_a_paper


def test_a_missing_tool_fails_in_ci_and_is_skipped_elsewhere(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("EXACTSYM_REQUIRE_TOOLS", "1")
    with pytest.raises(pytest.fail.Exception, match="chromium is not installed"):
        tool("chromium")
    monkeypatch.delenv("EXACTSYM_REQUIRE_TOOLS")
    with pytest.raises(pytest.skip.Exception, match="chromium is not installed"):
        tool("chromium")
