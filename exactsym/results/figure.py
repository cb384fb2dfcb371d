"""A `Figure` is one row of a table. The row is also the attribute that reads and states its value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Self, overload

from exactsym.core.json_data import Json
from exactsym.core.notes import Field
from exactsym.results.codecs import Codec, Value


class FigureTable:
    """JSON data, with a `Figure` for each attribute. A subclass's body is the table."""

    _data: dict[str, Any]

    @classmethod
    def figures(cls) -> dict[str, "Figure[Any]"]:
        """The rows by name, in the order of the JSON."""
        rows = (row for table in reversed(cls.__mro__) for row in vars(table).items())
        return {name: figure for name, figure in rows if isinstance(figure, Figure)}

    def _state(self, figure: "Figure[Any]", value: object) -> None:
        raise AttributeError("a certificate is immutable")


@dataclass(frozen=True, eq=False)
class Figure(Field, Generic[Value]):
    """`meaning` is prose, with $formulas$. `leads` names the claims on whose first screen it stands.

    `line` is the text beside the label: a template for the value, or a sentence for each value that is
    worth a line. `shown` may hold the line back, given the other figures. An `optional` figure is left
    out of the JSON when it is not stated, and any other is null.
    """

    codec: Codec[Value]
    meaning: str
    line: str | Mapping[bool | str | None, str] = "{}"
    leads: tuple[str, ...] = ()
    shown: Callable[[Any], bool] = lambda stated: True
    optional: bool = False

    def json_in(self, table: FigureTable) -> Json:
        value: Any = table._data
        for key in self.path.split("."):
            value = None if value is None else value.get(key)
        found: Json = value
        return found

    @overload
    def __get__(self, table: None, owner: type) -> Self: ...

    @overload
    def __get__(self, table: FigureTable, owner: type | None = None) -> Value | None: ...

    def __get__(self, table: FigureTable | None, owner: type | None = None) -> Self | Value | None:
        if table is None:
            return self
        stated = self.json_in(table)
        return None if stated is None else self.codec.decode(stated)

    def __set__(self, table: FigureTable, value: Value | None) -> None:
        table._state(self, None if value is None else self.codec.encode(value))
