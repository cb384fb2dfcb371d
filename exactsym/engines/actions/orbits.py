"""The law of a random state on the orbit of its initial value (section 6.5)."""

from collections.abc import Iterable
from functools import cached_property

from exactsym.engines.actions.linear import ONE, LinearAction, State, dense
from exactsym.engines.actions.monomial import MonomialAction, Mover
from exactsym.engines.actions.paulis import PauliAction
from exactsym.exact.cyclotomic import Number
from exactsym.exact.entries import number_text, sum_text
from exactsym.groups.gates import term_text
from exactsym.groups.perm import Perm


class OrbitAction(MonomialAction):
    """A coordinate is the chance of one state in the orbit; the first is y(0), with any stabiliser."""

    def __init__(self, inner: LinearAction, start: State) -> None:
        self.group = inner.group
        self._inner, self._start = inner, tuple(start)
        self._tables: dict[Perm, list[int]] = {}

    @cached_property
    def _numbers(self) -> dict[tuple[Number, ...], int]:
        budget, inner = self.budget("listing the orbit of the state"), self._inner
        numbers, queue = {self._start: 0}, [self._start]
        inverses = [generator.inverse() for generator in self.group.generators]
        cost = sum(inner.cost(element) + inner.dimension + 5 for element in inverses)
        for state in queue:
            budget.spend(cost)
            for element in inverses:
                image = tuple(inner.act(element, list(state)))
                if numbers.setdefault(image, len(queue)) == len(queue):
                    queue.append(image)
        return numbers

    @cached_property
    def states(self) -> list[tuple[Number, ...]]:
        return list(self._numbers)

    @property
    def dimension(self) -> int:  # type: ignore[override]
        return len(self._numbers)

    def mover(self, element: Perm) -> Mover:
        if element not in self._tables:
            undo = element.inverse()
            self._tables[element] = [
                self._numbers[tuple(self._inner.act(undo, list(y)))] for y in self.states
            ]
        sources = self._tables[element]
        return lambda place: (sources[place], 0)

    @property
    def character_cost(self) -> int:
        return self.dimension * (2 * self._inner.dimension + 5)

    def principal(self) -> Iterable[int]:
        return [0]

    def name(self, coordinate: int) -> str:
        state, inner = self.states[coordinate], self._inner
        if isinstance(inner, PauliAction):
            text = sum_text((x, term_text(string, inner.group.qubits)) for string, x in enumerate(state) if x)
        else:
            text = ", ".join(map(number_text, state))
        return f"P[{text}]" if len(text) <= 40 else f"P[y{coordinate + 1}]"

    def initial(self, state: State) -> State:
        return dense({0: ONE}, self.dimension)

    def known_fixed_dimension(self) -> int:
        return 1

    def known_rank(self) -> int | None:
        return self.group.order if self.dimension == self.group.order else None
