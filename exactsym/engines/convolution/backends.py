"""Choosing a back end for a window of steps, and running it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, islice
from typing import TypeVar

from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.progress import Advance, task
from exactsym.engines.convolution import sparse
from exactsym.engines.convolution.dense import PlainVector
from exactsym.engines.convolution.estimate import LARGEST_ORDER, Workload, plan
from exactsym.engines.convolution.limbs import LimbVector
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.orbit_vector import PURPOSE, OrbitVector
from exactsym.engines.convolution.radix import BITS
from exactsym.engines.convolution.symmetries import find_symmetry
from exactsym.engines.convolution.tally import Vector
from exactsym.groups.group import GeneratedGroup, Group
from exactsym.schedules.steps import Factor, Step, factors_of

Result = TypeVar("Result")

# The work of one entry of the sparse back end, in the units of `estimate`.
SPARSE_ENTRY = 400
# Looking for a smaller group to list pays above this order, and is quick on up to so many points.
SUBGROUP_ORDER, SUBGROUP_POINTS = 40_320, 64
# A smaller group is listed sooner than its orbits are.
SYMMETRY_ORDER = 1000


def listed_vector(group: Group, compiled: bool, bits: int) -> Vector:
    return LimbVector(Listing(group), bits) if compiled else PlainVector(Listing(group))


def run(
    work: Callable[[Vector], Result], group: Group, steps: Sequence[Step], load: Workload, scans: int = 0
) -> Result:
    """`work`, which applies the steps, on the cheapest back end that the limits allow."""
    factors = factors_of(steps)
    most, sparse_work = _sparse_size(load, scans)
    if most <= group.order and sparse_work <= 10**6:
        return work(sparse.SparseVector(factors, scans))
    if group.order <= SYMMETRY_ORDER or not (symmetry := find_symmetry(group, steps)):
        return _by_elements(work, group, factors, load, scans)
    try:
        vector = OrbitVector(symmetry, factors)
        vector.plan(factors, scans).require(budgets.LISTED_WEIGHTS.operations, PURPOSE)
    except LimitError as refusal:
        try:
            return _by_elements(work, group, factors, load, scans)
        except LimitError:
            raise refusal from None
    return work(vector)


def _sparse_size(load: Workload, scans: int) -> tuple[float, float]:
    """Bounds on the support and on the work."""
    most = 2 ** min(load.reach, 100)
    return most, SPARSE_ENTRY * most * (load.terms + sparse.SCAN_WORK * scans)


def _by_elements(
    work: Callable[[Vector], Result], group: Group, factors: Sequence[Factor], load: Workload, scans: int
) -> Result:
    def sparsely() -> Result:
        return work(sparse.SparseVector(factors, scans))

    most, sparse_work = _sparse_size(load, scans)
    group = _reachable(group, factors)
    chosen = plan(group, load, scans)
    if most <= sparse.MAX_SUPPORT and sparse_work < min(chosen.work, 10**9):
        return sparsely()
    try:
        chosen.require(budgets.LISTED_WEIGHTS.operations, f"listing the weights on {group.name}")
    except LimitError as refusal:
        if group.order <= LARGEST_ORDER and load.reach > 2 * math.log2(group.order):
            raise  # So long a window is all but sure to reach most of the group.
        try:
            return sparsely()
        except LimitError as error:
            if group.order > LARGEST_ORDER or isinstance(error, MemoryLimitError):
                raise
            raise refusal from None
    return work(listed_vector(group, chosen.compiled, load.bits))


def _reachable(group: Group, factors: Sequence[Factor]) -> Group:
    """The group that the factors generate, if it is smaller and quick to find."""
    if group.order <= SUBGROUP_ORDER:
        return group
    distinct = {id(factor): factor for factor in factors}.values()
    elements = dict.fromkeys(element for factor in distinct for element in factor.support)
    points = {point for element in elements for point in element.moves}
    if len(points) > SUBGROUP_POINTS or len(elements) > SUBGROUP_POINTS**2:
        return group
    part = GeneratedGroup(group.points, elements, f"the part of {group.name} that these steps reach")
    try:
        return part if part.order < group.order else group
    except LimitError:
        return group


@contextmanager
def progress(description: str, factors: Sequence[Factor]) -> Iterator[Advance]:
    """A task that is advanced by counts of factors. Later ones weigh more, as their numbers are longer."""
    bits = accumulate(factor.scaled[1].bit_length() for factor in factors)
    costs = [len(factor.terms) * (BITS + length) for factor, length in zip(factors, bits, strict=True)]
    left = iter(costs)
    with task(description, sum(costs)) as advance:
        yield lambda done: advance(sum(islice(left, done)))
