"""Saving a matplotlib figure: PNG or SVG, whole or not at all, and the same bytes each time."""

import io
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from exactsym.core.errors import InputError
from exactsym.core.files import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 150
# Each format, with the metadata that would otherwise vary from run to run.
_METADATA = {"png": {"Software": None}, "svg": {"Date": None, "Creator": None}}


def figure_format(path: str | os.PathLike[str]) -> str:
    """`png` or `svg`, by the file's name. Call it before long work, so that a bad name fails early."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"{os.fspath(path)}: a plot is PNG or SVG; end its name with .png or .svg")
    return kind


def figure_bytes(figure: "Figure", kind: str) -> bytes:
    """The figure as a `png` or `svg` file."""
    from matplotlib import rc_context

    content = io.BytesIO()
    # Without a salt, the ids in an SVG are random.
    with rc_context({"svg.hashsalt": "exactsym"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # A title may be in any script.
        figure.savefig(content, format=kind, dpi=DOTS_PER_INCH, metadata=_METADATA[kind])
    return content.getvalue()


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    write_whole(path, figure_bytes(figure, figure_format(path)))
