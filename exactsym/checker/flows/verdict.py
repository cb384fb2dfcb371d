"""Continuous time. The flow converges exactly as the group that the steps' supports generate allows."""

import copy
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..families.box import Box
from ..model import Factor, Schedule, Step, matrix_of
from ..periodic import check_mixing_subgroup, check_outsider, differences
from ..permutations import Perm, cycles_of, key, times, without_repeats
from ..reading import array, boolean, rational, record, require
from ..symmetry import check_symmetry
from .rates import check_flow_rates


def check(audit: Audit, schedule: Schedule) -> None:
    check_answers(audit, schedule)
    if not schedule.intervals and all(step.factors for step in schedule.steps):
        audit.figures(["laplacian"], lambda work: _check_laplacians(audit, schedule, work))
        if schedule.order == "cyclic":
            check_flow_rates(audit, schedule)


def check_answers(audit: Audit, schedule: Schedule) -> None:
    box = Box(audit, schedule)
    if audit.stated("proof.mixing_subgroup") is None:
        return
    steps = [outcome.factors for step in schedule.steps for _, outcome in step.outcomes]
    sure = _generators([[(g, w) for g, w in factor if box[w].steady] for factor in step] for step in steps)
    subgroup = schedule.group.subgroup(sure, [], audit.take("proof.mixing_subgroup"))
    if schedule.intervals and subgroup.order != schedule.group.order:
        # Some constant choice must do no better than the terms that every choice has.
        worst = {name: rational(x) for name, x in record(audit.take("proof.worst"), box.grid).items()}
        require(all(x in box.grid[name] for name, x in worst.items()), "proof.worst is not on the grid")
        there = _generators([box.at(factor, worst) for factor in step] for step in steps)
        require(set(map(key, there)) <= set(map(key, sure)), "proof.worst is not the worst choice")
    audit.take("proof.worst")
    if check_mixing_subgroup(audit, schedule, subgroup):
        element = check_outsider(audit, schedule, subgroup)
        confined = not schedule.prefix and not any(step.unknown for step in schedule.steps)
        if not (confined and schedule.intervals):
            audit.confirm("witness.never_reached", confined)
        elif boolean(audit.take("witness.never_reached")):
            _require_out_of_reach(schedule, box, sure, element)
    # The prefix's map is invertible, so every state can be the one at its end.
    after_prefix = copy.copy(schedule)
    after_prefix.prefix = []
    check_symmetry(audit, after_prefix, subgroup)


def _require_out_of_reach(schedule: Schedule, box: Box, sure: list[Perm], element: Perm) -> None:
    """The element lies outside what `sure` generates. It must do so at any values of the intervals."""
    steps = (outcome.factors for step in schedule.steps for _, outcome in step.outcomes)
    possible = _generators([[(g, w) for g, w in f if not box[w].always_zero] for f in step] for step in steps)
    if not set(map(key, possible)) <= set(map(key, sure)):
        reach = schedule.group.subgroup(possible, [], {"program": [], "chain": True, "pair": None})
        require(reach.excludes(element), "the witness may be reached")


def _generators(steps: Iterable[list[Factor]]) -> list[Perm]:
    """A step's support, the product of its factors' supports, generates the same group as these."""
    found: list[Perm] = []
    for factors in filter(all, steps):
        seeds, product = differences(factors)
        found += [element for element, _ in factors[0]] if len(factors) == 1 else [*seeds, product]
    return without_repeats(found)


def _check_laplacians(audit: Audit, schedule: Schedule, work: Allowance) -> None:
    size, stated = schedule.group.degree, array(audit.stated("laplacian"), len(schedule.steps))
    for step, form in zip(schedule.steps, stated, strict=True):
        if record(form, ("lift", "matrix"))["lift"] is not None:
            _check_lifted(schedule, step, form["lift"], work)
        if form["matrix"] is not None:
            work.spend(20 * size * (size + sum(len(g) for factor in step.factors for g, _ in factor)))
            rows = enumerate(matrix_of(step.factors, size))
            wanted = [[(x == y) - row.get(y, 0) for y in range(size)] for x, row in rows]
            given = [list(map(rational, array(row))) for row in array(form["matrix"])]
            require(given == wanted, "the matrix of a Laplacian is wrong")


def _check_lifted(schedule: Schedule, step: Step, stated: Any, work: Allowance) -> None:
    row = {key({}): Fraction(-1)}
    for factor in step.factors:
        work.spend(len(row) * sum(50 + len(element) for element, _ in factor))
        before, row = row, {}
        for element, weight in factor:
            for earlier, share in before.items():
                product = key(times(element, dict(earlier)))
                row[product] = row.get(product, 0) + weight * share
    row[key({})] = row.get(key({}), 0) + Fraction(1)
    elements = sorted((dict(moves) for moves in row if row[moves]), key=cycles_of)
    for element, (name, entry) in zip(elements, map(array, array(stated, len(elements))), strict=True):
        right = schedule.group.is_named(element, name) and rational(entry) == row[key(element)]
        require(right, "an entry of a Laplacian is wrong")
