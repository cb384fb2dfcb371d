"""A document as GitHub's Markdown, for a pull request."""

import re
from collections.abc import Iterator, Sequence
from typing import assert_never

from exactsym.results.prose import Badge, Link, Math, Mono, Span, Step, Strong, Text, spans
from exactsym.results.words import harmless
from exactsym.views.report import document as parts
from exactsym.views.report.document import Block, Document

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# The last three would make a link or an emoji of plain words.
_MARKUP = re.compile(r"[&<>\\`*_\[\]|~$#]|:(?=[/\w+-])|(?<=www)\.|@", re.IGNORECASE)
_LIST_START = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))")
_MARKS = {"good": "\u2705 ", "bad": "\u274c ", "open": "\u26a0\ufe0f ", "plain": ""}
_PLACES = {"": "{}", "_": "<sub>{}</sub>", "^": "<sup>{}</sup>"}


def to_markdown(document: Document, picture_paths: Sequence[str] = ()) -> str:
    """Pictures past the end of `picture_paths` are left out."""
    chunks = [f"# {_text(document.title)}", _text(document.subtitle)]
    chunks += _blocks(document.blocks, 2, enumerate(picture_paths, 1))
    if document.footer:
        chunks += ["---", _text(document.footer)]
    return "\n\n".join(filter(None, chunks)) + "\n"


def _blocks(blocks: Sequence[Block], level: int, paths: Iterator[tuple[int, str]]) -> Iterator[str]:
    for block in blocks:
        match block:
            case parts.Section():
                yield f'<a id="{block.anchor}"></a>' if block.anchor else ""
                yield f"{'#' * min(level, 6)} {_text(block.title)}"
                yield from _blocks(block.blocks, level + 1, paths)
            case parts.Paragraph():
                yield _text(block.text)
            case parts.Verdict():
                yield f"> {_text(block.badge)}: {_text(block.text)}"
            case parts.Lines():
                yield "\n".join(_line(label, value) for label, value in block.items)
            case parts.Bullets():
                yield "\n".join(f"* {_text(item)}" for item in block.items)
            case parts.Steps():
                yield "\n".join(_step(number, step) for number, step in enumerate(block.items, 1))
            case parts.Table():
                yield from (_text(block.caption), _table(block))
            case parts.Code():
                body = "\n".join(map(harmless, block.text.expandtabs(4).split("\n")))
                fence = _fence(body, 3)
                yield f"{fence}text\n{body}\n{fence}"
            case parts.Picture():
                number, path = next(paths, (0, ""))
                if path:
                    yield f"![{_text(block.description)}]({path})"
                    yield f"**Figure {number}. {_text(block.description)}.** {_text(block.caption)}".rstrip()
            case parts.Download():
                pass
            case _:
                assert_never(block)


def _line(label: Text, value: Text) -> str:
    return f"- **{_text(label)}:** {_text(value)}" if label else f"  - {_text(value)}"


def _step(number: int, step: Step) -> str:
    uses = f" *Uses: {_text(step.uses)}.*" if step.uses else ""
    return f"{number}. **{_text(step.title)}.** {_text(step.text)}{uses}"


def _table(table: parts.Table) -> str:
    rows = [[_text(cell, in_table=True) for cell in row] for row in (table.headings, *table.rows)]
    rows.insert(1, ["--:" if table.numeric else "---"] * len(table.headings))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _text(text: Text, in_table: bool = False) -> str:
    joined = "".join(_span(span, in_table) for span in spans(text)).strip()
    return joined if in_table else _LIST_START.sub(r"\1\\\2", joined)


def _span(span: Span, in_table: bool) -> str:
    match span:
        case Badge():
            return f"{_MARKS[span.tone]}**{_escaped(span.word.upper())}**"
        case Strong():
            return f"**{_escaped(span.text.strip())}**"
        case Link():
            return f"[{_escaped(span.text)}](#{span.anchor})"
        case Math():
            return "".join(_PLACES[place].format(_escaped(text)) for place, text in span.pieces())
        case Mono():
            body = harmless(span.text)
            # A code span cannot hold these safely in every dialect.
            if not body.strip() or "`" in body or "<" in body or (in_table and "|" in body):
                return _escaped(body)
            return f"`{body}`"
    return _escaped(span)


def _escaped(text: str) -> str:
    # A backslash does not stop a mention, but a comment after the sign does.
    replacements = {**_ENTITIES, "@": "@<!-- -->"}
    return _MARKUP.sub(lambda match: replacements.get(match[0], "\\" + match[0]), harmless(text))


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
