"""The keywords that several calls share, with their types."""

import os
from collections.abc import Mapping
from typing import Any, SupportsFloat, TypedDict

from exactsym.engines.actions.interface import Action

# Text such as "1/3", or any number: Python's, NumPy's or sympy's. It is read exactly.
Numeric = str | SupportsFloat
FilePath = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    """The keywords of `load`, which every call that takes a source hands on to it."""

    # A key is a name or a sympy symbol, and the keys of a Mapping admit no union.
    parameters: Mapping[Any, object] | None
    action: str | Mapping[str, object] | Action | None
    claim: str | None
    design: int | None
    protocol: str | None
    alpha: Numeric | None
    window: int | None
    horizon: int | None
    key: str | None
    precision: Numeric | None
    read_as: str | None
    undirected: bool
    transpose: bool
    push_sum: bool
    registers: int | None
    # Numbers in a list, or in text with commas. A target may also be a file, or a mapping by node.
    initial: object
    target: object
    loss: Numeric | None


class Resources(TypedDict, total=False):
    effort: int
    max_memory: int | str | None
    jobs: int | None
    scheduler: str | None


class ReportOptions(Reading, Resources, total=False):
    """Those of `certify` and of `decouple`, and the `parameter` of `sweep`."""

    verdict_only: bool
    exhaustive: bool
    tolerance: Numeric | None
    confidence: Numeric | None
    failures: int | None
    parameter: str | None
    drift: object
    coupling: object
    drift_tolerance: Numeric | None
    duration: str | list[str] | Mapping[str, Numeric] | None
    durations: str | Mapping[str, Numeric] | None
    levels: int | None
    whole: bool
    robust: str | list[str] | None
    original: object
    grid: str | None
