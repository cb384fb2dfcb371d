"""`verify`: put a certificate through the independent checker, and hold it against what the caller asks."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

from exactsym.api.aids import FAST
from exactsym.api.options import Numeric, Reading
from exactsym.checker import Verification, check
from exactsym.core.advice import advised
from exactsym.core.errors import InputError, located, whole_number
from exactsym.exact.rationals import counted
from exactsym.formats.text import decode, read_bytes

if TYPE_CHECKING:
    from exactsym.schedules.rounded_steps import Rounding


class SourceOptions(Reading, total=False):
    """How `schedule` is read: the keywords of `load`, and those of `decouple`."""

    drift: object
    coupling: object
    tolerance: Numeric | None
    duration: str | list[str] | Mapping[str, Numeric] | None
    durations: str | Mapping[str, Numeric] | None
    levels: int | None
    whole: bool
    robust: str | list[str] | None
    original: object
    grid: str | None
    target: object


@dataclass(frozen=True)
class SourceVerification(Verification):
    """The result of `verify` with a `schedule`.

    `read_with` has each option that was taken from the certificate, and not from the caller. `rounding`
    is the change from the source's matrices to the certificate's, computed afresh. It is None if there
    is none, and always so unless the source `has_floats`.
    """

    read_with: Mapping[str, str] = field(default_factory=dict, hash=False)
    rounding: "Rounding | None" = None
    has_floats: bool = False

    def to_dict(self) -> dict[str, Any]:
        rounding = {"rounding": self.rounding and self.rounding.to_json()} if self.valid else {}
        return {**super().to_dict(), "read_with": dict(self.read_with), **rounding}


def verify(
    certificate: object,
    *,
    schedule: object = None,
    strict: bool = False,
    failures: int | None = None,
    verdict_only: bool = False,
    effort: int = 1,
    **reading: Unpack[SourceOptions],
) -> Verification:
    """Check the result of `certify` or `decouple`, its JSON text or data, or the path of a saved one.

    With `schedule` (anything that `load` or `decouple` takes, with its options), also check that it is about
    that. Options that you leave out are taken from the certificate, and listed in the result's `read_with`;
    with `strict`, none is. `failures` demands a certificate that covers so many failed links.
    The result is true only if the certificate is valid and nothing that was asked for went unchecked.

    >>> import exactsym
    >>> pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]]}])
    >>> result = verify(exactsym.certify(pair), schedule=pair, strict=True)
    >>> result.valid, result.verdict, result.unchecked, result.read_with
    (True, 'certified', [], {})
    """
    if strict and schedule is None:
        raise InputError("--strict says how a source is compared; give one, with --schedule")
    demanded = 0 if failures is None else whole_number(failures, "failures")
    text = certificate_text(certificate)
    result = check(text, verdict_only=verdict_only, effort=whole_number(effort, "effort", 1), aids=FAST)
    if result.valid and demanded and (problem := _uncovered(json.loads(text), demanded)):
        reason = advised(f"{problem}; certify it again, with --failures {demanded}")
        result = Verification(False, None, [], reason)
    if schedule is None:
        return result
    if not result.valid:
        return SourceVerification(**vars(result))
    given = {name: value for name, value in reading.items() if not _is_blank(value)}
    if (lengths := given.pop("duration", None)) is not None:
        given["durations"] = ",".join(lengths) if isinstance(lengths, list | tuple) else lengths
    return _against_source(result, json.loads(text), schedule, given, strict, effort)


def _is_blank(value: object) -> bool:
    return value is None or value is False or (isinstance(value, Mapping) and not value)


def _uncovered(data: dict[str, Any], demanded: int) -> str | None:
    """Why a valid certificate does not say whether the schedule survives so many failed links."""
    if "sequence" in data:
        raise InputError("--failures is not for a decoupling certificate; leave it out")
    covered = data["request"].get("failures") or 0
    if not covered:
        return "it covers no failed link"
    # Surviving more failures proves surviving fewer, but not surviving them proves nothing.
    links = (data.get("failures") or {}).get("links")
    most = demanded if links is None else min(demanded, links)
    if covered == demanded or (data["verdict"] == "certified" and covered >= most):
        return None
    return f"it is about {counted(covered, 'failed link')}, not {demanded:,}"


def _against_source(
    result: Verification,
    data: dict[str, Any],
    source: object,
    given: Mapping[str, object],
    strict: bool,
    effort: int,
) -> SourceVerification:
    from exactsym.api.comparison import made_with

    if "sequence" in data:
        from exactsym.analyses.decoupling.certificate import Decoupling
        from exactsym.api.pulse_subject import compare_pulses

        found, mend = compare_pulses(Decoupling(data), source, given, strict, effort), "run decouple again"
    elif "subject" in data:
        from exactsym.api.action_certificate import compare_action

        found, mend = compare_action(data["subject"], source, given), "run action again"
    else:
        from exactsym.api.subject import compare_schedule
        from exactsym.results.certificate import Certificate

        found, mend = compare_schedule(Certificate(data), source, given, strict), "certify it again"
    if found.problem is None:
        return SourceVerification(
            **vars(result), read_with=found.read_with, rounding=found.rounding, has_floats=found.has_floats
        )
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "that schedule"
    other = made_with(found.missing) if found.missing else "repeat any flags that it was made with"
    reason = f"it is not about {name}: " + advised(f"{found.problem}; {mend}, or {other}")
    return SourceVerification(False, None, [], reason, read_with=found.read_with)


def certificate_text(certificate: Any) -> str:
    """The JSON text of a certificate in any of the forms that `verify` takes."""
    if hasattr(certificate, "to_json"):
        return str(certificate.to_json())
    if isinstance(certificate, Mapping):
        return json.dumps(certificate)
    if isinstance(certificate, bytes):
        return decode(certificate).text
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return certificate
    with located(os.fspath(certificate)):
        return decode(read_bytes(certificate)).text
