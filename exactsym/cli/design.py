"""`exactsym design`."""

from argparse import ArgumentParser, Namespace

from exactsym.cli.options import keywords
from exactsym.cli.output import STATUS, print_json


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="GRAPH", help="a graph, in any format that certify reads")
    add("-o", "--output", metavar="CSV", help="save the weights")
    add("--certificate", metavar="CERT", help="save the proof of their rate, and that none do better")
    add("--nonnegative", action="store_true", help="allow no negative entry")
    add("--tolerance", metavar="EPS", help="count the steps that shrink the error by this")
    add("--effort", type=int, metavar="N", help="allow N times the default work")
    add("--key", metavar="NAME", help="which array or sheet to read from a file that has several")
    add("--read-as", metavar="WHAT", help="edges, neighbours or matrix")
    add("--undirected", action="store_true", help="take every link of a directed graph to go both ways")


def run(options: Namespace) -> int:
    from exactsym.api.design import design
    from exactsym.views import design_lines, terminal

    found = design(options.files, **keywords(options))
    if options.json:
        print_json(found.to_dict())
    else:
        terminal.show_heading(
            found.certificate.verdict, f"{options.files}: {design_lines.headline(found.certificate)}"
        )
        saved = [path for path in (options.output if found else None, options.certificate) if path]
        lines = design_lines.lines(found.certificate, found.metropolis)
        lines += [("warning", note) for note in found.notes]
        if saved:
            lines.append(("saved", ", ".join(saved)))
        if found and not options.output:
            lines.append(("weights", "-o W.csv saves them"))
        terminal.show_lines(lines)
    return STATUS[found.certificate.verdict]
