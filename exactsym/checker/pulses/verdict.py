"""The check of a decoupling certificate. docs/proofs/decoupling.md describes the format."""

from ..audit import Audit
from ..reading import record, require
from . import circuits, concatenation, tables
from .hamiltonians import Claim

_FIELDS = (
    "format verdict cyclic drift tolerance average unjudged windows levels group_average pulses witness "
    "notes sequence proof"
)
_SINCE_VERSION_2 = " whole robust no_overlap coverage flip_error unchanged overlaps"


def check(audit: Audit) -> None:
    is_first = audit.data["format"] == "exactsym-decoupling/1"
    record(audit.data, (_FIELDS if is_first else _FIELDS + _SINCE_VERSION_2).split())
    sequence, claim = audit.data["sequence"], Claim(audit)
    labels = [window[key] for window in sequence.get("windows", ()) for key in ("place", "start", "unit")]
    require(all(isinstance(x, str | None) for x in (sequence["title"], *labels)), "a label is not text")
    require(is_first or None not in (audit.data["whole"], audit.data["robust"]), "the claim is not whole")
    if sequence["kind"] == "circuit" and not is_first:
        circuits.check(audit, claim)
        return
    found = [audit.take("overlaps"), audit.take("no_overlap")]
    require(is_first or (found == [[], []] and not claim.whole), "only a circuit has a timeline")
    {"table": tables, "circuit": tables, "group": concatenation}[sequence["kind"]].check(audit, claim)
