"""What a report says, for each kind of input."""

import base64
import json
import re
from fractions import Fraction
from pathlib import Path

import networkx
import numpy as np
import pytest

import exactsym
from exactsym import shuffles
from exactsym.api.reporting import evidence as report_evidence
from exactsym.checker import audit
from exactsym.views.network_layout import layout
from exactsym.views.network_plot import Sketch, network_figure, numbered
from tests.support import changed, fields, resealed

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
PATH = {"group": "S3", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}


def text_of(*sources, **options):
    return exactsym.report(*sources, **options).to_markdown().replace("\\", "")


def part(text, heading):
    return text.partition(f"## {heading}\n")[2].partition("\n## ")[0]


def background_of(source, **options):
    return exactsym.report(source, **options)._evidence[0].background


@pytest.mark.parametrize(
    ("name", "options", "verdict", "phrases"),
    [
        (
            "vehicles.toml",
            {},
            "certified",
            ["mixing subgroup theorem", "243/4000", "Theorem 5.1", "24 steps"],
        ),
        ("vehicles.toml", {"parameters": {"alpha": "1/2"}}, "refuted", ["H has order 3", "maps are equal"]),
        ("islands.toml", {}, "refuted", ["2 classes", "maps differ"]),
        ("biased.csv", {}, "refuted", ["Birkhoff", "agree on"]),
        ("overshoot.toml", {}, "certified", ["Check each condition", "is 0.6"]),
        ("push-sum.toml", {}, "certified", ["Perron", "Bound the divisors"]),
        ("momentum.toml", {}, "certified", ["Keep the modes that count", "below 1"]),
        ("pulls.toml", {}, "refuted", ["Find what the nodes agree on"]),
        ("random-gossip.toml", {}, "certified", ["Theorem 5.2", "ε is 5/256", "Markov"]),
        ("fair-order.toml", {}, "certified", ["Proposition 2.1", "Search all runs", "T is 11"]),
        ("fair-order.toml", {"window": 4}, "refuted", ["a run that fails"]),
        ("unknown-steps.toml", {}, "certified", ["Remark 1", "stretch"]),
        ("uncertain-weights.toml", {}, "certified", ["Remark 2", "in every run", "9/250"]),
        ("flow.toml", {}, "certified", ["section 4.1", "unit of time"]),
        ("exact-switches.toml", {}, "certified", ["chain rule", "the pass is uniform"]),
        ("modulo-bias.toml", {}, "refuted", ["divisibility rule", "511/122880"]),
        ("relay.toml", {"failures": 1}, "refuted", ["Let links fail", "The witness gives"]),
        ("xy4.toml", {}, "certified", ["Magnus", "3 cancelled exactly"]),
        ("crosstalk.toml", {}, "refuted", ["2 cancelled exactly, 1 with something left"]),
        ("staggered.qasm", {}, "certified", ["3 windows"]),
        ("collective.toml", {}, "refuted", ["orbit"]),
        ("concatenated.toml", {"levels": 2}, "refuted", ["Concatenate"]),
    ],
)
def test_the_argument_of_each_kind(name, options, verdict, phrases):
    text = text_of(EXAMPLES / name, **options)
    assert re.search(r"^> \S+ \*\*(\w+)\*\*", text, re.MULTILINE)[1] == verdict.upper()
    argument = part(text, "The argument")
    assert [phrase for phrase in phrases if phrase not in argument] == []
    *steps, conclusion = re.findall(r"^\d+\. .*", argument, re.MULTILINE)
    assert len(steps) >= 2 and all("*Uses: " in step for step in steps)
    assert conclusion.endswith(f"The claim is {verdict}.")
    assert all((ROOT / page).is_file() for page in re.findall(r"docs/[\w/-]+\.md", text))
    assert bool(part(text, "The witness")) == (verdict == "refuted")
    assert f"the verdict ({verdict})" in part(text, "The independent checker")


def test_an_unknown_verdict_claims_nothing():
    text = text_of(EXAMPLES / "overshoot.toml", claim="assumption")
    assert "**UNKNOWN**" in text and "The claim is left open." in text and "CERTIFIED" not in text


def test_the_opening_lines_of_random_steps():
    opening = text_of(EXAMPLES / "random-gossip.toml").partition("\n## ")[0]
    assert "**epsilon:** 5/256" in opening and "**mean-square rate:**" in opening


def test_figures_are_given_in_full():
    figures = part(text_of(shuffles.fisher_yates(30)), "The exact figures")
    assert "| 265252859812191058636308480000000 |" in figures


def test_conserved_quantities_projector_and_independence():
    text = part(text_of(PATH), "Conserved quantities, projector and independence")
    assert "x1 + x2 + x3" in text and "| x2 | 1/3 | 1/3 | 1/3 |" in text and "rank 5 of 6" in text


def test_every_rounding_is_listed(tmp_path):
    thirds = [[0.3333333, 0.6666667], [0.6666667, 0.3333334]]
    np.savetxt(tmp_path / "w.csv", thirds, fmt="%.7f", delimiter=",")
    (tmp_path / "s.toml").write_text('[[prefix]]\ngossip = [[1, 2]]\n[[step]]\nmatrix = "w.csv"')
    inline = {"step": [{"matrix": [[str(x) for x in row] for row in thirds]}]}
    for source in (tmp_path / "w.csv", tmp_path / "s.toml", inline):
        read = part(text_of(source), "The schedule as read")
        assert "| 1 | (2, 2) | 0.3333334 | 1/3 | -6.67e-08 |" in read
        assert "| 1 | (1, 2), (2, 1) | 0.6666667 | 2/3 | -3.33e-08 |" in read
        assert "| 1 | (1, 1) | 0.3333333 | 1/3 | 3.33e-08 |" in read
        assert "Nothing was rounded" not in read
    assert "Nothing was rounded" in text_of(PATH)


def test_a_long_schedule_is_listed_at_the_end():
    text = text_of(networkx.path_graph(60), protocol="metropolis")
    assert "node 59 takes" not in part(text, "The schedule as read")
    assert "node 59 takes 1/3 of 58, 2/3 of 59" in part(text, "The schedule in full")


def test_the_pictures_show_the_exact_results():
    beside = background_of(PATH)
    third = dict(zip(beside.spread.elements, beside.spread.weights[2], strict=True))
    assert {name: w for name, w in third.items() if w} == exactsym.weights(PATH, 0, 2).by_name()
    assert len(third) == 6
    assert (beside.mixing.T, beside.mixing.delta) == (3, Fraction(1, 8))
    assert background_of(PATH, window=5).mixing.T == 5
    assert beside.sweep.family.name == "alpha"
    assert background_of(EXAMPLES / "islands.toml").network.classes == [[0, 1, 2], [3, 4]]
    cut = background_of(networkx.barbell_graph(3, 0), failures=1).network
    assert (cut.cut, cut.classes) == ([(2, 3)], [[0, 1, 2], [3, 4, 5]])


def test_the_network_has_a_colour_for_each_class_and_numbers_what_it_cannot_spell():
    sketch = Sketch(["a$", "北京", "c"], [(0, 1), (1, 2)], [[0, 1], [2]], [(1, 2)])
    axes = network_figure(sketch).axes[0]
    assert len({line.get_color() for line in axes.lines}) == 4
    assert [label.get_text() for label in axes.texts] == ["a$", "#2", "c"]
    assert numbered(sketch) == {"#2": "北京"}


def test_the_page_carries_a_certificate_that_verifies():
    page = exactsym.report("XY4").to_html()
    carried = base64.b64decode(re.search(r"data:application/json;base64,([^\"]*)", page)[1])
    assert json.loads(carried) == exactsym.decouple("XY4").to_dict() and exactsym.verify(carried)


def test_a_false_or_damaged_certificate_shows_nothing_that_it_says():
    true = exactsym.certify(EXAMPLES / "islands.toml").to_dict()
    echo = exactsym.decouple("CPMG", drift="X0").to_dict()
    sound = exactsym.certify(PATH).to_dict()
    forgeries = [
        resealed(true | {"verdict": "certified", "witness": None}),
        resealed(echo | {"verdict": "certified", "witness": None}),
        resealed(changed(sound, "assumption.delta", "1/7")),
        changed(sound, "schedule.title", "Another"),
        json.dumps(sound)[:-40],
        {"format": "exactsym-certificate/9"},
    ]
    for forged in forgeries:
        result = exactsym.report(forged)
        assert result.verdicts == ["invalid"] and not result
        assert result.to_dict()["inputs"][0]["verdict"] is None
        assert "certified" not in (result.to_html() + result.to_markdown() + result.to_latex()).lower()


@pytest.mark.parametrize("name", ["xy4.toml", "staggered.qasm", "biased.csv"])
def test_junk_that_the_checker_lets_through_is_no_crash(name):
    decide = exactsym.certify if name.endswith("csv") else exactsym.decouple
    data, outcomes = decide(EXAMPLES / name).to_dict(), set()
    for path, _ in fields(data, into_lists=True):
        for junk in (7, ["x"], "<b>") if path[-1] in ("title", "place", "unit", "start", "text") else ():
            try:
                result = exactsym.report(resealed(changed(data, path, junk)))
            except exactsym.InputError:
                continue
            assert "<b>" not in result.to_markdown()
            outcomes.update(result.verdicts)
    assert data["verdict"] in outcomes


def test_what_the_checker_cannot_afford_is_named(monkeypatch):
    forged = resealed(changed(exactsym.certify(PATH).to_dict(), "assumption.delta", "1/7"))
    monkeypatch.setattr(audit, "FIGURE_WORK", 1)
    saved, fresh = text_of(forged), text_of(PATH)
    assert "window T; delta" in part(saved, "The independent checker").partition("not confirmed")[2]
    assert "1/7" not in saved and "left out of this report" in saved
    assert "| delta | 1/8 **(not checked)** |" in fresh and "every figure" not in fresh

    monkeypatch.setattr(audit, "VERDICT_WORK", 0)
    assert exactsym.report(forged).verdicts == ["unchecked"] and "CERTIFIED" not in text_of(forged)
    assert "**did not confirm the verdict**" in text_of(PATH)
    assert exactsym.report(PATH).to_dict()["inputs"][0]["valid"] is False


def test_a_wrong_verdict_of_the_prover_is_never_reported(monkeypatch):
    forged = resealed(exactsym.certify(EXAMPLES / "islands.toml").to_dict() | {"verdict": "certified"})
    monkeypatch.setattr(report_evidence, "decide_job", lambda job: exactsym.Certificate(forged))
    with pytest.raises(AssertionError, match="rejects a fresh certificate"):
        exactsym.report(EXAMPLES / "islands.toml")


def test_an_object_is_repeated_in_python():
    code = re.search(
        r"```text\n(.*?)```", text_of(PATH, claim="uniform", tolerance=Fraction(1, 8)), re.DOTALL
    )[1]
    assert "exactsym.certify(source, claim='uniform', tolerance='1/8')" in code


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        ([], {}, "nothing to report"),
        ([PATH], {"clam": "uniform"}, 'did you mean "claim"'),
        ([PATH], {"drift": "X0"}, "`drift=` is for a pulse sequence"),
        (["XY4"], {"tolerance": "0.1"}, "use `drift_tolerance="),
        ([PATH], {"parameter": "beta"}, "beta"),
        ([PATH], {"output": "report.pdf"}, "end its name with .html"),
    ],
)
def test_bad_input(sources, options, message):
    with pytest.raises(exactsym.InputError, match=message):
        exactsym.report(*sources, **options)


def test_a_witness_names_its_nodes():
    assert "2/5 at node hub; 1/5 at nodes north, east, west" in text_of(EXAMPLES / "biased.csv")
    apart = networkx.disjoint_union(networkx.path_graph(9), networkx.path_graph(2))
    assert "1 at nodes 9, 10; 0 at every other node" in part(text_of(apart), "The witness")


@pytest.mark.parametrize("size", [1, 2, 3, 30])
def test_no_two_nodes_share_a_place(size):
    links = list(networkx.gnm_random_graph(size, size * 2 // 3, seed=1).edges)
    assert len({tuple(place) for place in layout(size, links).tolist()}) == size


def test_matrices_of_a_group_or_an_action_are_written_out():
    assert "s = [[1, 0], [0, i]]" in text_of(EXAMPLES / "gates.toml")
    assert "(1 2) acts as [[-1, 0], [3, 1]]" in text_of(EXAMPLES / "oblique.toml")


def test_a_list_is_pulses_or_edges():
    assert exactsym.report([1, "X", 3, "X", 1], [("a", "b")]).verdicts == ["refuted", "certified"]
