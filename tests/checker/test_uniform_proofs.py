"""Forged proofs of the claim `uniform`."""

import random

import pytest

import exactsym
from exactsym import Schedule, shuffles
from exactsym.analyses.uniform import proofs as uniform_proofs
from exactsym.analyses.uniform import refutations as uniform_refutations
from exactsym.analyses.uniform import verdict as uniform
from exactsym.analyses.uniform.one_pass import OnePass
from tests import oracle
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

TILTED = Schedule(
    "S3", [{"weights": {"e": "1/2", "(1 2)": "1/4", "(1 3)": "1/4"}}, {"gossip": [[2, 3]], "alpha": "1/3"}]
).replace(claim="uniform")
KLEIN = Schedule("C2 x C2", [{"uniform": ["e", "(1 2)"]}, {"uniform": ["e", "(3 4)"]}], claim="uniform")
METHODS = {
    "chain": (uniform_proofs.by_chain, shuffles.fisher_yates(3)),
    "stars": (uniform_proofs.by_stars, shuffles.fisher_yates(3)),
    "abelian": (uniform_proofs.by_subgroups, KLEIN),
    "counting": (uniform_refutations.by_counting, shuffles.sattolo(3)),
    "divisibility": (uniform_refutations.by_divisibility, shuffles.swap_with_any(3)),
    "parity": (uniform_refutations.by_parity, shuffles.swap_with_any(3)),
    "heavy": (uniform_refutations.by_heaviest_path, TILTED),
    "coset": (uniform_refutations.by_subgroup, shuffles.sattolo(3)),
    "marginal": (uniform_refutations.by_one_card, TILTED),
    "listing": (lambda one_pass: None, TILTED),
}


def by_method(method, monkeypatch):
    rule, schedule = METHODS[method]
    with monkeypatch.context() as patch:
        patch.setattr(uniform, "_RULES", (rule,))
        certificate = checked(schedule)
    assert certificate["uniform"]["method"] == method
    return certificate


def forged(schedule, holds, method, hint, facts=(), skipped=()):
    """The checker's answer to this proof, in an otherwise true certificate."""
    data = exactsym.certify(schedule).to_dict()
    data["uniform"] = {"holds": holds, "method": method}
    data["proof"]["uniform"] = {"skipped": list(skipped), "hint": hint}
    data["verdict"] = "certified" if holds else "refuted"
    data["witness"] = None if holds else {"kind": method, "text": "", **dict(facts)}
    return exactsym.verify(resealed(data), verdict_only=True)


@pytest.mark.parametrize("method", METHODS)
def test_every_field_is_checked(method, monkeypatch):
    assert_every_claim_is_checked(by_method(method, monkeypatch), ignore=("action", "assumption"))


@pytest.mark.parametrize(
    ("method", "hint", "facts"),
    [
        ("counting", None, {"outcomes": "6"}),
        ("divisibility", None, {}),
        ("parity", None, {"even": "1/2"}),
        ("heavy", None, {"chance": "1/6"}),
        (
            "coset",
            {"subgroup": {"program": [], "chain": True, "pair": None}, "outsider": [[0, 1]]},
            {"element": "(1 2)"},
        ),
        ("marginal", {"positions": [0], "cards": [1]}, {"chance": "1/3"}),
        ("marginal", {"positions": [0, 0], "cards": [1, 1]}, {"chance": "1/3"}),
        ("marginal", {"positions": [], "cards": []}, {"chance": "1"}),
        ("listing", None, {"min": "1/6", "max": "1/6"}),
    ],
)
def test_true_facts_do_not_refute_a_uniform_pass(method, hint, facts):
    assert (
        forged(shuffles.fisher_yates(3), False, method, hint, facts).reason == "uniform.holds is not proven"
    )


def test_a_refutation_that_fails_is_no_proof_of_uniformity():
    assert forged(TILTED, True, "counting", None).reason == "uniform.method is wrong"
    assert forged(TILTED, True, "listing", None).reason == "uniform.holds is not proven"


def test_a_refutation_cannot_leave_a_step_out():
    result = forged(shuffles.fisher_yates(3), False, "counting", None, {"outcomes": "3"}, skipped=[1])
    assert "every step" in result.reason


def test_parity_says_nothing_in_an_even_group():
    rotations = Schedule("A3", [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}], claim="uniform")
    assert forged(rotations, False, "parity", None, {"even": "1"}).reason == "uniform.holds is not proven"


def test_no_chain_proves_a_biased_pass():
    rng, members = random.Random(0), oracle.elements_of("S3")
    in_the_wrong_order = ["e", "(1 2)"], ["e", "(1 2)", "(1 3)"]
    passes = [[{"uniform": step} for step in in_the_wrong_order]]
    passes += [
        [{"uniform": [[x + 1 for x in g] for g in rng.sample(members, k)]} for k in (3, 2)] for _ in range(12)
    ]
    hints = [(0, [1, 2]), (0, [2]), (2, [1, 0]), (2, [0]), (1, [0, 2]), (1, [2, 0]), (0, [1, 1]), (0, [1, 0])]
    proven = set()
    for steps in passes:
        schedule = Schedule("S3", steps, claim="uniform")
        truth = exactsym.weights(schedule, 0, 2).support == 6
        accepted = any(forged(schedule, True, "chain", {"start": s, "cuts": c}).valid for s, c in hints)
        assert accepted == truth
        proven.add(accepted)
    assert proven == {True, False}


def test_a_chain_cannot_cross_a_step_that_it_skips():
    first, second = shuffles.fisher_yates(3).steps
    broken = Schedule("S3", [first, {"uniform": ["(1 2)"]}, second], claim="uniform")
    assert "not known" in forged(broken, True, "chain", {"start": 3, "cuts": [2, 0]}, skipped=[1]).reason


@pytest.mark.parametrize(
    ("group", "steps", "reason"),
    [
        ("S3", [{"uniform": ["e", "(1 2)"]}, {"uniform": ["e", "(2 3)"]}], "not abelian"),
        ("C3", [{"uniform": ["e", "(1 2 3)"]}] * 2, "not a subgroup"),
        ("C2", [{"gossip": [[1, 2]], "alpha": "1/3"}] * 2, "not uniform"),
        ("C2 x C2", [{"uniform": ["e", "(1 2)"]}] * 2, "too little"),
    ],
)
def test_each_condition_of_the_abelian_proof(group, steps, reason):
    hint = {"draws": [0, 1], "subgroup": {"program": [], "chain": True, "pair": None}}
    assert reason in forged(Schedule(group, steps, claim="uniform"), True, "abelian", hint).reason


def test_stars_are_accepted_only_when_uniform():
    rng, accepted = random.Random(0), 0
    for _ in range(120):
        steps = []
        for size in rng.sample([2, 3, 4, rng.randint(1, 4)], rng.choice([3, 4, 4])):
            points = rng.sample(range(1, 5), size) if rng.random() < 0.3 else list(range(1, size + 1))
            steps.append({"uniform": ["e", *(f"({x} {points[-1]})" for x in points[:-1])]})
        schedule = Schedule("S4", steps, claim="uniform")
        law = exactsym.weights(schedule, 0, len(steps))
        valid = forged(schedule, True, "stars", {"start": 0, "end": len(steps)}).valid
        assert valid == bool(uniform_proofs.by_stars(OnePass(schedule)))
        assert law.min == law.max or not valid
        accepted += valid
    assert 10 < accepted < 110


def test_another_order_is_not_accepted_as_the_most_likely():
    data = exactsym.certify(shuffles.swap_with_any(4)).to_dict()
    other = {**data["uniform"]["least_likely"], "chance": data["uniform"]["most_likely"]["chance"]}
    assert "not an extreme" in exactsym.verify(resealed(changed(data, "uniform.most_likely", other))).reason
