"""From a reading to what is judged: a schedule's table, networks or matrices, with their notes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from exactsym.core.errors import InputError
from exactsym.formats.disclosure import notes_of, require_one_reading
from exactsym.formats.graphs.weights import as_adjacency, as_matrix, mixing_attribute, zero_weights
from exactsym.formats.matrices.common import (
    Matrices,
    is_nearly_stochastic,
    is_symmetric_and_hollow,
    is_zero_one,
    looks_like_adjacency,
)
from exactsym.formats.options import ReadOptions
from exactsym.formats.readers import read_input
from exactsym.formats.reading import Graph, Matchings, Reading, Unused
from exactsym.formats.remarks import Doubt, Question, Remark, Said
from exactsym.schedules.network import Network, network_of, nodes_in_order
from exactsym.schedules.network_schedule import AT_ONCE
from exactsym.schedules.protocols import protocol_named
from exactsym.schedules.rounding import read_precision


@dataclass(frozen=True)
class Networks:
    """One network, or one for each step. `protocol` applies unless the user names another."""

    each: Sequence[Network]
    protocol: str = "cyclic"

    def under(self, protocol: str) -> Sequence[Network]:
        if self.each[1:] and protocol not in (
            *AT_ONCE,
            self.protocol if self.protocol == "matchings" else "",
        ):
            raise InputError(
                f"it holds {len(self.each):,} graphs, and the protocol {protocol} takes one; "
                "use --protocol metropolis, laplacian, neighbours or push-sum for one step on each"
            )
        return self.each


Content = Mapping[str, Any] | Networks | Matrices


def read_content(source: object, options: ReadOptions, *, as_graph: bool = False) -> Content:
    """With `as_graph`, a matrix is an adjacency matrix, unless the protocol is `weights`."""
    if isinstance(source, Network):
        return Networks([source])
    return content_of(read_input(source, options), options, as_graph=as_graph)


def content_of(reading: Reading, options: ReadOptions, *, as_graph: bool = False) -> Content:
    require_one_reading(reading)
    content = reading.content
    protocol = options.protocol and protocol_named(options.protocol)
    if isinstance(content, Mapping):
        return content
    if isinstance(content, Matchings):
        return _matchings(reading, content, options)
    if isinstance(content, Graph):
        return _graph(reading, content, protocol, options)
    if options.transpose:
        content = replace(content, stack=[matrix.transposed for matrix in content.stack])
        reading = reading.adding([Said.TRANSPOSED()])
    if protocol == "weights" or not (protocol or as_graph):
        options.refuse(["undirected"], "goes with --protocol, which reads a matrix as a graph")
        return _matrices(
            reading.adding(others=[] if protocol else _adjacency_doubts(reading, content)), content
        )
    graphs = as_adjacency(reading, content, read_precision(options.precision))
    return Networks([_network(each, graph, options) for each, graph in graphs])


def _adjacency_doubts(reading: Reading, matrices: Matrices) -> list[Remark]:
    stack = matrices.stack
    if any(remark.kind is Said.ADDED_UP for remark in reading.remarks):
        return []  # The ones are sums, and were not written as ones.
    if all(map(is_zero_one, stack)) and any(map(looks_like_adjacency, stack)):
        return [Question.ADJACENCY()]
    if all(is_symmetric_and_hollow(m) and (is_zero_one(m) or not is_nearly_stochastic(m)) for m in stack):
        return [Doubt.ADJACENCY()]
    return []


def _matrices(reading: Reading, matrices: Matrices) -> Matrices:
    summary = Said.PERIOD if matrices.stack[1:] else Said.MATRIX
    reading = reading if matrices.names else reading.adding([Said.NUMBERED()])
    return replace(
        matrices, notes=notes_of(summary(reading.how, matrices.size, len(matrices.stack)), reading)
    )


def _graph(reading: Reading, graph: Graph, protocol: str | None, options: ReadOptions) -> Networks | Matrices:
    if options.read_as == "directed":
        if graph.directed is False:
            raise InputError("--read-as directed does not apply: it says that it is undirected; leave it out")
        graph = replace(graph, directed=True)
    if options.transpose:
        graph = replace(graph, links=[(second, first) for first, second in graph.links])
        reading = reading.adding([Said.TRANSPOSED()])
    asked = protocol == "weights" or (protocol is None and options.read_as == "matrix")
    if asked and not graph.attributes and protocol is None:
        raise InputError("--read-as matrix does not apply: this can only be a graph; leave it out")
    name = mixing_attribute(graph, asked) if asked or protocol is None else None
    reading = reading.adding(unused=[Unused(graph.part, [each for each in graph.attributes if each != name])])
    if name is not None:
        return _matrices(*as_matrix(reading, graph, name, options.undirected))
    reading = reading.adding(others=zero_weights(graph))
    if graph.directed is None and protocol in ("neighbours", "push-sum") and not options.undirected:
        reading = reading.adding(others=_direction_doubts(graph))
    return Networks([_network(reading, graph, options)])


def _direction_doubts(graph: Graph) -> list[Remark]:
    """A list that has some links both ways and others once is as likely directed as untidy."""
    links = {link for link in graph.links if link[0] != link[1]}
    once = sum((second, first) not in links for first, second in links)
    return [Doubt.ONE_WAY() if once == len(links) else Question.ONE_WAY()] if once else []


def _network(reading: Reading, graph: Graph, options: ReadOptions) -> Network:
    network = network_of(graph.nodes, graph.links, directed=bool(graph.directed), two_way=graph.two_way)
    if graph.labels:
        network = replace(network, points=network.points.captioned(graph.labels))
    reading = reading.adding(_tidying(network, bool(graph.directed)), others=_naming_doubts(network))
    if options.undirected and network.one_way:
        reading = reading.adding([Said.MADE_UNDIRECTED(len(network.one_way))])
        network = replace(network, one_way=())
    summary = Said.GRAPH(reading.how, network.points.count, len(network.edges))
    return replace(network, notes=notes_of(summary, reading))


def _tidying(network: Network, directed: bool) -> Iterator[Remark]:
    if directed and network.edges and not network.one_way:
        yield Said.ALL_BOTH_WAYS()
    if network.repeats:
        yield Said.REPEATED_EDGES(network.repeats)
    if network.loops:
        yield Said.LOOPS(network.loops)
    if lone := sorted(set(range(network.points.count)).difference(chain.from_iterable(network.edges))):
        yield Said.ISOLATED(network.points.phrase(lone))


def _naming_doubts(network: Network) -> Iterator[Remark]:
    """A list of edges loses an isolated node, and a slip in a name makes one node two."""
    labels = network.points.labels or ()
    numbers = [label for label in labels if isinstance(label, int)]
    if numbers and numbers[0] in (0, 1) and numbers[-1] < 2 * len(numbers):
        yield Doubt.GAP(min(set(range(numbers[0], numbers[-1])).difference(numbers), default=numbers[-1] + 1))
    seen: dict[str, str] = {}
    for name in () if numbers else map(str, labels):
        first = seen.setdefault(" ".join(name.casefold().split()).lstrip("0"), name)
        if first != name:
            yield Doubt.SPELLING(first, name)
            return


def _matchings(reading: Reading, matchings: Matchings, options: ReadOptions) -> Networks:
    options.refuse(["transpose", "undirected"], "has no meaning for matchings")
    if options.protocol and protocol_named(options.protocol) == "weights":
        raise InputError("matchings have no weights; leave out --protocol, and give --alpha")
    nodes = nodes_in_order((), (pair for step in matchings.steps for pair in step))
    whole = network_of(nodes, ())
    place = {name: point for point, name in enumerate(nodes)}
    networks = [
        Network(whole.points, tuple((place[first], place[second]) for first, second in step))
        for step in matchings.steps
    ]
    summary = Said.MATCHINGS(reading.how, len(networks), len(nodes))
    notes = notes_of(summary, reading.adding(others=_naming_doubts(whole)))
    return Networks([replace(networks[0], notes=notes), *networks[1:]], "matchings")
