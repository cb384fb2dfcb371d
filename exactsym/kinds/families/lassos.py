"""Endless fair walks in a finite graph whose edges are labelled by steps."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from exactsym.core.budgets import Budget
from exactsym.kinds.families.family import Setting

MOST_TOURS = 8
# For each step of a fair order, the number of turns within which it must next be taken.
Deadlines = tuple[int, ...]


class Edge(NamedTuple):
    step: int
    setting: Setting
    target: Hashable


Graph = Mapping[Hashable, Sequence[Edge]]


def after(deadlines: Deadlines, step: int, window: int) -> Deadlines | None:
    """The deadlines once `step` is taken; None if they can then not all be met."""
    later = tuple(window if index == step else left - 1 for index, left in enumerate(deadlines))
    return later if all(left > turn for turn, left in enumerate(sorted(later))) else None


def fair_components(graph: Graph, steps: int, budget: Budget) -> Graph:
    """The part of the graph from which a walk can take each of the steps again and again."""
    import networkx as nx

    budget.spend(5 * sum(map(len, graph.values())))
    arcs = nx.DiGraph((node, edge.target) for node, edges in graph.items() for edge in edges)
    part = {node: k for k, nodes in enumerate(nx.strongly_connected_components(arcs)) for node in nodes}
    inner = {node: [e for e in edges if part[e.target] == part[node]] for node, edges in graph.items()}
    taken: defaultdict[int | None, set[int]] = defaultdict(set)
    for node, edges in inner.items():
        taken[part.get(node)].update(edge.step for edge in edges)
    return {node: edges for node, edges in inner.items() if len(taken[part.get(node)]) == steps}


def short_tour(graph: Graph, steps: int, window: int, budget: Budget) -> list[Edge] | None:
    """A closed walk that takes every step and is no longer than the window, so it is fair. Only a guess."""
    for start in islice(graph, MOST_TOURS):
        tour: list[Edge] = []
        node, missing = start, set(range(steps))
        while len(tour) <= window and (missing or node != start):
            path = _nearest(graph, node, missing, start, budget)
            if path is None:
                break
            tour += path
            node, missing = path[-1].target, missing - {edge.step for edge in path}
        if node == start and not missing and len(tour) <= window:
            return tour
    return None


def _nearest(
    graph: Graph, node: Hashable, missing: set[int], home: Hashable, budget: Budget
) -> list[Edge] | None:
    """A shortest path that ends with a missing step, or at home if none is missing."""
    paths: dict[Hashable, list[Edge]] = {node: []}
    queue = [node]
    for source in queue:
        budget.spend(1 + len(graph[source]) // 4)
        # Steps that can be taken without leaving come first, to spare a way back.
        for edge in sorted(graph[source], key=lambda edge: edge.target != source):
            if edge.target not in graph:
                continue
            if edge.step in missing if missing else edge.target == home:
                return [*paths[source], edge]
            if edge.target not in paths:
                paths[edge.target] = [*paths[source], edge]
                queue.append(edge.target)
    return None


def fair_cycle(graph: Graph, steps: int, window: int | None, budget: Budget) -> list[Edge] | None:
    """A cycle that takes each step in every `window` turns; any cycle if there is no window."""
    State = tuple[Hashable, Deadlines]

    def moves(state: State) -> Iterator[tuple[Edge, State]]:
        node, deadlines = state
        # The most urgent step first: that finds a short cycle soon.
        for edge in sorted(graph[node], key=lambda edge: deadlines[edge.step] if window else 0):
            budget.spend(4 + len(deadlines) // 3)
            later = after(deadlines, edge.step, window) if window else ()
            if later is not None and edge.target in graph:
                yield edge, (edge.target, later)

    finished: set[State] = set()
    for node in graph:
        start = (node, (window,) * steps if window else ())
        depth, stack = {start: 0}, [(start, moves(start))]
        path: list[Edge] = []
        while stack:
            move = next(stack[-1][1], None)
            if move is None:
                state = stack.pop()[0]
                finished.add(state)
                del depth[state], path[-1:]
            elif move[1] in depth:
                return [*path[depth[move[1]] :], move[0]]
            elif move[1] not in finished:
                depth[move[1]] = len(stack)
                path.append(move[0])
                stack.append((move[1], moves(move[1])))
    return None
