"""Each action straight from the paper's definition, in floats, and random schedules to try it on."""

import cmath
import itertools
from fractions import Fraction
from functools import cache, reduce

import numpy as np

import exactsym
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import IDENTITY

ROOT_HALF = "1/sqrt(2)"
QUATERNIONS = {"matrices": {"a": [["i", 0], [0, "-i"]], "b": [[0, 1], [-1, 0]]}}
OCTAGON = {"matrices": {"r": [[ROOT_HALF, f"-{ROOT_HALF}"], [ROOT_HALF, ROOT_HALF]], "f": [[1, 0], [0, -1]]}}
SKEW_HEXAGON = {"matrices": {"r": [[1, -1], [1, 0]], "f": [[0, 1], [1, 0]]}}
SKEW_THIRDS = {"matrices": {"r": [[0, "-i"], ["-i", -1]], "a": [["i", 0], [0, "i"]]}}
SKEW_S3 = {"(1 2)": [[-1, 1, 0], [0, 1, 0], [1, "-1/2", 1]], "(2 3)": [[1, 0, 0], [1, -1, 0], ["-1/2", 1, 1]]}
FIFTHS = {"(1 2 3 4 5)": [["zeta(5)", 1], [0, 1]]}

# Each is a group, an action, and for an orbit its state.
CASES = {
    "consensus": ("S4", "permutation", None),
    "plane": ("C2 x S3", {"kind": "permutation", "components": 2}, None),
    "polygon": ("D5", "permutation", None),
    "regular": ("A4", "regular", None),
    "bits": ("S4", "distribution", None),
    "trits": ("D4", {"kind": "distribution", "outcomes": 3}, None),
    "heisenberg": ("S3", "quantum", None),
    "schrodinger": ("S3", {"kind": "quantum", "picture": "schrodinger"}, None),
    "fourier": ("C5", "fourier", None),
    "fourier product": ("C2 x C4", "fourier", None),
    "orbit": ("S4", "orbit", [1, 1, 2, 3]),
    "orbit of a Hamiltonian": ("Clifford1", "orbit", [0, 1, 0, 1]),
    "orbit of a vector": (OCTAGON, "orbit", [1, "i"]),
    "orbit of an operator": (QUATERNIONS, {"kind": "orbit", "of": "conjugation"}, [1, 2, 0, 3]),
    "pairs": ("S4", "conjugation", None),
    "pauli": ("Pauli2", "conjugation", None),
    "clifford": ("Clifford1", "conjugation", None),
    "quaternions": (QUATERNIONS, "matrices", None),
    "octagon": (OCTAGON, "matrices", None),
    "skew conjugation": (SKEW_HEXAGON, "conjugation", None),
    "skew": ("S3", {"kind": "matrices", "images": SKEW_S3}, None),
    "fifths": ("C5", {"kind": "matrices", "images": FIFTHS}, None),
    "tensor": ("S3", {"kind": "tensor", "power": 3}, None),
    "tensor of matrices": (QUATERNIONS, "tensor", None),
    "polynomials": ("A4", "polynomial", None),
    "polynomials of Paulis": ("Clifford1", "polynomial", None),
    "polynomials of matrices": (SKEW_THIRDS, {"kind": "polynomial", "degree": 3}, None),
}

GATES = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
    "H": np.array([[1, 1], [1, -1]]) / 2**0.5,
    "S": np.diag([1, 1j]),
    "SDG": np.diag([1, -1j]),
    "SX": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "SY": np.array([[1, -1], [1, 1]]) / 2**0.5,
    "SYDG": np.array([[1, 1], [-1, 1]]) / 2**0.5,
    "SXDG": np.array([[1 - 1j, 1 + 1j], [1 + 1j, 1 - 1j]]) / 2,
}


def on_qubits(qubits, placed):
    return reduce(np.kron, [placed.get(qubit, GATES["I"]) for qubit in range(qubits)])


def unitary(word, qubits):
    result = np.eye(2**qubits)
    for gate in word.split() if word != "e" else ():
        name = gate.rstrip("0123456789,")
        first, *second = map(int, gate[len(name) :].split(","))
        if name == "SWAP":
            step = sum(on_qubits(qubits, {first: GATES[p], second[0]: GATES[p]}) for p in "IXYZ") / 2
        elif second:
            step = on_qubits(qubits, {first: np.diag([1, 0])})
            step = step + on_qubits(qubits, {first: np.diag([0, 1]), second[0]: GATES[name[1]]})
        else:
            step = on_qubits(qubits, {first: GATES[name]})
        result = step @ result
    return result


def pauli_strings(qubits):
    return [reduce(np.kron, map(GATES.get, letters)) for letters in itertools.product("IXYZ", repeat=qubits)]


def floats(value):
    """Results, or entries as a file has them, as complex numbers."""
    if isinstance(value, list):
        return np.array([floats(item) for item in value], dtype=complex)
    known = {ROOT_HALF: 0.5**0.5, f"-{ROOT_HALF}": -(0.5**0.5), "i": 1j, "-i": -1j}
    known["zeta(5)"] = cmath.exp(0.4j * cmath.pi)
    return known.get(value) or complex(Fraction(value)) if isinstance(value, str) else _complex(value)


_complex = cache(complex)


def closure(generators, one):
    """Each element, with the product of the matrices along a word for it."""
    found, queue = {IDENTITY: one}, [IDENTITY]
    for element in queue:
        for generator, matrix in generators.items():
            if element * generator not in found:
                found[element * generator] = found[element] @ matrix
                queue.append(element * generator)
    return found


def _of_map(function, size):
    return np.array([np.ravel(function(unit)) for unit in np.eye(size)]).T


def _substituted(matrix, degree):
    """`f(x) -> f(matrix^-1 x)`, fitted to the values of the monomials at random points."""
    words = list(itertools.combinations_with_replacement(range(len(matrix)), degree))
    points = np.random.RandomState(0).normal(size=(len(matrix), 5 * len(words)))
    before, after = (x[words, :].prod(axis=1).T for x in (points, np.linalg.inv(matrix) @ points))
    return np.linalg.lstsq(before, after, rcond=None)[0].round(9)


def _matrices(name, action, state):
    group = read_group(name)
    settings = action if isinstance(action, dict) else {"kind": action}
    kind, n = settings["kind"], group.degree
    elements = sorted(
        closure(dict.fromkeys(group.generators, np.eye(1)), np.eye(1)), key=lambda g: g.images(n)
    )
    if kind == "orbit":
        inner = _matrices(name, settings.get("of", group.default_action), None)
        orbit = floats(exactsym.action(schedule_on(name, action, state, [{"uniform": ["e"]}])).orbit)
        assert np.allclose(orbit[0], floats(state))
        return {
            g: np.array([[np.allclose(a @ y, z) for y in orbit] for z in orbit]) * 1 for g, a in inner.items()
        }
    if kind in ("tensor", "polynomial"):
        power = settings.get("power") or settings.get("degree", 2)
        own = _matrices(name, group.default_action, None).items()
        return {
            g: reduce(np.kron, [a] * power) if kind == "tensor" else _substituted(a, power) for g, a in own
        }
    if kind == "matrices" or isinstance(name, dict):
        given = {
            group.element(g): floats(rows) for g, rows in (settings.get("images") or name["matrices"]).items()
        }
        found = closure(given, np.eye(len(next(iter(given.values())))))
        return found if kind == "matrices" else {g: np.kron(m, np.linalg.inv(m).T) for g, m in found.items()}

    def matrix(g):
        images = g.images(n)
        if kind == "permutation":
            return np.kron(np.eye(n)[images], np.eye(settings.get("components", 1)))
        if kind == "regular":
            return np.array([[g * x == y for x in elements] for y in elements]) * 1
        if kind == "distribution":
            k = settings.get("outcomes", 2)
            return _of_map(lambda p: p.reshape([k] * n).transpose(images), k**n)
        if kind == "quantum":
            return _of_map(lambda x: x.reshape([2] * 2 * n).transpose(images + [n + i for i in images]), 4**n)
        if kind == "fourier":
            shift, phases, first = np.eye(1), np.eye(1), 0
            for _, size in group.parts:
                count, first = g(first) - first, first + size
                shift = np.kron(shift, np.linalg.matrix_power(np.roll(np.eye(size), 1, axis=1), count))
                phases = np.kron(phases, np.diag(np.exp(-2j * np.pi * np.arange(size) * count / size)))
            return _of_map(lambda x: shift @ x.reshape(shift.shape) @ phases, group.order**2)
        if group.default_action == "permutation":
            return np.kron(np.eye(n)[images], np.eye(n)[images])
        u, strings = unitary(group.spell(g), group.qubits), pauli_strings(group.qubits)
        return np.array([[np.trace(p @ u @ q @ u.conj().T) / len(u) for q in strings] for p in strings])

    return {g: matrix(g) for g in elements}


@cache
def matrices(case):
    """Each element's matrix; for the Schrodinger picture, that of the Heisenberg picture."""
    return _matrices(*CASES[case])


@cache
def group_of(case):
    return read_group(CASES[case][0])


def schedule_on(group, action, state, steps, prefix=()):
    return exactsym.Schedule(group, steps, prefix=prefix, action=action, state=state)


def random_steps(case, rng, least):
    """Small supports, which often trap the weights."""
    steps = []
    for _ in range(rng.randint(least, least + 2)):
        support = rng.sample(list(matrices(case)), rng.choice([1, 2, 2, 3]))
        shares = [rng.randint(1, 2) for _ in support]
        steps.append({g: Fraction(share, sum(shares)) for g, share in zip(support, shares, strict=True)})
    return steps


def random_schedule(case, rng, with_state=False):
    _, action, state = CASES[case]
    prefix, steps = random_steps(case, rng, 0) * (rng.random() < 0.5), random_steps(case, rng, 1)
    if with_state and state is None:
        size = len(matrices(case)[IDENTITY])
        state = [rng.randint(-3, 3) for _ in range(group_of(case).order if action == "fourier" else size)]
    return schedule_on(group_of(case), action, state, steps, prefix)


def evolution(case, steps):
    result = matrices(case)[IDENTITY]
    for step in steps:
        for factor in step.factors:
            result = sum(float(weight) * matrices(case)[g] for g, weight in factor.weights.items()) @ result
    return result


def map_at(case, schedule, time):
    """The map from x(0) to x(time), for any time however late."""
    periods, rest = divmod(max(time - len(schedule.prefix), 0), len(schedule.steps))
    late = evolution(case, schedule.steps[:rest]) @ np.linalg.matrix_power(
        evolution(case, schedule.steps), periods
    )
    result = late @ evolution(case, schedule.prefix[:time])
    return result.T if case == "schrodinger" else result


def average(case):
    return sum(matrices(case).values()) / len(matrices(case))
