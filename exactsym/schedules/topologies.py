"""Well-known topologies, as schedules on the nodes 1 to n. Each claims that all nodes reach the average.

A plain graph takes any `protocol` of the command line, with its `alpha` and `window`. The default here is
`metropolis`, which on a regular graph gives a node and each of its neighbours the same weight.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

from exactsym.core.errors import InputError, listed, whole_number
from exactsym.core.limits import MAX_POINTS, MAX_STEPS, within
from exactsym.exact.rationals import counted
from exactsym.groups.perm import Perm
from exactsym.groups.points import Points
from exactsym.schedules.network import (
    Edge,
    Network,
    is_networkx,
    network_of,
    read_pairs,
    require_declared,
)
from exactsym.schedules.protocols import network_schedule
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step

__all__ = [
    "butterfly",
    "de_bruijn",
    "exponential",
    "hypercube",
    "matchings",
    "one_peer_exponential",
    "path",
    "ring",
    "star",
    "torus",
]


def ring(
    nodes: int, *, protocol: str = "metropolis", alpha: Any = None, window: int | None = None
) -> Schedule:
    """Each node is linked to the next, and the last to the first.

    >>> len(ring(5, protocol="cyclic").steps)
    5
    """
    size = _count(nodes)
    return _on_graph("Ring", size, ((k, (k + 1) % size) for k in range(size)), protocol, alpha, window)


def path(
    nodes: int, *, protocol: str = "metropolis", alpha: Any = None, window: int | None = None
) -> Schedule:
    """Each node is linked to the next.

    >>> len(path(5, protocol="cyclic").steps)
    4
    """
    size = _count(nodes)
    return _on_graph("Path", size, pairwise(range(size)), protocol, alpha, window)


def star(
    nodes: int, *, protocol: str = "metropolis", alpha: Any = None, window: int | None = None
) -> Schedule:
    """Node 1 is linked to each of the others.

    >>> import exactsym
    >>> exactsym.certify(star(6, protocol="neighbours")).verdict
    'refuted'
    """
    size = _count(nodes)
    return _on_graph("Star", size, ((0, k) for k in range(1, size)), protocol, alpha, window)


def torus(
    rows: int,
    columns: int | None = None,
    *,
    protocol: str = "metropolis",
    alpha: Any = None,
    window: int | None = None,
) -> Schedule:
    """A grid that wraps round both ways, numbered row by row. It is square unless `columns` is given.

    >>> torus(3, 4).group.name
    'S12'
    """
    height = _count(rows, "rows")
    width = height if columns is None else _count(columns, "columns")
    size = _count(height * width)
    steps = (
        (k, other) for k in range(size) for other in (k - k % width + (k + 1) % width, (k + width) % size)
    )
    return _on_graph(f"Torus, {height} by {width}", size, steps, protocol, alpha, window)


def hypercube(
    nodes: int, *, protocol: str = "metropolis", alpha: Any = None, window: int | None = None
) -> Schedule:
    """Counting from 0, nodes are linked if their numbers differ in one bit. `nodes` is a power of 2.

    >>> len(hypercube(8, protocol="cyclic").steps)
    12
    """
    size = _count(nodes)
    return _on_graph(
        "Hypercube", size, (edge for layer in _layers(size) for edge in layer), protocol, alpha, window
    )


def butterfly(nodes: int) -> Schedule:
    """All-reduce by recursive doubling: at step k, pairs average along the hypercube's dimension k.

    >>> import exactsym
    >>> exactsym.certify(butterfly(8))["action"]["exact_after"]
    3
    """
    size = _count(nodes)
    steps = [Step(tuple(Factor.exchange(*edge, Fraction(1, 2)) for edge in layer)) for layer in _layers(size)]
    return _schedule("Butterfly", size, steps)


def exponential(nodes: int) -> Schedule:
    """The static exponential graph: each node averages itself and those 1, 2, 4, ... places ahead.

    >>> [str(weight) for weight in exponential(6).steps[0].factors[0].weights.values()]
    ['1/4', '1/4', '1/4', '1/4']
    """
    size = _count(nodes)
    return _schedule("Static exponential graph", size, [_mean(_shift(size, by) for by in (0, *_hops(size)))])


def one_peer_exponential(nodes: int) -> Schedule:
    """At step k, each node averages itself and the one 2^k places ahead, for each 2^k below `nodes`.

    >>> import exactsym
    >>> [exactsym.certify(one_peer_exponential(n))["action"]["exact_after"] for n in (6, 8)]
    [None, 3]
    """
    size = _count(nodes)
    steps = [_mean([_shift(size, 0), _shift(size, by)]) for by in _hops(size)]
    return _schedule("One-peer exponential graph", size, steps)


def de_bruijn(nodes: int, *, degree: int = 2) -> Schedule:
    """Counting from 0, node i averages the nodes `degree`*i + j modulo `nodes`, for j below `degree`.

    `nodes` is a power of `degree`, and the exponent is the number of steps to the exact average.

    >>> import exactsym
    >>> exactsym.certify(de_bruijn(9, degree=3))["action"]["exact_after"]
    2
    """
    size, degree = _count(nodes), whole_number(degree, "the degree", 2)
    if _exponent(size, degree) == 0:
        return _schedule("De Bruijn graph", size, [])
    within(size * degree, MAX_STEPS, "links")
    # Rotating a node's digits is a permutation, and so is adding j to the digit that comes round.
    rotations = (
        [degree * i % size + (degree * i // size + j) % degree for i in range(size)] for j in range(degree)
    )
    return _schedule(f"De Bruijn graph of degree {degree}", size, [_mean(map(Perm.from_images, rotations))])


def matchings(graph: Any, *, alpha: Any = None) -> Schedule:
    """The edges of a NetworkX graph, or a list of pairs, coloured into matchings: one for each step.

    There are at most one more than the largest degree. The nodes keep their names.
    Only the edges are used, each once: no weights and no loops.

    >>> len(matchings([(1, 2), (2, 3), (3, 4), (4, 1)]).steps)
    2
    """
    nodes = list(map(str, graph.nodes)) if is_networkx(graph) else []
    require_declared(nodes, ())
    pairs = graph.edges() if is_networkx(graph) else read_pairs(listed(graph, "[(1, 2), (2, 3)]"))
    directed = is_networkx(graph) and graph.is_directed()
    network = network_of(nodes, [(str(a), str(b)) for a, b in pairs], directed=directed)
    title = f"Matchings, {counted(network.points.count, 'node')}"
    return network_schedule([network], "matchings", alpha, claim="symmetrizes", title=title)


def _round_robin(nodes: int) -> Schedule:
    size = _count(nodes)
    within(size * (size - 1) // 2, MAX_STEPS // 10, "edges to colour")
    return _on_graph(
        "Complete graph in matchings", size, combinations(range(size), 2), "matchings", None, None
    )


def _count(value: Any, what: str = "nodes") -> int:
    count = whole_number(value, f"the number of {what}", 1)
    within(count, MAX_POINTS, what)
    return count


def _exponent(size: int, base: int) -> int:
    exponent = next(k for k in range(size) if base**k >= size)
    if base**exponent != size:
        near = f"{base ** (exponent - 1)} or {base**exponent}"
        raise InputError(f"the number of nodes must be a power of {base}, not {size}; use {near}")
    return exponent


def _layers(size: int) -> list[list[Edge]]:
    within(size * _exponent(size, 2) // 2, MAX_STEPS, "edges")
    return [[(k, k + bit) for k in range(size) if not k & bit] for bit in _hops(size)]


def _hops(size: int) -> list[int]:
    return [2**k for k in range((size - 1).bit_length())]


def _shift(size: int, by: int) -> Perm:
    return Perm.from_images((k + by) % size for k in range(size))


def _mean(elements: Iterable[Perm]) -> Step:
    each = list(elements)
    return Step((Factor.of((element, Fraction(1, len(each))) for element in each),))


def _schedule(name: str, size: int, steps: list[Step]) -> Schedule:
    title = f"{name}, {counted(size, 'node')}"
    return Schedule(f"S{size}", steps or [{"uniform": ["e"]}], claim="symmetrizes", title=title)


def _on_graph(
    name: str, size: int, links: Iterable[Edge], protocol: str, alpha: Any, window: Any
) -> Schedule:
    # On one or two nodes, wrapping round gives a loop, or the same edge again.
    edges = {frozenset(link): link for link in links if link[0] != link[1]}
    network, title = Network(Points(size), tuple(edges.values())), f"{name}, {counted(size, 'node')}"
    return network_schedule([network], protocol, alpha, window=window, claim="symmetrizes", title=title)


STARTERS: dict[str, tuple[str, Callable[[int], Schedule], int]] = {
    "ring": ("A ring, with Metropolis weights.", ring, 8),
    "path": ("A path, with Metropolis weights.", path, 8),
    "star": ("A star, with Metropolis weights.", star, 8),
    "torus": ("A square torus whose side is the size, with Metropolis weights.", torus, 4),
    "hypercube": ("A hypercube, with Metropolis weights.", hypercube, 16),
    "butterfly": ("Butterfly all-reduce: exact after log2 n steps.", butterfly, 8),
    "exponential": ("The static exponential graph: peers 1, 2, 4, ... places ahead.", exponential, 16),
    "one-peer-exponential": (
        "One of those peers a step: exact if n is a power of 2.",
        one_peer_exponential,
        8,
    ),
    "de-bruijn": ("The binary de Bruijn graph: one fixed step, exact after log2 n.", de_bruijn, 8),
    "matchings": ("A complete graph's edges, coloured into matchings.", _round_robin, 6),
}
