"""Families whose runs all share one mixing subgroup. The verdict is exact at any size."""

from exactsym.core.errors import LimitError
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.families.cases import side_draft, symmetry_after
from exactsym.kinds.families.family import Family, default_setting, differences, setting_to_json
from exactsym.kinds.families.prefixes import (
    Counterexample,
    Pick,
    is_plain,
    picked,
    prove_every_prefix,
    prove_prefix_exact,
    samples,
)
from exactsym.kinds.families.wording import prefix_phrase
from exactsym.kinds.periodic.mixing_subgroup import is_whole_group
from exactsym.kinds.periodic.traps import trap_witness
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.kind import Kind


def decide_rigid(draft: Draft, family: Family) -> None:
    subgroup = family.group.subgroup(*differences(family.cores))
    holds = is_whole_group(draft, subgroup)
    draft.answer("assumption", holds, _trap(draft, family, subgroup) if holds is False else None)
    _decide_action(draft, family, subgroup)
    for question, witness in draft.witnesses.items():
        draft.witnesses[question] = _for_every_run(family, witness)


def _trap(draft: Draft, family: Family, subgroup: Subgroup) -> Witness:
    """The cause is read off the steps that can occur, as if they came in turn."""
    schedule = family.schedule
    steps = [family.fixed(each, default_setting(each)) for s in schedule.steps for _, each in s.outcomes]
    return trap_witness(
        side_draft(draft, schedule.replace(steps=steps, order="cyclic", window=None)), subgroup
    )


def _decide_action(draft: Draft, family: Family, subgroup: Subgroup) -> None:
    prefix = family.schedule.prefix
    plain = all(map(is_plain, prefix))
    for picks in samples(family):
        side = symmetry_after(draft, picked(family, picks), subgroup)
        if plain or not side.symmetrizes:
            _adopt(draft, family, side, picks)
            return
    try:
        proof = prove_prefix_exact(draft) or {"by": "draws", "tree": prove_every_prefix(draft, subgroup)}
    except LimitError as error:
        draft.skip([Figures.symmetrizes, Figures.classes], str(error))
    except Counterexample as found:
        picks = [Pick(draw, {}) for draw in found.draws]
        _adopt(draft, family, symmetry_after(draft, picked(family, picks), subgroup), picks)
    else:
        _adopt(draft, family, side, picks)
        draft.proof["symmetrizes"] = proof


def _adopt(draft: Draft, family: Family, side: Draft, picks: list[Pick]) -> None:
    """Take over the answer for one of the prefixes."""
    holds, witness = side.symmetrizes, side.witnesses.get("symmetrizes")
    draft.proof.update(side.proof)
    if not all(map(is_plain, family.schedule.prefix)):
        draft.proof["prefix"] = [[draw, setting_to_json(setting)] for draw, setting in picks]
        witness = witness and witness.saying(after=prefix_phrase(family, picks))
    draft.classes = side.classes
    draft.answer("symmetrizes", holds, witness)
    if holds is None:
        draft.notes += side.notes
        draft.skip([Figures.symmetrizes], "the action's fixed space could not be compared")


def _for_every_run(family: Family, witness: Witness) -> Witness:
    schedule = family.schedule
    if schedule.kind is Kind.FAIR:
        idle = " when the unknown steps do nothing" if any(step.unknown for step in schedule.steps) else ""
        opening = "Every fair order fails" if schedule.order == "fair" else "The schedule fails"
        order = list(range(1, len(schedule.steps) + 1))
        return Witness("order", f"{opening}{idle}. {witness.text}", {"order": order})
    if any(step.choices for step in schedule.steps):
        witness = witness.saying("It fails whatever is drawn, even if the mean step mixes.")
    if family.box.grid and not any(map(family.unsteady_names, schedule.prefix)):
        witness = witness.saying("It fails inside the intervals too, so no end is the cause.")
    return witness
