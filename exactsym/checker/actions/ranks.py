"""The dimension of the span of an action's matrices: the sum of d^2 over its distinct irreducible parts."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction

from ..audit import Allowance
from ..groups import Group
from ..permutations import Perm, inverse, numbering, orbits
from .action import Action, Block
from .cyclotomics import Rows, Vector, combination, product
from .images import mixture


def _letters(action: Action) -> int | None:
    """For words that the whole symmetric group rearranges: the size of their alphabet."""
    group, form = action.group, action.form
    if action.kind not in ("distribution", "quantum") or group.order != math.factorial(group.degree):
        return None
    return int(form["outcomes"] if action.kind == "distribution" else form["levels"] ** 2)


def _on_pauli_strings(action: Action) -> bool:
    return action.kind == "conjugation" and action.group.family in ("pauli", "clifford")


def known_fixed_dimension(action: Action) -> int | None:
    """Where the coordinates may be too many to visit."""
    if letters := _letters(action):
        return math.comb(action.group.degree + letters - 1, letters - 1)
    if action.kind == "fourier":
        return action.group.order
    return 1 if action.kind == "regular" or _on_pauli_strings(action) else None


def rank(action: Action, work: Allowance) -> int:
    group, points = action.group, action.group.degree
    if action.kind in ("regular", "fourier"):
        return group.order
    if _on_pauli_strings(action):
        return action.length if group.family == "pauli" else 1 + (action.length - 1) ** 2
    if action.kind == "permutation" and group.order * (2 if points > 3 else 1) >= math.factorial(points):
        return 1 + (points - 1) ** 2
    if letters := _letters(action):
        shapes = _partitions(points, letters, points)
        return group.order if letters >= points else sum(_tableaux(shape, work) ** 2 for shape in shapes)
    return _from_character(group, _character(action, work), work)


def _partitions(total: int, rows: int, widest: int) -> Iterator[list[int]]:
    if not total:
        yield []
    for first in range(min(total, widest), (total - 1) // rows if total else widest, -1):
        yield from ([first, *rest] for rest in _partitions(total - first, rows - 1, first))


def _tableaux(shape: list[int], work: Allowance) -> int:
    """The degree of an irreducible representation of the symmetric group, by Frobenius's formula."""
    work.spend(500 * (sum(shape) + len(shape) ** 2))
    hooks = [row + len(shape) - 1 - k for k, row in enumerate(shape)]
    gaps = math.prod(long - short for k, long in enumerate(hooks) for short in hooks[k + 1 :])
    return math.factorial(sum(shape)) * gaps // math.prod(map(math.factorial, hooks))


def _character(action: Action, work: Allowance) -> Callable[[Perm], Rows]:
    """An element's trace, as the rational matrix that multiplies by that number."""
    images = action.images
    coordinates = [x for x, _ in Block(action, action.start).points] if action.kind == "orbit" else None

    def trace(g: Perm) -> Rows:
        if images is None:
            work.spend(300 * (len(coordinates) if coordinates else action.length))
            move = action.mover(g)
            moves = ((i, move(i)) for i in coordinates or range(action.length))
            return [{0: Fraction(sum(sign for i, (j, sign) in moves if i == j))}]
        rows, width = images.matrix(g), action.field.degree
        blocks = (
            [{k: row[at + k] for k in range(width) if at + k in row} for row in rows[at : at + width]]
            for at in range(0, len(rows), width)
        )
        return mixture([(Fraction(1), block) for block in blocks], work)

    return trace


def _from_character(group: Group, character: Callable[[Perm], Rows], work: Allowance) -> int:
    """With `z` the sum of each element times its trace, and `p` the least polynomial with `z p(z) = 0`,
    `1 - p(z)/p(0)` projects on the parts that are present. Its weight on e is the rank over the order.
    """
    times_z = _class_product(group, character, work)
    size = len(times_z)
    # Past `size`, a vector records which powers of z it combines.
    basis: list[Vector] = []
    powers: list[Vector] = [{0: Fraction(1)}]
    while True:
        powers += product(powers[-1:], times_z, work)
        vector = powers[-1] | {size + len(basis): Fraction(1)}
        for known in basis:
            if (pivot := min(known)) in vector:
                vector = combination([(Fraction(1), vector), (-vector[pivot] / known[pivot], known)], work)
        if min(vector) >= size:
            at_identity = sum(c * powers[k - size].get(0, 0) for k, c in vector.items())
            return int(group.order * (1 - at_identity / vector[size]))
        basis.append(vector)


def _class_product(group: Group, character: Callable[[Perm], Rows], work: Allowance) -> Rows:
    """The matrix that multiplies a class function by `z`. The identity's class comes first."""
    work.spend(30 * group.order * group.degree * (len(group.generators) + 1))
    base = group.base(work)
    # An element is named by its images of the base.
    elements = [tuple(range(group.degree))]
    number = {tuple(base): 0}
    for images in elements:
        for g in group.generators:
            if number.setdefault(tuple(g.get(images[x], images[x]) for x in base), len(elements)) == len(
                elements
            ):
                elements.append(tuple(map(g.get, images, images)))

    def conjugation(g: Perm) -> Perm:
        sources = list(map(inverse(g).get, base, base))
        moved = (number[tuple(g.get(images[x], images[x]) for x in sources)] for images in elements)
        return {k: image for k, image in enumerate(moved) if k != image}

    classes = orbits(len(elements), map(conjugation, group.generators))
    class_of = numbering(classes)
    work.spend((100 + 10 * len(base)) * len(classes) * len(elements))
    chosen = [elements[members[0]] for members in classes]
    traces = [character({x: y for x, y in enumerate(images) if x != y}) for images in chosen]
    width = len(traces[0])
    rows: Rows = [{} for _ in range(width * len(classes))]
    # (z f)(g) is the sum over h of trace(h) f(h g), if each h stands for its inverse in z.
    for target, g in enumerate(chosen):
        pairs = Counter(
            (class_of[h], class_of[number[tuple(map(g.__getitem__, key))]]) for key, h in number.items()
        )
        for (factor, source), count in pairs.items():
            for k, line in enumerate(traces[factor]):
                row = rows[source * width + k]
                for j, entry in line.items():
                    row[target * width + j] = row.get(target * width + j, 0) + count * entry
    return rows
