"""`exactsym certify`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_as_jobs
from exactsym.cli.options import (
    add_decision_options,
    keywords,
    require_one_file,
)
from exactsym.cli.output import STATUS
from exactsym.core.files import require_safe_outputs

if TYPE_CHECKING:
    from exactsym.results.certificate import Certificate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a schedule, a graph or a matrix")
    parser.add_argument("-o", "--output", metavar="CERT", help="save the certificate")
    add_decision_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.certify import decide_job, read_job

    require_one_file(options, "output")
    require_safe_outputs([options.output], options.files)
    # The halves of `certify` are called apart, so that a job needs no access to the files.
    asked = {name: value for name, value in keywords(options).items() if name != "output"}
    results: dict[str, Certificate] = {}

    def show(path: str, certificate: "Certificate") -> int:
        if options.output:
            certificate.save(options.output)
        if options.json:
            print(certificate.to_json(), flush=True)
        else:
            _describe(path, certificate, options.output, first=not results)
            results[path] = certificate
        return STATUS[certificate.verdict]

    status = run_as_jobs(options, partial(read_job, **asked), decide_job, show)
    if results and len(options.files) > 1:
        _compare(options.files, results)
    return status


def _describe(path: str, certificate: "Certificate", saved: str | None, first: bool) -> None:
    from exactsym.views import summary, terminal

    if not first:
        print()
    title = certificate["schedule"]["title"]
    terminal.show_heading(certificate.verdict, f"{path}: {summary.headline(certificate)}")
    lines = [*([("title", title)] if title else []), *summary.lines(certificate)]
    terminal.show_lines([*lines, ("saved", saved)] if saved else lines)


def _compare(paths: list[str], results: dict[str, "Certificate"]) -> None:
    from exactsym.views import summary, terminal

    print()
    rows = [
        [path, *(summary.row(results[path]) if path in results else ["error", "-", "-"])] for path in paths
    ]
    terminal.show_table(("file", "verdict", "rate", "rounds"), rows)
