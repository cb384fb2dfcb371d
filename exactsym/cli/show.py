"""`exactsym show`."""

from argparse import ArgumentParser, Namespace

from exactsym.cli.options import add_reading_options, keywords
from exactsym.cli.output import print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", help="a schedule, a graph or a matrix")
    parser.add_argument("-o", "--output", metavar="TOML", help="save the schedule file")
    add_reading_options(parser)


def run(options: Namespace) -> int:
    from exactsym.api.show import show

    shown = show(options.files, **keywords(options))
    if options.json:
        print_json({"notes": list(shown.notes), "text": shown.text})
    elif options.output:
        print(f"Saved {options.output}.")
    else:
        print(shown.text, end="")
    return 0
