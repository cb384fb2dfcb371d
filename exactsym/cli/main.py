"""The `exactsym` command."""

import argparse
import gc
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from exactsym import __version__
from exactsym.cli.output import report_error
from exactsym.cli.progress_bars import show_progress
from exactsym.cli.streams import OutputLost, guarded_streams
from exactsym.core.advice import as_written
from exactsym.core.errors import ExactsymError, InputError, LimitError, one_of

# Each has a module of its name, with `configure(parser)` and `run(options) -> exit status`.
COMMANDS = {
    "certify": "decide whether a schedule, graph or matrix works",
    "verify": "check a certificate independently",
    "show": "how a file was read, and the result as a schedule file",
    "weights": "the exact weights q(t,T) of a window of steps",
    "mixing": "exact distances from uniform, and the mixing time",
    "action": "fixed space, conserved quantities (Lemma 3.3, also numbered 3.4), projector, independence",
    "sweep": "the answers as exact functions of one parameter",
    "design": "the fastest symmetric weights for a graph, with a proof that none do better",
    "decouple": "first-order average Hamiltonian of a pulse sequence or circuit",
    "report": "a proof-check report, as HTML, Markdown or LaTeX",
    "export": "a certificate as a proof that Coq checks",
    "example": "list the starter files, or print one",
}
_STATUSES = "exit status: 0 certified or done, 1 refuted, 2 bad input, 3 unknown or past a limit, 70 a bug"
BUG, INTERRUPTED, PIPE_CLOSED = 70, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def _overview() -> str:
    commands = "\n".join(f"  {name:10}{summary}" for name, summary in COMMANDS.items())
    return (
        "usage: exactsym COMMAND [options]\n\n"
        "Proves, in exact arithmetic, whether an averaging schedule works.\n\n"
        f"commands:\n{commands}\n\n"
        "To start:  exactsym example vehicles > vehicles.toml && exactsym certify vehicles.toml\n"
        f"exactsym COMMAND --help lists a command's options.\n{_STATUSES}"
    )


def parser_of(name: str) -> argparse.ArgumentParser:
    parser = _Parser(f"exactsym {name}", description=COMMANDS[name], epilog=_STATUSES, allow_abbrev=False)
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object a line, one for each input"
    )
    import_module(f"exactsym.cli.{name}").configure(parser)
    return parser


def _run(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help", "--version"):
        print(__version__ if arguments[:1] == ["--version"] else _overview())
        return 0 if arguments else 2
    name = one_of(arguments[0], COMMANDS, "command")
    options = parser_of(name).parse_intermixed_args(arguments[1:])
    with show_progress():
        return int(import_module(f"exactsym.cli.{name}").run(options))


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Floats only guess small things here, and idle BLAS threads spin for longer than that takes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The work makes many small objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(200_000)
    with guarded_streams(), as_written():
        try:
            return _run_and_report(arguments)
        except KeyboardInterrupt:
            print("exactsym: interrupted", file=sys.stderr)
            return INTERRUPTED
        except OutputLost as lost:
            if lost.pipe_closed:
                return PIPE_CLOSED
            return report_error(InputError(str(lost)), as_json=False)
        except Exception:
            traceback.print_exc()
            print("exactsym: this is a bug in exactsym, and no verdict; please report it", file=sys.stderr)
            return BUG


def _run_and_report(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except MemoryError:
        return report_error(LimitError("the machine ran out of memory"), "--json" in arguments)
    except ExactsymError as error:
        return report_error(error, "--json" in arguments)
    finally:
        sys.stdout.flush()
