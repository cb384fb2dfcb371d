"""What the user asks of a decision, beyond the schedule."""

from dataclasses import dataclass
from fractions import Fraction

from exactsym.core.errors import InputError, located, whole_number
from exactsym.core.json_data import JsonObject
from exactsym.core.limits import MAX_STEPS, within
from exactsym.core.resources import Resources
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import exact_text, readable

TOLERANCE = Fraction(1, 10**6)
CONFIDENCE = Fraction(99, 100)


@dataclass(frozen=True)
class Request:
    """The options of `certify`. `max_memory`, `jobs` and `scheduler` never change a result."""

    window: int | None = None
    exhaustive: bool = False
    tolerance: Fraction = TOLERANCE
    confidence: Fraction = CONFIDENCE
    failures: int | None = None
    effort: int = 1
    max_memory: int | str | None = None
    jobs: int | None = None
    scheduler: str | None = None
    verdict_only: bool = False

    def __post_init__(self) -> None:
        for name, least in (("window", 1), ("failures", 0), ("jobs", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(getattr(self, name), name, least))
        if self.verdict_only and self.window is not None:
            raise InputError("--window asks for delta, and --verdict-only skips it; leave one of them out")
        within(self.window or 0, MAX_STEPS, "steps in a window")
        for name in ("tolerance", "confidence"):
            with located(name):
                value = read_rational(getattr(self, name))
                if not 0 < value < 1:
                    raise InputError(f"{readable(value)} is out of range; give a number between 0 and 1")
            object.__setattr__(self, name, value)
        object.__setattr__(self, "effort", self.resources.effort)

    @property
    def resources(self) -> Resources:
        return Resources(self.effort, self.max_memory)

    def to_json(self) -> JsonObject:
        return {
            "window": self.window,
            "exhaustive": bool(self.exhaustive),
            "tolerance": exact_text(self.tolerance),
            "confidence": exact_text(self.confidence),
            "failures": self.failures,
            "effort": self.effort,
            **({"verdict_only": True} if self.verdict_only else {}),
        }
