"""A device's timing, from a Qiskit `Target`, backend or `InstructionDurations`. Qiskit is never imported."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.circuits.lengths import DT, Timed
from exactsym.analyses.decoupling.circuits.times import Time, time_of
from exactsym.core.errors import InputError, quoted

# A length in seconds that is this near a whole number of dt is that number, and no note is needed.
_FLOAT_NOISE = Fraction(1, 10**6)


@dataclass(frozen=True)
class Device:
    """Gates may start only at multiples of `grid`. `couplings` is None if it does not say."""

    durations: dict[Timed, Time] = field(default_factory=dict)
    grid: Time | None = None
    couplings: list[tuple[int, int]] | None = None
    notes: tuple[str, ...] = ()


def is_device(source: object) -> bool:
    return any(hasattr(each, "build_coupling_map") for each in (source, getattr(source, "target", None)))


def is_duration_table(source: object) -> bool:
    return hasattr(source, "duration_by_name_qubits")


def read_device(source: Any) -> Device:
    if is_duration_table(source):
        return _from_table(source)
    if not is_device(source):
        raise InputError(f"expected a Qiskit Target, backend or InstructionDurations, found {quoted(source)}")
    target = source if hasattr(source, "build_coupling_map") else source.target
    timed, graph = _from_table(target.durations()), target.build_coupling_map()
    edges = None if graph is None else sorted({(min(edge), max(edge)) for edge in graph.get_edges()})
    grid = time_of(int(target.pulse_alignment), "dt") if target.dt else None
    return Device(timed.durations, grid, edges, timed.notes)


def _from_table(table: Any) -> Device:
    """Qiskit schedules in whole numbers of dt, so lengths in seconds are rounded as it rounds them."""
    dt = None if table.dt is None else time_of(_decimal(table.dt), "s")
    by_angles = {name for name, *_ in table.duration_by_name_qubits_params}
    entries = {
        **{Timed(name.lower()): value for name, value in table.duration_by_name.items()},
        **{
            Timed(name.lower(), tuple(qubits)): v
            for (name, qubits), v in table.duration_by_name_qubits.items()
        },
    }
    durations, moved = {DT: dt} if dt else {}, Fraction(0)
    for timed, (amount, unit) in entries.items():
        if amount is not None and timed.name not in by_angles:
            durations[timed] = length = time_of(_decimal(amount), unit)
            if dt and "ns" in length:
                steps = length["ns"] / dt["ns"]
                durations[timed], moved = time_of(round(steps), "dt"), max(moved, abs(steps - round(steps)))
    notes = []
    if moved > _FLOAT_NOISE:
        notes.append("The device's lengths were rounded to whole numbers of dt, as Qiskit's scheduler does.")
    if by_angles:
        notes.append(
            f"Left unused: the lengths of {', '.join(sorted(by_angles))}, which depend on their angles."
        )
    return Device(durations, notes=tuple(notes))


def _decimal(amount: float) -> Fraction:
    """Qiskit's 3.5964000000000004e-08 is the product of two floats, and stands for 3.5964e-08."""
    return Fraction(amount) if isinstance(amount, int) else Fraction(f"{amount:.14e}")
