"""The schedule in a certificate, read strictly."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .audit import VERDICT_WORK, Allowance, Audit
from .groups import Group
from .linear import Update, product, update_of
from .permutations import Perm, key
from .reading import array, integer, rational, record, require

# A weight is a Fraction, or a formula over the interval parameters or the time (a JSON list).
Factor = list[tuple[Perm, Any]]
Matrix = list[dict[int, Fraction]]

KEYS = "title group points claim action state intervals order window time gain prefix steps read_with"
SYSTEM_KEYS = ("push_sum", "initial", "target", "loss", "matchings")
_CHANGING: dict[object, str] = {"formulas": "time-varying", "function": "open-ended"}


@dataclass
class Step:
    factors: list[Factor]
    matrix: Matrix | None
    choices: list[tuple[Fraction, "Step"]]
    unknown: bool
    duration: Fraction

    @property
    def outcomes(self) -> list[tuple[Fraction, "Step"]]:
        return self.choices or [(Fraction(1), self)]

    @cached_property
    def updates(self) -> list[Update]:
        return [dict(enumerate(self.matrix))] if self.matrix else list(map(update_of, self.factors))


class Schedule:
    """`action`, `state` and `system` stay JSON data, for the checks that read them."""

    def __init__(self, audit: Audit) -> None:
        form = record(
            audit.take("schedule"), KEYS.split(), ["network", "design", "changes", "horizon", *SYSTEM_KEYS]
        )
        self._changes = form.get("changes")
        self._is_network = "network" in form
        self.system = {name: form[name] for name in SYSTEM_KEYS if name in form}
        require(not (self.system and self._is_network), "a network's compact form is for plain averaging")
        self._work = audit.work
        self.group = Group(form["group"], form["points"], audit.take("proof.group"), audit.work)
        self.claim, self.action, self.state = form["claim"], form["action"], form["state"]
        self.order, self.time, self.gain = form["order"], form["time"], rational(form["gain"])
        require(
            self.claim in ("assumption", "symmetrizes", "uniform", "window", "design"), "an unknown claim"
        )
        self.design = form.get("design")
        require(("design" in form) == (self.claim == "design"), "the claim design goes with its order")
        require(self.order in ("cyclic", "fair"), "an unknown order")
        require(self.time in ("discrete", "continuous"), "an unknown kind of time")
        require(self.gain > 0 and (self.gain == 1 or self.time == "continuous"), "the gain is out of range")
        require(form["title"] is None or isinstance(form["title"], str), "the title is not text")
        require(all(isinstance(flag, str) for flag in form["read_with"].values()), "a flag is not text")
        self.intervals = {
            name: tuple(map(rational, array(ends, 2))) for name, ends in form["intervals"].items()
        }
        require(all(low < high for low, high in self.intervals.values()), "an interval is empty")
        self.prefix, self.steps = ([self._step(step) for step in array(form[k])] for k in ("prefix", "steps"))
        require(self.steps or self._is_network, "there are no steps")
        self.window = integer(form["window"], len(self.steps)) if self.order == "fair" else None
        require(self.order == "fair" or form["window"] is None, "only a fair order has a window")
        self.horizon: tuple[int, int] | None = None
        require(("horizon" in form) == (self.claim == "window"), "the claim window goes with a horizon")
        if "horizon" in form:
            require(self._changes == "function", "a horizon goes with listed steps")
            horizon = record(form["horizon"], ("starts", "window"))
            self.horizon = integer(horizon["starts"], 1), integer(horizon["window"], 1)
        if "changes" in form:
            require(self.kind in _CHANGING.values(), "steps that change must be convex, and in a fixed order")

    @property
    def kind(self) -> str:
        # A function's later steps are marked as unknown, but no adversary chooses them.
        steps = self.prefix + ([] if self._changes == "function" else self.steps)
        tests = {
            "network": self._is_network,
            "matrix": self.system
            or any(each.matrix and not each.factors for step in steps for _, each in step.outcomes),
            "continuous": self.time == "continuous",
            "fair": self.order == "fair" or any(step.unknown for step in steps),
            "random": any(step.choices for step in steps),
            "interval": self.intervals,
        }
        return next(
            (kind for kind, applies in tests.items() if applies), _CHANGING.get(self._changes, "periodic")
        )

    def step_at(self, time: int) -> Step:
        late = time - len(self.prefix)
        return self.prefix[time] if late < 0 else self.steps[late % len(self.steps)]

    def _step(self, form: Any, outermost: bool = True) -> Step:
        outer = ("random", "unknown", "duration") if outermost else ()
        form = record(form, (), ("factors", "matrix", *outer))
        step = Step(
            [self._factor(terms) for terms in array(form.get("factors", []))],
            self._matrix(form["matrix"]) if "matrix" in form else None,
            [(rational(p), self._step(each, False)) for p, each in map(array, array(form.get("random", [])))],
            form.get("unknown") is True,
            rational(form.get("duration", "1")),
        )
        kinds = bool(step.factors or step.matrix) + bool(step.choices) + step.unknown
        require(kinds == 1 and all(form.values()), "a step is empty, or of two kinds")
        require(
            step.duration > 0 and (step.duration == 1 or self.time == "continuous"), "a duration is wrong"
        )
        _require_convex([chance for chance, _ in step.outcomes])
        if step.matrix and step.factors:
            lifted = matrix_of(step.factors, self.group.degree, self._work)
            require(lifted == step.matrix, "a lift does not give its matrix")
        return step

    def _factor(self, terms: Any) -> Factor:
        factor = [
            (
                self.group.element(cycles),
                weight
                if (self.intervals or self._changes == "formulas") and type(weight) is list
                else rational(weight),
            )
            for cycles, weight in map(array, array(terms))
        ]
        require(len({key(element) for element, _ in factor}) == len(factor), "a factor repeats an element")
        if all(isinstance(weight, Fraction) for _, weight in factor):
            _require_convex([weight for _, weight in factor])
        return factor

    def _matrix(self, rows: Any) -> Matrix:
        size, matrix = self.group.degree, []
        for row in map(array, array(rows, size)):
            matrix.append({integer(column, 0, size): rational(entry) for column, entry in map(array, row)})
            require(len(matrix[-1]) == len(row) and all(matrix[-1].values()), "a matrix row is malformed")
        return matrix


def _require_convex(weights: list[Any]) -> None:
    require(sum(weights) == 1 and min(weights) > 0, "weights must be positive and sum to 1")


def factors_of(steps: list[Step]) -> list[Factor]:
    return [factor for step in steps for factor in step.factors]


def updates_of(steps: list[Step]) -> list[Update]:
    """What deterministic steps do to the points' values, in time order."""
    return [update for step in steps for update in step.updates]


def matrix_of(factors: list[Factor], degree: int, work: Allowance | None = None) -> Matrix:
    """The matrix of the factors, in time order, where an element `g` acts by `x_i <- x_g(i)`."""
    return product(list(map(update_of, factors)), degree, work or Allowance(VERDICT_WORK))
