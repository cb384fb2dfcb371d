"""No run keeps the classes that it averages together smaller than the group's orbits for ever."""

from collections.abc import Callable, Hashable, Iterable
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..audit import Allowance, Audit
from ..convolution import Listed
from ..permutations import Perm, linked
from ..reading import Rejected, array, boolean, integer, require
from .family import Family, motion, require_symmetry

Classes = tuple[tuple[int, ...], ...]
Motion = list[tuple[list[Perm], Perm]]
# From each node, the pairs (step, node).
Graph = dict[int, list[tuple[int, int]]]


def check_search(audit: Audit, family: Family, question: str, proof: Any) -> None:
    group, work, period = family.group, audit.work, len(family.cores)
    moves = [
        [] if step.unknown else list(map(motion, family.options(step))) for step in family.schedule.steps
    ]
    images: Callable[[Perm], list[int]]
    if proof["by"] == "points":
        seeds = (seed for options in moves for each in options for own, _ in each for seed in own)
        swaps = all(len(seed) == 2 for seed in seeds)
        on_points = question == "symmetrizes" and family.schedule.action["kind"] == "permutation"
        require(swaps or on_points, "the points do not decide this question")
        size, images = group.degree, lambda g: [g.get(x, x) for x in range(group.degree)]
    else:
        # `table(h)` takes g to h^-1 g, so `table(h * k)` is `table(h)` and then `table(k)`, as on points.
        size, images = group.order, Listed(group, work).table

    def before(classes: Classes, outcomes: Motion) -> Classes:
        work.spend(10 * (size + 8) * sum(1 + len(seeds) for seeds, _ in outcomes))
        pairs = [pair for seeds, _ in outcomes for seed in seeds for pair in enumerate(images(seed))]
        for carried in (images(first) for _, first in outcomes):
            pairs += [(carried[block[0]], carried[x]) for block in classes for x in block[1:]]
        return tuple(map(tuple, linked(size, pairs)))

    def earlier(classes: Classes, step: int) -> Iterable[Classes]:
        if moves[step]:
            return {before(classes, outcomes) for outcomes in moves[step]}
        return _closure([classes], lambda each: [before(each, [([], g)]) for g in group.generators])

    apart: Classes = tuple((point,) for point in range(size))
    done = {before(apart, [(group.generators, {})])}
    for part in array(proof.get("enough", [])):
        require(question == "symmetrizes", "only the whole group is enough for Assumption 5.1")
        members = list(map(group.element, array(part["seeds"])))
        require_symmetry(
            audit, family.schedule, [], group.subgroup(members, [], part["subgroup"]), part["case"]
        )
        done.add(before(apart, [(members, {})]))
    nodes, graph = [(0, apart)], Graph()
    number = {nodes[0]: 0}
    for index, (phase, classes) in enumerate(nodes):
        graph[index] = []
        for step in [(phase - 1) % period] if family.cyclic else range(period):
            for node in ((step * family.cyclic, each) for each in earlier(classes, step) if each not in done):
                if number.setdefault(node, len(nodes)) == len(nodes):
                    nodes.append(node)
                graph[index].append((step, number[node]))
    fair_states = _fair_states(graph, period, work) if apart not in done else {}
    if question == "assumption":
        require(integer(proof["states"]) >= len(graph), "the search has more states than are stated")
        require(boolean(proof["window_matters"]) or not fair_states, "the window does matter")
    require(not (fair_states and family.cyclic), "some run fails")
    _require_no_fair_walk(family, fair_states, work)


def _closure(starts: Iterable[Any], neighbours: Callable[[Any], Iterable[Any]]) -> dict[Any, list[Any]]:
    """Everything that can be reached, each with its neighbours."""
    found: dict[Hashable, list[Any]] = {}
    stack = list(starts)
    while stack:
        if (item := stack.pop()) not in found:
            found[item] = list(neighbours(item))
            stack += found[item]
    return found


def _fair_states(graph: Graph, period: int, work: Allowance) -> Graph:
    """Drop the nodes from which some step can never be taken again, until none is left to drop."""
    size = -1
    while size != len(graph):
        size = len(graph)
        for step in range(period):
            work.spend(5 * sum(map(len, graph.values())))
            sources: dict[int, list[int]] = {node: [] for node in graph}
            for node, edges in graph.items():
                for _, target in edges:
                    sources[target].append(node)
            takers = (node for node, edges in graph.items() if any(label == step for label, _ in edges))
            kept = _closure(takers, sources.__getitem__)
            graph = {node: [edge for edge in graph[node] if edge[1] in kept] for node in kept}
    return graph


def _require_no_fair_walk(family: Family, graph: Graph, work: Allowance) -> None:
    def moves(state: Any) -> list[Any]:
        work.spend(20 * (len(graph[state[0]]) + len(state[1]) ** 2))
        allowed = dict(family.turns(state[1]))
        return [(target, allowed[step]) for step, target in graph[state[0]] if step in allowed]

    fresh = (family.span,) * len(family.cores)
    try:
        TopologicalSorter(_closure([(node, fresh) for node in graph], moves)).prepare()
    except CycleError:
        raise Rejected("some fair order fails") from None
