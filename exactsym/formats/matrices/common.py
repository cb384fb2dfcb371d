"""The matrices that a reader finds, and what their readers share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactsym.core.errors import InputError, quoted, suggestion
from exactsym.core.limits import within
from exactsym.exact.balancing import total, transposed
from exactsym.groups.points import Points
from exactsym.schedules.network import points_named
from exactsym.schedules.written_matrix import MAX_ENTRIES, WrittenMatrix


@dataclass(frozen=True)
class Matrices:
    """One matrix, or a period of them. `names` are the nodes', if given, and `labels` are for people."""

    stack: Sequence[WrittenMatrix]
    names: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        for number, matrix in enumerate(self.stack, 1):
            if len(matrix.rows) != self.size:
                raise InputError(
                    f"matrix {number} has {len(matrix.rows):,} rows, and the first has {self.size:,}; "
                    "the matrices of a period all have one size"
                )
        within(sum(len(row) for m in self.stack for row in m.rows), MAX_ENTRIES, "non-zero entries")

    @property
    def size(self) -> int:
        return len(self.stack[0].rows)

    @property
    def points(self) -> Points:
        return points_named(self.names).captioned(self.labels) if self.names else Points(self.size)


def is_zero_one(matrix: WrittenMatrix) -> bool:
    return all(x == 1 for row in matrix.rows for x in row.values())


def is_nearly_stochastic(matrix: WrittenMatrix) -> bool:
    return all(abs(total(row.values()) - 1) < Fraction(1, 20) for row in matrix.rows)


def is_symmetric_and_hollow(matrix: WrittenMatrix) -> bool:
    rows = matrix.rows
    return any(rows) and not any(i in row for i, row in enumerate(rows)) and rows == transposed(rows)


def looks_like_adjacency(matrix: WrittenMatrix) -> bool:
    """Zeros and ones that are not a permutation, nor nodes that copy one another's values."""
    counts = set(map(len, matrix.rows))
    return is_zero_one(matrix) and (max(counts) > 1 or (0 in counts and is_symmetric_and_hollow(matrix)))


def choose_key(candidates: Sequence[str], names: Iterable[str], key: str | None, what: str = "array") -> str:
    """The array to read. `candidates` are those of `names` that could be matrices."""
    names = list(names)
    if not names:
        raise InputError("it holds no arrays; save the matrix in it")
    if key is not None:
        if key not in names:
            raise InputError(f"it has no {what} {quoted(key)}; {suggestion(key, names[:50])}")
        return key
    choices = candidates or names
    if len(choices) > 1:
        shown = ", ".join([*map(quoted, choices[:10]), *(["..."] if choices[10:] else [])])
        raise InputError(f"it holds several {what}s ({shown}); pick one with --key NAME")
    return choices[0]
