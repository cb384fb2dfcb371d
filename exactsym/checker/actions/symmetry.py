"""`F_H * W_prefix = F_G`, for the actions beyond the permutation of points."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..classes import pulled_back
from ..model import Factor, Schedule, factors_of
from ..permutations import orbits
from ..reading import array, require, whole
from ..subgroups import Subgroup
from .action import Action, Block
from .cyclotomics import Rows, Vector, combination, identity, product
from .images import Images, mixture, transposed


def check_other_action(audit: Audit, schedule: Schedule, mixing: Subgroup) -> None:
    stated = audit.stated("action.symmetrizes")
    if stated is None or mixing.order == schedule.group.order:
        audit.answer("symmetrizes", "action.symmetrizes", True)
        return
    action, prefix = (
        Action(schedule.group, schedule.action, schedule.state, audit.work),
        factors_of(schedule.prefix),
    )
    # A stated failure comes with the coordinate to look at, so the rest of the space need not be visited.
    named = whole(audit.take("proof.stuck")) if stated is False else None
    require(named is None or named < action.length or action.kind == "orbit", "proof.stuck is out of range")
    if action.images:
        wrong = _wrong_columns(action.images, mixing, prefix, audit.work)
        fails = any(wrong) if named is None else wrong[named * action.field.degree]
    else:
        fails = _fails(action, mixing, prefix, named)
    require(named is None or fails, "the stuck state does symmetrize")
    if audit.answer("symmetrizes", "action.symmetrizes", not fails):
        audit.witness("state")
        require(whole(audit.take("witness.coordinate")) == named, "witness.coordinate is wrong")
        state = audit.take("witness.state")
        if action.kind == "orbit":
            found = frozenset(action.field.vector(array(state, action.length)).items())
            require(found == Block(action, action.start).points[named or 0][0], "witness.state is wrong")
        elif state is not None:
            entries = enumerate(array(state, action.length))
            require(all(x == "01"[k == named] for k, x in entries), "witness.state is wrong")


def _fails(action: Action, mixing: Subgroup, prefix: list[Factor], named: int | None) -> bool:
    """Whether the named unit vector, or else any state, fails under an action by signed permutations."""
    group, starts = action.group, action.starts()
    if action.kind in ("regular", "fourier"):
        # All unit vectors behave alike. The weights stay on as many cosets as the prefix has terms.
        cosets = math.prod(map(len, prefix))
        if (mixing.order and cosets * mixing.order < group.order) or (
            cosets == 1 and any(map(mixing.excludes, group.generators))
        ):
            return True
        named = None
    coordinate: Any = named
    if named is not None:
        coordinate = Block(action, action.start).points[named][0] if action.kind == "orbit" else named
        starts = [coordinate]
    # The Schrodinger picture has the transposed matrices.
    side = 0 if action.form.get("picture") == "schrodinger" else 1
    errors = (
        error for block in action.blocks(starts) for error in _errors(block, mixing, prefix, action.work)
    )
    return any(named is None or coordinate in error[side] for error in errors)


def _errors(
    block: Block, mixing: Subgroup, prefix: list[Factor], work: Allowance
) -> Iterator[list[list[Any]]]:
    """For each class on which `F_H W_prefix - F_G` is not 0: its rows, and their non-zero columns."""
    size = len(block.points)
    classes = orbits(size, map(block.perm, mixing.seeds), map(block.perm, mixing.conjugators))
    local = [[(block.perm(g), weight) for g, weight in factor] for factor in prefix if len(classes) > 1]
    for points in classes:
        work.spend(60 * size)
        shares, row = pulled_back(points, local, work), dict[Any, Fraction]()
        for x, (coordinate, sign) in enumerate(block.points):
            row[coordinate] = row.get(coordinate, 0) + sign * (shares.get(x, 0) - Fraction(1, size))
        if any(row.values()):
            yield [[block.points[x][0] for x in points], [column for column in row if row[column]]]


def _wrong_columns(images: Images, mixing: Subgroup, prefix: list[Factor], work: Allowance) -> list[bool]:
    """Which columns of `W_prefix - F_G` lie outside the kernel of `F_H`.

    That kernel is the least space that holds the columns of each `a(seed) - I` and that the conjugators keep.
    """
    work.spend(images.size**2)
    one, basis = identity(images.size), list[tuple[int, Vector]]()

    def minus(first: Rows, second: Rows) -> Rows:
        return mixture([(Fraction(1), first), (Fraction(-1), second)], work)

    def reduced(vector: Vector) -> Vector:
        for pivot, known in basis:
            if pivot in vector:
                vector = combination([(Fraction(1), vector), (-vector[pivot] / known[pivot], known)], work)
        return vector

    conjugators = [transposed(images.matrix(g)) for g in mixing.conjugators]
    queue = [column for g in mixing.seeds for column in transposed(minus(images.matrix(g), one))]
    for vector in filter(None, map(reduced, queue)):
        basis.append((min(vector), vector))
        queue += [product([vector], matrix, work)[0] for matrix in conjugators]
    early = one
    for factor in prefix:
        early = product(mixture([(weight, images.matrix(g)) for g, weight in factor], work), early, work)
    return [bool(reduced(column)) for column in transposed(minus(early, images.average()))]
