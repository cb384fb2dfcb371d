"""The exported file: a header, the library, the schedule and the theorem."""

import textwrap
from dataclasses import dataclass

from exactsym import __version__
from exactsym.results.certificate import Certificate
from exactsym.schedules.schedule import Schedule
from exactsym.views.coq import library
from exactsym.views.coq.coverage import Statement, is_symmetric, statements
from exactsym.views.coq.literals import comment, cycles, definition, listed, quoted, steps


@dataclass(frozen=True)
class ProofFile:
    """`proves` has the certificate's fields that the theorem covers, and `leaves_out` the others."""

    text: str
    proves: list[str]
    leaves_out: list[str]


def proof_file(certificate: Certificate) -> ProofFile:
    """For a certificate that the checker accepts."""
    parts = statements(certificate)
    stated = [
        row.path for name, row in Certificate.figures().items() if getattr(certificate, name) is not None
    ]
    stated = ["verdict", *stated, *([] if certificate else ["witness"])]
    proven = {field for part in parts for field in part.fields}
    proves, leaves_out = ([path for path in stated if (path in proven) == side] for side in (True, False))
    pieces = [
        _header(proves, leaves_out),
        *library.sources(["Written", *(part.module for part in parts)]).values(),
        *_schedule(certificate.schedule),
        *(text for part in parts for text in part.definitions),
        "Close Scope N_scope.",
        _theorem(certificate.schedule.group.points.count, parts),
    ]
    return ProofFile("\n\n".join(piece.strip() for piece in pieces) + "\n", proves, leaves_out)


def _header(proves: list[str], leaves_out: list[str]) -> str:
    return comment(
        f"A proof about one schedule, written by exactsym {__version__}. Check it with coqc and MathComp's "
        "algebra library. The last line of output must be: Closed under the global context",
        "",
        "Read the definitions, which come first, and the schedule and its theorem, which come last. Coq "
        "checks the proofs between them. The theorem trusts neither exactsym's prover nor its checker.",
        "",
        f"Of the certificate, the theorem covers: {', '.join(proves)}.",
        f"It does not cover: {', '.join(leaves_out)}. Nor does it show that a file was read as you meant it.",
    )


def _schedule(schedule: Schedule) -> list[str]:
    group, points = schedule.group, schedule.group.points
    names = ", ".join(f"{node} is {quoted(points.name(node))}" for node in range(points.count))
    generators = listed(map(cycles, group.generators))
    about = [
        f"The schedule: {quoted(schedule.title)}" if schedule.title else "The schedule.",
        f"Nodes count from 0 here: {names}." if points.labels else f"Node 0 here is your node {points.base}.",
        "A step is a list of factors in time order, and a factor is a list of elements with their weights.",
    ]
    if schedule.rounding:
        about.append("The matrices are the certificate's, which rounded those of the source.")
    return [
        comment(*about) + "\nOpen Scope N_scope.",
        definition(
            "the_group", "written_group", "Symmetric" if is_symmetric(group) else f"Generated {generators}"
        ),
        definition("prefix", "seq step", steps(schedule.prefix)),
        definition("period", "seq step", steps(schedule.steps)),
    ]


def _theorem(nodes: int, parts: list[Statement]) -> str:
    claims = " /\\\n".join(f"{comment(part.words)}\n{part.formula}" for part in parts)
    proofs = [f"by refine ({part.lemma}); vm_compute." for part in parts]
    return "\n".join(
        [
            comment("R is any Archimedean ordered field, such as the rationals or the reals."),
            "Theorem certificate (R : archiFieldType) :",
            f"  let G : {{group 'S_{nodes}}} := group_from the_group in",
            f"  let s : nat -> {{ffun 'S_{nodes} -> R}} := schedule prefix period in",
            textwrap.indent(claims, "  ") + ".",
            "Proof.",
            "cbv zeta.",
            *(f"split; first {proof}" for proof in proofs[:-1]),
            proofs[-1],
            "Qed.",
            "",
            "Print Assumptions certificate.",
        ]
    )
