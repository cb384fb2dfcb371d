"""Holds the stated answer and witness against what was derived."""

from ..audit import Audit
from ..model import Schedule
from ..reading import array, rational, require

# The witness's kind, and the values of its other keys. None means that the schedule converges.
Fault = tuple[str, dict[str, object]] | None


def settle(audit: Audit, fault: Fault) -> None:
    needs_witness = audit.answer("symmetrizes", "action.symmetrizes", fault is None)
    if fault and audit.question == "assumption":
        # Under Assumption 5.1 the values would converge.
        needs_witness = audit.answer("assumption", "assumption.holds", False)
    if fault and needs_witness:
        audit.witness(fault[0])
        for name, value in fault[1].items():
            if name == "sum":
                require(rational(audit.take("witness.sum")) == value, "witness.sum is wrong")
            elif name in ("limit", "state"):
                stated = list(map(rational, array(audit.take(f"witness.{name}"))))
                require(stated == value, f"witness.{name} is wrong")
            else:
                audit.confirm(f"witness.{name}", value)


def row_sums(schedule: Schedule) -> Fault:
    """A state near the constant 1 leaves it each time that such a step comes round."""
    for number, step in enumerate(schedule.steps, 1):
        for _, outcome in step.outcomes:
            for label, row in zip(schedule.group.labels, outcome.matrix or [], strict=False):
                if sum(row.values()) != 1:
                    return "sums", {"step": number, "node": label, "sum": sum(row.values())}
    return None
