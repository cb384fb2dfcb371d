"""q(t,T): the product of a window of steps, by whichever method suits its size."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from exactsym.core.budgets import more_effort
from exactsym.core.errors import LimitError
from exactsym.core.limits import MAX_STEPS, within
from exactsym.core.progress import task
from exactsym.core.resources import effort, require_memory, resources
from exactsym.engines.convolution import backends
from exactsym.engines.convolution.distances import total_variation
from exactsym.engines.convolution.estimate import Timeline, Workload, require_digits
from exactsym.engines.convolution.orbit_vector import OrbitVector
from exactsym.engines.convolution.tally import Vector
from exactsym.groups.group import Group
from exactsym.groups.perm import Perm
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Step, factors_of

MAX_ENTRIES = 2**20
MAX_FACTORS = 4 * MAX_STEPS
# An entry as a permutation, a fraction and text, apart from its digits and the points that it moves.
ENTRY_BYTES, POINT_BYTES = 600, 100
ENTRIES_PER_TICK = 1000


class Product:
    """`support` counts the non-zero weights. `min` and `max` are over the whole group."""

    def __init__(self, group: Group, vector: Vector, points: int) -> None:
        self._most_entries = MAX_ENTRIES * effort()
        self._resources = resources()  # The entries are listed later.
        self._group, self._vector, self._points = group, vector, points
        self.support, least, greatest = vector.extremes()
        self.min = Fraction(least if self.support == group.order else 0, vector.denominator)
        self.max = Fraction(greatest, vector.denominator)

    @property
    def lookup(self) -> Callable[[Perm], Fraction] | None:
        """One element's weight, where the back end has it without listing the others."""
        return self._vector.weight if isinstance(self._vector, OrbitVector) else None

    def entries(self) -> Iterator[tuple[Perm, Fraction]]:
        """The non-zero weights. They must fit in memory, since a caller is likely to keep them."""
        denominator = self._vector.denominator
        each = ENTRY_BYTES + POINT_BYTES * self._points + 2 * denominator.bit_length()
        purpose = f"writing out {self.support:,} weights (--summary leaves them out)"
        if self.support > self._most_entries:
            raise LimitError(
                f"writing out {self.support:,} weights is past the limit of {self._most_entries:,}; "
                f"--summary leaves them out, and {more_effort()}"
            )
        with self._resources.applied():
            require_memory(self.support * each, purpose)
        with task("Writing out the weights", self.support) as advance:
            for count, (element, value) in enumerate(self._vector.entries(), 1):
                yield element, Fraction(value, denominator)
                if count % ENTRIES_PER_TICK == 0:
                    advance(ENTRIES_PER_TICK)

    @property
    def total_variation(self) -> Fraction:
        """The distance from the uniform weights."""
        order, denominator = self._group.order, self._vector.denominator
        return total_variation(self._vector.moments(denominator // order), denominator, order)

    def element_with(self, weight: Fraction) -> Perm:
        """Of the elements with this non-zero weight, the one with the least list of images."""
        found = (element for element, _ in self._vector.entries(int(weight * self._vector.denominator)))
        return min(found, key=lambda element: element.images(self._group.degree))


def window_load(schedule: Schedule, start: int, steps: int) -> Workload:
    """The size of q(start, steps), if it is within the stated limits."""
    within(steps, MAX_STEPS, "steps")
    load = Timeline(schedule).workload([start], steps)
    require_digits(load)
    within(int(load.factors), MAX_FACTORS, "factors in a window")
    return load


def steps_from(schedule: Schedule, start: int, steps: int) -> list[Step]:
    return list(map(schedule.step_at, range(start, start + steps)))


def factors_from(schedule: Schedule, start: int, steps: int) -> list[Factor]:
    return factors_of(steps_from(schedule, start, steps))


def product(schedule: Schedule, start: int, steps: int) -> Product:
    """q(start, steps) of a schedule whose steps are plain weights."""
    load, window = window_load(schedule, start, steps), steps_from(schedule, start, steps)
    factors = factors_of(window)
    points = {point for factor in factors[:1000] for element in factor.support for point in element.moves}

    def work(vector: Vector) -> Product:
        with backends.progress("Convolving", factors) as advance:
            vector.apply(factors, advance)
        return Product(schedule.group, vector, len(points))

    return backends.run(work, schedule.group, window, load)
