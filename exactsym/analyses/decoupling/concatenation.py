"""Decoupling by a Pauli or Clifford group: Section 6.6's concatenation, an Eulerian cycle, the average."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate

from exactsym.analyses.decoupling.certificate import Decoupling, first_order_note, sealed
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.euler import eulerian_cycle
from exactsym.analyses.decoupling.fields import AveragesJson, SequenceJson
from exactsym.analyses.decoupling.symmetries import Conjugation, GroupAverage
from exactsym.analyses.decoupling.terms import (
    Hamiltonian,
    hamiltonian_to_json,
    qubits_of,
    read_term,
    single_qubit_terms,
)
from exactsym.analyses.decoupling.witnesses import surviving_term
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, quoted, whole_number
from exactsym.core.limits import within
from exactsym.core.notes import Note
from exactsym.exact.rationals import exact_text
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.groups.qubits import QubitGroup
from exactsym.schedules.schedule import Schedule

MAX_LEVELS = 1000
# The pulses are listed if there are at most this many waits, counted once for each qubit.
MAX_LISTED = 2**14
# Elements with their shares of the time, in time order.
Split = list[tuple[Perm, Fraction]]


@dataclass(frozen=True)
class GroupSequence:
    """With `steps`, a concatenation; with `euler`, a cycle; with neither, just the group's average.

    `generators` picks a subgroup.
    """

    group: QubitGroup
    generators: tuple[Perm, ...] | None = None
    steps: tuple[Split, ...] | None = None
    euler: bool = False
    drift: list[str] | None = None
    title: str | None = None

    @property
    def qubits(self) -> list[int]:
        return list(range(self.group.qubits))

    def to_json(self) -> SequenceJson:
        spell = cache(self.group.spell)
        steps = [
            [[spell(element), exact_text(share)] for element, share in step] for step in self.steps or ()
        ]
        return {
            "kind": "group",
            "title": self.title,
            "group": self.group.name,
            "generators": None if self.generators is None else list(map(spell, self.generators)),
            "steps": None if self.steps is None else steps,
            "euler": self.euler,
        }


def schedule_levels(schedule: Schedule, levels: object, alpha: Fraction | None) -> tuple[Split, ...]:
    """One step for each level. `alpha` replaces the weight of h in each step that has just e and h."""
    if schedule.kind != "periodic" or any(
        len(step.factors) != 1 for step in schedule.prefix + schedule.steps
    ):
        raise InputError(
            "a concatenation needs steps with fixed weights, in a fixed order and in discrete time"
        )
    count = len(schedule.prefix + schedule.steps) if levels is None else whole_number(levels, "--levels")
    within(count, MAX_LEVELS, "levels")
    steps = [list(schedule.step_at(level).factors[0].weights.items()) for level in range(count)]
    if alpha is None:
        return tuple(steps)
    if not 0 < alpha < 1 or any(len(step) != 2 or not step[0][0].is_identity for step in steps):
        raise InputError('--alpha is a split between 0 and 1, for steps of two points such as ["e", "X0"]')
    return tuple([(IDENTITY, 1 - alpha), (step[1][0], alpha)] for step in steps)


def decide_group(sequence: GroupSequence, claim: Claim, budget: Budget) -> Decoupling:
    group, action = sequence.group, Conjugation(sequence.group, budget)
    terms = {text: read_term(text) for text in (*claim.drift, *single_qubit_terms(range(group.qubits)))}
    for text, term in terms.items():
        if qubits_of(term)[-1] >= group.qubits:
            raise InputError(
                f"{quoted(text)} is outside {group.name}, whose last qubit is {group.qubits - 1}"
            )
    generators = group.generators if sequence.generators is None else sequence.generators
    whole = GroupAverage(action, generators)
    symmetrized: dict[str, Hamiltonian] = {text: whole.of(term) for text, term in terms.items()}
    averages, levels, frames, notes = symmetrized, None, None, [first_order_note(claim)]
    if sequence.steps is not None:
        levels = _levels(action, sequence.steps, dict(terms))
        averages, frames = levels[-1], _concatenated(sequence.steps, MAX_LISTED // group.qubits, budget)
        if frames is None:
            notes.append(
                Note(f"The pulses are not listed: there are over {MAX_LISTED // group.qubits:,} waits.")
            )
    elif sequence.euler:
        frames = _eulerian(generators, MAX_LISTED // group.qubits)
        shares = Counter(frames).items()
        weights = [(frame, share * count) for (frame, share), count in shares]
        averages = {text: action.weighted(weights, term) for text, term in terms.items()}
    else:
        notes.append(Note("This is the average over the whole group: no pulse sequence was given."))
    witness = surviving_term(claim, averages)
    return sealed(
        claim,
        sequence.to_json(),
        witness,
        {
            "verdict": "refuted" if witness else "certified",
            "cyclic": True if levels or frames else None,
            "average": {**_to_json(averages)},
            "levels": None if levels is None else list(map(_to_json, levels)),
            "group_average": _to_json(symmetrized),
            "pulses": None if frames is None else _pulses(group, frames),
            "notes": [*notes],
        },
    )


def _to_json(averages: dict[str, Hamiltonian]) -> AveragesJson:
    return {text: hamiltonian_to_json(average) for text, average in averages.items()}


def _levels(
    action: Conjugation, steps: tuple[Split, ...], terms: dict[str, Hamiltonian]
) -> list[dict[str, Hamiltonian]]:
    levels = [terms]
    for step in steps:
        action.budget.spend(30 * len(terms))
        levels.append({text: action.weighted(step, term) for text, term in levels[-1].items()})
    return levels


def _concatenated(steps: tuple[Split, ...], most: int, budget: Budget) -> Split | None:
    """Each level splits every wait in frame g into waits in the frames h g."""
    frames: Split = [(IDENTITY, Fraction(1))]
    times = cache(Perm.__mul__)
    for step in steps:
        if len(frames) * len(step) > most:
            return None
        budget.spend(len(frames) * sum(10 + share.denominator.bit_length() for _, share in step))
        frames = [(times(element, frame), time * share) for frame, time in frames for element, share in step]
    return frames


def _eulerian(generators: tuple[Perm, ...], most: int) -> Split:
    if not generators:
        raise InputError("an Eulerian cycle needs a generator other than e; add one")
    cycle = eulerian_cycle(
        IDENTITY, generators, lambda so_far, pulse: pulse * so_far, most // len(generators)
    )
    products = accumulate(cycle[:-1], lambda so_far, pulse: pulse * so_far, initial=IDENTITY)
    return [(product.inverse(), Fraction(1, len(cycle))) for product in products]


def _pulses(group: QubitGroup, frames: Split) -> list[list[str]]:
    """In frame g the drift is g H g†, so the pulses so far multiply to g†. The last closes the cycle."""
    word = cache(lambda before, after: group.spell(after.inverse() * before))
    pulses, now, before = [], Fraction(0), IDENTITY
    for frame, time in (*frames, (IDENTITY, Fraction(0))):
        if frame != before:
            pulses.append([exact_text(now), word(before, frame)])
        now, before = now + time, frame
    return pulses
