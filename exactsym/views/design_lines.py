"""Designed weights beside Metropolis's, for a person."""

from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.views.summary import Line, figure_lines

_SPEED = (Certificate.rate, Certificate.exact_after, Certificate.steps_to_tolerance)


def headline(designed: Certificate) -> str:
    if designed.verdict == "refuted":
        return "no weights on this graph reach the average"
    return f"the fastest symmetric weights{' with no negative entry' if designed.design_nonnegative else ''}"


def lines(designed: Certificate, metropolis: Certificate) -> list[Line]:
    nodes, edges = designed.schedule.group.degree, len(designed.design_edges or ())
    size = f"{counted(nodes, 'node')} and {counted(edges, 'edge')}"
    if designed.witness:
        return [("graph", size), ("why", designed.witness["text"])]
    compared = "; ".join(
        f"{label} {text}" if label != "rounds" else text for label, text in figure_lines(metropolis, _SPEED)
    )
    return [
        ("graph", size),
        *figure_lines(designed, [*_SPEED, Certificate.best_possible]),
        ("Metropolis", compared),
    ]
