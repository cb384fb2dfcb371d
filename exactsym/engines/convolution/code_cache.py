"""Where compiled kernels are kept. Nothing is written into the install, so it may be read-only."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from exactsym.core.errors import InputError
from exactsym.core.files import write_whole

_DIGEST_BYTES = hashlib.sha256().digest_size


def folders() -> Iterator[Path]:
    """The places to try, in order. A folder that the user names is the only one."""
    if named := os.environ.get("EXACTSYM_CACHE_DIR"):
        yield Path(named, "kernels")
    elif named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named, "exactsym")
    else:
        with suppress(RuntimeError):  # There may be no home.
            home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
            yield Path(home or Path.home() / ".cache", "exactsym")
        with suppress(OSError):
            yield Path(tempfile.gettempdir(), f"exactsym-{os.getuid() if os.name == 'posix' else 'cache'}")


def _is_private(folder: Path) -> bool:
    """The code is run, so nobody else but the administrator may be able to put it there."""
    if os.name != "posix":
        return True
    status = folder.stat()
    return _is_ours(folder.lstat()) and _is_ours(status) and not status.st_mode & 0o022


def _is_ours(status: os.stat_result) -> bool:
    return os.name != "posix" or status.st_uid in (os.getuid(), 0)


def read(name: str) -> bytes | None:
    """The code, unless it is missing or damaged."""
    for folder in folders():
        with suppress(OSError), open(folder / name, "rb") as file:
            content = file.read() if _is_private(folder) and _is_ours(os.fstat(file.fileno())) else b""
            digest, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if digest == hashlib.sha256(name.encode() + code).digest():
                return code
    return None


def write(name: str, code: bytes) -> None:
    """Keep the code if any folder allows it. If none does, the next run compiles again."""
    for folder in folders():
        with suppress(OSError, InputError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(folder):
                write_whole(folder / name, hashlib.sha256(name.encode() + code).digest() + code)
                return
