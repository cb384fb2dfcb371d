"""A picture of a decoupling certificate: the pulses in time, and the frame in force between them."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.figures import sum_text
from exactsym.core.errors import InputError
from exactsym.results.words import harmless
from exactsym.views.circuit_plot import draw_circuit, rows_of
from exactsym.views.decoupling_lines import headline
from exactsym.views.timeline_lanes import MIXED, Lane, lanes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

# Hue for the axis, and lightness for the sign; the hues stay apart under colour blindness.
_COLOURS = {
    "+X": "#c2510a",
    "-X": "#f7cfae",
    "+Y": "#0a7d5c",
    "-Y": "#b4e3d2",
    "+Z": "#1f5fa8",
    "-Z": "#bcd7f2",
    MIXED: "#c9c9c9",
}
_WIDTH_IN_CHARACTERS = 125
MAX_LANES, MAX_CIRCUIT_LANES = 12, 2


def has_timeline(certificate: Decoupling) -> bool:
    """False for a group's average, and for a concatenation that is too long to list."""
    return bool(certificate["windows"] or rows_of(certificate)) or certificate["pulses"] is not None


def timeline_figure(certificate: Decoupling, titled: bool = True) -> "Figure":
    """For a circuit, its whole timeline above a few windows. For anything else, each qubit's frames."""
    from matplotlib.figure import Figure

    if not has_timeline(certificate):
        raise InputError("there are no pulses to draw; leave out --plot")
    rows = len(rows_of(certificate))
    lanes, total = lanes_of(certificate, MAX_CIRCUIT_LANES if rows else MAX_LANES)
    heights = [1.3 + min(0.4 * rows, 8 + 0.04 * rows)] if rows else []
    heights += [1.1 + 1.25 * len(lanes)] if lanes else []
    figure = Figure(figsize=(11, 0.5 + sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    if rows:
        handles = draw_circuit(parts[0].subplots(), certificate)
        parts[0].legend(
            handles=handles, loc="outside lower center", ncols=8, frameon=False, fontsize=9, columnspacing=1.2
        )
    if lanes:
        _draw_frames(parts[-1], lanes, total)
    heading = f"{certificate.verdict.capitalize()}: {headline(certificate)}"
    if rows and rows < len(certificate["sequence"]["lanes"]):
        heading += f" ({rows} of {len(certificate['sequence']['lanes']):,} qubits shown)"
    title = certificate["sequence"]["title"]
    lines = [harmless(str(title))[:100]] if title and titled else []
    lines += textwrap.wrap(harmless(heading), _WIDTH_IN_CHARACTERS)
    figure.suptitle("\n".join(lines), parse_math=False, size=11)
    return figure


def _draw_frames(part: "SubFigure", lanes: list[Lane], total: int) -> None:
    from matplotlib.patches import Patch

    rows = part.subplots(len(lanes), squeeze=False, sharex=True)[:, 0]
    for axes, lane in zip(rows, lanes, strict=True):
        _draw(axes, lane)
    shown = f" ({len(lanes)} of {total:,} shown, those that fail first)" if total > len(lanes) else ""
    rows[-1].set_xlabel(f"time, as a fraction of the {'window' if total > 1 else 'whole'}{shown}")
    used = {frame for lane in lanes for strip in lane.strips for _, frame in strip}
    part.legend(
        handles=[
            Patch(color=colour, label=_minus(name)) for name, colour in _COLOURS.items() if name in used
        ],
        loc="outside lower center",
        ncols=7,
        title="what X, Y and Z have become",
        frameon=False,
        fontsize=9,
        title_fontsize=9,
    )


def _minus(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")


def _fits(text: str, room: float) -> bool:
    return (len(text) + 1) / _WIDTH_IN_CHARACTERS <= room


def _draw(axes: "Axes", lane: Lane) -> None:
    crowded = len(lane.pulses) > 300
    for row, strip in enumerate(lane.strips):
        bars = defaultdict(list)
        for (start, frame), end in zip(strip, [*(time for time, _ in strip[1:]), lane.end], strict=True):
            bars[frame].append((start, end - start))
            if frame != MIXED and _fits(f" {frame} ", end - start):
                ink = "white" if frame[0] == "+" else "black"
                axes.text(
                    (start + end) / 2, -row - 0.52, _minus(frame), ha="center", va="center", size=8, c=ink
                )
        for frame, spans in bars.items():
            axes.broken_barh(spans, (-row - 0.95, 0.9), facecolor=_COLOURS[frame], lw=0, rasterized=crowded)
        axes.text(1.015, -row - 0.5, _left(lane.averages[row]), va="center", size=9, parse_math=False)
    times = [time for time, _ in lane.pulses]
    axes.vlines(times, 0, 0.6, color="black", lw=0.2 if crowded else 1.4, rasterized=crowded)
    gaps = [later - earlier for earlier, later in zip([-1, *times], [*times, 2], strict=True)]
    for k, (time, name) in enumerate(lane.pulses):
        name = re.sub(r"R\(180, (\S+)\)", "\N{GREEK SMALL LETTER PI}@\\1", name)
        if _fits(name, min(gaps[k : k + 2])):
            axes.text(time, 0.7, _minus(name), ha="center", va="bottom", size=8)
    axes.text(1.015, 0.2, "average", size=8, c="#555555")
    axes.set(xlim=(-0.005, 1.005), ylim=(-3.05, 1.5), yticks=(-0.5, -1.5, -2.5), yticklabels=tuple("XYZ"))
    axes.set_ylabel(
        harmless(lane.name)[:80].replace("; ", "\n"),
        rotation=0,
        labelpad=12,
        ha="right",
        va="center",
        size=9,
        parse_math=False,
    )
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "left", "right"]].set_visible(False)


def _left(average: Mapping[str, str]) -> str:
    text = sum_text(average)
    return _minus(text) if len(text) <= 30 else "not 0"
