"""Random steps, fair orders, unknown steps and intervals together, in the period and in the prefix."""

import random

import pytest

from exactsym import Schedule, certify
from tests import oracle
from tests.support import checked

ENDS = {"a": ["1/4", "1"], "b": ["0", "2/3"], "c": ["1/3", "1/2"]}


def one_step(rng, elements):
    def known():
        first, second = rng.sample(elements, 2)
        weight = rng.choice([*ENDS, "a * c", "1/2", "1"])
        return oracle.table({first: weight, second: f"1 - {weight}"})

    return rng.choice([known(), known(), {"random": [known(), known()]}, {"unknown": True}])


def one_run(rng, elements, step, values):
    """The step as an adversary may fix it. It stays random."""
    if "unknown" in step:
        return oracle.table({rng.choice(elements): 1})
    if "random" in step:
        return {"random": [one_run(rng, elements, choice, values) for choice in step["random"]]}
    return {"weights": {g: "".join(values.get(x, x) for x in w) for g, w in step["weights"].items()}}


@pytest.mark.parametrize("seed", range(24))
def test_what_is_certified_holds_for_particular_runs(seed):
    rng = random.Random(seed)
    elements = oracle.elements_of("S3")
    prefix, steps = ([one_step(rng, elements) for _ in range(rng.randint(*n))] for n in ((0, 1), (2, 4)))
    window = len(steps) + 1 if seed % 2 else None
    settings = {"order": "fair" if window else "cyclic", "window": window, "base": 0}
    parameters = {name: {"min": low, "max": high} for name, (low, high) in ENDS.items()}
    certificate = checked(Schedule("S3", steps, prefix=prefix, parameters=parameters, **settings))
    assert certificate.verdict != "unknown"
    for _ in range(4 * bool(certificate.symmetrizes)):
        order = rng.sample([*steps, rng.choice(steps)], window) if window else steps * 2
        early, late = (
            [one_run(rng, elements, step, {x: rng.choice(ENDS[x]) for x in ENDS}) for step in part]
            for part in (prefix, order)
        )
        run = certify(Schedule("S3", late, prefix=early, base=0))
        assert run.symmetrizes and (run.assumption_holds or not certificate.assumption_holds)
