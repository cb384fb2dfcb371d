"""Products of gates in floating point. They only find the windows, whose cycles are then checked exactly."""

import math
from collections.abc import Sequence
from functools import lru_cache

from exactsym.analyses.decoupling.circuits.events import Gate, Rotations, Unreadable
from exactsym.analyses.decoupling.circuits.layout import Step

# A unit quaternion (w, x, y, z). It and its negative are the same gate, up to phase.
Spin = tuple[float, float, float, float]
NO_SPIN: Spin = (1.0, 0.0, 0.0, 0.0)
# Far above the rounding error of a million products.
_NOISE = 1e-9


def times(later: Spin, earlier: Spin) -> Spin:
    (a, b, c, d), (w, x, y, z) = later, earlier
    return (
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y - b * z + c * w + d * x,
        a * z + b * y - c * x + d * w,
    )


@lru_cache(maxsize=4096)
def spin_of(rotations: Rotations) -> Spin:
    spin = NO_SPIN
    for angle, phase in rotations:
        half, azimuth = math.radians(angle % 720) / 2, math.radians((phase or 0) % 360)
        x, y, z = (0.0, 0.0, 1.0) if phase is None else (math.cos(azimuth), math.sin(azimuth), 0.0)
        spin = times((math.cos(half), x * math.sin(half), y * math.sin(half), z * math.sin(half)), spin)
    return spin


def rotations_of(step: Step) -> Rotations | Unreadable:
    return step.event.rotations if isinstance(step.event, Gate) else ()


class Products:
    """The product of the gates in any range of one lane's steps. An unreadable gate leaves it unknown."""

    def __init__(self, steps: Sequence[Step], precision: float) -> None:
        self._precision = precision
        self._spins, self._unreadable, self._gates = [NO_SPIN], [0], [0]
        for step in steps:
            rotations = rotations_of(step)
            is_unreadable = isinstance(rotations, Unreadable)
            turns = () if isinstance(rotations, Unreadable) else rotations
            self._spins.append(times(spin_of(turns), self._spins[-1]) if turns else self._spins[-1])
            self._unreadable.append(self._unreadable[-1] + is_unreadable)
            self._gates.append(self._gates[-1] + isinstance(step.event, Gate))

    def gates(self, first: int, last: int) -> int:
        return self._gates[last] - self._gates[first]

    def _zeros(self, first: int, last: int) -> str:
        """Which parts of the quaternion vanish, as far as the angles' precision can tell."""
        if self._unreadable[last] != self._unreadable[first]:
            return ""
        w, x, y, z = self._spins[first]
        slack = _NOISE + 2 * self._precision * self.gates(first, last)
        spin = times(self._spins[last], (w, -x, -y, -z))
        return "".join(name for name, part in zip("wxyz", spin, strict=True) if abs(part) <= slack)

    def closes(self, first: int, last: int) -> bool:
        return self._zeros(first, last).endswith("xyz")

    def flips(self, first: int, last: int) -> bool:
        """A half turn about an axis in the XY plane."""
        return {"w", "z"} <= set(self._zeros(first, last))

    def is_about_z(self, first: int, last: int) -> bool:
        return "xy" in self._zeros(first, last)

    def is_half_turn(self, first: int, last: int) -> bool:
        """About Z, or about an axis in the XY plane. The Hadamard gate is neither."""
        return self.flips(first, last) or self._zeros(first, last) == "wxy"
