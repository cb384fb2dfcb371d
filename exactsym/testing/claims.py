"""A claim, the tests that check it, and what their outcomes add up to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exactsym.core.errors import InputError, one_of
from exactsym.testing.exhibits import Exhibit

GENERAL = "all finite groups"
STRENGTHS = {
    GENERAL: "proved for all finite groups",
    "symbolic": "proved symbolically",
    "exhaustive": "checked exhaustively",
    "instances": "checked on instances",
    "false": "false as printed",
}
# From the worst. A claim has the worst outcome of its tests, and a test the worst of its phases.
OUTCOMES = ("failed", "expected to fail", "skipped", "not run", "passed")
_SCOPES = {
    GENERAL: "the field and the proof assistant",
    "symbolic": "the groups",
    "exhaustive": "the size",
    "false": "the counterexample",
}


class Claim(NamedTuple):
    name: str
    statement: str
    strength: str
    scope: str
    correction: str


def read_claim(arguments: Sequence[Any], options: Mapping[str, Any], docstring: str | None) -> Claim:
    """The arguments of a `claim` marker."""
    given = {**dict(zip(Claim._fields[:2], arguments, strict=False)), **options}
    if len(given) != len(arguments) + len(options):
        raise InputError("give the name and the statement once each, and the rest by keyword")
    defaults = {"statement": docstring or "", "strength": "instances"}
    for key, value in given.items():
        one_of(key, Claim._fields, "option")
        if not isinstance(value, str):
            raise InputError(f"its {key} must be text")
    claim = Claim(*(" ".join(given.get(key, defaults.get(key, "")).split()) for key in Claim._fields))
    one_of(claim.strength, STRENGTHS, "strength")
    if not claim.name or not claim.statement:
        raise InputError('name and state it, as in claim("Lemma 1", "The sum is kept."); a docstring will do')
    if claim.strength in _SCOPES and not claim.scope:
        raise InputError(
            f'a claim that is {STRENGTHS[claim.strength]} needs scope="{_SCOPES[claim.strength]}"'
        )
    if (claim.strength == "false") != bool(claim.correction):
        raise InputError('strength="false" and correction="what is true instead" go together')
    return claim


@dataclass
class Check:
    """One test of one or more claims. `phases` holds the outcome of its setup, call and teardown."""

    claims: list[Claim]
    phases: list[tuple[str, str]] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)
    left_out: int = 0

    @property
    def outcome(self) -> str:
        finished = {"call", "teardown"} <= {phase for phase, _ in self.phases}
        return worst([*(outcome for _, outcome in self.phases), "passed" if finished else "not run"])


def worst(outcomes: Iterable[str]) -> str:
    return min(outcomes, key=OUTCOMES.index)


def by_claim(checks: Mapping[str, Check]) -> dict[Claim, dict[str, Check]]:
    """Each claim's tests. Claims with one name come together, where that name first appears."""
    named: dict[str, dict[Claim, dict[str, Check]]] = {}
    for test, check in checks.items():
        for claim in check.claims:
            named.setdefault(claim.name, {}).setdefault(claim, {})[test] = check
    return {claim: tests for claims in named.values() for claim, tests in claims.items()}
