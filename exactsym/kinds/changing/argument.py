"""The steps of an argument about weights that change with time."""

from collections.abc import Iterator

from exactsym.kinds.periodic.argument import subgroup_found, to_weights
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import number
from exactsym.schedules.schedule import Schedule

_PAGE = "docs/proofs/time-varying.md"
_PERSISTENT = (
    "An element is persistent if its weights have an infinite sum, which means that they fade no faster than "
    "$1/t$. Let $K$ be the mixing subgroup of the persistent elements. "
)
_METHODS = {
    "persistent": _PERSISTENT + "The state ends up fixed by $K$, and here $K$ fixes only what $G$ fixes.",
    "confined": "Let $K$ be the mixing subgroup of all the elements that the period uses, and $W$ the map "
    "of the prefix. No later step changes the part of the state that $K$ fixes, so $F_K W = F_G$ is needed. "
    "It is also enough if the weights that fade faster than $1/t$ add nothing to $K$.",
    "early": "Multiplied out, the map of the first <count> steps equals $F_G$, and it stays so.",
    "tail": _PERSISTENT + "After <count> steps, the witness's mean over one orbit of $K$ is farther from the "
    "average than the sum of all the other weights, over all later time, can move it.",
    "invertible": _PERSISTENT + "Here $K$ fixes more than $G$ does, so from a late time on some state stays "
    "apart. Every factor gives one element more than half, so it is invertible, and some initial state "
    "leads to that one.",
}


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    yield to_weights(certificate)
    if schedule.function is not None:
        yield _up_to_a_horizon(certificate)
        return
    text = (
        "Each weight is a rational function of $t$. Its sign is followed between its roots, which shows that "
        "every step is a convex combination, at every time. So each weight has a limit."
    )
    yield Step("Check all time", prose(text), _PAGE)
    text = (
        "The limits form a periodic schedule, with a mixing subgroup $H$. Late windows are as near to that "
        "schedule's as one likes, so Assumption 5.1 holds exactly when $H = G$. "
    )
    yield Step("Pass to the limit", prose(text) + subgroup_found(certificate), f"the limit theorem, {_PAGE}")
    if certificate.symmetrizes is not None:
        proof = certificate["proof"]["fading"]
        ending = (
            f" So the <kind> action {'symmetrizes' if certificate.symmetrizes else 'does not symmetrize'}."
        )
        words = prose(
            _METHODS[proof["method"]] + ending, count=number(proof["steps"]), kind=schedule.action.kind
        )
        yield Step("Return to the state", words, f"the theorem on persistent elements, {_PAGE}")


def _up_to_a_horizon(certificate: Certificate) -> Step:
    if certificate.horizon is None:
        text = "The steps come from a function. However many are looked at, the later ones may be anything."
        return Step("Look at the steps", text)
    text = "The certificate lists the steps that the windows from $t = 0$ to <last> use, and no later one. "
    values = {"last": number(certificate.horizon - 1)}
    if certificate.delta is not None:
        text += "Multiplied out exactly, the least weight in any of those windows is <delta>. "
        values["delta"] = number(certificate["assumption"]["delta"])
    text += "Nothing follows about Assumption 5.1, or about convergence."
    return Step("Multiply out each window", prose(text, **values), f"exact convolution, {_PAGE}")
