"""Graphs as lists of nodes and links, as NetworkX, D3 and Cytoscape write them, and NetworkX objects."""

from collections.abc import Mapping
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted
from exactsym.core.limits import MAX_LISTED_EDGES, MAX_POINTS, within
from exactsym.formats.graphs.columns import named_ends, node_name, twin_ends
from exactsym.formats.reading import Graph, Link, Reading, Unused, by_name, directions
from exactsym.formats.remarks import Said
from exactsym.schedules.network import is_node_name, require_declared

_LINK_KEYS = ("links", "edges")
_NODE_COUNTS = ("n", "num_nodes", "n_nodes", "number_of_nodes")
Attributes = Mapping[str, object]


def is_node_link(table: Mapping[str, Any]) -> bool:
    is_adjacency = "nodes" in table and "adjacency" in table and "directed" in table
    return not table.keys().isdisjoint((*_LINK_KEYS, "elements")) or is_adjacency


def read_node_link(table: Mapping[str, Any], how: str) -> Reading:
    table = _flattened(table)
    keys = [key for key in _LINK_KEYS if key in table]
    if len(keys) != 1:
        raise InputError(
            'a node-link graph has "nodes", and either "links" or "edges"; give one of those two'
        )
    if not isinstance(directed := table.get("directed"), bool | None):
        raise InputError(f"directed: expected true or false, found {quoted(directed)}")
    with located(keys[0]):
        items = listed(table[keys[0]], '[{"source": 1, "target": 2}]')
        links, attributes = read_links(items)
    count_key = next((key for key in ("nodes", *_NODE_COUNTS) if type(table.get(key)) is int), None)
    with located("nodes"):
        if count_key and not isinstance(table.get("nodes"), list):
            within(table[count_key], MAX_POINTS, "nodes")
            base = int(any(str(table[count_key]) in link for link in links))
            described = list(range(base, base + table[count_key]))
        else:
            count_key, described = None, listed(table.get("nodes", ()), '[{"id": 1}, {"id": 2}]')
        nodes = [_node(item, number) for number, item in enumerate(described, 1)]
    remarks = []
    if links and nodes and _are_positions(links, nodes):
        links = [(nodes[int(first)], nodes[int(second)]) for first, second in links]
        remarks.append(Said.POSITIONS())
    if "nodes" in table or count_key:
        require_declared(nodes, links)
    two_way = frozenset[int]()
    if any(isinstance(each.get("directed"), bool) for each in attributes):
        directed, two_way = directions([bool(each.get("directed", directed)) for each in attributes])
    columns = {name: values for name, values in by_name(attributes).items() if name != "directed"}
    records = {node: item for node, item in zip(nodes, described, strict=True) if isinstance(item, Mapping)}
    labels = {node: str(item["label"]) for node, item in records.items() if "label" in item}
    own = {"nodes", "directed", "multigraph", count_key, *keys}
    unused = [
        Unused(
            "node attribute",
            [str(k) for item in records.values() for k in item if k not in ("label", _id_key(item))],
        ),
        Unused("key", [str(key) for key, value in table.items() if key not in own and value not in ({}, [])]),
    ]
    graph = Graph(nodes, links, directed, two_way, columns, labels=labels)
    return Reading(graph, f"a node-link graph in {how}", remarks, unused)


def _flattened(table: Mapping[str, Any]) -> Mapping[str, Any]:
    """Cytoscape's elements, and NetworkX's adjacency data, as plain nodes and links."""
    rest = {key: value for key, value in table.items() if key not in ("elements", "adjacency")}
    try:
        if "elements" in table:
            return rest | {
                key: [item["data"] for item in table["elements"][key]] for key in ("nodes", "edges")
            }
        if "adjacency" not in table or not table.keys().isdisjoint(_LINK_KEYS):
            return table
        place = {node_name(node["id"]): k for k, node in enumerate(table["nodes"])}
        links = [
            {"source": node["id"], "target": other["id"], **{k: v for k, v in other.items() if k != "id"}}
            for node, others in zip(table["nodes"], table["adjacency"], strict=True)
            for other in others
            if table["directed"] or place[node_name(node["id"])] <= place[node_name(other["id"])]
        ]
    except (TypeError, KeyError, ValueError, AttributeError):
        raise InputError("its nodes and edges are not laid out as NetworkX does; save it again") from None
    return rest | {"links": links}


def read_links(items: list[Any]) -> tuple[list[Link], list[Attributes]]:
    """Each item is a record, or a pair, perhaps with a weight or attributes after it."""
    within(len(items), MAX_LISTED_EDGES, "listed edges")
    links: list[Link] = []
    attributes: list[Attributes] = []
    end_keys: dict[tuple[Any, ...], list[Any]] = {}
    for number, item in enumerate(items, 1):
        if isinstance(item, Mapping):
            if (keys := tuple(item)) not in end_keys:
                found = named_ends(list(map(str, keys))) or twin_ends(list(map(str, keys)))
                if found is None or found.is_entry:
                    raise InputError(f"edge {number} needs both a source and a target; add them")
                end_keys[keys] = [keys[found.sender], keys[found.receiver]]
            ends = [item[key] for key in end_keys[keys]]
            attributes.append({key: value for key, value in item.items() if key not in end_keys[keys]})
        else:
            cells = list(item) if isinstance(item, list | tuple) or getattr(item, "ndim", 0) == 1 else []
            ends, rest = (cells[:2], cells[2:]) if len(cells) <= 3 else ([], [])
            attributes.append(
                {} if not rest else rest[0] if isinstance(rest[0], Mapping) else {"weight": rest[0]}
            )
        if len(ends) != 2 or not all(is_node_name(end) or isinstance(end, list | tuple) for end in ends):
            raise InputError(f"edge {number}: {quoted(item)} is not a pair of nodes; write it as [1, 2]")
        links.append((node_name(ends[0]), node_name(ends[1])))
    return links, attributes


def _id_key(item: Attributes) -> str:
    return "id" if "id" in item else "name"


def _node(item: Any, number: int) -> str:
    name = item.get(_id_key(item), number - 1) if isinstance(item, Mapping) else item
    if not is_node_name(name) and not isinstance(name, list | tuple):
        raise InputError(f"node {number}: {quoted(name)} is not an id; use a whole number or text")
    return node_name(name)


def _are_positions(links: list[Link], nodes: list[str]) -> bool:
    if any(node.lstrip("-").isdigit() for node in nodes):
        return False
    places = set(map(str, range(len(nodes))))
    return all(places.issuperset(link) for link in links)


def read_networkx(graph: Any) -> Reading:
    nodes, edges = list(map(str, graph.nodes)), list(graph.edges(data=True))
    require_declared(nodes, ())
    links = [(str(first), str(second)) for first, second, _ in edges]
    described = list(graph.nodes(data=True))
    labels = {str(node): str(data["label"]) for node, data in described if "label" in data}
    unused = [
        Unused("node attribute", [str(key) for _, data in described for key in data if key != "label"]),
        Unused("graph attribute", list(map(str, graph.graph))),
    ]
    attributes = by_name([data for _, _, data in edges])
    content = Graph(nodes, links, graph.is_directed(), attributes=attributes, labels=labels)
    return Reading(content, "a NetworkX graph", unused=unused)
