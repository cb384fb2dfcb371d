"""First and second moments of random steps, from the means and variances of the links that drop."""

from collections import defaultdict
from fractions import Fraction

from ..audit import Allowance
from ..linear import Matrix, Update, cost_of
from .model import Draw, Steps, added


def _mean_change(draw: Draw) -> Update:
    """The mean matrix, less the identity."""
    return added(draw.rows, [*draw.drops, (Fraction(-1), {x: {x: Fraction(1)} for x in draw.rows})])


def _combination(weights: dict[int, Fraction], rows: Update, work: Allowance) -> dict[int, Fraction]:
    """A row vector times a matrix, whose absent rows are 0."""
    total: dict[int, Fraction] = defaultdict(Fraction)
    for x in weights.keys() & rows.keys():
        work.spend(len(rows[x]) * cost_of([weights[x], *list(rows[x].values())[:1]]))
        for y, entry in rows[x].items():
            total[y] += weights[x] * entry
    return total


def _columns(change: Update) -> Update:
    columns: Update = defaultdict(dict)
    for x, row in change.items():
        for y, entry in row.items():
            columns[y][x] = entry
    return columns


def moment(form: Matrix, steps: Steps, work: Allowance) -> Matrix:
    """`E[W^T form W]`. If `W = I + D + sum (b - p) C`, the mean of each cross term is 0."""
    rows = {x: dict(row) for x, row in enumerate(form)}
    for step in reversed(steps):
        terms: list[tuple[int, Fraction, dict[int, Fraction]]] = []
        for draw in step:
            change = _mean_change(draw)
            for x, column in _columns(change).items():
                half = _combination(column, rows, work)
                terms += [(x, draw.chance, half), (x, draw.chance, _combination(half, change, work))]
                terms += [(y, draw.chance, {x: entry}) for y, entry in half.items()]
            for chance, change in draw.drops:
                corner = {x: {y: rows[x][y] for y in rows[x].keys() & change.keys()} for x in change}
                for x, column in _columns(change).items():
                    square = _combination(_combination(column, corner, work), change, work)
                    terms.append((x, draw.chance * chance * (1 - chance), square))
        for x, scale, row in terms:
            for y, entry in row.items():
                rows[x][y] = rows[x].get(y, 0) + scale * entry
    return [{y: entry for y, entry in row.items() if entry} for row in rows.values()]


def keeps(weights: list[Fraction], steps: Steps, work: Allowance) -> bool:
    """Whether every run of the steps keeps this weighted sum: its mean is right, and its variance is 0."""
    mean, varies = dict(enumerate(weights)), []
    for step in reversed(steps):
        moves = [_combination(mean, _mean_change(draw), work) for draw in step]
        kicks = (_combination(mean, change, work) for draw in step for _, change in draw.drops)
        distinct = {frozenset((y, move) for y, move in each.items() if move) for each in moves}
        varies.append(len(distinct) > 1 or any(any(kick.values()) for kick in kicks))
        for draw, each in zip(step, moves, strict=True):
            for y, move in each.items():
                mean[y] += draw.chance * move
    if list(mean.values()) != weights or not any(varies):
        return list(mean.values()) == weights
    if varies[-1]:  # No earlier step can undo what chance does in the first.
        return False
    work.spend(25 * len(weights) ** 2)
    square = [{y: share * other for y, other in enumerate(weights) if share and other} for share in weights]
    return moment(square, steps, work) == square
