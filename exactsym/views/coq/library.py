"""The Coq library, joined into one text."""

import re
from collections.abc import Iterable
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^From Exactsym Require Export (.*)\.\n", re.MULTILINE)


def folder() -> Path:
    # A wheel carries the folder inside the package; a checkout has it alongside.
    return next(path for path in (_PACKAGE / "_coq", _PACKAGE.parent / "proofs" / "coq") if path.is_dir())


def sources(modules: Iterable[str]) -> dict[str, str]:
    """The text of these modules and of all that they need, each after its needs, without their imports."""
    found: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in found:
            text = (folder() / f"{name}.v").read_text(encoding="utf-8")
            for needed in " ".join(_IMPORT.findall(text)).split():
                add(needed)
            found[name] = _IMPORT.sub("", text)

    for module in modules:
        add(module)
    return found
