"""Every back end, held to the naive convolution."""

import math
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exactsym import Enclosure
from exactsym.engines.convolution import dense, listing, passes, ranking, threads
from exactsym.engines.convolution.cover import CompiledMarks, PlainMarks
from exactsym.engines.convolution.dense import PlainVector
from exactsym.engines.convolution.limbs import LimbVector
from exactsym.engines.convolution.listing import Listing
from exactsym.engines.convolution.radix import BITS
from exactsym.engines.convolution.sparse import SparseVector, least_support
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor
from tests import oracle

GENERATORS = {
    **{name: oracle.GROUPS[name] for name in ("S2", "S4", "A5", "C12", "D10", "C2 x S3")},
    "trivial": [(0, 1)],
    "S5": [(1, 0, 2, 3, 4), (1, 2, 3, 4, 0)],
    "PSL(3,2), beside a fixed point": [(0, 2, 3, 4, 5, 6, 7, 1), (0, 1, 3, 2, 7, 5, 6, 4)],
    "C2 wr S3": [(1, 0, 2, 3, 4, 5), (2, 3, 0, 1, 4, 5), (2, 3, 4, 5, 0, 1)],
}
# Denominators at each side of every change of method, and of hundreds of digits.
EDGES = [2**bits + step for bits in (30, 31, 32, BITS, 63, 64, 2 * BITS, 3 * BITS) for step in (-1, 0, 1)]
DENOMINATORS = st.one_of(st.integers(6, 20), st.sampled_from(EDGES), st.integers(10**200, 10**300))


@cache
def group_and_elements(name):
    generators = GENERATORS[name]
    table = {"degree": len(generators[0]), "generators": [list(g) for g in generators]}
    return read_group(table, 0), oracle.closure(generators)


def random_step(rng, pool, denominator):
    """Often with nearly all of the weight on one element."""
    support = rng.sample(pool, rng.randint(1, min(5, len(pool))))
    most = rng.choice([1, denominator // len(support)])
    shares = [rng.randint(1, most) for _ in support[1:]]
    shares = [denominator - sum(shares), *shares]
    return {g: Fraction(share, denominator) for g, share in zip(support, shares, strict=True)}


def shrink(patch, block, few_blocks):
    """Make a tiny group take the paths of a huge one: many blocks, orbits in place, several threads."""
    if block:
        patch.setattr(listing, "WALK_ORDER", 1)
        patch.setattr(ranking, "LARGEST_BLOCK", block)
    patch.setattr(ranking, "SMALLEST_BLOCK", 1)
    patch.setattr(ranking, "BATCH", 50)
    patch.setattr(passes, "FEW_BLOCKS", few_blocks)
    patch.setattr(threads, "THREAD_WORK", 200)
    patch.setattr(threads, "processors", lambda: 3)


def true_entropy(weights):
    with ctx.workprec(400):
        balls = [arb(fmpq(p.numerator, p.denominator)) for p in weights]
        return Enclosure.of_ball(-sum(p * p.log() for p in balls))


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(GENERATORS)),
    st.integers(0, 9).flatmap(lambda count: st.lists(DENOMINATORS, min_size=count, max_size=count)),
    st.sampled_from([None, 1, 2, 6, 24]),
    st.sampled_from([2, 6, 24]),
    st.integers(0, 2**32),
)
@example("S5", [7] * 50, 2, 24, 1)
@example("S5", EDGES, 2, 6, 2)
@example("S2", [2**BITS] * 7, None, 24, 3)
def test_every_back_end_agrees_with_the_naive_one(name, denominators, block, few_blocks, seed):
    (group, elements), rng = group_and_elements(name), random.Random(seed)
    # Steps that keep to a few points share passes over memory.
    pools = [elements, [g for g in elements if g[3:] == elements[0][3:]]]
    steps = [random_step(rng, pools[rng.random() < 0.6], denominator) for denominator in denominators]
    factors = [Factor.of((Perm.from_images(g), p) for g, p in step.items()) for step in steps]
    naive = {elements[0]: Fraction(1)}
    for step in steps:
        naive = oracle.convolve(step, naive)
    denominator = math.prod(factor.scaled[1] for factor in factors)
    expected = {Perm.from_images(g): int(p * denominator) for g, p in naive.items()}
    values, entropy = list(expected.values()), true_entropy(naive.values())
    threshold, cut = rng.choice(values) - rng.randint(0, 1), rng.randint(0, len(factors))
    above = [value for value in values if value > threshold]
    assert least_support(factors, math.inf) <= len(values)
    with pytest.MonkeyPatch.context() as patch:
        shrink(patch, block, few_blocks)
        listed = Listing(group)
        for vector in (
            SparseVector(factors),
            PlainVector(listed),
            LimbVector(listed, denominator.bit_length()),
        ):
            vector.apply(factors[cut:])
            vector.restart()
            vector.apply(factors[:cut])
            vector.apply(factors[cut:])
            assert (dict(vector.entries()), vector.denominator) == (expected, denominator)
            assert dict(vector.entries(values[0])) == {g: x for g, x in expected.items() if x == values[0]}
            holds_zeros = len(values) < len(elements) and not isinstance(vector, SparseVector)
            assert vector.extremes() == (len(values), 0 if holds_zeros else min(values), max(values))
            assert vector.moments(threshold) == (len(above), sum(above), sum(x * x for x in values))
            lo, hi = vector.entropy()
            assert lo <= entropy.hi and entropy.lo <= hi < lo + Fraction(1, 10**14)
        numerators, _ = dense.convolve(listed, factors)
        assert {g: x for g, x in zip(listed.elements(), numerators, strict=True) if x} == expected
        for marks in (PlainMarks(listed), CompiledMarks(listed)):
            marks.mark_identity(4)
            marks.apply(factors)
            assert marks.everywhere() == (4 if len(values) == len(elements) else 0)


@pytest.mark.parametrize("name", ["S6", "A6", "C2 x D5 x S4", "C300", "D150", "C1200"])
def test_a_listing_numbers_each_element_once_and_multiplies_on_the_left(name):
    group = read_group(name)
    listed = Listing(group)
    elements = listed.elements()
    assert elements[0].is_identity and len(set(elements)) == listed.order == group.order
    assert listed.elements(np.array([listed.order - 1, 5])) == [elements[-1], elements[5]]
    for h in (elements[-1], elements[len(elements) // 3]):
        sources, undo = listed.sources(h), h.inverse()
        assert all(elements[sources[k]] == undo * elements[k] for k in range(0, listed.order, 7))


def test_numbers_that_outgrow_their_room_are_refused_before_anything_is_written():
    vector = LimbVector(Listing(read_group("S3")), BITS)
    with pytest.raises(OverflowError):
        vector.apply([Factor.exchange(0, 1, Fraction(1, 10**30))])


def test_the_kernels_logarithm_is_within_its_bound_at_the_ends_of_every_table_entry():
    listed = Listing(read_group("S2"))
    for entry in range(256, 513):
        for numerator in ((entry << 70) - 1, (entry << 70) + 1):
            vector = LimbVector(listed, 100)
            vector.apply([Factor.exchange(0, 1, Fraction(1, numerator + 1))])
            true = true_entropy([Fraction(1, numerator + 1), Fraction(numerator, numerator + 1)])
            lo, hi = vector.entropy()
            assert lo <= true.lo and true.hi <= hi
