"""From a schedule to its certificate, by the decision for its kind."""

from importlib import import_module

from exactsym.results.certificate import Certificate
from exactsym.results.draft import Draft
from exactsym.results.request import Request
from exactsym.schedules.schedule import Schedule


def decide(schedule: Schedule, request: Request) -> Certificate:
    draft = Draft(schedule, request)
    for module in schedule.kind.traits.decisions:
        import_module(f"exactsym.kinds.{module}").decide(draft)
    if schedule.claim == "uniform":
        import_module("exactsym.analyses.uniform.verdict").decide(draft)
    if request.failures is not None:
        import_module("exactsym.analyses.failures.verdict").decide(draft)
    _explain_answers(draft)
    draft.rounding = schedule.rounding
    return draft.finish()


def _explain_answers(draft: Draft) -> None:
    if draft.assumption_holds is False and draft.symmetrizes:
        text = (
            "The state converges to its average, although Assumption 5.1 fails. The assumption is enough "
            "for every action of the group, and this action needs less. Theorem 5.1's bound does not apply."
        )
        if draft.question == "assumption":
            text += " If only this action matters, use --claim symmetrizes."
        elif "assumption" in draft.witnesses and all(step.matrix is None for step in draft.schedule.steps):
            text += f" Why it fails: {draft.witnesses['assumption'].text}"
        (draft.warn if draft.question == "assumption" else draft.note)(text)
