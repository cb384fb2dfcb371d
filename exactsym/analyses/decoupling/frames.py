"""Toggling frames, and the average of a term over them."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from exactsym.analyses.decoupling.reals import ZERO, Real, by_value, cost, plain, reciprocal
from exactsym.analyses.decoupling.rotations import AXES, IDENTITY, Matrix, Rotation, matrix_of, product
from exactsym.analyses.decoupling.sequence import Overlap, Part, Window
from exactsym.analyses.decoupling.terms import Hamiltonian, Pauli
from exactsym.core.budgets import AVERAGE_HAMILTONIAN, Budget

REST = 0


def decoupling_budget() -> Budget:
    return AVERAGE_HAMILTONIAN.start("the average Hamiltonian")


class Frames:
    """Numbers the frames as they are met, so that no product is repeated. `REST` is the identity."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.matrices: list[Matrix] = []
        self._costs: list[int] = []
        self._numbers: dict[Hashable, int] = {}
        self._moves: dict[tuple[int, Rotation], int] = {}
        self._number(IDENTITY)

    def _number(self, matrix: Matrix) -> int:
        # A number that is met in two fields gives one frame two numbers. That costs only time:
        # the identity is rational, so it has only one.
        parts = [
            (1, ((0, entry),))
            if isinstance(entry, Fraction)
            else (entry.order, tuple(entry.powers().items()))
            for row in matrix
            for entry in row
        ]
        number = self._numbers.setdefault(tuple(parts), len(self.matrices))
        if number == len(self.matrices):
            self.matrices.append(matrix)
            self._costs.append(
                max(order // 4 + sum(cost(c) for _, c in powers) // 3 + 2 for order, powers in parts)
            )
        return number

    def after(self, frame: int, rotations: Iterable[Rotation]) -> int:
        for rotation in rotations:
            if (frame, rotation) not in self._moves:
                turn = matrix_of(rotation)
                self.budget.spend(60 * (self._costs[frame] + max(cost(x) for row in turn for x in row)))
                self._moves[frame, rotation] = self._number(product(turn, self.matrices[frame]))
            frame = self._moves[frame, rotation]
        return frame

    def visited(self, window: Window) -> list[int]:
        """The frame after each pulse."""
        frame = REST
        return [frame := self.after(frame, pulse) for _, pulse in window.pulses]

    def toggled(self, pauli: Pauli, frames: Sequence[int], weight: Real) -> dict[Pauli, Real]:
        """`weight * U† pauli U`, where U is the product of one frame on each of the string's qubits."""
        expansion: dict[Pauli, Real] = {(): weight}
        for (qubit, letter), frame in zip(pauli, frames, strict=True):
            row = self.matrices[frame][AXES.index(letter)]
            # The constant stands for memory: a string on k qubits can turn into 3^k strings.
            each = 20 + 2 * len(pauli) + 3 * (self._costs[frame] + cost(weight))
            self.budget.spend(len(expansion) * each)
            expansion = {
                (*head, (qubit, axis)): value * entry
                for head, value in expansion.items()
                for axis, entry in zip(AXES, row, strict=True)
                if entry
            }
        return expansion


class Averager:
    """First-order averages for instant pulses. Windows are named by their places in the list."""

    def __init__(self, windows: Sequence[Window], frames: Frames) -> None:
        self._windows, self._frames = windows, frames
        self._visited = [frames.visited(window) for window in windows]
        self._shares: dict[tuple[Part, ...], dict[tuple[int, ...], Real]] = {}

    def is_cyclic(self, window: int) -> bool:
        return self._visited[window][-1:] in ([], [REST])

    def average(self, term: Hamiltonian, overlap: Overlap) -> dict[Pauli, Real]:
        total: dict[Pauli, Real] = {}
        for pauli, coefficient in term.items():
            parts = tuple(overlap.part_of(qubit) for qubit, _ in pauli)
            if parts not in self._shares:
                self._shares[parts] = self._time_shares(parts, overlap.duration)
            for frames, share in self._shares[parts].items():
                for image, value in self._frames.toggled(pauli, frames, share * coefficient).items():
                    total[image] = total.get(image, ZERO) + value
        return {pauli: plain(value) for pauli, value in total.items() if value}

    def _changes(self, part: Part, duration: Real) -> list[tuple[Real, int]]:
        """The part's frames, each with the time from which it holds, on a clock that runs to `duration`."""
        if part.window is None:
            return []
        window, frames = self._windows[part.window], self._visited[part.window]
        if not part.start and part.end == window.duration == duration:
            return [(time, frame) for (time, _), frame in zip(window.pulses, frames, strict=True)]
        first = bisect_right(window.pulses, by_value(part.start), key=lambda pulse: by_value(pulse[0]))
        last = bisect_left(window.pulses, by_value(part.end), key=lambda pulse: by_value(pulse[0]))
        scale = duration * reciprocal(part.end - part.start)
        inside = [((window.pulses[k][0] - part.start) * scale, frames[k]) for k in range(first, last)]
        return [(ZERO, frames[first - 1] if first else REST), *inside]

    def _time_shares(self, parts: tuple[Part, ...], duration: Real) -> dict[tuple[int, ...], Real]:
        """The fraction of the time that is spent in each combination of frames."""
        lanes = [
            [(time, lane, frame) for time, frame in self._changes(part, duration)]
            for lane, part in enumerate(parts)
        ]
        rational = all(isinstance(change[0], Fraction) for lane in lanes for change in lane)
        changes = heapq.merge(*lanes, key=None if rational else lambda change: by_value(change[0]))
        spent: dict[tuple[int, ...], Real] = {}
        now: Real = ZERO
        frames = [REST] * len(parts)
        for time, lane, frame in (*changes, (duration, 0, REST)):
            if time != now:
                total = spent[tuple(frames)] = spent.get(tuple(frames), ZERO) + (time - now)
                self._frames.budget.spend(3 * cost(total) + len(frames) // 10)
            now, frames[lane] = time, frame
        scale = reciprocal(duration)
        return {frames: plain(time * scale) for frames, time in spent.items()}
