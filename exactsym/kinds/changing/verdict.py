"""Weights that are formulas in `t`, decided for all time (docs/proofs/time-varying.md)."""

from exactsym.core.errors import InputError
from exactsym.exact.formulas import formula_text
from exactsym.exact.rationals import counted
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.changing.fading import LASTING, faded, subgroup_of
from exactsym.kinds.changing.symmetry import decide_symmetry_over_time
from exactsym.kinds.periodic.mixing_subgroup import is_whole_group
from exactsym.kinds.periodic.traps import outsiders, short_name, subgroup_witness
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness


def decide(draft: Draft) -> None:
    require_plain_request(draft)
    limit = subgroup_of(draft.schedule, LASTING)
    holds = is_whole_group(draft, limit)
    draft.answer("assumption", holds, _witness(draft, limit) if holds is False else None)
    if holds:
        draft.skip(
            [Figures.T, Figures.delta],
            "the windows differ at every start, and --horizon N with --window T gives delta over the first N",
        )
    decide_symmetry_over_time(draft)
    if draft.symmetrizes:
        draft.skip(
            [Figures.rate], "the steps do not repeat, and `exactsym mixing` gives exact distances at any time"
        )


def require_plain_request(draft: Draft) -> None:
    horizon = draft.schedule.horizon
    if draft.request.failures is not None:
        raise InputError("--failures is for steps that repeat unchanged for ever; leave it out")
    if draft.request.window not in (None, horizon and horizon.window):
        raise InputError("the windows differ at every start; say how many starts to take, with --horizon N")


def _witness(draft: Draft, limit: Subgroup) -> Witness:
    group = draft.schedule.group
    element = outsiders(group, limit)[0]
    size = "a smaller subgroup" if limit.order is None else counted(limit.order, "element")
    cause, mend = "", "Add a step with another element, or give e some weight in every step."
    for fading, weight in faded(draft.schedule, LASTING):
        if limit.excludes(fading) or not cause:
            cause = f"The weight of {short_name(group, fading)}, {formula_text(weight)}, tends to 0. "
            mend = "Keep the weights above a floor."
        if limit.excludes(fading):
            break
    text = (
        f"{cause}In the limit the steps spread over only {size}, so late windows have no floor: none "
        f"gives a fixed weight to both e and {short_name(group, element)}. {mend}"
    )
    return subgroup_witness(group, element, text)
