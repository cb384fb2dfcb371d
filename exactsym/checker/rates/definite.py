"""Signs of a symmetric matrix's eigenvalues, by elimination in fixed point, and bounds on norms."""

from array import array
from fractions import Fraction
from operator import add

from ..aids import Triangle, aids, dots
from ..audit import Allowance
from ..reading import require
from .ball_matrices import Ball, Dense, afford, at_most, dots_cost, product_cost, rounded, size_in_bits

Sparse = list[dict[int, Fraction]]

_BITS = 88
# Up to the first size a dense core is eliminated like the rest; up to the second, if its factor fails.
_SMALL_CORE, _MODEST_CORE = 64, 400
# The core's entries are cut to a machine word, and its rows are multiplied so many at a time.
_CORE_BITS, _BLOCK = 60, 256


def is_symmetric(matrix: Sparse) -> bool:
    return all(matrix[j].get(i, 0) == x for i, row in enumerate(matrix) for j, x in row.items())


def sparse(matrix: Dense) -> Sparse:
    return [{column: x for column, x in enumerate(row) if x} for row in matrix]


def fixed_point(matrix: Sparse, bound: Fraction, work: Allowance) -> tuple[list[dict[int, int]], int]:
    """The matrix over `2^exponent`, rounded down, and that exponent, which also suits the bound."""
    work.spend(20 * sum(map(len, matrix)))
    sizes = (size_in_bits(x) for row in [{0: bound}, *matrix] for x in row.values() if x)
    exponent = max(sizes, default=0) - _BITS
    return [{j: rounded(x, exponent) for j, x in row.items()} for row in matrix], exponent


def eigenvalues_from(
    matrix: list[dict[int, int]], sign: int, bound: int, work: Allowance, one_by_one: int = 0
) -> int:
    """At most this many eigenvalues of `sign * A` are `bound` or more.

    `A` is any symmetric matrix within 1 of this one in each entry. Elimination keeps the signs of the
    eigenvalues of `bound I - sign * A` (Sylvester). Each entry is rounded at most n times, by less than 2,
    so this is the exact elimination of a matrix within 2 n^2 in norm. Taking that off the diagonal first
    can only raise the count. The rows after the first `one_by_one` are a dense core.
    """
    size = len(matrix)
    shift = bound - 2 * size**2
    discs = (sum(map(abs, r.values())) - abs(r.get(i, 0)) + sign * r.get(i, 0) for i, r in enumerate(matrix))
    if max(discs) < shift:
        return 0
    rows = [{j: -sign * x for j, x in row.items() if j >= i} for i, row in enumerate(matrix)]
    for i, row in enumerate(rows):
        row[i] = row.get(i, 0) + shift
    count = _eliminate(rows, range(one_by_one), work)
    if size - one_by_one > _SMALL_CORE:
        negative = _by_a_factor(rows, one_by_one, work)
        if negative is not None or size - one_by_one > _MODEST_CORE:
            return size if negative is None else count + negative
    return count + _eliminate(rows, range(one_by_one, size), work)


def _eliminate(rows: Triangle, pivots: range, work: Allowance) -> int:
    """Leaves the Schur complement in the later rows. Returns how many pivots were not positive."""
    count = 0
    with aids().task("Checking the elimination", len(pivots)) as advance:
        for index in pivots:
            pivot = rows[index].pop(index) or -1
            count += pivot < 0
            entries = sorted(rows[index].items(), reverse=True)
            rows[index].clear()
            # With these extra bits in the multiplier, a shift does the work of a division.
            extra = max((abs(x) for _, x in entries), default=0).bit_length()
            afford(work, len(entries) ** 3 // 3)
            work.spend(20 + len(entries) ** 2 * (1 + (extra // 200) ** 2))
            while entries:
                i, entry = entries[-1]
                multiplier, target = (entry << extra) // pivot, rows[i]
                for j, x in entries:
                    target[j] = target.get(j, 0) - (multiplier * x >> extra)
                entries.pop()
            advance(1)
    return count


def _by_a_factor(rows: Triangle, first: int, work: Allowance) -> int | None:
    """A bound on how many eigenvalues of the core `S` are not positive. None if the guess proves nothing.

    If `S + U U^T - L L^T` has a dominant positive diagonal, `S` is positive wherever `U^T x = 0`.
    That holds for any `L` and `U`, so it does not matter who guessed them.
    """
    size = len(rows) - first
    work.spend(size**2 * dots_cost(size // 3, 52) // 2)
    cut = max(abs(x) for row in rows[first:] for x in row.values()).bit_length() - _CORE_BITS
    up, down = max(-cut, 0), max(cut, 0)
    core = [{j - first: x << up >> down for j, x in row.items()} for row in rows[first:]]
    guess = aids().factor(list(map(dict, core)))
    if guess is None:
        return None
    # An array takes only integers.
    right, (negative, drop) = [array("q", row) for row in guess[0]], array("q", guess[1:])
    require(len(right) == size and 0 <= negative <= size and drop >= 0, "a guessed factor is malformed")
    work.spend(size**2 * negative // 100)
    # For each row, the sizes of what is left beside the diagonal. Two roundings touch each entry.
    beside = [2 * size] * size
    with aids().task("Checking the factor", size) as advance:
        for top in range(0, size, _BLOCK):
            left = [array("q", (-x for x in r[:negative])) + r[negative:] for r in right[top : top + _BLOCK]]
            for i, products in enumerate(dots(left, right[top:], drop), top):
                excess = products[i - top :]
                for j, x in core[i].items():
                    excess[j - i] -= x
                sizes = list(map(abs, excess))
                if -excess[0] <= beside[i] + sum(sizes) - sizes[0]:
                    return None
                beside[i:] = map(add, beside[i:], sizes)
            advance(len(left))
    return negative


def norm_at_most(matrix: Dense, bound: Fraction, work: Allowance) -> bool:
    """Whether a square matrix's Euclidean operator norm is proven to be at most `bound`.

    Unless the matrix is 0, the bound needs a little room.
    """
    work.spend(10 * len(matrix) ** 2)
    rows = sparse(matrix)
    if not any(rows):
        return bound >= 0
    if is_symmetric(rows):
        fixed, exponent = fixed_point(rows, bound, work)
        return not any(eigenvalues_from(fixed, sign, rounded(bound, exponent), work) for sign in (1, -1))
    return ball_norm_at_most(Ball.near(matrix, _BITS), bound, work)


def ball_norm_at_most(ball: Ball, bound: Fraction, work: Allowance) -> bool:
    size = len(ball.rows)
    if at_most((ball.norm + ball.error) * bound.denominator, ball.exponent, bound.numerator, 0):
        return True
    # The norm is at least the Frobenius norm over n, so this also keeps the exponent in range.
    if at_most(bound.numerator * size, 0, ball.frobenius * bound.denominator // 2, ball.exponent):
        return False
    room = rounded(bound, ball.exponent) - ball.error
    work.spend(product_cost(size, ball.bits))
    cut = 2 * ball.norm.bit_length() - _BITS
    up, down = max(-cut, 0), max(cut, 0)
    gram = [{j: x << up for j, x in enumerate(row)} for row in dots(ball.rows, ball.rows, down)]
    return room > 0 and not eigenvalues_from(gram, 1, room**2 << up >> down, work)
