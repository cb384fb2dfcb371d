"""The claim `uniform`: after the prefix and one period, every element has the same chance."""

from contextlib import suppress
from fractions import Fraction

from exactsym.analyses.uniform import proofs, refutations
from exactsym.analyses.uniform.listing import ListedPass
from exactsym.analyses.uniform.one_pass import Finding, OnePass
from exactsym.core.errors import InputError, LimitError
from exactsym.core.notes import Field
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.schedule import is_random

# Cheapest first. Each gives a finding or nothing, and may run out of work.
_RULES = (
    refutations.by_counting,
    refutations.by_divisibility,
    refutations.by_one_card,
    refutations.by_parity,
    refutations.by_heaviest_path,
    proofs.by_chain,
    proofs.by_stars,
    proofs.by_subgroups,
    proofs.by_coin,
    refutations.by_subgroup,
    refutations.by_two_cards,
)
# A uniform law stays uniform whatever comes before or after it, so these need not know every step.
_RULES_FOR_A_PART = (proofs.by_chain, proofs.by_stars, proofs.by_subgroups, proofs.by_coin)
_FIGURES = (Figures.total_variation, Figures.most_likely, Figures.least_likely)
_TOO_LARGE = "the pass is too large to list cheaply (--exhaustive lists it if memory allows)"


def decide(draft: Draft) -> None:
    schedule = draft.schedule
    read_as_a_pass(draft)
    draft.pass_length = len(schedule.prefix) + len(schedule.steps)
    one_pass = OnePass(schedule)
    listing = ListedPass(one_pass, draft.request)
    finding = _without_listing(one_pass) or listing.finding()
    if finding is None:
        unknown: list[Field] = [Figures.uniform, Figures.uniform_method, *_FIGURES]
        draft.skip(unknown, f"no short proof was found either way, and {one_pass.gap or _TOO_LARGE}")
        return
    draft.uniform_method = finding.method
    draft.proof["uniform"] = {"skipped": one_pass.skipped, "hint": finding.hint}
    if finding.holds:
        draft.total_variation = None if draft.request.verdict_only else Fraction(0)
        draft.answer("uniform", True)
        return
    if draft.request.verdict_only:
        draft.skip(_FIGURES, "--verdict-only skips every figure")
    elif listing.has_figures:
        draft.total_variation, draft.most_likely, draft.least_likely = listing.figures()
    else:
        draft.skip(_FIGURES, _TOO_LARGE)
    draft.answer("uniform", False, Witness(finding.method, finding.text, finding.facts))


def _without_listing(one_pass: OnePass) -> Finding | None:
    for rule in _RULES_FOR_A_PART if one_pass.gap else _RULES:
        with suppress(LimitError):
            if finding := rule(one_pass):
                return finding
    return None


def read_as_a_pass(draft: Draft) -> None:
    """Refuse a schedule that has no pass, and say how any other is read."""
    schedule = draft.schedule
    fair = "a fair order has no passes" if schedule.order == "fair" else None
    if problem := schedule.kind.traits.no_pass or fair:
        raise InputError(
            f'the claim "{schedule.claim}" is about one pass, and {problem}; use --claim symmetrizes'
        )
    steps = draft.schedule.prefix + draft.schedule.steps
    if draft.schedule.prefix:
        draft.note("One pass is the prefix, and then each step of the period once.")
    if is_random(draft.schedule):
        draft.note("In one pass, the choice of a random step is part of the shuffle.")
    if any(each.matrix is not None for step in steps for _, each in step.outcomes):
        draft.warn(
            "A matrix does not fix the chance of each order. The pass is judged for the lift that the "
            "certificate records, and another lift may differ."
        )
