"""The attracting components of the graph from each value to its sources, and their cyclic classes."""

import math
from collections.abc import Iterable
from typing import Any

from ..audit import Allowance
from ..linear import Update
from ..reading import array, integer, require


def cyclic_classes(period: list[Update], size: int, roots: Any, work: Allowance) -> list[list[int]]:
    """Sets of nodes that a period fills from one another, in cycles. `roots` has a node of each cycle.

    Vertex `x < size` is node x's value as a period starts, and each row of an update is a further vertex.
    """
    work.spend(30 * (size + sum(len(row) for update in period for row in update.values())))
    current = list(range(size))
    reads: list[list[int]] = [[] for _ in current]
    for update in period:
        for x, vertices in [(x, [current[y] for y in row]) for x, row in update.items()]:
            current[x] = len(reads)
            reads.append(vertices)
    reads[:size] = [[vertex] for vertex in current]
    read_by: list[list[int]] = [[] for _ in reads]
    for vertex, others in enumerate(reads):
        for other in others:
            read_by[other].append(vertex)

    roots = [integer(root, 0, size) for root in array(roots)]
    # Each vertex is assigned to one root that it depends on.
    owner = _search(roots, read_by, size)
    require(len(set(roots)) == len(roots) and len(owner) == len(reads), "some node hears from no root")
    classes: dict[tuple[int, int], list[int]] = {}
    for root in roots:
        closed = _search([root], reads, size)
        require(
            all(owner[vertex][0] == root for vertex in closed), "a root is not in a closed set of its own"
        )
        lags = (closed[u][1] + (u < size) - closed[v][1] for u in closed for v in reads[u])
        cycle = math.gcd(*lags)
        for x in sorted(x for x in closed if x < size):
            classes.setdefault((root, closed[x][1] % cycle), []).append(x)
    return sorted(classes.values())


def _search(starts: Iterable[int], edges: list[list[int]], size: int) -> dict[int, tuple[int, int]]:
    """For each vertex reached: the start of a path to it, and how many periods that path crosses."""
    found = {start: (start, 0) for start in starts}
    queue = list(found)
    for vertex in queue:
        for other in edges[vertex]:
            if other not in found:
                found[other] = (found[vertex][0], found[vertex][1] + (vertex < size))
                queue.append(other)
    return found
