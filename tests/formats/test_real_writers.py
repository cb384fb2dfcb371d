"""What a real writer saved reads back as just that, or is asked about. Hardly any is asked about."""

import random

import networkx as nx
import numpy as np
import pytest

from exactsym import InputError, load
from exactsym.formats.sources import read_graph
from tests.formats.writers import EDGE_LISTS, MATRICES, NEIGHBOURS, NUMBERED_GRAPHS, WHOLE_GRAPHS

SEEDS = range(8)
NAMES = ["Köln", "a", "b", "no", "node1", "node2", "u", "v", "x_1", "Total", "10.0.0.1", "start", "hub"]
SPACED = [f"Rack #{k}" for k in range(9)] + ["New York", "St. Gallen, CH"]
# These write a name as it is, so one with a space or a comma in it cannot be told from two.
UNQUOTED = {"g.adjlist", "g.edgelist", "g.txt", "weighted.txt", "commas.csv"}


def saved_by(write, value, path):
    result = write(value, path)
    return path if result is None else result


def with_names(graph, chance, name):
    pool = chance.choice(
        [range(len(graph)), range(1, len(graph) + 1), NAMES, NAMES if name in UNQUOTED else SPACED]
    )
    return nx.relabel_nodes(graph, dict(zip(graph, chance.sample(pool, len(graph)), strict=True)))


def random_graph(chance, name, isolated):
    size = chance.randint(4, 9)
    graph = nx.gnm_random_graph(size, chance.randint(4, 2 * size), chance.randrange(10**6))
    if not isolated:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    if name not in NEIGHBOURS and chance.random() < 0.5:
        weights = chance.choice([[1], [1.0], [2, 17, 30], [1.5, 12.25]])
        nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "weight")
    return with_names(graph, chance, name)


def random_matrix(chance, symmetric=False):
    """Rows of sixteenths that sum to 1, with some zeros. Unless symmetric, a transposed reading differs."""
    size = chance.randint(2, 6)
    counts = np.zeros((size, size))
    for _ in range(2 * size):
        i, j = chance.sample(range(size), 2)
        counts[i, j] += 1
        counts[j, i] += symmetric
    return (counts + np.diag(16 - counts.sum(axis=1))) / 16


def entries(schedule):
    [step] = schedule.steps
    label = schedule.group.points.label
    return {(str(label(i)), str(label(j))): x for i, row in enumerate(step.matrix) for j, x in row}


def count_questions(check, name):
    asked = 0
    for seed in SEEDS:
        try:
            check(random.Random(f"{name} {seed}"))
        except InputError as error:
            assert "ambiguous" in str(error) or "may be" in str(error)
            asked += 1
    assert asked <= len(SEEDS) // 8


def graph_writer(name):
    if name not in NUMBERED_GRAPHS:
        return (WHOLE_GRAPHS | NEIGHBOURS | EDGE_LISTS)[name], lambda graph: graph
    write, first = NUMBERED_GRAPHS[name]
    return write, lambda graph: nx.convert_node_labels_to_integers(graph, first)


@pytest.mark.parametrize("name", [*WHOLE_GRAPHS, *NUMBERED_GRAPHS, *NEIGHBOURS, *EDGE_LISTS])
def test_graphs(tmp_path, name):
    write, as_stored = graph_writer(name)

    def check(chance):
        graph = random_graph(chance, name, isolated=name not in EDGE_LISTS)
        schedule = load(saved_by(write, graph, tmp_path / name))
        graph, label = as_stored(graph), schedule.group.points.label
        assert sorted(str(label(k)) for k in range(schedule.group.degree)) == sorted(map(str, graph))
        pairs = [sorted(str(label(k)) for k in step.factors[0].support[1].moves) for step in schedule.steps]
        assert sorted(pairs) == sorted(sorted(map(str, edge)) for edge in graph.edges)
        if nx.is_weighted(graph):
            assert any(note.startswith("Not used") for note in schedule.notes)

    count_questions(check, name)


@pytest.mark.parametrize("name", [*WHOLE_GRAPHS, *NUMBERED_GRAPHS, *EDGE_LISTS])
def test_weighted_graphs_are_their_matrices(tmp_path, name):
    write, as_stored = graph_writer(name)

    def check(chance):
        kind = chance.choice([nx.Graph, nx.DiGraph])
        matrix = random_matrix(chance, symmetric=kind is nx.Graph)
        graph = with_names(
            nx.from_numpy_array(chance.choice([matrix, matrix.T]), create_using=kind), chance, name
        )
        found = entries(load(saved_by(write, graph, tmp_path / name)))
        arcs = as_stored(graph).to_directed().edges(data="weight")
        assert found == {(str(b), str(a)): weight for a, b, weight in arcs}

    count_questions(check, name)


@pytest.mark.parametrize("name", [*WHOLE_GRAPHS, *NUMBERED_GRAPHS, "lists.json", "lists.yaml"])
def test_directions_hold(tmp_path, name):
    write, as_stored = graph_writer(name)
    graph = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "b"), ("c", "d")])
    network = read_graph(saved_by(write, graph, tmp_path / name))
    label = network.points.label
    heard = {(label(j), label(i)) for i, senders in enumerate(network.heard) for j in senders}
    assert heard == set(as_stored(graph).edges)


@pytest.mark.parametrize("name", MATRICES)
def test_matrices(tmp_path, name):
    def check(chance):
        matrix = random_matrix(chance)
        [step] = load(saved_by(MATRICES[name], matrix, tmp_path / name)).steps
        assert [[dict(row).get(j, 0) for j in range(len(matrix))] for row in step.matrix] == matrix.tolist()

    count_questions(check, name)


@pytest.mark.parametrize("write", [nx.write_graph6, nx.write_sparse6])
@pytest.mark.parametrize("header", [True, False])
def test_graph6(tmp_path, write, header):
    for seed in SEEDS:
        graph = nx.gnp_random_graph(3 + 9 * seed, 0.1, seed)
        write(graph, tmp_path / "g.g6", header=header)
        network = read_graph(tmp_path / "g.g6")
        assert (network.points.count, sorted(network.edges)) == (len(graph), sorted(graph.edges))
