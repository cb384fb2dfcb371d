"""What only Python can hand over: an action's code, a generator of steps, images of sympy elements."""

import itertools
import os
import pickle
from fractions import Fraction

import pytest
from sympy.combinatorics import Permutation, SymmetricGroup

import exactsym
from exactsym import InputError, Schedule
from tests.support import checked

S3, S4 = SymmetricGroup(3), SymmetricGroup(4)
SWAPS = [Permutation(3)(i, i + 1) for i in range(3)]


class Moves(exactsym.Action):
    dimension = 4

    def __init__(self, ignores=None):
        self.ignores = lambda g: g == ignores

    def apply(self, element, state):
        return state if self.ignores(element) else [state[element(k)] for k in range(4)]


def lazily(element):
    return {S4.identity: "1/2", element: "1/2"}


@pytest.mark.parametrize(
    "arguments",
    [
        {"steps": [lazily(SWAPS[2])]},
        {"steps": [lazily(SWAPS[0])], "prefix": [lazily(SWAPS[2])]},
        {"steps": [{"random": [lazily(SWAPS[0]), lazily(SWAPS[2])]}]},
        {"steps": [lazily(SWAPS[0]), {"unknown": True}]},
    ],
)
def test_an_own_action_is_tried_wherever_an_element_is_used(arguments):
    with pytest.raises(InputError, match=r"not an action: for \(2 3\)"):
        Schedule(S4, action=Moves(SWAPS[2]), **arguments)
    fine = Schedule(S4, [lazily(SWAPS[0])], action=Moves(SWAPS[2]))
    with pytest.raises(InputError, match="not an action"):
        fine.replace(**arguments)
    assert Schedule(S4, action=Moves(), **arguments).notes


def test_an_element_that_a_parameter_brings_in_is_tried():
    steps = [{S4.identity: "1 - a", SWAPS[2]: "a"}]
    still = Schedule(S4, steps, parameters={"a": 0}, action=Moves(SWAPS[2]))
    with pytest.raises(InputError, match="not an action"):
        still.with_parameters(a="1/2")
    with pytest.raises(InputError, match="give the action again"):
        pickle.loads(pickle.dumps(still)).with_parameters(a="1/2")


def test_the_result_says_what_was_taken_on_trust():
    schedule = Schedule(S4, [lazily(g) for g in SWAPS], action=Moves())
    (note,) = (note for note in checked(schedule).notes if "on trust" in note)
    assert "on 8 elements" in note and "the other 16" in note
    assert "every element of" in schedule.replace(steps=[{"unknown": True}]).notes[0]
    assert not schedule.replace(action="permutation").notes


def sends(g):
    """The matrix that takes basis vector `i` to `g(i)`. These multiply right to left."""
    return [[int(g(j) == i) for j in range(g.size)] for i in range(g.size)]


def images(*elements, **settings):
    return {"kind": "matrices", "images": {g: sends(g) for g in elements}, **settings}


TURN, FIRST, SECOND = Permutation([1, 2, 0]), Permutation([1, 0, 2]), Permutation([0, 2, 1])


def test_images_that_fit_both_orders_get_a_note_until_one_is_chosen():
    def turned(**settings):
        return Schedule(S3, [{TURN: 1}], action=images(FIRST, SECOND, **settings), state=[1, 0, 0])

    def moved(schedule):
        return list(exactsym.action(schedule).state_at(1))

    assert any("both orders" in note for note in checked(turned()).notes)
    left, right = turned(products="left-to-right"), turned(products="right-to-left")
    assert left == turned() and not left.notes
    assert (moved(left), moved(right)) == ([0, 0, 1], [0, 1, 0])
    assert checked(right).schedule == right == right.replace(title=None) == right.replace(steps=[{TURN: 1}])
    assert right.replace(action=images(FIRST, SECOND)) == left
    assert left.replace(action=images(FIRST, SECOND, products="right-to-left")) == right


def test_right_to_left_applies_each_elements_own_matrix():
    steps = [{"random": [{TURN: "1/3", FIRST: "2/3"}, {TURN: "a", S3.identity: "1 - a"}]}, {TURN: 1}]
    action = images(FIRST, SECOND, products="right-to-left")
    schedule = Schedule(S3, steps, parameters={"a": "1/5"}, action=action).with_parameters(a="1/4")
    written = Schedule(S3, steps, parameters={"a": "1/4"})
    assert checked(schedule).verdict == "certified"
    means = exactsym.weights(schedule, 0, 1)
    assert {~g: weight for g, weight in means.items()} == dict(exactsym.weights(written, 0, 1))


def test_images_that_fit_only_the_other_order_name_it():
    with pytest.raises(InputError, match="right-to-left"):
        Schedule(S3, [{TURN: 1}], action=images(TURN, FIRST, TURN * FIRST))


def test_images_that_commute_need_no_note():
    sign = {"kind": "matrices", "images": {FIRST: [[-1]], SECOND: [[-1]]}}
    assert not Schedule(S3, [{TURN: 1}], action=sign).notes


def test_a_generator_of_steps_is_said_to_repeat():
    def steps():
        table = {"gossip": [[1, 2]]}
        for t in range(3):
            table["alpha"] = Fraction(1, t + 2)
            yield table

    schedule = Schedule("S2", steps())
    assert "after 3 steps" in schedule.notes[0] and "repeat" in schedule.notes[0]
    listed = Schedule("S2", [{"gossip": [[1, 2]], "alpha": Fraction(1, n)} for n in (2, 3, 4)])
    assert schedule == listed and not listed.notes and not checked(schedule).schedule.notes


@pytest.mark.parametrize("name", ["steps", "prefix"])
def test_an_endless_generator_is_refused(name):
    step = {"gossip": [[1, 2]]}
    with pytest.raises(InputError, match=f"{name}: the generator seems endless"):
        Schedule("S2", **{"steps": [step], name: itertools.repeat(step)})


@pytest.mark.parametrize("key", ["step", "prefix"])
@pytest.mark.parametrize(
    "read",
    [
        lambda table: exactsym.sweep(table).to_dict()["symmetrizes"],
        lambda table: exactsym.sweep(table, "alpha").to_dict()["symmetrizes"],
        lambda table: exactsym.weights(table, symbolic="alpha").by_name(),
        lambda table: exactsym.show(table).text.partition("group =")[2],
    ],
)
def test_a_table_that_is_read_twice_keeps_what_its_iterators_gave(read, key):
    table = {"group": "S3", "prefix": [{"uniform": ["e", "(1 2 3)", "(1 3 2)"]}]}
    table["step"] = [{"gossip": [[1, 2]], "alpha": "1/3"}]
    assert read(table | {key: iter(table[key])}) == read(table) != read(table | {"prefix": []})


def test_an_endless_generator_in_a_table_is_refused():
    with pytest.raises(InputError, match="the generator seems endless"):
        exactsym.show({"group": "S2", "step": itertools.repeat({"gossip": [[1, 2]]})})


def test_a_sweep_of_a_named_parameter_reads_a_pipe():
    reader, writer = os.pipe()
    os.write(writer, b"1 2\n2 3\n3 4\n")
    os.close(writer)
    with os.fdopen(reader):
        assert exactsym.sweep(f"/dev/fd/{reader}", "alpha").to_dict()["symmetrizes"] == "(0, 1)"
