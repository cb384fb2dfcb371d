"""`exactsym report`."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_each
from exactsym.cli.options import (
    add_decision_options,
    keywords,
)
from exactsym.cli.output import STATUS, print_json, print_message
from exactsym.core.errors import ExactsymError
from exactsym.core.files import require_safe_outputs

if TYPE_CHECKING:
    from exactsym.views.report.evidence import Evidence

_STATUS = {**STATUS, "invalid": 2, "unchecked": 3}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a schedule, graph, matrix, pulse sequence, circuit or certificate (- reads a certificate)",
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the report: .html, .md or .tex")
    parser.add_argument("--title", help="the report's heading")
    parser.add_argument("--parameter", metavar="NAME", help="sweep this parameter, at any size")
    add_decision_options(parser)
    add = parser.add_argument_group("for pulse sequences and circuits, as in decouple").add_argument
    add("--drift", action="append", metavar="TERMS", help='such as "X0,Z0 Z1" (default: Z on each qubit)')
    add("--coupling", metavar="GRAPH", help="add ZZ on every edge of this graph, whose nodes are the qubits")
    add("--drift-tolerance", metavar="EPS", help="accept coefficients of at most this size")
    add("--whole", action="store_true", help="judge all of a circuit's idle time, pulsed or not")
    add("--robust", action="append", metavar="ERRORS", help="flip, width, or both")
    add("--original", metavar="FILE", help="the circuit before padding")
    add("--grid", metavar="TIME", help="the step of the device's clock, such as 16dt")
    add("--duration", action="append", metavar="GATE=TIME", help="such as x=160dt, id=35ns or dt=0.222ns")
    add("--levels", type=int, metavar="N", help="for a Pauli or Clifford schedule: concatenate N steps")


def run(options: Namespace) -> int:
    from exactsym.views.report.writing import report_format

    require_safe_outputs([options.output], [*options.files, options.coupling, options.original])
    report_format(options.output)

    from exactsym.api.report import Report, outcome_json
    from exactsym.api.reporting.evidence import gather
    from exactsym.api.reporting.inputs import given, kind_of, require_used
    from exactsym.views.report.evidence import Evidence, Recipe

    settings = given(
        {name: value for name, value in keywords(options).items() if name not in ("output", "title")}
    )
    sources = {
        path: sys.stdin.buffer.read() if path == "-" else path for path in dict.fromkeys(options.files)
    }
    kinds = {path: kind_of(source, settings) for path, source in sources.items()}
    require_used(settings, list(kinds.values()))
    gathered: list[Evidence] = []

    def work(path: str) -> Evidence:
        try:
            evidence = gather(sources[path], kinds[path], settings)
        except ExactsymError as error:
            gathered.append(Evidence(path, error=str(error)))
            raise
        piped = Recipe(["exactsym verify -", "exactsym report - -o report.html"])
        gathered.append(replace(evidence, name="standard input", recipe=piped) if path == "-" else evidence)
        return gathered[-1]

    def show(path: str, evidence: Evidence) -> int:
        if evidence.check is not None and evidence.check.reason:
            gave_up = "the checker gave up: " if evidence.unchecked else ""
            print_message(f"{path}: {gave_up}{evidence.check.reason}")
        if options.json:
            print_json(outcome_json(evidence))
        else:
            _describe(evidence)
        return _STATUS[evidence.outcome]

    status = run_each(options, work, show)
    if all(evidence.outcome == "error" for evidence in gathered):
        print_message(f"{options.output} is not written, as there is nothing to report")
        return status
    written = Report(gathered, options.title).save(options.output)
    if not options.json:
        from exactsym.views.terminal import show_lines

        pictures = [("pictures", str(written[1].parent))] if written[1:] else []
        show_lines([("report", options.output), *pictures])
    return status


def _describe(evidence: "Evidence") -> None:
    from exactsym.views.report.chapter import headline
    from exactsym.views.terminal import show_heading, show_lines

    show_heading(evidence.outcome, f"{evidence.name}: {headline(evidence)}")
    if evidence.certificate is not None and evidence.unchecked:
        show_lines([("not checked", ", ".join(evidence.unchecked))])
