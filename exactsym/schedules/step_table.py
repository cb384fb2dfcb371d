"""From a step's table, as in a schedule file, to the `Step`."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted, table_with
from exactsym.core.limits import MAX_STEPS, within
from exactsym.exact.entries import as_lists
from exactsym.exact.formulas import Formula
from exactsym.exact.rationals import readable
from exactsym.groups.group import Group, element_place
from exactsym.groups.perm import Perm
from exactsym.schedules.matrix_step import read_matrix_step
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.steps import Factor, Step, require_unit_sum
from exactsym.schedules.sympy_steps import as_table, elements_of_group

KINDS = ("weights", "uniform", "gossip", "matrix", "random", "unknown")
_TOP_LEVEL = ("group", "base", "action", "claim", "state", "title", "order", "window", "time", "gain")


class StepReader:
    """Reads steps over one group and one set of parameters. `notes` gathers what it changed."""

    def __init__(self, group: Group, parameters: Parameters, continuous: bool) -> None:
        self.group = group
        self.parameters = parameters
        self.continuous = continuous
        self.notes: list[str] = []

    def steps(self, values: Any, label: str) -> tuple[Step, ...]:
        with located(label):
            if isinstance(values, Mapping):
                if not all(isinstance(key, str) for key in values):
                    raise InputError("expected a list of steps, and this is one step; put it in a list")
                raise InputError(f"expected a list of steps; in TOML write [[{label}]], with two brackets")
            values = listed(values, "[{ gossip = [[1, 2]] }]")
            within(len(values), MAX_STEPS, "steps")
        steps = []
        for number, value in enumerate(values, 1):
            with located(f"{label} {number}"):
                steps.append(self.step(value))
        return tuple(steps)

    def step(self, value: Any) -> Step:
        value = as_table(value)
        if callable(value):  # A step that is built afresh for each value of the parameters.
            value = value(self.group, self.parameters, self.notes)
        if isinstance(value, Step):
            return self._inside_group(value)
        step = self._step(value, "duration")
        if "duration" not in value:
            return step
        if not self.continuous:
            raise InputError('duration has no meaning in discrete time; add time = "continuous" at the top')
        with located("duration"):
            duration = self.parameters.number(value["duration"])
            if duration <= 0:
                raise InputError(f"{readable(duration)} is not positive; give a time above 0")
        return replace(step, duration=duration)

    def _inside_group(self, step: Step) -> Step:
        degree = self.group.degree
        for _, outcome in step.outcomes:
            for factor in outcome.factors:
                for element in factor.support:
                    if max(element.moves, default=0) >= degree or element not in self.group:
                        raise InputError(
                            f"it leaves the group {self.group.name}; use the group it was made for"
                        )
        return step

    def _step(self, table: Any, extra_key: str) -> Step:
        if isinstance(table, Mapping):
            if table and all(
                not isinstance(key, str) or key == "e" or key[:1] in ("(", "[") for key in table
            ):
                table = {"weights": table}
            for key in table.keys() & _TOP_LEVEL:
                raise InputError(f'"{key}" belongs to the whole schedule; move it above the first [[step]]')
        table = table_with(table, (*KINDS, "alpha", extra_key))
        kinds = [kind for kind in KINDS if kind in table]
        if len(kinds) != 1:
            found = f"has both {kinds[0]} and {kinds[1]}" if kinds else "is empty"
            raise InputError(f"it {found}; give exactly one of {', '.join(KINDS)}")
        kind = kinds[0]
        if "alpha" in table and kind != "gossip":
            raise InputError("alpha goes only beside gossip; move it there, or under [parameters]")
        if kind == "gossip":
            return self._gossip(table["gossip"], table.get("alpha", Fraction(1, 2)))
        if kind in ("random", "unknown") and extra_key == "probability":
            raise InputError(f"a choice cannot itself be {kind}; list its outcomes as choices")
        with located(kind):
            if kind == "matrix":
                return read_matrix_step(self._matrix(table[kind]), self.group, self.parameters, self.notes)
            read = {"weights": self._weights, "uniform": self._uniform, "random": self._random}
            return read.get(kind, self._unknown)(table[kind])

    def _matrix(self, value: Any) -> Any:
        if not getattr(value, "is_Matrix", False):
            return value
        rows = as_lists(value)
        for row in rows:
            for entry in row:
                self.parameters.declared(entry)
        return rows

    def _weight(self, value: Any) -> Formula:
        weight = self.parameters.formula(value)
        if isinstance(weight, Fraction) and weight < 0:
            raise InputError(f"the weight {readable(weight)} is negative; weights lie between 0 and 1")
        return weight

    def _weights(self, table: Any) -> Step:
        if not isinstance(table, Mapping):
            raise InputError(f'expected a table such as {{ e = 0.5, "(1 2)" = 0.5 }}, found {quoted(table)}')
        terms = []
        for name, value in table.items():
            element = self.group.element(name)
            with located(partial(element_place, name)):
                terms.append((element, self._weight(value)))
        return self._single_factor(terms)

    def _uniform(self, names: Any) -> Step:
        elements = [self.group.element(name) for name in listed(elements_of_group(names), '["e", "(1 2)"]')]
        if not elements:
            raise InputError('the list is empty; name at least one element, such as "e"')
        return self._single_factor([(element, Fraction(1, len(elements))) for element in elements])

    def _single_factor(self, terms: list[tuple[Perm, Formula]]) -> Step:
        if len({element for element, _ in terms}) < len(terms):
            self.notes.append("A step names one element more than once; its weights were added up.")
        return Step((Factor.of(terms),))

    def _gossip(self, pairs: Any, value: Any) -> Step:
        with located("alpha"):
            alpha = self._weight(value)
            if isinstance(alpha, Fraction) and alpha > 1:
                raise InputError(
                    f"{readable(alpha)} leaves a negative weight on e; alpha lies between 0 and 1"
                )
        with located("gossip"):
            pairs = listed(pairs, "[[1, 2], [3, 4]]")
            if not pairs:
                raise InputError('no pairs are listed; for an idle step write uniform = ["e"]')
            within(len(pairs), MAX_STEPS, "pairs")
            return Step(tuple(Factor.exchange(*self._pair(pair), alpha) for pair in pairs))

    def _pair(self, pair: Any) -> tuple[int, int]:
        points = [self.group.points.find(label) for label in listed(pair, "[1, 2] inside [[1, 2], [3, 4]]")]
        if len(points) != 2 or points[0] == points[1]:
            raise InputError(f"{quoted(pair)} is not a pair; name two different points")
        swap = Perm.swap(*points)
        if swap not in self.group:
            name = self.group.points.spell(swap)
            raise InputError(f"the swap {name} is not in the group {self.group.name}; use a larger group")
        return points[0], points[1]

    def _random(self, tables: Any) -> Step:
        tables = listed(tables, "[{ gossip = [[1, 2]] }, { gossip = [[2, 3]] }]")
        within(len(tables), MAX_STEPS, "choices")
        steps, chances = [], []
        for number, table in enumerate(tables, 1):
            with located(f"choice {number}"):
                steps.append(self._step(table := as_table(table), "probability"))
                if "probability" in table:
                    chances.append(self.parameters.number(table["probability"]))
                    if chances[-1] < 0:
                        raise InputError("the probability is negative; it lies between 0 and 1")
        if not steps:
            raise InputError("there are no choices; list at least one")
        if chances and len(chances) != len(steps):
            raise InputError("give a probability for every choice, or for none to make them equal")
        chances = chances or [Fraction(1, len(steps))] * len(steps)
        require_unit_sum(chances, "probabilities")
        return Step(choices=tuple(choice for choice in zip(chances, steps, strict=True) if choice[0]))

    def _unknown(self, value: Any) -> Step:
        if value is not True:
            raise InputError("write unknown = true for a step of which nothing is known")
        return Step(unknown=True)
