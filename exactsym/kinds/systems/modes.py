"""Fixed steps of any sign, in any number of registers: every mode of the error must die out."""

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from exactsym.core import budgets
from exactsym.core.errors import LimitError
from exactsym.core.json_data import Json
from exactsym.exact.rationals import exact_text, from_flint, to_flint
from exactsym.exact.spectra import Proven, spectral_radius
from exactsym.kinds.matrices.stability import is_settled, settled_radius
from exactsym.kinds.systems import faults, forms
from exactsym.kinds.systems.exactness import exact_after
from exactsym.kinds.systems.model import Model, as_flint, as_fractions, identity
from exactsym.kinds.systems.realisation import Realisation, kernel, minimal
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures


def decide(draft: Draft, model: Model) -> None:
    """Raises `LimitError` if that is too costly."""
    forms.require_size(model.size)
    system = _system(model)
    limit = _likely_limit(system, model)
    errors, bases, radius = _errors(system, limit)
    if radius[0].lo >= 1 and limit != model.target:
        limit = model.target
        errors, bases, radius = _errors(system, limit)
    draft.proof["modes"] = {"limit": [exact_text(from_flint(share)) for share in limit], "bases": bases}
    draft.proof["rate"] = radius[1]
    if draft.wants_figures:
        draft.rate = radius[0].root(len(model.period))
    if radius[0].lo >= 1 or limit != model.target:
        fault = faults.unstable(model) if radius[0].lo >= 1 else faults.biased(model, limit)
        draft.answer("symmetrizes", False, fault)
        return
    draft.answer("symmetrizes", True)
    if not draft.wants_figures:
        return
    if not radius[0].lo and (periods := _periods_to_zero(errors)) is not None:
        with draft.skipping_past_limits(Figures.exact_after, Figures.steps_to_tolerance):
            draft.exact_after = draft.steps_to_tolerance = exact_after(model, periods)
        return
    with draft.skipping_past_limits(Figures.steps_to_tolerance):
        if any(map(sum, errors.start.tolist())):
            raise LimitError(forms.UNEQUAL)
        periods, draft.proof["steps"] = forms.periods_for(errors, radius[0].hi, draft.request.tolerance**2)
        draft.steps_to_tolerance = len(model.prefix) + periods * len(model.period)


def _system(model: Model) -> Realisation:
    """It starts after the prefix, and reads the first register at each phase of the period."""
    size, nodes = model.size, model.nodes
    budget = budgets.MODES.start("following each phase of the period")
    budget.spend(len(model.cycle) * size**2 * (3000 + 10 * size))
    start = fmpq_mat(size, nodes)
    for row in range(size):
        start[row, row % nodes] = to_flint(model.system.initial[row // nodes])
    period, readout = identity(size), []
    for update in model.cycle:
        readout += period.tolist()[:nodes]
        period = as_flint(model.matrix([update]), size) * period
    return Realisation(period, as_flint(model.matrix(model.lead), size) * start, fmpq_mat(readout))


def _likely_limit(system: Realisation, model: Model) -> list[Any]:
    """If the nodes agree, it is on the part of the output that has the eigenvalue 1."""
    seen, _ = minimal(system, budgets.MODES.start("finding the modes that count"))
    shifted = seen.period - identity(seen.size)
    right = kernel(shifted) if seen.size else []
    if not right:
        return [fmpq()] * model.nodes
    column, row = fmpq_mat([right[0]]).transpose(), fmpq_mat([kernel(shifted.transpose())[0]])
    overlap = (row * column)[0, 0]
    if right[1:] or not overlap:
        return model.target
    return list((row * seen.start * ((seen.readout * column)[0, 0] / overlap)).entries())


def _errors(system: Realisation, limit: list[Any]) -> tuple[Realisation, list[Json], Proven]:
    """The output less the limit, which one more state holds; and a radius that is on one side of 1."""
    size = system.size
    errors, bases = minimal(
        Realisation(
            fmpq_mat([*([*row, 0] for row in system.period.tolist()), [0] * size + [1]]),
            fmpq_mat([*system.start.tolist(), limit]),
            fmpq_mat([[*row, -1] for row in system.readout.tolist()]),
        ),
        budgets.MODES.start("finding the modes that count"),
    )
    matrix = as_fractions(errors.period) or [[Fraction(0)]]
    radius = spectral_radius(matrix, allowance=budgets.GENERAL_SPECTRUM)
    return errors, bases, radius if is_settled(radius[0]) else settled_radius(matrix)


def _periods_to_zero(errors: Realisation) -> int | None:
    state = errors.start
    for periods in range(errors.size + 1):
        if not any(state.entries()):
            return periods
        state = errors.period * state
    return None
