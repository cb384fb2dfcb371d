"""`weights`: q(t,T), exactly."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Unpack

from exactsym.api.load import load
from exactsym.api.options import Numeric, Reading
from exactsym.api.symbolic import load_symbolic, parameter_names
from exactsym.core.advice import as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, located, whole_number
from exactsym.core.limits import MAX_STEPS, within
from exactsym.core.resources import Resources
from exactsym.engines.convolution.pairwise import convolved
from exactsym.engines.convolution.symbolic import symbolic_product
from exactsym.exact.enclosures import PLACES, ZERO, Enclosure
from exactsym.exact.formulas import read_rational
from exactsym.exact.names import Expression, by_name, symbol_of
from exactsym.exact.polynomials import Ratio
from exactsym.exact.rationals import counted, exact_text, readable
from exactsym.formats.sources import place_of
from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm
from exactsym.jobs import using
from exactsym.results.words import enclosed
from exactsym.schedules.horizons import stretch
from exactsym.schedules.schedule import Schedule, is_random

MOST_PLACES = 30


class Weights(Mapping[Any, Any], Displayed):
    """The non-zero weights, by sympy permutation. An element may also be looked up by its text.

    A weight is a `Fraction`; a sympy expression if there are symbolic `parameters`; an `Enclosure` in
    continuous time. Any other element of the group gives 0, though `in`, `get` and `len` leave it out.

    `later * earlier` is the convolution: `(p * q)[g * h]` sums `p[g] * q[h]`, as sympy multiplies.

    `support` counts the entries. `min` and `max` are over the whole group, and None if symbolic.
    `mean` says that the steps are random, and that these are the means of the weights.
    """

    def __init__(
        self,
        group: Group,
        support: int,
        extremes: tuple[Any, Any],
        entries: Callable[[], Iterable[tuple[Perm, Any]]],
        parameters: Iterable[str] = (),
        mean: bool = False,
        lookup: Callable[[Perm], Fraction] | None = None,
    ) -> None:
        self._group, self._list, self._lookup = group, entries, lookup
        self.support, (self.min, self.max) = support, extremes
        self.parameters, self.mean = tuple(parameters), mean
        self._summary = False

    @cached_property
    def _entries(self) -> dict[Perm, Any]:
        return dict(sorted(self._list(), key=lambda entry: (len(entry[0].moves), entry[0].cycles())))

    def _public(self, weight: Any) -> Any:
        return weight.to_sympy(self.parameters) if isinstance(weight, Ratio) else weight

    def _json(self, weight: Any) -> Any:
        if isinstance(weight, Enclosure):
            zeros = next((k for k in range(MOST_PLACES) if weight.hi * 10 ** (k + 1) >= 1), MOST_PLACES)
            return weight.to_json(min(MOST_PLACES, PLACES + zeros))
        if isinstance(weight, Ratio):
            return weight.text(self.parameters)
        return None if weight is None else exact_text(weight)

    def __getitem__(self, element: Any) -> Any:
        try:
            member = self._group.element(element)
        except InputError:
            raise KeyError(element) from None
        if self._lookup:
            return self._lookup(member)
        if self.parameters:
            return self._public(self._entries.get(member) or Ratio.of_formula(Fraction(0), self.parameters))
        return self._entries.get(member, ZERO if isinstance(self.max, Enclosure) else Fraction(0))

    def __contains__(self, element: object) -> bool:
        try:
            member = self._group.parse(element)
        except InputError:
            return False
        return bool(self._lookup(member)) if self._lookup else member in self._entries

    def get(self, element: Any, default: Any = None) -> Any:
        return self[element] if element in self else default  # noqa: SIM401 (this is `get`)

    def __mul__(self, earlier: "Weights") -> "Weights":
        if not isinstance(earlier, Weights):
            return NotImplemented
        group, other = self._group, earlier._group
        if (
            group.degree != other.degree
            or group.order != other.order
            or any(g not in group for g in other.generators)
        ):
            raise InputError(f"these weights are on different groups, {group.name} and {other.name}; use one")
        names = sorted(by_name(dict.fromkeys(self.parameters), dict.fromkeys(earlier.parameters)))
        entries = convolved(self._entries, self.parameters, earlier._entries, earlier.parameters, names)
        return _listed(group, entries, names, self.mean or earlier.mean)

    def __pow__(self, count: int) -> "Weights":
        result = _listed(self._group, {IDENTITY: Fraction(1)}, (), self.mean)
        for digit in f"{whole_number(count, 'the power'):b}":
            result = result * result * self if digit == "1" else result * result
        return result

    def subs(self, *values: Any) -> dict[Expression, Expression]:
        """sympy's `subs` on each weight, by element."""
        from sympy import Rational

        if isinstance(self.max, Enclosure):
            raise InputError("in continuous time the weights are enclosures, with nothing to substitute")
        return {g: (x if self.parameters else Rational(x)).subs(*values) for g, x in self.items()}

    @property
    def group(self) -> Expression:
        """As a sympy `PermutationGroup`."""
        return self._group.to_sympy()

    @property
    def free_symbols(self) -> set[Expression]:
        return set(map(symbol_of, self.parameters))

    def __iter__(self) -> Iterator[Any]:
        return (element.to_sympy(self._group.degree) for element in self._entries)

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        if self.support > sys.maxsize:
            raise OverflowError(f"len() cannot count {readable(self.support)} elements; read .support")
        return self.support

    def __repr__(self) -> str:
        what = f"{'Mean weights' if self.mean else 'Weights'} on {counted(self.support, 'element')}"
        if self.parameters:
            return f"<{what} of {self._group.name}, in {', '.join(self.parameters)}>"
        least, greatest = (
            enclosed(self._json(x)) if isinstance(x, Enclosure) else readable(x) for x in (self.min, self.max)
        )
        return f"<{what} of {self._group.name}: min {least}, max {greatest}>"

    def by_name(self) -> dict[str, Any]:
        """The non-zero weights, by each element's text."""
        return {self._group.spell(element): self._public(weight) for element, weight in self._entries.items()}

    def to_dict(self, *, summary: bool | None = None) -> dict[str, Any]:
        """What `exactsym weights --json` prints."""
        data = {"support": self.support, "min": self._json(self.min), "max": self._json(self.max)}
        if self.parameters:
            data["parameters"] = list(self.parameters)
        if self.mean:
            data["mean"] = True
        if not (self._summary if summary is None else summary):
            data["weights"] = {self._group.spell(g): self._json(x) for g, x in self._entries.items()}
        return data


def _listed(
    group: Group, entries: Mapping[Perm, Any], names: Iterable[str] = (), mean: bool = False
) -> Weights:
    """From all the non-zero weights."""
    values, covers = list(entries.values()), len(entries) == group.order
    extremes: tuple[object, object] = None, None
    if isinstance(values[0], Enclosure):
        lows, highs = zip(*values, strict=True)
        extremes = Enclosure(min(lows), min(highs)) if covers else ZERO, Enclosure(max(lows), max(highs))
    elif not names:
        extremes = min(values) if covers else Fraction(0), max(values)
    return Weights(group, len(entries), extremes, entries.items, names, mean)


@as_written()
def weights(
    schedule: object,
    start: Numeric = 0,
    steps: int | None = None,
    *,
    time: Numeric | None = None,
    symbolic: object = (),
    summary: bool = False,
    max_memory: int | str | None = None,
    effort: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    **reading: Unpack[Reading],
) -> Weights:
    """q(start, steps): the product of so many steps from that time. By default, the prefix and one period.

    `symbolic` names parameters to leave as symbols. In continuous time, give `time` in place of `steps`.
    `summary` leaves the entries out of `to_dict()`.

    >>> path = {"group": "S3", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}
    >>> q = weights(path, 0, 2)
    >>> q.support, q["(1 2 3)"]
    (4, Fraction(1, 4))
    >>> weights(path, symbolic="alpha")["(1 2)"]
    -alpha**2 + alpha
    >>> weights({**path, "time": "continuous"}, time=1)["e"].to_json(6)
    ['0.683939', '0.68394']
    """
    names = parameter_names(symbolic)
    allowed = Resources(effort, max_memory)
    loaded = load_symbolic(schedule, names, reading) if names else load(schedule, **reading)
    with place_of(schedule), using(jobs, scheduler), allowed.applied():
        require_weights(loaded)
        if loaded.time == "continuous":
            result = _continuous(loaded, start, steps, time)
        elif time is not None:
            raise InputError('--time is for a schedule with time = "continuous"; here use --steps')
        elif steps is None and loaded.function is not None:
            raise InputError("a function of t has no period; say how many steps to take, as in --steps 3")
        else:
            count = len(loaded.prefix + loaded.steps) if steps is None else whole_number(steps, "steps")
            result = _discrete(loaded, whole_number(start, "start"), count)
    result._summary = summary
    return result


def require_weights(schedule: Schedule) -> None:
    """Refuse a schedule that has no one q(t,T)."""
    if problem := schedule.kind.traits.no_weights:
        raise InputError(problem)
    if schedule.order == "fair":
        raise InputError(
            "in a fair order the weights depend on the order; for the order as listed, "
            'leave out order = "fair" and window (for a graph, use --protocol cyclic)'
        )
    if schedule.function is None and any(step.unknown for step in schedule.prefix + schedule.steps):
        raise InputError("an unknown step has no weights; write the step that you mean in its place")
    for name in (name for name, ends in schedule.varying.items() if ends is not None):
        raise InputError(
            f"{name} may change at every step, so the weights are not fixed; "
            f"give one value, as in --set {name}=1/2, or keep it as one symbol with --symbolic {name}"
        )


def _discrete(schedule: Schedule, start: int, count: int) -> Weights:
    if not schedule.kind.traits.repeats:
        schedule, start = stretch(schedule, start, count), 0
    mean = is_random(schedule)
    if names := sorted(schedule.varying):
        within(count, MAX_STEPS, "steps")
        window = [schedule.step_at(time) for time in range(start, start + count)]
        return _listed(schedule.group, symbolic_product(window, names), names, mean)
    from exactsym.engines.convolution.means import mean_schedule
    from exactsym.engines.convolution.product import product

    plain = mean_schedule(schedule) if mean else schedule
    found = product(plain, start, count)
    extremes = found.min, found.max
    return Weights(schedule.group, found.support, extremes, found.entries, mean=mean, lookup=found.lookup)


def _continuous(schedule: Schedule, start: Any, steps: int | None, time: Any) -> Weights:
    from exactsym.engines.convolution.flow import flow_weights

    every = schedule.prefix + schedule.steps
    if steps is not None:
        raise InputError("in continuous time there are no steps to count; use --time, as in --time 3/2")
    if is_random(schedule):
        raise InputError("in continuous time, weights needs steps that are not random; list one run's steps")
    for name in schedule.varying:
        raise InputError(
            f"in continuous time the weights are not polynomials; fix {name}, as in --set {name}=1/2"
        )
    begin = _time(start, "start")
    end = begin + (sum(step.duration for step in every) if time is None else _time(time, "time"))
    return _listed(schedule.group, flow_weights(schedule, begin, end))


def _time(value: Any, what: str) -> Fraction:
    with located(what):
        time = read_rational(value)
        if time < 0:
            raise InputError(f"{readable(time)} is negative; give a time of 0 or more")
    return time
