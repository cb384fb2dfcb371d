"""What a report shows of a schedule beside its certificate: the action, and the data of the pictures."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactsym.analyses.failures.damage import link_between, links_of
from exactsym.analyses.sweeps.findings import Findings
from exactsym.api.action import action
from exactsym.api.mixing import mixing
from exactsym.api.sweep import sweep
from exactsym.api.weights import weights
from exactsym.core import budgets
from exactsym.core.errors import ExactsymError, InputError, LimitError, MemoryLimitError
from exactsym.core.resources import effort
from exactsym.engines.convolution.table import MixingTable
from exactsym.exact.enclosures import Enclosure
from exactsym.groups.numbering import Numbering
from exactsym.groups.partition import Partition
from exactsym.results.certificate import Certificate
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.views.network_plot import Sketch
from exactsym.views.report.evidence import Background
from exactsym.views.spread_plot import Spread

MOST_NODES, MOST_LINKS = 5000, 50_000
MOST_MIXED, MOST_SPREAD = 5040, 120
# Points times factors, which bounds the degree of a sweep's polynomials.
MOST_SWEPT = 30
MOST_LISTED_DIMENSION = 300
_ON_POINTS = ("permutation", "distribution", "quantum", "orbit")


def background(
    certificate: Certificate, schedule: Schedule, swept: Schedule, parameter: str | None
) -> Background:
    """`swept` is the schedule with the parameter named. A part that cannot be had is left out."""
    found = Background(schedule)
    parts: dict[str, Callable[[], Any]] = {
        "action": lambda: _action(schedule),
        "network": lambda: network(certificate, schedule),
        "mixing": lambda: _mixing(certificate, schedule),
        "spread": lambda: spread(certificate, schedule),
        "sweep": lambda: _sweep(swept, parameter),
    }
    for name, compute in parts.items():
        try:
            setattr(found, name, compute())
        except ExactsymError as error:
            if isinstance(error, MemoryLimitError) or (name == "sweep" and parameter is not None):
                raise
    return found


def _action(schedule: Schedule) -> dict[str, Any]:
    analysis = action(schedule, effort=effort())
    return analysis.to_dict(summary=analysis.dimension > MOST_LISTED_DIMENSION)


def network(certificate: Certificate | None, schedule: Schedule) -> Sketch | None:
    witness, stated = (None, None) if certificate is None else (certificate.witness, certificate.classes)
    group = schedule.group
    if schedule.action.kind not in _ON_POINTS or not group.to_json().keys() & {"parts", "degree"}:
        return None
    links = {link for step in schedule.prefix + schedule.steps for link in links_of(step)}
    if group.degree > MOST_NODES or len(links) > MOST_LINKS:
        raise LimitError(f"it has more than {MOST_NODES:,} nodes or {MOST_LINKS:,} links")
    find = group.points.find
    cut = [
        link_between(find(first), find(second)) for first, second in (witness and witness.get("links")) or ()
    ]
    classes = None if stated is None else [list(map(find, each)) for each in stated]
    if cut:
        joined = Partition(group.degree)
        joined.join(sorted(links - set(cut)))
        parts: dict[int, list[int]] = {}
        for node in range(group.degree):
            parts.setdefault(joined.find(node), []).append(node)
        classes = list(parts.values())
    return Sketch(
        [str(group.points.label(node)) for node in range(group.degree)], sorted(links), classes, cut
    )


def _affordable_steps(schedule: Schedule, most_elements: int, wanted: int) -> int:
    if problem := schedule.kind.traits.no_weights:
        raise InputError(problem)
    if schedule.kind.traits.adversarial:
        raise InputError("the weights differ from run to run")
    if schedule.group.order > most_elements:
        raise LimitError(f"the group has more than {most_elements:,} elements")
    if schedule.group.order == 1:
        raise InputError("the group has only one element")
    work = 0
    for time in range(wanted):
        factors = (factor for _, each in schedule.step_at(time).outcomes for factor in each.factors)
        work += schedule.group.order * sum(len(factor.terms) for factor in factors)
        if work > budgets.PICTURE.operations:
            if time < 2:
                raise LimitError("the steps have too many terms (--effort raises the limit)")
            return time
    return wanted


def _window(certificate: Certificate, schedule: Schedule) -> int:
    return certificate.T or len(schedule.prefix + schedule.steps)


def _mixing(certificate: Certificate, schedule: Schedule) -> MixingTable:
    if schedule.kind is Kind.CONTINUOUS:
        raise InputError("Theorem 5.1 is about discrete steps")
    steps = _affordable_steps(schedule, MOST_MIXED, min(120, max(16, 5 * _window(certificate, schedule))))
    # The bound drawn must be the one that the certificate states.
    window = certificate.T if schedule.kind is Kind.PERIODIC and certificate["request"]["window"] else None
    return mixing(schedule, steps, window=window, effort=effort())


def spread(certificate: Certificate, schedule: Schedule) -> Spread:
    steps = _affordable_steps(schedule, MOST_SPREAD, min(24, max(12, 2 * _window(certificate, schedule))))
    continuous = schedule.kind is Kind.CONTINUOUS
    if continuous:
        # Two to a mean step, or to the time in which the flow forgets its start.
        tick = max(sum(step.duration for step in schedule.steps) / len(schedule.steps), 1 / schedule.gain) / 2
        times = [count * Fraction(tick) for count in range(steps + 1)]
        laws = [weights(schedule, time=time, effort=effort()).by_name() for time in times]
    else:
        times = list(map(Fraction, range(steps + 1)))
        laws = [weights(schedule, 0, count, effort=effort()).by_name() for count in range(steps + 1)]
    elements = Numbering(schedule.group, "walk").elements
    names = list(
        dict.fromkeys([*(name for law in laws for name in law), *map(schedule.group.spell, elements)])
    )
    columns = [[_upper_end(law.get(name, Fraction(0))) for name in names] for law in laws]
    return Spread(names, times, columns, continuous)


def _upper_end(weight: Fraction | Enclosure) -> Fraction:
    return weight.hi if isinstance(weight, Enclosure) else weight


def _sweep(schedule: Schedule, parameter: str | None) -> Findings | None:
    if parameter is not None:
        return sweep(schedule, parameter, steps=0, effort=effort()).findings
    factors = sum(len(each.factors) for step in schedule.steps for _, each in step.outcomes)
    if schedule.group.degree * factors > MOST_SWEPT:
        if schedule.parameters:
            raise LimitError(
                f"a schedule this large is swept only with --parameter {_first_parameter(schedule)}"
            )
        return None
    try:
        findings = sweep(schedule, _first_parameter(schedule), steps=0, effort=effort()).findings
    except InputError:
        if schedule.parameters:
            raise
        return None  # It has nothing to sweep.
    return findings if findings.rates else None


def _first_parameter(schedule: Schedule) -> str:
    """One that varies, since the others must be fixed. `alpha` also names the weight of plain exchanges."""
    names = list(schedule.varying or schedule.parameters)
    return "alpha" if "alpha" in names or not names else names[0]
