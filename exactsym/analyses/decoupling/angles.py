"""Angles given as floats, read as rational multiples of pi."""

from fractions import Fraction

from exactsym.analyses.decoupling.rotations import Rotation
from exactsym.core.errors import LimitError
from exactsym.core.notes import Note, Topic
from exactsym.exact.rationals import approximate
from exactsym.exact.simplest import simplest_within

# Stands for pi in formulas. In `3*pi/4` it cancels again exactly; otherwise the angle is moved, with a note.
PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
TEXT_PRECISION = Fraction(1, 10**6)
FLOAT_PRECISION = Fraction(1, 10**12)
MAX_DENOMINATOR = 2000


def degrees(radians: Fraction) -> Fraction:
    return radians * 180 / PI


class Angles:
    """Keeps an angle that is a simple multiple of pi. Moves any other, by at most `precision` radians."""

    def __init__(self, precision: Fraction) -> None:
        self.precision = precision
        self._largest_change = Fraction(0)
        self._known: dict[tuple[Rotation, ...], tuple[Rotation, ...]] = {}

    def exact(self, rotations: tuple[Rotation, ...]) -> tuple[Rotation, ...]:
        if rotations not in self._known:
            self._known[rotations] = tuple(
                Rotation(self._simple(angle), None if phase is None else self._simple(phase))
                for angle, phase in rotations
            )
        return self._known[rotations]

    def _simple(self, angle: Fraction) -> Fraction:
        multiple = angle / 180
        if multiple.denominator <= MAX_DENOMINATOR:
            return angle
        simplest = simplest_within(multiple, self.precision / PI)
        if simplest.denominator > MAX_DENOMINATOR:
            raise LimitError(
                f"the angle {approximate(multiple * PI, 9)} ({approximate(angle, 9)} degrees) is not "
                f"within {approximate(self.precision)} of pi times a fraction whose denominator is "
                f"at most {MAX_DENOMINATOR:,}; write it as a multiple of pi, or raise --precision"
            )
        self._largest_change = max(self._largest_change, abs(simplest - multiple) * PI)
        return simplest * 180

    @property
    def notes(self) -> list[str]:
        if not self._largest_change:
            return []
        text = (
            f"Angles were read as the simplest multiples of pi within {approximate(self.precision)} radians "
            f"(--precision); the largest change is {approximate(self._largest_change, 2)}."
        )
        # A float cannot hold pi any better than that.
        return [Note(text, Topic.WARNING if self._largest_change > FLOAT_PRECISION else Topic.DETAIL)]
