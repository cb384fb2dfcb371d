"""The schedule as it was read: its settings, the reader's notes, and every rounding."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactsym.core.notes import Omission
from exactsym.exact.entries import looking_real, number_text
from exactsym.exact.rationals import approximate, counted, exact_text, readable
from exactsym.groups.perm import Perm
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Text
from exactsym.results.sealed import notes_of
from exactsym.schedules.action_spec import entry_from_json
from exactsym.schedules.rounded_steps import Move, moves
from exactsym.schedules.schedule import Schedule
from exactsym.views.report import listing
from exactsym.views.report.document import Block, Bullets, Lines, Paragraph, Table
from exactsym.views.report.evidence import Background
from exactsym.views.report.values import exact, listed
from exactsym.views.verification_lines import rounding_text

MOST_ROUNDINGS_IN_PLACE, MOST_ROUNDINGS = 16, 2000


def schedule_part(certificate: Certificate, beside: Background, saved: bool) -> list[Block]:
    schedule = beside.schedule
    blocks: list[Block] = [Lines(list(_settings(certificate, schedule))), *listing.steps_in_place(schedule)]
    alike = _alike(schedule)
    if notes := reading_notes(certificate, schedule, saved):
        source = "The certificate's notes, which nothing checks" if saved else "How it was read"
        blocks += [Paragraph(f"{source}:"), Bullets(notes)]
    if saved:
        blocks.append(Paragraph(_unchecked_rounding(certificate)))
    elif not notes and not alike:
        blocks.append(Paragraph("Every number was read exactly as written. Nothing was rounded."))
    if len(alike) > MOST_ROUNDINGS_IN_PLACE:
        blocks.append(Paragraph("The entries that were moved are listed at the end."))
    elif alike:
        blocks.append(_roundings(alike, schedule))
    return blocks


def listing_part(beside: Background) -> list[Block]:
    """What was too long to show in place."""
    alike = _alike(beside.schedule)
    moved = [_roundings(alike, beside.schedule)] if len(alike) > MOST_ROUNDINGS_IN_PLACE else []
    return [*listing.full_listing(beside.schedule), *moved]


def reading_notes(certificate: Certificate, schedule: Schedule, saved: bool) -> list[str]:
    """A saved certificate does not tell the reader's notes from the prover's."""
    if not saved:
        return list(schedule.notes)
    return [note for note in notes_of(certificate) if not isinstance(note, Omission)]


def _unchecked_rounding(certificate: Certificate) -> str:
    stated = certificate.rounding
    said = f"The certificate states a rounding: {rounding_text(stated)}. " if stated else ""
    return (
        f"{said}A certificate alone cannot show how its source was rounded: "
        "verify it against that source, with --schedule."
    )


def _alike(schedule: Schedule) -> list[list[Move]]:
    """The entries that were written alike and read alike, with the largest change first."""
    sets: dict[tuple[str, Fraction, Fraction], list[Move]] = {}
    for each in moves(schedule.prefix, schedule.steps):
        sets.setdefault((each.step, each.written, each.read), []).append(each)
    return sorted(sets.values(), key=lambda entries: -abs(entries[0].read - entries[0].written))


def _roundings(alike: list[list[Move]], schedule: Schedule) -> Table:
    name, rows = schedule.group.points.name, []
    for entries in alike[:MOST_ROUNDINGS]:
        step, _, _, written, read = entries[0]
        places = listed(
            (f"({name(each.row)}, {name(each.column)})" for each in entries), 40_000 // len(alike)
        )
        rows.append(
            (step, places, _decimal(written), exact(exact_text(read)), approximate(read - written, 3))
        )
    rest = f" The {len(alike) - len(rows):,} smallest changes are left out." if len(rows) < len(alike) else ""
    headings = ("Step", "Row and column", "Written", "Read as", "Change")
    return Table(headings, rows, f"Every entry that was moved, with the largest change first.{rest}")


def _decimal(value: Fraction) -> str:
    """As it was written: in decimals, if it has an end in them."""
    places = next((count for count in range(400) if 10**count % value.denominator == 0), 0)
    if not places:
        return exact(exact_text(value))
    sign, digits = "-" if value < 0 else "", exact_text(abs(value) * 10**places)
    if places - len(digits) > 5:
        mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
        return f"{sign}{mantissa}e{len(digits) - 1 - places}"
    digits = digits.zfill(places + 1)
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def _settings(certificate: Certificate, schedule: Schedule) -> Iterator[tuple[Text, Text]]:
    group, form = schedule.group, certificate["schedule"]
    yield "group", f"{group.name}, of order {readable(group.order)}"
    if "degree" in form["group"]:
        yield "generators", listed(map(group.spell, group.generators))
    if group.points.labels is not None:
        yield "nodes", listed(map(str, group.points.labels))
    for name, rows in form["group"].get("matrices", ()):
        yield "generator", f"{name} = {_matrix(rows)}"
    yield "action", _action(form["action"])
    for cycles, rows in form["action"].get("of", form["action"]).get("images", ()):
        yield "", f"{group.spell(Perm.from_cycles(cycles))} acts as {_matrix(rows)}"
    lead = f", after a prefix of {counted(len(schedule.prefix), 'step')}" if schedule.prefix else ""
    if schedule.function is None:
        yield "period", counted(len(schedule.steps), "step") + lead
    else:
        yield "period", f"none is known; {counted(len(schedule.prefix), 'step')} recorded"
    if schedule.order == "fair":
        yield "order", f"fair: each step at least once in any {schedule.window:,} in a row"
    if schedule.time == "continuous":
        yield "time", f"continuous, with gain {readable(schedule.gain)}"
    values = [
        f"{name} = {readable(value)}"
        if isinstance(value, Fraction)
        else f"{name} anywhere from {exact_text(value.min)} to {exact_text(value.max)}"
        for name, value in schedule.parameters.items()
        if value is not None
    ]
    if values:
        yield "parameters", listed(values, separator="; ")
    if schedule.state is not None:
        yield "initial state", listed(looking_real(number_text(entry)) for entry in schedule.state)
    if schedule.symbolic_state is not None:
        yield "initial state", listed(map(str, schedule.symbolic_state))


def _action(form: dict[str, Any]) -> str:
    if "of" in form:
        return f"{form['kind']} of the state under the action {_action(form['of'])}"
    details = {key: value for key, value in form.items() if key not in ("kind", "images") and value != 1}
    return str(form["kind"]) + (f" ({exact(details)})" if details else "")


def _matrix(rows: list[list[Any]]) -> str:
    written = (", ".join(looking_real(number_text(entry_from_json(entry))) for entry in row) for row in rows)
    return f"[{listed(f'[{row}]' for row in written)}]"
