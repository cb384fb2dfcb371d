"""From a schedule file's table to the `Schedule`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError, located, quoted, table_with, whole_number
from exactsym.core.notes import Note, Topic
from exactsym.exact.names import by_name
from exactsym.formats.matrix_steps import MatrixSteps
from exactsym.formats.network_table import network_table_schedule, node_names
from exactsym.formats.options import ReadOptions
from exactsym.formats.target import resolved_target
from exactsym.groups.group import Group
from exactsym.groups.named import symmetric_group
from exactsym.groups.perm import IDENTITY
from exactsym.groups.points import Points
from exactsym.schedules import system
from exactsym.schedules.network import points_named
from exactsym.schedules.parameters import TIME
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.unitary import claim_changes

_PASSED_ON = (
    "title",
    "base",
    "action",
    "claim",
    "design",
    "state",
    "prefix",
    "order",
    "window",
    "time",
    "gain",
)
KEYS = ("group", "nodes", "parameters", "step", "network", *_PASSED_ON, *system.KEYS)
_FOR_GRAPHS = "is for graphs and matrices, and this is a list of steps"


def schedule_from_table(table: Any, options: ReadOptions, folder: Path = Path()) -> Schedule:
    """`folder` is where the files that the table names are looked for."""
    table = table_with(table, KEYS)
    parameters = table.get("parameters", {})
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters: expected a table such as alpha = 0.45, found {quoted(parameters)}")
    matrices = MatrixSteps(options, folder)
    arguments = {key: table[key] for key in _PASSED_ON if key in table}
    arguments["prefix"] = matrices.resolve(table.get("prefix", ()), "prefix")
    steps = matrices.resolve(table.get("step", ()), "step")
    arguments |= {
        "parameters": by_name(parameters, options.parameters),
        "notes": matrices.notes,
        "read_with": options.recorded(),
    }
    if TIME in by_name(options.parameters) and TIME not in by_name(parameters):
        matrices.notes.append(
            Note("A flag makes t a parameter, so here it is not the step's number.", Topic.WARNING)
        )
    arguments |= _claim_and_action(options) | _system(table, options, folder, matrices.notes)
    if "group" not in table and arguments.get("claim") is None and not arguments.get("design"):
        arguments["claim"] = "symmetrizes"

    if "nodes" in table and table.keys() & {"group", "base", "network"}:
        raise InputError("nodes stands in for group and base; with [network], move it into that table")
    if "network" in table:
        if "step" in table:
            raise InputError(
                "it has both [network] and [[step]]; the network stands in for the steps, so keep one"
            )
        schedule = network_table_schedule(table["network"], table.get("group"), arguments, options, folder)
    else:
        options.refuse(["protocol", "alpha", "undirected"], _FOR_GRAPHS)
        options.refuse([] if matrices.files else ["key", "read_as"], _FOR_GRAPHS)
        options.refuse([] if matrices.points else ["transpose"], _FOR_GRAPHS)
        if table.get("order") == "fair" and options.window is not None:
            arguments["window"] = options.window
        group = table["group"] if "group" in table else _group_of(matrices, table)
        if options.steps_optional and "step" not in table:
            steps = [_walk_by_generators]
        schedule = Schedule(group, steps, **arguments)
    schedule.require_parameters(options.parameters)
    return schedule


def _system(
    table: Mapping[str, object], options: ReadOptions, folder: Path, notes: list[str]
) -> dict[str, object]:
    """Its keys may stand at the top, or under [network]. A flag comes first."""
    inner = network if isinstance(network := table.get("network"), Mapping) else {}
    for key in (key for key in system.KEYS if key in inner and key in table):
        raise InputError(f"{key} stands both at the top and under [network]; keep one")
    written = {key: part[key] for part in (table, inner) for key in system.KEYS if key in part}
    if "target" in written and options.target is None:
        written["target"] = resolved_target(written["target"], folder, notes)
    return written | options.system(notes)


def _walk_by_generators(group: Group, _parameters: Any, notes: list[str]) -> dict[str, Any]:
    notes.append(
        "There are no steps, so the schedule is taken to weigh e and the group's generators equally."
    )
    return {"uniform": [IDENTITY, *group.generators]}


def overrides(options: ReadOptions, order: Any) -> dict[str, Any]:
    """The arguments of a finished `Schedule` that the flags replace."""
    options.refuse(["protocol", "alpha", "key", "read_as", "undirected", "transpose"], _FOR_GRAPHS)
    window = {"window": options.window} if order == "fair" and options.window is not None else {}
    return _claim_and_action(options) | window | options.system([])


def _claim_and_action(options: ReadOptions) -> dict[str, Any]:
    given = {"action": options.action, "claim": options.claim, "design": options.design}
    return claim_changes({key: value for key, value in given.items() if value is not None})


def _group_of(matrices: MatrixSteps, table: Mapping[str, Any]) -> Any:
    base = table.get("base")
    if "nodes" in table:
        with located("nodes"):
            names = node_names(table["nodes"])
            if not names or any(each.names and list(each.names) != names for each in matrices.files.values()):
                raise InputError("list the name of each node, in the order of any matrix's rows")
            return symmetric_group(points_named(names))
    if matrices.points is None:
        raise InputError('the group is missing; add one at the top, such as group = "S4"')
    if base is None:
        return symmetric_group(matrices.points)
    with located("base"):
        return symmetric_group(Points(matrices.points.count, min(whole_number(base, "base"), 1)))
