"""T, delta and epsilon of a family that meets Assumption 5.1: exact where cheap, else a proven bound."""

import math
from fractions import Fraction
from typing import TypedDict, cast

from exactsym.core import budgets
from exactsym.core.budgets import Budget, more_effort
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.notes import Field
from exactsym.exact.rationals import exact_text
from exactsym.groups.partition import orbits
from exactsym.kinds.families.cases import side_draft
from exactsym.kinds.families.family import Family, names_of, weights_of
from exactsym.kinds.families.windows import Windows
from exactsym.kinds.periodic.window import decide_window, state_window
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.kind import Kind
from exactsym.schedules.steps import Factor, Step

# With --window, so many times more. With --exhaustive, only memory sets a limit.
ASKED = 10
UNLIMITED = 10**18
_COSTLY = "the windows are too many to list cheaply, so a proven bound stands in (see --effort, --exhaustive)"
_CURVED = "the least weight need not lie at the ends of the intervals, so a proven bound stands in"


class _Proof(TypedDict):
    """What the proof of Assumption 5.1 tells of the window."""

    by: str
    states: int
    window_matters: bool


def decide_figures(draft: Draft, family: Family) -> None:
    if draft.symmetrizes and draft.schedule.kind is not Kind.RANDOM:
        rate = Figures.mean_square_rate if family.random else Figures.rate
        draft.skip([rate, Figures.steps_to_tolerance], "they differ from one run to another")
    if not draft.assumption_holds:
        return
    steps = family.schedule.prefix + family.schedule.steps
    unsettled = not family.cyclic or any(step.unknown or family.unsteady_names(step) for step in steps)
    if family.random and unsettled:
        reason = "both chance and an adversary pick the supports, so a proven bound stands in"
    elif family.random or unsettled:
        reason = _by_listing(draft, family, draft.request.window)
    else:
        reason = _on_steady_supports(draft, family)
    if draft.delta is not None:
        return
    if draft.bound is None:
        length = draft.T or _sure_length(draft, family)
        draft.bound = _power_bound(family, length, 0 if draft.T else len(family.schedule.prefix))
    missing: list[Field] = [Figures.T, Figures.delta] if draft.T is None else [Figures.delta]
    if not family.random:
        missing += [Figures.contraction, Figures.factor]
    elif draft.epsilon is None:
        missing.append(Figures.epsilon)
    draft.skip(missing, reason)


def _on_steady_supports(draft: Draft, family: Family) -> str:
    """The lower ends give T and a bound. The sequences of corners then give delta, if they are few."""
    _by_lower_ends(draft, family)
    schedule, window = family.schedule, draft.T
    if window is None:
        return "the group is too large to list cheaply, so a proven bound stands in (see --exhaustive)"
    if not _least_at_corners(family):
        return _CURVED
    names = (name for time in range(window) for name in names_of(schedule.step_at(time)))
    runs = math.prod(len(family.box.grid[name]) for name in names)
    most = budgets.ALL_WINDOWS.operations * (ASKED**2 if draft.request.exhaustive else 1)
    if draft.delta is None and runs * family.group.order <= most // 4:
        _by_listing(draft, family, window)
    if draft.delta:
        draft.bound = None
        del draft.proof["lower_ends"]
    return f"the sequences of corners are too many, so the lower ends give a bound ({more_effort()})"


def _by_listing(draft: Draft, family: Family, window: int | None) -> str:
    """State what can be had exactly, and return the reason why the rest cannot."""
    request = draft.request
    work = budgets.ALL_WINDOWS.operations * (ASKED if request.window else 1)
    work *= UNLIMITED * family.group.order if request.exhaustive else 1
    try:
        windows = Windows(family, Budget(work, ""))
        window = window or windows.least()
        chance = windows.chance(window)
        draft.T, draft.epsilon = window, chance if family.random else None
        if chance and not _least_at_corners(family):
            return _CURVED
        delta = chance and windows.floor(window)
    except MemoryLimitError:
        raise
    except LimitError:
        return _COSTLY
    if not family.random:
        state_window(draft, window, delta)
        return ""
    draft.delta = delta
    if not delta:
        draft.warn(f"A window of {window} is too short: no draws cover the group. Leave out --window.")
    return ""


def _least_at_corners(family: Family) -> bool:
    """Whether each step's weights have degree 1 at most in each parameter."""
    for step in family.schedule.prefix + family.schedule.steps:
        if not all(family.box[weight].affine for weight in weights_of(step)):
            return False
        for _, outcome in step.outcomes:
            names = [name for factor in outcome.factors for name in factor.names]
            if len(set(names)) < len(names):
                return False
    return True


def _by_lower_ends(draft: Draft, family: Family) -> None:
    """Remark 2: the floors, scaled to sum to 1, are a periodic schedule with the same supports."""
    schedule = family.schedule
    steps, scales = list[Step](), list[Fraction]()
    for step in schedule.prefix + schedule.steps:
        floors = [[(g, family.box[weight].floor) for g, weight in factor.terms] for factor in step.factors]
        totals = [sum(floor for _, floor in terms) for terms in floors]
        scaled = (
            tuple((g, w / total) for g, w in terms) for terms, total in zip(floors, totals, strict=True)
        )
        steps.append(Step(tuple(map(Factor, scaled))))
        scales.append(Fraction(math.prod(totals)))
    lead, period = len(schedule.prefix), len(schedule.steps)
    side = side_draft(
        draft, schedule.replace(prefix=steps[:lead], steps=steps[lead:], order="cyclic", window=None)
    )
    side.request = draft.request
    decide_window(side)
    window = side.T
    if window is None or side.delta is None:
        return
    draft.proof["lower_ends"] = {
        name: side.stated()["assumption"][name] for name in ("T", "delta", "contraction", "factor")
    }
    along = [scales[t if t < lead else lead + (t - lead) % period] for t in range(len(steps) + window)]
    scale = least = math.prod(along[:window], start=Fraction(1))
    for start in range(1, len(steps)):
        scale *= along[start + window - 1] / along[start - 1]
        least = min(least, scale)
    delta = least * side.delta
    if delta:
        draft.T, draft.bound = window, {"T": exact_text(window), "delta": exact_text(delta)}
    else:
        state_window(draft, window, delta)


def _sure_length(draft: Draft, family: Family) -> int:
    """After the prefix, so many steps cover the group: always, or for some draws."""
    proof, group = cast(_Proof, draft.proof.get("assumption", {"by": "core"})), family.group
    span, period = family.span, len(family.cores)
    if proof["by"] == "core":
        elements = (g for core in family.cores for outcome in core for factor in outcome for g in factor)
        if family.lazy and len(orbits(group.degree, (g for g in elements if len(g.moves) == 2))) == 1:
            return span * max(1, math.comb(group.degree, 2))
        growth = span * (group.order.bit_length() if family.random and not family.lazy else 1)
    elif proof["by"] == "stretch":
        growth = 2 * span
    elif family.cyclic:
        growth = proof["states"] + period
    else:
        growth = proof["states"] * span ** (period if proof["window_matters"] else 1)
    # In so many steps the support gains an element.
    return int(growth * max(1, group.order - 1))


def _power_bound(family: Family, length: int, lead: int) -> dict[str, str]:
    steps = family.schedule.prefix + family.schedule.steps
    outcomes = [pair for step in steps for pair in step.outcomes]
    floors = [family.box[weight].floor for step in steps for weight in weights_of(step)]
    if family.random and any(step.unknown for step in steps):
        floors.append(Fraction(1, family.group.order))
    factors = max(1, *(len(outcome.factors) for _, outcome in outcomes))
    bound = {
        "T": exact_text(length + lead),
        "delta": f"({exact_text(min(floors, default=1))})^{exact_text(factors * length)}",
    }
    if family.random:
        bound["epsilon"] = f"({exact_text(min(chance for chance, _ in outcomes))})^{exact_text(length)}"
    return bound
