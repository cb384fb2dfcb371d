"""What the action conserves, its projector, and whether its matrices are independent."""

from typing import Any

from exactsym.results.prose import prose
from exactsym.views import action_lines
from exactsym.views.report.document import Block, Lines, Paragraph, Table
from exactsym.views.report.evidence import Background
from exactsym.views.report.values import column_names

MOST_COLUMNS = 12
_MATRICES = {
    "projector": "The projector $F_G$.",
    "fixed": "A basis of the fixed states, one to a row.",
    "inner_product": "An inner product that every element keeps. The projector is orthogonal for it.",
}
_OPENING = (
    "The limit that is wanted is $F_G x(0)$, where the projector $F_G$ is the mean of the maps of all the "
    "group's elements (Proposition 3.1). A linear quantity that every element keeps is conserved by every "
    "convex step (Lemma 3.3). The maps are independent if no two sets of weights give the same map "
    "(section 4.2). This is <action>."
)
_NO_LIFT = (
    "A matrix of this schedule is not a convex combination of the elements, so it need not conserve what "
    "they do."
)
_BY_ORBITS = "Its projector replaces each value by the mean over that node's orbit under the group."


def invariants_part(beside: Background) -> list[Block]:
    if (data := beside.action) is None:
        return []
    schedule = beside.schedule
    opening = prose(_OPENING, action=action_lines.headline(data))
    opening += ([f" {_BY_ORBITS}"] if data["kind"] == "permutation" else []) + (
        [f" {_NO_LIFT}"] if not schedule.kind.traits.lifted else []
    )
    rest = {key: value for key, value in data.items() if key not in _MATRICES}
    rest |= {"title": None, "notes": [note for note in data["notes"] if note not in schedule.notes]}
    lines = [
        (label, text.replace(action_lines.SAVE, f"exactsym action {action_lines.SAVE}"))
        for label, text in action_lines.lines(rest)
        if label != "group"
    ]
    return [Paragraph(opening), Lines(lines), *matrix_tables(action_lines.with_real_numbers(data))]


def matrix_tables(data: dict[str, Any]) -> list[Block]:
    names = data.get("coordinates")
    if not names or len(names) > MOST_COLUMNS:
        return [
            Paragraph(
                prose("The matrices are too large to show. `exactsym action` saves them with `--save`.")
            )
        ]
    names = column_names(names)
    tables: list[Block] = []
    for key, caption in _MATRICES.items():
        if rows := data.get(key):
            labels = [str(place) for place in range(1, len(rows) + 1)] if key == "fixed" else names
            body = [[label, *row] for label, row in zip(labels, rows, strict=True)]
            tables.append(Table(["", *names], body, prose(caption), numeric=True))
    return tables
