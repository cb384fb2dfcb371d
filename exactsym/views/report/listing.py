"""A schedule's steps, as rows of text and small matrices."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from exactsym.exact.formulas import Formula, formula_text
from exactsym.exact.rationals import counted, exact_text
from exactsym.groups.group import Group
from exactsym.results.prose import prose
from exactsym.schedules.schedule import Schedule
from exactsym.schedules.steps import Factor, Rows, Step
from exactsym.views.report.document import Block, Paragraph, Table
from exactsym.views.report.values import column_names

_EXCHANGE = (
    "In an exchange, each of two nodes keeps $1 - \u03b1$ of its own value and takes $\u03b1$ of the other's."
)
_LISTED_LATER = "That is only the start. The steps are listed at the end."
MOST_ROWS_IN_PLACE, LONGEST_ROW_IN_PLACE = 24, 600
MOST_COLUMNS, MOST_MATRICES = 12, 6
ROOM_FOR_LISTING, LONGEST_ROW = 100_000, 8000

Row = tuple[str, str]


def steps_in_place(schedule: Schedule, rest: str = _LISTED_LATER) -> list[Block]:
    matrices = _small_matrices(schedule)
    rows = _rows(schedule, matrices)
    blocks: list[Block] = [_table(rows, schedule)]
    if not _fits(rows):
        opening = [(label, _cut(text, LONGEST_ROW_IN_PLACE // 2)) for label, text in rows[:6]]
        blocks = [
            _table(opening, schedule),
            Paragraph(rest),
        ]
    if any("exchange" in text for _, text in rows):
        blocks.append(Paragraph(prose(_EXCHANGE)))
    return blocks + [_matrix(label, matrix, schedule.group) for label, matrix in matrices.items()]


def full_listing(schedule: Schedule) -> list[Block]:
    """Empty if the schedule has already been shown in full."""
    rows = _rows(schedule, _small_matrices(schedule))
    if _fits(rows):
        return []
    shown, room = [], ROOM_FOR_LISTING
    for label, text in rows:
        if (room := room - min(len(text), LONGEST_ROW) - 40) < 0:
            break
        shown.append((label, _cut(text, LONGEST_ROW)))
    rest = f"The certificate holds {counted(len(rows) - len(shown), 'more row')}."
    return [_table(shown, schedule), *([Paragraph(rest)] if len(shown) < len(rows) else [])]


def _fits(rows: Sequence[Row]) -> bool:
    return len(rows) <= MOST_ROWS_IN_PLACE and all(len(text) <= LONGEST_ROW_IN_PLACE for _, text in rows)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most].rpartition(' ')[0]} ..."


def _table(rows: Sequence[Row], schedule: Schedule) -> Table:
    after = ", after the prefix" if schedule.prefix else ""
    order = "in any fair order" if schedule.order == "fair" else "in this order"
    caption = f"The steps repeat for ever, {order}{after}."
    if schedule.function is not None:
        caption = "Step 1 is taken at t = 0. The steps do not repeat, and no later one is recorded."
    elif not schedule.kind.traits.repeats:
        caption += " In a weight, t is the number of steps taken before."
    return Table(("Step", "What it does"), rows, caption)


def _labelled(schedule: Schedule) -> Iterator[tuple[str, int, Step]]:
    parts = [("prefix ", schedule.prefix), ("", schedule.steps)]
    for word, steps in parts if schedule.function is None else [("", schedule.prefix)]:
        yield from ((word, place, step) for place, step in enumerate(steps, 1))


def _small_matrices(schedule: Schedule) -> dict[str, Rows]:
    found = {f"{word}{place}": step.matrix for word, place, step in _labelled(schedule) if step.matrix}
    if schedule.group.degree > MOST_COLUMNS or len(found) > MOST_MATRICES:
        return {}
    entries = (entry for matrix in found.values() for row in matrix for _, entry in row)
    return found if all(len(exact_text(entry)) * schedule.group.degree < 90 for entry in entries) else {}


def _matrix(label: str, matrix: Rows, group: Group) -> Table:
    names = column_names([str(group.points.label(point)) for point in range(len(matrix))])
    rows = [
        [name, *(exact_text(dict(row).get(column, 0)) for column in range(len(names)))]
        for name, row in zip(names, matrix, strict=True)
    ]
    caption = f"The matrix of step {label}. A row holds the weights that make that node's new value."
    return Table(["", *names], rows, caption, numeric=True)


def _rows(schedule: Schedule, drawn: dict[str, Rows]) -> list[Row]:
    """A long run of single exchanges with one alpha makes one row."""
    group, rows = schedule.group, []
    timed = schedule.time == "continuous"

    def kind(item: tuple[str, int, Step]) -> tuple[str, Formula | None]:
        word, _, step = item
        single = len(step.factors) == 1 and step.matrix is None and not timed
        return word, _alpha(step.factors[0], group) if single else None

    for (word, alpha), items in groupby(_labelled(schedule), kind):
        run = list(items)
        if alpha is not None and len(run) > 6:
            for part in (run[start : start + 200] for start in range(0, len(run), 200)):
                pairs = ", ".join(_pair(step.factors[0], group) for _, _, step in part)
                text = f"one exchange a step, with \u03b1 = {formula_text(alpha)}: {pairs}"
                rows.append((f"{word}{part[0][1]}\u00a0to\u00a0{part[-1][1]}", text))
            continue
        for _, place, step in run:
            label = f"{word}{place}"
            rows += _step_rows(label, step, group, label in drawn, timed)
    return rows


def _step_rows(label: str, step: Step, group: Group, drawn: bool, timed: bool) -> Iterator[Row]:
    duration = f"for a time of {exact_text(step.duration)}: " if timed else ""
    if step.unknown:
        yield label, f"{duration}unknown: any convex weights on the group"
    elif step.choices:
        yield label, f"{duration}one of these {len(step.choices):,}, drawn afresh each time"
        for chance, choices in groupby(step.choices, lambda choice: choice[0]):
            yield from _choice_rows(exact_text(chance), [choice for _, choice in choices], group)
    elif step.matrix is None:
        yield label, duration + _factors(step.factors, group)
    else:
        yield label, duration + ("the matrix below" if drawn else "a matrix, with these non-zero entries")
        yield from (("", text) for text in (() if drawn else _entries(step.matrix, group)))
        yield (
            "",
            f"its lift: {_factors(step.factors, group)}" if step.factors else "it has no lift to the group",
        )


def _choice_rows(chance: str, choices: list[Step], group: Group) -> Iterator[Row]:
    alphas = {_alpha(c.factors[0], group) if len(c.factors) == 1 and not c.matrix else None for c in choices}
    if len(choices) > 6 and len(alphas) == 1 and (alpha := alphas.pop()) is not None:
        for start in range(0, len(choices), 200):
            pairs = ", ".join(_pair(choice.factors[0], group) for choice in choices[start : start + 200])
            yield "", f"with chance {chance} each, an exchange with \u03b1 = {formula_text(alpha)}: {pairs}"
        return
    for choice in choices:
        text = "; ".join(_entries(choice.matrix, group)) if choice.matrix else _factors(choice.factors, group)
        yield "", f"with chance {chance}: {text}"


def _entries(matrix: Rows, group: Group) -> Iterator[str]:
    name = group.points.name
    for point, row in enumerate(matrix):
        terms = ", ".join(f"{exact_text(entry)} of {name(column)}" for column, entry in row)
        yield f"node {name(point)} takes {terms or 'nothing'}"


def _alpha(factor: Factor, group: Group) -> Formula | None:
    """The weight of the swap, if the factor is an exchange between two nodes."""
    if [len(element.moves) for element in factor.support] != [0, 2]:
        return None
    swap, weight = factor.terms[1]
    return weight if group.spell(swap) == group.points.spell(swap) else None


def _pair(exchange: Factor, group: Group) -> str:
    return "\N{EN DASH}".join(map(group.points.name, sorted(exchange.support[1].moves)))


def _factors(factors: Sequence[Factor], group: Group) -> str:
    texts = []
    for alpha, run in groupby(factors, lambda factor: _alpha(factor, group)):
        if alpha is None:
            texts += [", ".join(f"{formula_text(w)} on {group.spell(g)}" for g, w in f.terms) for f in run]
        else:
            pairs = ", ".join(_pair(factor, group) for factor in run)
            texts.append(f"exchange {pairs}, with \u03b1 = {formula_text(alpha)}")
    return "; then ".join(texts) or "nothing"
