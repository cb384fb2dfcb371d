"""What is claimed of a pulse sequence, and the witness when a term survives."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsym.analyses.decoupling.reals import by_value, nearby, real_text, sign
from exactsym.analyses.decoupling.terms import Hamiltonian, residue
from exactsym.exact.rationals import approximate, exact_text, readable


@dataclass(frozen=True)
class Claim:
    """No coefficient in the average of a `drift` term is larger than `tolerance`."""

    drift: list[str]
    tolerance: Fraction
    read_with: dict[str, str]

    def allows(self, average: Hamiltonian) -> bool:
        return sign(residue(average) - self.tolerance) <= 0

    def fields(self) -> dict[str, Any]:
        return {"drift": self.drift, "tolerance": exact_text(self.tolerance)}

    def witness(self, averages: Mapping[str, Hamiltonian | None]) -> dict[str, Any] | None:
        """Names the drift term of which most is left, if that is more than is allowed."""
        left = {term: residue(averages[term] or {}) for term in self.drift}
        failing = [term for term in self.drift if not self.allows(averages[term] or {})]
        if not failing:
            return None
        term = max(failing, key=lambda term: by_value(left[term]))
        largest = left[term]
        if isinstance(largest, Fraction):
            shown = readable(largest)
        else:
            shown = (
                f"about {approximate(nearby(largest))}"
                if len(real_text(largest)) > 40
                else real_text(largest)
            )
        text = f"{term} does not average to zero: a coefficient of size {shown} is left"
        if self.tolerance:
            text += f", and the tolerance is {approximate(self.tolerance)}"
        if len(failing) > 1:
            text += f"; {len(failing):,} of the {len(self.drift):,} terms survive"
        if not self.tolerance and nearby(largest) <= Fraction(1, 40):
            text += ". If rounded timing is the cause and you accept it, say so with --tolerance"
        return {"kind": "residue", "text": text + ".", "term": term}
