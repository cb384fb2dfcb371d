"""One protocol on one network, judged from its components and degrees. docs/proofs/networks.md has why."""

from fractions import Fraction
from operator import add, ne
from typing import Any

from .audit import Audit
from .model import KEYS, Schedule
from .reading import array, rational, record, require

_EXCHANGES = ("cyclic", "random", "fair", "matchings")


def check(audit: Audit, schedule: Schedule) -> None:
    # The criteria know these settings, and no other.
    form = record(
        record(audit.stated("schedule"), [*KEYS.split(), "network"])["network"], ("protocol", "alpha", "ends")
    )
    protocol, group = form["protocol"], schedule.group
    plain = (
        group.name == f"S{group.degree}"
        and schedule.action == {"kind": "permutation", "components": 1}
        and schedule.time == "discrete"
        and not (schedule.prefix or schedule.steps or schedule.intervals)
        and (schedule.order == "fair") == (protocol == "fair")
        and schedule.claim != "uniform"
        and audit.stated("request.failures") is None
    )
    require(plain, "a network does not go with these settings")
    alpha = _alpha(protocol, form["alpha"])
    firsts, seconds = _edges(form["ends"], group.degree)
    require(schedule.window is None or schedule.window >= len(firsts), "the window cannot hold every edge")
    parts = _components(firsts, seconds, group.degree)
    degrees = [0] * group.degree
    for node in form["ends"] if protocol in ("laplacian", "neighbours") else ():
        degrees[node] += 1

    fault, parts_agree = "classes" if parts[1:] else None, True
    if protocol == "laplacian":
        sums = set(map(add, map(degrees.__getitem__, firsts), map(degrees.__getitem__, seconds)))
        parts_agree = alpha * max(sums) < 2 or (not fault and alpha * min(sums) < alpha * max(sums) == 2)
        if not (parts_agree or fault):
            require(alpha * (max(degrees) + 1) >= 2, "the degrees do not tell whether the weights are stable")
            fault = "unstable"
    elif protocol == "neighbours" and not fault and min(degrees) < max(degrees):
        fault = "biased"

    if parts_agree:
        audit.confirm("action.classes", [[group.labels[node] for node in part] for part in parts])
    refuted = audit.answer("symmetrizes", "action.symmetrizes", fault is None)
    if protocol in _EXCHANGES:
        refuted |= audit.answer("assumption", "assumption.holds", fault is None)
    if fault and refuted:
        _check_witness(audit, fault, parts, degrees)


def _alpha(protocol: Any, stated: Any) -> Fraction:
    if protocol in ("metropolis", "neighbours"):
        require(stated is None, "this protocol has no alpha")
        return Fraction(0)
    require(protocol in (*_EXCHANGES, "laplacian"), "an unknown protocol")
    alpha = rational(stated)
    require(alpha > 0 and (alpha < 1 or protocol == "laplacian"), "alpha is out of range")
    return alpha


def _edges(ends: Any, size: int) -> tuple[list[int], list[int]]:
    """The first end of each edge, and the second."""
    ends = array(ends)
    require(set(map(type, ends)) == {int} and min(ends) >= 0 and max(ends) < size, "an end is not a node")
    firsts, seconds = ends[::2], ends[1::2]
    require(len(firsts) == len(seconds) and all(map(ne, firsts, seconds)), "an edge does not have two ends")
    distinct = {x * size + y if x < y else y * size + x for x, y in zip(firsts, seconds, strict=True)}
    require(len(distinct) == len(firsts), "an edge is listed twice")
    return firsts, seconds


def _components(firsts: list[int], seconds: list[int], size: int) -> list[list[int]]:
    """In sorted order. The smaller of two parts moves, so no node moves more than log2(size) times."""
    part_of = [[node] for node in range(size)]
    for x, y in zip(firsts, seconds, strict=True):
        large, small = part_of[x], part_of[y]
        if large is not small:
            if len(large) < len(small):
                large, small = small, large
            large += small
            for node in small:
                part_of[node] = large
    return sorted(map(sorted, {id(part): part for part in part_of}.values()))


def _check_witness(audit: Audit, fault: str, parts: list[list[int]], degrees: list[int]) -> None:
    audit.witness(fault)
    if fault == "classes":
        # Fractions are in lowest terms, so equal values have equal text.
        state = array(audit.take("witness.state"), len(degrees))
        still = all(state[node] == state[part[0]] for part in parts for node in part)
        require(
            len(set(map(rational, set(state)))) > 1 and still, "witness.state is not proven to stay apart"
        )
    elif fault == "biased":
        limit, total = array(audit.take("witness.limit"), len(degrees)), len(degrees) + sum(degrees)
        pairs = set(zip(limit, degrees, strict=True))
        require(
            all(rational(share) * total == degree + 1 for share, degree in pairs), "witness.limit is wrong"
        )
