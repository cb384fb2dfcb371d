"""Pulse tables: for each qubit, waits and pulses in time order, or the name of a sequence."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from exactsym.analyses.decoupling.angles import Angles
from exactsym.analyses.decoupling.named import is_sequence_name, named_sequence
from exactsym.analyses.decoupling.reals import ONE, ZERO, Real, cost, plain, read_real, real_text, sign
from exactsym.analyses.decoupling.rotations import Rotation, read_pulse
from exactsym.analyses.decoupling.sequence import MAX_PULSES, Pulses, PulseSequence, Window, timed
from exactsym.analyses.decoupling.terms import read_drift
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, listed, located, quoted, table_with
from exactsym.core.limits import MAX_POINTS, within

_EXAMPLE = '"0" = ["1/4", "X", "1/2", "X", "1/4"]'


def heading_of(table: Mapping[str, object]) -> tuple[str | None, list[str] | None]:
    """The title and the drift, which every kind of table may have."""
    title = table.get("title")
    if title is not None and not isinstance(title, str):
        raise InputError(f"title: expected text in quotes, found {quoted(title)}")
    with located("drift"):
        return title, None if table.get("drift") is None else read_drift(table["drift"])


def sequence_from_table(table: Any, angles: Angles, budget: Budget) -> PulseSequence:
    table = table_with(table, ("title", "drift", "sequence"))
    title, drift = heading_of(table)
    lanes = table.get("sequence")
    if isinstance(lanes, str | list | tuple):
        lanes = {"0": lanes}
    if not isinstance(lanes, Mapping) or not lanes:
        raise InputError(f"there is no sequence; add [sequence], and under it a line such as {_EXAMPLE}")
    notes: list[str] = []
    # A named sequence has no duration of its own: it is stretched to that of the rest.
    timelines: dict[int, tuple[Real | None, Pulses]] = {}
    count = 0
    for key, items in lanes.items():
        if key in ("drift", "title"):
            raise InputError(f"{key} is inside [sequence]; move it above that line")
        qubits = _read_qubits(key)
        with located(f"qubit {key}"):
            name = _name_in(items)
            timeline = (None, named_sequence(name, notes)) if name else _read_timeline(items, angles, budget)
            within(count := count + len(qubits) * (1 + len(timeline[1])), MAX_PULSES + 1, "pulses")
        for qubit in qubits:
            if qubit in timelines:
                raise InputError(f"qubit {qubit} has two timelines; keep one")
            timelines[qubit] = timeline
    duration = _common_duration({qubit: own for qubit, (own, _) in timelines.items() if own is not None})
    windows = tuple(
        Window(qubit, duration, pulses if own or duration == 1 else _stretched(pulses, duration))
        for qubit, (own, pulses) in sorted(timelines.items())
    )
    return PulseSequence(windows, drift, title, [*dict.fromkeys(notes), *angles.notes])


def _read_qubits(key: Any) -> list[int]:
    qubits: list[int] = []
    for part in re.sub(r"\s*-\s*", "-", str(key)).replace(",", " ").split() or [""]:
        match = re.fullmatch(r"[qQ]?([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(
                f'{quoted(key)} does not name qubits; write "0", "0, 2" or "0-4", counting from 0'
            )
        last = int(match[2] or match[1])
        within(last, MAX_POINTS, "as the number of a qubit")
        qubits += range(int(match[1]), last + 1)
        within(len(qubits), MAX_POINTS + 1, "qubits")
    return qubits


def _name_in(items: Any) -> str | None:
    if (
        isinstance(items, list)
        and len(items) == 1
        and isinstance(items[0], str)
        and is_sequence_name(items[0])
    ):
        return items[0]
    return items if isinstance(items, str) else None


@lru_cache(maxsize=1024)
def _read_item(text: str) -> Real | tuple[Rotation, ...]:
    is_pulse = re.match(r"[-+\N{MINUS SIGN}\s]*(?!sqrt|zeta)[^\W\d]", text)
    return read_pulse(text) if is_pulse else read_real(text)


def _read_timeline(items: Any, angles: Angles, budget: Budget) -> tuple[Real, Pulses]:
    now: Real = ZERO
    pulses = []
    items = listed(items, '["1/4", "X", "1/2", "X", "1/4"], or a name such as "XY8"')
    within(len(items), 2 * MAX_PULSES + 1, "waits and pulses")
    for number, item in enumerate(items, 1):
        with located(f"item {number}"):
            value = _read_item(item) if isinstance(item, str) else read_real(item)
            if isinstance(value, tuple):
                pulses.append((now, angles.exact(value)))
            elif sign(value) < 0:
                raise InputError(f"the wait {quoted(item)} is negative; a wait is 0 or more")
            else:
                now = plain(now + value)
                # Each time is also written out in the certificate.
                budget.spend(5 * cost(now))
    if not now:
        raise InputError(f"its timeline takes no time; put waits between the pulses, as in {_EXAMPLE}")
    return now, timed(pulses)


def _common_duration(durations: dict[int, Real]) -> Real:
    first, duration = next(iter(durations.items()), (0, ONE))
    for qubit, other in durations.items():
        if other != duration:
            raise InputError(
                f"the timelines are of unequal length: qubit {first} lasts {real_text(duration)[:60]} and "
                f"qubit {qubit} lasts {real_text(other)[:60]}; add a wait to the shorter"
            )
    return duration


def _stretched(pulses: Pulses, duration: Real) -> Pulses:
    return tuple((plain(time * duration), pulse) for time, pulse in pulses)
