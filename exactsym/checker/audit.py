"""The ledger of a check. A stated field that no check settles makes the certificate invalid."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from .reading import Rejected, boolean, identical, integer, require
from .theorems import Theorem

# In rough units of one operation on a small integer. At any effort, each is above what the prover's own
# limits let it state, so they only stop certificates that it would not have made.
VERDICT_WORK = 4_000_000_000
FIGURE_WORK = 4_000_000_000
QUICK_FIGURE_WORK = 2_000_000
# The prover lists groups in compiled code, which does so many times more than Python.
COMPILED = 250
# Elements in memory: a few gigabytes; and for a figure that nobody asked for, more than the prover lists.
MOST_LISTED, LISTED_UNASKED = 2**22, 2**18
# A certificate is checked at the effort that it was made with, up to this.
MOST_INHERITED_EFFORT = 100
VERDICTS = {True: "certified", False: "refuted", None: "unknown"}


@dataclass(frozen=True)
class Verification:
    """`verdict` is the one that the checker established. `unchecked` names what it could not afford.

    `rests_on` has the theorems that it assumed for that verdict, each proven in Coq or on paper.
    With a `horizon`, the verdict is only about the windows that start before that time.
    """

    valid: bool
    verdict: str | None
    unchecked: list[str]
    reason: str | None = None
    verdict_only: bool = False
    rests_on: tuple[Theorem, ...] = field(default=(), compare=False, repr=False)
    horizon: int | None = None

    def __bool__(self) -> bool:
        return self.valid and (self.verdict_only or not self.unchecked)

    @property
    def exit_status(self) -> int:
        if not self:
            return 3 if self.unchecked else 2
        return {"certified": 0, "refuted": 1}.get(self.verdict or "", 3)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, object] = {"valid": self.valid, "verdict": self.verdict, "unchecked": self.unchecked}
        if self.horizon is not None:
            data |= {"claim": "window", "horizon": self.horizon}
        if self.valid:
            data["rests_on"] = [theorem._asdict() for theorem in self.rests_on]
        return data if self.reason is None else {**data, "error": self.reason}


class TooCostly(Exception):
    """The check is past its limit on work. Nothing follows about the claim."""


class Allowance:
    """Work, and the memory of so many `listed` things."""

    def __init__(self, units: int, effort: int = 1, listed: int = MOST_LISTED) -> None:
        self.left, self.listed = units * effort, listed * effort

    def hold(self, count: int) -> None:
        if count > self.listed:
            raise TooCostly

    def spend(self, units: int) -> None:
        """Call it before the work, where its size is known."""
        self.left -= units
        if self.left < 0:
            raise TooCostly


class Audit:
    """Fields are named by paths such as `assumption.T`. A null claims nothing."""

    def __init__(self, data: dict[str, Any], verdict_only: bool, effort: int) -> None:
        self.data = data
        made_with = integer(self.stated("request.effort") or 1, 1)
        self._effort, self._quick = max(effort, min(made_with, MOST_INHERITED_EFFORT)), verdict_only
        # These options lift the prover's limits on listing.
        self._asked = bool(self.stated("request.exhaustive") or self.stated("request.window"))
        self.work = Allowance(VERDICT_WORK * (COMPILED if self._asked else 1), self._effort)
        self.question = ""
        self.answers: dict[str, bool | None] = {}
        self.unchecked: list[str] = []
        self.theorems: list[Theorem] = []
        self._settled: set[tuple[str, ...]] = set()

    def nested(self, data: dict[str, Any]) -> "Audit":
        """A ledger for a side question. It draws on the same allowance."""
        side = Audit(data, False, 1)
        side.work, side._effort, side._quick, side._asked = self.work, self._effort, self._quick, self._asked
        return side

    def stated(self, path: str) -> Any:
        """The field, or None if it is null or absent. Looking does not settle it."""
        value: Any = self.data
        for key in path.split("."):
            require(value is None or isinstance(value, dict), f"{path} is not inside an object")
            value = None if value is None else value.get(key)
        return value

    def take(self, path: str) -> Any:
        """The field, which the caller now checks, or uses only as a hint."""
        self._settled.add(tuple(path.split(".")))
        return self.stated(path)

    def confirm(self, path: str, derived: Any) -> None:
        """The field must be null, or be what the checker derived."""
        value = self.take(path)
        require(value is None or identical(value, derived), f"{path} is wrong")

    def answer(self, question: str, path: str, holds: bool | None) -> bool:
        """Settle a stated answer by the derived one. True if the caller must now check the witness."""
        value = self.take(path)
        require(value is None or boolean(value) is holds, f"{path} is wrong")
        self.answers[question] = value
        return value is False and question == self.question

    def witness(self, kind: str) -> None:
        """The witness must be of this kind. Its text is prose; its other keys still need a check."""
        require(self.take("witness.kind") == kind, f"the witness is not of kind {kind}")
        require(isinstance(self.take("witness.text"), str), "the witness has no text")

    def figures(self, paths: list[str], check: Callable[[Allowance], None], compiled: bool = False) -> None:
        """If any of the fields is stated, run their check; if it costs too much, name them as unchecked."""
        stated = [path for path in paths if self.take(path) is not None]
        units = FIGURE_WORK * (COMPILED if compiled or self._asked else 1)
        listed = MOST_LISTED if self._asked else LISTED_UNASKED
        try:
            if stated:
                check(Allowance(QUICK_FIGURE_WORK if self._quick else units, self._effort, listed))
        except TooCostly:
            self.unchecked += [path for path in stated if not path.startswith("proof.")]

    def close(self) -> str:
        """The verdict, once every stated field is settled."""
        for path in self._unsettled(self.data, ()):
            if path != ("verdict",):
                raise Rejected(f"nothing proves the field {'.'.join(path)[:80]}")
        verdict = VERDICTS[self.answers.get(self.question)]
        require(self.data["verdict"] == verdict, f"the verdict is wrong: the proof gives {verdict}")
        require(
            (verdict == "refuted") == (self.data["witness"] is not None), "only a refutation has a witness"
        )
        return verdict

    def _unsettled(self, value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
        if path in self._settled or value is None:
            return
        if isinstance(value, dict) and value:
            for key, inner in value.items():
                yield from self._unsettled(inner, (*path, key))
        else:
            yield path
