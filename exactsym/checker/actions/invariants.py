"""A certificate of an action: its fixed space, conserved quantities, projector and rank.

The checker finds the fixed dimension itself, so a basis that lacks a vector is rejected.
docs/proofs/actions.md gives the argument.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property

from ..audit import Allowance, Audit
from ..chains import Chain
from ..groups import Group
from ..permutations import cycles_of
from ..reading import array, integer, record, require, whole
from ..theorems import THEOREMS
from .action import Action, Block
from .cyclotomics import Field, Rows, product
from .images import Images
from .ranks import known_fixed_dimension, rank

# By rows, each with its non-zero numbers as JSON writes them.
Written = list[dict[int, object]]
# Each coordinate of an orbit, with the power of the root of unity that a fixed vector has there.
Orbit = dict[int, int]
# Where it sends i to (j, k), `a(g, x)[i] = zeta^k x[j]`.
Mover = Callable[[int], tuple[int, int]]


def check(audit: Audit) -> None:
    integer(record(audit.take("request"), ["effort"])["effort"], 1)
    form = record(audit.take("subject"), ("group", "points", "action", "state"))
    group = Group(form["group"], form["points"], audit.take("proof.group"), audit.work)
    action = Action(group, form["action"], form["state"], audit.work)
    require((action.kind == "orbit") == (form["state"] is not None), "only an orbit has a state")
    require(audit.take("group.name") == group.name, "group.name is wrong")
    require(whole(audit.take("group.order")) == group.order, "group.order is wrong")
    space = _Explicit(action, action.images) if action.images else _Monomial(action, audit)
    require(whole(audit.take("dimension")) == space.dimension, "dimension is wrong")
    count = known_fixed_dimension(action) or space.fixed_dimension()
    require(whole(audit.take("fixed_dimension")) == count, "fixed_dimension is wrong")

    def check_matrices(work: Allowance) -> None:
        for name, height in (("fixed", count), ("conserved", count), ("projector", space.dimension)):
            if (stated := audit.stated(name)) is not None:
                require(len(array(stated)) == height, f"{name} has {len(stated)} rows, and needs {height}")
                rows = [_read_row(row, space.dimension) for row in stated]
                work.spend(100 * sum(map(len, rows)))
                require(space.has(name, rows), f"{name} is wrong")

    def check_rank(work: Allowance) -> None:
        found = rank(action, work)
        require(audit.stated("rank") is None or whole(audit.stated("rank")) == found, "rank is wrong")
        audit.confirm("independent", found == group.order)

    audit.figures(["fixed", "conserved", "projector"], check_matrices)
    audit.figures(["rank", "independent"], check_rank)
    audit.question, audit.answers["action"] = "action", True
    audit.theorems += [THEOREMS["projection"], THEOREMS["conserved"], THEOREMS["invariants"]]


def _read_row(pairs: object, width: int) -> dict[int, object]:
    row = {integer(column, 0, width): entry for column, entry in map(array, array(pairs))}
    require(list(row) == sorted(row) and len(row) == len(array(pairs)), "a row's columns are out of order")
    return row


class _Monomial:
    """Each element permutes the coordinates, up to roots of unity, so each orbit fixes one vector or none."""

    def __init__(self, action: Action, audit: Audit) -> None:
        self._action, self._turn = action, 2
        self.dimension = len(Block(action, action.start).points) if action.kind == "orbit" else action.length
        if action.kind == "fourier":
            self._sizes = _cyclic_sizes(action, audit.take("fourier_generators"))
            self.dimension, self._turn = action.length**2, math.lcm(*self._sizes)

    def _movers(self) -> Iterator[Mover]:
        action, size = self._action, self.dimension
        if action.kind in ("regular", "orbit"):
            # One orbit with no signs, so the order of the coordinates does not matter.
            yield lambda i: ((i + 1) % size, 0)
        elif action.kind == "fourier":
            yield from map(self._shift, range(len(self._sizes)))
        else:
            yield from (_with_powers(action.mover(g)) for g in action.group.generators)

    def _shift(self, factor: int) -> Mover:
        """`a(g, X)[m, n] = X[m + g, n] / chi_n(g)`, where the last digit of m and n runs fastest."""
        order, size, place = self._action.length, self._sizes[factor], math.prod(self._sizes[factor + 1 :])

        def move(i: int) -> tuple[int, int]:
            row_digit, column_digit = i // order // place % size, i % order // place % size
            return i + (
                (row_digit + 1) % size - row_digit
            ) * place * order, -column_digit * self._turn // size

        return move

    @cached_property
    def _orbits(self) -> list[Orbit]:
        """Those on which all paths agree about the phases, in order of their first coordinates."""
        self._action.work.spend(300 * self.dimension * (len(self._action.group.generators) + 1))
        movers, found, seen = list(self._movers()), [], set[int]()
        for start in range(self.dimension):
            if start not in seen:
                orbit, queue, agrees = {start: 0}, [start], True
                for i in queue:
                    for j, power in (move(i) for move in movers):
                        queue += [] if j in orbit else [j]
                        phase = (orbit[i] - power) % self._turn
                        agrees &= orbit.setdefault(j, phase) == phase
                seen.update(orbit)
                found += [orbit] if agrees else []
        return found

    def fixed_dimension(self) -> int:
        return len(self._orbits)

    def has(self, name: str, rows: Written) -> bool:
        # Each expected row is a size, and the power of zeta at each column: the entry is their quotient.
        sign = -1 if name == "conserved" else 1
        expected: Iterator[tuple[int, Orbit]]
        if name == "projector":
            orbit_of = {i: orbit for orbit in self._orbits for i in orbit}
            orbits = ((i, orbit_of.get(i, {})) for i in range(self.dimension))
            expected = ((len(orbit), {j: orbit[i] - k for j, k in orbit.items()}) for i, orbit in orbits)
        else:
            expected = ((1, {j: sign * k for j, k in orbit.items()}) for orbit in self._orbits)
        pairs: dict[tuple[str, int, int], object] = {}
        for row, (size, powers) in zip(rows, expected, strict=True):
            if row.keys() != powers.keys():
                return False
            pairs |= {(repr(entry), size, powers[j] % self._turn): entry for j, entry in row.items()}
        roots = [{"zeta": self._turn, "powers": [[k, str(Fraction(1, size))]]} for _, size, k in pairs]
        field = Field([*roots, *pairs.values()], self._action.work)
        return field.vector(roots) == field.vector(list(pairs.values()))


def _with_powers(move: Callable[[int], tuple[int, int]]) -> Mover:
    """A sign is a power of -1."""

    def with_power(i: int) -> tuple[int, int]:
        j, sign = move(i)
        return j, (1 - sign) // 2

    return with_power


def _cyclic_sizes(action: Action, stated: object) -> list[int]:
    """The orders of generators of which the abelian group is the direct product."""
    generators = list(map(action.group.element, array(stated)))
    sizes = [math.lcm(*map(len, cycles_of(g))) for g in generators]
    chain = Chain((x for g in generators for x in g), action.work)
    for generator in generators:
        chain.add(generator)
    require(math.prod(sizes) == chain.order == action.group.order, "fourier_generators is wrong")
    return sizes


class _Explicit:
    """The average is computed, and its trace is its rank."""

    def __init__(self, action: Action, images: Images) -> None:
        self.dimension, self._field, self._work = action.length, action.field, action.work
        self._average = images.average()

    def fixed_dimension(self) -> int:
        return int(sum(row.get(k, 0) for k, row in enumerate(self._average))) // self._field.degree

    def _rational(self, rows: Written) -> Rows:
        field = self._field
        return [
            {j * field.degree + k: c for j, x in row.items() for k, c in field.coordinates(x, shift).items()}
            for row in rows
            for shift in range(field.degree)
        ]

    def has(self, name: str, rows: Written) -> bool:
        if name == "projector":
            return self._rational(rows) == self._average
        # Reduced echelon form shows that the rows are independent.
        pivots = [min(row) for row in rows]
        leading = [{j: row[j] for j in pivots if j in row} for row in rows]
        if pivots != sorted(set(pivots)) or leading != [{j: "1"} for j in pivots]:
            return False
        if name == "conserved":
            functionals = self._rational(rows)
            return product(functionals, self._average, self._work) == functionals
        columns = [{k: row[j] for k, row in enumerate(rows) if j in row} for j in range(self.dimension)]
        vectors = self._rational(columns)
        return product(self._average, vectors, self._work) == vectors
