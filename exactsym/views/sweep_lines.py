"""A sweep as labelled lines, for any medium."""

from collections.abc import Iterator
from typing import Any

from exactsym.analyses.sweeps.findings import Findings
from exactsym.analyses.sweeps.rate import Rate
from exactsym.analyses.sweeps.results import RateFunction, rooted
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.rationals import counted
from exactsym.exact.spans import Span, union_text
from exactsym.results.words import enclosed

Line = tuple[str, str]

RATE_LABELS = {"rate": "rate", "mean_square_rate": "mean-square rate", "lift_rate": "rate of the lift"}
MOST_WEIGHTS = 24
_SHORT = 70
_UNCHECKED = "no independent checker saw the ends of these sets, the rates, the best values or q"


def lines(findings: Findings, q: Any = None) -> list[Line]:
    """`q` is the sweep's `Weights`, if they are to be shown."""
    family, schedule = findings.family, findings.family.schedule
    result = [("title", schedule.title)] if schedule.title else []
    is_plain = schedule.system.is_plain  # A system has no weights that could meet the assumption.
    result += [
        ("valid", _set(findings.where("valid"))),
        *([("Assumption 5.1", _set(findings.where("assumption")))] if is_plain else []),
        ("symmetrizes", f"{_set(findings.where('symmetrizes'))} ({schedule.action.kind} action)"),
    ]
    for name, rate in findings.rates.items():
        if name == "lift_rate" and rate is findings.rates.get("rate"):
            result.append((RATE_LABELS[name], "the same"))
        else:
            result += _rate_lines(name, rate, family.name)
    if findings.lift_slower:
        result.append(("lift is slower", _set(findings.lift_slower)))
    if (is_plain and findings.where("assumption") is None) or findings.where("symmetrizes") is None:
        result += _cell_lines(findings)
    if q is not None:
        result += _weight_lines(q)
    result.append(("not checked", _UNCHECKED))
    return result + [("note", note) for note in dict.fromkeys(family.notes)]


def _set(spans: list[Span] | None) -> str:
    if spans is None:
        return "not decided"
    return union_text(spans, Algebraic.readable) if spans else "nowhere"


def _rate_lines(name: str, rate: Rate, parameter: str) -> Iterator[Line]:
    data, label = RateFunction(rate, parameter).to_dict(), RATE_LABELS[name]
    if rate.pieces is None:
        yield label, f"from the roots of {counted(len(data['factors']), 'polynomial')} (--json lists them)"
    for piece, shown in zip(rate.pieces or [], data["pieces"] or [], strict=True):
        formula = shown["formula"]
        if formula is None or len(formula) > 2 * _SHORT:
            degree = piece.curve.polynomial.degrees()[1]
            curve = (
                shown["polynomial"]
                if len(shown["polynomial"]) <= _SHORT
                else f"a polynomial of degree {degree}"
            )
            root = data["variable"]
            power = f"{rooted(root, data['period'])}, for " if data["period"] > 1 else ""
            formula = f"{power}the greatest root {root} of {curve},"
        yield label, f"{formula} on {piece.span.text(Algebraic.readable)}"
        label = ""
    if best := data["best"]:
        value, least = (_number(best[f"exact_{key}"], best[key]) for key in ("value", "rate"))
        degree = f" (algebraic, of degree {best['degree']})" if (best["degree"] or 0) > 2 else ""
        others = "; other values do as well" if best["unique"] is False else ""
        yield (
            "best" + (" for the lift" if name == "lift_rate" else ""),
            f"{parameter} = {value}{degree}, with rate {least}{others}",
        )


def _number(exact: str | None, ends: list[str]) -> str:
    if exact is None or "CRootOf" in exact or len(exact) > _SHORT:
        return enclosed(ends)
    return exact if exact.lstrip("-").isdigit() else f"{exact} ({enclosed(ends)})"


def _cell_lines(findings: Findings) -> Iterator[Line]:
    words = {True: "yes", False: "no", None: "not decided"}
    for verdict in findings.verdicts:
        answers = f"symmetrizes: {words[verdict.symmetrizes]}"
        if findings.family.schedule.system.is_plain:
            answers = f"Assumption 5.1: {words[verdict.assumption]}; {answers}"
        yield f"on {verdict.span.text(Algebraic.readable)}", answers


def _weight_lines(q: Any) -> Iterator[Line]:
    if q.support > MOST_WEIGHTS:
        yield "q", f"weights on {counted(q.support, 'element')} (--json lists them)"
        return
    entries = q.to_dict()["weights"]
    width = min(30, max(map(len, entries), default=0))
    for number, (element, weight) in enumerate(entries.items()):
        yield "" if number else "q", f"{element:{width}}  {weight}"
