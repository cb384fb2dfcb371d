"""q(t,T) with parameters left symbolic, and the mean of q(t,T) over random steps."""

from collections.abc import Sequence
from typing import Any

from exactsym.core import budgets
from exactsym.core.progress import task
from exactsym.core.resources import require_memory
from exactsym.exact.polynomials import Ratio, common_multiple, ring_of
from exactsym.groups.packing import Packed, Packing
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor, Step, elements_of

# One operation on a polynomial, beyond its terms; and the cost of printing a term.
_OVERHEAD, _PRINTING = 15, 60

# Numerators by element, and their denominator.
_Weights = tuple[dict[Packed, Any], Any]


def symbolic_product(steps: Sequence[Step], names: Sequence[str]) -> dict[Perm, Ratio]:
    """The weights that are not identically 0, as functions of the named parameters."""
    convolver = _Convolver(steps, names)
    weights: _Weights = {convolver.packing.identity: convolver.one}, convolver.one
    printed = 0
    with task("Convolving", len(steps)) as advance:
        for step in steps:
            weights = convolver.after_step(weights, step)
            # The result will hardly have fewer terms, so pay for printing them now and stop early.
            terms = sum(map(len, weights[0].values()))
            convolver.budget.spend(_PRINTING * max(0, terms - printed))
            printed = max(printed, terms)
            advance(1)
    numerators, denominator = weights
    unpack = convolver.packing.unpack
    return {unpack(g): Ratio.of(top, denominator) for g, top in numerators.items() if not top.is_zero()}


class _Convolver:
    def __init__(self, steps: Sequence[Step], names: Sequence[str]) -> None:
        self.names = names
        self.one = ring_of(len(names)).constant(1)
        self.packing = Packing(point for element in elements_of(set(steps)) for point in element.moves)
        self.budget = budgets.SYMBOLIC_WEIGHTS.start("listing the symbolic weights")

    def after_step(self, weights: _Weights, step: Step) -> _Weights:
        outcomes = []
        for chance, outcome in step.outcomes:
            result = weights
            for factor in outcome.factors:
                result = self.after_factor(result, factor)
            outcomes.append((Ratio.of_formula(chance, self.names).top, *result))
        if len(outcomes) == 1:
            return result
        denominator = common_multiple(bottom for _, _, bottom in outcomes)
        mean: dict[Packed, Any] = {}
        for share, numerators, bottom in outcomes:
            self.add(mean, numerators, self.packing.identity, share * denominator / bottom)
        return mean, denominator

    def after_factor(self, weights: _Weights, factor: Factor) -> _Weights:
        ratios = [(element, Ratio.of_formula(weight, self.names)) for element, weight in factor.terms]
        scale = common_multiple(ratio.bottom for _, ratio in ratios)
        grown: dict[Packed, Any] = {}
        for element, ratio in ratios:
            self.add(grown, weights[0], self.packing.pack(element), ratio.top * scale / ratio.bottom)
        return grown, weights[1] * scale

    def add(self, total: dict[Packed, Any], numerators: dict[Packed, Any], element: Packed, by: Any) -> None:
        """Add the numerators to the total, multiplied on the left by an element and a polynomial."""
        terms = sum(map(len, numerators.values())) * len(by)
        words = 1 + max((x.height_bits() for x in next(iter(numerators.values())).coeffs()), default=0) // 64
        self.budget.spend(len(numerators) * (_OVERHEAD + self.packing.product_cost) + terms * words)
        needed = (len(total) + len(numerators)) * (self.packing.element_bytes + 200) + terms * words * 32
        require_memory(needed, "the symbolic weights")
        for other, numerator in numerators.items():
            target = self.packing.then(element, other)
            total[target] = total[target] + by * numerator if target in total else by * numerator
