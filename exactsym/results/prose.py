"""Sentences that know no format. Every `str` in them is plain text, which each renderer escapes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Tone = Literal["good", "bad", "open", "plain"]
_TONES: dict[str, Tone] = {"certified": "good", "refuted": "bad", "unknown": "open"}


@dataclass(frozen=True)
class Badge:
    word: str
    tone: Tone = "plain"

    @classmethod
    def of(cls, verdict: str) -> "Badge":
        return cls(verdict, _TONES[verdict])


@dataclass(frozen=True)
class Mono:
    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Link:
    """A link to the section with this anchor."""

    text: str
    anchor: str


@dataclass(frozen=True)
class Math:
    """A formula in Unicode, with `_x`, `_{xy}`, `^x` and `^{xy}` one level deep."""

    text: str

    def pieces(self) -> Iterator[tuple[str, str]]:
        """Each run of text, after its place: `_`, `^` or empty."""
        for match in re.finditer(r"([_^])(?:\{([^{}]*)\}|(.))|([^_^]+)", self.text):
            yield match[1] or "", (match[2] or match[3] or match[4] or "").replace("-", "\N{MINUS SIGN}")


Span: TypeAlias = str | Badge | Mono | Strong | Link | Math
Text: TypeAlias = Span | Sequence[Span]


def spans(text: Text) -> Sequence[Span]:
    return [text] if isinstance(text, str) or not isinstance(text, Sequence) else text


def plain(text: Text) -> str:
    """The words alone."""
    return "".join(
        span if isinstance(span, str) else span.word if isinstance(span, Badge) else span.text
        for span in spans(text)
    )


def prose(template: str, **values: Text) -> list[Span]:
    """Our own sentence, with $formulas$, `code` and <names>. A value is never read as markup."""
    found: list[Span] = []
    for place, part in enumerate(re.split(r"(\$[^$]+\$|`[^`]+`|<[a-z_]+>)", template)):
        if place % 2 == 0:
            found.append(part)
        elif part[0] == "<":
            found += spans(values[part[1:-1]])
        else:
            found.append((Math if part[0] == "$" else Mono)(part[1:-1]))
    return found


@dataclass(frozen=True)
class Step:
    """One step of an argument, and the results that it uses."""

    title: str
    text: Text
    uses: str = ""
