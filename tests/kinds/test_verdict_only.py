"""`verdict_only`, and the verdict from a network's edges, against the decision that writes every step out."""

import json
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import certify, load, verify
from exactsym.core.files import content_digest
from exactsym.schedules.network_schedule import NetworkSchedule
from tests.support import assert_every_claim_is_checked

EXAMPLES = Path(__file__).parents[2] / "examples"
SCHEDULES = [path for path in sorted(EXAMPLES.glob("*.toml")) if "drift" not in path.read_text()]
PATH, ISLANDS = [(0, 1), (1, 2), (2, 3)], [(0, 1), (1, 2), (3, 4)]
FIGURES = [
    "T",
    "delta",
    "epsilon",
    "bound",
    "contraction",
    "factor",
    "lift_rate",
    "exact_after",
    "rate",
    "mean_square_rate",
]
FIGURES += ["steps_to_tolerance", "conditions", "laplacian", "total_variation", "most_likely"]


def listed(edges):
    return {"edges": [list(edge) for edge in edges]}


def quick(edges, **options):
    return certify(listed(edges), verdict_only=True, **options)


def forged(certificate, **changes):
    """Each keyword is a path, with __ for the dot. The digest is made to fit."""
    data = certificate.to_dict()
    for path, value in changes.items():
        *sections, key = path.split("__")
        part = data
        for section in sections:
            part = part[section]
        part[key] = value
    del data["proof"]["digest"]
    data["proof"]["digest"] = content_digest(data)
    return data


EDGES = st.lists(
    st.lists(st.integers(0, 4), min_size=2, max_size=2, unique=True),
    min_size=1,
    max_size=8,
    unique_by=frozenset,
)
PROTOCOLS = st.one_of(
    st.fixed_dictionaries({"protocol": st.sampled_from(["metropolis", "neighbours"])}),
    st.fixed_dictionaries(
        {
            "protocol": st.just("laplacian"),
            "alpha": st.sampled_from(["1/5", "1/4", "1/3", "2/5", "1/2", "2/3", "1", "2"]),
        }
    ),
    st.fixed_dictionaries(
        {
            "protocol": st.sampled_from(["cyclic", "random", "matchings"]),
            "alpha": st.sampled_from(["1/2", "3/4", "1"]),
            "claim": st.sampled_from(["symmetrizes", "assumption"]),
        }
    ),
    st.just({"protocol": "fair", "window": 8}),
)


@settings(max_examples=50)
@given(EDGES, PROTOCOLS)
def test_the_edges_give_the_answers_of_the_steps(edges, options):
    written_out = load(listed(edges), **options).replace()
    short, whole = quick(edges, **options), certify(written_out, verdict_only=True)
    assert "network" not in whole["schedule"]
    assert (short.verdict, short.symmetrizes) == (whole.verdict, whole.symmetrizes)
    assert short.assumption_holds in (None, whole.assumption_holds)
    assert short.classes in (None, whole.classes) or whole.classes is None
    if short.witness and short.claim == "symmetrizes" and "network" in short["schedule"]:
        assert short.witness.get("limit") == whole.witness.get("limit")
    assert short.schedule == whole.schedule and short.group_order == whole.group_order
    checked = verify(short, schedule=listed(edges), strict=True, **options)
    assert checked and checked.verdict == whole.verdict


@pytest.mark.parametrize("path", SCHEDULES, ids=lambda path: path.stem)
def test_every_kind_skips_its_figures(path):
    short = certify(path, verdict_only=True)
    assert [name for name in FIGURES if getattr(short, name) is not None] == []
    assert short.verdict == certify(path).verdict
    assert verify(short, schedule=path)


def test_a_schedule_file_keeps_its_network_as_edges():
    assert "network" in certify({"network": listed(PATH)}, verdict_only=True)["schedule"]


@pytest.mark.parametrize(
    "options",
    [
        {"protocol": "push-sum"},
        {"protocol": "metropolis", "loss": "1/10"},
        {"protocol": "metropolis", "target": "1,2,2,1"},
        {"action": "regular"},
    ],
    ids=str,
)
def test_other_settings_are_decided_on_the_steps(options):
    short = quick(PATH, **options)
    assert "network" not in short["schedule"] and verify(short)
    assert short.verdict == certify(listed(PATH), **options).verdict
    assert [name for name in FIGURES if getattr(short, name) is not None] == []


def test_failures_are_still_decided():
    assert quick(PATH, failures=1).verdict == "refuted"
    ring = quick([*PATH, (3, 0)], failures=1, protocol="metropolis")
    assert ring and ring.rate is None and verify(ring, failures=1)


def test_a_window_is_a_figure():
    with pytest.raises(exactsym.InputError, match="leave one of them out"):
        quick(PATH, window=5)


CASES = [
    (PATH, {"protocol": "metropolis"}),
    (PATH, {"protocol": "neighbours"}),
    (PATH, {"protocol": "laplacian", "alpha": "3/4"}),
    (PATH, {"protocol": "random", "claim": "assumption"}),
    (ISLANDS, {"protocol": "cyclic"}),
]


@pytest.mark.parametrize(("edges", "options"), CASES)
def test_every_claim_is_checked_and_reported(edges, options, tmp_path):
    certificate = quick(edges, **options)
    assert "network" in certificate["schedule"]
    assert_every_claim_is_checked(certificate)
    certificate.save(tmp_path / "saved.json")
    exactsym.report(tmp_path / "saved.json", output=tmp_path / "report.md")
    assert "Follow the edges" in (tmp_path / "report.md").read_text()


@pytest.mark.parametrize(
    "changes",
    [
        {"schedule__network__ends": [0, 1, 2, 3]},
        {"schedule__network__ends": [0, 1, 1, 2, 2, -1]},
        {"schedule__network__ends": [0, 1, 1, 2, 2, 3, 3, 4]},
        {"schedule__network__ends": [0, True, 1, 2, 2, 3]},
        {"schedule__network__ends": [0, 1, 1, 2, 2, 3, 3]},
        {"schedule__network__ends": [0, 1, 1, 2, 2, 3, 3, 3]},
        {"schedule__network__ends": [0, 1, 1, 2, 2, 3, 1, 0]},
        {"schedule__network__ends": []},
        {"schedule__network__alpha": "1"},
        {"schedule__network__alpha": "0"},
        {"schedule__network__alpha": None},
        {"schedule__network__protocol": "weights"},
        {"schedule__network__protocol": "fair"},
        {"schedule__network__protocol": "fair", "schedule__order": "fair", "schedule__window": 2},
        {"schedule__network__protocol": "neighbours", "schedule__network__alpha": None},
        # The assumption depends on a lift.
        {"schedule__network__protocol": "metropolis", "schedule__network__alpha": None},
        {
            "schedule__network__protocol": "laplacian",
            "schedule__network__alpha": "3/5",
            "assumption__holds": None,
        },
        {"schedule__network__one_way": [0, 1]},
        {"schedule__network": None},
        {"schedule__steps": [{"unknown": True}]},
        {"schedule__prefix": [{"unknown": True}]},
        {"schedule__time": "continuous"},
        {"schedule__group": {"parts": [["C", 4]]}, "group__name": "C4"},
        {"schedule__action": {"kind": "regular"}, "action__kind": "regular"},
        {"schedule__claim": "uniform", "claim": "uniform"},
        {"request__failures": 1},
        {"request__verdict_only": False},
        {"action__rate": ["0.1", "0.2"]},
        {"group__order": "25"},
    ],
    ids=str,
)
def test_a_forged_network_is_rejected(changes):
    honest = quick(PATH)
    assert verify(forged(honest))
    assert not verify(forged(honest, **changes)).valid


def test_a_forged_refutation_is_rejected():
    apart, unstable = quick(ISLANDS), quick(PATH, protocol="laplacian", alpha="3/4")
    for state in ("11111", "10000", "0001"):
        assert not verify(forged(apart, witness__state=list(state))).valid
    assert not verify(forged(apart, schedule__network__ends=[0, 1, 1, 2, 3, 4, 2, 3])).valid
    for stable in ("1/4", "11/20"):
        assert not verify(forged(unstable, schedule__network__alpha=stable)).valid
    assert not verify(forged(quick(PATH, protocol="neighbours"), witness__limit=["1/4"] * 4)).valid


def test_only_a_network_may_leave_out_the_order():
    assert not verify(forged(certify(listed(PATH)), group__order=None)).valid


@pytest.mark.parametrize(
    ("edges", "options", "problem"),
    [
        ([*PATH, (0, 3)], {}, "it has 3 edges, not 4"),
        ([(0, 1), (1, 2), (1, 3)], {}, "edge 3"),
        (PATH[::-1], {}, "edge 1"),
        ([(1, 2), (2, 3), (3, 4)], {}, "points"),
        (PATH, {"alpha": "1/3"}, "alpha"),
        (PATH, {"alpha": "1"}, "step 1 differs"),
        (PATH, {"protocol": "random"}, "protocol"),
        (PATH, {"claim": "assumption"}, "claim"),
    ],
)
def test_the_gate_sees_a_change(edges, options, problem):
    assert problem in verify(quick(PATH), schedule=listed(edges), **options).reason


def test_the_gate_passes_the_same_steps():
    certificate = quick(PATH, protocol="metropolis")
    assert verify(certificate, schedule=listed([(3, 2), (0, 1), (2, 1)]))
    assert not verify(certificate, schedule=listed([(3, 2), (0, 2), (2, 1)]))
    assert verify(
        certificate, schedule=load(listed(PATH), protocol="metropolis").replace(title="Written out")
    )


def test_a_huge_network_gets_its_verdict_unasked(monkeypatch):
    monkeypatch.setattr("exactsym.analyses.decide._FIGURE_NODES", 3)
    certificate = certify(listed(PATH))
    assert certificate and certificate.rate is None and verify(certificate)
    assert any("only the verdict is within reach" in note for note in certificate.notes)


def test_the_steps_wait_until_they_are_needed():
    schedule = load(listed(PATH), protocol="metropolis")
    text = certify(schedule, verdict_only=True).to_json()
    assert isinstance(schedule, NetworkSchedule) and "_whole" not in vars(schedule)
    assert json.loads(text)["schedule"]["network"]["ends"] == [0, 1, 1, 2, 2, 3]
    assert pickle.loads(pickle.dumps(schedule)).steps == schedule.steps
