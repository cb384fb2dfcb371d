"""How long a device's gates last, by name and by qubits."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from exactsym.analyses.decoupling.circuits.times import SLOT, UNITS, Time, replaced, time_of
from exactsym.core.errors import InputError, located, quoted
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text


class Timed(NamedTuple):
    """A gate on these qubits, or on any if there are none. The name `dt` stands for that unit."""

    name: str
    qubits: tuple[int, ...] = ()

    def __str__(self) -> str:
        return " ".join(map(str, (self.name, *self.qubits)))


Durations = Mapping[Timed, Time]
GivenDurations = str | Iterable[str] | Mapping[str, object]
DT, IDLE_SLOT = Timed("dt"), Timed("id")


def read_time(value: object, example: str) -> Time:
    match = re.fullmatch(rf"\s*([-+0-9./eE]+)\s*({'|'.join(UNITS)})?\s*", str(value)[:200])
    if not match:
        raise InputError(f"write a length of time, as in {example}")
    amount = read_rational(match[1])
    if amount < 0:
        raise InputError("a duration cannot be negative; mend it")
    return time_of(amount, match[2] or "")


def read_durations(given: object) -> dict[Timed, Time]:
    """`{"x": "160dt"}` or `"x=160dt, cx 0 1=522dt"`, or a list of such texts."""
    if isinstance(given, list | tuple) and all(isinstance(each, str) for each in given):
        given = ",".join(given)
    if isinstance(given, str):
        settings = [setting.partition("=")[::2] for setting in given.split(",") if setting.strip()]
    elif isinstance(given, Mapping):
        settings = list(given.items())
    else:
        raise InputError(f'expected durations such as {{"x": "160dt"}}, found {quoted(given)}')
    durations: dict[Timed, Time] = {}
    for key, value in settings:
        with located(f"--duration {quoted(str(key).strip())}"):
            match = re.fullmatch(r"\s*([^\W\d]\w*)((?:\s+[0-9]{1,9})*)\s*", str(key).lower())
            if not match:
                raise InputError('write a gate\'s name and its length, as in x=160dt or "cx 0 1=522dt"')
            timed = Timed("id" if match[1] == "slot" else match[1], tuple(map(int, match[2].split())))
            time = read_time(value, "x=160dt or x=35.5ns")
            if timed.name == "dt" and (time.keys() != {"ns"} or timed.qubits):
                raise InputError("give the length of dt in seconds, as in dt=0.222ns")
            if durations.setdefault(timed, time) != time:
                raise InputError("it is given twice; keep one")
    return durations


def length_text(time: Time) -> str:
    """The inverse of `read_time`."""
    return "".join(exact_text(amount) + unit for unit, amount in time.items()) or "0"


def durations_text(durations: Durations) -> str:
    """The inverse of `read_durations`."""
    return ",".join(f"{timed}={length_text(durations[timed])}" for timed in sorted(durations))


class Lengths:
    """The caller's `given` lengths come before the `device`'s. It remembers which were used."""

    def __init__(self, given: Durations, device: Durations) -> None:
        self.given, self._device = given, device
        self.used: dict[Timed, Time] = {}
        # Those of the circuit's delays. A length that was given with no unit takes theirs.
        self.units: set[str] = set()

    def _find(self, *keys: Timed) -> Time | None:
        for table in (self.given, self._device):
            for key in keys:
                if key in table:
                    return self.used.setdefault(key, table[key])
        return None

    def of(self, name: str, qubits: tuple[int, ...]) -> Time | None:
        length = self._find(Timed(name.lower(), qubits), Timed(name.lower()))
        if length and "" in length:
            if len(self.units) > 1:
                raise InputError(f"--duration {name} needs a unit, as the delays use several; add dt or ns")
            length = {min(self.units, default=SLOT): length[""]}
        return None if length is None else self.converted(length)

    def converted(self, length: Time) -> Time:
        """In ns, if the caller said how long dt is, or if the device did and the circuit needs it."""
        if "dt" in length and (DT in self.given or "ns" in self.units):
            return replaced(length, "dt", self._find(DT) or {"dt": Fraction(1)})
        return length

    @property
    def knows_slots(self) -> bool:
        return IDLE_SLOT in self.given
