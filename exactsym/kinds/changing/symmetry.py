"""Whether the state symmetrizes under weights that may fade. Each method is a rule of the manual's proof."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.engines.rates.updates import advance, updates_of
from exactsym.exact.formulas import combine, formula_text
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.exact.sequences import sequence_of, turning_points
from exactsym.groups.partition import block_numbers
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.changing.fading import PERSISTENT, USED, faded, subgroup_of
from exactsym.kinds.periodic.classes import shares_after
from exactsym.kinds.periodic.symmetry import decide_symmetry
from exactsym.kinds.periodic.traps import short_name
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.changing import at_time, first_times
from exactsym.schedules.parameters import TIME
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step, factors_of

# The early steps are followed for 1, 2, 4, ... periods, up to 2 to this power. Other actions have many more
# coordinates to follow.
MOST_DOUBLINGS, MOST_DOUBLINGS_OFF_POINTS = 11, 4
_HALF = Fraction(1, 2)


def decide_symmetry_over_time(draft: Draft) -> None:
    schedule = draft.schedule
    on_points = schedule.action.kind == "permutation"
    persistent = subgroup_of(schedule, PERSISTENT)
    late = _side(draft, persistent, ())
    if late.symmetrizes:
        return _state(draft, "persistent", persistent, late)
    used = subgroup_of(schedule, USED)
    whole = _side(draft, used, schedule.prefix)
    nothing_lost = used.orbits == persistent.orbits if on_points else not any(faded(schedule, PERSISTENT))
    if whole.symmetrizes is False or (whole.symmetrizes and nothing_lost):
        return _state(draft, "confined", used, whole, whole.witnesses.get("symmetrizes"))
    invertible = late.symmetrizes is False and _is_always_invertible(schedule)
    # On points, following the early steps gives a state as the witness.
    with suppress(LimitError):
        budget = budgets.EARLY_STEPS.start("following the early steps")
        for steps in _early_steps(schedule, budget) if on_points or not invertible else ():
            if on_points and (state := _stuck_state(schedule, persistent.orbits, steps, budget)):
                draft.proof["state"] = state
                witness = Witness("fading", _fades_too_fast(schedule, persistent), {"state": state})
                return _state(draft, "tail", persistent, late, witness, len(steps))
            trivial = schedule.group.subgroup([])
            if not invertible and (early := _side(draft, trivial, steps)).symmetrizes:
                early.classes = None
                draft.note(
                    f"The state equals its average after at most {len(steps):,} steps, and stays there."
                )
                return _state(draft, "early", trivial, early, None, len(steps))
    if invertible:
        return _state(
            draft, "invertible", persistent, late, Witness("fading", _fades_too_fast(schedule, persistent))
        )
    reason = (
        "the weights that persist do not average the state, but an early step that is not invertible may "
        "have done so"
    )
    return draft.skip([Figures.symmetrizes], next((str(each.reason) for each in late.omissions), reason))


def _side(draft: Draft, subgroup: Subgroup, prefix: Sequence[Step]) -> Draft:
    """Whether `F_subgroup * W_prefix = F_G`."""
    schedule = draft.schedule
    supports = [Step(tuple(map(_even, step.factors))) for step in schedule.steps]
    side = Draft(schedule.replace(steps=supports, prefix=prefix), draft.request)
    side.question, side.proof = "", {}
    decide_symmetry(side, subgroup)
    return side


def _even(factor: Factor) -> Factor:
    return Factor(tuple((element, Fraction(1, len(factor.terms))) for element in factor.support))


def _state(
    draft: Draft, method: str, subgroup: Subgroup, side: Draft, witness: Witness | None = None, steps: int = 0
) -> None:
    draft.answer("symmetrizes", side.symmetrizes, witness)
    draft.classes = side.classes
    draft.proof |= side.proof | {"fading": {"method": method, "subgroup": subgroup.hint(), "steps": steps}}


def _fades_too_fast(schedule: Schedule, persistent: Subgroup) -> str:
    terms = list(faded(schedule, PERSISTENT))
    element, weight = next((term for term in terms if persistent.excludes(term[0])), terms[0])
    return (
        f"The weight of {short_name(schedule.group, element)}, {formula_text(weight)}, has a finite sum, so "
        "the averaging runs out before it is done. Let it fade no faster than 1/t."
    )


def _is_always_invertible(schedule: Schedule) -> bool:
    """At every time, each factor gives one element more than half, and so outweighs all the others."""
    lead, period, steps = len(schedule.prefix), len(schedule.steps), list(schedule.prefix)
    for phase, step in enumerate(schedule.steps):
        excesses = {combine("-", weight, _HALF) for factor in step.factors for _, weight in factor.terms}
        points = {point for excess in excesses for point in turning_points(excess, TIME)}
        steps += [at_time(step, time, schedule.group) for time in first_times(points, lead + phase, period)]
    return all(max(factor.weights.values()) > _HALF for factor in factors_of(steps))


def _early_steps(schedule: Schedule, budget: Budget) -> Iterator[list[Step]]:
    steps, size = list[Step](), sum(len(g.moves) + 4 for f in factors_of(schedule.steps) for g in f.support)
    most = MOST_DOUBLINGS if schedule.action.kind == "permutation" else MOST_DOUBLINGS_OFF_POINTS
    for periods in (2**doublings for doublings in range(most + 1)):
        budget.spend(periods * size)
        steps += map(
            schedule.step_at, range(len(steps), len(schedule.prefix) + periods * len(schedule.steps))
        )
        budget.spend(_cost(steps))
        yield steps


def _cost(steps: list[Step]) -> int:
    """Of moving one state through the steps. Its fractions grow, and each sum takes a gcd."""
    factors = factors_of(steps)
    bits = sum(factor.scaled[1].bit_length() for factor in factors)
    return sum(len(g.moves) for factor in factors for g in factor.support) * (1 + (bits // 2000) ** 2)


def _stuck_state(
    schedule: Schedule, classes: list[list[int]], steps: list[Step], budget: Budget
) -> list[str] | None:
    """A state in which some class ends farther from the average than the fading weights can still mend."""
    group, factors = schedule.group, factors_of(steps)
    tails = [
        sequence_of(w, TIME).tail(len(steps), len(schedule.steps)) for _, w in faded(schedule, PERSISTENT)
    ]
    leak, orbit_of = sum(filter(None, tails)), block_numbers(group.orbits)
    if None in tails or leak >= 1:
        return None
    for points in sorted(classes, key=len):
        orbit = group.orbits[orbit_of[points[0]]]
        if len(points) == len(orbit):
            continue
        budget.spend(2 * _cost(steps) + len(orbit))
        shares = shares_after(points, factors, budget)
        start = [int(shares.get(x, 0) * len(orbit) > 1) for x in range(group.degree)]
        state = _after(steps, start)
        values = [state[x] for x in orbit]
        gap = sum(state[x] for x in points) / Fraction(len(points)) - sum(values) / Fraction(len(orbit))
        if gap > leak * (max(values) - min(values)):
            return [str(value) for value in start for _ in range(schedule.action.components)]
    return None


def _after(steps: list[Step], start: list[int]) -> list[Fraction]:
    state = list(map(to_flint, start))
    for step in steps:
        for update in updates_of(step):
            advance(update, state)
    return list(map(from_flint, state))
