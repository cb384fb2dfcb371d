"""The proven rate per unit of time: the spectral radius of the period's map less F_G, to the power 1/time."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, arb_mat, ctx

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.exact.ball_matrices import BallMatrix, product_cost
from exactsym.exact.definite import is_symmetric
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, to_flint
from exactsym.exact.spectra import spectral_radius
from exactsym.kinds.flows.models import ONE, ZERO, Change, Matrix, Model
from exactsym.schedules.schedule import Schedule

WIDTH = Fraction(1, 2 * 10**9)
MOST_SQUARINGS = 120
# The checker rounds in its own way, so the stated ends and its precision both get some room.
_ROOM, _SPARE_BITS = Fraction(1, 10**15), 64


class ProvenRate(NamedTuple):
    """After `settling` time without the prefix, the error has shrunk by the tolerance. It may be None."""

    rate: Enclosure
    proof: dict[str, Any]
    settling: Fraction | None


def flow_rate(schedule: Schedule, model: Model, tolerance: Fraction, exactly: bool) -> ProvenRate:
    """For an action that symmetrizes. Unless `exactly`, only a single symmetric step is attempted."""
    budget = budgets.FLOW_RATE.start(f"the rate of a flow in {model.size:,} dimensions")
    budget.spend(2000 * model.size**2)
    average, steps, gain = model.average(), schedule.steps, schedule.gain
    if all(row[k] == 1 for k, row in enumerate(average)):
        return ProvenRate(Enclosure(ZERO, ZERO), {"method": "fixed"}, None)
    if all(step.factors == steps[0].factors for step in steps):
        # One step for ever has no period of its own, so take the time of one jump.
        stretches, time = [(model.step_change(steps[0].factors), ONE)], 1 / gain
        lazy = _lazy_matrix(stretches[0][0], average)
        if is_symmetric(lazy):
            found = _symmetric(lazy, gain, tolerance)
            if found.rate.hi - found.rate.lo <= WIDTH or not exactly:
                return found
    else:
        stretches = [(model.step_change(step.factors), step.duration * gain) for step in steps]
        time = sum((step.duration for step in steps), ZERO)
    if not exactly:
        budget.spend(budget.left + 1)
    bits = 128
    while True:
        # A period that nearly averages, or a defective map, needs more precision.
        if proven := _by_powers(_error_map(stretches, average, bits, budget), time, tolerance, budget):
            return proven
        bits *= 2


def _lazy_matrix(change: Change, average: Matrix) -> Matrix:
    """`(I + M)/2 - F_G`."""
    negated = {id(entry): -entry for row in average for entry in {id(x): x for x in row}.values()}
    matrix = [[negated[id(entry)] for entry in row] for row in average]
    for x, row in enumerate(matrix):
        row[x] += 1
        for y, entry in change.get(x, {}).items():
            row[y] += entry / 2
    return matrix


def _stated(lower: Any, upper: Any) -> Enclosure:
    """From balls that hold bounds on the logarithm of the rate."""
    lo, hi = (Enclosure.of_ball(end.max(-100).min(0).exp()) for end in (lower, upper))
    return Enclosure.from_json(Enclosure(max(lo.lo - _ROOM, ZERO), min(hi.hi + _ROOM, ONE)).to_json())


def _symmetric(lazy: Matrix, gain: Fraction, tolerance: Fraction) -> ProvenRate:
    """The lazy matrix has no negative eigenvalue, so its radius `r` gives the least `2 - 2r` of `I - M`."""
    radius, proof = spectral_radius(lazy)
    lower, upper = (2 * gain * (end - 1) for end in radius)
    with ctx.workprec(128):
        rate = _stated(arb(to_flint(lower)), arb(to_flint(upper)))
        needed = Enclosure.of_ball(-arb(to_flint(tolerance)).log()).hi + _ROOM
    return ProvenRate(rate, {"method": "symmetric", "radius": proof}, needed / -upper if upper < 0 else None)


def _error_map(
    stretches: Sequence[tuple[Change, Fraction]], average: Matrix, bits: int, budget: Budget
) -> BallMatrix:
    """The product of the exponentials, less F_G. Each touches only the rows that its step changes."""
    size, plans = len(average), []
    for change, jumps in stretches:
        touched = sorted({*change, *(y for row in change.values() for y in row)})
        products = 20 + math.ceil(jumps).bit_length() + size // max(1, len(touched))
        budget.spend(4 * products * product_cost(len(touched), bits) + 4000 * size * len(touched))
        plans.append((touched, [[jumps * change.get(x, {}).get(y, ZERO) for y in touched] for x in touched]))
    budget.spend(40 * product_cost(size, bits))
    with ctx.workprec(bits + 32 + max(math.ceil(jumps).bit_length() for _, jumps in stretches)):
        rows = [[arb(x == y) for y in range(size)] for x in range(size)]
        for touched, generator in filter(lambda plan: plan[0], plans):
            exponential = arb_mat([list(map(to_flint, row)) for row in generator]).exp()
            for x, row in zip(
                touched, (exponential * arb_mat([rows[x] for x in touched])).tolist(), strict=True
            ):
                rows[x] = row
        scaled = [
            [(ball - to_flint(entry)) * 2**bits for ball, entry in zip(*pair, strict=True)]
            for pair in zip(rows, average, strict=True)
        ]
        radius = max(int(ball.rad().ceil().unique_fmpz()) for row in scaled for ball in row)
        whole = [[int(ball.mid().floor().unique_fmpz()) for ball in row] for row in scaled]
    return BallMatrix(whole, -bits, size * (radius + 1), bits)


def _by_powers(base: BallMatrix, time: Fraction, tolerance: Fraction, budget: Budget) -> ProvenRate | None:
    """`|trace(A^k)| / n <= radius^k <= |A^k|`. None if the precision runs out before the ends meet."""
    powers = [base]
    while powers[-1].accurate_bits >= 16:
        power, squarings = powers[-1], len(powers) - 1
        with ctx.workprec(256):
            # The factors of 2 cover the error, here and in the checker.
            scale, span = power.exponent * arb(2).log(), arb(to_flint(time)) * 2**squarings
            traced = abs(power.trace) >= 64 * power.size * power.error
            lower = ((arb(abs(power.trace)) / (2 * power.size)).log() + scale) / span if traced else arb(-100)
            rate = _stated(lower, (arb(2 * power.norm).log() + scale) / span)
        if rate.hi - rate.lo <= WIDTH / 8 or squarings == MOST_SQUARINGS:
            periods = _periods_to(powers, tolerance)
            hints = {"bits": base.bits + _SPARE_BITS, "squarings": squarings}
            proof = {"method": "powers", **hints, "periods": periods and exact_text(periods)}
            return ProvenRate(rate, proof, None if periods is None else periods * time)
        if squarings >= 40:
            budget.spend(product_cost(power.size, power.bits))
        powers.append(power @ power)
    return None


def _periods_to(powers: list[BallMatrix], tolerance: Fraction) -> int | None:
    """A count of periods whose map has norm below the tolerance, by bisection over the squares."""

    def is_small(ball: BallMatrix) -> bool:
        with ctx.workprec(128):
            return bool(arb(ball.norm + ball.error) * arb(2) ** ball.exponent * 1.001 < to_flint(tolerance))

    top = next((k for k, power in enumerate(powers) if is_small(power)), None)
    if top is None:
        return None
    enough, too_few, product = 1 << top, 0, None
    for k in reversed(range(top)):
        trial = powers[k] if product is None else product @ powers[k]
        if is_small(trial):
            enough = too_few + 2**k
        else:
            too_few, product = too_few + 2**k, trial
    return enough
