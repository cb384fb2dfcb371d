"""A certificate's mixing subgroup, by generators. The certificate itself holds only its order."""

from exactsym.engines.actions.runs import subgroup_generators
from exactsym.groups.group import GeneratedGroup, Group
from exactsym.kinds.changing.fading import LASTING, subgroup_of
from exactsym.kinds.families.box import Box
from exactsym.kinds.families.family import Family, differences
from exactsym.kinds.flows.verdict import sure_generators
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule


def mixing_subgroup(schedule: Schedule) -> Group:
    """For a schedule whose certificate states the order. A periodic one is a family with one run."""
    group = schedule.group
    if schedule.kind is Kind.CONTINUOUS:
        subgroup = group.subgroup(sure_generators(schedule, Box(schedule)))
    elif schedule.kind is Kind.TIME_VARYING:
        subgroup = subgroup_of(schedule, LASTING)
    else:
        subgroup = group.subgroup(*differences(Family(schedule).cores))
    return GeneratedGroup(group.points, subgroup_generators(subgroup))
