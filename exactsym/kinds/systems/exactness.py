"""The step from which on the readout is the target itself."""

from flint import fmpq_poly

from exactsym.core import budgets
from exactsym.engines.rates.updates import advance_rows
from exactsym.exact.rationals import to_flint
from exactsym.kinds.systems.model import Model


def exact_after(model: Model, periods: int | None = None) -> int | None:
    """None if there is no such step. `periods` after the prefix, no error may be left in any register.

    One register needs no such count: once right it stays right, and kernels stop growing by the n-th power.
    """
    budget = budgets.AGREEMENT_PROOF.start("the search for exact agreement")
    budget.spend(50 * model.size * model.nodes)
    rows = [fmpq_poly([to_flint(x)]).left_shift(k) for x in model.system.initial for k in range(model.nodes)]
    target, lead = fmpq_poly(model.target), len(model.lead)
    last = lead + (model.size if periods is None else periods) * len(model.cycle)
    first = 0
    for time in range(last + 1):
        if any(row != (target * row(1) if model.system.push_sum else target) for row in rows[: model.nodes]):
            first = time + 1
        elif periods is None and time >= lead:
            break
        step = model.lead[time] if time < lead else model.cycle[(time - lead) % len(model.cycle)]
        advance_rows([step], rows, budget)
    return first if first <= last else None
