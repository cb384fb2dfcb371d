import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactsym.checker.audit import Allowance, TooCostly
from exactsym.checker.rates import spectra as checker
from exactsym.checker.rates.ball_matrices import Ball, power_at_least, power_at_most, rounded
from exactsym.checker.rates.definite import eigenvalues_from, fixed_point, norm_at_most, sparse
from exactsym.checker.reading import Rejected
from exactsym.core.errors import LimitError
from exactsym.exact.rationals import exact_text
from exactsym.exact.spectra import is_positive_definite, spectral_norm, spectral_radius

HALF = Fraction(1, 2)


def work():
    return Allowance(10**9)


def built(size, entry):
    return [[Fraction(entry(i, j)) for j in range(size)] for i in range(size)]


def general(size, seed=0):
    rng = random.Random(seed)
    return built(size, lambda i, j: Fraction(rng.randint(-9, 9), rng.choice((20, 30, 70))))


def symmetric(size, seed=0):
    matrix = general(size, seed)
    return built(size, lambda i, j: matrix[min(i, j)][max(i, j)])


def floats(matrix):
    return np.array(matrix, dtype=float)


def counted_from(matrix, sign, bound):
    fixed, exponent = fixed_point(sparse(matrix), bound, work())
    return eigenvalues_from(fixed, sign, rounded(bound, exponent), work())


def confirmed(matrix):
    radius, proof = spectral_radius(matrix)
    checker.check_radius(matrix, *radius, proof, work())
    assert radius.hi - radius.lo <= Fraction(1, 10**9) * min(1, radius.hi)
    return radius, proof


@settings(max_examples=40)
@given(st.sampled_from([general, symmetric]), st.integers(1, 18), st.integers(0, 1000))
def test_the_radius_is_numpys(kind, size, seed):
    matrix = kind(size, seed)
    radius, _ = confirmed(matrix)
    assert radius.lo - 1e-12 <= np.abs(np.linalg.eigvals(floats(matrix))).max() <= radius.hi + 1e-12


@pytest.mark.parametrize(
    ("matrix", "radius"),
    [
        (built(20, lambda i, j: HALF * (j - i in (0, 1))), HALF),
        (built(20, lambda i, j: j > i), 0),
        (built(20, lambda i, j: 0), 0),
        (built(17, lambda i, j: HALF * (j == (i + 1) % 17)), HALF),
        (built(14, lambda i, j: Fraction(i + 1, 10**400) * (i == j)), Fraction(14, 10**400)),
        (built(14, lambda i, j: 10**6 * (i + 1) * (i == j)), 14 * 10**6),
        (built(14, lambda i, j: Fraction(i, 14) if i == j else 10**9 * (j == i + 1)), Fraction(13, 14)),
    ],
    ids=["defective", "nilpotent", "zero", "traces cancel", "tiny", "huge", "far from normal"],
)
def test_matrices_that_floats_get_wrong(matrix, radius):
    found, _ = confirmed(matrix)
    assert found.lo <= radius <= found.hi


@pytest.mark.parametrize(
    "matrix", [general(5), general(14), symmetric(14)], ids=["roots", "powers", "normal"]
)
@pytest.mark.parametrize("factor", [1 - Fraction(1, 10**8), 1 + Fraction(1, 10**8)])
def test_a_shifted_enclosure_is_rejected(matrix, factor):
    radius, proof = spectral_radius(matrix)
    low, high = (end * factor for end in radius)
    for forged in (proof, {**proof, "radius": [exact_text(low), exact_text(high)]}):
        with pytest.raises(Rejected):
            checker.check_radius(matrix, low, high, forged, work())
    with pytest.raises(Rejected):
        checker.check_radius([[x * factor for x in row] for row in matrix], *radius, proof, work())


def test_a_norm_is_no_radius_for_a_matrix_that_is_not_normal():
    proof = {"method": "normal", "radius": ["1/2", "2"], "vector": [0, 1]}
    with pytest.raises(Rejected, match="symmetric"):
        checker.check_radius(built(2, lambda i, j: j > i), HALF, Fraction(2), proof, work())


def test_one_root_given_twice_does_not_hide_another():
    matrix = [[Fraction(3), Fraction(1)], [Fraction(1), Fraction(0)]]
    _, proof = spectral_radius(matrix)
    (factor,) = proof["factors"]
    x, y = min(factor["roots"], key=lambda root: abs(int(root[0])))
    for twin in (x, str(int(x) + 1)):
        forged = {**proof, "radius": ["0", "3"], "factors": [{**factor, "roots": [[x, y], [twin, y]]}]}
        with pytest.raises(Rejected, match="near a root"):
            checker.check_radius(matrix, Fraction(0), Fraction(3), forged, work())


def test_both_sides_stop_at_their_limits():
    with pytest.raises(LimitError):
        spectral_radius([[Fraction(0)] * 999 + [HALF]] * 1000)
    radius, proof = spectral_radius(general(14))
    with pytest.raises(TooCostly):
        checker.check_radius(general(14), *radius, proof, Allowance(10_000))


@given(st.integers(1, 9), st.integers(0, 1000))
def test_norms_and_signs(size, seed):
    matrix, bound = general(size, seed), spectral_norm(general(size, seed))
    assert float(bound) == pytest.approx(np.linalg.norm(floats(matrix), 2), rel=1e-9)
    assert norm_at_most(matrix, bound, work())
    assert not bound or not norm_at_most(matrix, bound * (1 - Fraction(1, 10**9)), work())
    matrix, shift = symmetric(size, seed), Fraction(seed % 7 - 5, 5) + Fraction(1, 997)
    values = np.linalg.eigvalsh(floats(matrix))
    assert counted_from(matrix, 1, shift) == (values >= float(shift)).sum()
    shifted = built(size, lambda i, j: matrix[i][j] - shift * (i == j))
    assert (
        is_positive_definite(shifted) == (not counted_from(shifted, -1, Fraction(0))) == (values[0] > shift)
    )


def test_a_singular_matrix_is_not_positive_definite():
    matrix = built(3, lambda i, j: Fraction((i + 1) * (j + 1), 7) + Fraction(i * j, 3))
    assert not is_positive_definite(matrix)
    assert counted_from(matrix, -1, Fraction(0))


@given(st.integers(1, 4), st.integers(0, 1000), st.integers(1, 12))
def test_a_ball_holds_the_exact_power(size, seed, count):
    matrix = general(size, seed)
    ball = Ball.near(matrix, 12).power(count, work())
    exact = np.linalg.matrix_power(np.array(matrix, dtype=object), count) / Fraction(2) ** ball.exponent
    assert np.linalg.norm(floats(exact - np.array(ball.rows, dtype=object)), 2) <= ball.error


def test_long_powers_are_compared_soundly():
    base, count = Fraction(999, 1000), 20_000
    exact, nudge = base**count, 1 + Fraction(1, 10**9)
    assert power_at_most(base, count, exact * nudge) and not power_at_most(base, count, exact / nudge)
    assert power_at_least(base, count, exact / nudge) and not power_at_least(base, count, exact * nudge)


def test_the_norm_of_a_matrix_near_the_identity():
    gap = Fraction(1, 10**7)
    assert (
        1 <= spectral_norm(built(5, lambda i, j: (i == j) * (1 - gap) + gap / 5)) <= 1 + Fraction(1, 10**10)
    )
