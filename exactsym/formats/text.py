"""From a file to its bytes, and from bytes to text, however it was saved."""

import codecs
import io
import os
import re
import zlib
from importlib import import_module
from typing import NamedTuple

from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_FILE_BYTES, within

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]{1,30})["']""")
_FENCED = re.compile(r"(\n*)```\w*(\n.*\n)```\s*", re.S)
# UTF-8 leaves each byte that it cannot read as a surrogate; five of them mean nothing in Windows-1252 either.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\0" for byte in range(128, 256)}
GUESSED = "cp1252"
_PACKED = {"gzip": (rb"\x1f\x8b", ".gz"), "bz2": (rb"BZh[1-9]1AY&SY", ".bz2")}


class Decoded(NamedTuple):
    text: str
    encoding: str


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        within(os.stat(path).st_size, MAX_FILE_BYTES, "bytes in a file")
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file; check its name (exactsym example lists starters)") from None
    except ValueError:
        raise InputError("that cannot be the name of a file; check it") from None
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror}); name a file that you may read") from None
    within(len(data), MAX_FILE_BYTES, "bytes in a file")
    return data


def unpacked(data: bytes, name: str) -> tuple[bytes, str]:
    """The bytes and the name of a file, without any compression."""
    for module, (mark, suffix) in _PACKED.items():
        if re.match(mark, data):
            try:
                plain = import_module(module).open(io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
            except (OSError, EOFError, zlib.error):
                raise InputError(f"the {module} file is damaged or cut short; save it again") from None
            within(len(plain), MAX_FILE_BYTES, "or more bytes in an unpacked file")
            return plain, name.removesuffix(suffix)
    return data, name


def decode(data: bytes) -> Decoded:
    """UTF-8, UTF-16, UTF-32, what XML declares, or else Windows-1252; with any line ends."""
    text, encoding = _decoded(data)
    if "\0" in text:
        raise InputError("it is not text in a known encoding; save it as UTF-8")
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    fenced = _FENCED.fullmatch(text)  # Copied from Markdown, with the fence.
    return Decoded(fenced[1] + fenced[2] if fenced else text, encoding)


def _decoded(data: bytes) -> Decoded:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if marked is None and 0 in data[:2]:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = _DECLARED.match(data)
    for encoding in [marked] if marked else ["utf-8", *([declared[1].decode()] if declared else [])]:
        try:
            if marked or not encoding.lower().startswith(("utf-16", "utf-32", "punycode", "idna")):
                return Decoded(data.decode(encoding), encoding)
        except (UnicodeError, LookupError):
            continue
    if marked:
        raise InputError(f"it is damaged {marked.upper()}, or not text in a known encoding; save it as UTF-8")
    # Byte by byte, so that a name reads the same in lines that two programs wrote.
    return Decoded(data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES), GUESSED)
