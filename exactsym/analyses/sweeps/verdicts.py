"""The verdicts on each cell, from the certificate of one schedule in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_poly

from exactsym.analyses.decide import decide
from exactsym.analyses.sweeps.family import Family, every_factor
from exactsym.analyses.sweeps.spectrum import degree_bound, interpolated, map_at
from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.progress import task
from exactsym.engines.actions.representations import action_blocks, has_own_rates
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.spans import Span
from exactsym.results.certificate import Certificate
from exactsym.results.request import Request
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of


@dataclass(frozen=True)
class Verdict:
    """The answers all over the span; None is unknown. The certificate, if any, gives the same answers."""

    span: Span
    assumption: bool | None
    symmetrizes: bool | None
    certificate: Certificate | None


def verdicts_of(family: Family, request: Request) -> list[Verdict]:
    verdicts: list[Verdict] = []
    with task("Certifying each cell", len(family.cells)) as advance:
        for cell in family.cells:
            verdicts += _on_cell(family, cell, request)
            advance(1)
    return verdicts


def _certified(span: Span, member: Schedule | None, request: Request) -> Verdict:
    if member is None:
        return Verdict(span, False, False, None)
    certificate = decide(member, request)
    # A matrix with a negative entry has no weights that could meet the assumption.
    negative = any(entry < 0 for step in member.steps for row in step.matrix or () for _, entry in row)
    assumption = False if negative else certificate.assumption_holds
    return Verdict(span, assumption, certificate.symmetrizes, certificate)


def _on_cell(family: Family, cell: Span, request: Request) -> Iterator[Verdict]:
    """The supports settle everything, unless a prefix that varies has to make up for the period."""
    member = family.member(cell.sample)
    verdict = _certified(cell, member, request)
    prefix = family.schedule.prefix
    varies = any(factor.names for factor in every_factor(prefix))
    # Where an adversary picks the run, its first steps may act as more prefix, and their weights vary.
    varies |= bool(prefix) and family.schedule.kind is Kind.FAIR
    one_schedule = cell.is_point and cell.sample.rational is not None
    if (
        member is None
        or one_schedule
        or not varies
        or verdict.assumption
        or member.time == "continuous"
        or decide(member.replace(prefix=()), request).symmetrizes
    ):
        yield verdict
    elif (condition := _prefix_condition(family, member)) is None:
        yield Verdict(cell, verdict.assumption, None, None)
    else:
        for part in cell.cut(cell.roots([condition])):
            holds = part.sample.is_root_of(condition)
            certificate = _confirming(family, part.sample, holds, request)
            yield Verdict(part, verdict.assumption, holds, certificate)


def _confirming(family: Family, point: Algebraic, holds: bool, request: Request) -> Certificate | None:
    member = None if point.rational is None else family.member(point)
    certificate = None if member is None else decide(member, request)
    if certificate is not None and certificate.symmetrizes is (not holds):
        raise AssertionError("the condition on the prefix disagrees with a certificate")
    return certificate


def _prefix_condition(family: Family, member: Schedule) -> Any:
    """A polynomial that is 0 exactly where the prefix leaves nothing that the member's period keeps alive.

    The eigenvalues of `W - F_G` that do not decay are roots of unity. So the other factors of its
    characteristic polynomial must kill the image of the prefix. None, with a note, if it is out of reach.
    """
    prefix, condition = factors_of(family.schedule.prefix), fmpq_poly([])
    degree, denominator = degree_bound(family, prefix, lambda _: 1)
    try:
        if member.kind != "periodic":
            raise LimitError("that needs plain steps in a cyclic order")
        if not has_own_rates(member):
            # The blocks hold the action's Galois conjugates too, which vanish at other irrational values.
            raise LimitError("the action's entries must be rational, or in the field of i or of zeta(3)")
        blocks, period = action_blocks(member), factors_of(member.steps)
        budgets.SWEEP_PREFIX.start("following the prefix").spend(
            sum(b.size**3 * (b.size**2 * len(period) // 16 + (degree + 1) * len(prefix)) for b in blocks)
        )
    except LimitError as error:
        family.notes.append(f"Not decided: whether the prefix makes up for the period; {error}.")
        return None
    for block in blocks:
        error_map, killer = map_at(family, block, period, Fraction(0)) - block.average, block.identity
        for factor, multiplicity in error_map.charpoly().numer().factor()[1]:
            if not factor.is_cyclotomic():
                value = block.identity * 0
                for coefficient in (factor**multiplicity).coeffs()[::-1]:
                    value = value * error_map + block.identity * coefficient
                killer = killer * value

        def left_over(at: Fraction, block: Any = block, killer: Any = killer) -> list[Any]:
            return list((killer * map_at(family, block, prefix, at)).entries())

        for entry in interpolated(left_over, degree, denominator):
            condition = condition.gcd(entry)
    return condition
