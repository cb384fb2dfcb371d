"""Any text as LaTeX that pdflatex can set with its base fonts."""

import re
import unicodedata
from itertools import groupby

from exactsym.results.prose import Math
from exactsym.results.words import harmless


def _named(characters: str, names: str) -> dict[str, str]:
    return dict(zip(characters, names.split(), strict=True))


_COMMANDS = _named(
    "\\~^<>|\"'`ßæÆœŒøØłŁðÐþÞđĐ\u0131\u2013—\u2018\u2019“”…°§£€µ«»¿¡",
    "textbackslash textasciitilde textasciicircum textless textgreater textbar textquotedbl textquotesingle "
    "textasciigrave ss ae AE oe OE o O l L dh DH th TH dj DJ i textendash textemdash textquoteleft "
    "textquoteright textquotedblleft textquotedblright dots textdegree S pounds texteuro textmu "
    "guillemotleft guillemotright textquestiondown textexclamdown",
)
_TEXT = {
    **{char: f"\\{name}{{}}" for char, name in _COMMANDS.items()},
    **{char: f"\\{char}" for char in "#$%&_{}"},
    # Bare, these would be read as an option of the command before them.
    **{char: f"{{{char}}}" for char in "[]*"},
    "\u00a0": "~",
}
GREEK = _named(
    "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
)
SIGNS = _named(
    "≤≥≠≈→←↔∈∉⊂⊆∩∞∑∏∫·±‖⟨⟩†⊗∘⌊⌋⌈⌉⋯\u00d7\u222a√",
    "le ge ne approx to leftarrow leftrightarrow in notin subset subseteq cap infty sum prod int cdot pm "
    "Vert langle rangle dagger otimes circ lfloor rfloor lceil rceil cdots times cup surd",
)
_MATH = {
    **{char: f"\\{name} " for char, name in (GREEK | SIGNS).items()},
    **{char: f"{{}}^{power}" for power, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{char: f"{{}}_{index}" for index, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **_named("\u03bf\u2212\u2032", "o - '"),
    # Greek capitals that have no command, as they look like Latin ones.
    **_named(
        "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a7",
        " ".join("ABEZHIKMNOPTX"),
    ),
}
_ACCENTS = _named(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
    "` ' ^ ~ = u . \" r H v d c k",
)
_LONG_WORD, _LONG_LINE = 16, 100
_LIGATURES = ("--", ",,")


def escaped(text: str, space: str = " ") -> str:
    """In short lines, since TeX refuses very long ones."""
    pieces, length = [], 0
    for place, word in enumerate(map(_word, unicodedata.normalize("NFC", harmless(text)).split(" "))):
        length += len(word) + len(space)
        if place and word and length > _LONG_LINE:
            pieces.append("\n" if space == " " else f"{space}%\n")
            length = len(word)
        elif place:
            pieces.append(space)
        pieces.append(word)
    return "".join(pieces)


def _word(word: str) -> str:
    pieces: list[str] = []
    for known, run in groupby(word, lambda char: _character(char) is not None):
        if known:
            pieces += [_character(char) or "" for char in run]
        else:
            pieces += [f"\\exactsymChar{{{char}}}{{{ord(char):04X}}}" for char in run]
    joined = []
    for place, piece in enumerate(pieces):
        if place and word[place - 1 : place + 1] in _LIGATURES:
            joined.append("\\kern0pt")
        if len(word) > _LONG_WORD and place and place % 4 == 0:
            joined.append("\\exactsymBreak{}" if place % 32 else "\\exactsymBreak\n")
        joined.append(piece)
    return "".join(joined)


def _character(char: str) -> str | None:
    if char in _TEXT:
        return _TEXT[char]
    if char.isascii():
        return char
    if char in _MATH:
        return f"\\ensuremath{{{_MATH[char].strip()}}}"
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    if letter in _MATH and marks == ["\u0301"]:
        return f"\\ensuremath{{\\acute{{{_MATH[letter].strip()}}}}}"
    return None


def formula(math: Math) -> str:
    pieces = ((place, re.sub(r"[A-Za-z]{3,}|.", _symbol, harmless(text))) for place, text in math.pieces())
    return "\\(" + "".join(f"{place}{{{text}}}" if place else text for place, text in pieces) + "\\)"


def _symbol(match: re.Match[str]) -> str:
    symbol = match[0]
    if len(symbol) > 1:
        return f"\\mathop{{\\mathrm{{{symbol}}}}}\\nolimits "
    if symbol in "{}":
        return "\\" + symbol
    if symbol.isascii() and symbol not in "\\#$%&~_^":
        return symbol
    return _MATH.get(symbol) or f"\\mbox{{{escaped(symbol)}}}"
