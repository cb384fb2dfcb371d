"""`exactsym export`."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from exactsym.cli.output import print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="CERT", help="a certificate, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the proof, as in -o Proof.v")


def run(options: Namespace) -> int:
    from exactsym.api.export import exported
    from exactsym.views.terminal import show_lines

    proof = exported(sys.stdin.buffer.read() if options.files == "-" else Path(options.files), options.output)
    if options.json:
        place = {"output": options.output} if options.output else {"text": proof.text}
        print_json({"proves": proof.proves, "leaves_out": proof.leaves_out, **place})
    elif options.output:
        print(f"Saved {options.output}. Check it with:  coqc {shlex.quote(options.output)}")
        show_lines([("proves", ", ".join(proof.proves)), ("leaves out", ", ".join(proof.leaves_out))])
    else:
        print(proof.text, end="")
    return 0
