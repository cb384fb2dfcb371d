import math
from fractions import Fraction

import numpy as np
import pytest

import exactsym
from exactsym.checker.audit import Allowance
from exactsym.checker.flows.exponentials import exponential, log_between
from exactsym.exact.enclosures import Enclosure
from tests import oracle
from tests.flows import Flow
from tests.support import assert_every_claim_is_checked, changed, checked, resealed

STAR = {"group": "S3", "time": "continuous", "step": [{"uniform": ["(1 2)", "(1 3)"]}]}
SWITCHING = {**STAR, "gain": 2, "step": [{"gossip": [[1, 2]], "duration": "1/2"}, {"uniform": ["(1 2 3)"]}]}


def flow(*steps, group="S3", **rest):
    return {"group": group, "time": "continuous", "step": list(steps), **rest}


def assert_rate(ends, expected, slack=1e-12):
    rate = Enclosure.from_json(ends)
    assert rate.lo - slack <= expected <= rate.hi + slack and rate.hi - rate.lo <= 1e-9


@pytest.mark.parametrize("seed", range(18))
def test_verdicts_and_rates_are_those_of_the_matrix_exponential(seed):
    case = Flow(seed)
    certificate = checked(case.table)
    generated = oracle.closure([g for step, _ in case.period for g in step])
    assert certificate.mixing_order == len(generated)
    for section, answer, matrix in (
        ("assumption", "holds", case.lifted),
        ("action", "symmetrizes", case.on_points),
    ):
        assert certificate[section][answer] == (case.rate(matrix) < 1 - 1e-9)
        assert_rate(certificate[section]["rate"], case.rate(matrix), 1e-5)
    for (step, _), laplacian in zip(case.period, certificate["laplacian"], strict=True):
        stated = np.array([list(map(Fraction, row)) for row in laplacian["matrix"]])
        assert (stated + np.array(oracle.matrix(step)) == np.eye(len(stated))).all()
    if certificate.symmetrizes:
        steps = (oracle.step_at(case.prefix, case.period, k) for k in range(certificate.steps_to_tolerance))
        late = case.between(case.on_points, 0, sum(duration for _, duration in steps))
        assert np.linalg.norm(late - case.average(case.on_points), 2) <= 1e-6


def test_parity_traps_nothing():
    assert exactsym.certify({**STAR, "time": "discrete"}).verdict == "refuted"
    certificate = checked(STAR)
    assert certificate.verdict == "certified"
    assert_rate(certificate["action"]["rate"], math.exp(-1 / 2))
    assert certificate["laplacian"][0]["lift"] == [["e", "1"], ["(1 2)", "-1/2"], ["(1 3)", "-1/2"]]


def test_the_pairs_of_one_step_move_together():
    together = flow({"gossip": [[1, 2], [2, 3]], "alpha": 1})
    assert (checked(together).mixing_order, checked(together).symmetrizes) == (3, True)
    assert checked(flow({"gossip": [[1, 2], [2, 3]]})).mixing_order == 6


def test_a_prefix_that_averages_at_once_in_discrete_time_does_not_help():
    table = flow({"uniform": ["e"]}, group="S2", prefix=[{"gossip": [[1, 2]]}], claim="symmetrizes")
    assert exactsym.certify({**table, "time": "discrete"}).verdict == "certified"
    assert checked(table).verdict == "refuted"


@pytest.mark.parametrize(("gain", "duration"), [("1/1000000", 1), (1, "1/1000000"), (1, 10**6), (1000, 1)])
def test_extreme_times(gain, duration):
    steps = ({"gossip": [pair], "duration": duration} for pair in ([1, 2], [2, 3]))
    certificate, jumps = checked(flow(*steps, gain=gain)), Fraction(gain) * Fraction(duration)
    # Fast switching follows the mean Laplacian; slow switching averages each pair fully.
    expected = math.exp(-Fraction(gain) / 4) if jumps < 1 else 0.25 ** (1 / (2 * duration))
    assert_rate(certificate["action"]["rate"], expected, 1e-9)


def test_a_period_that_nearly_averages_needs_more_bits():
    steps = ({"uniform": [g], "duration": 200} for g in ("(1 2)", "(3 4)"))
    certificate = checked(flow(*steps, group="C2 x C2"))
    assert_rate(certificate["action"]["rate"], math.exp(-1))
    assert certificate["proof"]["action_rate"]["bits"] > 500


def test_a_defective_generator():
    rows = [["1/2", "1/6", "1/3"], ["1/2", "1/6", "1/3"], [0, "2/3", "1/3"]]
    assert_rate(checked(flow({"matrix": rows}))["action"]["rate"], math.exp(-1))


def test_an_action_that_fixes_everything():
    assert checked(flow({"uniform": ["e"]}, group="S1")).rate == (0, 0)


@pytest.mark.parametrize(
    ("table", "verdict"),
    [
        (flow({"random": [{"uniform": ["(1 2)"]}, {"uniform": ["(2 3)"]}]}), "certified"),
        (flow({"uniform": ["(1 2)"]}, {"uniform": ["(2 3)"]}, order="fair", window=5), "certified"),
        (flow({"gossip": [[1, 2], [2, 3]]}, {"unknown": True}), "certified"),
        (flow({"gossip": [[1, 2]]}, {"unknown": True}), "refuted"),
    ],
)
def test_steps_that_vary(table, verdict):
    certificate = checked(table)
    assert (certificate.verdict, certificate.rate) == (verdict, None)
    assert_every_claim_is_checked(certificate)


@pytest.mark.parametrize(
    ("second", "least", "verdict"), [("a", "1/4", "certified"), ("a", 0, "refuted"), ("1 - a", 0, "unknown")]
)
def test_intervals(second, least, verdict):
    steps = {"gossip": [[1, 2]], "alpha": "a"}, {"gossip": [[2, 3]], "alpha": second}
    certificate = checked(flow(*steps, parameters={"a": {"min": least, "max": 1}}))
    assert certificate.verdict == verdict
    assert_every_claim_is_checked(certificate)
    if verdict == "refuted":
        assert "a = 0" in certificate.witness["text"]
        assert not exactsym.verify(resealed(changed(certificate.to_dict(), "proof.worst", {"a": "1"})))


@pytest.mark.parametrize(
    ("group", "action", "elements", "gap"),
    [
        ("S3", "regular", ["(1 2)", "(1 3)"], 1 / 2),
        ("C4", "fourier", ["(1 2 3 4)"], 1),
        ("S3", {"kind": "distribution", "outcomes": 2}, ["(1 2)", "(1 2 3)"], 1),
        ("S2", {"kind": "quantum", "levels": 2}, ["(1 2)"], 2),
        ("C4", {"kind": "matrices", "images": {"(1 2 3 4)": [["i"]]}}, ["(1 2 3 4)"], 1),
        ("Pauli1", "conjugation", ["X0", "Z0"], 1),
        ("C3", {"kind": "matrices", "images": {"(1 2 3)": [[0, -1], [1, -1]]}}, ["(1 2 3)"], 3 / 2),
    ],
)
def test_other_actions(group, action, elements, gap):
    certificate = checked(flow({"uniform": elements}, group=group, action=action))
    assert_rate(certificate["action"]["rate"], math.exp(-gap))


@pytest.mark.parametrize(
    "table", [STAR, SWITCHING, flow({"gossip": [[1, 2]]}), flow({"gossip": [[1, 2]]}, claim="symmetrizes")]
)
def test_every_claim_is_checked(table):
    assert_every_claim_is_checked(checked(table))


def test_a_galois_conjugate_bounds_the_rate_only_from_above():
    action = {"kind": "matrices", "images": {"(1 2 3 4 5)": [["zeta(5)*zeta(5)"]]}}
    certificate = checked(flow({"uniform": ["(1 2 3 4 5)"]}, group="C5", action=action))
    assert certificate.rate.lo <= math.exp(math.cos(4 * math.pi / 5) - 1) <= certificate.rate.hi < 1
    assert not exactsym.verify(resealed(changed(certificate.to_dict(), ("action", "rate", 0), "0.5")))


@pytest.mark.parametrize(
    ("table", "path", "value"),
    [
        (STAR, "schedule.gain", "2"),
        (SWITCHING, "schedule.gain", "1"),
        (SWITCHING, ("schedule", "steps", 0, "duration"), "1/3"),
        (SWITCHING, "schedule.order", "fair"),
        (SWITCHING, "proof.action_rate.periods", "1"),
        (SWITCHING, "proof.action_rate.squarings", 3),
        (SWITCHING, "proof.action_rate", {"method": "fixed"}),
        (SWITCHING, ("laplacian", 1, "lift", 1, 0), "(1 3 2)"),
        (SWITCHING, ("laplacian", 1, "matrix", 0), ["1", "0", "-1"]),
    ],
)
def test_forgeries_are_rejected(table, path, value):
    assert not exactsym.verify(resealed(changed(exactsym.certify(table).to_dict(), path, value))).valid


def test_the_symmetric_proof_does_not_serve_for_switching():
    first = exactsym.certify(STAR).to_dict()
    other = exactsym.certify({**STAR, "step": [*STAR["step"], {"uniform": ["e"]}]}).to_dict()
    forged = changed(
        changed(other, "action", first["action"]), "proof.action_rate", first["proof"]["action_rate"]
    )
    assert "not all the same" in exactsym.verify(resealed(forged)).reason


def test_the_checkers_series_hold_arbs_values():
    from flint import arb, arb_mat, ctx, fmpq

    with ctx.workprec(600):
        for top, bottom, exponent in (
            (1, 1, 0),
            (1, 3, 0),
            (10**40, 7, -(10**20)),
            (999, 1000, 5),
            (511, 256, 0),
        ):
            low, high = log_between(Fraction(top, bottom), exponent)
            true = Enclosure.of_ball(arb(fmpq(top, bottom)).log() + exponent * arb(2).log())
            assert low <= true.lo and true.hi <= high < low + Fraction(1, 10**60)
        rows = [[-300, 299, 1], [0, -7, 7], [3, 0, -3]]
        ball = exponential([list(map(Fraction, row)) for row in rows], 80, Allowance(10**9))
        errors = arb_mat(rows).exp() * arb(2) ** -ball.exponent - arb_mat(ball.rows)
        assert all(abs(error) < ball.error < 2 ** (-ball.exponent - 60) for error in errors.entries())
