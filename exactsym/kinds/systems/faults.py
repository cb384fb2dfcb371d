"""What is wrong with a deployed schedule, as witnesses that a person can act on."""

from collections.abc import Sequence
from typing import Any

from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import exact_text, from_flint, readable
from exactsym.kinds.matrices.components import AttractingComponents, sources_of
from exactsym.kinds.matrices.faults import DESIGN
from exactsym.kinds.systems.model import Model
from exactsym.results.witness import Witness

_CLASSES_TRIED = 8


def goal(model: Model) -> str:
    return "the target" if model.system.target else "the average"


def _node(model: Model, node: int) -> str:
    return model.schedule.group.points.phrase([node])


def _design(model: Model) -> str:
    if model.system.target and not model.system.is_stacked:
        return "Give each link weights with p_i W_ij = p_j W_ji, where p is the target."
    return DESIGN


def zero_divisor(model: Model) -> Witness | None:
    """A row of zeros leaves its node with the weight 0."""
    for part, steps in (("prefix", model.prefix), ("step", model.period)):
        for number, step in enumerate(steps, 1):
            for node in (node for draw in step for node, row in draw.rows.items() if not row):
                place = f"{'prefix step' if part == 'prefix' else 'step'} {number:,}"
                text = (
                    f"In {place}, {_node(model, node)} receives nothing and keeps nothing, so it then "
                    "divides 0 by 0. Let every node keep a share of its own."
                )
                return Witness(
                    "divisor", text, {part: number, "node": model.schedule.group.points.label(node)}
                )
    return None


def unheard(model: Model, components: AttractingComponents) -> Witness | None:
    """Some nodes that again and again hold nothing of a value that the target counts."""
    points, prefix = model.schedule.group.points, model.heard(model.prefix)
    for nodes in sorted(components.classes, key=len)[:_CLASSES_TRIED]:
        sources = sources_of(nodes, prefix)
        for node in (node for node, share in enumerate(model.target) if share and node not in sources):
            names, one = points.phrase(nodes), len(nodes) == 1
            if len(components.roots) < len(components.classes):
                text = (
                    f"The values oscillate: those of {names} move round {len(components.classes):,} classes "
                    f"and never meet that of {_node(model, node)}. Let each node keep some of its own value."
                )
            else:
                who = "hears nobody" if one else "hear only one another"
                text = (
                    f"N{names[1:]} {who}{' after the prefix' if model.prefix else ''}, so the value of "
                    f"{_node(model, node)} never reaches {'it' if one else 'them'}. Add a link that sends "
                    f"to {'it' if one else 'one of them'}."
                )
            facts: JsonObject = {"nodes": list(map(points.label, nodes)), "node": points.label(node)}
            return Witness("classes", text, facts)
    return None


def leak(model: Model) -> str:
    """Where push-sum's mass is not kept, if anywhere."""
    for word, steps in (("prefix step", model.prefix), ("step", model.period)):
        for number, step in enumerate(steps, 1):
            for draw in step:
                sums = [int(node not in draw.rows) for node in range(model.size)]
                for column, entry in (each for row in draw.rows.values() for each in row.items()):
                    sums[column] += entry
                node = max(range(model.size), key=lambda column: abs(sums[column] - 1))
                if sums[node] != 1:
                    place = f" in {word} {number:,}" if model.prefix or model.period[1:] else ""
                    return (
                        f"Mass {'leaks' if sums[node] < 1 else 'grows'} at {_node(model, node)}{place}: "
                        f"its column sums to {readable(from_flint(sums[node]))}, not 1."
                    )
    return ""


def biased(model: Model, limit: Sequence[Any] | None, cause: str = "") -> Witness:
    """The nodes agree. `limit` has the weights of the agreed value, if they are known and not random."""
    who = "The ratios" if model.system.push_sum else "The nodes"
    parts = [f"{who} agree, but not on {goal(model)}."]
    if limit is not None:
        parts.append(_shares(model, limit))
    if model.system.push_sum:
        parts.append(_push_sum_mend(model))
    elif limit is not None and model.system.is_stacked and sum(limit) not in (0, 1):
        parts.append("Check --initial: momentum needs its memory to start at the values too.")
    else:
        parts += [cause, _design(model)]
    weights = None if limit is None else [exact_text(from_flint(share)) for share in limit]
    return Witness("biased", " ".join(filter(None, parts)), {"limit": weights})


def _push_sum_mend(model: Model) -> str:
    place = leak(model)
    if not place:
        return "Its columns sum to 1, which gives the plain average; leave out --target."
    if model.system.target:
        return place
    if all(sum(row.values()) == 1 for step in model.period for row in step[0].rows.values()):
        return f"{place} The rows do sum to 1, so try --transpose: column j says how node j splits its mass."
    return f"{place} Let each node's shares, with the one that it keeps, sum to 1."


def _shares(model: Model, limit: Sequence[Any]) -> str:
    shares, wanted = list(map(from_flint, limit)), list(map(from_flint, model.target))
    if not any(shares):
        return "Every value dies away to 0."
    if all(share == sum(shares) * each for share, each in zip(shares, wanted, strict=True)):
        return f"They reach {readable(sum(shares))} times it."
    node = max(range(model.nodes), key=lambda k: abs(shares[k] - wanted[k]))
    text = (
        f"The value of {_node(model, node)} counts for {readable(shares[node])}, where it should count for "
        f"{readable(wanted[node])}."
    )
    if model.nodes <= 8 and all(x.denominator < 10**6 and abs(x) < 10**6 for x in shares):
        text += f" The weights are {', '.join(map(exact_text, shares))}."
    return text


def not_kept(model: Model, cause: str = "") -> Witness:
    """For when it is not known whether the nodes agree."""
    if model.system.push_sum:
        return Witness("sums", f"The ratios cannot reach {goal(model)}. {_push_sum_mend(model)}")
    text = f"A period does not keep {goal(model)}, so the nodes cannot end there."
    return Witness("sums", " ".join(filter(None, (text, cause, _design(model)))))


def unstable(model: Model) -> Witness:
    if model.is_random:
        text = (
            "The differences between the nodes do not die out: on average the steps do not shrink their "
            "volume. Lower the gain."
        )
    else:
        who = "The first register never settles" if model.system.is_stacked else "The nodes never settle"
        text = (
            f"{who} on one value: a mode of modulus 1 or more is set off by the start, and shows in the "
            f"result. Lower the gain{', or the momentum' if model.system.is_stacked else ''}."
        )
    return Witness("unstable", f"{text} {DESIGN}")
