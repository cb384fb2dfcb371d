"""What both kinds of certificate share: JSON data with a verdict and a digest."""

import json
import os
from typing import Any, ClassVar, Self

from exactsym.core.advice import advised
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError
from exactsym.core.files import content_digest, write_whole
from exactsym.core.notes import Omission
from exactsym.results.figure import FigureTable

VERDICTS = {True: "certified", False: "refuted", None: "unknown"}


class Sealed(FigureTable, Displayed):
    """Holding one proves nothing: `verify` checks it."""

    _format: ClassVar[str]
    _earlier_formats: ClassVar[tuple[str, ...]] = ()
    _command: ClassVar[str]

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Open a saved certificate, without checking it."""
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not a certificate ({error}); make one with {cls._command}") from None
        if not isinstance(data, dict) or data.get("format") not in (cls._format, *cls._earlier_formats):
            problem = f'its "format" is not {cls._format}'
            raise InputError(f"not a certificate: {problem}; make one with {cls._command}")
        return cls(data)

    def to_json(self) -> str:
        """One line of JSON. The same input gives the same text."""
        return json.dumps(self._data, separators=(",", ":"))

    def to_dict(self) -> dict[str, Any]:
        """A copy of the JSON data."""
        return dict(json.loads(self.to_json()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON to a file, whole or not at all."""
        write_whole(path, self.to_json() + "\n")

    def __getitem__(self, key: str) -> Any:
        """The JSON data itself, to read and not to change. `to_dict` gives a copy."""
        return self._data[key]

    def __contains__(self, key: str) -> bool:
        return key in self._data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sealed) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self.verdict)

    def __bool__(self) -> bool:
        """True only if certified, so that `assert certify(...)` means what it says."""
        return self.verdict == "certified"

    def _leading(self, claim: str) -> list[str]:
        """For a `repr`: the stated figures of the claim's first screen."""
        rows = (
            (name, row, getattr(self, name)) for name, row in self.figures().items() if claim in row.leads
        )
        return [
            f"{name} = {row.codec.brief(value)}"
            for name, row, value in rows
            if value is not None and row.shown(self)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._data,)

    @property
    def verdict(self) -> str:
        """`certified`, `refuted` or `unknown`."""
        return str(self._data["verdict"])

    @property
    def witness(self) -> dict[str, Any] | None:
        """Why the claim fails: a `kind`, a `text`, and the data for that kind."""
        return self["witness"] or None

    @property
    def notes(self) -> list[str]:
        return [str(advised(note)) for note in self._data["notes"]]


def with_digest(data: dict[str, Any]) -> dict[str, Any]:
    """The data, with the digest that shows accidental damage."""
    return {**data, "proof": {**data["proof"], "digest": content_digest(data)}}


def notes_of(result: Sealed) -> list[str]:
    """As written, with their topics. Of a saved certificate's notes, only the omissions can be told apart."""
    return [Omission.restored(note) if type(note) is str else note for note in result["notes"]]
