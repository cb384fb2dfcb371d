"""The step from which on the readout is the target itself."""

from ..audit import Allowance, Audit
from ..linear import product
from ..reading import integer, require
from .model import System


def first_exact(system: System, last: int, work: Allowance) -> int:
    """The least time from which on the readout is the target, as far as the time `last`, where it must be."""
    rows = [{x: scale} if scale else {} for scale in system.initial for x in range(system.nodes)]
    target, lead, first = {x: share for x, share in enumerate(system.target) if share}, len(system.lead), 0
    for time in range(last + 1):
        work.spend(25 * sum(1 + len(row) for row in rows))
        for row in rows[: system.nodes]:
            divisor = sum(row.values()) if system.push_sum else 1
            if row.keys() != target.keys() or any(row[x] != divisor * share for x, share in target.items()):
                first = time + 1
                break
        if time < last:
            step = system.lead[time] if time < lead else system.cycle[(time - lead) % len(system.cycle)]
            rows = product([dict(enumerate(rows)), step], system.size, work)
    require(first <= last, "the readout is not exactly the target")
    return first


def check_exact_after(audit: Audit, system: System, last: int, work: Allowance) -> None:
    """The caller knows that a readout which is right at the time `last` stays right."""
    time, count = integer(audit.stated("action.exact_after")), audit.stated("action.steps_to_tolerance")
    require(first_exact(system, last, work) == time, "action.exact_after is wrong")
    require(count is None or integer(count) >= time, "action.steps_to_tolerance is too small")
