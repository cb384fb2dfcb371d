"""The steps of an argument that one pass is uniform, and that links may fail."""

from collections.abc import Iterator

from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import number

_METHODS = {
    "counting": (
        "Count the outcomes",
        "The numbers of results of the draws multiply to less than $|G|$. So some element is no product of "
        "them, and has the chance 0.",
    ),
    "divisibility": (
        "Look at the denominators",
        "Every chance is a multiple of $1/D$, where $D$ is the product of the draws' denominators. $|G|$ "
        "does not divide $D$, so no chance equals $1/|G|$.",
    ),
    "marginal": (
        "Follow one or two cards",
        "Under the uniform law, what lands in given positions is uniform on all that can land there. "
        "Followed exactly through the draws, it is not.",
    ),
    "parity": (
        "Follow the sign",
        "Under the uniform law, odd and even elements are equally likely. The mean sign of the pass is the "
        "product of those of the draws, and none of them is 0.",
    ),
    "heavy": (
        "Follow the likeliest results",
        "The largest chances of the draws multiply to more than $1/|G|$. That one sequence of results "
        "already gives its element too much.",
    ),
    "coset": (
        "Find where the pass can go",
        "With the fixed rearrangements between them taken out, the draws generate a proper subgroup. The "
        "pass stays in one coset of it.",
    ),
    "chain": (
        "Bound every chance",
        "Take the draws in blocks. Each block places some cards that the blocks taken before leave alone, "
        "so the chances of the likeliest placings multiply to a bound on the chance of any element. That "
        "bound is $1/|G|$, and $|G|$ chances of at most $1/|G|$ that sum to 1 are all equal.",
    ),
    "coin": (
        "Split even from odd",
        "A run of draws gives only even elements, and taken in blocks it gives none a chance above $2/|G|$. "
        "So it is uniform on the even half. Another draw is odd exactly half of the time, and shares that "
        "law equally between the two halves.",
    ),
    "stars": (
        "Sort the steps",
        "The pass holds the steps of Fisher-Yates in some order. Each commutes with the smaller ones, so "
        "they can be sorted into the usual order, in which each element arises in exactly one way.",
    ),
    "abelian": (
        "Multiply the subgroups",
        "The group is abelian, and some draws are uniform on subgroups that generate it. Their product is "
        "uniform on the group, and no other draw changes that.",
    ),
    "listing": (
        "List every element",
        "The draws are multiplied out exactly, and each chance is compared with $1/|G|$.",
    ),
}


def uniform(certificate: Certificate) -> Iterator[Step]:
    found, group = certificate["uniform"], certificate["group"]
    text = (
        "Read the weights of each step as chances. One pass of <steps> is then a product of independent "
        "draws from the group $G$ (<group>), and its law is the weights multiplied out. It is uniform if "
        "each element has the chance $1/|G|$."
    )
    words = prose(text, steps=counted(found["steps"], "step"), group=group["name"])
    yield Step("Read the pass as a shuffle", words, "Lemma 3.1; section 6.5")
    if found["method"] in _METHODS:
        title, reason = _METHODS[found["method"]]
        answer = " So the pass is uniform." if found["holds"] else " So the pass is not uniform."
        yield Step(title, prose(reason + answer), f"the {found['method']} rule, docs/proofs/shuffles.md")
    if found["holds"] is False and found["total_variation"] is not None:
        text = (
            f"Over the whole group, its total variation from uniform is {number(found['total_variation'])}."
        )
        yield Step("Measure the bias", text, "exact convolution, docs/proofs/periodic.md")


def failures(certificate: Certificate) -> Iterator[Step]:
    found, allowed = certificate["failures"], certificate["request"]["failures"]
    text = (
        "A link may fail at any step. Each end then keeps its own value. That leaves another "
        f"schedule, and the claim must hold for each one that lacks at most {allowed:,} of the "
        f"{counted(found['links'], 'link')}. "
    )
    text += {
        True: (
            "Exchanges that keep some of their own value work as long as the links connect the nodes, and "
            "disjoint paths settle that for all sets at once. Any other case is decided afresh, and so are "
            "the times of failure where they can matter. No set breaks the claim."
        ),
        False: "One set that breaks it is enough. The witness gives such a set"
        + (
            "."
            if (certificate["witness"] or {}).get("links")
            else ": the empty one, as the claim fails with every link."
        ),
        None: "Not every set could be decided, and none that was breaks the claim.",
    }[found["holds"]]
    yield Step("Let links fail", text, "Proposition 2.1; Menger's theorem, docs/proofs/robustness.md")
