"""Schedules of exchanges between pairs: which values get averaged together when some links are gone."""

from collections.abc import Set
from fractions import Fraction
from typing import Any

from ..audit import Allowance
from ..families.box import Box
from ..model import Schedule, Step
from ..permutations import Perm, conjugate, inverse, key, times

Link = tuple[int, int]
# For each step, for each outcome, in time order: a link, and whether it averages or swaps outright.
Exchanges = list[list[list[tuple[Link, bool]]]]


def links_of(step: Step) -> set[Link]:
    pairs: list[Link] = []
    for _, each in step.outcomes:
        if each.matrix:
            pairs += [(x, y) for x, row in enumerate(each.matrix) for y in row if x != y]
        else:
            pairs += [pair for factor in each.factors for g, _ in factor for pair in g.items()]
    return {(min(pair), max(pair)) for pair in pairs}


def exchanges_of(schedule: Schedule, links: Set[Link], most: int, box: Box) -> Exchanges | None:
    """For a schedule that meets its claim. With these, the claim survives if the classes are the orbits."""
    on_points = schedule.claim == "symmetrizes" and schedule.action["kind"] == "permutation"
    single = len(schedule.prefix + schedule.steps) == 1 and len(schedule.steps[0].factors) < 2
    # One symmetric step that converges has no eigenvalue at -1, and a failure only raises its eigenvalues.
    aperiodic = (
        on_points and single and schedule.kind in ("periodic", "matrix") and not schedule.steps[0].choices
    )
    aperiodic |= schedule.time == "continuous"
    early = [each.matrix for step in schedule.prefix for _, each in step.outcomes if each.matrix]
    steps: list[Any] = [
        [_of(each, box, aperiodic, on_points) for _, each in s.outcomes] for s in schedule.steps
    ]
    fits = (
        schedule.claim != "uniform"
        and all(schedule.group.holds({x: y, y: x}) for x, y in links)
        and all(
            is_symmetric_with_unit_sums(rows) and all(min(row.values()) > 0 for row in rows) for rows in early
        )
        and not any(None in step for step in steps)
        and (on_points or all(_lifts_to_swaps(each, most) for s in schedule.steps for _, each in s.outcomes))
    )
    if not fits or (schedule.order == "fair" and moving_links(steps)):
        return None
    # With nothing to draw, the period is one step, which is quicker to follow.
    return steps if any(step[1:] for step in steps) else [[[each for step in steps for each in step[0]]]]


def is_symmetric_with_unit_sums(rows: list[dict[int, Fraction]]) -> bool:
    mirrored = all(rows[y].get(x) == entry for x, row in enumerate(rows) for y, entry in row.items())
    return mirrored and all(sum(row.values()) == 1 for row in rows)


def _lifts_to_swaps(step: Step, most: int) -> bool:
    """A matrix permutes, or its lift has e and each link's swap; and so after any `most` failures."""
    if not step.matrix or all(len(row) == 1 for row in step.matrix):
        return True
    above = {(x, y): entry for x, row in enumerate(step.matrix) for y, entry in row.items() if x < y}
    lifted = {key(g) for g, _ in step.factors[0]} if len(step.factors) == 1 else set()
    # Entries that are left with a sum of exactly 1 would be lifted to swaps alone.
    excess = sum(above.values()) - 1
    keeps_e = key({}) in lifted and (excess < 0 or excess > most * max(above.values()))
    return keeps_e and all(key({x: y, y: x}) in lifted for x, y in above)


def _of(step: Step, box: Box, aperiodic: bool, on_points: bool) -> list[tuple[Link, bool]] | None:
    found, fits = [], not step.unknown and (not step.matrix or is_symmetric_with_unit_sums(step.matrix))
    for x, row in enumerate(step.matrix or []):
        averages = aperiodic or row.get(x, 0) > 0
        fits &= all(entry > 0 for y, entry in row.items() if y != x) and (averages or len(row) == 1)
        found += [((x, y), averages) for y in row if x < y]
    for factor in [] if step.matrix else step.factors:
        holds_still = any(not g for g, _ in factor)
        averages = aperiodic or holds_still
        # A flow jumps by the product of a step's factors, in which an outright swap does not average.
        fits &= holds_still or not aperiodic or len(step.factors) == 1
        for g, weight in factor:
            fits &= box[weight].steady and g == inverse(g)
            fits &= (on_points or len(g) <= 2) if averages else len(factor) == 1
            found += [((x, y), averages) for x, y in g.items() if x < y]
    return found if fits else None


def moving_links(steps: Exchanges) -> set[Link]:
    return {link for step in steps for outcome in step for link, averages in outcome if not averages}


def meetings(steps: Exchanges, failed: Set[Link]) -> tuple[list[tuple[Link, Link]], list[Perm]]:
    """Each averaging's link, and the swap that it adds to the mixing subgroup; and what normalises that."""
    found, movers = [], []
    frame: Perm = {}
    for step in steps:
        products: list[Perm] = []
        for outcome in step:
            own: Perm = {}
            for (x, y), averages in outcome:
                if (x, y) not in failed:
                    a, b = own.get(x, x), own.get(y, y)
                    if averages:
                        found.append(((x, y), (frame.get(a, a), frame.get(b, b))))
                    else:
                        own[x], own[y] = b, a
            products.append(own)
        for other in products[1:]:
            movers.append(conjugate(times(inverse(products[0]), other), frame))
        if products[0]:
            frame.update({x: frame.get(y, y) for x, y in products[0].items()})
    return found, [*filter(None, movers), frame]


def joining_links(steps: Exchanges, failed: Set[Link], orbits: list[list[int]]) -> set[Link] | None:
    """Links that, with the outright swaps, average each orbit; None if all that are left do not."""
    found, movers = meetings(steps, failed)
    block_of = [[point] for point in range(sum(map(len, orbits)))]
    needed, joins = set(), len(block_of) - len(orbits)
    for link, pair in found:
        queue = [pair]
        for x, y in queue:
            if block_of[x] is not block_of[y]:
                small, large = block_of[x], block_of[y]
                if len(small) > len(large):
                    small, large = large, small
                large += small
                for point in small:
                    block_of[point] = large
                needed.add(link)
                joins -= 1
                for g in movers:
                    queue.append((g.get(x, x), g.get(y, y)))
    return None if joins else needed


def is_firm(orbits: list[list[int]], edges: list[Link], losses: int, work: Allowance) -> bool:
    """Whether no `losses` edges split an orbit: each point has more disjoint paths to those before it."""
    spare: dict[int, dict[int, int]] = {point: {} for orbit in orbits for point in orbit}
    for x, y in edges:
        spare[x][y] = spare[y][x] = spare[x].get(y, 0) + 1
    for orbit in orbits:
        before: set[int] = set()
        # Scattered, so that the paths are short.
        for start in sorted(orbit, key=lambda point: point * 2654435761 % 2**32):
            sent: dict[Link, int] = {}
            for _ in range(losses + 1 if before else 0):
                parent, queue = {start: start}, [start]
                for x in queue:
                    if x in before:
                        break
                    work.spend(3 * len(spare[x]))
                    fresh = [
                        y for y, room in spare[x].items() if y not in parent and sent.get((x, y), 0) < room
                    ]
                    parent.update(dict.fromkeys(fresh, x))
                    queue += fresh
                else:
                    return False
                while x != start:
                    x, y = parent[x], x
                    sent[x, y], sent[y, x] = sent.get((x, y), 0) + 1, sent.get((y, x), 0) - 1
            before.add(start)
    return True
