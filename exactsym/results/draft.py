"""A certificate in the making. Each decision states its own figures, as in `draft.rate = enclosure`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from exactsym.core.errors import LimitError, MemoryLimitError
from exactsym.core.json_data import JsonObject
from exactsym.core.notes import Field, Note, Omission, Topic
from exactsym.exact.rationals import exact_text
from exactsym.results.certificate import FORMAT, Certificate
from exactsym.results.figure import Figure
from exactsym.results.figures import ANSWERS, Figures
from exactsym.results.request import Request
from exactsym.results.sealed import VERDICTS, with_digest
from exactsym.results.witness import Witness
from exactsym.schedules.schedule import Schedule

# Every certificate has these sections. Another comes with the first of its figures that is stated.
_SECTIONS = ("mixing_subgroup", "assumption", "action")
_FIGURES = tuple(Figures.figures().values())
_WITH_ANSWERS = (*ANSWERS.values(), Figures.mixing_order, Figures.classes)


class Draft(Figures):
    """`proof` holds the hints for the checker."""

    def __init__(self, schedule: Schedule, request: Request) -> None:
        self.schedule = schedule
        self.request = request
        self._data = {section: _nulls(section) for section in _SECTIONS}
        self._data["action"] = {"kind": schedule.action.kind, **self._data["action"]}
        self.proof: dict[str, object] = {"group": schedule.group.hint()}
        self.notes: list[str] = list(schedule.notes)
        # The question whose answer is the verdict. A side question has none, and needs no figures.
        self.question = schedule.claim if request.failures is None else "failures"
        self.witnesses: dict[str, Witness] = {}

    def _state(self, figure: Figure[Any], value: object) -> None:
        section, _, key = figure.path.rpartition(".")
        part = self._data.setdefault(section, _nulls(section)) if section else self._data
        part[key] = value
        if value is None and figure.optional:
            del part[key]

    @property
    def wants_figures(self) -> bool:
        return bool(self.question) and not self.request.verdict_only

    def answer(self, question: str, holds: bool | None, witness: Witness | None = None) -> None:
        ANSWERS[question].__set__(self, holds)
        if witness is not None:
            self.witnesses[question] = witness

    def answer_to(self, question: str) -> bool | None:
        return ANSWERS[question].__get__(self)

    def note(self, text: str) -> None:
        self.notes.append(Note(text))

    def warn(self, text: str) -> None:
        """A note that belongs on the first screen."""
        self.notes.append(Note(text, Topic.WARNING))

    def skip(self, fields: Iterable[Field], reason: str) -> None:
        """Say why figures stay null. The other nulls are listed as not applicable."""
        self.notes.append(Omission((field.path for field in fields), reason))

    @contextmanager
    def skipping_past_limits(self, *fields: Field) -> Iterator[None]:
        """Work past a limit leaves these null. A certificate must not depend on how much memory is free."""
        try:
            yield
        except MemoryLimitError:
            raise
        except LimitError as error:
            self.skip(fields, str(error))

    def skip_figures(self, reason: str) -> None:
        """Give the reason for each null that has none yet, but for those that come with an answer."""
        explained = {path for omission in self.omissions for path in omission.paths}
        for section in _SECTIONS:
            figures = (f for f in _FIGURES if f.path.startswith(f"{section}.") and f not in _WITH_ANSWERS)
            nulls = [f for f in figures if not f.optional and f.json_in(self) is None]
            if nulls := [f for f in nulls if f.path not in explained]:
                self.skip(nulls, reason)

    @property
    def omissions(self) -> list[Omission]:
        return [note for note in self.notes if isinstance(note, Omission)]

    def stated(self) -> dict[str, JsonObject]:
        """The sections, as JSON."""
        return dict(self._data)

    def finish(self, compact_form: JsonObject | None = None) -> Certificate:
        """With a network's compact form, the order `n!` is left out: it takes more than linear time."""
        holds, group = self.answer_to(self.question), self.schedule.group
        explained = {path for omission in self.omissions for path in omission.paths}
        nulls = [
            f"{name}.{key}" for name in _SECTIONS for key, value in self._data[name].items() if value is None
        ]
        unexplained = [path for path in nulls if path not in explained]
        notes = list(dict.fromkeys([*self.notes, Omission(unexplained, None)] if unexplained else self.notes))
        data = {
            "format": FORMAT,
            "verdict": VERDICTS[holds],
            "claim": self.schedule.claim,
            "group": {"name": group.name, "order": None if compact_form else exact_text(group.order)},
            **self._data,
            "witness": self.witnesses[self.question].to_json() if holds is False else None,
            "notes": notes,
            "request": self.request.to_json(),
            "schedule": compact_form or self.schedule.normal_form(),
            "proof": self.proof,
        }
        return Certificate(with_digest(data))


def _nulls(section: str) -> JsonObject:
    paths = (figure.path.partition(".") for figure in _FIGURES if not figure.optional)
    return {key: None for name, _, key in paths if name == section}
