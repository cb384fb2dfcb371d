"""The dimension of the span of an action's matrices: the sum of d^2 over its distinct irreducible parts."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction

from ..audit import Allowance
from ..groups import Group
from ..permutations import Perm, cycles_of, inverse, numbering, orbits
from .action import Action, Block
from .cyclotomics import Rows, Vector, combination, product
from .images import mixture

# An element's image of each point.
Table = tuple[int, ...]


def _letters(action: Action) -> int | None:
    """If the coordinates are words that the group rearranges: the size of their alphabet."""
    if action.kind == "quantum":
        return int(action.form["levels"] ** 2)
    return int(action.form["outcomes"]) if action.kind == "distribution" else None


def _is_symmetric_on_each_orbit(group: Group) -> bool:
    return group.order == math.prod(math.factorial(len(orbit)) for orbit in group.orbits)


def _has_quick_trace(action: Action) -> bool:
    return bool(_letters(action)) or (action.kind == "tensor" and not action.group.family)


def _quick_trace(action: Action, g: Perm) -> int:
    still = action.group.degree - len(g)
    letters = _letters(action)
    return int(letters ** (still + len(cycles_of(g))) if letters else still ** action.form["power"])


def _on_pauli_strings(action: Action) -> bool:
    return action.kind == "conjugation" and action.group.family in ("pauli", "clifford")


def known_fixed_dimension(action: Action) -> int | None:
    """Where the coordinates may be too many to visit."""
    group = action.group
    if (letters := _letters(action)) and _is_symmetric_on_each_orbit(group):
        return math.prod(math.comb(len(orbit) + letters - 1, letters - 1) for orbit in group.orbits)
    if _has_quick_trace(action) and group.order * group.degree < action.length:
        # Burnside: it is the mean of the traces.
        elements = _listed(group, action.work)[1]
        return sum(_quick_trace(action, _sparse(images)) for images in elements) // group.order
    if action.kind == "fourier":
        return action.group.order
    return 1 if action.kind == "regular" or _on_pauli_strings(action) else None


def rank(action: Action, work: Allowance) -> int:
    group, points = action.group, action.group.degree
    if action.kind in ("regular", "fourier"):
        return group.order
    if _on_pauli_strings(action):
        return action.length if group.family == "pauli" else 1 + (action.length - 1) ** 2
    sizes, symmetric = list(map(len, group.orbits)), _is_symmetric_on_each_orbit(group)
    if action.kind == "permutation" and (
        symmetric or (points > 3 and 2 * group.order == math.factorial(points))
    ):
        return 1 + sum((size - 1) ** 2 for size in sizes)
    if symmetric and (letters := _letters(action)):
        return math.prod(_rank_on_words(size, letters, work) for size in sizes)
    return _from_character(group, _character(action, work), work)


def _rank_on_words(length: int, letters: int, work: Allowance) -> int:
    """Young's rule: the parts are those whose shape has no more rows than there are letters."""
    if letters >= length:
        return math.factorial(length)
    return sum(_tableaux(shape, work) ** 2 for shape in _partitions(length, letters, length))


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
        if _has_quick_trace(action):
            return [{0: Fraction(_quick_trace(action, g))}]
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


def _listed(group: Group, work: Allowance) -> tuple[list[int], list[Table], dict[Table, int]]:
    """A base, every element with e first, and the number of each by its images of the base."""
    work.spend(30 * group.order * group.degree * (len(group.generators) + 1))
    base = group.base(work)
    elements, number = [tuple(range(group.degree))], {tuple(base): 0}
    for images in elements:
        for g in group.generators:
            if (name := tuple(g.get(images[x], images[x]) for x in base)) not in number:
                number[name] = len(elements)
                elements.append(tuple(map(g.get, images, images)))
    return base, elements, number


def _sparse(images: Table) -> Perm:
    return {x: y for x, y in enumerate(images) if x != y}


def _class_product(group: Group, character: Callable[[Perm], Rows], work: Allowance) -> Rows:
    """The matrix that multiplies a class function by `z`. The identity's class comes first."""
    base, elements, number = _listed(group, work)

    def conjugation(g: Perm) -> Perm:
        sources = list(map(inverse(g).get, base, base))
        moved = (number[tuple(g.get(images[x], images[x]) for x in sources)] for images in elements)
        return {k: image for k, image in enumerate(moved) if k != image}

    classes = orbits(len(elements), map(conjugation, group.generators))
    class_of = numbering(classes)
    work.spend((100 + 10 * len(base)) * len(classes) * len(elements))
    chosen = [elements[members[0]] for members in classes]
    traces = [character(_sparse(images)) for images in chosen]
    width = len(traces[0])
    rows: Rows = [{} for _ in range(width * len(classes))]
    # (z f)(g) is the sum over h of trace(h) f(h g), if each h stands for its inverse in z.
    for target, table in enumerate(chosen):
        pairs = Counter(
            (class_of[h], class_of[number[tuple(map(table.__getitem__, key))]]) for key, h in number.items()
        )
        for (factor, source), count in pairs.items():
            for k, line in enumerate(traces[factor]):
                row = rows[source * width + k]
                for j, entry in line.items():
                    row[target * width + j] = row.get(target * width + j, 0) + count * entry
    return rows
