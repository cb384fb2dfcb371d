"""What turns a schedule's steps into a deployed system: a start, a readout, a target, and links that drop."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsym.core.errors import InputError, listed, located, quoted, whole_number
from exactsym.core.json_data import JsonObject
from exactsym.core.notes import Note, Topic
from exactsym.exact.rationals import counted, exact_text, readable
from exactsym.exact.simplest import simplest_within
from exactsym.groups.points import Points
from exactsym.schedules.network import Edge, read_pairs
from exactsym.schedules.parameters import Parameters
from exactsym.schedules.steps import Step

# The flags, which are also keywords and keys of a schedule file.
FLAGS = ("push_sum", "registers", "initial", "target", "loss")
KEYS = (*FLAGS, "matchings", "activation")
_ONE = (Fraction(1),)
_MOST_SHOWN = 8


@dataclass(frozen=True)
class System:
    """The default is plain averaging.

    Register `k` starts at `initial[k]` times the values. `target` sums to 1, and is None for the plain
    average. Each of `matchings` has the chance that it is on, and its links, with the lower end first.
    """

    push_sum: bool = False
    initial: tuple[Fraction, ...] = _ONE
    target: tuple[Fraction, ...] | None = None
    loss: Fraction = Fraction(0)
    matchings: tuple[tuple[Fraction, tuple[Edge, ...]], ...] = ()

    @property
    def is_plain(self) -> bool:
        return self == PLAIN

    @property
    def is_stacked(self) -> bool:
        """Whether the state starts as anything but the values themselves."""
        return self.initial != _ONE

    @property
    def drops_links(self) -> bool:
        return bool(self.loss or self.matchings)

    @property
    def name(self) -> str:
        """What sets it apart, as the user wrote it."""
        parts = {
            "--push-sum": self.push_sum,
            "--registers": self.is_stacked,
            "--loss": self.loss,
            "matchings": self.matchings,
            "--target": self.target,
        }
        return next(name for name, present in parts.items() if present)

    def wanted(self, size: int) -> list[Fraction]:
        """The weight of each node, where the matrices have `size` rows."""
        nodes = size // len(self.initial)
        return list(self.target or [Fraction(1, nodes)] * nodes)

    def recorded(self, flags: Mapping[str, str], size: int) -> dict[str, str]:
        """The flags with their numbers as they were read, so that repeating one opens no file."""
        values = {"target": self.wanted(size), "initial": self.initial, "loss": [self.loss]}
        return {k: ",".join(map(exact_text, values[k])) if k in values else text for k, text in flags.items()}

    def to_json(self) -> JsonObject:
        """Only what differs from plain averaging."""
        form: JsonObject = {
            "push_sum": self.push_sum,
            "initial": [exact_text(x) for x in self.initial] if self.is_stacked else None,
            "target": [exact_text(x) for x in self.target or ()],
            "loss": exact_text(self.loss) if self.loss else None,
            "matchings": [[exact_text(p), [list(edge) for edge in edges]] for p, edges in self.matchings],
        }
        return {key: value for key, value in form.items() if value}


PLAIN = System()


def keywords_of(form: Mapping[str, Any], points: Points) -> dict[str, Any]:
    """From a normal form to the keys that give its system."""
    keywords = {key: form[key] for key in FLAGS if key in form}
    if matchings := form.get("matchings"):
        keywords["activation"] = [chance for chance, _ in matchings]
        keywords["matchings"] = [[list(map(points.label, edge)) for edge in edges] for _, edges in matchings]
    return keywords


def read_system(given: Mapping[str, object], points: Points, values: Parameters, notes: list[str]) -> System:
    """`given` has each of `KEYS`, or None. `notes` gain what the claim now is."""
    push_sum = False if given["push_sum"] is None else given["push_sum"]
    if not isinstance(push_sum, bool):
        raise InputError(f"push_sum: expected true or false, found {quoted(push_sum)}")
    initial = _initial(given["registers"], given["initial"], points.count, values)
    with located("target"):
        target = _target(given["target"], points, points.count // len(initial), values, notes)
    with located("loss"):
        loss = Fraction(0) if given["loss"] is None else _chance(given["loss"], values)
    system = System(push_sum, initial, target, loss, _matchings(given, points, values))
    _require_fit(system)
    notes += [Note(text, Topic.SOURCE) for text in _described(system, points)]
    return system


def require_plain_settings(system: System, steps: Sequence[Step], unsupported: Mapping[str, object]) -> None:
    """`unsupported` says whether each setting is present. Its keys finish a sentence, with the mend."""
    for setting in (text for text, present in unsupported.items() if present):
        raise InputError(f"{system.name} does not go with {setting}")
    outcomes = (each for step in steps for _, each in step.outcomes if each.matrix is None)
    for outcome in outcomes if system.drops_links else ():
        moved = [x for f in outcome.factors for x in {x for element in f.support for x in element.moves}]
        if len(set(moved)) < len(moved):
            raise InputError(
                f"with {system.name} a step's exchanges happen at once, so no node may be in two of them; "
                "split that step into several"
            )


def _entries(value: object, example: str) -> list[object]:
    if isinstance(value, str):
        return list(re.split(r"\s*[,;]\s*|\s+", value.strip().strip("[]()").strip()))
    return [value] if isinstance(value, numbers.Real) else listed(value, example)


def _initial(registers: object, initial: object, size: int, values: Parameters) -> tuple[Fraction, ...]:
    count = None if registers is None else whole_number(registers, "registers", 1)
    with located("initial"):
        starts = None if initial is None else tuple(map(values.number, _entries(initial, "[1, 0]")))
    count = count or len(starts or _ONE)
    if size % count:
        raise InputError(
            f"a matrix has {size:,} rows, which is no multiple of {readable(count)} registers; stack them "
            "as all nodes' first register, then all nodes' second, or mend --registers"
        )
    if starts is None:
        if count > 1:
            zeros, ones = (",".join(["1", *[rest] * min(count - 1, _MOST_SHOWN)]) for rest in "01")
            raise InputError(
                f"the verdict depends on how the registers start; give --initial {ones} if each starts at "
                f"the values, or --initial {zeros} if the others start at 0"
            )
        return _ONE
    if len(starts) != count:
        raise InputError(
            f"--initial has {counted(len(starts), 'number')}, for {counted(count, 'register')}; "
            "give one for each"
        )
    if not any(starts):
        raise InputError("with this --initial every register starts at 0; make the first number 1")
    return starts


def _target(
    value: object, points: Points, nodes: int, values: Parameters, notes: list[str]
) -> tuple[Fraction, ...] | None:
    if value is None:
        return None
    if hasattr(value, "items"):
        by_node = {points.find(label): weight for label, weight in value.items()}
        if missing := sorted(set(range(nodes)) - by_node.keys()):
            raise InputError(f"it has no weight for {points.phrase(missing)}; write 0 if that is meant")
        value = [by_node[node] for node in sorted(by_node)]
    entries = _entries(value, "[1, 2, 1]")
    if len(entries) != nodes:
        raise InputError(
            f"it has {counted(len(entries), 'weight')}, for {counted(nodes, 'node')}; give one for each"
        )
    weights = list(map(values.number, entries))
    if any(isinstance(entry, float) for entry in entries):
        weights = _unrounded(weights, notes)
    if min(weights) < 0 or not any(weights):
        fault = f"the weight {readable(min(weights))} is negative" if any(weights) else "every weight is 0"
        raise InputError(f"{fault}; give each node's share, as in 1,2,1")
    total = sum(weights)
    return None if len(set(weights)) == 1 else tuple(weight / total for weight in weights)


def _unrounded(weights: list[Fraction], notes: list[str]) -> list[Fraction]:
    """Shares that were computed in floats, such as 1/6, as the fractions that round to them."""
    simple = [simplest_within(weight, abs(weight) / 2**52) for weight in weights]
    if simple == weights or any(x.denominator >= 2**25 for x in simple):
        return weights
    notes.append("The target's floats are read as the simplest fractions that round to them.")
    return simple


def _chance(value: object, values: Parameters) -> Fraction:
    chance = values.number(value)
    if not 0 <= chance <= 1:
        raise InputError(f"{readable(chance)} is not a chance; give a number from 0 to 1, such as 0.1")
    return chance


def labelled_matchings(value: object) -> list[list[tuple[object, object]]]:
    """Each matching's pairs, by the nodes' own names."""
    found = []
    for number, pairs in enumerate(listed(value, "[[[1, 2], [3, 4]], [[2, 3]]]"), 1):
        with located(f"matching {number}"):
            found.append(read_pairs(listed(pairs, "[[1, 2], [3, 4]]")))
    if not any(found):
        raise InputError("no pair is listed; write one list of pairs for each matching")
    return found


def edges_of(pairs: Iterable[tuple[object, object]], points: Points) -> tuple[Edge, ...]:
    edges: dict[Edge, None] = {}
    for pair in pairs:
        first, second = sorted(map(points.find, pair))
        if first == second or (first, second) in edges:
            fault = "joins a node to itself" if first == second else "is twice in one matching"
            raise InputError(f"the pair {quoted(list(pair))} {fault}; take it out")
        edges[first, second] = None
    return tuple(edges)


def _matchings(
    given: Mapping[str, object], points: Points, values: Parameters
) -> tuple[tuple[Fraction, tuple[Edge, ...]], ...]:
    if (given["matchings"] is None) != (given["activation"] is None):
        raise InputError(
            "matchings and activation go together; give the matchings, and the chance that each is on"
        )
    if given["matchings"] is None:
        return ()
    with located("matchings"):
        matchings = [edges_of(pairs, points) for pairs in labelled_matchings(given["matchings"])]
    with located("activation"):
        value = given["activation"]
        each = [value] * len(matchings) if isinstance(value, str | numbers.Real) else listed(value, "[0.5]")
        if len(each) != len(matchings):
            raise InputError(
                f"it has {counted(len(each), 'chance')}, for {counted(len(matchings), 'matching')}; "
                "give one for each, or one number for all"
            )
        return tuple(zip((_chance(chance, values) for chance in each), matchings, strict=True))


def _require_fit(system: System) -> None:
    dropping = "--loss" if system.loss else "matchings"
    clashes = {
        "--push-sum has a second state of its own, so it does not go with --registers; leave one out": (
            system.push_sum and system.is_stacked
        ),
        f"with {dropping} each end uses its own value, which is no rule for the mass that --push-sum sends; "
        "leave one out, or list what may happen as a random step": system.push_sum and system.drops_links,
        f"with {dropping} each end uses its own value, which does not say what the other registers do; "
        "leave it out, or leave out --registers": system.is_stacked and system.drops_links,
        "--loss drops single links, and activation whole matchings; leave out --loss, or give each link as "
        "a matching of its own": system.loss and system.matchings,
    }
    for problem in (text for text, clash in clashes.items() if clash):
        raise InputError(problem)


def _described(system: System, points: Points) -> Iterable[str]:
    if system.push_sum:
        yield "Push-sum: each node divides its value by a weight that starts at 1."
    if system.is_stacked:
        count, starts = len(system.initial), ", ".join(map(exact_text, system.initial))
        yield (
            f"{counted(count, 'register')} on {counted(points.count // count, 'node')}, "
            f"starting at {starts} times the values."
        )
    if system.loss:
        yield f"At each step each link drops, both ways, with chance {readable(system.loss)}."
    if system.matchings:
        yield f"At each step each of {counted(len(system.matchings), 'matching')} is on with its own chance."
    if system.target:
        shown = [f"{points.name(k)}: {exact_text(x)}" for k, x in enumerate(system.target[:_MOST_SHOWN])]
        rest = f" and {len(system.target) - len(shown):,} more" if system.target[_MOST_SHOWN:] else ""
        yield f"The target weighs the nodes {', '.join(shown)}{rest}."
