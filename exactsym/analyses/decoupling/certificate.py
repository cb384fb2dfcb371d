"""The result of `decouple`."""

from typing import Any

from exactsym.analyses.decoupling.reals import text_to_value
from exactsym.results.sealed import Sealed, with_digest

FORMAT = "exactsym-decoupling/1"
FIRST_ORDER = (
    "The result is first order (the leading term of the Magnus expansion), for ideal, instant pulses."
)


def _values(averages: dict[str, Any]) -> dict[str, Any]:
    return {
        term: average and {pauli: text_to_value(text) for pauli, text in average.items()}
        for term, average in averages.items()
    }


class Decoupling(Sealed):
    """A decoupling certificate. Numbers are `Fraction`s, or sympy expressions where they are irrational.

    `result["average"]` reads the JSON itself. Holding one proves nothing: `verify` checks it.

    >>> import exactsym
    >>> echo = exactsym.decouple("CPMG", drift="X0, Z0")
    >>> echo.verdict, echo.cyclic, echo.average["X0"], echo.average["Z0"]
    ('refuted', True, {'X0': Fraction(1, 1)}, {})
    """

    _format, _command = FORMAT, "decouple"

    def __repr__(self) -> str:
        return f"<Decoupling: {self.verdict}>"

    @property
    def cyclic(self) -> bool | None:
        """Whether every window's pulses multiply to the identity, up to phase. None if there are none."""
        cyclic: bool | None = self._data["cyclic"]
        return cyclic

    @property
    def drift(self) -> list[str]:
        """The terms that the verdict is about."""
        return list(self._data["drift"])

    @property
    def average(self) -> dict[str, dict[str, Any] | None]:
        """What is left of each drift term, and of X, Y and Z on each qubit. None if it cannot be judged."""
        return _values(self._data["average"])

    @property
    def windows(self) -> list[dict[str, Any]]:
        """Each window's `qubit`, `start` (text), `duration`, `unit`, `cyclic` and `average`."""
        return [
            {**window, "duration": text_to_value(window["duration"]), "average": _values(window["average"])}
            for window in self._data["windows"]
        ]

    @property
    def levels(self) -> list[dict[str, Any]] | None:
        """For a concatenation, the average at each level, from level 0."""
        return self._data["levels"] and [_values(level) for level in self._data["levels"]]

    @property
    def group_average(self) -> dict[str, Any] | None:
        """For a group or a schedule, the average of each term over the whole group."""
        return self._data["group_average"] and _values(self._data["group_average"])


def sealed(**fields: Any) -> Decoupling:
    """The certificate with these fields, the rest at their defaults, and the digest that shows damage."""
    data = {
        "format": FORMAT,
        **dict.fromkeys(("verdict", "cyclic", "drift", "tolerance", "average")),
        "unjudged": {},
        "windows": [],
        **dict.fromkeys(("levels", "group_average", "pulses", "witness", "notes", "sequence")),
        **fields,
        "proof": {},
    }
    return Decoupling(with_digest(data))
