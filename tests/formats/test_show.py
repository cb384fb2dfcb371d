import networkx as nx
import numpy as np
import pytest

import exactsym
from tests.support import EXAMPLES

NAMED = ',a "1",b\\c\na "1",0.3333333,0.6666666\nb\\c,0.6666666,0.3333333\n'
SCHEDULES = [path for path in sorted(EXAMPLES.glob("*.toml")) if "[sequence]" not in path.read_text()]


def form(schedule):
    return {
        key: value for key, value in schedule.normal_form().items() if key not in ("read_with", "rounding")
    }


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ([("Köln", "New\nYork"), ("New\nYork", "\x1b[0m")], {"alpha": "1/3"}),
        (nx.empty_graph(3), {}),
        (nx.path_graph(4), {"protocol": "fair", "window": 5}),
        (nx.path_graph(4), {"protocol": "random", "parameters": {"alpha": {"min": "1/4", "max": "1/2"}}}),
        (nx.DiGraph([(1, 2), (2, 3), (3, 2), (3, 1)]), {"protocol": "neighbours", "transpose": True}),
        ([[("a", "b")], [], [("b", "c"), ("a", "d")]], {"alpha": "1/3"}),
        (np.array([1 - np.eye(3), np.eye(3)]), {"protocol": "metropolis"}),
        (np.full((3, 3), 1 / 3, "f4"), {"claim": "assumption"}),
        ((np.eye(20) + np.roll(np.eye(20), 1, 0)) / 2, {}),
        ({"step": [{"random": [{"matrix": [[1 / 3, 2 / 3]] * 2}, {"gossip": [[1, 2]]}]}]}, {}),
        (exactsym.topologies.butterfly(4), {}),
        *((path, {}) for path in SCHEDULES if "drift" not in path.read_text()),
    ],
)
def test_the_file_that_is_shown_is_the_same_schedule(saved, source, options):
    shown = exactsym.show(source, **options)
    assert form(exactsym.load(saved("shown.toml", shown.text))) == form(exactsym.load(source, **options))
    assert "\x1b" not in shown.text


def test_the_command(cli, saved, tmp_path):
    path = saved("w.csv", NAMED)
    text = cli("show", path).out
    assert text.startswith("# Read as text") and '["1/3", "2/3"]' in text
    assert cli("show", path, "-o", tmp_path / "w.toml").status == 0
    assert exactsym.certify(tmp_path / "w.toml")["action"] == exactsym.certify(path)["action"]
    assert cli("show", path, "-o", path).status == 2
