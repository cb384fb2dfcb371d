"""Text stays text in each format, as a parser of that format reads it."""

import re
import unicodedata
from html.parser import HTMLParser

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

from exactsym.core.errors import InputError
from exactsym.results.prose import Badge, Link, Math, Mono, Step, prose
from exactsym.results.words import harmless
from exactsym.views.report import document as parts
from exactsym.views.report.document import Document, Paragraph, Picture
from exactsym.views.report.html import to_html
from exactsym.views.report.latex import to_latex
from exactsym.views.report.latex_text import escaped, formula
from exactsym.views.report.markdown import to_markdown
from exactsym.views.report.writing import write_document
from tests.views.report.tools import FOREIGN, HOSTILE, compile_latex

markup = st.text(st.sampled_from("\\`*_{}[]()<>#+-=.!|~$&%^:@\"'/ \n\t1a;") | st.characters(), max_size=12)
texts = markup.filter(lambda text: text.strip())


def everywhere(text):
    blocks = [
        parts.Verdict(Badge.of("refuted"), text),
        Paragraph(text),
        Paragraph([Mono(text)]),
        parts.Lines([("label", text)]),
        parts.Bullets([text]),
        parts.Steps([Step("Title", text)]),
        parts.Table([text, "b", "c"], [[Link(text, "here"), Mono(text), "long " * 9]], text),
    ]
    return Document(text, [parts.Section(text, blocks, "here")], text, text)


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        if tag != "code":  # Markdown sets awkward code as plain text.
            self.tags.append((tag, [pair for pair in attributes if pair[0] not in ("class", "data-label")]))

    def handle_data(self, data):
        self.text += "".join(data.split())


def through_markdown(document):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(to_markdown(document))


@pytest.mark.parametrize(("render", "examples"), [(to_html, 10), (through_markdown, 200)])
def test_text_adds_no_markup_and_loses_no_character(render, examples):
    tame = Parsed(render(everywhere("WORD")))

    @settings(max_examples=examples)
    @given(texts)
    @example(HOSTILE)
    @example(FOREIGN)
    @example("1. ---")
    @example("---")
    def check(text):
        wild = Parsed(render(everywhere(text)))
        assert wild.tags == tame.tags
        assert wild.text == tame.text.replace("WORD", "".join(harmless(text).split()))

    check()


def test_a_code_block_cannot_be_closed_from_inside():
    document = Document("T", [parts.Code("```\n</pre><b>x</b>")])
    for render in (to_html, through_markdown):
        parsed = Parsed(render(document))
        assert "```</pre><b>x</b>" in parsed.text and ("b", []) not in parsed.tags


def test_a_value_in_prose_is_never_markup():
    assert prose("$x$ is <name>", name="$y$ `z` <name>") == ["", Math("x"), " is ", "$y$ `z` <name>", ""]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\a{b}", r"\textbackslash{}a\{b\}"),
        ("5% of $1_2", r"5\% of \$1\_2"),
        ("--set", r"-\kern0pt-set"),
        ("Zu\u0308rich δ", r"Z\"{u}rich \ensuremath{\delta}"),
        ("北", r"\exactsymChar{北}{5317}"),
    ],
)
def test_latex_escapes(text, expected):
    assert escaped(text) == expected


def test_a_formula_in_latex():
    assert formula(Math("q_{gh}^T ≥ δ")) == r"\(q_{gh}^{T} \ge  \delta \)"


def test_pdflatex_sets_every_character(tmp_path):
    codes = [*range(0x500), *range(0x1E00, 0x2300), 0x4E2D, 0xD800, 0xFFFF, 0x1F6F0, 0x10FFFF]
    characters = [chr(code) for code in codes if code > 0x4000 or unicodedata.category(chr(code)) != "Cn"]
    blocks = [Paragraph("".join(characters[start : start + 40])) for start in range(0, len(characters), 40)]
    blocks += [
        *everywhere(f"[{HOSTILE}").blocks,
        parts.Code(HOSTILE),
        parts.Lines([]),
        Paragraph("7" * 60_000),
    ]
    path = write_document(Document(FOREIGN, blocks), tmp_path / "all.tex")[0]
    assert "Missing character" not in compile_latex(path)


@pytest.mark.parametrize(("suffix", "start"), [("md", b"\x89PNG"), ("tex", b"%PDF")])
def test_pictures_go_in_a_folder_whose_name_needs_no_escape(tmp_path, suffix, start):
    document = Document("T", [Picture(Figure(figsize=(1, 1)), "Nothing")])
    report, picture = write_document(document, tmp_path / f"a b%).{suffix}")
    link = picture.relative_to(tmp_path).as_posix()
    assert re.fullmatch(r"[\w/.-]+", link) and link in report.read_text()
    first = picture.read_bytes()
    assert first.startswith(start)
    assert write_document(document, tmp_path / f"a b#).{suffix}")[1] != picture
    assert write_document(document, report)[1].read_bytes() == first
    assert "figure-1" not in to_markdown(document) + to_latex(document)


def test_a_blocked_picture_folder_leaves_the_old_report(tmp_path):
    (tmp_path / "old-figures").write_text("a file")
    (tmp_path / "old.md").write_text("kept")
    with pytest.raises(InputError, match="cannot make this folder"):
        write_document(Document("T", [Picture(Figure(figsize=(1, 1)), "Nothing")]), tmp_path / "old.md")
    assert (tmp_path / "old.md").read_text() == "kept"
