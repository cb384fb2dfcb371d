"""T and delta: the search on bitsets, start times that stand for others, and the limits."""

import random
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import LimitError, Schedule
from exactsym.core.resources import Resources
from exactsym.engines.convolution import estimate, listing, phases, ranking, windows
from exactsym.engines.convolution.phases import distinct_starts
from exactsym.engines.convolution.product import product
from exactsym.engines.convolution.windows import window_and_delta
from tests import oracle


def ring(size, alpha="1/3"):
    return Schedule(f"S{size}", [{"gossip": [[k, k % size + 1]], "alpha": alpha} for k in range(1, size + 1)])


def renamed(step, renaming):
    undo = tuple(sorted(range(len(renaming)), key=renaming.__getitem__))
    return {oracle.times(oracle.times(undo, g), renaming): p for g, p in step.items()}


@settings(max_examples=60)
@given(st.sampled_from(["S3", "S4", "A4", "D4", "C6"]), st.booleans(), st.booleans(), st.integers(0, 2**32))
def test_T_and_delta_agree_with_the_naive_ones(name, compiled, symmetric, seed):
    rng, elements = random.Random(seed), oracle.elements_of(name)
    period = [oracle.random_step(rng, elements) for _ in range(rng.randint(1, 2 if symmetric else 11))]
    if symmetric:
        renaming, count = rng.choice(elements), len(period)
        while (later := [renamed(step, renaming) for step in period[-count:]]) != period[:count]:
            period += later
    prefix = [rng.choice([oracle.random_step(rng, elements), period[-1]]) for _ in range(rng.randint(0, 2))]
    expected = oracle.least_window(elements, prefix, period)
    assume(expected)
    schedule = Schedule(name, map(oracle.table, period), prefix=map(oracle.table, prefix), base=0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(phases, "SEARCH_ORDER", 1)
        if compiled:
            patch.setattr(listing, "WALK_ORDER", 1)
            patch.setattr(ranking, "SMALLEST_BLOCK", 1)
            patch.setattr(ranking, "LARGEST_BLOCK", 3)
            patch.setattr(windows, "PLAIN_SEARCH", 0)
            patch.setattr(windows, "plan", lambda *given: estimate.plan(*given)._replace(compiled=True))
        assert window_and_delta(schedule, None, False) == expected
        assert not symmetric or len(distinct_starts(schedule)) <= len(prefix) + count


def test_only_phases_that_are_alike_are_merged():
    assert distinct_starts(ring(10)) == [0]
    halves = [{"gossip": [[1, 2], [3, 4], [5, 6]]}, {"gossip": [[6, 1], [4, 5], [2, 3]]}]
    assert distinct_starts(Schedule("S6", halves)) == [0]
    path = [{"gossip": [[k, k + 1]]} for k in range(1, 6)]
    assert distinct_starts(Schedule("S6", path * 3, prefix=path[-2:])) == [0, 1, 2, 3, 4]
    uneven = [{"gossip": [[k, k % 6 + 1]], "alpha": Fraction(1, 3 + k % 2)} for k in range(1, 7)]
    assert distinct_starts(Schedule("S6", uneven, prefix=path[:1])) == [0, 1, 2]
    # These factors overlap, so their order counts.
    ordered = [{"gossip": [[1, 2], [2, 3], [3, 4], [2, 5]]}, {"gossip": [[2, 3], [1, 2], [3, 4], [2, 5]]}]
    assert distinct_starts(Schedule("S6", ordered)) == [0, 1]


def test_the_ring_of_nine_on_the_compiled_kernel_with_any_number_of_threads():
    for jobs in (1, 2):
        found = exactsym.certify(ring(9), exhaustive=True, jobs=jobs)["assumption"]
        assert (found["T"], found["delta"]) == (57, "7426931305064903440/1570042899082081611640534563")


def test_start_times_go_to_a_cluster_as_jobs_that_pickle(monkeypatch):
    import pickle

    schedule, sent = Schedule("S4", [{"gossip": [[k, k + 1]]} for k in (1, 2, 3)]), []
    here = window_and_delta(schedule, None, False)

    def run_jobs(work, items):
        sent.extend(items)
        return map(pickle.loads(pickle.dumps(work)), items)

    monkeypatch.setattr(windows, "on_cluster", lambda: True)
    monkeypatch.setattr(windows, "run_jobs", run_jobs)
    assert (window_and_delta(schedule, None, False), sent) == (here, [0, 1, 2])


def test_a_lack_of_memory_is_an_error_and_never_another_certificate(monkeypatch):
    with pytest.raises(LimitError, match=r"needs about .* of memory"):
        exactsym.certify(ring(8), max_memory="1MB")
    large = exactsym.certify(ring(9)).to_json()
    monkeypatch.setattr(Resources, "memory_limit", lambda setting: 10**5)
    assert exactsym.certify(ring(9)).to_json() == large


@pytest.mark.parametrize(
    ("work", "says"),
    [
        (partial(exactsym.certify, ring(13), exhaustive=True, max_memory="1GB"), "GB of memory"),
        (partial(exactsym.certify, ring(100), exhaustive=True), "of memory"),
        (partial(exactsym.certify, ring(100), window=5), "elements"),
        (partial(exactsym.certify, ring(8), window=100_000), "limit on work"),
        (partial(product, ring(8), 0, 1_000_000), "limit on work"),
        (partial(exactsym.weights, ring(10), 0, 73, max_memory="100MB"), "MB of memory"),
        (partial(product, ring(100), 0, 500), "spread past the limit"),
        (partial(product, ring(3, "1e-100"), 0, 100_000), "digits"),
        (partial(exactsym.mixing, ring(3), 1_000_000), "limit on work"),
    ],
)
def test_work_past_a_limit_is_refused_before_it_starts(work, says, monkeypatch):
    for name in ("dense.PlainVector", "limbs.LimbVector", "sparse.SparseVector"):
        monkeypatch.setattr(
            f"exactsym.engines.convolution.{name}.apply", lambda *given: pytest.fail("it began")
        )
    with pytest.raises(LimitError, match=says):
        work()


def test_a_shorter_window_never_needs_more_memory():
    # The search for T refuses on the strength of its short windows.
    for schedule in map(ring, (8, 9, 10, 11)):
        loads = (estimate.Timeline(schedule).workload([0], length) for length in (1, 3, 10, 40, 91, 400))
        needs = [estimate.plan(schedule.group, load).memory for load in loads]
        assert needs == sorted(needs)


def test_a_long_period_gets_a_bound_by_default():
    steps = [{"gossip": [[k % 7 + 1, k % 7 + 2]], "alpha": Fraction(1, k + 2)} for k in range(700)]
    found = exactsym.certify(Schedule("S8", steps))["assumption"]
    assert found["holds"] and found["T"] is None and found["bound"]


def test_a_long_window_that_keeps_to_a_few_points_of_a_huge_group():
    steps = [{"gossip": [[k, k + 1]], "alpha": "1/3"} for k in range(1, 6)]
    huge, small = (product(Schedule(name, steps), 3, 300) for name in ("S100", "S6"))
    assert (huge.support, huge.min, huge.max) == (720, 0, small.max)
    assert dict(huge.entries()) == dict(small.entries())
    assert small.total_variation == sum(abs(p - Fraction(1, 720)) for _, p in small.entries()) / 2
    assert dict(small.entries())[small.element_with(small.min)] == small.min
