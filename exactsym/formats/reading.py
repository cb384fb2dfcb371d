"""What every reader returns: what it read, what it left unused, and how else the input could be read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from exactsym.formats.matrices.common import Matrices
from exactsym.formats.remarks import Remark

Link = tuple[str, str]
Part = Literal[
    "array", "column", "comment", "edge attribute", "graph attribute", "key", "node attribute", "row",
    "section", "sheet", "title",
]  # fmt: skip


@dataclass(frozen=True)
class Graph:
    """A graph as it was listed, with its loops and repeats. The ends of `links` need not be in `nodes`.

    `directed` is None if the input does not say. In a directed graph, the links whose places are in
    `two_way` go both ways. Each of `attributes` has a value, or None, for each link; `part` is what the
    input calls them. `labels` are for people, by node. `is_matrix` marks links that are a matrix's entries.
    """

    nodes: Sequence[str]
    links: Sequence[Link]
    directed: bool | None = None
    two_way: Collection[int] = ()
    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)
    part: Part = "edge attribute"
    labels: Mapping[str, str] = field(default_factory=dict)
    is_matrix: bool = False


@dataclass(frozen=True)
class Matchings:
    """For each step, the pairs that exchange."""

    steps: Sequence[Sequence[Link]]


class Unused(NamedTuple):
    part: Part
    names: Sequence[str]


@dataclass(frozen=True)
class Reading:
    """`content` is a mapping if it is a schedule file's table. `how` finishes "Read as ..."."""

    content: Mapping[str, object] | Graph | Matrices | Matchings
    how: str
    remarks: Sequence[Remark] = ()
    unused: Sequence[Unused] = ()
    others: Sequence[Remark] = ()

    def adding(
        self, remarks: Iterable[Remark] = (), unused: Iterable[Unused] = (), others: Iterable[Remark] = ()
    ) -> "Reading":
        return replace(
            self,
            remarks=(*self.remarks, *remarks),
            unused=(*self.unused, *unused),
            others=(*self.others, *others),
        )


def by_name(records: Sequence[Mapping[str, object]]) -> dict[str, list[object]]:
    """Each link's own attributes, as a column for each name."""
    names = dict.fromkeys(name for record in records for name in record)
    return {str(name): [record.get(name) for record in records] for name in names}


def directions(one_way: Sequence[bool]) -> tuple[bool, frozenset[int]]:
    """A graph's `directed` and `two_way`, from whether each link goes one way."""
    directed = any(one_way)
    return directed, frozenset(place for place, each in enumerate(one_way) if directed and not each)
