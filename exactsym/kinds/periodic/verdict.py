"""The decision for plain weights in a fixed cyclic order."""

from exactsym.kinds.periodic.lift_rate import decide_lift_rate
from exactsym.kinds.periodic.mixing_subgroup import differences, is_whole_group
from exactsym.kinds.periodic.rates import decide_rates
from exactsym.kinds.periodic.symmetry import decide_symmetry
from exactsym.kinds.periodic.traps import trap_witness
from exactsym.kinds.periodic.window import decide_window
from exactsym.results.draft import Draft
from exactsym.schedules.steps import factors_of


def decide(draft: Draft) -> None:
    schedule = draft.schedule
    seeds, period = differences(factors_of(schedule.steps))
    subgroup = schedule.group.subgroup(seeds, [period])
    holds = is_whole_group(draft, subgroup)
    draft.answer("assumption", holds, trap_witness(draft, subgroup) if holds is False else None)
    if holds and draft.wants_figures:
        decide_window(draft)
    decide_symmetry(draft, subgroup)
    if not draft.wants_figures:
        return
    if schedule.action.kind == "permutation":
        decide_rates(draft, subgroup.orbits)
    decide_lift_rate(draft)
