"""How far the weights are from uniform, at each step."""

from fractions import Fraction
from typing import NamedTuple

from exactsym.engines.convolution.entropy import logarithm
from exactsym.engines.convolution.tally import Moments, Vector
from exactsym.exact.enclosures import Enclosure


class Distances(NamedTuple):
    support: int
    total_variation: Fraction
    separation: Fraction
    euclidean_squared: Fraction
    relative_entropy: Enclosure


def total_variation(moments: Moments, denominator: int, order: int) -> Fraction:
    """The weight in excess of `1/order`. The moments' threshold is `denominator // order`."""
    return Fraction(moments.sum_above * order - moments.count_above * denominator, denominator * order)


def measure(vector: Vector, order: int) -> Distances:
    """`order` is the whole group's. The vector may hold fewer elements; the rest have no weight."""
    denominator, (support, least, _) = vector.denominator, vector.extremes()
    moments = vector.moments(denominator // order)
    variation = total_variation(moments, denominator, order)
    separation = Fraction(denominator - least * order, denominator) if support == order else Fraction(1)
    euclidean = Fraction(moments.squares, denominator**2) - Fraction(1, order)
    entropy, most = vector.entropy(), logarithm(order)
    # Pinsker's inequality below and the chi-squared distance above: at the uniform weights both give 0.
    relative = Enclosure(
        max(most.lo - entropy.hi, 2 * variation**2), min(most.hi - entropy.lo, order * euclidean)
    )
    return Distances(support, variation, separation, euclidean, Enclosure.from_json(relative.to_json()))
