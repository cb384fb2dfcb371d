"""How systems are given: flags, keys and files, floats, the gate, and the commands that refuse them."""

from fractions import Fraction as F

import numpy as np
import pytest

import exactsym
from exactsym import InputError
from tests.kinds.test_systems import LOPSIDED, PUSH, RING, momentum
from tests.naive_systems import table
from tests.support import EXAMPLES, checked

PATH = [(1, 2), (2, 3), (3, 4)]
MATCHINGS = {"matchings": [[[1, 2]], [[2, 3]]], "activation": [0.5, 0.5], "protocol": "laplacian"}
GIVEN = [
    (PUSH.astype(float), {"push_sum": True}),
    (momentum(RING, F(1, 8)).astype(float), {"registers": 2, "initial": "1,1"}),
    (LOPSIDED.astype(float), {"target": [1, 2, 1]}),
    (PATH, {"protocol": "metropolis", "loss": "1/5"}),
    (PATH, {"protocol": "push-sum", "read_as": "directed", "target": "1,0,0,0"}),
]


@pytest.mark.parametrize(
    ("source", "options", "mend"),
    [
        (table([PUSH]), {"registers": 2, "initial": "1,0"}, "no multiple of 2 registers"),
        (table([momentum(RING, F(1, 8))]), {"registers": 2}, 'initial="1,1"'),
        (table([momentum(RING, F(1, 8))]), {"registers": 2, "initial": "1"}, "one for each"),
        (table([momentum(RING, F(1, 8))]), {"initial": "1,1", "push_sum": True}, "leave one out"),
        (table([momentum(RING, F(1, 8))]), {"initial": "1,1", "loss": 0.1}, "other registers"),
        (table([PUSH]), {"push_sum": True, "loss": 0.1}, "random step"),
        (table([PUSH]), {"push_sum": True, "claim": "uniform"}, "symmetrizes"),
        (table([PUSH]), {"push_sum": True, "action": "regular"}, "this action"),
        (table([PUSH]), {"push_sum": True, "failures": 1}, "leave one out"),
        (table([PUSH], push_sum="yes"), {}, "true or false"),
        (table([RING], time="continuous"), {"loss": 0.1}, "continuous"),
        (table([LOPSIDED]), {"target": "1,2"}, "one for each"),
        (table([LOPSIDED]), {"target": "1,-2,1"}, "negative"),
        (table([LOPSIDED]), {"target": "0,0,0"}, "every weight is 0"),
        (table([LOPSIDED]), {"target": {1: 1, 2: 2}}, "no weight for node 3"),
        (table([LOPSIDED]), {"target": "absent.csv"}, "absent.csv"),
        (PATH, {"loss": 1.5}, "not a chance"),
        (PATH, {"loss": 0.1, "protocol": "fair", "window": 5}, "fair order"),
        (PATH, {"registers": 2, "initial": "1,1"}, "this is a graph"),
        (PATH, {"protocol": "push-sum", "alpha": 0.3}, "its own weights"),
        ({"group": "S3", "step": [{"gossip": [[1, 2], [2, 3]]}]}, {"loss": 0.1}, "split that step"),
        (
            {"group": "S2", "step": [{"gossip": [[1, 2]], "alpha": "1/(t+2)"}]},
            {"loss": 0.1},
            "does not go with weights that change",
        ),
        ({"network": MATCHINGS | {"activation": [0.5]}}, {}, "one for each"),
        ({"network": MATCHINGS | {"activation": -0.1}}, {}, "not a chance"),
        ({"network": MATCHINGS}, {"protocol": "metropolis"}, "laplacian"),
        ({"network": MATCHINGS}, {"loss": 0.1}, "matching of its own"),
        ({"network": {"edges": [[1, 2]], "activation": 0.5}}, {}, "go together"),
    ],
)
def test_options_that_do_not_fit_name_the_mend(source, options, mend):
    with pytest.raises(InputError, match=mend):
        exactsym.certify(source, **options)


@pytest.mark.parametrize("call", [exactsym.weights, exactsym.action, lambda s: exactsym.mixing(s, 3)])
def test_no_other_command_answers_for_the_plain_schedule(call):
    with pytest.raises(InputError, match="plain averaging"):
        call(exactsym.load(PATH, loss="1/5"))


@pytest.mark.parametrize(("source", "options"), GIVEN)
def test_the_gate_and_show_keep_the_system(source, options, tmp_path):
    certificate = checked(source, **options)
    again = exactsym.verify(certificate, schedule=source)
    assert again and again.read_with.keys() == options.keys()
    assert exactsym.verify(certificate, schedule=source, strict=True, **options)
    assert not exactsym.verify(certificate, schedule=source, strict=True)
    exactsym.show(source, output=tmp_path / "shown.toml", **options)
    assert exactsym.verify(certificate, schedule=tmp_path / "shown.toml", strict=True)
    assert certificate.schedule.system == exactsym.load(source, **options).system


def test_a_gate_that_asks_for_loss_takes_no_certificate_without():
    plain = checked(PATH, protocol="metropolis")
    assert "loss" in exactsym.verify(plain, schedule=PATH, loss=0.1).reason
    compact = checked(PATH, protocol="metropolis", verdict_only=True)
    assert not exactsym.verify(compact, schedule=PATH, loss=0.1)


@pytest.mark.parametrize(
    "text",
    [
        "1,2,1",
        "1\n2\n1\n",
        "\ufeffsize\r\n10\r\n20\r\n10\r\n",
        "node,n\n3,1\n1,1\n2,2\n",
        "[0.25, 0.5, 0.25]",
    ],
)
def test_a_target_may_be_a_file(text, tmp_path):
    (path := tmp_path / "sizes.csv").write_text(text)
    certificate = checked(table([LOPSIDED]), target=path)
    assert certificate.verdict == "certified"
    assert certificate["schedule"]["read_with"]["target"] == "1/4,1/2,1/4"


@pytest.mark.parametrize("name", ["push-sum", "momentum", "matcha", "lossy-links", "federated", "pulls"])
def test_each_starter_has_a_report(name, tmp_path):
    exactsym.report(EXAMPLES / f"{name}.toml", output=tmp_path / "report.md")
    assert "State the claim" in (tmp_path / "report.md").read_text()


def irregular(rng, size):
    return (np.roll(np.eye(size), 1, 0) + np.eye(size) + (rng.random((size, size)) < 0.2)) * (
        0.2 + rng.random((size, size))
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_floats_are_rounded_to_the_sums_that_the_system_needs(dtype):
    rng, size = np.random.default_rng(0), 6
    links = irregular(rng, size)
    even = (links + links.T) / 20
    even += np.diag(1 - even.sum(1))
    sizes = np.arange(1.0, size + 1)
    weighted = (even - np.eye(size)) / sizes[:, None] + np.eye(size)
    beta = 2**0.5 / 10
    stacked = np.block([[(1 + beta) * even, -beta * np.eye(size)], [np.eye(size), 0 * even]])
    for matrix, options in (
        (links / links.sum(0), {"push_sum": True}),
        (weighted, {"target": sizes / sizes.sum()}),
        (weighted, {"target": sizes, "loss": 0.1}),
        (even, {"loss": 0.1}),
        (stacked, {"initial": [1, 1]}),
    ):
        certificate = checked(matrix.astype(dtype), **options)
        assert certificate.verdict == "certified", options
        assert certificate.rounding is None or certificate.rounding.largest_change < 1e-6
        assert checked(exactsym.load(matrix.astype(dtype)), **options).verdict == "certified"
    assert "times it" in checked(stacked.astype(dtype), initial=[1, 0]).witness["text"]


def test_a_leak_that_is_as_large_as_the_links_is_not_rounded_away():
    leaky = [["0.9999985", "0.000001"], ["0.000001", "0.999999"]]
    certificate = checked(leaky, push_sum=True, read_as="matrix")
    assert (certificate.verdict, certificate.rounding) == ("refuted", None)
    assert any("precision" in note for note in certificate.notes)
    assert checked(leaky, push_sum=True, read_as="matrix", precision="1e-6").verdict == "certified"


def test_rounding_may_not_put_a_wild_mode_out_of_reach():
    # The second register grows by itself, and only an entry that looks like dust feeds it.
    rows = [
        ["0.75", "0.25", "1", "0"],
        ["0.25", "0.75", "0", "1"],
        ["1e-7", "0", "3", "0"],
        ["0", "0", "0", "3"],
    ]
    assert checked(rows, initial="1,0").verdict == "refuted"
    assert checked(rows, initial="1,0", precision="1e-6").verdict == "certified"
