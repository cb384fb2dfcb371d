"""Nested data, from JSON, YAML, TOML or Python: a schedule's table, a graph, a data frame or arrays."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from exactsym.core.errors import InputError, located, quoted
from exactsym.formats.frames import frame_in, is_frame, read_frame, read_records
from exactsym.formats.graphs.columns import node_name
from exactsym.formats.graphs.neighbours import read_neighbours
from exactsym.formats.graphs.node_link import is_node_link, read_networkx, read_node_link
from exactsym.formats.matrices.arrays import is_array, is_sequence, read_array, read_lists
from exactsym.formats.matrices.common import choose_key
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Graph, Reading, Unused, by_name
from exactsym.formats.tables import Written, parse_json, parse_toml, parse_yaml
from exactsym.schedules.network import is_networkx, is_node_name

_SCHEDULE_KEYS = {"group", "step", "steps", "prefix", "network", "parameters", "claim"}


def read_json(text: str, options: ReadOptions) -> Reading:
    if re.match(r"\s*\{.*\}[ \t]*\n\{", text):  # A record on each line.
        text = "[" + re.sub(r"\}[ \t]*\n(?=\{)", "},\n", text) + "]"
    return _read_data(parse_json(text), "JSON", options)


def read_yaml(text: str, options: ReadOptions) -> Reading:
    return _read_data(parse_yaml(text), "YAML", options)


def read_toml(text: str, _options: ReadOptions) -> Reading:
    return _schedule(parse_toml(text))


def read_object(source: Any, options: ReadOptions) -> Reading:
    if hasattr(source, "tocoo"):  # Before mappings, since a dictionary of keys is both.
        options.refuse_key()
        return read_array(source, "a sparse matrix", options.read_as)
    if isinstance(source, Mapping) and not (source and all(isinstance(key, tuple) for key in source)):
        return _read_mapping(source, "a mapping", options)
    options.refuse_key()
    if is_networkx(source):
        return read_networkx(source)
    if isinstance(source, Mapping):  # From pairs, as a NetworkX graph's `edges` is.
        return read_lists([(*pair[:2], value) for pair, value in source.items()], "a mapping", "edges")
    if is_frame(source):
        return read_frame(source, options.read_as)
    if is_array(source):
        return read_array(source, "an array", options.read_as)
    if type(source).__name__.endswith("EdgeDataView"):  # NetworkX's `edges(data=True)`.
        source = list(source)
    if isinstance(source, list | tuple):
        return _read_data(source, "nested lists", options)
    raise InputError(f"expected a schedule, a graph, a matrix or the path of one, found {quoted(source)}")


def _read_data(data: object, how: str, options: ReadOptions) -> Reading:
    if isinstance(data, Mapping):
        return _read_mapping(data, how, options)
    if not isinstance(data, list | tuple):
        raise InputError(f"expected a schedule, a graph or a matrix, found {quoted(data)}")
    options.refuse_key()
    return _read_list(data, how, options.read_as)


def _read_list(items: Sequence[Any], how: str, read_as: str | None) -> Reading:
    if items and all(isinstance(item, Mapping) and not is_array(item) for item in items):
        return read_records(items, how, read_as)
    return read_lists(items, how, read_as)


def _read_mapping(table: Mapping[Any, Any], how: str, options: ReadOptions) -> Reading:
    if options.key is None:
        if _is_neighbours(table, options.read_as):
            return _read_neighbours(table, how)
        if not _SCHEDULE_KEYS & table.keys():
            if is_node_link(table):
                return read_node_link(table, how)
            if reading := frame_in(table, how, options.read_as):
                return reading
            is_nested = all(isinstance(each, Mapping) and not is_array(each) for each in table.values())
            if is_nested and set().union(*table.values()) & table.keys():
                return _read_neighbours(table, how)
    if _SCHEDULE_KEYS & table.keys() and options.key not in table:
        return _schedule(table)
    names = [name for name in table if isinstance(name, str) and _may_hold_data(table[name])]
    candidates = [name for name in names if _holds_data(table[name])]
    if not candidates and options.key is None:
        return read_node_link(table, how) if "nodes" in table else _schedule(table)
    name = choose_key(candidates, names, options.key)
    value, inside = table[name], f"the array {quoted(name)} in {how}"
    with located(f"array {quoted(name)}"):
        if is_array(value):
            reading = read_array(value, inside, options.read_as)
        elif isinstance(value, Mapping):
            reading = _read_mapping(value, f"{quoted(name)} in {how}", options.without_key())
        else:
            implied = {"matchings": "matchings", "neighbours": "neighbours", "neighbors": "neighbours"}
            reading = _read_list(value, inside, options.read_as or implied.get(name))
    return reading.adding(unused=[Unused("key", [str(key) for key in table if key != name])])


def _may_hold_data(value: object) -> bool:
    return is_sequence(value) or isinstance(value, Mapping)


def _holds_data(value: Any) -> bool:
    if is_array(value):
        return len(getattr(value, "shape", (0, 0))) >= 2
    if isinstance(value, Mapping):
        return is_node_link(value) or _is_neighbours(value, None)
    return bool(value) and _may_hold_data(value[0])


def _is_neighbours(table: Mapping[Any, Any], read_as: str | None) -> bool:
    """Whether each key has a list of nodes, and most of those are keys."""
    lists = table.values()
    if not table or not all(isinstance(each, list | tuple | set | frozenset) for each in lists):
        return False
    if not all(is_node_name(node) and not isinstance(node, Written) for each in lists for node in each):
        return False
    if read_as is None and all(len(each) == len(table) > len(set(each)) for each in lists):
        return False  # The columns of a matrix.
    listed = {str(node) for each in lists for node in each}
    return read_as == "neighbours" or 2 * len(listed.intersection(map(str, table))) >= max(len(listed), 1)


def _read_neighbours(table: Mapping[Any, Any], how: str) -> Reading:
    """Each node's neighbours, as a list, or as a mapping to each link's weight or attributes."""
    lists = [
        (node_name(node), (sorted if isinstance(others, set | frozenset) else list)(map(node_name, others)))
        for node, others in table.items()
    ]
    reading = read_neighbours(lists, how)
    values = [value for others in table.values() if isinstance(others, Mapping) for value in others.values()]
    if attributes := by_name([each if isinstance(each, Mapping) else {"weight": each} for each in values]):
        links = [(node, other) for node, others in lists for other in others]
        graph = Graph([node for node, _ in lists], links, True, attributes=attributes)
        return Reading(graph, reading.how, reading.remarks)
    return reading


def _schedule(table: Mapping[str, Any]) -> Reading:
    if str(table.get("format")).startswith("exactsym-") or {"verdict", "proof"} <= table.keys():
        raise InputError("it is a certificate, not a schedule; check it with exactsym verify")
    if {"sequence", "drift"} & table.keys():
        raise InputError("it is a pulse sequence, not a schedule; judge it with exactsym decouple")
    return Reading(table, "a schedule")
