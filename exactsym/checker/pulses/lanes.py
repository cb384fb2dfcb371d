"""A circuit's timeline: each qubit's steps, and the stretches that they must form."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ..audit import Allowance
from ..reading import array, integer, rational, record, require

# The amount of each unit. Every unit is worth 0 or more, and nothing relates two of them.
Time = dict[str, Fraction]
WAITING = ("wait", "implied", "unsure")
ACTING = ("gate", "measure", "busy")


def plus(first: Time, second: Time, scale: Fraction | int = 1) -> Time:
    total = dict(first)
    for unit, amount in second.items():
        total[unit] = total.get(unit, 0) + scale * amount
    return {unit: amount for unit, amount in total.items() if amount}


def no_later(first: Time, second: Time) -> bool:
    return all(first.get(unit, 0) <= second.get(unit, 0) for unit in (*first, *second))


def ratio(time: Time, whole: Time) -> Fraction | None:
    """`time / whole`, if that is one number whatever the units are worth."""
    shares = {time.get(unit, 0) / amount for unit, amount in whole.items()}
    return shares.pop() if len(shares) == 1 and time.keys() <= whole.keys() else None


def time_text(time: Time, unit: str | None = None) -> str:
    if time.keys() <= {unit}:
        return str(time.get(unit or "", 0))
    return " + ".join(f"{time[each]} {each}" for each in sorted(time))


def known(time: Time) -> Time:
    """Gates whose lengths are missing, and the waits for them, take no time here."""
    return {unit: amount for unit, amount in time.items() if not unit.startswith("length-")}


def start_text(start: Time, unit: str) -> str:
    return time_text(start if "length-" in unit else known(start), unit)


def measured(length: Time) -> tuple[Fraction, str]:
    """A length as an amount of one unit. A sum of several units is its own unit."""
    if len(length) != 1:
        return Fraction(1), f"({time_text(length)})"
    ((unit, amount),) = length.items()
    return amount, unit


class Step(NamedTuple):
    """`operation` is a list of rotations, a label, or None."""

    doing: str
    length: Time
    operation: Any


class Stretch(NamedTuple):
    """It is idle time, to be protected, if it is not over before the qubit's first gate."""

    first: int
    last: int
    place: str
    has_doubt: bool
    is_pulsed: bool
    is_idle_time: bool


class Lane:
    """Its stretches hold every wait. None stops short of a wait, and none holds a fence."""

    def __init__(self, stated: Any, work: Allowance) -> None:
        stated = record(stated, ("qubit", "steps", "stretches"))
        self.qubit = integer(stated["qubit"])
        self.steps = [_step(*array(step, 3)) for step in array(stated["steps"])]
        self.instants: list[Time] = [{}]
        for step in self.steps:
            work.spend(100 * (1 + len(self.instants[-1])))
            self.instants.append(plus(self.instants[-1], step.length))
        used = next((k for k, step in enumerate(self.steps) if step.doing in ACTING), len(self.steps))
        self.stretches = [self._stretch(each, used) for each in array(stated["stretches"])]
        self._check_gaps()

    def doings(self, first: int, last: int) -> list[str]:
        return [step.doing for step in self.steps[first:last]]

    def _stretch(self, stated: Any, used: int) -> Stretch:
        stated = record(stated, ("steps", "place", "doubt"))
        first, last = (integer(k, 0, len(self.steps) + 1) for k in array(stated["steps"], 2))
        doings = self.doings(first, last)
        require(
            isinstance(stated["place"], str) and isinstance(stated["doubt"], str | None), "a label is wrong"
        )
        require(doings and "barrier" not in (doings[0], doings[-1]), "a stretch is empty")
        require(
            "measure" not in doings and "busy" not in doings, "a stretch holds more than waits and pulses"
        )
        return Stretch(
            first, last, stated["place"], stated["doubt"] is not None, "gate" in doings, last > used
        )

    def _check_gaps(self) -> None:
        ends = [0, *(k for each in self.stretches for k in (each.first, each.last)), len(self.steps)]
        require(ends == sorted(ends), "the stretches overlap")
        for first, last in zip(ends[::2], ends[1::2], strict=True):
            require(set(self.doings(first, last)).isdisjoint(WAITING), "a wait is in no stretch")
        for before, after in pairwise(self.stretches):
            gap = set(self.doings(before.last, after.first))
            if before.is_pulsed != after.is_pulsed:
                require(gap, "a window leaves out a wait that is beside it")
            elif not before.is_pulsed:
                require(gap - {"barrier"}, "a stretch of waits is cut in two")

    def loose_gates(self) -> Iterable[tuple[Stretch, Stretch]]:
        """The pairs of stretches with nothing but gates between two of their stated waits."""
        for before, after in pairwise(self.stretches):
            ends = (self.steps[before.last - 1].doing, self.steps[after.first].doing)
            if set(self.doings(before.last, after.first)) == {"gate"} and ends == ("wait", "wait"):
                yield before, after

    def length(self, stretch: Stretch) -> Time:
        return plus(self.instants[stretch.last], self.instants[stretch.first], -1)

    def sure_times(self, stretch: Stretch) -> list[Time]:
        """When each step of the stretch starts, and when it ends, if its unsure waits take no time."""
        steps = self.steps[stretch.first : stretch.last]
        lengths: list[Time] = [{}, *({} if step.doing == "unsure" else step.length for step in steps)]
        return list(accumulate(lengths, plus))


def _step(doing: Any, length: Any, operation: Any) -> Step:
    time = {unit: rational(amount) for unit, amount in length.items()}
    require(doing in (*WAITING, *ACTING, "barrier") and all(time.values()), "a step is malformed")
    require(operation is None or doing in ACTING, "a wait has an operation")
    require(not time or doing != "barrier", "a barrier takes time")
    require(doing in ("busy", "unsure") or max(time.values(), default=1) > 0, "a wait is negative")
    return Step(doing, time, operation)


def coverage(lanes: Iterable[Lane]) -> Fraction | None:
    pulsed: Time = {}
    idle: Time = {}
    for lane in lanes:
        for stretch in (each for each in lane.stretches if each.is_idle_time):
            length = known(lane.length(stretch))
            pulsed, idle = plus(pulsed, length, int(stretch.is_pulsed)), plus(idle, length)
    share = ratio(pulsed, idle)
    return share if share is not None and 0 <= share <= 1 else None
