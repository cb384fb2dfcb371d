"""`exactsym sweep`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_each
from exactsym.cli.options import add_reading_options, add_resource_options, keywords, require_one_file
from exactsym.cli.output import print_json

if TYPE_CHECKING:
    from exactsym.api.sweep import Sweep


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a schedule or a graph")
    add("--parameter", metavar="NAME", help="the one that varies, or loss (default: the only one, or alpha)")
    add("--start", type=int, default=0, metavar="t", help="for q(t,T): the first step's time (default 0)")
    add("--steps", type=int, metavar="T", help="for q(t,T): how many (default: the prefix and one period)")
    add("--summary", action="store_true", help="leave out q")
    add("--plot", metavar="FILE", help="draw the rate against the parameter, as PNG or SVG")
    add(
        "--certificates",
        metavar="FOLDER",
        help="save each cell's certificate there, as cell-1.json and so on",
    )
    add_reading_options(parser)
    add_resource_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.sweep import sweep
    from exactsym.results.words import harmless
    from exactsym.views import sweep_lines, terminal

    require_one_file(options, "plot", "certificates")

    def show(path: str, result: "Sweep") -> int:
        saved = [("saved", name) for name in (options.plot, options.certificates) if name]
        if options.json:
            print_json(result.to_dict())
        else:
            print(harmless(f"{path}: every value of {result.parameter}"))
            terminal.show_lines(
                [*sweep_lines.lines(result.findings, None if options.summary else result.q), *saved]
            )
        is_plain = result.findings.family.schedule.system.is_plain
        asked = ("assumption", "symmetrizes") if is_plain else ("symmetrizes",)
        return 3 if any(result.findings.where(name) is None for name in asked) else 0

    return run_each(options, partial(sweep, **keywords(options)), show)
