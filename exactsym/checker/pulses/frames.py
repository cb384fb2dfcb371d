"""Toggling frames: after a pulse, and in the mean while pulses act."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ..reading import rational, require
from .cosines import ZERO, Arithmetic, Number, constant
from .hamiltonians import Sum

# For the product U of the pulses so far: the coefficients of X, Y and Z in U†XU, U†YU and U†ZU.
Frame = tuple[tuple[Number, ...], ...]
REST: Frame = tuple(tuple(constant(int(a == b)) for b in range(3)) for a in range(3))
_HALF = Fraction(1, 2)


class Rotation(NamedTuple):
    """In half turns: by `angle`, about Z or else about the axis in the XY plane at `phase`."""

    angle: Fraction
    phase: Fraction | None


class Motion(NamedTuple):
    """From `frame`, a qubit turns steadily about the axis at `phase`, from the angle `first` to `last`."""

    frame: Frame
    phase: Fraction | None = None
    first: Fraction = Fraction(0)
    last: Fraction = Fraction(0)


def read_rotation(pulse: str) -> Rotation:
    """`X`, `-Y90` or `R(180, 30)`, in degrees."""
    if match := re.fullmatch(r"(-?)([XYZ])([0-9/]*)", pulse):
        angle = rational(match[3] or "180") * (-1 if match[1] else 1)
        return Rotation(angle / 180, {"X": Fraction(0), "Y": _HALF, "Z": None}[match[2]])
    require(pulse.startswith("R(") and pulse.endswith(")"), "a pulse is malformed")
    angle, phase = map(rational, pulse[2:-1].split(", "))
    return Rotation(angle / 180, phase / 180)


class Frames:
    def __init__(self, numbers: Arithmetic) -> None:
        self.numbers = numbers
        self.after = cache(lambda frame, pulse: self._turned(frame, read_rotation(pulse)))
        self.mean = cache(self._mean)

    def _turned(self, frame: Frame, rotation: Rotation) -> Frame:
        """A turn about an axis in the XY plane is one about X, between two about Z."""
        n, rows, (angle, phase) = self.numbers, list(frame), rotation
        for axis, amount in [(2, angle)] if phase is None else [(2, -phase), (0, angle), (2, phase)]:
            cos, sin = n.cosine(amount), n.cosine(_HALF - amount)
            pairs = list(zip(rows[(axis + 1) % 3], rows[(axis + 2) % 3], strict=True))
            rows[(axis + 1) % 3] = tuple(n.minus(n.times(cos, a), n.times(sin, b)) for a, b in pairs)
            rows[(axis + 2) % 3] = tuple(n.plus(n.times(sin, a), n.times(cos, b)) for a, b in pairs)
        return tuple(rows)

    def _mean(self, letters: str, motions: tuple[Motion, ...]) -> dict[str, Number]:
        """What a Pauli string becomes, in the mean, while each of its qubits makes its motion.

        Each coefficient is a sum of waves exp(i pi f s), for s from 0 to 1. The mean of one is 1 if f is 0,
        and else (exp(i pi f) - 1) / (i pi f).
        """
        n = self.numbers
        waves: dict[tuple[str, Fraction], Number] = {("", Fraction(0)): constant(1)}
        for letter, motion in zip(letters, motions, strict=True):
            earlier, waves = waves, {}
            for axis, more, weight in self._waves(letter, motion):
                for (head, frequency), value in earlier.items():
                    key = (head + axis, frequency + more)
                    waves[key] = n.plus(waves.get(key, ZERO), n.times(value, weight))
        means: dict[str, Number] = {}
        for (image, f), value in waves.items():
            mean = n.times(n.minus(n.wave(f), constant(1)), n.wave(-_HALF, 1 / f, 1)) if f else constant(1)
            means[image] = n.plus(means.get(image, ZERO), n.times(value, mean))
        return means

    def _waves(self, letter: str, motion: Motion) -> list[tuple[str, Fraction, Number]]:
        """Turned through an angle a, the letter is A + B cos a + C sin a. Three angles give A, B and C."""
        n, row, rate = self.numbers, "XYZ".index(letter), motion.last - motion.first
        if not rate:
            return [(axis, rate, x) for axis, x in zip("XYZ", motion.frame[row], strict=True) if x]
        rows = (self._turned(motion.frame, Rotation(k * _HALF, motion.phase))[row] for k in range(3))
        found = []
        for axis, at_rest, quarter, half in zip("XYZ", *rows, strict=True):
            steady = n.times(n.plus(at_rest, half), constant(_HALF))
            found.append((axis, Fraction(0), steady))
            for way in (1, -1):
                size = n.plus(
                    n.minus(at_rest, steady), n.times(n.minus(quarter, steady), n.wave(-way * _HALF))
                )
                found.append((axis, way * rate, n.times(size, n.wave(way * motion.first, _HALF))))
        return [each for each in found if each[2]]

    def flip_error(self, qubit: int, pulses: Iterable[tuple[str, bool]]) -> Sum:
        """The sum, over the driven pulses, of each one's angle times its axis in the toggling frame."""
        n, frame, total = self.numbers, REST, [ZERO] * 3
        for pulse, is_driven in pulses:
            angle, phase = read_rotation(pulse)
            axis = (
                (ZERO, ZERO, constant(1))
                if phase is None
                else (n.cosine(phase), n.cosine(_HALF - phase), ZERO)
            )
            for weight, row in zip(axis, frame, strict=True):
                size = n.times(weight, constant(angle if is_driven else 0))
                total = [n.plus(so_far, n.times(size, x)) for so_far, x in zip(total, row, strict=True)]
            frame = self.after(frame, pulse)
        return {((qubit, axis),): x for axis, x in zip("XYZ", total, strict=True) if x}
