"""A state that never symmetrizes, for every action but the permutation of points.

The error is linear in the state, so if any state fails then some unit vector does.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import chain
from typing import Any

from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.engines.actions.blocks import Block, blocks
from exactsym.engines.actions.catalog import deciding_model
from exactsym.engines.actions.lifted import RegularAction
from exactsym.engines.actions.linear import LinearAction
from exactsym.engines.actions.matrices import MatrixAction
from exactsym.engines.actions.monomial import MonomialAction
from exactsym.engines.actions.orbits import OrbitAction
from exactsym.engines.actions.runs import subgroup_generators
from exactsym.exact.entries import number_to_json
from exactsym.exact.rationals import exact_text
from exactsym.groups.partition import orbits
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.classes import shares_after
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.steps import Factor, factors_of

# A longer state is named by its coordinate alone.
MAX_STATE = 65_536


def decide_action(draft: Draft, subgroup: Subgroup) -> None:
    schedule = draft.schedule
    action = deciding_model(schedule)
    try:
        coordinate = _stuck_coordinate(action, subgroup, factors_of(schedule.prefix))
    except LimitError as error:
        draft.skip([Figures.symmetrizes], str(error))
        return
    if coordinate is None:
        draft.answer("symmetrizes", True)
    else:
        draft.proof["stuck"] = exact_text(coordinate)
        draft.answer("symmetrizes", False, _witness(draft, action, coordinate))


def _stuck_coordinate(action: LinearAction, subgroup: Subgroup, prefix: list[Factor]) -> int | None:
    group = action.group
    if subgroup.order == group.order:
        return None
    if isinstance(action, MatrixAction):
        limit = action.invariants_of(subgroup_generators(subgroup)).matrix
        for factor in reversed(prefix):
            limit = limit @ action.combination(factor.weights)
        error = (limit - action.invariants.matrix).rows
        return next((k for k in range(action.dimension) if any(row[k] for row in error)), None)
    assert isinstance(action, MonomialAction)
    if isinstance(action, RegularAction):
        # The weights never spread over more cosets than the prefix reaches.
        cosets = math.prod(len(factor.terms) for factor in prefix)
        too_few = subgroup.order is not None and cosets * subgroup.order < group.order
        if too_few or (cosets == 1 and any(map(subgroup.excludes, group.generators))):
            return 0
    budget = action.budget("following the orbits of the coordinates")
    for block in blocks(action, chain(action.suspects(subgroup.seeds), action.principal()), budget):
        coordinate = _stuck_in_block(block, subgroup, prefix, action.reversed, budget)
        if coordinate is not None:
            # For the regular action, right translations carry any unit vector to the first.
            return 0 if isinstance(action, RegularAction) else coordinate
    return None


def _stuck_in_block(
    block: Block, subgroup: Subgroup, prefix: list[Factor], transposed: bool, budget: Budget
) -> int | None:
    """Each class's mean, after the prefix, is one row of `F_H W_prefix`. It must be that row of `F_G`."""
    size = len(block.points)
    classes = orbits(size, map(block.perm, subgroup.seeds), map(block.perm, subgroup.conjugators))
    if len(classes) == 1:
        return None
    local = list(map(block.factor, prefix))
    for points in classes:
        budget.spend(4 * size)
        shares, error = shares_after(points, local, budget), defaultdict[int, Fraction](Fraction)
        for point, (coordinate, negative) in enumerate(block.points):
            error[coordinate] += (shares.get(point, 0) - Fraction(1, size)) * (-1 if negative else 1)
        if wrong := [coordinate for coordinate, share in error.items() if share]:
            return block.points[points[0]][0] if transposed else wrong[0]
    return None


def _witness(draft: Draft, action: LinearAction, coordinate: int) -> Witness:
    kind, name = draft.schedule.action.kind, action.name(coordinate)
    state: list[Any] | None = None
    if isinstance(action, OrbitAction):
        state = list(map(number_to_json, action.states[coordinate]))
        effect = f"From y(0) = {name[1:]}, the law of y(t) never becomes uniform on the orbit"
    else:
        if action.dimension <= MAX_STATE:
            state = [str(int(place == coordinate)) for place in range(action.dimension)]
        name = name if len(name) <= 100 else f"{name[:90]} ...]"
        effect = f"The state with {name} = 1, and 0 elsewhere, never reaches its average"
        if kind == "fourier":
            effect = "The signal 1, 0, 0, ... never reaches its Fourier transform"
    mend = "Add a step with an element outside that subgroup"
    if not all(factor.holds_still for factor in factors_of(draft.schedule.steps)):
        mend += ", or give e some weight in every step"
    text = f"{effect}: the steps average only over a subgroup, which fixes more than the group does. {mend}."
    return Witness("state", text, {"coordinate": exact_text(coordinate), "state": state})
