"""`report`: a proof-check report of schedules, pulse sequences and saved certificates."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

from exactsym.api.options import ReportOptions
from exactsym.api.reporting.evidence import gather
from exactsym.api.reporting.inputs import given, kind_of, require_used
from exactsym.core.advice import as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, quoted
from exactsym.core.files import require_safe_outputs
from exactsym.views.report.book import report_document
from exactsym.views.report.document import Document
from exactsym.views.report.evidence import Evidence
from exactsym.views.report.html import to_html
from exactsym.views.report.latex import to_latex
from exactsym.views.report.markdown import to_markdown
from exactsym.views.report.writing import report_format, write_document


class Report(Displayed):
    """The result of `report`. It is true only if every input is certified.

    >>> result = report("XY4", "CPMG", drift="X0, Z0")
    >>> result.verdicts, bool(result)
    (['certified', 'refuted'], False)
    >>> result.to_markdown().splitlines()[0]
    '# 2 claims: 1 certified, 1 refuted'
    """

    def __init__(self, evidence: Sequence[Evidence], title: str | None = None) -> None:
        self._evidence, self._title = list(evidence), title

    def __repr__(self) -> str:
        return f"<Report: {', '.join(self.verdicts)}>"

    def __bool__(self) -> bool:
        return all(verdict == "certified" for verdict in self.verdicts)

    @property
    def verdicts(self) -> list[str]:
        """One for each input. A saved certificate that is not confirmed is `invalid` or `unchecked`."""
        return [each.outcome for each in self._evidence]

    @cached_property
    @as_written()
    def _document(self) -> Document:
        return report_document(self._evidence, self._title)

    @as_written()
    def to_dict(self) -> dict[str, Any]:
        """Under `inputs`, the objects that `exactsym report --json` prints."""
        return {"inputs": list(map(outcome_json, self._evidence))}

    def to_html(self) -> str:
        """One page, with its pictures inside."""
        return to_html(self._document)

    def to_markdown(self) -> str:
        """The text without the pictures. `save` writes them too."""
        return to_markdown(self._document)

    def to_latex(self) -> str:
        """The text without the pictures. `save` writes them too."""
        return to_latex(self._document)

    def save(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write `.html`, `.md` or `.tex`. Returns the report's path, then those of any pictures beside it."""
        return write_document(self._document, path)


@as_written()
def report(
    *sources: object,
    output: str | os.PathLike[str] | None = None,
    title: str | None = None,
    **options: Unpack[ReportOptions],
) -> Report:
    """Decide and check each source, and write the report to `output` if that is given.

    A source is anything that `certify`, `decouple` or `verify` takes. The options are those of `certify` and
    `decouple`, whose `tolerance` is `drift_tolerance` here. `parameter` names one to sweep.

    >>> path = {"group": "S3", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}
    >>> report(path, claim="uniform").verdicts
    ['refuted']
    """
    if not sources:
        raise InputError("there is nothing to report on; give a schedule, a pulse sequence or a certificate")
    if title is not None and not isinstance(title, str):
        raise InputError(f"title: expected text, found {quoted(title)}")
    if output is not None:
        report_format(output)
        require_safe_outputs([output], [*sources, options.get("coupling"), options.get("original")])
    asked = given(options)
    kinds = [kind_of(source, asked) for source in sources]
    require_used(asked, kinds)
    result = Report([gather(source, kind, asked) for source, kind in zip(sources, kinds, strict=True)], title)
    if output is not None:
        result.save(output)
    return result


def outcome_json(evidence: Evidence) -> dict[str, Any]:
    """`valid` says whether the checker confirmed the verdict, and `unchecked` what it could not afford."""
    if evidence.check is None:
        return {"error": evidence.error}
    checked = evidence.check.to_dict()
    if evidence.certificate is not None:
        checked.pop("error", None)
        checked["verdict"] = evidence.certificate.verdict
    return {"input": evidence.name, **checked}
