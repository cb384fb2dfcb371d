"""`exactsym action`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from exactsym.cli.batch import run_each
from exactsym.cli.options import (
    add_reading_options,
    add_resource_options,
    keywords,
    require_one_file,
)
from exactsym.cli.output import STATUS, print_json
from exactsym.core.errors import located


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a schedule, a graph or a matrix")
    parser.add_argument("--summary", action="store_true", help="leave out vectors and matrices")
    parser.add_argument("--steps", type=int, metavar="T", help="also give the exact state x(T)")
    parser.add_argument(
        "-o", "--save", "--output", metavar="FILE", help="save everything as JSON, large matrices included"
    )
    parser.add_argument(
        "--certificate", metavar="CERT", help="save a proof of the bases, projector and rank, for verify"
    )
    add_reading_options(parser)
    add_resource_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.action import action

    require_one_file(options, "save", "certificate")

    def work(path: str) -> dict[str, Any]:
        result = action(path, **keywords(options))
        with located(path):
            return result.to_dict()

    def show(path: str, data: dict[str, Any]) -> int:
        if options.json:
            print_json(data)
        else:
            _describe(path, data, [name for name in (options.save, options.certificate) if name])
        return STATUS["unknown"] if data["fixed_dimension"] is None else 0

    return run_each(options, work, show)


def _describe(path: str, data: dict[str, Any], saved: list[str]) -> None:
    from exactsym.results.words import harmless
    from exactsym.views import action_lines, terminal

    print(f"{harmless(path)}: {action_lines.headline(data)}", flush=True)
    terminal.show_lines([*action_lines.lines(data), *(("saved", name) for name in saved)])
