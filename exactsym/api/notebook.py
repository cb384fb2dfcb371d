"""What a notebook shows of each result: a few blocks of the report's document, with one picture."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import singledispatch
from itertools import islice

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.api.action import ActionAnalysis
from exactsym.api.design import Design
from exactsym.api.mixing import Mixing
from exactsym.api.report import Report
from exactsym.api.reporting import background
from exactsym.api.sweep import Sweep
from exactsym.api.weights import Weights
from exactsym.core.advice import advised
from exactsym.core.errors import ExactsymError
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.names import Expression
from exactsym.exact.rationals import counted, readable
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Badge, Strong, Text, prose
from exactsym.results.words import enclosed
from exactsym.schedules.schedule import Schedule
from exactsym.views import action_lines, decoupling_lines, design_lines, mixing_lines, summary, sweep_lines
from exactsym.views.mathematics import sympy_math
from exactsym.views.notebook_plots import projector_figure, weights_figure
from exactsym.views.report import listing, pictures, pulses
from exactsym.views.report.document import Block, Code, Lines, Paragraph, Picture, Table, Verdict
from exactsym.views.report.evidence import Background
from exactsym.views.report.html import to_html_fragment
from exactsym.views.report.invariants import matrix_tables
from exactsym.views.report.values import sentence
from exactsym.views.sweep_plot import sweep_figure

# A result is displayed unasked, so it must stay short and quick.
MOST_ROWS, MOST_BARS, MOST_NODES, MOST_COORDINATES = 24, 720, 200, 64
_UNCHECKED = "Showing a certificate does not check it: `exactsym.verify` does."


def notebook_html(result: object) -> str:
    return to_html_fragment(blocks_of(result))


@singledispatch
def blocks_of(result: object) -> list[Block]:
    return [Code(repr(result))]


def _heading(text: str, title: str | None = None) -> Paragraph:
    return Paragraph([Strong(title), f": {text}"] if title else Strong(text[0].upper() + text[1:]))


def _lines(lines: Iterable[tuple[str, str]]) -> Lines:
    return Lines([(label, advised(text)) for label, text in lines])


def _first_picture(*choices: Callable[[], Sequence[Block]]) -> list[Picture]:
    for draw in choices:
        with suppress(ExactsymError):
            if found := [block for block in draw() if isinstance(block, Picture)]:
                return found[:1]
    return []


def _network(schedule: Schedule, certificate: Certificate | None = None) -> list[Block]:
    if schedule.group.degree > MOST_NODES:
        return []
    return pictures.network(Background(schedule, network=background.network(certificate, schedule)))


@blocks_of.register
def _certificate(certificate: Certificate) -> list[Block]:
    figures = sorted(certificate.figures().values(), key=lambda row: certificate.claim not in row.leads)
    rows: list[list[Text]] = [
        [label, text, prose(figure.meaning)]
        for figure in figures
        if figure.leads or figure is Certificate.assumption_holds or figure is Certificate.mixing_order
        for label, text in summary.figure_lines(certificate, [figure])
    ]
    title, labels = certificate["schedule"]["title"], {row[0] for row in rows}
    rest = [line for line in summary.lines(certificate, verbose=False) if line[0] not in labels]
    return [
        Verdict(Badge.of(certificate.verdict), sentence(summary.headline(certificate))),
        _lines([("title", title), *rest] if title else rest),
        Table(("Figure", "Value", "Meaning"), rows),
        *_certificate_picture(certificate),
        Paragraph(prose(_UNCHECKED)),
    ]


def _certificate_picture(certificate: Certificate) -> list[Picture]:
    """The one that best shows why the verdict is so."""

    def spread() -> list[Block]:
        schedule = certificate.schedule
        return pictures.mixing(Background(schedule, spread=background.spread(certificate, schedule)))

    def error() -> list[Block]:
        return pictures.error(certificate)

    def network() -> list[Block]:
        small = len(certificate["schedule"]["points"].get("labels", ())) <= MOST_NODES
        return _network(certificate.schedule, certificate) if small else []

    if certificate["request"]["failures"]:
        return _first_picture(network)
    if certificate.claim != "symmetrizes":
        return _first_picture(spread, network)
    return _first_picture(error, network, spread) if certificate else _first_picture(network, spread)


@blocks_of.register
def _decoupling(result: Decoupling) -> list[Block]:
    return [
        Verdict(Badge.of(result.verdict), sentence(decoupling_lines.headline(result))),
        _lines(decoupling_lines.lines(result)),
        *pulses.figures_part(result),
        *_first_picture(lambda: pictures.timeline(result)),
        Paragraph(prose(_UNCHECKED)),
    ]


@blocks_of.register
def _schedule(schedule: Schedule) -> list[Block]:
    group = schedule.group
    facts = [("action", schedule.action.kind), ("claim", schedule.claim)]
    for name, value in schedule.parameters.items():
        ends = " to ".join(map(readable, value)) if isinstance(value, tuple) else None
        facts.append((name, readable(value) if isinstance(value, Fraction) else ends or "symbolic"))
    caption = "A link joins two nodes if some step can pass a value between them."
    return [
        _heading(f"a schedule on {group.name}, of order {readable(group.order)}", schedule.title),
        _lines([*facts, *(("note", note) for note in schedule.notes)]),
        *listing.steps_in_place(schedule, rest="That is only the start."),
        *(replace(picture, caption=caption) for picture in _first_picture(lambda: _network(schedule))),
    ]


def _value(value: Fraction | Enclosure | Expression) -> Text:
    if isinstance(value, Enclosure):
        return enclosed(value.to_json())
    return readable(value) if isinstance(value, Fraction) else sympy_math(value)


@blocks_of.register
def _weights(q: Weights) -> list[Block]:
    what = "mean weights" if q.mean else "weights"
    blocks: list[Block] = [_heading(f"{what} on {counted(q.support, 'element')} of {q._group.name}")]
    rows: list[list[Text]] = []
    if not q.parameters:
        rows = [["least, in the whole group", _value(q.min)], ["greatest", _value(q.max)]]
    headings = (prose("Element $g$"), prose("Weight $q_g$"))
    if q.support > MOST_BARS:
        return [*blocks, Table(headings, rows, "There are too many to list here.")]
    listed: list[list[Text]] = [[q._group.spell(g), _value(q[g])] for g in islice(q._entries, MOST_ROWS)]
    blocks.append(Table(headings, listed + rows, f"The first {MOST_ROWS}." if q.support > MOST_ROWS else ""))
    if not q.parameters:
        figure = weights_figure({name: float(x) for name, x in q.by_name().items()}, 1 / q._group.order)
        blocks.append(Picture(figure, "The weights", prose("The dashed line is uniform, $1/|G|$.")))
    return blocks


@blocks_of.register
def _action(analysis: ActionAnalysis) -> list[Block]:
    small = analysis.dimension <= MOST_COORDINATES
    data = action_lines.with_real_numbers(analysis.to_dict(summary=not small))
    figures = {key: data[key] for key in data.keys() - {"fixed", "projector", "inner_product"}}
    lines = action_lines.lines(figures | {"title": None})
    rows: list[list[Text]] = [[label, advised(text)] for label, text in lines]
    if small and analysis.schedule.symbolic_state:
        with suppress(ExactsymError):
            limit = analysis.limit
            rows.append(["limit", sympy_math(limit) if limit else "none: the state keeps moving for ever"])

    def shades() -> list[Block]:
        figure = projector_figure([[abs(complex(x)) for x in row] for row in analysis.projector])
        return [Picture(figure, "The projector", prose("The size of each entry of $F_G$."))]

    return [
        _heading(action_lines.headline(data), data["title"]),
        Table(("Figure", "Value"), rows),
        *(block for block in matrix_tables(data) if isinstance(block, Table)),
        *(_first_picture(shades) if small else []),
    ]


@blocks_of.register
def _mixing(table: Mixing) -> list[Block]:
    rows, figure = mixing_lines.cells(table), table.figure()
    figure.suptitle("")
    if len(rows) > MOST_ROWS:
        rows = [*rows[: MOST_ROWS // 2], ["…"] * len(rows[0]), *rows[-MOST_ROWS // 2 :]]
    caption = prose("Decimals are rounded; `rows` holds the exact values.")
    return [
        _heading(mixing_lines.headline(table), table.title),
        _lines(line for line in mixing_lines.lines(table) if line[0] != "figures"),
        Table(mixing_lines.HEADINGS, rows, caption, numeric=True),
        Picture(figure, "The distance from uniform"),
    ]


@blocks_of.register
def _sweep(result: Sweep) -> list[Block]:
    pieces = {sweep_lines.RATE_LABELS[name]: getattr(result, name).pieces for name in result.findings.rates}
    solved = {key: each for key, each in pieces.items() if each and all(p.formula is not None for p in each)}
    rows: list[list[Text]] = []
    label = ""
    for shown, text in sweep_lines.lines(result.findings):
        label = shown or label
        if label not in solved:
            rows.append([shown, advised(text)])
        elif shown:
            rows += [
                ["" if place else shown, [sympy_math(piece.formula), " on ", sympy_math(piece.on)]]
                for place, piece in enumerate(solved[label])
            ]
    name, figure = sympy_math(result.symbol), sweep_figure(result.findings)
    figure.axes[0].set_title("")
    return [
        Table(("Figure", ["As a function of ", name]), rows),
        Picture(figure, "The answers against the parameter", "A hollow end is left out."),
    ]


@blocks_of.register
def _design(design: Design) -> list[Block]:
    certificate = design.certificate
    return [
        Verdict(Badge.of(certificate.verdict), sentence(design_lines.headline(certificate))),
        Table(("Figure", "Value"), design_lines.lines(certificate, design.metropolis)),
        *_certificate_picture(certificate),
    ]


@blocks_of.register
def _report(report: Report) -> list[Block]:
    return [_heading("a proof-check report", report._document.title), *report._document.blocks]
