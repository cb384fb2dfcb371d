"""From a schedule to its certificate, by the decision for its kind."""

from importlib import import_module
from types import ModuleType

from exactsym.decisions.certificate import Certificate
from exactsym.decisions.draft import Draft
from exactsym.decisions.request import Request
from exactsym.schedules.schedule import Schedule

# Each module has `decide(draft)`. Only the one that is needed gets imported.
_DECISIONS = {
    "periodic": "periodic",
    "matrix": "matrices.verdict",
    "random": "families.random_steps",
    "fair": "families.fair",
    "interval": "families.fair",  # In both, an adversary chooses at every step.
    "continuous": "flows.verdict",
}


def decide(schedule: Schedule, request: Request) -> Certificate:
    draft = Draft(schedule, request)
    _module(_DECISIONS[schedule.kind]).decide(draft)
    if schedule.kind == "periodic":
        _module("families.conditions").decide_conditions(draft)
    if schedule.claim == "uniform":
        _module("uniform.verdict").decide(draft)
    if request.failures is not None:
        _module("links.verdict").decide(draft)
    _explain_answers(draft)
    rounding = schedule.rounding
    draft.extra["rounding"] = rounding and rounding.to_json()
    return draft.finish()


def _module(name: str) -> ModuleType:
    return import_module(f"exactsym.decisions.{name}")


def _explain_answers(draft: Draft) -> None:
    if draft.answers.get("assumption") is False and draft.answers.get("symmetrizes"):
        text = (
            "The state converges to its average, although Assumption 5.1 fails. The assumption is enough "
            "for every action of the group, and this action needs less. Theorem 5.1's bound does not apply."
        )
        if draft.question == "assumption":
            text += " If only this action matters, use --claim symmetrizes."
        elif "assumption" in draft.witnesses and all(step.matrix is None for step in draft.schedule.steps):
            text += f" Why it fails: {draft.witnesses['assumption']['text']}"
        draft.notes.append(text)
