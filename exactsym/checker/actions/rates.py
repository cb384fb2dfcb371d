"""A periodic schedule's `rate`, `exact_after` and `steps_to_tolerance`, for the actions beyond consensus."""

import copy
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..groups import Group
from ..model import Schedule, Step, factors_of
from ..permutations import Perm
from ..rates.ball_matrices import Ball, Dense, at_most, power_at_least, power_at_most, power_between
from ..rates.definite import ball_norm_at_most
from ..rates.permutation import check_rates
from ..rates.spectra import check_radius, stated_radius
from ..reading import array, enclosure, integer, rational, record, require
from .action import Action, Block
from .cyclotomics import Rows, identity, product
from .images import Images, mixture, transposed

# An invariant part of the space: the matrix of an element there, and F_G.
Part = tuple[Callable[[Perm], Rows], Rows]


def check_action_rates(audit: Audit, schedule: Schedule, action: Action) -> None:
    if audit.take("proof.as_consensus") is not None:
        # `check_symmetry` settles this answer afterwards, or rejects the certificate.
        audit.answers["symmetrizes"] = audit.stated("action.symmetrizes")
        check_rates(audit, _as_consensus(schedule, action), stuck=False)
        return

    def exact_after(work: Allowance) -> None:
        count = integer(audit.stated("action.exact_after"))
        work.spend(10 * count)
        steps, sooner = [schedule.step_at(time) for time in range(count)], count > 0
        for matrix, average in parts_of(action, work):
            before = _after(identity(len(average)), steps[:-1], matrix, work)
            require(_after(before, steps[-1:], matrix, work) == average, "action.exact_after is too soon")
            sooner &= before == average
        require(not sooner, "action.exact_after is not the least time")

    def rate(work: Allowance) -> None:
        low, high = enclosure(audit.stated("action.rate"))
        # The action is bounded, so the radius is at most 1. Below 1, every state would symmetrize.
        if low <= 1 <= high and audit.stated("action.symmetrizes") is False:
            require(audit.stated("proof.action_rate") is None, "a rate of 1 needs no proof")
            return
        least = most = Fraction(0)
        for error, proof in zip(
            _errors(schedule, action, work), audit.stated("proof.action_rate"), strict=True
        ):
            lo, hi = stated_radius(proof)
            if proof["method"] == "embedded":
                _check_embedded_radius(error, action, proof, work)
            else:
                check_radius(error, lo, hi, proof, work)
                # The rational matrix also has the eigenvalues of the action's other Galois conjugates.
                lo *= action.images is None or action.field.degree <= 2
            least, most = max(least, lo), max(most, hi)
        period = len(schedule.steps)
        holds = low >= 0 and power_at_most(low, period, least) and power_at_least(high, period, most)
        require(holds, "action.rate is wrong")

    def steps_to_tolerance(work: Allowance) -> None:
        count, known = integer(audit.stated("action.steps_to_tolerance")), audit.stated("action.exact_after")
        if known is not None and count >= known:
            if "action.exact_after" in audit.unchecked:
                audit.unchecked.append("action.steps_to_tolerance")
            return
        proof = record(audit.stated("proof.action_steps"), ("bits", "root"))
        periods = integer((count - len(schedule.prefix)) // len(schedule.steps), 1)
        bound, bits = rational(audit.stated("request.tolerance")), integer(proof["bits"], 1, 100_000)
        bound /= _growth(action.images, work) if action.images else 1
        for error in _errors(schedule, action, work):
            ball = _embedded(error, action, proof, work) if proof["root"] else Ball.near(error, bits)
            require(
                ball_norm_at_most(ball.power(periods, work), bound, work),
                "action.steps_to_tolerance is wrong",
            )

    audit.figures(["action.exact_after"], exact_after)
    audit.figures(["action.rate", "proof.action_rate"], rate)
    audit.figures(["action.steps_to_tolerance", "proof.action_steps"], steps_to_tolerance)


def _as_consensus(schedule: Schedule, action: Action) -> Schedule:
    """The same steps on the points of the one orbit that holds every irreducible part."""
    (block,) = action.blocks(action.starts())
    require(not action.images and all(sign == 1 for _, sign in block.points), "the action is not on points")

    def mapped(step: Step) -> Step:
        factors = [[(block.perm(g), weight) for g, weight in factor] for factor in step.factors]
        return Step(factors, None, [], False, step.duration)

    local = copy.copy(schedule)
    local.group = Group({"parts": [["C", len(block.points)]]}, {"base": 0}, None, action.work)
    local.prefix, local.steps = list(map(mapped, schedule.prefix)), list(map(mapped, schedule.steps))
    return local


def parts_of(action: Action, work: Allowance) -> Iterator[Part]:
    action.work = work
    if action.images:
        action.images.work = work
        yield action.images.matrix, action.images.average()
    else:
        yield from (_part(block, work) for block in action.blocks(action.starts()))


def _part(block: Block, work: Allowance) -> Part:
    """The basis is the first of the block's points at each coordinate."""
    first: dict[Any, int] = {}
    for x, (coordinate, _) in enumerate(block.points):
        first.setdefault(coordinate, x)
    size, place = len(first), {coordinate: k for k, coordinate in enumerate(first)}
    units = [{place[c]: Fraction(1 if first[c] == x else -1)} for x, (c, _) in enumerate(block.points)]
    work.spend(20 * size**2)

    def matrix(element: Perm) -> Rows:
        moves = block.perm(element)
        return [units[moves.get(x, x)] for x in first.values()]

    return matrix, [dict.fromkeys(range(size), Fraction(1, size)) if size == len(units) else {}] * size


def _after(rows: Rows, steps: list[Step], matrix: Callable[[Perm], Rows], work: Allowance) -> Rows:
    for factor in factors_of(steps):
        rows = product(mixture([(weight, matrix(g)) for g, weight in factor], work), rows, work)
    return rows


def _errors(schedule: Schedule, action: Action, work: Allowance) -> list[Dense]:
    """`W_period - F_G` on each part, without repeats."""
    errors: dict[Dense, None] = {}
    for matrix, average in parts_of(action, work):
        size, zero = len(average), Fraction(0)
        period = _after(identity(size), schedule.steps, matrix, work)
        error = mixture([(Fraction(1), period), (Fraction(-1), average)], work)
        errors[tuple(tuple(row.get(k, zero) for k in range(size)) for row in error)] = None
    return list(errors)


def _growth(images: Images, work: Allowance) -> Fraction:
    """A bound on the squared norm of every a(g): the norms of the means of `a^T a` and of `a a^T`."""
    images.work = work
    left = images.mean(lambda mean, u, _: product(transposed(u), product(mean, u, work), work))
    right = images.mean(lambda mean, _, v: product(v, product(mean, transposed(v), work), work))
    first, second = (max(sum(map(abs, row.values()), Fraction(0)) for row in form) for form in (left, right))
    return first * second


def _embedded(error: Dense, action: Action, proof: Any, work: Allowance) -> Ball:
    """The complex matrix itself, as a real one, from a hint `z` that is near `zeta` or its conjugate."""
    require(action.images, "only explicit matrices have an embedding")
    order, degree, bits = action.field.order, action.field.degree, integer(proof["bits"], 64, 100_000)
    x, y = map(rational, array(proof["root"], 2))
    work.spend(order**3 * bits**2 // 10**5 + 100 * len(error) ** 2)
    powers = [(Fraction(1), Fraction(0))]
    for _ in range(order):
        powers.append((powers[-1][0] * x - powers[-1][1] * y, powers[-1][0] * y + powers[-1][1] * x))
    # So some root of unity is within 2^(1 - bits) of z, and only the first is at this distance from 1.
    require(abs(powers[-1][0] - 1) + abs(powers[-1][1]) <= Fraction(1, 2**bits), "a root is not accurate")
    require(order > 2 and 16 <= ((x - 1) ** 2 + y**2) * order**2 <= 49, "a root is not the first")
    rows: list[list[Fraction]] = []
    for row in error[::degree]:
        entries = [list(zip(row[j : j + degree], powers, strict=False)) for j in range(0, len(row), degree)]
        values = [[sum((c * z[k] for c, z in entry), Fraction(0)) for k in (0, 1)] for entry in entries]
        rows += [[v for re, im in values for v in (re, -im)], [v for re, im in values for v in (im, re)]]
    ball = Ball.near(rows, bits)
    slack = sum(abs(c) for row in error[::degree] for c in row) * Fraction(4 * order, 2**bits)
    return Ball(ball.rows, ball.exponent, ball.error + int(slack / Fraction(2) ** ball.exponent) + 1, bits)


def _check_embedded_radius(error: Dense, action: Action, proof: Any, work: Allowance) -> None:
    """For every k, `|trace(A^k)| / n <= radius^k <= |A^k|`."""
    low, high = stated_radius(record(proof, ("method", "radius", "bits", "root", "power")))
    count = integer(proof["power"], 1)
    ball = _embedded(error, action, proof, work).power(count, work)
    size = len(ball.rows)
    trace = abs(sum(row[k] for k, row in enumerate(ball.rows))) - size * ball.error
    _, above, exponent = power_between(low, count, work)
    require(at_most(size * above, exponent, trace, ball.exponent), "a trace is too small for the radius")
    below, _, exponent = power_between(high, count, work)
    require(at_most(ball.norm + ball.error, ball.exponent, below, exponent), "a norm is too large")
