"""`action`: what an action fixes and conserves, its projector, and whether its matrices are independent."""

import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, Unpack, cast

from exactsym.analyses.states import state_at
from exactsym.api.action_certificate import action_certificate
from exactsym.api.action_data import ActionData, read_action_source
from exactsym.api.action_json import action_json
from exactsym.api.options import FilePath, Reading
from exactsym.api.weights import weights
from exactsym.core.advice import as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, LimitError, located, whole_number
from exactsym.core.files import require_safe_outputs, write_whole
from exactsym.core.limits import within
from exactsym.core.resources import Resources, effort
from exactsym.engines.actions.catalog import build_action
from exactsym.engines.actions.interface import Action
from exactsym.engines.actions.linear import Sparse, State, dense
from exactsym.exact.cyclotomic import plain
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.entries import number_to_python
from exactsym.exact.rationals import readable
from exactsym.exact.symbolic_states import has_symbols, linearly
from exactsym.formats.sources import place_of
from exactsym.jobs import using
from exactsym.schedules.action_spec import read_state
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule

MAX_DENSE_ENTRIES = 20_000_000
# sympy takes as long over one product as we do over so many entries.
SYMPY_TERM_COST = 100


Owner = TypeVar("Owner", "Component", "ActionAnalysis")
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def _later(
    part: Callable[Concatenate[Owner, Arguments], Result],
) -> Callable[Concatenate[Owner, Arguments], Result]:
    """A part is computed after `action` has returned, and must still get the resources given to it."""

    @wraps(part)
    def within_resources(owner: Owner, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with owner._data.resources.applied():
            return part(owner, *args, **kwargs)

    return within_resources


def _vector(state: State) -> list[Any]:
    converted = {key: number_to_python(entry) for key, entry in {id(x): x for x in state}.items()}
    return [converted[id(entry)] for entry in state]


def _matrix(rows: list[Sparse], data: ActionData) -> list[list[Any]]:
    within(len(rows) * data.dimension, MAX_DENSE_ENTRIES * data.resources.effort, "entries in a dense matrix")
    return [_vector(dense(row, data.dimension)) for row in rows]


@dataclass(frozen=True)
class Component:
    """A rational isotypic component: `conjugates` irreducible representations of one `degree`.

    `dimension` is its share of this action, and may be 0. `rate` is the schedule's on it, for each step.
    `eigenvalues` are one period's, if they are rational.
    """

    name: str
    degree: int
    conjugates: int
    dimension: int
    rate: Enclosure | None
    eigenvalues: list[Fraction] | None
    _data: ActionData = field(repr=False, compare=False)
    _index: int = field(repr=False, compare=False)

    @property
    @_later
    def projector(self) -> list[list[Any]]:
        return _matrix(self._data.component_projector(self._index), self._data)

    @property
    @_later
    def coefficients(self) -> dict[Any, Fraction]:
        """The projector of every action is `sum c a(g)`, with these `c` by sympy permutation."""
        decomposition, group = self._data.independence.decomposition, self._data.schedule.group
        values = enumerate(decomposition.on_elements(self._index))
        element = decomposition.numbering.element
        return {element(k).to_sympy(group.degree): Fraction(c, group.order) for k, c in values if c}


class ActionAnalysis(Displayed):
    """The result of `action`. Each part is computed when first read, and raises `LimitError` if too large.

    Vectors are lists and matrices lists of rows. An entry is a `Fraction`, or if irrational a sympy number.

    >>> path = {"group": "S3", "state": [1, 2, 6], "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}
    >>> result = action(path)
    >>> result.formulas, result.rank, result.independent
    (['x1 + x2 + x3'], 5, False)
    >>> result.state_at(1)
    [Fraction(3, 2), Fraction(3, 2), Fraction(6, 1)]
    """

    def __init__(self, schedule: Schedule, summary: bool = False, steps: int | None = None) -> None:
        self.schedule, self._summary, self._steps = schedule, summary, steps
        self._data = ActionData(schedule, build_action(schedule))

    def __repr__(self) -> str:
        figures = f"dimension {readable(self.dimension)}"
        with suppress(LimitError):
            figures += f", fixed_dimension {readable(self.fixed_dimension)}"
        action = f"the {self.schedule.action.kind} action of {self.schedule.group.name}"
        return f"<ActionAnalysis of {action}: {figures}>"

    @property
    def action(self) -> Action:
        """The action itself, with `dimension` and `apply(element, state)`."""
        return self._data.action

    @property
    def dimension(self) -> int:
        return self._data.dimension

    @property
    @_later
    def fixed_dimension(self) -> int:
        return self._data.fixed_dimension

    @property
    @_later
    def fixed(self) -> list[list[Any]]:
        """A basis of the states that every element fixes, in reduced echelon form."""
        return _matrix(self._data.fixed, self._data)

    @property
    @_later
    def conserved(self) -> list[list[Any]]:
        """The same for the linear quantities that no step changes (Lemma 3.3, also numbered 3.4)."""
        return _matrix(self._data.conserved, self._data)

    @property
    @_later
    def formulas(self) -> list[str]:
        """The conserved quantities as text."""
        return list(self._data.formulas)

    @property
    @_later
    def also_conserved(self) -> list[list[Any]]:
        """The further quantities that this schedule conserves, though the group does not."""
        return _matrix(self._data.also_conserved, self._data)

    @property
    @_later
    def projector(self) -> list[list[Any]]:
        """The average over the group (Proposition 3.1). `project` applies it without the matrix."""
        return _matrix(self._data.projector, self._data)

    @property
    @_later
    def orthogonal(self) -> bool:
        """Whether the projector is orthogonal (Lemma 3.2)."""
        return self._data.orthogonal

    @property
    @_later
    def inner_product(self) -> list[list[Any]] | None:
        """If it is not: a matrix Q such that every element keeps `x* Q y`. It is orthogonal for that."""
        rows = self._data.inner_product
        return None if rows is None else _matrix(rows, self._data)

    @property
    @_later
    def independent(self) -> bool:
        return self._data.independence.independent

    @property
    @_later
    def rank(self) -> int:
        """The dimension of the span of the elements' matrices."""
        return self._data.independence.rank

    @property
    @_later
    def relation(self) -> dict[Any, Any] | None:
        """Coefficients, by sympy permutation, with which the elements' matrices sum to 0."""
        relation, degree = self._data.relation, self.schedule.group.degree
        return relation and {g.to_sympy(degree): number_to_python(c) for g, c in relation.items()}

    @property
    @_later
    def assumption_necessary(self) -> bool:
        """Whether a schedule with no prefix must meet Assumption 5.1 to symmetrize this action."""
        return self._data.independence.necessary

    @cached_property
    @_later
    def components(self) -> list[Component]:
        """Every rational isotypic component of the group, with the trivial one first."""
        return [Component(*row, self._data, index) for index, row in enumerate(self._data.components)]

    def _start(self, state: Sequence[Any]) -> State:
        kind = self.schedule.action.kind
        with located("state"):
            if kind == "orbit" or (kind == "fourier" and len(state) == self.dimension):
                return self._data.coordinates(state)
            entries = read_state(state, self.schedule.action, self.schedule.group)
            return self._data.action.initial(list(map(plain, entries)))

    def _image(self, image_of: Callable[[State], State | None], state: Sequence[Any] | None) -> Any:
        """A linear map's value at a state, which may be symbolic; by default, at the schedule's own."""
        state = self.schedule.symbolic_state if state is None else state
        if has_symbols(state):
            return linearly(lambda part: image_of(self._start(part)), state)
        if (start := self._data.start if state is None else self._start(state)) is None:
            raise InputError("the schedule has no state; add one, as in state = [1, 2, 6]")
        image = image_of(start)
        return image and _vector(image)

    @_later
    def project(self, state: Sequence[Any] | None = None) -> list[Any]:
        """The average of a state over the group; by default, of the schedule's own state."""
        return list(self._image(self._data.invariants.project, state))

    @_later
    def state_at(self, time: int, state: Sequence[Any] | None = None) -> list[Any]:
        """x(time), exactly. For the orbit action it is the law of y(time), in the order of `orbit`."""
        schedule, count = self.schedule, whole_number(time, "time")
        if schedule.kind is Kind.INTERVAL and not any(schedule.varying.values()):
            return self._symbolic_state_at(count, self._image(list, state))
        return list(self._image(partial(state_at, schedule, self._data.action, time=count), state))

    def _symbolic_state_at(self, time: int, start: list[Any]) -> list[Any]:
        """`sum p_g(t) a(g, x)`, where the weights are functions of the parameters."""
        from sympy import Add

        q = weights(self.schedule, 0, time, effort=effort())
        self._data.afford(SYMPY_TERM_COST * len(q) * self.dimension, "the symbolic state")
        terms = ([weight * x for x in self.action.apply(g, start)] for g, weight in q.items())
        return [Add(*column).expand() for column in zip(*terms, strict=True)]

    @property
    @_later
    def limit(self) -> list[Any] | None:
        """Where the schedule takes its state; None if it has no state, or x(t) moves for ever."""
        if self.schedule.symbolic_state:
            return cast(list[Any] | None, self._image(self._data.limit_from, None))
        return self._data.limit and _vector(self._data.limit)

    @property
    @_later
    def transform(self) -> list[Any] | None:
        """For the Fourier action: the signal's transform, divided by its length as in section 6.4."""
        if self.schedule.symbolic_state:
            return cast(list[Any] | None, self._image(self._data.transform_of, None))
        return self._data.transform and _vector(self._data.transform)

    @property
    @_later
    def orbit(self) -> list[list[Any]] | None:
        """For the orbit action: the states, with y(0) first."""
        return self._data.orbit and list(map(_vector, self._data.orbit))

    @as_written()
    @_later
    def to_dict(self, *, summary: bool | None = None, steps: int | None = None) -> dict[str, Any]:
        """What `exactsym action --json` prints. A part that is past a limit is None, with a note."""
        summary = self._summary if summary is None else summary
        return action_json(self._data, summary, self._steps if steps is None else steps, sparse=False)

    @as_written()
    @_later
    def save(self, path: str | os.PathLike[str], *, steps: int | None = None) -> None:
        """Write `to_dict` as JSON, with each matrix that is too large for it as its non-zero entries."""
        steps = self._steps if steps is None else steps
        write_whole(path, json.dumps(action_json(self._data, False, steps, sparse=True)) + "\n")


@as_written()
def action(
    schedule: object,
    *,
    steps: int | None = None,
    summary: bool = False,
    output: FilePath | None = None,
    save: FilePath | None = None,
    certificate: FilePath | None = None,
    effort: int = 1,
    max_memory: int | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **reading: Unpack[Reading],
) -> ActionAnalysis:
    """Analyse the action of a `Schedule`, or of anything that `load` takes, with `load`'s options.

    `steps` and `summary` apply to `to_dict()`. `output`, also called `save`, is a file for the JSON.
    `certificate` is a file for a proof of the bases, the projector and the rank, which `verify` checks.

    >>> qubits = {"group": "S2", "action": "quantum", "step": [{"gossip": [[1, 2]]}]}
    >>> action(qubits).fixed_dimension
    10

    The steps may be left out, and a sympy group may stand alone.

    >>> from sympy.combinatorics import SymmetricGroup
    >>> action(SymmetricGroup(3)).rank, action({"group": "S3"}, action="regular").rank
    (5, 6)
    """
    allowed = Resources(effort, max_memory)
    require_safe_outputs([output, save, certificate], [schedule])
    loaded = read_action_source(schedule, reading)
    with place_of(schedule), using(jobs, scheduler), allowed.applied():
        if not loaded.system.is_plain:
            raise InputError(
                f"action is about plain averaging, and does not go with {loaded.system.name}; leave that out"
            )
        count = None if steps is None else whole_number(steps, "steps")
        result = ActionAnalysis(loaded, summary, count)
        if certificate is not None:
            write_whole(certificate, action_certificate(result._data) + "\n")
        for path in filter(None, (output, save)):
            result.save(path)
    return result
