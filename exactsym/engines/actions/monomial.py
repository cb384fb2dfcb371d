"""Actions that permute the coordinates, up to roots of unity. Orbits stand in for all linear algebra."""

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from exactsym.engines.actions.linear import ZERO, Invariants, LinearAction, Sparse, State
from exactsym.exact.cyclotomic import Cyclotomic, Number, plain
from exactsym.groups.perm import Perm

# For a coordinate i, the j and k with `a(g, x)[i] = zeta^k * x[j]`.
Mover = Callable[[int], tuple[int, int]]
# A fixed vector, by the power of zeta at each coordinate of its orbit. The first is the least, with power 0.
Orbit = dict[int, int]


@lru_cache(maxsize=4096)
def root_of_unity(order: int, power: int) -> Number:
    return plain(Cyclotomic.zeta(order, power))


def sum_with_phases(terms: Iterable[tuple[int, Number]], order: int) -> Number:
    """The sum of `zeta^power * value`."""
    sums: defaultdict[int, Number] = defaultdict(Fraction)
    for power, value in terms:
        if value:
            sums[power % order] += value
    rational = {power: value for power, value in sums.items() if isinstance(value, Fraction)}
    if sums.keys() <= {0}:
        return plain(sums[0])
    others = (root_of_unity(order, power) * sums[power] for power in sums.keys() - rational.keys())
    return plain(sum(others, Cyclotomic.from_powers(order, rational)))


class MonomialAction(LinearAction):
    # The work of one call of a mover, in a search.
    move_cost = 2
    # The same when every coordinate is visited in turn.
    visit_cost = 1

    @abstractmethod
    def mover(self, element: Perm) -> Mover: ...

    def moved(self, element: Perm) -> Iterable[int]:
        """Coordinates that include all those which the element changes."""
        return range(self.dimension)

    def principal(self) -> Iterable[int]:
        """Coordinates whose orbits, together, hold every irreducible part of the action."""
        return range(self.dimension)

    def suspects(self, seeds: Sequence[Perm]) -> Iterable[int]:
        """Coordinates in small orbits, where a subgroup with these seeds is likely to be caught first."""
        return ()

    def changes(self, element: Perm, state: State) -> Iterable[tuple[int, Number]]:
        move = self.mover(element)
        for place in self.moved(element):
            source, power = move(place)
            yield place, plain(root_of_unity(self.field, power) * state[source]) if power else state[source]

    def rows(self, element: Perm) -> list[Sparse]:
        moves = map(self.mover(element), range(self.dimension))
        return [{source: root_of_unity(self.field, power)} for source, power in moves]

    def character(self, element: Perm) -> Number:
        moves = enumerate(map(self.mover(element), range(self.dimension)))
        counts = Counter(power for place, (source, power) in moves if source == place)
        return sum_with_phases(((power, Fraction(count)) for power, count in counts.items()), self.field)

    def invariants_of(self, generators: Sequence[Perm]) -> Invariants:
        self.budget("visiting every coordinate").spend(
            self.dimension * max(2, len(generators)) * self.visit_cost
        )
        movers, seen, orbits = list(map(self.mover, generators)), bytearray(self.dimension), []
        for start in range(self.dimension):
            if not seen[start]:
                orbit, consistent = self._orbit(start, movers)
                for place in orbit:
                    seen[place] = True
                if consistent:
                    orbits.append(orbit)
        return OrbitInvariants(self.dimension, orbits, self.field)

    def _orbit(self, start: int, movers: list[Mover]) -> tuple[Orbit, bool]:
        """If two paths reach a coordinate with different phases, a fixed vector is 0 on the whole orbit."""
        orbit, queue, consistent, order = {start: 0}, [start], True, self.field
        for place in queue:
            for move in movers:
                source, power = move(place)
                phase = (orbit[place] - power) % order
                if source not in orbit:
                    orbit[source] = phase
                    queue.append(source)
                elif orbit[source] != phase:
                    consistent = False
        return orbit, consistent


class OrbitInvariants(Invariants):
    """One fixed vector for each orbit. The action is unitary, so their conjugates are what is conserved."""

    def __init__(self, dimension: int, orbits: list[Orbit], field: int) -> None:
        self.dimension, self.fixed_dimension = dimension, len(orbits)
        self._orbits, self._field = orbits, field

    def _vector(self, orbit: Orbit, sign: int) -> Sparse:
        return {
            place: root_of_unity(self._field, sign * orbit[place] % self._field) for place in sorted(orbit)
        }

    def fixed(self) -> list[Sparse]:
        return [self._vector(orbit, 1) for orbit in self._orbits]

    def conserved(self) -> list[Sparse]:
        return [self._vector(orbit, -1) for orbit in self._orbits]

    def sizes(self) -> tuple[int, int]:
        return sum(map(len, self._orbits)), sum(len(orbit) ** 2 for orbit in self._orbits)

    def means(self, state: State) -> list[Number]:
        """The projected state at the first coordinate of each orbit."""
        return [
            sum_with_phases(((-power, state[place]) for place, power in orbit.items()), self._field)
            / len(orbit)
            for orbit in self._orbits
        ]

    def project(self, state: State) -> State:
        projected: State = [ZERO] * self.dimension
        for orbit, mean in zip(self._orbits, self.means(state), strict=True):
            for place, power in orbit.items():
                projected[place] = plain(root_of_unity(self._field, power) * mean) if power else mean
        return projected

    def projector_rows(self) -> list[Sparse]:
        rows: list[Sparse] = [{}] * self.dimension
        order = self._field
        for orbit in self._orbits:
            share = [root_of_unity(order, power) / len(orbit) for power in range(order)]
            phases = set(orbit.values())
            by_phase = {k: {j: share[(k - orbit[j]) % order] for j in sorted(orbit)} for k in phases}
            for place, power in orbit.items():
                rows[place] = by_phase[power]
        return rows
