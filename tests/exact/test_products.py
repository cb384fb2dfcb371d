"""The one primitive that the checker trusts, against the checker's own plain one."""

import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactsym.checker.aids import plain_dots
from exactsym.exact.products import dots

BITS = st.sampled_from([0, 1, 20, 26, 27, 52, 53, 61, 62, 63, 64, 65, 130, 400])


def vectors(bits):
    edges = st.sampled_from([2**bits, -(2**bits), 2**bits - 1, 1 - 2**bits])
    return st.lists(st.lists(edges | st.integers(-(2**bits), 2**bits), max_size=5), min_size=1, max_size=4)


@given(BITS.flatmap(vectors), BITS.flatmap(vectors), st.integers(0, 70) | st.integers(0, 900))
def test_any_integers_of_any_lengths(left, right, drop):
    found = dots(left, right, drop)
    assert found == plain_dots(left, right, drop) and {type(x) for row in found for x in row} == {int}


@pytest.mark.parametrize("length", [1, 2, 2048, 2049, 8192, 8193])
@pytest.mark.parametrize("bits", [20, 21, 40, 42, 60, 63])
def test_the_largest_sums_are_not_rounded(length, bits):
    """Limbs that are all ones, or all at the negative end, come nearest to 2^53."""
    rng = random.Random(length)
    near = [2**bits - 1 - rng.randrange(3) for _ in range(length)]
    rows = [array("q", row) for row in ([2**bits - 1] * length, [-(2**bits)] * length, near)]
    for drop in (0, 2 * bits - 30):
        assert dots(rows, rows, drop) == plain_dots(rows, rows, drop)
