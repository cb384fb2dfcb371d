"""Which action a schedule is about, and its initial state."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from exactsym.core.errors import InputError, LimitError, located, one_of, quoted, table_with, whole_number
from exactsym.core.limits import MAX_DIGITS, MAX_POINTS, within
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.entries import as_lists, flat_entries, number_from_json, number_to_json, read_numbers
from exactsym.exact.field_matrices import read_square
from exactsym.exact.names import Expression
from exactsym.exact.rationals import readable
from exactsym.exact.symbolic_states import split
from exactsym.groups.abelian import clashing_pair
from exactsym.groups.group import Group, is_sympy_permutation
from exactsym.groups.images import Images, Square
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.perm import Perm
from exactsym.groups.qubits import QubitGroup
from exactsym.schedules.hamiltonians import pauli_coefficients
from exactsym.schedules.own_action import OwnAction

# Each kind, with its settings.
KINDS = {
    "permutation": ("components",),
    "regular": (),
    "distribution": ("outcomes",),
    "quantum": ("levels", "picture"),
    "fourier": (),
    "orbit": ("of",),
    "conjugation": (),
    "matrices": ("images",),
    "tensor": ("power",),
    "polynomial": ("degree",),
}
POWERS = ("tensor", "polynomial")
MAX_POWER = 1000
MAX_ENTRIES = 10_000_000
PICTURES = ("heisenberg", "schrodinger")
_SPELLINGS = {
    "schr\N{LATIN SMALL LETTER O WITH DIAERESIS}dinger": "schrodinger",
    "schroedinger": "schrodinger",
}
LEFT_TO_RIGHT, RIGHT_TO_LEFT = "left-to-right", "right-to-left"
_EITHER_ORDER = (
    "The images fit both orders of products, which give some elements different matrices. They were read "
    f'as sympy multiplies, (h * g)(i) = g(h(i)). Put products = "{LEFT_TO_RIGHT}" beside them to confirm '
    f'that, or products = "{RIGHT_TO_LEFT}" for (h * g)(i) = h(g(i)).'
)
_INVERTED = (
    "Products were read right to left. exactsym multiplies left to right, so each element of the steps and "
    "images is held as its inverse, with the same matrix, and results name it so."
)


@dataclass(frozen=True)
class ActionSpec:
    """An action's kind, and its settings. A matrix group's own action has no `images`.

    The last three fields tell how it was read. If it is `inverted`, so must the steps' elements be.
    """

    kind: str
    components: int = 1
    outcomes: int = 2
    levels: int = 2
    picture: str = "heisenberg"
    of: "ActionSpec | None" = None
    images: Images | None = None
    power: int = 2
    degree: int = 2
    own: OwnAction | None = field(default=None, compare=False)
    inverted: bool = field(default=False, compare=False)
    note: str | None = field(default=None, compare=False)

    @property
    def factors(self) -> int:
        """How many a tensor or a monomial has."""
        return self.power if self.kind == "tensor" else self.degree

    def to_json(self) -> dict[str, Any]:
        form = {"kind": self.kind, **{key: getattr(self, key) for key in KINDS[self.kind]}}
        if self.of:
            form["of"] = self.of.to_json()
        if self.images:
            form["images"] = [
                [element.to_json(), [list(map(number_to_json, row)) for row in rows]]
                for element, rows in self.images.given
            ]
        return form


def read_action(value: Any, group: Group) -> ActionSpec:
    """The `action` key of a schedule: a kind, a table, a user's `Action`, or None for the group's default."""
    if isinstance(value, ActionSpec):
        if value.of:
            return ActionSpec(value.kind, of=read_action(value.of, group))
        if value.images and value.images.group is group:
            return value
        if value.own and value.own.code:
            return read_action(value.own.code, group)
        return replace(action_from_json(value.to_json(), group), inverted=value.inverted, note=value.note)
    if hasattr(value, "apply") and not isinstance(value, type):
        own = OwnAction(value, group)
        return ActionSpec("matrices", images=own.images, own=own)
    table = (
        value if isinstance(value, Mapping) else {"kind": group.default_action if value is None else value}
    )
    if table and all(map(is_sympy_permutation, table)):
        table = {"kind": "matrices", "images": table}
    if "kind" not in table:
        table_with(table, ["kind", *(key for keys in KINDS.values() for key in keys)])
        raise InputError('its kind is missing; add one, as in { kind = "quantum", levels = 2 }')
    kind = one_of(table["kind"], KINDS, "action")
    if kind == "matrices":
        return _read_matrices(table_with(table, ("kind", "images", "products")), group)
    table_with(table, ("kind", *KINDS[kind]))
    if kind == "orbit":
        with located("of"):
            inner = read_action(table.get("of"), group)
            if inner.kind in ("orbit", "regular", "fourier", *POWERS) or inner.picture != "heisenberg":
                raise InputError(
                    "use permutation, distribution, quantum (heisenberg), conjugation or matrices"
                )
        return ActionSpec(kind, of=inner)
    if kind == "fourier" and (pair := clashing_pair(group)):
        raise InputError(
            f"the Fourier action needs an abelian group, and {' and '.join(map(group.spell, pair))} "
            "do not commute; use a group such as C8 or C2 x C4, or the regular action"
        )
    counts = {key: whole_number(table[key], key, 1) for key in table if key not in ("kind", "picture")}
    for key, count in counts.items():
        within(count, MAX_POINTS, key)
    if kind in POWERS:
        return _read_power(kind, counts.get(KINDS[kind][0], 2), group)
    if kind == "permutation":
        within(group.degree * counts.get("components", 1), MAX_ENTRIES, "entries in a state")
    elif kind in ("distribution", "quantum"):
        digits = group.degree * math.log10(max(counts.values(), default=2)) * (2 if kind == "quantum" else 1)
        within(int(digits), MAX_DIGITS, "digits in the action's dimension")
    picture = str(table.get("picture", PICTURES[0])).lower()
    picture = one_of(_SPELLINGS.get(picture, picture), PICTURES, "picture")
    sizes = counts.get("components", 1), counts.get("outcomes", 2), counts.get("levels", 2)
    return ActionSpec(kind, *sizes, picture)


def _read_power(kind: str, factors: int, group: Group) -> ActionSpec:
    within(factors, MAX_POWER, f"as the {KINDS[kind][0]}")
    within(state_length(ActionSpec(group.default_action), group)[0], MAX_POINTS, "coordinates in each factor")
    return ActionSpec(kind, power=factors) if kind == "tensor" else ActionSpec(kind, degree=factors)


def _read_matrices(table: Mapping[str, Any], group: Group) -> ActionSpec:
    images, products = table.get("images"), table.get("products")
    if images is None and isinstance(group, MatrixGroup):
        if products is not None:
            raise InputError("products says how images multiply, and there are none; leave it out")
        return ActionSpec("matrices")
    if not isinstance(images, Mapping) or not images:
        raise InputError('give a matrix for each generator, as in images = { "(1 2)" = [[0, 1], [1, 0]] }')
    if products is not None:
        one_of(products, (LEFT_TO_RIGHT, RIGHT_TO_LEFT), "order of products")
    given: dict[Perm, Square] = {}
    with located("images"):
        for name, rows in images.items():
            element = group.element(name)
            with located(f"element {quoted(name)}"):
                if element in given:
                    raise InputError("it already has a matrix; take one out")
                given[element] = read_square(rows)
        # Taking inverses turns one order of products into the other.
        readings = [list(given.items()), [(element.inverse(), rows) for element, rows in given.items()]]
        chosen, other = reversed(readings) if products == RIGHT_TO_LEFT else readings
        try:
            found = Images(group, chosen)
        except InputError as error:
            if _fits(group, other):
                order = LEFT_TO_RIGHT if products == RIGHT_TO_LEFT else RIGHT_TO_LEFT
                error.args = (f'{error}. They do fit the other order; choose it with products = "{order}"',)
            raise
    if products == RIGHT_TO_LEFT:
        return ActionSpec("matrices", images=found, inverted=True, note=_INVERTED)
    ambiguous = products is None and not found.commute() and _fits(group, other)
    return ActionSpec("matrices", images=found, note=_EITHER_ORDER if ambiguous else None)


def _fits(group: Group, given: list[tuple[Perm, Square]]) -> bool:
    try:
        Images(group, given)
    except (InputError, LimitError):
        return False
    return True


def action_from_json(form: Mapping[str, Any], group: Group) -> ActionSpec:
    """The inverse of `ActionSpec.to_json`."""
    table = dict(form)
    if "of" in form:
        table["of"] = action_from_json(form["of"], group)
    if form.get("images"):
        table["products"] = LEFT_TO_RIGHT
        table["images"] = {
            Perm.from_cycles(cycles): [list(map(number_from_json, row)) for row in rows]
            for cycles, rows in form["images"]
        }
    return read_action(table, group)


def state_length(action: ActionSpec, group: Group) -> tuple[int, str]:
    """How many numbers a `state` has, and what they are."""
    points, size = group.degree, group.size if isinstance(group, MatrixGroup) else group.degree
    match action.kind:
        case "orbit" if action.of:
            return state_length(action.of, group)
        case "tensor" | "polynomial":
            letters, length = state_length(ActionSpec(group.default_action), group)[0], action.factors
            if action.kind == "tensor":
                return letters**length, f"the entries of a tensor with {length} indices, each of {letters:,}"
            return math.comb(letters + length - 1, length), "the coefficient of each monomial"
        case "permutation":
            return points * action.components, f"{action.components} for each of the {points:,} points"
        case "regular" | "fourier":
            return group.order, f"one for each element of {group.name}"
        case "distribution":
            return action.outcomes**points, f"one for each joint outcome of {points:,} variables"
        case "quantum":
            return action.levels ** (2 * points), f"the entries of an operator on {points:,} subsystems"
        case "conjugation" if isinstance(group, QubitGroup):
            return 4**group.qubits, "the coefficient of each Pauli string"
        case "conjugation":
            return size**2, f"the entries of a {size} by {size} matrix"
    return action.images.size if action.images else size, "one for each row of the matrices"


def read_state(value: Any, action: ActionSpec, group: Group) -> tuple[Cyclotomic, ...]:
    """The `state` key of a schedule: a flat list, or rows of equal length."""
    length, meaning = state_length(action, group)
    value = as_lists(value)
    entries = None
    if isinstance(group, QubitGroup) and (action.of or action).kind == "conjugation":
        entries = pauli_coefficients(value, group.qubits)
    entries = entries or read_numbers(value)
    if len(entries) != length:
        raise InputError(
            f"its length is {len(entries):,}, and the {action.kind} action needs {readable(length)}: "
            f"{meaning}; mend the state, or take it out"
        )
    return tuple(map(Cyclotomic.of, entries))


def read_symbolic_state(value: object, action: ActionSpec, group: Group) -> tuple[Expression, ...]:
    """A `state` with sympy symbols in it, as a flat list."""
    if action.kind == "orbit":
        raise InputError("the orbit depends on which entries are equal; give numbers in place of the symbols")
    entries = tuple(flat_entries(value))
    read_state(next(iter(split(entries).values())), action, group)
    return entries


def entry_from_json(form: Any) -> Cyclotomic:
    """The inverse of `Cyclotomic.to_json`."""
    return Cyclotomic.of(number_from_json(form))
