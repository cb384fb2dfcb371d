"""Families whose runs differ: a subgroup that every run reaches, a run that fails, or a search of all."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice

from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.groups.perm import Perm
from exactsym.kinds.families.cases import proof_of_symmetry
from exactsym.kinds.families.elements import Elements
from exactsym.kinds.families.family import Family, differences, weights_of
from exactsym.kinds.families.guesses import guesses
from exactsym.kinds.families.lassos import Graph, fair_components
from exactsym.kinds.families.prefixes import prove_prefix_exact
from exactsym.kinds.families.runs import QUESTIONS, try_run
from exactsym.kinds.families.search import Search, failing_run, motions, unmixed_paths
from exactsym.results.draft import Draft
from exactsym.results.figures import ANSWERS

MOST_GUESSES = 60
MOST_STRETCHES = 8


def decide_flexible(draft: Draft, family: Family) -> None:
    reason = "no run was found that fails, and the prefix may or may not make up for those that stall"
    for attempt in (_by_subgroup, _by_guessing, _by_unmixed_path, _on_points, _on_elements):
        if _open(draft):
            try:
                attempt(draft, family)
            except LimitError as error:
                reason = str(error)
    if _open(draft):
        draft.skip([ANSWERS[question] for question in _open(draft)], reason)


def _open(draft: Draft) -> list[str]:
    return [question for question in QUESTIONS if draft.answer_to(question) is None]


def _prove(draft: Draft, question: str, proof: dict[str, object] | None) -> None:
    if proof is not None and question in _open(draft):
        draft.proof[question] = proof
        draft.answer(question, True)
        if question == "assumption":
            draft.proof.pop("symmetrizes", None)
            draft.answer("symmetrizes", True)


def _budget(family: Family) -> Budget:
    return budgets.ALL_RUNS.start("the search of all runs")


def _by_subgroup(draft: Draft, family: Family) -> None:
    for rule, seeds, conjugators in _sure_subgroups(family):
        subgroup = family.group.subgroup(seeds, conjugators)
        proof = {**rule, "subgroup": subgroup.hint()}
        if subgroup.order == family.group.order:
            _prove(draft, "assumption", proof)
            return
        if "symmetrizes" in _open(draft) and (case := proof_of_symmetry(draft, [], subgroup)):
            _prove(draft, "symmetrizes", {**proof, "case": case})
    _prove(draft, "symmetrizes", prove_prefix_exact(draft))


def _sure_subgroups(family: Family) -> Iterator[tuple[dict[str, object], list[Perm], list[Perm]]]:
    """Subgroups of which every run averages over a conjugate, again and again."""
    if family.has_core:
        yield {"by": "core"}, *differences(family.cores)
        return
    period = len(family.cores)
    stretches = [[index] for index in range(period) if not family.opaque[index]]
    if family.cyclic:
        turns = [(family.opaque.index(True) + k) % period for k in range(period)]
        stretches = [list(run) for opaque, run in groupby(turns, family.opaque.__getitem__) if not opaque]
    found = [(stretch, differences(family.cores[index] for index in stretch)[0]) for stretch in stretches]
    found.sort(key=lambda pair: -len({point for seed in pair[1] for point in seed.moves}))
    for stretch, seeds in found[: MOST_STRETCHES * effort()]:
        yield {"by": "stretch", "first": stretch[0], "count": len(stretch)}, seeds, []


def _by_guessing(draft: Draft, family: Family) -> None:
    size = family.group.degree + sum(1 for step in family.schedule.steps for _ in weights_of(step))
    for run in islice(
        guesses(family),
        max(4 * effort(), min(MOST_GUESSES * effort(), budgets.GUESSED_RUNS.operations // size)),
    ):
        try_run(draft, family, run)
        if not _open(draft):
            return


def _refute(draft: Draft, family: Family, graph: Graph, budget: Budget) -> bool:
    """Whether some run stays in the graph for ever. It then refutes what it can."""
    run = failing_run(family, graph, budget)
    if run is not None:
        try_run(draft, family, run)
    return run is not None


def _by_unmixed_path(draft: Draft, family: Family) -> None:
    budget = Budget(budgets.ALL_RUNS.operations // 2, "")
    with suppress(LimitError):
        _refute(
            draft, family, fair_components(unmixed_paths(family, budget), len(family.cores), budget), budget
        )


def _search_proof(on: str, search: Search, cycles: Graph) -> dict[str, object]:
    return {"by": on, "states": len(search.graph), "window_matters": bool(cycles)}


def _on_points(draft: Draft, family: Family) -> None:
    budget, degree = _budget(family), family.group.degree
    search = Search(family, degree, lambda element: element.images(degree), budget)
    cycles = fair_components(search.graph, len(family.cores), budget)
    if _refute(draft, family, cycles, budget):
        return
    proof = _search_proof("points", search, cycles)
    options = (motion for options in motions(family, _budget(family)) for _, motion in options)
    # Swaps generate every permutation of their classes.
    if all(len(seed.moves) == 2 for motion in options for seeds, _ in motion for seed in seeds):
        _prove(draft, "assumption", proof)
    if family.schedule.action.kind == "permutation":
        _prove(draft, "symmetrizes", proof)


def _on_elements(draft: Draft, family: Family) -> None:
    budget = _budget(family)
    elements = Elements(family.group, budget)
    search = Search(family, family.group.order, elements.times, budget)
    cycles = fair_components(search.graph, len(family.cores), budget)
    if not _refute(draft, family, cycles, budget):
        _prove(draft, "assumption", _search_proof("elements", search, cycles))
    if "symmetrizes" not in _open(draft):
        return
    # A run may stall in a subgroup that is enough for this action.
    enough = {}
    for classes in dict.fromkeys(search.classes[node] for node in cycles):
        budget.spend(2000)
        members = [element for element, least in zip(elements.elements, classes, strict=True) if least == 0]
        subgroup = family.group.subgroup(members)
        if case := proof_of_symmetry(draft, [], subgroup):
            seeds = [seed.to_json() for seed in subgroup.seeds]
            enough[classes] = {"seeds": seeds, "subgroup": subgroup.hint(), "case": case}
    rest = {node: edges for node, edges in cycles.items() if search.classes[node] not in enough}
    if not _refute(draft, family, rest, budget):
        _prove(draft, "symmetrizes", {"by": "elements", "enough": list(enough.values())})
