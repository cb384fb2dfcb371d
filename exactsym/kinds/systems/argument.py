"""The steps of an argument about a deployed schedule."""

from collections.abc import Iterator

from exactsym.exact.rationals import from_exact_text
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Step, prose
from exactsym.results.words import enclosed, number
from exactsym.schedules.schedule import Schedule, is_random

_PAGE = "docs/proofs/systems.md"
_FAULTS = {
    "divisor": (
        "Find a divisor of 0",
        "A row of zeros leaves its node with the value 0 and the weight 0, so their ratio does not exist.",
    ),
    "classes": (
        "Follow who hears whom",
        "The non-zero entries say whose value can reach whom. The witness names nodes that again and again "
        "hold nothing of a value which the target counts.",
    ),
    "sums": (
        "Add up the rows and columns",
        "A schedule that reaches the target leaves equal values as they are, and keeps the target's weighted "
        "sum over a period. This one fails one of these, exactly.",
    ),
    "biased": (
        "Find what the nodes agree on",
        "The nodes do come to agree, but the weights of the agreed value are not those of the target, or "
        "differ from run to run.",
    ),
}


def steps(certificate: Certificate, schedule: Schedule) -> Iterator[Step]:
    system, proof = schedule.system, certificate["proof"]
    yield Step("State the claim", prose(_claim(schedule)), f"systems, {_PAGE}")
    kind = (certificate["witness"] or {}).get("kind")
    if "modes" in proof:
        text = (
            "Exact elimination keeps only the modes of the error that the start reaches and that the first "
            "register shows at some phase of the period. The error dies out exactly when their spectral "
            "radius is below 1, and it is proven to be <side>."
        )
        side = "1 or more" if kind == "unstable" else "below 1"
        yield Step("Keep the modes that count", prose(text, side=side), f"minimal realisations, {_PAGE}")
    elif kind == "unstable":
        text = (
            "Over every matrix that may be drawn, the mean of $log |det W|$ is 0 or more. So the volume "
            "that the differences span does not tend to 0, and neither do they."
        )
        yield Step("Follow a volume", prose(text), f"the law of large numbers, {_PAGE}")
    elif certificate.symmetrizes or kind == "biased":
        yield Step("Show that the nodes agree", prose(_agreement(certificate, schedule)), _PAGE)
    if kind in _FAULTS:
        yield Step(*_FAULTS[kind], _PAGE)
    elif certificate.symmetrizes and "modes" not in proof:
        text = "In exact arithmetic, every run keeps the weights of the target, so they are the agreed ones."
        yield Step("Find what they agree on", text, f"left eigenvectors, {_PAGE}")
    if system.push_sum and certificate["action"].get("least_divisor"):
        text = (
            "The divisors are followed with bounds from both sides, until they are above a multiple of their "
            "limit, which they then stay above. The least that any reaches is <least>."
        )
        least = enclosed(certificate["action"]["least_divisor"])
        yield Step("Bound the divisors", prose(text, least=least), f"monotone maps, {_PAGE}")
    yield from _speed(certificate)


def _claim(schedule: Schedule) -> str:
    system = schedule.system
    goal = "$π·x(0)$, where $π$ is the target" if system.target else "the average of $x(0)$"
    if system.push_sum:
        subject = "The ratio of $M(t) x(0)$ to $M(t) 1$, node by node, must always exist, and"
    elif system.is_stacked:
        subject = (
            "The state starts as stacked multiples of $x(0)$. The first register of its image under $M(t)$"
        )
    else:
        subject = "Each entry of $M(t) x(0)$"
    surely = ", almost surely" if system.drops_links or is_random(schedule) else ""
    return f"Let $M(t)$ be the product of the first $t$ steps. {subject} must tend to {goal}{surely}."


def _agreement(certificate: Certificate, schedule: Schedule) -> str:
    proof = certificate["proof"]
    if "mean_square" in proof and from_exact_text(proof["mean_square"]["radius"][1]) < 1:
        return "The mean of the squared differences shrinks in every period, so they die out almost surely."
    if "steps" in proof and "agreed" not in proof:
        return (
            "The certificate holds a positive quadratic form in the differences, whose mean is proven to "
            "shrink in every period. So they die out almost surely."
        )
    if "norms" in proof:
        return (
            "Over every matrix that may be drawn, the mean logarithm of the norm on the differences is below "
            "0. By the law of large numbers they die out almost surely."
        )
    if "exact" in proof:
        return "Multiplied out, the steps give every node the same weights, and later steps keep that so."
    if schedule.system.drops_links or is_random(schedule):
        return (
            "No entry is negative, every node always keeps a share, and some node's value can reach all. So "
            "again and again a run draws all nodes together, and no step drives them apart."
        )
    return (
        "No entry is negative, and from some power of the period on, one node's value reaches all. By Perron "
        "and Frobenius the nodes then agree."
    )


def _speed(certificate: Certificate) -> Iterator[Step]:
    action, request = certificate["action"], certificate["request"]
    if action["rate"]:
        text = "The slowest mode that counts gives the rate. Its proven value, for each step, is <rate>."
        yield Step("Find the rate", prose(text, rate=enclosed(action["rate"])), f"spectral radii, {_PAGE}")
    if action["mean_square_rate"]:
        text = (
            "The second moment $E[W^T (I - J/n) W]$ of a period comes from the means and variances alone. "
            "For each step, its top eigenvalue is <rate>."
        )
        rate = enclosed(action["mean_square_rate"])
        yield Step("Bound the mean square", prose(text, rate=rate), f"second moments, {_PAGE}")
    if action["exact_after"] is not None:
        text = "From step <count> on, the result is exactly the target."
        yield Step("Reach it exactly", prose(text, count=number(action["exact_after"])), "exact products")
    elif action["steps_to_tolerance"] is not None:
        text = (
            "A quadratic form bounds the error, and each period shrinks it by a proven factor. From step "
            "<count> on, the error is at most <tolerance> times the initial one<chance>."
        )
        chance = f", with a chance of at least {number(request['confidence'])}"
        words = prose(
            text,
            count=number(action["steps_to_tolerance"]),
            tolerance=number(request["tolerance"]),
            chance=chance if action["mean_square_rate"] else "",
        )
        yield Step("Count the rounds", words, f"Lyapunov functions, {_PAGE}")
