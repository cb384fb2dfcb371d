"""`exactsym decouple`."""

import os
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_each
from exactsym.cli.options import require_safe_output
from exactsym.cli.output import STATUS
from exactsym.core.errors import InputError, quoted

if TYPE_CHECKING:
    from exactsym.analyses.decoupling.certificate import Decoupling


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a pulse table, an OpenQASM circuit, a Pauli or Clifford schedule, or a name such as XY8",
    )
    parser.add_argument("-o", "--output", metavar="CERT", help="save the certificate")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the pulses and frames, as .png or .svg")
    add = parser.add_argument_group("what must cancel (to first order, for ideal pulses)").add_argument
    add("--drift", action="append", metavar="TERMS", help='such as "X0,Z0 Z1" (default: Z on each qubit)')
    add("--coupling", metavar="GRAPH", help="add ZZ on every edge of this graph, whose nodes are the qubits")
    add("--tolerance", default="0", metavar="EPS", help="accept coefficients of at most this size")
    add = parser.add_argument_group("how the input is read").add_argument
    add("--duration", action="append", metavar="GATE=TIME", help="such as x=160dt, id=35ns or dt=0.222ns")
    add("--precision", metavar="EPS", help="how far an angle may be moved to a multiple of pi (default 1e-6)")
    add(
        "--levels",
        type=int,
        metavar="N",
        help="for a schedule: concatenate N steps (default: each step once)",
    )
    add("--alpha", metavar="A", help="for a schedule: the share of time in the new frame, at every level")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="set a schedule's parameter")
    parser.add_argument("--effort", type=int, default=1, metavar="N", help="allow N times the default work")


def run(options: Namespace) -> int:
    from exactsym.api.decouple import decouple
    from exactsym.views.figures import figure_format

    outputs = [path for path in (options.output, options.plot) if path]
    if outputs and len(options.files) > 1:
        raise InputError("-o and --plot are for one file; give one, or use --json for one certificate a line")
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        raise InputError("-o and --plot name the same file; choose another name for one")
    for path in outputs:
        require_safe_output(path, [*options.files, *filter(None, [options.coupling])])
    if options.plot:
        figure_format(options.plot)
    for setting in options.set:
        if "=" not in setting:
            raise InputError(f"--set {quoted(setting)} has no value; write it as --set alpha=1/2")
    shown: list[str] = []

    def work(path: str) -> "Decoupling":
        return decouple(
            path,
            durations=options.duration and ",".join(options.duration),
            parameters={name.strip(): value for name, _, value in (s.partition("=") for s in options.set)},
            **{
                name: getattr(options, name)
                for name in ("drift", "coupling", "tolerance", "precision", "levels", "alpha", "effort")
            },
        )

    def show(path: str, certificate: "Decoupling") -> int:
        if options.plot:
            from exactsym.views.figures import save_figure
            from exactsym.views.timeline_plot import timeline_figure

            save_figure(timeline_figure(certificate), options.plot)
        if options.output:
            certificate.save(options.output)
        if options.json:
            print(certificate.to_json(), flush=True)
        else:
            print(end="\n" * bool(shown))
            _describe(path, certificate, outputs)
            shown.append(path)
        return STATUS[certificate.verdict]

    return run_each(options, work, show)


def _describe(path: str, certificate: "Decoupling", saved: list[str]) -> None:
    from exactsym.views import decoupling_lines, terminal

    terminal.show_heading(certificate.verdict, f"{path}: {decoupling_lines.headline(certificate)}")
    lines = [line for line in decoupling_lines.lines(certificate) if line != ("title", path)]
    terminal.show_lines([*lines, *(("saved", name) for name in saved)])
    for caption, headings, rows in decoupling_lines.tables(certificate):
        print(f"\n{caption}:")
        terminal.show_table(headings, rows)
