"""Push-sum, registers, targets and links that drop, against plain simulation and the list of all choices."""

import os
import random
from fractions import Fraction as F

import numpy as np
import pytest

import exactsym
from tests import naive_systems as naive
from tests.naive_systems import exact, identity, table
from tests.support import checked

SEEDS = range(int(os.environ.get("EXACTSYM_SEEDS", "25")))
PUSH = exact([["1/3", 0, "1/2"], ["1/3", "1/2", 0], ["1/3", "1/2", "1/2"]])
LOPSIDED = exact([["1/2", "1/2", 0], ["1/4", "1/2", "1/4"], [0, "1/2", "1/2"]])
MEAN = exact([["1/3"] * 3] * 3)
RING = exact([["1/3" if (i - j) % 5 in (0, 1, 4) else 0 for j in range(5)] for i in range(5)])


def stochastic(rng, size, weights=(0, 0, 1, 1, 2)):
    rows = []
    while len(rows) < size:
        row = [rng.choice(weights) for _ in range(size)]
        rows += [[F(x, sum(row)) for x in row]] if sum(row) else []
    return exact(rows)


def momentum(weights, beta):
    size = len(weights)
    return np.block([[(1 + beta) * weights, -beta * identity(size)], [identity(size), 0 * identity(size)]])


def holds(enclosure, value, room=1e-7):
    return enclosure.lo - room <= value <= enclosure.hi + room


def assert_agrees_with_simulation(period, prefix, target, initial=(1,), push_sum=False):
    keys = {"initial": list(initial), "push_sum": push_sum, "target": list(target)}
    certificate = checked(table(period, prefix, **keys))
    target = [F(x) / sum(target) for x in target]
    rounds = certificate.steps_to_tolerance
    if certificate.verdict == "unknown" or (certificate.rate and F(4, 5) < certificate.rate.hi < 1):
        return certificate
    maps = list(naive.readouts(period, prefix, max(90, (rounds or 0) + 8), initial, push_sum))
    if any(each is None for each in maps):
        assert certificate.witness["kind"] == "divisor"
        return certificate
    errors = [naive.distance(each, target) for each in maps]
    assert (max(errors[-8:]) < 1e-4) == (certificate.verdict == "certified")
    if rounds is not None:
        assert max(errors[rounds:]) <= 1e-6
    if certificate.verdict == "certified":
        wrong = [time for time, each in enumerate(maps) if (each != np.array(target)).any()]
        assert certificate.exact_after == (None if wrong[-1] > 80 else wrong[-1] + 1)
    elif limit := certificate.witness.get("limit"):
        assert naive.distance(maps[-1], list(map(F, limit))) < 1e-4
    return certificate


@pytest.mark.parametrize("seed", SEEDS)
def test_push_sum_against_simulation(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 4)

    def step():
        matrix = stochastic(rng, size).T * rng.choice([1] * 8 + [F(1, 2), 2])
        matrix[:, 0] *= rng.choice([1] * 8 + [F(1, 2)])
        return matrix.T if rng.random() < 0.1 else matrix

    period, prefix = (
        [step() for _ in range(rng.randint(1, 3))],
        [step() for _ in range(rng.choice([0, 0, 1]))],
    )
    target = [1] * size if rng.random() < 0.8 else [1, *(rng.randint(0, 2) for _ in range(size - 1))]
    certificate = assert_agrees_with_simulation(period, prefix, target, push_sum=True)
    if (least := certificate.least_divisor) and least.hi:
        divisors, seen = np.array([F(1)] * size), []
        for matrix in prefix + period * 300:
            seen.append(min(divisors))
            divisors = (matrix @ divisors).astype(float)
        assert holds(least, min(seen)) and least.hi - least.lo < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_targets_against_simulation(seed):
    rng = random.Random(seed)
    size, weights = rng.randint(2, 4), rng.choice([(0, 0, 1, 1, 2), (0, 1, 2, 3, 3, -1)])
    period = [stochastic(rng, size, weights) for _ in range(rng.randint(1, 2))]
    prefix = [stochastic(rng, size, weights) for _ in range(rng.choice([0, 0, 1]))]
    first = assert_agrees_with_simulation(period, prefix, [2, *(rng.randint(0, 1) for _ in range(size - 1))])
    assert first.verdict != "unknown"
    limit = list(map(F, (first.witness or {}).get("limit") or [-1]))
    if min(limit) >= 0:
        assert assert_agrees_with_simulation(period, prefix, limit).verdict == "certified"


@pytest.mark.parametrize("seed", SEEDS)
def test_registers_against_simulation(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 3)

    def step():
        if rng.random() < 0.2:
            return stochastic(rng, 2 * size, (0, 0, 0, 1, 2, -1))
        shuffles = [identity(size)[rng.sample(range(size), size)] for _ in range(3)]
        return momentum((identity(size) + sum(shuffles)) / 4, F(rng.choice([0, 1, 2, 3, 12]), 8))

    period, prefix = (
        [step() for _ in range(rng.randint(1, 2))],
        [step() for _ in range(rng.choice([0, 0, 1]))],
    )
    initial = rng.choice([(1, 1), (1, 1), (1, 0), (0, 1), (2, -1)])
    assert assert_agrees_with_simulation(period, prefix, [1] * size, initial).verdict != "unknown"


def assert_agrees_with_the_list(certificate, steps, target):
    """`steps` lists every matrix of the period, which has no prefix."""
    size = len(target)
    if certificate.mean_square_rate:
        assert holds(certificate.mean_square_rate, naive.mean_square_rate(steps), 1e-5)
    square = np.outer(target, target)
    kept = (naive.moment(steps, square) == square).all()
    floats = [[(float(p), matrix.astype(float)) for p, matrix in step] for step in steps]
    if not kept:
        assert certificate.verdict == "refuted"
    elif certificate.verdict == "refuted":
        assert certificate.witness["kind"] in ("classes", "unstable")
        assert naive.mean_square_rate(floats * 20) > 1 - 1e-9
    elif certificate.verdict == "unknown":
        assert naive.mean_square_rate(floats * 20) > 0.97
    elif (rounds := certificate.steps_to_tolerance) and rounds < 400 and not certificate.exact_after:
        error = np.eye(size) - np.array(target, dtype=float)
        form = error.T @ error
        for _ in range(rounds // len(steps)):
            form = naive.moment(floats, form)
            form = (np.eye(size) - 1 / size) @ form @ (np.eye(size) - 1 / size)
        assert np.linalg.norm(form, 2) <= 1e-12 * (0.01 if certificate.mean_square_rate else 1) * 1.001


@pytest.mark.parametrize("seed", SEEDS)
def test_loss_against_every_choice(seed):
    rng = random.Random(seed)
    size, loss = rng.randint(2, 4), rng.choice([F(1, 10), F(1, 2), F(3, 4), 1])
    masses = [rng.randint(1, 2) if seed % 3 == 0 else 1 for _ in range(size)]

    def step():
        flows = np.triu([[rng.choice([0, 1, 1, 2, 3]) for _ in masses] for _ in masses], 1)
        matrix = exact(
            [[F(int(x), 4 * m) for x in row] for row, m in zip(flows + flows.T, masses, strict=True)]
        )
        matrix += np.diag(1 - matrix.sum(axis=1))
        return stochastic(rng, size) if rng.random() < 0.15 else matrix

    period = [step() for _ in range(rng.randint(1, 2))]
    certificate = checked(table(period), loss=loss, target=masses)
    steps = [list(naive.with_links_down(matrix, loss)) for matrix in period]
    assert_agrees_with_the_list(certificate, steps, [F(m, sum(masses)) for m in masses])


@pytest.mark.parametrize("seed", SEEDS)
def test_matchings_against_every_choice(seed):
    rng = random.Random(seed)
    orders = [rng.sample(range(4), 4) for _ in range(rng.randint(1, 4))]
    matchings = [[order[:2], order[2:]][: rng.randint(1, 2)] for order in orders]
    chances, alpha = [F(rng.randint(0, 4), 4) for _ in orders], F(rng.choice([2, 3, 4, 5, 6, 7, 20]), 10)
    network = {"matchings": matchings, "activation": chances, "alpha": alpha, "nodes": [0, 1, 2, 3]}
    certificate = checked({"network": network | {"protocol": "laplacian"}})
    steps = [list(naive.with_matchings_on(4, matchings, chances, alpha))]
    assert_agrees_with_the_list(certificate, steps, [F(1, 4)] * 4)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_matrices_against_every_choice(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 3)

    def choice():
        if rng.random() < 0.2:
            return stochastic(rng, size)
        gain, shuffle = F(rng.choice([1, 2, 5, 6]), 4), identity(size)[rng.sample(range(size), size)]
        return (1 - gain) * identity(size) + gain * shuffle

    period = [[choice(), choice()] for _ in range(rng.randint(1, 2))]
    certificate = checked(table(period))
    if certificate.schedule.kind == "matrix":
        steps = [[(F(1, 2), matrix) for matrix in step] for step in period]
        assert_agrees_with_the_list(certificate, steps, [F(1, size)] * size)


def pair(factor):
    """Two nodes, whose difference is multiplied by the factor."""
    return exact([[(1 + factor) / 2, (1 - factor) / 2], [(1 - factor) / 2, (1 + factor) / 2]])


@pytest.mark.parametrize(
    ("factors", "verdict"),
    [
        ((F(1, 10), 3), "certified"),
        ((0, 100), "certified"),
        ((F(1, 2), 2), "refuted"),
        ((F(1, 2), -3), "refuted"),
    ],
)
def test_a_mean_square_above_one_decides_nothing(factors, verdict):
    certificate = checked(table([[pair(F(factor)) for factor in factors]]))
    assert certificate.mean_square_rate.lo > 1
    assert (certificate.verdict, certificate.steps_to_tolerance) == (verdict, None)


def test_a_period_may_undo_what_chance_did():
    pulls = [exact([["1/2", "1/2"], [0, 1]]), exact([[1, 0], ["1/2", "1/2"]])]
    assert checked(table([pair(F(0)), pulls])).verdict == "certified"
    assert checked(table([pulls, pair(F(0))])).witness["kind"] == "biased"
    assert checked(table([pulls], [pair(F(0))])).verdict == "unknown"


def test_pulls_that_always_agree_on_one_weighted_average_give_it():
    source = table([[LOPSIDED, identity(3)]])
    assert checked(source).witness["limit"] == ["1/4", "1/2", "1/4"]
    assert checked(source, target=[1, 2, 1]).verdict == "certified"


def test_only_the_modes_that_are_reached_and_seen_count():
    nothing = 0 * identity(5)
    unseen = np.block([[RING, nothing], [identity(5), 3 * identity(5)]])
    unreached = np.block([[RING, identity(5)], [nothing, 3 * identity(5)]])
    plain = checked(table([RING])).rate
    for matrix in (unseen, unreached):
        assert holds(checked(table([matrix]), initial="1,0").rate, plain.lo)
    assert checked(table([unreached]), initial="1,1").witness["kind"] == "unstable"


def test_every_phase_of_a_period_counts():
    nothing = 0 * identity(3)
    away = np.block([[nothing, nothing], [MEAN, nothing]])
    back = np.block([[nothing, identity(3)], [nothing, nothing]])
    assert checked(table([back @ away]), initial="1,0").exact_after == 1
    assert checked(table([away, back]), initial="1,0").verdict == "refuted"


def test_push_sum_names_its_faults():
    deaf = exact([["1/2", 0, 0], ["1/2", "1/2", "1/2"], [0, "1/2", "1/2"]])
    assert checked(table([deaf]), push_sum=True).witness["nodes"] == [1]
    assert checked(table([deaf], [MEAN]), push_sum=True).exact_after == 1
    leaky = PUSH * np.array([1, F(9, 10), 1])
    assert "Mass leaks at node 2" in checked(table([leaky]), push_sum=True).witness["text"]
    empty = exact([[0, 0, 0], [1, 1, 0], [0, 0, 1]])
    witness = checked(table([PUSH], [empty]), push_sum=True).witness
    assert (witness["kind"], witness["prefix"], witness["node"]) == ("divisor", 1, 1)
    assert checked(table([2 * PUSH - identity(3)]), push_sum=True).verdict == "unknown"
    assert "--push-sum" in checked(table([PUSH]))["witness"]["text"]


def test_an_even_leak_converges_and_underflows():
    certificate = checked(table([PUSH * F(9, 10)]), push_sum=True)
    assert (certificate.verdict, certificate.least_divisor) == ("certified", (0, 0))
    assert certificate.rate == checked(table([PUSH]), push_sum=True).rate


def test_a_tiny_divisor_keeps_its_digits():
    edges = [(k, k + 1) for k in range(44)] + [(k, 0) for k in range(1, 45)]
    least = checked(edges, protocol="push-sum", read_as="directed").least_divisor
    assert 0 < least.lo < 1e-10 and least.hi / least.lo < 1 + 1e-9


def test_random_push_sum_needs_every_node_to_be_heard():
    sends = [identity(3) for _ in range(3)]
    for k, matrix in enumerate(sends):
        matrix[k, k] = matrix[(k + 1) % 3, k] = F(1, 2)
    assert checked(table([sends]), push_sum=True).verdict == "certified"
    assert checked(table([sends[:2]]), push_sum=True).witness["kind"] == "classes"
    assert checked(table([sends]), push_sum=True, target="1,2,1").witness["kind"] == "sums"


def test_a_leader_meets_a_target_with_zeros():
    follow = exact([[1, 0, 0], ["1/2", "1/2", 0], [0, "1/2", "1/2"]])
    for push_sum in (False, True):
        assert checked(table([follow]), target="1,0,0", push_sum=push_sum).verdict == "certified"
        assert checked(table([follow]), target="1,1,0", push_sum=push_sum).verdict == "refuted"


def test_the_verdict_alone_is_checked_too():
    matchings = {"matchings": [[[0, 1]], [[1, 2]]], "activation": 0.5, "protocol": "laplacian", "alpha": 0.8}
    for source in (
        table([PUSH], push_sum=True),
        table([momentum(RING, F(1, 8))], initial=[1, 1]),
        table([RING], loss="1/4"),
        {"network": matchings},
    ):
        certificate = checked(source, verdict_only=True)
        assert certificate.verdict == "certified" and not (certificate.rate or certificate.mean_square_rate)


def test_sweeps_of_the_loss_and_the_gain_match_single_values():
    path = [(1, 2), (2, 3), (3, 4)]
    loss = exactsym.sweep(path, "loss", protocol="metropolis")
    gain = exactsym.sweep(path, protocol="laplacian", loss="1/4")
    assert loss.to_dict()["symmetrizes"] == "[0, 1)"
    assert all(cell.verified for cell in loss.cells + gain.cells)
    for value in (F(1, 7), F(3, 5)):
        single = checked(path, protocol="metropolis", loss=value).mean_square_rate
        assert holds(loss.mean_square_rate(value), single.lo)
        single = checked(path, protocol="laplacian", loss="1/4", alpha=value).mean_square_rate
        assert holds(gain.mean_square_rate(value), single.lo) and gain.best.rate.lo <= single.hi


def test_a_sweep_takes_the_name_that_the_file_gives_the_loss():
    source = {
        "parameters": {"p": "1/10"},
        "loss": "p",
        "network": {"edges": [[1, 2]], "protocol": "metropolis"},
    }
    assert str(exactsym.sweep(source).mean_square_rate.pieces[0].formula) == "p"
    with pytest.raises(exactsym.InputError, match="can vary only"):
        exactsym.sweep(source | {"loss": "p/2"}, "p")
