"""The steps of an argument about matrices that have no lift to the group."""

from collections.abc import Iterator

from exactsym.kinds.systems import argument as systems
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.schedules.schedule import Schedule, is_random

_PAGE = "docs/proofs/rates.md"
_FAULTS = {
    "sums": (
        "Add up the rows and columns",
        "A row that does not sum to 1 moves a state in which all nodes agree. A column of the period that "
        "does not sum to 1 changes the total. The witness gives such a sum, exactly.",
        "the criterion for matrices",
    ),
    "classes": (
        "Follow who hears whom",
        "The non-zero entries say whose value can reach whom. There are sets of nodes that never come to "
        "share a source, so their values need not agree.",
        "the closed classes of a matrix",
    ),
    "unstable": (
        "Find an error that lasts",
        "Apart from the state in which all nodes agree, the period has an eigenvalue of size 1 or more. An "
        "error in that direction never dies out.",
        "the spectral radius",
    ),
    "biased": (
        "Find what the nodes agree on",
        "The nodes do come to agree, on the value $π·x(0)$. The weights $π$ come from the exact solution of "
        "$πW = π$, taken back through any prefix, and they are not all $1/n$.",
        "the left eigenvector of the period",
    ),
}


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    text = (
        "A matrix is a convex combination of permutations only if it has no negative entry and its rows and "
        "columns sum to 1. A matrix of this schedule has no such lift in the certificate, so the matrices "
        "are judged directly."
    )
    yield Step("Do without a lift", text, "Birkhoff's theorem")
    if is_random(schedule):
        yield from systems.steps(certificate, schedule)
        return
    text = (
        "Let $W$ be one period's product, on $n$ nodes. Every state reaches the average exactly when each "
        "step's rows sum to 1, the differences between the nodes die out, and the value that they agree on "
        "gives each node the weight $1/n$."
    )
    yield Step("State the criterion", prose(text), f"the criterion for matrices, {_PAGE}")
    witness = certificate["witness"] or {}
    if certificate.symmetrizes:
        text = (
            "The rows sum to 1 exactly. The differences die out: with no negative entry that follows from "
            "who hears whom, and otherwise from a proven spectral radius below 1. The agreed value gives "
            "each node exactly $1/n$."
        )
        yield Step(
            "Check each condition", prose(text), f"Perron and Frobenius; proven spectral radii, {_PAGE}"
        )
    elif witness.get("kind") in _FAULTS:
        title, text, uses = _FAULTS[witness["kind"]]
        yield Step(title, prose(text), f"{uses}, {_PAGE}")
    elif certificate.symmetrizes is False:
        yield Step("Check each condition", "One of them fails, even with all the links.", _PAGE)
    if certificate.claim == "assumption" and certificate.assumption_holds is False:
        text = "The assumption would make every state converge to its average, so it fails too."
        yield Step("Return to the assumption", text, "Theorem 5.1; Proposition 3.1")
