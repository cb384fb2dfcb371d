"""The rate of the lift: the spectral radius of one period, on the weights that sum to 0.

Right translates of `e` less the uniform law span those weights, and commute with the period. So a
polynomial of the period that kills that one vector has every eigenvalue among its roots.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, product
from operator import mul
from typing import Any

from ..audit import Allowance, Audit
from ..convolution import Listed, convolution_cost, denominator_of
from ..model import Schedule, factors_of
from ..permutations import cycles_of, times
from ..reading import array, integer, record, require
from .circulants import check_circulant_radius
from .permutation import check_root
from .roots import check_roots, signed
from .spectra import stated_radius

_PRIMES = (2**61 - 1, 2**89 - 1)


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
    proof = audit.stated("proof.lift_rate")
    require(proof["method"] in ("roots", "characters"), "an unknown proof of the lift's rate")
    check_root(audit, "assumption.rate", proof, len(schedule.steps))
    (_by_roots if proof["method"] == "roots" else _by_characters)(schedule, proof, work)


def _by_roots(schedule: Schedule, proof: Any, work: Allowance) -> None:
    record(proof, ("method", "radius", "factors", "polynomial"))
    polynomial = list(map(signed, array(proof["polynomial"])))
    degree, order, factors = len(polynomial) - 1, schedule.group.order, factors_of(schedule.steps)
    scale = math.prod(map(denominator_of, factors))
    work.spend(convolution_cost(order, factors * degree))
    work.spend(degree**2 * (30 + (degree * scale.bit_length() // 3000) ** 2))
    # Times the scale, the period is a whole-number matrix, so its polynomials are whole and monic.
    relation = [x * scale ** (degree - power) for power, x in enumerate(polynomial)]
    require(
        relation[-1] and not any(x % relation[-1] for x in relation), "the lift's polynomial is not monic"
    )
    relation = [x // relation[-1] for x in relation]
    listed = Listed(schedule.group, work)
    vector, at_identity = [order * x - 1 for x in listed.at_identity], []
    for coefficient in reversed(relation[:-1]):  # Horner's rule.
        at_identity.append(vector[0])
        vector = [x - coefficient for x in listed.convolve(vector, factors)[0]]
        vector[0] += order * coefficient
    require(not any(vector), "the lift's polynomial does not kill the period")
    check_roots(polynomial, *stated_radius(proof), proof["factors"], work)
    # The traces of the period's powers obey a recurrence with a term for each distinct eigenvalue.
    roots = sum(len(factor["coefficients"]) - 1 for factor in proof["factors"])
    enough = any(_shortest_recurrence(at_identity, relation, prime) >= roots for prime in _PRIMES)
    require(enough, "the lift's polynomial has a root that is no eigenvalue")


def _shortest_recurrence(horner: list[int], relation: list[int], prime: int) -> int:
    """Of the traces, which Horner's sums give, by Berlekamp and Massey. A prime never lengthens it."""
    terms, residues = list[int](), [x % prime for x in reversed(relation[:-1])]
    for value in horner + [0] * len(horner):
        terms.append((value - sum(map(mul, residues, reversed(terms)))) % prime)
    length, current, earlier = 0, [1], [1]
    for count in range(len(terms)):
        earlier = [0, *earlier]
        if miss := sum(map(mul, current, terms[count::-1])) % prime:
            before, size = current, max(len(current), len(earlier))
            padded = ((each + [0] * size)[:size] for each in (current, earlier))
            current = [(x - miss * y) % prime for x, y in zip(*padded, strict=True)]
            if 2 * length <= count:
                undo = pow(miss, -1, prime)
                length, earlier = count + 1 - length, [x * undo % prime for x in before]
    return length


def _by_characters(schedule: Schedule, proof: Any, work: Allowance) -> None:
    """A character of an abelian group maps it on a cycle, where the period is a product of circulants."""
    record(proof, ("method", "radius", "generators", "slowest"))
    group, factors = schedule.group, factors_of(schedule.steps)
    generators = list(map(group.element, array(proof["generators"])))
    sizes = [integer(math.lcm(*map(len, cycles_of(g))), 2) for g in generators]
    require(math.prod(sizes) == group.order, "the cyclic factors do not multiply to the group's order")
    work.spend(group.degree * len(sizes) ** 2 + group.order * len(sizes) * (10 + sum(map(len, factors))))
    require(
        all(times(g, h) == times(h, g) for g, h in combinations(generators, 2)), "the group is not abelian"
    )
    listed, places = Listed(group, work), [0]
    for table, size in zip(map(listed.table, generators), sizes, strict=True):
        starts, places = places, []
        for place in starts:
            for _ in range(size):
                places.append(place)
                place = table[place]
    # `Listed` moves by inverses, here and in the next line alike.
    digits = dict(zip(places, product(*map(range, sizes)), strict=True))
    require(len(digits) == group.order, "the cyclic factors are not independent")
    draws = [[(digits[listed.table(g)[0]], weight) for g, weight in factor] for factor in factors]
    slowest = tuple(integer(k, 0, n) for k, n in zip(array(proof["slowest"]), sizes, strict=True))
    require(any(slowest), "the slowest character is trivial")
    done = {(0,) * len(sizes)}
    for character in (slowest, *digits.values()):
        if character not in done:
            pairs = list(zip(character, sizes, strict=True))
            order = math.lcm(*(n // math.gcd(k, n) for k, n in pairs))
            done.update(tuple(k * power % n for k, n in pairs) for power in range(order))
            turns, rows = (
                [k * order // n for k, n in pairs],
                [defaultdict[int, Fraction](Fraction) for _ in draws],
            )
            for row, draw in zip(rows, draws, strict=True):
                for element, weight in draw:
                    row[sum(map(mul, turns, element)) % order] += weight
            radius = proof["radius"] if character == slowest else ["0", proof["radius"][1]]
            check_circulant_radius(list(rows), order, {"method": "circulant", "radius": radius}, work)
