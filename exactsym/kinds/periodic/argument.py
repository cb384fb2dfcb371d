"""The steps of an argument about weights on the group."""

from collections.abc import Iterator

from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Span, Step, prose
from exactsym.results.words import enclosed, number, power
from exactsym.schedules.kind import Kind
from exactsym.schedules.schedule import Schedule, is_random

_PAGE = "docs/proofs/periodic.md"


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    yield to_weights(certificate)
    text = (
        "The differences between the elements of each step, carried round the period, generate the mixing "
        "subgroup $H$. After whole periods the weights lie on one coset of $H$, and in the end they fill "
        "it. So Assumption 5.1 holds exactly when $H = G$. "
    )
    uses = f"the mixing subgroup theorem, {_PAGE}"
    yield Step("Find where the weights can go", prose(text) + subgroup_found(certificate), uses)
    yield from window(certificate, schedule)
    yield from action(certificate, schedule)


def to_weights(certificate: Certificate) -> Step:
    text = (
        "Each step is a convex combination of the elements of the group $G$ (<group>). So is any run of "
        "steps: $x(t) = ∑_g p_g(t) a(g, x(0))$, with weights $p(t)$ that do not depend on the state. It is "
        "enough to follow those weights."
    )
    return Step("Lift to the group", prose(text, group=certificate["group"]["name"]), "Lemma 3.1")


def subgroup_found(certificate: Certificate) -> list[Span]:
    holds, order = certificate.assumption_holds, certificate["mixing_subgroup"]["order"]
    whole = number(certificate["group"]["order"])
    if holds:
        return prose("Here $H$ is all of $G$, of order <whole>, so it holds.", whole=whole)
    if holds is None:
        return prose("Here that is not decided.")
    if order is None:
        return prose("Here an element of $G$ is proved to lie outside $H$, so it fails.")
    return prose(
        "Here $H$ has order <order>, and $G$ has <whole>, so it fails.", order=number(order), whole=whole
    )


def window(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    """The constants of Assumption 5.1, and what the paper's theorems make of them."""
    assumption = certificate["assumption"]
    if not assumption["holds"]:
        return
    listed = assumption["T"] is not None and assumption["delta"] not in (None, "0")
    if constants := assumption if listed else assumption["bound"]:
        values = {
            name: power(str(constants[name])) for name in ("T", "delta", "epsilon") if constants.get(name)
        }
        text = (
            "Multiplied out exactly from every start, "
            if listed
            else "The group is not listed. Counting how many steps can reach any element shows that "
        )
        text += "any $T$ steps in a row give each element at least $δ$"
        text += ", in every run" if schedule.kind is not Kind.PERIODIC and not is_random(schedule) else ""
        text += ", with a chance of at least $ε$" if "epsilon" in values else ""
        text += (
            ". Here $T$ is <window>"
            + (", $ε$ is <epsilon>," if "epsilon" in values else "")
            + " and $δ$ is <delta>."
        )
        page = _PAGE if schedule.kind is Kind.PERIODIC else "docs/proofs/robustness.md"
        uses = f"Assumption 5.1; {'exact convolution' if listed else 'the window theorem'}, {page}"
        yield Step("Give a window and a floor", prose(text, window=values.pop("T"), **values), uses)
    if is_random(schedule):
        text = (
            "The draws are independent, so with probability 1 windows that reach every element come again "
            "and again. Each brings the weights closer to uniform by a fixed factor, and no step takes them "
            "further away."
        )
        yield Step("Converge almost surely", text, "Theorem 5.2")
        return
    text = "Each window brings the weights closer to uniform by the factor $1 - |G|δ$"
    if not assumption["factor"]:
        yield Step("Converge to uniform", prose(f"{text}, so they converge exponentially."), "Theorem 5.1")
        return
    values = {"contraction": number(assumption["contraction"]), "factor": enclosed(assumption["factor"])}
    if listed:
        words = prose(f"{text}, which is <contraction>. For each step that is <factor>.", **values)
    else:
        words = prose(
            f"{text}. The window that was asked for is too short to show it, and a longer one does."
        )
    yield Step("Converge to uniform", words, "Theorem 5.1")


def action(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    """From the mixing subgroup to the state."""
    kind, holds = schedule.action.kind, certificate.symmetrizes
    if certificate.assumption_holds:
        text = (
            "Uniform weights give the group's average $F_G$. So every action symmetrizes, the <kind> action "
            "too."
        )
        yield Step("Return to the state", prose(text, kind=kind), "Proposition 3.1; Corollary 5.1")
        return
    prefix = bool(schedule.prefix) and schedule.time != "continuous"
    text = "One action may need less than the whole group. Every state tends to its average exactly when "
    text += (
        "$F_H W = F_G$, where $W$ is any map that the prefix can give, and $F_H$ the average over $H$. "
        if prefix
        else "the average $F_H$ over $H$ equals the average $F_G$ over $G$. "
    )
    if classes := certificate.classes:
        count = counted(len(classes), "class").replace("classs", "classes")
        text += f"$F_H$ takes the mean within each orbit of $H$ on the nodes, and those make {count}. "
    text += {
        True: "For the <kind> action the two maps are equal, so it symmetrizes.",
        False: "For the <kind> action the two maps differ, so it does not symmetrize.",
        None: "For the <kind> action that is not decided.",
    }[holds]
    uses = f"Proposition 3.1; the symmetrization theorem, {_PAGE}"
    yield Step("Return to the state", prose(text, kind=kind), uses)
