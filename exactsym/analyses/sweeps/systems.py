"""Sweeps of the loss, or the gain, of links that drop. The second moment is a polynomial in each."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from exactsym.analyses.decide import decide
from exactsym.analyses.sweeps.family import Family
from exactsym.analyses.sweeps.findings import Findings
from exactsym.analyses.sweeps.radius import greatest, radius_at
from exactsym.analyses.sweeps.rate import rate_of
from exactsym.analyses.sweeps.spectrum import (
    R,
    Spectrum,
    columns_of,
    from_columns,
    interpolated,
    irreducible_parts,
)
from exactsym.analyses.sweeps.verdicts import Verdict
from exactsym.core import budgets
from exactsym.core.errors import InputError, LimitError
from exactsym.core.notes import Topic, topic_of
from exactsym.core.progress import task
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.rationals import from_flint, to_flint
from exactsym.exact.spans import Span, joined
from exactsym.kinds.systems.model import Model, keeps_a_share
from exactsym.kinds.systems.moments import differences_moment
from exactsym.results.request import Request
from exactsym.schedules.schedule import Schedule

_HALF = Fraction(1, 2)
_ZERO = Algebraic.of(0)


class DroppingFamily(Family):
    """`at` gives the schedule at a value. The gain scales each step's distance from the identity."""

    def __init__(self, at: Callable[[Fraction], Schedule], name: str, is_gain: bool) -> None:
        self.at, self.is_gain = at, is_gain
        self.schedule, self.name = at(_HALF), name
        if is_gain and self.schedule.system.target:
            raise InputError("symmetric steps reach no other average than the plain one; leave out --target")
        self.notes = [note for note in self.schedule.notes if topic_of(note) is Topic.WARNING]
        self.spectrum: Spectrum | None = None
        try:
            self.spectrum = self._spectrum()
        except LimitError as error:
            self.notes.append(f"Not computed: mean_square_rate; {error}.")
        self.cells, self.valid = self._cut()

    def member(self, point: Algebraic) -> Schedule | None:
        return None if point.rational is None else self.at(point.rational)

    def _spectrum(self) -> Spectrum:
        """Each step makes the second moment's entries quadratic. They are found from values near 1/2."""
        size, degree = self.schedule.group.degree, 2 * len(self.schedule.steps)
        words = 1 + size * degree // 16
        budgets.SWEEP_POLYNOMIAL.require(
            size * degree * (size**4 * words // 8 + 3000 * size**2 * degree), "the characteristic polynomial"
        )
        budget, one = budgets.SECOND_MOMENT.start("the mean square of a period"), fmpq_poly([1])

        def entries(place: Fraction) -> list[Any]:
            model = Model(self.at(_HALF + place / (4 * degree)))
            rows = differences_moment(model.period, size, False, budget)
            return [rows[x][y] - fmpq(1, size) for x in range(size) for y in range(size)]

        moment = interpolated(entries, degree, one)

        def coefficients(value: Fraction) -> list[Any]:
            place = to_flint((value - _HALF) * 4 * degree)
            return list(fmpq_mat(size, size, [entry(place) for entry in moment]).charpoly().coeffs())

        polynomial = from_columns(interpolated(coefficients, (size - 1) * degree, one))
        factors = [part for part in irreducible_parts([polynomial]) if part != R] or [R]
        return Spectrum(factors, len(self.schedule.steps), real=True, positive=True)

    def shrinks(self, cell: Span) -> bool:
        """Whether the mean-square rate is below 1 on a cell, inside which it is never 1."""
        factors = self.spectrum.factors if self.spectrum else []
        return bool(factors) and greatest([radius_at(factor, cell.sample) for factor in factors]).hi < 1

    def _cut(self) -> tuple[list[Span], list[Span]]:
        """The supports change at the ends of `convex`, and the mean square reaches 1 at the other cuts."""
        period = Model(self.schedule).period
        end = Fraction(1)
        if self.is_gain:
            kept = (row.get(x, 0) for step in period for draw in step for x, row in draw.rows.items())
            end = _HALF / from_flint(1 - min(kept, default=1) or to_flint(_HALF))
        convex = Span(_ZERO, Algebraic.of(end), True, True)
        is_matrix = all(step.matrix for step in self.schedule.steps)
        whole = Span(_ZERO, None, True) if self.is_gain and is_matrix else convex
        if whole is convex and keeps_a_share(period):
            return convex.cut([]), convex.cut([])
        at_one = (sum(columns_of(factor)) for factor in (self.spectrum.factors if self.spectrum else ()))
        roots = whole.roots([each for each in at_one if each != 0])
        ends = [
            end
            for cell in whole.cut(roots)
            if not cell.is_point and self.shrinks(cell)
            for end in (cell.low, cell.high)
        ]
        cells = whole.cut([*filter(None, ends), Algebraic.of(end)])
        if self.is_gain:
            cells = [c for c in cells if c.sample in convex or (c.sample not in roots and self.shrinks(c))]
            self.notes.append(
                f"The sweep covers {self.name} from 0, for as long as no entry is negative or the mean "
                "square shrinks. A larger value may converge too: certify it."
            )
        return cells, cells


def find_dropping(family: DroppingFamily, request: Request) -> Findings:
    verdicts = []
    with task("Certifying each cell", len(family.cells)) as advance:
        for cell in family.cells:
            verdicts.append(_on_cell(family, cell, request))
            advance(1)
    findings = Findings(family, verdicts)
    if findings.where("symmetrizes") is None:
        family.notes.append(
            "Not computed: symmetrizes; where an entry is negative and the mean square does not shrink, "
            "nothing decides a whole range. The cells show what is known, and certify judges one value."
        )
    if family.spectrum is not None:
        # The search for the best value needs its ends.
        cells = family.cells
        last = cells[-1].high
        domain = joined(cells if last is None or cells[-1].has_high else [*cells, Span.at(last)])
        findings.rates["mean_square_rate"] = rate_of(family, domain, family.spectrum, "mean_square_rate")
    return findings


def _on_cell(family: DroppingFamily, cell: Span, request: Request) -> Verdict:
    """All over a cell the same runs may happen, so they keep the same sums and the same nodes hear others."""
    member = family.member(cell.sample)
    if member is None:
        return Verdict(cell, None, None, None)
    certificate = decide(member, request)
    if certificate.symmetrizes:
        holds_all_over = keeps_a_share(Model(member).period) or family.shrinks(cell)
    else:
        holds_all_over = (certificate["witness"] or {}).get("kind") in ("classes", "sums", "biased")
    if cell.is_point or holds_all_over:
        return Verdict(cell, None, certificate.symmetrizes, certificate)
    return Verdict(cell, None, None, None)
