"""Which reader a pulse sequence, a circuit or a decoupling group goes to."""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeGuard

from exactsym.analyses.decoupling.angles import TEXT_PRECISION, Angles
from exactsym.analyses.decoupling.circuits.lengths import Durations, Lengths
from exactsym.analyses.decoupling.circuits.timeline import Timeline
from exactsym.analyses.decoupling.circuits.times import Time
from exactsym.analyses.decoupling.circuits.timing import Timing, timeline_of
from exactsym.analyses.decoupling.claim import Imperfection
from exactsym.analyses.decoupling.concatenation import GroupSequence, schedule_levels
from exactsym.analyses.decoupling.named import is_sequence_name, nearest_name
from exactsym.analyses.decoupling.sequence import PulseSequence
from exactsym.core.budgets import Budget
from exactsym.core.errors import ExactsymError, InputError, listed, located, one_of, quoted, table_with
from exactsym.formats.options import ReadOptions
from exactsym.formats.pulses.arrays import has_offsets, sequence_from_arrays
from exactsym.formats.pulses.circuit_sources import circuit_text, default_precision, is_circuit, read_circuit
from exactsym.formats.pulses.qiskit_device import Device
from exactsym.formats.pulses.table import heading_of, sequence_from_table
from exactsym.formats.sources import read_source
from exactsym.formats.tables import parse_json, parse_toml
from exactsym.formats.text import decode, read_bytes
from exactsym.groups.catalog import read_group
from exactsym.groups.group import Group
from exactsym.groups.perm import distinct
from exactsym.groups.qubits import QubitGroup
from exactsym.schedules.schedule import Schedule

Pulses = PulseSequence | Timeline | GroupSequence
_FOR_CIRCUITS = ("durations", "device", "grid", "original", "whole", "square")
_FOR = {
    "durations": "--duration is for circuits",
    "device": "a target is for circuits",
    "grid": "--grid is for circuits",
    "original": "--original is for circuits",
    "whole": "--whole is for circuits",
    "square": "--robust width is for circuits, whose gates have lengths",
    "robust": "--robust is for circuits and tables of pulses",
    "levels": "--levels is for a Pauli or Clifford schedule with steps",
    "alpha": "--alpha is for a Pauli or Clifford schedule with steps",
    "parameters": "--set is for a Pauli or Clifford schedule with steps",
}


@dataclass(frozen=True)
class PulseOptions:
    """The flags that change how the source is read; None where the user gave none.

    `replayed` flags come from a certificate, which may turn out to be about another kind of source.
    """

    durations: Durations | None = None
    precision: Fraction | None = None
    levels: int | None = None
    alpha: Fraction | None = None
    parameters: Mapping[str, object] | None = None
    device: Device | None = None
    grid: Time | None = None
    original: object = None
    whole: bool | None = None
    robust: tuple[Imperfection, ...] | None = None
    replayed: bool = False

    @property
    def square(self) -> bool | None:
        return "width" in (self.robust or ()) or None

    def allow_only(self, *names: str) -> None:
        """A flag that would silently do nothing is an error."""
        for name, purpose in _FOR.items():
            if name not in names and getattr(self, name) is not None and not self.replayed:
                raise InputError(f"{purpose}, and this is not one; leave it out")

    def angles(self, default: Fraction) -> Angles:
        return Angles(default if self.precision is None else self.precision)


def _is_path(source: object) -> TypeGuard[str | os.PathLike[str]]:
    """Text is a path, unless it is a circuit, or a sequence's name that no file has."""
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    return os.path.exists(source) or not (is_sequence_name(source) or circuit_text(source))


def place_of_pulses(source: object) -> AbstractContextManager[None]:
    """Names the source in any error, if it is a file."""
    return located(os.fspath(source)) if _is_path(source) else nullcontext()


def is_pulse_source(source: object) -> bool:
    """Whether a path, a table or an object is for `decouple`, and not a schedule, graph or certificate."""
    if _is_path(source) and not os.path.isfile(source):
        return False  # A pipe can be read only once.
    try:
        content = _content(source)
    except ExactsymError:
        return False
    if isinstance(content, Mapping):
        return "format" not in content and bool(
            content.keys() & {"sequence", "drift", "offsets", "generators"}
        )
    return has_offsets(content) or is_circuit(content)


def _content(source: object) -> Any:
    """A circuit's text as `CircuitText`, a table as a mapping, and any object as it is."""
    if not _is_path(source):
        if not isinstance(source, str):
            return source
        return {"title": source, "sequence": source} if is_sequence_name(source) else circuit_text(source)
    if isinstance(source, str) and source.replace("-", "").isalnum() and not os.path.exists(source):
        raise InputError(f"no file and no sequence has this name; {nearest_name(source)}")
    text = decode(read_bytes(source)).text
    if not text.strip():
        raise InputError("it is empty; it should be a pulse table or a circuit")
    if circuit := circuit_text(text, os.fspath(source)):
        return circuit
    return parse_json(text) if text.lstrip()[:1] == "{" else parse_toml(text)


def read_pulses(source: object, options: PulseOptions, budget: Budget) -> Pulses:
    content = _content(source)
    if is_circuit(content):
        options.allow_only(*_FOR_CIRCUITS, "robust")
        return _timeline(content, options, budget)
    if isinstance(content, Schedule) or (
        isinstance(content, Mapping) and content.keys() & {"step", "network"}
    ):
        options.allow_only("levels", "alpha", "parameters")
        return _concatenation(content, options)
    is_group = isinstance(content, Mapping) and "group" in content
    options.allow_only(*(() if is_group else ("robust",)))
    if isinstance(content, list | tuple):
        content = {"sequence": content}
    if has_offsets(content):
        return sequence_from_arrays(content, options.precision)
    if not isinstance(content, Mapping):
        raise InputError(f"expected a pulse table, a circuit, or the path of one, found {quoted(source)}")
    if "format" in content:
        raise InputError("it is a certificate; check it with exactsym verify")
    if "group" in content:
        return _group(content)
    return sequence_from_table(content, options.angles(TEXT_PRECISION), budget)


def _timeline(content: object, options: PulseOptions, budget: Budget) -> Timeline:
    device = options.device or Device()
    lengths = Lengths(options.durations or {}, device.durations)
    circuit, plain, original = read_circuit(content, lengths, budget), None, None
    if options.original is not None:
        with located("--original"), place_of_pulses(options.original):
            plain = _content(options.original)
            if not is_circuit(plain):
                raise InputError("it is not a circuit; give the one that was padded")
            original = read_circuit(plain, lengths, budget)
    timing = Timing(
        lengths,
        options.angles(default_precision(content, plain)),
        options.grid or device.grid,
        original,
        bool(options.whole),
        bool(options.square),
    )
    return timeline_of(replace(circuit, notes=[*circuit.notes, *device.notes]), timing, budget)


def _qubit_group(group: Group) -> QubitGroup:
    if not isinstance(group, QubitGroup):
        raise InputError(f"decouple needs a group such as Pauli2 or Clifford1, not {group.name}; use certify")
    return group


def _concatenation(content: Schedule | Mapping[str, object], options: PulseOptions) -> GroupSequence:
    drift = None
    if isinstance(content, Mapping):
        drift, content = (
            heading_of(content)[1],
            {key: value for key, value in content.items() if key != "drift"},
        )
    schedule = read_source(content, ReadOptions(parameters=dict(options.parameters or {})))
    group = _qubit_group(schedule.group)
    steps = schedule_levels(schedule, options.levels, options.alpha)
    return GroupSequence(group, steps=steps, drift=drift, title=schedule.title)


def _group(table: Mapping[str, object]) -> GroupSequence:
    table_with(table, ("title", "drift", "group", "generators", "sequence", "step"))
    title, drift = heading_of(table)
    with located("group"):
        group = _qubit_group(read_group(table["group"]))
    generators = None
    if "generators" in table:
        with located("generators"):
            generators = tuple(
                distinct(map(group.element, listed(table["generators"], '["X0 X1", "Y0 Y1"]')))
            )
    if "sequence" in table:
        one_of(str(table["sequence"]).capitalize(), ("Euler", "Eulerian"), "sequence for a group")
    return GroupSequence(group, generators, None, "sequence" in table, drift, title)
