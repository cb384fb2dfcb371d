"""Weights that are formulas in the time, for all time. docs/proofs/time-varying.md proves each rule."""

import copy
import math
from collections.abc import Iterator
from fractions import Fraction

from ..audit import Audit
from ..linear import push, update_of
from ..model import Factor, Schedule, Step, factors_of
from ..periodic import check_mixing_subgroup, check_outsider, differences
from ..permutations import Perm, numbering, orbits
from ..reading import array, boolean, integer, rational, record, require
from ..subgroups import Subgroup
from ..symmetry import check_symmetry
from .sequences import Sequence

# The fastest decay that is kept: a limit above 0; an infinite sum; and any weight that is not always 0.
_LASTING, _PERSISTENT, _USED = 0, 1, 10**9
# The answers that each method can prove.
_PROVES = {
    "persistent": [True],
    "early": [True],
    "confined": [True, False],
    "tail": [False],
    "invertible": [False],
}


class Period:
    """Building one confirms that each step is a convex combination, at every time at which it is taken."""

    def __init__(self, audit: Audit, schedule: Schedule) -> None:
        self.schedule, self.work = schedule, audit.work
        self._known: dict[str, tuple[Sequence, set[int]]] = {}
        early = (weight for factor in factors_of(schedule.prefix) for _, weight in factor)
        require(all(isinstance(weight, Fraction) for weight in early), "a weight of the prefix is a formula")
        for weights in {
            repr([w for _, w in f]): [w for _, w in f] for f in factors_of(schedule.steps)
        }.values():
            require(weights and not self._excess(weights).top, "weights do not sum to 1 at every time")
        for time, factor in self.turning_times(Fraction(0)):
            require(
                all(self[weight].at(time) >= 0 for _, weight in factor), "a weight is negative at some time"
            )

    def _excess(self, weights: list[object]) -> Sequence:
        def total(part: list[object]) -> Sequence:
            return self[part[0]] if len(part) == 1 else total(part[::2]).combined("+", total(part[1::2]))

        return total(weights).combined("-", self[Fraction(1)])

    def __getitem__(self, weight: object) -> Sequence:
        return self._analysed(weight)[0]

    def _analysed(self, weight: object) -> tuple[Sequence, set[int]]:
        if (name := repr(weight)) not in self._known:
            sequence = Sequence.of(weight, self.work)
            self._known[name] = sequence, sequence.marks()
        return self._known[name]

    def turning_times(self, level: Fraction) -> Iterator[tuple[int, Factor]]:
        """Each factor, at times that show every way in which its weights lie above, at or below the level."""
        lead, length = len(self.schedule.prefix), len(self.schedule.steps)
        for first, step in enumerate(self.schedule.steps, lead):
            for factor in step.factors:
                marks = {mark for _, weight in factor for mark in self._analysed(["-", weight, level])[1]}
                starts = {max(first, mark + shift) for mark in marks for shift in (0, 1)} | {first}
                yield from ((time, factor) for time in {start + (first - start) % length for start in starts})

    def differences(self, decay: float) -> tuple[list[Perm], list[Perm]]:
        """The seeds and the conjugator, for the elements whose weights fade no faster than `t^-decay`."""
        factors = factors_of(self.schedule.steps)
        seeds, product = differences([[term for term in f if self[term[1]].decay <= decay] for f in factors])
        return seeds, [product]

    def transient(self) -> list[Sequence]:
        weights = (self[weight] for factor in factors_of(self.schedule.steps) for _, weight in factor)
        return [weight for weight in weights if _PERSISTENT < weight.decay < math.inf]

    def first_steps(self, count: int) -> list[Step]:
        self.work.spend(100 * count)
        steps = []
        for time in range(count):
            factors = ([(g, self[w].at(time)) for g, w in f] for f in self.schedule.step_at(time).factors)
            steps.append(
                Step([[term for term in f if term[1]] for f in factors], None, [], False, Fraction(1))
            )
        return steps


def check(audit: Audit, schedule: Schedule) -> None:
    require(audit.question in ("assumption", "symmetrizes"), "this claim is not for weights that change")
    period = Period(audit, schedule)
    limit = schedule.group.subgroup(*period.differences(_LASTING), audit.take("proof.mixing_subgroup"))
    if check_mixing_subgroup(audit, schedule, limit):
        check_outsider(audit, schedule, limit)
        audit.confirm("witness.never_reached", False)
    if audit.stated("action.symmetrizes") is not None:
        _check_symmetry(audit, schedule, period)


def _check_symmetry(audit: Audit, schedule: Schedule, period: Period) -> None:
    """Each method asks whether `F_K * W = F_G`, for a subgroup and some first steps of its own."""
    proof = record(audit.take("proof.fading"), ("method", "subgroup", "steps"))
    method, count, holds = (
        proof["method"],
        integer(proof["steps"]),
        boolean(audit.stated("action.symmetrizes")),
    )
    require(holds in _PROVES[method], "that method does not prove action.symmetrizes")
    on_points, stand_in = schedule.action["kind"] == "permutation", copy.copy(schedule)
    generators, stand_in.prefix = period.differences(_PERSISTENT), []
    if method == "early":
        require(audit.stated("action.classes") is None, "action.classes is wrong")
        generators, stand_in.prefix = ([], []), period.first_steps(count)
    elif method == "confined":
        kept = orbits(schedule.group.degree, *generators)
        generators, stand_in.prefix = period.differences(_USED), schedule.prefix
        same = kept == orbits(schedule.group.degree, *generators) if on_points else not period.transient()
        require(same or not holds, "weights that fade may undo the average")
    subgroup = schedule.group.subgroup(*generators, proof["subgroup"])
    if method not in ("tail", "invertible"):
        check_symmetry(audit, stand_in, subgroup)
        return
    # That the late steps fail is only a premise here, and has no witness.
    question, audit.question = audit.question, ""
    check_symmetry(audit, stand_in, subgroup)
    audit.question = question
    if method == "invertible":
        late = ([(g, period[w].at(time)) for g, w in f] for time, f in period.turning_times(Fraction(1, 2)))
        for factor in (*factors_of(schedule.prefix), *late):
            require(max(weight for _, weight in factor) * 2 > 1, "a step may not be invertible")
    else:
        require(on_points, "that method is for the permutation action")
        _check_tail(period, subgroup, count, proof_state := audit.take("proof.state"))
    if question == "symmetrizes":
        audit.witness("fading")
        if method == "tail":
            audit.confirm("witness.state", proof_state)


def _check_tail(period: Period, persistent: Subgroup, count: int, stated: object) -> None:
    """After whole periods, some class's mean is farther from its orbit's than later weights can move it."""
    schedule, group = period.schedule, period.schedule.group
    periods, rest = divmod(count - len(schedule.prefix), len(schedule.steps))
    require(periods > 0 and not rest, "the tail must start after whole periods")
    width = schedule.action["components"]
    state = list(map(rational, array(stated, group.degree * width)))[::width]
    push(map(update_of, factors_of(period.first_steps(count))), state, period.work)
    leak = sum(weight.tail(count, len(schedule.steps)) for weight in period.transient())
    values = [[state[x] for x in orbit] for orbit in group.orbits]
    limits = [(sum(each) / Fraction(len(each)), leak * (max(each) - min(each))) for each in values]
    orbit_of = numbering(group.orbits)
    for points in persistent.orbits:
        mean, reach = limits[orbit_of[points[0]]]
        if abs(sum(state[x] for x in points) / Fraction(len(points)) - mean) > reach:
            return
    require(False, "the state may still symmetrize")
