"""An action's analysis, from its `to_dict()`, as a headline and labelled lines for any medium."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from exactsym.exact.entries import looking_real
from exactsym.exact.rationals import from_exact_text
from exactsym.results.words import enclosed, number

Line = tuple[str, str]
WIDTH = 88
MAX_ROWS = 16
SAVE = "--save FILE saves"

_NECESSARY = {
    True: "necessary as well as sufficient: with no prefix, no schedule symmetrizes this action without it",
    False: "sufficient, and not necessary: a schedule can fail it and still symmetrize this action; "
    "certify --claim symmetrizes decides that",
    None: "sufficient, and perhaps not necessary; certify --claim symmetrizes decides that for a schedule",
}


def headline(data: dict[str, Any]) -> str:
    return f"the {data['kind']} action, of dimension {number(data['dimension'])}"


def lines(data: dict[str, Any]) -> list[Line]:
    """A line with an empty label continues the one above it."""
    data = with_real_numbers(data)
    return [
        *([("title", data["title"])] if data["title"] else []),
        ("group", f"{data['group']['name']}, order {number(data['group']['order'])}"),
        *_spaces(data),
        *_independence(data),
        *_components(data),
        *_states(data),
        *(("note", note) for note in data["notes"] if SAVE not in note),
    ]


def with_real_numbers(data: dict[str, Any]) -> dict[str, Any]:
    """JSON writes every irrational number by roots of unity. A person expects a real one to look real."""

    def shown(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: shown(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(shown, value))
        return looking_real(value) if isinstance(value, str) else value

    return {key: value if key in ("title", "notes") else shown(value) for key, value in data.items()}


def _labelled(label: str, texts: Sequence[str]) -> Iterator[Line]:
    shown = texts if len(texts) <= MAX_ROWS else texts[: MAX_ROWS // 2]
    for place, text in enumerate(shown):
        yield "" if place else label, _cut(text)
    if len(shown) < len(texts):
        yield "", f"and {len(texts) - len(shown):,} more ({SAVE} them)"
    elif any(_cut(text) != text for text in shown):
        yield "", f"({SAVE} all the terms)"


def _cut(formula: str) -> str:
    """A long sum, by its first terms."""
    if len(formula) <= 2 * WIDTH:
        return formula
    end = max(formula.rfind(sign, 0, WIDTH - 10) for sign in (" + ", " - "))
    return f"{formula[: end + 3] if end > 0 else formula[:WIDTH]}..."


def _rows(rows: Sequence[Sequence[str]] | None, shape: str) -> list[str]:
    """A small matrix in columns; a large one by its shape."""
    if rows is not None and len(rows) <= MAX_ROWS:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        if sum(widths) + 2 * len(widths) <= WIDTH:
            return [f"[{'  '.join(map(str.rjust, row, widths))}]" for row in rows]
    return [f"{shape}, too large to print ({SAVE} it)"]


def _vector(entries: Sequence[str], names: Sequence[str] | None) -> list[str]:
    plain = f"({', '.join(entries)})"
    if len(plain) <= WIDTH and (not names or names[0][0] == "x"):
        return [plain]
    names = names or [f"[{place}]" for place in range(len(entries))]
    shown = [f"{name} = {_short(entry)}" for name, entry in zip(names, entries, strict=True) if entry != "0"]
    return [*shown, *(["0 elsewhere"] if len(shown) < len(entries) else [])] if shown else ["0"]


def _short(entry: str) -> str:
    return entry if len(entry) < 50 or not entry.replace("/", "").lstrip("-").isdecimal() else number(entry)


def _matrix_lines(label: str, data: dict[str, Any], key: str, shape: str) -> Iterator[Line]:
    skipped = data[key] is None and not any(key in note and SAVE in note for note in data["notes"])
    for place, text in enumerate([f"{shape}, too large to compute"] if skipped else _rows(data[key], shape)):
        yield "" if place else label, text


def _spaces(data: dict[str, Any]) -> Iterator[Line]:
    count, size = data["fixed_dimension"], number(data["dimension"])
    yield "fixed space", "not computed" if count is None else f"dimension {number(count)}"
    if "fixed" in data and count:
        yield from _matrix_lines("", data, "fixed", f"a basis of {number(count)} by {size}")
    if count is not None:
        amount = "none" if not count else "1 quantity" if count == 1 else f"{number(count)} quantities"
        yield "conserved", f"{amount} (Lemma 3.3, also numbered 3.4)"
        yield from _labelled("", data.get("formulas") or [])
        if not data["has_lift"]:
            yield "", "(by the group; a step here is not a convex combination of elements, and may change it)"
    if (further := data["also_conserved_dimension"]) is not None:
        yield "also conserved", f"{further:,} more, by this schedule alone" if further else "nothing more"
        yield from _labelled("", data.get("also_formulas") or [])
    if data["orthogonal"] is not None:
        kind = (
            "orthogonal (Lemma 3.2)"
            if data["orthogonal"]
            else "not orthogonal, so fixed and conserved differ"
        )
        yield "projector", kind
    if "projector" in data:
        yield from _matrix_lines("", data, "projector", f"{size} by {size}")
    if data.get("inner_product"):
        yield "inner product", "every element keeps x* Q y, which makes the projector orthogonal; Q is"
        yield from _matrix_lines("", data, "inner_product", f"{size} by {size}")


def _independence(data: dict[str, Any]) -> Iterator[Line]:
    answer = {True: "yes", False: "no", None: "not decided"}[data["independent"]]
    rank = (
        "" if data["rank"] is None else f"; rank {number(data['rank'])} of {number(data['group']['order'])}"
    )
    effect = {
        True: ", so the map determines the weights",
        False: ", so the map need not determine the weights",
    }
    yield "independent", answer + rank + effect.get(data["independent"], "")
    if data.get("relation"):
        terms = (_term(name, coefficient) for name, coefficient in data["relation"].items())
        yield from _labelled("relation", [f"0 = {' '.join(terms).removeprefix('+ ')}"])
    yield "Assumption 5.1", _NECESSARY[data["assumption_necessary"]]


def _term(element: str, coefficient: str) -> str:
    sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
    if " " in coefficient:
        sign, size = "+", f"({coefficient})"
    return f"{sign} {'' if size == '1' else f'{size}*'}a[{element}]"


def _components(data: dict[str, Any]) -> Iterator[Line]:
    def slowness(component: dict[str, Any]) -> tuple[bool, Fraction]:
        rate = from_exact_text(component["rate"][1]) if component["rate"] else Fraction(-1)
        return not component["dimension"], -rate

    texts = []
    for component in sorted((data["components"] or [])[1:], key=slowness):
        parts = [
            f"dimension {number(component['dimension'])}" if component["dimension"] else "not in this action"
        ]
        if component["rate"]:
            parts.append("stuck" if component["rate"][0] == "1" else f"rate {enclosed(component['rate'])}")
        if (values := component["eigenvalues"]) and len(listed := ", ".join(values)) <= 30:
            parts.append(f"eigenvalue{'s' if len(values) > 1 else ''} {listed}")
        texts.append(f"{component['name']}: {'; '.join(parts)}")
    yield from _labelled("components", texts)


def _states(data: dict[str, Any]) -> Iterator[Line]:
    names = data.get("coordinates")
    is_law = data["kind"] == "orbit"
    if "stabiliser_order" in data:
        yield (
            "orbit",
            f"{number(data['dimension'])} states; stabiliser of order {number(data['stabiliser_order'])}",
        )
    if "state" in data:
        label = f"law of y({data['time']})" if is_law else f"x({data['time']})"
        yield from _labelled(label, _vector(data["state"], names))
    if data.get("converges") is False:
        yield "limit", "none: the state keeps moving for ever"
    elif data.get("limit") and data["limit"] != data["average"]:
        yield "limit", "not the average; this schedule does not symmetrize this state"
        yield from _labelled("", _vector(data["limit"], names))
    elif data.get("limit") and data.get("transform"):
        yield "limit", "the average, whose first row is the transform"
    elif data.get("limit"):
        yield from _labelled("limit", _vector(data["limit"], names))
    if data.get("transform"):
        yield from _labelled("transform", _vector(data["transform"], None))
    elif data.get("average") and data["average"] != data["limit"]:
        yield from _labelled("average", _vector(data["average"], names))
