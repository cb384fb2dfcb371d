"""The terms that a report uses, for a reader who has not seen the paper."""

from exactsym.results.prose import prose
from exactsym.views.report.document import Lines, Paragraph, Section

_SOURCE = (
    "Numbered statements are from L. Mazzarella, F. Ticozzi and A. Sarlette, \u201cExtending robustness & "
    "randomization from Consensus to Symmetrization Algorithms\u201d. The other theorems are proved in "
    "exactsym's manual, on the page that each step names."
)
_VERDICTS = {
    "certified": "The claim is proved.",
    "refuted": "The claim is proved false, and a witness shows why.",
    "unknown": "Neither was proved. It says nothing for the claim or against it.",
}
_SCHEDULES = {
    "group, action": (
        "A finite group $G$ acts linearly on the state $x$; $a(g, x)$ is the result for the element $g$. In "
        "a network, the elements rearrange the nodes' values. $e$ changes nothing, and (1 2) swaps two "
        "nodes."
    ),
    "step": "It has weights $s_g ≥ 0$ that sum to 1, and replaces $x$ by $∑_g s_g a(g, x)$.",
    "weights, lift": (
        "$p(t)$ holds the weights on $G$ of the first $t$ steps, multiplied out. A lift of a matrix "
        "writes it as such weights."
    ),
    "symmetrizes": "The state tends to $F_G x(0)$, the mean of $a(g, x(0))$ over the group.",
    "error": "The Euclidean distance of the state from that mean.",
    "total variation": (
        "Half the sum of the differences between the weights and $1/|G|$. The separation is the "
        "greatest shortfall of a weight, as a share of $1/|G|$."
    ),
}
_PULSES = {
    "drift": "The unwanted part of the Hamiltonian. Z0 Z1 is the Pauli operator Z on qubits 0 and 1.",
    "frame": "The product of the pulses so far. Between pulses, the drift acts as seen from it.",
    "window": "In a circuit, a stretch of delays and pulses on one qubit.",
}


def terms(schedules: bool, pulses: bool) -> list[Section]:
    if not schedules and not pulses:
        return []
    meanings = _VERDICTS | (_SCHEDULES if schedules else {}) | (_PULSES if pulses else {})
    lines = Lines([(term, prose(meaning)) for term, meaning in meanings.items()])
    return [Section("Terms and sources", [lines, Paragraph(_SOURCE)], "terms")]
