"""Fixed steps with no negative entry, in one register. Perron's left vector gives the agreed weights."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.notes import Field
from exactsym.engines.rates.updates import Dynamics, advance, pull
from exactsym.exact.enclosures import ONE, ZERO
from exactsym.exact.rationals import exact_text, from_flint, readable
from exactsym.exact.roots import height
from exactsym.exact.spectra import LooseRadius, Proven
from exactsym.kinds.matrices.agreement import agreed_weights
from exactsym.kinds.periodic.rates import Rates
from exactsym.kinds.systems import faults, forms
from exactsym.kinds.systems.divisors import least_divisor
from exactsym.kinds.systems.exactness import exact_after
from exactsym.kinds.systems.model import Model, as_flint, as_fractions, has_unit_rows, identity
from exactsym.kinds.systems.realisation import Realisation, kernel
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Rows

# Below this, single precision has lost a third of its digits to the divisor.
_SMALL_DIVISOR = Fraction(1, 1000)


def radius_of(draft: Draft, model: Model, rows: Rows) -> Proven:
    """Of a matrix whose rows sum to 1, apart from that eigenvalue. It may be wide, with a warning."""
    try:
        return Rates(Draft(model.plain([rows]), draft.request)).radius
    except LooseRadius as error:
        draft.warn(f"The rate's enclosure is wide: {error}.")
        return error.found


class _Perron:
    """`left W = growth * left`, and `left` sums to 1. The divisor is always 1 if `is_stochastic`."""

    def __init__(self, model: Model, left: list[Any], is_stochastic: bool) -> None:
        self.model, self.left, self.is_stochastic = model, left, is_stochastic
        self.growth = sum(pull(model.cycle, left))
        self.after_prefix = pull(model.lead, left)

    @property
    def limit(self) -> list[Any]:
        total = sum(self.after_prefix) if self.model.system.push_sum else 1
        return [share / total for share in self.after_prefix]

    @cached_property
    def stochastic(self) -> Rows:
        """A matrix whose rows sum to 1, with the eigenvalues of `W / growth`."""
        if self.is_stochastic:
            return self.model.period_map
        left, growth = list(map(from_flint, self.left)), from_flint(self.growth)
        columns: list[list[tuple[int, Fraction]]] = [[] for _ in left]
        for i, row in enumerate(self.model.period_map):
            for j, entry in row:
                columns[j].append((i, entry * left[i] / (left[j] * growth)))
        return tuple(map(tuple, columns))

    def right(self) -> list[Any]:
        """What the divisors tend to at the end of a period, once the growth is taken out."""
        shares = agreed_weights(Dynamics(self.model.plain([self.stochastic])))
        return [sum(self.after_prefix) * share / x for share, x in zip(shares, self.left, strict=True)]

    def errors(self) -> Realisation:
        """The values, less the divisors times the target, at the end of each period."""
        size, model = self.model.size, self.model
        ones = fmpq_mat(size, 1, [1] * size)
        start = as_flint(model.matrix(model.lead), size)
        period = as_flint(model.period_map, size) / self.growth - ones * fmpq_mat([self.left])
        return Realisation(period, start - start * ones * fmpq_mat([model.target]), identity(size))


def decide(draft: Draft, model: Model) -> None:
    """The period is primitive; or its rows sum to 1, and it has one attracting class."""
    is_stochastic = not model.system.push_sum or has_unit_rows(model.prefix + model.period)
    try:
        left = _left_vector(model)
    except LimitError as error:
        if model.prefix:
            raise
        # The target is no left eigenvector, so it is not Perron's.
        draft.answer("symmetrizes", False, faults.biased(model, None))
        draft.skip([Field("witness.limit", "the weights that the nodes agree on"), Figures.rate], str(error))
        return
    perron = _Perron(model, left, is_stochastic)
    draft.proof["agreed"] = [exact_text(from_flint(share)) for share in left]
    holds = perron.limit == model.target
    draft.answer("symmetrizes", holds, None if holds else faults.biased(model, perron.limit))
    if not draft.wants_figures:
        return
    radius, floor = None, Fraction(1 if is_stochastic else 0)
    with draft.skipping_past_limits(Figures.rate):
        radius, draft.proof["rate"] = radius_of(draft, model, perron.stochastic)
        draft.rate = radius.root(len(model.period))
    if model.system.push_sum:
        with draft.skipping_past_limits(Figures.least_divisor):
            floor = _state_divisor(draft, perron)
    if not holds:
        return
    if model.prefix or (radius and not radius.lo):
        with draft.skipping_past_limits(Figures.exact_after):
            draft.exact_after = draft.steps_to_tolerance = exact_after(model)
    if draft.exact_after is None:
        with draft.skipping_past_limits(Figures.steps_to_tolerance):
            if radius is None or not floor:
                raise LimitError("it needs the rate, and for push-sum a bound on the divisors")
            _state_rounds(draft, perron, radius.hi, floor)


def _left_vector(model: Model) -> list[Any]:
    for guess in (model.target, [fmpq(1, model.size)] * model.size):
        image = pull(model.cycle, guess)
        growth = sum(image)
        if image == [growth * share for share in guess]:
            return guess
    if has_unit_rows(model.period):
        return agreed_weights(Dynamics(model.plain([model.period_map])))
    budget = budgets.AGREED_WEIGHTS.start("finding the weights that the ratios agree on")
    budget.spend(10 * model.size**4)
    period = as_flint(model.period_map, model.size)
    budget.spend(model.size**4 * height(as_fractions(period)))
    roots = [-f[0] / f[1] for f, _ in period.charpoly().factor()[1] if f.degree() == 1]
    for vector in kernel((period - identity(model.size) * max(roots)).transpose()) if roots else ():
        if all(x > 0 for x in vector) or all(x < 0 for x in vector):
            return [x / sum(vector) for x in vector]
    raise LimitError("the mass changes unevenly, which makes the agreed weights irrational")


def _state_divisor(draft: Draft, perron: _Perron) -> Fraction:
    """Returns a bound from below on the divisors, once the growth is taken out."""
    if perron.is_stochastic:
        draft.least_divisor = ONE
        return Fraction(1)
    if perron.growth != 1:
        fate = "underflow" if perron.growth < 1 else "overflow"
        draft.warn(
            f"Each period multiplies the mass by {readable(from_flint(perron.growth))}. The ratios do not "
            f"mind, but in floating point the values and the divisors will {fate}."
        )
        if perron.growth < 1:
            draft.least_divisor = ZERO
    least, draft.proof["divisor"] = least_divisor(perron.model, perron.growth, perron.right())
    if perron.growth == 1:
        draft.least_divisor = least
        if least.hi < _SMALL_DIVISOR:
            draft.warn("A divisor gets so small that it magnifies any noise in that node's value.")
    return least.lo


def _state_rounds(draft: Draft, perron: _Perron, radius: Fraction, floor: Fraction) -> None:
    model = perron.model
    ones = [fmpq(1)] * model.size
    for update in () if model.system.push_sum else model.lead:
        advance(update, ones)
    if any(x != 1 for x in ones):
        raise LimitError(forms.UNEQUAL)
    forms.require_size(model.size)
    # Within a period each node's error is a mean of earlier ones, so the norm grows by sqrt(n) at most.
    slack = (model.size if model.period[1:] else 1) / floor**2
    periods, draft.proof["steps"] = forms.periods_for(
        perron.errors(), radius, draft.request.tolerance**2 / slack
    )
    draft.steps_to_tolerance = len(model.prefix) + periods * len(model.period)


def decide_by_exactness(draft: Draft, model: Model) -> None:
    """For push-sum whose period is not primitive. Ratios that are right once stay right."""
    time = exact_after(model)
    if time is None:
        raise LimitError(
            "in the period some node never hears from another, and the limit hangs on the prefix or on how "
            "fast each part's mass grows; add links so that every node hears from every other"
        )
    draft.answer("symmetrizes", True)
    draft.proof["exact"] = time
    if draft.wants_figures:
        draft.exact_after = draft.steps_to_tolerance = time
