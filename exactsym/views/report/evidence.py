"""All that a report shows of one input. `api` gathers it, and the chapters only put it into words."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactsym.analyses.decoupling.certificate import Decoupling
    from exactsym.analyses.sweeps.findings import Findings
    from exactsym.checker import Verification
    from exactsym.engines.convolution.table import MixingTable
    from exactsym.results.certificate import Certificate
    from exactsym.schedules.schedule import Schedule
    from exactsym.views.network_plot import Sketch
    from exactsym.views.spread_plot import Spread


@dataclass
class Background:
    """What is shown of a schedule beside its certificate. A part that cannot be had is None."""

    schedule: "Schedule"
    action: dict[str, Any] | None = None
    network: "Sketch | None" = None
    mixing: "MixingTable | None" = None
    spread: "Spread | None" = None
    sweep: "Findings | None" = None


@dataclass(frozen=True)
class Recipe:
    """How to repeat the work: shell commands, or Python for an input that was not a file."""

    lines: list[str]
    in_python: bool = False


@dataclass(frozen=True)
class Evidence:
    """`certificate` is None for an input that failed, and for a `saved` one whose verdict is not confirmed.

    A saved one has also lost each figure that the checker could not afford.
    """

    name: str
    certificate: "Certificate | Decoupling | None" = None
    check: "Verification | None" = None
    saved: bool = False
    recipe: Recipe | None = None
    background: Background | None = None
    error: str | None = None

    @property
    def outcome(self) -> str:
        """A verdict; or `invalid` or `unchecked` for a saved certificate; or `error`."""
        if self.certificate is not None:
            return self.certificate.verdict
        if self.check is None:
            return "error"
        return "unchecked" if self.check.unchecked else "invalid"

    @property
    def unchecked(self) -> list[str]:
        return self.check.unchecked if self.check is not None else []

    @property
    def confirmed(self) -> bool:
        """Whether the checker confirmed the verdict."""
        return self.check is not None and self.check.valid
