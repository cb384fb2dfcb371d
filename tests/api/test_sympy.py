"""sympy's objects going in, and coming back."""

import copy
import operator
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Identity, Interval, Matrix, PermutationMatrix, Rational, Symbol, cos, pi, sqrt
from sympy.combinatorics import (
    AbelianGroup,
    AlternatingGroup,
    CyclicGroup,
    DihedralGroup,
    Permutation,
    PermutationGroup,
    SymmetricGroup,
)

import exactsym
from exactsym import Enclosure, InputError, Schedule, action, certify, sweep, verify, weights
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.entries import looking_real, number_text, number_to_python, read_number
from exactsym.testing import assert_conserved

S3 = SymmetricGroup(3)
E, LEFT, RIGHT = S3.identity, Permutation(2)(0, 1), Permutation(2)(1, 2)
HALF, ALPHA, X = Rational(1, 2), Symbol("alpha", positive=True), sympy.symbols("x:3")
PATH = Schedule(S3, [{E: 1 - ALPHA, LEFT: ALPHA}, {E: 1 - ALPHA, RIGHT: ALPHA}])
THIRD = PATH.subs(ALPHA, Rational(1, 3))


@pytest.mark.parametrize("a", [ALPHA, Symbol(r"\beta_{1}"), sympy.Dummy("a"), sympy.IndexedBase("w")[0]])
def test_the_users_own_symbol_comes_back(a):
    pair = Schedule(S3, [{E: 1 - a**2, LEFT: a**2}])
    assert pair.free_symbols == {a}
    assert weights(pair, 0, 2)[LEFT] == 2 * a**2 - 2 * a**4
    assert weights(pair.subs(a, HALF), 0, 2)[LEFT] == Fraction(3, 8)


def test_a_symbol_names_the_parameter_of_a_table_or_a_matrix():
    plain = {"group": "S2", "step": [{"gossip": [[1, 2]]}]}
    named = {"group": "S2", "parameters": {"alpha": 0.5}, "step": [{"gossip": [[1, 2]], "alpha": "alpha"}]}
    for source in (plain, named, Matrix([[1 - ALPHA, ALPHA], [ALPHA, 1 - ALPHA]])):
        swept = sweep(source, ALPHA)
        assert weights(source, symbolic=ALPHA)["(1 2)"] == swept.q["(1 2)"] == swept.symbol == ALPHA
        assert swept.rate.to_sympy().subs(ALPHA, Rational(7, 8)) == Rational(3, 4)


def test_two_symbols_of_one_name_are_refused():
    with pytest.raises(InputError, match="two different symbols"):
        Schedule(S3, [{E: 1 - ALPHA, LEFT: Symbol("alpha")}])


def test_a_symbol_named_i_is_not_the_imaginary_unit():
    with pytest.raises(InputError, match="is a symbol"):
        read_number(Symbol("i"))


def test_only_a_closed_interval_goes_in():
    closed = PATH.with_parameters({ALPHA: Interval(0.25, HALF)})
    assert closed == PATH.with_parameters(alpha={"min": "1/4", "max": "1/2"})
    for other in (Interval.open(0, 1), Interval(0, sympy.oo), sympy.FiniteSet(0, 1)):
        with pytest.raises(InputError, match="not a closed interval"):
            PATH.subs(ALPHA, other)


def test_steps_in_sympys_forms():
    first, second, turn = PermutationMatrix(LEFT), PermutationMatrix(RIGHT), LEFT * RIGHT
    forms = [
        {E, turn},
        sympy.Dict({E: HALF, turn: HALF}),
        {PermutationMatrix(turn): HALF, E: HALF},
        (Identity(3) + first * second) / 2,
    ]
    assert all(Schedule(S3, [form]) == Schedule(S3, [{E: HALF, turn: HALF}]) for form in forms)
    assert Matrix(action(Schedule(S3, [turn], state=X)).state_at(1)) == (
        first * second
    ).as_explicit() * Matrix(X)
    assert certify(Schedule([LEFT, RIGHT], [S3])).delta == Fraction(1, 6)


def test_a_symbolic_state_follows_the_matrices():
    def matrix(g):
        return (1 - ALPHA) * sympy.eye(3) + ALPHA * PermutationMatrix(g).as_explicit()

    state = Matrix([X[0] ** 2, sqrt(2) * X[1] + 1, 3])
    expected = (matrix(LEFT) * matrix(RIGHT) * matrix(LEFT) * state).expand()
    assert Matrix(action(PATH).state_at(3, state)) == expected
    analysis = action(THIRD.replace(state=state))
    assert Matrix(analysis.state_at(3)) == expected.subs(ALPHA, Rational(1, 3))
    assert analysis.limit == analysis.project() == [sum(state) / 3] * 3
    assert action(Schedule(S3, [LEFT], state=X)).limit is None
    assert action(Schedule(S3, [LEFT], state=[X[0], X[0], 1])).limit == [X[0], X[0], 1]
    with pytest.raises(InputError, match="give numbers"):
        THIRD.replace(state=X, action="orbit")


def test_a_conserved_quantity_may_be_an_expression():
    schedule = THIRD.replace(state=X)
    assert_conserved(schedule, sum(X))
    with pytest.raises(AssertionError):
        assert_conserved(schedule, X[0] + X[1])
    with pytest.raises(InputError, match="not linear"):
        assert_conserved(schedule, sum(X) ** 2)


@pytest.mark.parametrize(
    ("group", "name"),
    [
        (SymmetricGroup(2), "S2"),
        (SymmetricGroup(60), "S60"),
        (AlternatingGroup(4), "A4"),
        (AlternatingGroup(5), "A5"),
        (CyclicGroup(2), "C2"),
        (DihedralGroup(5), "D5"),
        (DihedralGroup(2), "generated on 4 points"),
        (AbelianGroup(2, 3), "C2 x C3"),
        (PermutationGroup(AbelianGroup(2, 3).generators[::-1]), "generated on 5 points"),
    ],
)
def test_named_groups_keep_their_names(group, name):
    read = Schedule(group, [group.identity]).group
    assert (read.name, read.order) == (name, group.order())
    assert set(read.to_sympy().generators) == set(group.generators)


def test_a_certificate_that_lists_a_named_groups_generators_is_still_about_it():
    steps = [{E: HALF, LEFT: HALF}]
    listed = Schedule({"degree": 3, "generators": S3.generators}, steps, base=0)
    smaller = Schedule({"degree": 3, "generators": [LEFT]}, steps, base=0)
    assert verify(certify(listed), schedule=Schedule(S3, steps))
    assert not verify(certify(smaller), schedule=Schedule(S3, steps))


@pytest.mark.parametrize(
    ("steps", "settings", "order"),
    [
        ([{LEFT, RIGHT}], {}, 3),
        ([{E, LEFT}], {"time": "continuous"}, 2),
        ([{LEFT: ALPHA, RIGHT: 1 - ALPHA}], {"parameters": {ALPHA: Interval(0.25, 0.5)}}, 3),
        ([{"random": [LEFT, RIGHT]}], {}, 1),
        ([{E, LEFT}, {E: 1 - 1 / (exactsym.t + 2), RIGHT: 1 / (exactsym.t + 2)}], {}, 2),
    ],
)
def test_the_mixing_subgroup_and_an_element_outside_it(steps, settings, order):
    found = exactsym.Certificate.from_json(certify(Schedule(S3, steps, **settings)).to_json())
    assert found.group == S3 and found.mixing_subgroup.order() == order
    assert found.witness.element in S3 and found.witness.element not in found.mixing_subgroup
    assert found.witness == found["witness"]


def test_reading_a_permutation_never_prints_it(monkeypatch):
    monkeypatch.setattr(Permutation, "__repr__", lambda _: pytest.fail("printing is slow"))
    assert weights(Schedule(S3, [{E: HALF, LEFT: HALF}, {"uniform": [RIGHT]}]))[RIGHT] == HALF


def test_an_element_without_weight_gives_0():
    for q in (weights(THIRD, 0, 1), weights(PATH, 0, 1)):
        assert q[RIGHT] == 0 and RIGHT not in q and q.get(RIGHT) is None and len(q) == 2
        with pytest.raises(KeyError):
            q[Permutation(0, 3)]


def test_weights_multiply_as_the_steps_do():
    for schedule in (THIRD, PATH):
        first, second = weights(schedule, 0, 1), weights(schedule, 1, 1)
        assert second * first == weights(schedule, 0, 2) != first * second
        assert (second * first) ** 3 == weights(schedule, 0, 6)
    b = Symbol("a")
    other = weights(Schedule(S3, [{E: 1 / (1 + b), RIGHT: b / (1 + b)}]))
    mixed = weights(PATH, 0, 1) * other * weights(THIRD, 0, 0)
    assert sympy.cancel(mixed[LEFT * RIGHT] - ALPHA * b / (1 + b)) == 0
    flow = Schedule(S3, [{LEFT, RIGHT}], time="continuous")
    square, whole = weights(flow, time=1) ** 2, weights(flow, time=2)
    assert all(square[g].lo <= whole[g].hi and whole[g].lo <= square[g].hi for g in S3.elements)
    with pytest.raises(InputError, match="different groups"):
        first * weights(Schedule(CyclicGroup(3), [E]))


@pytest.mark.parametrize("number", [cos(2 * pi / 5), cos(2 * pi / 7), 1 - 3 * cos(pi / 9), -sqrt(12) / 5])
def test_a_real_number_comes_back_as_it_went_in(number):
    assert number_to_python(read_number(number)) == number


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.integers(3, 30),
    st.dictionaries(st.integers(0, 29), st.fractions(-3, 3, max_denominator=3), max_size=3),
)
def test_real_forms_keep_the_value(order, powers):
    half = Cyclotomic.from_powers(order, powers)
    value = half + half.conjugate()
    shown, text = sympy.sympify(number_to_python(value)), looking_real(number_text(value))
    assert not shown.has(sympy.I) and "zeta" not in text
    assert float(shown) == pytest.approx(float(value.real_enclosure())) == float(sympy.sympify(text))


def test_a_report_shows_real_numbers_as_real():
    c, s = cos(2 * pi / 5), sympy.sin(2 * pi / 5)
    turn = CyclicGroup(5).generators[0]
    schedule = Schedule(CyclicGroup(5), [turn], action={turn: Matrix([[c, -s], [s, c]])}, state=[c, s])
    text = exactsym.report(schedule).to_markdown()
    assert "sqrt(5)" in text and "zeta" not in text


ENDS = st.lists(st.integers(0, 3), min_size=2, max_size=2).map(
    lambda ends: Enclosure(*map(Fraction, sorted(ends)))
)
ORDERS = (operator.lt, operator.le, operator.gt, operator.ge)


@settings(derandomize=True, deadline=None)
@given(ENDS, ENDS, st.sampled_from([*ORDERS, operator.eq, operator.ne]))
def test_a_comparison_is_answered_only_if_every_value_agrees(first, second, compare):
    def values(ends):
        return [Fraction(k, 2) for k in range(7) if Fraction(k, 2) in ends]

    cases = [(second.lo, [second.lo])]
    if compare in ORDERS and first != second:
        cases.append((second, values(second)))
    for other, others in cases:
        answers = {compare(x, y) for x in values(first) for y in others}
        if len(answers) == 1:
            assert {compare(first, other)} == answers
        else:
            with pytest.raises(exactsym.ExactsymError):
                compare(first, other)


def test_an_enclosure_converts_and_is_still_a_pair():
    rate = Enclosure(Fraction(1, 10), Fraction(1, 5))
    assert (float(rate), f"{rate:.2f}", rate.to_sympy()) == (0.15, "0.15", Interval(*map(Rational, rate)))
    assert rate >= 0.1 and rate < sqrt(2) and rate < float("inf") and 1 - rate >= 0.8
    assert operator.gt(HALF, rate) and operator.gt(np.float64(0.5), rate) is True
    assert rate == tuple(rate) and rate < (1, 0) and hash(rate) == hash(tuple(rate))
    assert max(rate, copy.copy(rate)) == rate


def test_every_result_pickles_and_copies():
    symbolic, analysis, swept = weights(PATH), action(THIRD.replace(state=X)), sweep(PATH)
    results = [
        (PATH, lambda schedule: schedule.free_symbols),
        (symbolic, dict),
        (weights(THIRD), dict),
        (analysis, lambda each: (each.limit, each.components[2].projector)),
        (swept, lambda each: (each.to_dict(), each.rate.to_sympy())),
        (certify(Schedule(S3, [LEFT])).witness, lambda witness: witness.element),
        (exactsym.mixing(THIRD, 2), lambda table: table.rows),
    ]
    for result, read in results:
        before = read(result)
        assert read(pickle.loads(pickle.dumps(result))) == read(copy.deepcopy(result)) == before
