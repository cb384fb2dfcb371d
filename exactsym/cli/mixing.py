"""`exactsym mixing`."""

import os
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_each
from exactsym.cli.options import (
    add_reading_options,
    add_resource_options,
    keywords,
    require_one_file,
)
from exactsym.cli.output import print_json, print_message
from exactsym.core.errors import ExactsymError, InputError
from exactsym.core.files import require_safe_outputs

if TYPE_CHECKING:
    from exactsym.api.mixing import Mixing

STANDARD_OUTPUT = "-"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a schedule, a graph or a matrix")
    add("--steps", type=int, metavar="N", help="the last time (default: the mixing time)")
    add("--epsilon", default="1/4", metavar="EPS", help="the total variation that counts as mixed (1/4)")
    add(
        "--csv",
        nargs="?",
        const=STANDARD_OUTPUT,
        metavar="OUT.csv",
        help="print the table as CSV, or save it",
    )
    add("--plot", metavar="OUT", help="draw the distances, in a .png or .svg file")
    add("--exhaustive", action="store_true", help="find T and delta for the bound, whenever memory allows")
    add_reading_options(parser)
    add_resource_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.mixing import mixing

    _check_outputs(options)
    asked = keywords(options)
    if options.csv == STANDARD_OUTPUT:
        del asked["csv"]
    shown = False

    def show(path: str, table: "Mixing") -> int:
        nonlocal shown
        if options.json:
            print_json(table.to_dict())
        elif options.csv == STANDARD_OUTPUT:
            print(table.to_csv(), end="")
            for note in table.notes:
                print_message(note)
        else:
            _describe(path, table, [name for name in (options.csv, options.plot) if name], first=not shown)
            shown = True
        return 0

    return run_each(options, partial(mixing, **asked), show)


def _check_outputs(options: Namespace) -> None:
    if not options.files and options.csv not in (None, STANDARD_OUTPUT):
        # In `mixing --csv FILE`, the name is the input's.
        options.files, options.csv = [options.csv], STANDARD_OUTPUT
    if not options.files:
        raise InputError("give a schedule, a graph or a matrix; see exactsym mixing --help")
    require_one_file(options, "csv", "plot")
    if options.json and options.csv == STANDARD_OUTPUT:
        raise InputError("--json and --csv would both be printed; name a file, as in --csv table.csv")
    if options.csv not in (None, STANDARD_OUTPUT):
        require_safe_outputs([options.csv], options.files)
        _require_no_other_file(options.csv)


def _require_no_other_file(path: str) -> None:
    """The name after `--csv` is optional, so it may have been meant as one more input."""
    from exactsym.api.load import load

    if os.path.isfile(path):
        try:
            load(path)
        except ExactsymError:
            return
        raise InputError(
            f"{path} holds a schedule, graph or matrix, which would be lost; choose another name"
        )


def _describe(path: str, table: "Mixing", saved: list[str], first: bool) -> None:
    from exactsym.results.words import harmless
    from exactsym.views import mixing_lines, terminal

    if not first:
        print()
    print(harmless(f"{path}: {mixing_lines.headline(table)}"))
    print(*mixing_lines.grid(table), sep="\n")
    terminal.show_lines([*mixing_lines.lines(table), *(("saved", name) for name in saved)])
