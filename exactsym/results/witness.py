"""Why a claim fails."""

from dataclasses import dataclass, field, replace
from typing import Any

from exactsym.core.json_data import JsonObject
from exactsym.exact.names import Expression
from exactsym.groups.catalog import group_from_json


@dataclass(frozen=True)
class Witness:
    """The checker confirms `kind` and `facts`. `text` says the same to a person, and no code reads it."""

    kind: str
    text: str
    facts: JsonObject = field(default_factory=dict)

    def saying(self, before: str = "", after: str = "") -> "Witness":
        """The same facts, with a sentence before or after the text."""
        return replace(self, text=" ".join(filter(None, (before, self.text, after))))

    def to_json(self) -> JsonObject:
        return {"kind": self.kind, "text": self.text, **self.facts}


class StatedWitness(dict[str, Any]):
    """A certificate's witness: its JSON, whose element is also to be had as a sympy permutation."""

    def __init__(self, stated: dict[str, Any], schedule: dict[str, Any]) -> None:
        super().__init__(stated)
        self._naming = schedule["group"], schedule["points"]

    @property
    def element(self) -> Expression:
        """With points from 0. None if this kind of witness names no element."""
        if "element" not in self:
            return None
        group = group_from_json(*self._naming)
        return group.parse(self["element"]).to_sympy(group.degree)
