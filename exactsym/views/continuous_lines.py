"""The lines that a certificate in continuous time adds."""

from collections.abc import Iterator
from fractions import Fraction

from exactsym.exact.rationals import from_exact_text, readable
from exactsym.results.certificate import Certificate
from exactsym.results.words import number, shortened

MOST_STEPS, MOST_ROWS = 4, 6


def lines(certificate: Certificate) -> list[tuple[str, str]]:
    """Empty in discrete time."""
    return list(_lines(certificate)) if certificate["schedule"]["time"] == "continuous" else []


def _lines(certificate: Certificate) -> Iterator[tuple[str, str]]:
    schedule, count = certificate["schedule"], certificate["action"]["steps_to_tolerance"]
    lead, period = (
        sum((from_exact_text(step.get("duration", "1")) for step in schedule[part]), Fraction(0))
        for part in ("prefix", "steps")
    )
    yield "time", f"continuous, with gain {number(schedule['gain'])} and period {readable(period)}"
    if count is not None:
        periods = (count - len(schedule["prefix"])) // len(schedule["steps"])
        yield "time to tolerance", readable(lead + periods * period)
    laplacians = ("laplacian" in certificate and certificate["laplacian"]) or []
    for place, laplacian in enumerate(laplacians[:MOST_STEPS], 1):
        label = "Laplacian" if len(laplacians) == 1 else f"Laplacian {place}"
        if laplacian["matrix"] and len(laplacian["matrix"]) <= MOST_ROWS:
            width = max(len(entry) for row in laplacian["matrix"] for entry in row)
            for row in laplacian["matrix"]:
                yield label, f"[{'  '.join(entry.rjust(width) for entry in row)}]"
                label = ""
        elif laplacian["lift"] is not None:
            yield label, shortened([f"{entry} on {name}" for name, entry in laplacian["lift"]], 6) or "0"
    if len(laplacians) > MOST_STEPS:
        yield "", f"and {len(laplacians) - MOST_STEPS:,} more (--json lists them)"
