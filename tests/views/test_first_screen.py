import re
from fractions import Fraction

import pytest

import exactsym
from exactsym.cli.main import main
from exactsym.core.notes import Omission
from exactsym.views import mixing_lines, summary
from tests.support import EXAMPLES

SCHEDULES = [
    "abilene.edges",
    "biased.csv",
    "flow.toml",
    "mixing.csv",
    "modulo-bias.toml",
    "random-gossip.toml",
]
SWAPS = {"group": "S3", "step": [{"uniform": ["(1 2)", "(1 3)"]}]}


def printed(capsys, *arguments):
    main(["certify", *map(str, arguments)])
    return capsys.readouterr().out


@pytest.mark.parametrize("name", SCHEDULES)
def test_the_first_screen_is_short_and_verbose_has_the_rest(name, capsys, tmp_path):
    short = printed(capsys, EXAMPLES / name, "-o", tmp_path / "cert.json")
    assert len(short.splitlines()) <= 10
    assert not re.search(r"section 5\.2|Remark 3|(action|assumption)\.\w", short)
    assert "group " in printed(capsys, EXAMPLES / name, "--verbose")


def test_no_warning_is_left_off_the_first_screen(capsys):
    warnings = [
        f"Warning number {number}, which is long enough that it must wrap. " * 3 for number in range(12)
    ]
    schedule = exactsym.Schedule("S2", [{"gossip": [[1, 2]]}], notes=warnings, title="A pair")
    summary.show(exactsym.certify(schedule), "pair", verbose=False)
    shown = capsys.readouterr().out
    assert len(shown.splitlines()) <= 10
    assert all(f"Warning number {number}," in shown for number in range(12))


def test_an_unknown_verdict_says_why_on_the_first_screen():
    schedule = {"group": "S2", "step": [{"matrix": [["3/2", "-1/2"], ["-1/2", "3/2"]]}], "action": "regular"}
    certificate = exactsym.certify(schedule)
    assert certificate.verdict == "unknown"
    assert any("acts only on the nodes' values" in text for _, text in summary.lines(certificate, False))


def test_a_saved_omission_is_told_from_other_notes():
    omission = Omission(["action.rate", "assumption.T"], "it costs too much; far too much")
    restored = Omission.restored(str(omission))
    assert (restored.paths, restored.reason) == (omission.paths, omission.reason)
    assert type(Omission.restored("Not computed by hand.")) is str


def test_a_report_leads_with_the_claim_and_draws_the_error_at_any_size():
    opening = exactsym.report(EXAMPLES / "vehicles.toml").to_markdown().partition("\n## ")[0]
    assert opening.index("window T") < opening.index("243/4000") < opening.index("rate")
    large = exactsym.report(exactsym.topologies.ring(40)).to_html()
    assert "The error against time" in large
    assert "not drawn" not in large
    assert not re.search(r"\b(action|assumption|mixing_subgroup)\.[a-zT]", large)


def test_a_walk_that_never_mixes_has_no_mixing_time():
    table = exactsym.mixing(SWAPS, 16)
    assert table.never_mixes
    assert dict(mixing_lines.lines(table))["mixing time"].startswith("none")
    # The walk is within 1/2 of uniform after all, and a prefix may do the work.
    assert not exactsym.mixing(SWAPS, 1, epsilon=Fraction(1, 2)).never_mixes
    assert not exactsym.mixing({**SWAPS, "prefix": [{"uniform": ["e", "(1 2)"]}]}, 1).never_mixes
