"""One periodic run of a family: a counterexample, if the periodic schedule that it makes fails."""

from typing import NamedTuple

from exactsym.core.json_data import JsonObject
from exactsym.groups.perm import Perm
from exactsym.kinds.families.cases import case_to_json, side_draft
from exactsym.kinds.families.family import Family, Setting, default_setting, setting_to_json
from exactsym.kinds.families.rigid import decide_rigid
from exactsym.kinds.families.wording import run_phrase
from exactsym.results.draft import Draft
from exactsym.results.witness import Witness
from exactsym.schedules.kind import Kind

QUESTIONS = ("assumption", "symmetrizes")


class Run(NamedTuple):
    """Steps by their index, repeated for ever, each with its setting. The prefix takes default settings."""

    order: list[int]
    settings: list[Setting]


def _decided(draft: Draft, family: Family, run: Run) -> Draft:
    schedule = family.schedule
    periodic = schedule.replace(
        steps=[family.fixed(schedule.steps[index], setting) for index, setting in zip(*run, strict=True)],
        prefix=[family.fixed(step, default_setting(step)) for step in schedule.prefix],
        order="cyclic",
        window=None,
    )
    side = side_draft(draft, periodic)
    decide_rigid(side, Family(periodic))
    return side


def try_run(draft: Draft, family: Family, run: Run) -> None:
    """Refute each open question that this run fails."""
    side = _decided(draft, family, run)
    for question in QUESTIONS:
        if side.answer_to(question) is False and draft.answer_to(question) is None:
            order, settings = [index + 1 for index in run.order], list(map(setting_to_json, run.settings))
            draft.proof[question] = {
                "by": "run",
                "order": order,
                "settings": settings,
                "case": case_to_json(side),
            }
            cause = _other_end(draft, family, run, question) + side.witnesses[question].text
            draft.answer(question, False, _witness(family, run, cause))


def _other_end(draft: Draft, family: Family, run: Run, question: str) -> str:
    """If one end of one interval breaks it, a person must hear whether the other end does too."""
    used = {pair for each in run.settings if not isinstance(each, Perm) for pair in each.items()}
    if len(used) != 1 or question != draft.question:
        return ""
    ((name, value),) = used
    low, *_, high = family.box.grid[name]
    if value not in (low, high):
        return ""
    other = {name: low + high - value}
    settings = [each if isinstance(each, Perm) or not each else other for each in run.settings]
    fails = _decided(draft, family, Run(run.order, settings)).answer_to(question) is False
    return f"(So it does at the {'upper' if value == low else 'lower'} end.) " if fails else ""


def _witness(family: Family, run: Run, cause: str) -> Witness:
    facts: JsonObject = {"order": [index + 1 for index in run.order]}
    if family.box.grid:
        facts["values"] = [{} if isinstance(each, Perm) else setting_to_json(each) for each in run.settings]
    if elements := [family.group.spell(each) for each in run.settings if isinstance(each, Perm)]:
        facts["unknown"] = elements
    kind = "order" if family.schedule.kind is Kind.FAIR else "interval"
    return Witness(kind, f"{run_phrase(family, *run)} {cause}", facts)
