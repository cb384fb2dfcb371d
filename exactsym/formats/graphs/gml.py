"""GML. NetworkX refuses the repeated edges and labels that real files have, so it is read here."""

import html
import re
from collections.abc import Iterator

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_NESTING, within
from exactsym.formats.graphs.described import Described
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"')
_KEY = re.compile(r"[^\W\d][\w.:-]*|_\w*")
_WANTED = {"node": ("id",), "edge": ("source", "target")}


def read_gml(text: str, _options: ReadOptions) -> Reading:
    found = Described()
    graphs, directed = 0, False
    fields: dict[str, object] = {}
    for path, value, place in _events(text):
        kinds = tuple(key.lower() for key in path[:2])
        if kinds == ("graph",) and value is None:
            graphs += 1
        elif kinds == ("graph", "directed") and len(path) == 2:
            directed = value not in ("0", "false")
        elif len(path) < 2 or kinds[0] != "graph" or kinds[1] not in _WANTED:
            if len(path) == 1 + (kinds[0] == "graph") and kinds[-1] != "multigraph":
                found.graph_attributes.append(path[-1])
        elif len(path) == 3:
            if path[2] in fields and path[2] in (*_WANTED[kinds[1]], "weight"):
                raise _fault(text, place, f"this {kinds[1]} has a second {path[2]}; keep one")
            fields[path[2]] = value
        elif len(path) == 2:
            ends = [_take(fields, key) for key in _WANTED[kinds[1]]]
            if None in ends:
                raise _fault(
                    text, place, f"this {kinds[1]} has no {_WANTED[kinds[1]][ends.index(None)]}; give it one"
                )
            if kinds[1] == "node":
                found.node(str(ends[0]), fields)
            else:
                found.link((str(ends[0]), str(ends[1])), False, fields)
            fields = {}
    if graphs != 1:
        raise InputError(f"it holds {graphs} graphs; a GML file should have one graph [ ... ]")
    found.links = [(link, directed, attributes) for link, _, attributes in found.links]
    return found.reading("GML")


def _take(fields: dict[str, object], key: str) -> object:
    """Keys differ by case, so `ID` is an ordinary attribute; it stands in only where there is no `id`."""
    return fields.pop(key if key in fields else next((k for k in fields if k.lower() == key), key), None)


def _events(text: str) -> Iterator[tuple[tuple[str, ...], str | None, int]]:
    """Each key's path, value and place. A list comes after its members, with None as its value."""
    path: tuple[str, ...] = ()
    key = None
    for match in _TOKEN.finditer(text):
        token, place = match[0], match.start()
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and path:
                yield path, None, place
                path = path[:-1]
            elif _KEY.fullmatch(token):
                key = token
            else:
                raise _fault(text, place, f"not valid GML: expected a key, found {quoted(token)}; mend it")
            continue
        if token in ("]", '"'):
            raise _fault(text, place, f"not valid GML: {quoted(key)} has no value; mend it")
        if token == "[":
            path = (*path, key)
            within(len(path), MAX_NESTING, "levels of nesting")
        else:
            yield (*path, key), html.unescape(token[1:-1]) if token[0] == '"' else token, place
        key = None
    if path or key:
        raise _fault(
            text, len(text), "the GML ends too soon, as a file that was cut short does; save it again"
        )


def _fault(text: str, place: int, problem: str) -> InputError:
    line = text.count("\n", 0, place) + 1
    return InputError(f"line {line}: {problem}")
