import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy

import exactsym
from exactsym import InputError
from exactsym.core import budgets
from tests.support import EXAMPLES, allow

VEHICLES = EXAMPLES / "vehicles.toml"


def swept(group, *steps, **rest):
    return exactsym.sweep({"group": group, "step": [{"weights": step} for step in steps], **rest}, "a")


def sets(result):
    data = result.to_dict()
    return data["valid"], data["assumption"], data["symmetrizes"]


def test_the_threshold_of_section_6_1():
    result = exactsym.sweep(VEHICLES)
    data = result.to_dict()
    assert sets(result) == ("[0, 1/2]", "(0, 1/2)", "(0, 1/2]")
    assert data["lift_slower"] == "(2/5, 1/2]"
    assert data["q"] == {"e": "1 - 2*alpha", "(1 2)": "alpha", "(1 3)": "alpha"}
    assert [(piece["on"], piece["formula"]) for piece in data["lift_rate"]["pieces"]] == [
        ("[0, 2/5]", "1 - alpha"),
        ("(2/5, 1/2]", "-1 + 4*alpha"),
    ]
    assert (result.rate("0.45").to_json(9), result.lift_rate("0.45").to_json(9)) == (
        ["0.55"] * 2,
        ["0.8"] * 2,
    )
    best = exactsym.sweep(VEHICLES, sympy.Symbol("alpha"), action="regular").best
    assert (best.exact_value, best.exact_rate) == (sympy.Rational(2, 5), sympy.Rational(3, 5))


def test_irrational_ends_have_their_own_verdicts():
    result = swept("S2", {"e": "1 - 2*a*a", "(1 2)": "2*a*a"})
    inside = "(-sqrt(2)/2, 0) U (0, sqrt(2)/2)"
    assert sets(result) == ("[-sqrt(2)/2, sqrt(2)/2]", inside, inside)
    assert (result.cells[0].sample, result.cells[0].verified) == (None, True)
    best = result.to_dict()["best"]
    assert (best["exact_value"], best["exact_rate"], best["unique"]) == ("-1/2", "0", False)


def test_weights_that_sum_to_one_only_at_single_points():
    result = swept("S2", {"e": "a", "(1 2)": "a*a"})
    assert sets(result) == ("{(-1 + sqrt(5))/2}",) * 3
    assert sympy.simplify(result.best.exact_rate - (sympy.sqrt(5) - 2)) == 0


def test_nothing_is_valid():
    result = swept("S2", {"e": "2 + a*a", "(1 2)": "-1 - a*a"})
    assert sets(result) == ("{}",) * 3 and result.best is None and result.cells == []


def test_a_pole_is_left_out_even_if_it_cancels():
    result = swept("S2", {"e": "1 - a*(2*a - 1)/(2*a - 1)", "(1 2)": "a"})
    assert sets(result)[0] == "[0, 1/2) U (1/2, 1]"
    assert result.best is None and any("tends to 1/2" in note for note in result.notes)


def test_a_least_rate_at_infinity_is_not_a_best_value():
    result = swept("S2", {"e": "(1 + a*a)/(1 + 2*a*a)", "(1 2)": "a*a/(1 + 2*a*a)"})
    assert sets(result) == ("(-oo, oo)", *["(-oo, 0) U (0, oo)"] * 2)
    assert result.best is None and any("grows without bound" in note for note in result.notes)


@pytest.mark.parametrize(("weight", "points"), [("a", "{1/2}"), ("a*a", "{-sqrt(2)/2} U {sqrt(2)/2}")])
@pytest.mark.parametrize("action", ["permutation", "regular"])
def test_a_prefix_makes_up_for_the_period_at_isolated_points(weight, points, action):
    prefix = [{"gossip": [[1, 2]], "alpha": weight}]
    assert sets(swept("S2", {"(1 2)": 1}, prefix=prefix, action=action))[1:] == ("{}", points)


def test_the_best_value_of_a_ring_is_a_root_of_degree_twelve():
    result = exactsym.sweep(EXAMPLES / "ring-gossip.toml")

    def rate(alpha):
        period = np.eye(6)
        for k in range(6):
            pair = [k, (k + 1) % 6]
            period[pair] = np.array([[1 - alpha, alpha], [alpha, 1 - alpha]]) @ period[pair]
        return max(abs(np.linalg.eigvals(period - 1 / 6))) ** (1 / 6)

    value = float(result.best.value.lo)
    assert result.to_dict()["best"]["degree"] == 12
    assert float(sympy.sympify(result.to_dict()["best"]["exact_value"])) == pytest.approx(value, abs=1e-12)
    assert float(result.best.rate.lo) == pytest.approx(rate(value), abs=1e-10)
    assert rate(value) < min(map(rate, [*np.linspace(0, 1, 101), value - 1e-5, value + 1e-5]))
    assert result.lift_rate.best.to_dict() == result.best.to_dict()
    assert result.lift_rate.pieces is None and any("lift_rate.pieces" in note for note in result.notes)


@pytest.mark.parametrize("exact_work", [budgets.SWEEP_EXACT_FORM.operations, 0])
def test_the_laplacian_protocol_has_the_classical_answers(exact_work, monkeypatch):
    allow(monkeypatch, "SWEEP_EXACT_FORM", exact_work)
    graph = nx.lollipop_graph(3, 3)
    result = exactsym.sweep(graph, "alpha", protocol="laplacian")
    _, second, *_, last = nx.laplacian_spectrum(graph)
    assert result.valid == sympy.Interval(0, sympy.Rational(1, 3))
    assert float(result.symmetrizes.sup) == pytest.approx(2 / last)
    assert float(result.best.value.lo) == pytest.approx(2 / (second + last))
    assert float(result.best.rate.hi) == pytest.approx((last - second) / (last + second))
    for alpha in (sympy.Rational(k, 24) for k in range(0, 14, 2)):
        certificate = exactsym.certify(graph, protocol="laplacian", alpha=alpha)
        assert (alpha in result.symmetrizes) == certificate.symmetrizes
        assert (alpha in result.assumption) == bool(certificate.assumption_holds)


def test_a_symmetric_matrix_may_vary():
    rows = [["1 - a - a/2", "a", "a/2"], ["a", "1 - a", 0], ["a/2", 0, "1 - a/2"]]
    result = exactsym.sweep({"step": [{"matrix": rows}]}, "a")
    assert sets(result) == ("[0, 2/3]", "(0, 2/3)", "(0, 2/3]")
    assert result.to_dict()["q"] == {"e": "1 - 3*a/2", "(1 2)": "a", "(1 3)": "a/2"}
    with pytest.raises(InputError, match="only if it is symmetric"):
        exactsym.sweep({"step": [{"matrix": [["1 - a", "a"], [0, 1]]}]}, "a")


def test_random_gossip_is_best_at_one_half():
    graph = nx.lollipop_graph(3, 1)
    result = exactsym.sweep(graph, protocol="random")
    assert sets(result) == ("[0, 1]", "(0, 1)", "(0, 1)")
    assert result.best.exact_value == sympy.Rational(1, 2) and result.rate is None and result.q.mean
    expected = exactsym.certify(graph, protocol="random", alpha="1/3").mean_square_rate
    assert expected.lo <= result.mean_square_rate(Fraction(1, 3)).hi <= expected.hi + Fraction(1, 10**12)


def test_in_continuous_time_alpha_one_works():
    result = exactsym.sweep(
        {"group": "S3", "time": "continuous", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}
    )
    assert sets(result) == ("[0, 1]", "(0, 1]", "(0, 1]") and result.rate is None


@pytest.mark.parametrize(
    ("group", "action", "elements"),
    [
        ("S4", {"kind": "quantum", "levels": 2}, ["(1 2)", "(1 2 3 4)"]),
        ("S4", {"kind": "distribution", "outcomes": 2}, ["(1 2)", "(1 2 3 4)"]),
        ("A4", {"kind": "distribution", "outcomes": 2}, ["(1 2 3)", "(2 3 4)"]),
        ("C5", "fourier", ["(1 2 3 4 5)", "(1 3 5 2 4)"]),
        ("C4", {"kind": "matrices", "images": {"(1 2 3 4)": [["i"]]}}, ["(1 2 3 4)", "(1 3)(2 4)"]),
        ("Clifford1", "conjugation", ["H0", "S0"]),
    ],
)
def test_other_actions_have_the_rate_that_certify_proves(group, action, elements):
    table = {
        "group": group,
        "action": action,
        "step": [{"weights": {"e": "1 - 2*a", **dict.fromkeys(elements, "a")}}],
    }
    expected = exactsym.certify(table, parameters={"a": "2/5"}).rate
    assert float(exactsym.sweep(table, "a").rate("2/5").lo) == pytest.approx(float(expected.lo), abs=1e-9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parameter": "alpah"}, 'did you mean "alpha"'),
        ({"parameter": "alpha", "parameters": {"alpha": "1/3"}}, "cannot both vary"),
        ({"parameter": 3}, "not the name"),
        ({"steps": -1}, "whole number"),
    ],
)
def test_bad_requests(options, words):
    with pytest.raises(InputError, match=words):
        exactsym.sweep(VEHICLES, **options)


def test_a_sample_is_not_trusted_where_the_supports_do_not_decide():
    varying = {"gossip": [[1, 2]], "alpha": "a"}
    with pytest.raises(InputError, match="cannot be swept"):
        exactsym.sweep({"group": "S2", "step": [varying, {"matrix": [[3, -2], [-2, 3]]}]}, "a")
    step = {"random": [varying, {"uniform": ["e"]}]}
    result = exactsym.sweep({"group": "S3", "prefix": [varying], "step": [step]}, "a")
    assert result.symmetrizes is None and [cell.symmetrizes for cell in result.cells] == [False, None, False]


def test_a_second_free_parameter_is_refused():
    step = {"e": "1 - a - b", "(1 2)": "a + b"}
    with pytest.raises(InputError, match=r'parameters=\{"b"'):
        swept("S2", step, parameters={"b": {"min": 0, "max": "1/4"}})
    assert sets(swept("S2", step, parameters={"b": "1/4"}))[0] == "[-1/4, 3/4]"


def test_the_command_saves_a_plot_and_certificates_that_verify(cli, tmp_path):
    plot, folder = tmp_path / "rate.svg", tmp_path / "cells"
    run = cli("sweep", VEHICLES, "--plot", plot, "--certificates", folder, "--json")
    assert run.status == 0 and json.loads(run.out) == exactsym.sweep(VEHICLES).to_dict()
    assert "alpha = 0.4, rate 0.6" in plot.read_text()
    assert [cli("verify", path).status for path in sorted(folder.iterdir())] == [1, 0, 1]
    assert cli("sweep", VEHICLES, "--certificates", folder).status == 2
    assert cli("sweep", VEHICLES, "--plot", tmp_path / "rate.gif").status == 2


def test_a_best_value_at_an_irrational_point_where_two_eigenvalues_cross():
    weights = {"(1 2 3 4)": "a*a/2", "(1 3)(2 4)": "a*a/2", "(1 4 3 2)": "1 - a*a"}
    schedule = {"group": "C4", "parameters": {"a": "1/2"}, "step": [{"weights": weights}]}
    best = exactsym.sweep(schedule).best.to_dict()
    assert (best["exact_value"], best["exact_rate"], best["unique"]) == ("-sqrt(6)/3", "1/3", False)


def test_a_prefix_is_not_judged_by_the_galois_conjugates_of_the_action():
    # It symmetrizes at a = 1/(2 + sqrt(2)) alone, and the action by zeta(8)^3 at no valid value.
    turn = "(1 2 3 4 5 6 7 8)"
    prefix = {turn: "a", "(1 8 7 6 5 4 3 2)": "a", "(1 5)(2 6)(3 7)(4 8)": "1 - 2*a"}
    action = {"kind": "matrices", "images": {turn: [["zeta(8)"]]}}
    assert swept("C8", {"e": 1}, prefix=[{"weights": prefix}], action=action).symmetrizes is None


def test_a_fixed_prefix_before_random_steps_is_decided():
    step = {"random": [{"gossip": [[1, 2]], "alpha": "a"}, {"gossip": [[3, 4]]}]}
    schedule = {"group": "S4", "prefix": [{"gossip": [[1, 3], [2, 4]]}], "step": [step]}
    assert exactsym.sweep(schedule, "a").to_dict()["symmetrizes"] == "(0, 1)"
