"""What is left of each step in the long run, by how fast its weights fade."""

import math
from collections.abc import Iterator

from exactsym.exact.formulas import Formula
from exactsym.exact.sequences import sequence_of
from exactsym.groups.perm import Perm
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.mixing_subgroup import support_differences
from exactsym.schedules.parameters import TIME
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of

# The fastest decay that is kept: a limit above 0; an infinite sum, as 1/t has; and any weight at all.
LASTING, PERSISTENT, USED = 0, 1, math.inf


def subgroup_of(schedule: Schedule, decay: float) -> Subgroup:
    """The mixing subgroup of the period's elements whose weights fade no faster than `t^-decay`."""
    seeds, period = support_differences(
        [element for element, weight in factor.terms if sequence_of(weight, TIME).decay <= decay]
        for factor in factors_of(schedule.steps)
    )
    return schedule.group.subgroup(seeds, [period])


def faded(schedule: Schedule, decay: float) -> Iterator[tuple[Perm, Formula]]:
    """The other terms."""
    terms = (term for factor in factors_of(schedule.steps) for term in factor.terms)
    return (term for term in terms if sequence_of(term[1], TIME).decay > decay)
