"""The result of `decouple`."""

from collections.abc import Mapping
from copy import deepcopy
from typing import TypedDict

from exactsym.analyses.decoupling.claim import Claim
from exactsym.analyses.decoupling.fields import (
    Findings,
    OverlapJson,
    ReportJson,
    SequenceJson,
)
from exactsym.analyses.decoupling.figures import DecouplingFigures, Number, Sum, read_sum, read_sums
from exactsym.analyses.decoupling.reals import text_to_value
from exactsym.core.notes import Note
from exactsym.exact.rationals import exact_text
from exactsym.results.sealed import Sealed, with_digest
from exactsym.results.witness import Witness
from exactsym.results.words import shortened

FORMATS = ("exactsym-decoupling/1", "exactsym-decoupling/2")
# What a certificate says unless its analysis says more. The first version lacks some of these.
_DEFAULTS: Mapping[str, object] = {
    **dict.fromkeys(("verdict", "cyclic", "drift", "tolerance")),
    "whole": False,
    "robust": [],
    "average": None,
    "unjudged": {},
    "no_overlap": [],
    **dict.fromkeys(("coverage", "flip_error", "unchanged")),
    "windows": [],
    "overlaps": [],
    **dict.fromkeys(("levels", "group_average", "pulses", "witness", "notes", "sequence")),
}


class WindowReport(TypedDict):
    qubit: int
    start: str
    duration: Number
    unit: str | None
    cyclic: bool
    average: dict[str, Sum]
    flip_error: "Sum | None"


class OverlapReport(TypedDict):
    qubits: list[int]
    places: list[str | None]
    start: str
    duration: Number
    unit: str | None
    average: dict[str, Sum]


def first_order_note(claim: Claim) -> Note:
    pulses = "square pulses" if "width" in claim.robust else "instant pulses"
    if "flip" in claim.robust:
        pulses += " whose angles share one small relative error"
    else:
        pulses = f"ideal, {pulses}"
    return Note(f"The result is first order (the leading term of the Magnus expansion), for {pulses}.")


class Decoupling(DecouplingFigures, Sealed):
    """A decoupling certificate. Numbers are `Fraction`s, or sympy expressions where they are irrational.

    `result["average"]` reads the JSON itself. Holding one proves nothing: `verify` checks it.

    >>> import exactsym
    >>> echo = exactsym.decouple("CPMG", drift="X0, Z0")
    >>> echo.verdict, echo.cyclic, echo.average["X0"], echo.average["Z0"]
    ('refuted', True, {'X0': Fraction(1, 1)}, {})
    """

    _format, _earlier_formats, _command = FORMATS[-1], FORMATS[:-1], "decouple"

    def __repr__(self) -> str:
        terms = f" for {shortened(self.drift, 6)}" if self.drift else ""
        coverage = "" if self.coverage is None else f", coverage = {self.coverage}"
        return f"<Decoupling: {self.verdict}{terms}; cyclic = {self.cyclic}{coverage}>"

    @property
    def drift(self) -> list[str]:
        """The terms that the verdict is about."""
        return list(self._data["drift"])

    @property
    def whole(self) -> bool:
        """Whether waits with no pulses were judged too."""
        return bool(self._data.get("whole"))

    @property
    def robust(self) -> list[str]:
        """The imperfections that the verdict allows for: `flip`, `width`, both or none."""
        return list(self._data.get("robust", ()))

    @property
    def average(self) -> "dict[str, Sum | None]":
        """The most that is left of each drift term, and of each qubit's X, Y and Z. None if unknown."""
        return {
            term: None if left is None else read_sum(left) for term, left in self._data["average"].items()
        }

    @property
    def windows(self) -> list[WindowReport]:
        """Each window's `qubit`, `start` (text), `duration`, `unit`, `cyclic`, `average` and `flip_error`."""
        stated: list[ReportJson] = self._data["windows"]
        return [
            {
                "qubit": window["qubit"],
                "start": window["start"],
                "duration": text_to_value(window["duration"]),
                "unit": window["unit"],
                "cyclic": window["cyclic"],
                "average": read_sums(window["average"]),
                "flip_error": None if (error := window.get("flip_error")) is None else read_sum(error),
            }
            for window in stated
        ]

    @property
    def overlaps(self) -> list[OverlapReport]:
        """For a circuit, each span of time over which a term on several qubits was averaged."""
        stated: list[OverlapJson] = self._data.get("overlaps", [])
        return [
            {
                "qubits": list(overlap["qubits"]),
                "places": list(overlap["places"]),
                "start": overlap["start"],
                "duration": text_to_value(overlap["duration"]),
                "unit": overlap["unit"],
                "average": read_sums(overlap["average"]),
            }
            for overlap in stated
        ]


def sealed(claim: Claim, sequence: SequenceJson, witness: Witness | None, findings: Findings) -> Decoupling:
    """The certificate of these findings, with the digest that shows damage."""
    data = {
        "format": FORMATS[-1],
        **deepcopy(_DEFAULTS),
        "drift": claim.drift,
        "tolerance": exact_text(claim.tolerance),
        "whole": claim.whole,
        "robust": list(claim.robust),
        **findings,
        "witness": witness and witness.to_json(),
        "sequence": {**sequence, "read_with": claim.read_with},
        "proof": {},
    }
    return Decoupling(with_digest(data))
