"""From any way of naming a group to the `Group`."""

import re
from collections.abc import Mapping
from typing import Any

from exactsym.core.errors import InputError, LimitError, listed, located, quoted, table_with, whole_number
from exactsym.core.limits import MAX_POINTS
from exactsym.exact.entries import number_from_json
from exactsym.groups.group import GeneratedGroup, Group, is_sympy_permutation, read_permutation
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.named import NamedGroup, Part, parts_generated_by
from exactsym.groups.perm import Perm
from exactsym.groups.points import Points
from exactsym.groups.qubits import CliffordGroup, PauliGroup

_QUBIT_GROUPS = {"pauli": PauliGroup, "clifford": CliffordGroup}


def read_group(value: Any, base: int | None = None) -> Group:
    """A name, a table, or a sympy group or its generators. Points count from 1, but from 0 for sympy's."""
    if isinstance(value, Group):
        return value
    if hasattr(value, "generators") and hasattr(value, "degree"):
        return _from_sympy(value, Points(max(value.degree, 1), base or 0))
    if isinstance(value, list | tuple) and value and all(map(is_sympy_permutation, value)):
        points = Points(max(1, *(each.size for each in value)), base or 0)
        return GeneratedGroup(points, (read_permutation(each, points) for each in value))
    base = 1 if base is None else base
    if isinstance(value, Mapping):
        return _from_table(value, base)
    if isinstance(value, str):
        if match := re.fullmatch(r"(pauli|clifford)[ _]?([0-9]{1,18})", value.strip().lower()):
            return _QUBIT_GROUPS[match[1]](int(match[2]))
        parts = [_read_part(name) for name in re.split("[xX*\N{MULTIPLICATION SIGN}]", value)]
        return NamedGroup(parts, Points(sum(part.size for part in parts), base))
    raise InputError(f'expected a name such as "S4" or a table of generators, found {quoted(value)}')


def _from_sympy(group: Any, points: Points) -> Group:
    generators = [read_permutation(generator, points) for generator in group.generators]
    # sympy's own flags may come from a random test, so they only choose between two names of one group.
    first = "S" if getattr(group, "_is_sym", None) else "A" if getattr(group, "_is_alt", None) else "C"
    parts = parts_generated_by(generators, points.count, f"{first}CSAD")
    return NamedGroup(parts, points) if parts else GeneratedGroup(points, generators)


def is_renamed(form: Mapping[str, Any], group: Group) -> bool:
    """Whether a normal form gives this named group by its usual generators, or by its other name."""
    if "parts" not in group.to_json() or not form.keys() & {"parts", "generators"}:
        return False
    other = group_from_json(form, {"base": 0})
    parts = parts_generated_by(other.generators, other.degree)
    return parts is not None and parts == parts_generated_by(group.generators, group.degree)


def _read_part(name: str) -> Part:
    match = re.fullmatch(r"([SACD])_?([0-9]+)", name.strip().upper())
    if name.strip().lower().startswith(tuple(_QUBIT_GROUPS)):
        raise InputError(
            "write Pauli2 or Clifford1 on its own, with the number of qubits; it forms no products"
        )
    if not match:
        raise InputError(
            f"unknown group {quoted(name.strip())}; write S4, A5, C8, D6, their products (C2 x S3), "
            "Pauli2, Clifford1, { degree = 4, generators = [...] } or { matrices = { a = [[...]] } }"
        )
    if len(match[2]) > 18:
        raise LimitError(f"{quoted(name)} is past the limit of {MAX_POINTS:,} points")
    return Part(match[1], int(match[2]))


def _from_table(table: Mapping[str, Any], base: int) -> Group:
    table_with(table, ("degree", "generators", "matrices"))
    if "matrices" in table:
        if len(table) > 1:
            raise InputError("give either matrices, or a degree and generators; take one of them out")
        return MatrixGroup(table["matrices"])
    if len(table) != 2:
        raise InputError('give both keys, as in { degree = 4, generators = ["(1 2 3 4)"] }')
    points = Points(whole_number(table["degree"], "degree", 1), base)
    generators = []
    for value in listed(table["generators"], '["(1 2)", "(1 2 3)"]'):
        with located(f"generator {quoted(value)}"):
            generators.append(read_permutation(value, points))
    return GeneratedGroup(points, generators)


def group_from_json(form: Mapping[str, Any], naming: Mapping[str, Any]) -> Group:
    """The inverse of `Group.to_json` and `Points.to_json`, for a certificate that the checker accepts."""
    for family in form.keys() & _QUBIT_GROUPS.keys():
        return _QUBIT_GROUPS[family](form[family])
    if "matrices" in form:
        return MatrixGroup(
            {name: [map(number_from_json, row) for row in rows] for name, rows in form["matrices"]}
        )
    parts = [Part(*part) for part in form.get("parts", ())]
    degree = sum(part.size for part in parts) if parts else form["degree"]
    points = (
        Points(degree, naming["base"]) if "base" in naming else Points(degree, 0, tuple(naming["labels"]))
    )
    if parts:
        return NamedGroup(parts, points)
    return GeneratedGroup(points, map(Perm.from_cycles, form["generators"]))
