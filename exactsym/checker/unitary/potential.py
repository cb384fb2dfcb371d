"""The frame potential of one pass, and that of the Haar measure."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ..actions.cyclotomics import Field, Vector, combination
from ..audit import Allowance
from ..convolution import denominator_of
from ..groups import Group
from ..model import Factor
from ..permutations import inverse
from ..reading import require


def least_potential(group: Group, order: int) -> int:
    """The pairs of standard tableaux of one shape, with `order` boxes and no more rows than `U` has."""
    rows = min(order, group.size if group.family == "matrices" else 2**group.qubits)
    tableaux = Counter([(0,) * rows])
    for _ in range(order):
        smaller, tableaux = tableaux, Counter()
        for shape, count in smaller.items():
            for row in range(rows):
                if row == 0 or shape[row] < shape[row - 1]:
                    tableaux[*shape[:row], shape[row] + 1, *shape[row + 1 :]] += count
    return sum(count**2 for count in tableaux.values())


def require_unitary(group: Group, work: Allowance) -> None:
    field, size = group.field, group.size
    for element in group.named.values():
        rows = [[_entry(group, element.get(i, i), j) for j in range(size)] for i in range(size)]
        work.spend(size**3)
        for i, row in enumerate(rows):
            for k, other in enumerate(rows[: i + 1]):
                terms = (
                    field.times(x, y, conjugate=True) for x, y in zip(row, other, strict=True) if x and y
                )
                dot = combination(((Fraction(1), term) for term in terms), work)
                require(dot == ({0: 1} if i == k else {}), "a matrix is not unitary")


def _entry(group: Group, point: int, column: int) -> Vector:
    width, vector = group.field.degree, group.vectors[point]
    return {k: vector[column * width + k] for k in range(width) if column * width + k in vector}


def frame_potential(group: Group, draws: list[Factor], order: int, work: Allowance) -> Vector:
    """By its coordinates in the field. An element is known by its images of the basis, or of all points."""
    undone = [[(inverse(g), weight) for g, weight in draw] for draw in draws]
    small, count = group.degree <= 256, group.size if group.family == "matrices" else group.degree
    law: dict[Sequence[int], int] = {(bytes if small else tuple)(range(count)): 1}
    scale = 1
    # `U^-1 V`, from left to right.
    for draw in undone + draws[::-1]:
        denominator, before, law = denominator_of(draw), law, defaultdict(int)
        scale *= denominator
        work.spend(
            (len(before) + 50) * len(draw) * (10 + (0 if small else count) + scale.bit_length() // 200)
        )
        for g, weight in draw:
            share, table = (
                int(weight * denominator),
                bytes(map(g.get, range(256), range(256))) if small else b"",
            )
            for images, chance in before.items():
                moved = (
                    images.translate(table)
                    if isinstance(images, bytes)
                    else tuple(map(g.get, images, images))
                )
                law[moved] += share * chance
    traces = Counter[frozenset[tuple[int, Fraction]]]()
    work.spend(len(law) * 3 * count)
    for images, chance in law.items():
        traces[frozenset(_trace(group, images, work).items())] += chance
    field, terms = group.field if group.family == "matrices" else Field([], work), []
    for trace, chance in traces.items():
        square = (
            field.times(dict(trace), dict(trace), conjugate=True)
            if group.family == "matrices"
            else dict(trace)
        )
        power = {0: Fraction(1)}
        for _ in range(order):
            power = field.times(power, square)
        terms.append((Fraction(chance, scale), power))
    return combination(terms, work)


def _trace(group: Group, images: Sequence[int], work: Allowance) -> Vector:
    """Of the matrix; for qubits, of conjugation by it, which is already the squared modulus."""
    if group.family == "matrices":
        return combination(((Fraction(1), _entry(group, point, k)) for k, point in enumerate(images)), work)
    if group.family == "pauli":
        return {0: Fraction(4**group.qubits * all(x == y for x, y in enumerate(images)))}
    return {0: Fraction(1 + sum((images[x] == x) - (images[x] == x + 1) for x in range(0, len(images), 2)))}
