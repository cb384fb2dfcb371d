"""Text as rows of cells, whichever of the usual separators, quotes and comments it was saved with."""

import csv
import math
import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_EDGES, within
from exactsym.exact.rationals import DECIMAL
from exactsym.formats.reading import Unused
from exactsym.formats.remarks import Question, Remark

MAX_CELLS = 20_000_000
_MOST_LINES = MAX_EDGES + 1000  # With room for comments and a header.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_QUOTED = re.compile(r'"[^"]*"')
# What may follow the data on a line: a comment, or the attributes that NetworkX writes after an edge.
_MARK = re.compile(r""""[^"]*"|(?<=[\s,;|])(#|%(?!\S)|//|\{(?=\s*['"}]))""")
# A comment, a ruled line or a data frame's size or types; but not a spreadsheet's error value, such as #N/A.
_COMMENT = re.compile(
    r'\s*(?:#(?!N/A|DIV/0!|REF!|VALUE!|NUM!|NAME\?)|"# |%|//|[-=:|+][-=:|+ ]{2,}$'
    r"|\[[0-9]+ rows x [0-9]+ columns\]|(?:<(?:int|dbl|chr|fct|num|char)> *)+$)"
)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?%?")
_NUMBER = re.compile(rf"[+-]?(?:{DECIMAL}%?|[0-9]+/[0-9]+|nan|inf|infinity)", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u3000", " ")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u200b\ufeff\x1a", "")
    | {"\u2212": "-"}
)
_WHOLE = re.compile(r"[0-9]+(?:\.0*)?")
_FRACTION = re.compile(r"Fraction\((-?[0-9]+), ?([0-9]+)\)")
_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:float|u?int)[0-9]+\(([^()]{1,80})\)")
# NetworkX writes an edge of a grid as `(0, 0) (0, 1) {}`: each tuple is one node.
_TUPLE = r"\((?:[^()\n]|\([^()\n]*\))*+\)"
_TUPLE_EDGE = re.compile(rf"^[ \t]*{_TUPLE}([ \t]+|[,;|]){_TUPLE}(?![ \t,;|]*\()(.*)", re.M)


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    """`after_gap` is whether an empty line or a comment comes just before.

    `blanks` counts the empty cells that followed `cells`. `attributes` is a dictionary that ended the line.
    """

    line: int
    cells: list[str]
    after_gap: bool = False
    blanks: int = 0
    indented: bool = False
    attributes: str = ""


class Sheet(NamedTuple):
    """`layout` says how the cells were told apart."""

    rows: list[Row]
    layout: str
    separator: str = ""
    comments: Sequence[Line] = ()
    unused: Sequence[Unused] = ()
    others: Sequence[Remark] = ()


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_fractional(cell: str) -> bool:
    """Whether the cell is a number, and not one that could be a node's."""
    if not is_number(cell) or _WHOLE.fullmatch(cell):
        return False
    return "/" in cell or "%" in cell or float(cell) < 0 or not float(cell).is_integer()


def rough_value(value: object) -> float:
    """Only for choosing between readings. NaN if it is no number."""
    try:
        if not isinstance(value, str):
            return float(value) if isinstance(value, numbers.Real | Decimal) else math.nan
        top, _, bottom = value.replace("%", "/100").partition("/")
        return float(top) / float(bottom or 1)
    except (ValueError, ArithmeticError):
        return math.nan


def plain_typography(text: str) -> str:
    """The text without word processors' spaces, quotes and minus, and with one form of each accent."""
    return unicodedata.normalize("NFC", text.translate(_TYPOGRAPHY))


def without_wrappers(text: str) -> str:
    """Python's `Fraction(1, 3)` and `np.float64(0.5)` as plain numbers."""
    return _SCALAR.sub(r"\1", _FRACTION.sub(r"\1/\2", text))


def with_tuples_quoted(text: str) -> str:
    """If the text starts as a list of edges between tuples does, each tuple becomes one cell."""
    lines = [line for line in text[:5000].split("\n") if line.strip() and not _COMMENT.match(line)][:2]
    if not lines or len(lines) < 2 - ("{" in lines[0]) or not all(map(_TUPLE_EDGE.match, lines)):
        return text

    def quote(name: re.Match[str]) -> str:
        return name[0] if name[0][0] == "{" else '"' + re.sub(r",\s*(?=[^\s)])", ", ", name[0]) + '"'

    return re.sub(rf"\{{.*|{_TUPLE}", quote, text)


def read_sheet(text: str) -> Sheet:
    within(text.count("\n"), _MOST_LINES, "lines in a text file")
    lines = list(map(Line._make, enumerate(plain_typography(text).split("\n"), 1)))
    declared = re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0].text)  # Excel's own way to name the separator.
    lines = [line for line in lines[bool(declared) :] if line.text.strip()]
    comments = {line.number: line for line in lines if _COMMENT.match(line.text)}
    kept = [line for line in lines if line.number not in comments]
    sample = [_without_tail(line.text, None)[0] for line in kept[:50] + kept[50:][-50:]]
    separator = declared[1] if declared else _separator(sample)
    rows, tails = _rows(kept, separator)
    # A name may start with #, as a channel's or a tag's does.
    marked = {cell for row in rows for cell in row.cells if cell[:1] == "#"} if comments else set()
    if separator != " ":
        tags = re.compile(rf"(#\w+){re.escape(separator)}(#\w+)")
        marked |= {
            tag for line in comments.values() if (pair := tags.match(line.text)) for tag in pair.groups()
        }
    if named := [line for line in comments.values() if line.text.split(separator)[0].strip() in marked]:
        comments = {line.number: line for line in set(comments.values()).difference(named)}
        kept = sorted(kept + named)
        rows, tails = _rows(kept, separator)
    if separator == " ":
        rows = _by_alignment(rows, kept)
    layout = f"separated by {_SEPARATORS[separator]}"
    layout = with_decimal_points(rows, layout)
    rows = trimmed(rows)
    for row in rows:
        if "..." in row.cells or ".." in row.cells:
            raise InputError(f"line {row.line}: ... stands for what was not printed; save it all, as .csv")
    # Among the data, what looks like a comment may be data.
    amid = [text.strip() for number, text in comments.values() if number > rows[0].line and "#" in text[:1]]
    unused = [Unused("comment", amid + tails)]
    return Sheet(rows, layout, separator, sorted(comments.values()), unused, _comment_doubts(rows, kept))


def with_decimal_points(rows: list[Row], layout: str) -> str:
    """Rewrites any decimal commas in the rows, and returns the layout's description."""
    if not any(_DECIMAL_COMMA.fullmatch(cell) for row in rows for cell in row.cells if "," in cell):
        return layout
    for row in rows:
        row.cells[:] = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in row.cells]
    return f"{layout}, with decimal commas"


def trimmed(rows: list[Row]) -> list[Row]:
    """The rows that hold anything, without the empty cells at their ends or an empty first column."""
    kept: list[Row] = []
    for row in rows:
        width = len(row.cells)
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        gap = bool(kept) and kept[-1].line < row.line - 1
        if row.cells:
            plain = width == len(row.cells) and not gap
            kept.append(row if plain else row._replace(after_gap=gap, blanks=width - len(row.cells)))
    if not kept:
        raise InputError("it holds no data; it should be a schedule, a list of edges or a matrix")
    if not any(row.cells[0] for row in kept):
        margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in kept)
        kept = [row._replace(cells=row.cells[margin:]) for row in kept]
    return kept


def _rows(lines: list[Line], separator: str) -> tuple[list[Row], list[str]]:
    """The rows, and the comments that ended them."""
    rows, tails, total = [], [], 0
    for number, line in lines:
        data, tail = _without_tail(line, separator)
        attributes = tail[: tail.rfind("}") + 1] or tail if tail[:1] == "{" else ""
        if tail != attributes:
            tails.append(tail[len(attributes) :].strip())
        rows.append(Row(number, _split(data, separator, number), False, 0, line[0] == " ", attributes))
        total += len(rows[-1].cells)
        within(total, MAX_CELLS, "cells in a text file")
    return rows, tails


def _without_tail(line: str, separator: str | None) -> tuple[str, str]:
    """The data, and the comment or attributes after it. A # may also be part of a name, as in Rack #1."""
    if "#" not in line and "{" not in line and "%" not in line and "//" not in line:
        return line, ""
    for mark in _MARK.finditer(line):
        if mark[1]:
            data, tail = line[: mark.start()], line[mark.start() :].rstrip()
            words = re.findall(r"[^\s,;|]+", data)
            if (
                mark[1] == "{"
                or (len(words) > 1 and (separator == " " or all(map(is_number, words[-2:]))))
                or re.fullmatch(r"(?:#+|%|//)(?:\s+[^\s0-9].*)?", tail)
            ):
                return data.rstrip().rstrip(",;|"), tail
    return line, ""


def _comment_doubts(rows: list[Row], lines: list[Line]) -> list[Remark]:
    """`b #note` is hardly a name if `b` is one."""
    ends = [(row.line, row.cells[-1]) for row in rows if " #" in row.cells[-1]]
    names = {cell for row in rows for cell in row.cells} if ends else set()
    texts = dict(lines) if ends else {}
    return [
        Question.COMMENT(line, cell)
        for line, cell in ends
        if cell.partition(" #")[0].strip() in names and f'"{cell}"' not in texts[line]
    ]


def _by_alignment(rows: list[Row], lines: list[Line]) -> list[Row]:
    """A printed data frame ends each cell under the end of its heading, so its names may hold spaces."""
    if (
        not rows[1:]
        or not rows[0].indented
        or all(len(row.cells) == len(rows[0].cells) + 1 for row in rows[1:])
    ):
        return rows
    header = lines[0].text.rstrip()
    ends = [word.end() for word in re.finditer(r"\S+", header)]
    aligned = [rows[0]]
    for row, (_, line) in zip(rows[1:], lines[1:], strict=True):
        line = line.rstrip()
        if len(line) != len(header) or any(
            line[end - 1] == " " or line[end : end + 1].strip() for end in ends
        ):
            return rows
        first, *others = (line[start:end].strip() for start, end in pairwise([0, *ends]))
        aligned.append(row._replace(cells=[*first.split(None, 1), *others]))
    return (
        aligned
        if all(len(row.cells) == len(ends) + 1 and row.cells[0].isdigit() for row in aligned[1:])
        else rows
    )


def _separator(lines: list[str]) -> str:
    if lines and re.fullmatch(r" [^\t;|,]*", lines[0]) and len(set(map(len, lines))) == 1:
        return " "  # A printed data frame, whatever its names hold.
    votes = Counter(filter(None, map(_separator_of, lines)))
    if "\t" in votes and " " in votes and all(map(is_number, lines[-1].split())):
        return " "  # Numbers typed with tabs here and spaces there.
    # A title has spaces whatever the table has, so spaces lose a tie.
    return max(_SEPARATORS, key=lambda separator: votes[separator]) if votes else " "


def _separator_of(line: str) -> str | None:
    bare = _QUOTED.sub("q", line).strip(" ")
    words = bare.split()
    if len(words) > 1 and not {";", "|"} & set(bare):
        if all(is_number(word) or _DECIMAL_COMMA.fullmatch(word) for word in words):
            return "\t" if " " not in bare and "\t\t" not in bare else " "
        if all(is_number(word.rstrip(",")) for word in words) and "," in bare:
            return ","
    if bare.endswith(";") and bare.count(";") == 1 and (len(words) > 1 or "," in bare):
        bare = bare[:-1]
    return next((separator for separator in _SEPARATORS if separator in bare), None)


def _split(line: str, separator: str, number: int) -> list[str]:
    if line.count('"') % 2:
        raise InputError(f"line {number}: a quote is not closed; close each on the line where it opens")
    if separator != ";":
        line = line.rstrip().removesuffix(";")
    if separator == " ":
        return [quote or word for quote, word in _WORD.findall(line)] if '"' in line else line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"line {number}: {error}; shorten the cell") from None
