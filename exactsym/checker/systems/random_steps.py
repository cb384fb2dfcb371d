"""Random steps in one register: the nodes must agree almost surely, and every run must keep the target."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product as choices

from ..audit import Allowance, Audit
from ..linear import dense, product
from ..matrices.outcome import Fault, settle
from ..rates.definite import norm_at_most
from ..rates.permutation import check_root
from ..rates.roots import characteristic_polynomial
from ..rates.spectra import stated_radius
from ..reading import array, rational, require
from .forms import Dense, Form, check_count, check_form, congruent
from .model import Steps, System, added, has_unit_rows, is_nonnegative, keeps_a_share
from .moments import keeps, moment

# Logarithms are counted in whole parts of a doubling.
_PARTS = 256


def check(audit: Audit, system: System, one_class: bool) -> None:
    """Each row of the period sums to 1."""
    work, kind = audit.work, audit.stated("witness.kind")
    kept = keeps(system.target, system.period, work)
    by_links = one_class and keeps_a_share(system.period)
    found: list[Form] = []

    def shrink(work: Allowance) -> None:
        if (proof := audit.stated("proof.mean_square")) is not None:
            _check_mean_square(system, kept and not system.is_weighted, proof, work)
            found.extend(Form(Fraction(1), high) for high in stated_radius(proof)[1:] if high < 1)
        check_root(audit, "action.mean_square_rate", proof, len(system.period))
        if audit.stated("proof.steps") is not None:
            found.append(_check_form(audit, system, work))
        if audit.stated("action.steps_to_tolerance") is not None:
            require(audit.stated("action.symmetrizes") and found, "action.steps_to_tolerance is not proven")
            require(has_unit_rows(system.prefix), "equal values do not stay equal")
            # Ville's inequality. The error about the target may be longer than that about the mean.
            skew = system.size * sum(share * share for share in system.target)
            risk = 1 - rational(audit.stated("request.confidence"))
            slack = skew * _growth(system.prefix + system.period[:-1], system.size, work) / risk
            check_count(audit, system, found[-1], slack)

    paths = ["action.mean_square_rate", "action.steps_to_tolerance", "proof.mean_square", "proof.steps"]
    if by_links:
        audit.figures(paths, shrink)
    else:
        for path in paths:
            audit.take(path)
        shrink(work)
    if audit.stated("action.symmetrizes") is None:
        return
    agree = by_links or bool(found) or _norms_shrink(audit, system)
    fault: Fault
    if kind == "unstable":
        require(not system.prefix and _keeps_volume(system, work), "the differences are not proven to last")
        fault = "unstable", {}
    elif not kept:
        require(not system.prefix, "the prefix may make up for the period")
        fault = ("biased", _sure_limit(audit, system)) if agree else ("sums", {})
    else:
        require(agree, "the nodes are not proven to agree")
        fault = None if keeps(system.target, system.prefix, work) else ("biased", {})
    settle(audit, fault)


def _sure_limit(audit: Audit, system: System) -> dict[str, object]:
    if (stated := audit.stated("witness.limit")) is None:
        return {}
    limit = list(map(rational, array(stated, system.size)))
    require(sum(limit) == 1 and keeps(limit, system.period, audit.work), "witness.limit is wrong")
    return {"limit": limit}


def _check_mean_square(system: System, keeps_the_sum: bool, proof: object, work: Allowance) -> None:
    """The top eigenvalue of `E[W^T (I - J/n) W]`. If every run keeps the sum, `J/n` passes through."""
    size, share = system.size, Fraction(1, system.size)
    if keeps_the_sum:
        matrix = moment([{x: Fraction(1)} for x in range(size)], system.period, work)
    else:
        work.spend(50 * size**2)
        centred = moment(
            [{y: (x == y) - share for y in range(size)} for x in range(size)], system.period, work
        )
        matrix = [{y: e for y in range(size) if (e := row.get(y, 0) + share)} for row in centred]
    system.check_second_radius(matrix, proof, work)


def _check_form(audit: Audit, system: System, work: Allowance) -> Form:
    """The state is each node's difference from the last."""
    last = system.size - 1
    work.spend(100 * last**2)
    differences = [[Fraction((x == y) - (y == last)) for y in range(last + 1)] for x in range(last)]
    seen = [[(x == y) - Fraction(1, last + 1) for y in range(last)] for x in range(last)]

    def after(form: Dense) -> Dense:
        rows = moment(
            [dict(enumerate(row)) for row in congruent(form, differences, work)], system.period, work
        )
        return [[row.get(y, Fraction(0)) for y in range(last)] for row in rows[:last]]

    return check_form(audit.stated("proof.steps"), seen, after, differences, work)


def _growth(steps: Steps, size: int, work: Allowance) -> int:
    """At least the squared norm of any run of the first few of these steps.

    A step's squared norm is at most its largest sum of sizes in a row, times that in a column.
    """
    growth, ones = 1, [Fraction(1)] * size
    for step in steps:
        work.spend(10 * size)
        if is_nonnegative([step]) and keeps(ones, [step], work):
            continue
        largest = Fraction(1)
        for draw in step:
            work.spend(50 * size)
            by_row, by_column = ([Fraction(x not in draw.rows) for x in range(size)] for _ in range(2))
            for part in (draw.rows, *(change for _, change in draw.drops)):
                for x, y, entry in ((x, y, entry) for x, row in part.items() for y, entry in row.items()):
                    by_row[x] += abs(entry)
                    by_column[y] += abs(entry)
            largest = max(largest, max(by_row) * max(by_column))
        growth *= math.ceil(largest)
    return growth


def _outcomes(system: System, work: Allowance) -> Iterator[tuple[Fraction, Dense]]:
    """Every matrix of every step of the period, with its chance."""
    for draw in (draw for step in system.period for draw in step):
        work.spend(20_000 << min(len(draw.drops), 60))
        for off in choices((False, True), repeat=len(draw.drops)):
            drops = list(zip(off, draw.drops, strict=True))
            chance = math.prod((p if bit else 1 - p for bit, (p, _) in drops), start=draw.chance)
            rows = added(draw.rows, [(Fraction(bit), change) for bit, (_, change) in drops])
            yield chance, dense(product([rows], system.size, work), [], work)


def _log_below(value: Fraction, work: Allowance) -> int:
    """`_PARTS` times the binary logarithm of a positive number, rounded down."""
    require(value > 0, "a logarithm is not finite")
    work.spend(max(value.numerator, value.denominator).bit_length() ** 2)
    top, bottom = value.numerator**_PARTS, value.denominator**_PARTS
    return int((top // bottom).bit_length() - 1 if top >= bottom else -((bottom - 1) // top).bit_length())


def _keeps_volume(system: System, work: Allowance) -> bool:
    """A sum of independent logarithms with a mean of 0 or more does not tend to minus infinity."""
    total = Fraction(0)
    for chance, matrix in _outcomes(system, work):
        polynomial = characteristic_polynomial(matrix, work)
        total += chance * _log_below(abs(Fraction(polynomial[0], polynomial[-1])), work)
    return total >= 0


def _norms_shrink(audit: Audit, system: System) -> bool:
    """The mean logarithm of the norms on the differences is below 0."""
    if (norms := audit.take("proof.norms")) is None:
        return False
    total, vanishes, work = Fraction(0), False, audit.work
    for (chance, matrix), norm in zip(_outcomes(system, work), map(rational, array(norms)), strict=True):
        means = [sum(column, Fraction(0)) / system.size for column in zip(*matrix, strict=True)]
        centred = [[x - mean for x, mean in zip(row, means, strict=True)] for row in matrix]
        require(norm_at_most(centred, norm, work), "a norm is not proven")
        vanishes |= not norm
        total += chance * _log_below(1 / norm, work) if norm else 0
    return vanishes or total > 0
