"""The kinds of schedule, each with its traits and its refusals. `Schedule.kind` picks one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Self

_NOT_PLAIN = (
    "weights on a group describe plain averaging only, and this schedule has push-sum, registers, a target "
    "or links that drop; use certify, or leave that out"
)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """`decisions` and `argument` name modules of `exactsym.kinds`, which are imported only when needed.

    Each of `decisions` has `decide(draft)`, and `argument` has `steps(certificate, schedule)`.
    The first decision gives the answers. The others only add figures, so `--verdict-only` passes them over.
    """

    decisions: tuple[str, ...]
    argument: str
    # Every step is a convex combination of the group's elements.
    lifted: bool = True
    # The claim is about every run that an adversary may choose.
    adversarial: bool = False
    # `steps` is one period, as it stands. If not, only `step_at` gives the step of a time.
    repeats: bool = True
    # Why there is no such thing, or None if there is. They have no default, so a new kind must say.
    no_weights: str | None
    no_single_law: str | None
    no_single_state: str | None
    no_pass: str | None
    no_rate_function: str | None


class Kind(StrEnum):
    traits: Traits

    def __new__(cls, name: str, traits: Traits) -> Self:
        kind = str.__new__(cls, name)
        kind._value_, kind.traits = name, traits
        return kind

    def __repr__(self) -> str:
        return repr(self.value)

    PERIODIC = (
        "periodic",
        Traits(
            decisions=("periodic.verdict", "families.conditions"),
            argument="periodic.argument",
            no_weights=None,
            no_single_law=None,
            no_single_state=None,
            no_pass=None,
            no_rate_function=None,
        ),
    )
    MATRIX = (
        "matrix",
        Traits(
            decisions=("matrices.verdict",),
            argument="matrices.argument",
            lifted=False,
            no_weights="a matrix of this schedule is not a convex combination of the group's elements (its "
            "rows and columns must sum to 1, with no negative entry), so it has no weights; certify judges "
            "it directly",
            no_single_law="a matrix here is not a convex combination of permutations, so there are no "
            "weights to mix; certify decides it directly",
            no_single_state="the steps are not convex combinations of elements, so the action does not give "
            "x(t)",
            no_pass="a matrix that is not doubly stochastic is no shuffle",
            no_rate_function="a matrix of this schedule has no lift",
        ),
    )
    SYSTEM = (
        "system",
        Traits(
            decisions=("systems.verdict",),
            argument="systems.argument",
            lifted=False,
            no_weights=_NOT_PLAIN,
            no_single_law=_NOT_PLAIN,
            no_single_state=_NOT_PLAIN,
            no_pass=_NOT_PLAIN,
            no_rate_function=None,
        ),
    )
    CONTINUOUS = (
        "continuous",
        Traits(
            decisions=("flows.verdict",),
            argument="flows.argument",
            no_weights=None,
            no_single_law="mixing counts discrete steps; for continuous time use weights --time",
            no_single_state="x(t) is not rational in continuous time; exactsym weights --time encloses the "
            "weights",
            no_pass="continuous time has no passes",
            no_rate_function="in continuous time the rate is not an algebraic function; certify gives it at "
            "one value",
        ),
    )
    FAIR = (
        "fair",
        Traits(
            decisions=("families.verdict",),
            argument="families.argument",
            adversarial=True,
            no_weights=None,
            no_single_law="the order of the steps is not fixed, so there is no single p(t); write out one "
            "order, or use certify for all of them",
            no_single_state="a fair order has no single x(t); take out order and window, for the order as "
            "listed",
            no_pass=None,
            no_rate_function="the rate depends on the order of the steps",
        ),
    )
    RANDOM = (
        "random",
        Traits(
            decisions=("families.verdict", "families.mean_square"),
            argument="families.argument",
            no_weights=None,
            no_single_law=None,
            no_single_state="random steps have no single x(t); for its mean or its law, write the chances "
            "as weights",
            no_pass=None,
            no_rate_function=None,
        ),
    )
    INTERVAL = (
        "interval",
        Traits(
            decisions=("families.verdict",),
            argument="families.argument",
            adversarial=True,
            no_weights=None,
            no_single_law=None,
            no_single_state="weights in an interval have no single x(t); give one value, as in --set "
            "alpha=1/2",
            no_pass=None,
            no_rate_function=None,
        ),
    )
    TIME_VARYING = (
        "time-varying",
        Traits(
            decisions=("changing.verdict",),
            argument="changing.argument",
            repeats=False,
            no_weights=None,
            no_single_law=None,
            no_single_state=None,
            no_pass="weights that change with t make every pass another",
            no_rate_function="the weights change with t",
        ),
    )
    OPEN_ENDED = (
        "open-ended",
        Traits(
            decisions=("changing.horizon",),
            argument="changing.argument",
            repeats=False,
            no_weights=None,
            no_single_law=None,
            no_single_state=None,
            no_pass="a function of t has no period",
            no_rate_function="a function of t has no period",
        ),
    )
