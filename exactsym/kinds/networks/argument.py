"""The steps of an argument that rests on a network's edges alone."""

from collections.abc import Iterator

from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose

_PAGE = "docs/proofs/networks.md"
_EXCHANGES = (
    "Each exchange gives weight both to $e$ and to its edge's swap, and the swaps of a connected network "
    "generate every permutation. So Assumption 5.1 holds, in any order of the edges, and every state tends "
    "to its average; with random edges, almost surely."
)
_CONNECTED = {
    "metropolis": "The matrix is symmetric, its rows sum to 1, and it is positive on the diagonal and on "
    "each edge. On a connected network its powers therefore tend to the average.",
    "neighbours": "The matrix is positive on the diagonal and on each edge, so the nodes agree. Each value "
    "counts in proportion to 1 plus its node's degree, which gives the average exactly if all degrees are "
    "equal.",
    "laplacian": "The nodes reach the average exactly if alpha times the Laplacian's largest eigenvalue is "
    "below 2. That eigenvalue is at least 1 plus the largest degree. It is at most the largest sum of the "
    "degrees at an edge's ends, and less if those sums differ.",
}


def steps(certificate: Certificate) -> Iterator[Step]:
    if certificate.witness and certificate.witness["kind"] == "classes":
        text = (
            "The edges leave the network in several parts. A state that is 1 on one part and 0 on the others "
            "is left as it is by every step, so it never reaches its average."
        )
        yield Step("Follow the edges", text, f"connected components, {_PAGE}")
        return
    yield Step("Follow the edges", "They join every node to every other.", f"connected components, {_PAGE}")
    text = _CONNECTED.get(certificate["schedule"]["network"]["protocol"], _EXCHANGES)
    yield Step("Apply the protocol's criterion", prose(text), f"the criteria for networks, {_PAGE}")
