"""Assertions on a figure. Each passes only if the independent checker confirms that very figure."""

from typing import Any

from exactsym.api.verify import verify
from exactsym.core.errors import InputError, located, one_of, whole_number
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import counted, readable
from exactsym.results.certificate import Certificate
from exactsym.results.words import enclosed
from exactsym.testing.evidence import record
from exactsym.testing.exhibits import explained
from exactsym.testing.verdicts import certificate_of

_SYMMETRIZES = "action.symmetrizes"
# Each rate's name, its field, and the answer without which it says nothing about reaching the average.
_RATES = {
    "action": ("rate", "action.rate", _SYMMETRIZES),
    "mean_square": ("mean-square rate", "action.mean_square_rate", _SYMMETRIZES),
    "lift": ("rate of the lift", "assumption.rate", "assumption.holds"),
}


def assert_rate_below(schedule: Any, bound: Any, *, of: str = "action", **options: Any) -> Certificate:
    """Fail unless the schedule converges, and the upper end of its rate's enclosure is below `bound`.

    `of` is `action`, `mean_square` (for random steps) or `lift` (the weights on the group).

    >>> pair = {"group": "S2", "step": [{"gossip": [[1, 2]], "alpha": "1/4"}]}
    >>> assert_rate_below(pair, "0.51").rate.hi
    Fraction(1, 2)
    """
    __tracebackhide__ = True
    name, path, answer = _RATES[one_of(of, _RATES, "of")]
    with located("bound"):
        limit = read_rational(bound)
    certificate, expected = _certificate(schedule, options), f"a {name} below {readable(limit)}"
    ends = _field(certificate, path)
    if not _field(certificate, answer):
        raise _failure(expected, "convergence is not proven", certificate)
    if ends is None:
        mend = '; for random steps, pass of="mean_square"' if certificate.mean_square_rate else ""
        raise _failure(expected, f"none is proven{mend}", certificate)
    rate = Enclosure.from_json(ends)
    if rate.hi >= limit:
        found = f"it is {enclosed(ends)}" if rate.lo >= limit else f"only [{', '.join(ends)}] is proven"
        raise _failure(expected, found, certificate)
    _confirm(certificate, [answer, path], expected, options)
    return certificate


def assert_exact_after(schedule: Any, steps: int, **options: Any) -> Certificate:
    """Fail unless every state is exactly at its average after so many steps, or sooner.

    >>> butterfly = {"group": "S4", "step": [{"gossip": [[1, 2], [3, 4]]}, {"gossip": [[1, 3], [2, 4]]}]}
    >>> assert_exact_after(butterfly, 2).exact_after
    2
    """
    __tracebackhide__ = True
    most = whole_number(steps, "steps")
    certificate, expected = (
        _certificate(schedule, options),
        f"the exact average after {counted(most, 'step')}",
    )
    if certificate.exact_after is None:
        raise _failure(expected, "no step is proven to reach it", certificate)
    if certificate.exact_after > most:
        raise _failure(expected, f"it takes {readable(certificate.exact_after)}", certificate)
    _confirm(certificate, [_SYMMETRIZES, "action.exact_after"], expected, options)
    return certificate


def _certificate(schedule: Any, options: dict[str, Any]) -> Certificate:
    certificate = certificate_of(schedule, options)
    if not isinstance(certificate, Certificate):
        raise InputError("a pulse sequence has no rate and no steps; use assert_decouples")
    if certificate["request"]["failures"]:
        raise InputError("the figures describe the schedule with all its links; leave out failures")
    return certificate


def _field(certificate: Certificate, path: str) -> Any:
    section, key = path.split(".")
    return certificate[section][key]


def _failure(expected: str, found: str, certificate: Certificate) -> AssertionError:
    return AssertionError(
        f"expected {expected}, but {found}\n  {certificate.verdict}: {explained(certificate)}"
    )


def _confirm(certificate: Certificate, paths: list[str], expected: str, options: dict[str, Any]) -> None:
    __tracebackhide__ = True
    checked = verify(certificate, effort=options.get("effort", 1))
    if not checked.valid or checked.verdict is None or set(paths) & set(checked.unchecked):
        reason = checked.reason or "it is past the limit on work; pass a larger effort"
        raise AssertionError(f"the independent checker does not confirm {expected}: {reason}")
    unchecked = f", but not {', '.join(checked.unchecked)}" if checked.unchecked else ""
    record(f"The independent checker confirmed {expected}{unchecked}", certificate)
