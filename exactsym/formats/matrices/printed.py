"""Arrays pasted from a screen: NumPy, PyTorch, Python lists, MATLAB and Mathematica."""

import re
from dataclasses import replace
from typing import Any

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import within
from exactsym.formats.cells import MAX_CELLS, plain_typography, without_wrappers
from exactsym.formats.matrices.arrays import read_lists
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading, Unused
from exactsym.formats.remarks import Said

_NUMBER = r"[0-9.]{1,30}(?:e-?[0-9]{1,3})?"
_FACTOR = rf"(?:{_NUMBER}(?: ?/ ?{_NUMBER})?|\({_NUMBER} ?/ ?{_NUMBER}\))"
_START = re.compile(
    rf"^(?:[^\n\[#%]{{0,80}}[=:]|)[ \t]*(?:{_FACTOR} ?\.?\* ?)?"
    r"(?:[\w.]{1,20}\(){0,2}\s{0,80}(?:\[|\{\{|\([^\n]{1,80},)",
    re.M,
)
_BEFORE = re.compile(rf"\A\s*({_FACTOR}) ?\.?\*")
_AFTER = re.compile(rf"(?<=[\])}}]) ?\.?([*/]) ?({_FACTOR})[\s;]*\Z")
# MATLAB's way to go on in the next line. NumPy's dots for hidden rows stand alone in theirs.
_CONTINUED = re.compile(r"(?<=[0-9;,\[=])[ \t]*\.\.\.[ \t]*(?:%.*)?\n")
_COMMENT = re.compile(r"^[ \t]*%.*|(?<=[ ;])%(?: .*)?$|#.*|^>>>? ?$", re.M)
_CALL = re.compile(r"\b(?:(?:np|numpy|torch|jnp)\.)?(?:[aA]rray|[mM]atrix|tensor)\(")
_SETTING = re.compile(r",\s*(?:shape=\([0-9, ]*\)|(?:dtype|device|grad_fn|requires_grad)=[^,()\[\]]*)")
_TOKEN = re.compile(r"""[\[\]{}();\n]|'[^'\n]*'|"[^"\n]*"|[^\s\[\]{}(),;]+""")
_WORDS = {"True": "1", "False": "0"}


def is_printed(text: str) -> bool:
    start = _START.search(text[:2000])
    if start is None or re.match(r"\[[0-9]+ rows x", text[start.start() :]):
        return False
    return not re.search(r"^\s*[-+.0-9]+[\s,;]+[-+.0-9]", text[: start.start()], re.M)


def read_printed(text: str, options: ReadOptions) -> Reading:
    text = _COMMENT.sub("", plain_typography(text))
    start = _START.search(text)
    if start is None:
        raise InputError("it holds no array; paste the whole of it, with its brackets")
    above = text[: start.start()].split("\n")
    text = re.sub(r"^[^\n\[({]*[=:]", "", text[start.start() :], count=1).strip()
    is_half = re.search(r"\bfloat16\b", text) is not None
    text, factors = _without_factors(_SETTING.sub("", without_wrappers(text)))
    if _CALL.search(text):
        text = _CALL.sub("", text).replace(")", "")
    # Inside one pair of brackets, as in MATLAB, a semicolon or a line's end closes a row.
    if flat := sum(map(text.count, "[({")) == 1:
        text = re.sub(r"[;\n]", lambda end: f"]{end[0]}[", _CONTINUED.sub(" ", text).rstrip("; \t\n"))
    lists = _nested(text, len(above), keep_empty=not flat)
    if factors:
        lists = _scaled(lists, factors)
    reading = read_lists(lists, "a printed array", options.read_as or ("matrix" if factors else None))
    if is_half and isinstance(matrices := reading.content, Matrices):
        stack = [
            replace(each, storage="float16") if each.storage == "text" else each for each in matrices.stack
        ]
        reading = replace(reading, content=Matrices(stack), how="a printed array (float16)")
    remarks = [Said.SCALED(f"1{factors}".removeprefix("1*"))] if factors else []
    return reading.adding(remarks, [Unused("title", [line.strip() for line in above if line.strip()])])


def _without_factors(text: str) -> tuple[str, str]:
    """The array, and what scales it, such as `/2`."""
    factors = ""
    if before := _BEFORE.match(text):
        text, factors = text[before.end() :], f"*{before[1]}"
    if after := _AFTER.search(text):
        text, factors = text[: after.start()], factors + after[1] + after[2]
    return text, factors


def _scaled(items: list[Any], factors: str) -> list[Any]:
    return [_scaled(item, factors) if isinstance(item, list) else f"({item}){factors}" for item in items]


def _nested(text: str, line: int, keep_empty: bool) -> list[Any]:
    stack: list[list[Any]] = [[]]
    for count, match in enumerate(_TOKEN.finditer(text)):
        token = match[0]
        within(count, MAX_CELLS, "cells in a text file")
        if token in ("\n", ";"):
            line += token == "\n"
        elif token in ("[", "{", "("):
            stack.append([])
            within(len(stack), 10, "levels of nesting")
        elif token in ("...", "\u2026"):
            raise InputError(f"line {line}: ... stands for entries that were not printed; use numpy.save")
        elif len(stack) == 1:
            raise InputError(f"line {line}: {quoted(token)} is outside the brackets; remove it")
        elif token in ("]", "}", ")"):
            if (closed := stack.pop()) or (keep_empty and stack[1:]):
                stack[-1].append(closed)
        else:
            stack[-1].append(_WORDS.get(token, token.strip("'\"")))
    if len(stack) > 1:
        raise InputError(f"line {line}: a bracket is not closed; paste the whole array")
    # Rows, or matrices, may have been printed one after another.
    return list(stack[0][0]) if len(stack[0]) == 1 and isinstance(stack[0][0][0], list) else stack[0]
