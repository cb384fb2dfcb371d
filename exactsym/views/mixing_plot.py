"""The distances of a mixing table against time."""

import math
import textwrap
from collections.abc import Iterable
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from exactsym.engines.convolution.table import MixingRow, MixingTable
from exactsym.exact.rationals import approximate
from exactsym.results.words import harmless

MOST_MARKERS = 40


def mixing_figure(table: MixingTable) -> Figure:
    """On the left a linear scale, which shows a cut-off. On the right a logarithmic one, for the rate."""
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    linear, logarithmic = figure.subplots(1, 2, sharex=True)
    rows, marker = table.rows, "." if len(table.rows) <= MOST_MARKERS else ""
    curves: dict[str, list[Fraction | None]] = {
        "total variation": [row.total_variation for row in rows],
        "separation": [row.separation for row in rows],
        "squared Euclidean": [row.euclidean_squared for row in rows],
        "relative entropy (nats)": list(map(_entropy, rows)),
    }
    for number, (label, values) in enumerate(curves.items()):
        logarithmic.plot(_exponents(values), f"C{number}", marker=marker, label=label)
        if number < 2:
            linear.plot([float(value or 0) for value in values], f"C{number}", marker=marker)
    if rows[0].bound is not None:
        bounds = [row.bound for row in rows]
        linear.plot([float(bound or 0) for bound in bounds], "k--", drawstyle="steps-post", linewidth=1)
        logarithmic.plot(
            _exponents(bounds), "k--", drawstyle="steps-post", linewidth=1, label="Theorem 5.1's bound"
        )
    _mark_mixing_time(linear, table)
    _label(linear, logarithmic, len(rows) - 1)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    title = harmless(f"{table.title}: " if table.title else "") + harmless(table.group_name)
    figure.suptitle(textwrap.shorten(title, 100, placeholder="..."), parse_math=False)
    return figure


def _entropy(row: MixingRow) -> Fraction | None:
    """The middle of the enclosure, while that is narrow enough to draw as a point."""
    lo, hi = row.relative_entropy
    return (lo + hi) / 2 if 10 * (hi - lo) <= lo else None


def _exponents(values: Iterable[Fraction | None]) -> list[float]:
    """Taken here, since a value may be far too small for a float. Zeros leave a gap."""
    return [math.log10(x.numerator) - math.log10(x.denominator) if x else math.nan for x in values]


def _mark_mixing_time(axes: Axes, table: MixingTable) -> None:
    level = float(table.epsilon)
    axes.axhline(level, color="grey", linestyle=":", linewidth=1)
    reached = "never" if table.never_mixes else "not reached"
    if table.mixing_time is not None:
        axes.axvline(table.mixing_time, color="grey", linestyle=":", linewidth=1)
        reached = f"{table.mixing_time:,}"
    axes.set_title(f"mixing time to {approximate(table.epsilon)}: {reached}", fontsize="medium")


def _label(linear: Axes, logarithmic: Axes, last: int) -> None:
    linear.set(
        ylabel="distance from uniform", ylim=(-0.03, 1.03), xlim=(-0.02 * last - 0.1, 1.02 * last + 0.1)
    )
    logarithmic.set_title("on a logarithmic scale", fontsize="medium")
    low, high = logarithmic.get_ylim()
    logarithmic.set_ylim(min(low, -1.1), max(high, 0.1))
    logarithmic.yaxis.set_major_locator(MaxNLocator(integer=True))
    logarithmic.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))
    for axes in (linear, logarithmic):
        axes.set_xlabel("time step t")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.grid(alpha=0.25)
