"""The quick ways through a large list of edges, against the general ones."""

from unittest.mock import patch

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactsym.core.errors import InputError, LimitError
from exactsym.formats.cells import read_sheet
from exactsym.formats.contents import content_of
from exactsym.formats.graphs import edge_list, plain_pairs
from exactsym.formats.options import ReadOptions
from exactsym.groups.partition import Partition
from exactsym.schedules.network import network_of

LINKS = st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14)), min_size=13, max_size=25)
STYLES = [
    ("", " ", ""),
    ("", "\t", ""),
    ("", " ", " {}"),
    ("source,target\n", ",", ""),
    ("from to\n", " ", ""),
]


def outcome(reading):
    try:
        return content_of(reading, ReadOptions())
    except InputError as error:
        return str(error)


@given(LINKS, st.sampled_from(STYLES), st.sampled_from(["", "# A graph\n", "# Directed graph\n\n"]))
def test_plain_pairs_read_as_any_edge_list(links, style, comments):
    header, separator, tail = style
    text = comments + header + "".join(f"{x}{separator}{y}{tail}\n" for x, y in links)
    assert outcome(plain_pairs.read_plain_pairs(text)) == outcome(edge_list.read_edge_list(read_sheet(text)))


@pytest.mark.parametrize("header", ["target source\n", "alice bob\n", "source,target\n"])
def test_other_headers_take_the_general_way(header):
    assert plain_pairs.read_plain_pairs(header + "1 2\n" * 20) is None


@given(LINKS)
def test_the_nearby_lines_leave_the_doubts_as_they_are(links):
    text = "0 1\n" + "".join(f"{x} {y}\n" for x, y in links)
    with patch.object(edge_list, "_NEARBY", 8):
        early = plain_pairs.read_plain_pairs(text)
    assert early == plain_pairs.read_plain_pairs(text)


@given(LINKS)
def test_edges_and_components_are_those_of_networkx(links):
    network, graph = network_of(map(str, range(15)), [(str(x), str(y)) for x, y in links]), nx.empty_graph(15)
    graph.add_edges_from(links)
    firsts = [link for k, link in enumerate(links) if set(link) not in map(set, links[:k])]
    assert list(network.edges) == [(x, y) for x, y in firsts if x != y]
    partition = Partition(15)
    partition.join(network.edges)
    assert partition.blocks() == sorted(map(sorted, nx.connected_components(graph)))


@given(LINKS, st.integers(8, 15), st.integers(10, 22))
def test_the_early_count_refuses_exactly_what_is_too_large(links, nodes, edges):
    text = "".join(f"{x} {y}\n" for x, y in links)
    fits = len(set().union(*links)) <= nodes and len({frozenset(e) for e in links if e[0] != e[1]}) <= edges
    with patch.multiple(plain_pairs, MAX_POINTS=nodes, MAX_EDGES=edges, _CHUNK=20):
        if fits:
            assert plain_pairs.read_plain_pairs(text)
        else:
            with pytest.raises(LimitError, match="or more"):
                plain_pairs.read_plain_pairs(text)
