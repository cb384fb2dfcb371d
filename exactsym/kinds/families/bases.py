"""A basis that the action permutes, in coordinates with the action's own Euclidean norm."""

from collections.abc import Callable
from functools import cache
from itertools import product

from exactsym.core.budgets import Budget, effort_needed
from exactsym.core.errors import LimitError
from exactsym.core.resources import effort
from exactsym.groups.perm import Perm
from exactsym.groups.qubits import PauliGroup
from exactsym.kinds.families.elements import Elements
from exactsym.schedules.schedule import Schedule

MOST_VECTORS = 256


def permuted_basis(schedule: Schedule, budget: Budget) -> tuple[int, Callable[[Perm], Perm]]:
    """Its size, and how an element moves it. Repeated copies of an action count once.

    Proofs hold vectors, so the order is fixed: elements by their cycles, words with the first letter fastest.
    """
    group, form = schedule.group, schedule.action.to_json()
    kind = form["kind"]
    if kind == "permutation":
        return group.degree, lambda element: element
    # Conjugating by Paulis has each character of their group once, as the regular action has.
    if kind in ("regular", "fourier") or (kind == "conjugation" and isinstance(group, PauliGroup)):
        _require_small(group.order)
        elements = Elements(group, budget)
        return group.order, cache(lambda element: Perm.from_images(elements.times(element)))
    if kind == "distribution" or (kind == "quantum" and form.get("picture") != "schrodinger"):
        letters = form["outcomes"] if kind == "distribution" else form["levels"] ** 2
        _require_small(letters ** min(group.degree, 64))
        number = {word[::-1]: k for k, word in enumerate(product(range(letters), repeat=group.degree))}

        def on_words(element: Perm) -> Perm:
            sources = element.inverse().images(group.degree)
            return Perm.from_images(number[tuple(word[x] for x in sources)] for word in number)

        return len(number), cache(on_words)
    raise LimitError("they are computed only for the actions that permute a known basis")


def _require_small(size: int) -> None:
    if (needed := -(-(size**3) // MOST_VECTORS**3)) > effort():
        raise LimitError(f"the action has more than {MOST_VECTORS} dimensions ({effort_needed(needed)})")
