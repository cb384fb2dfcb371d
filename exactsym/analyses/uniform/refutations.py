"""Proofs that a pass is not uniform, with no listing. docs/proofs/shuffles.md shows why they hold."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactsym.analyses.uniform.one_pass import Finding, Law, OnePass
from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import exact_text, readable

PRIME = 2**61 - 1


def _product(numbers: Iterable[int]) -> int:
    return math.prod(number**count for number, count in Counter(numbers).items())


def _denominator(one_pass: OnePass) -> int:
    return _product(draw.total for draw in one_pass.draws)


def by_counting(one_pass: OnePass) -> Finding | None:
    outcomes, order = _product(len(draw.terms) for draw in one_pass.draws), one_pass.group.order
    if outcomes >= order:
        return None
    text = (
        f"The number of ways that one pass can go is {readable(outcomes)}, and the number of orders is "
        f"{readable(order)}, so some orders never occur. Add steps, or give a step more choices."
    )
    return Finding(False, "counting", text, {"outcomes": exact_text(outcomes)})


def by_divisibility(one_pass: OnePass) -> Finding | None:
    order, denominator = one_pass.group.order, _denominator(one_pass)
    missing = order // math.gcd(order, denominator)
    if missing == 1:
        return None
    # No prime in the order of a permutation group exceeds its degree.
    prime = next(p for p in range(2, one_pass.group.degree + 1) if missing % p == 0)
    text = (
        f"The draws of one pass amount to {readable(denominator)} equally likely outcomes, which cannot be "
        f"shared evenly among {readable(order)} orders: a factor of {prime} is missing. Draw each card "
        "evenly from just the places that are left, as Fisher-Yates does."
    )
    return Finding(False, "divisibility", text, {"prime": prime})


def _against(chance: Fraction, fair: Fraction) -> str:
    """The gap is named too, since the two may agree in every digit shown."""
    side = "above" if chance > fair else "below"
    return f"{readable(chance)}, which is {readable(abs(chance - fair))} {side} the fair {readable(fair)}"


def by_parity(one_pass: OnePass) -> Finding | None:
    if not any(generator.is_odd for generator in one_pass.group.generators):
        return None
    lean = _product(sum(-w if g.is_odd else w for g, w in draw.terms) for draw in one_pass.draws)
    if not lean:
        return None
    excess = Fraction(lean, 2 * _denominator(one_pass))
    text = (
        f"The result is an even permutation with chance {_against(excess + Fraction(1, 2), Fraction(1, 2))}. "
        "Some step must be as likely to be odd as even."
    )
    return Finding(False, "parity", text, {"even": exact_text(excess + Fraction(1, 2))})


def by_heaviest_path(one_pass: OnePass) -> Finding | None:
    weight = _product(max(w for _, w in draw.terms) for draw in one_pass.draws)
    denominator, order = _denominator(one_pass), one_pass.group.order
    if weight * order <= denominator:
        return None
    chance = Fraction(weight, denominator)
    text = (
        f"The likeliest choice at every step gives one order a chance of at least "
        f"{_against(chance, Fraction(1, order))}. Even out the weights."
    )
    return Finding(False, "heavy", text, {"chance": exact_text(chance)})


def by_subgroup(one_pass: OnePass) -> Finding | None:
    """Without a prefix, this covers every schedule that fails Assumption 5.1."""
    group = one_pass.group
    seeds = [element for draw in one_pass.centred if draw for element, _ in draw.terms]
    subgroup = group.subgroup(seeds, ())
    outsider = next(filter(subgroup.excludes, group.generators), None)
    if outsider is None:
        return None
    text = (
        f"One pass stays in one coset of a subgroup that lacks {group.spell(outsider)}, so at least half of "
        "the orders never occur. Add a step that may leave that subgroup."
    )
    hint: JsonObject = {"subgroup": subgroup.hint(), "outsider": outsider.to_json()}
    return Finding(False, "coset", text, {"element": group.spell(outsider)}, hint)


def by_one_card(one_pass: OnePass) -> Finding | None:
    position = _uneven_position(one_pass)
    return (
        None
        if position is None
        else _by_marginal(one_pass, (position,), one_pass.budget(budgets.UNIFORM_REFUTATION.operations))
    )


def _uneven_position(one_pass: OnePass) -> int | None:
    """Finds, and does not prove: pass arbitrary values through, and see which misses its orbit's mean."""
    values = random.Random(0).choices(range(2**40), k=one_pass.group.degree)
    sums = [(orbit, sum(values[point] for point in orbit)) for orbit in one_pass.group.orbits]
    for draw in one_pass.draws:
        if draw.total % PRIME == 0:
            return None
        scale, changes = pow(draw.total, -1, PRIME), dict.fromkeys(draw.movers, 0)
        for element, weight in draw.terms:
            for point, source in element.moves.items():
                changes[point] += weight * (values[source] - values[point])
        for point, change in changes.items():
            values[point] = (values[point] + change * scale) % PRIME
    uneven = (x for orbit, total in sums for x in orbit if (values[x] * len(orbit) - total) % PRIME)
    return next(uneven, None)


def by_two_cards(one_pass: OnePass) -> Finding | None:
    """A cut or a butterfly makes each card fair on its own; a pair may still show the bias."""
    last, budget = one_pass.group.degree - 1, one_pass.budget(budgets.UNIFORM_REFUTATION.operations)
    pairs = dict.fromkeys(((0, 1), (last - 1, last), (0, (last + 1) // 2), (0, last))) if last > 1 else ()
    return next(filter(None, (_by_marginal(one_pass, pair, budget) for pair in pairs)), None)


def _by_marginal(one_pass: OnePass, positions: tuple[int, ...], budget: Budget) -> Finding | None:
    """Under the uniform law, the cards in these positions are uniform on the positions' orbit."""
    law: Law = {positions: 1}
    for draw in reversed(one_pass.draws):
        law = draw.push(law, budget, one_pass.group.degree ** len(positions)) or {}
    orbit, denominator = _orbit(one_pass, positions, budget), _denominator(one_pass)
    cards = max(sorted(law), key=law.__getitem__)
    if law[cards] * orbit == denominator:
        return None
    chance, points = Fraction(law[cards], denominator), one_pass.group.points

    def named(noun: str, which: Sequence[int]) -> str:
        return f"{noun}{'s' if len(which) > 1 else ''} {' and '.join(map(points.name, which))}"

    text = (
        f"The chance that one pass leaves {named('card', cards)} in {named('position', positions)} is "
        f"{_against(chance, Fraction(1, orbit))}."
    )
    facts: JsonObject = {
        "positions": list(map(points.label, positions)),
        "cards": list(map(points.label, cards)),
        "chance": exact_text(chance),
    }
    return Finding(False, "marginal", text, facts, {"positions": list(positions), "cards": list(cards)})


def _orbit(one_pass: OnePass, points: tuple[int, ...], budget: Budget) -> int:
    """The number of places that the group can send the points to."""
    found, pending = {points}, [points]
    while pending:
        budget.spend(5 * len(one_pass.group.generators))
        current = pending.pop()
        fresh = {tuple(map(generator, current)) for generator in one_pass.group.generators} - found
        found |= fresh
        pending += fresh
    return len(found)
