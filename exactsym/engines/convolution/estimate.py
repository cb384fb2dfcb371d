"""What a computation on a listed group will cost, worked out before any of it is done.

Work is counted in units of about a nanosecond of one processor. It depends on the input alone, never on
the machine, so the same input is always accepted or always refused.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.limits import MAX_RESULT_DIGITS, within
from exactsym.core.resources import effort, require_memory, show_bytes
from exactsym.engines.convolution.dense import LONG_BITS
from exactsym.engines.convolution.listing import CHAIN_DEGREE, is_walked, moved_points
from exactsym.engines.convolution.passes import CACHE_BYTES, FEW_BLOCKS, REMEMBERED, goes_in_place
from exactsym.engines.convolution.radix import BITS, limbs_for
from exactsym.engines.convolution.ranking import block_size
from exactsym.groups.group import Group
from exactsym.jobs import processors
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import elements_of, factors_of

# Python's own integers do this much before the compiled code would have paid for its first compilation.
PLAIN_WORK = 10**9
# Work that threads cannot share counts this many times towards a limit.
UNTHREADED = 3
SMALLEST_COMPILED, LARGEST_ORDER = 100, 2**36
# Python, NumPy and LLVM.
PROCESS_BYTES = 110 * 10**6


class Workload(NamedTuple):
    """Totals over some windows of one length. `bits` is room for the longest numerator."""

    factors: float
    terms: float
    # Products of a weight's limb and a numerator's limb, for each element of the group.
    products: float
    bits: int
    # The logarithm, to base 2, of the most elements that a window can reach.
    reach: float
    elements: int
    in_place: bool


def _digit_work(scale: int) -> int:
    """Short weights are multiplied by vector instructions, and the others at half that speed."""
    return 1 if scale < 2**30 else 2 * limbs_for(scale.bit_length())


class Timeline:
    """The sizes of a schedule's steps, summed over windows without going through their factors."""

    def __init__(self, schedule: Schedule) -> None:
        self._steps, self._lead = schedule.prefix + schedule.steps, len(schedule.prefix)
        sizes = np.zeros((len(self._steps), 5))
        for row, step in zip(sizes, self._steps, strict=True):
            for terms, scale in (factor.scaled for factor in step.factors):
                count = len(terms)
                row += 1, count, count * _digit_work(scale), math.log2(scale), math.log2(count)
        self._sizes = sizes.T

    def phase(self, time: int) -> int:
        """The first time from which the steps are the same as from this one."""
        return min(time, self._lead + (time - self._lead) % (len(self._steps) - self._lead))

    def workload(self, starts: Sequence[int], length: int) -> Workload:
        first = np.array([self.phase(start) for start in starts])
        times = np.arange(first.min(), first.max() + length)
        first -= first.min()
        phases = np.minimum(times, self._lead + (times - self._lead) % (len(self._steps) - self._lead))
        sums = np.zeros((6, len(times) + 1))
        sums[:5, 1:] = self._sizes[:, phases].cumsum(axis=1)
        sums[5, 1:] = (self._sizes[2, phases] * sums[3, 1:]).cumsum()
        factors, terms, digits, bits, reach, weighted = sums[:, first + length] - sums[:, first]
        used = [self._steps[phase] for phase in np.flatnonzero(np.bincount(phases)).tolist()]
        return Workload(
            float(factors.sum()),
            float(terms.sum()),
            float((digits + (weighted - digits * sums[3, first]) / BITS).sum()),
            # The margin covers rounding; the kernel checks its room in exact arithmetic.
            math.ceil(bits.max() + sums[3, -1] / 2**30) + 1,
            float(reach.max()),
            len(set(elements_of(used))),
            all(map(goes_in_place, factors_of(used))),
        )


def require_digits(load: Workload) -> None:
    within(load.bits * 3 // 10, MAX_RESULT_DIGITS, "digits in a weight")


class Plan(NamedTuple):
    """The back end that suits a workload, with what it will take."""

    compiled: bool
    work: float
    memory: int
    memory_per_thread: int = 0

    def require(self, most_work: float, purpose: str) -> None:
        """Work comes first, so that what is refused for it is refused on every machine."""
        if self.work > most_work:
            times = self.work * effort() / budgets.LISTED_WEIGHTS.operations
            mend = budgets.effort_needed(times, "the work takes")
            raise LimitError(
                f"{purpose} is past the limit on work, and needs {show_bytes(self.memory)} of memory ({mend})"
            )
        require_memory(self.memory + processors() * self.memory_per_thread, purpose)


def plan(group: Group, load: Workload, scans: int = 0) -> Plan:
    """`scans` is how many times every distance from uniform is to be measured."""
    order, limbs = group.order, limbs_for(load.bits)
    array = 8 * order * limbs
    if order > LARGEST_ORDER or (not is_walked(group) and moved_points(group) > 3 * CHAIN_DEGREE):
        return Plan(True, math.inf, array)
    size, table_work, table_memory = _tables(group, load.elements)
    # Machine words do, until the numbers outgrow them.
    long_share = max(0, 1 - BITS / load.bits)
    is_long = load.products * BITS > LONG_BITS * load.terms * limbs
    product_work = load.products / 3 if is_long else 4 * load.products
    plain_each = 4 * (load.terms + load.elements) + long_share * (50 * load.terms + product_work)
    plain_work = 3000 * load.terms + order * (plain_each + scans * (2000 + 3 * limbs**2))
    calls = 100_000 * load.factors + 5000 * load.terms
    compiled_work = calls + order * (load.products + scans * (20 + limbs**2))
    plain_memory = order * (4 * load.elements + 4 * (40 + 9 * limbs))
    copies = 1 if load.in_place and order > 2 * FEW_BLOCKS * size else 2
    compiled_memory = PROCESS_BYTES + copies * array
    modest = plain_work <= PLAIN_WORK + compiled_work and plain_memory <= compiled_memory
    if modest or order < SMALLEST_COMPILED:
        return Plan(False, UNTHREADED * (table_work + plain_work), table_memory + plain_memory)
    orbit = min(array, max(CACHE_BYTES, FEW_BLOCKS * 8 * size * limbs))
    return Plan(True, table_work + compiled_work, table_memory + compiled_memory, orbit)


def _tables(group: Group, elements: int) -> tuple[int, int, int]:
    """The size of a block, and the work and memory of the listing with tables for so many elements."""
    order, base = group.order, len(group.base)
    if is_walked(group):
        work = order * (elements + 2 * len(group.generators)) * (400 + 60 * base)
        return order, work, order * (300 + 8 * base + 8 * elements)
    size = block_size(group)
    blocks = order // size
    shuffles = size * min(size, elements * blocks + 1)
    leaders = (blocks + size) * 32 * moved_points(group)
    tables = blocks * (16 * elements + 24 * min(REMEMBERED, elements**2))
    work = 20 * base * (elements * blocks + shuffles) + 10_000 * elements
    return size, work, leaders + tables + 12 * shuffles
