"""Plain data as TOML. The standard library only reads it."""

import json
import numbers
import re
from collections.abc import Iterator, Mapping

from exactsym.core.errors import InputError, quoted

_WIDTH = 100


def toml_text(table: Mapping[str, object]) -> str:
    """Tables and lists of tables at the top get headings; deeper ones are inline."""
    plain: list[str] = []
    headed: list[str] = []
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            headed += ["", f"[{_key(key)}]", *_lines(value)]
        elif isinstance(value, list | tuple) and value and all(isinstance(each, Mapping) for each in value):
            for each in value:
                headed += ["", f"[[{_key(key)}]]", *_lines(each)]
        else:
            plain += _lines({key: value})
    return "\n".join(plain + headed).lstrip("\n") + "\n"


def _lines(table: Mapping[str, object]) -> Iterator[str]:
    for key, value in table.items():
        if value is None:
            continue
        if not isinstance(value, list | tuple):
            yield f"{_key(key)} = {_value(value)}"
            continue
        items = list(map(_value, value))
        if key != "matrix" and len(line := f"{_key(key)} = [{', '.join(items)}]") <= _WIDTH:
            yield line
            continue
        line = f"{_key(key)} = ["
        for place, item in enumerate(items):
            if not place or key == "matrix" or len(line) + len(item) + 2 > _WIDTH:
                yield line
                line = "   "
            line += f" {item},"
        yield from (line, "]")


def _key(key: object) -> str:
    text = _value(str(key)) if isinstance(key, str) else _value(key)
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else text


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return str(value)
    if isinstance(value, str | numbers.Real):
        text = json.dumps(str(value), ensure_ascii=False)
        return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    raise InputError(f"a schedule file cannot hold {quoted(value)}; give it as text, numbers or lists")
