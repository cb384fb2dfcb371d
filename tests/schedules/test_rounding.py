from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsym
from exactsym.exact.balancing import balance
from exactsym.exact.simplest import simplest_within
from exactsym.schedules.matrix_entries import WithPrecision
from exactsym.schedules.written_matrix import from_array


def exact(matrix, precision=None):
    step = {"matrix": WithPrecision(matrix, precision and Fraction(precision))}
    schedule = exactsym.Schedule(f"S{len(matrix)}", [step])
    rows, notes = schedule.steps[0].matrix, [note for note in schedule.notes if "lift" not in note]
    dense = np.array([[dict(row).get(j, Fraction(0)) for j in range(len(rows))] for row in rows])
    return dense, " ".join(notes)


def doubly_stochastic(size, seed, symmetric=False):
    chance = np.random.default_rng(seed)
    weights = chance.dirichlet([3] * 4)
    matrix = sum(weight * np.eye(size)[chance.permutation(size)] for weight in weights)
    return (matrix + matrix.T) / 2 if symmetric else matrix


@given(st.fractions(-3, 3, max_denominator=5000), st.integers(3, 10**5))
def test_the_simplest_fraction_against_a_search(value, inverse):
    precision = Fraction(1, inverse)
    nearest = (Fraction(round(value * bottom), bottom) for bottom in range(1, 5001))
    assert simplest_within(value, precision) == next(x for x in nearest if abs(x - value) <= precision)


@pytest.mark.parametrize("link", [0.123456789012, 1e-13, 2.0**-45])
def test_exact_sums_are_used_as_written(link):
    rows, _ = exact(np.array([[1 - link, link], [link, 1 - link]]))
    assert rows[0, 1] in (Fraction(repr(link)), Fraction(link))


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@given(st.integers(2, 200), st.data())
def test_fractions_come_back_from_their_floats(dtype, bottom, data):
    share = Fraction(data.draw(st.integers(1, bottom - 1)), bottom)
    matrix = np.array([[share, 1 - share], [1 - share, share]])
    assert (exact(matrix.astype(dtype))[0] == matrix).all()


def test_small_fractions_come_back_though_the_diagonal_is_not_small():
    shares = [Fraction(1, bottom) for bottom in (47, 53, 59, 61, 67)]
    matrix = np.diag([1 - sum(shares), *(1 - share for share in shares)])
    matrix[0, 1:] = matrix[1:, 0] = shares
    assert (exact(matrix.astype(float))[0] == matrix).all()


@given(st.integers(2, 12), st.integers(0, 999), st.booleans(), st.sampled_from(["f8", "f4"]))
def test_sums_become_exact_within_the_precision_with_no_new_link(size, seed, symmetric, dtype):
    floats = doubly_stochastic(size, seed, symmetric).astype(dtype)
    rows, notes = exact(floats)
    assert set(rows.sum(0)) == set(rows.sum(1)) == {1}
    assert ((rows > 0) == (floats > 0)).all()
    assert not symmetric or (rows == rows.T).all()
    change = max(abs(x - Fraction(str(y))) for x, y in zip(rows.flat, floats.flat, strict=True))
    assert change <= (1e-12 if dtype == "f8" else 1e-6)
    assert f"largest change is {float(change):.3g}" in notes if change else not notes


@given(st.integers(3, 8), st.integers(0, 999))
def test_a_matrix_that_is_within_the_precision_is_found(size, seed):
    """Each entry is moved by nearly the whole precision, which least squares alone often overshoots."""
    true = doubly_stochastic(size, seed)
    noisy = true + (true > 0) * np.random.default_rng(seed).choice([-0.99e-4, 0.99e-4], true.shape)
    given_rows = from_array(noisy).rows
    rows = balance(given_rows, Fraction(1, 10**4))
    assert (
        {sum(row.values()) for row in rows}
        == {sum(row.get(j, 0) for row in rows) for j in range(size)}
        == {1}
    )
    assert all(abs(row[j] - old[j]) <= 1e-4 for row, old in zip(rows, given_rows, strict=True) for j in row)


def test_a_circulant_stays_circulant():
    first = np.random.default_rng(1).dirichlet([1] * 7)
    rows, _ = exact(np.array([np.roll(first, k) for k in range(7)]))
    assert all((rows[k] == np.roll(rows[0], k)).all() for k in range(7))
    assert sum(rows[0]) == 1


def test_dust_is_no_link():
    rows, notes = exact(np.array([[1, 3e-17], [-2e-17, 1]]))
    assert rows.tolist() == [[1, 0], [0, 1]]
    assert "dust: 2 entries" in notes


@pytest.mark.parametrize("axis", [0, 1])
def test_the_sums_that_are_right_stay_right(axis):
    floats = np.random.default_rng(2).random((5, 5))
    rows, _ = exact(floats / floats.sum(axis, keepdims=True))
    assert set(rows.sum(axis)) == {1} != set(rows.sum(1 - axis))


def test_thirds_to_three_places():
    rows, notes = exact([["0.333"] * 3] * 3)
    assert set(rows.flat) == {Fraction(333, 1000)}
    assert 'precision="1e-3"' in notes
    assert set(exact([["0.333"] * 3] * 3, "1e-3")[0].flat) == {Fraction(1, 3)}


def test_fractions_as_written_are_never_moved():
    nearly = [["333333333/1000000000"] * 3] * 3
    assert set(exact(nearly, "1e-3")[0].flat) == {Fraction(nearly[0][0])}
