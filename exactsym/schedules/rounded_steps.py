"""Makes a schedule's floats exact, all together: a change that is harmless in one step may bias a period."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Self, TypedDict

from exactsym.core.notes import Note, Topic
from exactsym.exact.balancing import sums_to_one, transposed
from exactsym.exact.rationals import exact_text, from_exact_text
from exactsym.groups.group import Group
from exactsym.schedules.matrix_entries import as_rows
from exactsym.schedules.matrix_step import matrix_step
from exactsym.schedules.rounding import as_written, diagonal_reading, disclosure, hint
from exactsym.schedules.steps import Step
from exactsym.schedules.system import System
from exactsym.schedules.system_rounding import system_reading
from exactsym.schedules.written_matrix import PRECISIONS

Steps = tuple[Step, ...]

_UNPROVEN = (
    "The links are judged as written: moving them to make the sums exact is not proven to leave the limit "
    "within 1% of where it is."
)
_ZERO = Fraction(0)


class Move(NamedTuple):
    """An entry of a step's matrix that was changed. Rows and columns count from 0."""

    step: str
    row: int
    column: int
    written: Fraction
    read: Fraction


class RoundingJson(TypedDict):
    entries: int
    dust: int
    largest_change: str
    step: str
    row: int
    column: int


@dataclass(frozen=True)
class Rounding:
    """How many matrix `entries` were changed, how many of them were `dust` and became 0, and the largest.

    Its `step` is a label, such as "2" or "prefix 1". Its `row` and `column` count from 1.
    """

    entries: int
    dust: int
    largest_change: Fraction
    step: str
    row: int
    column: int

    @classmethod
    def of(cls, prefix: Sequence[Step], period: Sequence[Step]) -> Self | None:
        """None if nothing was changed."""
        found = list(moves(prefix, period))
        if not found:
            return None
        step, row, column, written, read = max(found, key=lambda move: abs(move.read - move.written))
        dust = sum(not move.read for move in found)
        return cls(len(found), dust, abs(read - written), step, row + 1, column + 1)

    @classmethod
    def from_json(cls, form: RoundingJson) -> Self:
        change = from_exact_text(form["largest_change"])
        return cls(form["entries"], form["dust"], change, form["step"], form["row"], form["column"])

    def to_json(self) -> RoundingJson:
        return {
            "entries": self.entries,
            "dust": self.dust,
            "largest_change": exact_text(self.largest_change),
            "step": self.step,
            "row": self.row,
            "column": self.column,
        }


def moves(prefix: Sequence[Step], period: Sequence[Step]) -> Iterator[Move]:
    """Every entry that is not as it was written."""
    for label, step in labelled(prefix, period):
        if step.origin is not None:
            for i, (old, row) in enumerate(zip(step.origin.written.rows, step.matrix or (), strict=True)):
                new = dict(row)
                for j in sorted(old):
                    if (read := new.get(j, _ZERO)) != old[j]:
                        yield Move(label, i, j, old[j], read)


def labelled(prefix: Sequence[Step], period: Sequence[Step]) -> Iterator[tuple[str, Step]]:
    """Each step, or each choice of a random one, under a label such as "prefix 1" or "2, choice 1"."""
    for word, steps in (("prefix ", prefix), ("", period)):
        for place, step in enumerate(steps, 1):
            for choice, (_, each) in enumerate(step.outcomes, 1):
                yield f"{word}{place}, choice {choice}" if step.choices else f"{word}{place}", each


def with_outcomes(steps: Sequence[Step], change: Callable[[Step], Step]) -> Steps:
    """The steps, with each deterministic one and each choice put through `change`."""
    return tuple(
        replace(step, choices=tuple((chance, change(each)) for chance, each in step.choices))
        if step.choices
        else change(step)
        for step in steps
    )


def as_pending(step: Step) -> Step:
    """The step with its floats as they were written, to be made exact afresh."""
    if step.origin is None:
        return step
    origin = replace(step.origin, pending=True)
    return replace(step, factors=(), matrix=as_rows(origin.written.rows), origin=origin)


def make_exact(
    prefix: Steps,
    period: Steps,
    group: Group,
    window: int | None,
    continuous: bool,
    system: System,
    notes: list[str],
) -> tuple[Steps, Steps]:
    """The first reading of the pending steps that is proven harmless, lifted. `notes` say what changed."""
    pending = {id(s): s.origin for _, s in labelled(prefix, period) if s.origin and s.origin.pending}
    if not pending:
        return prefix, period
    from exactsym.schedules.bias import is_harmless  # It needs NumPy.
    from exactsym.schedules.system_bias import is_harmless_for

    readings = {key: system_reading(o.written, o.precision, system) for key, o in pending.items()}

    def as_read(step: Step) -> Step:
        return replace(step, matrix=as_rows(readings[id(step)].rows)) if id(step) in pending else step

    def harmless() -> bool:
        steps = with_outcomes(prefix, as_read), with_outcomes(period, as_read)
        if system.is_plain:
            return is_harmless(*steps, group.degree, window, continuous)
        return is_harmless_for(system, *steps, group.degree)

    said = []
    for safer in (diagonal_reading, as_written):
        if harmless():
            break
        readings |= {key: safer(o.written, None) for key, o in pending.items() if o.precision is None}
        said = [_UNPROVEN]
    if said and not system.is_plain:
        said = [
            Note(f"{_UNPROVEN} If the floats are only rounded, say so with --precision 1e-6.", Topic.WARNING)
        ]
    notes += said

    def finished(step: Step) -> Step:
        if id(step) not in pending:
            return step
        origin, reading = pending[id(step)], readings[id(step)]
        written, given = origin.written, origin.precision
        about = disclosure(written.rows, reading, PRECISIONS[written.storage] if given is None else given)
        unit_rows, unit_columns = sums_to_one(reading.rows), sums_to_one(transposed(reading.rows))
        if system.push_sum:
            about += [] if unit_columns else hint(written.transposed, given, "column")
        elif system.is_stacked or system.target:
            about += [] if unit_rows else hint(written, given, "row")
        elif not unit_rows or not unit_columns:
            about += hint(written, given)
        notes.extend(origin.name + note for note in about)
        lifted = matrix_step(as_rows(reading.rows), group, notes)
        return replace(lifted, duration=step.duration, origin=replace(origin, pending=False))

    period = with_outcomes(period, finished)
    return with_outcomes(prefix, finished), period
