"""Fixed steps with no negative entry, in one register. Perron's left vector gives the agreed weights."""

import math
from fractions import Fraction

from ..audit import Allowance, Audit
from ..linear import Matrix, Update, cost_of, dense, product, pull, push
from ..matrices.outcome import settle
from ..rates.permutation import check_root
from ..reading import array, enclosure, integer, rational, record, require
from .exactness import check_exact_after
from .forms import check_linear_count, identity
from .model import System, has_unit_rows


def check(audit: Audit, system: System) -> None:
    """The period is primitive; or its rows sum to 1, and it has one attracting class.

    Either way it has just one left eigenvector with no negative entry, and the nodes agree by that.
    """
    hint, work = audit.take("proof.agreed"), audit.work
    left = system.target if hint is None else list(map(rational, array(hint, system.size)))
    image = pull(system.cycle, left, work)
    growth = sum(image, Fraction(0))
    is_eigenvector = image == [growth * share for share in left]
    if hint is None:
        require(not system.prefix and not is_eigenvector, "the agreed weights are missing")
        settle(audit, ("biased", {}))
        return
    require(is_eigenvector and sum(left) == 1 and min(left) >= 0, "the agreed weights are wrong")
    shares = pull(system.lead, left, work)
    mass = sum(shares, Fraction(0))
    limit = [share / mass for share in shares] if system.push_sum else shares
    settle(audit, None if limit == system.target else ("biased", {"limit": limit}))
    # Then every divisor is always 1.
    is_stochastic = not system.push_sum or has_unit_rows(system.prefix + system.period)

    def rate(work: Allowance) -> None:
        proof, period = audit.stated("proof.rate"), product(system.cycle, system.size, work)
        check_root(audit, "action.rate", proof, len(system.cycle))
        system.check_second_radius(period if is_stochastic else _reversed(period, left, growth), proof, work)

    def divisors(work: Allowance) -> tuple[Fraction, Fraction]:
        if is_stochastic:
            return Fraction(1), Fraction(1)
        return _least_divisor(audit, system, growth, left, mass, work)

    def divisor(work: Allowance) -> None:
        require(growth <= 1, "action.least_divisor is not proven")
        least, most = divisors(work) if growth == 1 else (0, 0)
        low, high = enclosure(audit.stated("action.least_divisor"))
        require(low <= least and most <= high, "action.least_divisor is wrong")

    def rounds(work: Allowance) -> None:
        size = system.size
        start, period = (dense(product(steps, size, work), [], work) for steps in (system.lead, system.cycle))
        require(system.push_sum or all(sum(row) == 1 for row in start), "equal values do not stay equal")
        # The values less the divisors times the target have no part along `left`, so that may be taken out.
        start = [[x - w * p for x, p in zip(row, limit, strict=True)] for row in start for w in [sum(row)]]
        period = [[x / growth - p for x, p in zip(row, left, strict=True)] for row in period]
        # Within a period each node's error is a mean of earlier ones.
        slack = (size if system.cycle[1:] else 1) / divisors(work)[0] ** 2
        check_linear_count(audit, system, (period, start, identity(size)), slack, work)

    audit.figures(["action.rate", "proof.rate"], rate)
    if system.push_sum:
        audit.take("proof.divisor")
        audit.figures(["action.least_divisor"], divisor)
    if limit != system.target:
        return
    if (time := audit.stated("action.exact_after")) is None:
        audit.figures(["action.steps_to_tolerance", "proof.steps"], rounds)
    else:
        paths, last = (
            ["action.exact_after", "action.steps_to_tolerance"],
            max(integer(time), len(system.lead)),
        )
        audit.figures(paths, lambda work: check_exact_after(audit, system, last, work))


def _reversed(period: Matrix, left: list[Fraction], growth: Fraction) -> Matrix:
    """A matrix whose rows sum to 1, with the eigenvalues of `period / growth`."""
    columns: Matrix = [{} for _ in period]
    for x, row in enumerate(period):
        for y, entry in row.items():
            columns[y][x] = entry * left[x] / (left[y] * growth)
    return columns


def _least_divisor(
    audit: Audit, system: System, growth: Fraction, left: list[Fraction], mass: Fraction, work: Allowance
) -> tuple[Fraction, Fraction]:
    """With each period divided by its growth. Divisors that are above `c` times their limit stay so."""
    hints = record(audit.stated("proof.divisor"), ("bits", "periods", "limit"))
    limit = list(map(rational, array(hints["limit"], system.size)))
    bits, periods = integer(hints["bits"], 1, 10**6), integer(hints["periods"])
    last = product(system.cycle[-1:], system.size, work)
    scaled = {x: {y: entry / growth for y, entry in row.items()} for x, row in enumerate(last)}
    cycle = [*system.cycle[:-1], scaled]
    work.spend(2 * system.size * cost_of(limit))
    is_limit = push(cycle, list(limit), work) == limit and sum(map(Fraction.__mul__, left, limit)) == mass
    require(is_limit, "the divisors have another limit")
    terms = sum(len(row) for update in cycle for row in update.values())
    work.spend((periods + 1) * 8 * (terms + 2 * system.size) * (1 + bits // 400))
    unit = 1 << bits
    # Rounding down bounds the divisors from below, and their negatives too.
    low, floor = _follow(system.lead + cycle * periods, [unit] * system.size, 1)
    _, ceiling = _follow(system.lead + cycle * periods, [-unit] * system.size, -1)
    _, late_floor = _follow(cycle, [math.floor(x * unit) for x in limit], 1)
    _, late_ceiling = _follow(cycle, [math.floor(-x * unit) for x in limit], -1)
    share = min(Fraction(x, math.ceil(y * unit)) for x, y in zip(low, limit, strict=True))
    least = min(Fraction(floor), share * late_floor)
    return least / unit, Fraction(min(ceiling, late_ceiling), unit)


def _follow(updates: list[Update], state: list[int], sign: int) -> tuple[list[int], int]:
    """The last state, rounded down at each step, and the least of `sign` times any entry on the way."""
    least, whole = min(sign * x for x in state), {}
    for update in updates:
        if id(update) not in whole:
            scales = {
                x: math.lcm(*(entry.denominator for entry in row.values())) for x, row in update.items()
            }
            whole[id(update)] = [
                (x, [(y, int(entry * scales[x])) for y, entry in row.items()], scales[x])
                for x, row in update.items()
            ]
        for x, value in [(x, sum(state[y] * k for y, k in row) // s) for x, row, s in whole[id(update)]]:
            state[x], least = value, min(least, sign * value)
    return state, least
