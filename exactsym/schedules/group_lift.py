"""A doubly stochastic matrix as a convex combination of the elements of a group other than S_n."""

from collections import defaultdict
from fractions import Fraction

from exactsym.core.budgets import Budget
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.groups.group import Group
from exactsym.groups.perm import Perm
from exactsym.schedules.birkhoff import POINT_COST, Weights
from exactsym.schedules.steps import Rows


def lift_inside(rows: Rows, group: Group, budget: Budget) -> Weights | None:
    """The weights, or None if none were found."""
    matrix = [dict(row) for row in rows]
    fitting = [
        images
        for images in _candidates(group, matrix, budget)
        if all(image in row for image, row in zip(images, matrix, strict=True))
    ]
    if not fitting:
        return None
    return _greedy(matrix, fitting) or _by_linear_program(matrix, fitting, budget)


def _candidates(group: Group, matrix: list[dict[int, Fraction]], budget: Budget) -> list[tuple[int, ...]]:
    """The group's elements, by their images; of a polygon's, only those that fit the first row."""
    size = group.degree
    if group.name in (f"C{size}", f"D{size}"):
        budget.spend(POINT_COST * size * len(matrix[0]))
        ways = (1,) if group.name[0] == "C" else (1, -1)
        return [tuple((start + way * k) % size for k in range(size)) for start in matrix[0] for way in ways]
    budget.spend(group.order * (size + 20) * 4 * len(group.generators))
    generators = [generator.images(size) for generator in group.generators]
    elements = [tuple(range(size))]
    seen = set(elements)
    for element in elements:
        for generator in generators:
            product = tuple(map(generator.__getitem__, element))
            if product not in seen:
                seen.add(product)
                elements.append(product)
    return elements


def _greedy(matrix: list[dict[int, Fraction]], fitting: list[tuple[int, ...]]) -> Weights | None:
    """Finds the lift whenever no two elements agree on a point, as in a cyclic group."""
    left, weights = [dict(row) for row in matrix], {}
    for images in fitting:
        if weight := min(row[image] for image, row in zip(images, left, strict=True)):
            weights[Perm.from_images(images)] = weight
            for image, row in zip(images, left, strict=True):
                row[image] -= weight
    return weights if sum(weights.values()) == 1 else None


def _by_linear_program(
    matrix: list[dict[int, Fraction]], fitting: list[tuple[int, ...]], budget: Budget
) -> Weights | None:
    """Floats pick the elements. Their weights are then solved for exactly."""
    from flint import fmpq_mat
    from scipy.optimize import linprog

    users: dict[tuple[int, int], set[int]] = defaultdict(set)
    for number, images in enumerate(fitting):
        for place in enumerate(images):
            users[place].add(number)
    # Most entries repeat an equation.
    equations = list(
        dict.fromkeys((frozenset(users[i, j]), x) for i, row in enumerate(matrix) for j, x in row.items())
    )
    budget.spend(len(equations) * len(fitting) * (20 + min(len(equations), len(fitting)) // 10))
    guess = linprog(
        [0] * len(fitting),
        A_eq=[[number in using for number in range(len(fitting))] for using, _ in equations],
        b_eq=[float(entry) for _, entry in equations],
        method="highs-ds",
    )
    if not guess.success:
        return None
    chosen = [number for number, weight in enumerate(guess.x) if weight > 0]
    system = [[*(int(number in using) for number in chosen), to_flint(x)] for using, x in equations]
    reduced, rank = fmpq_mat(system).rref()
    weights = {}
    for *coefficients, weight in reduced.tolist()[:rank]:
        if weight < 0 or not any(coefficients):
            return None
        weights[Perm.from_images(fitting[chosen[coefficients.index(1)]])] = from_flint(weight)
    return weights
