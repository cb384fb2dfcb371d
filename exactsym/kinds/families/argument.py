"""The steps of an argument about many runs: random steps, fair orders, unknown steps and intervals."""

from collections.abc import Iterator

from exactsym.kinds.periodic import argument as periodic
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.schedules.schedule import Schedule, is_random

_PAGE = "docs/proofs/robustness.md"
_SEARCH = (
    "Going back from any time, a run's steps average ever larger sets of {} together. There are finitely "
    "many such partitions, and all that any run can meet were listed. A run fails only if it can go round "
    "among the incomplete ones for ever, and no allowed run can"
)
# By the method that the certificate names: a title, the reason, and the theorem.
_METHODS = {
    "core": (
        "Find what every run mixes",
        "Keep only the elements whose weight stays above 0 in every run. Their mixing subgroup lies inside "
        "that of every run, and it is already enough",
        "Remark 2; one subgroup for all runs",
    ),
    "stretch": (
        "Find a stretch that mixes by itself",
        "A stretch of known steps comes back in every run, and the differences between its elements "
        "generate a subgroup that is enough by itself. The steps between cannot undo that, as no convex "
        "step lowers the least weight",
        "section 5.2; the growth of supports",
    ),
    "points": ("Search all runs", _SEARCH.format("nodes"), "the search of all runs"),
    "elements": (
        "Search all runs",
        _SEARCH.format("the group's elements") + " without reaching a subgroup that is enough",
        "the search of all runs",
    ),
    "prefix": (
        "Use the prefix",
        "A fixed stretch of the prefix gives the exact average by itself, and no later step moves that",
        "Proposition 3.1",
    ),
    "run": (
        "Exhibit a run that fails",
        "The claim is about every run, so one is enough to refute it. The certificate holds an allowed run "
        "that repeats. As a periodic schedule it has a mixing subgroup, and that is too small",
        "the mixing subgroup theorem, docs/proofs/periodic.md; failing runs",
    ),
}
_ANSWERS = {
    ("assumption", True): "So the assumption holds in every run.",
    ("assumption", False): "So the assumption fails.",
    ("symmetrizes", True): "So this action symmetrizes in every run.",
    ("symmetrizes", False): "So this action does not always symmetrize.",
}


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    yield periodic.to_weights(certificate)
    yield from _freedoms(schedule)
    if certificate["proof"].get("mixing_subgroup") is not None:
        text = (
            "One mixing subgroup $H$ decides every run. The differences between elements that act within "
            "one step generate it, once they are carried round by the other steps. In the worst run the "
            "weights even out over a coset of $H$ and no further, so the assumption holds exactly when "
            "$H = G$. "
        )
        words = prose(text) + periodic.subgroup_found(certificate)
        yield Step("Find where the weights can go", words, f"one subgroup for all runs, {_PAGE}")
        yield from periodic.window(certificate, schedule)
        yield from periodic.action(certificate, schedule)
        return
    yield _answer(certificate, "assumption", certificate.assumption_holds)
    yield from periodic.window(certificate, schedule)
    if certificate.assumption_holds:
        yield from periodic.action(certificate, schedule)
    else:
        yield _answer(certificate, "symmetrizes", certificate.symmetrizes)


def _freedoms(schedule: Schedule) -> Iterator[Step]:
    if is_random(schedule):
        text = (
            "The draws are independent, so each finite run of outcomes keeps recurring. But only the "
            "elements within one outcome get averaged: it is not enough that the mean step mixes."
        )
        yield Step("Allow for the draws", text, f"Theorem 5.2; {_PAGE}")
    if schedule.order == "fair":
        text = (
            f"Any order may occur that takes each step at least once in {schedule.window:,}. A step that "
            "keeps some weight on the identity never loses an element that was reached; for other steps "
            "the order can matter."
        )
        yield Step("Allow for the order", text, "Proposition 2.1; section 5.2; Remark 3")
    if any(step.unknown for step in schedule.prefix + schedule.steps):
        text = (
            "An unknown step may be any convex combination. The worst that it can do is to apply one element."
        )
        yield Step("Allow for the unknown steps", text, f"Remark 1; {_PAGE}")
    if schedule.varying:
        text = (
            "The answer depends on which weights are above 0, and not on their sizes, so long as those stay "
            "away from 0. Only the values at which some weight vanishes need a case of their own."
        )
        yield Step("Allow for the intervals", text, f"Remark 2; {_PAGE}")


def _answer(certificate: Certificate, question: str, holds: bool | None) -> Step:
    subject = "the assumption" if question == "assumption" else "this action"
    proof = certificate["proof"].get(question)
    if holds is None or not isinstance(proof, dict) or proof.get("by") not in _METHODS:
        text = (
            _ANSWERS[question, holds]
            if holds is not None
            else "No proof for all runs was found, and no run that fails."
        )
        return Step(f"Decide {subject}", text, f"the search of all runs, {_PAGE}")
    title, reason, uses = _METHODS[proof["by"]]
    return Step(f"{title}, for {subject}", f"{reason}. {_ANSWERS[question, holds]}", f"{uses}, {_PAGE}")
