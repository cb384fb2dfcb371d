"""Steps that change with time: by formulas in `t`, or by a Python function of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, NoReturn

from exactsym.core.errors import ExactsymError, InputError, located, quoted
from exactsym.exact.formulas import Formula, combine, formula_text, substitute, total
from exactsym.exact.rationals import exact_text, readable
from exactsym.groups.group import Group
from exactsym.schedules.parameters import TIME
from exactsym.schedules.rounded_steps import Rounding, Steps, make_exact
from exactsym.schedules.step_table import StepReader
from exactsym.schedules.steps import Factor, Step, factors_of
from exactsym.schedules.system import System

PLAIN_ONLY = (
    "weights that change with t go only with convex steps in a fixed order and in discrete time, with no "
    "random or unknown step, and no parameter that is an interval or a symbol"
)


class Horizon(NamedTuple):
    """The claim `window`: `q(t, window)` is positive for each `t` below `starts`."""

    starts: int
    window: int

    @property
    def steps(self) -> int:
        return self.starts + self.window - 1


def mentions_time(steps: Iterable[Step]) -> bool:
    factors = factors_of(outcome for step in steps for _, outcome in step.outcomes)
    return any(TIME in factor.names for factor in factors if _has_formula(factor))


def _has_formula(factor: Factor) -> bool:
    return any(type(weight) is not Fraction for _, weight in factor.terms)


def at_time(step: Step, time: int, group: Group) -> Step:
    """The plain step at this time. Its formulas may have no other name, and must be convex there."""
    if not any(map(_has_formula, step.factors)):
        return step
    with located(f"at t = {exact_text(time)}"):
        return replace(step, factors=tuple(_factor_at(factor, time, group) for factor in step.factors))


def _factor_at(factor: Factor, time: int, group: Group) -> Factor:
    terms = []
    # The weight of e comes last: it is often only the rest, which nobody wrote.
    for element, formula in reversed(factor.terms):
        try:
            weight = substitute(formula, {TIME: Fraction(time)})
        except InputError:
            raise InputError(
                f"the weight {quoted(formula_text(formula))} divides by zero; t counts from 0, so shift it, "
                "as in 1/(t + 2)"
            ) from None
        if not isinstance(weight, Fraction):
            raise InputError(f"{PLAIN_ONLY}; fix each other parameter")
        if not 0 <= weight <= 1:
            raise InputError(
                f"the weight of {group.spell(element)}, {quoted(formula_text(formula))}, is "
                f"{readable(weight)}; a weight must stay between 0 and 1 at every step"
            )
        terms.append((element, weight))
    return Factor.of(terms)


def first_times(points: Iterable[int], first: int, period: int) -> set[int]:
    """Of the times `first`, `first + period`, ...: the first, and the first at and after each point."""
    later = (point + shift for point in points if point >= first for shift in (0, 1))
    return {first, *(time + (first - time) % period for time in later)}


def made_convex(prefix: Steps, period: Steps, group: Group) -> tuple[Steps, Steps]:
    """The prefix at its times, and the period without weights that are always 0.

    Raises at the first time, however late, at which a step is no convex combination.
    """
    from exactsym.exact.sequences import sequence_of, turning_points

    def checked(time: int) -> Step:
        phase = (time - len(prefix)) % len(period)
        name, step = (
            (f"prefix {time + 1}", prefix[time]) if prefix[time:] else (f"step {phase + 1}", period[phase])
        )
        with located(name):
            return at_time(step, time, group)

    early = tuple(map(checked, range(len(prefix) + len(period))))
    times: set[int] = set()
    for phase, step in enumerate(period):
        formulas: set[Formula] = set()
        for weights in {tuple(w for _, w in factor.terms) for factor in filter(_has_formula, step.factors)}:
            formulas |= {*weights, combine("-", total(weights), Fraction(1))}
        with located(f"step {phase + 1}"):
            points = {point for formula in formulas for point in turning_points(formula, TIME)}
        times |= first_times(points, len(prefix) + phase, len(period))
    for time in sorted(times):
        checked(time)

    def pruned(factor: Factor) -> Factor:
        return Factor(tuple(term for term in factor.terms if not sequence_of(term[1], TIME).is_zero))

    period = tuple(replace(step, factors=tuple(map(pruned, step.factors))) for step in period)
    return early[: len(prefix)], period


@dataclass(frozen=True)
class Unrecorded:
    """In place of a function, where only the first steps are kept: a certificate holds no code."""

    horizon: Horizon | None = None

    def __call__(self, time: int) -> NoReturn:
        raise InputError("the schedule is not recorded that far; use the one that it was made from")


class StepFunction:
    """A user's `f(t)`. It is asked once for each time, so that one schedule never has two steps there."""

    def __init__(self, source: Callable[[int], object], reader: StepReader, inverted: bool) -> None:
        self.source, self._reader, self._inverted = source, reader, inverted
        self._steps: dict[int, Step] = {}

    @property
    def notes(self) -> list[str]:
        """On how the steps so far were read."""
        return list(dict.fromkeys(self._reader.notes))

    def __call__(self, time: int) -> Step:
        if time not in self._steps:
            with located(f"at t = {exact_text(time)}"):
                step = self._read(time)
            step = at_time(step, time, self._reader.group)
            self._steps[time] = step.of_inverses() if self._inverted else step
        return self._steps[time]

    def _read(self, time: int) -> Step:
        try:
            table = self.source(time)
        except ExactsymError:
            raise
        except Exception as error:
            raised = f"{type(error).__name__} ({quoted(str(error), 200)})"
            raise InputError(
                f"the function raises {raised}; it must give a step for each t from 0"
            ) from error
        read = (self._reader.step(table),)
        _, (step,) = make_exact((), read, self._reader.group, None, False, System(), self._reader.notes)
        if Rounding.of((), (step,)):
            raise InputError("the matrix would have to be rounded; give its entries as fractions")
        if not step.factors:
            raise InputError(PLAIN_ONLY)
        return step
