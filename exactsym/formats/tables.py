"""TOML, JSON and YAML as plain data, with every decimal kept as written."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Callable
from typing import Any

from exactsym.core.errors import InputError, LimitError, quoted
from exactsym.core.limits import MAX_NESTING, MAX_STEPS, within


class Written(str):
    """A decimal, as the file has it."""

    __slots__ = ()


_YAML_SCALARS = ("str", "int", "float", "bool", "null", "timestamp")
# A string, which stays as it is, or a kind of space that web pages put in place of the plain one.
_ODD_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)|[\u00a0\u202f\u2009\u3000\u200b]""")


def _plain_spaces(text: str) -> str:
    return text if text.isascii() else _ODD_SPACE.sub(lambda found: found[1] or " ", text)


def parse_toml(text: str) -> dict[str, Any]:
    text = _plain_spaces(text)
    try:
        return dict(_guarded(lambda: tomllib.loads(text, parse_float=lambda x: Written(x.replace("_", "")))))
    except tomllib.TOMLDecodeError as error:
        mend = 'text, fractions and cycles go in straight quotes, as in "(1 2)" = "1/2"'
        raise InputError(f"not valid TOML: {error}; {mend}") from None


def parse_json(text: str) -> Any:
    text = _plain_spaces(text)
    try:
        return _guarded(
            lambda: json.loads(text, parse_float=Written, parse_constant=Written, object_pairs_hook=_table)
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON ({error.msg}); {_json_mend(text, error.pos)}") from None


def parse_yaml(text: str) -> Any:
    """Only the safe loader's parser runs: its values would make a node named `no` false, and 010 eight."""
    import yaml

    values = 0

    def plain(node: Any, depth: int) -> Any:
        nonlocal values
        values += 1  # An alias counts each time that it is used.
        within(values, len(text) + MAX_STEPS, "values in a YAML file")
        within(depth, MAX_NESTING, "levels of nesting")
        kind = node.tag.removeprefix("tag:yaml.org,2002:")
        if kind in ("seq", "python/tuple") and isinstance(node, yaml.SequenceNode):
            return [plain(item, depth + 1) for item in node.value]
        if kind in ("map", "set") and isinstance(node, yaml.MappingNode):
            table = _table([(str(plain(k, depth + 1)), plain(v, depth + 1)) for k, v in node.value])
            return table if kind == "map" else list(table)
        if kind not in _YAML_SCALARS or not isinstance(node, yaml.ScalarNode):
            raise InputError(
                f"line {node.start_mark.line + 1}: {quoted(kind)} is never loaded; write plain lists and "
                "numbers, as yaml.safe_dump(W.tolist()) does"
            )
        if kind == "int" and re.fullmatch("0|-?[1-9][0-9]{0,99}", node.value):
            return int(node.value)
        if kind == "bool" and node.value.lower() in ("true", "false"):
            return node.value.lower() == "true"
        return None if kind == "null" else Written(node.value) if kind == "float" else node.value

    try:
        root = _guarded(lambda: yaml.compose(_plain_spaces(text), yaml.SafeLoader))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        raise InputError(
            f"{place}not valid YAML ({getattr(error, 'problem', 'a stray character')}); mend it"
        ) from None
    return root and plain(root, 0)


def _json_mend(text: str, place: int) -> str:
    if text.startswith(("//", "/*", "#"), place):
        return "JSON has no comments, so remove this one"
    if re.match(r",?\s*[\]}]", text[place : place + 200]) and text[: place + 1].rstrip("]} \t\n").endswith(
        ","
    ):
        return "remove the comma before the closing bracket"
    return "mend the text there"


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} appears twice in one table; keep one")
    return table


def _guarded(parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except RecursionError:
        raise LimitError(f"it is nested past the limit of {MAX_NESTING} levels") from None
    except ValueError as error:
        if "integer string conversion" in str(error):
            raise LimitError("a bare integer is past the limit of 4,300 digits; put it in quotes") from None
        raise
