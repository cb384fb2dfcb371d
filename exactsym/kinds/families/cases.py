"""Side questions, each answered on a draft of its own and kept inside the proof."""

from collections.abc import Sequence
from dataclasses import replace

from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.symmetry import decide_symmetry
from exactsym.results.draft import Draft
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step


def side_draft(draft: Draft, schedule: Schedule) -> Draft:
    """A draft about a variant of the schedule. It has no verdict, so no witness of it needs a proof."""
    side = Draft(schedule, replace(draft.request, window=None, exhaustive=False, failures=None))
    side.question, side.notes = "", []
    return side


def case_to_json(side: Draft) -> dict[str, object]:
    """The fields that a side draft states, and its proof."""
    stated = side.stated()
    del stated["mixing_subgroup"]
    for name in ("assumption", "action"):
        stated[name] = {k: v for k, v in stated[name].items() if v is not None and k != "classes"}
    return {**stated, "proof": {k: v for k, v in side.proof.items() if k != "group"}}


def symmetry_after(draft: Draft, prefix: Sequence[Step], subgroup: Subgroup) -> Draft:
    """A side draft that answers whether a plain prefix, then the subgroup's average, symmetrizes."""
    schedule = draft.schedule
    side = side_draft(
        draft, schedule if tuple(prefix) == schedule.prefix else schedule.replace(prefix=prefix)
    )
    decide_symmetry(side, subgroup)
    return side


def proof_of_symmetry(draft: Draft, prefix: Sequence[Step], subgroup: Subgroup) -> dict[str, object] | None:
    side = symmetry_after(draft, prefix, subgroup)
    return case_to_json(side) if side.symmetrizes else None
