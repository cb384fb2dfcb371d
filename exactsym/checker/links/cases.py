"""Whether the claim survives one set of links, whenever each of them fails."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby
from typing import Any

from ..audit import Audit
from ..families.fair import check_answers
from ..families.family import require_symmetry, side_audit, variant
from ..families.rigid import is_plain
from ..flows import verdict as flows
from ..matrices import verdict as matrices
from ..model import Schedule, Step
from ..reading import Rejected, array, require
from ..uniform import verdict as uniform
from .damage import Damage, Timing, read_lifts
from .exchanges import Link
from .timings import keeps_the_average, timings, timings_in

_OWN_CHECKS = {"matrix": matrices.check, "continuous": flows.check}
# Cases that need no search. They serve certificates that have no hints for late failures.
_SYMMETRIZES = {
    "action": {"symmetrizes": True},
    "proof": {"mixing_subgroup": {"program": [], "chain": False, "pair": None}},
}
_UNIFORM = {"uniform": {"holds": True, "method": "listing"}, "proof": {"uniform": {"skipped": []}}}


class Cases:
    def __init__(self, audit: Audit, schedule: Schedule, proofs: Iterable[Any]) -> None:
        self._audit, self._schedule = audit, schedule
        hints = (lift for proof in proofs for lift in array(proof["lifts"]))
        self._lifts = read_lifts(schedule, hints, audit.work)

    def breaks(self, timing: Timing, case: Any) -> bool:
        damage = self._damage()
        return self._answer(damage, damage.schedule(timing), case) is False

    def require_survival(self, failed: list[Link], proof: Any) -> None:
        """The caller answers for the subsets of these links."""
        schedule, work, damage = self._schedule, self._audit.work, self._damage()
        left = damage.schedule(dict.fromkeys(failed, 0))
        require(self._answer(damage, left, proof["case"]), "a set of links breaks it")
        # Neither answer depends on the steps that come before the last failure.
        if schedule.claim == "assumption" or schedule.time == "continuous":
            return
        if schedule.claim == "symmetrizes":
            if keeps_the_average(schedule, failed, work) and (
                not schedule.prefix
                or self._holds(damage, variant(left, prefix=[]), proof.get("period_alone", proof["case"]))
            ):
                return
            if self._prefix_is_enough(failed):
                return
        late = {tuple(each["times"]): each["case"] for each in array(proof.get("late", []))}
        for timing in timings(schedule, failed, work):
            case = late.get(tuple(timing[link] for link in failed), proof["case"])
            require(
                self._holds(damage, damage.schedule(timing), case),
                "it is not proven to survive links that fail after the start",
            )

    def _damage(self) -> Damage:
        return Damage(self._schedule, self._lifts, self._audit.work)

    def _prefix_is_enough(self, failed: list[Link]) -> bool:
        """A plain stretch of the prefix gives the average by itself, whenever the links fail."""
        schedule, damage, lead = self._schedule, self._damage(), len(self._schedule.prefix)
        with suppress(Rejected):
            for timing in timings_in(schedule, failed, lead):
                prefix = damage.first_steps(timing, lead)
                require(variant(schedule, prefix=prefix, steps=[]).kind != "matrix", "a step has no lift")
                self._require_no_choice(damage, "symmetrizes", prefix_matters=True)
                stretches = (list(steps) for plain, steps in groupby(prefix, is_plain) if plain)
                require(any(map(self._is_exact, stretches)), "no stretch is exact")
            return True
        return False

    def _is_exact(self, steps: list[Step]) -> bool:
        trivial = self._schedule.group.subgroup([], [], {"program": [], "chain": True, "pair": None})
        with suppress(Rejected):
            require_symmetry(self._audit, self._schedule, steps, trivial, _SYMMETRIZES)
            return True
        return False

    def _holds(self, damage: Damage, left: Schedule, case: Any) -> bool:
        """By the hints of the case, which may have been made for another prefix, or else without any."""
        for attempt in (case, _UNIFORM if left.claim == "uniform" else _SYMMETRIZES):
            with suppress(Rejected, LookupError, TypeError, ValueError):
                if self._answer(damage, left, attempt):
                    return True
        return False

    def _answer(self, damage: Damage, left: Schedule, case: Any) -> bool | None:
        """The checked answer for what is left of the schedule."""
        side, question = side_audit(self._audit, case), left.claim
        own_check = uniform.check if question == "uniform" else _OWN_CHECKS.get(left.kind, check_answers)
        own_check(side, left)
        if question == "assumption" and side.answers.get("symmetrizes") is False:
            question = "symmetrizes"
        prefix_matters = left.claim != "assumption" and not side.answers.get("assumption")
        self._require_no_choice(damage, question, prefix_matters)
        return side.answers.get(question)

    def _require_no_choice(self, damage: Damage, question: str, prefix_matters: bool) -> None:
        """Only what happens to the points' values is the same for every lift."""
        on_points = question == "symmetrizes" and self._schedule.action["kind"] == "permutation"
        require(
            on_points or not damage.chose_a_lift(prefix_matters),
            "the answer rests on a lift that is not the standard one",
        )
