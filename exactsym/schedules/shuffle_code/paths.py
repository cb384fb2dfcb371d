"""The tree of a function's draws. One run follows one path, and the next run takes the next."""

import hashlib
from collections.abc import Sequence
from typing import Literal, NoReturn

from exactsym.core.budgets import more_effort
from exactsym.core.errors import ExactsymError, InputError, LimitError

MAX_OUTCOMES = 250_000
MAX_DRAWS = 2_000
Branch = Literal["first", "last", "any"]


class Abandoned(BaseException):
    """Ends a run. It is no `Exception`, so that the function's own handlers let it pass."""


class Path:
    """`choices` has the branch taken at each draw, out of `counts`. Its chance is `top / bottom`.

    `fault` stays set, even if the function catches `Abandoned`. `remarks` say what the model assumed.
    """

    def __init__(self, most_outcomes: int) -> None:
        self.most_outcomes = most_outcomes
        self.fault: ExactsymError | None = None
        self.remarks: dict[str, None] = {}
        self.runs = 0
        self.follow(())

    def follow(self, choices: Sequence[int], counts: Sequence[int] = (), beyond: Branch = "first") -> None:
        """Replay these choices, and past them take the `first`, the `last` or `any` branch."""
        self.choices, self.counts, self._beyond = list(choices), list(counts), beyond
        self._rewind()

    def _rewind(self) -> None:
        self.position, self.top, self.bottom = 0, 1, 1
        self._known = len(self.choices)
        self.runs += 1

    def advance(self) -> bool:
        """Go to the next path, if there is one."""
        choices, counts = self.choices, self.counts
        while choices and choices[-1] == counts[-1] - 1:
            del choices[-1], counts[-1]
        if choices:
            choices[-1] += 1
            self._rewind()
        return bool(choices)

    def choose(self, count: int, weights: Sequence[int] | None = None) -> int:
        """One of `count` branches, evenly or by whole weights above 0."""
        if count == 1:
            return 0
        position = self.position
        if position >= self._known:
            self._extend(count)
        elif self.counts[position] != count:
            self.refuse_change()
        self.position = position + 1
        choice = self.choices[position]
        if weights is None:
            self.bottom *= count
        else:
            self.top *= weights[choice]
            self.bottom *= sum(weights)
        return choice

    def _extend(self, count: int) -> None:
        self.require_few(count)
        if self._known >= MAX_DRAWS:
            self.refuse(
                f"one run made more than {MAX_DRAWS:,} draws, so a loop may have no end. A loop that draws "
                "again until it likes the result is one: draw from the allowed values, as with rng.randrange"
            )
        if self._beyond == "any":  # A generator here would be taken for the function's own.
            digest = hashlib.sha256(b"%d %d" % (self.runs, self._known)).digest()
            self.choices.append(int.from_bytes(digest) % count)
        else:
            self.choices.append(0 if self._beyond == "first" else count - 1)
        self.counts.append(count)
        self._known += 1

    def require_few(self, outcomes: int) -> None:
        if outcomes > self.most_outcomes:
            self.abandon(
                LimitError(
                    f"its draws have more outcomes than the limit of {self.most_outcomes:,}; try fewer "
                    f"cards ({more_effort()})"
                )
            )

    def refuse_change(self) -> NoReturn:
        self.refuse(
            "two runs with the same draws differed, so it keeps state between calls or has randomness from "
            "elsewhere; make it depend on cards and rng alone"
        )

    def refuse(self, problem: str) -> NoReturn:
        self.abandon(InputError(problem))

    def abandon(self, fault: ExactsymError) -> NoReturn:
        self.fault = self.fault or fault
        raise Abandoned
