"""Whatever `certify` states, `verify` confirms at the same effort.

The real limits take minutes to reach. So every limit on both sides is cut by one factor, and each kind of
schedule is drawn at sizes on both sides of what the prover then allows.
"""

import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import Schedule, shuffles
from exactsym.checker import audit
from exactsym.core import budgets
from tests.support import changed, resealed

SHRINKAGE = 1000


def shrink_every_limit(monkeypatch, factor=SHRINKAGE):
    operations = budgets.Allowance.operations.fget
    shrunk = property(lambda allowance: max(1, operations(allowance) // (1 if allowance.fixed else factor)))
    monkeypatch.setattr(budgets.Allowance, "operations", shrunk)
    for limit in ("VERDICT_WORK", "FIGURE_WORK"):
        monkeypatch.setattr(audit, limit, getattr(audit, limit) // factor)


def ring(size, alpha, **options):
    steps = [{"gossip": [[k, k % size + 1]], "alpha": alpha} for k in range(1, size + 1)]
    return Schedule(f"S{size}", steps, **options)


def network(size):
    return nx.connected_watts_strogatz_graph(size, 4, 0.3, seed=size)


def halves(size, alpha):
    """Two rounds that average pairs, the first with a weight of its own."""
    pairs = [[[k + 1, (k + 1) % size + 1] for k in range(start, size - 1 + start, 2)] for start in (0, 1)]
    return [{"gossip": pairs[0], "alpha": alpha}, {"gossip": pairs[1]}]


def butterfly(levels, alpha):
    pairs = ([[k, k ^ 1 << bit] for k in range(2**levels) if not k >> bit & 1] for bit in range(levels))
    return Schedule(f"S{2**levels}", [{"gossip": each} for each in pairs], base=0, claim="symmetrizes")


def overshooting(size, alpha):
    steps = [[[Fraction(x == y) for y in range(size)] for x in range(size)] for _ in range(size)]
    for x, matrix in enumerate(steps):
        y, share = (x + 1) % size, alpha + (x == 0)
        matrix[x][y] = matrix[y][x] = share
        matrix[x][x] = matrix[y][y] = 1 - share
    return Schedule(f"S{size}", [{"matrix": matrix} for matrix in steps], claim="symmetrizes")


def hops(size, alpha):
    turns = ([(k + hop) % size for k in range(size)] for hop in (1, 3, 9))
    return Schedule(f"C{size}", [{"uniform": [list(range(size)), turn]} for turn in turns], base=0)


def drawn_pairs(size, alpha, **options):
    draw = {"random": [{"gossip": [[k, k % size + 1]], "alpha": alpha} for k in range(1, size + 1)]}
    return Schedule(f"S{size}", [draw, draw], **options)


def uncertain(size, alpha):
    return ring(size, "gain", parameters={"gain": {"min": alpha, "max": "0.6"}})


# Each kind: its sizes, and from a size and a weight, a schedule and the options for it.
KINDS = {
    "cyclic": ((3, 30), lambda n, a: (ring(n, a), {})),
    "a set window": ((3, 6), lambda n, a: (ring(n, a), {"window": 30})),
    "prefix": ((4, 24), lambda n, a: (Schedule(f"S{n}", halves(n, a), prefix=halves(n, "1/5")), {})),
    "symmetric": ((8, 400), lambda n, a: (network(n), {"protocol": "metropolis"})),
    "circulant": ((10, 300), lambda n, a: (hops(n, a), {})),
    "exact": ((2, 8), lambda n, a: (butterfly(n, a), {})),
    "negative": ((3, 16), lambda n, a: (overshooting(n, a), {})),
    "biased": ((8, 40), lambda n, a: (network(n), {"protocol": "neighbours"})),
    "random gossip": ((5, 300), lambda n, a: (network(n), {"protocol": "random", "alpha": a})),
    "random period": ((3, 16), lambda n, a: (drawn_pairs(n, a), {})),
    "lost links": ((5, 300), lambda n, a: (network(n), {"protocol": "metropolis", "loss": a})),
    "push-sum": ((5, 40), lambda n, a: (network(n), {"protocol": "push-sum"})),
    "a horizon": ((3, 5), lambda n, a: (ring(n, f"{a}/(t + 1)"), {"horizon": 12, "window": 15})),
    "fair": ((3, 6), lambda n, a: (ring(n, a, order="fair", window=n + 1), {})),
    "interval": ((3, 6), lambda n, a: (uncertain(n, a), {})),
    "flow": ((3, 16), lambda n, a: (Schedule(f"S{n}", halves(n, a), time="continuous"), {})),
    "regular": ((3, 5), lambda n, a: (ring(n, a, action="regular", claim="symmetrizes"), {})),
    "quantum": ((2, 4), lambda n, a: (ring(n, a, action={"kind": "quantum", "levels": 2}), {})),
    "words": ((3, 8), lambda n, a: (ring(n, a, action={"kind": "distribution", "outcomes": 2}), {})),
    "uniform": ((3, 30), lambda n, a: (shuffles.fisher_yates(n), {})),
    "not uniform": ((3, 7), lambda n, a: (shuffles.swap_with_any(n), {})),
    "failures": ((6, 40), lambda n, a: (network(n), {"protocol": "metropolis", "failures": 2})),
    "failures of swaps": ((6, 14), lambda n, a: (network(n), {"alpha": 1, "failures": 1})),
}


def weight(digits):
    return Fraction(10**digits + random.Random(digits).randrange(10**digits), 4 * 10**digits)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(data=st.data(), digits=st.sampled_from([1, 0, 20, 200]), effort=st.sampled_from([1, 3]))
def test_what_is_stated_is_confirmed(kind, data, digits, effort):
    sizes, build = KINDS[kind]
    source, options = build(data.draw(st.integers(*sizes)), weight(digits))
    with pytest.MonkeyPatch.context() as monkeypatch:
        shrink_every_limit(monkeypatch)
        try:
            certificate = exactsym.certify(source, effort=effort, **options)
        except exactsym.LimitError:
            assert "window" in options
            return
        result = exactsym.verify(certificate)
    assert (result.valid, result.verdict, result.unchecked) == (True, certificate.verdict, []), result.reason


def test_a_certificate_is_checked_at_the_effort_that_made_it(monkeypatch):
    data = exactsym.certify(ring(14, "1/3"), effort=50).to_dict()
    monkeypatch.setattr(audit, "FIGURE_WORK", 20_000)
    assert exactsym.verify(data)
    modest = resealed(changed(data, "request.effort", 1))
    assert "action.rate" in exactsym.verify(modest).unchecked and exactsym.verify(modest, effort=50)
    # A certificate cannot ask for work without end.
    monkeypatch.setattr(audit, "FIGURE_WORK", 100)
    assert "action.rate" in exactsym.verify(resealed(changed(data, "request.effort", 10**9))).unchecked
