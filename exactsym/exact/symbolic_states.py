"""A state with sympy symbols in it, as a combination of states that are numbers.

Every map here is linear, so it acts on each of those, and exact arithmetic never meets a symbol.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from exactsym.core.errors import located
from exactsym.core.limits import within
from exactsym.exact.cyclotomic import Number, plain
from exactsym.exact.entries import flat_entries, number_to_python, read_number
from exactsym.exact.names import Expression

MAX_SYMBOLIC_ENTRIES = 1_000_000


def has_symbols(state: object) -> bool:
    if isinstance(state, list | tuple):
        return any(map(has_symbols, state))
    if getattr(state, "dtype", None) == "O":
        return has_symbols(state.tolist())  # type: ignore[attr-defined]
    return bool(getattr(state, "free_symbols", None))


def split(state: object) -> dict[Expression, list[Number]]:
    """For each product of symbols in the state, its coefficient in every entry."""
    import sympy

    entries = flat_entries(state)
    parts: defaultdict[Expression, list[Number]] = defaultdict(lambda: [Fraction(0)] * len(entries))
    for place, entry in enumerate(entries):
        terms = [(entry, sympy.S.One)]
        if has_symbols(entry):
            summands = sympy.Add.make_args(entry.expand())
            terms = [term.as_independent(*entry.free_symbols, as_Add=False) for term in summands]
        with located(f"entry {place + 1}"):
            for coefficient, symbols in terms:
                parts[symbols][place] = plain(parts[symbols][place] + read_number(coefficient))
        within(len(parts) * len(entries), MAX_SYMBOLIC_ENTRIES, "coefficients in a symbolic state")
    return dict(parts)


def linearly(
    image_of: Callable[[list[Number]], Sequence[Number] | None], state: object
) -> list[Expression] | None:
    """A linear map's value at a symbolic state. None if it has none for some part."""
    import sympy

    rows = []
    for symbols, part in split(state).items():
        if (image := image_of(part)) is None:
            return None
        rows.append([symbols * number_to_python(x) if x else 0 for x in image])
    return [sympy.Add(*terms) for terms in zip(*rows, strict=True)]
