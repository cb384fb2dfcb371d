"""Beyond the paper: weights that change with time, and so may lack the floor of Assumption 5.1."""

from fractions import Fraction
from itertools import product

import pytest

import exactsym
from exactsym import Schedule
from exactsym.testing import assert_certified, assert_refuted, must_fail, record
from proofs.cases import decides, equal

SWAPS = ([1, 2], [2, 3], [1, 3])


def exchanges(weights, **settings):
    return Schedule(
        "S3", [{"gossip": [pair], "alpha": w} for pair, w in zip(SWAPS, weights, strict=False)], **settings
    )


@pytest.mark.claim(
    "Changing weights, the limit",
    strength="exhaustive",
    scope="every period of the three exchanges on S3, with weights that tend to 0, to 1/3 or to 1",
)
def test_the_assumption_is_that_of_the_limit():
    """Weights that are rational functions of t meet Assumption 5.1 exactly if their limits do."""
    limits = {"1/(t + 2)": "0", "(t + 1)/(3*t + 4)": "1/3", "t/(t + 1)": "1"}
    cases = list(product(limits, repeat=3))
    for weights in cases:
        limit = exchanges([limits[weight] for weight in weights])
        decides(exchanges(weights), exactsym.certify(limit, verdict_only=True).assumption_holds)
    record("schedules", len(cases))
    with must_fail("the first step stands in for the limit"):
        decides(exchanges(["1/(t + 2)"] * 3), exactsym.certify(exchanges(["1/2"] * 3)).assumption_holds)


@pytest.mark.claim(
    "Changing weights, 1/t", strength="instances", scope="a path of three, and a pair up to t = 200"
)
def test_harmonic_weights_average_without_a_floor():
    """Exchanges of weight 1/(t+3) violate Assumption 5.1, and still reach the average."""
    assert_refuted(exchanges(["1/(t + 3)"] * 2))
    assert_certified(exchanges(["1/(t + 3)"] * 2, claim="symmetrizes"))
    # On a pair, the product of the factors 1 - 2/(t+3) telescopes.
    pair = Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/(t + 3)"}])
    for row in exactsym.mixing(pair, 200).rows:
        equal(row.total_variation, Fraction(1, (row.t + 1) * (row.t + 2)))
    with must_fail("the weights fade as 1/t^2"):
        assert_certified(exchanges(["1/(t + 3)^2"] * 2, claim="symmetrizes"))


@pytest.mark.claim(
    "Changing weights, persistence",
    strength="exhaustive",
    scope="every period of the three exchanges on S3, with weights 1/3, 1/(t+3) or 1/(t+2)^2",
)
def test_persistent_links_decide():
    """Invertible exchanges reach the average exactly if the links with an infinite sum connect."""
    cases = list(product(["1/3", "1/(t + 3)", "1/(t + 2)^2"], repeat=3))
    for weights in cases:
        decides(exchanges(weights, claim="symmetrizes"), weights.count("1/(t + 2)^2") < 2)
    record("schedules", len(cases))
    with must_fail("the first step is not invertible, and averages at once"):
        decides(Schedule("S2", [{"gossip": [[1, 2]], "alpha": "2/(t + 2)^2"}], claim="symmetrizes"), False)
