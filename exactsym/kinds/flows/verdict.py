"""The decision in continuous time (section 4.1): no coset can trap the flow, so the supports settle it."""

import copy
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from exactsym.exact.rationals import exact_text, readable
from exactsym.groups.perm import Perm, distinct
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.families.box import Box
from exactsym.kinds.flows.figures import decide_figures
from exactsym.kinds.periodic.mixing_subgroup import differences, is_whole_group
from exactsym.kinds.periodic.symmetry import decide_symmetry
from exactsym.kinds.periodic.traps import outsiders, short_name, subgroup_witness
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor

GRID_POINTS = 256


def decide(draft: Draft) -> None:
    settle(draft)
    if draft.wants_figures:
        decide_figures(draft)


def sure_generators(schedule: Schedule, box: Box) -> list[Perm]:
    """Of the mixing subgroup: from the terms that keep their weight whatever the intervals do."""
    return _generators(
        [Factor(tuple(term for term in factor.terms if box[term[1]].steady)) for factor in outcome.factors]
        for step in schedule.steps
        for _, outcome in step.outcomes
    )


def settle(draft: Draft) -> None:
    """The answers, without the figures."""
    schedule, box = draft.schedule, Box(draft.schedule)
    steps = [outcome.factors for step in schedule.steps for _, outcome in step.outcomes]
    sure = sure_generators(schedule, box)
    subgroup = schedule.group.subgroup(sure)
    worst = _worst_values(box, steps, sure) if box.grid else {}
    if box.grid:
        draft.proof["cuts"] = {name: list(map(exact_text, ends[1:-1])) for name, ends in box.grid.items()}
    if worst is None and subgroup.order != schedule.group.order:
        draft.skip(
            [Figures.mixing_order, Figures.assumption_holds, Figures.symmetrizes, Figures.classes],
            "different weights vanish at different values of the intervals; narrow them so that none does",
        )
        return
    if worst:
        draft.proof["worst"] = {name: exact_text(value) for name, value in worst.items()}
    holds = is_whole_group(draft, subgroup)
    values = ", ".join(f"{name} = {readable(value)}" for name, value in (worst or {}).items())
    setting = f"This is so with {values} throughout. " if values else ""
    setting += "The unknown steps may stand still. " if any(step.unknown for step in schedule.steps) else ""
    # An unknown step, or another value of an interval, may lead out of the subgroup.
    confined = not any(step.unknown for step in schedule.steps) and all(
        box[weight].steady for factors in steps for factor in factors for _, weight in factor.terms
    )
    draft.answer(
        "assumption", holds, _witness(draft, subgroup, setting, confined) if holds is False else None
    )
    # The prefix's map is an exponential, so it is invertible and cannot change the answer.
    after_prefix = copy.copy(draft)
    after_prefix.schedule = schedule.replace(prefix=()) if schedule.prefix else schedule
    decide_symmetry(after_prefix, subgroup)
    if witness := draft.witnesses.get("symmetrizes"):
        late = "The witness is the state when the prefix ends; some initial state leads to it."
        draft.witnesses["symmetrizes"] = witness.saying(
            after=(setting + late if schedule.prefix else setting).rstrip()
        )


def _generators(steps: Iterable[Iterable[Factor]]) -> list[Perm]:
    """They generate the same group as the supports of the steps, each a product of its factors."""
    found = []
    for factors in map(list, steps):
        if len(factors) == 1:
            found += factors[0].support
        elif all(factor.terms for factor in factors):
            seeds, product = differences(factors)
            found += [*seeds, product]
    return distinct(found)


def _worst_values(box: Box, steps: list[tuple[Factor, ...]], sure: list[Perm]) -> dict[str, Fraction] | None:
    """Values of the intervals at which the steps have nothing beyond the sure generators, if any is found."""
    for values in islice(box.points(box.grid), GRID_POINTS):
        if set(_generators([box.at(factor, values) for factor in factors] for factors in steps)) <= set(sure):
            return values
    return None


def _witness(draft: Draft, subgroup: Subgroup, setting: str, confined: bool) -> Witness:
    schedule, group = draft.schedule, draft.schedule.group
    element = outsiders(group, subgroup)[0]
    size = "a smaller group" if subgroup.order is None else f"only {readable(subgroup.order)} of the elements"
    steps = "known steps" if any(step.unknown for step in schedule.steps) else "steps"
    text = (
        f"The {steps} generate {size}, and never lead from e to {short_name(group, element)}. {setting}"
        "Add a step that uses that element, or name the smaller group."
    )
    return subgroup_witness(group, element, text, never_reached=confined and not schedule.prefix)
