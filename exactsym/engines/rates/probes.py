"""One pseudo-random state, followed modulo a prime. A difference is a proof; a match is only a hint."""

import random
from collections.abc import Iterable
from operator import mul
from typing import Any

from exactsym.core.errors import LimitError
from exactsym.engines.rates.updates import Dynamics, Update
from exactsym.exact.spectra import PRIME


class Probe:
    def __init__(self, dynamics: Dynamics) -> None:
        self._dynamics = dynamics
        self._residues: dict[int, dict[int, list[tuple[int, int]]]] = {}
        self._inverses: dict[int, int] = {}
        generator = random.Random(0)
        self.start = [generator.getrandbits(60) for _ in range(dynamics.size)]

    def _residue(self, weight: Any) -> int:
        denominator = int(weight.q)
        if denominator not in self._inverses:
            if denominator % PRIME == 0:
                raise LimitError("a weight's denominator is a multiple of the prime that is searched with")
            self._inverses[denominator] = pow(denominator, -1, PRIME)
        return int(weight.p) * self._inverses[denominator] % PRIME

    def advance(self, updates: Iterable[Update], state: list[int]) -> list[int]:
        """Changes `state`, and returns it."""
        for update in updates:
            if id(update) not in self._residues:
                self._residues[id(update)] = {
                    node: [(column, self._residue(weight)) for column, weight in row]
                    for node, row in update.items()
                }
            rows = self._residues[id(update)]
            changed = [sum([state[column] * weight for column, weight in row]) for row in rows.values()]
            for node, value in zip(rows, changed, strict=True):
                state[node] = value % PRIME
        return state

    def average(self) -> list[int]:
        means = [0] * len(self.start)
        for orbit in self._dynamics.orbits:
            mean = sum(self.start[node] for node in orbit) * pow(len(orbit), -1, PRIME) % PRIME
            for node in orbit:
                means[node] = mean
        return means

    def period_may_be_normal(self) -> bool:
        """False only if the period map is neither symmetric nor circulant."""
        turned = self.start[1:] + self.start[:1]
        try:
            image, turned_image = (self.advance(self._dynamics.period, list(x)) for x in (self.start, turned))
        except LimitError:
            return True
        symmetric = (sum(map(mul, turned, image)) - sum(map(mul, self.start, turned_image))) % PRIME == 0
        return symmetric or turned_image == image[1:] + image[:1]
