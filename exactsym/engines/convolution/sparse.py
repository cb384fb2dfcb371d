"""The sparse back end: it stores only the support, so a short window works on any group."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from exactsym.core import budgets
from exactsym.core.budgets import more_effort
from exactsym.core.errors import LimitError
from exactsym.core.progress import Advance
from exactsym.core.resources import effort, require_memory
from exactsym.engines.convolution.tally import PythonIntegers
from exactsym.groups.packing import Packed, Packing
from exactsym.groups.perm import Perm
from exactsym.schedules.steps import Factor

MAX_SUPPORT = 2**20
# The work of measuring every distance, for each element of the support.
SCAN_WORK = 2


class SparseVector(PythonIntegers):
    """For these factors, in this order. It refuses as soon as the rest of them is sure to be too much."""

    def __init__(self, factors: Sequence[Factor], scans: int = 0) -> None:
        self._most = MAX_SUPPORT * effort()
        self._require_support(least_support(factors, self._most))
        self._packing = Packing(x for factor in _each_once(factors) for h in factor.support for x in h.moves)
        self._terms = sum(len(factor.terms) for factor in factors)
        self._scan_share = SCAN_WORK * scans / max(1, self._terms)
        self.restart()

    def restart(self) -> None:
        self._numerators: dict[Packed, int] = {self._packing.identity: 1}
        self._budget, self._terms_left = budgets.SPARSE_WEIGHTS.start("listing the weights"), self._terms
        self.denominator = 1

    def _require_support(self, count: int) -> None:
        if count > self._most:
            raise LimitError(
                f"the weights spread past the limit of {self._most:,} elements, on a group too large to "
                f"list; take fewer steps ({more_effort()} elements)"
            )

    def apply(self, factors: Sequence[Factor], advance: Advance = lambda done: None) -> None:
        packing = self._packing
        for factor in factors:
            terms, scale = factor.scaled
            self.denominator *= scale
            self._charge(len(terms), scale)
            grown: defaultdict[Packed, int] = defaultdict(int)
            for element, weight in terms:
                packed = packing.pack(element)
                for other, numerator in self._numerators.items():
                    grown[packing.then(packed, other)] += weight * numerator
                self._require_support(len(grown))
            self._numerators = grown
            advance(1)

    def _charge(self, terms: int, scale: int) -> None:
        support, bits = len(self._numerators), self.denominator.bit_length()
        each = self._packing.product_cost + bits * (1 + scale.bit_length() // 60) // 4000
        each_term = int((support + 10) * (each + self._scan_share * (1 + (bits // 1000) ** 2)))
        # The support never shrinks, so the terms that are left cost at least this.
        ahead = support * self._terms_left * self._packing.product_cost
        self._budget.spend(ahead if ahead > self._budget.left else each_term * terms)
        self._terms_left -= terms
        held = support + min(support * terms, self._most + support)
        entry_bytes = self._packing.element_bytes + 100 + bits // 7
        require_memory(held * entry_bytes, "listing the weights")

    def numerators(self) -> Collection[int]:
        return self._numerators.values()

    def entries(self, only: int | None = None) -> Iterator[tuple[Perm, int]]:
        found = self._numerators.items()
        return ((self._packing.unpack(packed), value) for packed, value in found if only in (None, value))


def _each_once(factors: Sequence[Factor]) -> Collection[Factor]:
    return {id(factor): factor for factor in factors}.values()


def least_support(factors: Sequence[Factor], enough: int) -> int:
    """A lower bound on the product's support. It stops counting once past `enough`.

    The earlier factors fix every point that they do not move, so `h * g` and `h` take the same points
    there. Elements `h` that differ in this give disjoint copies of the earlier support.
    """
    moved: set[int] = set()
    count = 1
    for factor in _each_once(factors):
        count *= len({frozenset(m for m in h.moves.items() if m[1] not in moved) for h in factor.support})
        moved.update(point for element in factor.support for point in element.moves)
        if count > enough:
            break
    return count


def convolve(factors: Sequence[Factor]) -> tuple[dict[Perm, int], int]:
    """The non-zero numerators of the factors' product, in time order, and its denominator."""
    vector = SparseVector(factors)
    vector.apply(factors)
    return dict(vector.entries()), vector.denominator
