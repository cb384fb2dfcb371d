"""The steps of the argument that one pass is a unitary design, or is not."""

from collections.abc import Iterator

from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import number

_NORMS = (
    "The Haar mean is an orthogonal projection. So the pass gives an operator its Haar mean exactly when it "
    "leaves the same share of its squared norm. "
)
_METHODS = {
    "potential": (
        "Compare the frame potentials",
        "The frame potential is the mean of $|tr(U^{-1} V)|^{2k}$ over two independent passes. Its excess "
        "over that of the Haar measure, which is <least>, is the squared distance between their moments. It "
        "is summed exactly, and the excess is <excess>.",
    ),
    "uniform": (
        "Use the whole group",
        "The pass is uniform on the group. A Pauli group is a 1-design, and a Clifford group is a 3-design.",
    ),
    "operators": (
        "Follow every Pauli operator",
        _NORMS + "It does for every tensor product of up to $k$ Pauli strings, and these span all operators.",
    ),
    "operator": ("Follow one Pauli operator", _NORMS + "For the witness's operator it leaves more."),
    "group": (
        "Find what every gate keeps",
        "Every element of the group keeps the witness's operator, and so does any mean of them. The Haar "
        "mean does not.",
    ),
}


def steps(certificate: Certificate) -> Iterator[Step]:
    text = (
        "Read the weights of each step as chances, so that one pass is a random unitary $U$. It is a unitary "
        "$k$-design if conjugating by $k$ copies of $U$ has the same mean as under the Haar measure. "
        "Here $k$ is <order>."
    )
    order = str(certificate["schedule"]["design"])
    yield Step("Read the pass as a random unitary", prose(text, order=order), "section 6.5")
    if (method := certificate.design_method) is not None:
        title, reason = _METHODS[method]
        reason += " So the pass is a design." if certificate.is_design else " So the pass is not a design."
        least = number(certificate["unitary"]["least_potential"])
        words = prose(reason, least=least, excess="0" if certificate.is_design else "positive")
        yield Step(title, words, f"the {method} rule, docs/proofs/unitary.md")
