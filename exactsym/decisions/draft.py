"""A certificate in the making. Each decision fills in its own fields."""

from typing import Any

from exactsym.decisions.certificate import FORMAT, NOT_APPLICABLE, NOT_COMPUTED, Certificate
from exactsym.decisions.request import Request
from exactsym.exact.rationals import exact_text
from exactsym.schedules.schedule import Schedule
from exactsym.sealed import with_digest

VERDICTS = {True: "certified", False: "refuted", None: "unknown"}
_ASSUMPTION_FIELDS = ("holds", "T", "delta", "epsilon", "bound", "contraction", "factor", "rate")
_ACTION_FIELDS = ("symmetrizes", "exact_after", "rate", "mean_square_rate", "steps_to_tolerance", "classes")


class Draft:
    """`assumption`, `action`, `extra` (further top-level keys) and `proof` hold JSON data."""

    def __init__(self, schedule: Schedule, request: Request) -> None:
        self.schedule = schedule
        self.request = request
        self.mixing_order: int | None = None
        self.assumption: dict[str, Any] = dict.fromkeys(_ASSUMPTION_FIELDS)
        self.action: dict[str, Any] = {"kind": schedule.action.kind, **dict.fromkeys(_ACTION_FIELDS)}
        self.extra: dict[str, Any] = {}
        self.proof: dict[str, Any] = {"group": schedule.group.hint()}
        self.notes = list(schedule.notes)
        # The question whose answer is the verdict.
        self.question = schedule.claim if request.failures is None else "failures"
        self.answers: dict[str, bool | None] = {}
        self.witnesses: dict[str, dict[str, Any]] = {}
        # For each field that stays null, the reason.
        self.skipped: dict[str, str] = {}

    def answer(self, question: str, holds: bool | None, witness: dict[str, Any] | None = None) -> None:
        """Record the answer to a claim, or to another question that can become the verdict."""
        self.answers[question] = holds
        if question == "assumption":
            self.assumption["holds"] = holds
        elif question == "symmetrizes":
            self.action["symmetrizes"] = holds
        if witness is not None:
            self.witnesses[question] = witness

    def skip(self, fields: list[str], reason: str) -> None:
        """Say why fields such as `assumption.T` stay null. The other nulls are listed as not applicable."""
        self.skipped.update(dict.fromkeys(fields, reason))
        self.notes.append(f"{NOT_COMPUTED}{', '.join(fields)}; {reason}.")

    def finish(self) -> Certificate:
        holds, group = self.answers.get(self.question), self.schedule.group
        order = None if self.mixing_order is None else exact_text(self.mixing_order)
        sections = {"mixing_subgroup": {"order": order}, "assumption": self.assumption, "action": self.action}
        nulls = [f"{name}.{key}" for name, part in sections.items() for key in part if part[key] is None]
        unexplained = [field for field in nulls if field not in self.skipped]
        notes = [*self.notes, f"{NOT_APPLICABLE}{', '.join(unexplained)}."] if unexplained else self.notes
        data = {
            "format": FORMAT,
            "verdict": VERDICTS[holds],
            "claim": self.schedule.claim,
            "group": {"name": group.name, "order": exact_text(group.order)},
            **sections,
            **self.extra,
            "witness": self.witnesses[self.question] if holds is False else None,
            "notes": list(dict.fromkeys(notes)),
            "request": self.request.to_json(),
            "schedule": self.schedule.normal_form(),
            "proof": self.proof,
        }
        return Certificate(with_digest(data))
