"""Output that is written whole or not at all, and the digest that shows it undamaged."""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from exactsym.core.errors import InputError


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one move, so that a failure leaves the old one."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A pipe or device cannot be replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror}); choose another place") from None


def _replace(target: Path, data: bytes) -> None:
    partial = target.with_name(f".exactsym-{secrets.token_hex(8)}")
    try:
        partial.write_bytes(data)
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def content_digest(data: Any) -> str:
    """SHA-256 of JSON data with sorted keys and no spaces."""
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def require_safe_outputs(outputs: Iterable[str | os.PathLike[str] | None], inputs: Iterable[object]) -> None:
    """Refuse, before any work, an output that has no folder, or would replace an input or another output."""
    paths = [os.fspath(output) for output in outputs if output is not None]
    files = [path for path in inputs if isinstance(path, str | os.PathLike) and os.path.exists(path)]
    for number, output in enumerate(paths):
        if not os.path.isdir(os.path.dirname(output) or "."):
            raise InputError(f"{output}: its folder does not exist; create it, or choose another place")
        if os.path.exists(output) and any(os.path.samefile(path, output) for path in files):
            raise InputError(f"{output} is an input, and would be lost; choose another name for the output")
        if os.path.realpath(output) in map(os.path.realpath, paths[:number]):
            raise InputError(f"{output}: two outputs name the same file; give each its own")
