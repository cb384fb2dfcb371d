"""The one place where a reading becomes notes, or a question."""

import string

from exactsym.core.errors import InputError, quoted
from exactsym.core.notes import Note, Topic
from exactsym.exact.rationals import counted
from exactsym.formats.reading import Reading, Unused
from exactsym.formats.remarks import Question, Remark, Said

_MOST_NAMES = 12
# These say only that the file, or the user, was taken at its word.
_ROUTINE = {
    *(Said.NUMBERED, Said.ENCODING, Said.ENDS, Said.HEADER, Said.COUNT, Said.DIRECTION, Said.ALL_BOTH_WAYS),
    *(Said.MADE_UNDIRECTED, Said.TRANSPOSED, Said.MIRRORED, Said.NAMES_IN_HEADER, Said.NAMES_IN_COLUMN),
    *(Said.NAMES_IN_BOTH, Said.REORDERED, Said.SCALED, Said.ENTRIES),
}


class _Sentences(string.Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if format_spec == "q":
            return quoted(str(value))
        if format_spec[:1].isalpha() and isinstance(value, int):
            return counted(value, format_spec)
        return format(value, format_spec)


def sentence(remark: Remark) -> str:
    return _Sentences().format(remark.kind.value, *remark.values)


def require_one_reading(reading: Reading) -> None:
    for other in reading.others:
        if isinstance(other.kind, Question):
            raise InputError(sentence(other))


def notes_of(summary: Remark, reading: Reading) -> tuple[str, ...]:
    """What was read, how, what was not used, and how else it could be read."""
    require_one_reading(reading)
    parts: dict[str, Unused] = {}
    for part, names in reading.unused:
        parts[part] = Unused(part, [*parts[part].names, *names] if part in parts else names)
    unused = [_listed(each) for each in parts.values() if each.names]
    return (
        Note(sentence(summary), Topic.SOURCE),
        *(Note(sentence(each), _topic(each)) for each in reading.remarks),
        *([f"Not used: {'; '.join(unused)}."] if unused else []),
        *map(sentence, reading.others),
    )


def _topic(remark: Remark) -> Topic:
    return Topic.DETAIL if remark.kind in _ROUTINE else Topic.WARNING


def _listed(unused: Unused) -> str:
    names = list(dict.fromkeys(unused.names))
    shown = [quoted(name) for name in names[:_MOST_NAMES]]
    if len(names) > _MOST_NAMES:
        shown.append(f"{len(names) - _MOST_NAMES:,} more")
    if len(shown) == 1:
        return f"the {unused.part} {shown[0]}"
    return f"the {unused.part}s {', '.join(shown[:-1])} and {shown[-1]}"
