"""The verdict on a network from its components and degrees. docs/proofs/networks.md has why."""

from collections import Counter
from fractions import Fraction
from itertools import chain

from exactsym.exact.rationals import exact_text, readable
from exactsym.groups.partition import Partition
from exactsym.groups.points import Points
from exactsym.results.draft import Draft
from exactsym.results.figures import Figures
from exactsym.results.witness import Witness
from exactsym.schedules.network import Network
from exactsym.schedules.network_schedule import AT_ONCE, NetworkSchedule


def decide(draft: Draft, schedule: NetworkSchedule) -> bool:
    """Whether the edges settle the claim. If not, the draft is left as it was."""
    exchanges = schedule.protocol not in AT_ONCE
    if schedule.claim != "symmetrizes" and not (exchanges and schedule.claim == "assumption"):
        return False
    network, points = schedule.network, schedule.group.points
    partition = Partition(points.count)
    partition.join(network.edges)
    parts = partition.blocks()
    fault, parts_agree = _apart(points, parts), True
    if schedule.protocol == "laplacian" and schedule.alpha:
        degrees = _degrees(network)
        sums = {degrees[first] + degrees[second] for first, second in network.edges}
        parts_agree = schedule.alpha * max(sums) < 2 or (
            not fault and schedule.alpha * max(sums) == 2 and len(sums) > 1
        )
        if not (parts_agree or fault or (fault := _unstable(points, degrees, schedule.alpha))):
            return False
    elif schedule.protocol == "neighbours" and not fault:
        fault = _biased(points, _degrees(network))

    draft.answer("symmetrizes", fault is None, fault)
    if parts_agree:
        draft.classes = [list(map(points.label, part)) for part in parts]
    if exchanges:
        draft.answer("assumption", fault is None, fault)
        draft.skip([Figures.mixing_order], "the verdict does not need it")
    else:
        draft.skip([Figures.mixing_order, Figures.assumption_holds], "they need a lift of the matrix")
    return True


def _degrees(network: Network) -> list[int]:
    counts = Counter(chain.from_iterable(network.edges))
    return [counts[node] for node in range(network.points.count)]


def _apart(points: Points, parts: list[list[int]]) -> Witness | None:
    if len(parts) == 1:
        return None
    smallest = min(parts, key=len)
    text = (
        f"N{points.phrase(smallest)[1:]} never {'exchanges' if len(smallest) == 1 else 'exchange'} with the "
        f"rest, so the network has {len(parts):,} separate parts. Add a link that joins them to the rest."
    )
    marked = set(smallest)
    return Witness("classes", text, {"state": ["1" if x in marked else "0" for x in range(points.count)]})


def _unstable(points: Points, degrees: list[int], alpha: Fraction) -> Witness | None:
    most = max(degrees)
    if alpha * (most + 1) < 2:
        return None
    text = (
        f"The weights are unstable: {points.phrase([degrees.index(most)])} has degree {most:,}, so with "
        f"alpha = {readable(alpha)} some differences never shrink. Lower alpha; 1/{most + 1} works."
    )
    return Witness("unstable", text)


def _biased(points: Points, degrees: list[int]) -> Witness | None:
    total = len(degrees) + sum(degrees)
    shares = {degree: Fraction(degree + 1, total) for degree in set(degrees)}
    if len(shares) == 1:
        return None
    most = max(shares)
    text = (
        f"The nodes agree, but not on the average: the value of {points.phrase([degrees.index(most)])}, "
        f"which has the most neighbours, counts for {readable(shares[most])}, where each should count for "
        f"1/{len(degrees)}. Use --protocol metropolis, whose weights make up for the degrees."
    )
    written = {degree: exact_text(share) for degree, share in shares.items()}
    return Witness("biased", text, {"limit": [written[degree] for degree in degrees]})
