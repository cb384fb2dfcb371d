"""A document as one LaTeX file, which compiles alone and can also be \\input into a paper."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import assert_never

from exactsym.results.prose import Badge, Link, Math, Mono, Span, Step, Strong, Text, plain, spans
from exactsym.views.report import document as parts
from exactsym.views.report.document import Block, Document
from exactsym.views.report.latex_text import escaped, formula

_HEADINGS = ("exactsymSection", "exactsymSubsection", "exactsymParagraph")
# Characters across the page in a table's type, and the most that one column may ask for.
_LINE, _WIDEST = 84, 60


def to_latex(document: Document, picture_paths: Sequence[str] = ()) -> str:
    """Pictures past the end of `picture_paths` are left out."""
    chunks = [f"\\exactsymTitle{{{_text(document.title)}}}{{{_text(document.subtitle)}}}"]
    chunks += _blocks(document.blocks, 0, enumerate(picture_paths, 1))
    if document.footer:
        chunks.append(f"\\exactsymFooter{{{_text(document.footer)}}}")
    frame = files("exactsym.views.report").joinpath("templates/frame.tex").read_text(encoding="utf-8")
    return frame.replace("%BODY", "\n\n".join(filter(None, chunks)))


def _blocks(blocks: Sequence[Block], level: int, paths: Iterator[tuple[int, str]]) -> Iterator[str]:
    for block in blocks:
        match block:
            case parts.Section():
                yield "\\exactsymNewPage" if block.new_page else ""
                yield f"\\{_HEADINGS[min(level, 2)]}{{{_text(block.title)}}}"
                yield from _blocks(block.blocks, level + 1, paths)
            case parts.Paragraph():
                yield "" if block.on_screen else _text(block.text)
            case parts.Verdict():
                tone = block.badge.tone
                yield f"\\exactsymVerdict{{{tone}}}{{{_text(block.badge)}}}{{{_text(block.text)}}}"
            case parts.Lines():
                items = [
                    f"\\exactsymLine{{{_text(label)}}}{{{_text(value)}}}" for label, value in block.items
                ]
                yield _environment("exactsymLines", items)
            case parts.Bullets():
                yield _environment("itemize", [f"\\item {_text(item)}" for item in block.items])
            case parts.Steps():
                yield _environment("enumerate", [_step(step) for step in block.items])
            case parts.Table():
                yield f"\\exactsymCaption{{{_text(block.caption)}}}" if block.caption else ""
                yield _table(block)
            case parts.Code():
                lines = (escaped(line, "\\ ") for line in block.text.expandtabs(4).split("\n"))
                yield _environment("exactsymCode", [f"\\exactsymCodeLine{{{line}}}" for line in lines])
            case parts.Picture():
                number, path = next(paths, (0, ""))
                if path:
                    caption = (
                        f"\\textbf{{Picture {number}. {_text(block.description)}.}} {_text(block.caption)}"
                    )
                    yield f"\\exactsymPicture{{{path}}}{{{caption}}}"
            case parts.Download():
                pass
            case _:
                assert_never(block)


def _environment(name: str, items: list[str]) -> str:
    return "\n".join([f"\\begin{{{name}}}", *items, f"\\end{{{name}}}"]) if items else ""


def _step(step: Step) -> str:
    uses = f"\\exactsymUses{{{_text(step.uses)}}}" if step.uses else ""
    return f"\\item \\textbf{{{_text(step.title)}.}} {_text(step.text)}{uses}"


def _table(table: parts.Table) -> str:
    side = "\\raggedleft" if table.numeric else "\\raggedright"
    columns = "".join(
        f">{{{side}\\arraybackslash}}p{{\\dimexpr{share:.3f}\\linewidth-2\\tabcolsep}}"
        for share in _shares(table)
    )
    head = " & ".join(f"\\textbf{{{_text(heading)}}}" for heading in table.headings)
    return "\n".join(
        [
            f"\\begin{{exactsymTable}}{{\\{'footnotesize' if table.numeric else 'small'}}}",
            f"\\begin{{longtable}}[l]{{{columns}}}",
            f"\\toprule {head} \\\\ \\midrule \\endhead",
            *(" & ".join(map(_text, row)) + " \\\\" for row in table.rows),
            "\\bottomrule",
            "\\end{longtable}",
            "\\end{exactsymTable}",
        ]
    )


def _shares(table: parts.Table) -> list[float]:
    """Each column's share of the line. Narrow columns keep their width, and wide ones wrap."""
    wanted = [
        min(max(map(_width, column)), _WIDEST) + 3 for column in zip(table.headings, *table.rows, strict=True)
    ]
    cap = max(wanted)
    while cap > 1 and sum(min(width, cap) for width in wanted) > _LINE:
        cap -= 1
    widths = [min(width, cap) for width in wanted]
    whole = max(sum(widths), _LINE) if table.numeric else sum(widths)
    return [0.995 * width / whole for width in widths]


def _width(cell: Text) -> int:
    badges = any(isinstance(span, Badge) for span in spans(cell))
    return len(plain(cell)) * 4 // 3 + 1 if badges else len(plain(cell))


def _text(text: Text) -> str:
    return "".join(map(_span, spans(text)))


def _span(span: Span) -> str:
    match span:
        case Badge():
            return f"\\exactsymBadge{{{span.tone}}}{{{escaped(span.word.upper())}}}"
        case Strong():
            return f"\\textbf{{{escaped(span.text)}}}"
        case Mono():
            return f"\\texttt{{{escaped(span.text)}}}"
        case Link():
            return escaped(span.text)
        case Math():
            return formula(span)
    return escaped(span)
