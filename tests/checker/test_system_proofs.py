"""Forged certificates of push-sum, registers, targets and links that drop."""

from fractions import Fraction as F

import numpy as np
import pytest

import exactsym
from tests.kinds.test_systems import LOPSIDED, MEAN, PUSH, RING, momentum, pair
from tests.naive_systems import exact, identity, table
from tests.support import assert_every_claim_is_checked, checked, resealed, verify_forged

DEAF = exact([["1/2", 0, 0], ["1/2", "1/2", "1/2"], [0, "1/2", "1/2"]])
PULLS = [exact([["1/2", "1/2"], [0, 1]]), exact([[1, 0], ["1/2", "1/2"]])]
MATCHINGS = {"matchings": [[[0, 1]], [[1, 2]]], "activation": 0.9, "protocol": "laplacian", "alpha": 0.7}
HEAVY = momentum(exact([["3/4", "1/4"], ["1/4", "3/4"]]), F(1, 8))
SOURCES = {
    "push-sum": table([PUSH], push_sum=True),
    "deaf": table([DEAF], push_sum=True),
    "leak": table([PUSH * np.array([1, F(9, 10), 1])], push_sum=True),
    "zero row": table([exact([[0, 0], [1, 1]])], push_sum=True),
    "exact push-sum": table([DEAF], [MEAN], push_sum=True),
    "momentum": table([HEAVY], initial=[1, 1]),
    "cold momentum": table([HEAVY], initial=[1, 0]),
    "wild momentum": table([momentum(pair(F(1, 2)), F(3, 2))], initial=[1, 1]),
    "exact registers": table([np.block([[0 * MEAN, MEAN], [MEAN, 0 * MEAN]])], initial=[1, 1]),
    "target": table([LOPSIDED], target=[1, 2, 1]),
    "missed target": table([LOPSIDED], target=[2, 1, 1]),
    "loss": table([RING], loss="1/4"),
    "matchings": {"network": MATCHINGS},
    "pulls": table([PULLS]),
    "by norms": table([[pair(F(1, 10)), pair(F(3))]]),
    "by volume": table([[pair(F(1, 2)), pair(F(3))]]),
}


@pytest.fixture(scope="module")
def made():
    return {name: checked(source) for name, source in SOURCES.items()}


@pytest.mark.parametrize("name", SOURCES)
def test_every_claim_is_checked(made, name):
    assert_every_claim_is_checked(made[name])


def accepted(data, **changes):
    return bool(verify_forged(data, **changes))


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("push-sum", "push_sum", False),
        ("push-sum", "target", ["1/2", "1/4", "1/4"]),
        ("push-sum", "loss", "1/2"),
        ("momentum", "initial", ["1", "0"]),
        ("target", "target", ["1/2", "1/4", "1/4"]),
        ("target", "target", ["1", "2", "1"]),
        ("loss", "loss", "1/2"),
        ("loss", "loss", "1"),
        ("loss", "loss", "-1/4"),
        ("loss", "claim", "assumption"),
        ("matchings", "matchings", [["1", [[0, 1]]], ["1", [[1, 2]]]]),
        ("matchings", "matchings", [["9/10", [[0, 1]]], ["0", [[1, 2]]]]),
    ],
)
def test_a_proof_serves_no_other_system(made, name, key, value):
    assert not accepted(made[name].to_dict(), **{f"schedule__{key}": value})


@pytest.mark.parametrize("name", ["push-sum", "momentum", "target"])
def test_a_system_is_not_plain_averaging(made, name):
    data = made[name].to_dict()
    data["schedule"] = {
        k: v for k, v in data["schedule"].items() if k not in ("push_sum", "initial", "target")
    }
    assert not accepted(data)


@pytest.mark.parametrize("name", [name for name in SOURCES if name not in ("zero row",)])
def test_a_verdict_cannot_be_turned_round(made, name):
    data = made[name].to_dict()
    data["action"] = {"kind": "permutation"} | dict.fromkeys(data["action"].keys() - {"kind"})
    if made[name].verdict == "refuted":
        assert not accepted(data, verdict="certified", witness=None, action__symmetrizes=True)
        return
    for kind in ("sums", "biased", "unstable", "classes", "divisor"):
        facts = {"nodes": [1], "node": 2} if kind == "classes" else {}
        witness = {"kind": kind, "text": "", **facts}
        assert not accepted(data, verdict="refuted", witness=witness, action__symmetrizes=False)


def test_a_mode_cannot_be_hidden_or_added(made):
    wild, calm = made["wild momentum"].to_dict(), made["momentum"].to_dict()
    nothing = {"limit": ["1/2", "1/2"], "bases": [[], []]}
    zero = {"method": "norm", "radius": ["0", "0"]}
    honest = {"verdict": "certified", "witness": None, "action__symmetrizes": True, "action__rate": None}
    assert not accepted(wild, proof__modes=nothing, proof__rate=zero, **honest)
    # The whole space holds the limit's own eigenvalue 1, which the error does not show.
    whole = [[[k, "1"]] for k in range(5)]
    factors = [{"coefficients": ["-1", "1"], "multiplicity": 1}]
    calm |= {"verdict": "refuted", "witness": {"kind": "unstable", "text": ""}}
    calm["proof"]["modes"]["bases"] = [whole, whole]
    calm["proof"]["rate"] = {"method": "roots", "radius": ["1", "1"], "factors": factors}
    assert "does not count" in exactsym.verify(resealed(calm)).reason


@pytest.mark.parametrize("name", ["push-sum", "momentum", "target", "matchings"])
def test_a_form_must_meet_each_of_its_bounds(made, name):
    data = made[name].to_dict()
    form = data["proof"]["steps"]
    for key, scale in (("floor", 1000), ("factor", F(1, 2)), ("ceiling", F(1, 2))):
        assert not accepted(data, **{f"proof__steps__{key}": str(F(form[key]) * scale)})


def test_other_hints_are_not_believed(made):
    push, norms = made["push-sum"].to_dict(), made["by norms"].to_dict()
    assert not accepted(
        push, proof__divisor__limit=[str(2 * F(x)) for x in push["proof"]["divisor"]["limit"]]
    )
    assert not accepted(push, proof__divisor__periods=0)
    assert not accepted(made["missed target"].to_dict(), proof__agreed=["1/2", "1/4", "1/4"])
    assert not accepted(norms, proof__norms=["1/5", "2"])
    assert not accepted(norms, proof__norms=["1/2", "4"])
    assert not accepted(made["exact push-sum"].to_dict(), proof__exact=0)


def test_a_mean_square_above_one_is_no_proof(made):
    data = made["matchings"].to_dict()
    assert made["matchings"].mean_square_rate.lo > 1
    del data["proof"]["steps"]
    assert not accepted(data, action__steps_to_tolerance=None)
    data = checked(table([[identity(2), pair(F(1, 2))]], loss="1/2")).to_dict()
    assert not accepted(data, request__failures=1)
