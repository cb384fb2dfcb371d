"""One protocol on one network, held as its edges. The steps are written out only when something asks."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import exact_text
from exactsym.schedules.network import Network
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Step

AT_ONCE = ("metropolis", "laplacian", "neighbours", "push-sum")


class NetworkSchedule(Schedule):
    """A schedule like any other, on a network whose links go both ways.

    `outline` has every setting, and a step that stands in for the real ones. `alpha` is None if the protocol
    sets its own weights. Otherwise it is positive, and below 1 for an exchange.
    """

    outline: Schedule
    network: Network
    protocol: str
    alpha: Fraction | None
    _write_out: Callable[[], Schedule]

    def __init__(
        self,
        outline: Schedule,
        network: Network,
        protocol: str,
        alpha: Fraction | None,
        write_out: Callable[[], Schedule],
    ) -> None:
        shared = {name: value for name, value in vars(outline).items() if name not in ("steps", "_arguments")}
        vars(self).update(
            shared, outline=outline, network=network, protocol=protocol, alpha=alpha, _write_out=write_out
        )

    def __repr__(self) -> str:
        return f"<Schedule on {self.group.name}, protocol {self.protocol}>"

    @cached_property
    def _whole(self) -> Schedule:
        return self._write_out()

    @cached_property
    def steps(self) -> tuple[Step, ...]:  # type: ignore[override]
        return self._whole.steps

    @cached_property
    def _arguments(self) -> dict[str, Any]:  # type: ignore[override]
        return self._whole._arguments

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        # Only the lift of a matrix adds a note.
        return (self._whole if self.protocol in AT_ONCE else self.outline).notes

    def compact_form(self) -> JsonObject:
        """The normal form, with the network in place of the steps."""
        network: JsonObject = {
            "protocol": self.protocol,
            "alpha": None if self.alpha is None else exact_text(self.alpha),
            "ends": list(chain.from_iterable(self.network.edges)),
        }
        return {**self.outline.normal_form(), "steps": [], "network": network}
