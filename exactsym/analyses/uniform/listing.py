"""The law of one pass on a group that can be listed: its distance from uniform, and its extremes."""

from collections.abc import Container
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from exactsym.analyses.uniform.one_pass import Finding, OnePass
from exactsym.core import budgets
from exactsym.core.resources import effort
from exactsym.exact.rationals import exact_text, readable
from exactsym.groups.group import GeneratedGroup, Group
from exactsym.groups.named import NamedGroup
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.results.records import Outcome
from exactsym.results.request import Request
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step

if TYPE_CHECKING:
    from exactsym.engines.convolution.product import Product

# The largest groups that are listed unasked: for the verdict itself, and for a refutation's figures.
VERDICT_ORDER, FIGURES_ORDER = 3_628_800, 40_320
MAX_DECK = 64


class ListedPass:
    """Computes the law at most once, and only if that is cheap or the request is exhaustive."""

    def __init__(self, one_pass: OnePass, request: Request) -> None:
        self._pass, self._group, self._request = one_pass, one_pass.group, request

    def _affordable(self, size: int, largest: int, allowance: budgets.Allowance) -> bool:
        factors = self._pass.known
        terms = sum(len(factor.terms) for factor in factors)
        work = self._group.order * terms * (1 + self._pass.bits // 1500)
        cheap = size <= largest * effort() and work <= allowance.operations
        return self._pass.gap is None and (cheap or self._request.exhaustive)

    @cached_property
    def _law(self) -> "Product":
        from exactsym.engines.convolution.product import product

        averaged = Schedule(self._group, [Step(tuple(self._pass.known))])
        return product(averaged, 0, 1)

    def finding(self) -> Finding | None:
        if not self._affordable(self._group.order, VERDICT_ORDER, budgets.UNIFORM_LISTING):
            return None
        least, most = self._law.min, self._law.max
        text = f"The chances of the orders run from {readable(least)} to {readable(most)}."
        return Finding(least == most, "listing", text, {"min": exact_text(least), "max": exact_text(most)})

    @property
    def has_figures(self) -> bool:
        # These need each element written out, which on many points takes more than its weight does.
        size = self._group.order * (1 + self._group.degree // MAX_DECK)
        return self._affordable(size, FIGURES_ORDER, budgets.UNIFORM_FIGURES)

    def figures(self) -> tuple[Fraction, Outcome, Outcome]:
        """The total variation, and the most and least likely order. No tie depends on the back end."""
        law, group = self._law, self._group
        least = law.element_with(law.min) if law.min else _first_outside(dict(law.entries()), group)
        most = _described(law.element_with(law.max), law.max, group)
        return law.total_variation, most, _described(least, law.min, group)


def _first_outside(reached: Container[Perm], group: Group) -> Perm:
    queue, seen = [IDENTITY], {IDENTITY}
    for element in queue:
        if element not in reached:
            break
        for neighbour in (element * generator for generator in group.generators):
            if neighbour not in seen:
                seen.add(neighbour)
                queue.append(neighbour)
    return element


def _described(element: Perm, chance: Fraction, group: Group) -> Outcome:
    # The points of a matrix group are not cards.
    of_cards = type(group) in (NamedGroup, GeneratedGroup) and group.degree <= MAX_DECK
    return {
        "element": group.spell(element),
        "cycles": element.to_json(),
        "deck": list(map(group.points.label, element.images(group.degree))) if of_cards else None,
        "chance": exact_text(chance),
    }
