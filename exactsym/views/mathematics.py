"""sympy's expressions and users' LaTeX, as the `Math` that every renderer can set and escape."""

import re
from functools import cache
from typing import Any

from exactsym.exact.names import Expression
from exactsym.results.prose import Math, Span
from exactsym.views.report.latex_text import GREEK, SIGNS

LONGEST_FORMULA = 1500
_WORDS = "min max inf sup lim log ln exp sin cos tan det dim ker gcd deg tr rank supp mod Pr"
_LETTERS = {name: char for char, name in GREEK.items()} | {"epsilon": "ε", "phi": "φ"}
_COMMANDS = {
    **_LETTERS,
    **{name: char for char, name in SIGNS.items()},
    **dict(zip(["leq", "geq", "neq", "rightarrow", "ast", "mid"], "≤≥≠→*|", strict=True)),
    **dict(zip(["forall", "exists", "dots", "ldots", "equiv", "mapsto", "sim"], "∀∃……≡↦~", strict=True)),
    **dict(zip(["Rightarrow", "implies", "iff", "partial", "lvert", "rvert"], "⇒⇒⇔∂||", strict=True)),
    **{word: word for word in _WORDS.split()},
    **dict.fromkeys(["left", "right", "big", "Big", "!"], ""),
    **dict.fromkeys([",", ";", " ", "quad"], " "),
    "|": "‖",
}
_FONTS = ("mathrm", "mathbf", "mathcal", "mathbb", "mathit", "text", "operatorname")
_TOKEN = re.compile(r"\\(?:[A-Za-z]+|.)|.", re.DOTALL)
# Pandoc's rule, under which "$5 and $6" is no formula.
_DOLLARS = re.compile(r"(?<![\\$])\$(\$?)(?!\s)([^$]+?)(?<![\s\\])\$\1(?![\d$])")


class _Unknown(Exception):
    """LaTeX that is past this small subset. Its source is then shown, and nothing is lost."""


def with_formulas(text: str) -> list[Span]:
    r"""A user's sentence, with each `$...$` in it as a formula. The LaTeX is translated, and never run.

    >>> with_formulas(r"If $\delta \le \frac{1}{|G|}$, pay $5 or $6 for $\input{x}$.")
    ['If ', Math(text='δ ≤ 1/|G|'), ', pay $5 or $6 for ', '$\\input{x}$', '.']
    """
    spans: list[Span] = []
    end = 0
    for found in _DOLLARS.finditer(text):
        spans.append(text[end : found.start()])
        end = found.end()
        try:
            spans.append(Math(_translated(_TOKEN.findall(found[2])[::-1])))
        except (_Unknown, RecursionError):
            spans.append(found[0])
    return [*spans, text[end:]]


def _translated(tokens: list[str], closing: str | None = None) -> str:
    """Takes tokens from the end of the list, up to `closing`."""
    text = ""
    while tokens and tokens[-1] != closing:
        text += _item(tokens, text)
    if closing and (not tokens or tokens.pop() != closing):
        raise _Unknown
    return text


def _argument(tokens: list[str]) -> str:
    while tokens and tokens[-1].isspace():
        tokens.pop()
    if not tokens:
        raise _Unknown
    return _item(tokens)


def _item(tokens: list[str], before: str = "") -> str:
    token = tokens.pop()
    name = token[1:]
    if token == "{":
        return _translated(tokens, "}")
    if token in ("_", "^"):
        script = _argument(tokens)
        if not script or re.search(r"[_^{}]", script):  # `Math` has one level.
            raise _Unknown
        return f"{token}{{{script}}}"
    if token in ("}", "\\"):
        raise _Unknown
    if token[0] != "\\" or name in ("{", "}", "%", "&", "#"):
        return token[-1]
    if name in ("frac", "tfrac", "dfrac"):
        quotient = f"{_operand(_argument(tokens))}/{_operand(_argument(tokens))}"
        return quotient if _stands_alone(before, tokens) else f"({quotient})"
    if name == "sqrt" and tokens[-1:] != ["["]:
        radicand = _argument(tokens)
        return f"√{_operand(radicand)}" if _stands_alone("", tokens) else f"√({radicand})"
    if name in _FONTS:
        return _argument(tokens)
    if name not in _COMMANDS:
        raise _Unknown
    return _COMMANDS[name]


def _stands_alone(before: str, tokens: list[str]) -> bool:
    """Whether no factor touches it, which on one line would seem to be a part of it."""
    after = next((token for token in reversed(tokens) if not token.isspace()), "=")
    edges = "=<>≤≥≠≈→∈+-,."
    return before.rstrip()[-1:] in f"{edges}([" and (_COMMANDS.get(after[1:]) or after) in f"{edges})]}}"


def _operand(text: str) -> str:
    return text if re.fullmatch(r"\d+|.|\|[^|]+\|", text) else f"({text})"


def sympy_math(value: Expression) -> Math:
    """A sympy object, or a list of them, on one line.

    >>> from sympy import Symbol, sqrt
    >>> sympy_math(2 * Symbol("delta") ** 2 + sqrt(5) / 4)
    Math(text='2·δ^{2} + √5/4')
    """
    try:
        text: str = _printer().doprint(value)
    except ValueError:  # Python refuses to print a huge integer.
        return Math("(too long to show)")
    for ascii_sign, sign in (("*", "·"), ("<=", "≤"), (">=", "≥")):
        text = text.replace(ascii_sign, sign)
    return Math(text if len(text) <= LONGEST_FORMULA else f"{text[:LONGEST_FORMULA].rpartition(' ')[0]} …")


@cache
def _printer() -> Any:
    from sympy import S
    from sympy.printing.conventions import split_super_sub
    from sympy.printing.precedence import PRECEDENCE
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):  # type: ignore[misc]
        def _print_Symbol(self, symbol: Expression) -> str:
            stem, upper, lower = split_super_sub(re.sub(r"[\\{}]", "", symbol.name))
            name = _LETTERS.get(stem, str(stem)) + (f"_{{{','.join(lower)}}}" if lower else "")
            name = f"({name}^{{{','.join(upper)}}})" if upper else name
            return name.replace("*", "\N{ASTERISK OPERATOR}")  # Any other star is a product.

        _print_Dummy = _print_Symbol

        def _print_Pow(self, power: Expression, rational: bool = False) -> str:
            base = self.parenthesize(power.base, PRECEDENCE["Pow"])
            if power.exp is S.Half:
                return f"√{base}"
            exponent = self._print(power.exp)
            return f"{base}↑({exponent})" if re.search("[_^{}]", exponent) else f"{base}^{{{exponent}}}"

        def _print_Pi(self, _: Expression) -> str:
            return "π"

        def _print_ImaginaryUnit(self, _: Expression) -> str:
            return "i"

        def _print_Infinity(self, _: Expression) -> str:
            return "∞"

        def _print_NegativeInfinity(self, _: Expression) -> str:
            return "-∞"

        def _print_Equality(self, equation: Expression) -> str:
            return " = ".join(map(self._print, equation.args))

        def _print_Interval(self, span: Expression) -> str:
            ends = f"{self._print(span.start)}, {self._print(span.end)}"
            return f"{'(' if span.left_open else '['}{ends}{')' if span.right_open else ']'}"

        def _print_Union(self, union: Expression) -> str:
            return " \N{UNION} ".join(map(self._print, union.args))

        def _print_MatrixBase(self, matrix: Expression) -> str:
            return str(self._print(matrix.tolist()))

    return Printer()
