"""First and second moments of random steps. No choice of the links that drop is ever listed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.kinds.systems.model import Draw, Drop, Sparse

Form = list[dict[int, Any]]


def mean_change(draw: Draw) -> Sparse:
    """The draw's mean matrix, less the identity."""
    rows = draw.mean
    for node, row in rows.items():
        row[node] = row.get(node, fmpq()) - 1
    return rows


def moment(form: Form, steps: Sequence[list[Draw]], budget: Budget) -> Form:
    """`E[W^T form W]`, for a symmetric form, which is changed in place.

    With `W = I + D + sum (b - p) C`, a step adds `D^T M + M D + D^T M D + sum p (1 - p) C^T M C`.
    """
    for step in reversed(steps):
        added: Sparse = defaultdict(lambda: defaultdict(fmpq))
        for draw in step:
            change = mean_change(draw)
            half = _transposed_times(change, form, None, budget)
            for x, row in half.items():
                for y, entry in row.items():
                    added[x][y] += (share := draw.chance * entry)
                    added[y][x] += share
            _add_product(added, draw.chance, half, change, budget)
            for chance, change, _ in draw.drops:
                half = _transposed_times(change, form, change, budget)
                _add_product(added, draw.chance * chance * (1 - chance), half, change, budget)
        for x, row in added.items():
            for y, entry in row.items():
                form[x][y] = form[x].get(y, 0) + entry
    return form


def _cost(row: dict[int, Any]) -> int:
    return 1 + len(row) * (1 + int(next(iter(row.values()), fmpq()).height_bits()) // 300)


def _transposed_times(change: Sparse, form: Form, columns: Sparse | None, budget: Budget) -> Sparse:
    """`change^T form`, in all columns or only in those given."""
    half: Sparse = defaultdict(lambda: defaultdict(fmpq))
    for node, weights in change.items():
        row = (
            form[node] if columns is None else {y: form[node][y] for y in form[node].keys() & columns.keys()}
        )
        budget.spend(2 * len(weights) * _cost(row))
        for x, weight in weights.items():
            line = half[x]
            for y, entry in row.items():
                line[y] += weight * entry
    return half


def _add_product(total: Sparse, scale: Any, half: Sparse, change: Sparse, budget: Budget) -> None:
    for x, row in half.items():
        line = total[x]
        for node in row.keys() & change.keys():
            budget.spend(len(change[node]) * _cost({node: row[node]}))
            share = scale * row[node]
            for y, weight in change[node].items():
                line[y] += share * weight


class Slip(NamedTuple):
    """Where chance first changes a weighted sum: a step and a choice, counted from 1, and perhaps a drop."""

    step: int
    choice: int
    drop: Drop | None


def keeps(weights: list[Any], steps: Sequence[list[Draw]]) -> tuple[bool, Slip | None]:
    """Whether every run of the steps keeps this weighted sum; and where chance comes in, if it does."""
    shares = list(weights)
    for number in range(len(steps), 0, -1):
        moves = [_moved(shares, draw.rows, 1) for draw in steps[number - 1]]
        for slip in _slips(shares, steps[number - 1], moves, number):
            # Earlier steps may undo it. They do if the square of the sum keeps its mean too.
            return number > 1 and _keeps_the_square(weights, steps), slip
        for node, move in moves[0].items():
            shares[node] += move
    return shares == weights, None


def _slips(shares: list[Any], step: list[Draw], moves: list[dict[int, Any]], number: int) -> Iterator[Slip]:
    for choice, draw in enumerate(step, 1):
        if moves[choice - 1] != moves[0]:
            yield Slip(number, 1 if moves[0] else choice, None)
        yield from (Slip(number, choice, drop) for drop in draw.drops if _moved(shares, drop.change, 0))


def _moved(shares: list[Any], rows: Sparse, own: int) -> dict[int, Any]:
    """`shares (rows - own * I)`, without its zeros."""
    moves: dict[int, Any] = defaultdict(fmpq)
    for node, row in rows.items():
        moves[node] -= own * shares[node]
        for column, entry in row.items():
            moves[column] += shares[node] * entry
    return {node: move for node, move in moves.items() if move}


def _keeps_the_square(weights: list[Any], steps: Sequence[list[Draw]]) -> bool:
    budget = budgets.SECOND_MOMENT.start("following the weighted sum through every run")
    budget.spend(2 * len(weights) ** 2)
    square = [{y: x * other for y, other in enumerate(weights)} for x in weights]
    if moment(list(map(dict, square)), steps, budget) != square:
        return False
    # The square leaves the sign open, and the mean settles it.
    shares = list(weights)
    for step in reversed(steps):
        for chance, moves in [(draw.chance, _moved(shares, draw.mean, 1)) for draw in step]:
            for node, move in moves.items():
                shares[node] += chance * move
    return shares == weights


def differences_moment(steps: Sequence[list[Draw]], size: int, keeps_the_sum: bool, budget: Budget) -> Sparse:
    """`E[W^T (I - J/n) W] + J/n`. It is as sparse as `E[W^T W]` if every run keeps the sum."""
    if keeps_the_sum:
        return dict(enumerate(moment([{x: fmpq(1)} for x in range(size)], steps, budget)))
    budget.spend(4 * size**2)
    share = fmpq(1, size)
    form = moment([{y: int(x == y) - share for y in range(size)} for x in range(size)], steps, budget)
    return {x: {y: entry + share for y, entry in row.items()} for x, row in enumerate(form)}
