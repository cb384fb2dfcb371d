"""Schedules as the tables of a schedule file that reads back to the same steps."""

from collections.abc import Iterable
from fractions import Fraction

from exactsym.core.errors import InputError
from exactsym.core.limits import within
from exactsym.exact.formulas import Formula, formula_text
from exactsym.exact.rationals import exact_text
from exactsym.formats.toml_text import toml_text
from exactsym.groups.named import NamedGroup
from exactsym.groups.points import Label, Points
from exactsym.schedules.network import Edge, Network
from exactsym.schedules.protocols import protocol_matrix
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step
from exactsym.schedules.system import KEYS, keywords_of
from exactsym.schedules.written_matrix import MAX_ENTRIES

Table = dict[str, object]


def schedule_toml(schedule: Schedule) -> str:
    """For what the builders make."""
    table = heading_table(schedule)
    if edges := _metropolis_edges(schedule):
        table["network"] = {"protocol": "metropolis", "edges": pairs(edges, schedule.group.points)}
    else:
        table["step"] = [step_table(step, schedule) for step in schedule.steps]
    return toml_text(table)


def heading_table(schedule: Schedule) -> Table:
    """The title, the group with its points, and the claim."""
    group, points = schedule.group, schedule.group.points
    if not isinstance(group, NamedGroup):
        raise InputError("only a group that has a name can be written out; show its schedule file instead")
    table: Table = {"title": schedule.title, "group": group.name, "claim": schedule.claim}
    table |= {"design": schedule.design} if schedule.design else {}
    if points.labels is not None:
        return table | {"group": None, "nodes": list(points.labels)}
    return table | {"base": None if points.base == 1 else points.base}


def system_table(schedule: Schedule) -> Table:
    """Every key of a system, with None for those that it does not need."""
    system = schedule.system
    table = dict.fromkeys(KEYS) | keywords_of(system.to_json(), schedule.group.points)
    return table | {"registers": len(system.initial) if system.is_stacked else None}


def _metropolis_edges(schedule: Schedule) -> tuple[Edge, ...]:
    """The graph, if the schedule is just its Metropolis weights: written so, `--protocol` applies to it."""
    rows = schedule.steps[0].matrix
    if rows is None or len(schedule.steps) > 1:
        return ()
    edges = tuple((i, j) for i, row in enumerate(rows) for j, _ in row if i < j)
    return edges if protocol_matrix(Network(schedule.group.points, edges), "metropolis") == rows else ()


def step_table(step: Step, schedule: Schedule) -> Table:
    table = _untimed(step, schedule)
    return table if step.duration == 1 else table | {"duration": number(step.duration)}


def _untimed(step: Step, schedule: Schedule) -> Table:
    if step.unknown:
        return {"unknown": True}
    if step.choices:
        return {"random": [_untimed(each, schedule) | {"probability": number(p)} for p, each in step.choices]}
    if step.matrix is not None:
        return {"matrix": dense(step.matrix)}
    found = [each for each in map(_exchange, step.factors) if each is not None]
    if len(found) == len(step.factors) and len({alpha for _, alpha in found}) == 1:
        alpha = None if found[0][1] == Fraction(1, 2) else number(found[0][1])
        gossip: Table = {"gossip": pairs([pair for pair, _ in found], schedule.group.points)}
        return gossip if alpha is None else gossip | {"alpha": alpha}
    if all(factor.support == [factor.support[0]] and factor.holds_still for factor in step.factors):
        return {"uniform": ["e"]}
    if len(step.factors) != 1:
        raise InputError("a step is a product that no schedule file can hold; split it into several steps")
    weights = {schedule.group.spell(element): number(weight) for element, weight in step.factors[0].terms}
    is_uniform = len(set(weights.values())) == 1 and not step.factors[0].names
    return {"uniform": list(weights)} if is_uniform else {"weights": weights}


def _exchange(factor: Factor) -> tuple[Edge, Formula] | None:
    moving = [term for term in factor.terms if not term[0].is_identity]
    if len(moving) != 1 or len(moving[0][0].moves) != 2:
        return None
    first, second = sorted(moving[0][0].moves)
    return (first, second), moving[0][1]


def dense(rows: Rows) -> list[list[int | str]]:
    within(len(rows) ** 2, MAX_ENTRIES, "entries to write out")
    return [[number(row[j]) if j in row else 0 for j in range(len(rows))] for row in map(dict, rows)]


def pairs(edges: Iterable[Edge], points: Points) -> list[list[Label]]:
    return [[points.label(first), points.label(second)] for first, second in edges]


def number(value: Formula) -> int | str:
    if not isinstance(value, Fraction):
        return formula_text(value)
    return int(value) if value.denominator == 1 and abs(value) < 2**63 else exact_text(value)
