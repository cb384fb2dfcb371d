"""The JSON of a decoupling certificate, part by part. Every number in it is exact text."""

from typing import Required, TypedDict

# A coefficient for each Pauli string, and such a sum for each term.
SumJson = dict[str, str]
AveragesJson = dict[str, SumJson]
# What a qubit does, the amount of each unit that it lasts, and its rotations or its label.
StepJson = list[str | dict[str, str] | list[str] | None]


class WindowJson(TypedDict):
    qubit: int
    start: str
    duration: str
    unit: str | None
    place: str | None
    pulses: list[list[str | list[str]]]


class StretchJson(TypedDict):
    steps: list[int]
    place: str
    doubt: str | None


class LaneJson(TypedDict):
    qubit: int
    steps: list[StepJson]
    stretches: list[StretchJson]


class OriginalLaneJson(TypedDict):
    qubit: int
    operations: list[str | list[str]]


class CliffordJson(TypedDict):
    qubits: list[int]
    images: list[str]


class OriginalJson(TypedDict):
    within: str
    lanes: list[OriginalLaneJson]
    cliffords: dict[str, CliffordJson]


class SequenceJson(TypedDict, total=False):
    """A table has `windows`, a circuit also its timeline, and a group the rest."""

    kind: Required[str]
    title: Required[str | None]
    windows: list[WindowJson]
    lanes: list[LaneJson]
    untimed: list[str]
    original: OriginalJson | None
    group: str
    generators: list[str] | None
    steps: list[list[list[str]]] | None
    euler: bool
    read_with: dict[str, str]


class ReportJson(TypedDict):
    """What one window leaves."""

    qubit: int
    start: str
    duration: str
    unit: str | None
    cyclic: bool
    average: AveragesJson
    flip_error: SumJson | None


class OverlapJson(TypedDict):
    """What is left of the terms on these qubits, over one span of time in which all of them are idle."""

    qubits: list[int]
    places: list[str | None]
    start: str
    duration: str
    unit: str | None
    average: AveragesJson


class Findings(TypedDict, total=False):
    """The fields that an analysis fills in."""

    verdict: Required[str]
    cyclic: Required[bool | None]
    average: Required[dict[str, SumJson | None]]
    unjudged: dict[str, str]
    no_overlap: list[str]
    coverage: str | None
    flip_error: SumJson | None
    unchanged: bool | None
    windows: list[ReportJson]
    overlaps: list[OverlapJson]
    levels: list[AveragesJson] | None
    group_average: AveragesJson
    pulses: list[list[str]] | None
    notes: Required[list[str]]
