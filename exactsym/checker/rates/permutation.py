"""How fast the permutation action converges. Every step of the period must keep constant states."""

import math
from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..linear import FRACTION_COST, dense, means, push
from ..model import Schedule, updates_of
from ..reading import enclosure, integer, require
from .ball_matrices import afford, power_at_least, power_at_most
from .circulants import check_circulant_radius
from .period import Period
from .rounds import check_least_rounds, check_rounds
from .sparse_spectra import check_sparse_radius
from .spectra import check_powers, check_radius, stated_radius


def check_rates(audit: Audit, schedule: Schedule, stuck: bool, radius_checked: bool = False) -> None:
    """`stuck` says that the rate is known to be 1, and `radius_checked` that `proof.rate` holds."""
    converges = audit.answers.get("symmetrizes")
    exact, steps = audit.stated("action.exact_after"), audit.stated("action.steps_to_tolerance")
    require(converges or (exact is None and steps is None), "only a schedule that converges has a count")
    # Figures that rest on one proof are checked, or left unchecked, together.
    with_exact, with_radius = ["action.exact_after"], ["action.rate", "proof.rate"]
    if exact is not None:
        require(steps is None or integer(steps) >= integer(exact), "action.steps_to_tolerance is wrong")
        with_exact.append("action.steps_to_tolerance")
    elif steps is not None:
        by_norm = audit.take("proof.steps")["method"] == "norm"
        if by_norm:
            with_radius.append("action.steps_to_tolerance")
    if converges:
        with_radius.append("action.steps_at_least")
    periods = 0 if steps is None else max(0, integer(steps) - len(schedule.prefix)) // len(schedule.steps)
    period = Period(schedule, periods)

    def check_by_radius(work: Allowance) -> None:
        proof = audit.stated("proof.rate")
        check_root(audit, "action.rate", proof, len(schedule.steps))
        if not radius_checked:
            check_period_radius(schedule, proof, work, period)
        if "action.steps_to_tolerance" in with_radius:
            check_rounds(audit, schedule, period, work)
        if converges and audit.stated("action.steps_at_least") is not None:
            check_least_rounds(audit, schedule)

    if stuck or (exact is not None and not schedule.prefix):
        audit.confirm("action.rate", ["1", "1"] if stuck else ["0", "0"])
        if not stuck:
            with_exact.append("action.rate")
        require("action.steps_to_tolerance" not in with_radius, "action.steps_to_tolerance is not proven")
    else:
        audit.figures(with_radius, check_by_radius)
    if exact is None and steps is not None and not by_norm:
        audit.figures(["action.steps_to_tolerance"], lambda work: check_rounds(audit, schedule, period, work))
    audit.figures(with_exact, lambda work: _check_exact_after(schedule, integer(exact), work))


def check_root(audit: Audit, path: str, proof: Any, period: int) -> None:
    """The stated rate holds the root of the radius that the proof is about."""
    if audit.stated(path) is not None:
        (low, high), (least, most) = enclosure(audit.stated(path)), stated_radius(proof)
        holds = low >= 0 and power_at_most(low, period, least) and power_at_least(high, period, most)
        require(holds, f"{path} is wrong")


def check_period_radius(
    schedule: Schedule, proof: Any, work: Allowance, period: Period | None = None
) -> None:
    """The proof's enclosure holds the spectral radius of `W - F`."""
    period, method = period or Period(schedule), proof["method"]
    size, orbits = schedule.group.degree, schedule.group.orbits
    if method == "powers":
        check_powers(lambda bits: period.squares(bits, work), size, proof, work)
    elif method == "sparse":
        check_sparse_radius(period.matrix(work), orbits, proof, work)
    elif method in ("normal", "circulant") and (rows := period.circulants(work)):
        check_circulant_radius(rows, size, proof, work)
    else:
        afford(work, 50 * size**2)
        check_radius(dense(period.matrix(work), orbits, work), *stated_radius(proof), proof, work)


def stretches(schedule: Schedule, state: list[Any], factor: Fraction, work: Allowance) -> bool:
    """Whether the state has an error, and one period leaves at least this much of its length."""
    error = [x - mean for x, mean in zip(state, means(state, schedule.group.orbits), strict=True)]
    before = sum(x * x for x in error)
    return (
        before > 0 and sum(x * x for x in push(updates_of(schedule.steps), error, work)) >= factor**2 * before
    )


def _check_exact_after(schedule: Schedule, time: int, work: Allowance) -> None:
    """Follow the state `(1, K, K^2, ...)`. For a large enough `K`, each value spells out a row of the map."""
    size = schedule.group.degree
    work.spend(FRACTION_COST * time)
    # Row x of the map so far has a denominator that divides `scales[x]`, and no entry above `bounds[x]`.
    steps, scales, bounds, bits = [], [1] * size, [1] * size, 2
    for now in range(time):
        steps.append(updates_of([schedule.step_at(now)]))
        for update in steps[-1]:
            work.spend(sum(map(len, update.values())) * (2 * FRACTION_COST + size * bits // 500))
            changes = [
                (
                    x,
                    math.lcm(*(w.denominator * scales[y] for y, w in row.items())),
                    math.ceil(sum(abs(w) * bounds[y] for y, w in row.items())),
                )
                for x, row in update.items()
            ]
            for x, scales[x], bounds[x] in changes:
                bits = max(bits, (scales[x] * (bounds[x] + 1)).bit_length())
    bits += size.bit_length() + 1
    work.spend(size**2 * bits // 20 + sum(len(u) for step in steps for u in step) * size * bits // 500)
    state = [1 << bits * x for x in range(size)]
    average = means(state, schedule.group.orbits)
    for updates in steps:
        require(state != average, "action.exact_after is not the least time")
        push(updates, state, work)
    require(state == average, "action.exact_after is wrong")
    for step in schedule.prefix[time:]:
        require(push(step.updates, state, work) == average, "the prefix undoes an exact average")
