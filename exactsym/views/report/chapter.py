"""What a report says of one input, in the order in which a reviewer needs it."""

from collections.abc import Sequence

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Badge, Link, Mono, Span, Text
from exactsym.views import decoupling_lines, summary
from exactsym.views.report import pictures, pulses
from exactsym.views.report.argument import argument
from exactsym.views.report.checking import checker_part, checker_sentence, repeat_part
from exactsym.views.report.claims import claim_part, witness_part
from exactsym.views.report.document import Block, Lines, Paragraph, Section, Verdict
from exactsym.views.report.evidence import Background, Evidence
from exactsym.views.report.exact_figures import figures_part
from exactsym.views.report.invariants import invariants_part
from exactsym.views.report.reading import listing_part, schedule_part
from exactsym.views.report.values import sentence

# An anchor, a heading, and what stands under it. A part with nothing in it is left out.
Part = tuple[str, str, Sequence[Block]]
LONGEST_TITLE = 300

_NO_VERDICT = {
    "invalid": "the independent checker rejects this certificate, so it proves nothing",
    "unchecked": "the independent checker could not afford this certificate, so no verdict is established",
    "error": "this input could not be judged",
}
_PULSES_AT_A_GLANCE = ("drift", "coverage")


def title_of(evidence: Evidence) -> str:
    certificate, title = evidence.certificate, None
    if certificate is not None:
        title = certificate["schedule" if isinstance(certificate, Certificate) else "sequence"]["title"]
    text = title if isinstance(title, str) and title.strip() else evidence.name
    return text if len(text) <= LONGEST_TITLE else f"{text[:LONGEST_TITLE]}..."


def badge(evidence: Evidence) -> Badge:
    if evidence.certificate is None:
        return Badge(evidence.outcome, "open" if evidence.outcome == "unchecked" else "bad")
    return Badge.of(evidence.outcome)


def headline(evidence: Evidence) -> str:
    if isinstance(evidence.certificate, Certificate):
        return summary.headline(evidence.certificate)
    if isinstance(evidence.certificate, Decoupling):
        return decoupling_lines.headline(evidence.certificate)
    return _NO_VERDICT[evidence.outcome]


def chapter(evidence: Evidence, prefix: str, room: int) -> list[Block]:
    """`prefix` starts each anchor. The certificate is attached if it has at most `room` characters."""
    certificate = evidence.certificate
    banner = Verdict(badge(evidence), sentence(headline(evidence)))
    source: tuple[str, Text] = (
        "input",
        [Mono(evidence.name), " (a saved certificate)" if evidence.saved else ""],
    )
    if evidence.check is None:
        return [banner, Lines([source, ("why", evidence.error or "")])]
    parts: list[Part] = []
    lines: list[tuple[str, str]] = []
    if isinstance(certificate, Certificate) and evidence.background is not None:
        parts = _schedule_parts(evidence, certificate, evidence.background)
        lines = list(summary.figure_lines(certificate, summary.leading_figures(certificate)))
    elif isinstance(certificate, Decoupling):
        parts = _pulse_parts(certificate)
        lines = [line for line in decoupling_lines.lines(certificate) if line[0] in _PULSES_AT_A_GLANCE]
    parts += [
        ("checker", "The independent checker", checker_part(evidence)),
        ("repeat", "How to repeat it", repeat_part(evidence, room)),
    ]
    if evidence.background is not None:
        parts.append(("listing", "The schedule in full", listing_part(evidence.background)))
    sections = [Section(title, blocks, prefix + anchor) for anchor, title, blocks in parts if blocks]
    opening: list[Block] = [banner, Lines([source, *lines, ("checker", checker_sentence(evidence))])]
    return [*opening, *([_contents(sections)] if certificate is not None else []), *sections]


def _schedule_parts(evidence: Evidence, certificate: Certificate, beside: Background) -> list[Part]:
    return [
        ("claim", "The claim", [*claim_part(certificate, beside.schedule), *pictures.network(beside)]),
        ("witness", "The witness", witness_part(certificate, beside.schedule)),
        ("schedule", "The schedule as read", schedule_part(certificate, beside, evidence.saved)),
        ("argument", "The argument", [argument(certificate, beside.schedule)]),
        ("figures", "The exact figures", figures_part(certificate, evidence)),
        ("mixing", "How it mixes", [*pictures.error(certificate), *pictures.mixing(beside)]),
        ("sweep", "Other values of the parameter", pictures.sweep(beside)),
        ("conserved", "Conserved quantities, projector and independence", invariants_part(beside)),
    ]


def _pulse_parts(certificate: Decoupling) -> list[Part]:
    return [
        ("claim", "The claim", [*pulses.claim_part(certificate), *pictures.timeline(certificate)]),
        ("witness", "The witness", pulses.witness_part(certificate)),
        ("schedule", "The sequence as read", pulses.sequence_part(certificate)),
        ("argument", "The argument", [pulses.argument(certificate)]),
        ("figures", "The exact figures", pulses.figures_part(certificate)),
    ]


def _contents(sections: Sequence[Section]) -> Paragraph:
    text: list[Span] = ["Contents: "]
    for place, section in enumerate(sections):
        title = str(section.title).removeprefix("The ").partition(",")[0]
        text += [(" · " if place else ""), Link(title[0].lower() + title[1:], section.anchor)]
    return Paragraph(text, on_screen=True)
