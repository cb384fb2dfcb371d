"""The weights in continuous time, `p' = -gain (I - M) p`, as Arb enclosures (docs/proofs/continuous.md)."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx

from exactsym.core import budgets
from exactsym.core.budgets import Budget, more_effort
from exactsym.core.errors import LimitError
from exactsym.core.progress import task
from exactsym.core.resources import effort, require_memory
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import to_flint
from exactsym.groups.packing import Packing
from exactsym.groups.perm import Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step, elements_of

MAX_ELEMENTS = 400_000
MAX_JUMPS = 10**15
BITS = 128


class Stretch(NamedTuple):
    """A step that is in force for a while. `jumps` is that time, times the gain."""

    step: Step
    jumps: Fraction


# Stretches in time order, and how often they repeat.
Run = tuple[list[Stretch], int]


def runs_between(schedule: Schedule, begin: Fraction, end: Fraction) -> list[Run]:
    """What is in force between two times: the prefix, part of a period, whole periods, and part of one."""

    def clipped(steps: Sequence[Step], clock: Fraction) -> Iterator[Stretch]:
        for step in steps:
            if (overlap := min(end, clock + step.duration) - max(begin, clock)) > 0:
                yield Stretch(step, overlap * schedule.gain)
            clock += step.duration

    lead, period = (
        sum((step.duration for step in part), Fraction(0)) for part in (schedule.prefix, schedule.steps)
    )
    first, last = (max(0, (time - lead) // period) for time in (begin, end))
    runs = [
        (list(clipped(schedule.prefix, Fraction(0))), 1),
        (list(clipped(schedule.steps, lead + first * period)), 1),
    ]
    if last > first:
        runs.append(
            ([Stretch(step, step.duration * schedule.gain) for step in schedule.steps], last - first - 1)
        )
        runs.append((list(clipped(schedule.steps, lead + last * period)), 1))
    runs = [(stretches, count) for stretches, count in runs if stretches and count]
    if len(schedule.steps) == 1:
        return [([Stretch(step, jumps * count) for step, jumps in stretches], 1) for stretches, count in runs]
    return runs


def flow_weights(schedule: Schedule, begin: Fraction, end: Fraction) -> dict[Perm, Enclosure]:
    """The weights that are not 0 at time `end`, if all the weight is on e at time `begin`."""
    if (end - begin) * schedule.gain > MAX_JUMPS:
        raise LimitError("the time, multiplied by the gain, is past the limit of 10^15")
    runs, budget = runs_between(schedule, begin, end), budgets.FLOW_WEIGHTS.start("following the flow")
    walk = _Walk(elements_of(step for stretches, _ in runs for step, _ in stretches), budget)
    by_series = sum(count * _terms(jumps) * walk.cost(step) for part, count in runs for step, jumps in part)
    products = sum(25 * len(part) + 2 * count.bit_length() for part, count in runs)
    by_matrices = (
        walk.size**2 * (2 + walk.size // 16) * (products + int((end - begin) * schedule.gain).bit_length())
    )
    budget.spend(min(by_series, by_matrices))
    with ctx.workprec(BITS + 2 * MAX_JUMPS.bit_length()):
        balls = _by_series(walk, runs) if by_series < by_matrices else _by_matrices(walk, runs)
        ends = [Enclosure.of_ball(ball) for ball in balls]
    return {
        walk.packing.unpack(walk.elements[k]): Enclosure(
            max(ends[k].lo, Fraction(0)), min(ends[k].hi, Fraction(1))
        )
        for k in np.flatnonzero(_support(walk, runs, budget))
    }


class _Walk:
    """The group that some elements generate, listed; element 0 is the identity."""

    def __init__(self, generators: list[Perm], budget: Budget) -> None:
        packing = self.packing = Packing(point for generator in generators for point in generator.moves)
        undo = {generator: packing.pack(generator.inverse()) for generator in generators}
        self.elements, number = [packing.identity], {packing.identity: 0}
        sources: dict[Perm, list[int]] = {generator: [] for generator in undo}
        for count, element in enumerate(self.elements):
            if count % 4096 == 0:
                require_memory(len(number) * (packing.element_bytes + 800 + 16 * len(undo)), "the flow")
            budget.spend(len(undo) * packing.product_cost)
            for generator, inverse in undo.items():
                source = packing.then(inverse, element)
                sources[generator].append(number.setdefault(source, len(number)))
                if len(number) > len(self.elements):
                    self.elements.append(source)
            if len(number) > MAX_ELEMENTS * effort():
                raise LimitError(
                    f"the weights spread at once past the limit of {MAX_ELEMENTS * effort():,} elements "
                    f"({more_effort()})"
                )
        self.size = len(number)
        self.sources = {generator: np.array(table) for generator, table in sources.items()}
        self.start = np.array([arb(k == 0) for k in range(self.size)], dtype=object)

    def cost(self, step: Step) -> int:
        return (self.size + 20) * (1 + sum(len(factor.terms) for factor in step.factors))

    def jump(self, step: Step, weights: Any) -> Any:
        """`M` times a vector or matrix of balls."""
        for factor in step.factors:
            weights = sum(weights[self.sources[g]] * arb(to_flint(x)) for g, x in factor.weights.items())
        return weights


def _terms(jumps: Fraction) -> int:
    """Enough terms of the Poisson series to leave a tail below `2^-BITS`. The tail is then measured."""
    mean = math.ceil(jumps)
    return mean + math.isqrt(225 * mean) + 25


def _by_series(walk: _Walk, runs: list[Run]) -> Any:
    """`exp(x (M - I))` is the mean of `M^k` for Poisson `k`. The terms left out add at most their chance."""
    weights = walk.start
    with task("Following the flow", sum(len(part) * count for part, count in runs)) as advance:
        for step, jumps in chain.from_iterable(chain.from_iterable(repeat(*run)) for run in runs):
            mean = arb(to_flint(jumps))
            chance = covered = (-mean).exp()
            power, weights = weights, weights * chance
            for k in range(1, _terms(jumps)):
                power, chance = walk.jump(step, power), chance * mean / k
                weights, covered = weights + power * chance, covered + chance
            weights = weights + arb(0, (1 - covered).abs_upper())
            advance(1)
    return weights


def _by_matrices(walk: _Walk, runs: list[Run]) -> Any:
    identity = np.where(np.eye(walk.size, dtype=bool), arb(1), arb(0))
    weights = arb_mat([[x] for x in walk.start])
    for stretches, count in runs:
        period = arb_mat(identity.tolist())
        for step, jumps in stretches:
            generator = arb_mat((walk.jump(step, identity) - identity).tolist())
            period = (generator * arb(to_flint(jumps))).exp() * period
        for position in range(count.bit_length()):
            period = period * period if position else period
            weights = period * weights if count >> position & 1 else weights
    return weights.entries()


def _support(walk: _Walk, runs: list[Run], budget: Budget) -> Any:
    """However short a stretch is, any number of its jumps may fall in it."""
    reached = np.arange(walk.size) == 0
    for stretches, count in runs:
        for _ in range(count):
            before = reached.sum()
            for step, _ in stretches:
                front = reached
                while front.any():
                    budget.spend(10 + walk.cost(step) // 100)
                    for factor in step.factors:
                        front = np.logical_or.reduce([front[walk.sources[g]] for g in factor.support])
                    front, reached = front & ~reached, reached | front
            if reached.sum() == before:
                break
    return reached
