"""A step as a sympy user would first write it, turned into a step's table."""

from typing import Any

from exactsym.core.limits import within
from exactsym.groups.group import is_sympy_permutation

# sympy lists a group's elements slowly.
MAX_UNIFORM_ORDER = 100_000


def elements_of_group(value: Any) -> Any:
    """A sympy group's elements. Anything else is left as it is."""
    if not hasattr(value, "generate"):
        return value
    within(value.order(), MAX_UNIFORM_ORDER, "elements in a group that is a step")
    return list(value.generate())


def as_table(step: Any) -> Any:
    """One permutation; a set or group of them, weighted equally; a `Dict`; or a matrix."""
    if isinstance(step, set | frozenset | list | tuple) and step and all(map(is_sympy_permutation, step)):
        return {"uniform": list(step)}
    if not type(step).__module__.startswith("sympy"):
        return step
    if is_sympy_permutation(step):
        return {"uniform": [step]}
    if hasattr(step, "generate"):
        return {"uniform": step}
    if getattr(step, "is_Matrix", False):
        return _combination(step) or {"matrix": step}
    return dict(step.items()) if hasattr(step, "items") else step


def _combination(matrix: Any) -> dict[str, object] | None:
    """A sum of multiples of `PermutationMatrix` names its weights, which its entries alone would not fix."""
    from sympy import Identity, MatAdd, MatrixExpr, PermutationMatrix
    from sympy.combinatorics import Permutation

    if not isinstance(matrix, MatrixExpr) or not matrix.has(PermutationMatrix):
        return None
    weights: dict[object, Any] = {}
    pending = [(1, matrix)]
    for scale, term in pending:
        factor, (inner, *others) = term.as_coeff_matrices() if term.is_MatMul else (1, [term])
        if isinstance(inner, MatAdd) and not others:
            pending += [(scale * factor, part) for part in inner.args]
            continue
        element = Permutation(matrix.rows - 1)
        for part in (inner, *others):
            if not isinstance(part, PermutationMatrix | Identity):
                return None
            element = element * part.args[0] if isinstance(part, PermutationMatrix) else element
        weights[element] = weights.get(element, 0) + scale * factor
    return {"weights": weights}
