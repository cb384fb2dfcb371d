"""A document that knows no format. Every `str` in it is plain text, which each renderer escapes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from exactsym.results.prose import Badge, Step, Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    """One that is `on_screen`, such as a row of links, is left out on paper."""

    text: Text
    on_screen: bool = False


@dataclass(frozen=True)
class Verdict:
    """A banner: a badge, and the sentence that it stands for."""

    badge: Badge
    text: Text


@dataclass(frozen=True)
class Lines:
    """Labelled lines."""

    items: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Steps:
    """A numbered argument."""

    items: Sequence[Step]


@dataclass(frozen=True)
class Table:
    """A `numeric` table is set small, close and to the right, as a matrix is."""

    headings: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    caption: Text = ""
    numeric: bool = False


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Picture:
    figure: "Figure"
    description: str
    caption: Text = ""


@dataclass(frozen=True)
class Download:
    """A JSON file that an HTML page carries, and the words after its name. Other formats leave it out."""

    name: str
    content: str
    text: Text


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it. An anchor holds only a-z, 0-9 and hyphens."""

    title: Text
    blocks: Sequence["Block"]
    anchor: str = ""
    new_page: bool = False


Block: TypeAlias = Paragraph | Verdict | Lines | Bullets | Steps | Table | Code | Picture | Download | Section


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    footer: Text = ""


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Every block, in reading order."""
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)


def pictures(document: Document) -> list[Picture]:
    return [block for block in walk(document.blocks) if isinstance(block, Picture)]
