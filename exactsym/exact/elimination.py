"""Counts of a sparse symmetric matrix's eigenvalues past a bound, by Sylvester's law of inertia.

Nodes are eliminated one by one while that fills in little. The dense core that is left goes in blocks.
"""

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exactsym.core.progress import task
from exactsym.core.resources import require_memory
from exactsym.exact.cholesky import Triangle, in_full
from exactsym.exact.definite import WORD_BITS, not_positive

FixedRows = list[dict[int, int]]

# The checker eliminates a core of this size like the rest.
SMALL_CORE = 64
# In nanoseconds: a node, and each ordered pair of its neighbours.
_NODE_COST, _PAIR_COST = 8000, 90


class Plan(NamedTuple):
    """`order` is the nodes that go one by one, at a cost of `work`, and `core` the number of the others."""

    order: list[int]
    core: int
    work: int

    def cost(self, fine: bool = False) -> int:
        """Of one count, here or in the checker. A `fine` bound is within 1e-7 of an eigenvalue."""
        return self.work + self.core**2 * (180 + self.core // (8 if fine else 15))


def plan_elimination(rows: Sequence[Iterable[int]], allowed: int) -> Plan:
    """Least degree first, until a node costs more than its place in the core, or the work is hopeless."""
    linked = {node: set(row) - {node} for node, row in enumerate(rows)}
    heap = sorted((len(others), node) for node, others in linked.items())
    order: list[int] = []
    work, clique = 0, set[int]()
    while len(linked) > SMALL_CORE:
        degree, node = heapq.heappop(heap)
        if node not in linked or degree != len(linked[node]):
            continue
        cost, left = _NODE_COST + _PAIR_COST * degree**2, len(linked)
        hopeless = work > (allowed // 3 if left**3 > 150 * allowed else allowed)
        if hopeless or cost > left * (360 + left // 5):
            break
        work += cost
        others = linked.pop(node)
        order.append(node)
        # Its neighbours become a clique, which they often are already.
        joined, clique = others <= clique, others
        for other in others:
            if not joined:
                linked[other] |= others
                linked[other].remove(other)
            linked[other].remove(node)
            heapq.heappush(heap, (len(linked[other]), other))
    return Plan(order, len(linked), work)


def discs_reach(matrix: FixedRows, sign: int) -> int:
    """No eigenvalue of `sign * matrix` is above this, by Gershgorin's theorem."""
    return max(
        sum(map(abs, r.values())) - abs(r.get(i, 0)) + sign * r.get(i, 0) for i, r in enumerate(matrix)
    )


def eigenvalues_from(matrix: FixedRows, sign: int, bound: int, plan: Plan) -> int:
    """At most so many eigenvalues of `sign * A` are `bound` or more, for any `A` within 1 of the entries.

    The pivots have the signs of the eigenvalues of a matrix within 2 n^2 of the one eliminated.
    """
    size, first = len(matrix), len(plan.order)
    shift = bound - 2 * size**2
    if discs_reach(matrix, sign) < shift:
        return 0
    place = {node: k for k, node in enumerate(plan.order + sorted(set(range(size)) - set(plan.order)))}
    upper = [
        {place[j]: -sign * x for j, x in matrix[node].items() if place[j] >= i} for node, i in place.items()
    ]
    for i, row in enumerate(upper):
        row[i] = row.get(i, 0) + shift
    if plan.core <= SMALL_CORE:
        return _eliminate(upper, size)
    require_memory(40 * plan.core**2, "the upper end of the rate")
    negative = _eliminate(upper, first)
    cut = max(abs(x) for row in upper for x in row.values()).bit_length() - WORD_BITS
    up, down = max(-cut, 0), max(cut, 0)
    core = in_full([{j - first: x << up >> down for j, x in row.items()} for row in upper[first:]])
    upper.clear()
    return negative + not_positive(core)


def _eliminate(upper: Triangle, count: int) -> int:
    """Leaves the Schur complement in the later rows. Returns how many pivots were not positive."""
    negative = 0
    with task("Eliminating nodes", count) as advance:
        for index, row in enumerate(upper[:count]):
            pivot = row.pop(index) or -1
            negative += pivot < 0
            entries = sorted(row.items(), reverse=True)
            row.clear()
            # With these extra bits in the multiplier, a shift does the work of a division, to within 2 units.
            extra = max((abs(x) for _, x in entries), default=0).bit_length()
            while entries:
                i, entry = entries[-1]
                multiplier, target = (entry << extra) // pivot, upper[i]
                for j, x in entries:
                    target[j] = target.get(j, 0) - (multiplier * x >> extra)
                entries.pop()
            advance(1)
    return negative
