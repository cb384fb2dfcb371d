"""The window T and the floor delta of Assumption 5.1: exact where cheap, else a proven bound."""

import math
from collections.abc import Sequence
from fractions import Fraction

from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.notes import Field
from exactsym.core.resources import effort
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text
from exactsym.groups.group import Group
from exactsym.groups.partition import orbits
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Factor, factors_of

SHORT_BITS = 200
# The checker lists so many elements for each unit of effort.
CHECKED_ORDER = 2**22


def decide_window(draft: Draft) -> None:
    """For a periodic schedule that meets Assumption 5.1."""
    from exactsym.engines.convolution.windows import window_and_delta

    schedule, request = draft.schedule, draft.request
    allowance = 0 if request.window is None else budgets.LISTED_WEIGHTS.operations
    try:
        window, delta = window_and_delta(schedule, request.window, request.exhaustive, allowance)
    except LimitError as error:
        # A certificate must not depend on how much memory happens to be free.
        if request.exhaustive or request.window is not None or isinstance(error, MemoryLimitError):
            raise
        exact: list[Field] = [Figures.T, Figures.delta, Figures.contraction, Figures.factor]
        draft.skip(
            exact, f"{error}, so a proven bound stands in (--exhaustive computes them if memory allows)"
        )
        factors = factors_of(schedule.steps)
        periods = covering_periods(schedule.group, factors)
        draft.bound = {
            "T": exact_text(len(schedule.steps) * periods + len(schedule.prefix)),
            "delta": power_text([min(factor.weights.values()) for factor in factors], periods),
        }
        return
    state_window(draft, window, delta)
    if (needed := -(-schedule.group.order // CHECKED_ORDER)) > effort():
        draft.warn(
            f"The checker lists so large a group only with --effort {needed}, and then takes hours and some "
            "hundreds of bytes for each element. Otherwise it names T and delta as unchecked."
        )


def state_window(draft: Draft, window: int, delta: Fraction) -> None:
    """Record T and delta, and what Theorem 5.1 makes of them."""
    contraction = 1 - draft.schedule.group.order * delta
    draft.T, draft.delta, draft.contraction = window, delta, contraction
    draft.factor = Enclosure(contraction, contraction).root(window)
    if not delta:
        draft.warn(f"A window of {window} is too short: some weight is still 0. Leave out --window.")


def covering_periods(group: Group, factors: Sequence[Factor]) -> int:
    """So many periods put weight on every element, if any number does."""
    swaps = (element for factor in factors for element in factor.support if len(element.moves) == 2)
    if all(factor.holds_still for factor in factors) and len(orbits(group.degree, swaps)) == 1:
        return max(1, math.comb(group.degree, 2))
    return max(1, group.order - 1)


def power_text(least_weights: Sequence[Fraction], periods: int) -> str:
    """A lower bound on the product of these weights over so many periods, such as `(1/2)^140`."""
    weights = [weight for weight in least_weights if weight != 1] or [Fraction(1)]
    if len(set(weights)) > 1 and sum(weight.denominator.bit_length() for weight in weights) <= SHORT_BITS:
        return f"({exact_text(math.prod(weights))})^{exact_text(periods)}"
    return f"({exact_text(min(weights))})^{exact_text(len(weights) * periods)}"
