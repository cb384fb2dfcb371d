"""`weights` on symbolic, random and continuous schedules."""

import json
import math
from fractions import Fraction
from itertools import product

import pytest
import sympy

import exactsym
from exactsym import InputError, LimitError
from exactsym.engines.convolution import flow
from tests.flows import Flow

TWO = {
    "group": "S3",
    "parameters": {"a": "1/3", "b": "1/5"},
    "prefix": [{"uniform": ["e", "(1 2 3)"]}],
    "step": [{"gossip": [[1, 2]], "alpha": "a"}, {"gossip": [[2, 3]], "alpha": "b/(1 + a)"}],
}
CHOICES = [{"gossip": [[1, 2], [2, 3]], "alpha": "a"}, {"uniform": ["(1 3 2)"]}]
RANDOM = {"group": "S3", "parameters": {"a": "1/3"}, "step": [{"random": CHOICES}]}
FLOW = {"group": "S2", "time": "continuous", "step": [{"uniform": ["(1 2)"]}]}


@pytest.mark.parametrize("names", [["a", "b"], ["b"], [sympy.Symbol("a")]])
def test_symbols_stand_for_any_value(names):
    values = {"a": sympy.Rational(1, 3), "b": sympy.Rational(1, 5)}
    symbolic = exactsym.weights(TWO, 0, 5, symbolic=names)
    assert {g: x.subs(values) for g, x in symbolic.items()} == dict(exactsym.weights(TWO, 0, 5))
    texts = symbolic.to_dict()["weights"]
    assert all(sympy.cancel(sympy.sympify(text) - symbolic[name]) == 0 for name, text in texts.items())
    assert symbolic.min is None and symbolic.parameters == tuple(map(str, names))


def test_none_is_symbolic():
    schedule = exactsym.load(TWO).with_parameters(a=None)
    assert exactsym.weights(schedule, 1, 1).to_dict()["weights"] == {"e": "1 - a", "(1 2)": "a"}


def test_random_steps_give_the_mean_over_all_runs():
    total = {}
    for run in product(CHOICES, repeat=3):
        for element, weight in exactsym.weights({**RANDOM, "step": run, "prefix": CHOICES[:1]}, 1, 3).items():
            total[element] = total.get(element, 0) + weight / 8
    mean = exactsym.weights(RANDOM, 0, 3)
    assert dict(mean) == total and mean.to_dict(summary=True)["mean"] is True
    symbolic = exactsym.weights(RANDOM, 0, 3, symbolic="a")
    assert {g: x.subs("a", sympy.Rational(1, 3)) for g, x in symbolic.items()} == total


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["_by_series", "_by_matrices"])
def test_continuous_weights_are_those_of_the_matrix_exponential(seed, method, monkeypatch):
    chosen = getattr(flow, method)
    monkeypatch.setattr(flow, "_by_series", chosen)
    monkeypatch.setattr(flow, "_by_matrices", chosen)
    case, begin, length = Flow(seed), Fraction(seed % 4, 2), Fraction(1 + seed**2, 9)
    found = {tuple(g.array_form): x for g, x in exactsym.weights(case.table, begin, time=length).items()}
    expected = dict(zip(case.elements, case.between(case.lifted, begin, begin + length)[:, 0], strict=True))
    assert set(found) == {g for g, x in expected.items() if x > 1e-15}
    for element, (lo, hi) in found.items():
        assert hi - lo < 1e-30 and float(lo) == pytest.approx(expected[element], abs=1e-12)


def test_any_time():
    assert exactsym.weights(FLOW, time=0).to_dict()["weights"] == {"e": ["1", "1"]}
    assert float(exactsym.weights(FLOW)["e"].lo) == pytest.approx((1 + math.exp(-2)) / 2)
    switching = {**FLOW, "step": [*FLOW["step"], {"uniform": ["e"], "duration": "1/7"}]}
    assert exactsym.weights(switching, time=10**12).min.to_json(6) == ["0.499999", "0.500001"]
    assert Fraction(exactsym.weights(FLOW, time="1e-15").to_dict()["min"][0]) > 0
    with pytest.raises(LimitError, match="10\\^15"):
        exactsym.weights(FLOW, time=10**16)


def test_a_large_group_is_listed_only_as_far_as_the_steps_reach():
    steps = [{"gossip": [[k, k + 1]]} for k in range(1, 100)]
    assert exactsym.weights({"group": "S100", "time": "continuous", "step": steps}, time=3).support == 8


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ({**TWO, "order": "fair", "window": 4}, {}, "depend on the order"),
        ({"group": "S2", "step": [{"matrix": [[1, 0], [1, 0]]}]}, {}, "has no weights"),
        ({"group": "S2", "step": [{"unknown": True}]}, {}, "unknown step"),
        (TWO, {"parameters": {"a": {"min": 0, "max": 1}}}, 'symbolic="a"'),
        (TWO, {"time": 1}, "use `steps="),
        (TWO, {"symbolic": "c"}, '"c"'),
        (TWO, {"start": "1/2"}, "whole number"),
        (FLOW, {"steps": 2}, "use `time="),
        (FLOW, {"time": -1}, "negative"),
        ({**RANDOM, "time": "continuous"}, {}, "not random"),
        ({**TWO, "time": "continuous"}, {"symbolic": "a"}, 'parameters={"a"'),
    ],
)
def test_what_has_no_weights_says_why(table, options, words):
    with pytest.raises(InputError, match=words):
        exactsym.weights(table, **options)


def test_the_command(cli, tmp_path):
    path = tmp_path / "two.json"
    path.write_text(json.dumps(TWO))
    run = cli("weights", path, "--symbolic", "a,b", "--summary", "--json")
    assert json.loads(run.out) == {"support": 6, "min": None, "max": None, "parameters": ["a", "b"]}
    path.write_text(json.dumps(RANDOM))
    assert "mean weight" in cli("weights", path).out
    path.write_text(json.dumps(FLOW))
    assert "about 0.567667642" in cli("weights", path, "--start", "1/2", "--time", "1").out
