"""A decoupling certificate as a headline, labelled lines and tables, for any medium."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.circuits.events import VIRTUAL_GATES
from exactsym.analyses.decoupling.fields import OverlapJson, ReportJson, SequenceJson
from exactsym.analyses.decoupling.figures import percentage, short_number, sum_text
from exactsym.core.notes import Topic, topic_of
from exactsym.exact.rationals import approximate, counted, from_exact_text
from exactsym.results.words import shortened

Line = tuple[str, str]
MAX_ROWS = 1000
# With the headline and a line that says what was saved, a first screen has ten.
MAX_FIRST_LINES, _WIDTH = 8, 90
_ANSWERS = {True: "yes", False: "no"}
_FAULTS = {
    "cycle": "the pulses do not multiply to the identity",
    "changed": "the padded circuit does not compute what its original does",
    "measured": "a qubit is pulsed after its last measurement",
    "flip": "every drift term {goal}, but errors in the pulses' angles do not cancel",
    "residue": "the sequence is cyclic, but not every drift term {goal} to first order",
}


class Table(NamedTuple):
    caption: str
    headings: tuple[str, ...]
    rows: list[list[str]]


def headline(certificate: Decoupling) -> str:
    """What the verdict means."""
    tolerance, sequence, witness = certificate["tolerance"], _sequence(certificate), certificate.witness
    goal = "cancels" if tolerance == "0" else f"stays within {approximate(from_exact_text(tolerance))}"
    if sequence["kind"] == "group" and certificate.cyclic is None:
        return f"over the whole group, {'every' if certificate else 'not every'} drift term {goal}"
    if witness and witness["kind"] == "residue" and certificate.cyclic is None:
        text = f"not every drift term {goal} to first order"
    elif witness:
        text = _FAULTS[witness["kind"]].format(goal=goal)
    elif certificate:
        text = f"the sequence is cyclic, and every drift term {goal} to first order"
        text += {
            (): "",
            ("flip",): ", as do errors in the angles" if tolerance == "0" else ", as does the flip error",
            ("width",): ", with square pulses",
            ("flip", "width"): ", with square pulses, and so do errors in their angles",
        }[tuple(certificate.robust)]
    elif any(doubts(certificate)):
        text = "some idle time cannot be judged"
    else:
        text = (
            "some drift term cannot be judged"
            if certificate["windows"]
            else "the circuit has no window to judge"
        )
    if (coverage := certificate.coverage) is not None and coverage != 1:
        text += f"; pulses cover {percentage(coverage)} of the idle time"
    elif coverage is None and certificate and "lanes" in sequence:
        text += "; how much of the idle time the pulses cover is not known"
    untimed = sequence.get("untimed", [])
    if untimed and (
        certificate or (not witness and coverage not in (None, 1) and _untimed_gates(certificate))
    ):
        text += f"; gates were taken to last no time ({shortened(untimed, 4)})"
    return text


def show(certificate: Decoupling, name: str, verbose: bool, saved: Sequence[str] = ()) -> None:
    from exactsym.views import terminal

    terminal.show_heading(certificate.verdict, f"{name}: {headline(certificate)}")
    shown = lines(certificate, verbose)
    terminal.show_lines([*shown, ("saved", " and ".join(saved))] if saved else shown)
    for caption, headings, rows in tables(certificate) if verbose else ():
        print(f"\n{caption}:")
        terminal.show_table(headings, rows)


def _sequence(certificate: Decoupling) -> SequenceJson:
    sequence: SequenceJson = certificate["sequence"]
    return sequence


def _untimed_gates(certificate: Decoupling) -> list[str]:
    """Those that were taken to last no time, though on a device they do."""
    return [name for name in _sequence(certificate).get("untimed", ()) if name not in VIRTUAL_GATES]


def _stated_overlaps(certificate: Decoupling) -> list[OverlapJson]:
    return list(certificate["overlaps"]) if "lanes" in _sequence(certificate) else []


def doubts(certificate: Decoupling) -> Iterator[str]:
    """Each stretch of a circuit that could not be judged, with the reason."""
    for lane in _sequence(certificate).get("lanes", ()):
        for stretch in lane["stretches"]:
            if stretch["doubt"]:
                yield f"qubit {lane['qubit']} ({stretch['place']}): {stretch['doubt']}"


def gaps(certificate: Decoupling) -> list[str]:
    """Why the verdict does not cover everything: each reason once, with the drift terms that it holds up."""
    terms: dict[str, list[str]] = {reason: [] for reason in doubts(certificate)}
    for term in certificate.drift:
        if term in certificate["unjudged"]:
            terms.setdefault(certificate["unjudged"][term], []).append(term)
    return [f"{shortened(names, 4)}: {reason}" if names else reason for reason, names in terms.items()]


def lines(certificate: Decoupling, verbose: bool = True) -> list[Line]:
    """The first screen: what was read, why, the figures that bear on the claim, and any warning.

    If `verbose`, nothing is held back.
    """
    witness, sequence, notes = certificate.witness, _sequence(certificate), certificate["notes"]
    sources = [note for note in notes if topic_of(note) is Topic.SOURCE]
    found = [("read", " ".join([_shape(certificate), *sources]))]
    found += [("why", witness["text"])] if witness else []
    if unknown := gaps(certificate):
        first = unknown[: MAX_ROWS if verbose else 1]
        rest = f" (and {counted(len(unknown) - len(first), 'more reason')})" if unknown[len(first) :] else ""
        found += [("not judged", text) for text in (*first[:-1], first[-1] + rest)]
    figures = [("drift", shortened(certificate.drift, 12 if verbose else 8))] if certificate.drift else []
    figures += [*figure_lines(certificate, verbose), *_left(certificate)]
    figures += _group_lines(certificate) if sequence["kind"] == "group" else []
    warnings = [("warning", note) for note in notes if topic_of(note) is Topic.WARNING]
    if (untimed := _untimed_gates(certificate)) and witness and witness["kind"] == "residue":
        text = f"Gates were taken to last no time ({shortened(untimed, 4)}); --duration gives their lengths."
        warnings.append(("warning", text))
    if verbose:
        return [*found, *figures, *warnings, *(("note", n) for n in notes if topic_of(n) is Topic.DETAIL)]
    # Warnings come before figures, but for the drift, without which the verdict means nothing.
    shown = _fitting(warnings, MAX_FIRST_LINES - _height([*found, *figures[:1]]))
    if len(shown) < len(warnings):
        shown = _fitting(warnings, MAX_FIRST_LINES - _height([*found, *figures[:1]]) - 1)
        shown.append(("warning", f"--verbose shows {counted(len(warnings) - len(shown), 'more warning')}."))
    room = MAX_FIRST_LINES - _height([*found, *figures[:1], *shown])
    return [*found, *figures[:1], *_fitting(figures[1:], room), *shown]


def _height(lines: list[Line]) -> int:
    return sum(len(textwrap.wrap(text, _WIDTH, break_on_hyphens=False)) for _, text in lines)


def _fitting(lines: list[Line], room: int) -> list[Line]:
    kept: list[Line] = []
    for line in lines:
        if _height([*kept, line]) <= room:
            kept.append(line)
    return kept


def _shape(certificate: Decoupling) -> str:
    sequence = _sequence(certificate)
    title = f"{sequence['title']}: " if sequence["title"] else ""
    if sequence["kind"] == "group":
        generators = sequence["generators"]
        subgroup = "" if generators is None else f", its subgroup generated by {shortened(generators) or 'e'}"
        return f"{title}the group {sequence['group']}{subgroup}."
    if not (windows := sequence["windows"]):
        return "a circuit with no window."
    pulses = counted(sum(len(window["pulses"]) for window in windows), "pulse")
    qubits = counted(len({window["qubit"] for window in windows}), "qubit")
    if sequence["kind"] == "table":
        return f"{title}{pulses} on {qubits}."
    count = len(_stated_overlaps(certificate))
    overlaps = f", and {counted(count, 'overlap')}" if count else ""
    return f"a circuit with {pulses} in {counted(len(windows), 'window')} on {qubits}{overlaps}."


def _left(certificate: Decoupling) -> list[Line]:
    averages = certificate["average"]
    left = [f"{term} leaves {sum_text(averages[term])}" for term in certificate.drift if averages[term]]
    return [("left", shortened(left, 3))] if left else []


def figure_lines(certificate: Decoupling, verbose: bool = True) -> Iterator[Line]:
    for name, figure in Decoupling.figures().items():
        value = getattr(certificate, name)
        # The headline already gives any coverage but the whole.
        is_repeat = figure is Decoupling.coverage and value != 1 and not verbose
        if value is not None and figure.line and figure.shown(certificate) and not is_repeat:
            line = (
                figure.line.format(figure.codec.brief(value))
                if isinstance(figure.line, str)
                else figure.line.get(value)
            )
            yield from [(figure.label, line)] if line else []


def _group_lines(certificate: Decoupling) -> Iterator[Line]:
    sequence, pulses = _sequence(certificate), certificate["pulses"]
    if sequence["steps"] is not None:
        yield "sequence", f"concatenated to level {len(sequence['steps']):,}"
    elif sequence["euler"]:
        yield "sequence", "an Eulerian cycle of the generators"
    if pulses:
        shown = shortened([f"{word} at {short_number(time)}" for time, word in pulses], 16)
        yield "pulses", f"{len(pulses):,}, over a time of 1: {shown}"


def tables(certificate: Decoupling) -> list[Table]:
    """Each with at most `MAX_ROWS` rows; those that fail are kept first."""
    made = [_windows(certificate), _overlaps(certificate), _levels(certificate), _terms(certificate)]
    return [table for table in made if table.rows]


def _times(span: ReportJson | OverlapJson) -> list[str]:
    """When it starts, and how long it lasts."""
    unit = f" {span['unit']}" if span["unit"] else ""
    return [
        span["start"] if " " in span["start"] else span["start"] + unit,
        short_number(span["duration"]) + unit,
    ]


def _windows(certificate: Decoupling) -> Table:
    sequence, rows, failing, drift = _sequence(certificate), [], [], set(certificate.drift)
    is_circuit, has_flips = sequence["kind"] == "circuit", "flip" in certificate.robust
    for report, window in zip(certificate["windows"], sequence.get("windows", ()), strict=True):
        qubit, (starts, lasts) = window["qubit"], _times(report)
        rows.append(
            [
                str(qubit),
                *([window["place"] or "", starts] if is_circuit else []),
                lasts,
                f"{len(window['pulses']):,}",
                _ANSWERS[report["cyclic"]],
                *(sum_text(report["average"][f"{letter}{qubit}"]) for letter in "XYZ"),
                *([sum_text(report["flip_error"])] if has_flips else []),
            ]
        )
        failing.append(
            not report["cyclic"] or any(x for term, x in report["average"].items() if term in drift)
        )
    headings = ("qubit", *(("where", "starts") if is_circuit else ()), "lasts", "pulses", "cyclic", *"XYZ")
    caption = (
        "What each window leaves of X, Y and Z" if is_circuit else "What is left of each qubit's X, Y and Z"
    )
    return _capped(Table(caption, (*headings, "flip error") if has_flips else headings, rows), failing)


def _overlaps(certificate: Decoupling) -> Table:
    rows = [
        [term, "; ".join(place or "at rest" for place in overlap["places"]), *_times(overlap), sum_text(left)]
        for overlap in _stated_overlaps(certificate)
        for term, left in overlap["average"].items()
    ]
    table = Table("What each overlap leaves", ("term", "where", "starts", "lasts", "average"), rows)
    return _capped(table, [row[-1] != "0" for row in rows])


def _levels(certificate: Decoupling) -> Table:
    terms = certificate.drift[:4]
    levels = enumerate(certificate["levels"] or ())
    rows = [[str(level), *(sum_text(average[term]) for term in terms)] for level, average in levels]
    caption = "The average at each level" + (", for the first four terms" if certificate.drift[4:] else "")
    return Table(caption, ("level", *terms), rows)


def _terms(certificate: Decoupling) -> Table:
    averages, whole, drift = certificate["average"], certificate["group_average"], set(certificate.drift)
    if whole is None:
        unmet = set(certificate.no_overlap or ())
        rows = [
            [term, "no overlap" if term in unmet else sum_text(averages[term])] for term in certificate.drift
        ]
        table = Table("What is left of each drift term", ("term", "average"), rows)
    else:
        columns = (
            {"average": averages, "over the whole group": whole} if certificate.cyclic else {"average": whole}
        )
        rows = [
            [term, _ANSWERS[term in drift], *(sum_text(column[term]) for column in columns.values())]
            for term in averages
        ]
        table = Table("What is left of each term", ("term", "in the drift", *columns), rows)
    return _capped(table, [row[0] in drift and averages[row[0]] != {} for row in rows])


def _capped(table: Table, failing: list[bool]) -> Table:
    if len(table.rows) <= MAX_ROWS:
        return table
    kept = sorted(sorted(range(len(failing)), key=lambda k: not failing[k])[:MAX_ROWS])
    caption = f"{table.caption} ({MAX_ROWS:,} of {len(failing):,} rows; the certificate has them all)"
    return Table(caption, table.headings, [table.rows[k] for k in kept])
