"""Arrays in memory: NumPy, SciPy sparse, anything with `__array__`, and nested lists."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted
from exactsym.core.limits import MAX_STEPS, within
from exactsym.formats.cells import is_fractional, is_number
from exactsym.formats.graphs.columns import Ends, node_name, read_columns
from exactsym.formats.graphs.neighbours import read_matchings, read_neighbours
from exactsym.formats.graphs.node_link import read_links
from exactsym.formats.matrices.common import Matrices, is_nearly_stochastic, is_zero_one
from exactsym.formats.options import EDGES
from exactsym.formats.reading import Graph, Reading, by_name
from exactsym.formats.remarks import Doubt, Question
from exactsym.schedules.matrix_entries import as_array
from exactsym.schedules.network import is_node_name, read_pairs
from exactsym.schedules.written_matrix import MAX_ENTRIES, WrittenMatrix, from_array, from_lists


def is_array(value: Any) -> bool:
    return hasattr(value, "tocoo") or (
        hasattr(value, "__array__") and not isinstance(value, numbers.Number | str)
    )


def is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (is_array(value) and getattr(value, "shape", None) != ())


def read_array(value: Any, how: str, read_as: str | None) -> Reading:
    """Shape n by n, or P by n by n."""
    array = _plain(value)
    shape = tuple(array.shape)
    if read_as in EDGES:
        return _edge_array(array, how)
    if read_as in ("neighbours", "matchings"):
        if hasattr(array, "tocoo") or array.dtype.kind not in "iuOU" or array.ndim < 2:
            raise InputError(f"--read-as {read_as} needs an array of whole numbers; leave it out")
        return read_lists(array.tolist(), how, read_as)
    if len(shape) not in (2, 3) or shape[-1] != shape[-2] or 0 in shape:
        mend = "a mixing matrix is square, n by n, and a period of them is P by n by n"
        if len(shape) == 2 and (2 in shape or shape[1] == 3):
            mend += "; for a list of edges, pass --read-as edges"
        elif len(shape) == 3 and shape[0] == shape[1]:
            mend += "; put the last axis first, as numpy.moveaxis(W, 2, 0) does"
        elif len(shape) == 3 and shape[2] == 2:
            mend += "; for the pairs of each step, pass --read-as matchings"
        raise InputError(f"the array has shape {shape}; {mend}")
    how = f"{how} ({'exact numbers' if array.dtype.kind in 'OU' else array.dtype.name})"
    return Reading(Matrices(read_stack(array, from_array) if len(shape) == 3 else [from_array(array)]), how)


def _plain(value: Any) -> Any:
    return value if hasattr(value, "tocoo") else as_array(value)


def read_stack(items: Any, read: Callable[[Any], WrittenMatrix]) -> list[WrittenMatrix]:
    count = items.shape[0] if hasattr(items, "shape") else len(items)
    within(count, MAX_STEPS, "matrices")
    stack, entries = [], 0
    for number, item in enumerate(items, 1):
        with located(f"matrix {number}") if count > 1 else nullcontext():
            stack.append(read(item))
        entries += sum(len(row) or 1 for row in stack[-1].rows)
        within(entries, MAX_ENTRIES, "non-zero entries")
    return stack


def read_lists(value: Sequence[Any], how: str, read_as: str | None) -> Reading:
    """A list of rows, of matrices, of edges, of each node's neighbours, or of each step's pairs."""
    if not value:
        raise InputError("the list is empty; it should hold the rows of a matrix, or pairs of nodes")
    if read_as == "matchings" or (read_as is None and _are_matchings(value)):
        return read_matchings([_pairs(step, number) for number, step in enumerate(value, 1)], how)
    if read_as == "neighbours":
        return _neighbours(value, how)
    if read_as in EDGES or (read_as is None and _are_edges(value)):
        links, attributes = read_links(list(value))
        reading = Reading(Graph((), links, attributes=by_name(attributes)), f"edges in {how}")
        if read_as is None and _could_be_neighbours(value):
            return reading.adding(others=[Question.NEIGHBOURS("an edge", "edges")])
        return reading
    if read_as is None and _could_be_neighbours(value):
        return _neighbours(value, how)
    matrices = Matrices(read_stack(value if _depth(value) > 2 else [value], _one_matrix))
    reading, first = Reading(matrices, how), matrices.stack[0]
    if read_as is None and _are_edges([tuple(row) if isinstance(row, list) else row for row in value]):
        return reading.adding(others=[Doubt.TWO_EDGES()])
    if read_as is None and matrices.size == 3 and _have_ends(value, (3,)):
        has_weights = any(is_fractional(str(row[2])) for row in value)
        if has_weights and not (is_zero_one(first) or is_nearly_stochastic(first)):
            return reading.adding(others=[Question.MATRIX(3)])
    return reading


def _is_node(value: Any) -> bool:
    return is_node_name(value) and (str(value).isdigit() or not is_number(str(value)))


def _have_ends(items: Any, lengths: Sequence[int]) -> bool:
    return isinstance(items, list | tuple) and all(
        isinstance(item, list | tuple) and len(item) in lengths and _is_node(item[0]) and _is_node(item[1])
        for item in items
    )


def _are_edges(items: Sequence[Any]) -> bool:
    if not (_have_ends(items, (2,)) or _have_ends(items, (3,))):
        return False
    ends = [end for item in items for end in item[:2]]
    if not all(is_number(str(end)) for end in ends) or isinstance(items[0][-1], Mapping):
        return True
    if len(items[0]) == 3:
        return len(items) != 3 and (len(set(ends)) > 2 or any(is_fractional(str(item[2])) for item in items))
    # Two rows of two numbers are a matrix, unless they are written as pairs.
    return len(items) == 1 or (len(set(ends)) > 2 and (len(items) > 2 or isinstance(items[0], tuple)))


def _are_matchings(steps: Sequence[Any]) -> bool:
    """Four different whole numbers are no mixing matrix, so steps of two pairs are no exception."""
    if not all(_have_ends(step, (2,)) for step in steps) or not any(steps):
        return False
    return any(len(step) != 2 for step in steps) or all(len({*step[0], *step[1]}) == 4 for step in steps)


def _pairs(step: Any, number: int) -> list[tuple[str, str]]:
    with located(f"step {number}"):
        return [(node_name(a), node_name(b)) for a, b in read_pairs(listed(step, "[[0, 1], [2, 3]]"))]


def _could_be_neighbours(rows: Sequence[Any]) -> bool:
    """Whether row i could list the neighbours of node i: each link is there from both of its ends."""
    if len(rows) < 4 or not all(isinstance(row, list) and all(type(x) is int for x in row) for row in rows):
        return False
    links = {(node, other) for node, row in enumerate(rows) for other in row if other != node}
    return len(links) == sum(map(len, rows)) > 0 and all((b, a) in links for a, b in links)


def _neighbours(rows: Sequence[Any], how: str) -> Reading:
    """Row i lists the neighbours of node i, counting from 1 only if the last row's number is used."""
    lists = [[str(node) for node in listed(row, "[1, 2]")] for row in rows]
    base = int(any(str(len(rows)) in row for row in lists))
    nodes = [str(base + k) for k in range(len(rows))]
    for stranger in sorted(set().union(*lists).difference(nodes))[:1]:
        raise InputError(f"{quoted(stranger)} is not a node; the rows count from {base} to {nodes[-1]}")
    return read_neighbours(list(zip(nodes, lists, strict=True)), how)


def _depth(value: Any) -> int:
    depth = 0
    while isinstance(value, list | tuple) and value:
        depth, value = depth + 1, value[0]
    return depth + len(_plain(value).shape) if is_array(value) else depth


def _one_matrix(value: Any) -> WrittenMatrix:
    if hasattr(value, "columns") and hasattr(value, "index"):
        columns, index = list(value.columns), list(value.index)
        if columns != index and set(columns) == set(index):
            raise InputError("its rows and columns are in different orders; put them in the same one")
    return from_array(_plain(value)) if is_array(value) else from_lists(value)


def _edge_array(array: Any, how: str) -> Reading:
    """m by 2, m by 3 with weights, or 2 by m as graph-learning libraries keep it."""
    if hasattr(array, "tocoo") or array.ndim != 2 or not (2 in array.shape or array.shape[1] == 3):
        raise InputError(
            f"the array has shape {tuple(array.shape)}; edges are m by 2, 2 by m, or m by 3 with weights"
        )
    has_weights = array.shape[1] == 3 and (len(array) != 2 or any(is_fractional(str(x)) for x in array[:, 2]))
    columns = list(array.T if array.shape[1] == 2 or has_weights else array)
    if any(is_fractional(str(end)) for column in columns[:2] for end in set(column.tolist())):
        raise InputError("an end of an edge is not a whole number; leave out --read-as to read a matrix")
    how = f"a list of edges in {how}"
    return read_columns([""] * len(columns), columns, Ends(0, 1), how, lambda row: f"edge {row + 1}")
