"""The rate of the lift, from the least polynomial of one period that kills `e` less the uniform law.

Right translates of that vector span all weights that sum to 0, and commute with the period. So the
polynomial's roots are exactly the period's eigenvalues on those weights.
"""

from operator import mul

from ..audit import Allowance, Audit
from ..convolution import Listed, convolution_cost
from ..model import Schedule, factors_of
from ..reading import array, record, require
from .permutation import check_root
from .roots import check_roots, signed
from .spectra import stated_radius

_PRIME = 2**61 - 1


def check_lift_rate(audit: Audit, schedule: Schedule) -> None:
    """Call it once the action's rate is checked."""
    group = schedule.group
    kind, sharply_transitive = schedule.action["kind"], group.order == group.degree == len(group.orbits[0])
    regular = kind == "regular" or (kind == "permutation" and sharply_transitive)
    if audit.answers["assumption"] is False:
        audit.confirm("assumption.rate", ["1", "1"])
    elif regular and audit.stated("action.rate"):
        audit.confirm("assumption.rate", audit.stated("action.rate"))
        if "action.rate" in audit.unchecked and audit.stated("assumption.rate"):
            audit.unchecked.append("assumption.rate")
    else:
        audit.figures(["assumption.rate", "proof.lift_rate"], lambda work: _check(audit, schedule, work))


def _check(audit: Audit, schedule: Schedule, work: Allowance) -> None:
    proof = record(audit.stated("proof.lift_rate"), ("method", "radius", "factors", "polynomial"))
    require(proof["method"] == "roots", "an unknown proof of the lift's rate")
    check_root(audit, "assumption.rate", proof, len(schedule.steps))
    polynomial = list(map(signed, array(proof["polynomial"])))
    degree, order, factors = len(polynomial) - 1, schedule.group.order, factors_of(schedule.steps)
    require(polynomial[-1], "the lift's polynomial has no leading term")
    work.spend(convolution_cost(order, factors * degree) + 3 * degree**2 * order)
    listed, scale = Listed(schedule.group, work), 1
    vectors = [[order * x - 1 for x in listed.at_identity]]
    for _ in range(degree):
        vector, scale = listed.convolve(vectors[-1], factors)
        vectors.append(vector)
    relation = [x * scale ** (degree - power) for power, x in enumerate(polynomial)]
    killed = not any(sum(map(mul, relation, column)) for column in zip(*vectors, strict=True))
    require(killed and _independent(vectors[:-1]), "the lift's polynomial is not the least")
    check_roots(polynomial, *stated_radius(proof), proof["factors"], work)


def _independent(vectors: list[list[int]]) -> bool:
    """Independence modulo a prime proves it over the rationals."""
    rows = [[x % _PRIME for x in vector] for vector in vectors]
    while rows:
        row = rows.pop()
        pivot = next((k for k, x in enumerate(row) if x), None)
        if pivot is None:
            return False
        rows = [
            [(x * row[pivot] - y * other[pivot]) % _PRIME for x, y in zip(other, row, strict=True)]
            for other in rows
        ]
    return True
