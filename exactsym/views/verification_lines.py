"""What the checker confirmed, as labelled lines."""

from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.figures import percentage
from exactsym.checker import Verification
from exactsym.exact.rationals import approximate, counted
from exactsym.results.words import number, shortened
from exactsym.schedules.rounded_steps import Rounding

_OF_AN_ACTION = ("fixed_dimension", "fixed", "conserved", "projector", "rank", "independent")


def lines(result: Verification, certificate: dict[str, Any]) -> list[tuple[str, str]]:
    """For a valid certificate. A verdict means little without its claim, which flags may have chosen."""
    if not result.unchecked:
        figures = [
            ("figures", "all confirmed (notes and a witness's wording are prose, and are not checked)")
        ]
    else:
        costly = "a higher --effort allows more work; --verdict-only passes without them"
        mend = "leave out --verdict-only to check them" if result else costly
        figures = [("not checked", ", ".join(result.unchecked)), ("", mend)]
    theorems = [("" if k else "rests on", str(theorem)) for k, theorem in enumerate(result.rests_on)]
    return _claim(certificate) + figures + theorems


def rounding_text(rounding: Rounding) -> str:
    dust = f" ({rounding.dust:,} of them dust, read as 0)" if rounding.dust else ""
    return (
        f"{counted(rounding.entries, 'entry', 'entries')} changed{dust}, by at most "
        f"{approximate(rounding.largest_change, 3)} (step {rounding.step}, row {rounding.row}, "
        f"column {rounding.column})"
    )


def _extent(certificate: dict[str, Any]) -> list[tuple[str, str]]:
    """What else a decoupling verdict means, or does not."""
    coverage, untimed = certificate.get("coverage"), certificate["sequence"].get("untimed")
    rest = "; the rest is judged too" if certificate.get("whole") else "; the rest is not judged"
    judged = "" if coverage == "1" else rest
    lines = {
        "robust to": ", ".join(certificate.get("robust") or ()),
        "coverage": coverage and f"{percentage(Fraction(coverage))} of the idle time is pulsed{judged}",
        "original": "computes the same" if certificate.get("unchanged") else None,
        "instant": untimed and f"{shortened(untimed)}: these gates were taken to last no time",
    }
    return [(label, text) for label, text in lines.items() if text]


def _claim(certificate: dict[str, Any]) -> list[tuple[str, str]]:
    if "sequence" in certificate:
        tolerance = (
            [] if certificate["tolerance"] == "0" else [("tolerance", number(certificate["tolerance"]))]
        )
        return [("drift", shortened(certificate["drift"]) or "none"), *tolerance, *_extent(certificate)]
    if subject := certificate.get("subject"):
        parts = [key for key in _OF_AN_ACTION if certificate.get(key) is not None]
        action = f"the {subject['action']['kind']} action of {certificate['group']['name']}"
        return [("claim", f"for {action}: {', '.join(parts)}")]
    if horizon := certificate["schedule"].get("horizon"):
        claim = (
            f"q(t,{horizon['window']}) is positive for each t < {horizon['starts']}, and no more than that"
        )
        return [("claim", f"window, on {certificate['group']['name']}: {claim}")]
    if order := certificate["schedule"].get("design"):
        return [("claim", f"a unitary {order}-design, on {certificate['group']['name']}")]
    failures = certificate["request"]["failures"]
    despite = "" if failures is None else f", whichever {counted(failures, 'link')} may fail"
    return [("claim", f"{certificate['claim']}, on {certificate['group']['name']}{despite}")]
