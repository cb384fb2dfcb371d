"""The error against time, from a certificate's rate and rounds. It needs no listing, so it suits any size."""

import math
from fractions import Fraction

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from exactsym.exact.rationals import from_exact_text
from exactsym.results.certificate import Certificate

# Steps shown of a schedule whose error does not shrink.
STALLED_STEPS = 20


def has_error_curve(certificate: Certificate) -> bool:
    return bool(certificate.rate or certificate.mean_square_rate)


def _log10(value: Fraction) -> float:
    """Accurate near 1, and for values that no float can hold."""
    if abs(value - 1) < Fraction(1, 2):
        return math.log1p(value - 1) / math.log(10)
    return math.log10(value.numerator) - math.log10(value.denominator)


def error_figure(certificate: Certificate) -> Figure:
    """Heights are powers of ten of the error's share of its start."""
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes, continuous = figure.subplots(), certificate["schedule"]["time"] == "continuous"
    level = _log10(from_exact_text(certificate["request"]["tolerance"]))
    rate, share = (certificate.rate, 1.0) if certificate.rate else (certificate.mean_square_rate, 0.5)
    assert rate is not None
    # In continuous time the rounds count steps, which have no fixed length.
    rounds = None if continuous else certificate.steps_to_tolerance
    slopes = [share * _log10(end) if end else -math.inf for end in rate]
    end = 1.1 * (rounds or (level / slopes[1] if -math.inf < slopes[1] < 0 else STALLED_STEPS))
    floor = 1.3 * level
    if rate.hi:
        trend = "the error" if certificate.rate else "a bound on the root mean square"
        axes.plot([0, end], [0, end * slopes[1]], "C0", label=f"{trend} in the long run, by the rate")
        axes.fill_between([0, end], [0, max(end * slopes[0], 10 * floor)], [0, end * slopes[1]], alpha=0.15)
    if certificate.exact_after is not None:
        axes.axvline(
            certificate.exact_after, color="C2", label=f"exactly 0 from step {certificate.exact_after:,}"
        )
    elif rounds is not None:
        axes.plot([float(rounds)], [level], "C3o", label=f"proven: within the tolerance from step {rounds:,}")
    axes.axhline(level, color="grey", linestyle=":", linewidth=1, label="tolerance")
    axes.set(xlim=(0, end), ylim=(floor, max(0.3, end * slopes[1])), ylabel="error, as a share of its start")
    axes.set_xlabel("time" if continuous else "time step t")
    axes.xaxis.set_major_locator(MaxNLocator(integer=not continuous))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))
    axes.grid(alpha=0.25)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return figure
