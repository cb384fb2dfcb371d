"""The Laplacians and the rates, for plain weights in a cyclic order."""

import math
from collections.abc import Callable
from fractions import Fraction

from exactsym.core.budgets import effort_needed
from exactsym.core.errors import LimitError
from exactsym.core.notes import Field
from exactsym.core.resources import effort
from exactsym.engines.actions.representations import has_own_rates
from exactsym.engines.convolution import sparse
from exactsym.exact.enclosures import ONE, Enclosure
from exactsym.exact.rationals import exact_text
from exactsym.groups.perm import IDENTITY
from exactsym.kinds.flows.models import Model, other_model, permutation_model, regular_model
from exactsym.kinds.flows.rates import ProvenRate, flow_rate
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Step

# An action's rate: always up to the first dimension, and up to the second for one symmetric step.
ACTION_SIZES = 200, 1000
# The lift's rate is an extra, so it stays cheap to check.
LIFT_SIZES = 24, 120
MOST_ENTRIES = 10_000


def decide_figures(draft: Draft) -> None:
    schedule = draft.schedule
    plain = not any(step.choices or step.unknown for step in schedule.steps)
    if not plain or schedule.varying:
        draft.skip(
            [Figures.laplacian, Figures.rate], "the steps vary from run to run, and these vary with them"
        )
        return
    _state_laplacians(draft)
    if schedule.order == "fair":
        draft.skip([Figures.rate], "it depends on the order of the steps")
        return
    group, kind = schedule.group, schedule.action.kind
    if kind == "permutation":
        found = _rate(draft, "action", group.degree, ACTION_SIZES, lambda: permutation_model(group))
    elif kind in ("regular", "fourier"):
        found = _rate(draft, "action", group.order, ACTION_SIZES, lambda: regular_model(group))
    else:
        found = _other_rate(draft)
    if found and found.settling:
        periods = math.ceil(found.settling / sum(step.duration for step in schedule.steps))
        draft.steps_to_tolerance = len(schedule.prefix) + periods * len(schedule.steps)
    _rate(draft, "assumption", group.order, LIFT_SIZES, lambda: regular_model(group))


def _other_rate(draft: Draft) -> ProvenRate | None:
    """Returns the rate only if a count of steps may rest on it."""
    schedule = draft.schedule
    try:
        model = other_model(schedule)
    except LimitError as error:
        draft.skip([Figures.rate, Figures.steps_to_tolerance], str(error))
        return None
    found = _rate(draft, "action", model.size, ACTION_SIZES, lambda: model)
    if found and not has_own_rates(schedule):
        draft.rate = Enclosure(Fraction(0), found.rate.hi)
        draft.warn("The rate is only bounded from above, by that of the action's Galois conjugates.")
    if found and not model.orthogonal:
        draft.skip([Figures.steps_to_tolerance], "in continuous time it is not counted for explicit matrices")
    return found if model.orthogonal else None


def _rate(
    draft: Draft, section: str, size: int, sizes: tuple[int, int], model: Callable[[], Model]
) -> ProvenRate | None:
    request, of_action = draft.request, section == "action"
    figure, converges = (
        (Figures.rate, draft.symmetrizes) if of_action else (Figures.lift_rate, draft.assumption_holds)
    )
    if not converges:
        figure.__set__(draft, None if converges is None else ONE)
        return None
    general, symmetric = (size**3 <= most**3 * effort() for most in sizes)
    try:
        if not symmetric:
            mend = effort_needed(-(-(size**3) // sizes[1] ** 3), "one symmetric step needs")
            raise LimitError(f"the dimension is past the limit on work ({mend})")
        found = flow_rate(draft.schedule, model(), request.tolerance, general)
    except LimitError as error:
        draft.skip([figure, Figures.steps_to_tolerance] if of_action else [figure], str(error))
        return None
    figure.__set__(draft, found.rate)
    draft.proof[f"{section}_rate"] = found.proof
    return found


def _state_laplacians(draft: Draft) -> None:
    """`I - M` for each step of the period: on the group, and as a matrix on the points."""
    steps, degree = draft.schedule.steps, draft.schedule.group.degree
    terms = sum(math.prod(len(factor.terms) for factor in step.factors) for step in steps)
    lifted, drawn = terms <= MOST_ENTRIES, len(steps) * degree**2 <= MOST_ENTRIES
    on_points = draft.schedule.action.kind == "permutation"
    draft.laplacian = [
        {
            "lift": _on_the_group(draft, step) if lifted else None,
            "matrix": _on_the_points(draft, step) if drawn and on_points else None,
        }
        for step in steps
    ]
    left_out = [] if lifted else [Field("laplacian.lift", "the Laplacian on the group")]
    if on_points and not drawn:
        left_out.append(Field("laplacian.matrix", "the Laplacian's matrix"))
    if left_out:
        draft.skip(left_out, f"it would list more than {MOST_ENTRIES:,} entries")


def _on_the_group(draft: Draft, step: Step) -> list[list[str]]:
    numerators, denominator = sparse.convolve(step.factors)
    row = {element: Fraction(-numerator, denominator) for element, numerator in numerators.items()}
    row[IDENTITY] = row.get(IDENTITY, 0) + Fraction(1)
    elements = sorted((element for element in row if row[element]), key=lambda element: element.cycles())
    return [[draft.schedule.group.spell(element), exact_text(row[element])] for element in elements]


def _on_the_points(draft: Draft, step: Step) -> list[list[str]]:
    model = permutation_model(draft.schedule.group)
    change, points = model.step_change(step.factors), range(model.size)
    return [[exact_text(-change.get(x, {}).get(y, 0)) for y in points] for x in points]
