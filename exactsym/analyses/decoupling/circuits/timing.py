"""From a circuit to its `Timeline`: it is laid out, its windows are found, and their pulses are timed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise

from exactsym.analyses.decoupling.angles import Angles
from exactsym.analyses.decoupling.circuits.events import (
    Box,
    Circuit,
    Gate,
    Rotations,
    Unreadable,
    Wait,
    flattened,
)
from exactsym.analyses.decoupling.circuits.layout import Doing, Layout, Step, lay_out
from exactsym.analyses.decoupling.circuits.lengths import Lengths, length_text
from exactsym.analyses.decoupling.circuits.original import (
    algorithm_gates,
    read_original,
    require_comparable,
    with_branches_of,
)
from exactsym.analyses.decoupling.circuits.timeline import Lane, Stretch, Timeline, stretches_of
from exactsym.analyses.decoupling.circuits.times import (
    MISSING,
    Time,
    add,
    measured,
    ratio,
    start_text,
    time_text,
)
from exactsym.analyses.decoupling.circuits.windows import WindowFinder
from exactsym.analyses.decoupling.reals import ZERO, sign
from exactsym.analyses.decoupling.sequence import Turn, Window, timed
from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, located
from exactsym.exact.rationals import counted

_HALF = Fraction(1, 2)
_NEEDS_WIDTH = "--robust width needs the length of each pulse"


@dataclass(frozen=True)
class Timing:
    """How a circuit is to be timed and what of it is judged. `square` pulses last as long as their gates."""

    lengths: Lengths
    angles: Angles
    grid: Time | None = None
    original: Circuit | None = None
    whole: bool = False
    square: bool = False


def timeline_of(circuit: Circuit, timing: Timing, budget: Budget) -> Timeline:
    _require_timing(circuit, timing)
    if timing.original:
        require_comparable(circuit, timing.original)
    plain = None
    pulses: set[tuple[int, str]] = set()
    while True:
        layout = lay_out(circuit.events, timing.lengths, budget, pulses)
        if timing.original and plain is None:
            with located("--original"):
                plain = lay_out(with_branches_of(circuit, timing.original), timing.lengths, budget)
        lanes, cuts = _lanes(circuit, layout, plain, timing.angles, budget)
        # A gate that turns out to be a pulse is instant, unless its length is given.
        late = {each for lane in lanes for each in _pulses_of_missing_length(lane)} - pulses
        if not late:
            break
        pulses |= late
    windows: list[Window] = []
    timed_lanes = {lane.qubit: _timed(lane, layout, timing, windows) for lane in lanes}
    grid = timing.grid and timing.lengths.converted(timing.grid)
    return Timeline(
        timed_lanes,
        tuple(windows),
        layout,
        sorted(layout.untimed | circuit.instant),
        {**timing.lengths.used, **timing.lengths.given},
        grid,
        read_original(layout.lanes, plain.lanes, timing.angles.precision) if plain else None,
        [*circuit.notes, *timing.angles.notes, *_notes(layout, timing, grid, cuts)],
    )


def _require_timing(circuit: Circuit, timing: Timing) -> None:
    events = list(flattened(circuit.events))
    if circuit.has_slots or timing.whole:
        return
    if not any(isinstance(e, Wait) or (isinstance(e, Box) and e.length) for e in events):
        first = next((f" (qubit {e.qubit}, from {e.place} on)" for e in events if isinstance(e, Gate)), "")
        raise InputError(
            f"the circuit has no timing: no delay and no id says how long a qubit waits between "
            f"its gates{first}; export it after scheduling, so that it has its delays"
        )


def _lanes(
    circuit: Circuit, layout: Layout, plain: Layout | None, angles: Angles, budget: Budget
) -> tuple[list[Lane], list[str]]:
    """The lanes with their stretches, and the places at which one was cut."""
    lanes, cuts = [], []
    for qubit, steps in layout.lanes.items():
        finder = WindowFinder(steps, circuit, angles, budget)
        own = algorithm_gates(steps, plain.lanes.get(qubit, []), float(angles.precision)) if plain else None
        spans = finder.by_cycles() if own is None else finder.by_original(own)
        lanes.append(Lane(qubit, steps, stretches_of(steps, spans)))
        cuts += [f"{steps[k].event.place} (qubit {qubit})" for k in finder.cuts]
    return lanes, cuts


def _pulses_of_missing_length(lane: Lane) -> Iterator[tuple[int, str]]:
    for stretch in lane.stretches:
        for step in lane.steps[stretch.first : stretch.last]:
            if isinstance(step.event, Gate) and MISSING + step.event.name in step.length:
                yield lane.qubit, step.event.name


def _timed(lane: Lane, layout: Layout, timing: Timing, windows: list[Window]) -> Lane:
    """Adds the lane's windows to the list, and marks the stretches that cannot be timed."""
    stretches, pulses = [], {}
    for stretch in lane.stretches:
        if not stretch.doubt and (stretch.is_pulsed or (timing.whole and lane.is_idle_time(stretch))):
            steps = lane.steps[stretch.first : stretch.last]
            own = {
                k: _exact(lane.qubit, step.event, timing.angles)
                for k, step in enumerate(steps, stretch.first)
                if isinstance(step.event, Gate)
            }
            if unsure := [step for step in steps if step.doing == Doing.UNSURE]:
                reason = layout.why_unknown(step.length for step in unsure)
                opening = f"qubit {lane.qubit} may wait for others at {unsure[0].event.place}, and {reason}"
                stretch = stretch._replace(opening=opening)
            window = _window(lane, stretch, own, layout, timing)
            if isinstance(window, Window):
                stretch = stretch._replace(window=len(windows))
                windows.append(window)
                pulses.update(own)
            else:
                stretch = stretch._replace(doubt=window)
        stretches.append(stretch)
    return replace(lane, stretches=stretches, pulses=pulses)


def _exact(qubit: int, gate: Gate, angles: Angles) -> Rotations:
    with located(f"{gate.place}, inside a window of qubit {qubit}"):
        if isinstance(gate.rotations, Unreadable):
            raise InputError(gate.rotations.reason)
        return angles.exact(gate.rotations)


def _window(
    lane: Lane, stretch: Stretch, pulses: dict[int, Rotations], layout: Layout, timing: Timing
) -> Window | str | None:
    """The window; or why it cannot be timed; or None, if it takes no time."""
    steps = {k: lane.steps[k] for k in range(stretch.first, stretch.last)}
    lengths = [{} if step.doing == Doing.UNSURE else step.length for step in steps.values()]
    nothing: Time = {}
    *starts, length = accumulate([nothing, *lengths], add)
    if not length:
        return stretch.opening
    duration, unit = measured(length)
    centres, turns = [], list[Turn]()
    for (k, step), start in zip(steps.items(), starts, strict=True):
        if k in pulses:
            share = ratio(add(start, step.length, _HALF), length)
            width = ratio(step.length, length) if timing.square else 0
            if share is None or width is None:
                return layout.why_unknown(lengths)
            if timing.square and (problem := _lacks_width(step, pulses[k], timing.lengths)):
                return problem
            centres.append((share * duration, pulses[k]))
            turns += _turns(
                (share - width * _HALF) * duration, width * duration, pulses[k], bool(step.length)
            )
    times = [ZERO, *(time for turn in turns for time in (turn.start, turn.end)), duration]
    if any(sign(later - earlier) < 0 for earlier, later in pairwise(times)):
        return layout.why_unknown(lengths)
    begins = start_text(steps[stretch.first].start, unit)
    return Window(lane.qubit, duration, timed(centres), begins, unit, stretch.place, tuple(turns))


def _lacks_width(step: Step, rotations: Rotations, lengths: Lengths) -> str | None:
    gate = step.event
    assert isinstance(gate, Gate)
    if gate.is_held and rotations:
        mend = "give pulses moments of their own, and the length of one with --duration id=25ns"
        return f"{_NEEDS_WIDTH}, and {gate.place} does not say; {mend}"
    is_driven = any(rotation.phase is not None for rotation in rotations)
    if is_driven and gate.length is None and lengths.of(gate.name, (gate.qubit,)) is None:
        return f"{_NEEDS_WIDTH}; give it, as in --duration {gate.name}=160dt"
    return None


def _turns(start: Fraction, width: Fraction, rotations: Rotations, lasts: bool) -> Iterator[Turn]:
    """A gate is driven at one rate. Its turns about Z only change the frame, unless it has no others."""
    only_z = lasts and all(rotation.phase is None for rotation in rotations)
    sizes = [abs(each.angle) if only_z or each.phase is not None else Fraction(0) for each in rotations]
    for rotation, size in zip(rotations, sizes, strict=True):
        end = start + width * size / sum(sizes) if width and size else start
        yield Turn(start, end, rotation, is_driven=size > 0)
        start = end


def _notes(layout: Layout, timing: Timing, grid: Time | None, cuts: Sequence[str]) -> Iterator[str]:
    if cuts:
        yield (
            f"Gates that stand between closed cycles were taken for the algorithm's: {_some(cuts)}. "
            "Give --original to be sure."
        )
    if unused := sorted(set(timing.lengths.given) - set(timing.lengths.used) - {("dt", ())}):
        yield f"--duration has no effect for {_some(list(map(str, unused)))}: the circuit has no such gate."
    step_size = grid or {"dt": Fraction(1)}
    off = {
        f"{step.event.place} ({time_text(step.length)})": None
        for steps in layout.lanes.values()
        for step in steps
        if step.doing == Doing.WAIT and (ratio(step.length, step_size) or Fraction(0)).denominator > 1
    }
    if off:
        yield (
            f"The device cannot run {counted(len(off), 'delay')} as written, being off its grid of "
            f"{length_text(step_size)}: {_some(list(off))}."
        )


def _some(items: Sequence[str]) -> str:
    return ", ".join(items[:3]) + (f", and {len(items) - 3:,} more" if len(items) > 3 else "")
