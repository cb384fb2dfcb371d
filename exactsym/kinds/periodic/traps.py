"""Why the weights never cover the group, in words that a person can act on."""

from collections.abc import Iterator
from itertools import islice, product

from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import readable
from exactsym.groups.group import Group
from exactsym.groups.perm import IDENTITY, Perm, RunningProduct, distinct
from exactsym.groups.subgroup import Subgroup
from exactsym.kinds.periodic.classes import split_class
from exactsym.results.draft import Draft
from exactsym.results.witness import Witness
from exactsym.schedules.steps import Factor, elements_of, factors_of

MAX_COSETS = 200


def subgroup_witness(group: Group, element: Perm, text: str, never_reached: bool = False) -> Witness:
    """`element` is in the group and outside the mixing subgroup."""
    facts: JsonObject = {"element": group.spell(element), "cycles": element.to_json()}
    return Witness("subgroup", text, {**facts, "never_reached": never_reached})


def outsiders(group: Group, subgroup: Subgroup) -> list[Perm]:
    """Some elements that the subgroup is proven to miss, the simplest first."""
    found = [element for element in distinct(_candidates(group, subgroup)) if subgroup.excludes(element)]
    return sorted(found, key=lambda element: len(element.moves))


def short_name(group: Group, element: Perm) -> str:
    text = group.spell(element)
    return text if len(text) <= 60 else f"{text[:50].rpartition(' ')[0]} ...)"


def _candidates(group: Group, subgroup: Subgroup) -> Iterator[Perm]:
    starts = [orbit[0] for orbit in subgroup.orbits[:8]]
    swaps = (Perm.swap(0, other) for other in sorted({*starts, *range(min(group.degree, 8))} - {0}))
    yield from (swap for swap in swaps if swap in group)
    yield from group.generators
    if group.degree <= 1000:
        words = product((IDENTITY, *group.generators[:6]), repeat=4)
        yield from (a * b * c * d for a, b, c, d in islice(words, 100))


def trap_witness(draft: Draft, subgroup: Subgroup) -> Witness:
    """The witness for a periodic schedule whose mixing subgroup is not the group."""
    group = draft.schedule.group
    missed = outsiders(group, subgroup)
    unreached = _never_reached(draft, subgroup, missed) if draft.question == "assumption" else None
    element = unreached or missed[0]
    name = short_name(group, element)
    effect = (
        f"The element {name} is never reached."
        if unreached
        else f"No run of whole periods gives weight to both e and {name}."
    )
    cause, mend = _cause(group, subgroup, factors_of(draft.schedule.steps))
    return subgroup_witness(group, element, f"{cause} {effect} {mend}", unreached is not None)


def _never_reached(draft: Draft, subgroup: Subgroup, missed: list[Perm]) -> Perm | None:
    """From time 0 the weights stay on the cosets `A_t K`, where `K` holds H, `a` and the prefix."""
    schedule, running, offsets = draft.schedule, RunningProduct(), {IDENTITY}
    for step in schedule.steps:
        moving = [factor for factor in step.factors if not factor.holds_still]
        for factor in moving:
            running.prepend(factor.support[0])
        if moving:
            offsets.add(running.value())
        if len(offsets) > MAX_COSETS:
            return None
    extra = [*subgroup.conjugators, *elements_of(schedule.prefix)]
    reach = subgroup
    if distinct(extra):
        reach = schedule.group.subgroup([*subgroup.seeds, *extra])
    undone = [offset.inverse() for offset in offsets]
    element = next((g for g in missed if all(reach.excludes(undo * g) for undo in undone)), None)
    if element is not None:
        draft.proof["witness"] = reach.hint()
    return element


def _cause(group: Group, subgroup: Subgroup, factors: list[Factor]) -> tuple[str, str]:
    hold = "Give the identity e some weight in every step."
    if not subgroup.seeds:
        return (
            "Every step applies a single element, so the schedule only permutes and never averages.",
            "Share some step's weight between two elements, such as e and the one that it has.",
        )
    # Nodes and parity mean nothing to the user of a group of gates or matrices.
    on_nodes = group.default_action == "permutation"
    has_odd = on_nodes and any(generator.is_odd for generator in group.generators)
    used = subgroup
    if not all(factor.holds_still for factor in factors):
        used = group.subgroup(element for factor in factors for element in factor.support)
    island = split_class(group, used.orbits)
    if island is not None and on_nodes:
        verb = "exchanges" if len(island) == 1 else "exchange"
        return (
            f"N{group.points.phrase(island)[1:]} never {verb} with the rest.",
            "Add a step that links them.",
        )
    if any(map(used.excludes, group.generators)):
        size = "a smaller group" if used.order is None else f"only {readable(used.order)} of the elements"
        if used.all_even and has_odd:
            return (
                f"Every step is an even permutation, so the steps generate {size}.",
                "Add a step with an odd one, such as a swap, or name the smaller group.",
            )
        return f"The steps generate {size}.", "Add a step that uses that element, or name the smaller group."
    if subgroup.all_even and has_odd:
        if all(factor.support[0].is_odd for factor in factors):
            return "Every step is an odd permutation, so even and odd alternate for ever.", hold
        return "No step mixes even with odd permutations, so all the weight has one parity at a time.", hold
    size = (
        "a smaller subgroup" if subgroup.order is None else f"a subgroup of order {readable(subgroup.order)}"
    )
    return f"The steps generate the group, but the weights stay on one moving coset of {size}.", hold
