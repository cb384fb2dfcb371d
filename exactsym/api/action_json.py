"""An action's analysis as JSON data. docs/reference/commands.md lists the keys."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from exactsym.api.action_data import ActionData
from exactsym.core.errors import LimitError, whole_number
from exactsym.core.resources import effort
from exactsym.engines.actions.lifted import FourierAction
from exactsym.engines.actions.linear import ZERO, Sparse, State
from exactsym.exact.entries import number_text
from exactsym.exact.rationals import exact_text, readable
from exactsym.schedules.kind import Kind

# The most entries of a matrix that is written out in full.
MAX_DENSE = 1_000_000
# The same for all the components' projectors together, and for the work that they take.
MAX_COMPONENT_ENTRIES = 100_000


def action_json(data: ActionData, summary: bool, steps: int | None, sparse: bool) -> dict[str, Any]:
    """With `sparse`, a large matrix is written as its non-zero entries, and not left out."""
    return _Writer(data, sparse).write(summary, None if steps is None else whole_number(steps, "steps"))


def _count(value: int) -> int | str:
    """JSON's integers stop at 4,300 digits in Python."""
    return value if value.bit_length() < 13_000 else exact_text(value)


def _texts(state: State) -> list[str]:
    written = {key: number_text(entry) for key, entry in {id(x): x for x in state}.items()}
    return [written[id(entry)] for entry in state]


class _Writer:
    def __init__(self, data: ActionData, sparse: bool) -> None:
        self._data, self._sparse = data, sparse
        self._form: dict[str, Any] = {}
        self._skipped: defaultdict[str, list[str]] = defaultdict(list)
        self._notes = list(data.schedule.notes)

    def _put(self, key: str, compute: Callable[[], Any]) -> None:
        try:
            self._form[key] = compute()
        except LimitError as error:
            self._form[key] = None
            self._skipped[str(error)].append(key)

    def write(self, summary: bool, steps: int | None) -> dict[str, Any]:
        data, group, put = self._data, self._data.schedule.group, self._put
        later = None if steps is None else data.state_at(steps)
        self._form.update(
            title=data.schedule.title,
            group={"name": group.name, "order": exact_text(group.order)},
            kind=data.schedule.action.kind,
            dimension=_count(data.dimension),
            has_lift=data.schedule.kind.traits.lifted,
        )
        put("fixed_dimension", lambda: _count(data.fixed_dimension))
        put("also_conserved_dimension", lambda: len(data.also_conserved))
        put("orthogonal", lambda: data.orthogonal)
        put("independent", lambda: data.independence.independent)
        put("rank", lambda: _count(data.independence.rank))
        put("assumption_necessary", lambda: data.independence.necessary)
        put("components", lambda: self._components(summary))
        if not summary:
            self._write_matrices()
            self._write_states()
        if later is not None:
            self._form.update(time=steps, state=_texts(later))
        if later is not None or not summary:
            put("coordinates", self._coordinates)
        skipped = [f"Not computed: {', '.join(keys)}; {reason}." for reason, keys in self._skipped.items()]
        return {**self._form, "notes": self._notes + skipped}

    def _write_matrices(self) -> None:
        data, put = self._data, self._put
        put("fixed", lambda: self._matrix(data.fixed))
        put("conserved", lambda: self._matrix(data.conserved))
        put("formulas", lambda: data.formulas)
        put("also_conserved", lambda: self._matrix(data.also_conserved))
        put("also_formulas", lambda: data.written(data.also_conserved))
        put("projector", lambda: self._matrix(data.projector))
        put("inner_product", lambda: data.inner_product and self._matrix(data.inner_product))
        spell = data.schedule.group.spell
        put(
            "relation", lambda: data.relation and {spell(g): number_text(c) for g, c in data.relation.items()}
        )

    def _write_states(self) -> None:
        data, put = self._data, self._put
        put("average", lambda: data.average and _texts(data.average))
        put("limit", lambda: data.limit and _texts(data.limit))
        failed = any("limit" in keys for keys in self._skipped.values())
        self._form["converges"] = None if failed or data.schedule.state is None else data.limit is not None
        if isinstance(action := data.action, FourierAction):
            put("fourier_generators", lambda: list(map(action.group.spell, action.factors.generators)))
            put("transform", lambda: data.transform and _texts(data.transform))
        if data.orbit:
            self._form["orbit"] = list(map(_texts, data.orbit))
            self._form["stabiliser_order"] = exact_text(data.schedule.group.order // data.dimension)

    def _coordinates(self) -> list[str]:
        data = self._data
        if data.dimension > MAX_DENSE * effort():
            raise LimitError("the coordinates are too many to name")
        return list(map(data.action.name, range(data.dimension)))

    def _matrix(self, rows: list[Sparse]) -> Any:
        width = self._data.dimension
        if len(rows) * width > MAX_DENSE and not self._sparse:
            raise LimitError(
                f"a matrix of {len(rows):,} by {readable(width)} is too large to print (--save FILE saves it)"
            )
        texts = iter(_texts([entry for row in rows for entry in row.values()]))
        if len(rows) * width > MAX_DENSE:
            entries = [[i, j, next(texts)] for i, row in enumerate(rows) for j in row]
            return {"shape": [len(rows), width], "entries": entries}
        written = [[number_text(ZERO)] * width for _ in rows]
        for line, row in zip(written, rows, strict=True):
            for column in row:
                line[column] = next(texts)
        return written

    def _components(self, summary: bool) -> list[dict[str, Any]]:
        data, forms = self._data, []
        for row in data.components:
            eigenvalues = None if row.eigenvalues is None else list(map(exact_text, row.eigenvalues))
            forms.append(
                {**row._asdict(), "rate": row.rate and row.rate.to_json(), "eigenvalues": eigenvalues}
            )
        if data.schedule.kind is not Kind.PERIODIC:
            self._notes.append("The components have rates only under fixed weights in a fixed order.")
        elif not all(row.rate for row in data.components):
            self._skipped["they are past the limit on work (see --effort)"].append("some components' rates")
        if summary:
            return forms
        present = [index for index, row in enumerate(data.components) if row.dimension]
        size = len(present) * data.dimension * max(data.dimension, data.schedule.group.order)
        try:
            if size > MAX_COMPONENT_ENTRIES and not self._sparse:
                raise LimitError("they are too large to print (--save FILE saves them)")
            data.afford(size, "the work on them")
            projectors = {index: self._matrix(data.component_projector(index)) for index in present}
        except LimitError as error:
            self._skipped[str(error)].append("the components' projectors")
            projectors = {}
        return [{**form, "projector": projectors.get(index)} for index, form in enumerate(forms)]
