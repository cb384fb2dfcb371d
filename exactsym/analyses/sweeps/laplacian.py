"""The protocol `I - alpha L`. Its step is a matrix, which may converge although an entry is negative."""

from collections import Counter
from fractions import Fraction

from flint import fmpz_mat, fmpz_poly

from exactsym.analyses.sweeps.best import Optimum
from exactsym.analyses.sweeps.family import Family
from exactsym.analyses.sweeps.spectrum import PLANE, R, Spectrum, irreducible_parts
from exactsym.core import budgets
from exactsym.core.errors import ExactsymError
from exactsym.core.notes import code_of
from exactsym.exact.algebraic import Algebraic, real_roots
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.spans import Span
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.symbolic_matrix import SMALL_VALUES_ONLY


def is_laplacian(schedule: Schedule, name: str) -> bool:
    """Whether the one step is a swap for each edge with the parameter as weight, and a matrix at a value."""
    if schedule.kind is not Kind.INTERVAL or schedule.prefix or len(schedule.steps) > 1:
        return False
    if schedule.action.kind != "permutation" or len(schedule.group.orbits) > 1:
        return False
    first, *others = schedule.steps[0].factors
    if others or not first.holds_still or any(len(g.moves) != 2 or x != name for g, x in first.terms[1:]):
        return False
    try:
        return schedule.with_parameters(**{name: 0}).steps[0].matrix is not None
    except ExactsymError:
        return False


class LaplacianFamily(Family):
    """The cells run from 0 to `2/lambda_max`. Outside them, some `1 - alpha lambda` is too large."""

    def __init__(self, schedule: Schedule, name: str) -> None:
        super().__init__(schedule, name)
        # The reader's warning about the lift's short reach does not hold here.
        self.notes = [note for note in self.notes if code_of(note) != SMALL_VALUES_ONLY]

    def _cut(self) -> tuple[list[Span], list[Span]]:
        size = self.schedule.group.degree
        budgets.SWEEP_LAPLACIAN.start("the greatest eigenvalue of the Laplacian").spend(size**4)
        edges = [tuple(swap.moves) for swap in self.schedule.steps[0].factors[0].support[1:]]
        degrees, laplacian = Counter(end for edge in edges for end in edge), fmpz_mat(size, size)
        for x, y in edges:
            laplacian[x, y] = laplacian[y, x] = -1
            laplacian[x, x], laplacian[y, y] = degrees[x], degrees[y]
        self._characteristic = laplacian.charpoly()
        # The roots are 2/lambda. The greatest lambda lies between the greatest degree and twice that.
        doubled = fmpz_poly([x << power for power, x in enumerate(self._characteristic.coeffs())][::-1])
        convex = Fraction(1, max(degrees.values()))
        unstable = real_roots([doubled], convex, 2 * convex)[0]
        self._doubled = doubled
        # The lift that `certify` chooses changes where the weight of e runs out.
        changes = [Algebraic.of(convex), Algebraic.of(Fraction(1, len(edges)))]
        cells = Span(Algebraic.of(0), unstable, True, True).cut(changes)
        self.notes.append(
            f"The step is the matrix I - {self.name} L. It is valid where no entry is negative, and is "
            f"judged beyond that too. In q, the weight of e runs out at {changes[1].text()}; above that, "
            "Assumption 5.1 is about the other lift that certify chooses."
        )
        return cells, [cell for cell in cells if cell.sample <= changes[0]]

    def spectrum(self) -> Spectrum:
        """The eigenvalues are `r = 1 - alpha lambda`, for all but one 0 among those of the Laplacian."""
        alpha, factors = PLANE.gen(0), []
        for factor, _ in self._characteristic.right_shift(1).factor()[1]:
            terms = (x * (1 - R) ** k * alpha ** (factor.degree() - k) for k, x in enumerate(factor.coeffs()))
            factors.append(sum(terms))
        return Spectrum(irreducible_parts(factors), 1, real=True)

    def enclosed_optimum(self) -> Optimum:
        """The rate is `max(1 - alpha lambda_2, alpha lambda_max - 1)`, which is least where they meet."""
        if self._doubled.degree() < self.schedule.group.degree - 1:  # 0 is a repeated eigenvalue.
            return Optimum(None, Enclosure(Fraction(1), Fraction(1)))
        roots = real_roots([self._doubled], Fraction(0))
        small, large = roots[0].enclosure(), roots[-1].enclosure()
        value = Enclosure(*(x * y / (x + y) for x, y in zip(small, large, strict=True)))
        return Optimum(value, Enclosure(1 - 2 * value.hi / large.lo, 1 - 2 * value.lo / large.hi))

    def member(self, point: Algebraic) -> Schedule | None:
        """None at an irrational `2/lambda_max`, where -1 is an eigenvalue."""
        return None if point.rational is None else self.schedule.with_parameters(**{self.name: point.lo})
