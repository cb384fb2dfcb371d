"""What OpenQASM text holds beside its statements: comments, includes, pragmas and annotations."""

import re

from exactsym.core.errors import InputError, quoted

COMMENT_OR_STRING = re.compile(r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'""", re.DOTALL)
# A directive runs to the end of its line, whatever it holds: a /* in it opens no comment.
_ASIDE = re.compile(
    r"(?P<pragma>(?<![\w$])#?pragma\b(?![ \t]*[\[;,])[^\n]*)|(?P<annotation>^[ \t]*@[^\W\d][^\n]*)"
    r"""|\binclude\s*["'](?P<include>[^"'\n]*)["']\s*;|""" + COMMENT_OR_STRING.pattern,
    re.DOTALL | re.MULTILINE,
)
# Cirq writes a wait as a comment that names no qubit. It is read as a gate of this name, in nanoseconds.
CIRQ_WAIT = "cirq_wait_"
_CIRQ_WAIT = re.compile(r"// Gate: WaitGate\((?:([0-9.e+-]+) ([pnum])s\)\s*$)?")
_IN_NANOSECONDS = {"p": "0.001", "n": "1", "u": "1000", "m": "1000000"}
_QUBIT_NAME = re.compile(r"\b(?:qubit\s*\[[^\]\n]*\]\s*|(?:qubit|qreg|let)\s+)(\w+)")
_STANDARD_LIBRARIES = ("stdgates.inc", "qelib1.inc")
# These only steer the compiler, or say what to return.
_HARMLESS = re.compile(r"#?pragma\s+braket\s+(?:verbatim|result)\b")
_OPERATION = re.compile(r"\$[0-9]|\b(?:unitary|kraus|gate|pulse)\b|\bbraket\s+noise\b")


def without_directives(text: str) -> tuple[str, list[str]]:
    """The text with its lines in place, and notes. A directive that may act on a qubit is refused."""
    found: list[tuple[str, str, int]] = []
    position, line = 0, 1

    def blank(match: re.Match[str]) -> str:
        nonlocal position, line
        position, line = match.start(), line + text.count("\n", position, match.start())
        if match.lastgroup:
            found.append((match.lastgroup, match[match.lastgroup].strip(), line))
        elif wait := _CIRQ_WAIT.match(match[0]):
            length = f"{wait[1]} * {_IN_NANOSECONDS[wait[2]]}" if wait[1] else "unknown"
            return f"{CIRQ_WAIT}({length}) unknown;"
        elif match[0][0] != "/":  # Of a string, only whether it holds bits can matter.
            return '"0"' if re.fullmatch(r'"[01_]+"', match[0]) else '"text"'
        return " " + "\n" * match[0].count("\n")

    code = _ASIDE.sub(blank, text)
    names = set(_QUBIT_NAME.findall(code))
    first_qubit = re.search(r"\b(?:qubit|qreg)\b|\$[0-9]|\Z", code)
    assert first_qubit
    first_line = 1 + code.count("\n", 0, first_qubit.start())
    is_standard = any(kind == "include" and words in _STANDARD_LIBRARIES for kind, words, _ in found)
    unused = []
    for kind, words, line in found:
        if kind == "include" and words in _STANDARD_LIBRARIES:
            continue
        # Beside a standard library, and before any qubit, a file can only define gates with other names.
        if kind == "include" and (not is_standard or line > first_line):
            raise InputError(
                f"line {line}: {quoted(words)} is not read, and may define or apply gates; "
                "put its text in place of the include"
            )
        may_act = _OPERATION.search(words) or not names.isdisjoint(re.findall(r"\w+", words)[1:])
        if kind == "pragma" and may_act and not _HARMLESS.match(words):
            raise InputError(
                f"line {line}: {quoted(words)} may act on a qubit; write it as gates, or take it out"
            )
        unused.append(f"the {kind} {quoted(words, 40)} (line {line})")
    if re.search(r"\b(?:defcal|cal)\b[^;]*\{", code):
        unused.append("the calibrations, so each gate is taken to do what its name says")
    more = f", and {len(unused) - 3:,} more" if len(unused) > 3 else ""
    return code, [f"Left unused: {', '.join(unused[:3])}{more}."] if unused else []
