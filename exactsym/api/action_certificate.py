"""The certificate of an action: what it fixes and conserves, its projector and its rank."""

import json
from collections.abc import Callable, Mapping
from typing import cast

from exactsym.api.action_data import ActionData, read_action_source
from exactsym.api.comparison import Comparison, flag_of
from exactsym.api.options import Reading
from exactsym.checker import check
from exactsym.core.budgets import more_effort
from exactsym.core.errors import InputError, LimitError, quoted
from exactsym.core.json_data import Json, JsonObject
from exactsym.core.limits import within
from exactsym.core.resources import effort
from exactsym.engines.actions.lifted import FourierAction
from exactsym.engines.actions.linear import Sparse
from exactsym.exact.entries import number_to_json
from exactsym.exact.rationals import exact_text
from exactsym.results.codecs import (
    ANSWER,
    COUNT,
    ELEMENT,
    ORDER,
    RATIONAL,
    STRING,
    array_of,
    or_null,
    record_of,
)
from exactsym.results.schema import pairs_of, schema_of
from exactsym.results.sealed import with_digest
from exactsym.schedules.schedule import Schedule

FORMAT = "exactsym-action/1"
MAX_ENTRIES = 1_000_000


def subject(schedule: Schedule) -> JsonObject:
    """All that the action depends on. The steps play no part."""
    group, state = schedule.group, schedule.state if schedule.action.of else None
    return {
        "group": group.to_json(),
        "points": group.points.to_json(),
        "action": schedule.action.to_json(),
        "state": None if state is None else list(map(number_to_json, state)),
    }


def compare_action(stated: JsonObject, source: object, given: Mapping[str, object]) -> Comparison:
    """Read the source again, and require the certificate's group and action."""
    for name in given.keys() - Reading.__annotations__.keys():
        raise InputError(f"{flag_of(name)} is not for a certificate of an action; leave it out")
    actual = json.loads(json.dumps(subject(read_action_source(source, cast(Reading, given)))))
    for key in actual:
        if actual[key] != stated[key]:
            return Comparison(f"its {key} is {quoted(stated[key])}, not {quoted(actual[key])}", {})
    return Comparison(None, {})


def action_certificate(data: ActionData) -> str:
    """Its JSON text. It states only what the checker confirms; any other part is null, with a note."""
    group, action, notes = data.schedule.group, data.action, list[Json]()
    form: JsonObject = {
        "format": FORMAT,
        "verdict": "certified",
        "group": {"name": group.name, "order": exact_text(group.order)},
        "dimension": exact_text(data.dimension),
        "fixed_dimension": exact_text(data.fixed_dimension),
    }
    parts: dict[str, Callable[[], Json]] = {
        "rank": lambda: exact_text(data.independence.rank),
        "independent": lambda: data.independence.rank == group.order,
        "fixed": lambda: _rows(data.invariants.sizes()[0], lambda: data.fixed),
        "conserved": lambda: _rows(data.invariants.sizes()[0], lambda: data.conserved),
        "projector": lambda: _rows(data.invariants.sizes()[1], lambda: data.projector),
    }
    for name, compute in parts.items():
        try:
            form[name] = compute()
        except LimitError as error:
            form[name] = None
            notes.append(f"Not computed: {name}; {error}.")
    if isinstance(action, FourierAction):
        form["fourier_generators"] = json.loads(json.dumps([g.cycles() for g in action.factors.generators]))
    form |= {"witness": None, "notes": notes, "request": {"effort": effort()}}
    form |= {"subject": subject(data.schedule), "proof": {"group": group.hint()}}

    result = check(_text(form))
    if result.unchecked and not result.valid:
        raise LimitError(f"the checker cannot afford this action's fixed space ({more_effort()})")
    if not result.valid:
        raise AssertionError(f"the checker rejects a fresh certificate: {result.reason}")
    if result.unchecked:
        form |= dict.fromkeys(result.unchecked)
        notes.append(f"Left out: {', '.join(result.unchecked)}; the checker cannot afford it (see --effort).")
    return _text(form)


def action_schema() -> JsonObject:
    irrational = record_of(zeta=COUNT.schema, powers=pairs_of(COUNT.schema, RATIONAL.schema))
    entry: JsonObject = {"anyOf": [RATIONAL.schema, irrational]}
    rows = or_null(array_of(pairs_of(COUNT.schema, entry)))
    whole = schema_of(
        None,
        [FORMAT],
        group=record_of(name=STRING, order=ORDER.schema),
        dimension=ORDER.schema,
        fixed_dimension=RATIONAL.schema,
        rank=or_null(ORDER.schema),
        independent=or_null(ANSWER.schema),
        fixed=rows,
        conserved=rows,
        projector=rows,
        request=record_of(effort=COUNT.schema),
        subject=record_of(
            group=record_of(),
            points=record_of(),
            action=record_of(kind=STRING),
            state=or_null(array_of(entry)),
        ),
    )
    return {**whole, "allOf": [record_of("fourier_generators", fourier_generators=array_of(ELEMENT))]}


def _rows(entries: int, compute: Callable[[], list[Sparse]]) -> Json:
    within(entries, MAX_ENTRIES * effort(), "entries in a certificate's matrix")
    return [[[column, number_to_json(row[column])] for column in sorted(row)] for row in compute()]


def _text(form: JsonObject) -> str:
    return json.dumps(with_digest(form), separators=(",", ":"))
