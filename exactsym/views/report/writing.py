"""Writing a document in the format that the file's name asks for."""

import hashlib
import io
import os
import re
import warnings
from pathlib import Path

from exactsym.core.errors import InputError
from exactsym.core.files import write_whole
from exactsym.views.figures import figure_bytes
from exactsym.views.report.document import Document, Picture, pictures
from exactsym.views.report.html import to_html
from exactsym.views.report.latex import to_latex
from exactsym.views.report.markdown import to_markdown

_FORMATS = {".html": "html", ".htm": "html", ".md": "markdown", ".markdown": "markdown", ".tex": "latex"}


def report_format(path: str | os.PathLike[str]) -> str:
    """`html`, `markdown` or `latex`. Call it before long work, so that a bad name fails early."""
    target = Path(path)
    if target.suffix.lower() not in _FORMATS:
        raise InputError(
            f"{target}: a report is HTML, Markdown or LaTeX; end its name with .html, .md or .tex"
        )
    if os.path.isdir(target) or not os.path.isdir(target.parent):
        reason = "it is a folder" if os.path.isdir(target) else "its folder does not exist"
        raise InputError(f"{target}: cannot write it ({reason}); choose another place")
    return _FORMATS[target.suffix.lower()]


def write_document(document: Document, path: str | os.PathLike[str]) -> list[Path]:
    """Write the document, and return the files written, the document first.

    The pictures of Markdown and LaTeX go in a folder beside it.
    """
    kind, target = report_format(path), Path(path)
    if kind == "html":
        write_whole(target, to_html(document))
        return [target]
    render, suffix = (to_markdown, "png") if kind == "markdown" else (to_latex, "pdf")
    folder = _picture_folder(target)
    drawn = {
        f"{folder}/figure-{number}.{suffix}": _drawn(picture, suffix)
        for number, picture in enumerate(pictures(document), 1)
    }
    text = render(document, list(drawn))
    if drawn:
        try:
            (target.parent / folder).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{target.parent / folder}: cannot make this folder for the pictures ({error.strerror}); "
                "choose another name or place for the report"
            ) from None
    for name, content in drawn.items():
        write_whole(target.parent / name, content)
    write_whole(target, text)
    return [target, *(target.parent / name for name in drawn)]


def _picture_folder(target: Path) -> str:
    """A name that needs no escaping in a link or in LaTeX, and that no other report's stem gives."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "-", target.stem)
    if stem != target.stem:
        stem = f"{stem.strip('-') or 'report'}-{hashlib.sha256(os.fsencode(target.stem)).hexdigest()[:6]}"
    return f"{stem}-figures"


def _drawn(picture: Picture, suffix: str) -> bytes:
    if suffix == "png":
        return figure_bytes(picture.figure, "png")
    from matplotlib import rc_context

    content = io.BytesIO()
    # Journals refuse the Type 3 fonts that are the default.
    with rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        picture.figure.savefig(
            content, format="pdf", metadata=dict.fromkeys(["CreationDate", "Creator", "Producer"])
        )
    return content.getvalue()
