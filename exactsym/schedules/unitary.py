"""The claim that one pass is a unitary design: what it may be asked of."""

from collections.abc import Mapping

from exactsym.core.errors import InputError, located, whole_number
from exactsym.core.limits import within
from exactsym.exact.field_matrices import FieldMatrix
from exactsym.groups.group import Group
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.qubits import QubitGroup

MAX_DESIGN = 20


def read_design(value: object, claim: str | None, group: Group) -> int | None:
    """The `design` key of a schedule, beside the `claim` that was written."""
    if value is None:
        if claim == "design":
            raise InputError("the claim design needs its order k; give it, as in --design 2")
        return None
    if claim not in (None, "design"):
        raise InputError(f"design is a claim of its own, and the claim {claim} is another; keep one of them")
    order = whole_number(value, "design", 1)
    within(order, MAX_DESIGN, "as the order of a design")
    with located("design"):
        if isinstance(group, MatrixGroup):
            _require_unitary(group)
        elif not isinstance(group, QubitGroup):
            raise InputError(
                f"it is a claim about unitaries, and the group {group.name} is of permutations; "
                "use a group such as Pauli2 or Clifford1, or one of unitary matrices"
            )
    return order


def claim_changes(changes: Mapping[str, object]) -> dict[str, object]:
    """A new design replaces the old claim, and another claim replaces the old design."""
    if changes.get("design") is not None or ("design" in changes and "claim" not in changes):
        return {"claim": None, **changes}
    return dict(changes) if changes.get("claim", "design") == "design" else {"design": None, **changes}


def _require_unitary(group: MatrixGroup) -> None:
    for generator in group.generators:
        matrix = FieldMatrix.of(group.rows(generator), group.field)
        if matrix @ matrix.adjoint() != FieldMatrix.identity(group.size, group.field):
            raise InputError(
                f"the matrix {group.spell(generator)} is not unitary; write the group in an orthonormal basis"
            )
