"""The schedule's action: explicit matrices, or else a signed permutation of coordinates."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

from ..audit import Allowance
from ..groups import MAX_POINTS, Group
from ..permutations import Perm, inverse, key, times
from ..reading import array, integer, record, require
from .cyclotomics import Field, Rows, Vector, entries_of, product, read_number
from .images import Images, inverse_by_order, transposed_blocks
from .powers import PowerImages, Words

_SETTINGS = {
    "permutation": ["components"],
    "regular": [],
    "fourier": [],
    "distribution": ["outcomes"],
    "quantum": ["levels", "picture"],
    "conjugation": [],
    "orbit": ["of"],
    "matrices": ["images"],
    "tensor": ["power"],
    "polynomial": ["degree"],
}
_POWERS = ("tensor", "polynomial")
_OWN_ACTIONS = {
    "": {"kind": "permutation", "components": 1},
    "matrices": {"kind": "matrices", "images": None},
}
# A coordinate and a sign. Where an element sends (i, s) to (j, t), `s * a(g, x)[i] = t * x[j]`.
Point = tuple[Any, int]


class Action:
    """`length` is that of a state. `images` is None for a signed permutation."""

    def __init__(
        self, group: Group, form: Any, state: Any, work: Allowance, moves_state: bool = False
    ) -> None:
        self.group, self.work, self.kind = group, work, form["kind"]
        self.form = record(form, ["kind", *_SETTINGS[self.kind]])
        counts = [
            form[name] for name in ("components", "outcomes", "levels", "power", "degree") if name in form
        ]
        self._count = integer(counts[0], 1, MAX_POINTS + 1) if counts else 1
        require(form.get("picture", "heisenberg") in ("heisenberg", "schrodinger"), "an unknown picture")
        self.images: Images | None = None
        if self.kind == "orbit":
            inner = form["of"]
            plain = (
                inner["kind"] not in ("orbit", "regular", "fourier", *_POWERS)
                and inner.get("picture") != "schrodinger"
            )
            require(plain, "an orbit is of the wrong kind of action")
            self._inner = Action(group, inner, array(state), work, moves_state=True)
            self.length: int = self._inner.length
            self.field: Field = self._inner.field if self._inner.images else Field(state, work)
            self.start = frozenset(self.field.vector(state).items())
        elif self.kind in _POWERS:
            self._read_power()
        elif self.kind == "matrices" or (self.kind == "conjugation" and group.family == "matrices"):
            self._read_matrices(state if moves_state else [])
        else:
            self.length = self._count_coordinates()
        if self.kind == "fourier":
            work.spend(len(group.generators) * sum(map(len, group.generators)))
            pairs = combinations(group.generators, 2)
            require(all(times(g, h) == times(h, g) for g, h in pairs), "the group is not abelian")
        for entry in [] if state is None else array(state, self.length):
            read_number(entry)

    def _count_coordinates(self) -> int:
        degree, count = self.group.degree, self._count
        if self.kind == "conjugation":
            return int(4**self.group.qubits if self.group.family else degree**2)
        if self.kind in ("distribution", "quantum"):
            return int(count ** (degree * (2 if self.kind == "quantum" else 1)))
        return degree * count if self.kind == "permutation" else self.group.order

    def _read_power(self) -> None:
        group, work = self.group, self.work
        self._inner = Action(group, _OWN_ACTIONS.get(group.family, {"kind": "conjugation"}), None, work)
        letters, length = integer(self._inner.length, 1, MAX_POINTS + 1), integer(self._count, 1, 1001)
        self.words = Words(letters, length, self.kind == "polynomial")
        self.length = self.words.total()
        if self._inner.images:
            self.field = self._inner.field
            given = [(group.named[k], self.field.matrix(rows, letters)) for k, rows in group.matrices.items()]
            self.images = PowerImages(group.degree, given, work, self.words)

    def _read_matrices(self, state: list[Any]) -> None:
        group, work = self.group, self.work
        if self.form.get("images") is None:
            named = [(group.named[name], rows) for name, rows in group.matrices.items()]
        else:
            named = [(group.element(cycles), rows) for cycles, rows in map(array, array(self.form["images"]))]
        self.length = size = integer(len(named[0][1]), 1)
        self.field = Field(entries_of(rows for _, rows in named) + state, work)
        given = [(element, self.field.matrix(rows, size)) for element, rows in named]
        if self.kind == "conjugation":
            self.length = size**2
            given = [(element, self._conjugation(element, rows)) for element, rows in named]
        self.images = Images(group.degree, given, work)
        # A matrix group's own matrices are an action by its definition.
        if self.form.get("images") is not None:
            require(self.images.order() == group.order, "the images are not of generators of the group")

    def _conjugation(self, element: Perm, rows: Any) -> Rows:
        """H -> M H, times the inverse of H -> H M."""
        cells = [divmod(k, len(rows)) for k in range(self.length)]
        self.work.spend(self.length**2)
        left = [[rows[i][k] if j == m else "0" for k, m in cells] for i, j in cells]
        right = [[rows[m][j] if i == k else "0" for k, m in cells] for i, j in cells]
        undo = inverse_by_order(element, self.field.matrix(right, self.length), self.work)
        return product(self.field.matrix(left, self.length), undo, self.work)

    def starts(self) -> Iterable[Any]:
        """Coordinates whose orbits hold every irreducible part of the action."""
        degree, count = self.group.degree, self._count
        if self.kind in ("regular", "fourier"):
            return [tuple(self.group.base(self.work))]
        if self.kind in ("distribution", "quantum") and self.group.order == math.factorial(degree):
            # Young's rule: the letters, or pairs of letters, should be spread as evenly as they can be.
            digits = [k // count % count for k in range(degree)] if self.kind == "quantum" else []
            digits += [k % count for k in range(degree)]
            return [sum(digit * count**place for place, digit in enumerate(reversed(digits)))]
        if self.kind == "tensor" and not self.group.family and self.group.order == math.factorial(degree):
            # Every word is an image of one whose letters differ as far as they can.
            return [self.words.number(place % degree for place in range(count))]
        return [self.start] if self.kind == "orbit" else range(self.length)

    def mover(self, g: Perm) -> Callable[[Any], Point]:
        """A coordinate is a number, an orbit's state, or an element (its inverse's images of the base)."""
        degree, count, family = self.group.degree, self._count, self.group.family
        if self.kind in ("regular", "fourier"):
            return lambda points: (tuple(map(g.get, points, points)), 1)
        if self.kind == "orbit":
            apply = self._inner.on_states(inverse(g), self.field.degree)
            return lambda state: (frozenset(apply(dict(state)).items()), 1)
        if self.kind in _POWERS:
            return self.words.mover(self._inner.mover(g))
        if self.kind == "permutation":
            return lambda i: (g.get(i // count, i // count) * count + i % count, 1)
        if self.kind != "conjugation":
            ends = [degree - 1, 2 * degree - 1][: 1 + (self.kind == "quantum")]
            places = [(count ** (end - x), count ** (end - y)) for end in ends for x, y in g.items()]
            return lambda i: (i + sum(i // old % count * (new - old) for old, new in places), 1)
        if family == "clifford":
            return lambda i: (g.get(2 * i - 2, 2 * i - 2) // 2 + 1, -1 if g.get(2 * i - 2, 0) % 2 else 1)
        if family == "pauli":
            # For each flipped +Z or +X: its qubit's place in a string, and the letters that change sign.
            flips = [(degree // 2 - 2 - x // 4 * 2, (1, 2) if x % 4 else (2, 3)) for x in g if x % 2 == 0]
            return lambda i: (i, (-1) ** sum(i >> place & 3 in letters for place, letters in flips))
        return lambda i: (g.get(i // degree, i // degree) * degree + g.get(i % degree, i % degree), 1)

    def on_states(self, g: Perm, width: int) -> Callable[[Vector], Vector]:
        """a(g, y), where each entry of `y` has `width` rational coordinates."""
        if self.images:
            rows = transposed_blocks(self.images.matrix(g), width)  # A state is a column.
            return lambda y: product([y], rows, self.work)[0]
        back = self.mover(inverse(g))

        def apply(y: Vector) -> Vector:
            self.work.spend(20 * len(y))
            moves = ((back(k // width), k % width, entry) for k, entry in y.items())
            return {i * width + k: sign * entry for (i, sign), k, entry in moves}

        return apply

    def blocks(self, starts: Iterable[Any]) -> Iterator["Block"]:
        seen = set()
        for start in starts:
            if start not in seen:
                block = Block(self, start)
                seen |= {coordinate for coordinate, _ in block.points}
                yield block


class Block:
    """The orbit of one signed coordinate, numbered in the order that a breadth-first search finds it."""

    def __init__(self, action: Action, start: Any) -> None:
        self._action, self._cost = action, 20
        if action.kind in ("distribution", "quantum"):
            self._cost += 2 * action.group.degree * (1 + (action.length.bit_length() // 1000) ** 2)
        if action.kind in _POWERS:
            self._cost += 40 * action.words.length * (1 + action.length.bit_length() // 100)
        self._perms: dict[Any, Perm] = {}
        self.points: list[Point] = [(start, 1)]
        self._number = {(start, 1): 0}
        movers = list(map(action.mover, action.group.generators))
        for coordinate, sign in self.points:
            action.work.spend(self._cost * len(movers) + 1)
            for image, flip in (move(coordinate) for move in movers):
                if self._number.setdefault((image, sign * flip), len(self.points)) == len(self.points):
                    self.points.append((image, sign * flip))

    def perm(self, element: Perm) -> Perm:
        if key(element) not in self._perms:
            self._action.work.spend(self._cost * len(self.points))
            move = self._action.mover(element)
            moves = ((move(coordinate), sign) for coordinate, sign in self.points)
            images = (self._number[image, sign * flip] for (image, flip), sign in moves)
            self._perms[key(element)] = {x: y for x, y in enumerate(images) if x != y}
        return self._perms[key(element)]
