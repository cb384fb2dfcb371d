"""What a report says of a pulse sequence or a circuit."""

from collections.abc import Iterator
from typing import cast

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.fields import WindowJson
from exactsym.analyses.decoupling.figures import percentage, sum_text
from exactsym.exact.rationals import counted
from exactsym.results.prose import Step, prose
from exactsym.results.words import number
from exactsym.views import decoupling_lines
from exactsym.views.report.document import Block, Bullets, Lines, Paragraph, Steps, Table
from exactsym.views.report.values import conclusion, exact, listed

MOST_WINDOWS, ROOM_FOR_PULSES = 400, 100_000
_PAGE = "docs/proofs/decoupling.md"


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
    pulses = "square pulses, over their lengths" if "width" in certificate.robust else "instant pulses"
    sentences = [
        f"It is claimed that {opening} each of these drift terms {_goal(certificate)}: "
        f"{listed(certificate.drift) or 'there are none'}. The claim is to first order in the drift, for "
        f"{pulses}. It says nothing of other terms."
    ]
    if "flip" in certificate.robust:
        sentences.append(
            "A relative error that all the pulses' angles share must cancel too, to first order."
        )
    if certificate.unchanged is not None:
        sentences.append("The circuit must still compute what its original does.")
    if "lanes" in certificate["sequence"]:
        sentences.append(_extent(certificate))
    return [Paragraph(" ".join(sentences))]


def _extent(certificate: Decoupling) -> str:
    coverage, untimed = certificate.coverage, certificate["sequence"]["untimed"]
    text = (
        "All the idle time is judged, pulsed or not."
        if certificate.whole
        else "Only pulsed windows are judged."
    )
    if coverage is not None:
        text += f" Pulses cover {percentage(coverage)} of the idle time."
    return f"{text} These gates are taken to last no time: {listed(untimed)}." if untimed else text


def witness_part(certificate: Decoupling) -> list[Block]:
    if (witness := certificate.witness) is None:
        return []
    blocks: list[Block] = [Paragraph(witness["text"])]
    if (term := witness.get("term")) is not None:
        left = sum_text(certificate["average"].get(term))
        blocks.append(Lines([("term", term), ("what is left of it", left)]))
    return blocks


def sequence_part(certificate: Decoupling) -> list[Block]:
    sequence, blocks = certificate["sequence"], list[Block]()
    if sequence["kind"] == "group":
        blocks.append(Lines([x for x in decoupling_lines.lines(certificate) if x[0] in ("read", "sequence")]))
        levels = enumerate(sequence["steps"] or (), 1)
        rows = [(str(level), listed(f"{w} in {frame}" for frame, w in step)) for level, step in levels]
        if rows:
            blocks.append(Table(("Level", "How each wait is shared among frames"), rows[:MOST_WINDOWS]))
        if pulses := certificate["pulses"]:
            blocks.append(Lines([("pulses", listed(f"{word} at {time}" for time, word in pulses))]))
    elif windows := sequence["windows"]:
        shown = windows[:MOST_WINDOWS]
        more = len(windows) - len(shown)
        rest = f" The certificate holds {more:,} more windows." if more else ""
        table = [_window(window, min(4000, ROOM_FOR_PULSES // len(shown))) for window in shown]
        blocks.append(
            Table(("Qubit", "Lasts", "Pulses"), table, f"Times count from the window's start.{rest}")
        )
    if certificate.notes:
        blocks += [Paragraph("How it was read, with any rounding:"), Bullets(certificate.notes)]
    return blocks


def _window(window: WindowJson, room: int) -> tuple[str, str, str]:
    timed = cast(list[tuple[str, list[str]]], window["pulses"])
    pulses = (f"{' then '.join(turns) or 'nothing'} at {exact(time)}" for time, turns in timed)
    place = f" ({window['place']})" if window["place"] else ""
    duration = f"{exact(window['duration'])} {window['unit'] or ''}".rstrip()
    return f"{window['qubit']}{place}", duration, listed(pulses, room) or "none"


def figures_part(certificate: Decoupling) -> list[Block]:
    figures = list(decoupling_lines.figure_lines(certificate))
    blocks: list[Block] = [Lines(figures)] if figures else []
    blocks += [
        Table(head, rows, f"{caption}.") for caption, head, rows in decoupling_lines.tables(certificate)
    ]
    if gaps := decoupling_lines.gaps(certificate):
        more = [f"and {len(gaps) - 40:,} more"] if gaps[40:] else []
        blocks += [Paragraph("These could not be judged:"), Bullets(gaps[:40] + more)]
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
        "cancelled exactly": averages.count({}) - len(certificate.no_overlap or ()),
        "with no overlap to judge": len(certificate.no_overlap or ()),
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
    if "lanes" in sequence:
        text = (
            "Each operation starts as soon as its qubits are free, and a qubit that waits for others is "
            f"idle. The timeline has {counted(len(sequence['windows']), 'window')}. Pulses on single qubits "
            "factor, so a term needs only its own qubits' frames. One on several qubits is averaged over "
            "each overlap of their idle stretches that meets a window."
        )
        yield Step("Lay out the timeline", text, f"the product rule for Pauli strings, {_PAGE}")
    elif sequence["kind"] == "circuit":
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
    yield from _imperfections(certificate)
    if certificate.unchanged is not None:
        text = (
            "Between the same measurements and gates on several qubits, each qubit's gates must multiply "
            f"to the original's, up to a phase and within {number(sequence['original']['within'])} radians. "
            f"Here {'they all do, which closes every cycle' if certificate.unchanged else 'some do not'}."
        )
        yield Step("Compare with the original", text, f"products of rotations with proven errors, {_PAGE}")
    elif certificate.cyclic is not None:
        found = "is a phase throughout" if certificate.cyclic else "is not a phase on some qubit"
        text = (
            f"A product of pulses is a phase exactly when it leaves X, Y and Z as they were. Here it {found}."
        )
        yield Step("Close the cycle", text, f"the rotation of X, Y and Z by a pulse, {_PAGE}")


def _imperfections(certificate: Decoupling) -> Iterator[Step]:
    if "width" in certificate.robust:
        text = (
            "During a square pulse the frame turns at a constant rate, so each coefficient is a sum of "
            "waves. Their means bring terms in $1/π$, which can cancel only among themselves."
        )
        yield Step("Follow the frames through the pulses", prose(text), f"the transcendence of π, {_PAGE}")
    if "flip" in certificate.robust:
        text = (
            "A pulse that turns too far adds a small turn about its own axis. Seen in the toggling frame, "
            "these small turns add up, to first order, and their sum must vanish in every window."
        )
        yield Step("Add up the errors in the angles", text, f"the flip error, {_PAGE}")
