"""Proofs that a pass is uniform, with no listing. docs/proofs/shuffles.md shows why they hold."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, groupby

from exactsym.analyses.uniform.one_pass import Draw, Finding, Law, OnePass
from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.json_data import JsonObject
from exactsym.core.resources import effort
from exactsym.groups.perm import Perm

# The outcomes that one block may have, in the slower second search.
WIDE_BLOCK = 50_000
EARLIER, LATER = -1, 1


def by_chain(one_pass: OnePass) -> Finding | None:
    """A run of draws grows block by block, and each block places its new points evenly.

    Any Fisher-Yates shuffle is such a run, and so is a product of a stabiliser chain's transversals.
    """
    budget = one_pass.budget(budgets.UNIFORM_PROOF.operations)
    chain = _chain(one_pass, 0, len(one_pass.factors), one_pass.group.order, budget)
    return None if chain is None else Finding(True, "chain", hint=chain)


def by_coin(one_pass: OnePass) -> Finding | None:
    """A run is uniform on the even elements, by a chain, and some other draw is odd half of the time."""
    draws, budget = one_pass.centred, one_pass.budget(budgets.UNIFORM_PROOF.operations)
    odd = [None if draw is None else sum(w for g, w in draw.terms if g.is_odd) for draw in draws]
    coin = next((k for k, draw in enumerate(draws) if draw and draw.total / Fraction(2) == odd[k]), None)
    if coin is None:
        return None
    runs = [list(run) for even, run in groupby(range(len(draws)), lambda k: odd[k] == 0) if even]
    for run in sorted(runs, key=len, reverse=True):
        if chain := _chain(one_pass, run[0], run[-1] + 1, one_pass.group.order // 2, budget):
            return Finding(True, "coin", hint={"chain": chain, "coin": coin})
    return None


def _chain(one_pass: OnePass, first: int, end: int, outcomes: int, budget: Budget) -> JsonObject | None:
    """The hint for a chain with so many outcomes, among the draws from `first` up to `end`."""
    draws = one_pass.centred[first:end]
    narrow = max([one_pass.group.degree, *(len(draw.terms) for draw in one_pass.draws)])
    for start, sides, most in _attempts(len(draws), narrow):
        if (cuts := _grow(draws, start, sides, outcomes, most, budget)) is not None:
            return {"start": first + start, "cuts": [first + cut for cut in cuts]}
    return None


def _attempts(count: int, narrow: int) -> Iterator[tuple[int, tuple[int, ...], int]]:
    """Where the run starts, the ways that it may grow, and the outcomes that a block may have."""
    from_an_end = [(count, (EARLIER,)), (0, (LATER,))]
    yield from ((start, sides, narrow) for start, sides in from_an_end)
    for start in range(1, count):
        yield from ((start, sides, narrow) for sides in ((EARLIER,), (LATER,), (EARLIER, LATER)))
    yield from ((start, sides, WIDE_BLOCK * effort()) for start, sides in from_an_end)


def _grow(
    draws: Sequence[Draw | None], start: int, sides: tuple[int, ...], order: int, most: int, budget: Budget
) -> list[int] | None:
    """The run's new end after each block, if the blocks' outcomes multiply to `order`."""
    ends, cuts, outcomes = {EARLIER: start, LATER: start}, [], 1
    moved: set[int] = set()

    def next_draw(side: int) -> Draw | None:
        index = ends[side] - (side == EARLIER)
        return draws[index] if 0 <= index < len(draws) else None

    def new_points(draw: Draw) -> set[int]:
        budget.spend(len(draw.movers) // 8 + 5)
        return draw.movers.keys() - moved

    while outcomes < order:
        options = [(new_points(each), side) for side in sides if (each := next_draw(side))]
        if not options:
            return None
        points, side = min(options, key=lambda option: len(option[0]))
        moved |= points
        law: Law = {tuple(points): 1}
        while (draw := next_draw(side)) and not new_points(draw):
            pushed = (draw if side == EARLIER else draw.inverse).push(law, budget, most)
            if pushed is None:
                return None
            law = pushed
            ends[side] += side
            if outcomes * len(law) == order and _is_even(law):
                break
        if not _is_even(law):
            return None
        outcomes *= len(law)
        cuts.append(ends[side])
    return cuts


def _is_even(law: Law) -> bool:
    return len(set(law.values())) == 1


def by_stars(one_pass: OnePass) -> Finding | None:
    """The steps of Fisher-Yates commute (they are Jucys-Murphy elements), so any order of them will do."""
    start = 0
    for are_stars, grouped in groupby(one_pass.centred, key=_is_star):
        run = list(grouped)
        if are_stars and _nested([draw for draw in run if draw and draw.movers], one_pass.group.order):
            return Finding(True, "stars", hint={"start": start, "end": start + len(run)})
        start += len(run)
    return None


def _is_star(draw: Draw | None) -> bool:
    """Whether the draw swaps one point with one of some others, or with none, all with equal chance."""
    if draw is None or len({weight for _, weight in draw.terms}) > 1:
        return False
    swaps = len(draw.terms) - 1
    shared = not swaps or max(map(len, draw.movers.values())) == swaps
    return shared and all(len(element.moves) <= 2 for element, _ in draw.terms)


def _nested(stars: list[Draw], order: int) -> bool:
    """Whether each star's centre is the one point that it adds to the star before."""
    by_size: dict[int, Draw] = {}
    for star in stars:
        if by_size.setdefault(len(star.terms), star).movers.keys() != star.movers.keys():
            return False
    if sorted(by_size) != list(range(2, len(by_size) + 2)) or math.prod(by_size) != order:
        return False
    return all(
        {point for point, swaps in star.movers.items() if len(swaps) == 1} == set(by_size[size - 1].movers)
        for star in stars
        if (size := len(star.terms)) > 2
    )


def by_subgroups(one_pass: OnePass) -> Finding | None:
    """In an abelian group, draws that are uniform on subgroups are uniform on all that those generate."""
    group, budget = one_pass.group, one_pass.budget(budgets.UNIFORM_PROOF.operations)

    def times(first: Perm, second: Perm) -> Perm:
        budget.spend(len(first.moves) + len(second.moves) + 4)
        return first * second

    def is_subgroup(draw: Draw) -> bool:
        members = dict(draw.terms)
        even = len(set(members.values())) == 1
        return even and all(times(g, h) in members for g in members for h in members)

    if any(times(g, h) != times(h, g) for g, h in combinations(group.generators, 2)):
        return None
    chosen = {index: draw for index, draw in enumerate(one_pass.centred) if draw and is_subgroup(draw)}
    subgroup = group.subgroup([g for draw in chosen.values() for g, _ in draw.terms], ())
    if subgroup.order != group.order:
        return None
    return Finding(True, "abelian", hint={"draws": list(chosen), "subgroup": subgroup.hint()})
