"""`exactsym weights`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING, Any

from exactsym.cli.batch import run_each
from exactsym.cli.options import (
    add_reading_options,
    add_resource_options,
    keywords,
)
from exactsym.cli.output import print_json

if TYPE_CHECKING:
    from exactsym.api.weights import Weights


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a schedule, a graph or a matrix")
    add("--start", type=_whole_if_possible, default=0, metavar="t", help="the first step's time (default 0)")
    add("--steps", type=int, metavar="T", help="how many (default: the prefix and one period)")
    add("--time", metavar="TAU", help="in continuous time: how long, in place of --steps")
    add("--symbolic", action="append", default=[], metavar="NAMES", help="keep these as symbols, as in a,b")
    add("--summary", action="store_true", help="leave out the entries")
    add_reading_options(parser)
    add_resource_options(parser)


def _whole_if_possible(text: str) -> int | str:
    """In continuous time the start may be any number."""
    try:
        return int(text)
    except ValueError:
        return text


def run(options: Namespace) -> int:
    from exactsym.api.weights import weights

    def show(path: str, result: "Weights") -> int:
        data = result.to_dict()
        if options.json:
            print_json(data)
        else:
            _describe(path, data)
        return 0

    return run_each(options, partial(weights, **keywords(options)), show)


def _describe(path: str, data: dict[str, Any]) -> None:
    from exactsym.exact.rationals import counted
    from exactsym.results.words import enclosed, harmless, number

    def shown(weight: Any) -> str:
        if "parameters" in data:
            return harmless(weight)
        return enclosed(weight) if isinstance(weight, list) else number(weight)

    print(
        f"{harmless(path)}: {'mean ' if 'mean' in data else ''}weight "
        f"on {counted(data['support'], 'element')}"
    )
    if "mean" in data:
        print("  the steps are random: these are means over all runs, and prove nothing about one run")
    if data["min"] is not None:
        print(f"  least {shown(data['min'])}, greatest {shown(data['max'])}, over the whole group")
    entries = data.get("weights", {})
    width = min(60, max(map(len, entries), default=0))
    for name, weight in entries.items():
        print(f"  {harmless(name):{width}}  {shown(weight)}")
