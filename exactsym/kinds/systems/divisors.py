"""The least weight that a node of push-sum ever divides by."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import fmpz

from exactsym.core import budgets
from exactsym.core.json_data import JsonObject
from exactsym.engines.rates.updates import Update, terms_in
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, from_flint
from exactsym.kinds.systems.model import Model

# For each row: its node, its entries as integers, and their denominator.
_Whole = list[tuple[int, list[tuple[int, int]], int]]
_WIDTH = 10**12
# What the calls of one step cost, in terms. On a few nodes that is most of the work.
_CALLS = 20


def least_divisor(model: Model, growth: Any, limit: list[Any]) -> tuple[Enclosure, JsonObject]:
    """Of the schedule with each period divided by `growth`, whose divisors tend to `limit`.

    They are followed in fixed point, from both sides. Once they are above `c` times the limit, they stay so.
    """
    last = {node: model.cycle[-1].get(node, [(node, 1)]) for node in range(model.size)}
    scaled = {node: [(column, x / growth) for column, x in row] for node, row in last.items()}
    lead, cycle = list(map(_whole, model.lead)), list(map(_whole, [*model.cycle[:-1], scaled]))
    bits = 96 + max(int(x.q).bit_length() - int(x.p).bit_length() for x in limit)
    unit = 1 << bits
    # The upper ends are held as their negatives, so that rounding down serves both.
    low, high = [unit] * model.size, [-unit] * model.size
    ceiling = [int((x * unit).ceil()) for x in limit]
    late_low = _run(cycle, [int((x * unit).floor()) for x in limit], 1)
    late_high = _run(cycle, [-x for x in ceiling], -1)
    least, most = _run(lead, low, 1), min(late_high, _run(lead, high, -1))
    cost = (terms_in(model.cycle) + 3 * model.size) * (1 + bits // 400) + _CALLS * (1 + len(cycle))
    periods = 0
    while True:
        floor = min(least, *(late_low * x // y for x, y in zip(low, ceiling, strict=True)))
        if (most - floor) * _WIDTH <= most or periods * cost > budgets.DIVISORS.operations:
            break
        least, most, periods = min(least, _run(cycle, low, 1)), min(most, _run(cycle, high, -1)), periods + 1
    hints: JsonObject = {
        "bits": bits,
        "periods": periods,
        "limit": [exact_text(from_flint(x)) for x in limit],
    }
    return Enclosure(Fraction(floor, unit), Fraction(most, unit)), hints


def _whole(update: Update) -> _Whole:
    rows = []
    for node, row in update.items():
        scale = reduce(fmpz.lcm, (x.q for _, x in row))
        rows.append((node, [(column, int((x * scale).p)) for column, x in row], int(scale)))
    return rows


def _run(steps: Iterable[_Whole], state: list[int], sign: int) -> int:
    """Advances the state, and returns the least of `sign` times any entry on the way, the start included."""
    least = min(sign * x for x in state)
    for step in steps:
        values = [sum(state[column] * count for column, count in row) // scale for _, row, scale in step]
        for (node, _, _), value in zip(step, values, strict=True):
            state[node], least = value, min(least, sign * value)
    return least
