"""`decouple`: the first-order average Hamiltonian of a pulse sequence or circuit."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.circuits.lengths import (
    GivenDurations,
    durations_text,
    length_text,
    read_durations,
    read_time,
)
from exactsym.analyses.decoupling.circuits.timeline import Timeline
from exactsym.analyses.decoupling.circuits.times import Time
from exactsym.analyses.decoupling.claim import Claim, read_robust
from exactsym.analyses.decoupling.concatenation import GroupSequence, decide_group
from exactsym.analyses.decoupling.decide import decide_sequence
from exactsym.analyses.decoupling.frames import decoupling_budget
from exactsym.analyses.decoupling.terms import read_drift
from exactsym.core.advice import as_written
from exactsym.core.errors import InputError, located, quoted
from exactsym.core.files import require_safe_outputs
from exactsym.core.resources import Resources
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text
from exactsym.formats.pulses.coupling import coupling_terms
from exactsym.formats.pulses.qiskit_device import is_duration_table, read_device
from exactsym.formats.pulses.sources import PulseOptions, Pulses, place_of_pulses, read_pulses
from exactsym.schedules.rounding import read_precision
from exactsym.views import decoupling_lines
from exactsym.views.figures import figure_format, save_figure

Amount = Fraction | float | str
_UNUSED_COUPLINGS = "The target's couplings are not in the drift that was given; pass it as the coupling too."


@as_written()
def decouple(
    source: object,
    *,
    drift: object = None,
    coupling: object = None,
    tolerance: Amount = 0,
    whole: bool = False,
    robust: str | Iterable[str] | None = None,
    original: object = None,
    target: object = None,
    duration: GivenDurations | None = None,
    durations: GivenDurations | None = None,
    grid: str | None = None,
    precision: Amount | None = None,
    levels: int | None = None,
    alpha: Amount | None = None,
    parameters: Mapping[str, object] | None = None,
    effort: int = 1,
    output: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    verbose: bool = False,
) -> Decoupling:
    """Decide whether a sequence is cyclic and cancels every drift term, to first order.

    `source` is a path; a sequence's name; a list of waits and pulses; a file's table; OpenQASM or Stim
    text; a Qiskit, Cirq or Stim circuit; a table or object with `offsets` and `angles`; or a Pauli or
    Clifford `Schedule`. `drift` is text, a list of terms, or a Qiskit `SparsePauliOp`. `target` is a Qiskit
    `Target`, backend or `InstructionDurations`. The other options are the flags of `exactsym decouple`:
    `durations` is another name for `duration`, `parameters` is `--set`, and `verbose` prints the result.

    >>> decouple("XY8", drift="X0, Y0, Z0").verdict
    'certified'
    >>> decouple([1, "X", 3, "X", 1]).average["Z0"]
    {'Z0': Fraction(-1, 5)}
    >>> decouple("CPMG", robust="flip").flip_error
    {'X0': Fraction(2, 1)}
    >>> from math import pi
    >>> decouple({"offsets": [0.25, 0.75], "angles": [pi, pi]}).verdict
    'certified'
    """
    require_safe_outputs([output, plot], [source, coupling, original])
    if plot is not None:
        figure_format(plot)
    options = pulse_options(
        durations, precision, levels, alpha, parameters, duration, target, grid, original, whole, robust
    )
    allowed = _amount(tolerance, "--tolerance") or Fraction(0)
    with Resources(effort).applied():
        budget = decoupling_budget()
    with place_of_pulses(source):
        sequence = read_pulses(source, options, budget)
    terms = wanted_drift(sequence, options, drift, coupling)
    if isinstance(sequence, Timeline) and not set(_device_terms(options)) <= set(terms):
        sequence = replace(sequence, notes=[*sequence.notes, _UNUSED_COUPLINGS])
    claim = Claim(terms, allowed, _recorded(options, sequence), bool(whole), options.robust or ())
    with place_of_pulses(source):
        if isinstance(sequence, GroupSequence):
            result = decide_group(sequence, claim, budget)
        else:
            result = decide_sequence(sequence, claim, budget)
    if plot is not None:
        from exactsym.views.timeline_plot import timeline_figure

        save_figure(timeline_figure(result), plot)
    if output is not None:
        result.save(output)
    if verbose:
        decoupling_lines.show(
            result, os.fspath(source) if isinstance(source, os.PathLike) else "the sequence", verbose
        )
    return result


def wanted_drift(sequence: Pulses, options: PulseOptions, drift: object, coupling: object) -> list[str]:
    """The caller's drift, or the source's, or Z on each qubit and the device's ZZ. Then `coupling`'s."""
    with located("--drift"):
        terms = None if drift is None else read_drift(drift, apart=not isinstance(sequence, GroupSequence))
    with located("--coupling"):
        couplings = _device_terms(options) if coupling is None and terms is None else []
        couplings += [] if coupling is None else coupling_terms(coupling)
    terms = terms or sequence.drift or [f"Z{qubit}" for qubit in sequence.qubits]
    return list(dict.fromkeys((*terms, *couplings)))


def _device_terms(options: PulseOptions) -> list[str]:
    return [f"Z{first} Z{second}" for first, second in (options.device and options.device.couplings) or ()]


def pulse_options(
    durations: object = None,
    precision: object = None,
    levels: int | None = None,
    alpha: object = None,
    parameters: Mapping[str, object] | None = None,
    duration: object = None,
    target: object = None,
    grid: object = None,
    original: object = None,
    whole: bool = False,
    robust: object = None,
) -> PulseOptions:
    """The options of `decouple` that change how the source is read."""
    if duration and durations:
        raise InputError("duration and durations mean the same; keep one")
    given = duration or durations
    if is_duration_table(given) and target is None:
        given, target = None, given
    with located("--robust"):
        imperfections = read_robust(robust)
    with located("target"):
        device = None if target is None else read_device(target)
    return PulseOptions(
        read_durations(given) if given else None,
        read_precision(precision),
        levels,
        _amount(alpha, "--alpha"),
        dict(parameters or {}) or None,
        device,
        None if grid is None else _grid(grid),
        original,
        whole or None,
        imperfections or None,
    )


def _grid(value: object) -> Time:
    with located("--grid"):
        step = read_time(value, "16dt")
        if not step:
            raise InputError("it must be more than 0; write it as in 16dt")
    return {"dt": step[""]} if "" in step else step


def _amount(value: object, flag: str) -> Fraction | None:
    with located(flag):
        amount = None if value is None else read_rational(value)
        if amount is not None and amount < 0:
            raise InputError(f"it must be 0 or more, not {quoted(value)}")
    return amount


def _recorded(options: PulseOptions, sequence: Pulses) -> dict[str, str]:
    """The flags that a file cannot state itself, kept so that it can be read the same way again.

    A target is recorded as the lengths and the grid that it gave.
    """
    timeline = sequence if isinstance(sequence, Timeline) else None
    given = {
        "alpha": None if options.alpha is None else exact_text(options.alpha),
        "durations": timeline and durations_text(timeline.lengths),
        "grid": timeline and timeline.grid and length_text(timeline.grid),
        "precision": None if options.precision is None else exact_text(options.precision),
        "robust": ",".join(options.robust or ()),
        "whole": options.whole and "true",
    }
    return {name: value for name, value in given.items() if value and isinstance(value, str)}
