"""`exactsym example`."""

from argparse import ArgumentParser, Namespace

from exactsym.cli.output import print_json
from exactsym.core.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the starter file to print")
    parser.add_argument(
        "--size", type=int, metavar="N", help="build a topology or shuffle on N nodes or cards"
    )


def run(options: Namespace) -> int:
    from exactsym.api.example import example, examples

    if options.name is not None:
        text = example(options.name, size=options.size)
        if options.json:
            print_json({"name": options.name, "text": text})
        else:
            print(text, end="")
    elif options.size is not None:
        raise InputError("--size goes with a name, as in: exactsym example ring --size 12")
    elif options.json:
        print_json({"examples": examples()})
    else:
        from exactsym.views.terminal import show_table

        show_table(("name", "shows"), examples().items())
        print("\nSave one with:  exactsym example vehicles.toml > vehicles.toml")
        print("Names without a suffix take a size:  exactsym example ring --size 12 > ring12.toml")
    return 0
