"""Random steps in one register: the nodes must agree almost surely, and every run must keep the target."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.engines.rates.updates import Dynamics
from exactsym.exact.rationals import approximate, from_flint
from exactsym.kinds.matrices.agreement import agreed_weights
from exactsym.kinds.systems import contraction, faults, forms
from exactsym.kinds.systems.model import (
    Draw,
    Model,
    as_rows,
    has_unit_rows,
    is_nonnegative,
    keeps_a_share,
    plus,
)
from exactsym.kinds.systems.moments import Slip, differences_moment, keeps, mean_change
from exactsym.kinds.systems.perron import radius_of
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.rounded_steps import labelled
from exactsym.schedules.steps import Rows

_UNDECIDED = (
    "the mean square is not proven to shrink, which proves nothing about single runs; lower the gain until "
    "no entry is negative"
)


def decide_push_sum(draft: Draft, model: Model, connected: bool) -> None:
    """Again and again a run has a product with no zero, and each one draws the ratios together (Birkhoff)."""
    if place := faults.leak(model):
        raise LimitError(f"random push-sum is decided only if every column sums to 1. {place[:-1]}")
    if not connected or not keeps_a_share(model.period):
        raise LimitError(
            "random push-sum is decided only if every node always keeps a share, and may hear from all"
        )
    draft.answer("symmetrizes", True)
    draft.skip(
        [Figures.mean_square_rate, Figures.steps_to_tolerance, Figures.least_divisor],
        "in random push-sum the divisors are random too, and may get as small as one likes",
    )


def decide(draft: Draft, model: Model, one_class: bool) -> None:
    """Each row of the period sums to 1. Raises `LimitError` if nothing decides it."""
    kept, slip = keeps(model.target, model.period)
    agree, form = one_class and keeps_a_share(model.period), None
    if draft.wants_figures or not agree:
        form = _mean_square(draft, model, kept and not model.system.target)
    agree |= form is not None
    if form is None and (not agree or (kept and draft.wants_figures)):
        with suppress(LimitError):
            if form := contraction.shrinking_form(model):
                agree, draft.proof["steps"] = True, form.proof
    if not agree:
        with suppress(LimitError):
            if not model.prefix and contraction.keeps_volume(model):
                draft.answer("symmetrizes", False, faults.unstable(model))
                return
            if norms := contraction.shrinking_norms(model):
                agree, draft.proof["norms"] = True, norms
    if not kept and not model.prefix:
        cause = _cause(model, slip, "step")
        limit = _sure_limit(model) if agree else None
        fault = (
            faults.biased(model, limit, "" if limit else cause) if agree else faults.not_kept(model, cause)
        )
        draft.answer("symmetrizes", False, fault)
        return
    if not kept:
        raise LimitError(f"the period does not keep {faults.goal(model)}, and the prefix may make up for it")
    if not agree:
        raise LimitError(_UNDECIDED)
    kept, slip = keeps(model.target, model.prefix)
    if not kept:
        cause = _cause(model, slip, "prefix step") or "The period keeps it, and the prefix does not."
        draft.answer("symmetrizes", False, faults.biased(model, None, cause))
        return
    _require_harmless_rounding(model, form)
    draft.answer("symmetrizes", True)
    if not draft.wants_figures:
        return
    if draft.mean_square_rate and draft.mean_square_rate.hi >= 1:
        draft.warn(
            "One period may enlarge the mean square of an error, so its rate is not below 1. That is only a "
            "bound: in the long run the differences are proven to die out."
        )
    with draft.skipping_past_limits(Figures.steps_to_tolerance):
        _state_rounds(draft, model, form)


def _mean_square(draft: Draft, model: Model, keeps_the_sum: bool) -> forms.Form | None:
    """States the rate. If it is below 1, the plain length of the differences is a form that shrinks."""
    with draft.skipping_past_limits(Figures.mean_square_rate):
        budget = budgets.SECOND_MOMENT.start("the mean square of a period")
        rows = as_rows(differences_moment(model.period, model.size, keeps_the_sum, budget), model.size)
        top, draft.proof["mean_square"] = radius_of(draft, model, rows)
        if draft.wants_figures:
            draft.mean_square_rate = top.root(len(model.period))
        if top.hi < 1:
            return forms.Form(Fraction(1), top.hi, {})
    return None


def _cause(model: Model, slip: Slip | None, word: str) -> str:
    if slip is None:
        return ""
    steps, name = model.period if word == "step" else model.prefix, model.schedule.group.points.name
    place = f"choice {slip.choice:,} of {word} {slip.step:,}"
    if slip.drop is not None:
        first, second = slip.drop.links[0]
        what = "link" if len(slip.drop.links) == 1 else "matching with the link"
        place = f"dropping the {what} {name(first)} - {name(second)}"
        place += f" in {word} {slip.step:,}" if steps[1:] else ""
    total = "weighted sum" if model.system.target else "sum"
    return f"The result depends on the run: {place} changes the {total} of the values."


def mean_matrix(step: list[Draw], size: int) -> Rows:
    ones = {node: {node: fmpq(1)} for node in range(size)}
    return as_rows(plus(ones, ((draw.chance, mean_change(draw)) for draw in step)), size)


def _sure_limit(model: Model) -> list[Any] | None:
    """The agreed weights, if they are the same in every run. They are then those of the mean steps."""
    with suppress(LimitError, ZeroDivisionError):
        budgets.SECOND_MOMENT.require(model.size * len(model.period), "the mean steps")
        weights = agreed_weights(
            Dynamics(model.plain(mean_matrix(step, model.size) for step in model.period))
        )
        if keeps(weights, model.period)[0]:
            return weights
    return None


def _require_harmless_rounding(model: Model, form: forms.Form | None) -> None:
    """With a negative entry, a change to the floats may be all that makes the errors shrink."""
    schedule = model.schedule
    change = schedule.rounding
    asked = any(
        s.origin and s.origin.precision is not None for _, s in labelled(schedule.prefix, schedule.steps)
    )
    if change is None or asked or is_nonnegative(model.period):
        return
    strays = change.largest_change * model.size * len(model.period) * _growth(model.period, model.size)
    if form is None or 100 * strays * form.spread > 1 - form.factor:
        raise LimitError(
            f"the floats were moved by {approximate(change.largest_change, 3)}, which may be what makes the "
            "errors shrink; if that is only rounding, say so with --precision 1e-6"
        )


def _growth(steps: list[list[Draw]], size: int) -> Fraction:
    """At least the squared norm of any run of the first few of these steps.

    A step's squared norm is at most its largest sum of sizes in a row, times that in a column.
    """
    growth, ones = Fraction(1), [fmpq(1)] * size
    for step in steps:
        if is_nonnegative([step]) and keeps(ones, [step])[0]:
            continue
        largest = fmpq(1)
        for draw in step:
            parts = [draw.rows, *(drop.change for drop in draw.drops)]
            by_row, by_column = ({x: fmpq(int(x not in draw.rows)) for x in range(size)} for _ in range(2))
            for x, y, entry in (
                (x, y, e) for part in parts for x, row in part.items() for y, e in row.items()
            ):
                by_row[x] += abs(entry)
                by_column[y] += abs(entry)
            largest = max(largest, max(by_row.values()) * max(by_column.values()))
        growth *= from_flint(largest.ceil())
    return growth


def _state_rounds(draft: Draft, model: Model, form: forms.Form | None) -> None:
    """The form is a supermartingale, so Ville's inequality bounds it at all later times together."""
    if form is None:
        raise LimitError("no quadratic form was found whose mean shrinks")
    if not has_unit_rows(model.prefix):
        raise LimitError(forms.UNEQUAL)
    skew = model.size * from_flint(sum(share * share for share in model.target))
    slack = skew * _growth(model.prefix + model.period[:-1], model.size)
    periods = form.periods(draft.request.tolerance**2 * (1 - draft.request.confidence) / slack)
    draft.steps_to_tolerance = len(model.prefix) + periods * len(model.period)
