"""`exactsym verify`."""

import copy
import json
import sys
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from exactsym.cli import decouple
from exactsym.cli.batch import run_each
from exactsym.cli.options import add_reading_options, reading
from exactsym.cli.output import overall_status, print_json, print_message
from exactsym.core.errors import InputError

if TYPE_CHECKING:
    from exactsym.checker import Verification


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="CERT", help="a certificate, or - for standard input")
    parser.add_argument(
        "--schedule", metavar="FILE", help="also check that the certificate is about this file"
    )
    parser.add_argument(
        "--strict", action="store_true", help="with --schedule: take no flag from the certificate"
    )
    parser.add_argument(
        "--failures", type=int, metavar="K", help="demand a certificate that covers K failed links"
    )
    parser.add_argument("--verdict-only", action="store_true", help="pass even if a figure goes unchecked")
    parser.add_argument("--effort", type=int, default=1, metavar="N", help="allow N times the default work")
    parser.add_argument(
        "--horizon", type=int, metavar="N", help="with --schedule and --window: accept a claim that ends at N"
    )
    add_reading_options(parser)
    group = parser.add_argument_group("for a decoupling certificate, as in decouple")
    for action in _pulse_flags():
        group._add_action(action)


def _pulse_flags() -> list[Action]:
    """The flags that only `decouple` has, with no defaults. argparse has no public way to share them."""
    theirs, shared = ArgumentParser(), ArgumentParser()
    decouple.configure(theirs)
    add_reading_options(shared)
    taken = {"files", "output", "plot", "verbose", "effort", *(action.dest for action in shared._actions)}
    actions = [copy.copy(action) for action in theirs._actions if action.dest not in taken]
    for action in actions:
        action.default = None
    return actions


def run(options: Namespace) -> int:
    from exactsym.api.verify import certificate_text, verify

    flags = reading(options) | {action.dest: getattr(options, action.dest) for action in _pulse_flags()}
    flags["horizon"] = options.horizon
    if options.schedule is None and (options.strict or any(flags.values())):
        raise InputError("these flags say how --schedule FILE is read; add it, or leave them out")

    def work(path: str) -> list[str]:
        return _certificates(certificate_text(sys.stdin.buffer.read() if path == "-" else Path(path)))

    def check_one(name: str, text: str) -> int:
        names = ("schedule", "strict", "failures", "verdict_only", "effort")
        settings = {key: getattr(options, key) for key in names}
        result = verify(text.encode(errors="surrogatepass"), **settings, **flags)
        if result.reason:
            print_message(f"{name}: {result.reason}")
        if options.json:
            print_json(result.to_dict())
        else:
            _describe(name, result, text, options.schedule)
        return result.exit_status

    def show(path: str, texts: list[str]) -> int:
        names = [f"{path}, certificate {k + 1}" for k in range(len(texts))] if texts[1:] else [path]
        return overall_status(map(check_one, names, texts))

    return run_each(options, work, show)


def _certificates(text: str) -> list[str]:
    """`certify --json` prints one a line."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    several = lines and all(line.startswith('{"') and line.endswith("}") for line in lines)
    return lines if several else [text]


def _describe(name: str, result: "Verification", text: str, schedule: str | None) -> None:
    from exactsym.views import verification_lines
    from exactsym.views.terminal import show_heading, show_lines

    if not result.valid:
        show_heading("unchecked" if result.unchecked else "invalid", f"{name}: no verdict is established")
        return
    extent = "" if result.horizon is None else f", which ends at t = {result.horizon}"
    show_heading(str(result.verdict), f"{name}: the independent checker confirms this verdict{extent}")
    data = json.loads(text)
    show_lines(
        [*_source_lines(result, data.get("rounding"), schedule), *verification_lines.lines(result, data)]
    )


def _source_lines(result: "Verification", stated: object, schedule: str | None) -> Iterator[tuple[str, str]]:
    """`stated` is the certificate's own word on rounding, which is never shown as a fact."""
    from exactsym.api.verify import SourceVerification

    if not isinstance(result, SourceVerification):
        if stated:
            yield "rounding", "some is stated, and not checked; --schedule FILE computes it"
        return
    from exactsym.api.comparison import spelled
    from exactsym.views.verification_lines import rounding_text

    yield "about", str(schedule)
    if result.read_with:
        yield "read with", f"{spelled(result.read_with)} (taken from the certificate; --strict takes none)"
    if result.rounding:
        yield "rounding", rounding_text(result.rounding)
    elif result.has_floats or stated:
        yield "rounding", "none: the certificate's matrices are the file's, entry for entry"
