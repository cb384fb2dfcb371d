"""Fair orders and unknown steps, against every order and every element."""

import random
from fractions import Fraction
from itertools import combinations, product

import pytest

from exactsym import Schedule, certify
from exactsym.core.errors import InputError
from tests import every_run, oracle
from tests.support import allow, assert_every_claim_is_checked, checked

UNKNOWN = {"unknown": True}
HALF, TURN = {"uniform": ["e", "(1 2)"]}, {"uniform": ["(1 2 3)"]}


def gossip(*pairs, alpha="1/2"):
    return [{"gossip": [pair], "alpha": alpha} for pair in pairs]


def path(first, last):
    return gossip(*([k, k + 1] for k in range(first, last)))


@pytest.mark.parametrize("seed", range(15, 75))
def test_against_all_orders(seed):
    rng = random.Random(seed)
    unknown = seed % 3 == 0
    name = rng.choice(["S3", "S3", "C2 x C2", "C6" if unknown else "D4"])
    elements = oracle.elements_of(name)
    steps = [[oracle.random_step(rng, elements, 2)] for _ in range(rng.randint(2, 3))]
    written = [oracle.table(options[0]) for options in steps]
    if unknown:
        for place in rng.sample(range(len(steps) + 1), 1 + seed % 2):
            steps.insert(place, [{g: Fraction(1)} for g in elements])
            written.insert(place, UNKNOWN)
    window = (
        None if unknown and seed % 4 else len(steps) + rng.randint(0, 1 if unknown or len(steps) > 2 else 2)
    )
    order = every_run.fair_moves(len(steps), window) if window else every_run.cyclic_moves(len(steps))
    claim, kind = rng.choice(["assumption", "symmetrizes"]), "fair" if window else "cyclic"
    certificate = checked(Schedule(name, written, base=0, order=kind, window=window, claim=claim))

    wait = every_run.worst_window(elements, steps, order)
    assert certificate.assumption_holds is (wait is not None)
    assert certificate.symmetrizes is every_run.always_symmetrizes(elements, steps, order)
    if certificate.T is not None:
        assert wait == certificate.T
    if wait and wait <= 5 and not unknown:
        assert certificate.delta == every_run.worst_delta(elements, steps, order, wait)
    if certificate.witness:
        assert certificate.witness["kind"] == "order"


def test_the_window_decides():
    tight, loose = (checked(Schedule("S3", [HALF, TURN], order="fair", window=w)) for w in (2, 4))
    assert (tight.verdict, loose.verdict) == ("certified", "refuted")
    assert sorted(loose.witness["order"]) == [1, 2, 2, 2]
    for certificate in (tight, loose):
        assert_every_claim_is_checked(certificate)


def test_proposition_2_1_at_any_size():
    certificate = checked(Schedule("S60", path(1, 60), order="fair", window=100))
    assert certificate["assumption"]["bound"] == {"T": "177000", "delta": "(1/2)^177000"}
    assert_every_claim_is_checked(certificate)
    split = checked(Schedule("S60", path(1, 30) + path(31, 60), order="fair", window=100))
    assert (split.witness["kind"], len(split.classes)) == ("order", 2)
    assert_every_claim_is_checked(split)


def test_one_outright_swap_lets_a_value_hide_in_a_large_ring():
    steps = path(1, 30) + gossip([30, 1], alpha=1)
    assert checked(Schedule("S30", steps, order="fair", window=40, claim="symmetrizes")).verdict == "refuted"


def test_a_value_hides_by_crossing_one_outright_swap():
    pairs = [list(pair) for pair in combinations(range(1, 13), 2)]
    steps = gossip(pairs[0], alpha=1) + gossip(*pairs[1:])
    assert checked(Schedule("S12", steps, order="fair", window=67)).witness["order"].count(1) == 2


@pytest.mark.parametrize("seed", range(20))
def test_an_action_between_the_points_and_the_whole_group(seed):
    rng = random.Random(seed)
    elements = oracle.elements_of("S4")
    steps = [[oracle.random_step(rng, elements, 3)] for _ in range(2)]
    action, order = {"kind": "distribution", "outcomes": 2}, every_run.fair_moves(2, 3)
    written = [oracle.table(options[0]) for options in steps]
    certificate = checked(Schedule("S4", written, base=0, order="fair", window=3, action=action))

    def act(g, word):
        return tuple(word[x] for x in g)

    orbits = {word: frozenset(act(g, word) for g in elements) for word in product(range(2), repeat=4)}
    waits = (every_run.longest_wait(steps, order, word, orbit, act) for word, orbit in orbits.items())
    assert certificate.symmetrizes is all(waits)


def test_remark_1_at_any_size():
    assert checked(Schedule("S40", [*path(1, 20), *path(20, 40), UNKNOWN])).verdict == "certified"
    assert checked(Schedule("S40", [*path(1, 20), UNKNOWN, *path(20, 40)])).verdict == "certified"
    broken = checked(Schedule("S40", [*path(1, 20), UNKNOWN, *path(20, 40), UNKNOWN]))
    assert broken.verdict == "refuted" and len(broken.witness["unknown"]) == 2
    assert_every_claim_is_checked(broken)


def test_two_stretches_that_no_unknown_step_can_line_up():
    certificate = checked(Schedule("S3", [HALF, UNKNOWN, {"uniform": ["e", "(1 2 3)"]}, UNKNOWN]))
    assert certificate.verdict == "certified"
    assert_every_claim_is_checked(certificate)


def test_a_search_past_its_budget_is_unknown_and_names_the_flag(monkeypatch):
    allow(monkeypatch, "ALL_RUNS", 50)
    schedule = Schedule("S3", [HALF, TURN], order="fair", window=3)
    certificate = checked(schedule)
    assert certificate.verdict == "unknown" and any("effort=" in note for note in certificate.notes)
    assert certify(schedule, effort=1000).verdict == "certified"


@pytest.mark.parametrize(("window", "verdict"), [(2, "certified"), (4, "refuted")])
def test_random_steps_in_a_fair_order(window, verdict):
    steps = [{"random": [HALF, {"uniform": ["e"]}]}, TURN]
    certificate = checked(Schedule("S3", steps, order="fair", window=window))
    assert certificate.verdict == verdict
    assert_every_claim_is_checked(certificate)


def test_a_prefix_that_averages_makes_the_order_harmless():
    prefix = [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}, UNKNOWN]
    certificate = checked(Schedule("S3", [HALF, TURN], prefix=prefix, order="fair", window=4))
    assert (certificate.assumption_holds, certificate.symmetrizes) == (False, True)


def test_a_window_must_hold_every_step():
    with pytest.raises(InputError, match="cannot hold"):
        Schedule("S4", path(1, 4), order="fair", window=2)
