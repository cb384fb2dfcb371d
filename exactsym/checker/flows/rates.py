"""Rates in continuous time: the spectral radius of the period's map less F_G, to the power 1/time."""

from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..model import Matrix, Schedule
from ..rates.ball_matrices import Dense, afford, product_cost
from ..rates.spectra import check_radius, stated_radius
from ..reading import enclosure, integer, rational, record, require, whole
from .exponentials import flow_map, log_between
from .models import model_of


def check_flow_rates(audit: Audit, schedule: Schedule) -> None:
    action = ["action.rate", "action.steps_to_tolerance", "proof.action_rate"]
    audit.figures(action, lambda work: _check(audit, schedule, "action", work))
    audit.figures(
        ["assumption.rate", "proof.assumption_rate"], lambda work: _check(audit, schedule, "assumption", work)
    )


def _check(audit: Audit, schedule: Schedule, section: str, work: Allowance) -> None:
    converges = audit.answers.get("symmetrizes" if section == "action" else "assumption")
    low, high = enclosure(audit.stated(f"{section}.rate"))
    count = audit.stated("action.steps_to_tolerance") if section == "action" else None
    if not converges:
        require(converges is False and low <= 1 <= high and count is None, "a flow that fails has rate 1")
        return
    kind = schedule.action["kind"] if section == "action" else "regular"
    (matrix, average, orthogonal, own), proof = (
        model_of(schedule, kind, work),
        audit.stated(f"proof.{section}_rate"),
    )
    if proof == {"method": "fixed"}:
        fixed = all(row[k] == 1 for k, row in enumerate(average))
        require(fixed and low == 0 and count is None, "the action does not fix everything")
        return
    steps, gain = schedule.steps, schedule.gain
    period = sum((step.duration for step in steps), Fraction(0))
    constant = all(step.factors == steps[0].factors for step in steps)
    tolerance = log_between(rational(audit.stated("request.tolerance")))[0]
    settling: Fraction | None
    if proof["method"] == "symmetric":
        require(constant, "the steps are not all the same")
        lower, upper = _symmetric(matrix(steps[0].factors), average, gain, proof, work)
        settling = tolerance / upper if upper < 0 else None
    else:
        # One step for ever has no period of its own, so take the time of one jump.
        timed = (
            [(steps[0].factors, 1 / gain)] if constant else [(step.factors, step.duration) for step in steps]
        )
        generators = [_generator(matrix(factors), gain * duration) for factors, duration in timed]
        time = sum((duration for _, duration in timed), Fraction(0))
        lower, upper, settling = _powers(generators, average, time, tolerance, proof, work)
    require(
        low <= 0 or (own and lower is not None and log_between(low)[1] <= lower),
        f"{section}.rate is too high",
    )
    require(high >= 1 or (high > 0 and upper <= log_between(high)[0]), f"{section}.rate is too low")
    if count is not None:
        # No stretch of an orthogonal action's flow lengthens the error.
        elapsed = (integer(count) - len(schedule.prefix)) // len(steps) * period
        require(
            orthogonal and settling is not None and settling <= elapsed,
            "action.steps_to_tolerance is not proven",
        )


def _symmetric(
    rows: Matrix, average: Dense, gain: Fraction, proof: Any, work: Allowance
) -> tuple[Any, Fraction]:
    """Bounds on the rate's logarithm. `(I + M)/2 - F_G` has no negative eigenvalue to hide its greatest."""
    require(
        all(rows[y].get(x) == entry for x, row in enumerate(rows) for y, entry in row.items()),
        "not symmetric",
    )
    negated = {id(row): [-entry for entry in row] for row in {id(row): row for row in average}.values()}
    lazy = [list(negated[id(row)]) for row in average]
    for x, row in enumerate(rows):
        for y, entry in [(x, Fraction(1)), *row.items()]:
            lazy[x][y] += entry / 2
    least, most = stated_radius(record(proof, ("method", "radius"))["radius"])
    check_radius(lazy, least, most, proof["radius"], work)
    return 2 * gain * (least - 1), 2 * gain * (most - 1)


def _generator(rows: Matrix, jumps: Fraction) -> tuple[list[int], Dense]:
    """`jumps (M - I)`, on the coordinates that it touches."""
    touched = sorted({y for x, row in enumerate(rows) if row != {x: 1} for y in (x, *row)}) or [0]
    return touched, [[jumps * (rows[x].get(y, 0) - (x == y)) for y in touched] for x in touched]


def _powers(
    generators: list[Any], average: Dense, time: Fraction, tolerance: Fraction, proof: Any, work: Allowance
) -> tuple[Any, Fraction, Fraction | None]:
    """For every k, `|trace(A^k)| / n <= radius^k <= |A^k|`."""
    require(
        record(proof, ("method", "bits", "squarings", "periods"))["method"] == "powers", "an unknown proof"
    )
    size, bits, squarings = (
        len(average),
        integer(proof["bits"], 64, 100_000),
        integer(proof["squarings"], 0, 200),
    )
    afford(work, product_cost(size, bits) * squarings)
    base = flow_map(generators, average, bits, work)
    power, span = base.power(1 << squarings, work), time * 2**squarings
    trace = abs(sum(row[k] for k, row in enumerate(power.rows))) - size * power.error
    lower = log_between(Fraction(trace, size), power.exponent)[0] / span if trace > 0 else None
    upper = log_between(power.norm + power.error, power.exponent)[1] / span
    if proof["periods"] is None:
        return lower, upper, None
    periods = integer(whole(proof["periods"]), 1)
    last = base.power(periods, work)
    require(log_between(last.norm + last.error, last.exponent)[1] <= tolerance, "too few periods")
    return lower, upper, periods * time
