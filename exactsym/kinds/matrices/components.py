"""The attracting components of the graph from each value to its sources, and their cyclic classes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from exactsym.engines.rates.updates import Update


class AttractingComponents(NamedTuple):
    """Each takes no value from outside. It has a root, and splits into cyclic classes.

    One period fills a class from the next class of its component, in a cycle. Other nodes are in no class.
    """

    roots: list[int]
    classes: list[list[int]]


def attracting_components(period: Sequence[Update], size: int) -> AttractingComponents:
    sources = _sources(period, size)
    roots = _attracting_roots(sources)
    classes: list[list[int]] = []
    for root in roots:
        # `age` counts the periods that a path from the root goes back. Only a node's own vertex adds one.
        age, queue, cycle = {root: 0}, [root], 0
        for vertex in queue:
            older = age[vertex] + (vertex < size)
            for source in sources[vertex]:
                if source not in age:
                    age[source] = older
                    queue.append(source)
                cycle = math.gcd(cycle, older - age[source])
        phases = defaultdict(list)
        for node in sorted(vertex for vertex in age if vertex < size):
            phases[age[node] % cycle].append(node)
        classes += phases.values()
    return AttractingComponents(roots, sorted(classes))


def _sources(period: Sequence[Update], size: int) -> list[list[int]]:
    """Vertex `k < size` is node k's value as a period starts. Each row of an update adds a vertex."""
    latest = list(range(size))
    computed: list[list[int]] = []
    for update in period:
        first = size + len(computed)
        computed += [[latest[column] for column, _ in row] for row in update.values()]
        for vertex, node in enumerate(update, first):
            latest[node] = vertex
    return [[vertex] for vertex in latest] + computed


def _attracting_roots(sources: list[list[int]]) -> list[int]:
    """One vertex of each attracting component. It is the least, and so a node's own."""
    dependents: list[list[int]] = [[] for _ in sources]
    for vertex, own in enumerate(sources):
        for source in own:
            dependents[source].append(vertex)
    # Each search takes all that depend on its start. None depends on an earlier one, so the last attracts.
    starts: list[int] = []
    seen: set[int] = set()
    for vertex in range(len(sources)):
        if vertex not in seen:
            starts.append(vertex)
            _spread(vertex, dependents, seen)
    roots, seen = [], set()
    for vertex in reversed(starts):
        if vertex not in seen:
            roots.append(vertex)
            _spread(vertex, dependents, seen)
    return sorted(roots)


def _spread(start: int, dependents: list[list[int]], seen: set[int]) -> None:
    seen.add(start)
    queue = [start]
    for vertex in queue:
        fresh = [other for other in dependents[vertex] if other not in seen]
        seen.update(fresh)
        queue += fresh


def sources_of(nodes: Sequence[int], updates: Sequence[Update]) -> set[int]:
    """The nodes whose initial values may have reached these nodes once the updates have run."""
    reached = set(nodes)
    for update in reversed(updates):
        changed = [node for node in update if node in reached]
        reached.difference_update(changed)
        reached.update(column for node in changed for column, _ in update[node])
    return reached
