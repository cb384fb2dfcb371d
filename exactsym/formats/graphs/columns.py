"""Edges as a table with named columns, whether from text, a spreadsheet, records or a data frame."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactsym.core.errors import InputError
from exactsym.core.limits import MAX_LISTED_EDGES, within
from exactsym.formats.reading import Graph, Link, Reading, Unused, directions
from exactsym.formats.remarks import Said

_WHOLE = re.compile(r"-?[0-9]{1,15}")
_WHOLE_FLOAT = re.compile(r"[0-9]{1,15}\.[0-9]*(?:e\+?[0-9]{1,2})?|[0-9]e\+[0-9]{2}", re.IGNORECASE)
_ENDS = (
    *(("source", target) for target in ("target", "destination", "dest", "sink")),
    *(("src", target) for target in ("dst", "dest", "tgt", "trg", "target")),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("start", "end"),
    ("tail", "head"),
    ("left", "right"),
)
_ENTRY = (("col", "row"), ("column", "row"), ("cols", "rows"))
_TWINS = dict(zip("10auixs", "21bvjyt", strict=True))
_ONE_WAY = {"directed": True, "undirected": False, "mutual": False}
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_MISSING = {"", "-", "nan", "n/a", "<na>", "#n/a", "#div/0!", "#ref!", "#value!", "#num!", "#name?"}


class Ends(NamedTuple):
    """The columns of each link's sender and receiver. `is_entry` if they are a matrix's column and row."""

    sender: int
    receiver: int
    is_entry: bool = False


def named_ends(header: Sequence[str]) -> Ends | None:
    """By names that can hardly be those of nodes."""
    words = [re.sub(r"[\W_]|node|vertex|(?:id|name|index|idx)$", "", cell.lower()) for cell in header]
    for pair in _ENDS + _ENTRY:
        if pair[0] in words and pair[1] in words:
            return Ends(words.index(pair[0]), words.index(pair[1]), pair in _ENTRY)
    # Such as From city and To city.
    phrases = [re.findall(r"[^\W_]+", cell.lower()) for cell in header] if len(header) < 100 else []
    for place, phrase in enumerate(phrases):
        for first, second in _ENDS if phrase[1:] and all(map(str.isalpha, phrase)) else ():
            if (
                first in phrase
                and (twin := [second if word == first else word for word in phrase]) in phrases
            ):
                return Ends(place, phrases.index(twin))
    return None


def twin_ends(header: Sequence[str]) -> Ends | None:
    """By names such as node1 and node2, or u and v. Only in a row that is known to be a header."""
    words = [cell.lower() for cell in header]
    for place, word in enumerate(words):
        for first, second in _TWINS.items():
            if word.endswith(first) and word[:-1] + second in words[place + 1 :] and not word.isdigit():
                return Ends(place, words.index(word[:-1] + second, place + 1))
    return None


def is_row_label(name: str) -> bool:
    """Whether a column of this name tells the rows apart, and is no end of an edge."""
    return bool(re.fullmatch(r"|unnamed: ?0|index|#|no\.?|nr\.?|(?:edge|link)?[ _]?(?:id)?", name.lower()))


def node_name(value: object) -> str:
    """JSON has no tuples, so a grid's nodes come as lists."""
    if isinstance(value, list):
        return str(_as_tuple(value))
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _as_tuple(value: object) -> object:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value


def read_columns(
    header: Sequence[str],
    columns: Sequence[Sequence[object]],
    ends: Ends,
    how: str,
    place: Callable[[int], str],
) -> Reading:
    """`place` names a row, for messages."""
    within(len(columns[ends.sender]), MAX_LISTED_EDGES, "listed edges")
    links = list(
        zip(map(node_name, columns[ends.sender]), map(node_name, columns[ends.receiver]), strict=True)
    )
    names = set().union(*links)
    # R writes NA for what is missing, but among names it may be North America.
    numbered = all(map(_WHOLE.fullmatch, names - {"NA"}))
    if missing := {name for name in names if name.lower() in _MISSING or (numbered and name == "NA")}:
        row = next(k for k, link in enumerate(links) if missing.intersection(link))
        raise InputError(f"{place(row)}: an end of the edge is missing; name two nodes in each row")
    attributes: dict[str, Sequence[object]] = {}
    one_way: list[bool] | None = None
    labels = []
    for column, (name, values) in enumerate(zip(header, columns, strict=True)):
        if column in ends[:2]:
            continue
        if one_way is None and (one_way := _one_way(name, values, place)) is not None:
            continue
        if column == 0 and is_row_label(name):
            labels.append(name or "index")
        else:
            attributes[name if name and name not in attributes else str(column + 1)] = values
    directed, two_way = (ends.is_entry or None, frozenset[int]()) if one_way is None else directions(one_way)
    graph = Graph(
        (), _as_whole_numbers(links, names), directed, two_way, attributes, "column", {}, ends.is_entry
    )
    first, second = header[ends.sender], header[ends.receiver]
    return Reading(
        graph, how, [Said.ENDS(first, second)] if first and second else [], [Unused("column", labels)]
    )


def _one_way(name: str, values: Sequence[object], place: Callable[[int], str]) -> list[bool] | None:
    """Whether each link goes one way, if this column tells, as Gephi's Type does."""
    known = _TRUTH | _ONE_WAY if name.lower() in ("directed", "is_directed") else _ONE_WAY
    if name.lower() not in ("type", "direction", "directed", "is_directed"):
        return None
    words = [str(value).lower() for value in values]
    if known.keys().isdisjoint(words):
        return None
    for row, word in enumerate(words):
        if word not in known:
            raise InputError(f"{place(row)}: the edge's direction is unclear; write Directed or Undirected")
    return [known[word] for word in words]


def _as_whole_numbers(links: list[Link], names: set[str]) -> list[Link]:
    """NumPy saves node 1 as 1.000000000000000000e+00."""
    floats = {name for name in names if _WHOLE_FLOAT.fullmatch(name) and float(name).is_integer()}
    if not floats or not all(map(_WHOLE.fullmatch, names - floats)):
        return links
    whole = {name: str(int(float(name))) for name in floats}
    return [(whole.get(first, first), whole.get(second, second)) for first, second in links]
