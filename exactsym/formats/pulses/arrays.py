"""One qubit's pulses as arrays of offsets and angles, in a table or as the attributes of an object."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any

from exactsym.analyses.decoupling.angles import FLOAT_PRECISION, PI, TEXT_PRECISION, Angles, degrees
from exactsym.analyses.decoupling.named import MAX_ORDER, uhrig_times
from exactsym.analyses.decoupling.reals import ONE, ZERO, Real, nearby
from exactsym.analyses.decoupling.rotations import Rotation
from exactsym.analyses.decoupling.sequence import MAX_PULSES, PulseSequence, Window, timed
from exactsym.core.errors import InputError, listed, located, quoted, table_with
from exactsym.core.limits import within
from exactsym.exact.formulas import read_formula, read_rational, substitute
from exactsym.exact.rationals import approximate
from exactsym.exact.simplest import simplest_within
from exactsym.formats.pulses.table import heading_of
from exactsym.formats.tables import Written

# Our names, each with the one that Q-CTRL's Open Controls uses.
_ARRAYS = {
    "offsets": "offsets",
    "angles": "rabi_rotations",
    "phases": "azimuthal_angles",
    "detunings": "detuning_rotations",
}
_KEYS = tuple(dict.fromkeys(("duration", *_ARRAYS, *_ARRAYS.values())))


def has_offsets(source: Any) -> bool:
    return "offsets" in source if isinstance(source, Mapping) else hasattr(source, "offsets")


def sequence_from_arrays(source: Any, precision: Fraction | None) -> PulseSequence:
    if not isinstance(source, Mapping):
        source = {key: getattr(source, key) for key in _KEYS if hasattr(source, key)}
    table = table_with(source, (*_KEYS, "title", "drift"))
    arrays = _arrays(table)
    if precision is None:
        kinds = {type(value) for values in arrays.values() for value in values}
        coarse = any(issubclass(kind, str) or kind.__name__ in ("float32", "float16") for kind in kinds)
        precision = TEXT_PRECISION if coarse else FLOAT_PRECISION
    with located("duration"):
        duration = read_rational(table.get("duration", 1))
        if duration <= 0:
            raise InputError("it must be above 0")
    angles, notes = Angles(precision), list[str]()
    times = _shares(arrays["offsets"], duration, precision, notes)
    pulses = []
    for number, (time, _, *turns) in enumerate(zip(times, *arrays.values(), strict=True), 1):
        with located(f"pulse {number}"):
            pulses.append((time * duration, angles.exact(_rotations(*map(_degrees, turns)))))
    title, drift = heading_of(table)
    return PulseSequence((Window(0, duration, timed(pulses)),), drift, title, [*angles.notes, *notes])


def _shares(offsets: list[Any], duration: Fraction, precision: Fraction, notes: list[str]) -> Sequence[Real]:
    """The offsets as fractions of the duration. Only floats and decimals are moved."""
    given: list[Fraction] = []
    shares: list[Fraction] = []
    for number, offset in enumerate(offsets, 1):
        with located(f"pulse {number}"):
            given.append(read_rational(offset) / duration)
            is_exact = isinstance(offset, str | Rational) and not isinstance(offset, Written)
            share = given[-1] if is_exact else simplest_within(given[-1], precision)
            if share < (shares[-1] if shares else 0):
                raise InputError(
                    "the wait before it is negative; offsets start at 0 or later, and do not fall"
                )
            if share > 1:
                raise InputError(
                    f"it comes after the end, at {approximate(duration)}; give the right duration"
                )
            shares.append(share)
    if shares == given:
        return shares
    read: Sequence[Real] = shares
    what = "the simplest fractions of the duration"
    # No fraction stands in for Uhrig's times, which are irrational.
    inner = [share for share in shares if 0 < share < 1]
    if 2 < len(inner) <= MAX_ORDER:
        uhrig = [*[ZERO] * shares.count(ZERO), *uhrig_times(len(inner)), *[ONE] * shares.count(ONE)]
        if all(abs(nearby(time - share)) <= precision for time, share in zip(uhrig, given, strict=True)):
            read, what = uhrig, "Uhrig's exact times"
    change = max(abs(nearby(time - share)) for time, share in zip(read, given, strict=True))
    notes.append(
        f"Offsets were read as {what}, within {approximate(precision)} (--precision); "
        f"the largest change is {approximate(change, 2)} of the duration."
    )
    return read


def _arrays(table: Mapping[str, object]) -> dict[str, list[object]]:
    given = {}
    for name, other in _ARRAYS.items():
        if name != other and name in table and other in table:
            raise InputError(f"{name} and {other} mean the same; keep one")
        if (values := table.get(name, table.get(other))) is not None:
            with located(name):
                given[name] = listed(values, "[0.25, 0.75]")
    if "offsets" not in given or not given.keys() & {"angles", "detunings"}:
        raise InputError("give the pulses' offsets and their angles, in radians")
    count = len(given["offsets"])
    within(count, MAX_PULSES, "pulses")
    for name, values in given.items():
        if len(values) != count:
            raise InputError(f"there are {count} offsets and {len(values)} {name}; give one for each pulse")
    return {name: given.get(name, [0] * count) for name in _ARRAYS}


def _degrees(radians: Any) -> Fraction:
    angle = substitute(read_formula(radians), {"pi": PI, "\N{GREEK SMALL LETTER PI}": PI})
    if not isinstance(angle, Fraction):
        raise InputError(
            f'expected an angle in radians, such as 1.5707963267948966 or "pi/2", found {quoted(radians)}'
        )
    return degrees(angle)


def _rotations(angle: Fraction, phase: Fraction, detuning: Fraction) -> tuple[Rotation, ...]:
    if angle and detuning:
        raise InputError(
            "it turns about Z and about an axis in the XY plane at once; give these as two pulses"
        )
    if angle:
        return (Rotation(angle, phase),)
    return (Rotation(detuning, None),) if detuning else ()
