"""The `[network]` table of a schedule file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted, table_with
from exactsym.formats.bare import alpha_for, matrix_schedule
from exactsym.formats.contents import Networks, content_of, read_content
from exactsym.formats.graphs.columns import node_name
from exactsym.formats.graphs.node_link import read_links
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions, switch
from exactsym.formats.reading import Graph, Reading, by_name
from exactsym.groups.catalog import read_group
from exactsym.groups.group import Group
from exactsym.groups.named import symmetric_group
from exactsym.schedules import system
from exactsym.schedules.network import Network, is_node_name, read_pairs, require_declared
from exactsym.schedules.protocols import matchings_schedule, network_schedule, protocol_named
from exactsym.schedules.schedule import Schedule

_KEYS = (
    "graph",
    "edges",
    "nodes",
    "protocol",
    "alpha",
    "window",
    "key",
    "read_as",
    "undirected",
    "directed",
    "transpose",
    *system.KEYS,
)


def network_table_schedule(
    table: Any, group: Any, arguments: dict[str, Any], options: ReadOptions, folder: Path
) -> Schedule:
    """`arguments` are those of `Schedule` that the rest of the file gives."""
    with located("network"):
        table = table_with(table, _KEYS)
        content = network_content(table, options, folder)
        if isinstance(content, Matrices):
            if "alpha" in table and not options.protocol:
                raise InputError("alpha goes with a protocol that exchanges, and here the weights are given")
            if group is not None:
                group = _of_size(read_group(group, arguments.get("base")), content)
            return matrix_schedule(content, options, group, **arguments)
        protocol = protocol_named(options.protocol or table.get("protocol") or content.protocol)
        if "matchings" in table and protocol != "laplacian":
            raise InputError('matchings that switch on at random need protocol = "laplacian"; set it so')
        networks = content.under(protocol)
        with located("alpha"):
            alpha = alpha_for(protocol, table.get("alpha"), options, arguments["parameters"])
    arguments = {"window": table.get("window"), **arguments}
    if options.protocol and protocol != "fair":
        arguments |= {"order": "cyclic", "window": None}
    if options.window is not None and (protocol == "fair" or arguments.get("order") == "fair"):
        arguments["window"] = options.window
    if group is not None:
        with located("group"):
            whole = read_group(group, arguments.get("base"))
            groups, networks = zip(
                *(_inside(whole, each, "edges" in table) for each in networks), strict=True
            )
            group = groups[0]
    if "matchings" in table:
        return matchings_schedule(networks[0], alpha, group, **arguments)
    return network_schedule(networks, protocol, alpha, group=group, **arguments)


def network_content(table: Mapping[str, Any], options: ReadOptions, folder: Path) -> Networks | Matrices:
    if "matchings" in table:
        if table.keys() & {"graph", "edges", "directed", "read_as"}:
            raise InputError("the matchings give the links, which go both ways; leave out graph and edges")
        with located("matchings"):
            pairs = (pair for each in system.labelled_matchings(table["matchings"]) for pair in each)
            table = {**table, "edges": list({frozenset(pair): pair for pair in pairs}.values())}
    if ("graph" in table) == ("edges" in table):
        raise InputError('give either graph = "file" or edges = [[1, 2], [2, 3]]')
    options = replace(
        options,
        protocol=options.protocol or table.get("protocol"),
        key=options.key or table.get("key"),
        read_as=options.read_as or ("directed" if switch(table, "directed") else table.get("read_as")),
        undirected=options.undirected or switch(table, "undirected"),
        transpose=options.transpose or switch(table, "transpose"),
    )
    if "edges" in table:
        content = content_of(_listed(table), options)
    elif "nodes" in table:
        raise InputError("nodes goes with edges; a graph file names its own")
    else:
        graph = table["graph"]
        is_path = isinstance(graph, str | os.PathLike)
        with located(f"graph {os.fspath(graph)}" if is_path else "graph"):
            content = read_content(folder / graph if is_path else graph, options, as_graph=True)
    if isinstance(content, Mapping):
        raise InputError("graph: it is a schedule, not a graph; give a list of edges, or a graph file")
    return content


def _listed(table: Mapping[str, Any]) -> Reading:
    with located("edges"):
        items = listed(table["edges"], "[[1, 2], [2, 3]]")
        if table.get("protocol") != "weights":
            read_pairs(items)
        links, attributes = read_links(items)
    with located("nodes"):
        nodes = node_names(table.get("nodes", ()))
    if nodes:
        require_declared(nodes, links)
    graph = Graph(
        nodes,
        links,
        switch(table, "directed") if "directed" in table else None,
        attributes=by_name(attributes),
    )
    return Reading(graph, "the edges under [network]")


def node_names(value: object) -> list[str]:
    nodes = listed(value, "[1, 2, 3]")
    for node in nodes:
        if not is_node_name(node):
            raise InputError(f"{quoted(node)} is not a node; use a whole number or text")
    return list(map(node_name, nodes))


def _of_size(group: Group, matrices: Matrices) -> Group:
    own = symmetric_group(matrices.points)
    return own if group.name == own.name else group


def _inside(group: Group, network: Network, inline: bool) -> tuple[Group, Network]:
    """The network on the group's points. Nodes with other names fit only the symmetric group on as many."""
    own = symmetric_group(network.points)
    # Among numbers typed beside a group, a gap is a slip and not a name.
    has_gap = inline and isinstance((network.points.labels or ("",))[0], int)
    if group.name == own.name and not has_gap:
        return own, network
    points = [group.points.find(network.points.label(node)) for node in range(network.points.count)]
    edges, one_way = (
        tuple((points[a], points[b]) for a, b in pairs) for pairs in (network.edges, network.one_way)
    )
    notes = network.notes
    if missing := sorted(set(range(group.degree)) - set(points)):
        notes += (f"The group also has {group.points.phrase(missing)}, which the network leaves out.",)
    return group, Network(group.points, edges, one_way, notes)
