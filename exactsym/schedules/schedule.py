"""The `Schedule`: a group, and the steps that repeat for ever."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sized
from fractions import Fraction
from time import process_time
from types import MappingProxyType
from typing import Any

from exactsym.core.advice import Notes, as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, located, one_of, quoted, suggestion, whole_number
from exactsym.core.limits import MAX_STEPS
from exactsym.core.notes import Note
from exactsym.exact.cyclotomic import Cyclotomic
from exactsym.exact.names import Expression, by_name, symbol_of
from exactsym.exact.rationals import counted, exact_text, from_exact_text
from exactsym.exact.symbolic_states import has_symbols
from exactsym.groups.catalog import group_from_json, read_group
from exactsym.groups.group import Group
from exactsym.schedules.action_spec import (
    ActionSpec,
    action_from_json,
    entry_from_json,
    read_action,
    read_state,
    read_symbolic_state,
)
from exactsym.schedules.changing import (
    PLAIN_ONLY,
    Horizon,
    StepFunction,
    Unrecorded,
    at_time,
    made_convex,
    mentions_time,
)
from exactsym.schedules.kind import Kind
from exactsym.schedules.parameters import TIME, Interval, Parameter, Parameters
from exactsym.schedules.rounded_steps import Rounding, as_pending, make_exact, with_outcomes
from exactsym.schedules.step_table import StepReader
from exactsym.schedules.steps import Step, elements_of
from exactsym.schedules.system import KEYS, System, keywords_of, read_system, require_plain_settings
from exactsym.schedules.unitary import claim_changes, read_design

CLAIMS = ("assumption", "symmetrizes", "uniform", "window", "design")
# Nothing tells an endless generator from a long one. One that is past both of these is taken to be endless.
GENERATOR_STEPS, GENERATOR_SECONDS = 10_000, 0.5
_SYMBOLIC_STATE = Note(
    "The state is symbolic, so certificates and JSON hold none. Every claim is about all initial states."
)


class Schedule(Displayed):
    """An immutable schedule. The arguments are the keys of a schedule file; `steps` is its `[[step]]`.

    `group` may also be a sympy group, an element a sympy permutation, and a number of any exact type.
    A weight may use `exactsym.t`, the step's number from 0, and `steps` may be a function of that number.
    `notes` say how the input was read, and `read_with` holds the flags that it was read with.

    >>> path = Schedule("S3", [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]], "alpha": "1/3"}])
    >>> path.group.order, len(path.steps), path.claim
    (6, 2, 'assumption')
    """

    group: Group
    steps: tuple[Step, ...]
    prefix: tuple[Step, ...]
    title: str | None
    claim: str
    design: int | None
    action: ActionSpec
    state: tuple[Cyclotomic, ...] | None
    symbolic_state: tuple[Expression, ...] | None
    order: str
    window: int | None
    time: str
    gain: Fraction
    system: System
    # If the steps come from one, `steps` holds a single unknown step, and `step_at` asks the function.
    function: StepFunction | None
    _has_formulas: bool
    notes = Notes[tuple[str, ...]]()
    _parameters: dict[str, Parameter]
    _used: frozenset[str]
    _arguments: dict[str, Any]

    @as_written()
    def __init__(
        self,
        group: Any,
        steps: Iterable[Any] | Callable[[int], object],
        *,
        prefix: Iterable[Any] = (),
        parameters: Mapping[str, Any] | None = None,
        base: int | None = None,
        action: Any = None,
        claim: str | None = None,
        design: int | None = None,
        state: Any = None,
        title: str | None = None,
        order: str = "cyclic",
        window: int | None = None,
        time: str = "discrete",
        gain: Any = None,
        push_sum: bool | None = None,
        registers: int | None = None,
        initial: object = None,
        target: object = None,
        loss: object = None,
        matchings: object = None,
        activation: object = None,
        notes: Iterable[str] = (),
        read_with: Mapping[str, str] | None = None,
    ) -> None:
        if base is not None and whole_number(base, "base") > 1:
            raise InputError("base is the first point's number; write 0 or 1")
        if title is not None and not isinstance(title, str):
            raise InputError(f"title: expected text in quotes, found {quoted(title)}")
        with located("group"):
            group = read_group(group, base)
        values = Parameters({} if parameters is None else parameters)
        reader = StepReader(group, values, one_of(time, ("discrete", "continuous"), "time") == "continuous")
        notes = list(notes)
        source = steps if callable(steps) else None
        if callable(steps):
            steps = [Step(unknown=True)]
        if _is_lazy(steps):
            steps = _drained(steps, "steps")
            notes.append(
                f"The steps came from a generator, which ended after {counted(len(steps), 'step')}. "
                "They are taken as one period, and repeat for ever."
            )
        prefix = _drained(prefix, "prefix") if _is_lazy(prefix) else prefix
        period, start = reader.steps(steps, "step"), reader.steps(prefix, "prefix")
        steps, prefix = _retained(steps, values), _retained(prefix, values)
        if not period:
            raise InputError("the schedule has no steps; add a [[step]], such as gossip = [[1, 2]]")
        fair_window = _fair_window(order, window, len(period))
        deployed = dict(
            zip(KEYS, (push_sum, registers, initial, target, loss, matchings, activation), strict=True)
        )
        deployed, described = copy.deepcopy(deployed), list[str]()
        system = read_system(deployed, group.points, values, described)
        start, period = make_exact(start, period, group, fair_window, reader.continuous, system, reader.notes)
        with located("action"):
            spec = read_action(action, group)
            inner = spec.of or spec
            if inner.inverted:
                is_copy = isinstance(action, ActionSpec)
                period, start = _inverted(period, steps, is_copy), _inverted(start, prefix, is_copy)
            any_element = any(step.unknown for step in start + period)
            trust = inner.own.confirm(elements_of(start + period), any_element) if inner.own else None
        with located("state"):
            symbols = read_symbolic_state(state, spec, group) if has_symbols(state) else None
            state = None if state is None or symbols else read_state(state, spec, group)
        default_claim = "assumption" if action is None and system.is_plain else "symmetrizes"
        if design := read_design(design, claim, group):
            default_claim = "design"
        notes = tuple(dict.fromkeys((*notes, *reader.notes)))
        settings = {"title": title, "state": state, "order": order, "time": time, "notes": notes}
        self.__dict__.update(
            settings,
            # A copy may have another action or other steps, so these notes are not handed on to it.
            notes=(
                *notes,
                *described,
                *filter(None, [inner.note, trust, _SYMBOLIC_STATE if symbols else None]),
            ),
            symbolic_state=symbols,
            group=group,
            steps=period,
            prefix=start,
            action=spec,
            system=system,
            function=source and StepFunction(source, StepReader(group, values, False), inner.inverted),
            _has_formulas=False,
            claim=one_of(default_claim if claim is None else claim, CLAIMS, "claim"),
            design=design,
            window=fair_window,
            gain=_gain(gain, values, reader.continuous),
            _parameters=values.values,
            _used=frozenset(values.used),
            _arguments={
                **settings,
                **deployed,
                "group": group,
                "state": symbols or state,
                # Tables are read again only if a parameter can change what they mean.
                "steps": source or (steps if values.values else period),
                "prefix": prefix if values.values else start,
                "parameters": values.values,
                "action": None if action is None else spec,
                "claim": claim,
                "design": design,
                "window": window,
                "gain": gain,
                "read_with": system.recorded(read_with or {}, group.degree),
            },
        )
        if (self.claim == "window") != (self.horizon is not None):
            raise InputError("the claim window, and no other, goes with --horizon N and --window T")
        changes = bool(source) or (TIME not in self.varying and mentions_time(start + period))
        if not system.is_plain:
            require_plain_settings(system, start + period, self._unsupported(changes))
        if changes:
            self._follow_time()

    def _follow_time(self) -> None:
        """Settle the prefix, and check the steps: formulas at every time, and a function at its first."""
        if self.kind.traits.repeats and self.kind is not Kind.PERIODIC:
            raise InputError(PLAIN_ONLY)
        prefix, period = made_convex(self.prefix, self.steps, self.group)
        vars(self).update(prefix=prefix, steps=period, _has_formulas=mentions_time(period))
        if self.function is not None and not isinstance(self.function.source, Unrecorded):
            self.function(len(prefix))
            vars(self).update(_used=frozenset(self._parameters))  # It may use any of them, later.

    def _unsupported(self, changes: bool) -> dict[str, object]:
        """The settings that only plain averaging has, each with its mend."""
        return {
            "weights that change with t; leave one out": changes,
            f"the claim {self.claim}; use --claim symmetrizes": self.claim != "symmetrizes",
            "this action; leave it out": (self.action.kind, self.action.components) != ("permutation", 1),
            "continuous time; leave one out": self.time == "continuous",
            "a fair order; use a cyclic or a random one": self.order == "fair",
            "unknown steps; write them out": any(step.unknown for step in self.prefix + self.steps),
            "weights that vary; fix them, as in --set alpha=1/2": self.varying,
            "a group that keeps some nodes apart; leave out the group": len(self.group.orbits) > 1,
        }

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Schedule is immutable; use replace()")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule) or self.normal_form() != other.normal_form():
            return False
        if self.function is None or other.function is None:
            return True
        same = self.function.source == other.function.source
        return same and (isinstance(self.function.source, Unrecorded) or self.parameters == other.parameters)

    def __hash__(self) -> int:
        return hash((self.group.name, len(self.steps)))

    def __repr__(self) -> str:
        if self.function is not None:
            extent = "a function of t" if self.horizon is None else f"its first {len(self.prefix)} steps"
            return f"<Schedule on {self.group.name}, {extent}>"
        lead = f", prefix {len(self.prefix)}" if self.prefix else ""
        free = f", in {', '.join(self.varying)}" if self.varying else ", in t" if self._has_formulas else ""
        return f"<Schedule on {self.group.name}, period {len(self.steps)}{lead}{free}>"

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return MappingProxyType(self._parameters)

    @property
    def free_symbols(self) -> set[Expression]:
        """The parameters that have no one value, as sympy symbols."""
        return set(map(symbol_of, self.varying))

    @property
    def read_with(self) -> Mapping[str, str]:
        return MappingProxyType(self._arguments["read_with"])

    @property
    def horizon(self) -> Horizon | None:
        """Where the claim `window` ends. The prefix then holds the steps up to there."""
        source = self.function and self.function.source
        return source.horizon if isinstance(source, Unrecorded) else None

    @property
    def rounding(self) -> Rounding | None:
        """What was changed to make the matrices exact. None if no entry was."""
        return Rounding.of(self.prefix, self.steps)

    @property
    def varying(self) -> dict[str, Interval | None]:
        """The interval and symbolic parameters that some weight depends on."""
        steps = (outcome for step in self.prefix + self.steps for _, outcome in step.outcomes)
        free = {name: value for name, value in self._parameters.items() if not isinstance(value, Fraction)}
        names = {name for step in steps for factor in step.factors for name in factor.names} if free else ()
        return {name: value for name, value in free.items() if name in names}

    @property
    def kind(self) -> Kind:
        """The first to apply: `system`, `matrix`, `continuous`, `fair`, `random`, `interval`, `periodic`.

        A schedule with unknown steps counts as `fair`: in both, an adversary chooses.
        In place of `periodic`, formulas in `t` make it `time-varying`, and a function `open-ended`.
        """
        if not self.system.is_plain:
            return Kind.SYSTEM
        steps = self.prefix + (() if self.function else self.steps)
        if any(each.matrix is not None and not each.factors for step in steps for _, each in step.outcomes):
            return Kind.MATRIX
        if self.time == "continuous":
            return Kind.CONTINUOUS
        if self.order == "fair" or any(step.unknown for step in steps):
            return Kind.FAIR
        if is_random(self):
            return Kind.RANDOM
        if self.varying:
            return Kind.INTERVAL
        return (
            Kind.OPEN_ENDED if self.function else Kind.TIME_VARYING if self._has_formulas else Kind.PERIODIC
        )

    def step_at(self, time: int) -> Step:
        """The step taken at this time, counted from 0, when the order is cyclic."""
        lead = len(self.prefix)
        if time < lead:
            return self.prefix[time]
        if self.function is not None:
            return self.function(time)
        step = self.steps[(time - lead) % len(self.steps)]
        return at_time(step, time, self.group) if self._has_formulas else step

    def replace(self, **changes: Any) -> "Schedule":
        """A copy with some of the constructor's arguments changed.

        >>> Schedule("S2", [{"gossip": [[1, 2]]}]).replace(claim="uniform").claim
        'uniform'
        """
        arguments = dict(self._arguments)
        changes = claim_changes(changes)
        if "action" in changes and (self.action.of or self.action).inverted:
            for key in (
                ("prefix",) if self.function else ("steps", "prefix")
            ):  # Back to the elements as they were written.
                arguments[key] = [s.of_inverses() if isinstance(s, Step) else s for s in arguments[key]]
        for key in ("steps", "prefix") if changes.keys() & KEYS else ():  # Floats must get other sums.
            arguments[key] = [
                with_outcomes([s], as_pending)[0] if isinstance(s, Step) else s for s in arguments[key]
            ]
        return Schedule(**{**arguments, **changes})

    def with_parameters(self, table: Mapping[Any, object] | None = None, /, **values: object) -> "Schedule":
        """A copy with new values of parameters, by name or by symbol. None makes one symbolic.

        >>> pair = Schedule("S2", [{"gossip": [[1, 2]], "alpha": "a"}], parameters={"a": "1/2"})
        >>> pair.with_parameters(a="1/3").parameters["a"]
        Fraction(1, 3)
        """
        values = by_name(table or {}, values)
        self.require_parameters(values)
        return self.replace(parameters=by_name(self._parameters, values))

    def subs(self, old: object, new: object = None) -> "Schedule":
        """`with_parameters`, in sympy's spelling: a symbol and its value, or a dict or pairs of them.

        >>> from sympy import Symbol
        >>> a = Symbol("a")
        >>> Schedule("S2", [{"e": 1 - a, "(1 2)": a}]).subs(a, "1/3").parameters["a"]
        Fraction(1, 3)
        """
        return self.with_parameters(dict(old) if isinstance(old, Mapping | list | tuple) else {old: new})

    def require_parameters(self, names: Iterable[str]) -> None:
        """Refuse a name that nothing depends on: setting it would silently do nothing."""
        for name in sorted(set(names) - self._used):
            mend = suggestion(name, sorted(self._used)) if self._used else "this schedule has no parameters"
            raise InputError(f"no step depends on a parameter {quoted(name)}; {mend}")

    def normal_form(self) -> dict[str, Any]:
        """The whole schedule as JSON data, as a certificate holds it."""
        return {
            "title": self.title,
            "group": self.group.to_json(),
            "points": self.group.points.to_json(),
            "claim": self.claim,
            **({"design": self.design} if self.design else {}),
            "action": self.action.to_json(),
            "state": None if self.state is None else [entry.to_json() for entry in self.state],
            "intervals": {name: ends and list(map(exact_text, ends)) for name, ends in self.varying.items()},
            "order": self.order,
            "window": self.window,
            "time": self.time,
            "gain": exact_text(self.gain),
            **self.system.to_json(),
            **({"changes": "formulas"} if self._has_formulas else {}),
            **({"changes": "function"} if self.function else {}),
            **({"horizon": self.horizon._asdict()} if self.horizon else {}),
            "prefix": [step.to_json() for step in self.prefix],
            "steps": [step.to_json() for step in self.steps],
            "read_with": dict(sorted(self.read_with.items())),
        }


def is_random(schedule: Schedule) -> bool:
    """Whether any step is drawn at random. The `kind` may still be another."""
    return any(step.choices for step in schedule.prefix + schedule.steps)


def schedule_from_normal_form(form: Mapping[str, Any]) -> Schedule:
    """The inverse of `Schedule.normal_form`, for a certificate that the checker accepts."""
    group = group_from_json(form["group"], form["points"])
    unrecorded = Unrecorded(Horizon(**form["horizon"]) if "horizon" in form else None)
    return Schedule(
        group,
        unrecorded if form.get("changes") == "function" else list(map(Step.from_json, form["steps"])),
        prefix=list(map(Step.from_json, form["prefix"])),
        parameters={name: Interval(*map(from_exact_text, ends)) for name, ends in form["intervals"].items()},
        action=action_from_json(form["action"], group),
        state=form["state"] and [entry_from_json(entry) for entry in form["state"]],
        gain=from_exact_text(form["gain"]) if form["time"] == "continuous" else None,
        **keywords_of(form, group.points),
        design=form.get("design"),
        **{key: form[key] for key in ("title", "claim", "order", "window", "time", "read_with")},
    )


def _inverted(read: tuple[Step, ...], given: Iterable[object], is_copy: bool) -> tuple[Step, ...]:
    """In a copy of a schedule, what was given as a `Step` has been inverted already."""
    return tuple(
        step if is_copy and isinstance(source, Step) else step.of_inverses()
        for step, source in zip(read, given, strict=True)
    )


def _is_lazy(steps: object) -> bool:
    return isinstance(steps, Iterable) and not isinstance(steps, Sized)


def _drained(steps: Iterable[object], name: str) -> list[object]:
    taken: list[object] = []
    deadline = process_time() + GENERATOR_SECONDS
    for step in steps:
        # A generator may change one table and yield it again.
        taken.append(dict(step) if isinstance(step, dict) else step)
        if len(taken) > MAX_STEPS or (len(taken) > GENERATOR_STEPS and process_time() > deadline):
            raise InputError(
                f"{name}: the generator seems endless, as it gave more than {GENERATOR_STEPS:,} steps; "
                "give one period, which then repeats, or wrap it in list() if it does end"
            )
    return taken


def _retained(steps: Any, values: Parameters) -> Any:
    """Step tables that are safe to read again later, whatever the caller does to its own."""
    if not values.values or isinstance(steps, str | Mapping) or not isinstance(steps, Iterable):
        return steps
    return [step if isinstance(step, Step) else copy.deepcopy(step) for step in steps]


def _fair_window(order: str, window: Any, steps: int) -> int | None:
    if one_of(order, ("cyclic", "fair"), "order") == "cyclic":
        if window is not None:
            raise InputError('window goes with order = "fair"; for delta at a chosen T, pass --window')
        return None
    if window is None:
        raise InputError(f"a fair order needs a window; add window = {2 * steps}, or pass --window")
    if whole_number(window, "window", 1) < steps:
        raise InputError(
            f"a window of {window} cannot hold each of the {steps} steps; make it {steps} or more"
        )
    return int(window)


def _gain(value: Any, parameters: Parameters, continuous: bool) -> Fraction:
    if value is None:
        return Fraction(1)
    with located("gain"):
        if not continuous:
            raise InputError('it has no meaning in discrete time; add time = "continuous"')
        gain = parameters.number(value)
        if gain <= 0:
            raise InputError("it must be above 0")
    return gain
