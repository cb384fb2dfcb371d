"""The `Certificate`: a verdict with its figures, its schedule and its proof."""

from fractions import Fraction
from functools import cached_property

from exactsym.errors import InputError
from exactsym.exact.enclosures import Enclosure
from exactsym.exact.rationals import from_exact_text, whole_number
from exactsym.schedules.rounded_steps import Rounding
from exactsym.schedules.schedule import Schedule, schedule_from_normal_form
from exactsym.sealed import Sealed

FORMAT = "exactsym-certificate/1"
NOT_COMPUTED = "Not computed: "
NOT_APPLICABLE = "Not applicable to this schedule: "


class Certificate(Sealed):
    """The result of `certify`. Figures are `Fraction`s, or None where they were not computed.

    `certificate["assumption"]["T"]` reads the JSON itself. Holding one proves nothing: `verify` checks it.

    >>> import exactsym
    >>> pair = exactsym.certify(exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/4"}]))
    >>> pair.verdict, pair.T, pair.delta
    ('certified', 1, Fraction(1, 4))
    """

    _format, _command = FORMAT, "certify"

    def __repr__(self) -> str:
        return f"<Certificate: {self.claim} {self.verdict} on {self._data['group']['name']}>"

    def _number(self, section: str, key: str) -> Fraction | None:
        text = self._data[section][key]
        return None if text is None else from_exact_text(text)

    def _count(self, section: str, key: str) -> int | None:
        count = self._data[section][key]
        return None if count is None else int(from_exact_text(str(count)))

    def _enclosure(self, section: str, key: str) -> Enclosure | None:
        ends = self._data[section][key]
        return None if ends is None else Enclosure.from_json(ends)

    @property
    def claim(self) -> str:
        return str(self._data["claim"])

    @cached_property
    def schedule(self) -> Schedule:
        """The schedule that this certificate is about."""
        return schedule_from_normal_form(self._data["schedule"])

    @property
    def rounding(self) -> Rounding | None:
        """The change to the matrices, if any is stated. Only `verify` with the source can check it."""
        form = self._data.get("rounding")
        return None if form is None else Rounding.from_json(form)

    @property
    def group_order(self) -> int:
        return int(from_exact_text(self._data["group"]["order"]))

    @property
    def mixing_order(self) -> int | None:
        """The order of the mixing subgroup."""
        return self._count("mixing_subgroup", "order")

    @property
    def assumption_holds(self) -> bool | None:
        holds: bool | None = self._data["assumption"]["holds"]
        return holds

    @property
    def symmetrizes(self) -> bool | None:
        holds: bool | None = self._data["action"]["symmetrizes"]
        return holds

    @property
    def T(self) -> int | None:
        return self._count("assumption", "T")

    @property
    def delta(self) -> Fraction | None:
        return self._number("assumption", "delta")

    @property
    def bound(self) -> dict[str, str] | None:
        """A proven `T` and `delta` where the exact ones were not computed, as text such as `(1/2)^140`."""
        return self["assumption"]["bound"] or None

    @property
    def epsilon(self) -> Fraction | None:
        return self._number("assumption", "epsilon")

    @property
    def total_variation(self) -> Fraction | None:
        """For the claim `uniform`: the distance of one pass from uniform."""
        return self._number("uniform", "total_variation") if self.claim == "uniform" else None

    @property
    def rate(self) -> Enclosure | None:
        return self._enclosure("action", "rate")

    @property
    def lift_rate(self) -> Enclosure | None:
        """The rate at which the weights on the group tend to uniform."""
        return self._enclosure("assumption", "rate")

    @property
    def mean_square_rate(self) -> Enclosure | None:
        return self._enclosure("action", "mean_square_rate")

    @property
    def exact_after(self) -> int | None:
        return self._count("action", "exact_after")

    @property
    def steps_to_tolerance(self) -> int | None:
        return self._count("action", "steps_to_tolerance")

    @property
    def classes(self) -> list[list[int | str]] | None:
        return self["action"]["classes"] or None

    def envelope(self, time: int) -> Enclosure:
        """Theorem 5.1: bounds on every weight of `p(time)`, from any starting weights.

        >>> import exactsym
        >>> pair = exactsym.Schedule("S2", [{"gossip": [[1, 2]], "alpha": "1/4"}])
        >>> exactsym.certify(pair).envelope(2)
        Enclosure(lo=Fraction(3, 8), hi=Fraction(5, 8))
        """
        contraction, window = self._number("assumption", "contraction"), self.T
        if contraction is None or window is None:
            raise InputError("the envelopes need the exact T and delta; certify with exhaustive=True")
        left = contraction ** (whole_number(time, "time") // window)
        lowest = (1 - left) / self.group_order
        return Enclosure(lowest, lowest + left)
