"""A schedule's claim, spelled out, and the witness against it."""

from collections.abc import Iterator
from typing import Any

from exactsym.exact.rationals import counted
from exactsym.results.certificate import Certificate
from exactsym.results.prose import Span, Text, prose
from exactsym.schedules.schedule import Schedule, is_random
from exactsym.views.report.document import Block, Lines, Paragraph
from exactsym.views.report.values import exact, listed

_CLAIMS = {
    "symmetrizes": "The schedule takes every initial state to its average over the group.",
    "assumption": "The schedule meets Assumption 5.1: there are a window $T$ and a floor $δ > 0$ such that "
    "any $T$ steps in a row, multiplied out, give every element of the group a weight of at least $δ$. "
    "That would make every action of the group converge to its average.",
    "design": "One pass through the steps, read as a random unitary $U$, is a unitary $k$-design: each "
    "polynomial of degree $k$ in the entries of $U$, and of degree $k$ in their conjugates, has its "
    "Haar mean.",
    "uniform": "One pass through the steps, read as a shuffle, gives every element of the group exactly the "
    "same chance.",
    "window": "Any $T$ steps in a row, multiplied out, give every element of the group some weight, if they "
    "start before the horizon.",
}
_RANDOM_CLAIMS = {
    "symmetrizes": "With probability 1 the schedule takes every initial state to its average over the group.",
    "assumption": "The schedule meets the hypothesis of Theorem 5.2: there are a window $T$, a floor $δ > 0$ "
    "and a chance $ε > 0$ such that any $T$ steps in a row give every element of the group a weight of at "
    "least $δ$, with at least that chance. That would make every action of the group converge to its "
    "average, with probability 1.",
}
_FLOW_CLAIM = (
    "The flow meets Assumption 5.1 in continuous time: over a long enough stretch, every element of the "
    "group gets a weight above a fixed floor. That would make every action of the group converge to its "
    "average."
)
_WITNESS_LABELS = {
    "element": "element",
    "state": "initial state",
    "limit": "agreed weights",
    "links": "failed links",
    "order": "order of the steps",
    "values": "values of the intervals",
    "unknown": "the unknown steps",
    "operator": "factors of P",
    "mean": "mean of",
    "share": "share that is kept",
    "haar_share": "share that a design keeps",
    "never_reached": "never reached",
}
_WITNESS_MEANINGS = {
    "subgroup": "The element below lies outside the mixing subgroup.",
    "limit": "Every node tends to the initial values summed with the weights below.",
    "state": "Started from the state below, the schedule does not reach the average.",
    "order": "Repeat the steps for ever in the order below, which the schedule allows.",
}


def claim_part(certificate: Certificate, schedule: Schedule) -> list[Block]:
    claim, failures = _CLAIMS[certificate.claim], certificate["request"]["failures"]
    if schedule.time == "continuous":
        claim = _FLOW_CLAIM if certificate.claim == "assumption" else claim
    elif is_random(schedule):
        claim = _RANDOM_CLAIMS.get(certificate.claim, claim)
    text: list[Span] = prose(f"It is claimed that {claim[0].lower()}{claim[1:]}")
    if certificate.claim == "symmetrizes" and schedule.action.kind == "permutation":
        whole = len(schedule.group.orbits) == 1
        text.append(
            " Here that means that each node's value tends to the mean of "
            f"{'all the' if whole else 'its orbit of'} values."
        )
    if schedule.design:
        text += prose(" Here $k$ is <order>.", order=str(schedule.design))
    if schedule.horizon is not None:
        text += prose(
            " Here $T$ is <window>, and the horizon is <starts>: the claim ends there. It is not Assumption "
            "5.1, and says nothing of convergence.",
            window=str(schedule.horizon.window),
            starts=str(schedule.horizon.starts),
        )
    if scope := list(_scope(schedule)):
        text.append(f" This must hold {' and '.join(scope)}.")
    if failures is not None:
        text.append(
            f" It must still hold after any {counted(failures, 'link')}, or fewer, fail, each at any step."
        )
    return [Paragraph(text)]


def _scope(schedule: Schedule) -> Iterator[str]:
    if schedule.time == "continuous" and is_random(schedule):
        yield "with probability 1"
    if schedule.order == "fair":
        yield f"in every order that takes each step at least once in any {schedule.window:,} in a row"
    if schedule.function is None and any(step.unknown for step in schedule.prefix + schedule.steps):
        yield "whatever the unknown steps do"
    if schedule.varying:
        yield "for all values in the intervals, even if they change at every step"


def witness_part(certificate: Certificate, schedule: Schedule) -> list[Block]:
    if (witness := certificate.witness) is None:
        return []
    data = {
        key: value
        for key, value in witness.items()
        if key not in ("kind", "text", "cycles") and value is not False and value not in (None, [])
    }
    blocks: list[Block] = [Paragraph(witness["text"])]
    if data:
        meanings = [text for key, text in _WITNESS_MEANINGS.items() if key in data or key == witness["kind"]]
        if schedule.time == "continuous" and schedule.prefix and "state" in data:
            meanings = []  # The witness's own text says at which time the state is taken.
        lines = [
            (_WITNESS_LABELS.get(key, key.replace("_", " ")), _value(key, x, schedule))
            for key, x in data.items()
        ]
        blocks += [*map(Paragraph, meanings[:1]), Lines(lines)]
    return blocks


def _value(key: str, value: Any, schedule: Schedule) -> Text:
    points = schedule.group.points
    if key == "links":
        return listed([f"{first} \N{EN DASH} {second}" for first, second in value])
    if key in ("state", "limit") and schedule.action.kind == "permutation" and len(value) == points.count:
        nodes: dict[str, list[str]] = {}
        for point, entry in enumerate(value):
            nodes.setdefault(exact(entry), []).append(points.name(point))
        usual = max(nodes, key=lambda entry: len(nodes[entry]))
        rest = [f"{usual} at every other node"] if len(nodes[usual]) > 3 and nodes.pop(usual) else []
        places = (
            f"{entry} at {'node' if len(names) == 1 else 'nodes'} {listed(names)}"
            for entry, names in nodes.items()
        )
        return listed([*places, *rest], separator="; ")
    return exact(value)
