"""Imperfect pulses, exactly to first order: a common error in their angles, and square pulses that last."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from exactsym.analyses.decoupling.frames import REST, Frames
from exactsym.analyses.decoupling.reals import (
    ONE,
    ZERO,
    Coefficient,
    Real,
    cosine,
    cost,
    plain,
    sine,
    with_pi,
)
from exactsym.analyses.decoupling.rotations import AXES, Rotation
from exactsym.analyses.decoupling.sequence import Overlap, Part, Window
from exactsym.analyses.decoupling.terms import Hamiltonian, Pauli
from exactsym.exact.cyclotomic import Cyclotomic

# Where two pulses overlap in part, each has turned through some fraction of a half turn when the other
# starts. The field that holds such angles grows with their denominators.
MAX_OVERLAP_DENOMINATOR = 360


class TooFine(Exception):
    """Pulses overlap at angles past `MAX_OVERLAP_DENOMINATOR`."""


def flip_error(window: Window, frames: Frames) -> dict[Pauli, Real]:
    """If every angle is 1 + e times too large, the window ends turned by e * pi times this vector.

    A pulse's excess is a turn about its own axis. Moved to the window's start, it is one about that axis in
    the toggling frame; and to first order, small turns add.
    """
    total: list[Real] = [ZERO] * 3
    frame = REST
    for turn in window.all_turns():
        angle, phase = turn.rotation
        if turn.is_driven:
            axis = (ZERO, ZERO, ONE) if phase is None else (cosine(phase), sine(phase), ZERO)
            for weight, row in zip(axis, frames.matrices[frame], strict=True):
                if weight:
                    frames.budget.spend(6 * max(map(cost, (*total, *row))))
                    total = [
                        so_far + weight * x * (angle / 180) for so_far, x in zip(total, row, strict=True)
                    ]
        frame = frames.after(frame, (turn.rotation,))
    return {((window.qubit, axis),): plain(x) for axis, x in zip(AXES, total, strict=True) if x}


class _Motion(NamedTuple):
    """From `frame`, a qubit turns at a constant rate from the angle `first` to `last`, about this axis."""

    frame: int
    phase: Fraction | None = None
    first: Fraction = ZERO
    last: Fraction = ZERO


# The time from which it holds, the frame before, and the rotation that takes until the next such time.
_Leg = tuple[Fraction, int, Rotation | None]


class SquareAverager:
    """First-order averages that follow each qubit through its pulses."""

    def __init__(self, windows: Sequence[Window], frames: Frames) -> None:
        self._frames, self._windows = frames, windows
        self._legs = cache(self._find_legs)
        self._mean = cache(self._find_mean)

    def _find_legs(self, window: int) -> list[_Leg]:
        legs: list[_Leg] = [(ZERO, REST, None)]
        for start, end, rotation, _ in self._windows[window].all_turns():
            assert isinstance(start, Fraction) and isinstance(end, Fraction)
            frame = legs[-1][1]
            legs += [(start, frame, rotation), (end, self._frames.after(frame, (rotation,)), None)]
        return legs

    def average(self, term: Hamiltonian, overlap: Overlap) -> dict[Pauli, Coefficient]:
        plain_part: dict[Pauli, Real] = defaultdict(Fraction)
        over_pi: dict[Pauli, Real] = defaultdict(Fraction)
        denominator = 1
        for pauli, coefficient in term.items():
            parts = [overlap.part_of(qubit) for qubit, _ in pauli]
            cuts = sorted({ZERO, ONE, *(share for part in parts for share in self._changes(part))})
            for low, high in pairwise(cuts):
                motions = tuple(self._motion(part, low, high) for part in parts)
                angles = (angle / 180 for motion in motions for angle in (motion.first, motion.last))
                denominator = math.lcm(denominator, *(angle.denominator for angle in angles))
                if len(parts) > 1 and denominator > MAX_OVERLAP_DENOMINATOR:
                    raise TooFine
                for letters, first, second in self._mean("".join(letter for _, letter in pauli), motions):
                    image = tuple(zip((qubit for qubit, _ in pauli), letters, strict=True))
                    plain_part[image] += first * (high - low) * coefficient
                    over_pi[image] += second * (high - low) * coefficient
                    self._frames.budget.spend(10 + 3 * (cost(plain_part[image]) + cost(over_pi[image])))
        return {p: with_pi(x, over_pi[p]) for p, x in plain_part.items() if x or over_pi[p]}

    def _range(self, part: Part) -> tuple[list[_Leg], Fraction, Fraction]:
        assert isinstance(part.start, Fraction) and isinstance(part.end, Fraction)
        return [(ZERO, REST, None)] if part.window is None else self._legs(part.window), part.start, part.end

    def _changes(self, part: Part) -> list[Fraction]:
        legs, start, end = self._range(part)
        inside = legs[bisect_right(legs, start, key=_time) : bisect_right(legs, end, key=_time)]
        return [(time - start) / (end - start) for time, _, _ in inside]

    def _motion(self, part: Part, low: Fraction, high: Fraction) -> _Motion:
        legs, start, end = self._range(part)
        low, high = (start + share * (end - start) for share in (low, high))
        k = bisect_right(legs, low, key=_time) - 1
        time, frame, rotation = legs[k]
        if rotation is None:
            return _Motion(frame)
        rate = rotation.angle / (legs[k + 1][0] - time)
        return _Motion(frame, rotation.phase, rate * (low - time), rate * (high - time))

    def _find_mean(self, letters: str, motions: tuple[_Motion, ...]) -> list[tuple[str, Real, Real]]:
        """Each Pauli string, with the a and b of its mean coefficient a + b/pi.

        The product of the factors is a sum of waves exp(i pi f s), for s from 0 to 1. The mean of one is
        (exp(i pi f) - 1) / (i pi f), or 1 if f is 0.
        """
        waves: dict[tuple[str, Fraction], Cyclotomic] = {("", ZERO): Cyclotomic.of(1)}
        for letter, motion in zip(letters, motions, strict=True):
            factor, earlier = self._waves(letter, motion), waves
            waves = defaultdict(lambda: Cyclotomic.of(0))
            for (head, frequency), value in earlier.items():
                for axis, more, weight in factor:
                    self._frames.budget.spend(3 * (cost(value) + cost(weight)))
                    waves[head + axis, frequency + more] += value * weight
        means: dict[str, list[Real]] = defaultdict(lambda: [ZERO, ZERO])
        for (image, frequency), value in waves.items():
            if frequency:
                means[image][1] += (
                    value * (_wave(180 * frequency) - 1) * _wave(Fraction(-90)) * (1 / frequency)
                )
            else:
                means[image][0] += value
        return [(image, plain(first), plain(second)) for image, (first, second) in means.items()]

    def _waves(self, letter: str, motion: _Motion) -> list[tuple[str, Fraction, Real]]:
        """Turned through an angle a, the letter is A + B cos a + C sin a. Three angles give A, B and C."""
        turned = (
            self._frames.after(motion.frame, [Rotation(Fraction(a), motion.phase)]) for a in (0, 90, 180)
        )
        rows = [self._frames.matrices[frame][AXES.index(letter)] for frame in turned]
        frequency, found = (motion.last - motion.first) / 180, []
        for axis, at_rest, quarter, half in zip(AXES, *rows, strict=True):
            if not frequency:
                found.append((axis, ZERO, at_rest))
                continue
            steady = (at_rest + half) * Fraction(1, 2)
            found.append((axis, ZERO, steady))
            for way in (1, -1):
                amplitude = (at_rest - steady) + (quarter - steady) * _wave(Fraction(-90 * way))
                found.append((axis, way * frequency, amplitude * _wave(way * motion.first) * Fraction(1, 2)))
        return [each for each in found if each[2]]


def _time(leg: _Leg) -> Fraction:
    return leg[0]


def _wave(degrees: Fraction) -> Cyclotomic:
    turn = degrees / 360
    return Cyclotomic.zeta(turn.denominator, turn.numerator)
