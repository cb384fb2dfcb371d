"""What the independent checker confirmed and what it did not, and how to do it all again."""

from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Mono, Strong, Text, prose
from exactsym.views.report.document import Block, Code, Download, Lines, Paragraph
from exactsym.views.report.evidence import Evidence
from exactsym.views.report.exact_figures import stated
from exactsym.views.summary import LABELS

_ABOUT = (
    "The verdict comes with a certificate: a JSON file that holds the whole input and hints for a proof. A "
    "separate program, which shares no code with the prover and uses no floating point, works out each "
    "stated field again from that input. It was run when this report was written."
)
_PULSE_FIELDS = {
    "cyclic": "whether the pulses are cyclic",
    "average": "the average of each term",
    "windows": "each window",
    "overlaps": "each overlap",
    "coverage": "the coverage",
    "flip_error": "the flip error",
    "unchanged": "the comparison with the original",
    "levels": "each level",
    "group_average": "the averages over the group",
    "pulses": "the list of pulses",
}
_MORE_EFFORT = "A higher `--effort` allows the checker more work."


def standing(evidence: Evidence) -> str:
    """A word or two, for a table."""
    if evidence.check is None:
        return "not run"
    if not evidence.confirmed:
        return "gave up" if evidence.unchecked else "rejected"
    return "in part" if evidence.unchecked else "confirmed"


def checker_sentence(evidence: Evidence) -> Text:
    if not evidence.confirmed:
        return Strong(
            "did not confirm any verdict" if evidence.certificate is None else "did not confirm the verdict"
        )
    settled = "that no verdict is claimed," if evidence.outcome == "unknown" else "the verdict"
    if evidence.unchecked:
        return [
            f"confirmed {settled.rstrip(',')}, ",
            Strong(f"but not {counted(len(evidence.unchecked), 'figure')}"),
        ]
    return f"confirmed {settled} and every figure in the certificate"


def checker_part(evidence: Evidence) -> list[Block]:
    certificate, check = evidence.certificate, evidence.check
    assert check is not None
    if certificate is None:
        mend = _MORE_EFFORT if check.unchecked else "Decide the original input again, to get a sound one."
        text = (
            "A certificate counts only once the checker has confirmed it, so nothing that this one says is "
            "shown. "
        )
        return [Lines([("reason", check.reason or "")]), Paragraph(prose(text + mend))]
    lines: list[tuple[Text, Text]] = [("confirmed", "; ".join(_confirmed(evidence)) or "nothing")]
    if not check.valid:
        text = (
            "The verdict and all the figures: checking them is past the limit on work, so they rest on the "
            "prover. "
        )
        lines.append((Strong("not confirmed"), prose(text + _MORE_EFFORT)))
    elif check.unchecked:
        names = "; ".join(LABELS.get(path, path) for path in check.unchecked)
        fate = "are left out of this report" if evidence.saved else "rest on the prover alone"
        text = f"<names>. These are past the limit on work, and {fate}. {_MORE_EFFORT}"
        lines.append((Strong("not confirmed"), prose(text, names=names)))
    else:
        lines.append(("not confirmed", "nothing that the certificate states"))
    if check.rests_on:
        lines.append(("the verdict rests on", "; ".join(map(str, check.rests_on))))
    return [Paragraph(_ABOUT), Lines([*lines, ("outside its reach", _outside(evidence))])]


def _confirmed(evidence: Evidence) -> list[str]:
    certificate = evidence.certificate
    if certificate is None or not evidence.confirmed:
        return []
    if isinstance(certificate, Certificate):
        labels = {figure.path: figure.label for figure in stated(certificate)}
    else:
        labels = {
            key: label
            for key, label in _PULSE_FIELDS.items()
            if key in certificate and certificate[key] not in (None, [])
        }
    fields = [label for path, label in labels.items() if path not in evidence.unchecked]
    witness = certificate.witness is not None and not any(p.startswith("witness") for p in evidence.unchecked)
    return [f"the verdict ({certificate.verdict})", *(["the witness's data"] if witness else []), *fields]


def _outside(evidence: Evidence) -> Text:
    origin = (
        "Whether the input inside the certificate is the one that you mean: `verify` compares it with a file "
        "given as `--schedule`."
        if evidence.saved
        else "How the input was read: compare it with what is shown above."
    )
    prose_only = " Titles, notes and the wording of a witness, which are prose."
    beside = (
        " The pictures, the mixing time, any sweep, and the conserved quantities, projector and "
        "independence, which the prover computed for this report."
        if evidence.background
        else " The picture."
    )
    return prose(origin + prose_only + beside)


def repeat_part(evidence: Evidence, room: int) -> list[Block]:
    certificate, recipe = evidence.certificate, evidence.recipe
    assert recipe is not None
    if recipe.in_python:
        opening = prose("The input or an option was not a file or a flag. In Python, with the same `source`:")
    elif evidence.saved:
        opening = prose("With exactsym installed, these check the certificate and write its report:")
    else:
        opening = prose(
            "With exactsym installed, these decide the claim, check the result and write its report:"
        )
    blocks: list[Block] = [Paragraph(opening), Code("\n".join(recipe.lines))]
    if certificate is None:
        return blocks
    digest = Mono(certificate["proof"]["digest"])
    blocks.append(
        Paragraph(
            prose("The same input gives the same certificate, whose `proof.digest` is <sum>.", sum=digest)
        )
    )
    # A saved one that has lost its unchecked figures no longer matches its digest.
    if len(text := certificate.to_json()) <= room and not (evidence.saved and evidence.unchecked):
        blocks.append(
            Download("certificate.json", text + "\n", prose("is inside this page, for `exactsym verify`."))
        )
    return blocks
