"""The pictures of a report, each with the words that say how to read it."""

from dataclasses import replace

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import prose
from exactsym.schedules.schedule import is_random
from exactsym.views import mixing_lines, sweep_lines
from exactsym.views.error_plot import error_figure, has_error_curve
from exactsym.views.mixing_plot import mixing_figure
from exactsym.views.network_plot import Sketch, network_figure, numbered, thinning
from exactsym.views.report.document import Block, Lines, Paragraph, Picture
from exactsym.views.report.evidence import Background
from exactsym.views.spread_plot import spread_figure
from exactsym.views.summary import figure_lines
from exactsym.views.sweep_plot import sweep_figure
from exactsym.views.timeline_plot import has_timeline, timeline_figure


def network(beside: Background) -> list[Block]:
    if (sketch := beside.network) is None:
        return []
    size = f"{counted(len(sketch.names), 'node')} and {counted(len(sketch.links), 'link')}"
    key = "; ".join(
        f"{label} is {name[:40]}{'...' if len(name) > 40 else ''}" for label, name in numbered(sketch).items()
    )
    caption = (
        f"A link joins two nodes if some step can pass a value between them, either way. {_colours(sketch)}"
    )
    caption += f" Only one link in {thinning(sketch)} is drawn." if thinning(sketch) > 1 else ""
    return [Picture(network_figure(sketch), f"The network, of {size}", caption + (f" {key}." if key else ""))]


def _colours(sketch: Sketch) -> str:
    if sketch.cut:
        return "The dashed red links fail. Each colour is a part that stays linked without them."
    if sketch.classes is None:
        return "The certificate states no classes, so the nodes are grey."
    if len(sketch.classes) == 1:
        return "All the nodes have one colour, as they form one class."
    return f"The colours show the {len(sketch.classes):,} classes. Values get averaged only within a class."


def error(certificate: Certificate) -> list[Block]:
    if not has_error_curve(certificate):
        return []
    caption = (
        "The line has the slope of the proven rate. A run follows it only in the long run, and may be above "
        "or below it early on. The count of steps is proven for every initial state."
    )
    if certificate.mean_square_rate:
        caption += " It holds with the probability stated, so it lies to the right of the line."
    if not certificate.symmetrizes:
        caption = (
            "The line has the slope of the proven rate, which is about the differences between the values. "
            "Even where those fade, this schedule is not proven to reach the average."
        )
    speed = figure_lines(
        certificate, [Certificate.rate, Certificate.mean_square_rate, Certificate.steps_to_tolerance]
    )
    return [Lines(list(speed)), Picture(error_figure(certificate), "The error against time", caption)]


def mixing(beside: Background) -> list[Block]:
    blocks: list[Block] = []
    mean = " The steps are random, so this is the mean over all runs; one run may differ."
    mean = mean if is_random(beside.schedule) else ""
    if (spread := beside.spread) is not None:
        caption = (
            "Each column is $p(t)$, with a row for each element. All the weight starts on the identity $e$. "
            "A white cell is exactly 0, and a column of one shade is uniform."
        )
        blocks.append(
            Picture(spread_figure(spread), "The weights spreading over the group", prose(caption + mean))
        )
    if (table := beside.mixing) is not None:
        bounded = table.rows[0].bound is not None
        caption = "The solid curves are four measures of the distance of $p(t)$ from uniform. " + (
            "The dashed one is Theorem 5.1's bound $(1 - |G|δ)^{⌊t/T⌋}$ on the separation and the total "
            "variation."
            if bounded
            else "Theorem 5.1 gives no bound here."
        )
        title = "The true distance from uniform" + (", against Theorem 5.1's bound" if bounded else "")
        figure = mixing_figure(replace(table, title=None))
        figure.suptitle("")
        lines = [
            (label, ("for the mean over all runs: " if mean else "") + text)
            for label, text in mixing_lines.lines(table)
            if label not in ("figures", "note")
        ]
        blocks += [Picture(figure, title, prose(caption + mean)), Lines(lines)]
    return blocks


def sweep(beside: Background) -> list[Block]:
    if (findings := beside.sweep) is None:
        return []
    name, figure = findings.family.name, sweep_figure(findings)
    figure.axes[0].set_title("")
    known = {("note", note) for note in beside.schedule.notes}
    lines = [line for line in sweep_lines.lines(findings) if line[0] != "title" and line not in known]
    caption = (
        "The bars show where the steps are valid and where each answer is yes; a hollow end is left out. "
        "Curves join proven values by straight lines."
    )
    opening = f"The verdict is about the schedule as read. Here {name} takes every value, one at a time."
    title = f"{'The rate' if findings.rates else 'The answers'} against {name}"
    return [Paragraph(opening), Picture(figure, title, caption), Lines(lines)]


def timeline(certificate: Decoupling) -> list[Block]:
    if not has_timeline(certificate):
        return []
    # The title may be in a script that the picture's font lacks.
    figure = timeline_figure(certificate, titled=False)
    caption = (
        "Each upright stroke is a pulse. The three strips show what the pulses so far have turned X, Y and Z "
        "into. A term cancels when its dark and pale stretches are equally long in each colour."
    )
    if "lanes" in certificate["sequence"]:
        caption = f"Above is the whole circuit, and below it a few of its windows. {caption}"
    return [Picture(figure, "The pulses in time", caption)]
