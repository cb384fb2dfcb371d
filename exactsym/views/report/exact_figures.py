"""Each figure of a certificate in full, with its meaning and whether the checker confirmed it."""

from typing import Any

from exactsym.core.notes import Omission
from exactsym.results.certificate import Certificate
from exactsym.results.codecs import BOUND, CLASSES, ENCLOSURE
from exactsym.results.figure import Figure
from exactsym.results.prose import Mono, Strong, Text, prose
from exactsym.results.sealed import Sealed, notes_of
from exactsym.views import continuous_lines, summary
from exactsym.views.report.document import Block, Bullets, Lines, Paragraph, Table
from exactsym.views.report.evidence import Evidence
from exactsym.views.report.reading import reading_notes
from exactsym.views.report.values import exact, listed


def stated(certificate: Sealed) -> list[Figure[Any]]:
    """The figures that are not null, and that the checker can see."""
    figures = certificate.figures().values()
    return [
        each for each in figures if each.json_in(certificate) is not None and each is not Certificate.rounding
    ]


def figures_part(certificate: Certificate, evidence: Evidence) -> list[Block]:
    rows: list[list[Text]] = []
    for figure in sorted(stated(certificate), key=lambda figure: certificate.claim not in figure.leads):
        shown: Text = _shown(figure, certificate)
        if not evidence.confirmed or figure.path in evidence.unchecked:
            shown = [_shown(figure, certificate), " ", Strong("(not checked)")]
        rows.append([figure.label, shown, prose(figure.meaning)])
    caption = "Each value is exact. A pair [low, high] is proven to hold the true value."
    blocks: list[Block] = [Table(("Figure", "Value", "Meaning"), rows, caption)]
    if extra := continuous_lines.lines(certificate):
        blocks.append(Lines([(label, Mono(text) if text[:1] == "[" else text) for label, text in extra]))
    assert evidence.background is not None
    read = reading_notes(certificate, evidence.background.schedule, evidence.saved)
    notes = [
        note.in_words(summary.LABELS) if isinstance(note, Omission) else note
        for note in notes_of(certificate)
        if note not in read and not (isinstance(note, Omission) and note.reason is None)
    ]
    return blocks + ([Paragraph("Notes on these figures:"), Bullets(notes)] if notes else [])


def _shown(figure: Figure[Any], certificate: Certificate) -> str:
    """In full, where that differs from the terminal's brief form."""
    value: Any = figure.json_in(certificate)
    if figure.codec is ENCLOSURE:
        return exact(value[0]) if value[0] == value[1] else f"[{exact(value)}]"
    if figure.codec is CLASSES and len(value) > 1:
        return listed(f"{{{listed(map(str, nodes), 2000)}}}" for nodes in value)
    if isinstance(value, dict | list) and figure.codec is not BOUND:
        return figure.codec.brief(figure.__get__(certificate))
    return exact(value)
