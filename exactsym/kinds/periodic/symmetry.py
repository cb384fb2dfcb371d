"""Whether the schedule's action symmetrizes, given its mixing subgroup."""

from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.classes import decide_classes
from exactsym.results.draft import Draft
from exactsym.schedules.kind import Kind


def decide_symmetry(draft: Draft, subgroup: Subgroup) -> None:
    """Answer `symmetrizes`: it holds exactly when `F_H * W_prefix = F_G`."""
    if draft.schedule.action.kind == "permutation":
        decide_classes(draft, subgroup.orbits)
        return
    # Imported late, because most schedules are about consensus and need none of this.
    from exactsym.kinds.periodic.action_rates import decide_action_rates
    from exactsym.kinds.periodic.stuck_states import decide_action

    decide_action(draft, subgroup)
    if draft.schedule.kind is Kind.PERIODIC and draft.wants_figures:
        decide_action_rates(draft)
