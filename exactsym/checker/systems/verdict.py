"""The check of a system: first what the links and sums show, then the rule for its kind of step."""

from fractions import Fraction

from ..audit import Audit
from ..linear import pull
from ..matrices.components import cyclic_classes
from ..matrices.outcome import Fault, row_sums, settle
from ..model import Schedule
from ..reading import array, identical, integer, require
from . import modes, perron, random_steps
from .exactness import check_exact_after, first_exact
from .model import System, has_unit_rows, is_nonnegative, keeps_a_share
from .moments import keeps


def check(audit: Audit, schedule: Schedule) -> None:
    """Also for plain random steps that have no lift."""
    claims = ("symmetrizes",) if schedule.system else ("symmetrizes", "assumption")
    require(audit.question in claims, "a system has no such claim")
    system, roots = System(schedule, audit.work), audit.take("proof.roots")
    fault = _zero_divisor(system) if system.push_sum else None if system.stacked else row_sums(schedule)
    if fault:
        settle(audit, fault)
        return
    undecided = audit.stated("action.symmetrizes") is None
    if undecided and audit.stated("proof.mean_square") is None:
        return
    classes = cyclic_classes(system.sources(system.period), system.nodes, roots, audit.work)
    one_class, connected = len(classes) == 1, len(classes[0]) == system.nodes
    kind, steps = audit.stated("witness.kind"), system.prefix + system.period
    if kind == "classes":
        settle(audit, _unheard(audit, system, classes))
    elif system.push_sum:
        require(is_nonnegative(steps), "push-sum has a negative entry")
        _check_push_sum(audit, system, one_class, connected)
    elif system.is_random:
        require(not system.stacked, "nothing decides random registers")
        random_steps.check(audit, system, one_class)
    elif kind == "sums":
        kept = pull(system.cycle, system.target, audit.work) == system.target
        require(not system.stacked and not system.prefix and not kept, "nothing refutes it")
        settle(audit, ("sums", {}))
    elif one_class and not system.stacked and is_nonnegative(system.period):
        perron.check(audit, system)
    else:
        modes.check(audit, system)


def _zero_divisor(system: System) -> Fault:
    for part, steps in (("prefix", system.prefix), ("step", system.period)):
        for number, step in enumerate(steps, 1):
            for x in (x for draw in step for x, row in draw.rows.items() if not row):
                return "divisor", {part: number, "node": system.schedule.group.labels[x]}
    return None


def _unheard(audit: Audit, system: System, classes: list[list[int]]) -> Fault:
    """Again and again some class holds only what this one held after the prefix, which lacks a value."""
    labels, stated = system.schedule.group.labels, array(audit.stated("witness.nodes"))
    matching = [nodes for nodes in classes if identical([labels[x] for x in nodes], stated)]
    require(matching, "witness.nodes are no class")
    sources = set(matching[0])
    for update in reversed(system.sources(system.prefix)):
        sources = {y for x in sources for y in update.get(x, (x,))}
    missed = [x for x, share in enumerate(system.target) if share and x not in sources]
    require(missed, "the nodes hear every value that counts")
    return "classes", {"nodes": stated, "node": labels[missed[0]]}


def _check_push_sum(audit: Audit, system: System, one_class: bool, connected: bool) -> None:
    steps, ones = system.prefix + system.period, [Fraction(1)] * system.size
    if audit.stated("witness.kind") == "sums" or system.is_random:
        require(all(keeps(ones, [step], audit.work) for step in steps), "the mass is not kept")
        # The divisors then weigh the ratios to the plain average at every step.
        if len(set(system.target)) > 1:
            settle(audit, ("sums", {}))
            return
        require(connected and keeps_a_share(system.period), "the ratios are not proven to agree")
        settle(audit, None)
    elif connected or (one_class and has_unit_rows(steps)):
        perron.check(audit, system)
    else:
        # Each later ratio is a mean of these.
        last = integer(audit.take("proof.exact"))
        first_exact(system, last, audit.work)
        settle(audit, None)
        paths = ["action.exact_after", "action.steps_to_tolerance"]
        audit.figures(paths, lambda work: check_exact_after(audit, system, last, work))
