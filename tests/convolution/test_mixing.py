"""`mixing`, from Python and from the command line."""

import csv
import json
import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsym
from exactsym import InputError, LimitError, Schedule
from exactsym.engines.convolution import backends, estimate
from tests import oracle
from tests.support import EXAMPLES

VEHICLES = EXAMPLES / "vehicles.toml"


@settings(max_examples=40)
@given(st.sampled_from(sorted(oracle.GROUPS)), st.integers(0, 12), st.integers(0, 2**32))
def test_each_column_agrees_with_its_definition(name, steps, seed):
    rng, elements = random.Random(seed), oracle.elements_of(name)
    prefix, period = ([oracle.random_step(rng, elements) for _ in range(rng.randint(k, 2))] for k in (0, 1))
    table = exactsym.mixing(
        Schedule(name, map(oracle.table, period), prefix=map(oracle.table, prefix), base=0), steps
    )
    fair, least = Fraction(1, len(elements)), oracle.least_window(elements, prefix, period)
    assert (table.T, table.delta) == (least or (None, None)) and len(table.rows) == steps + 1
    for t, row in enumerate(table.rows):
        law = oracle.window(prefix, period, 0, t)
        weights = [law.get(g, 0) for g in elements]
        assert row[:5] == (
            t,
            len(law),
            sum(abs(p - fair) for p in weights) / 2,
            max(1 - p / fair for p in weights),
            sum((p - fair) ** 2 for p in weights),
        )
        lo, hi = row.relative_entropy
        assert lo - 1e-13 <= sum(p * math.log(p / fair) for p in law.values()) <= hi + 1e-13 < lo + 3e-12
        assert row.bound == (least and (1 - least[1] / fair) ** (t // least[0]))
        assert row.bound is None or row.total_variation <= row.separation <= row.bound
    assert table.mixing_time == next((r.t for r in table.rows if r.total_variation <= Fraction(1, 4)), None)


def test_the_compiled_kernel_gives_the_same_table(monkeypatch):
    plain = exactsym.mixing(EXAMPLES / "ring-gossip.toml", 90).rows
    monkeypatch.setattr(backends, "plan", lambda *given: estimate.plan(*given)._replace(compiled=True))
    for one, other in zip(plain, exactsym.mixing(EXAMPLES / "ring-gossip.toml", 90).rows, strict=True):
        assert one._replace(relative_entropy=None) == other._replace(relative_entropy=None)
        assert other.relative_entropy.lo <= one.relative_entropy.lo
        assert one.relative_entropy.hi <= other.relative_entropy.hi <= other.relative_entropy.lo + 2.1e-12


def test_without_steps_it_stops_at_the_mixing_time():
    slow = Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/100"}])
    table = exactsym.mixing(slow, epsilon="1/20")
    assert table.mixing_time == math.ceil(math.log(0.1) / math.log(0.98)) == len(table.rows) - 1
    assert table.rows == exactsym.mixing(slow, table.mixing_time).rows


def test_exactly_uniform_weights_have_no_entropy_and_reach_an_epsilon_of_zero():
    table = exactsym.mixing(Schedule("C3", [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}]), 2, epsilon=0)
    assert (table.mixing_time, table.rows[1].relative_entropy, table.rows[1].bound) == (1, (0, 0), 0)


def test_a_schedule_that_never_mixes_ends_and_says_so():
    table = exactsym.mixing(Schedule("S3", [{"uniform": ["(1 2)", "(1 3)"]}]))
    assert (table.mixing_time, table.rows[-1].bound) == (None, None)
    assert "Assumption 5.1 fails" in table.notes[-1]


def test_a_few_steps_on_a_group_whose_order_is_past_the_range_of_floats():
    ring = Schedule("S200", [{"gossip": [[k, k % 200 + 1]]} for k in range(1, 201)])
    last = exactsym.mixing(ring, 10).rows[-1]
    assert (last.support, last.total_variation) == (1024, 1 - Fraction(1024, math.factorial(200)))
    assert last.separation == last.bound == 1
    with pytest.raises(LimitError, match="steps=N"):
        exactsym.mixing(ring)


def test_random_steps_go_by_their_mean_and_say_so():
    choices = [
        {"probability": "1/3", "gossip": [[1, 2], [2, 3]]},
        {"probability": "2/3", "uniform": ["(1 3)"]},
    ]
    mean = {"(1 3)": "2/3", **dict.fromkeys(["e", "(1 2)", "(2 3)", "(1 2 3)"], "1/12")}
    table = exactsym.mixing(Schedule("S3", [{"random": choices}]), 5)
    assert table.rows == exactsym.mixing(Schedule("S3", [{"weights": mean}]), 5).rows
    assert "mean" in table.notes[0]


@pytest.mark.parametrize(
    ("settings", "options", "says"),
    [
        ({"order": "fair", "window": 2}, {}, "not fixed"),
        ({"time": "continuous"}, {}, "weights `time="),
        ({"parameters": {"a": {"min": "1/4", "max": "1/2"}}}, {}, 'parameters={"a"'),
        ({}, {"epsilon": 1}, "out of range"),
        ({}, {"epsilon": 0}, "`steps="),
        ({}, {"steps": -1}, "whole number"),
    ],
)
def test_what_has_no_table_is_refused_with_the_mend(settings, options, says):
    schedule = Schedule(
        "S2", [{"gossip": [[1, 2]], "alpha": "a"}], **{"parameters": {"a": "1/3"}, **settings}
    )
    with pytest.raises(InputError, match=says):
        exactsym.mixing(schedule, **options)


def test_csv_holds_the_figures_of_the_json(cli, tmp_path):
    rows = json.loads(cli("mixing", VEHICLES, "--steps", 4, "--json").out)["rows"]
    printed = cli("mixing", "--steps", 4, "--csv", VEHICLES).out
    for _ in range(2):
        assert cli("mixing", VEHICLES, "--steps", 4, "--csv", tmp_path / "out.csv").status == 0
    assert (tmp_path / "out.csv").read_text() == printed
    for row, line in zip(rows, csv.DictReader(printed.splitlines()), strict=True):
        assert row.pop("relative_entropy") == [line["relative_entropy_low"], line["relative_entropy_high"]]
        assert all(line[name] == str(value) for name, value in row.items())
        assert float(line["separation_decimal"]) == pytest.approx(Fraction(row["separation"]))


def test_no_output_replaces_a_schedule(cli, tmp_path):
    other = tmp_path / "other.toml"
    other.write_text(VEHICLES.read_text())
    for inputs in (VEHICLES, other):
        assert "would be lost" in cli("mixing", "--csv", other, inputs).err
    assert other.read_text() == VEHICLES.read_text()


def test_plots_are_the_same_each_time_even_past_the_range_of_floats(cli, tmp_path):
    quick = Schedule(
        "S2", [{"gossip": [[1, 2]], "alpha": Fraction(1, 2) - Fraction(1, 10**50)}], title="$x^$"
    )
    for name in ("a.svg", "b.svg"):
        exactsym.mixing(quick, 12).plot(tmp_path / name)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert cli("mixing", VEHICLES, "--steps", 0, "--plot", tmp_path / "c.PNG").status == 0
    assert (tmp_path / "c.PNG").read_bytes().startswith(b"\x89PNG")
    assert ".png or .svg" in cli("mixing", VEHICLES, "--plot", tmp_path / "d.pdf").err
