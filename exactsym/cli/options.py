"""The flags that several commands share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from exactsym.core.errors import InputError, quoted


def add_reading_options(parser: ArgumentParser) -> None:
    """The flags of `load`."""
    add = parser.add_argument_group("how the input is read").add_argument
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="set a parameter, as in alpha=1/2")
    add(
        "--action",
        metavar="KIND",
        help="permutation, regular, fourier, conjugation, distribution, quantum, orbit, tensor, polynomial",
    )
    add("--claim", help="assumption (5.1), symmetrizes, or uniform")
    add("--design", type=int, metavar="K", help="claim that one pass is a unitary K-design")
    add(
        "--protocol",
        help="for a graph: cyclic (default), random, fair, matchings, metropolis, laplacian, neighbours, "
        "push-sum or weights",
    )
    add("--alpha", metavar="A", help="for a graph: the weight of an exchange (default 1/2)")
    add("--key", metavar="NAME", help="which array or sheet to read from a file that has several")
    add("--precision", metavar="EPS", help="how far a float may be moved to make the sums exact")
    add("--read-as", metavar="WHAT", help="edges, directed (one-way edges), neighbours, matchings or matrix")
    add("--undirected", action="store_true", help="take every link of a directed graph to go both ways")
    add("--transpose", action="store_true", help="swap rows and columns, or senders and receivers")
    add("--window", type=int, metavar="T", help="delta at this T; with a fair order, the fairness window")
    add = parser.add_argument_group("deployed schedules").add_argument
    add("--push-sum", action="store_true", help="judge each value over a weight that starts at 1")
    add("--registers", type=int, metavar="K", help="the matrices act on K stacked copies of the nodes")
    add("--initial", metavar="1,0", help="each register starts at this multiple of the values")
    add("--target", metavar="1,2,1", help="the weighted average that is wanted, or a file that has it")
    add("--loss", metavar="P", help="at each step each link drops with this chance")


def reading(options: Namespace) -> dict[str, Any]:
    """The keyword arguments of `load`."""
    parameters = {}
    for setting in options.set:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {quoted(setting)} has no value; write it as --set alpha=1/2")
        parameters[name.strip()] = value
    names = ("action", "claim", "protocol", "alpha", "key", "precision", "read_as", "undirected", "window")
    deployed = ("transpose", "push_sum", "registers", "initial", "target", "loss")
    return {
        "parameters": parameters,
        **{name: getattr(options, name) for name in (*names, *deployed, "design")},
    }


def add_resource_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("resources").add_argument
    add("--max-memory", metavar="SIZE", help="for each job, such as 2GB (default: 60%% of what is free)")
    add("--effort", type=int, default=1, metavar="N", help="allow N times the default work")
    add("--jobs", type=int, metavar="N", help="run N files or failure cases at once, on N processors")
    add("--scheduler", metavar="ADDRESS", help="run independent jobs on this Dask cluster")


def add_decision_options(parser: ArgumentParser) -> None:
    """The flags of `certify`."""
    add = parser.add_argument_group("what is computed").add_argument
    add("--verdict-only", action="store_true", help="skip every figure, such as the rate; far quicker")
    add("--exhaustive", action="store_true", help="the exact T and delta, whenever memory allows")
    add("--tolerance", metavar="EPS", help="count the steps that shrink the error by this")
    add("--confidence", metavar="P", help="for random steps: the chance that this count holds")
    add("--failures", type=int, metavar="K", help="claim that any K links may fail, at any step")
    add(
        "--horizon",
        type=int,
        metavar="N",
        help="claim only that the first N windows of --window T are positive",
    )
    add_reading_options(parser)
    add_resource_options(parser)


def keywords(options: Namespace) -> dict[str, Any]:
    """The flags that were given, as the keywords of the command's Python function."""
    given = {
        name: value
        for name, value in vars(options).items()
        if name not in ("files", "json") and value is not None and value is not False and value != []
    }
    if "set" in given:
        given["parameters"] = dict(map(_setting, given.pop("set")))
    return given


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {quoted(text)} has no value; write it as --set alpha=1/2")
    return name.strip(), value


def require_one_file(options: Namespace, *flags: str) -> None:
    """These flags save the result of one input."""
    for flag in flags:
        if getattr(options, flag) and len(options.files) > 1:
            raise InputError(f"--{flag} saves one result; give one file, or use --json for one result a line")
