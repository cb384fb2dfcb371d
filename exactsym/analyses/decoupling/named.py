"""The named sequences, each over a time of 1. docs/guides/decoupling.md defines and credits them."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate

from exactsym.analyses.decoupling.euler import eulerian_cycle
from exactsym.analyses.decoupling.frames import REST, Frames, decoupling_budget
from exactsym.analyses.decoupling.reals import ONE, Real, cosine
from exactsym.analyses.decoupling.rotations import Rotation, read_pulse
from exactsym.analyses.decoupling.sequence import MAX_PULSES, Pulses, timed
from exactsym.core.errors import InputError, quoted, suggestion
from exactsym.core.limits import within

MAX_ORDER = 500
MAX_EULER_GROUP = 240
(_X,), (_Y,) = read_pulse("X"), read_pulse("Y")
_XY8 = (0, 90, 0, 90, 90, 0, 90, 0)
_KNILL = (30, 0, 90, 0, 30)


def _centred(phases: Sequence[int | Fraction]) -> Pulses:
    """Pi pulses at equal gaps, with half a gap at each end."""
    gaps = 2 * len(phases)
    return tuple(
        (Fraction(2 * k + 1, gaps), (Rotation(Fraction(180), Fraction(phase)),))
        for k, phase in enumerate(phases)
    )


def _flips(times: Sequence[Real]) -> Pulses:
    return timed((time, (_X,)) for time in times)


def _after_each_wait(pulses: Sequence[Sequence[Rotation]]) -> Pulses:
    return tuple((Fraction(k, len(pulses)), tuple(pulse)) for k, pulse in enumerate(pulses, 1))


def _solid_echoes(waits: Sequence[int], pulses: str) -> Pulses:
    times = (Fraction(time, sum(waits)) for time in accumulate(waits[:-1]))
    return tuple(zip(times, (read_pulse(f"{axis}90") for axis in pulses.split()), strict=True))


def _carr_purcell(count: int) -> Pulses:
    within(count, MAX_PULSES, "pulses")
    return _centred([0] * count)


def _universally_robust(count: int) -> Pulses:
    if count < 4 or count % 2:
        raise InputError("URn has an even number of pulses, 4 or more; write UR4, UR6, ...")
    within(count, MAX_ORDER, "as the order of URn")
    quarter = count // 4
    step = Fraction(180, quarter) if count % 4 == 0 else Fraction(360 * quarter, 2 * quarter + 1)
    return _centred([k * (k - 1) // 2 * step % 360 for k in range(1, count + 1)])


def _concatenated(level: int) -> Pulses:
    within(4 ** min(level, 40), MAX_PULSES, "pulses")
    pulses: list[tuple[Rotation, ...]] = [()]
    for _ in range(level):
        pulses = [pulse for outer in (_X, _Y, _X, _Y) for pulse in (*pulses[:-1], (*pulses[-1], outer))]
    return _after_each_wait(pulses)


def uhrig_times(count: int) -> list[Real]:
    """sin^2(j pi / (2 count + 2)), for j from 1 to `count`."""
    return [(1 - cosine(Fraction(180 * j, count + 1))) * Fraction(1, 2) for j in range(1, count + 1)]


def _uhrig(count: int) -> Pulses:
    within(count, MAX_ORDER, "as the order of UDDn")
    return _flips(uhrig_times(count))


def _walsh(paley_order: int) -> Pulses:
    signs = [1]
    within(2 ** paley_order.bit_length(), MAX_PULSES, "waits")
    for bit in reversed(bin(paley_order)[2:]):
        signs = [each for sign in signs for each in (sign, -sign if bit == "1" else sign)]
    return _flips([Fraction(k, len(signs)) for k in range(1, len(signs)) if signs[k] != signs[k - 1]])


def _eulerian(generators: str) -> Pulses:
    pulses = [read_pulse(text) for text in dict.fromkeys(re.findall(r"(?:[^,(\s]|\([^()]*\))+", generators))]
    if not pulses:
        raise InputError("name the generators, as in Euler(X, Y)")
    frames = Frames(decoupling_budget())
    elements: dict[object, int] = {}

    def move(frame: int, pulse: tuple[Rotation, ...]) -> int:
        # Compared by value: here one element must not count as two.
        moved = frames.after(frame, pulse)
        return elements.setdefault(frames.matrices[moved], moved)

    return _after_each_wait(eulerian_cycle(REST, pulses, move, MAX_EULER_GROUP))


_FIXED: dict[str, Callable[[], Pulses]] = {
    "HAHN": lambda: _centred([0]),
    "CPMG": lambda: _centred([0, 0]),
    "XY4": lambda: _centred(_XY8[:4]),
    "XY8": lambda: _centred(_XY8),
    "XY16": lambda: _centred([phase + shift for shift in (0, 180) for phase in _XY8]),
    "KDD": lambda: _centred([phase + shift for shift in _XY8[:4] for phase in _KNILL]),
    "WAHUHA": lambda: _solid_echoes((1, 1, 2, 1, 1), "-X Y -Y X"),
    "MREV8": lambda: _solid_echoes((1, 1, 2, 1, 2, 1, 2, 1, 1), "-X -Y Y X X -Y Y -X"),
    "EULER": lambda: _eulerian("X, Y"),
}
_FAMILIES = {
    "CPMG": _carr_purcell,
    "UR": _universally_robust,
    "CDD": _concatenated,
    "UDD": _uhrig,
    "WALSH": _walsh,
}
_SHOWN = "Hahn CPMG XY4 XY8 XY16 KDD UR6 CDD2 UDD4 Walsh3 WAHUHA MREV-8 Euler(X,Y)"


def _builder(name: str) -> Callable[[], Pulses] | None:
    if euler := re.fullmatch(r"EULER(?:IAN)?\s*\((.*)\)", name.strip().upper()):
        return lambda: _eulerian(euler[1])
    word = re.sub(r"[\s_-]", "", name).upper()
    family = re.fullmatch(r"([A-Z]+)([1-9][0-9]{0,17})", word)
    if family and family[1] in _FAMILIES:
        return lambda: _FAMILIES[family[1]](int(family[2]))
    return _FIXED.get(word)


def is_sequence_name(name: str) -> bool:
    return _builder(name) is not None


def nearest_name(name: str) -> str:
    """The mend for a name that is not known."""
    return suggestion(name, _SHOWN.split())


def named_sequence(name: str, notes: list[str]) -> Pulses:
    build = _builder(name)
    if build is None:
        raise InputError(f"unknown sequence {quoted(name)}; {nearest_name(name)}")
    pulses = build()
    if len(pulses) % 2 and all(pulse == (_X,) for _, pulse in pulses):
        notes.append(
            f"{name.strip()} has an odd number of X pulses, so one more at the end closes its cycle."
        )
        return timed((*pulses, (ONE, (_X,))))
    return pulses
