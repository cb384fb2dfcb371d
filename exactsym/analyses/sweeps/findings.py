"""From a family of schedules to everything that a sweep finds."""

from collections.abc import Callable
from dataclasses import dataclass, field

from exactsym.analyses.sweeps.best import Optimum
from exactsym.analyses.sweeps.family import Family
from exactsym.analyses.sweeps.laplacian import LaplacianFamily
from exactsym.analyses.sweeps.pieces import where_greater
from exactsym.analyses.sweeps.rate import Rate, rate_of
from exactsym.analyses.sweeps.spectrum import Spectrum, mean_square_spectrum, period_spectrum
from exactsym.analyses.sweeps.verdicts import Verdict, verdicts_of
from exactsym.core import budgets
from exactsym.core.budgets import Budget, more_effort
from exactsym.core.errors import LimitError
from exactsym.engines.actions.representations import action_blocks, has_own_rates, lift_blocks
from exactsym.exact.rationals import approximate
from exactsym.exact.spans import Span, joined
from exactsym.results.request import Request
from exactsym.schedules.kind import Kind

RATES = ("rate", "mean_square_rate", "lift_rate")


@dataclass
class Findings:
    """`rates` holds those of `RATES` that were computed."""

    family: Family
    verdicts: list[Verdict]
    rates: dict[str, Rate] = field(default_factory=dict)
    lift_slower: list[Span] | None = None

    def where(self, question: str) -> list[Span] | None:
        """The set `valid`, `assumption`, `symmetrizes` or `lift_slower`; None if it is not known exactly."""
        if question in ("valid", "lift_slower"):
            return joined(self.family.valid) if question == "valid" else self.lift_slower
        answers = [(verdict.span, getattr(verdict, question)) for verdict in self.verdicts]
        if any(holds is None for _, holds in answers):
            return None
        return joined(span for span, holds in answers if holds)


def find(family: Family, request: Request) -> Findings:
    findings = Findings(family, verdicts_of(family, request))
    for question in ("assumption", "symmetrizes"):
        if findings.where(question) is None:
            family.notes.append(
                f"Not computed: {question}; some cell is not decided ({more_effort()} "
                "work). The cells show what is known."
            )
    if problem := family.schedule.kind.traits.no_rate_function:
        family.notes.append(f"Not applicable: the rates and best; {problem}.")
    elif family.cells:
        _find_rates(findings)
    else:
        family.notes.append(f"No value of {family.name} makes every step's weights convex.")
    for name, rate in findings.rates.items():
        if rate.optimum is not None and (reason := _why_no_best(rate, rate.optimum, family.name)):
            family.notes.append(f"Not applicable: {name}.best; {reason}.")
        elif rate.optimum and rate.optimum.exact_value and rate.optimum.exact_radius is None:
            family.notes.append(
                f"Not computed: {name}.best.exact_rate; its polynomial is past the limit on work "
                f"({more_effort()})."
            )
    return findings


def _why_no_best(rate: Rate, optimum: Optimum, name: str) -> str | None:
    if optimum.radius.lo >= 1:
        return "the rate is 1 at every valid value"
    if optimum.attained:
        return None
    where = (
        "grows without bound" if optimum.exact_value is None else f"tends to {optimum.exact_value.readable()}"
    )
    limit = approximate(optimum.radius.root(rate.spectrum.period).hi)
    return f"the rate falls towards {limit} as {name} {where}, but no valid value attains that"


def _find_rates(findings: Findings) -> None:
    family, rates = findings.family, findings.rates
    schedule, domain = family.schedule, joined(family.cells)

    def add(name: str, spectrum_of: Callable[[Family, Budget], Spectrum]) -> None:
        try:
            spectrum = spectrum_of(family, budgets.SWEEP_POLYNOMIAL.start("the characteristic polynomial"))
        except LimitError as error:
            family.notes.append(f"Not computed: {name}; {error}.")
            return
        if same := [rate for rate in rates.values() if rate.spectrum == spectrum]:
            rates[name] = same[0]
        else:
            rates[name] = rate_of(family, domain, spectrum, name)

    if schedule.kind is Kind.RANDOM:
        add("mean_square_rate", _mean_square)
        return
    add("rate", _of_action)
    if not isinstance(family, LaplacianFamily):
        add("lift_rate", _of_lift)
    if len(rates) == 2:
        action, lift = rates["rate"], rates["lift_rate"]
        try:
            if action is lift:
                findings.lift_slower = []
            elif action.pieces is not None and lift.pieces is not None:
                budget = budgets.SWEEP_EXACT_FORM.start("comparing the two rates")
                findings.lift_slower = where_greater(lift.pieces, action.pieces, domain, budget)
            else:
                raise LimitError("it needs the pieces of both rates")
        except LimitError as error:
            family.notes.append(f"Not computed: lift_slower; {error}.")


def _of_action(family: Family, budget: Budget) -> Spectrum:
    if isinstance(family, LaplacianFamily):
        return family.spectrum()
    if not has_own_rates(family.schedule):
        raise LimitError("the action's entries must be rational, or in the field of i or of zeta(3)")
    return period_spectrum(family, action_blocks(family.schedule), budget)


def _of_lift(family: Family, budget: Budget) -> Spectrum:
    return period_spectrum(family, lift_blocks(family.schedule.group), budget)


def _mean_square(family: Family, budget: Budget) -> Spectrum:
    if family.schedule.action.kind != "permutation":
        raise LimitError("for random steps it is swept only for the permutation action")
    return mean_square_spectrum(family, action_blocks(family.schedule)[0], budget)
