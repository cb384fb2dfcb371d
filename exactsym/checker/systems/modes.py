"""Fixed steps of any sign, in any number of registers: every mode of the error must die out."""

from fractions import Fraction
from typing import Any

from ..audit import Allowance, Audit
from ..linear import dense, product
from ..matrices.outcome import Fault, settle
from ..rates.permutation import check_root
from ..rates.spectra import check_radius, stated_radius
from ..reading import array, integer, rational, record, require
from .exactness import check_exact_after
from .forms import Dense, check_linear_count, identity, times, transposed
from .model import System

_PRIME = 2**61 - 1
Maps = tuple[Dense, Dense, Dense]


def check(audit: Audit, system: System) -> None:
    hints, work = record(audit.take("proof.modes"), ("limit", "bases")), audit.work
    limit = list(map(rational, array(hints["limit"], system.nodes)))
    reached, seen = array(hints["bases"], 2)
    period, start, readout = _restricted(_errors(system, limit, work), reached, work)
    if period:
        dual = _restricted((transposed(period), transposed(readout), transposed(start)), seen, work)
        period, readout, start = map(transposed, dual)
    proof = audit.take("proof.rate")
    low, high = stated_radius(proof)
    check_radius(period or [[Fraction(0)]], low, high, proof, work)
    require(high < 1 or (low >= 1 and limit == system.target), "the modes do not settle the verdict")
    fault: Fault = None if limit == system.target else ("biased", {"limit": limit})
    settle(audit, fault if high < 1 else ("unstable", {}))
    audit.figures(["action.rate"], lambda _: check_root(audit, "action.rate", proof, len(system.period)))
    if fault or high >= 1:
        return
    if audit.stated("action.exact_after") is None:
        maps, paths = (period, start, readout), ["action.steps_to_tolerance", "proof.steps"]
        audit.figures(paths, lambda work: check_linear_count(audit, system, maps, Fraction(1), work))
        return

    def exactly(work: Allowance) -> None:
        state, periods = start, 0
        while any(map(any, state)):
            require(periods < len(period), "action.exact_after is wrong")
            state, periods = times(period, state, work), periods + 1
        check_exact_after(audit, system, len(system.lead) + periods * len(system.cycle), work)

    audit.figures(["action.exact_after", "action.steps_to_tolerance"], exactly)


def _errors(system: System, limit: list[Fraction], work: Allowance) -> Maps:
    """After the prefix: the first register at each phase, less the limit, which one more state holds."""
    size, nodes = system.size, system.nodes
    stack = [[scale * (x == y) for y in range(nodes)] for scale in system.initial for x in range(nodes)]
    start = times(dense(product(system.lead, size, work), [], work), stack, work)
    period, readout = identity(size), []
    for update in system.cycle:
        readout += [[*row, Fraction(-1)] for row in period[:nodes]]
        period = times(dense(product([update], size, work), [], work), period, work)
    last = [Fraction(y == size) for y in range(size + 1)]
    return [*([*row, Fraction(0)] for row in period), last], [*start, limit], readout


def _restricted(maps: Maps, hint: Any, work: Allowance) -> Maps:
    """The maps on the least invariant space that holds the start. Each vector's first entry is its pivot."""
    period, start, readout = maps
    size = len(period)
    vectors = [{integer(k, 0, size): rational(x) for k, x in map(array, array(v))} for v in array(hint)]
    if not vectors:
        require(not any(map(any, start)), "a basis misses the start")
        return [], [], []
    require(len(vectors) <= size, "a basis is too long")
    pivots = list(map(min, vectors))
    basis = [[vector.get(k, Fraction(0)) for vector in vectors] for k in range(size)]
    require([basis[k] for k in pivots] == identity(len(pivots)), "a basis is not in echelon form")
    images = times(period, basis, work)
    inner, first = [images[k] for k in pivots], [start[k] for k in pivots]
    require(times(basis, first, work) == start, "a basis misses the start")
    require(times(basis, inner, work) == images, "a basis spans no invariant space")
    require(_reaches_all(inner, first, work), "a basis has a mode that does not count")
    return inner, first, times(readout, basis, work)


def _reaches_all(period: Dense, start: Dense, work: Allowance) -> bool:
    """Vectors that are independent modulo a prime are independent."""
    size = len(period)
    work.spend(4 * size**2 * (2 * size + len(start[0])))
    rows, queue = (
        [[x.numerator * pow(x.denominator, -1, _PRIME) % _PRIME for x in row] for row in matrix]
        for matrix in (period, transposed(start))
    )
    basis: dict[int, list[int]] = {}
    for vector in queue:
        for pivot, known in basis.items():
            if scale := vector[pivot] % _PRIME:
                vector = [x - scale * y for x, y in zip(vector, known, strict=True)]
        if (lead := next((k for k, x in enumerate(vector) if x % _PRIME), None)) is not None:
            inverse = pow(vector[lead], -1, _PRIME)
            basis[lead] = [x * inverse % _PRIME for x in vector]
            if len(basis) == size:
                return True
            queue.append([sum(map(int.__mul__, row, basis[lead])) % _PRIME for row in rows])
    return False
