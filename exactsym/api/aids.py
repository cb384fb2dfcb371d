"""What `verify` lends the checker. Each is loaded on first use, so a small check imports no library."""

from exactsym.checker.aids import Aids, Factor, Triangle, Vectors
from exactsym.core.progress import task


def _dots(left: Vectors, right: Vectors, drop: int) -> list[list[int]]:
    from exactsym.exact.products import dots

    return dots(left, right, drop)


def _factor(matrix: Triangle) -> Factor | None:
    from exactsym.exact.cholesky import guess_factor

    return guess_factor(matrix)


FAST = Aids(_dots, _factor, task)
