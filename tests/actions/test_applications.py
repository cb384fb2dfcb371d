"""Known values for the paper's applications, and the formulas against the general methods."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
import sympy.combinatorics

import exactsym
from exactsym import InputError, Schedule
from exactsym.engines.actions.catalog import build_action
from exactsym.engines.actions.independence import Independence
from exactsym.engines.actions.interface import Action
from exactsym.exact.entries import read_number
from tests.actions.naive import floats
from tests.support import EXAMPLES, checked

IDLE = [{"uniform": ["e"]}]


def path(size):
    return [{"gossip": [[k, k + 1]]} for k in range(1, size)]


@pytest.mark.parametrize("size", range(1, 17))
def test_the_limit_is_the_exact_fourier_transform(size):
    signal = [sympy.Rational(k * k % 7 - 2, 1 + k % 2) + int(k == 1) * sympy.I for k in range(size)]
    turn = str([*range(2, size + 1), 1])
    result = exactsym.action(Schedule(f"C{size}", [{"uniform": ["e", turn]}], action="fourier", state=signal))
    root = sympy.exp(-2 * sympy.pi * sympy.I / size)
    wanted = [sum(root ** (k * n % size) * x for n, x in enumerate(signal)) / size for k in range(size)]
    assert list(map(read_number, result.transform)) == list(map(read_number, wanted))
    assert result.limit[:size] == result.transform
    assert np.allclose(floats(result.transform), np.fft.fft(floats(signal)) / size)
    if size in (2, 4, 8, 16):
        # sympy's own transform pads other lengths, and has the opposite sign; its inverse is the paper's.
        assert np.allclose(floats(result.transform), floats(sympy.ifft(signal)))


def test_the_transform_on_any_abelian_group():
    signal = np.arange(12).reshape(2, 6) ** 2 % 7
    result = exactsym.action(Schedule("C2 x C6", IDLE, action="fourier", state=signal))
    assert np.allclose(floats(result.transform), np.fft.fft2(signal).ravel() / 12)
    tangled = {"degree": 8, "generators": ["(1 2 3 4)", "(1 2 3 4)(5 6)", "(1 3)(2 4)(5 6)", "(5 6)(7 8)"]}
    result = exactsym.action(Schedule(tangled, IDLE, action="fourier", state=range(16)))
    assert result.action.factors.sizes == [4, 2, 2]
    assert np.allclose(floats(result.transform), np.fft.fftn(np.arange(16).reshape(4, 2, 2)).ravel() / 16)


@pytest.mark.parametrize("alpha", [Fraction(1, 10), Fraction(9, 20), Fraction(1, 2)])
def test_the_sign_has_eigenvalue_one_less_four_alpha(alpha):
    components = exactsym.action(EXAMPLES / "vehicles.toml", parameters={"alpha": alpha}).components
    assert [(each.name, each.dimension) for each in components] == [("trivial", 1), ("sign", 0), ("2a", 2)]
    assert components[1].eigenvalues == [1 - 4 * alpha] and components[2].eigenvalues == [
        1 - alpha,
        1 - 3 * alpha,
    ]


def test_the_components_of_s7():
    components = exactsym.action(Schedule("S7", path(7)[:2])).components
    assert components[1].coefficients[sympy.combinatorics.Permutation(0, 6)] == Fraction(-1, 5040)
    assert [each.degree for each in components] == [1, 1, 6, 6, 14, 14, 14, 14, 15, 15, 20, 21, 21, 35, 35]


@pytest.mark.parametrize(
    ("group", "action", "rank"),
    [
        ("S50", "permutation", 2402),
        ("S12", "distribution", 208012),
        ("S5", "quantum", 119),
        ("Clifford2", None, 226),
    ],
)
def test_known_ranks(group, action, rank):
    assert exactsym.action(Schedule(group, IDLE, action=action)).rank == rank


@pytest.mark.parametrize("group", ["S1", "A2", "A3", "A4", "C6", "D5", "D6", "S5", "S2 x S3", "C3 x D4"])
@pytest.mark.parametrize("kind", ["permutation", "distribution", "conjugation"])
def test_formulas_agree_with_characters_and_with_the_span(group, kind):
    action = build_action(Schedule(group, IDLE, action=kind))
    found = Independence(action)
    by_characters = sum(
        each.rank for each, n in zip(found.decomposition.isotypes, found.dimensions, strict=True) if n
    )
    assert found.rank == by_characters and (action.dimension > 16 or found._span[0] == by_characters)
    assert action.known_fixed_dimension() in (None, action.invariants.fixed_dimension)


def test_eight_qubits_need_no_matrix():
    result = exactsym.action(Schedule("S8", path(8), action="quantum"))
    assert len(result.formulas) == result.fixed_dimension == math.comb(11, 3)
    assert sorted(set(result.project([0, 8] + [0] * (4**8 - 2)))) == [0, 1]
    with pytest.raises(exactsym.LimitError):
        _ = result.projector


def test_both_quantum_pictures_give_the_same_expectations():
    steps = [{"weights": {"e": "1/3", "(1 2 3)": "2/3"}}, {"gossip": [[1, 2]], "alpha": "1/5"}]
    observable, density = [k * k % 11 for k in range(64)], [k**3 % 13 for k in range(64)]
    forward, backward = (
        exactsym.action(Schedule("S3", steps, action={"kind": "quantum", "picture": picture}))
        for picture in ("heisenberg", "Schr\N{LATIN SMALL LETTER O WITH DIAERESIS}dinger")
    )

    def expectation(rho, x):
        return np.trace(np.reshape(rho, (8, 8)) @ np.reshape(x, (8, 8)))

    assert expectation(density, forward.state_at(2, observable)) == expectation(
        backward.state_at(2, density), observable
    )
    assert forward.state_at(2, density) != backward.state_at(2, density)


def test_the_law_on_an_orbit_adds_up_the_weights_of_a_coset():
    result = exactsym.action(EXAMPLES / "codewords.toml")
    law, start = dict.fromkeys(map(tuple, result.orbit), 0), result.orbit[0]
    for element, weight in exactsym.weights(result.schedule, 0, 3).items():
        law[tuple(start[k] for k in element.array_form)] += weight
    assert result.state_at(3) == list(law.values()) and result.limit == [Fraction(1, 6)] * 6


def test_a_hamiltonian_as_terms_as_a_matrix_or_as_coefficients():
    forms = [
        {"I": 2, "X0": 1, "Y0": -3, "Z0": "1/2"},
        [["5/2", "1 + 3*i"], ["1 - 3*i", "3/2"]],
        [2, 1, -3, "1/2"],
    ]
    assert len({Schedule("Pauli1", IDLE, state=form).state for form in forms}) == 1
    z_on_the_second = Schedule("Pauli2", IDLE, state=np.diag([1, -1, 1, -1]))
    assert z_on_the_second.state == Schedule("Pauli2", IDLE, state={"Z1": 1}).state


class Differences(Action):
    """S3 on (x1 - x2, x2 - x3), which is not unitary."""

    dimension = 2

    def apply(self, element, state):
        x = [state[0] + state[1], state[1], 0]
        y = [x[element(k)] for k in range(3)]
        return [y[0] - y[1], y[1] - y[2]]


def test_an_action_of_ones_own():
    schedule = Schedule("S3", path(3), action=Differences(), state=[1, 4])
    result = exactsym.action(schedule)
    assert (result.fixed_dimension, result.rank, result.limit, result.state_at(1)) == (0, 4, [0, 0], [0, 4.5])
    assert checked(schedule).rate == checked(schedule.replace(action="permutation", state=None)).rate


def test_an_action_of_ones_own_is_checked():
    class Backwards(Differences):
        def apply(self, element, state):
            return super().apply(~element, state)

    class Squaring(Differences):
        def apply(self, element, state):
            return [x * x for x in state]

    class Short(Differences):
        def apply(self, element, state):
            return state[:1]

    for action, says in ((Backwards, "not an action"), (Squaring, "not linear"), (Short, "return 2 numbers")):
        with pytest.raises(InputError, match=says):
            Schedule("S3", IDLE, action=action())


@pytest.mark.parametrize(
    ("top", "says"),
    [
        ("state = [1, 2]", "state: its length is 2, and the permutation action needs 3"),
        ('state = [1, "x", 2]', "entry 2"),
        ("state = [[1], [2, 3]]", "rows differ"),
        ('action = "quantun"', 'did you mean "quantum"'),
        ('action = "fourier"', "do not commute"),
        ('action = "orbit"', "needs y(0)"),
        ('action = "matrices"', "give a matrix for each generator"),
        ("action = { levels = 2 }", "kind is missing"),
        ('action = { kind = "quantum", levels = 0 }', "levels must be"),
        ('action = { kind = "quantum", outcomes = 2 }', 'unknown key "outcomes"'),
        ('action = { kind = "orbit", of = "regular" }', "use permutation"),
        ('action = { kind = "matrices", images = { "(1 2)" = [[1]] } }', "add an image for (1 2 3)"),
        ('action = { kind = "matrices", images = { "(1 2)" = [[1, 0]] } }', '"(1 2)": row 1'),
        ('action = { kind = "matrices", images = { "(1 2)" = [[2]] } }', "(1 2) to the power 2 is e"),
        (
            'action = { kind = "matrices", images = { "(1 2)" = [[1]], "(2 3)" = [[-1]] } }',
            "(1 2) * (2 3) to the power 3",
        ),
        ('action = { kind = "matrices", images = { e = [[-1]] } }', "e to the power 1"),
    ],
)
@pytest.mark.parametrize("command", ["action", "certify"])
def test_bad_input_is_named(cli, tmp_path, command, top, says):
    file = tmp_path / "bad.toml"
    file.write_text(f'group = "S3"\n{top}\n[[step]]\ngossip = [[1, 2]]\n')
    run = cli(command, file)
    assert run.status == 2 and says in run.err and "bad.toml" in run.err


def test_a_large_matrix_is_summarised_and_saved(cli, tmp_path):
    file, saved = tmp_path / "bits.json", tmp_path / "all.json"
    file.write_text(json.dumps({"group": "S10", "action": "distribution", "step": path(10)}))
    assert "1,024 by 1,024, too large to print (--save FILE" in cli("action", file).out
    data = json.loads(cli("action", file, "--json", "--save", saved).out)
    assert data["projector"] is None and any("--save" in note for note in data["notes"])
    projector = json.loads(saved.read_text())["projector"]
    assert projector["shape"] == [1024, 1024] and [1, 2, "1/10"] in projector["entries"]
    assert "fixed" not in json.loads(cli("action", file, "--json", "--summary").out)


def test_steps_need_a_state_and_fixed_weights(cli):
    assert "needs an initial state" in cli("action", EXAMPLES / "vehicles.toml", "--steps", 2).err
    result = exactsym.action(Schedule("S3", [{"random": path(3)}], state=[1, 2, 6]))
    assert result.limit == [3, 3, 3]
    with pytest.raises(InputError, match="no single x"):
        result.state_at(1)


def test_a_matrix_with_no_lift_conserves_its_own_weighted_sum():
    result = exactsym.action({"step": [{"matrix": [["1/2", "1/2"], ["1/4", "3/4"]]}]})
    assert result.also_conserved == [[1, 2]] and not result.to_dict()["has_lift"]


def test_no_clifford_group_needs_the_assumption_to_twirl():
    assert exactsym.action({"group": "Clifford3"}).assumption_necessary is False


def test_fixed_matrices_are_not_said_to_have_several_runs():
    result = exactsym.action({"state": [1, 2], "step": [{"matrix": [["1/2", "1/2"], ["1/4", "3/4"]]}]})
    with pytest.raises(exactsym.LimitError, match="not proven to reach the average"):
        _ = result.limit
