"""The claim `uniform`: after the prefix and one period, every element has the same chance."""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..convolution import Listed, convolution_cost
from ..model import Factor, Schedule
from ..permutations import is_odd
from ..reading import array, boolean, integer, rational, record, require
from .one_pass import centred, check_abelian, check_chain, check_coin, check_stars, draws_of, places

_FIGURES = ["uniform.total_variation", "uniform.most_likely", "uniform.least_likely"]


def check(audit: Audit, schedule: Schedule) -> None:
    require(schedule.kind not in ("matrix", "continuous") and schedule.order == "cyclic", "there is no pass")
    audit.confirm("uniform.steps", len(schedule.prefix) + len(schedule.steps))
    if audit.stated("uniform.holds") is None:
        audit.answer("uniform", "uniform.holds", None)
        return
    holds, method = boolean(audit.stated("uniform.holds")), audit.take("uniform.method")
    hint = audit.take("proof.uniform.hint")
    draws = draws_of(schedule, audit.take("proof.uniform.skipped"), audit.work)
    known = [draw for draw in draws if draw]
    witnessed = audit.answer("uniform", "uniform.holds", holds)
    if holds and method == "chain":
        check_chain(draws, schedule.group.order, hint, audit.work)
    elif holds and method == "coin":
        check_coin(draws, schedule.group.order, hint, audit.work)
    elif holds and method == "stars":
        check_stars(draws, schedule.group.order, hint)
    elif holds and method == "abelian":
        check_abelian(draws, schedule, hint, audit.work)
    else:
        require(len(known) == len(draws), "this proof needs the weights of every step")
        evidence = _Evidence(audit, schedule, known, witnessed)
        require(method in evidence.METHODS and (method == "listing" or not holds), "uniform.method is wrong")
        require(getattr(evidence, method)(hint) is not holds, "uniform.holds is not proven")
        if witnessed:
            audit.witness(method)
        if not holds:
            audit.figures(_FIGURES, evidence.check_figures)
    if holds:
        audit.confirm("uniform.total_variation", "0")


def _product(numbers: Iterable[Any]) -> Any:
    return math.prod(number**count for number, count in Counter(numbers).items())


class _Evidence:
    """Each of the `METHODS` says whether it refutes the claim. Only `listing` proves it by saying no."""

    METHODS = ("counting", "divisibility", "parity", "heavy", "coset", "marginal", "listing")

    def __init__(self, audit: Audit, schedule: Schedule, draws: list[Factor], witnessed: bool) -> None:
        self.audit, self.group, self.draws, self.witnessed = audit, schedule.group, draws, witnessed
        self._law: tuple[Listed, list[int], int] | None = None

    def _fact(self, name: str, value: Fraction | int) -> None:
        if self.witnessed:
            require(rational(self.audit.take(f"witness.{name}")) == value, f"witness.{name} is wrong")

    def _words(self, name: str, value: Any) -> None:
        if self.witnessed:
            self.audit.confirm(f"witness.{name}", value)

    def counting(self, hint: Any) -> bool:
        outcomes: int = _product(map(len, self.draws))
        self._fact("outcomes", outcomes)
        return outcomes < self.group.order

    def divisibility(self, hint: Any) -> bool:
        denominator = _product(math.lcm(*(w.denominator for _, w in draw)) for draw in self.draws)
        missing = self.group.order // math.gcd(self.group.order, denominator)
        self._words("prime", next((p for p in range(2, self.group.degree + 1) if missing % p == 0), None))
        return missing > 1

    def parity(self, hint: Any) -> bool:
        mean_sign = _product(sum(-w if is_odd(g) else w for g, w in draw) for draw in self.draws)
        self._fact("even", Fraction(1 + mean_sign, 2))
        return mean_sign != 0 and any(map(is_odd, self.group.generators))

    def heavy(self, hint: Any) -> bool:
        chance: Fraction = _product(max(w for _, w in draw) for draw in self.draws)
        self._fact("chance", chance)
        return chance * self.group.order > 1

    def coset(self, hint: Any) -> bool:
        hint = record(hint, ("subgroup", "outsider"))
        seeds = [g for draw in centred(list(self.draws)) for g, _ in draw or []]
        outsider = self.group.element(hint["outsider"])
        if self.witnessed:
            require(
                self.group.is_named(outsider, self.audit.take("witness.element")), "witness.element is wrong"
            )
        return self.group.subgroup(seeds, [], hint["subgroup"]).excludes(outsider)

    def marginal(self, hint: Any) -> bool:
        hint, points = record(hint, ("positions", "cards")), {}
        for name in hint:
            points[name] = [integer(point, 0, self.group.degree) for point in array(hint[name])]
            self._words(name, [self.group.labels[point] for point in points[name]])
        chance = places(points["positions"], self.draws[::-1], self.audit.work)[tuple(points["cards"])]
        self._fact("chance", chance)
        orbit = [tuple(points["positions"])]
        seen = set(orbit)
        for place in orbit:
            self.audit.work.spend(len(self.group.generators) * (len(place) + 4))
            fresh = {tuple(map(g.get, place, place)) for g in self.group.generators} - seen
            seen |= fresh
            orbit += fresh
        return chance * len(orbit) != 1

    def listing(self, hint: Any) -> bool:
        _, numerators, denominator = self._listed(self.audit.work)
        self._fact("min", Fraction(min(numerators), denominator))
        self._fact("max", Fraction(max(numerators), denominator))
        return min(numerators) != max(numerators)

    def _listed(self, work: Allowance) -> tuple[Listed, list[int], int]:
        if self._law is None:
            work.spend(convolution_cost(self.group.order, self.draws))
            listed = Listed(self.group, work)
            self._law = (listed, *listed.convolve(listed.at_identity, self.draws))
        return self._law

    def check_figures(self, work: Allowance) -> None:
        (listed, numerators, denominator), order = self._listed(work), self.group.order
        distance = Fraction(sum(abs(x * order - denominator) for x in numerators), 2 * order * denominator)
        require(rational(self.audit.take(_FIGURES[0])) == distance, f"{_FIGURES[0]} is wrong")
        for path, extreme in zip(_FIGURES[1:], (max(numerators), min(numerators)), strict=True):
            stated = record(self.audit.take(path), ("element", "cycles", "deck", "chance"))
            element = self.group.element(stated["cycles"])
            # The entry of the table that is 0, the identity, stands at the element's own position.
            require(numerators[listed.table(element).index(0)] == extreme, f"{path} is not an extreme")
            require(rational(stated["chance"]) == Fraction(extreme, denominator), f"{path}.chance is wrong")
            require(self.group.is_named(element, stated["element"]), f"{path}.element is misspelt")
            deck = [self.group.labels[element.get(x, x)] for x in range(self.group.degree)]
            self.audit.confirm(f"{path}.deck", deck)
