"""The value of a `matrix` step, as it was written."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsym.core.errors import InputError
from exactsym.exact.balancing import Sparse
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.steps import Rows
from exactsym.schedules.written_matrix import Origin, WrittenMatrix, from_array, from_lists


@dataclass(frozen=True)
class WithPrecision:
    """A step's matrix, with how far its floats may be moved and what its notes start with."""

    entries: Any
    precision: Fraction | None = None
    name: str = ""


def read_origin(value: Any, parameters: Parameters) -> Origin:
    """A list of rows, an array or a sparse matrix."""
    given = value if isinstance(value, WithPrecision) else WithPrecision(value)
    return Origin(_written(given.entries, parameters), given.precision, given.name)


def as_rows(rows: Sparse) -> Rows:
    return tuple(tuple(sorted(entry for entry in row.items() if entry[1])) for row in rows)


def _written(value: Any, parameters: Parameters) -> WrittenMatrix:
    if isinstance(value, WrittenMatrix):
        return value
    if isinstance(value, str):
        raise InputError("only a schedule file, or load, can name a file; here, give the entries")
    if hasattr(value, "tocoo"):
        return from_array(value, parameters.number)
    if hasattr(value, "__array__"):
        return from_array(as_array(value), parameters.number)
    return from_lists(value, parameters.number)


def as_array(value: Any) -> Any:
    """Anything with `__array__`, as a NumPy array."""
    import numpy as np

    if np.ma.is_masked(value):
        raise InputError("some entries are masked; fill them, as with .filled(0)")
    try:
        # A tensor that tracks gradients, or lives on a GPU, refuses to convert as it is.
        return np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"it does not convert to a NumPy array ({error}); convert it to float64") from None
