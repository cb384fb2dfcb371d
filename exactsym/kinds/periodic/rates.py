"""How fast the permutation action converges: `rate`, `exact_after` and `steps_to_tolerance`."""

from functools import cached_property

from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.json_data import JsonObject
from exactsym.core.resources import effort
from exactsym.engines.rates.error_maps import ErrorMaps
from exactsym.engines.rates.exact_after import MAX_NODES, exact_after
from exactsym.engines.rates.period_radius import SLOWEST, general_nodes, period_radius
from exactsym.engines.rates.probes import Probe
from exactsym.engines.rates.rounds import (
    Rounds,
    keeps_equal_values,
    least_rounds,
    rounds_by_norm,
    rounds_by_powers,
)
from exactsym.engines.rates.updates import Dynamics
from exactsym.exact.enclosures import ONE, ZERO, Enclosure
from exactsym.exact.sparse_spectra import is_symmetric_sparse
from exactsym.exact.spectra import LooseRadius, Proven
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import factors_of

FIGURES = (Figures.rate, Figures.exact_after, Figures.steps_to_tolerance)
_FEW_FACTORS = 32
_FEW_NODES = 64


class Rates:
    """Each step must keep constant states as they are."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.dynamics = Dynamics(draft.schedule)
        self._probe, self._maps = Probe(self.dynamics), ErrorMaps(self.dynamics)

    @cached_property
    def _radius(self) -> Proven | LimitError:
        try:
            return period_radius(self.dynamics, self._probe, self._maps)
        except MemoryLimitError:
            # A certificate must not depend on how much memory happens to be free.
            raise
        except LimitError as error:
            return error

    @property
    def radius(self) -> Proven:
        """Of the period map less the average. Raises `LimitError` if that is too costly."""
        if isinstance(self._radius, LooseRadius) and self._radius.found[0].hi < 1:
            return self._radius.found
        if isinstance(self._radius, LimitError):
            raise self._radius
        return self._radius

    @radius.setter
    def radius(self, narrower: Proven) -> None:
        self._radius = narrower

    @cached_property
    def exact_after(self) -> int | LimitError | None:
        try:
            return exact_after(self.dynamics, self._probe, self._has_a_positive_rate)
        except LimitError as error:
            return error

    def _has_a_positive_rate(self) -> bool:
        """Without a prefix, that rules exact agreement out."""
        if self.dynamics.prefix_steps:
            return False
        found = self._radius.found if isinstance(self._radius, LooseRadius) else self._radius
        return not isinstance(found, LimitError) and found[0].lo > 0

    def state(self, stuck: bool) -> None:
        """Fill in the figures. `stuck` says that the rate is known to be exactly 1."""
        draft, schedule = self._draft, self._draft.schedule
        converges = draft.symmetrizes
        # A draft with no question is a side question, which needs no figures.
        if not draft.question:
            return
        if draft.question == "failures" and not self._is_cheap():
            draft.skip(FIGURES, "with --failures they are computed only where cheap; leave the flag out")
            return
        exact = self.exact_after if converges else None
        found = None
        if stuck:
            draft.rate = ONE
        elif isinstance(exact, int) and not schedule.prefix:
            draft.rate = ZERO
        else:
            found = self._state_rate()
        if converges and (stuck or (found and found[0].lo >= 1)):
            draft.warn(
                "The period alone does not converge, and the rate is the period's. "
                "The prefix removes the part of the error that would stay."
            )
        if isinstance(exact, int):
            draft.exact_after = draft.steps_to_tolerance = exact
            return
        if exact is not None and not self._has_a_positive_rate():
            draft.skip([Figures.exact_after], str(exact))
        if converges:
            self._state_rounds(found)

    def _state_rounds(self, found: Proven | None) -> None:
        draft = self._draft
        try:
            draft.steps_to_tolerance, draft.proof["steps"] = self._rounds(found)
        except LimitError as error:
            draft.skip([Figures.steps_to_tolerance], str(error))
            if least := found and least_rounds(self.dynamics, found[0].lo, draft.request.tolerance):
                draft.steps_at_least = least

    def _is_cheap(self) -> bool:
        return self.dynamics.size <= _FEW_NODES or self._probe.period_may_be_normal()

    def _state_rate(self) -> Proven | None:
        draft, found = self._draft, self._radius
        if isinstance(found, LooseRadius):
            draft.warn(f"Only one end of the rate is sharp: {found}.")
            found = found.found
        elif isinstance(found, LimitError):
            draft.skip([Figures.rate], str(found))
            return None
        draft.rate, draft.proof["rate"] = per_step(found[0], draft), found[1]
        return found

    def _rounds(self, found: Proven | None) -> Rounds:
        dynamics, tolerance = self.dynamics, self._draft.request.tolerance
        if not keeps_equal_values(dynamics):
            raise LimitError(
                "a row of the prefix does not sum to 1, so it gives an error to values that start equal, "
                "and no count of steps shrinks every error"
            )
        one_step = len(dynamics.period_steps) == 1 and not dynamics.prefix
        small = dynamics.size <= general_nodes()
        if found and (one_step or (not small and dynamics.never_expands)) and self._is_norm(found[1]):
            if found[0].hi < 1:
                return rounds_by_norm(dynamics, found[0].hi, tolerance)
            if not small and not isinstance(self._radius, LimitError):
                raise LimitError("the rate is too near 1 for the count to be proven")
        if not small and isinstance(self._radius, LimitError):
            raise self._radius
        return rounds_by_powers(dynamics, self._maps, tolerance, roughly=not small)

    def _is_norm(self, proof: JsonObject) -> bool:
        """Whether the proven radius also bounds the norm."""
        if proof["method"] in ("normal", "norm", "sparse", "circulant"):
            return True
        return self.dynamics.size <= general_nodes() and is_symmetric_sparse(self.dynamics.period_map)


def per_step(radius: Enclosure, draft: Draft) -> Enclosure:
    return radius.root(len(draft.schedule.steps))


def decide_rates(draft: Draft, classes: list[list[int]]) -> None:
    """For a periodic schedule of weights, whose mixing subgroup has these orbits."""
    schedule, size = draft.schedule, draft.schedule.group.degree
    stuck = len(classes) > len(schedule.group.orbits)
    if stuck and not draft.symmetrizes:
        draft.rate = ONE
    elif size > MAX_NODES * effort() and len(factors_of(schedule.steps)) > _FEW_FACTORS:
        # Nothing below is cheap, so a very large network does not pay for trying.
        draft.skip(
            FIGURES,
            f"they need the product of the period's steps on {size:,} nodes, which is past the limit on work "
            f"({budgets.POWERS.advice(SLOWEST.cost(size))})",
        )
    else:
        Rates(draft).state(stuck)
