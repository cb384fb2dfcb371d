"""The claim `design`. docs/proofs/unitary.md proves each rule."""

from itertools import combinations_with_replacement

from ..actions.cyclotomics import Vector
from ..audit import Allowance, Audit
from ..model import Factor, Schedule
from ..reading import array, boolean, integer, rational, record, require
from ..uniform import verdict as uniform
from ..uniform.one_pass import draws_of
from .operators import haar_share, read_string, shares
from .potential import frame_potential, least_potential, require_unitary

# The greatest order of a design that each group is.
_GROUP_DESIGNS = {"pauli": 1, "clifford": 3}
_MEANS = {"U P U^-1": True, "U^-1 P U": False}


def check(audit: Audit, schedule: Schedule) -> None:
    group, order = schedule.group, integer(schedule.design, 1, 21)
    repeats = schedule.order == "cyclic" and audit.stated("schedule.changes") is None
    require(repeats and schedule.kind in ("periodic", "random", "interval", "fair"), "there is no pass")
    require(group.family and audit.question == "design", "a design needs a group of unitaries, and no links")
    if group.family == "matrices":
        require_unitary(group, audit.work)
    least = least_potential(group, order)
    audit.confirm("unitary.least_potential", str(least))
    known: list[Vector] = []

    def draws(work: Allowance) -> list[Factor]:
        every = draws_of(schedule, audit.stated("proof.unitary.skipped") or [], work)
        require(all(every), "this proof needs the weights of every step")
        return list(filter(None, every))

    def potential(work: Allowance) -> Vector:
        known[:] = known or [frame_potential(group, draws(work), order, work)]
        return known[0]

    def check_figure(work: Allowance) -> None:
        stated = rational(audit.stated("unitary.frame_potential"))
        require(potential(work) == {0: stated}, "unitary.frame_potential is wrong")

    holds = None
    if audit.stated("unitary.holds") is not None:
        method, hint = (
            audit.take("unitary.method"),
            record(audit.take("proof.unitary"), ("skipped", "hint"))["hint"],
        )
        within_reach = order <= _GROUP_DESIGNS.get(group.family, 0)
        if method == "potential":
            holds = potential(audit.work) == {0: least}
        elif method == "group":
            require(group.family != "matrices" and not within_reach, "the group itself is a design")
            holds = False
        elif method == "uniform":
            uniform.check(audit, schedule)
            require(within_reach and audit.answers["uniform"], "the pass is not uniform on a design")
            holds = True
        else:
            require(method in ("operators", "operator") and within_reach, "unitary.method is wrong")
            holds = method == "operators"
            if holds:
                _check_operators(schedule, draws(audit.work), order, hint, audit.work)
            else:
                _check_survivor(audit, schedule, draws(audit.work), order)
        if not holds:
            audit.witness(method)
    audit.answer("design", "unitary.holds", holds)
    audit.figures(["unitary.frame_potential"], check_figure)


def _check_operators(
    schedule: Schedule, draws: list[Factor], order: int, hint: object, work: Allowance
) -> None:
    qubits = schedule.group.qubits
    work.spend(100 * 4**qubits)
    share = shares(schedule.group, draws, boolean(record(hint, ["forward"])["forward"]), work)
    for length in range(1, order + 1):
        for strings in combinations_with_replacement(range(1, 4**qubits), length):
            require(share(strings) == haar_share(strings, qubits), "an operator does not get its Haar mean")


def _check_survivor(audit: Audit, schedule: Schedule, draws: list[Factor], order: int) -> None:
    qubits = schedule.group.qubits
    strings = tuple(read_string(text, qubits) for text in array(audit.take("witness.operator")))
    require(0 < len(strings) <= order, "the witness has too many factors, or none")
    left = shares(schedule.group, draws, _MEANS[audit.take("witness.mean")], audit.work)(strings)
    stated = [rational(audit.take(f"witness.{name}")) for name in ("share", "haar_share")]
    require(stated == [left, haar_share(strings, qubits)] and stated[0] > stated[1], "the witness is wrong")
