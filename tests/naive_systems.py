"""Deployed schedules the plain way: exact products, and the list of all choices."""

from fractions import Fraction
from itertools import product

import numpy as np


def exact(rows):
    return np.array([[Fraction(x) for x in row] for row in rows], dtype=object)


def identity(size):
    return exact(np.eye(size, dtype=int).tolist())


def table(period, prefix=(), **keys):
    """A schedule file's table. A step is a matrix, or a list of them to choose from."""

    def step(each):
        if isinstance(each, list):
            return {"random": list(map(step, each))}
        return {"matrix": [[str(x) for x in row] for row in each]}

    return {"step": list(map(step, period)), "prefix": list(map(step, prefix)), **keys}


def readouts(period, prefix, count, initial=(1,), push_sum=False):
    """The map from the values to the result at each time; None where a divisor is 0."""
    nodes = len(period[0]) // len(initial)
    state = np.vstack([Fraction(x) * identity(nodes) for x in initial])
    for time in range(count + 1):
        divisors = state.sum(axis=1) if push_sum else [1] * nodes
        yield np.array([row / w for row, w in zip(state, divisors, strict=False)]) if all(divisors) else None
        state = (prefix[time] if time < len(prefix) else period[(time - len(prefix)) % len(period)]) @ state


def distance(readout, target):
    return np.linalg.norm((readout - np.array(target, dtype=object)).astype(float), 2)


def with_links_down(matrix, loss):
    """Every matrix that may be applied, with its chance."""
    size = len(matrix)
    links = [(i, j) for i in range(size) for j in range(i) if matrix[i, j] or matrix[j, i]]
    for down in product((False, True), repeat=len(links)):
        left, chance = matrix.copy(), Fraction(1)
        for is_down, link in zip(down, links, strict=True):
            chance *= loss if is_down else 1 - loss
            for i, j in (link, link[::-1]) if is_down else ():
                left[i, i], left[i, j] = left[i, i] + left[i, j], Fraction(0)
        yield chance, left


def with_matchings_on(size, matchings, chances, alpha):
    for on in product((False, True), repeat=len(matchings)):
        matrix, chance = identity(size), Fraction(1)
        for is_on, pairs, p in zip(on, matchings, chances, strict=True):
            chance *= p if is_on else 1 - p
            for i, j in [*pairs, *(pair[::-1] for pair in pairs)] if is_on else ():
                matrix[i, i] -= alpha
                matrix[i, j] += alpha
        yield chance, matrix


def moment(steps, form):
    """`E[W^T form W]` for a period, each of whose steps is a list of chances and matrices."""
    for step in reversed(steps):
        form = sum(chance * (matrix.T @ form @ matrix) for chance, matrix in step)
    return form


def mean_square_rate(steps):
    size = len(steps[0][0][1])
    top = np.linalg.eigvalsh(moment(steps, identity(size) - Fraction(1, size)).astype(float))[-1]
    return max(top, 0) ** (1 / len(steps))
