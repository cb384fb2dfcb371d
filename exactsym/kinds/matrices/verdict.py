"""The decision for a schedule with a matrix that has no lift. docs/proofs/rates.md has the proofs."""

from contextlib import suppress
from importlib import import_module

from flint import fmpq

from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.notes import Field
from exactsym.core.resources import effort
from exactsym.engines.rates.period_radius import GENERAL_NODES
from exactsym.engines.rates.updates import Dynamics, dense, pull
from exactsym.exact.rationals import exact_text, from_flint
from exactsym.kinds.matrices import faults
from exactsym.kinds.matrices.agreement import agreed_weights
from exactsym.kinds.matrices.components import AttractingComponents, attracting_components, sources_of
from exactsym.kinds.matrices.stability import (
    is_settled,
    radius_after_prefix,
    radius_within_classes,
    settled_radius,
    undamped_state,
)
from exactsym.kinds.periodic.rates import FIGURES, Rates
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.matrix_step import is_doubly_stochastic, is_nonnegative
from exactsym.schedules.schedule import Schedule, is_random

_CLASSES_TRIED = 8


def decide(draft: Draft) -> None:
    schedule = draft.schedule
    on_points = schedule.action.kind == "permutation" and schedule.time == "discrete"
    fault = faults.row_sum_fault(schedule) if on_points else None
    if fault:
        draft.answer("symmetrizes", False, fault)
    elif obstacle := _obstacle(schedule, draft.question in ("symmetrizes", "assumption")):
        draft.skip([Figures.symmetrizes], f"a matrix with no lift {obstacle}")
    elif is_random(schedule):
        import_module("exactsym.kinds.systems.verdict").decide(draft)
    else:
        _decide_directly(draft)
    _explain_assumption(draft)


def _obstacle(schedule: Schedule, all_links: bool) -> str | None:
    steps = schedule.prefix + schedule.steps
    if schedule.action.kind != "permutation":
        return "acts only on the nodes' values; use --action permutation"
    if len(schedule.group.orbits) > 1:
        return "needs a group that can take any node to any other; leave out the group"
    unsupported = {
        "continuous time": schedule.time == "continuous",
        "a fair order": schedule.order == "fair",
        "unknown steps": any(step.unknown for step in steps),
        "random steps and --failures": is_random(schedule) and not all_links,
        "varying weights": schedule.varying,
    }
    found = next((name for name, present in unsupported.items() if present), None)
    return found and (f"is not decided together with {found}; make it doubly stochastic and nonnegative")


def _explain_assumption(draft: Draft) -> None:
    if draft.question == "assumption" and draft.symmetrizes is False:
        # The assumption would make the values converge.
        draft.answer("assumption", False, draft.witnesses["symmetrizes"])
        return
    steps = draft.schedule.prefix + draft.schedule.steps
    unlifted = [
        each.matrix for step in steps for _, each in step.outcomes if each.matrix and not each.factors
    ]
    mend = (
        " To ask only about the average, use --claim symmetrizes." if draft.question == "assumption" else ""
    )
    if all(map(is_doubly_stochastic, unlifted)):
        draft.skip([Figures.mixing_order, Figures.assumption_holds], "they need a lift of each matrix")
        if mend:
            draft.warn(mend.strip())
    else:
        cause = "is not doubly stochastic" if all(map(is_nonnegative, unlifted)) else "has a negative entry"
        (draft.warn if mend else draft.note)(
            f"A matrix {cause}, so it has no lift to weights on the group, and Assumption 5.1 does not "
            f"apply.{mend}"
        )


def _decide_directly(draft: Draft) -> None:
    """For fixed steps, where each row of the period sums to 1."""
    schedule, rates = draft.schedule, Rates(draft)
    dynamics = rates.dynamics
    components = attracting_components(dynamics.period, dynamics.size)
    nonnegative = all(is_nonnegative(step.matrix or ()) for step in schedule.steps)
    agree, state = None, None
    try:
        if len(components.classes) > 1:
            agree, state = False, _trapped_state(dynamics, components)
        elif nonnegative:
            agree = True
        else:
            agree, state = _is_stable(draft, rates)
        fault = _bias(draft, dynamics) if agree else _disagreement(draft, dynamics, components, state)
    except MemoryLimitError:
        raise
    except LimitError as error:
        sums = list(map(from_flint, pull(dynamics.period, [fmpq(1)] * dynamics.size)))
        if schedule.prefix or all(total == 1 for total in sums):
            draft.proof.pop("rate", None)
            draft.skip([Figures.symmetrizes, *FIGURES], str(error))
            return
        fault = faults.column_sum_fault(schedule, sums, bool(agree))
        if agree:
            draft.skip([Field("witness.limit", "the weights that the nodes agree on")], str(error))
    draft.answer("symmetrizes", fault is None, fault)
    draft.proof["roots"] = components.roots
    if state is not None:
        draft.proof["state"] = state
    classes = [list(range(dynamics.size))] if agree else components.classes
    partition = len(classes) > 1 and sum(map(len, classes)) == dynamics.size
    if agree or (partition and (nonnegative or _agree_within(draft, dynamics, classes))):
        draft.classes = [list(map(schedule.group.points.label, nodes)) for nodes in classes]
    if not draft.wants_figures:
        return
    if (
        fault
        and not nonnegative
        and not agree
        and dynamics.size > GENERAL_NODES
        and "rate" not in draft.proof
    ):
        draft.skip([Figures.rate], "it is not needed to show that so large a network fails")
    else:
        rates.state(stuck=nonnegative and not agree)
    if fault and agree and draft.rate:
        draft.warn("The rate says how fast the nodes agree, although not on the average.")


def _agree_within(draft: Draft, dynamics: Dynamics, classes: list[list[int]]) -> bool:
    """Negative entries can drive apart nodes that exchange with one another."""
    # A draft with no question is a side question, which needs no classes.
    if not draft.question:
        return False
    try:
        radius, proof = radius_within_classes(dynamics, classes)
    except LimitError as error:
        draft.skip([Figures.classes], str(error))
        return False
    if radius.hi < 1:
        draft.proof["within_classes"] = proof
    else:
        draft.skip([Figures.classes], "the weights are unstable, so even nodes that are linked do not agree")
    return radius.hi < 1


def _trapped_state(dynamics: Dynamics, components: AttractingComponents) -> list[int] | None:
    """Ones on the nodes that some class never hears from. That class stays at 0."""
    for nodes in sorted(components.classes, key=len)[:_CLASSES_TRIED]:
        sources = sources_of(nodes, dynamics.prefix)
        if len(sources) < dynamics.size:
            return [int(node not in sources) for node in range(dynamics.size)]
    return None


def _is_stable(draft: Draft, rates: Rates) -> tuple[bool, list[int] | None]:
    """Whether the period makes the nodes agree; if not, perhaps a state that shows it."""
    dynamics = rates.dynamics
    if not dynamics.prefix:
        with suppress(LimitError):
            if state := undamped_state(dynamics):
                return False, state
    if not is_settled(rates.radius[0]):
        if dynamics.size > GENERAL_NODES * effort():
            raise LimitError("the spectral radius is too near 1 to tell on so many nodes (--effort may help)")
        rates.radius = settled_radius(dense(dynamics.period_map, dynamics.orbits))
    radius, draft.proof["rate"] = rates.radius
    return radius.hi < 1, None


def _bias(draft: Draft, dynamics: Dynamics) -> Witness | None:
    agreed = agreed_weights(dynamics)
    uniform = [fmpq(1, dynamics.size)] * dynamics.size
    if agreed != uniform:
        draft.proof["agreed"] = [exact_text(from_flint(share)) for share in agreed]
    limit = pull(dynamics.prefix, agreed)
    if limit == uniform:
        return None
    return faults.bias_fault(draft.schedule, list(map(from_flint, limit)), agreed == uniform)


def _disagreement(
    draft: Draft, dynamics: Dynamics, components: AttractingComponents, state: list[int] | None
) -> Witness | None:
    """The period alone fails. Only a prefix that removes every undamped error can save it."""
    if dynamics.prefix and state is None:
        radius, draft.proof["after_prefix"] = radius_after_prefix(dynamics)
        if radius.hi < 1:
            return None
    if len(components.classes) > 1:
        return faults.classes_fault(draft.schedule, components, state)
    return faults.unstable_fault(draft.schedule, state)
