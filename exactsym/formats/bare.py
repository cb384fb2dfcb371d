"""From a network or matrices, with no schedule file around them, to the `Schedule`."""

from collections.abc import Sequence
from typing import Any

from exactsym.exact.formulas import names_in, read_formula
from exactsym.formats.contents import Networks
from exactsym.formats.matrices.common import (
    Matrices,
)
from exactsym.formats.options import ReadOptions
from exactsym.groups.named import symmetric_group
from exactsym.schedules.matrix_entries import WithPrecision
from exactsym.schedules.protocols import (
    WITHOUT_ALPHA,
    network_schedule,
    protocol_named,
)
from exactsym.schedules.rounding import read_precision
from exactsym.schedules.schedule import Schedule


def bare_schedule(content: Networks | Matrices, options: ReadOptions) -> Schedule:
    options.refuse(["design"], "is for a schedule file on a group of unitaries")
    notes: list[str] = []
    settings: dict[str, Any] = {
        **options.system(notes),
        "notes": notes,
        "parameters": options.parameters,
        "action": options.action,
        "claim": options.claim or "symmetrizes",
        "read_with": options.recorded(),
    }
    if isinstance(content, Matrices):
        schedule = matrix_schedule(content, options, **settings)
    else:
        protocol = protocol_named(options.protocol or content.protocol)
        alpha = alpha_for(protocol, None, options, options.parameters)
        settings["window"] = options.window if protocol == "fair" else None
        schedule = network_schedule(content.under(protocol), protocol, alpha, **settings)
    schedule.require_parameters(options.parameters)
    return schedule


def alpha_for(protocol: str, written: Any, options: ReadOptions, parameters: Any) -> Any:
    """The flag comes first, then a parameter alpha set by a flag, then the file, then its parameter alpha."""
    if options.alpha is not None:
        return options.alpha
    if protocol in WITHOUT_ALPHA:
        # The file's alpha was for the file's own protocol.
        return None if options.protocol else written
    if "alpha" in options.parameters and (written is None or not names_in(read_formula(written))):
        return "alpha"
    return "alpha" if written is None and "alpha" in parameters else written


def matrix_schedule(
    matrices: Matrices, options: ReadOptions, group: Any = None, notes: Sequence[str] = (), **settings: Any
) -> Schedule:
    """Each matrix as a step. `settings` go to `Schedule`."""
    options.refuse(["alpha"], "goes with a --protocol that exchanges, and here the weights are given")
    stack, precision = matrices.stack, read_precision(options.precision)
    steps = [
        {"matrix": WithPrecision(matrix, precision, f"Matrix {k}: " if stack[1:] else "")}
        for k, matrix in enumerate(stack, 1)
    ]
    return Schedule(
        group or symmetric_group(matrices.points), steps, notes=[*matrices.notes, *notes], **settings
    )
