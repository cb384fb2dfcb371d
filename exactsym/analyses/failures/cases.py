"""Whether the claim survives one set of links, whenever each of them fails."""

from importlib import import_module
from typing import NamedTuple, NotRequired, TypedDict

from exactsym.analyses.failures.damage import Damage, Link, Timing
from exactsym.analyses.failures.timings import (
    keeps_the_average,
    timings,
    timings_are_complete,
    timings_in_prefix,
)
from exactsym.core import budgets
from exactsym.core.errors import ExactsymError, MemoryLimitError
from exactsym.kinds.families.cases import case_to_json, side_draft
from exactsym.kinds.families.prefixes import prove_prefix_exact
from exactsym.kinds.families.settle import settle
from exactsym.results.draft import Draft
from exactsym.results.request import Request
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule

STEP_COST = 10


class LateProof(TypedDict):
    times: list[int]
    case: object


class Proof(TypedDict):
    """docs/proofs/robustness.md describes the keys."""

    links: list[list[int]]
    times: NotRequired[list[int]]
    lifts: NotRequired[list[list[object]]]
    case: NotRequired[object]
    period_alone: NotRequired[object]
    late: NotRequired[list[LateProof]]


class Case(NamedTuple):
    """The claim's answer with some links gone; why it fails or is open; and its proof."""

    holds: bool | None
    text: str
    proof: Proof | None = None
    # Spent on the times of failure.
    work: int = 0


class _Answer(NamedTuple):
    holds: bool | None
    text: str
    case: object = None


def decide_case(schedule: Schedule, request: Request, failed: tuple[Link, ...]) -> Case:
    decision = _Decision(Draft(schedule, request), failed)
    try:
        holds, text = decision.run()
    except MemoryLimitError:
        raise
    except ExactsymError as error:
        return Case(None, str(error))
    decision.proof["lifts"] = decision.damage.lifts
    return Case(holds, text, decision.proof, budgets.FAILURE_TIMES.operations - decision.budget.left)


class _Decision:
    def __init__(self, draft: Draft, failed: tuple[Link, ...]) -> None:
        self._draft, self._schedule, self._failed = draft, draft.schedule, failed
        self.damage = Damage(draft.schedule)
        self.proof: Proof = {"links": list(map(list, failed))}
        self.budget = budgets.FAILURE_TIMES.start("trying every time of failure")

    def run(self) -> tuple[bool | None, str]:
        left = self.damage.schedule(dict.fromkeys(self._failed, 0))
        holds, text, self.proof["case"] = self._answer(left)
        if not holds or self._period_is_enough(left) or self._prefix_is_enough():
            return holds, text
        return self._try_every_timing()

    def _period_is_enough(self, left: Schedule) -> bool:
        """The period that is left works from any state, and the steps before it keep the average."""
        schedule = self._schedule
        if schedule.claim == "assumption" or schedule.time == "continuous":
            return True
        if schedule.claim == "uniform" or not keeps_the_average(schedule, self._failed):
            return False
        if not schedule.prefix:
            return True
        holds, _, case = self._answer(left.replace(prefix=()))
        if holds and case != self.proof["case"]:
            self.proof["period_alone"] = case
        return bool(holds)

    def _prefix_is_enough(self) -> bool:
        """A plain stretch of the prefix gives the average by itself, whenever the links fail."""
        schedule = self._schedule
        if schedule.claim == "uniform" or not schedule.prefix:
            return False
        for timing in timings_in_prefix(schedule, self._failed):
            self._spend(timing)
            prefix = self.damage.first_steps(timing, len(schedule.prefix))
            unlifted = any(each.matrix and not each.factors for step in prefix for _, each in step.outcomes)
            if unlifted or self._rests_on_a_choice("symmetrizes", True):
                return False
            if not prove_prefix_exact(side_draft(self._draft, schedule.replace(prefix=prefix))):
                return False
        return True

    def _try_every_timing(self) -> tuple[bool | None, str]:
        reason, late = None, list[LateProof]()
        if not timings_are_complete(self._schedule, self._failed):
            reason = "only the prefix makes it work, and a late failure among steps that vary may undo that"
        for timing in timings(self._schedule, self._failed):
            self._spend(timing)
            holds, text, case = self._answer(self.damage.schedule(timing))
            times = [timing[link] for link in self._failed]
            if holds is False:
                self.proof["times"], self.proof["case"] = times, case
                if max(times) > len(self._schedule.prefix) and self._schedule.claim != "uniform":
                    text = f"Take the steps until then, in whole periods, as the prefix. {text}"
                return False, text
            if holds is None:
                reason = reason or text
            elif case != self.proof["case"]:
                late.append({"times": times, "case": case})
        if late:
            self.proof["late"] = late
        return (None, reason) if reason else (True, "")

    def _spend(self, timing: Timing) -> None:
        steps = max(timing.values()) + len(self._schedule.prefix + self._schedule.steps)
        self.budget.spend(STEP_COST * (20 + steps) * (10 + self._schedule.group.degree))

    def _rests_on_a_choice(self, question: str, prefix_matters: bool) -> bool:
        """Only what happens to the points' values is the same for every lift."""
        on_points = question == "symmetrizes" and self._schedule.action.kind == "permutation"
        return not on_points and self.damage.chose_a_lift(prefix_matters)

    def _answer(self, left: Schedule) -> _Answer:
        """Decide what is left, as a schedule in its own right."""
        side, question = side_draft(self._draft, left), left.claim
        if question == "uniform":
            import_module("exactsym.analyses.uniform.verdict").decide(side)
        elif left.kind.traits.lifted and left.kind is not Kind.CONTINUOUS:
            settle(side)  # The answers alone, for any convex weights in discrete time.
        else:
            import_module(f"exactsym.kinds.{left.kind.traits.decisions[0]}").decide(side)
        if question == "assumption" and side.symmetrizes is False:
            # The assumption would make the values converge, so it fails whatever the lift, and without one.
            own = side.answer_to(question) is False and not self.damage.chose_a_lift(False)
            question = question if own else "symmetrizes"
        if self._rests_on_a_choice(question, left.claim != "assumption" and not side.assumption_holds):
            return _Answer(
                None,
                "a matrix is left with no standard lift, and the answer may depend on the lift; give the "
                "step as weights, or claim only that the nodes' values symmetrize",
            )
        holds = side.answer_to(question)
        if holds is None:
            reasons = (omission.reason for omission in side.omissions if omission.reason)
            return _Answer(None, next(reasons, "no proof was found either way"))
        return _Answer(holds, "" if holds else side.witnesses[question].text, case_to_json(side))
