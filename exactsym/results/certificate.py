"""The `Certificate`: a verdict with its figures, its schedule and its proof."""

from functools import cached_property
from importlib import import_module

from exactsym.core.errors import InputError, whole_number
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.names import Expression
from exactsym.exact.rationals import counted, from_exact_text
from exactsym.groups.catalog import group_from_json
from exactsym.results.figures import Figures
from exactsym.results.sealed import Sealed
from exactsym.results.witness import StatedWitness
from exactsym.schedules.protocols import schedule_from_compact_form
from exactsym.schedules.schedule import Schedule, schedule_from_normal_form

FORMAT = "exactsym-certificate/1"


class Certificate(Sealed, Figures):
    """The result of `certify`. Figures are `Fraction`s, or None where they were not computed.

    `certificate["assumption"]["T"]` reads the JSON itself. Holding one proves nothing: `verify` checks it.

    >>> import exactsym
    >>> pair = exactsym.certify(exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/4"}]))
    >>> pair.verdict, pair.T, pair.delta
    ('certified', 1, Fraction(1, 4))
    """

    _format, _command = FORMAT, "certify"

    def __repr__(self) -> str:
        opening = f"{self.claim} {self.verdict} on {self['group']['name']}"
        if self.horizon is not None:
            opening += f", for t < {self.horizon} only"
        if count := self["request"]["failures"]:  # The figures are about the schedule with all its links.
            return f"<Certificate: {opening}, if any {counted(count, 'link')} may fail>"
        return f"<Certificate: {'; '.join([opening, *self._leading(self.claim)])}>"

    @property
    def witness(self) -> StatedWitness | None:
        """Why the claim fails: a `kind`, a `text`, and the data for that kind."""
        return StatedWitness(self["witness"], self["schedule"]) if self["witness"] else None

    @cached_property
    def group(self) -> Expression:
        """As a sympy `PermutationGroup`, with points from 0."""
        return group_from_json(self["schedule"]["group"], self["schedule"]["points"]).to_sympy()

    @cached_property
    def mixing_subgroup(self) -> Expression:
        """The `PermutationGroup` whose order is `mixing_order`, or None if that is.

        >>> import exactsym
        >>> swaps = exactsym.Schedule("S3", [{"uniform": ["(1 2)", "(2 3)"]}])
        >>> exactsym.certify(swaps).mixing_subgroup.order()
        3
        """
        if self.mixing_order is None:
            return None
        if self.mixing_order == self.group_order:
            return self.group
        # Only the decisions, which stand above this layer, know each kind's subgroup.
        subgroup = import_module("exactsym.analyses.subgroups").mixing_subgroup(self.schedule)
        if subgroup.order != self.mixing_order:
            raise InputError("the certificate's mixing subgroup is not its schedule's; check it with verify")
        return subgroup.to_sympy()

    @property
    def claim(self) -> str:
        return str(self._data["claim"])

    @cached_property
    def schedule(self) -> Schedule:
        """The schedule that this certificate is about."""
        form = self._data["schedule"]
        return schedule_from_compact_form(form) if "network" in form else schedule_from_normal_form(form)

    @property
    def group_order(self) -> int:
        stated = self._data["group"]["order"]
        return self.schedule.group.order if stated is None else int(from_exact_text(stated))

    def envelope(self, time: int) -> Enclosure:
        """Theorem 5.1: bounds on every weight of `p(time)`, from any starting weights.

        >>> import exactsym
        >>> pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/4"}])
        >>> exactsym.certify(pair).envelope(2)
        Enclosure(lo=Fraction(3, 8), hi=Fraction(5, 8))
        """
        contraction, window = self.contraction, self.T
        if "changes" in self._data["schedule"]:
            raise InputError("the envelopes need one delta for all time, and these steps change")
        if contraction is None or window is None:
            raise InputError("the envelopes need the exact T and delta; certify with exhaustive=True")
        left = contraction ** (whole_number(time, "time") // window)
        lowest = (1 - left) / self.group_order
        return Enclosure(lowest, lowest + left)
