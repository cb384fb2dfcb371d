"""The decision for a system: first what the links and sums show, then the rule for its kind of step."""

from exactsym.core.errors import InputError, LimitError
from exactsym.engines.rates.updates import pull
from exactsym.kinds.matrices.components import attracting_components
from exactsym.kinds.matrices.faults import row_sum_fault
from exactsym.kinds.systems import faults, modes, perron, random_steps
from exactsym.kinds.systems.model import Model, has_unit_rows, is_nonnegative
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures


def decide(draft: Draft) -> None:
    """Also for plain random steps that have no lift."""
    if draft.request.failures is not None:
        raise InputError(
            f"--failures is about plain averaging, and does not go with {draft.schedule.system.name}; "
            "leave one out"
        )
    with draft.skipping_past_limits(Figures.symmetrizes):
        _decide(draft, Model(draft.schedule))


def _decide(draft: Draft, model: Model) -> None:
    system = model.system
    if system.push_sum:
        fault = faults.zero_divisor(model)
    else:
        # The rows of stacked registers need not sum to 1.
        fault = None if system.is_stacked else row_sum_fault(draft.schedule)
    if fault:
        draft.answer("symmetrizes", False, fault)
        return
    components = attracting_components(model.heard(model.period), model.nodes)
    draft.proof["roots"] = components.roots
    one_class = len(components.classes) == 1
    connected = one_class and len(components.classes[0]) == model.nodes
    # In one register, the nodes may all follow a leader, and the weights that they agree on say more.
    may_agree = connected or (one_class and not system.push_sum and not system.is_stacked)
    if not may_agree and (fault := faults.unheard(model, components)):
        draft.answer("symmetrizes", False, fault)
    elif system.push_sum:
        _decide_push_sum(draft, model, one_class, connected)
    elif model.is_random:
        if system.is_stacked:
            raise LimitError("registers are decided only where no step is random")
        random_steps.decide(draft, model, one_class)
    else:
        try:
            if one_class and not system.is_stacked and is_nonnegative(model.period):
                perron.decide(draft, model)
            else:
                modes.decide(draft, model)
        except LimitError:
            if system.is_stacked or model.prefix or pull(model.cycle, model.target) == model.target:
                raise
            draft.answer("symmetrizes", False, faults.not_kept(model))


def _decide_push_sum(draft: Draft, model: Model, one_class: bool, connected: bool) -> None:
    steps = model.prefix + model.period
    if not is_nonnegative(steps):
        raise LimitError("push-sum is decided only with no negative entry, as a divisor could pass through 0")
    if model.system.target and not faults.leak(model) and (model.is_random or not connected):
        draft.answer("symmetrizes", False, faults.not_kept(model))
    elif model.is_random:
        random_steps.decide_push_sum(draft, model, connected)
    elif connected or (one_class and has_unit_rows(steps)):
        perron.decide(draft, model)
    else:
        perron.decide_by_exactness(draft, model)
