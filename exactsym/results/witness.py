"""Why a claim fails."""

from dataclasses import dataclass, field, replace

from exactsym.core.json_data import JsonObject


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
