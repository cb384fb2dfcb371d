"""One rate as a function of the parameter, with as much of its exact form as the budget allows."""

from dataclasses import dataclass, replace
from fractions import Fraction

from exactsym.analyses.sweeps.best import Optimum, optimum_of
from exactsym.analyses.sweeps.family import Family
from exactsym.analyses.sweeps.laplacian import LaplacianFamily
from exactsym.analyses.sweeps.pieces import Piece, pieces_of
from exactsym.analyses.sweeps.radius import greatest, radius_at
from exactsym.analyses.sweeps.search import searched_optimum
from exactsym.analyses.sweeps.spectrum import Spectrum
from exactsym.core import budgets
from exactsym.core.budgets import Budget
from exactsym.core.errors import LimitError
from exactsym.exact.algebraic import Algebraic
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.spans import Span


@dataclass(frozen=True)
class Rate:
    spectrum: Spectrum
    domain: list[Span]
    pieces: list[Piece] | None
    optimum: Optimum | None

    def at(self, point: Algebraic, bits: int = 64) -> Enclosure:
        # A root of a small radius magnifies its error, so the bits are counted from its leading one.
        for extra in (0, bits * self.spectrum.period):
            radius = greatest([radius_at(factor, point, bits + extra) for factor in self.spectrum.factors])
            if (radius.hi - radius.lo) * 2 ** (bits - 16) <= radius.hi:
                break
        return radius.root(self.spectrum.period)


def rate_of(family: Family, domain: list[Span], spectrum: Spectrum, field: str) -> Rate:
    """The family's notes gain the reason for each part of `field` that is left out."""
    notes = family.notes
    pieces, budget = None, budgets.SWEEP_EXACT_FORM.start("the exact form")
    try:
        pieces = pieces_of(spectrum, domain, budget)
        return Rate(spectrum, domain, pieces, optimum_of(pieces, budget))
    except LimitError as error:
        optimum = _from_few_factors(spectrum, domain, budgets.SWEEP_EXACT_FORM.start("the exact form"))
        missing = ([f"{field}.pieces"] if pieces is None else []) + (
            [f"the exact form of {field}.best"] if optimum is None else []
        )
        if missing:
            notes.append(f"Not computed: {', '.join(missing)}; {error}.")
        if optimum is not None:
            return Rate(spectrum, domain, pieces, optimum)
    if isinstance(family, LaplacianFamily):
        return Rate(spectrum, domain, pieces, family.enclosed_optimum())
    try:
        if not all(span.has_low and span.has_high for span in domain):
            raise LimitError("a search needs a valid set that is closed and bounded")
        optimum = searched_optimum(spectrum, domain, budgets.SWEEP_SEARCH.start("the search"))
    except LimitError as error:
        notes.append(f"Not computed: {field}.best; {error}.")
        return Rate(spectrum, domain, pieces, None)
    return Rate(spectrum, domain, pieces, optimum)


def _from_few_factors(spectrum: Spectrum, domain: list[Span], budget: Budget) -> Optimum | None:
    """The best value for some of the factors is the best for all, if the others are below them there."""
    point, chosen = domain[0].sample, list[int]()
    radius = Enclosure(Fraction(-1), Fraction(-1))
    optimum = None
    while True:
        others = {k: radius_at(f, point) for k, f in enumerate(spectrum.factors) if k not in chosen}
        if all(other.hi < radius.lo for other in others.values()):
            return optimum if optimum and optimum.attained and optimum.unique else None
        chosen.append(max(others, key=lambda k: others[k].hi))
        if chosen[-1] == len(spectrum.factors) - 1:  # The largest, which has just been too costly.
            return None
        try:
            few = replace(spectrum, factors=[spectrum.factors[k] for k in sorted(chosen)])
            optimum = optimum_of(pieces_of(few, domain, budget), budget)
        except LimitError:
            return None
        if optimum.exact_value is None or not optimum.attained:
            return None
        point, radius = optimum.exact_value, optimum.radius
