"""One pass as a product of independent draws, and the proofs that it is uniform."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from typing import Any

from ..audit import Allowance
from ..model import Factor, Schedule, Step
from ..permutations import Perm, conjugate, cycles_of, inverse, is_odd, key, times
from ..reading import array, integer, record, require

# A factor, or None where the schedule leaves the weights open.
Draws = list[Factor | None]


def draws_of(schedule: Schedule, skipped: list[int], work: Allowance) -> Draws:
    """The prefix and the period, in time order. Nothing is assumed of the `skipped` steps."""
    draws: Draws = []
    left_out = {integer(number) for number in array(skipped)}
    for number, step in enumerate(schedule.prefix + schedule.steps):
        if step.unknown or number in left_out:
            draws.append(None)
        elif step.choices:
            draws.append(_mean(step, work))
        else:
            draws += [f if all(isinstance(w, Fraction) for _, w in f) else None for f in step.factors]
    return draws


def _mean(step: Step, work: Allowance) -> Factor:
    paths: Factor = []
    for chance, choice in step.choices:
        mine: Factor = [({}, chance)]
        for factor in choice.factors:
            work.spend(len(factor) * sum(len(g) + 30 for g, _ in mine))
            mine = _merged([(times(h, g), v * w) for h, v in factor for g, w in mine])
        paths += mine
    return sorted(_merged(paths), key=lambda term: cycles_of(term[0]))


def _merged(terms: Factor) -> Factor:
    sums: dict[Any, Fraction] = defaultdict(Fraction)
    for element, weight in terms:
        sums[key(element)] += weight
    return [(dict(pairs), weight) for pairs, weight in sums.items()]


def centred(draws: Draws) -> Draws:
    """Each `s` becomes `A^-1 r^-1 s A`: `r` is its draw's first element, `A` the product of earlier ones."""
    result: Draws = []
    offset: Perm = {}
    for draw in draws:
        first = draw[0][0] if draw else {}
        undo = inverse(first)
        result.append(draw and [(conjugate(times(undo, g), offset), weight) for g, weight in draw])
        offset.update({x: offset.get(y, y) for x, y in first.items()})
    return result


def places(points: list[int], draws: list[Factor], work: Allowance) -> dict[tuple[int, ...], Fraction]:
    """The law of where the points go, when the draws move them in the order listed."""
    law, denominator = {tuple(points): 1}, 1
    for draw in draws:
        scale = math.lcm(*(weight.denominator for _, weight in draw))
        shares = [weight.numerator * scale // weight.denominator for _, weight in draw]
        moving = defaultdict(set)
        for index, (element, _) in enumerate(draw):
            for point in element:
                moving[point].add(index)
        before, law = law, defaultdict(int)
        for place, chance in before.items():
            active = set().union(*(moving[point] for point in place))
            work.spend((len(active) + 1) * (len(place) + 4 + chance.bit_length() // 1000))
            for index in active:
                law[tuple(map(draw[index][0].get, place, place))] += chance * shares[index]
            if idle := scale - sum(shares[index] for index in active):
                law[place] += chance * idle
        denominator *= scale
    return {place: Fraction(chance, denominator) for place, chance in law.items()}


def check_chain(draws: Draws, order: int, hint: Any, work: Allowance) -> None:
    """No element is likelier than the product, over the blocks, of their new points' likeliest places."""
    hint = record(hint, ("start", "cuts"))
    draws, seen, bound = centred(draws), set[int](), Fraction(1)
    low = high = integer(hint["start"], 0, len(draws) + 1)
    for cut in array(hint["cuts"]):
        earlier = integer(cut, 0, len(draws) + 1) < low
        span = draws[cut:low][::-1] if earlier else draws[high:cut]
        require(span and None not in span, "a block of the chain is empty, or not known")
        block = [[(g if earlier else inverse(g), w) for g, w in draw] for draw in filter(None, span)]
        fresh = {point for draw in block for g, _ in draw for point in g} - seen
        bound *= max(places(sorted(fresh), block, work).values())
        seen |= fresh
        low, high = min(low, cut), max(high, cut)
    require(bound * order == 1, "the chain does not prove the pass uniform")


def check_coin(draws: Draws, order: int, hint: Any, work: Allowance) -> None:
    """A run of even draws is uniform on the even half of the group, and one draw is odd half of the time."""
    hint = record(hint, ("chain", "coin"))
    odd = [draw and sum(weight for g, weight in draw if is_odd(g)) for draw in centred(draws)]
    require(odd[integer(hint["coin"], 0, len(draws))] == Fraction(1, 2), "the coin is not fair")
    check_chain(draws, order // 2, hint["chain"], work)
    ends = [hint["chain"]["start"], *hint["chain"]["cuts"]]
    require(all(share == 0 for share in odd[min(ends) : max(ends)]), "a draw of the chain may be odd")


def check_stars(draws: Draws, order: int, hint: Any) -> None:
    """A run holds Fisher-Yates's steps and nothing else. They commute, so their order does not matter."""
    hint, supports = record(hint, ("start", "end")), set()
    for draw in centred(draws)[integer(hint["start"]) : integer(hint["end"])]:
        require(len({weight for _, weight in draw or []}) == 1, "a draw is not uniform")
        supports.add(frozenset(key(g) for g, _ in draw or [] if g))
    inner: set[int] = set()
    for swaps in sorted(filter(None, supports), key=len):
        points = {x for swap in swaps for x, _ in swap}
        inner = inner or {min(points)}
        centre = min(points - inner, default=-1)
        require(swaps == {key({x: centre, centre: x}) for x in inner}, "the draws are not nested stars")
        inner.add(centre)
    require(math.factorial(len(inner)) == order, "the stars cover too little")


def check_abelian(draws: Draws, schedule: Schedule, hint: Any, work: Allowance) -> None:
    """In an abelian group, the uniform laws on some subgroups multiply to the uniform law on their span."""
    group, hint, draws = schedule.group, record(hint, ("draws", "subgroup")), centred(draws)
    for g, h in combinations(group.generators, 2):
        work.spend(len(g) + len(h))
        require(times(g, h) == times(h, g), "the group is not abelian")
    seeds: list[Perm] = []
    for index in array(hint["draws"]):
        draw = draws[integer(index, 0, len(draws))] or []
        work.spend(len(draw) * sum(len(g) + 4 for g, _ in draw))
        products = {key(times(g, h)) for g, _ in draw for h, _ in draw}
        require(len({w for _, w in draw}) == 1, "a draw is not uniform")
        require(products == {key(g) for g, _ in draw}, "a draw's elements are not a subgroup")
        seeds += [g for g, _ in draw]
    require(group.subgroup(seeds, [], hint["subgroup"]).order == group.order, "the draws span too little")
