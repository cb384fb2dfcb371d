"""The `matrix` steps of a schedule file: the files that they name, and the precision of their floats."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError, listed, located
from exactsym.core.limits import within
from exactsym.core.notes import prefixed
from exactsym.formats.contents import content_of
from exactsym.formats.disclosure import sentence
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions, switch
from exactsym.formats.readers import read_input
from exactsym.formats.reading import Graph
from exactsym.formats.remarks import Said
from exactsym.groups.points import Points
from exactsym.schedules.matrix_entries import WithPrecision, as_array
from exactsym.schedules.rounding import read_precision
from exactsym.schedules.written_matrix import MAX_ENTRIES, WrittenMatrix


class MatrixSteps:
    """`points` are those of the first matrix met, and `files` those that were read."""

    def __init__(self, options: ReadOptions, folder: Path) -> None:
        self._options = options
        self._folder = folder
        self._entries = 0
        self.files: dict[tuple[str, str | None], Matrices] = {}
        self.points: Points | None = None
        self.notes: list[str] = []

    def resolve(self, tables: Any, label: str) -> Any:
        """The steps with each matrix ready to read. What is malformed is left for `Schedule` to name."""
        if not isinstance(tables, list | tuple):
            return tables
        steps = []
        for number, table in enumerate(tables, 1):
            if isinstance(table, Mapping) and ("matrix" in table or "random" in table):
                with located(f"{label} {number}"):
                    steps += self._step(table, f"{label.capitalize()} {number}")
            else:
                steps.append(table)
        return steps

    def _step(self, table: Mapping[str, Any], name: str) -> list[Any]:
        if "matrix" in table:
            return self._with_matrix(table, name)
        if not isinstance(table["random"], list | tuple):
            return [table]
        choices = []
        for number, choice in enumerate(table["random"], 1):
            with located(f"choice {number}"):
                has_matrix = isinstance(choice, Mapping) and "matrix" in choice
                found = self._with_matrix(choice, f"{name}, choice {number}") if has_matrix else [choice]
                if found[1:]:
                    raise InputError("the file holds several matrices, and a choice is one; save each apart")
            choices += found
        return [{**table, "random": choices}]

    def _with_matrix(self, table: Mapping[str, Any], name: str) -> list[Any]:
        """One table for each matrix: a file may hold a whole period."""
        value, rest = table["matrix"], dict(table)
        transpose = switch(table, "transpose") or self._options.transpose
        rest.pop("transpose", None)
        if isinstance(value, str | os.PathLike):
            with located(f"matrix: {os.fspath(value)}"):
                matrices = self._file(os.fspath(value), rest.pop("key", self._options.key))
            self.notes += [prefixed(f"{name}: ", note) for note in matrices.notes]
            stack, points = list(matrices.stack), matrices.points
        else:
            with located("matrix"):
                stack, points = [value], Points(max(1, _row_count(value)))
        if transpose:
            with located("matrix"):
                stack = list(map(_transposed, stack))
            self.notes.append(f"{name}: {sentence(Said.TRANSPOSED())}")
        self.points = self.points or points
        precision = read_precision(self._options.precision)
        names = [f"{name}, matrix {k}: " if stack[1:] else f"{name}: " for k in range(1, len(stack) + 1)]
        return [
            {**rest, "matrix": WithPrecision(matrix, precision, each)}
            for matrix, each in zip(stack, names, strict=True)
        ]

    def _file(self, path: str, key: Any) -> Matrices:
        options = replace(self._options, key=key, read_as="matrix", protocol="weights", transpose=False)
        if (path, key) not in self.files:
            reading = read_input(self._folder / path, options)
            is_bare = isinstance(reading.content, Graph) and not reading.content.attributes
            content = None if is_bare else content_of(reading, options)
            if not isinstance(content, Matrices):
                raise InputError('it is not a matrix; a graph goes under [network], as graph = "file"')
            if content.names and any(
                each.names and each.names != content.names for each in self.files.values()
            ):
                raise InputError("it names or orders its nodes unlike an earlier matrix; make them agree")
            self.files[path, key] = content
        matrices = self.files[path, key]
        self._entries += sum(len(row) or 1 for matrix in matrices.stack for row in matrix.rows)
        within(self._entries, MAX_ENTRIES, "non-zero entries")
        return matrices


def _transposed(value: Any) -> Any:
    if isinstance(value, WrittenMatrix):
        return value.transposed
    if hasattr(value, "tocoo") or hasattr(value, "__array__"):
        return (value if hasattr(value, "tocoo") else as_array(value)).T
    rows = [listed(row, "[0.5, 0.5]") for row in value]
    # What is not square is left for `Schedule` to name.
    return list(zip(*rows, strict=True)) if all(len(row) == len(rows) for row in rows) else rows


def _row_count(value: Any) -> int:
    if hasattr(value, "tocoo"):
        return int(value.shape[0])
    return len(listed(as_array(value) if hasattr(value, "__array__") else value, "[[1, 0], [0, 1]]"))
