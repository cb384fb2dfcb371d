"""A law on n! orders as n - 1 independent swaps, where it is one. That is far quicker to certify."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from exactsym.exact.rationals import common_denominator
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.shuffle_code.law import Order
from exactsym.schedules.steps import Factor


def as_swaps(law: Mapping[Order, Fraction], cards: int) -> list[Factor] | None:
    """Down the deck or up it, each position takes its final card by one swap."""
    scale = common_denominator(law.values())
    counts = [chance.numerator * (scale // chance.denominator) for chance in law.values()]
    for positions in range(cards - 1), range(cards - 1, 0, -1):
        choices = [_partners(order, positions) for order in law]
        margins = [Counter[int]() for _ in positions]
        for partners, count in zip(choices, counts, strict=True):
            for margin, partner in zip(margins, partners, strict=True):
                margin[partner] += count
        # The chances sum to 1, so if each is the product of its margins, no other order has any.
        whole = scale ** len(positions)
        products = (math.prod(map(Counter.__getitem__, margins, partners)) for partners in choices)
        if all(product * scale == count * whole for product, count in zip(products, counts, strict=True)):
            return [
                Factor.of(
                    (IDENTITY if j == i else Perm.swap(i, j), Fraction(x, scale)) for j, x in margin.items()
                )
                for i, margin in zip(positions, margins, strict=True)
            ]
    return None


def _partners(order: Order, positions: Sequence[int]) -> list[int]:
    """The one sequence of swaps that gives this order."""
    deck, partners = list(range(len(order))), []
    for i in positions:
        j = deck.index(order[i])
        deck[i], deck[j] = deck[j], deck[i]
        partners.append(j)
    return partners
