"""Families whose runs all share one mixing subgroup, and prefixes that are random or uncertain."""

from typing import Any

from ..audit import Audit
from ..model import Step
from ..periodic import check_mixing_subgroup, check_outsider
from ..reading import array, integer, record, require
from ..subgroups import Subgroup
from ..symmetry import check_symmetry
from .family import Family, mixing_generators, require_symmetry, variant, weights_in


def check_rigid(audit: Audit, family: Family) -> None:
    schedule, question = family.schedule, audit.question
    if schedule.kind == "fair":
        # Every order fails if one does, so the witness needs no more than the answer.
        audit.question = ""
    mixing = family.group.subgroup(*mixing_generators(family.cores), audit.take("proof.mixing_subgroup"))
    if check_mixing_subgroup(audit, schedule, mixing):
        check_outsider(audit, schedule, mixing)
        audit.confirm("witness.never_reached", False)
    _check_action(audit, family, mixing)
    audit.question = question
    if schedule.kind == "fair" and audit.answers.get(question) is False:
        audit.witness("order")
        audit.confirm("witness.order", list(range(1, len(schedule.steps) + 1)))


def _check_action(audit: Audit, family: Family, mixing: Subgroup) -> None:
    """One prefix that can occur is enough to refute. To certify, every one must do."""
    schedule = family.schedule
    if all(map(is_plain, schedule.prefix)):
        check_symmetry(audit, schedule, mixing)
    elif (picks := audit.take("proof.prefix")) is not None:
        prefix = [
            family.set_to(step.outcomes[integer(draw, 0, len(step.outcomes))][1], setting)
            for step, (draw, setting) in zip(schedule.prefix, map(array, array(picks)), strict=True)
        ]
        check_symmetry(audit, variant(schedule, prefix=prefix), mixing)
        if audit.answers.get("symmetrizes"):
            proof = audit.take("proof.symmetrizes")
            if proof["by"] == "prefix":
                check_exact_prefix(audit, family, proof)
            else:
                require(record(proof, ("by", "tree"))["by"] == "draws", "an unknown kind of proof")
                _check_draws(audit, family, mixing, schedule.prefix, [], proof["tree"])


def is_plain(step: Step) -> bool:
    return not (step.choices or step.unknown or list in map(type, weights_in(step)))


def _check_draws(
    audit: Audit, family: Family, mixing: Subgroup, early: list[Step], late: list[Step], tree: Any
) -> None:
    """If the last steps of the prefix and the subgroup give the average, what came before cannot matter."""
    count = next((k for k in range(len(early), 0, -1) if not is_plain(early[k - 1])), 0)
    early, late = early[:count], early[count:] + late
    if not isinstance(tree, list):
        require_symmetry(audit, family.schedule, late, mixing, tree)
        return
    require(early and early[-1].choices, "the tree branches at a step that is not random")
    for (_, choice), branch in zip(early[-1].choices, tree, strict=True):
        _check_draws(audit, family, mixing, [*early[:-1], choice], late, branch)


def check_exact_prefix(audit: Audit, family: Family, proof: Any) -> None:
    """A plain stretch of the prefix gives the average by itself."""
    proof = record(proof, ("by", "first", "count", "case"))
    steps = family.schedule.prefix[integer(proof["first"]) :][: integer(proof["count"])]
    require(all(map(is_plain, steps)), "that stretch of the prefix is not plain")
    trivial = family.group.subgroup([], [], {"program": [], "chain": True, "pair": None})
    require_symmetry(audit, family.schedule, steps, trivial, proof["case"])
