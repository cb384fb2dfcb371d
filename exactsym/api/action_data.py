"""The parts of an action's analysis, in exactsym's own numbers."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from exactsym.analyses.states import further_conserved, limit_of, state_at
from exactsym.api.options import Reading
from exactsym.core.errors import InputError, LimitError
from exactsym.core.resources import Resources, effort, require_memory, resources
from exactsym.engines.actions.catalog import build_action
from exactsym.engines.actions.independence import Independence, Relation
from exactsym.engines.actions.isotypic import MAX_ORDER, Spectrum
from exactsym.engines.actions.lifted import FourierAction
from exactsym.engines.actions.linear import Invariants, LinearAction, Sparse, State
from exactsym.engines.actions.matrices import MatrixAction
from exactsym.engines.actions.monomial import OrbitInvariants
from exactsym.engines.actions.naming import component_names
from exactsym.engines.actions.orbits import OrbitAction
from exactsym.exact.cyclotomic import Number, plain
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.entries import read_number, sum_text
from exactsym.exact.field_matrices import field_degree
from exactsym.exact.names import by_name
from exactsym.formats.options import ReadOptions
from exactsym.formats.sources import read_source
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import factors_of

BYTES_PER_ENTRY = 200


def read_action_source(schedule: object, reading: Reading) -> Schedule:
    """As `load` does, but the steps may be left out, and a sympy group may stand alone."""
    source = {"group": schedule} if hasattr(schedule, "generators") else schedule
    given: dict[str, Any] = {**reading, "parameters": by_name(reading.get("parameters") or {})}
    return read_source(source, ReadOptions(**given, steps_optional=True))


class ComponentRow(NamedTuple):
    name: str
    degree: int
    conjugates: int
    dimension: int
    rate: Enclosure | None
    eigenvalues: list[Fraction] | None


class ActionData:
    """Each part raises `LimitError` if it costs too much."""

    def __init__(self, schedule: Schedule, action: LinearAction) -> None:
        self.schedule, self.action = schedule, action
        self.dimension, self.resources = action.dimension, resources()
        self.independence = Independence(action)

    def __reduce__(self) -> tuple[object, ...]:
        """Every part can be computed again."""
        return _rebuilt, (self.schedule, self.resources)

    def afford(self, entries: int, purpose: str) -> None:
        """An irrational entry has a coefficient for each power of its root of unity."""
        self.action.budget(purpose).spend(2 * entries * field_degree(self.action.field))
        require_memory(entries * BYTES_PER_ENTRY, purpose)

    @cached_property
    def invariants(self) -> Invariants:
        self.action.budget("visiting every coordinate").spend(self.dimension)
        require_memory(self.dimension * BYTES_PER_ENTRY, "visiting every coordinate")
        return self.action.invariants

    @cached_property
    def fixed_dimension(self) -> int:
        known = self.action.known_fixed_dimension()
        return self.invariants.fixed_dimension if known is None else known

    @cached_property
    def fixed(self) -> list[Sparse]:
        self.afford(self.invariants.sizes()[0], "the basis")
        return self.invariants.fixed()

    @cached_property
    def conserved(self) -> list[Sparse]:
        self.afford(self.invariants.sizes()[0], "the basis")
        return self.invariants.conserved()

    @cached_property
    def also_conserved(self) -> list[Sparse]:
        return further_conserved(self.schedule, self.action)

    @cached_property
    def formulas(self) -> list[str]:
        return self.written(self.conserved)

    def written(self, rows: list[Sparse]) -> list[str]:
        self.afford(sum(map(len, rows)) * 5, "writing the formulas")
        return [sum_text((entry, self.action.name(place)) for place, entry in row.items()) for row in rows]

    @cached_property
    def projector(self) -> list[Sparse]:
        self.afford(
            self.invariants.sizes()[1], "the projector's matrix, which `project` does without in Python,"
        )
        return self.invariants.projector_rows()

    @property
    def orthogonal(self) -> bool:
        # Every other action is unitary.
        action = self.action
        return (
            not isinstance(action, MatrixAction)
            or action.invariants.matrix == action.invariants.matrix.adjoint()
        )

    @cached_property
    def inner_product(self) -> list[Sparse] | None:
        if self.orthogonal or not isinstance(self.action, MatrixAction):
            return None
        return [{column: x for column, x in enumerate(row) if x} for row in self.action.mean_form().rows]

    @cached_property
    def relation(self) -> Relation | None:
        relation = self.independence.relation
        if relation is None:
            return None
        terms = ((g.inverse() if self.action.reversed else g, c) for g, c in relation.items())
        return dict(sorted(terms, key=lambda term: (len(term[0].moves), term[0].cycles())))

    @cached_property
    def components(self) -> list[ComponentRow]:
        schedule, most = self.schedule, MAX_ORDER * effort()
        if schedule.group.order > most:
            raise LimitError(f"the group has more than {most:,} elements (--effort raises the limit)")
        decomposition = self.independence.decomposition
        dimensions, isotypes = self.independence.dimensions, decomposition.isotypes
        spectra: list[Spectrum | None] = [None] * len(isotypes)
        if schedule.kind is Kind.PERIODIC:
            with suppress(LimitError):
                spectra = decomposition.spectra(factors_of(schedule.steps))
        rows = zip(component_names(schedule.group, isotypes), isotypes, dimensions, spectra, strict=True)
        return [
            ComponentRow(
                name,
                isotype.degree,
                isotype.conjugates,
                dimension,
                None if spectrum is None else spectrum.radius.root(len(schedule.steps)),
                None if spectrum is None else spectrum.eigenvalues,
            )
            for name, isotype, dimension, spectrum in rows
        ]

    def component_projector(self, index: int) -> list[Sparse]:
        return self.independence.decomposition.projector(index, self.action)

    def coordinates(self, state: Sequence[Any]) -> State:
        if len(state) != self.dimension:
            raise InputError(
                f"its length is {len(state):,}; give one number for each of {self.dimension:,} coordinates"
            )
        return list(map(read_number, state))

    @cached_property
    def start(self) -> State | None:
        state = self.schedule.state
        return None if state is None else self.action.initial(list(map(plain, state)))

    @cached_property
    def average(self) -> State | None:
        if self.start is None:
            return None
        self.afford(self.dimension * (1 if self.action.is_rational else 10), "the state")
        return self.invariants.project(self.start)

    @cached_property
    def limit(self) -> State | None:
        return None if self.start is None else self.limit_from(self.start)

    def limit_from(self, start: State) -> State | None:
        self.afford(self.dimension * (1 if self.action.is_rational else 10), "the state")
        return limit_of(self.schedule, self.action, start)

    def state_at(self, time: int) -> State:
        if self.schedule.symbolic_state:
            raise InputError("JSON holds no symbolic state; use state_at, or give a state of numbers")
        if self.start is None:
            raise InputError("--steps needs an initial state; add one at the top, as in state = [1, 2, 6]")
        return state_at(self.schedule, self.action, self.start, time)

    @cached_property
    def transform(self) -> State | None:
        return None if self.start is None else self.transform_of(self.start)

    def transform_of(self, start: State) -> State | None:
        """Each column is one orbit, and the first row of the average has its mean."""
        if not isinstance(self.action, FourierAction):
            return None
        invariants = self.invariants
        assert isinstance(invariants, OrbitInvariants)
        return invariants.means(start)

    @property
    def orbit(self) -> list[list[Number]] | None:
        return list(map(list, self.action.states)) if isinstance(self.action, OrbitAction) else None


def _rebuilt(schedule: Schedule, allowed: Resources) -> ActionData:
    with allowed.applied():
        return ActionData(schedule, build_action(schedule))
