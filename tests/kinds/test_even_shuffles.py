"""An even shuffle and a fair coin, on decks too large to list."""

import pytest
from sympy.combinatorics import Permutation

import exactsym
from exactsym.analyses.uniform import proofs
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

COIN = {"gossip": [[1, 2]]}


def even_shuffle(cards):
    stay = Permutation(cards - 1)
    mend = stay(cards - 2, cards - 1)
    draws = ([stay, *(stay(i, j) * mend for j in range(i + 1, cards))] for i in range(cards - 2))
    return [{"uniform": draw} for draw in draws]


def shuffle(steps, cards=12):
    return exactsym.Schedule(f"S{cards}", steps, claim="uniform")


@pytest.mark.parametrize(
    "steps",
    [
        [*even_shuffle(12), COIN],
        [COIN, *even_shuffle(12)],
        [{"uniform": ["(3 4)"]}, *even_shuffle(12), {"gossip": [[5, 6]], "alpha": "1/3"}, COIN],
        [*even_shuffle(12), {"unknown": True}, {"uniform": ["(1 2 3)", "(4 5)"]}],
    ],
)
def test_a_fair_coin_anywhere_outside_the_shuffle_completes_it(steps):
    certificate = checked(shuffle(steps), verdict_only=True)
    assert (certificate.verdict, certificate.uniform_method) == ("certified", "coin")


def test_an_unfair_coin_does_not():
    assert checked(shuffle([*even_shuffle(12), COIN | {"alpha": "1/3"}])).verdict == "refuted"


def test_the_rule_agrees_with_listing(monkeypatch):
    monkeypatch.setattr(proofs, "WIDE_BLOCK", 1)
    schedule = shuffle([*even_shuffle(5), COIN], 5)
    assert_every_claim_is_checked(certificate := checked(schedule, verdict_only=True), ["action.classes"])
    q = exactsym.weights(schedule)
    assert certificate.uniform_method == "coin" and q.min == q.max


def test_forged_coins_are_rejected(monkeypatch):
    monkeypatch.setattr(proofs, "WIDE_BLOCK", 1)
    data = checked(shuffle([*even_shuffle(5), COIN], 5), verdict_only=True).to_dict()
    unfair = [[[], "1/3"], [[[0, 1]], "2/3"]]
    # Three outcomes, as before, but one of them odd.
    mixed = [[[], "1/3"], [[[2, 3]], "1/3"], [[[2, 4]], "1/3"]]
    for path, value, reason in [
        (("schedule", "steps", 3, "factors", 0), unfair, "coin is not fair"),
        (("schedule", "steps", 2, "factors", 0), mixed, "may be odd"),
        ("proof.uniform.hint.coin", 0, "coin is not fair"),
        ("proof.uniform.hint.chain.cuts", [2], "does not prove"),
    ]:
        assert reason in exactsym.verify(resealed(changed(data, path, value))).reason
