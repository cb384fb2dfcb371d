"""Certificates and recorded values, as text for a failure or a report."""

from collections.abc import Mapping, Set
from fractions import Fraction
from typing import Any, Literal, NamedTuple, cast

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import counted, exact_text
from exactsym.results.certificate import Certificate
from exactsym.results.words import enclosed, harmless, shortened
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step
from exactsym.views import decoupling_lines, summary
from exactsym.views.mathematics import sympy_math

MOST_CHARACTERS = 1500
Kind = Literal["certificate", "value", "control"]


class Exhibit(NamedTuple):
    """One piece of evidence, as text, so that it can leave a worker process."""

    kind: Kind
    label: str
    text: str
    verdict: str = ""
    lines: tuple[tuple[str, str], ...] = ()
    formula: str = ""


def kind_of(value: Any) -> Kind:
    return "certificate" if isinstance(value, Certificate | Decoupling) else "value"


def exhibit(kind: Kind, label: str, value: Any) -> Exhibit:
    if kind == "certificate":
        headline, lines = _summary(value)
        subject = [("schedule", _schedule_text(value.schedule))] if isinstance(value, Certificate) else []
        return Exhibit(kind, label, headline, value.verdict, (*subject, *lines))
    if kind == "control":
        first, *rest = str(value).splitlines() or ["the assertion fails"]
        reasons = [line.removeprefix("  why: ") for line in rest if line.startswith("  why: ")]
        return Exhibit(kind, label, cut(". ".join([first, *reasons]), 400))
    return Exhibit(kind, label, cut(value_text(value)), formula=_formula(value))


def _formula(value: Any) -> str:
    """For a sympy expression, relation, set or matrix, a list of them, or symbolic weights."""
    if isinstance(value, Mapping) and getattr(value, "parameters", None):
        terms = (f"{name}: {sympy_math(x).text}" for name, x in cast(Any, value).by_name().items())
        return shortened(list(terms), 24)
    items = value if isinstance(value, list | tuple) else [value]
    return sympy_math(value).text if items and all(hasattr(item, "evalf") for item in items) else ""


def explained(certificate: Certificate | Decoupling) -> str:
    """The headline, then the witness and the figures on lines of their own."""
    headline, lines = _summary(certificate)
    return headline + "".join(f"\n  {label}: {harmless(text)}" for label, text in lines)


def _summary(certificate: Certificate | Decoupling) -> tuple[str, list[tuple[str, str]]]:
    if isinstance(certificate, Decoupling):
        return decoupling_lines.headline(certificate), decoupling_lines.lines(certificate)
    return summary.headline(certificate), summary.lines(certificate)


def cut(text: str, most: int = MOST_CHARACTERS) -> str:
    return text if len(text) <= most else f"{text[:most]} ... ({len(text):,} characters in all)"


def value_text(value: Any) -> str:
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return exact_text(value)
    if isinstance(value, Enclosure):
        return enclosed(value.to_json())
    if isinstance(value, Mapping):
        pairs = value.by_name() if hasattr(value, "by_name") else value
        return ", ".join(f"{value_text(key)}: {value_text(entry)}" for key, entry in pairs.items())
    if isinstance(value, Set):
        return f"{{{', '.join(sorted(map(value_text, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    return str(value)


def _schedule_text(schedule: Schedule) -> str:
    def factor_text(factor: Factor) -> str:
        terms = [
            f"{schedule.group.spell(g)}: {exact_text(weight) if isinstance(weight, Fraction) else 'varies'}"
            for g, weight in factor.terms
        ]
        return f"{{{shortened(terms, 6)}}}"

    def step_text(step: Step) -> str:
        if step.choices:
            return f"one of {counted(len(step.choices), 'random choice')}"
        if step.unknown or step.matrix:
            return "an unknown step" if step.unknown else "a matrix"
        if len(step.factors) == 1:
            return factor_text(step.factors[0])
        return f"a product of {counted(len(step.factors), 'factor')}"

    def run_text(steps: tuple[Step, ...]) -> str:
        return counted(len(steps), "step") if len(steps) > 6 else ", ".join(map(step_text, steps))

    title = f"{schedule.title}: " if schedule.title else ""
    if schedule.function is not None:
        return cut(f"{title}{schedule!r}")
    prefix = f"{run_text(schedule.prefix)} once, then " if schedule.prefix else ""
    order = f"in any order, each once in {schedule.window}" if schedule.order == "fair" else "repeated"
    return cut(f"{title}{prefix}{run_text(schedule.steps)}, {order}")
