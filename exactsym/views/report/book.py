"""A whole report: one chapter, or an overview and a chapter for each input."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from exactsym import __version__
from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Link, Text
from exactsym.views import summary
from exactsym.views.report.chapter import badge, chapter, headline, title_of
from exactsym.views.report.checking import standing
from exactsym.views.report.document import Block, Document, Section, Table
from exactsym.views.report.evidence import Evidence
from exactsym.views.report.terms import terms

SUBTITLE = "Proof-check report"
# The characters of certificates that one page may carry.
ROOM_FOR_CERTIFICATES = 300_000
_ORDER = ("certified", "refuted", "unknown", "unchecked", "invalid", "error")


def report_document(evidence: Sequence[Evidence], title: str | None = None) -> Document:
    room = ROOM_FOR_CERTIFICATES // len(evidence)
    kinds = {type(each.certificate) for each in evidence}
    glossary = terms(schedules=Certificate in kinds, pulses=Decoupling in kinds)
    footer = f"Written by exactsym {__version__}. Decimals are rounded; no verdict rests on floating point."
    if len(evidence) == 1:
        blocks = [*chapter(evidence[0], "", room), *glossary]
        return Document(title or title_of(evidence[0]), blocks, SUBTITLE, footer)
    chapters = [
        Section(
            f"{number}. {title_of(each)}", chapter(each, f"input-{number}-", room), f"input-{number}", True
        )
        for number, each in enumerate(evidence, 1)
    ]
    counts = Counter(each.outcome for each in evidence)
    tally = ", ".join(f"{counts[outcome]:,} {outcome}" for outcome in _ORDER if counts[outcome])
    blocks = [*_overview(evidence), *chapters, *(replace(part, new_page=True) for part in glossary)]
    return Document(title or f"{counted(len(evidence), 'claim')}: {tally}", blocks, SUBTITLE, footer)


def _overview(evidence: Sequence[Evidence]) -> list[Block]:
    rows: list[list[Text]] = []
    rates: list[list[Text]] = []
    for number, each in enumerate(evidence, 1):
        link = Link(f"{number}. {title_of(each)}", f"input-{number}")
        rows.append([link, badge(each), headline(each), standing(each)])
        if isinstance(each.certificate, Certificate):
            rates.append([link, *summary.row(each.certificate)[1:]])
    blocks: list[Block] = [Table(("Input", "Verdict", "Meaning", "Checker"), rows)]
    if len(rates) > 1:
        caption = "The schedules side by side. A lower rate is faster; the rounds reach each one's tolerance."
        blocks.append(Table(("Input", "Rate", "Rounds"), rates, caption))
    return blocks
