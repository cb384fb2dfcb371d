"""What a timeline picture shows of each qubit, worked out from the certificate alone."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import groupby, product
from typing import NamedTuple, cast

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.fields import AveragesJson, ReportJson, WindowJson
from exactsym.analyses.decoupling.frames import REST, Frames, decoupling_budget
from exactsym.analyses.decoupling.reals import from_real_text, nearby
from exactsym.analyses.decoupling.rotations import AXES, Rotation, read_pulse
from exactsym.analyses.decoupling.symmetries import qubits_in
from exactsym.analyses.decoupling.terms import qubits_of, read_term
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import IDENTITY
from exactsym.groups.qubits import QubitGroup
from exactsym.views.circuit_plot import window_fails

MAX_DRAWN_PULSES = 20_000
MIXED = "a mixture, or on several qubits"
_PLAIN_PULSES = [f"{sign}{axis}{angle}" for angle, sign, axis in product(("", "90"), ("", "-"), AXES)]


class Lane(NamedTuple):
    """Times run from 0 to `end`, which is 1 unless there are too many pulses to draw.

    For each of X, Y and Z, a strip says from what time on it has become what, and `averages` what is left.
    """

    name: str
    end: float
    pulses: list[tuple[float, str]]
    strips: list[list[tuple[float, str]]]
    averages: list[Mapping[str, str]]


def lanes_of(certificate: Decoupling, most: int) -> tuple[list[Lane], int]:
    """The lanes to draw, those that fail first, and how many there are in all."""
    sequence, average, witness = certificate["sequence"], certificate["average"], certificate.witness or {}
    named = qubits_of(read_term(witness["term"])) if "term" in witness else []
    if sequence["kind"] == "group":
        group = read_group(sequence["group"])
        assert isinstance(group, QubitGroup)
        pulses, qubits = (
            certificate["pulses"],
            _chosen([qubit in named for qubit in range(group.qubits)], most),
        )
        return [_group_lane(group, pulses, qubit, average) for qubit in qubits], group.qubits
    reports = certificate["windows"]
    drift, places = set(certificate.drift), witness.get("places")
    blame = [
        (
            k == witness.get("window") or (w["qubit"] in named and (not places or w["place"] in places)),
            window_fails(certificate, report, drift),
        )
        for k, (w, report) in enumerate(zip(sequence["windows"], reports, strict=True))
    ]
    chosen = _chosen([2 * is_named + fails for is_named, fails in blame], most)
    return [_window_lane(sequence["windows"][k], reports[k]) for k in chosen], len(reports)


def _chosen(urgency: Sequence[int], most: int) -> list[int]:
    return sorted(sorted(range(len(urgency)), key=lambda k: -urgency[k])[:most])


def _strips(changes: Iterable[tuple[float, list[str]]]) -> list[list[tuple[float, str]]]:
    timeline = [(0.0, [f"+{axis}" for axis in AXES]), *changes]
    rows = ([(time, images[row]) for time, images in timeline] for row in range(3))
    return [[next(run) for _, run in groupby(row, key=lambda change: change[1])] for row in rows]


def _window_lane(window: WindowJson, report: ReportJson) -> Lane:
    frames, frame = Frames(decoupling_budget()), REST
    plain = {frames.after(REST, read_pulse(name)): name for name in reversed(_PLAIN_PULSES)}

    @cache
    def images(frame: int) -> list[str]:
        signed = (
            {f"{'+-'[x != 1]}{AXES[k]}" for k, x in enumerate(row) if x in (1, -1)}
            for row in frames.matrices[frame]
        )
        return [min(names, default=MIXED) for names in signed]

    @cache
    def read(names: tuple[str, ...]) -> tuple[list[Rotation], str]:
        """The rotations, and their name: Y, if the circuit spells it as rz, x, rz."""
        rotations = [rotation for name in names for rotation in read_pulse(name)]
        return rotations, names[0] if len(names) == 1 else plain.get(
            frames.after(REST, rotations), " ".join(names)
        )

    duration = nearby(from_real_text(window["duration"]))
    pulses, changes = [], []
    for text, names in cast(list[tuple[str, list[str]]], window["pulses"][:MAX_DRAWN_PULSES]):
        time, (rotations, name) = float(nearby(from_real_text(text)) / duration), read(tuple(names))
        frame = frames.after(frame, rotations)
        pulses.append((time, name))
        changes.append((time, images(frame)))
    is_cut = len(window["pulses"]) > MAX_DRAWN_PULSES
    parts = [
        f"qubit {window['qubit']}",
        window["place"],
        None if report["cyclic"] else "not cyclic",
        window["unit"] and f"{window['duration'][:20]} {window['unit']}",
        f"first {MAX_DRAWN_PULSES:,} pulses" if is_cut else None,
    ]
    averages: list[Mapping[str, str]] = [report["average"][f"{axis}{window['qubit']}"] for axis in AXES]
    return Lane(
        "; ".join(filter(None, parts)), pulses[-1][0] if is_cut else 1, pulses, _strips(changes), averages
    )


def _group_lane(group: QubitGroup, listed: list[list[str]], qubit: int, average: AveragesJson) -> Lane:
    strings = ["I" * qubit + axis + "I" * (group.qubits - qubit - 1) for axis in AXES]
    element, frame = cache(group.element), IDENTITY
    pulses, changes = [], []
    for text, word in listed:
        time, frame = float(nearby(from_real_text(text))), element(word) * frame
        own = [
            gate if "," in gate else gate.rstrip("0123456789")
            for gate in word.split()
            if qubit in qubits_in(gate)
        ]
        if own:
            pulses.append((time, " ".join(own)))
        images = (group.conjugated(frame, string) for string in strings)
        changes.append(
            (time, ["+-"[sign < 0] + image[qubit] if image in strings else MIXED for sign, image in images])
        )
    return Lane(f"qubit {qubit}", 1, pulses, _strips(changes), [average[f"{axis}{qubit}"] for axis in AXES])
