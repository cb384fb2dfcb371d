"""Any input as a schedule file that needs no other file and no flag."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError
from exactsym.formats.bare import alpha_for
from exactsym.formats.contents import Content, Networks
from exactsym.formats.matrix_steps import MatrixSteps
from exactsym.formats.network_table import network_content
from exactsym.formats.options import ReadOptions
from exactsym.formats.schedule_table import schedule_from_table
from exactsym.formats.tables import parse_toml
from exactsym.formats.toml_text import toml_text
from exactsym.formats.toml_writer import Table, dense, heading_table, number, pairs, step_table, system_table
from exactsym.schedules.network import Network
from exactsym.schedules.protocols import protocol_named
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step

# Past this many nodes, a matrix is easier to read as a list of its entries.
_MOST_ROWS = 16
# These tell where a schedule came from, and not what it is.
_HISTORY = ("read_with", "rounding")


def restated(content: Content | None, schedule: Schedule, options: ReadOptions, folder: Path) -> str:
    """`schedule` is what `content` was read as; with no content, it was built in Python."""
    if isinstance(content, Mapping):
        table = _from_file(content, schedule, options, folder)
    else:
        table = heading_table(schedule) | _steps(content, schedule, options, None)
        if "network" in table:
            table |= {"group": None, "base": None, "nodes": None}
    table |= {"claim": schedule.claim, "design": schedule.design}
    table |= {"action": options.action or table.get("action")}
    table |= system_table(schedule)
    if isinstance(network := table.get("network"), dict) and "matchings" in network:
        network |= {key: table.pop(key) for key in ("matchings", "activation")}
    table |= {"order": "fair" if schedule.order == "fair" else None, "window": schedule.window}
    if schedule.time == "continuous":
        table |= {"time": schedule.time, "gain": table.get("gain", number(schedule.gain))}
    table["parameters"] = {name: _parameter(value) for name, value in schedule.parameters.items()} or None
    text = toml_text(table)
    again = schedule_from_table(parse_toml(text), ReadOptions()).normal_form()
    own = schedule.normal_form()
    for key in own | again:
        if key not in _HISTORY and again.get(key) != own.get(key):
            raise InputError(f"its {key} cannot be written as a schedule file; certify it as it is")
    return text


def _parameter(value: Any) -> object:
    if value is None:
        raise InputError("a parameter has no value; give it one, as in --set alpha=1/2")
    return (
        number(value)
        if isinstance(value, Fraction)
        else dict(zip(("min", "max"), map(number, value), strict=True))
    )


def _steps(
    content: Content | None, schedule: Schedule, options: ReadOptions, network: Mapping[str, Any] | None
) -> Table:
    if isinstance(content, Networks) and len(content.each) == 1:
        written = network or {}
        protocol = protocol_named(options.protocol or written.get("protocol") or content.protocol)
        alpha = alpha_for(protocol, written.get("alpha"), options, schedule.parameters)
        graph = _graph(content.each[0])
        if "matchings" in written:
            graph = {"nodes": graph["nodes"], "matchings": None}
        return {"network": {"protocol": protocol, "alpha": alpha} | graph}
    rows, points = schedule.steps[0].matrix, schedule.group.points
    if content is not None and rows is not None and len(rows) > _MOST_ROWS and len(schedule.steps) == 1:
        nodes = list(map(points.label, range(points.count)))
        edges = [[nodes[j], nodes[i], number(x)] for i, row in enumerate(rows) for j, x in row]
        return {"network": {"protocol": "weights", "directed": True, "nodes": nodes, "edges": edges}}
    table: Table = {"step": [step_table(step, schedule) for step in schedule.steps]}
    if content is None and schedule.prefix:
        return {"prefix": [step_table(step, schedule) for step in schedule.prefix]} | table
    return table


def _graph(network: Network) -> Table:
    points, one_way, edges = network.points, set(network.one_way), list(network.edges)
    if one_way:
        edges += [edge[::-1] for edge in network.edges if edge not in one_way]
    nodes = list(map(points.label, range(points.count)))
    return {"directed": bool(one_way) or None, "nodes": nodes, "edges": pairs(edges, points)}


def _from_file(written: Mapping[str, Any], schedule: Schedule, options: ReadOptions, folder: Path) -> Table:
    table: Table = dict(written)
    matrices = MatrixSteps(options, folder)
    for key, steps in (("prefix", schedule.prefix), ("step", schedule.steps)):
        if key in table:
            tables = matrices.resolve(table[key], key)
            table[key] = [_made_exact(each, step, schedule) for each, step in zip(tables, steps, strict=True)]
    if network := written.get("network"):
        del table["network"]
        table |= _steps(network_content(network, options, folder), schedule, options, network)
    if "group" not in table and "network" not in table:
        table = heading_table(schedule) | table
    return table


def _made_exact(table: Mapping[str, Any], step: Step, schedule: Schedule) -> Mapping[str, object]:
    """The step as it was written, but with the matrices that are judged."""
    choices: Sequence[Mapping[str, Any]] = table.get("random", ())
    if "matrix" in table:
        return {**table, "matrix": table["matrix"].entries if step.matrix is None else dense(step.matrix)}
    return step_table(step, schedule) if any("matrix" in choice for choice in choices) else table
