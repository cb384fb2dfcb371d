"""Printing for a person. Users' text goes through `harmless`, and is never read as markup."""

import errno
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from exactsym.results.words import harmless

_STYLES = {"certified": "green", "valid": "green", "refuted": "red", "invalid": "red"}
WIDE = 200


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which means refuted.
        raise BrokenPipeError(errno.EPIPE, "the pipe was closed")


def _console() -> Console:
    console = _Console(highlight=False, markup=False, emoji=False)
    return (
        console if console.is_terminal else _Console(highlight=False, markup=False, emoji=False, width=WIDE)
    )


def _show(renderable: Table | Padding) -> None:
    console = _console()
    for line in console.render_lines(renderable, pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def show_heading(word: str, text: str) -> None:
    """A verdict, or a word like one, and what it is about."""
    badge = (word.upper(), f"bold {_STYLES.get(word, 'yellow')}")
    _console().print(Text.assemble(badge, "  ", harmless(text)), soft_wrap=True)


def show_lines(lines: Iterable[tuple[str, str]], most: int | None = None) -> None:
    """Long lines are wrapped, unless that makes more than `most`."""
    lines = [(harmless(label), harmless(text)) for label, text in lines]
    table = Table.grid(padding=(0, 2))
    table.add_column(style="dim", no_wrap=True)
    table.add_column(overflow="fold", max_width=90)
    for label, text in lines:
        table.add_row(Text(label), Text(text))
    wrapped, console = Padding(table, (0, 0, 0, 2), expand=False), _console()
    if most is None or len(console.render_lines(wrapped, pad=False)) <= most:
        _show(wrapped)
        return
    width = max(len(label) for label, _ in lines)
    for label, text in lines:
        console.print(Text.assemble("  ", (label.ljust(width), "dim"), "  ", text), soft_wrap=True)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(Text(harmless(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(harmless(cell), style=_STYLES.get(cell, "")) for cell in row))
    _show(table)
