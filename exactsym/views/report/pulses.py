"""What a report says of a pulse sequence or a circuit."""

from collections.abc import Iterator
from typing import Any

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.exact.rationals import counted
from exactsym.results.prose import Step, prose
from exactsym.results.words import number
from exactsym.views import decoupling_lines
from exactsym.views.report.document import Block, Bullets, Lines, Paragraph, Steps, Table
from exactsym.views.report.values import conclusion, exact, listed

MOST_WINDOWS, ROOM_FOR_PULSES = 400, 100_000
_PAGE = "docs/decoupling.md"


def _goal(certificate: Decoupling) -> str:
    if certificate["tolerance"] == "0":
        return "averages to zero"
    return f"averages to coefficients of at most {number(certificate['tolerance'])} in size"


def _has_no_pulses(certificate: Decoupling) -> bool:
    return certificate.cyclic is None and certificate["sequence"]["kind"] == "group"


def claim_part(certificate: Decoupling) -> list[Block]:
    opening = (
        "over the whole group"
        if _has_no_pulses(certificate)
        else "the pulses multiply to the identity, up to a phase, and that over the sequence"
    )
    text = (
        f"It is claimed that {opening} each of these drift terms {_goal(certificate)}: "
        f"{listed(certificate.drift) or 'there are none'}. The claim is to first order in the drift, for "
        "ideal and instant pulses. It says nothing of other terms."
    )
    return [Paragraph(text)]


def witness_part(certificate: Decoupling) -> list[Block]:
    if (witness := certificate.witness) is None:
        return []
    blocks: list[Block] = [Paragraph(witness["text"])]
    if (term := witness.get("term")) is not None:
        left = decoupling_lines.hamiltonian(certificate["average"].get(term))
        blocks.append(Lines([("term", term), ("what is left of it", left)]))
    return blocks


def sequence_part(certificate: Decoupling) -> list[Block]:
    sequence, blocks = certificate["sequence"], list[Block]()
    if sequence["kind"] == "group":
        blocks.append(
            Lines([x for x in decoupling_lines.lines(certificate) if x[0] in ("group", "sequence")])
        )
        levels = enumerate(sequence["steps"] or (), 1)
        rows = [(str(level), listed(f"{w} in {frame}" for frame, w in step)) for level, step in levels]
        blocks += [Table(("Level", "How each wait is shared among frames"), rows[:MOST_WINDOWS])] * bool(rows)
        if pulses := certificate["pulses"]:
            blocks.append(Lines([("pulses", listed(f"{word} at {time}" for time, word in pulses))]))
    elif windows := sequence["windows"]:
        shown = windows[:MOST_WINDOWS]
        rest = f" The certificate holds {len(windows) - len(shown):,} more windows." * (
            len(shown) < len(windows)
        )
        table = [_window(window, min(4000, ROOM_FOR_PULSES // len(shown))) for window in shown]
        blocks.append(
            Table(("Qubit", "Lasts", "Pulses"), table, f"Times count from the window's start.{rest}")
        )
    if certificate.notes:
        blocks += [Paragraph("How it was read, with any rounding:"), Bullets(certificate.notes)]
    return blocks


def _window(window: dict[str, Any], room: int) -> tuple[str, str, str]:
    pulses = (f"{' then '.join(turns) or 'nothing'} at {exact(time)}" for time, turns in window["pulses"])
    place = f" ({window['place']})" if window["place"] else ""
    duration = f"{exact(window['duration'])} {window['unit'] or ''}".rstrip()
    return f"{window['qubit']}{place}", duration, listed(pulses, room) or "none"


def figures_part(certificate: Decoupling) -> list[Block]:
    blocks: list[Block] = [
        Table(headings, rows, f"{caption}.")
        for caption, headings, rows in decoupling_lines.tables(certificate)
    ]
    unjudged = [f"{term}: {reason}" for term, reason in certificate["unjudged"].items()]
    if unjudged:
        more = [f"and {len(unjudged) - 40:,} more"] * (len(unjudged) > 40)
        blocks += [Paragraph("These terms could not be judged:"), Bullets(unjudged[:40] + more)]
    return blocks


def argument(certificate: Decoupling) -> Steps:
    steps = [] if _has_no_pulses(certificate) else list(_frames(certificate))
    if certificate["group_average"] is not None:
        text = (
            "The group permutes the signed Pauli strings, so its average of a string is the mean of that "
            "string's orbit. That is zero exactly when the orbit holds the string's negative."
        )
        steps.append(Step("Average over the group", text, f"Proposition 3.1; the orbit rule, {_PAGE}"))
    averages = list(map(certificate["average"].get, certificate.drift))
    counts = {
        "cancelled exactly": averages.count({}),
        "with something left": sum(map(bool, averages)),
        "not judged": averages.count(None),
    }
    tally = ", ".join(f"{count:,} {fate}" for fate, count in counts.items() if count)
    if tally:
        text = (
            f"Each coefficient is summed in exact arithmetic. Of {counted(len(averages), 'drift term')}: "
            f"{tally}."
        )
        steps.append(Step("Add up each term", text, f"exact arithmetic with roots of unity, {_PAGE}"))
    ending = conclusion(certificate.verdict, decoupling_lines.headline(certificate))
    return Steps([*steps, Step("Conclusion", ending)])


def _frames(certificate: Decoupling) -> Iterator[Step]:
    text = (
        "Let $U_k$ be the product of the first $k$ pulses, and $τ_k$ the wait after them. To first order, a "
        "drift $H$ acts as its average $∑_k τ_k U_k^† H U_k / ∑_k τ_k$, followed by the product of all the "
        "pulses. So the qubits are left alone exactly when that product is a phase and the average vanishes."
    )
    yield Step(
        "Follow the frames", prose(text), f"section 6.6; the first term of the Magnus expansion, {_PAGE}"
    )
    sequence = certificate["sequence"]
    if sequence["kind"] == "circuit":
        text = (
            f"The circuit has {counted(len(sequence['windows']), 'window')}, each judged alone. Pulses on "
            "single qubits factor, so a term needs only its own qubits' windows. Those must start and end "
            "together."
        )
        yield Step("Cut the circuit into windows", text, f"the product rule for Pauli strings, {_PAGE}")
    elif sequence["kind"] == "group" and sequence["steps"] is not None:
        text = (
            "Each level splits every wait among frames. The shares of time in the frames therefore multiply "
            "out as the weights of a schedule do, and give each level's average from the one before."
        )
        yield Step("Concatenate", text, "section 6.6; Lemma 3.1")
    if certificate.cyclic is not None:
        found = "is a phase throughout" if certificate.cyclic else "is not a phase on some qubit"
        text = (
            f"A product of pulses is a phase exactly when it leaves X, Y and Z as they were. Here it {found}."
        )
        yield Step("Close the cycle", text, f"the rotation of X, Y and Z by a pulse, {_PAGE}")
