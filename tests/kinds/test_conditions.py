"""The conditions of section 5.2, against the steps multiplied out."""

import random

import pytest

from exactsym import Schedule
from exactsym.views import summary
from tests import oracle
from tests.support import assert_every_claim_is_checked, checked


def reduced_graph_covers(elements, steps):
    reached = {elements[0]}
    for step in steps * len(elements):
        chosen = next(iter(step))
        undo = tuple(map(chosen.index, range(len(chosen))))
        reached |= {oracle.times(oracle.times(undo, g), h) for g in step for h in reached}
    return len(reached) == len(elements)


@pytest.mark.parametrize("seed", range(36))
def test_against_the_definitions(seed):
    rng = random.Random(seed)
    name = rng.choice(["S3", "C6", "C2 x C2", "D4"])
    elements = oracle.elements_of(name)
    steps = [oracle.random_step(rng, elements, rng.choice([1, 4, 4])) for _ in range(rng.randint(1, 2))]
    schedule = Schedule(name, map(oracle.table, steps), base=0, order="fair", window=3)
    beta, abelian = min(step.get(elements[0], 0) for step in steps), name.startswith("C")
    whole = [len(oracle.closure(list(step))) == len(elements) and elements[0] in step for step in steps]
    assert checked(schedule)["conditions"] == {
        "single_element": all(len(step) == 1 for step in steps),
        "not_generating": len(oracle.closure([g for step in steps for g in step])) < len(elements),
        "generating_step": any(whole),
        "abelian": abelian,
        "reduced_cayley_graph_covers": reduced_graph_covers(elements, steps) if abelian else None,
        "holds_still": beta > 0,
        "beta": str(beta) if beta else None,
    }


@pytest.mark.parametrize(
    ("pairs", "alpha", "beta"),
    [([[1, 2], [2, 3]], "1/3", "4/9"), ([[1, 2], [1, 2]], 1, "1"), ([[1, 2], [2, 3]], 1, None)],
)
def test_a_step_of_several_factors(pairs, alpha, beta):
    certificate = checked(Schedule("S3", [{"gossip": pairs, "alpha": alpha}], order="fair", window=1))
    assert certificate["conditions"]["beta"] == beta
    assert_every_claim_is_checked(certificate)


def test_the_report_names_the_condition():
    certificate = checked(Schedule("C4", [{"uniform": ["e", "(1 2 3 4)"]}, {"unknown": True}]))
    lines = dict(summary.lines(certificate))
    assert lines["section 5.2"].startswith("sufficient: one step has weight on e and on generators of the")
    assert "the reduced Cayley graph covers the abelian group" in lines["section 5.2"]
