"""Exported files, checked by coqc. Most use the compiled library in place of their own copy."""

import json
import re
from itertools import pairwise

import networkx as nx
import pytest

import exactsym
from exactsym import Schedule
from exactsym.checker.theorems import THEOREMS
from exactsym.results.sealed import with_digest
from tests.coq import CLOSED, MODULES, compiled_library, coqc, declared
from tests.support import ROOT

IMPORTS = "From Exactsym Require Import CheckWindow CheckGossip CheckClasses CheckMatrices.\n"
EXAMPLES = ROOT / "examples"


def gossip(*pairs, **options):
    return {"gossip": list(pairs), **options}


# Two classes that change places in every period, after a prefix that joins them unevenly.
TURNING = [{"weights": {"(1 3)(2 4)": "1/2", "(1 4)(2 3)": "1/2"}}]
CASES = {
    "vehicles": (EXAMPLES / "vehicles.toml", {}),
    "factored": (
        Schedule(
            "S5",
            [gossip([1, 2], [2, 3], alpha="1/3"), {"weights": {"(3 4 5)": "2/7", "(1 4)": "5/7"}}],
            prefix=[{"weights": {"(1 2 3)": 1}}],
        ),
        {},
    ),
    "window": (Schedule("C4", [{"weights": {"e": "1/3", "(1 2 3 4)": "2/3"}}]), {"window": 5}),
    "product": (Schedule("C2 x S3", [gossip([1, 2]), gossip([3, 4], [4, 5])]), {}),
    "ring": (nx.cycle_graph(100), {}),
    "path": (nx.path_graph(7), {}),
    "metropolis": (EXAMPLES / "abilene.edges", {"protocol": "metropolis"}),
    "compact": (nx.Graph([(1, 2), (3, 4)]), {"verdict_only": True}),
    "islands": (EXAMPLES / "islands.toml", {}),
    "turning": (Schedule("S4", TURNING, prefix=[gossip([1, 3], alpha="1/3")], claim="symmetrizes"), {}),
    "saved": (Schedule("S4", [gossip([1, 2], [3, 4])], prefix=[gossip([1, 3], [2, 4])]), {}),
    "hexagon": (Schedule("D6", [{"weights": {"(1 2 3 4 5 6)": 1}}], claim="symmetrizes"), {}),
}


def tail(name):
    """The schedule and its theorem."""
    source, options = CASES[name]
    text = exactsym.export(exactsym.certify(source, **options))
    return text[text.index("(* The schedule") :]


@pytest.fixture
def check(tmp_path, tmp_path_factory):
    def run(text):
        (tmp_path / "Proof.v").write_text(IMPORTS + text)
        return coqc(tmp_path / "Proof.v", compiled_library(tmp_path_factory))

    return run


def test_a_file_stands_alone_whatever_its_names_hold(tmp_path, cli):
    names = ['*) Axiom no : False. (* "', "a\\\n(*", "Zürich\u202e\x00"]
    schedule = exactsym.load(list(pairwise(names)), protocol="metropolis")
    exactsym.certify(schedule.replace(title='*) "Admitted.')).save(tmp_path / "c.json")
    assert cli("export", tmp_path / "c.json", "-o", tmp_path / "Proof.v").status == 0
    text = (tmp_path / "Proof.v").read_text()
    assert text.endswith("Print Assumptions certificate.\n") and "Zürich" in text
    assert text.index("Definition assumption") < text.index("Definition schedule") < text.index("\nLemma")
    # The other checks go in too, so that a name which two modules share is found.
    others = MODULES["CheckGossip"] + MODULES["CheckClasses"]
    (tmp_path / "Proof.v").write_text(text.replace("(* The schedule", others + "(* The schedule"))
    run = coqc(tmp_path / "Proof.v")
    assert (run.returncode, run.stdout.strip(), run.stderr) == (0, CLOSED, "")


def test_each_kind_checks(check):
    modules = [f"Module {name}.\n{tail(name)}End {name}.\n" for name in CASES]
    together = ", ".join(f"{name}.certificate" for name in CASES)
    text = "".join(modules).replace("Print Assumptions certificate.", "")
    run = check(f"{text}Definition together := ({together}).\nPrint Assumptions together.\n")
    assert (run.returncode, run.stdout.strip()) == (0, CLOSED), run.stderr


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("vehicles", "243 # 4000", "244 # 4000"),
        ("vehicles", "243 # 4000", "242 # 4000"),
        ("vehicles", "no_shorter_window G s 3%", "no_shorter_window G s 4%"),
        ("vehicles", "1 # 10", "1 # 9"),
        ("factored", "[:: 2; 3; 4]", "[:: 2; 4; 3]"),
        ("window", "([::], 1 # 3)", "([:: [:: 0; 1]], 1 # 3)"),
        ("ring", "G s 495000%", "G s 494999%"),
        ("ring", "^+ 495000%", "^+ 494999%"),
        ("ring", "value (1 # 2)", "value (2 # 3)"),
        ("path", "[:: [:: 2; 3]]", "[:: [:: 2; 1]]"),
        ("metropolis", "[:: [:: (0, ", "[:: [:: (3, "),
        ("islands", "[:: [:: 1; 2]]", "[:: [:: 1; 3]]"),
        (
            "turning",
            "([::], 2 # 3); ([:: [:: 0; 2]], 1 # 3)]",
            "([::], 1 # 2); ([:: [:: 0; 2]; [:: 1; 3]], 1 # 2)]",
        ),
    ],
)
def test_a_changed_figure_or_schedule_fails_its_check(check, name, old, new):
    text = tail(name)
    assert text.count(old) == 1
    run = check(text.replace(old, new))
    assert run.returncode == 1 and "No applicable tactic" in run.stderr


def test_the_theorem_claims_only_what_it_covers(cli, tmp_path):
    def covered(name):
        source, options = CASES[name]
        exactsym.certify(source, **options).save(tmp_path / "c.json")
        printed = json.loads(cli("export", tmp_path / "c.json", "--json").out)
        header = " ".join(printed["text"].partition("*)")[0].split())
        assert f"covers: {', '.join(printed['proves'])}." in header
        assert f"not cover: {', '.join(printed['leaves_out'])}." in header
        return {field.partition(".")[2] for field in printed["proves"][1:]}

    assert covered("vehicles") == {"holds", "T", "delta", "symmetrizes"}
    assert covered("window") == {"holds", "delta", "symmetrizes"}
    assert covered("metropolis") == {"holds", "bound", "symmetrizes"}
    assert covered("path") == covered("islands") == {"holds", "symmetrizes"}
    assert covered("saved") == {"holds"}


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("certify vehicles.toml --set alpha=1/2", "not by classes"),
        ("certify vehicles.toml --set alpha=1/2 --claim symmetrizes", "without Assumption 5.1"),
        ("certify vehicles.toml --claim uniform", "its claim is uniform"),
        ("certify abilene.edges --failures 1", "link failures"),
        ("certify random-gossip.toml", "of the kind random"),
        ("certify biased.csv", "of the kind matrix"),
        ("certify twirl.toml --claim assumption", "gates or matrices"),
        ("certify islands.toml --action regular", "not by classes"),
        ("certify abilene.edges --protocol push-sum", "its schedule"),
        ("certify mixing.csv --target 1,2,1,1,1", "its schedule"),
        ("decouple xy4.toml", "not made by certify"),
    ],
)
def test_any_other_certificate_exits_3(cli, tmp_path, command, reason):
    verb, name, *flags = command.split()
    cli(verb, EXAMPLES / name, *flags, "-o", tmp_path / "c.json")
    run = cli("export", tmp_path / "c.json", "-o", tmp_path / "Proof.v")
    assert run.status == 3 and reason in run.err and "export covers" in run.err
    assert not (tmp_path / "Proof.v").exists()


def test_what_is_too_large_or_not_gossip_is_refused():
    turning = Schedule("S7", [{"weights": {"(1 2)": "1/2", "(1 2 3 4 5 6 7)": "1/3", "e": "1/6"}}])
    with pytest.raises(exactsym.LimitError, match="too much for Coq, and it is not connected gossip"):
        exactsym.export(exactsym.certify(turning))
    with pytest.raises(exactsym.LimitError, match="bits in a denominator"):
        exactsym.export(exactsym.certify(Schedule("S2", [gossip([1, 2], alpha=f"1/{3**3000}")])))
    with pytest.raises(exactsym.LimitError, match="1,001 nodes"):
        exactsym.export(exactsym.certify(Schedule("S1001", [gossip([1, 2])])))


def test_bad_input_exits_2(cli, tmp_path):
    data = exactsym.certify(EXAMPLES / "vehicles.toml").to_dict()
    (tmp_path / "c.json").write_text(json.dumps(data))
    for name in ("my-proof.v", "Proof.txt", "1.v"):
        run = cli("export", tmp_path / "c.json", "-o", tmp_path / name)
        assert run.status == 2 and "such as Proof.v" in run.err
    del data["proof"]["digest"]
    data["assumption"]["delta"] = "1/16"
    (tmp_path / "c.json").write_text(json.dumps(with_digest(data)))
    for path in (tmp_path / "c.json", EXAMPLES / "vehicles.toml"):
        run = cli("export", path)
        assert (run.status, run.out) == (2, "") and f"{path}: not a valid certificate" in run.err


def test_every_theorem_has_an_instance_and_is_held_closed():
    claimed = (ROOT / "proofs" / "test_coq.py").read_text()
    for name in declared("Theorem"):
        assert re.search(rf"\b{name}\b", re.sub(r"\(\*.*?\*\)", "", MODULES["Instances"])), name
        assert name.endswith("_sound") or f'"{name}"' in claimed, name


def test_verify_names_only_theorems_that_exist():
    for theorem in THEOREMS.values():
        file, _, name = theorem.source.partition("#")
        text = (ROOT / file).read_text()
        if theorem.proven_in == "Coq":
            assert f"\nTheorem {name} " in text or f"\nTheorem {name}\n" in text
        elif name:
            assert name in [
                re.sub(r"[^\w-]", "", title.lower().replace(" ", "-"))
                for title in re.findall("^#+ (.*)", text, re.M)
            ]


@pytest.mark.parametrize(
    ("name", "options", "in_coq", "on_paper"),
    [
        ("vehicles.toml", {}, "mixing corollary", "order"),
        ("vehicles.toml", {"parameters": {"alpha": "1/2"}}, "mixing", "order"),
        ("islands.toml", {}, "consensus", "classes"),
        ("vehicles.toml", {"claim": "symmetrizes", "action": "regular"}, "mixing corollary", "order actions"),
        ("vehicles.toml", {"claim": "uniform"}, "", "uniform order"),
        ("abilene.edges", {"failures": 1}, "consensus", "classes failures"),
        ("random-gossip.toml", {"claim": "assumption"}, "", "families order"),
        ("flow.toml", {"claim": "assumption"}, "", "continuous order"),
        ("biased.csv", {}, "", "matrix"),
    ],
)
def test_a_verdict_rests_on_what_it_used(name, options, in_coq, on_paper):
    result = exactsym.verify(exactsym.certify(EXAMPLES / name, **options))
    for place, keys in (("Coq", in_coq), ("paper", on_paper)):
        found = {theorem for theorem in result.rests_on if theorem.proven_in == place}
        assert found == {THEOREMS[key] for key in keys.split()}


def test_verify_and_reports_show_what_is_trusted(cli, tmp_path):
    exactsym.certify(EXAMPLES / "vehicles.toml").save(tmp_path / "c.json")
    first = json.loads(cli("verify", tmp_path / "c.json", "--json").out)["rests_on"][0]
    source = "proofs/coq/Mixing.v#mixing_theorem"
    assert first == {"theorem": "the mixing subgroup theorem", "proven_in": "Coq", "source": source}
    exactsym.report(tmp_path / "c.json", output=tmp_path / "r.md")
    for text in (cli("verify", tmp_path / "c.json").out, (tmp_path / "r.md").read_text()):
        assert "the mixing subgroup theorem, proven in Coq" in text and "proven on paper" in text
