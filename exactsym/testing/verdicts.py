"""Assertions on a verdict. Each also puts the certificate through the independent checker."""

from typing import Any, overload

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.api.certify import certify
from exactsym.api.verify import verify
from exactsym.core.errors import InputError
from exactsym.results.certificate import Certificate
from exactsym.testing.evidence import record
from exactsym.testing.exhibits import explained


@overload
def assert_certified(schedule: Decoupling, **options: Any) -> Decoupling: ...
@overload
def assert_certified(schedule: object, **options: Any) -> Certificate: ...
def assert_certified(schedule: object, **options: Any) -> Certificate | Decoupling:
    """Fail, showing the witness, unless the claim is certified. Returns the certificate.

    Takes what `certify` takes, or the result of `certify` or of `decouple`. A claim that ends at a horizon
    passes only if the test says so, with `horizon`.

    >>> assert_certified({"group": "S2", "step": [{"gossip": [[1, 2]]}]}).T
    1
    """
    __tracebackhide__ = True
    return _assert_verdict("certified", certificate_of(schedule, options), options)


@overload
def assert_refuted(schedule: Decoupling, **options: Any) -> Decoupling: ...
@overload
def assert_refuted(schedule: object, **options: Any) -> Certificate: ...
def assert_refuted(schedule: object, **options: Any) -> Certificate | Decoupling:
    """Fail unless the claim is refuted. An unknown verdict fails too.

    >>> assert_refuted({"group": "S3", "step": [{"gossip": [[1, 2]]}]}).witness["kind"]
    'subgroup'
    """
    __tracebackhide__ = True
    return _assert_verdict("refuted", certificate_of(schedule, options), options)


def assert_decouples(sequence: Any, **options: Any) -> Decoupling:
    """Fail, showing what is left, unless the sequence is cyclic and cancels every drift term to first order.

    Takes what `decouple` takes, or its result.

    >>> assert_decouples("XY4", drift="X0, Y0, Z0").cyclic
    True
    """
    __tracebackhide__ = True
    from exactsym.api.decouple import decouple

    if isinstance(sequence, Decoupling):
        _require_no_options(options)
        result = sequence
    else:
        result = decouple(sequence, **options)
    _assert_verdict("certified", result, options)
    return result


def certificate_of(schedule: Any, options: dict[str, Any]) -> Certificate | Decoupling:
    if isinstance(schedule, Certificate | Decoupling):
        own = {}
        if isinstance(schedule, Certificate) and schedule.horizon is not None:
            own = {"horizon": schedule.horizon, "window": schedule.T}
        _require_no_options({name: x for name, x in options.items() if (name, x) not in own.items()})
        return schedule
    return certify(schedule, **options)


def _require_no_options(options: dict[str, Any]) -> None:
    """Ignoring `failures=2` or `drift="X0"` would pass a test of something that was never decided."""
    for name in sorted(options.keys() - {"effort"}):
        raise InputError(f"{name} cannot change a certificate that is already made; pass its source instead")


def _assert_verdict(
    expected: str, certificate: Certificate | Decoupling, options: dict[str, Any]
) -> Certificate | Decoupling:
    __tracebackhide__ = True
    if certificate.verdict != expected:
        raise AssertionError(f"expected {expected}, got {certificate.verdict}: {explained(certificate)}")
    horizon = certificate.horizon if isinstance(certificate, Certificate) else None
    if expected == "certified" and horizon != options.get("horizon"):
        raise AssertionError(
            f"it is certified only for the windows that start before t = {horizon}; "
            f"if that is all that this test claims, pass horizon={horizon}"
        )
    checked = verify(certificate, verdict_only=True, effort=options.get("effort", 1))
    if not checked or checked.verdict != expected:
        reason = checked.reason or "it is past the limit on work; pass a larger effort"
        raise AssertionError(f"the independent checker does not confirm the verdict: {reason}")
    unchecked = f", but not {', '.join(checked.unchecked)}" if checked.unchecked else " and every figure"
    record(f"The independent checker confirmed the verdict{unchecked}", certificate)
    return certificate
