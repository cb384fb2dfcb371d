"""The claims of a pytest run, as a document."""

from collections import Counter
from collections.abc import Iterator, Mapping

from exactsym import __version__
from exactsym.exact.rationals import counted
from exactsym.results.prose import Badge, Link, Math, Mono, Strong, Text
from exactsym.results.words import shortened
from exactsym.testing.claims import GENERAL, OUTCOMES, STRENGTHS, Check, Claim, by_claim, worst
from exactsym.testing.exhibits import cut
from exactsym.views.mathematics import with_formulas
from exactsym.views.report.document import Block, Code, Document, Lines, Paragraph, Section, Table, Verdict

MOST_SHOWN = 50
MOST_MESSAGES = 5
_SCOPE_LABELS = {GENERAL: "proved for", "symbolic": "proved for", "false": "counterexample"}
_MEANINGS = {
    GENERAL: "a general theorem, whose proof a proof assistant checked in this run",
    "symbolic": "an identity or a sign in symbols, so for all weights, on the stated groups and no others",
    "exhaustive": "every case up to the stated size, and nothing beyond it",
    "instances": "the stated examples, and nothing more",
    "false": "the test confirms a counterexample; the corrected statement is beside it",
}


def proof_document(
    title: str, checks: Mapping[str, Check], uncollected: Mapping[str, str], status: int
) -> Document:
    """`uncollected` has the outcome of each file that gave no tests, and `status` is pytest's."""
    claims = by_claim(checks)
    outcomes = {claim: worst(check.outcome for check in tests.values()) for claim, tests in claims.items()}
    anchors = {claim: f"claim-{number}" for number, claim in enumerate(claims, 1)}
    rows: list[list[Text]] = [
        [
            Link(claim.name, anchors[claim]),
            _badge(claim, outcome),
            _strength(claim, outcome),
            _summary(claim, outcome),
        ]
        for claim, outcome in outcomes.items()
    ]
    blocks: list[Block] = [_banner(outcomes, bool(uncollected), status)]
    if uncollected:
        files = shortened([f"{name} ({outcome})" for name, outcome in sorted(uncollected.items())])
        blocks.append(Paragraph(f"Any claims in these are missing, as they were not collected: {files}."))
    if claims:
        blocks += [
            _legend(outcomes),
            Section("Claims", [Table(["Name", "Outcome", "Strength", "Statement"], rows)]),
        ]
        sections = [
            Section(claim.name, list(_claim_blocks(claim, outcomes[claim], tests)), anchors[claim])
            for claim, tests in claims.items()
        ]
        blocks.append(Section("Evidence", sections, new_page=True))
    footer = f"Written by exactsym {__version__}. A claim's strength is what its test's author declares."
    return Document(title, blocks, subtitle="Claims checked by pytest", footer=footer)


def _badge(claim: Claim, outcome: str) -> Badge:
    if outcome != "passed":
        return Badge(outcome, "bad" if outcome == "failed" else "open")
    return Badge("false", "bad") if claim.strength == "false" else Badge("holds", "good")


def _strength(claim: Claim, outcome: str) -> str:
    return STRENGTHS[claim.strength] if outcome == "passed" else "not established"


def _summary(claim: Claim, outcome: str) -> Text:
    if outcome == "passed" and claim.correction:
        return [
            *with_formulas(claim.statement),
            " ",
            Strong("Corrected:"),
            " ",
            *with_formulas(claim.correction),
        ]
    return with_formulas(claim.statement)


def _banner(outcomes: Mapping[Claim, str], missing: bool, status: int) -> Verdict:
    if not outcomes:
        return Verdict(Badge("no claims", "open"), "No test with a claim marker was collected.")
    words = Counter(_badge(claim, outcome).word for claim, outcome in outcomes.items())
    names = {"holds": "holding", "false": "false as printed", **{name: name for name in OUTCOMES[:-1]}}
    counts = ", ".join(f"{words[word]:,} {name}" for word, name in names.items() if words[word])
    text = f"{counted(len(outcomes), 'claim')}: {counts}."
    if words["failed"]:
        return Verdict(Badge("failed", "bad"), text)
    if worst(outcomes.values()) != "passed" or missing or status:
        ending = f" The run ended with exit status {status}." if status else ""
        return Verdict(Badge("incomplete", "open"), text + ending)
    return Verdict(Badge("all checked", "good"), text)


def _legend(outcomes: Mapping[Claim, str]) -> Table:
    counts = Counter(claim.strength for claim, outcome in outcomes.items() if outcome == "passed")
    # A run without a proof assistant does not mention one.
    shown = [key for key in STRENGTHS if counts[key] or key != GENERAL]
    rows = [[STRENGTHS[key], f"{counts[key]:,}", _MEANINGS[key]] for key in shown]
    return Table(["Strength", "Claims", "What was checked"], rows)


def _claim_blocks(claim: Claim, outcome: str, tests: Mapping[str, Check]) -> Iterator[Block]:
    yield Verdict(_badge(claim, outcome), with_formulas(claim.statement))
    facts: list[tuple[Text, Text]] = [("strength", _strength(claim, outcome))]
    if outcome == "passed" and claim.scope:
        facts.append((_SCOPE_LABELS.get(claim.strength, "checked on"), with_formulas(claim.scope)))
    if outcome == "passed" and claim.correction:
        facts.append(("corrected", with_formulas(claim.correction)))
    tally = Counter(check.outcome for check in tests.values())
    functions = shortened(list(dict.fromkeys(test.partition("[")[0] for test in tests)), 4)
    counts = ", ".join(f"{tally[name]:,} {name}" for name in OUTCOMES if tally[name])
    yield Lines([*facts, ("tests", [Mono(functions), f" ({counts})"])])
    troubles = [(test, check) for test, check in tests.items() if check.messages]
    for test, check in troubles[:MOST_MESSAGES]:
        yield Code("\n".join([f"{test}: {check.outcome}", *map(cut, filter(None, check.messages))]))
    yield from _evidence(tests)


def _evidence(tests: Mapping[str, Check]) -> Iterator[Block]:
    exhibits = list(dict.fromkeys(exhibit for check in tests.values() for exhibit in check.exhibits))
    left_out = sum(check.left_out for check in tests.values())
    values, certificates, controls = (
        [exhibit for exhibit in exhibits if exhibit.kind == kind]
        for kind in ("value", "certificate", "control")
    )
    left_out += sum(len(kept[MOST_SHOWN:]) for kept in (values, certificates, controls))
    if values:
        recorded: list[list[Text]] = [
            [with_formulas(value.label), Math(value.formula) if value.formula else value.text]
            for value in values[:MOST_SHOWN]
        ]
        yield Table(["Recorded", "Value"], recorded)
    for certificate in certificates[:MOST_SHOWN]:
        badge = Badge.of(certificate.verdict)
        yield Paragraph([Strong("Certificate"), " ", badge, f" {certificate.text}. {certificate.label}."])
        yield Lines(certificate.lines)
    if controls:
        rows: list[list[Text]] = [
            [with_formulas(control.label), control.text] for control in controls[:MOST_SHOWN]
        ]
        yield Table(["The check fails when", "It then says"], rows)
    if left_out:
        yield Paragraph(f"Not shown: {counted(left_out, 'more piece')} of evidence.")
