import gzip
import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from exactsym import InputError, LimitError, load
from exactsym.formats.sources import is_schedule_source, read_graph

PAW = [(1, 2), (2, 3), (3, 1), (4, 3)]
CITIES = [("Köln", "New York"), ("New York", "Zürich"), ("Zürich", "Köln")]
GRAPHML = '<graphml><graph edgedefault="{}"><node id="a"/><node id="b"/><node id="c"/>{}</graph></graphml>'
ARCS = '<edge source="a" target="b"/><edge source="b" target="c"/><edge source="c" target="a"/>'


def shape(network):
    nodes = {str(network.points.label(k)) for k in range(network.points.count)}
    return nodes, {frozenset(map(str, edge)) for edge in network.labelled_edges}


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1\n4 3",
        "4\n1 2\n2 3\n3 1\n4 3\n",
        "# links\r\n1\t2\r\n\r\n2\t3 # second\r\n3\t1\r\n4\t3\r\n",
        "% sym\n1 2 0.5\n2 3 1\n3 1 7\n4 3 2\n",
        "1 2 {'weight': 1, 'kind': 'a b'}\n2 3 {}\n3 1 {}\n4 3 {}\n",
        "source,target\n1,2\n2,3\n3,1\n4,3\n",
        "a b\n1 2\n2 3\n3 1\n4 3\n",
        ",source,target,weight\n0,1,2,1\n1,2,3,1\n2,3,1,1\n3,4,3,1\n",
        "Id,Target,Source\ne1,2,1\ne2,3,2\ne3,1,3\ne4,3,4\n",
        "Our links;;\n;;\nvon;nach;\n1;2;\n2;3;\n3;1;\n4;3;\n;;\n",
        "sep=;\n1;2;0,5\n2;3;0,5\n3;1;1\n4;3;1\n",
        '"1", "2"\n"2", "3"\n"3", "1"\n"4", "3"\n',
        "1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n3.0e+00 1.0e+00\n4.0e+00 3.0e+00\n",
        "1 2\n2 1\n2 3\n2 2\n3 1\n4 3\n1 2\n",
        "[(1, 2), (2, 3), (3, 1), (4, 3)]\n",
        "(1, 2)\n(2, 3)\n(3, 1)\n(4, 3)\n",
        "[[1 2]\n [2 3]\n [3 1]\n [4 3]]\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,1\n3,4,3\n",
        "```\n1 2\n2 3\n3 1\n4 3\n```\n",
        "| from | to |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n| 3 | 1 |\n| 4 | 3 |\n",
        "1 -- 2\n2 -- 3\n3 -- 1\n4 -- 3\n",
    ],
)
@pytest.mark.parametrize("name", ["g.edges", "g.txt"])
def test_untidy_edge_lists_read_as_the_clean_one(saved, name, text):
    assert read_graph(saved(name, text)).labelled_edges == PAW


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Köln,New York\nNew York,Zürich\nZürich,Köln\n",
        'Köln "New York"\n"New York" Zürich\nZürich Köln\n',
        "From\tTo\tKind\nKöln\tNew York\tsea\nNew York\tZürich\tsea\nZürich\tKöln\tland\n",
        "Our links\nnode1;node2\nKöln;New York\nNew York;Zürich\nZürich;Köln\n",
    ],
)
def test_names_in_any_encoding(saved, text, encoding):
    assert read_graph(saved("g.csv", text, encoding)).labelled_edges == CITIES


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("4\n0 1\n1 2\n", "0 1 2 3"),
        ("4\n1 2\n2 3\n", "1 2 3 4"),
        ("a b\nb c\nd\n", "a b c d"),
        ("1 2\n2 3\n7 7\n", "1 2 3 7"),
        ("node1 node2\nnode3 node4\nnode4 node5\n", "node1 node2 node3 node4 node5"),
        ("u v\nw x\nx y\n", "u v w x y"),
        ("a b\nb c\nstart end\nc d\n", "a b c d start end"),
        ("source target\ntarget sink\n", "source target sink"),
        ("007 7\n7 8\n", "007 7 8"),
        ("hub 1\nhub 3\n3 4\n", "hub 1 3 4"),
    ],
)
def test_no_node_is_lost(saved, text, nodes):
    assert shape(read_graph(saved("g.edges", text)))[0] == set(nodes.split())


def test_a_name_is_one_node_in_lines_of_two_encodings(saved):
    network = read_graph(saved("g.edges", "Köln Bonn\n".encode() + "Köln Ulm\n".encode("cp1252")))
    assert network.points.labels == ("Köln", "Bonn", "Ulm")
    assert "Windows-1252" in network.notes[-1]


def test_xml_is_read_in_the_encoding_that_it_declares(saved):
    text = '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Київ"/></graph></graphml>'
    assert read_graph(saved("g.graphml", text, "cp1251")).points.labels == ("Київ",)


def test_the_notes_say_what_was_dropped_and_hold_no_path(saved, tmp_path):
    schedule = load(saved("g.edges", "4\n0 1\n1 0\n1 1\n1 2\n"))
    notes = " ".join(schedule.notes)
    for part in ("edge list", "4 nodes and 2 edges", "1 repeated edge", "1 loop", "node 3", "cyclic"):
        assert part in notes
    assert tmp_path.name not in notes + json.dumps(schedule.normal_form())


@given(st.integers(2, 9), st.integers(0, 1000))
def test_every_format_that_networkx_writes(tmp_path_factory, size, seed):
    graph, folder = nx.gnp_random_graph(size, 0.4, seed), tmp_path_factory.getbasetemp()
    nx.write_gml(graph, folder / "g.gml")
    nx.write_graphml(graph, folder / "g.graphml")
    nx.write_graphml(graph, folder / "g.graphml.gz")
    (folder / "g.json").write_text(json.dumps(nx.node_link_data(graph)))
    expected = {str(node) for node in graph}, {frozenset(map(str, edge)) for edge in graph.edges}
    for source in (graph, *(folder / name for name in ("g.gml", "g.graphml", "g.graphml.gz", "g.json"))):
        assert shape(read_graph(source)) == expected
    for matrix in (nx.to_numpy_array(graph), sparse.csr_array(nx.to_numpy_array(graph, dtype=bool))):
        assert set(read_graph(matrix).edges) == set(graph.edges)


def test_gml_with_repeated_edges_and_labels(saved):
    text = """Creator "x [y]" graph [ # two towns of one name
        node [ id 5 label "Perth" graphics [ id 9 ] ] node [ id 2 label "Perth" ] node [ id 7 ]
        edge [ source 5 target 2 ] edge [ target 5 source 2 id "e1" ] ]"""
    assert shape(read_graph(saved("g.gml", text))) == ({"2", "5", "7"}, {frozenset("25")})


def test_links_by_position_and_tuples_as_names(saved):
    d3 = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}
    assert read_graph(d3).labelled_edges == [("b", "a")]
    grid = nx.grid_2d_graph(2, 2)
    assert read_graph(saved("g.json", json.dumps(nx.node_link_data(grid)))).edges == read_graph(grid).edges


def test_a_directed_graph_needs_a_flag(saved):
    path = saved("g.graphml", GRAPHML.format("directed", ARCS))
    with pytest.raises(InputError, match=r"directed.*--undirected.*--protocol neighbours"):
        load(path, protocol="metropolis")
    assert len(load(path, undirected=True).steps) == 3
    heard = [[j for j, _ in row] for row in load(path, protocol="neighbours").steps[0].matrix]
    assert heard == [[0, 2], [0, 1], [1, 2]]
    assert len(load(nx.path_graph(3).to_directed()).steps) == 2


@pytest.mark.parametrize("text", ["0 1\n1 0\n", "1,2,1\n2,3,1\n3,1,1\n", "0 1 0.5\n1 2 0.5\n2 0 0.5\n"])
def test_edges_or_matrix(saved, text):
    path = saved("either.txt", text)
    with pytest.raises(InputError, match="--read-as edges or --read-as matrix"):
        load(path)
    assert load(path, read_as="matrix").steps[0].matrix is not None
    assert load(path, read_as="edges", protocol="cyclic").steps[0].matrix is None
    assert not is_schedule_source(path)


def test_edge_arrays():
    assert load(nx.path_graph(4).edges).steps == load(nx.path_graph(4)).steps
    for array in (np.array(PAW), np.array(PAW).T, np.array(PAW, float)):
        assert load(array, read_as="edges").steps == load(PAW).steps
    with pytest.raises(InputError, match="--read-as edges"):
        load(np.array(PAW))


LAUGHS = '<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><graphml><graph>&b;</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.edges", "# nothing\n", "no data"),
        ("g.edges", "4\n0 1\n1 5\n", "line 1 gives 4"),
        ("g.edges", "Network 1\n2 3\n3 4\n", "title or an edge"),
        ("g.edges", "0 1\n1 2\n2\n", "line 3.*missing"),
        ("g.edges", "a -> b\nb -- c\n", "1 one-way link"),
        ("g.edges", "0 1 2\n1 2\n", "line 2 has 2 numbers"),
        ("g.edges", "Boston New York\nBoston Miami\n", "line 1.*quotes"),
        ("g.edges", "Links\na b\nb c\n", "title or an isolated node"),
        ("g.csv", "a,b\n,c\nb,c\n", "line 2.*missing"),
        ("g.csv", "a,b\nc,\nb,c\n", "line 2.*missing"),
        ("g.csv", 'a,b\n"c\nd",b\nb,e\n', "line 2.*quote"),
        ("g.json", "[[1, 2], [2, 3],]", "remove the comma"),
        ("g.graphml", LAUGHS, "entities"),
        ("g.graphml", GRAPHML.format("undirected", ARCS)[:-12], "line 1"),
        ("g.graphml", GRAPHML.format("undirected", '<edge source="a" target="z"/>'), 'edge 1 ends at "z"'),
        ("g.graphml", GRAPHML.format("undirected", '<node id="a"/>'), "two nodes have the id"),
        ("g.gml", "graph [\nnode [ id 0 ]\nnode [ id 1", "line 3.*too soon"),
        ("g.gml", 'graph [\nnode [ label "a" ]\n]', "line 2.*no id"),
        ("g.json", '{"nodes": [{"id": 1}], "links": [{"source": 1}]}', "edge 1"),
        ("g.json", '{"format": "exactsym-certificate/1", "group": {}}', "exactsym verify"),
        ("g.toml", '[sequence]\n"0" = "XY4"', "exactsym decouple"),
        ("g.qasm", "OPENQASM 3;", "exactsym decouple"),
        ("g.dot", "digraph G {\n a -> \n}", "not valid DOT"),
        ("g.edges.gz", gzip.compress(b"1 2\n" * 50)[:-9], "damaged"),
    ],
)
def test_faults_name_the_file_and_the_place(saved, name, text, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        load(saved(name, text))


def test_a_huge_node_count_is_refused_at_once(saved):
    with pytest.raises(LimitError, match="nodes"):
        load(saved("g.edges", "999999999999\n0 1\n"))


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("data", [True, False, ["weight"]])
@pytest.mark.parametrize(
    "graph",
    [nx.grid_2d_graph(3, 4), nx.hypercube_graph(3), nx.cartesian_product(*[nx.grid_2d_graph(1, 2)] * 2)],
)
def test_nodes_that_are_tuples(tmp_path, graph, data, delimiter):
    nx.set_edge_attributes(graph, 0.5, "weight")
    nx.write_edgelist(graph, tmp_path / "g.txt", data=data, delimiter=delimiter)
    assert shape(read_graph(tmp_path / "g.txt")) == shape(read_graph(graph))


def test_a_cut_list_of_tuples_is_not_read_as_pairs(saved):
    with pytest.raises(InputError, match="line 3"):
        read_graph(saved("g.edges", "(0, 0) (0, 1)\n(0, 1) (1, 1)\n(1, 1)"))
