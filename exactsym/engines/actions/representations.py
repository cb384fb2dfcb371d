"""Small rational representations with the same irreducible parts as an action."""

import math

from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.convolution.blocks import (
    Block,
    permutation_block,
    regular_block,
    shape_dimension,
    shapes,
    young_block,
)
from exactsym.groups.group import Group
from exactsym.schedules.schedule import Schedule

MAX_SIZE = 200
_MOST_YOUNG_POINTS = 20


def _require_small(size: int) -> None:
    if size**3 > MAX_SIZE**3 * effort():
        raise LimitError("its matrices are past the limit on work (--effort 8 allows twice as many rows)")


def _is_symmetric_group(group: Group) -> bool:
    return group.degree <= _MOST_YOUNG_POINTS and group.order == math.factorial(group.degree)


def _young_blocks(degree: int, rows: int) -> list[Block]:
    _require_small(max(map(shape_dimension, shapes(degree, rows))))
    return list(map(young_block, shapes(degree, rows)))


def lift_blocks(group: Group) -> list[Block]:
    """Together they hold every irreducible representation."""
    if _is_symmetric_group(group):
        return _young_blocks(group.degree, group.degree)
    _require_small(group.order)
    return [regular_block(group)]


def action_blocks(schedule: Schedule) -> list[Block]:
    """Complex entries become rational blocks, so the action's Galois conjugates come too."""
    group, form = schedule.group, schedule.action.to_json()
    if form["kind"] == "permutation":
        _require_small(group.degree)
        return [permutation_block(group)]
    if form["kind"] in ("regular", "fourier"):
        return lift_blocks(group)
    if form["kind"] in ("distribution", "quantum") and _is_symmetric_group(group):
        # Schur-Weyl duality: a tensor power of k dimensions holds the shapes with at most k rows.
        rows = form["outcomes"] if form["kind"] == "distribution" else form["levels"] ** 2
        return _young_blocks(group.degree, rows)
    from exactsym.engines.actions.catalog import deciding_model
    from exactsym.engines.actions.parts import parts_of

    parts = list(parts_of(deciding_model(schedule)))
    _require_small(max(part.size for part in parts))
    return [Block(part.size, part.matrix, part.average) for part in parts]


def has_own_rates(schedule: Schedule) -> bool:
    """Whether the blocks have the action's rates: not if they bring in conjugates beyond the complex one."""
    from exactsym.engines.actions.catalog import deciding_model
    from exactsym.exact.field_matrices import field_degree

    return field_degree(deciding_model(schedule).field) <= 2
