import random
from collections import Counter

import pytest

import exactsym
from tests import oracle
from tests.support import checked


def random_schedule(rng):
    name = rng.choice(sorted(oracle.GROUPS))
    elements = oracle.elements_of(name)
    prefix = [oracle.random_step(rng, elements) for _ in range(rng.choice((0, 0, 1, 2)))]
    period = [oracle.random_step(rng, elements, rng.choice((2, 2, 3))) for _ in range(rng.randint(1, 3))]
    group = name if rng.random() < 0.7 else {"degree": len(elements[0]), "generators": oracle.GROUPS[name]}
    claim = rng.choice(("assumption", "symmetrizes"))
    steps, lead = map(oracle.table, period), map(oracle.table, prefix)
    return exactsym.Schedule(group, steps, prefix=lead, base=0, claim=claim), elements, prefix, period


@pytest.mark.parametrize("seed", range(8))
def test_verdicts_windows_and_witnesses(seed):
    rng, seen = random.Random(seed), Counter()
    for _ in range(300):
        schedule, elements, prefix, period = random_schedule(rng)
        certificate, expected = checked(schedule), oracle.least_window(elements, prefix, period)
        assert certificate.assumption_holds == (expected is not None)
        assert (certificate.T, certificate.delta) == (expected or (None, None))
        assert certificate.symmetrizes == oracle.symmetrizes(elements, prefix, period)
        witness = certificate.witness or {}
        if witness.get("never_reached"):
            element = tuple(schedule.group.element(witness["element"]).images(len(elements[0])))
            support = {elements[0]}
            for time in range(60):
                assert element not in support
                support = {oracle.times(h, g) for h in oracle.step_at(prefix, period, time) for g in support}
        seen[certificate.assumption_holds, certificate.symmetrizes] += 1
    assert min(seen[True, True], seen[False, True], seen[False, False]) > 5


@pytest.mark.parametrize("seed", range(2))
def test_weights(seed):
    rng = random.Random(seed)
    for _ in range(200):
        schedule, elements, prefix, period = random_schedule(rng)
        start, steps = rng.randrange(6), rng.randrange(9)
        found, expected = (
            exactsym.weights(schedule, start, steps),
            oracle.window(prefix, period, start, steps),
        )
        assert {tuple(g.array_form): weight for g, weight in found.items()} == expected
        everywhere = [expected.get(g, 0) for g in elements]
        assert (found.support, found.min, found.max) == (len(expected), min(everywhere), max(everywhere))
