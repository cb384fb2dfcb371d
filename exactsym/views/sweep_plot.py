"""The picture of a sweep: the rates against the parameter, above the sets on which each answer holds."""

import math
from fractions import Fraction
from typing import Any

from matplotlib.figure import Figure

from exactsym.analyses.sweeps.findings import Findings
from exactsym.analyses.sweeps.rate import Rate
from exactsym.analyses.sweeps.results import RateFunction
from exactsym.core.errors import LimitError
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.spans import Span
from exactsym.results.words import harmless
from exactsym.views.sweep_lines import RATE_LABELS

SAMPLES = 96
_SETS = {"symmetrizes": "symmetrizes", "assumption": "Assumption 5.1", "valid": "valid"}
_STYLES = {"lift_rate": ("#d55e00", "--")}
_PLAIN = ("#0072b2", "-")


def sweep_figure(findings: Findings) -> Figure:
    """Takes `exactsym.sweep(...).findings`. The curves join proven values by straight lines."""
    family = findings.family
    figure = Figure(figsize=(7, 5 if findings.rates else 2), layout="constrained")
    if findings.rates:
        top, bottom = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    else:
        top = bottom = figure.subplots()
    left, right = _view(findings)
    if right - left < 1e-12 or max(-left, right) > min(Fraction(10**100), (right - left) * 10**12):
        raise LimitError(
            "the valid values are too close together or too large to draw; rescale the parameter"
        )
    for name, rate in findings.rates.items():
        _draw_rate(top, name, rate, family.name, left, right)
    if findings.rates:
        top.set_ylabel("factor per step (lower is faster)")
        top.grid(alpha=0.3)
        for text in top.legend().get_texts():
            text.set_parse_math(False)
    margin = (right - left) / 25
    for row, name in enumerate(_SETS):
        _draw_set(bottom, row, findings.where(name), left - margin, right + margin)
    bottom.set(xlim=(float(left - margin), float(right + margin)), ylim=(-0.7, 2.7))
    bottom.set_yticks(range(len(_SETS)), list(_SETS.values()))
    bottom.set_xlabel(harmless(family.name), parse_math=False)
    top.set_title(harmless(family.schedule.title or f"Sweep of {family.name}")[:80], parse_math=False)
    return figure


def _near(point: Algebraic | None, infinite: Fraction) -> Fraction:
    return infinite if point is None else point.enclosure(60).lo


def _view(findings: Findings) -> tuple[Fraction, Fraction]:
    """Every finite end, and some way beyond on a side that has none."""
    cells = findings.family.cells
    spans = cells + [piece.span for rate in findings.rates.values() for piece in rate.pieces or []]
    ends = [end.enclosure(60).lo for cell in spans for end in (cell.low, cell.high) if end is not None]
    left, right = min(ends, default=Fraction(0)), max(ends, default=Fraction(0))
    reach = right - left or Fraction(1)
    left -= 3 * reach if cells and cells[0].low is None else 0
    right += 3 * reach if cells and cells[-1].high is None else 0
    return (left, right) if left < right else (left - 1, right + 1)


def _draw_rate(axes: Any, name: str, rate: Rate, parameter: str, left: Fraction, right: Fraction) -> None:
    colour, dashes = _STYLES.get(name, _PLAIN)
    label, best = RATE_LABELS[name], RateFunction(rate, parameter).best
    corners = [_near(piece.span.high, right) for piece in rate.pieces or []] + (
        [best.value.lo] if best else []
    )
    # Short fractions are quick to evaluate at.
    spacing = Fraction(2) ** math.floor(math.log2((right - left) / SAMPLES))
    grid = [k * spacing for k in range(math.floor(left / spacing), math.ceil(right / spacing) + 1)]
    for span in rate.domain:
        ends = [_near(span.low, left), _near(span.high, right)]
        points = [Algebraic.of(x) for x in sorted({*grid, *corners, *ends}) if left <= x <= right]
        points = [span.sample] if span.is_point else [point for point in points if point in span]
        values = [float(rate.at(point, 24).hi) for point in points]
        across = [float(point.enclosure(60).lo) for point in points]
        axes.plot(across, values, dashes, color=colour, label=label, marker="o" if span.is_point else None)
        label = "_nolegend_"
    if best:
        value, least = float((best.value.lo + best.value.hi) / 2), float(best.rate.hi)
        caption = f"best: {harmless(parameter)} = {value:.4g}, rate {least:.4g}"
        axes.plot([value], [least], "*", color=colour, markersize=12, label=caption, zorder=3)


def _draw_set(axes: Any, row: int, spans: list[Span] | None, left: Fraction, right: Fraction) -> None:
    if not spans:
        words = "not decided" if spans is None else "nowhere"
        axes.text(float(left + right) / 2, row, words, ha="center", va="center", color="0.4")
    for span in spans or []:
        ends = [float(_near(span.low, left)), float(_near(span.high, right))]
        axes.plot(ends, [row, row], color="0.2", linewidth=2)
        for end, at, closed in zip((span.low, span.high), ends, (span.has_low, span.has_high), strict=True):
            if end is not None:
                axes.plot(
                    [at], [row], "o", color="0.2", markerfacecolor="0.2" if closed else "white", zorder=3
                )
