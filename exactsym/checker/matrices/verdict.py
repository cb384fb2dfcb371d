"""Schedules with a matrix that has no lift. docs/proofs/rates.md gives the argument."""

from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..linear import FRACTION_COST, cost_of, dense, product, pull, push
from ..model import Schedule, updates_of
from ..rates.ball_matrices import Ball
from ..rates.definite import ball_norm_at_most, is_symmetric
from ..rates.permutation import check_period_radius, check_rates, stretches
from ..rates.rounds import keeps_the_sum
from ..rates.spectra import check_radius, read_vector, stated_radius
from ..reading import Rejected, array, rational, require
from .components import cyclic_classes
from .outcome import Fault, row_sums, settle

_MOST_SQUARINGS = 48


def check(audit: Audit, schedule: Schedule) -> None:
    if audit.stated("action.symmetrizes") is None:
        return
    require(
        schedule.action["kind"] == "permutation" and schedule.time == "discrete", "a matrix cannot act so"
    )
    fault = row_sums(schedule)
    if fault:
        settle(audit, fault)
        return
    steps, size = schedule.prefix + schedule.steps, schedule.group.degree
    varies = schedule.order == "fair" or schedule.intervals or any(s.choices or s.unknown for s in steps)
    require(not varies and len(schedule.group.orbits) == 1, "nothing decides these matrices")
    classes = cyclic_classes(updates_of(schedule.steps), size, audit.take("proof.roots"), audit.work)
    nonnegative = all(x > 0 for step in schedule.steps for row in step.matrix or [] for x in row.values())
    state = audit.take("proof.state")
    by_radius = len(classes) == 1 and not nonnegative and state is None
    agree = _is_stable(audit, schedule) if by_radius else len(classes) == 1 and nonnegative
    require(state is None or agree is False, "a state is given for nodes that agree")
    if agree is None:
        require(not schedule.prefix and not keeps_the_sum(steps, size, audit.work), "nothing refutes it")
        fault = "sums", {}
    else:
        fault = _bias(audit, schedule) if agree else _disagreement(audit, schedule, classes, state)
    settle(audit, fault)
    if agree or (len(classes) > 1 and sum(map(len, classes)) == size):
        named = [[schedule.group.labels[x] for x in nodes] for nodes in ([range(size)] if agree else classes)]
        audit.confirm("action.classes", named)
        if not (agree or nonnegative):
            audit.figures(
                ["action.classes", "proof.within_classes"],
                lambda work: _check_agreement_within(
                    schedule, classes, audit.stated("proof.within_classes"), work
                ),
            )
    check_rates(audit, schedule, nonnegative and not agree, radius_checked=by_radius and agree is not None)


def _check_agreement_within(
    schedule: Schedule, classes: list[list[int]], proof: Any, work: Allowance
) -> None:
    """Negative entries can drive the nodes of one class apart. The period must damp their differences."""
    differences = dense(product(updates_of(schedule.steps), schedule.group.degree, work), [], work)
    for nodes in classes:
        columns = zip(*(differences[x] for x in nodes), strict=True)
        mean = [sum(column, Fraction(0)) / len(nodes) for column in columns]
        for x in nodes:
            differences[x] = [entry - share for entry, share in zip(differences[x], mean, strict=True)]
    if proof is not None:
        require(_below_one(proof), "the nodes of a class are not proven to agree")
        check_radius(differences, *stated_radius(proof), proof, work)
        return
    # Older certificates have no such proof, so look for a power that contracts.
    power = Ball.near(differences, 256)
    for _ in range(_MOST_SQUARINGS):
        if ball_norm_at_most(power, Fraction(1, 2), work):
            return
        power = power.times(power, work)
    raise Rejected("the nodes of a class are not proven to agree")


def _is_stable(audit: Audit, schedule: Schedule) -> bool | None:
    """`W - J/n` has the eigenvalues of `W`, with 0 in place of the constants' 1. None if no proof tells."""
    proof = audit.stated("proof.rate")
    stable = None if proof is None else _below_one(proof)
    if stable is not None:
        check_period_radius(schedule, audit.take("proof.rate"), audit.work)
    return stable


def _below_one(proof: Any) -> bool | None:
    low, high = stated_radius(proof)
    return None if low < 1 <= high else high < 1


def _bias(audit: Audit, schedule: Schedule) -> Fault:
    """The powers of `W` tend to `1 pi`, where `pi` is the one vector of sum 1 that `W` keeps."""
    size, hint = schedule.group.degree, audit.take("proof.agreed")
    uniform = [Fraction(1, size)] * size
    agreed = uniform if hint is None else list(map(rational, array(hint, size)))
    if sum(agreed) != 1 or pull(updates_of(schedule.steps), agreed, audit.work) != agreed:
        require(hint is None and not schedule.prefix, "the agreed weights are wrong")
        return "biased", {}
    limit = pull(updates_of(schedule.prefix), agreed, audit.work)
    return None if limit == uniform else ("biased", {"limit": limit})


def _disagreement(audit: Audit, schedule: Schedule, classes: list[list[int]], state: Any) -> Fault:
    size, work, kind = schedule.group.degree, audit.work, "classes" if len(classes) > 1 else "unstable"
    if state is None:
        if not schedule.prefix:
            return kind, {}
        proof = audit.take("proof.after_prefix")
        require(_below_one(proof) is not None, "the radius after the prefix may be on either side of 1")
        check_radius(_after_prefix(schedule, work), *stated_radius(proof), proof, work)
        return None if _below_one(proof) else (kind, {})
    state = read_vector(state, size)
    if kind == "classes":
        # A class that holds 0 throughout hands it round its cycle for ever.
        later = push(updates_of(schedule.prefix), list(state), work)
        persists = sum(state) != 0 and any(not any(later[x] for x in nodes) for nodes in classes)
    else:
        symmetric = is_symmetric(product(updates_of(schedule.steps), size, work))
        persists = symmetric and not schedule.prefix and stretches(schedule, state, Fraction(1), work)
    require(persists, "the state's error is not proven to last")
    return kind, {"state": [x for x in state for _ in range(schedule.action["components"])]}


def _after_prefix(schedule: Schedule, work: Allowance) -> list[list[Fraction]]:
    """The period, on the least invariant space that holds the columns of `prefix - J/n`."""
    size, period = schedule.group.degree, updates_of(schedule.steps)
    errors = dense(product(updates_of(schedule.prefix), size, work), schedule.group.orbits, work)
    queue = [list(column) for column in zip(*errors, strict=True)]
    # In reduced echelon form, by pivot.
    basis: dict[int, list[Fraction]] = {}

    def cleared(vector: list[Fraction], pivot: int, by: list[Fraction]) -> list[Fraction]:
        work.spend(size * (FRACTION_COST + cost_of(vector + by)))
        return [x - vector[pivot] * y for x, y in zip(vector, by, strict=True)]

    for vector in queue:
        for pivot, known in basis.items():
            vector = cleared(vector, pivot, known)
        if any(vector):
            pivot = next(k for k, x in enumerate(vector) if x)
            vector = [x / vector[pivot] for x in vector]
            basis = {k: cleared(known, pivot, vector) for k, known in basis.items()} | {pivot: vector}
            queue.append(push(period, list(vector), work))
    images = [push(period, list(basis[pivot]), work) for pivot in sorted(basis)]
    return [[image[pivot] for pivot in sorted(basis)] for image in images] or [[Fraction(0)]]
