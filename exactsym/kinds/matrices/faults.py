"""What is wrong with a schedule of matrices, as witnesses that a person can act on."""

from collections.abc import Sequence
from fractions import Fraction

from exactsym.core.json_data import JsonObject
from exactsym.exact.rationals import exact_text, readable
from exactsym.kinds.matrices.components import AttractingComponents
from exactsym.results.witness import Witness
from exactsym.schedules.matrix_step import column_sums, row_sums
from exactsym.schedules.schedule import Schedule

DESIGN = "`exactsym design` finds a graph's fastest weights for the plain average."


def row_sum_fault(schedule: Schedule) -> Witness | None:
    """The period's first row that does not sum to 1. It moves a state on which the nodes already agree."""
    for number, step in enumerate(schedule.steps, 1):
        for rows in (each.matrix for _, each in step.outcomes if each.matrix and not each.factors):
            sums = row_sums(rows)
            faulty = [node for node, total in enumerate(sums) if total != 1]
            if not faulty:
                continue
            node, points = faulty[0], schedule.group.points
            place = f" in step {number:,}" if len(schedule.steps) > 1 else ""
            others = f" ({len(faulty):,} of the {len(rows):,} rows are off)" if len(faulty) > 1 else ""
            mend = "Put the difference on the diagonal, or divide each row by its sum."
            if all(total == 1 for total in column_sums(rows)):
                mend = (
                    "Its columns do sum to 1, so it may be transposed (a step is x <- W x), or meant for "
                    "push-sum, which divides by a second state that starts at 1: judge that with --push-sum."
                )
            text = (
                f"The row of {points.phrase([node])}{place} sums to {readable(sums[node])}, not 1{others}, "
                f"so even equal values do not stay as they are. {mend}"
            )
            place_and_sum: JsonObject = {
                "step": number,
                "node": points.label(node),
                "sum": exact_text(sums[node]),
            }
            return Witness("sums", text, place_and_sum)
    return None


def column_sum_fault(schedule: Schedule, sums: Sequence[Fraction], agree: bool) -> Witness:
    """For when the weights that the nodes agree on, or whether they agree at all, is out of reach."""
    node = next(node for node, total in enumerate(sums) if total != 1)
    start = "The nodes agree, but not on the average" if agree else "The average is lost"
    text = (
        f"{start}: over a period, the column of {schedule.group.points.phrase([node])} sums to "
        f"{readable(sums[node])}, not 1. Make each column sum to 1. {DESIGN}"
    )
    return Witness("biased", text, {"limit": None}) if agree else Witness("sums", text)


def bias_fault(schedule: Schedule, limit: Sequence[Fraction], period_is_fair: bool) -> Witness:
    points, fair = schedule.group.points, Fraction(1, len(limit))
    furthest = max(range(len(limit)), key=lambda node: (abs(limit[node] - fair), limit[node]))
    text = (
        f"The nodes agree, but not on the average: the value of {points.phrase([furthest])} counts for "
        f"{readable(limit[furthest])}, where each should count for {exact_text(fair)}."
    )
    if len(limit) <= 8 and all(share.denominator < 10**6 and abs(share) < 10**6 for share in limit):
        text += f" The weights are {', '.join(map(exact_text, limit))}."
    if lost := [node for node, share in enumerate(limit) if not share]:
        text += f" What starts at {points.phrase(lost)} is lost."
    if period_is_fair:
        text += " The period keeps the average and the prefix does not; make the prefix's columns sum to 1."
    else:
        text += _if_stacked(schedule) or (
            f" The rows sum to 1 and the columns do not. If this is wanted, say so with --target. {DESIGN}"
        )
    return Witness("biased", text, {"limit": list(map(exact_text, limit))})


def _if_stacked(schedule: Schedule) -> str:
    """Momentum has a second half that only copies the first."""
    rows = schedule.steps[0].matrix or ()
    half = len(rows) // 2
    copies = half > 1 and rows[half:] == tuple(((node, Fraction(1)),) for node in range(half))
    return (
        " Its second half looks like memory: judge that with --registers 2 --initial 1,1." if copies else ""
    )


def classes_fault(
    schedule: Schedule, components: AttractingComponents, state: Sequence[int] | None
) -> Witness:
    names, later = schedule.group.points.phrase, (" after the prefix" if schedule.prefix else "")
    first, second = sorted(components.classes, key=len)[:2]
    if len(components.roots) == len(components.classes):
        verb = "hears" if len(first) == 1 else "hear"
        text = (
            f"N{names(first)[1:]} never {verb} from the rest{later}, so the network has "
            f"{len(components.classes):,} separate parts. Add a link that joins them to the rest."
        )
    else:
        text = (
            f"The values oscillate: they move round {len(components.classes):,} classes and are never "
            f"averaged across them (one is {names(first)}; another is {names(second)}). Let each node keep "
            "some of its own value, as in (I + W)/2."
        )
        if len(components.roots) > 1:
            text += f" Also, {len(components.roots):,} parts never hear from the rest; link them."
    return Witness("classes", text, _state(schedule, state))


def unstable_fault(schedule: Schedule, state: Sequence[int] | None) -> Witness:
    text = (
        "The weights are unstable: besides the eigenvalue 1 of equal values, a period has one of modulus 1 "
        f"or more, so some differences never shrink. Lower the gain until no entry is negative. {DESIGN}"
    )
    return Witness("unstable", text, _state(schedule, state))


def _state(schedule: Schedule, state: Sequence[int] | None) -> JsonObject:
    width = schedule.action.components
    return {} if state is None else {"state": [str(entry) for entry in state for _ in range(width)]}
