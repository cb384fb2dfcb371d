"""What is claimed of a pulse sequence."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, cast

from exactsym.analyses.decoupling.reals import sign
from exactsym.analyses.decoupling.terms import Average, residue
from exactsym.core.errors import listed, one_of

Imperfection = Literal["flip", "width"]


@dataclass(frozen=True)
class Claim:
    """No coefficient in the average of a `drift` term is larger than `tolerance`.

    With `whole` that goes for waits with no pulses too. It is to hold despite what `robust` lists.
    """

    drift: list[str]
    tolerance: Fraction
    read_with: dict[str, str]
    whole: bool = False
    robust: tuple[Imperfection, ...] = ()

    def allows(self, average: Average) -> bool:
        return not average or sign(residue(average) - self.tolerance) <= 0


def read_robust(value: object) -> tuple[Imperfection, ...]:
    items = [value] if isinstance(value, str) else listed(value or (), '["flip", "width"]')
    words = {word for item in items for word in str(item).lower().replace(",", " ").split()}
    return tuple(
        cast(Imperfection, one_of(word, ("flip", "width"), "kind of error")) for word in sorted(words)
    )
