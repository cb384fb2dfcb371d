"""OpenQASM text to statements, through the reference parser.

That parser takes over a millisecond a statement, and turns decimals into floats. So each number is first
replaced by its place in a list: statements then fall into a few shapes, each parsed once, and lose no digit.
"""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from exactsym.core.budgets import Budget
from exactsym.core.errors import InputError, LimitError, quoted
from exactsym.core.limits import MAX_NESTING
from exactsym.formats.pulses.qasm_directives import COMMENT_OR_STRING, without_directives

DELAY = "delay_"
_VERSION = re.compile(r"\s*OPENQASM\s+([0-9]+)(?:\.[0-9]+)?\s*;")
_DIGITS = r"[0-9][0-9_]*"
_NUMBER = re.compile(
    rf"(?<![\w.])(?!0[xXbBo])(?:{_DIGITS}\.?(?:{_DIGITS})?|\.{_DIGITS})(?:[eE][+-]?{_DIGITS})?"
)
_GOES_ON = re.compile(r"\s*(?:else\b|[;{,}])")
_ACTS = r"\b(?:play|delay|barrier|capture\w*|(?:set|shift)_(?:phase|frequency))\b"
_OPAQUE = re.compile(r"opaque\s+(\w+)")
# Words that version 3 reserves, and that version 2 lets a program use as names.
_RESERVED = re.compile(
    r"\b(?:angle|array|bit|bool|box|break|cal|case|complex|const|continue|ctrl|def|default|defcal|duration"
    r"|durationof|else|end|extern|false|float|for|gphase|im|in|input|int|inv|let|mutable|negctrl|nop|output|pow"
    r"|qubit|readonly|return|stretch|switch|true|uint|void|while)\b"
)


class Statement(NamedTuple):
    """A literal in `node` is an index into `numbers`. For an `opaque` gate, `node` is its name."""

    node: Any
    numbers: list[str]
    line: int


def looks_like_qasm(text: str) -> bool:
    code = COMMENT_OR_STRING.sub(" ", text[:100_000])
    return bool(
        re.search(r"^[ \t]*(?:OPENQASM\s+[0-9]|(?:qreg|qubit|include|delay)\b[^=\n]*;)", code, re.MULTILINE)
    )


def read_statements(text: str, budget: Budget) -> tuple[int, Iterator[Statement], list[str]]:
    """The version, the statements at the top level, and notes on what was left unused."""
    text, notes = without_directives(text.replace("\N{NO-BREAK SPACE}", " "))
    header = _VERSION.match(text)
    if header and header[1] not in ("2", "3"):
        raise InputError(f"OpenQASM {header[1][:20]} is not known; export version 2 or 3")
    version = int(header[1]) if header else 2 if re.search(r"\bopaque\s", text) else 3
    if header:
        text = "\n" * header[0].count("\n") + text[header.end() :]
    if version == 2:
        # Qiskit declares a new opaque gate, delay_<address>, for each length of delay.
        text = re.sub(r"\bdelay(?:_[0-9]+)?\b", DELAY, _RESERVED.sub(r"\g<0>_", text)).replace("^", "**")
    return version, _statements(text, budget), notes


def _split(text: str) -> Iterator[tuple[str, int]]:
    start, line, depth = 0, 1, 0
    # The set of a `for` loop is passed over whole: its brace ends no statement.
    for mark in re.finditer(r"\bin\s*\{[^{};]+\}|[;{}()\[\]]", text):
        depth += (mark[0] in "{([") - (mark[0] in "})]")
        if depth > MAX_NESTING:
            raise LimitError(f"line {line}: it is nested past the limit of {MAX_NESTING} levels")
        if depth <= 0 and mark[0] in ";}" and not _GOES_ON.match(text, mark.end()):
            piece = text[start : mark.end()]
            body = piece.lstrip()
            yield body, line + piece.count("\n", 0, len(piece) - len(body))
            start, line, depth = mark.end(), line + piece.count("\n"), 0
    if rest := text[start:].lstrip():
        yield rest, line + text.count("\n", start, len(text) - len(rest))


def _statements(text: str, budget: Budget) -> Iterator[Statement]:
    shapes: dict[str, list[Any]] = {}
    for source, line in _split(text):
        if opaque := _OPAQUE.match(source):
            if source.index(";") + 1 != len(source) or not re.fullmatch(
                r"opaque\s+\w+\s*(\([^()]*\))?[\w\s,]+;", source
            ):
                raise _invalid(source, line, 1)
            yield Statement(opaque[1], [], line)
        elif re.match(r"cal\b", source):
            if re.search(_ACTS, source):
                raise InputError(f"line {line}: this cal block acts on the qubits; write that as gates")
        elif not re.match(r"defcalgrammar\s*\"text\"\s*;\Z|defcal\b", source):
            shape, numbers = _shape(source)
            if shape not in shapes:
                budget.spend(60 * len(shape))
                shapes[shape] = _parse(shape, source, line)
            yield from (Statement(node, numbers, line) for node in shapes[shape])


def _shape(source: str) -> tuple[str, list[str]]:
    # Places count from 1, as the parser refuses a size of 0.
    numbers = [""]

    def index(match: re.Match[str]) -> str:
        numbers.append(match[0].replace("_", ""))
        return str(len(numbers) - 1)

    source = re.sub(r"(?<![\w.])0[xXbBo]\w*", _in_decimal, source)
    return _NUMBER.sub(index, source.replace('"0"', "false")), numbers


def _in_decimal(match: re.Match[str]) -> str:
    try:
        return str(int(match[0], 0))
    except ValueError:
        return "?"  # The parser then refuses the line.


def _invalid(source: str, line: int, inner_line: int) -> InputError:
    lines = source.split("\n")
    inner_line = min(inner_line, len(lines))
    shown = quoted(lines[inner_line - 1].strip().replace(DELAY, "delay"))
    return InputError(
        f"line {line + inner_line - 1}: not valid OpenQASM at {shown}; mend it (is a semicolon missing?)"
    )


def _parse(shape: str, source: str, line: int) -> list[Any]:
    try:
        from openqasm3.parser import QASM3ParsingError, parse
    except ImportError:
        raise InputError(
            "reading OpenQASM needs the reference parser; install it with pip install 'exactsym[quantum]'"
        ) from None
    # The parser prints the place of a fault, and does not always put it in the error.
    printed = io.StringIO()
    try:
        with contextlib.redirect_stderr(printed):
            return list(parse(shape).statements)
    except QASM3ParsingError as error:
        place = re.match(r"(?:line |L)([0-9]+):", printed.getvalue() or str(error))
        raise _invalid(source, line, int(place[1]) if place else 1) from None
    except RecursionError:
        raise LimitError(f"line {line}: the statement is past the limit on length; split it") from None
