"""Loading a schedule with some of its parameters left symbolic."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from exactsym.analyses.sweeps.family import every_factor, with_factors
from exactsym.api.load import load
from exactsym.api.options import Reading
from exactsym.core.errors import InputError, quoted
from exactsym.exact.names import by_name, name_of
from exactsym.exact.rationals import readable
from exactsym.formats.sources import place_of, rereadable
from exactsym.schedules.parameters import TIME
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor


def parameter_names(parameters: object) -> list[str]:
    """A sympy symbol, names between commas, or several of either."""
    if isinstance(parameters, str):
        return [name.strip() for name in parameters.split(",")]
    if isinstance(parameters, Iterable):
        return [name for each in parameters for name in parameter_names(each)]
    return [name_of(parameters)]


def load_symbolic(source: Any, names: Iterable[str], reading: Reading) -> Schedule:
    """`alpha` may also name the one weight that all of a file's exchanges share."""
    source = rereadable(source)
    given, free = by_name(reading.get("parameters") or {}), dict.fromkeys(names)
    for name in free:
        if given.get(name) is not None or (name == "alpha" and _is_number(reading.get("alpha"))):
            raise InputError(f"{quoted(name)} cannot both vary and have a value; leave out its value")
    if TIME in free and _changes_with_time(source, reading):
        with place_of(source):
            raise InputError(
                "t is the step's number, so it has another value in each step, and cannot stay as one "
                "symbol; give a time with --start N, or rename the parameter"
            )
    freed: Reading = {**reading, "parameters": by_name(given, free)}
    try:
        schedule = load(source, **freed)
    except InputError:
        if list(free) == ["alpha"]:
            with suppress(InputError):
                if shared := _with_shared_alpha(load(source, **reading), free):
                    return shared
        raise
    for name in free.keys() - schedule.varying.keys():
        with place_of(source):
            raise InputError(f"no weight depends on {quoted(name)}; name a parameter that the steps use")
    return schedule


def _changes_with_time(source: object, reading: Reading) -> bool:
    try:
        return not load(source, **reading).kind.traits.repeats
    except InputError:
        return False


def _is_number(alpha: Any) -> bool:
    return alpha is not None and not any(letter.isalpha() and letter not in "eE" for letter in str(alpha))


def _with_shared_alpha(schedule: Schedule, free: dict[str, None]) -> Schedule | None:
    factors = every_factor(schedule.steps)
    if (
        "alpha" in schedule.parameters
        or schedule.varying
        or not factors
        or not all(map(_is_exchange, factors))
    ):
        return None
    shared, *others = {factor.terms[1][1] for factor in factors}
    if others or not isinstance(shared, Fraction) or any(step.matrix for step in schedule.steps):
        return None
    note = (
        "The schedule names no parameter alpha, so alpha stands for the weight "
        f"{readable(shared)} of every exchange in the period."
    )
    return schedule.replace(
        steps=with_factors(schedule.steps, _with_alpha),
        parameters={**schedule.parameters, **free},
        notes=[*schedule.notes, note],
    )


def _with_alpha(exchange: Factor) -> Factor:
    first, second = exchange.support[1].moves
    return Factor.exchange(first, second, "alpha")


def _is_exchange(factor: Factor) -> bool:
    return [len(element.moves) for element in factor.support] == [0, 2]
