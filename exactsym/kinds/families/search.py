"""Every run at once: the classes that its last steps average together, followed back in time.

A run fails exactly if they never grow into the group's own orbits. On the group's points that decides the
permutation action; on its elements, where the classes are the cosets of a subgroup, Assumption 5.1.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache

from exactsym.core.budgets import Budget
from exactsym.groups.partition import Partition
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.kinds.families.family import Family, Setting, supports_of
from exactsym.kinds.families.lassos import Edge, Graph, fair_cycle, short_tour
from exactsym.kinds.families.runs import Run
from exactsym.kinds.periodic.mixing_subgroup import support_differences

# For each point, the least point of its class.
Classes = tuple[int, ...]
# For each outcome of a step, its differences and its first element.
Motion = list[tuple[list[Perm], Perm]]


def motions(family: Family, budget: Budget) -> list[list[tuple[Setting, Motion]]]:
    """For each step of the period, one setting for each way in which it can move; none if it is unknown."""
    options = []
    for step in family.schedule.steps:
        found: dict[Hashable, tuple[Setting, Motion]] = {}
        for setting in () if step.unknown else family.settings(step):
            budget.spend(50 * sum(len(outcome.factors) for _, outcome in step.outcomes))
            motion = [support_differences(outcome) for outcome in supports_of(family.fixed(step, setting))]
            found.setdefault(tuple((*seeds, first) for seeds, first in motion), (setting, motion))
        options.append(list(found.values()))
    return options


class Search:
    """`graph` has a node for each phase and partition that some run meets before it has averaged everything.

    `images` gives an element's action on the `size` points.
    """

    def __init__(
        self, family: Family, size: int, images: Callable[[Perm], Sequence[int]], budget: Budget
    ) -> None:
        self._family, self._size, self._images, self._budget = family, size, cache(images), budget
        self._motions = motions(family, budget)
        apart = tuple(range(size))
        whole = self._moved(apart, [(list(family.group.generators), IDENTITY)])
        period = len(self._motions)
        queue = [(0, apart)] if apart != whole else []
        number = dict.fromkeys(queue, 0)
        graph: dict[Hashable, list[Edge]] = {}
        for index, (phase, classes) in enumerate(queue):
            edges = graph[index] = []
            for step in [(phase - 1) % period] if family.cyclic else range(period):
                for setting, earlier in self._before(step, classes):
                    node = (step if family.cyclic else 0, earlier)
                    if earlier != whole:
                        if number.setdefault(node, len(queue)) == len(queue):
                            queue.append(node)
                        edges.append(Edge(step, setting, number[node]))
        self.graph: Graph = graph
        self.classes: dict[Hashable, Classes] = {index: node[1] for index, node in enumerate(queue)}

    def _before(self, step: int, classes: Classes) -> Iterator[tuple[Setting, Classes]]:
        for setting, motion in self._motions[step]:
            yield setting, self._moved(classes, motion)
        if self._family.schedule.steps[step].unknown:
            # A single element is the worst that an unknown step can do.
            reached, queue = {classes}, [(IDENTITY, classes)]
            for element, current in queue:
                yield element, current
                for generator in self._family.group.generators:
                    image = self._moved(current, [([], generator)])
                    if image not in reached:
                        reached.add(image)
                        queue.append((element * generator, image))

    def _moved(self, classes: Classes, motion: Motion) -> Classes:
        partition = Partition(self._size)
        for seeds, first in motion:
            self._budget.spend((self._size + 8) * (1 + len(seeds) // 4))
            carried = self._images(first)
            partition.join((carried[x], carried[least]) for x, least in enumerate(classes) if x != least)
            for seed in seeds:
                partition.join((x, y) for x, y in enumerate(self._images(seed)) if x != y)
        return tuple(map(partition.find, range(self._size)))


def unmixed_paths(family: Family, budget: Budget) -> Graph:
    """How one value can go from point to point and never be averaged. It stays small on any group."""
    graph: dict[Hashable, list[Edge]] = {}
    period = len(family.schedule.steps)
    for step, options in enumerate(motions(family, budget)):
        for setting, motion in options or [(IDENTITY, [([], IDENTITY)])]:
            budget.spend(family.group.degree * len(motion))
            averaged = {point for seeds, _ in motion for seed in seeds for point in seed.moves}
            later, earlier = ((step + 1) % period, step) if family.cyclic else (0, 0)
            for point in (point for orbit in family.group.orbits if len(orbit) > 1 for point in orbit):
                source, *others = {first(point) for _, first in motion}
                if not others and source not in averaged:
                    graph.setdefault((later, point), []).append(Edge(step, setting, (earlier, source)))
    return graph


def failing_run(family: Family, graph: Graph, budget: Budget) -> Run | None:
    """A periodic run that stays inside the graph, if there is one."""
    steps, window = len(family.schedule.steps), None if family.cyclic else family.span
    cycle = short_tour(graph, steps, window, budget) if window else None
    cycle = cycle or fair_cycle(graph, steps, window, budget)
    return None if cycle is None else _forwards(reversed(cycle))


def _forwards(edges: Iterable[Edge]) -> Run:
    """From the first step, and without repeats."""
    turns = [(edge.step, edge.setting) for edge in edges]
    start = next(time for time, (step, _) in enumerate(turns) if step == 0)
    turns = turns[start:] + turns[:start]
    divisors = (size for size in range(1, len(turns) + 1) if len(turns) % size == 0)
    turns = turns[: next(size for size in divisors if turns[size:] == turns[:-size])]
    return Run([step for step, _ in turns], [setting for _, setting in turns])
