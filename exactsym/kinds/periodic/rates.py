"""How fast the permutation action converges: `rate`, `exact_after` and `steps_to_tolerance`."""

from functools import cached_property

from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.engines.rates.exact_after import MAX_NODES, exact_after
from exactsym.engines.rates.period_radius import general_nodes, period_radius
from exactsym.engines.rates.probes import Probe
from exactsym.engines.rates.rounds import Rounds, keeps_equal_values, rounds_by_norm, rounds_by_powers
from exactsym.engines.rates.updates import Dynamics
from exactsym.exact.enclosures import ONE, ZERO, Enclosure
from exactsym.exact.sparse_spectra import is_symmetric_sparse
from exactsym.exact.spectra import Proven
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
        self._probe = Probe(self.dynamics)

    @cached_property
    def _radius(self) -> Proven | LimitError:
        try:
            return period_radius(self.dynamics, self._probe)
        except LimitError as error:
            return error

    @property
    def radius(self) -> Proven:
        """Of the period map less the average. Raises `LimitError` if that is too costly."""
        if isinstance(self._radius, LimitError):
            raise self._radius
        return self._radius

    @radius.setter
    def radius(self, narrower: Proven) -> None:
        self._radius = narrower

    @cached_property
    def exact_after(self) -> int | LimitError | None:
        try:
            return exact_after(self.dynamics, self._probe)
        except LimitError as error:
            return error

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
        # Without a prefix, a positive rate rules exact agreement out.
        if exact is not None and (schedule.prefix or not found or not found[0].lo):
            draft.skip([Figures.exact_after], str(exact))
        if converges:
            try:
                draft.steps_to_tolerance, draft.proof["steps"] = self._rounds(found)
            except LimitError as error:
                draft.skip([Figures.steps_to_tolerance], str(error))

    def _is_cheap(self) -> bool:
        return self.dynamics.size <= _FEW_NODES or self._probe.period_may_be_normal()

    def _state_rate(self) -> Proven | None:
        draft = self._draft
        try:
            radius, proof = self.radius
        except LimitError as error:
            draft.skip([Figures.rate], str(error))
            return None
        draft.rate = per_step(radius, draft)
        draft.proof["rate"] = proof
        if radius.hi and proof["method"] == "norm":
            draft.warn(
                "The rate has only an upper bound, from the norm of the period map, which is large and "
                "neither symmetric nor circulant (--effort 10 doubles the size that gets a narrow one)."
            )
        return self.radius

    def _rounds(self, found: Proven | None) -> Rounds:
        dynamics, tolerance = self.dynamics, self._draft.request.tolerance
        if not keeps_equal_values(dynamics):
            raise LimitError(
                "a row of the prefix does not sum to 1, so it gives an error to values that start equal, "
                "and no count of steps shrinks every error"
            )
        one_step = len(dynamics.period_steps) == 1 and not dynamics.prefix
        small = dynamics.size <= general_nodes()
        if found and (one_step or (not small and dynamics.never_expands)):
            radius, proof = found
            is_norm = proof["method"] in ("normal", "norm", "sparse") or is_symmetric_sparse(
                dynamics.period_map
            )
            if is_norm and (radius.hi < 1 or not small):
                return rounds_by_norm(dynamics, radius.hi, tolerance)
        if not small:
            raise LimitError("on so many nodes it needs a proven bound on the norm of the period map")
        return rounds_by_powers(dynamics, tolerance)


def per_step(radius: Enclosure, draft: Draft) -> Enclosure:
    return radius.root(len(draft.schedule.steps))


def decide_rates(draft: Draft, classes: list[list[int]]) -> None:
    """For a periodic schedule of weights, whose mixing subgroup has these orbits."""
    schedule = draft.schedule
    stuck = len(classes) > len(schedule.group.orbits)
    if stuck and not draft.symmetrizes:
        draft.rate = ONE
    elif schedule.group.degree > MAX_NODES * effort() and len(factors_of(schedule.steps)) > _FEW_FACTORS:
        # Nothing below is cheap, so a very large network does not pay for trying.
        draft.skip(
            FIGURES,
            f"they need the product of the period's steps, and there are more than {MAX_NODES * effort():,} "
            "nodes (--effort raises the limit)",
        )
    else:
        Rates(draft).state(stuck)
