"""The names of a group's points, and the notation for permutations of them."""

import json
import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.groups.perm import IDENTITY, Perm

Label = int | str
_BARE = r'[^\s(),"\[\]]+'
_LABEL = re.compile(rf'"(?:[^"\\]|\\.)*"|{_BARE}')
_CYCLE = re.compile(r'\(((?:"(?:[^"\\]|\\.)*+"|[^()"])*+)\)\s*')


@dataclass(frozen=True)
class Points:
    """Points 0 to `count - 1`, shown from `base` upwards or by a network's own `labels`.

    `captions` are what people call some of the points, such as the city of a numbered router.
    """

    count: int
    base: int = 1
    labels: tuple[Label, ...] | None = None
    captions: Mapping[int, str] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        within(self.count, MAX_POINTS, "points")

    @classmethod
    def labelled(cls, labels: Sequence[Label]) -> "Points":
        """Points with these names, which must differ as text."""
        for base in (0, 1):
            if list(labels) == list(range(base, base + len(labels))):
                return cls(len(labels), base)
        if len(set(map(str, labels))) != len(labels):
            raise InputError("two nodes have names that read the same; rename one")
        return cls(len(labels), 0, tuple(labels))

    def captioned(self, captions: Mapping[str, str]) -> "Points":
        """With a caption for each of these labels, where it says something new."""
        if not captions:
            return self
        return replace(
            self, captions={self.find(k): text for k, text in captions.items() if text not in ("", k)}
        )

    def label(self, point: int) -> Label:
        return point + self.base if self.labels is None else self.labels[point]

    @cached_property
    def _by_label(self) -> dict[str, int]:
        return {str(label): point for point, label in enumerate(self.labels or ())}

    def find(self, label: Any) -> int:
        """The point that a user names."""
        if self.labels is not None:
            if str(label) not in self._by_label:
                raise InputError(f"there is no node {quoted(label)}; check its spelling")
            return self._by_label[str(label)]
        if isinstance(label, str) and re.fullmatch(r"-?[0-9]{1,18}", label.strip()):
            label = int(label)
        if isinstance(label, bool) or not hasattr(label, "__index__"):
            raise InputError(f"{quoted(label)} is not a point; points are whole numbers from {self.base}")
        point = operator.index(label) - self.base
        if 0 <= point < self.count:
            return point
        mend = "mend the point, or use a larger group"
        if (self.base, point) == (1, -1):
            mend = "to count from 0, add base = 0"
        elif (self.base, point) == (0, self.count):
            mend = "to count from 1, set base = 1"
        last = self.base + self.count - 1
        raise InputError(f"point {quoted(point + self.base)} is outside {self.base} to {last}; {mend}")

    def parse(self, text: str) -> Perm:
        """`e`, cycles `(1 2 3)(4 5)` or images `[2,3,1]`."""
        body = text.strip()
        if body == "e":
            return IDENTITY
        if body.startswith("[") and body.endswith("]"):
            return self.from_images(self._split(body[1:-1]))
        cycles, position = [], 0
        while match := _CYCLE.match(body, position):
            cycles.append([self.find(label) for label in self._split(match[1])])
            position = match.end()
        if not cycles or position != len(body):
            raise InputError(
                "not an element; write e, cycles such as (1 2 3)(4 5), or images such as [2,3,1]"
            )
        if len({point for cycle in cycles for point in cycle}) != sum(map(len, cycles)):
            raise InputError("a point appears twice; multiply the cycles out, so that they are disjoint")
        return Perm.from_cycles(cycles)

    def from_images(self, labels: Iterable[Any]) -> Perm:
        images = [self.find(label) for label in labels]
        if sorted(images) != list(range(self.count)):
            raise InputError(f"a list of images must name each of the {self.count} points once")
        return Perm.from_images(images)

    @staticmethod
    def _split(text: str) -> list[str]:
        if re.search(r"[^\s,]", _LABEL.sub("", text)):
            raise InputError("a stray bracket or quote; separate the points with spaces or commas")
        try:
            return [json.loads(word) if word[0] == '"' else word for word in _LABEL.findall(text)]
        except ValueError:
            raise InputError("a quoted name has a bad escape; write it as a JSON string") from None

    def name(self, point: int) -> str:
        """A point's label, in quotes if it would not read back bare."""
        text = str(self.label(point))
        return text if re.fullmatch(_BARE, text) else json.dumps(text, ensure_ascii=False)

    def shown(self, point: int) -> str:
        """A point's name, for people."""
        return f"{self.name(point)} ({self.captions[point]})" if point in self.captions else self.name(point)

    def spell(self, element: Perm) -> str:
        return "".join(f"({' '.join(map(self.name, cycle))})" for cycle in element.cycles()) or "e"

    def phrase(self, points: Sequence[int], most: int = 8) -> str:
        """`node 3`, `nodes 3 and 4`, or the first few of many."""
        names = [self.shown(point) for point in points[:most]]
        if len(points) > most:
            names.append(f"{len(points) - most:,} more")
        return f"node {names[0]}" if len(names) == 1 else f"nodes {', '.join(names[:-1])} and {names[-1]}"

    def to_json(self) -> dict[str, Any]:
        return {"base": self.base} if self.labels is None else {"labels": list(self.labels)}
