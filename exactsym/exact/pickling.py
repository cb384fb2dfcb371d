"""Teaches `pickle` and `copy` the FLINT types that results hold. python-flint does not."""

import copyreg
from typing import Any

from flint import fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mat, fmpz_poly


def _polynomial(names: tuple[str, ...], ordering: str, terms: dict[tuple[int, ...], Any]) -> Any:
    return fmpq_mpoly_ctx.get(names, ordering).from_dict(terms)


def _reduce_polynomial(polynomial: Any) -> tuple[Any, ...]:
    ring = polynomial.context()
    terms = {tuple(map(int, exponents)): x for exponents, x in polynomial.terms()}
    return _polynomial, (ring.names(), ring.ordering().value, terms)


def register() -> None:
    copyreg.pickle(fmpq_mpoly, _reduce_polynomial)
    for kind in (fmpz_poly, fmpq_poly):
        copyreg.pickle(kind, lambda p: (type(p), (p.coeffs(),)))
    for kind in (fmpz_mat, fmpq_mat):
        copyreg.pickle(kind, lambda m: (type(m), (m.nrows(), m.ncols(), m.entries())))
