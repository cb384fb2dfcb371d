"""Whether random steps shrink the differences between the nodes, where the mean square does not tell."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.json_data import Json
from exactsym.exact.rationals import exact_text, from_flint
from exactsym.exact.spectra import spectral_norm
from exactsym.kinds.systems import forms
from exactsym.kinds.systems.model import Model, Sparse, as_flint, as_fractions, as_rows, identity, plus
from exactsym.kinds.systems.moments import mean_change, moment

_POWER_STEPS = 200
# Logarithms are counted in whole parts of a doubling.
_PARTS = 256


def shrinking_form(model: Model) -> forms.Form | None:
    """A quadratic form in the differences from the last node, whose mean every period shrinks."""
    size = model.size
    forms.require_size(size)
    budget = budgets.MODES.start("the search for a quadratic form")
    centring = identity(size) - fmpq_mat(size, size, [fmpq(1, size)] * size**2)
    differences = fmpq_mat([[int(x == y) for y in range(size - 1)] + [-1] for x in range(size - 1)])
    after = _FloatMoment(model, budget)

    def exactly(form: Any) -> Any:
        full = [dict(enumerate(row)) for row in (differences.transpose() * form * differences).tolist()]
        rows = moment(full, model.period, budgets.SECOND_MOMENT.start("the mean of a quadratic form"))
        return fmpq_mat([[row[y] for y in range(size - 1)] for row in rows[:-1]])

    seen = fmpq_mat([row[:-1] for row in centring.tolist()[:-1]])
    with np.errstate(all="ignore"):
        radius = after.radius(start := forms.floats(centring))
        for power in forms.POWERS[1:] if radius < 1 else ():
            factor = max(radius, 1e-3) ** power
            guess = 1.001 * after.series(start, factor)[:-1, :-1]
            if form := forms.proven_form(guess, factor, seen, exactly, differences):
                return form
    return None


class _FloatMoment:
    """`M -> E[W^T M W]` over a period, for guesses."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._budget = budget
        self._steps = [
            [
                (
                    _float(draw.chance),
                    _block(mean_change(draw)),
                    [(_float(p * (1 - p)), _block(change)) for p, change, _ in draw.drops],
                )
                for draw in step
            ]
            for step in reversed(model.period)
        ]
        blocks = sum(1 + len(draw.drops) for step in model.period for draw in step)
        self._cost = blocks * 30_000 + len(model.period) * model.size**2 * (10 + model.size // 4)

    def __call__(self, form: Any) -> Any:
        self._budget.spend(self._cost)
        for step in self._steps:
            total = form.copy()
            for chance, (nodes, change), drops in step:
                half = change.T @ form[nodes]
                total[nodes] += chance * half
                total[:, nodes] += chance * half.T
                total[np.ix_(nodes, nodes)] += chance * half[:, nodes] @ change
                for variance, (ends, dropped) in drops:
                    corner = np.ix_(ends, ends)
                    total[corner] += chance * variance * dropped.T @ form[corner] @ dropped
            form = total
        # Rounding would bring in the mode of equal values, which never shrinks.
        form = form - form.mean(0)
        form = form - form.mean(1)[:, None]
        return (form + form.T) / 2

    def radius(self, form: Any) -> float:
        logs = []
        for _ in range(_POWER_STEPS):
            form = self(form)
            if not (size := float(np.linalg.norm(form))) or not math.isfinite(size):
                return size
            form = form / size
            logs.append(math.log(size))
        return math.exp(sum(logs[_POWER_STEPS // 2 :]) / (_POWER_STEPS // 2))

    def series(self, start: Any, factor: float) -> Any:
        total = term = start
        while 0.25 < np.linalg.norm(term := self(term) / factor) < 1e12:
            total = total + term
        return total


def _float(value: Any) -> float:
    try:
        return float(from_flint(value))
    except OverflowError:
        raise LimitError("the entries are too large for a guess in floats") from None


def _block(change: Sparse) -> tuple[Any, Any]:
    nodes = sorted({*change, *(column for row in change.values() for column in row)})
    block = [[_float(change.get(x, {}).get(y, 0)) for y in nodes] for x in nodes]
    return np.array(nodes, dtype=np.intp), np.array(block).reshape(len(nodes), len(nodes))


def _outcomes(model: Model) -> Iterator[tuple[Fraction, Any]]:
    """Every matrix of every step of the period, with its chance."""
    draws = [draw for step in model.period for draw in step]
    count = sum(1 << min(len(draw.drops), 60) for draw in draws)
    budgets.MODES.require(count * (2_000_000 + 3000 * model.size**3), "listing every choice")
    for draw in draws:
        for off in product((0, 1), repeat=len(draw.drops)):
            chances = (
                drop.chance if bit else 1 - drop.chance for bit, drop in zip(off, draw.drops, strict=True)
            )
            rows = plus(draw.rows, ((bit, drop.change) for bit, drop in zip(off, draw.drops, strict=True)))
            chance = from_flint(math.prod(chances, start=draw.chance))
            yield chance, as_flint(as_rows(rows, model.size), model.size)


def _log_below(value: Fraction) -> int:
    """`_PARTS` times the binary logarithm of a positive number, rounded down."""
    top, bottom = value.numerator**_PARTS, value.denominator**_PARTS
    guess = top.bit_length() - bottom.bit_length()
    return int(guess - (top << max(-guess, 0) < bottom << max(guess, 0)))


def keeps_volume(model: Model) -> bool:
    """Whether the mean of `log |det W|` is proven to be 0 or more. The differences then never die out."""
    total = Fraction(0)
    for chance, matrix in _outcomes(model):
        if not (volume := abs(from_flint(matrix.det()))):
            return False
        total += chance * _log_below(volume)
    return total >= 0


def shrinking_norms(model: Model) -> list[Json] | None:
    """A bound on each matrix's norm on the differences, if the mean of their logarithms is below 0."""
    size = model.size
    centring = identity(size) - fmpq_mat(size, size, [fmpq(1, size)] * size**2)
    norms = [(p, spectral_norm(as_fractions(centring * matrix))) for p, matrix in _outcomes(model)]
    if all(norm for _, norm in norms) and sum(p * _log_below(1 / norm) for p, norm in norms) <= 0:
        return None
    return [exact_text(norm) for _, norm in norms]
