"""The hooks behind `--proof-report`. Under xdist the workers gather, and the controller writes."""

import json
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from exactsym.core.errors import InputError
from exactsym.testing.claims import Check, Claim, read_claim
from exactsym.testing.evidence import Recorder, recording
from exactsym.testing.exhibits import Exhibit

# On a test's report, and in a worker's output. JSON text passes between processes whatever it holds.
_KEY = "exactsym_claims"


def register(config: pytest.Config) -> None:
    gatherer = Gatherer(config)
    config.pluginmanager.register(gatherer, "exactsym-gatherer")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Reporter(config, gatherer), "exactsym-reporter")


def claims_of(item: pytest.Item) -> list[Claim]:
    docstring = getattr(getattr(item, "function", None), "__doc__", None)
    marks = item.iter_markers("claim")
    return list(dict.fromkeys(read_claim(mark.args, mark.kwargs, docstring) for mark in marks))


class Gatherer:
    """Runs beside the tests: it lists their claims, and puts their evidence on their reports."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._items: list[pytest.Item] = []
        self._recorder = Recorder()
        self.listed: dict[str, list[Claim]] = {}

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_make_collect_report(self) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        """Before any selection: a claim with a test that was left out must not be shown as holding."""
        report = yield
        self._items += [node for node in report.result if isinstance(node, pytest.Item)]
        return report

    def pytest_collection_finish(self) -> None:
        for item in sorted(self._items, key=lambda item: (item.path, item.location[1] or 0)):
            try:
                if claims := claims_of(item):
                    self.listed[item.nodeid] = claims
            except InputError as error:
                self.listed[item.nodeid] = [Claim(item.nodeid, f"Unreadable: {error}", "instances", "", "")]
        getattr(self._config, "workeroutput", {})[_KEY] = json.dumps(self.listed)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self) -> Generator[None, object, object]:
        with recording() as self._recorder:
            return (yield)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        try:
            claims_of(item)
        except InputError as error:
            raise pytest.fail.Exception(f"the claim marker of {item.name}: {error}", pytrace=False) from None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        if item.nodeid in self.listed:
            evidence = [self.listed[item.nodeid], self._recorder.exhibits, self._recorder.left_out]
            setattr(report, _KEY, json.dumps(evidence))
        return report


class Reporter:
    """Hears every report, and writes the file when the run ends."""

    def __init__(self, config: pytest.Config, gatherer: Gatherer) -> None:
        from exactsym.views.report.writing import report_format

        self._config, self._listed = config, gatherer.listed
        self._path = config.invocation_params.dir / Path(config.getoption("proof_report")).expanduser()
        self._checks: dict[str, Check] = {}
        self._uncollected: dict[str, str] = {}
        self._result = ""
        try:
            report_format(self._path)
        except InputError as error:
            raise pytest.UsageError(f"--proof-report: {error}") from None

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed:
            self._uncollected[report.nodeid] = report.outcome

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        listed = json.loads(getattr(node, "workeroutput", {}).get(_KEY, "{}"))
        self._listed.update({test: [Claim(*claim) for claim in claims] for test, claims in listed.items()})

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if hasattr(report, _KEY):
            claims, exhibits, left_out = json.loads(getattr(report, _KEY))
            check = self._checks.setdefault(report.nodeid, Check([Claim(*claim) for claim in claims]))
            check.exhibits = [
                Exhibit(kind, label, text, verdict, tuple(map(tuple, lines)), formula)
                for kind, label, text, verdict, lines, formula in exhibits
            ]
            check.left_out = left_out
        # The report of a worker's crash has no evidence.
        if report.nodeid in self._checks:
            outcome, check = _outcome(report), self._checks[report.nodeid]
            check.phases.append((report.when, outcome))
            if outcome != "passed":
                check.messages.append(_message(report))

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        from exactsym.testing.report import proof_document
        from exactsym.views.report.writing import write_document

        if self._config.option.collectonly or exitstatus == pytest.ExitCode.USAGE_ERROR:
            return
        checks = {test: Check(claims) for test, claims in self._listed.items()} | self._checks
        title = self._config.getini("proof_report_title")
        try:
            write_document(proof_document(title, checks, self._uncollected, int(exitstatus)), self._path)
            self._result = f"proof report: {self._path}"
        except InputError as error:
            self._result = f"no proof report: {error}"
            session.exitstatus = exitstatus or pytest.ExitCode.USAGE_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._result:
            terminalreporter.write_sep("-", self._result)


def _outcome(report: pytest.TestReport) -> str:
    """A test that is marked to fail is no evidence even if it passes, nor is one that had to be rerun."""
    if hasattr(report, "wasxfail") and not report.failed:
        return "expected to fail"
    return report.outcome if report.outcome in ("passed", "skipped") else "failed"


def _message(report: pytest.TestReport) -> str:
    if hasattr(report, "wasxfail"):
        return report.wasxfail
    if isinstance(report.longrepr, tuple):
        return report.longrepr[2]
    return getattr(getattr(report.longrepr, "reprcrash", None), "message", None) or report.longreprtext
