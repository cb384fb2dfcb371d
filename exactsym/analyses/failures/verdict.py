"""`--failures k`: the claim still holds when any k links, or fewer, fail for good, each at any step."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TypeVar

from exactsym.analyses.failures.cases import Case, Proof, decide_case
from exactsym.analyses.failures.damage import Link, links_of
from exactsym.analyses.failures.exchanges import Exchanges, exchanges_of
from exactsym.core import budgets
from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.progress import task
from exactsym.core.resources import effort
from exactsym.jobs import run_jobs
from exactsym.kinds.families.wording import listing
from exactsym.kinds.periodic.classes import split_class
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.kind import Kind

Failed = tuple[Link, ...]
Result = TypeVar("Result")

# Deciding a damaged schedule afresh, against judging it by its exchanges.
CASE_COST, CASE_OVERHEAD = 100, 10_000
SETS_PER_JOB, CASES_PER_JOB = 400, 10


class Broken(Exception):
    """These links break the claim."""

    def __init__(self, failed: Failed, cause: str, proof: Proof | None = None) -> None:
        self.failed, self.cause = failed, cause
        self.proof: Proof = proof or {"links": list(map(list, failed))}


def decide(draft: Draft) -> None:
    schedule = draft.schedule
    links = sorted({link for step in schedule.prefix + schedule.steps for link in links_of(step)})
    draft.note(
        "A link may fail at any step, for good. Each end then keeps its own value in place of the other's. "
        "All other weights, and the order of the steps, stay as they are. Every figure is that of the "
        "schedule with all its links."
    )
    holds, witness = draft.answer_to(schedule.claim), None
    try:
        if holds is False:
            raise Broken((), draft.witnesses[schedule.claim].text)
        most = min(draft.request.failures or 0, len(links))
        exchanges = exchanges_of(schedule, most) if holds else None
        cases = _Enumeration(draft, links, most, exchanges).run()
        if holds is None:
            raise LimitError("the schedule could not be decided even with all its links")
        draft.proof["failures"] = {"cases": cases}
    except Broken as broken:
        holds, witness, draft.proof["failures"] = False, _witness(draft, broken), broken.proof
    except MemoryLimitError:
        raise
    except LimitError as error:
        holds = None
        draft.skip([Figures.survives_failures], str(error))
    draft.links = len(links)
    draft.answer("failures", holds, witness)


def _named(draft: Draft, failed: Failed) -> str:
    label = draft.schedule.group.points.label
    names = listing([f"{label(first)} - {label(second)}" for first, second in failed])
    return f"the link {names}" if len(failed) == 1 else f"the {len(failed):,} links {names}"


def _witness(draft: Draft, broken: Broken) -> Witness:
    opening = f"It breaks without {_named(draft, broken.failed)}." if broken.failed else None
    links = [list(map(draft.schedule.group.points.label, link)) for link in broken.failed]
    if times := broken.proof.get("times"):
        steps = [time + 1 for time in times]
        events = (f"{a} - {b} fails just before step {k:,}" for (a, b), k in zip(links, steps, strict=True))
        text = f"It breaks if the link {' and the link '.join(events)}. {broken.cause}"
        return Witness("links", text, {"links": links, "before_steps": steps})
    text = f"{opening or 'It fails even when no link does.'} {broken.cause}"
    return Witness("links", text, {"links": links})


class _Enumeration:
    """Sets of links by size. A set grows only by the links that can still matter."""

    def __init__(self, draft: Draft, links: list[Link], most: int, exchanges: Exchanges | None) -> None:
        self._draft, self._links, self._most, self._exchanges = draft, links, most, exchanges
        schedule, request = draft.schedule, draft.request
        self._budget = budgets.LINK_FAILURES.start("trying every set of links")
        steps = schedule.prefix + schedule.steps
        turns = sum(len(step) for step in exchanges.steps) if exchanges and exchanges.moving else 1
        self._size = schedule.group.degree * turns + sum(1 for step in steps for _ in links_of(step)) // 2
        self._decide = partial(decide_case, schedule, request)
        # Values that stay apart refute the claim outright, unless a prefix or another action forgives that.
        on_points = schedule.action.kind == "permutation" and not schedule.prefix
        self._classes_decide = on_points or schedule.claim == "assumption"
        self._proofs: list[Proof | None] = []
        self._open: str | None = None

    def run(self) -> list[Proof | None]:
        """The proofs for the sets that needed one. Raises `Broken`, or `LimitError` if it cannot tell."""
        exchanges = self._exchanges
        if exchanges is not None and not exchanges.moving:
            cut = exchanges.cut(frozenset(), self._most, self._budget)
            if cut is None:
                return []
            self._require_survival([tuple(cut)])
            self._proofs.clear()
        level: list[Failed] = [()]
        try:
            for spare in range(self._most, -1, -1):
                growth = self._judge(level, spare)
                level = self._grown(growth) if spare else []
        except LimitError as error:
            # A set that stayed open is the better reason: more effort for the others would not settle it.
            if self._open is None or isinstance(error, MemoryLimitError):
                raise
        if self._open is not None:
            raise LimitError(self._open)
        return self._proofs

    def _grown(self, growth: Iterable[tuple[Failed, Sequence[Link]]]) -> list[Failed]:
        """No more than can be afforded, and one more so that the budget is seen to run out."""
        level: dict[Failed, None] = {}
        for failed, links in growth:
            level.update((tuple(sorted((*failed, link))), None) for link in links if link not in failed)
            if len(level) * self._size > self._budget.left:
                break
        return list(level)

    def _judge(self, level: list[Failed], spare: int) -> list[tuple[Failed, Sequence[Link]]]:
        if self._exchanges is None:
            self._require_survival(level)
            return [(failed, self._links) for failed in level]
        growth: list[tuple[Failed, Sequence[Link]]] = []
        work = partial(_links_that_matter, self._exchanges, spare)
        for failed, links in self._each(work, level, self._size * (1 + 20 * spare), SETS_PER_JOB):
            if links is None:
                self._require_survival([failed])
            growth.append((failed, self._links if links is None else links))
        return growth

    def _require_survival(self, sets: list[Failed]) -> None:
        """Decide what is left of the schedule after each of these failures."""
        if self._exchanges is not None and self._classes_decide:
            raise Broken(sets[0], self._split(self._exchanges, sets[0]))
        schedule = self._draft.schedule
        cost = CASE_COST * self._size + CASE_OVERHEAD * (10 if schedule.kind.traits.adversarial else 1)
        if schedule.kind is Kind.CONTINUOUS or not schedule.kind.traits.lifted:
            cost += CASE_COST * schedule.group.degree**2 // 5
        case: Case
        for failed, case in self._each(self._decide, list(filter(None, sets)), cost, CASES_PER_JOB):
            if case.holds is False:
                raise Broken(failed, case.text, case.proof)
            if case.holds is None:
                self._open = self._open or f"without {_named(self._draft, failed)}, {case.text}"
                # It may have used up a whole search of its own.
                self._budget.spend(budgets.LINK_FAILURES.operations // (10 * effort()))
            self._budget.spend(case.work)
            self._proofs.append(case.proof)

    def _split(self, exchanges: Exchanges, failed: Failed) -> str:
        group = self._draft.schedule.group
        classes = {id(points): points for points in exchanges.classes(set(failed))[0]}.values()
        island = split_class(group, sorted(map(sorted, classes))) or []
        if exchanges.moving:
            return (
                f"What starts at {group.points.phrase(island)} is then never averaged with the rest. "
                "Add links, or let the outright swaps hold some weight on e (alpha below 1)."
            )
        return f"That cuts off {group.points.phrase(island)}. Add a link across that cut."

    def _each(
        self, work: Callable[[Failed], Result], sets: list[Failed], cost: int, per_job: int
    ) -> Iterator[tuple[Failed, Result]]:
        """Does as many as the budget allows, since one of those may break it, before it gives up."""
        afforded = sets[: max(1, self._budget.left // cost)]
        chunks = [afforded[start : start + per_job] for start in range(0, len(afforded), per_job)]
        with (
            closing(run_jobs(partial(_for_each, work), chunks)) as results,
            task("Failing links", len(afforded)) as advance,
        ):
            for chunk, found in zip(chunks, results, strict=True):
                yield from zip(chunk, found, strict=True)
                advance(len(chunk))
        self._budget.spend(cost * len(sets))


def _for_each(work: Callable[[Failed], Result], sets: list[Failed]) -> list[Result]:
    return list(map(work, sets))


def _links_that_matter(exchanges: Exchanges, spare: int, failed: Failed) -> list[Link] | None:
    """None if values stay apart. Else, `spare` further failures can do harm only if one is among these."""
    needed = exchanges.classes(set(failed))[1]
    if needed is None:
        return None
    if not spare:
        return []
    firm = exchanges.cut(set(failed), spare, budgets.LINK_FAILURES.start("the search for a cut")) is None
    return exchanges.moving if firm else sorted({*exchanges.moving, *needed})
