"""Links that fail after the start, against every time of failure."""

import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from exactsym import Schedule, certify, verify
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

IDLE = {"uniform": ["e"]}
PAIRS = list(combinations(range(4), 2))
MATCHINGS = [[(0, 1), (2, 3)], [(0, 2), (1, 3)], [(0, 3), (1, 2)]]
SWAP = {"gossip": [(0, 1)], "alpha": 1}
# Exact averaging with spare rounds, and a swap that is undone.
SPARE = [{"gossip": MATCHINGS[1]}, SWAP, SWAP, *({"gossip": MATCHINGS[k]} for k in (2, 0, 1))]


def matrix(step, size, failed):
    if "matrix" in step:
        rows = np.array([[float(Fraction(x)) for x in row] for row in step["matrix"]])
        for x, y in (pair for link in failed for pair in (link, link[::-1])):
            rows[x, x], rows[x, y] = rows[x, x] + rows[x, y], 0
        return rows
    rows, alpha = np.eye(size), step.get("alpha", 0.5)
    for x, y in (pair for pair in step.get("gossip", []) if pair not in failed):
        rows[[x, y]] = (1 - alpha) * rows[[x, y]] + alpha * rows[[y, x]]
    return rows


def works(prefix, steps, size, timing):
    def run(part, start):
        total = np.eye(size)
        for now, step in enumerate(part, start):
            total = matrix(step, size, [link for link in timing if timing[link] <= now]) @ total
        return total

    early = prefix + steps * (1 + max(timing.values(), default=0) // len(steps))
    late = np.linalg.matrix_power(run(steps, len(early)), 2**12) @ run(early, 0)
    return all(np.allclose(run(steps[:k], len(early)) @ late, 1 / size) for k in range(len(steps) + 1))


def compare(prefix, steps, size, most, periods):
    schedule = Schedule(f"S{size}", steps, prefix=prefix, base=0, claim="symmetrizes")
    certificate = checked(schedule, failures=most)
    if certificate.verdict == "refuted":
        links = list(map(tuple, certificate.witness["links"]))
        times = [step - 1 for step in certificate.witness.get("before_steps", [1] * len(links))]
        assert not works(prefix, steps, size, dict(zip(links, times, strict=True)))
        return certificate
    assert certificate.verdict == "certified"
    for links in (each for k in range(most + 1) for each in combinations(combinations(range(size), 2), k)):
        for times in product(range(len(prefix) + periods * len(steps)), repeat=len(links)):
            assert works(prefix, steps, size, dict(zip(links, times, strict=True)))
    return certificate


@pytest.mark.parametrize("seed", range(40))
def test_a_prefix_that_does_the_work(seed):
    rng = random.Random(seed)
    prefix = [{"gossip": pairs} for pairs in rng.sample(MATCHINGS, 3) + rng.sample(MATCHINGS, seed % 3)]
    swap = {"gossip": [rng.choice(PAIRS)], "alpha": 1}
    place = rng.randrange(len(prefix))
    prefix[place:place] = [swap, swap][: rng.randint(0, 2)]
    steps = [{"gossip": [pair], "alpha": rng.choice([0.5, 0.5, 1])} for pair in rng.sample(PAIRS, seed % 4)]
    compare(prefix, steps or [IDLE], 4, 1 + (seed % 8 == 2), 6)


def stretching(size, pair, factor):
    """Moves one end of a pair. The steps for `factor` and for its inverse cancel."""
    rows, (x, y) = np.eye(size, dtype=object), pair
    rows[x, x], rows[x, y] = factor, 1 - factor
    return {"matrix": rows.tolist()}


@pytest.mark.parametrize("seed", range(12))
def test_steps_that_keep_the_sum_only_together(seed):
    rng = random.Random(seed)
    pairs = list(combinations(range(3), 2))
    pair = rng.choice(pairs)
    steps = [{"gossip": [each]} for each in rng.sample(pairs, 3)]
    both = [stretching(3, pair, Fraction(1, 2)), stretching(3, pair, 2)]
    prefix, steps = (both, steps) if seed % 2 else ([], steps[: seed % 3] + both + steps[seed % 3 :])
    assert compare(prefix, steps, 3, 1, 5).witness["before_steps"][0] > 1


def from_the_start_only(certificate, cases):
    forged = certificate.to_dict() | {"verdict": "certified", "witness": None}
    return resealed(changed(changed(forged, "failures.holds", True), "proof.failures", {"cases": cases}))


def test_a_link_that_dies_between_two_swaps():
    certificate = compare(SPARE, [IDLE], 4, 1, 1)
    assert (certificate.witness["links"], certificate.witness["before_steps"]) == ([[0, 1]], [3])
    assert_every_claim_is_checked(certificate, ignore=["action.steps_to_tolerance"])
    case = changed(certificate["proof"]["failures"]["case"], "action.symmetrizes", True)
    cases = [{"links": [list(link)], "lifts": [], "case": case} for link in PAIRS]
    assert "fail after the start" in verify(from_the_start_only(certificate, cases)).reason
    earlier = changed(certificate.to_dict(), "proof.failures.times", [0])
    assert not verify(resealed(changed(earlier, "witness.before_steps", [1])))


@pytest.mark.parametrize(
    "options",
    [
        {"steps": [{"random": [{"gossip": [(0, 1)]}, {"gossip": [(2, 3)]}]}]},
        {"steps": [{"gossip": [(0, 1)]}, {"unknown": True}]},
        {"steps": [{"gossip": [(0, 1)]}, SWAP], "order": "fair", "window": 3},
    ],
)
def test_an_exact_prefix_with_spare_rounds_needs_nothing_of_the_period(options):
    prefix = [{"unknown": True}, *({"gossip": pairs} for pairs in MATCHINGS * 2)]
    schedule = Schedule("S4", prefix=prefix, base=0, claim="symmetrizes", **options)
    assert checked(schedule, failures=1).verdict == "certified"
    assert (
        checked(schedule.replace(prefix=Schedule("S4", SPARE, base=0).steps), failures=1).verdict == "refuted"
    )


def test_one_pass_of_a_shuffle_with_a_late_failure():
    def mix(*pairs):
        return [{"uniform": ["e", str(pair)]} for pair in pairs]

    def two_thirds(pair):
        return {"weights": {"e": "1/3", str(pair): "2/3"}}

    def uniform_by(first, second):
        return [*mix(first), two_thirds(second), *mix(first)]

    links = [(0, 1), (1, 2), (0, 2)]
    steps = [step for pair in combinations(links, 2) for step in uniform_by(*pair)]
    assert checked(Schedule("S3", steps, base=0, claim="uniform"), failures=1).verdict == "certified"
    # The link (0 1) is in both shuffles that remain.
    assert certify(Schedule("S3", steps[:6], base=0, claim="uniform"), failures=1).verdict == "refuted"
