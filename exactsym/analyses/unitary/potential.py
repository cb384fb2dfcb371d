"""The frame potential: the mean of `|tr(U^-1 V)|^(2k)` over two independent passes."""

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from exactsym.core.budgets import Allowance
from exactsym.engines.convolution.blocks import shape_dimension, shapes
from exactsym.engines.convolution.sparse import convolve
from exactsym.exact.cyclotomic import Number, plain
from exactsym.exact.field_matrices import field_degree
from exactsym.groups.group import Group
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.perm import Perm
from exactsym.groups.qubits import CliffordGroup, QubitGroup
from exactsym.schedules.steps import Factor


def least_potential(group: Group, order: int) -> int:
    """That of the Haar measure. By Schur and Weyl, it counts the operators that commute with each `U^(k)`."""
    assert isinstance(group, MatrixGroup | QubitGroup)
    rows = group.size if isinstance(group, MatrixGroup) else 2**group.qubits
    return sum(shape_dimension(shape) ** 2 for shape in shapes(order, min(rows, order)))


def frame_potential(group: Group, factors: list[Factor], order: int, allowance: Allowance) -> Number:
    undone = [Factor.of((g.inverse(), weight) for g, weight in each.terms) for each in reversed(factors)]
    reach, bits, work = 1, 0, 0
    for terms, scale in (factor.scaled for factor in factors + undone):
        bits += scale.bit_length()
        work += reach * len(terms) * (1 + (group.degree > 256) * group.degree // 16 + bits // 2000)
        reach = min(group.order, reach * len(terms))
    entries = group.size**2 * field_degree(group.field) if isinstance(group, MatrixGroup) else 0
    allowance.require(work + reach * (20 + group.degree // 2 + 10 * entries), "the frame potential")
    return potential_of(group, convolve(factors + undone)[0], order)


def potential_of(group: Group, quotients: Mapping[Perm, int], order: int) -> Number:
    """From whole-number weights in proportion to the law of `U^-1 V`."""
    weights = Counter[Number]()
    for element, weight in quotients.items():
        weights[_squared_trace(group, element)] += weight
    total = sum(weights.values())
    terms = (math.prod([square] * order, start=Fraction(weight, total)) for square, weight in weights.items())
    return plain(sum(terms, Fraction(0)))


def _squared_trace(group: Group, element: Perm) -> Number:
    """It is the trace of conjugation, so for qubits it counts the strings that stay, with their signs."""
    if isinstance(group, MatrixGroup):
        trace = sum((row[k] for k, row in enumerate(group.rows(element))), Fraction(0))
        return plain(trace * trace.conjugate())
    assert isinstance(group, QubitGroup)
    if not isinstance(group, CliffordGroup):
        return Fraction(4**group.qubits * element.is_identity)
    flipped = sum(image == point ^ 1 for point, image in element.moves.items())
    return Fraction(4**group.qubits - (len(element.moves) + flipped) // 2)
