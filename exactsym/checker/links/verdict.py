"""`--failures k`: the claim holds whenever any k links or fewer fail, or not when those named do."""

from collections.abc import Iterator, Set
from typing import Any

from ..audit import Audit
from ..families.box import Box
from ..model import Schedule
from ..reading import array, boolean, integer, require
from .cases import Cases
from .exchanges import Exchanges, Link, exchanges_of, is_firm, joining_links, links_of, meetings, moving_links


def check(audit: Audit, schedule: Schedule) -> None:
    links = {link for step in schedule.prefix + schedule.steps for link in links_of(step)}
    audit.confirm("failures.links", len(links))
    stated, intact = audit.stated("failures.holds"), audit.answers.get(schedule.claim)
    most = min(audit.stated("request.failures"), len(links))
    if stated is None:
        audit.answer("failures", "failures.holds", None)
        return
    steps = exchanges_of(schedule, links, most, Box(audit, schedule)) if intact else None
    proof = audit.take("proof.failures")
    if audit.answer("failures", "failures.holds", boolean(stated)):
        failed = _read_links(proof)
        require(failed <= links and len(failed) <= most, "those links are too many, or not the schedule's")
        audit.witness("links")
        audit.confirm("witness.links", [[schedule.group.labels[x] for x in link] for link in sorted(failed)])
        times = [integer(time) for time in array(proof.get("times", [0] * len(failed)), len(failed))]
        stated_steps = audit.take("witness.before_steps")
        require(stated_steps is not None or not any(times), "the witness does not say when the links fail")
        audit.confirm("witness.before_steps", [time + 1 for time in times])
        if not failed:
            require(intact is False, "the schedule does not fail with all its links")
        elif "case" in proof or steps is None or any(times):
            timing = dict(zip(sorted(failed), times, strict=True))
            require(
                Cases(audit, schedule, [proof]).breaks(timing, proof["case"]), "those links do not break it"
            )
        else:
            on_points = schedule.action["kind"] == "permutation" and not schedule.prefix
            require(on_points or schedule.claim == "assumption", "values that stay apart may be harmless")
            require(
                joining_links(steps, failed, schedule.group.orbits) is None, "those links do not break it"
            )
        return
    require(intact, "the schedule is not proven to work with all its links")
    proofs = {_read_links(case): case for case in array(proof["cases"])}
    cases = Cases(audit, schedule, proofs.values())
    for failed in filter(None, _doubtful_sets(audit, schedule, steps, links, most)):
        require(failed in proofs, "a set of links has no proof")
        cases.require_survival(sorted(failed), proofs[failed])


def _read_links(proof: Any) -> frozenset[Link]:
    return frozenset((integer(x), integer(y)) for x, y in map(array, array(proof["links"])))


def _doubtful_sets(
    audit: Audit, schedule: Schedule, steps: Exchanges | None, links: Set[Link], most: int
) -> Iterator[frozenset[Link]]:
    """Every set that the exchanges do not show to be harmless. A set grows only by links that can matter."""
    orbits, moving = schedule.group.orbits, moving_links(steps or [])
    size = schedule.group.degree + sum(len(outcome) for step in steps or [] for outcome in step)
    level: set[frozenset[Link]] = {frozenset()}
    for spare in range(most, -1, -1):
        grown: set[frozenset[Link]] = set()
        for failed in level:
            audit.work.spend(8 * size)
            needed = None if steps is None else joining_links(steps, failed, orbits)
            if steps is None or needed is None:
                yield failed
                matter = links
            elif not spare or is_firm(
                orbits, list(dict(meetings(steps, failed)[0]).values()), spare, audit.work
            ):
                matter = moving
            else:
                matter = moving | needed
            if spare:
                audit.work.spend(20 * len(matter))
                grown.update(failed | {link} for link in matter if link not in failed)
        level = grown
