import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactsym
from exactsym.core.errors import InputError
from exactsym.groups.perm import IDENTITY, Perm
from tests import naive_matrices as naive
from tests import oracle
from tests.naive_matrices import exact, schedule_of
from tests.support import allow, changed, checked, resealed


def lift_of(matrix, **options):
    (factor,) = schedule_of([matrix], **options).steps[0].factors
    weights = {tuple(element.images(len(matrix))): weight for element, weight in factor.weights.items()}
    assert (exact(oracle.matrix(weights)) == matrix).all() and min(weights.values()) > 0
    return factor.weights


def test_the_papers_lift():
    alpha = Fraction(9, 20)
    matrix = exact([[1 - 2 * alpha, alpha, alpha], [alpha, 1 - alpha, 0], [alpha, 0, 1 - alpha]])
    assert lift_of(matrix) == {IDENTITY: 1 - 2 * alpha, Perm.swap(0, 1): alpha, Perm.swap(0, 2): alpha}


@settings(max_examples=60)
@example(3, 400, Fraction(1, 5))
@given(st.integers(1, 9), st.integers(0, 1000), st.sampled_from([Fraction(1, 5), Fraction(1, 10**40)]))
def test_a_lift_gives_its_matrix(size, seed, held):
    matrix = naive.doubly_stochastic(random.Random(seed), size, most=6)
    lift_of(matrix)
    lazy = (matrix + matrix.T) * (1 - held) / 2
    for node in range(size):
        lazy[node, node] += held
    swaps = {Perm.swap(i, j) for i in range(size) for j in range(i) if lazy[i, j]}
    on_edges = sum(lazy[i, j] for i in range(size) for j in range(i))
    weights = lift_of(lazy)
    assert swaps <= weights.keys() and (IDENTITY in weights) == (on_edges != 1)


@settings(max_examples=60)
@given(st.sampled_from(sorted(oracle.GROUPS)), st.integers(0, 1000))
def test_a_lift_stays_inside_the_group(name, seed):
    elements = oracle.elements_of(name)
    matrix = exact(oracle.matrix(oracle.random_step(random.Random(seed), elements, most=6)))
    assert all(tuple(element.images(len(matrix))) in elements for element in lift_of(matrix, group=name))


def test_a_matrix_that_the_group_cannot_give_is_decided_directly():
    certificate = checked(schedule_of([exact([[1, 1, 0], [1, 0, 1], [0, 1, 1]]) / 2], group="C3"))
    assert (certificate.schedule.kind, certificate.verdict, certificate.rate) == (
        "matrix",
        "certified",
        (0.5, 0.5),
    )
    assert any("On S3 it has a lift" in note for note in certificate.notes)


def test_a_lift_past_the_limit_is_left_out(monkeypatch):
    lifted = checked(nx.petersen_graph(), protocol="metropolis")
    allow(monkeypatch, "BIRKHOFF", 100)
    direct = checked(nx.petersen_graph(), protocol="metropolis")
    assert (lifted.assumption_holds, direct.assumption_holds) == (True, None)
    assert direct["action"] == lifted["action"]


def test_the_wrong_size_is_an_error():
    with pytest.raises(InputError, match="2 rows, but the group S3 acts on 3 points"):
        schedule_of([naive.average(2)], group="S3")


def test_a_lift_of_another_matrix_is_rejected():
    data = checked(schedule_of([naive.average(2)])).to_dict()
    forged = changed(data, ("schedule", "steps", 0, "matrix"), [[[0, "1"]], [[1, "1"]]])
    assert "lift" in exactsym.verify(resealed(forged)).reason


def test_no_lift_is_sought_after_one_is_left_out(monkeypatch):
    allow(monkeypatch, "BIRKHOFF", 1000)
    unit = naive.doubly_stochastic(random.Random(0), 6, most=1)
    unit = unit @ unit.T
    assert schedule_of([unit]).steps[0].factors
    certificate = checked(schedule_of([naive.average(6), unit]))
    assert certificate.exact_after == 1 and not any(step.factors for step in certificate.schedule.steps)
