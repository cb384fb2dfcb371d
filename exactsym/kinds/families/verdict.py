"""The decision for random steps (Theorem 5.2), fair orders, unknown steps and intervals (Remarks 1 and 2)."""

from exactsym.kinds.families import conditions
from exactsym.kinds.families.figures import decide_figures
from exactsym.kinds.families.settle import settle
from exactsym.results.draft import Draft


def decide(draft: Draft) -> None:
    family = settle(draft)
    if not draft.request.verdict_only:
        decide_figures(draft, family)
        conditions.decide(draft, family)
