"""Notes. Each is its own sentence, as users read it, with the data that code reads in its place."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Self


class Topic(Enum):
    SOURCE = "what was read"
    WARNING = "something that may not be what the user meant"
    DETAIL = "the rest"


class Note(str):
    """`code` names a note that some code must recognise."""

    topic: Topic
    code: str | None

    def __new__(cls, text: str, topic: Topic = Topic.DETAIL, code: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.topic, note.code = topic, code
        return note


def topic_of(note: str) -> Topic:
    """Plain text counts as a warning, so that nothing is hidden by oversight."""
    return note.topic if isinstance(note, Note) else Topic.WARNING


def code_of(note: str) -> str | None:
    return note.code if isinstance(note, Note) else None


def prefixed(start: str, note: str) -> Note:
    return Note(start + note, topic_of(note), code_of(note))


@dataclass(frozen=True, eq=False)
class Field:
    """A place in a result's JSON, and its name for a person."""

    path: str
    label: str


class Omission(Note):
    """Why some fields are null. With no `reason`, they do not apply."""

    # The two forms belong to the format of certificates, as `paths` must be read back from saved ones.
    _FORM = re.compile(
        r"(?:Not computed: ([\w., ]+); (.*)|Not applicable to this schedule: ([\w., ]+))\.", re.S
    )
    paths: tuple[str, ...]
    reason: str | None

    def __new__(cls, paths: Iterable[str], reason: str | None) -> Self:
        paths = tuple(paths)
        names = ", ".join(paths)
        text = f"Not computed: {names}; {reason}." if reason else f"Not applicable to this schedule: {names}."
        note = super().__new__(cls, text)
        note.paths, note.reason = paths, reason
        return note

    def __reduce__(self) -> tuple[type[Self], tuple[tuple[str, ...], str | None]]:
        return type(self), (self.paths, self.reason)

    @classmethod
    def restored(cls, saved: str) -> str:
        """The omission that a saved note stands for, or else the note."""
        match = cls._FORM.fullmatch(saved)
        return cls((match[1] or match[3]).split(", "), match[2]) if match else saved

    def in_words(self, labels: Mapping[str, str]) -> str:
        """With the names that a person knows in place of the paths."""
        names = dict.fromkeys(
            labels.get(path) or path.replace(".", " ").replace("_", " ") for path in self.paths
        )
        return f"Not computed: {', '.join(names)}; {self.reason}."
