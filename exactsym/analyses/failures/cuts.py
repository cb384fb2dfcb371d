"""A least set of edges that splits a set of points, if it is small."""

from collections import defaultdict
from collections.abc import Sequence

from exactsym.core.budgets import Budget


def small_cut(
    orbits: list[list[int]], edges: Sequence[tuple[int, int]], most: int, budget: Budget
) -> list[int] | None:
    """The numbers of the fewest edges whose loss splits an orbit; None if that takes more than `most`.

    A cut separates some point from all those before it, so each point sends flow to the earlier ones. In a
    scattered order one of those is near, and the searches stay short.
    """
    touching = defaultdict(list)
    for number, (first, second) in enumerate(edges):
        touching[first].append((second, number))
        touching[second].append((first, number))
    best = None
    for orbit in orbits:
        root, *others = sorted(orbit, key=lambda point: point * 0x9E3779B1 % 2**32)
        earlier = {root}
        for source in others:
            # For each edge that carries flow, the point that it flows to.
            flow: dict[int, int] = {}
            for count in range(most + 1):
                side = _augment(source, earlier, touching, flow, budget)
                if side is not None:
                    best = sorted(number for x in side for y, number in touching[x] if y not in side)
                    most = count - 1
                    break
            earlier.add(source)
    return best


def _augment(
    source: int,
    sinks: set[int],
    touching: dict[int, list[tuple[int, int]]],
    flow: dict[int, int],
    budget: Budget,
) -> set[int] | None:
    """Send one more unit to a sink. If there is no room, return the points that can still be reached."""
    came_from, queue = {source: (source, -1)}, [source]
    for point in queue:
        budget.spend(1 + len(touching[point]) // 4)
        for target, number in touching[point]:
            if target in came_from or flow.get(number) == target:
                continue
            came_from[target] = (point, number)
            queue.append(target)
            if target in sinks:
                while target != source:
                    previous, number = came_from[target]
                    if flow.pop(number, None) is None:
                        flow[number] = target
                    target = previous
                return None
    return set(came_from)
