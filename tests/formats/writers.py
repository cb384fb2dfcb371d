"""The real writers of graphs and matrices, in their usual options. Each saves, or returns an object."""

import json

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import yaml
from scipy import sparse


def text(make):
    return lambda value, path: path.write_text(make(value), encoding="utf-8") and None


def workbook(rows, path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


def edges(graph):
    return nx.to_pandas_edgelist(graph)


def renamed(graph, source, target):
    return nx.to_pandas_edgelist(graph, source, target)


def triples(graph):
    return [[a, b, *data.values()] for a, b, data in graph.edges(data=True)]


def pajek(graph, path):
    nx.write_pajek(graph, path)


# These say which nodes there are, and whether the graph is directed.
WHOLE_GRAPHS = {
    "object": lambda graph, _: graph,
    "g.graphml": nx.write_graphml,
    "g.graphml.bz2": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.dot": nx.nx_pydot.write_dot,
    "links.json": text(lambda graph: json.dumps(nx.node_link_data(graph))),
    "adjacency.json": text(lambda graph: json.dumps(nx.adjacency_data(graph), indent=1)),
    "cytoscape.json": text(lambda graph: json.dumps(nx.cytoscape_data(graph))),
    "links.yaml": text(lambda graph: yaml.safe_dump(nx.node_link_data(graph))),
    "dicts.json": text(lambda graph: json.dumps(nx.to_dict_of_dicts(graph))),
    "dicts": lambda graph, _: nx.to_dict_of_dicts(graph),
}
# These number the nodes, from the given number, and keep the names as labels.
NUMBERED_GRAPHS = {"g.gml": (nx.write_gml, 0), "g.net": (pajek, 1)}
NEIGHBOURS = {
    "g.adjlist": nx.write_adjlist,
    "lists.json": text(lambda graph: json.dumps(nx.to_dict_of_lists(graph))),
    "lists.yaml": text(lambda graph: yaml.safe_dump(nx.to_dict_of_lists(graph))),
    "flow.yml": text(lambda graph: yaml.safe_dump(nx.to_dict_of_lists(graph), default_flow_style=None)),
    "lists": lambda graph, _: nx.to_dict_of_lists(graph),
}
EDGE_LISTS = {
    "g.edgelist": nx.write_edgelist,
    "g.txt": nx.write_edgelist,
    "weighted.txt": nx.write_weighted_edgelist,
    "tabs.txt": lambda graph, path: nx.write_weighted_edgelist(graph, path, delimiter="\t"),
    "commas.csv": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "indexed.csv": lambda graph, path: edges(graph).to_csv(path),
    "plain.csv": lambda graph, path: edges(graph).to_csv(path, index=False),
    "bare.csv": lambda graph, path: edges(graph).to_csv(path, index=False, header=False),
    "german.csv": lambda graph, path: edges(graph).to_csv(path, sep=";", decimal=",", index=False),
    "quoted.tsv": lambda graph, path: renamed(graph, "from", "to").to_csv(path, sep="\t", quoting=2),
    "twins.csv": lambda graph, path: renamed(graph, "u", "v").to_csv(path, index_label="edge"),
    "reversed.csv": lambda graph, path: edges(graph).iloc[::-1, ::-1].to_csv(path),
    "r.txt": lambda graph, path: edges(graph).to_csv(path, sep=" ", index_label=False, quoting=2),
    "unnamed.csv": lambda graph, path: pd.DataFrame(triples(graph)).to_csv(path),
    "printed.txt": text(lambda graph: edges(graph).to_string()),
    "g.xlsx": lambda graph, path: edges(graph).to_excel(path),
    **{
        f"{orient}.json": lambda graph, path, orient=orient: edges(graph).to_json(path, orient=orient)
        for orient in ("records", "columns", "index", "split", "table", "values")
    },
    "lines.json": lambda graph, path: edges(graph).to_json(path, orient="records", lines=True),
    "frame": lambda graph, _: edges(graph),
    "tuples": lambda graph, _: list(graph.edges(data=True)),
    "pairs.yaml": text(lambda graph: yaml.safe_dump(triples(graph))),
    "tuples.yaml": text(lambda graph: yaml.dump(list(map(tuple, triples(graph))))),
}


def named(matrix):
    names = [f"node {k}" for k in range(len(matrix))]
    return pd.DataFrame(matrix, names, names)


def triplets(matrix):
    entries = sparse.coo_array(matrix)
    return pd.DataFrame({"row": entries.row, "col": entries.col, "value": entries.data})


def totalled(matrix):
    frame = named(matrix)
    frame["Total"] = frame.sum(axis=1)
    frame.loc["Total"] = frame.sum()
    return frame


MATRICES = {
    "w.npy": lambda matrix, path: np.save(path, matrix),
    "w.npz": lambda matrix, path: np.savez(path, matrix),
    "w.txt": lambda matrix, path: np.savetxt(path, matrix),
    "w.csv": lambda matrix, path: np.savetxt(path, matrix, "%g", ",", header="weights"),
    "str.txt": text(str),
    "repr.txt": text(repr),
    "w.mat": lambda matrix, path: scipy.io.savemat(path, {"W": matrix}),
    "w.mtx": lambda matrix, path: scipy.io.mmwrite(path, sparse.coo_array(matrix)),
    "sparse.npz": lambda matrix, path: sparse.save_npz(path, sparse.csr_array(matrix)),
    **{
        f"{layout} {kind}": lambda matrix, _, name=f"{layout}_{kind}": getattr(sparse, name)(matrix)
        for layout in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")
        for kind in ("array", "matrix")
    },
    "w.json": text(lambda matrix: json.dumps(matrix.tolist())),
    "w.yaml": text(lambda matrix: yaml.safe_dump({"W": matrix.tolist()})),
    "frame": lambda matrix, _: pd.DataFrame(matrix),
    "shuffled frame": lambda matrix, _: named(matrix)[::-1],
    "frame.csv": lambda matrix, path: pd.DataFrame(matrix).to_csv(path),
    "header.csv": lambda matrix, path: pd.DataFrame(matrix).to_csv(path, index=False),
    "named.csv": lambda matrix, path: named(matrix).to_csv(path, sep=";", decimal=","),
    "blanks.csv": lambda matrix, path: named(matrix).replace(0, np.nan).to_csv(path),
    "bare blanks.csv": lambda matrix, path: (
        named(matrix).replace(0, np.nan).to_csv(path, index=False, header=False)
    ),
    "totals.csv": lambda matrix, path: totalled(matrix).to_csv(path),
    "triplets.csv": lambda matrix, path: triplets(matrix).to_csv(path, index=False),
    "triplets": lambda matrix, _: triplets(matrix),
    "printed.txt": text(lambda matrix: pd.DataFrame(matrix).to_string()),
    **{
        f"{orient}.json": lambda matrix, path, orient=orient: named(matrix).to_json(path, orient=orient)
        for orient in ("records", "columns", "split", "table", "values")
    },
    "frame.xlsx": lambda matrix, path: totalled(matrix).to_excel(path),
    "w.xlsx": lambda matrix, path: workbook(
        [["Weights"], [], *np.where(matrix, matrix, None).tolist()], path
    ),
}
