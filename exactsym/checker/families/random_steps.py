"""Independent random steps: the answers of any family, then the mean-square rate and what follows from it."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from ..audit import Allowance, Audit
from ..convolution import denominator_of
from ..linear import counts_of, dense
from ..model import Factor, Schedule, Step
from ..permutations import Perm, key, orbits, times
from ..rates.ball_matrices import at_most, power_at_least, power_at_most, power_between
from ..rates.sparse_spectra import check_sparse_radius
from ..rates.spectra import check_radius, stated_radius
from ..reading import array, enclosure, integer, rational, require
from . import fair
from .family import elements_of

Rows = dict[int, dict[int, Fraction]]

_FEW_TERMS = 8


def check(audit: Audit, schedule: Schedule) -> None:
    fair.check(audit, schedule)
    if audit.answers.get("symmetrizes"):
        paths = ["action.mean_square_rate", "action.steps_to_tolerance"]
        hints = ["proof.mean_square", "proof.longer_mean_square"]
        audit.figures(paths + hints, lambda work: _check_mean_square(audit, schedule, work))


def _check_mean_square(audit: Audit, schedule: Schedule, work: Allowance) -> None:
    group, period = schedule.group, len(schedule.steps)
    size, on_basis = _permuted_basis(schedule, work)
    blocks = orbits(size, map(on_basis, group.generators))
    *earlier, last = schedule.steps
    if all(len(each.factors) == 1 and len(each.factors[0]) <= _FEW_TERMS for _, each in last.outcomes):
        matrix = _mean_of_one_factor(size, last, on_basis, work)
    else:
        matrix, earlier = {point: {point: Fraction(1)} for point in range(size)}, schedule.steps
    _average_over(matrix, earlier, on_basis, work)
    least, most = _top_eigenvalue(matrix, blocks, audit.stated("proof.mean_square"), work)
    low, high = enclosure(audit.stated("action.mean_square_rate"))
    holds = low >= 0 and power_at_most(low, period, least) and power_at_least(high, period, most)
    require(holds, "action.mean_square_rate is wrong")
    if (steps := audit.stated("action.steps_to_tolerance")) is None:
        return
    periods = 1
    if (longer := audit.stated("proof.longer_mean_square")) is not None:
        periods = integer(longer["periods"], 2)
        for _ in range(periods - 1):
            _average_over(matrix, schedule.steps, on_basis, work)
        most = _top_eigenvalue(matrix, blocks, longer["proof"], work)[1]
    # The mean square shrinks by `most` in each round; Markov's inequality does the rest.
    rounds = integer(steps, len(schedule.prefix) + periods * period) - len(schedule.prefix)
    rounds //= periods * period
    tolerance, confidence = (rational(audit.stated(f"request.{x}")) for x in ("tolerance", "confidence"))
    target = tolerance**2 * (1 - confidence)
    if most > target:
        _, above, exponent = power_between(most, rounds, work)
        enough = at_most(above * target.denominator, exponent, target.numerator, 0)
        require(enough, "action.steps_to_tolerance is too small")


def _permuted_basis(schedule: Schedule, work: Allowance) -> tuple[int, Callable[[Perm], Perm]]:
    """The points, the elements or the words that the action permutes, up to copies and a unitary change."""
    group, form, kind = schedule.group, schedule.action, schedule.action["kind"]
    if kind == "permutation":
        return group.degree, lambda g: g
    if kind in ("regular", "fourier") or (kind, group.family) == ("conjugation", "pauli"):
        elements = elements_of(group, work)
        number = {key(element): index for index, element in enumerate(elements)}

        def on_elements(g: Perm) -> Perm:
            work.spend(group.order * (20 + group.degree))
            return {index: number[key(times(x, g))] for index, x in enumerate(elements) if g}

        return group.order, on_elements
    require(
        kind in ("distribution", "quantum") and form.get("picture") != "schrodinger", "it has no such rate"
    )
    letters = form["outcomes"] if kind == "distribution" else form["levels"] ** 2
    size = letters ** min(group.degree, 64)
    work.spend(100 * size * group.degree)

    def on_words(g: Perm) -> Perm:
        work.spend(size * len(g))
        shifts = [(letters**x, letters**y - letters**x) for x, y in g.items()]
        images = (word + sum(word // old % letters * shift for old, shift in shifts) for word in range(size))
        return {word: image for word, image in enumerate(images) if word != image}

    return size, on_words


def _mean_of_one_factor(size: int, step: Step, on_basis: Callable[[Perm], Perm], work: Allowance) -> Rows:
    """`E[W^T W]` in integers. `W^T W` is the sum of each row's outer product with itself."""
    draws = [(chance, each.factors[0]) for chance, each in step.outcomes]
    exact = all(isinstance(weight, Fraction) for _, factor in draws for _, weight in factor)
    require(exact, "interval weights have no mean-square rate")
    scales, common = [denominator_of(factor) for _, factor in draws], 1
    for denominator in {
        chance.denominator * scale**2 for (chance, _), scale in zip(draws, scales, strict=True)
    }:
        work.spend(common.bit_length() * denominator.bit_length() // 10_000)
        common = math.lcm(common, denominator)
    totals = [{x: common} for x in range(size)]
    for (chance, factor), scale in zip(draws, scales, strict=True):
        share = chance.numerator * (common // (chance.denominator * scale**2))
        rows = counts_of([(on_basis(g), weight) for g, weight in factor], scale)
        work.spend(5 * len(rows) * len(factor) ** 2 * (1 + (common.bit_length() // 400) ** 2))
        for point, row in rows.items():
            totals[point][point] -= share * scale**2
            for (x, first), (y, second) in product(row.items(), repeat=2):
                totals[x][y] = totals[x].get(y, 0) + share * first * second
    entry = cache(lambda total: Fraction(total, common))
    return {x: {y: entry(total) for y, total in row.items() if total} for x, row in enumerate(totals)}


def _average_over(matrix: Rows, steps: list[Step], on_basis: Callable[[Perm], Perm], work: Allowance) -> None:
    """`M <- E[W^T M W]`, from the last step back. `W` changes only the rows and columns that it moves."""
    for step in steps[::-1]:
        changes: list[tuple[int, int, Fraction]] = []
        for chance, outcome in step.outcomes:
            factors = [[(on_basis(g), weight) for g, weight in factor] for factor in outcome.factors[::-1]]
            moved = {x for factor in factors for g, _ in factor for x in g}
            half = _left_product({x: matrix[x] for x in moved}, factors, work)
            work.spend(len(moved))
            turned: Rows = {x: {y: e for y, e in half[x].items() if y not in moved} for x in moved}
            corner: Rows = {x: {} for x in moved}
            for x in moved:
                for y in half[x].keys() & moved:
                    corner[y][x] = half[x][y]
            for x, row in _left_product(corner, factors, work).items():
                row = row | turned[x]
                for y in row.keys() | matrix[x].keys():
                    change = chance * (row.get(y, 0) - matrix[x].get(y, 0))
                    changes += [(x, y, change)] if y in moved else [(x, y, change), (y, x, change)]
        for x, y, change in changes:
            matrix[x][y] = matrix[x].get(y, 0) + change


def _left_product(rows: Rows, factors: list[Factor], work: Allowance) -> Rows:
    """Each factor's transpose in turn: the term of `g` takes its share of row x to row g(x)."""
    for factor in factors:
        changed = {x: dict(rows[x]) for g, _ in factor for x in g}
        for g, weight in factor:
            require(isinstance(weight, Fraction), "interval weights have no mean-square rate")
            for x, target in g.items():
                for y, entry in rows[x].items():
                    work.spend(60 + entry.denominator.bit_length() // 8)
                    changed[x][y] -= weight * entry
                    changed[target][y] = changed[target].get(y, 0) + weight * entry
        rows.update(changed)
    return rows


def _top_eigenvalue(
    matrix: Rows, blocks: list[list[int]], proof: Any, work: Allowance
) -> tuple[Fraction, Fraction]:
    """Of the matrix less the group's average. The matrix is symmetric, stochastic and has none below 0."""
    size = len(matrix)
    if proof["method"] == "split":
        links = ({x: y} for x, row in matrix.items() for y, entry in row.items() if entry)
        require(orbits(size, links) != blocks, "the mean square does shrink")
        return Fraction(1), Fraction(1)
    if proof["method"] == "paths":
        gap, tree = rational(proof["gap"]), list(map(array, array(proof["tree"], size - len(blocks))))
        load = {block[0]: 0 for block in blocks}
        for child, parent in tree:
            require(integer(child, 0, size) not in load, "the paths are not a tree")
            load[child] = load[integer(parent)] + 1
        for child, parent in tree[::-1]:
            require(gap * load[child] <= matrix[child].get(parent, 0), "the gap is too wide for the paths")
            load[parent] += load[child]
        require(0 < gap <= 1, "the gap is out of range")
        if "lower" not in proof:
            return Fraction(0), 1 - gap
        check_sparse_radius([matrix[x] for x in range(size)], blocks, proof["lower"], work)
        return stated_radius(proof["lower"])[0], 1 - gap
    if proof["method"] == "sparse":
        check_sparse_radius([matrix[x] for x in range(size)], blocks, proof, work)
        return stated_radius(proof)
    check_radius(dense([matrix[x] for x in range(size)], blocks, work), *stated_radius(proof), proof, work)
    return stated_radius(proof)
