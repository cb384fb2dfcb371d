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
    parser.add_argument("--verbose", action="store_true", help="print every figure and note")
    add_decision_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.certify import decide_job, read_job

    require_one_file(options, "output")
    require_safe_outputs([options.output], options.files)
    # The halves of `certify` are called apart, so that a job needs no access to the files.
    asked = {name: value for name, value in keywords(options).items() if name not in ("output", "verbose")}
    results: dict[str, Certificate] = {}

    def show(path: str, certificate: "Certificate") -> int:
        if options.output:
            certificate.save(options.output)
        if options.json:
            print(certificate.to_json(), flush=True)
        else:
            from exactsym.views import summary

            if results:
                print()
            summary.show(certificate, path, options.verbose, options.output)
            results[path] = certificate
        return STATUS[certificate.verdict]

    status = run_as_jobs(options, partial(read_job, **asked), decide_job, show)
    if results and len(options.files) > 1:
        _compare(options.files, results)
    return status


def _compare(paths: list[str], results: dict[str, "Certificate"]) -> None:
    from exactsym.views import summary, terminal

    print()
    rows = [
        [path, *(summary.row(results[path]) if path in results else ["error", "-", "-"])] for path in paths
    ]
    terminal.show_table(("file", "verdict", "rate", "rounds"), rows)
