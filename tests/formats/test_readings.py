"""Files as people type them: what is read, what is named as unused, and what is asked."""

import io
from fractions import Fraction

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import exactsym
from exactsym import InputError, LimitError, load
from exactsym.formats.graphs import plain_pairs
from exactsym.formats.sources import read_graph
from tests.formats.test_matrix_files import W, matrices, written

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
RING = [(0, 1), (0, 3), (1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("g.csv", "Bay #1,Bay #2\nBay #2,Bay # 3\n", [("Bay #1", "Bay #2"), ("Bay #2", "Bay # 3")]),
        ("g.csv", "from,to\n#a,#b\n#b,#c\n", [("#a", "#b"), ("#b", "#c")]),
        ("g.csv", "a,b # first, of three\nb,c\n#c,e\nc,d\n", PATH),
        ("g.txt", "a b #first\nb c // second\nc d % third\n", PATH),
        ("g.txt", "a--b\nb <-> c\nc \u2194 d\n", PATH),
        ("g.txt", "0-1\n0-3\n1-2\n2-3\n", RING),
        (
            "g.txt",
            "Old Town -- New Town\nNew Town -- Port\n",
            [("Old Town", "New Town"), ("New Town", "Port")],
        ),
        ("g.csv", "a,Zu\u0308g\nZ\u00fcg,b\n", [("a", "Z\u00fcg"), ("Z\u00fcg", "b")]),
        ("g.csv", '"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","d"\n', PATH),
        ("g.txt", "  V1 V2\n1  a  b\n2  b  c\n3  c  d\n", PATH),
        ("g.txt", "# A tibble: 3 x 2\n  from  to\n  <chr> <chr>\n1 a     b\n2 b     c\n3 c     d\n", PATH),
        ("g.txt", "# target source\nb a\nc b\nd c\n", PATH),
        ("g.csv", "Source,Target,Type\na,b,Undirected\nb,c,Undirected\nc,d,Undirected\n", PATH),
        ("g.txt", "a: b\nb: a, c\nc: [b, d]\nd: c\n", PATH),
        ("g.txt", "0 1 3\n1 2\n2 3\n3\n", RING),
        ("g.csv", "From city,To city\na,b\nb,c\nc,d\n", PATH),
        ("g.csv", "from,to\na,b\nfrom,to\nb,c\nc,d\n", PATH),
        ("g.csv", "node,neighbors\na,b\nb,\"a, c\"\nc,\"['b', 'd']\"\nd,c\n", PATH),
        ("g.json", '[{"node": 0, "neighbours": [1]}, {"node": 1, "neighbours": [0]}]', [(0, 1)]),
        ("g.txt", "{0: [1, 3], 1: [0, 2], 2: [1, 3], 3: [2, 0]}", RING),
        ("g.txt", "% sym positive\n0 1 1 90\n0 3 1 91\n1 2 1 92\n2 3 1 93\n", RING),
        ("g.txt", "  i j x\n1 0 1 7\n2 0 3 7\n3 1 2 7\n4 2 3 7\n", RING),
        ("g.json", '{"graph": {"nodes": [1, 2], "edges": [[1, 2]]}}', [(1, 2)]),
        ("g.sif", "a\tlinks to\tb\nb\tpp\tc\nc\tpp\td\n", PATH),
        ("g.dot", 'graph G { a:n -- "b" -- c; subgraph s { c -- {d} } }', PATH),
        ("g.dot", "digraph { edge [dir=both]; a -> b; b -> c [dir=none]; c -> d; }", PATH),
        ("g.net", "*Vertices 3\n*Edgeslist\n1 2 3\n", [(1, 2), (1, 3)]),
        ("g.col", "c a path\np edge 3 2\ne 1 2\ne 2 3\n", [(1, 2), (2, 3)]),
        ("g.yaml", "edges:\n  - [no, on]\n  - [on, 010]\n", [("no", "on"), ("on", "010")]),
        ("g.json", '{"n": 4, "edges": [[0, 1], [0, 3], [1, 2], [2, 3]]}', RING),
        ("g.json", '{"source": ["a", "b", "c"], "target": ["b", "c", "d"]}', PATH),
        ("g.json", "[[1, 3], [0, 2], [1], [0]]", [(0, 1), (0, 3), (1, 2)]),
        ("g.json", "[[0, 1], [1, 2]]", [(0, 1), (1, 2)]),
        ("g.gml", "graph [ node [ ID 7 id 1 ] node [ id 2 ] edge [ Source 9 source 1 target 2 ] ]", [(1, 2)]),
    ],
)
def test_graphs_as_typed(saved, name, text, edges):
    network = read_graph(saved(name, text))
    assert (network.labelled_edges, network.one_way) == (edges, ())


@pytest.mark.parametrize(
    "text",
    [
        "# Directed graph: links.txt\n1 2\n2 3\n",
        "% asym unweighted\n% 2 3 3\n1 2\n2 3\n",
        "1 --> 2\n3 <- 2\n",
        "1->2\n2\u21923\n",
        "Source,Target,Type\n1,2,Directed\n2,3,Directed\n",
        "from,to,directed\n1,2,TRUE\n2,3,TRUE\n",
    ],
)
def test_a_stated_direction_holds(saved, text):
    assert read_graph(saved("g.txt", text)).one_way == ((0, 1), (1, 2))


@pytest.mark.parametrize("count", ["# Nodes: 4 Edges: 2", "% sym\n% 2 4 4", "# 4 nodes", "4"])
def test_a_stated_number_of_nodes_holds(saved, count):
    assert read_graph(saved("g.txt", f"{count}\n1 2\n2 3\n")).points.count == 4


@pytest.mark.parametrize("first", ["0 1", "15 2", "# Directed\n# Nodes: 20\n0 1", "# to from\n0 1", "0,1"])
def test_the_quick_way_reads_as_the_slow_one(saved, monkeypatch, first):
    text = first + "".join(f"\n{k}{first[-2] if ',' in first else ' '}{k % 11 + 2}" for k in range(13))
    quick = read_graph(saved("g.txt", text))
    monkeypatch.setattr(plain_pairs, "_PAIRS", plain_pairs.re.compile("(?!)"))
    slow = read_graph(saved("g.txt", text))
    assert (quick, quick.notes) == (slow, slow.notes)


def test_too_many_lines_are_refused_before_they_are_read(saved, monkeypatch):
    monkeypatch.setattr(plain_pairs, "MAX_LISTED_EDGES", 20)
    with pytest.raises(LimitError, match="listed edges"):
        load(saved("g.txt", "1 2\n" * 30 + '"not read'))


@pytest.mark.parametrize(
    "text",
    [
        "W = [4 4 0; 1 2 5; 3 2 3] / 8;",
        "W = (1/8) * [4 4 0; ...\n 1 2 ... % more\n 5; 3 2 3];",
        "np.array([[4, 4, 0], [1, 2, 5], [3, 2, 3]]) * 0.125",
        "0.5,0.5,\n0.125,0.25,0.625\n0.375,0.25,0.375\n",
        "a,b,c,Sum\n.5,.5,0,1\n.125,.25,.625,1\n.375,.25,.375,1\n",
        ",start,end,c\nstart,.5,.5,0\nend,.125,.25,.625\nc,.375,.25,.375\nSum,1,1,1\n",
    ],
)
def test_matrices_as_typed(saved, text):
    assert matrices(saved("w.txt", text)) == [W.tolist()]


def test_an_undirected_weight_that_is_listed_from_both_ends_counts_once(saved):
    path = saved("g.txt", "# undirected\na b .5\nb a .5\nb c .5\nc a .5\n")
    assert matrices(path) == [((1 - np.eye(3)) / 2).tolist()]


def test_a_node_may_be_called_total(saved):
    assert len(matrices(saved("w.csv", ",a,Total\na,.75,.25\nTotal,.25,.75\n"))[0]) == 2


def test_a_printed_dtype_holds(saved):
    thirds = repr(np.full((3, 3), 1 / 3, "f2"))
    assert matrices(saved("w.txt", thirds)) == [[[Fraction(1, 3)] * 3] * 3]


def test_transposing(saved):
    graph = nx.from_numpy_array(W, create_using=nx.DiGraph)
    assert matrices(graph) == matrices(W, transpose=True) == [W.T.tolist()]
    for source in (graph, {"network": {"graph": graph}}, {"step": [{"matrix": W.T.tolist()}]}):
        assert matrices(source, transpose=True) == [W.tolist()]
    assert matrices({"step": [{"matrix": saved("w.npy", written(np.save, W.T)), "transpose": True}]}) == [
        W.tolist()
    ]
    assert load(W, transpose=True).read_with == {"transpose": "true"}


def test_weights_are_the_default_only_if_they_look_the_part():
    ring = nx.cycle_graph(5)
    for weight, is_matrix in ((0.5, True), (1, False), (0.2, False), (7.5, False)):
        nx.set_edge_attributes(ring, weight, "weight")
        assert (load(ring).steps[0].matrix is not None) == is_matrix
        assert matrices(ring, protocol="weights")[0][0][1] == Fraction(str(weight))
    ring.add_weighted_edges_from((k, k, 0.25) for k in ring)
    assert exactsym.certify(ring).verdict == "refuted"
    assert exactsym.certify(ring, protocol="metropolis").verdict == "certified"


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("m.json", "[[[0, 1], [2, 3]], [[1, 2], [3, 0]]]", {}),
        ("m.yaml", "matchings:\n- [[0, 1], [2, 3]]\n- [[1, 2], [3, 0]]\n", {}),
        ("m.txt", "[[(0, 1), (2, 3)], [(1, 2), (3, 0)]]", {}),
        ("m.txt", "0-1 2-3\n(1, 2), (3, 0)\n", {"read_as": "matchings"}),
        ("m.npy", written(np.save, [[[0, 1], [2, 3]], [[1, 2], [3, 0]]]), {"read_as": "matchings"}),
    ],
    ids=range(5),
)
def test_matchings(saved, name, text, options):
    expected = exactsym.Schedule("S4", [{"gossip": [[0, 1], [2, 3]]}, {"gossip": [[1, 2], [3, 0]]}], base=0)
    assert load(saved(name, text), **options).steps == expected.steps


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("g.csv", "Our links\nid,from,to,cost\n7,a,b,3\n", ['"Our links"', '"id"', '"cost"']),
        ("g.txt", "a b {'km': 3}\nb c {} # old\n", ['"km"', '"# old"']),
        (
            "g.gml",
            'graph [ name "x" node [ id 1 lat 3 ] edge [ source 1 target 1 km 2 ] ]',
            ["name", "lat", "km"],
        ),
        ("w.npz", written(np.savez, W=W, seed=3), ['"seed"']),
        ("w.json", '{"W": [[1]], "lr": 0.1}', ['"lr"']),
    ],
    ids=range(5),
)
def test_what_is_unused_is_named(saved, name, data, words):
    [note] = [note for note in load(saved(name, data)).notes if note.startswith("Not used")]
    assert all(word in note for word in words)


def test_a_first_edge_that_may_be_a_header_is_mentioned_if_it_decides(saved):
    assert "if it is a header" in load(saved("g.csv", "0,1\n0,2\n1,3\n")).notes[1]
    assert "header" not in " ".join(load(saved("g.csv", "0,1\n1,2\n2,0\n")).notes)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("g.txt", "0 1 3\n1 0 2\n2 1 3\n3 2 0\n", {}, "--read-as neighbours or --read-as edges"),
        ("g.txt", "a a .5\nb b .5\na b .1\n", {}, "--read-as directed or --undirected"),
        ("g.txt", "a b\nb a\nb c\n", {"protocol": "neighbours"}, "--read-as directed or --undirected"),
        ("g.csv", "a,b #note\nb,c\n", {}, "line 1.*a name and a comment"),
        ("g.csv", "p,q,r\n0,5,6\n1,6,7\n2,7,8\n3,8,9\n", {}, "could number the rows"),
        ("g.txt", "1 pp 2\n2 pp 3\n", {}, '"pp" may be a node'),
        ("g.txt", "% bip\n1 1\n1 2\n", {}, "bipartite"),
        ("g.txt", "# Edges: 5\n1 2\n2 3\n", {}, "announces 5 edges"),
        ("g.txt", pd.DataFrame({"from": range(99), "to": 1}).to_string(max_rows=6), {}, "not printed"),
        ("g.csv", "from,to\n1,2\n2,NA\n", {}, "line 3.*missing"),
        ("g.txt", "a b\nb c\n", {"protocol": "weights"}, "no weights"),
        ("g.csv", "from,to,weight\na,a,.5\nb,b,.5\na,b,.5\nb,a,\n", {}, 'from "b" to "a".*missing'),
        ("m.json", "[[[0, 1], [1, 2], [3, 4]]]", {}, "step 1.*no matching"),
        ("g.yaml", "a: !!python/name:os.getcwd ''", {}, "line 1.*never loaded"),
        ("g.yaml", "a: [b]\na: [c]", {}, "twice"),
        ("g.txt", "% sym\n1 1 .5\n2 2 .5\n1 2 .5\n2 1 .4\n", {}, "undirected.*two weights"),
        ("w.txt", "1.0e-03 *\n\n 0.5 0.5\n 0.5 0.5\n", {}, "line 1.*scales"),
        ("w.csv", ",a,b,Sum\na,.5,,1\nb,.5,.5,1\nSum,1,1,2\n", {}, "line 4.*do not add up"),
        ("g.csv", "router,peer\nA,B\nB,C\n", {}, "line 1 may be a header"),
        ("g.txt", "4 4 3\n1 2 .5\n2 1 .5\n2 2 .5\n", {}, "line 1 may be an edge"),
        ("g.json", '{"columns": [0, 1], "index": [0, 1], "data": [[0, 1], [1, 2]]}', {}, "--read-as edges"),
        ("w.csv", ",a,b,c\na,n/a,.5,\nb,.5,0,.5\nc,,.5,.5\n", {}, "line 2, column 1"),
        ("g.g6", "Bw\nBg\n", {}, "2 graphs"),
        ("g.xlsx", "not a workbook", {}, "damaged"),
    ],
)
def test_questions_and_faults(saved, name, text, options, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        load(saved(name, text), **options)


def test_sheets_and_formulas(saved):
    book = openpyxl.Workbook()
    book.active.append(["=1/2", 0.5])
    book.active.append([0.5, 0.5])
    second = book.create_sheet("W")
    for row in W.tolist():
        second.append(row)
    book.create_sheet("Read me").append(["Weights of our ring"])
    book.save(data := io.BytesIO())
    path = saved("w.xlsx", data.getvalue())
    assert matrices(path, key="W") == [W.tolist()]
    with pytest.raises(InputError, match=r'several sheets \("Sheet", "W"\).*--key'):
        load(path)
    with pytest.raises(InputError, match="A1 has a formula and no value"):
        load(path, key="Sheet")


def test_people_see_labels_beside_ids(cli, saved):
    nodes = "".join(f'node [ id {k} label "{name}" ] ' for k, name in enumerate(["Oslo", "Riga", "Bern"]))
    path = saved("g.gml", f"graph [ {nodes} edge [ source 0 target 1 ] ]")
    assert "2 (Bern)" in cli("certify", path).out
    assert exactsym.certify(path)["schedule"]["points"] == {"base": 0}
