"""A document as one HTML page that needs no other file, no script and no network."""

import base64
import re
from collections.abc import Sequence
from itertools import count

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from exactsym.results.prose import Math, plain, spans
from exactsym.results.words import harmless
from exactsym.views.figures import figure_bytes
from exactsym.views.report.document import Block, Document, Download, Picture, Table

# Longer words in a formula, such as "min", stay upright.
_VARIABLE = re.compile(r"((?<![A-Za-z])[A-Za-z]{1,2}(?![A-Za-z])|[\u03b1-\u03c9])")
_PLACES = {"": Markup("{}"), "_": Markup("<sub>{}</sub>"), "^": Markup("<sup>{}</sup>")}


def to_html(document: Document) -> str:
    return _rendered("page.html", document=document)


def to_html_fragment(blocks: Sequence[Block]) -> str:
    """For a notebook's page: its styles reach nothing else there, and it keeps that page's colours."""
    return _rendered("notebook.html", items=blocks)


def _rendered(template: str, **content: object) -> str:
    environment = Environment(
        loader=PackageLoader("exactsym.views.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        kind=lambda item: type(item).__name__,
        spans=spans,
        plain=plain,
        harmless=harmless,
        formula=_formula,
        address=_address,
    )
    environment.tests["wordy"] = _is_wordy
    numbers = count(1)
    return environment.get_template(template).render(content, next_figure=lambda: next(numbers))


def _is_wordy(table: Table) -> bool:
    """Whether its columns would be too cramped on a phone."""
    lengths = (len(plain(cell)) for row in table.rows for cell in row)
    return not table.numeric and len(table.headings) > 2 and any(length > 24 for length in lengths)


def _formula(math: Math) -> Markup:
    return Markup().join(_PLACES[place].format(_slanted(text)) for place, text in math.pieces())


def _slanted(text: str) -> Markup:
    parts = enumerate(_VARIABLE.split(harmless(text)))
    return Markup().join(Markup("<i>{}</i>").format(part) if place % 2 else part for place, part in parts)


def _address(item: Picture | Download) -> str:
    """As an image, an SVG can run nothing, and its ids cannot clash with another's."""
    if isinstance(item, Download):
        return "data:application/json;base64," + base64.b64encode(item.content.encode()).decode()
    return "data:image/svg+xml;base64," + base64.b64encode(figure_bytes(item.figure, "svg")).decode()
