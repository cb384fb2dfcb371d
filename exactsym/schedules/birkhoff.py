"""A doubly stochastic matrix as a convex combination of permutations (Birkhoff, 1946)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from exactsym.core.budgets import Budget
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.schedules.steps import Rows

Weights = dict[Perm, Fraction]

# Storing one moved point costs as much as looking at this many entries for a matching.
POINT_COST = 40
_SWAP_COST = 8 * POINT_COST
_MANY_NODES = 2000


def decompose(rows: Rows, budget: Budget) -> Weights:
    """The weights. A symmetric matrix with a positive diagonal gives some to each edge's swap.

    It gives some to `e` too, unless the edges' entries sum to exactly 1 and the paper's lift leaves none.
    """
    counts, scale = _in_integers(rows, budget)
    held = min(row.get(node, 0) for node, row in enumerate(counts))
    edges = _edges(counts)
    on_edges = sum(count for _, _, count in edges)
    # The share of each edge's weight that goes to its own swap. The paper's lift gives it all.
    share = Fraction(0)
    if edges and on_edges <= scale:
        share = Fraction(1)
    elif edges and held:
        share = Fraction(1, 2 ** (on_edges // held).bit_length())
    weights: Weights = defaultdict(Fraction)
    if share:
        budget.spend(_SWAP_COST * len(edges))
        unit = share / scale
        weights.update((Perm.swap(first, second), count * unit) for first, second, count in edges)
    if share < 1:
        # SciPy's search for a matching can take minutes on a large, uneven graph, and no count sees that.
        if len(counts) >= _MANY_NODES and (expected := _expected_cost(counts, scale)) > budget.left:
            budget.spend(expected)
        for node, row in enumerate(counts):
            row[node] = row.get(node, 0) - held
        for element, count in _permutations(counts, scale - held, budget):
            weights[element] += (1 - share) * Fraction(count, scale)
    weights[IDENTITY] += 1 - share * Fraction(on_edges, scale) - (1 - share) * Fraction(scale - held, scale)
    return weights


def _expected_cost(counts: list[dict[int, int]], scale: int) -> int:
    """Of the matchings. On networks of many shapes, the true cost was about twice this or more."""
    entries, moving = sum(map(len, counts)), sum(len(row) > 1 for row in counts)
    distinct = len({count for row in counts for count in row.values()})
    return min(distinct, entries * scale.bit_length() // (2 * len(counts))) * (entries + POINT_COST * moving)


def _in_integers(rows: Rows, budget: Budget) -> tuple[list[dict[int, int]], int]:
    scale, entries = 1, sum(map(len, rows))
    for denominator in {entry.denominator for row in rows for _, entry in row}:
        scale = math.lcm(scale, denominator)
        budget.spend(scale.bit_length() // 64)
    budget.spend(entries * (4 + scale.bit_length() // 16))
    return [{column: x.numerator * (scale // x.denominator) for column, x in row} for row in rows], scale


def _edges(counts: list[dict[int, int]]) -> list[tuple[int, int, int]]:
    """The entries above the diagonal, or none if the matrix is not symmetric."""
    entries = [(i, j, count) for i, row in enumerate(counts) for j, count in row.items()]
    if any(counts[j].get(i) != count for i, j, count in entries):
        return []
    return [entry for entry in entries if entry[0] < entry[1]]


def _permutations(counts: list[dict[int, int]], total: int, budget: Budget) -> Iterator[tuple[Perm, int]]:
    """Peel perfect matchings off a matrix whose lines each sum to `total`. Hall's theorem gives one.

    Only entries above a falling threshold may be used, so each matching is heavy and few are needed.
    """
    if not total:
        return
    import numpy as np
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import maximum_bipartite_matching

    size = len(counts)
    entries = sorted(
        (i * size + j, count) for i, row in enumerate(counts) for j, count in row.items() if count
    )
    places = np.array([place for place, _ in entries], dtype=np.int64)
    left = np.array([count for _, count in entries], dtype=np.int64 if total < 2**62 else object)
    nodes, threshold = np.arange(size), int(left.max())
    allowed = left >= threshold
    while total:
        budget.spend(len(places) * (1 if total < 2**62 else 4) + 2000)
        # Comparing long integers is slow, so all are looked at only when the threshold falls.
        if not allowed.any():
            threshold = int(left.max())
            allowed = left >= threshold
        heavy = places[allowed]
        starts = np.searchsorted(heavy, np.arange(size + 1) * size)
        images = None
        if np.diff(starts).all():
            graph = csr_matrix((np.ones(len(heavy), dtype=bool), heavy % size, starts), shape=(size, size))
            images = maximum_bipartite_matching(graph, perm_type="column")
        if images is None or images.min() < 0:
            threshold = max(1, threshold * 3 // 4)
            allowed = left >= threshold
            continue
        budget.spend(POINT_COST * int(np.count_nonzero(images != nodes)))
        used = np.searchsorted(places, nodes * size + images)
        count = int(left[used].min())
        left[used] -= count
        allowed[used] = left[used] >= threshold
        total -= count
        yield Perm.from_images(images.tolist()), count
