"""Tells a sweep of the loss, or of the gain of links that drop, from any other."""

from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import product

from exactsym.analyses.sweeps.systems import DroppingFamily
from exactsym.api.load import load
from exactsym.api.options import Reading
from exactsym.core.errors import InputError
from exactsym.formats.sources import place_of
from exactsym.schedules.schedule import Schedule

# No formula but the parameter itself gives this value at this value, unless it is made to.
_UNUSUAL = Fraction(7919, 104_729)


def dropping_family(source: object, name: str | None, reading: Reading) -> DroppingFamily | None:
    """None if the sweep is one of plain weights. `name` is None if the user chose no parameter."""
    try:
        given = load(source, **reading)
    except InputError:  # The error of a plain sweep stands, unless the loss was asked for.
        if name != "loss":
            return None
        raise
    if given.system.is_plain and (name != "loss" or name in given.parameters):
        return None

    @cache
    def member(key: str, value: Fraction) -> Schedule:
        changed: Reading = {**reading, "claim": reading.get("claim") or "symmetrizes"}
        changed |= {"alpha": value} if key == "alpha" else {"loss": value}
        return load(source, **changed)

    def stands_for(name: str, key: str) -> bool:
        with suppress(InputError):
            drawn = member(key, _UNUSUAL)
            if name not in given.parameters:
                return drawn.system.drops_links and key == {"gain": "alpha"}.get(name, name)
            own = given.with_parameters({name: _UNUSUAL})
            return drawn.system.drops_links and (own.system, own.steps) == (drawn.system, drawn.steps)
        return False

    if name == "loss" and name not in given.parameters:
        member(name, _UNUSUAL)  # If links cannot drop here, this says why.
    names = [name] if name else [*given.parameters, "alpha", *(["loss"] if given.system.loss else [])]
    for each, key in product(names, ("alpha", "loss")):
        if stands_for(each, key):
            return DroppingFamily(partial(member, key), each, key == "alpha")
    with place_of(source):
        raise InputError(
            f"this has {given.system.name}, and a sweep of it can vary only the chance that links drop, with "
            "--parameter loss, or the alpha of such links; certify each value of anything else"
        )
