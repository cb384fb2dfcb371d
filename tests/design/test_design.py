import copy
import math
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.cli.main import main
from exactsym.results.sealed import with_digest

STAR = [("hub", leaf) for leaf in "abcdef"]


@pytest.fixture(scope="module")
def honest():
    certificate = exactsym.design(STAR, nonnegative=True).certificate
    assert forged(certificate, lambda data: None)
    return certificate


def rate_of(matrix):
    return np.abs(np.linalg.eigvalsh(np.array(matrix, dtype=float) - 1 / len(matrix))).max()


@pytest.mark.parametrize(
    ("graph", "nonnegative", "best"),
    [
        (nx.path_graph(8), False, math.cos(math.pi / 8)),
        (nx.star_graph(6), False, 3 / 4),
        (nx.star_graph(6), True, 5 / 6),
        (nx.complete_graph(5), False, 0),
        (nx.path_graph(2), True, 0),
        (nx.empty_graph(1), False, 0),
    ],
)
def test_known_optima(graph, nonnegative, best):
    found = exactsym.design(graph, nonnegative=nonnegative)
    assert best - 1e-6 <= found.best_possible <= best + 1e-12 and best - 1e-11 <= found.rate.hi <= best + 1e-6
    assert found and exactsym.verify(found.certificate)
    assert not nonnegative or min(map(min, found.weights)) >= 0


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(4, 9), st.integers(0, 1000), st.booleans())
def test_no_other_weights_beat_the_bound(size, seed, nonnegative):
    graph = nx.connected_watts_strogatz_graph(size, 2 + 2 * (size > 6), 0.5, seed=seed)
    found = exactsym.design(graph, nonnegative=nonnegative)
    assert 0 <= found.rate.hi - found.best_possible < 1e-5 and not found.notes
    weights, chance = np.array(found.weights, dtype=float), np.random.default_rng(seed)
    assert all(graph.has_edge(i, j) for i, j in zip(*np.nonzero(weights), strict=True) if i != j)
    for spread in (1e-4, 1e-2, 0.3) * 20:
        other = np.triu(weights + spread * chance.normal(size=weights.shape) * nx.to_numpy_array(graph), 1)
        other += other.T
        other += np.diag(1 - other.sum(axis=1))
        assert (nonnegative and other.min() < 0) or rate_of(other) >= found.best_possible - 1e-12


@pytest.mark.parametrize(
    "graph",
    [STAR, [(0, 1), (1, 2)], [(1, 2)], [("a,b", 'the "hub"'), ('the "hub"', "Rack #1")], nx.petersen_graph()],
)
def test_certify_passes_the_saved_weights(graph, tmp_path):
    saved = tmp_path / "W.csv"
    found = exactsym.design(graph, output=saved, certificate=tmp_path / "proof.json")
    again = exactsym.certify(saved)
    assert again.verdict == "certified" and again.rate == found.rate and again.rounding is None
    assert exactsym.verify(tmp_path / "proof.json", schedule=saved, strict=True)


def test_a_name_is_no_formula_in_a_spreadsheet():
    assert exactsym.design([("=1+1", "b"), ("b", "c")]).to_csv().startswith(",'=1+1,b,c\n'=1+1,")


def forged(certificate, change):
    data = copy.deepcopy(certificate.to_dict())
    change(data)
    del data["proof"]["digest"]
    return exactsym.verify(with_digest(data))


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["design"].update(best_possible="0.833334"),
        lambda data: data["design"].update(best_possible="1.5"),
        lambda data: data["design"].update(nonnegative=False),
        lambda data: data["design"]["edges"].append([1, 2]),
        lambda data: data["design"]["edges"].pop(),
        lambda data: data["proof"].pop("design"),
        lambda data: data["proof"]["design"].update(plus=[], minus=[]),
        lambda data: data["proof"]["design"].update(prices=[str(2**80)] * 7),
    ],
)
def test_a_forged_bound_is_rejected(change, honest):
    assert not forged(honest, change).valid


def test_a_split_graph_has_no_weights(tmp_path, capsys):
    (tmp_path / "split.edges").write_text("a b\nb c\nd e\n")
    assert main(["design", str(tmp_path / "split.edges"), "-o", str(tmp_path / "W.csv")]) == 1
    assert "d and e never exchange" in capsys.readouterr().out and not (tmp_path / "W.csv").exists()
    assert exactsym.design(tmp_path / "split.edges").best_possible == Fraction(1)


def test_what_cannot_be_designed_names_the_mend(monkeypatch):
    with pytest.raises(exactsym.InputError, match="undirected=True"):
        exactsym.design(nx.DiGraph([(0, 1), (1, 2), (2, 0)]))
    with pytest.raises(exactsym.LimitError, match="nodes in a design"):
        exactsym.design(nx.cycle_graph(201))
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(exactsym.InputError, match=r"\[design\]"):
        exactsym.design(STAR)
