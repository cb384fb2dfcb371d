"""Counts of rounds, from a quadratic form that every period shrinks (Lyapunov).

Floats guess the form `Q`. Then three matrices are proven positive definite: `Q - floor * seen`,
`factor * Q - after(Q)` and `ceiling * I - start^T Q start`. So `k` periods leave a squared error of
at most `ceiling / floor * factor^k`.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx, fmpq_mat

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.json_data import JsonObject
from exactsym.engines.rates.rounds import MAX_COUNT
from exactsym.exact.definite import is_positive_definite
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import exact_text, to_flint
from exactsym.kinds.systems.model import as_fractions, identity
from exactsym.kinds.systems.realisation import Realisation

UNEQUAL = "values that start equal gain an error, so no count of steps shrinks every error"
# The factor is the squared radius to one of these powers. The first leaves least room, and shrinks fastest.
POWERS = (0.97, 0.88, 0.6, 0.2)
_BITS = 50
_DOUBLINGS = 50


class Form(NamedTuple):
    """`k` periods multiply the squared error by at most `spread * factor^k`."""

    spread: Fraction
    factor: Fraction
    proof: JsonObject

    def periods(self, target: Fraction) -> int:
        return periods_below(self.factor, target / self.spread)


def require_size(size: int) -> None:
    budgets.MODES.require(300 * size**3, f"exact algebra on matrices of {size:,} rows")


def periods_below(factor: Fraction, target: Fraction) -> int:
    """A count `k` of 1 or more with `factor^k <= target`: the least, or one more."""
    if factor <= target:
        return 1
    with ctx.workprec(128 + factor.denominator.bit_length()):
        ratio = Enclosure.of_ball(arb(to_flint(target)).log() / arb(to_flint(factor)).log())
    if ratio.hi > MAX_COUNT:
        raise LimitError("it is too slow for the count to be proven")
    return math.ceil(ratio.hi + Fraction(1, 1000))


def floats(matrix: Any) -> Any:
    try:
        return np.array([[float(x) for x in row] for row in as_fractions(matrix)])
    except OverflowError:
        raise LimitError("the entries are too large for a guess in floats") from None


def proven_form(guess: Any, factor: float, seen: Any, after: Callable[[Any], Any], start: Any) -> Form | None:
    """`guess` should be above `seen`. None if it proves nothing."""
    if not np.isfinite(guess).all() or not 0 < factor < 1:
        return None
    exponent = _BITS - math.frexp(np.abs(guess).max())[1]
    whole = np.rint(np.ldexp((guess + guess.T) / 2, exponent)).astype(np.int64)
    rough = floats(start)
    ceiling = Fraction(math.ceil(1.001 * np.linalg.norm(rough.T @ whole @ rough, 2)) + 1)
    form, floor = fmpq_mat(whole.tolist()), Fraction(2) ** exponent
    gaps: tuple[Callable[[], Any], ...] = (
        lambda: form - seen * to_flint(floor),
        lambda: form * to_flint(Fraction(factor)) - after(form),
        lambda: identity(start.ncols()) * to_flint(ceiling) - start.transpose() * form * start,
    )
    if not all(is_positive_definite(as_fractions(gap())) for gap in gaps):
        return None
    proof: JsonObject = {
        "form": [row[: k + 1] for k, row in enumerate(whole.tolist())],
        "floor": exact_text(floor),
        "factor": exact_text(Fraction(factor)),
        "ceiling": exact_text(ceiling),
    }
    return Form(ceiling / floor, Fraction(factor), proof)


def periods_for(errors: Realisation, radius: Fraction, target: Fraction) -> tuple[int, JsonObject]:
    """From so many periods on, the squared norm of the output is at most `target`."""
    period, start = floats(errors.period), floats(errors.start)
    seen = errors.readout.transpose() * errors.readout
    rough = floats(seen)
    rough += np.eye(errors.size) * np.linalg.norm(rough, 2) / 1000
    log_target = math.log(target.numerator) - math.log(target.denominator)

    def guesses() -> Iterable[tuple[float, float, Any]]:
        for factor in (max(float(radius), 1e-3) ** (2 * power) for power in POWERS):
            if factor < 1 and np.isfinite(guess := _series(period / math.sqrt(factor), rough)).all():
                spread = max(float(np.linalg.norm(start.T @ guess @ start, 2)), 1e-300)
                yield (log_target - math.log(spread)) / math.log(factor), factor, guess

    with np.errstate(all="ignore"):
        ranked = sorted(guesses(), key=lambda each: each[:2])
    turned = errors.period.transpose()
    for _, factor, guess in ranked:
        if form := proven_form(guess, factor, seen, lambda q: turned * q * errors.period, errors.start):
            return form.periods(target), form.proof
    raise LimitError("floats found no quadratic form that every period shrinks")


def _series(power: Any, form: Any) -> Any:
    """The sum of `(A^k)^T form A^k`, by doubling."""
    for _ in range(_DOUBLINGS):
        form, power = form + power.T @ form @ power, power @ power
        if not np.abs(power).max() > 1e-12:
            break
    return form
