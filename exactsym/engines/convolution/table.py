"""A mixing table, and its forms as JSON and CSV."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import approximate, exact_text, readable

_EXACT = ("total_variation", "separation", "euclidean_squared", "bound")
CSV_HEADER = ",".join(
    ["t", "support", *_EXACT, "relative_entropy_low", "relative_entropy_high"]
    + [f"{name}_decimal" for name in _EXACT]
)


class MixingRow(NamedTuple):
    """How far p(t) is from uniform. `bound` is Theorem 5.1's, or None where that does not apply."""

    t: int
    support: int
    total_variation: Fraction
    separation: Fraction
    euclidean_squared: Fraction
    relative_entropy: Enclosure
    bound: Fraction | None

    def __repr__(self) -> str:
        """Python refuses to print a fraction of thousands of digits."""
        return f"MixingRow({', '.join(f'{name}={_shown(x)}' for name, x in self._asdict().items())})"

    def to_dict(self) -> dict[str, Any]:
        exact = {name: _text(getattr(self, name)) for name in _EXACT}
        entropy = self.relative_entropy.to_json()
        return {"t": self.t, "support": self.support, **exact, "relative_entropy": entropy}

    def to_csv(self) -> str:
        values = [getattr(self, name) for name in _EXACT]
        exact = [_text(value) or "" for value in values]
        # A spreadsheet reads 1/2 as a date, so each fraction has a decimal too.
        decimals = ["" if value is None else approximate(value, 15) for value in values]
        return ",".join([str(self.t), str(self.support), *exact, *self.relative_entropy.to_json(), *decimals])


@dataclass(frozen=True, repr=False)
class MixingTable:
    """`mixing_time` is the least `t` with a total variation of at most `epsilon`, if a row has one.

    `T` and `delta` are those of the rows' `bound`. `notes` explain each None. `never_mixes` is true where
    it is proven that no later row would have one either.
    """

    title: str | None
    group_name: str
    group_order: int
    rows: tuple[MixingRow, ...]
    epsilon: Fraction
    mixing_time: int | None
    T: int | None
    delta: Fraction | None
    notes: tuple[str, ...]
    never_mixes: bool = False

    def __repr__(self) -> str:
        last, time = self.rows[-1], "not reached" if self.mixing_time is None else self.mixing_time
        distance = f"total variation {readable(last.total_variation)} after {last.t} steps"
        return f"<Mixing on {self.group_name}: {distance}; mixing time {time}>"

    def to_dict(self) -> dict[str, Any]:
        """What `exactsym mixing --json` prints."""
        return {
            "group": {"name": self.group_name, "order": exact_text(self.group_order)},
            "rows": [row.to_dict() for row in self.rows],
            "epsilon": exact_text(self.epsilon),
            "mixing_time": self.mixing_time,
            "never_mixes": self.never_mixes,
            "T": self.T,
            "delta": _text(self.delta),
            # No certificate holds a table, so the independent checker sees none of it.
            "unchecked": ["rows", "mixing_time", "never_mixes", "T", "delta"],
            "notes": list(self.notes),
        }

    def to_csv(self) -> str:
        """What `exactsym mixing --csv` prints."""
        return "\n".join([CSV_HEADER, *(row.to_csv() for row in self.rows), ""])


def _shown(value: object) -> str:
    if isinstance(value, Fraction) and value.denominator > 10**120:
        return f"<{readable(value)}>"
    return repr(value)


def _text(value: Fraction | None) -> str | None:
    return None if value is None else exact_text(value)
