"""`exactsym decouple`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from exactsym.cli.batch import run_each
from exactsym.cli.options import keywords, require_one_file
from exactsym.cli.output import STATUS

if TYPE_CHECKING:
    from exactsym.analyses.decoupling.certificate import Decoupling


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a pulse table, a circuit, a Pauli or Clifford schedule, or a name such as XY8",
    )
    add("-o", "--output", metavar="CERT", help="save the certificate")
    add("--plot", metavar="PICTURE", help="draw the timeline and the frames, as .png or .svg")
    add("--verbose", action="store_true", help="also print every window, overlap and note")
    add = parser.add_argument_group("what must cancel, to first order").add_argument
    add("--drift", action="append", metavar="TERMS", help='such as "X0,Z0 Z1" (default: Z on each qubit)')
    add("--coupling", metavar="GRAPH", help="add ZZ on every edge of this graph, whose nodes are the qubits")
    add("--tolerance", metavar="EPS", help="accept coefficients of at most this size")
    add("--whole", action="store_true", help="judge all of a circuit's idle time, pulsed or not")
    add(
        "--robust",
        action="append",
        metavar="ERRORS",
        help="flip (errors in the angles), width (square pulses), or both",
    )
    add = parser.add_argument_group("how the input is read").add_argument
    add("--original", metavar="FILE", help="the circuit before padding: what was added is the pulses")
    add(
        "--duration",
        action="append",
        metavar="GATE=TIME",
        help='such as x=160dt, "cx 0 1=522dt" or dt=0.222ns',
    )
    add("--grid", metavar="TIME", help="the step of the device's clock, such as 16dt")
    add("--precision", metavar="EPS", help="how far an angle may be moved to a multiple of pi (default 1e-6)")
    add("--levels", type=int, metavar="N", help="for a schedule: concatenate N steps (default: each once)")
    add("--alpha", metavar="A", help="for a schedule: the share of time in the new frame, at every level")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="set a schedule's parameter")
    parser.add_argument("--effort", type=int, default=1, metavar="N", help="allow N times the default work")


def run(options: Namespace) -> int:
    from exactsym.api.decouple import decouple
    from exactsym.views import decoupling_lines

    require_one_file(options, "output", "plot")
    asked = {name: value for name, value in keywords(options).items() if name != "verbose"}
    shown: list[str] = []

    def show(path: str, certificate: "Decoupling") -> int:
        if options.json:
            print(certificate.to_json(), flush=True)
        else:
            if shown:
                print()
            saved = [name for name in (options.output, options.plot) if name]
            decoupling_lines.show(certificate, path, options.verbose, saved)
            shown.append(path)
        return STATUS[certificate.verdict]

    return run_each(options, partial(decouple, **asked), show)
