"""`decouple`: the first-order average Hamiltonian of a pulse sequence or circuit."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.concatenation import GroupSequence, decide_group
from exactsym.analyses.decoupling.decide import decide_sequence
from exactsym.analyses.decoupling.frames import decoupling_budget
from exactsym.analyses.decoupling.terms import read_drift
from exactsym.analyses.decoupling.times import durations_text, read_durations
from exactsym.core.errors import InputError, located, quoted, whole_number
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text
from exactsym.formats.pulses.coupling import coupling_terms
from exactsym.formats.pulses.sources import PulseOptions, place_of_pulses, read_pulses
from exactsym.schedules.rounding import read_precision


def decouple(
    source: Any,
    *,
    drift: Any = None,
    coupling: Any = None,
    durations: Mapping[str, Any] | str | None = None,
    tolerance: Any = 0,
    precision: Any = None,
    levels: int | None = None,
    alpha: Any = None,
    parameters: Mapping[str, Any] | None = None,
    effort: int = 1,
) -> Decoupling:
    """Decide whether a sequence is cyclic and cancels every drift term: to first order, for ideal pulses.

    `source` is a path; a sequence's name; a list of waits and pulses; a file's table; OpenQASM text; a Qiskit
    circuit; a table or object with `offsets` and `angles`; or a Pauli or Clifford `Schedule`. The options are
    the flags of `exactsym decouple`: `durations` is `--duration`, and `parameters` is `--set`.

    >>> decouple("XY8", drift="X0, Y0, Z0").verdict
    'certified'
    >>> decouple([1, "X", 3, "X", 1]).average["Z0"]
    {'Z0': Fraction(-1, 5)}
    >>> from math import pi
    >>> decouple({"offsets": [0.25, 0.75], "angles": [pi, pi]}).verdict
    'certified'
    """
    options = pulse_options(durations, precision, levels, alpha, parameters)
    with located("--drift"):
        terms = None if drift is None else read_drift(drift)
    with located("--coupling"):
        couplings = [] if coupling is None else coupling_terms(coupling)
    allowed = _amount(tolerance, "--tolerance") or Fraction(0)
    budget = decoupling_budget(whole_number(effort, "effort", 1))
    with place_of_pulses(source):
        sequence = read_pulses(source, options, budget)
        if isinstance(sequence, GroupSequence):
            qubits = list(range(sequence.group.qubits))
        else:
            qubits = [window.qubit for window in sequence.windows]
        terms = terms or sequence.drift or [f"Z{qubit}" for qubit in qubits]
        claim = Claim(list(dict.fromkeys((*terms, *couplings))), allowed, _recorded(options))
        if isinstance(sequence, GroupSequence):
            return decide_group(sequence, claim, budget)
        return decide_sequence(sequence, claim, budget)


def pulse_options(
    durations: Any = None,
    precision: Any = None,
    levels: Any = None,
    alpha: Any = None,
    parameters: Any = None,
) -> PulseOptions:
    """The options of `decouple` that change how the source is read."""
    lengths = read_durations(durations) if durations else None
    return PulseOptions(
        lengths, read_precision(precision), levels, _amount(alpha, "--alpha"), dict(parameters or {}) or None
    )


def _amount(value: Any, flag: str) -> Fraction | None:
    with located(flag):
        amount = None if value is None else read_rational(value)
        if amount is not None and amount < 0:
            raise InputError(f"it must be 0 or more, not {quoted(value)}")
    return amount


def _recorded(options: PulseOptions) -> dict[str, str]:
    """The flags that a file cannot state itself, kept so that it can be read the same way again."""
    given = {
        "alpha": None if options.alpha is None else exact_text(options.alpha),
        "durations": None if options.durations is None else durations_text(options.durations),
        "precision": None if options.precision is None else exact_text(options.precision),
    }
    return {name: value for name, value in given.items() if value is not None}
