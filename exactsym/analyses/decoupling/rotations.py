"""Ideal pulses on one qubit, as rotations of the Bloch sphere. A global phase has no effect on one."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from exactsym.analyses.decoupling.reals import ONE, ZERO, Real, cosine, plain, sine
from exactsym.core.errors import InputError, quoted
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import DECIMAL, exact_text

# The rows hold the coefficients of X, Y and Z in U†XU, U†YU and U†ZU. Later pulses multiply on the left.
Matrix = tuple[tuple[Real, ...], ...]
IDENTITY: Matrix = ((ONE, ZERO, ZERO), (ZERO, ONE, ZERO), (ZERO, ZERO, ONE))
AXES = "XYZ"
_PHASES = {"X": Fraction(0), "Y": Fraction(90), "Z": None}
_NAMED = {"H": "Z Y90", "S": "Z90", "SDG": "-Z90", "T": "Z45", "TDG": "-Z45", "I": ""}
_ANGLE = rf"{DECIMAL}(?:/[0-9]+)?"


class Rotation(NamedTuple):
    """By `angle` about the axis in the XY plane at `phase`, or about Z if that is None. Both in degrees."""

    angle: Fraction
    phase: Fraction | None

    def __str__(self) -> str:
        angle = self.angle
        if self.phase is not None and self.phase % 90:
            return f"R({exact_text(angle)}, {exact_text(self.phase % 360)})"
        quarter = 2 if self.phase is None else self.phase // 90 % 2
        backwards = (angle < 0) != (self.phase is not None and self.phase % 360 >= 180)
        axis = f"-{AXES[quarter]}" if backwards else AXES[quarter]
        return axis + ("" if abs(angle) == 180 else exact_text(abs(angle)))

    def inverse(self) -> "Rotation":
        return Rotation(-self.angle, self.phase)


def read_pulse(text: str) -> tuple[Rotation, ...]:
    """`X`, `-Y90`, `H`, `S` or `R(180, 30)`, as rotations in time order."""
    match = re.fullmatch(r"([+-]?)\s*(.*)", text.strip().upper().replace("\N{MINUS SIGN}", "-"), re.DOTALL)
    assert match
    backwards, body = match[1] == "-", match[2]
    if body in _NAMED:
        rotations = tuple(rotation for part in _NAMED[body].split() for rotation in read_pulse(part))
    elif turn := re.fullmatch(rf"([XYZ])({_ANGLE})?", body):
        rotations = (Rotation(read_rational(turn[2] or 180), _PHASES[turn[1]]),)
    elif turn := re.fullmatch(r"R\s*\(([^,]*),([^,]*)\)", body):
        rotations = (Rotation(read_rational(turn[1]), read_rational(turn[2])),)
    else:
        raise InputError(
            f"unknown pulse {quoted(text)}; write X, -Y, Z, X90, -Y90, H, S, or R(angle, phase) in degrees"
        )
    return inverse(rotations) if backwards else rotations


def inverse(rotations: tuple[Rotation, ...]) -> tuple[Rotation, ...]:
    return tuple(rotation.inverse() for rotation in reversed(rotations))


@lru_cache(maxsize=4096)
def matrix_of(rotation: Rotation) -> Matrix:
    """Rodrigues' formula."""
    phase = rotation.phase
    x, y, z = (ZERO, ZERO, ONE) if phase is None else (cosine(phase), sine(phase), ZERO)
    cos, sin = cosine(rotation.angle), sine(rotation.angle)
    axis, cross = (x, y, z), ((ZERO, -z, y), (z, ZERO, -x), (-y, x, ZERO))
    return tuple(
        tuple(
            plain(cos * IDENTITY[a][b] + sin * cross[a][b] + (1 - cos) * axis[a] * axis[b]) for b in range(3)
        )
        for a in range(3)
    )


def product(later: Matrix, earlier: Matrix) -> Matrix:
    return tuple(
        tuple(plain(sum((row[k] * earlier[k][b] for k in range(3) if row[k]), ZERO)) for b in range(3))
        for row in later
    )
