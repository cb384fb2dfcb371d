"""A circuit's timeline, a row for each qubit: what is protected, what is not, and what fails."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple, cast

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.circuits.layout import Doing
from exactsym.analyses.decoupling.circuits.times import MISSING
from exactsym.analyses.decoupling.fields import LaneJson, OverlapJson, ReportJson, SumJson
from exactsym.analyses.decoupling.reals import from_real_text, nearby
from exactsym.results.words import harmless

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

MAX_ROWS = 160
_ACTING = (Doing.GATE, Doing.MEASURE, Doing.BUSY)


class Look(NamedTuple):
    label: str
    colour: str
    hatch: str | None = None


# They differ in lightness or hatching too, so that they stay apart under colour blindness.
BUSY = Look("gate or measurement", "#8c8c8c")
AT_REST = Look("not yet in use", "#ececec")
PROTECTED = Look("pulsed", "#9cc3e8")
UNPROTECTED = Look("idle with no pulses", "#f2b632", "////")
FAILING = Look("window that fails", "#d9483b")
UNJUDGED = Look("not judged", "#d9c7ea", "xxx")
CROSSTALK = Look("overlap that fails", "#7a0f3d")


def rows_of(certificate: Decoupling) -> list[LaneJson]:
    """If there are too many, those of the witness and the first of the rest."""
    lanes: list[LaneJson] = certificate["sequence"].get("lanes", [])
    named = (certificate.witness or {}).get("qubits", ())
    kept = sorted(lanes, key=lambda lane: lane["qubit"] not in named)[:MAX_ROWS]
    return sorted(kept, key=lambda lane: lane["qubit"])


def window_fails(certificate: Decoupling, report: ReportJson, drift: set[str]) -> bool:
    """On its own qubit. A term on several fails in an overlap."""
    own = (
        {p: x for p, x in left.items() if " " not in p} for t, left in report["average"].items() if t in drift
    )
    return not report["cyclic"] or any(_fails(certificate, x) for x in (*own, report.get("flip_error") or {}))


def _fails(certificate: Decoupling, average: SumJson) -> bool:
    return any(abs(nearby(from_real_text(x))) > Fraction(certificate["tolerance"]) for x in average.values())


class _Scale:
    """Time in the commonest unit. Any other unit is given an arbitrary worth, and a missing length none."""

    def __init__(self, lanes: list[LaneJson]) -> None:
        lengths = [cast(dict[str, str], step[1]) for lane in lanes for step in lane["steps"]]
        amounts = defaultdict(list)
        for unit, text in (item for length in lengths for item in length.items()):
            if not unit.startswith(MISSING):
                amounts[unit].append(abs(Fraction(text)))
        self.unit = max(amounts, key=lambda unit: len(amounts[unit]), default="")
        self.is_true = len(amounts) <= 1
        # Relative to the longest step, so that no float overflows.
        self.longest = max(amounts.get(self.unit, [Fraction(1)]))
        self._worth = {unit: self.longest / max(each) for unit, each in amounts.items()}
        if not Fraction(1, 10**100) < self.longest < 10**100:
            self._worth, self.is_true = {u: x / self.longest for u, x in self._worth.items()}, False

    def of(self, length: Mapping[str, str]) -> float:
        return float(sum(Fraction(text) * self._worth.get(unit, 0) for unit, text in length.items()))

    def of_text(self, text: str, unit: str | None) -> float:
        """A number of `unit`s, or a sum such as `20 dt + 3 slots`."""
        if " " in text:
            return self.of(
                {name: amount for amount, _, name in (x.partition(" ") for x in text.split(" + "))}
            )
        if unit and unit.startswith("("):
            return float(Fraction(text)) * self.of_text(unit[1:-1], None)
        return self.of({unit or "": text})


def draw_circuit(axes: "Axes", certificate: Decoupling) -> list["Artist"]:
    """Returns the entries of its legend."""
    from matplotlib.collections import PolyCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    lanes = rows_of(certificate)
    scale, rows = _Scale(lanes), {lane["qubit"]: row for row, lane in enumerate(lanes)}
    boxes: dict[Look, list[tuple[float, float, float, float]]] = defaultdict(list)
    strokes: dict[bool, list[tuple[float, int]]] = {True: [], False: []}
    looks, end = _window_looks(certificate), 0.0
    for row, lane in enumerate(lanes):
        times = list(accumulate((scale.of(cast(dict[str, str], s[1])) for s in lane["steps"]), initial=0.0))
        end, pulsed = max(end, *times), set[int]()
        for first, last, look in _stretch_looks(lane, looks.get(lane["qubit"], iter(())), certificate.whole):
            boxes[look].append((times[first], times[last], row - 0.3, row + 0.3))
            pulsed.update(range(first, last))
        for k, step in enumerate(lane["steps"]):
            if step[0] in _ACTING and k not in pulsed and times[k + 1] > times[k]:
                boxes[BUSY].append((times[k], times[k + 1], row - 0.3, row + 0.3))
            elif step[0] in _ACTING and (k not in pulsed or _turns_the_qubit(step[2])):
                strokes[k in pulsed].append(((times[k] + times[k + 1]) / 2, row))
    for overlap in _failing_overlaps(certificate):
        start = scale.of_text(overlap["start"], overlap["unit"])
        stop = start + scale.of_text(overlap["duration"], overlap["unit"])
        # Each qubit's mark is on the side that faces its partner.
        for qubit in (qubit for qubit in overlap["qubits"] if qubit in rows):
            side = -1 if qubit == overlap["qubits"][-1] else 1
            boxes[CROSSTALK].append((start, stop, rows[qubit] + side * 0.33, rows[qubit] + side * 0.5))
    shown = [
        look for look in (BUSY, AT_REST, PROTECTED, UNPROTECTED, UNJUDGED, FAILING, CROSSTALK) if boxes[look]
    ]
    is_crowded = sum(len(lane["steps"]) for lane in lanes) > 3000
    for look in shown:
        corners = [[(a, c), (b, c), (b, d), (a, d)] for a, b, c, d in boxes[look]]
        shapes = PolyCollection(corners, facecolor=look.colour, edgecolor="white", hatch=look.hatch)
        shapes.set(linewidth=0 if is_crowded else 0.5, rasterized=is_crowded)
        axes.add_collection(shapes)
    for is_pulse, colour in ((False, BUSY.colour), (True, "black")):
        at, ys = [time for time, _ in strokes[is_pulse]], [row for _, row in strokes[is_pulse]]
        reach, width = 0.22 if is_pulse else 0.3, 0.4 if is_crowded else 1.2
        axes.vlines(
            at,
            [y - reach for y in ys],
            [y + reach for y in ys],
            color=colour,
            lw=width,
            rasterized=is_crowded,
        )
    every = 1 + len(lanes) // 70
    axes.set_yticks(range(0, len(lanes), every), [str(lane["qubit"]) for lane in lanes[::every]], size=8)
    axes.set(xlim=(-0.005 * (end or 1), 1.005 * (end or 1)), ylim=(len(lanes) - 0.4, -0.6), ylabel="qubit")
    label = (
        f"time, in {harmless(scale.unit)[:40]}"
        if scale.is_true
        else "time, not to scale: its units are unrelated"
    )
    axes.set_xlabel(label, parse_math=False)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "left", "right"]].set_visible(False)
    pulse = Line2D([], [], color="black", marker="|", markersize=9, linestyle="", label="pulse")
    patches = [Patch(facecolor=x.colour, edgecolor="white", hatch=x.hatch, label=x.label) for x in shown]
    return [*patches, pulse] if strokes[True] else [*patches]


def _turns_the_qubit(operation: object) -> bool:
    """A pulse spelt as rz, x, rz gets one stroke."""
    return not isinstance(operation, list) or any("Z" not in name for name in operation)


def _window_looks(certificate: Decoupling) -> dict[int, Iterator[Look]]:
    looks, drift = defaultdict(list), set(certificate.drift)
    for report in certificate["windows"]:
        looks[report["qubit"]].append(FAILING if window_fails(certificate, report, drift) else PROTECTED)
    return {qubit: iter(each) for qubit, each in looks.items()}


def _stretch_looks(lane: LaneJson, windows: Iterator[Look], whole: bool) -> Iterator[tuple[int, int, Look]]:
    """`windows` has a look for each stretch that is one, in order."""
    steps = lane["steps"]
    used = next((k for k, step in enumerate(steps) if step[0] in _ACTING), len(steps))
    for stretch in lane["stretches"]:
        first, last = stretch["steps"]
        doings = {step[0] for step in steps[first:last] if isinstance(step[0], str)}
        if stretch["doubt"]:
            yield first, last, UNJUDGED
        elif last <= used:
            yield first, last, AT_REST
        elif (whole or Doing.GATE in doings) and any(step[1] for step in steps[first:last]):
            look = next(windows)
            if look is PROTECTED and (Doing.UNSURE in doings or Doing.GATE not in doings):
                look = UNJUDGED if Doing.GATE in doings else UNPROTECTED
            yield first, last, look
        else:
            yield first, last, UNPROTECTED


def _failing_overlaps(certificate: Decoupling) -> Iterator[OverlapJson]:
    for overlap in certificate["overlaps"]:
        if any(_fails(certificate, left) for left in overlap["average"].values()):
            yield overlap
