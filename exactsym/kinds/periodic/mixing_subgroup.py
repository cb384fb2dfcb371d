"""The mixing subgroup H. Assumption 5.1 holds exactly when H is the group (docs/proofs/periodic.md)."""

from collections.abc import Iterable

from exactsym.core.budgets import more_effort
from exactsym.groups.perm import Perm, RunningProduct
from exactsym.groups.subgroup import Subgroup
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.schedules.steps import Factor


def differences(factors: Iterable[Factor]) -> tuple[list[Perm], Perm]:
    """The seeds of H, and the product `a` of the factors' first elements, which normalises H."""
    return support_differences(factor.support for factor in factors)


def support_differences(supports: Iterable[list[Perm]]) -> tuple[list[Perm], Perm]:
    """The same from the factors' supports. An empty one is passed over."""
    product, seeds = RunningProduct(), []
    for first, *others in filter(None, supports):
        undo = first.inverse()
        seeds += [product.conjugate(undo * other) for other in others]
        product.prepend(first)
    return seeds, product.value()


def is_whole_group(draft: Draft, subgroup: Subgroup) -> bool | None:
    """Record the mixing subgroup with its proof, and compare it with the group."""
    group = draft.schedule.group
    draft.mixing_order = subgroup.order
    draft.proof["mixing_subgroup"] = subgroup.hint()
    if subgroup.order is not None:
        return subgroup.order == group.order
    reason = f"the subgroup's stabiliser chain is past the limit on work ({more_effort()})"
    if any(map(subgroup.excludes, group.generators)):
        draft.skip([Figures.mixing_order], reason)
        return False
    draft.skip([Figures.mixing_order, Figures.assumption_holds], reason)
    return None
