"""From a schedule to its certificate, by the decision for its kind."""

from importlib import import_module

from exactsym.core.limits import MAX_STEPS
from exactsym.results.certificate import Certificate
from exactsym.results.draft import Draft
from exactsym.results.request import Request
from exactsym.schedules.network_schedule import NetworkSchedule
from exactsym.schedules.schedule import Schedule

_FIGURE_NODES = 200_000
_NOT_ASKED = "--verdict-only skips every figure"
_HUGE = f"past {_FIGURE_NODES:,} nodes or {MAX_STEPS:,} edges, only the verdict is within reach"


def decide(schedule: Schedule, request: Request) -> Certificate:
    if isinstance(schedule, NetworkSchedule) and (certificate := _by_edges(schedule, request)) is not None:
        return certificate
    return drafted(schedule, request).finish()


def drafted(schedule: Schedule, request: Request) -> Draft:
    """All that `decide` states, before it is sealed."""
    draft = Draft(schedule, request)
    decisions = schedule.kind.traits.decisions
    for module in decisions[:1] if request.verdict_only else decisions:
        import_module(f"exactsym.kinds.{module}").decide(draft)
    if schedule.claim == "uniform":
        import_module("exactsym.analyses.uniform.verdict").decide(draft)
    if schedule.claim == "design":
        import_module("exactsym.analyses.unitary.verdict").decide(draft)
    if request.failures is not None:
        import_module("exactsym.analyses.failures.verdict").decide(draft)
    _explain_answers(draft)
    draft.rounding = schedule.rounding
    if request.verdict_only:
        draft.skip_figures(_NOT_ASKED)
    return draft


def _by_edges(schedule: NetworkSchedule, request: Request) -> Certificate | None:
    """The verdict without the steps, if no figure is wanted or none is within reach."""
    is_huge = schedule.group.degree > _FIGURE_NODES or len(schedule.network.edges) > MAX_STEPS
    if request.failures is not None or not (request.verdict_only or is_huge):
        return None
    draft = Draft(schedule.outline, request)
    if not import_module("exactsym.kinds.networks.verdict").decide(draft, schedule):
        return None
    draft.skip_figures(_NOT_ASKED if request.verdict_only else _HUGE)
    draft.rounding = None
    return draft.finish(schedule.compact_form())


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
