"""What the readers of GML, GraphML, GEXF, DOT and Pajek gather."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exactsym.core.limits import MAX_LISTED_EDGES, MAX_POINTS, within
from exactsym.formats.reading import Graph, Link, Reading, Unused, by_name, directions
from exactsym.schedules.network import require_declared


@dataclass
class Described:
    """Nodes and links that each have attributes, which a reader may go on filling in."""

    nodes: list[tuple[str, Mapping[str, object]]] = field(default_factory=list)
    links: list[tuple[Link, bool, Mapping[str, object]]] = field(default_factory=list)
    graph_attributes: list[str] = field(default_factory=list)

    def node(self, name: str, attributes: Mapping[str, object]) -> None:
        self.nodes.append((name, attributes))
        within(len(self.nodes), MAX_POINTS, "nodes")

    def link(self, ends: Link, one_way: bool, attributes: Mapping[str, object]) -> None:
        self.links.append((ends, one_way, attributes))
        within(len(self.links), MAX_LISTED_EDGES, "listed edges")

    def reading(self, how: str) -> Reading:
        nodes, links = [name for name, _ in self.nodes], [ends for ends, _, _ in self.links]
        require_declared(nodes, links)
        labels, unused = {}, []
        for name, attributes in self.nodes:
            for key, value in attributes.items():
                if key.lower() == "label":
                    labels[name] = str(value)
                else:
                    unused.append(key)
        directed, two_way = directions([one_way for _, one_way, _ in self.links])
        columns = by_name([attributes for _, _, attributes in self.links])
        return Reading(
            Graph(nodes, links, directed, two_way, columns, labels=labels),
            how,
            unused=[Unused("node attribute", unused), Unused("graph attribute", self.graph_attributes)],
        )
