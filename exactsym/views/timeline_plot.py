"""A picture of a decoupling certificate: the pulses in time, and the frame in force between them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.core.errors import InputError
from exactsym.results.words import harmless
from exactsym.views.decoupling_lines import hamiltonian, headline
from exactsym.views.timeline_lanes import MIXED, Lane, lanes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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


def has_timeline(certificate: Decoupling) -> bool:
    """False for a group's average, a concatenation too long to list, and a circuit with no window."""
    return bool(certificate["windows"]) or certificate["pulses"] is not None


def timeline_figure(certificate: Decoupling) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    if not has_timeline(certificate):
        raise InputError("there are no pulses to draw; leave out --plot")
    lanes, total = lanes_of(certificate)
    figure = Figure(figsize=(11, 1.3 + 1.25 * len(lanes)), layout="constrained")
    rows = figure.subplots(len(lanes), squeeze=False, sharex=True)[:, 0]
    for axes, lane in zip(rows, lanes, strict=True):
        _draw(axes, lane)
    rows[-1].set_xlabel(
        "time, as a fraction of the window" if total > 1 else "time, as a fraction of the whole"
    )
    title = certificate["sequence"]["title"]
    heading = f"{certificate.verdict.capitalize()}: {headline(certificate)}"
    heading += f" ({len(lanes)} of {total:,} windows shown)" * (total > len(lanes))
    figure.suptitle(
        f"{harmless(str(title))[:100]}\n{heading}" if title else heading, parse_math=False, size=11
    )
    used = {frame for lane in lanes for strip in lane.strips for _, frame in strip}
    handles = [Patch(color=colour, label=_minus(name)) for name, colour in _COLOURS.items() if name in used]
    legend: dict[str, Any] = {"frameon": False, "fontsize": 9, "title_fontsize": 9}
    figure.legend(
        handles=handles, loc="outside lower center", ncols=7, title="what X, Y and Z have become", **legend
    )
    return figure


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
    text = hamiltonian(average)
    return _minus(text) if len(text) <= 30 else "not 0"
