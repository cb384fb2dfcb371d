"""From any input to its `Schedule`, or to its graph."""

import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from itertools import tee
from pathlib import Path
from typing import Any

from exactsym.core.errors import ExactsymError, InputError, located
from exactsym.formats.bare import bare_schedule
from exactsym.formats.contents import Content, Networks, content_of, read_content
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions
from exactsym.formats.readers import is_document, read_input
from exactsym.formats.schedule_table import overrides, schedule_from_table
from exactsym.schedules.network import Network
from exactsym.schedules.schedule import Schedule


def place_of(source: Any) -> AbstractContextManager[None]:
    """Names the source in any error, if it is a file."""
    return located(os.fspath(source)) if isinstance(source, str | os.PathLike) else nullcontext()


def rereadable(source: object) -> object:
    """For a caller that reads a table twice. An iterator in it would be empty the second time."""
    if not isinstance(source, dict):  # NetworkX's views are mappings too, and must keep their type.
        return source
    return {key: _replayable(value) for key, value in source.items()}


def _replayable(value: object) -> object:
    if isinstance(value, Iterator):
        # Each table is copied as it comes, as a generator may change one and yield it again.
        return _Replay(map(rereadable, value))
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return list(map(rereadable, value))
    return rereadable(value)


class _Replay:
    """It stays lazy, so that an endless generator is still refused."""

    def __init__(self, items: Iterator[object]) -> None:
        self._unread = items

    def __iter__(self) -> Iterator[object]:
        self._unread, copy = tee(self._unread)
        return copy


def is_schedule_source(source: Any) -> bool:
    """Whether the source is a whole schedule, and not a bare graph or matrix."""
    if isinstance(source, Schedule):
        return True
    if isinstance(source, str | os.PathLike) and not os.path.isfile(source):
        return True  # A pipe can be read only once.
    try:
        if isinstance(source, str | os.PathLike) and not is_document(source):
            return False
        return isinstance(read_input(source, ReadOptions()).content, Mapping)
    except ExactsymError:  # It needs a flag, which no schedule does; or reading it will name its fault.
        return False


def read_source(source: Any, options: ReadOptions) -> Schedule:
    if getattr(source, "is_Matrix", False) and source.free_symbols:  # Only a step's matrix has parameters.
        source = {"group": f"S{source.rows}", "claim": "symmetrizes", "step": [source]}
    if isinstance(source, Schedule):
        changes = overrides(options, source.order)
        schedule = source.with_parameters(**options.parameters) if options.parameters else source
        return schedule.replace(**changes) if changes else schedule
    with place_of(source):
        return content_schedule(read_content(source, options), options, folder_of(source))


def folder_of(source: Any) -> Path:
    """Where the files that a schedule names are looked for."""
    return Path(source).parent if isinstance(source, str | os.PathLike) else Path()


def content_schedule(content: Content, options: ReadOptions, folder: Path) -> Schedule:
    if isinstance(content, Mapping):
        return schedule_from_table(content, options, folder)
    return bare_schedule(content, options)


def read_graph(source: Any, first: int = 1) -> Network:
    """The edges of a graph in any form. The rows of a matrix that names no nodes count from `first`.

    Two pairs of numbers are two edges here, never a 2 by 2 matrix.
    """
    is_pairs = isinstance(source, list | tuple) and all(
        isinstance(item, list | tuple) and len(item) == 2 for item in source
    )
    options = ReadOptions(protocol="cyclic", read_as="edges" if is_pairs else None)
    with place_of(source):
        reading = read_input(source, options)
        if isinstance(matrices := reading.content, Matrices) and not matrices.names:
            if matrices.size == 2 and len(matrices.stack) == 1 and not hasattr(source, "tocoo"):
                with suppress(InputError):  # Some formats can only hold a matrix.
                    reading = read_input(source, replace(options, read_as="edges"))
            if isinstance(reading.content, Matrices):
                names = [str(first + row) for row in range(matrices.size)]
                reading = replace(reading, content=replace(matrices, names=names))
        content = content_of(reading, options)
        if not isinstance(content, Networks) or len(content.each) != 1:
            raise InputError("it is not one graph; give a list of edges, or one adjacency matrix")
    return content.each[0]
